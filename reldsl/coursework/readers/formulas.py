"""A formula, and its values at many points at once. It is only ever worked out in floats, so it cannot be slow."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from reldsl.coursework.readers.text import code, read_working, refuse_question
from reldsl.coursework.rewriting import nodes_in
from reldsl.errors import SpecError, listed
from reldsl.evaluator.words import WORDS
from reldsl.language import tree
from reldsl.language.resolver import Resolved

CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e, "E": math.e}
_MOST_TERMS = 200
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


def _special(name: str) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        from scipy import special

        return getattr(special, name)(*arguments)

    return function


# Each with the number of values that it takes, or 0 for any number. Words arrive in lower case, so Γ is γ.
FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    "exp": (np.exp, 1),
    "ln": (np.log, 1),
    "log": (np.log, 1),
    "sqrt": (np.sqrt, 1),
    "min": (lambda *values: reduce(np.minimum, values), 0),
    "max": (lambda *values: reduce(np.maximum, values), 0),
    "gamma": (_special("gamma"), 1),
    "γ": (_special("gamma"), 1),
    "uppergamma": (lambda a, x: _special("gammaincc")(a, x) * _special("gamma")(a), 2),
    "factorial": (lambda n: _special("gamma")(n + 1), 1),
    "erf": (_special("erf"), 1),
    "erfc": (_special("erfc"), 1),
    "phi": (_special("ndtr"), 1),
    "φ": (_special("ndtr"), 1),
}


@dataclass(frozen=True)
class Formula:
    working: Resolved
    expression: tree.Expression

    @cached_property
    def nodes(self) -> list[tree.Expression]:
        declared = [declaration.value for declaration in self.working.declarations.values()]
        return nodes_in({id(e): e for e in [*declared, self.expression]}.values())

    @property
    def variables(self) -> list[str]:
        return list(self.working.symbols)

    def at(self, points: Mapping[str, Any], moved: Mapping[int, float] | None = None) -> Any:
        """`moved` has other values for some of the numbers written in it, by the `id` of their nodes."""
        values = CONSTANTS | dict(points)
        for name in self.working.order:
            values[name] = value_of(self.working.declarations[name].value, values, moved)
        return value_of(self.expression, values, moved)

    def lost_in_floats(self, points: Mapping[str, Any]) -> Any:
        """How much a sum may be out by, when its terms are large and cancel, as a polynomial's do."""
        terms = [term for _, term in self.expression.terms] if isinstance(self.expression, tree.Sum) else []
        return 1e-15 * sum(np.abs(Formula(self.working, term).at(points)) for term in terms[:_MOST_TERMS])

    def __str__(self) -> str:
        names = [name for name in self.variables if name not in CONSTANTS]
        return f"the formula {code(self.expression.span.text)}" + (f", in {listed(names)}" if names else "")


def without_time_argument(text: str) -> str:
    """`R1(t)`, as books write the reliability of a component, is the variable `R1`."""
    return re.sub(r"\b(R_?[0-9]+|R_\w+)\(t\)", r"\1", text)


def read_formula(text: str) -> Formula:
    formula = Formula(*read_working(without_time_argument(text)))
    for node in formula.nodes:
        check_is_arithmetic(node)
    return formula


def check_is_arithmetic(node: tree.Expression) -> None:
    if isinstance(node, tree.Number | tree.Name | tree.Sum | tree.Product | tree.Power):
        return
    if not isinstance(node, tree.Call):
        raise SpecError(f"{code(node.span.text)} is not arithmetic. Use `+ - * / ^` and round brackets.")
    if node.word not in FUNCTIONS:
        refuse_question(node.word)
        if node.word in WORDS:
            raise SpecError(f"`{node.word}` describes a system, and this needs arithmetic. Work it out with `+ - * /`.")
        advice = "To multiply, write `*` before the bracket. The usual functions are `exp`, `ln`, `sqrt` and `gamma`."
        raise SpecError(f"{code(node.word_span.text)} is not a function. {advice}")
    takes = FUNCTIONS[node.word][1]
    if not node.arguments or takes not in (0, len(node.arguments)):
        raise SpecError(f"`{node.word}` has the wrong number of values. Write decimals with a point, not a comma.")


def value_of(expression: tree.Expression, values: Mapping[str, Any], moved: Mapping[int, float] | None = None) -> Any:
    """Where the arithmetic has no value, such as `ln(-1)`, the result is NaN, which equals nothing."""

    def at(node: tree.Expression) -> Any:
        match node:
            case tree.Number():
                return np.float64(moved[id(node)] if moved and id(node) in moved else node.value)
            case tree.Name(name):
                return values[name] if name in values else CONSTANTS[name.lower()]
            case tree.Power(base, exponent):
                return np.power(at(base), at(exponent))
            case tree.Sum(operands) | tree.Product(operands):
                result = np.float64(isinstance(node, tree.Product))
                for operator, operand in operands:
                    result = _OPERATORS[operator](result, at(operand))
                return result
        assert isinstance(node, tree.Call)
        return FUNCTIONS[node.word][0](*[at(argument) for argument in node.arguments])

    with np.errstate(all="ignore"):
        return at(expression)
