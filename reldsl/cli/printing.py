"""Answers as plain text and as JSON."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import cycle
from typing import Any

import numpy as np

from reldsl.evaluator.questions.answers import Ageing, Bounds, Importance, NameSet
from reldsl.explain.numbers import plain

_DIGITS = 9


def as_text(answer: Any, units: Sequence[str] = ("",)) -> str:
    """`units` has one for each item of a list, or one for all."""
    match answer:
        case int():
            return f"{Decimal(answer)} {units[0]}".rstrip()  # str() refuses an int of thousands of digits
        case float():
            return f"{plain(answer, _DIGITS)} {units[0]}".rstrip()
        case Bounds(lower, upper):
            return f"lower {as_text(lower, units)}, upper {as_text(upper, units)}"
        case Importance():
            return "\n".join([*(f"{name}: {as_text(value)}" for name, value in answer.items()), answer.definition])
        case list() | np.ndarray():
            items = [(as_text(item, [unit]), item) for item, unit in zip(answer, cycle(units))]
            return (
                ", ".join(f"({text})" if isinstance(x, list | tuple | np.ndarray) else text for text, x in items)
                or "none"
            )
        case Ageing() | NameSet():
            return repr(answer)
    return str(answer).replace("**", "^")


def as_record(question: str, answer: Any, units: Sequence[str]) -> dict[str, Any]:
    unit = {"unit": list(units) if len(set(units)) > 1 else units[0]} if any(units) else {}
    return {"ask": question, "answer": as_json(answer), **unit}


def as_json(answer: Any) -> Any:
    """JSON has no infinity, so that is the text "inf". A formula is text too."""
    match answer:
        case int() | str():
            return answer
        case float():
            return float(answer) if math.isfinite(answer) else str(answer)
        case Mapping():
            return {name: as_json(value) for name, value in answer.items()}
        case list() | tuple() | frozenset() | np.ndarray():
            return [as_json(item) for item in answer]
    return str(answer)
