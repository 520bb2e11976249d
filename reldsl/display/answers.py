"""Answers as Markdown: typeset numbers and formulas, and tables."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from numbers import Real
from typing import Any

import numpy as np

from reldsl.display.markup import escape_markdown
from reldsl.evaluator.model import Model
from reldsl.evaluator.questions.answers import Ageing, Bounds, Importance, NameSet
from reldsl.evaluator.questions.asking import plain_request
from reldsl.evaluator.questions.sorts import units_of
from reldsl.explain.notation.typeset import variable
from reldsl.explain.numbers import latex
from reldsl.language import tree
from reldsl.prose import markdown_table

_DIGITS = 6
_MOST_ROWS = 40
_TERMS_IN_A_LINE = 70  # characters, as SymPy prints them
_LONGEST_FORMULA = 3000


def answers_markdown(answers: Iterable[tuple[str, Any]], model: Model | None = None) -> str:
    """Short answers share a table. With the model, a table over several times can show those times."""
    paragraphs: list[str] = []
    rows: list[list[str]] = []
    for question, answer, units, times in (row for each in answers for row in _rows(*each, model)):
        label = f"`{' '.join(question.split())}`"
        if (short := _short(answer, units)) is not None:
            rows.append([label, short])
            continue
        paragraphs += [_table(["Question", "Answer"], rows), label, _long(answer, times, units[0])]
        rows = []
    return "\n\n".join(filter(None, [*paragraphs, _table(["Question", "Answer"], rows)]))


def answer_markdown(question: str, model: Model, unit: str = "") -> str:
    """One answer without its question. `unit` takes the place of its own."""
    pieces = []
    for _, answer, units, times in _rows(question, model.ask(question), model):
        shown = [unit] if unit else units
        pieces.append(_short(answer, shown) or _long(answer, times, shown[0]))
    return "\n\n".join(pieces)


def _rows(question: str, answer: Any, model: Model | None) -> list[tuple[str, Any, list[str], list[float]]]:
    """An answer with its units and its times; or its items, if it is a list of more than numbers."""
    if model is None:
        return [(question, answer, [""], [])]
    evaluation = model.evaluation
    asked = evaluation.read(question)
    written = evaluation.values.followed(asked.asked if isinstance(asked, tree.Converted) else asked)
    if isinstance(written, tree.List) and not all(isinstance(item, Real) for item in answer):
        ending = f" in {asked.unit}" if isinstance(asked, tree.Converted) else ""
        items = zip(written.items, answer, strict=True)
        return [row for item, own in items for row in _rows(item.span.text + ending, own, model)]
    times = request.arguments.get("t") if (request := plain_request(evaluation, written)) else None
    return [(question, answer, units_of(evaluation, asked), times if isinstance(times, list) else [])]


def _number(number: Any, unit: str = "") -> str:
    return f"${latex(number, _DIGITS)}$" + (f" {escape_markdown(unit)}" if unit else "")


def _short(answer: Any, units: list[str]) -> str | None:
    """The answer, if it fits in a cell of a table."""
    if isinstance(answer, int | float):
        return _number(answer, units[0])
    if isinstance(answer, Bounds) and isinstance(answer.lower, Real):
        return f"from {_number(answer.lower)} to {_number(answer.upper, units[0])}"
    if isinstance(answer, list) and all(isinstance(item, NameSet) for item in answer):
        shown = ", ".join(escape_markdown(repr(members)) for members in answer[:_MOST_ROWS]) or "none"
        return shown + (f", and {len(answer) - _MOST_ROWS:,} more" if len(answer) > _MOST_ROWS else "")
    if isinstance(answer, list) and len(answer) <= _MOST_ROWS:
        return f"({', '.join(map(_number, answer, cycle(units)))})"
    return None


def _long(answer: Any, times: list[float], unit: str) -> str:
    if isinstance(answer, Ageing):
        rows = [[name, "**yes**" if name in answer else "no", why] for name, why in answer.reasons.items()]
        return _table(["Class", "Holds", "Decided"], rows)
    if isinstance(answer, Importance):
        ranked = sorted(answer.items(), key=lambda item: -float(f"{np.max(item[1], initial=0):.10g}"))
        rows = [[escape_markdown(name), *map(_number, np.ravel(value))] for name, value in ranked]
        headings = [f"t = {_number(t)}" for t in times] or ["Importance"]
        return f"{_table(['Component', *headings], rows)}\n\n{answer.definition}"
    if isinstance(answer, Bounds | np.ndarray | list):
        heading = f"Answer ({escape_markdown(unit)})" if unit else "Answer"
        columns = {"Lower": answer.lower, "Upper": answer.upper} if isinstance(answer, Bounds) else {heading: answer}
        columns = ({"t": times} if times else {}) | columns
        return _table(list(columns), [list(map(_number, row)) for row in zip(*columns.values(), strict=True)])
    return _formula(answer)


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    if len(rows) > _MOST_ROWS:
        rows = [*rows[:_MOST_ROWS], [f"and {len(rows) - _MOST_ROWS:,} more"]]
    return markdown_table(headings, rows) if rows else ""


def _formula(formula: Any) -> str:
    import sympy

    if len(str(formula)) > _LONGEST_FORMULA:
        return "This formula would run to pages. In Python, `.ask(...)` of the model gives it whole."
    names = {s: variable(s.name).replace(r"\mathrm", r"\,\mathrm") for s in formula.free_symbols}
    # Rising powers put the 1 of 1 - p first, and a polynomial in the order in which textbooks print it.
    terms, lines = formula.as_ordered_terms(order="rev-lex"), [""]
    room = _TERMS_IN_A_LINE
    for i, term in enumerate(terms):
        text = sympy.latex(term, symbol_names=names, order="rev-lex", ln_notation=True)
        if lines[-1] and len(str(term)) > room:
            lines.append("")
            room = _TERMS_IN_A_LINE
        lines[-1] += f" {text}" if text.startswith("-") or not i else f" + {text}"
        room -= len(str(term))
    body = lines[0] if len(lines) == 1 else r"\begin{aligned}&" + r" \\ &".join(lines) + r"\end{aligned}"
    return f"$\\displaystyle {body.strip()}$"
