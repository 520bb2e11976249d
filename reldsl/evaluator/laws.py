"""What an expression can stand for, besides a plain number."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import Any, NamedTuple

from reldsl.language import tree


class Kind(Enum):
    """Each value is the phrase for it in messages."""

    NUMBER = "a number"
    LIST = "a list"
    DISTRIBUTION = "a distribution"
    COUNT = "a count"
    EVENT = "a fixed-probability component"
    REPAIRABLE = "a repairable component"
    EACH_CYCLE = "a load drawn on each cycle"
    SUBSYSTEM = "a subsystem"
    COPIES = "several copies"


class Unknown(NamedTuple):
    """A number that cannot be worked out, because `symbol` has no value."""

    symbol: tree.Name


@dataclass(eq=False, slots=True)
class Law:
    """A built-in word with its arguments worked out: how a component fails, or how a load or a count is drawn.

    A plain probability is the word `works`, with the one argument `p`.
    """

    word: str
    kind: Kind
    expression: tree.Expression
    arguments: dict[str, Any]  # Decimal, Unknown, Law, or a tuple of them; only those that were written
    written: dict[str, Any]  # the expression of each argument
    built: Any  # the object of `reldsl.lifetimes` that computes it; None if `unknown`
    unknown: Unknown | None = None
    is_timed: bool = False  # whether its chance of working changes with time
    size: int = 1  # the number of laws that it is made of


class Slider(NamedTuple):
    name: str
    value: float
    low: float
    high: float
    is_whole: bool


# Subsystems and copies are put together later, so for now their kind is all that is known of them.
Value = Decimal | Unknown | Law | Kind | list[Decimal | Unknown]


def kind_of(value: Value) -> Kind:
    if isinstance(value, (Decimal, Unknown)):
        return Kind.NUMBER
    if isinstance(value, Law):
        return value.kind
    return value if isinstance(value, Kind) else Kind.LIST
