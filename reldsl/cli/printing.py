"""Answers as plain text and as JSON."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from reldsl.evaluator.questions.answers import Ageing, Bounds, Importance, NameSet
from reldsl.explain.numbers import plain

_DIGITS = 9


def as_text(answer: Any) -> str:
    match answer:
        case int():
            return str(Decimal(answer))  # str() refuses an int of thousands of digits
        case float():
            return plain(answer, _DIGITS)
        case Bounds(lower, upper):
            return f"lower {as_text(lower)}, upper {as_text(upper)}"
        case Importance():
            return "\n".join([*(f"{name}: {as_text(value)}" for name, value in answer.items()), answer.definition])
        case list() | np.ndarray():
            return ", ".join(map(as_text, answer)) or "none"
        case Ageing() | NameSet():
            return repr(answer)
    return str(answer).replace("**", "^")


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
