"""Answers that come from Python, written as text in the language."""

import sys
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.model import Model
from reldsl.evaluator.questions.answers import in_natural_order
from reldsl.limits import MAX_ANSWER_CHARACTERS

_DEEPEST = 4


def answer_as_text(answer: object, depth: int = 0) -> str:
    """A number, a list, an array, a set, a dict, a SymPy expression or a model, as a student would have typed it."""
    sympy = sys.modules.get("sympy")  # if it was never imported, the answer is nothing of SymPy's
    match answer:
        case None:
            return ""
        case str():
            return str(answer)
        case Model():
            return _model_as_text(answer)
        case _ if sympy and isinstance(answer, sympy.Expr):
            return str(answer.replace(sympy.Piecewise, _main_piece)).replace("**", "^")
        case bool() | np.bool_() | Decimal():
            return str(answer)
        case Integral() | Fraction() if max(abs(int(answer.numerator)), int(answer.denominator)) < 10**400:
            return str(answer)
        case Integral() | Fraction():
            raise LimitError("This number is too large to be an answer. Check how it was worked out.")
        case Real():
            return repr(float(answer))
        case np.ndarray() if answer.size <= MAX_ANSWER_CHARACTERS:
            return answer_as_text(answer.tolist(), depth)
        case Mapping() | list() | tuple() | set() | frozenset() | np.ndarray():
            return _collection_as_text(answer, depth + 1)
    raise SpecError(
        f"A Python `{type(answer).__name__}` cannot be an answer. Give text, a number, a list, a formula or a model."
    )


def _collection_as_text(answer: Any, depth: int) -> str:
    if depth > _DEEPEST or isinstance(answer, np.ndarray) or len(answer) > MAX_ANSWER_CHARACTERS:
        raise LimitError("This is too long, or nests too deep, to be an answer. Give the result alone.")
    texts = [answer_as_text(item, depth) for item in answer]
    if isinstance(answer, Mapping):
        return ", ".join(
            f"{name}: {answer_as_text(answer[key], depth)}" for name, key in zip(texts, answer, strict=True)
        )
    if isinstance(answer, set | frozenset):
        return f"{{{', '.join(in_natural_order(texts))}}}"
    return f"[{', '.join(texts)}]"


def _main_piece(*pieces: Any) -> Any:
    """A lifetime's formula is checked only where failures happen, so its constant pieces are not needed."""
    return next((formula for formula, _ in pieces if formula.free_symbols), pieces[-1][0])


def _model_as_text(model: Model) -> str:
    """Its spec, with the numbers that `given` changed written into it."""
    given = model.evaluation.values.given
    if not given:
        return model.text
    names = model.evaluation.names
    declared: dict[str, list[str]] = {}
    for name, declaration in names.declarations.items():
        if name not in given:
            declared.setdefault(declaration.value.span.text, []).append(name)
    lines = [f"{name} = {value}" for name, value in given.items()]
    lines += [f"{', '.join(alike)} = {value}" for value, alike in declared.items()]
    return "\n".join(lines + [expression.span.text for expression in names.bare])
