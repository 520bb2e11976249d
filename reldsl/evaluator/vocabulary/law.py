"""What a word stands for, once its arguments are worked out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from reldsl.errors import SpecWarning
from reldsl.evaluator.arithmetic.exact import Number, Unknown
from reldsl.evaluator.arithmetic.notation import Formula, Formulas, NoClosedForm, Notation
from reldsl.language import tree
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.mechanisms.repair import Repairable

NOTICEABLE_MASS = 1e-4


class BelowZero(SpecWarning):
    """A lifetime may be negative."""


class Kind(Enum):
    """Each value is the phrase for it in messages."""

    NUMBER = "a number"
    LIST = "a list"
    SUBSYSTEM = "a subsystem"
    EVENT = "a fixed-probability component"
    REPAIRABLE = "a repairable component"
    EACH_CYCLE = "a load drawn on each cycle"
    DISTRIBUTION = "a distribution"
    COUNT = "a count"
    COPIES = "several copies"


@dataclass(frozen=True, eq=False, kw_only=True)
class Law:
    """How a component fails, or how a load or a count is drawn. Each word is a subclass, whose fields it takes.

    Only `build` must be written. Every other default is true of any law, if less helpful than it might be.
    """

    name: ClassVar[str]
    takes: ClassVar[tuple[str, ...]]  # the names of its own fields
    kind: ClassVar[Kind] = Kind.SUBSYSTEM
    letters: ClassVar[Mapping[str, str]] = {}  # by which textbooks know its parameters
    is_ordered: ClassVar[bool] = False  # whether the order of its members matters, if it has any

    expression: tree.Expression
    written: Mapping[str, Any]  # the expression of each argument that was given

    @property
    def title(self) -> str:
        """Its name in a sentence."""
        return self.name.replace("_", "-")

    def build(self) -> Any:
        """The object of `reldsl.lifetimes` that computes it. This is called only if no argument is unknown."""
        raise NotImplementedError

    @cached_property
    def built(self) -> Any:
        if self.unknown:
            raise self.unknown.error()
        return self.build()

    @property
    def lifetime(self) -> Distribution:
        """The time to its first failure."""
        return self.built

    @property
    def process(self) -> Repairable | None:
        """How it goes down and comes up again, if it is ever repaired."""
        return None

    @property
    def is_timed(self) -> bool:
        """Whether its chance of working may change with time."""
        return True

    @property
    def needed(self) -> int:
        """How many of its members must work, if it has any."""
        return 1

    def curves(self, m: Notation) -> Formulas:
        raise NoClosedForm(f"`{self.name}`")

    def formula(self, m: Any) -> Formula:
        """R(t), where `m` is the notation of SymPy."""
        return self.curves(m).R(m.t)

    def mean_formula(self, m: Any) -> Formula:
        from reldsl.evaluator.arithmetic.exponentials import ExponentialSum

        return ExponentialSum.of(self.formula(m)).area()

    def parameter(self, m: Notation, name: str) -> Formula:
        """One that was not written is a plain number, so that a location of 0 leaves no trace."""
        value = getattr(self, name)
        return m.parameter(name, self.letters.get(name, name), value) if name in self.written else m.of(value)

    def doubts(self) -> Iterator[SpecWarning]:
        """What is valid in it, but was probably not meant."""
        yield from ()

    def draws(self) -> list[tree.Expression]:
        """Where it names a random quantity that no other part may share."""
        return []

    @property
    def inner(self) -> "list[Law | Unknown]":
        """The laws and the unknowns among its arguments."""
        return _inside(self._fields)

    @cached_property
    def unknown(self) -> Unknown | None:
        found = [inner.unknown if isinstance(inner, Law) else inner for inner in self.inner]
        return next((unknown for unknown in found if unknown and not unknown.is_time), None)

    @cached_property
    def size(self) -> int:
        """The number of laws that are evaluated each time that this is."""
        return 1 + sum(inner.size for inner in self.inner if isinstance(inner, Law))

    @cached_property
    def _fields(self) -> tuple[Any, ...]:
        return tuple([getattr(self, name) for name in self.takes])

    @cached_property
    def _hash(self) -> int:
        return hash(self._fields)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._fields == other._fields


class Lifetime(Law):
    """A distribution, which may be the life of a component, a time to repair, a stress or a strength."""

    kind = Kind.DISTRIBUTION

    def mean_formula(self, m: Any) -> Formula:
        curves = self.curves(m)
        return super().mean_formula(m) if curves.mean is None or curves.start.is_negative else curves.mean

    def doubts(self) -> Iterator[SpecWarning]:
        if self.unknown:
            return
        mass = math.exp(self.built.log_chances(np.array([-1e-300]))[1][0])
        if mass >= NOTICEABLE_MASS:
            yield BelowZero(
                f"This lifetime is negative with probability {mass:.3g}, and that mass below zero counts as failure at "
                "time 0. To leave it out, write `truncated(..., lower=0)`.",
                self.expression.span,
            )


# Subsystems and copies are put together later, so for now their kind is all that is known of them.
Value = Number | Law | Kind | list[Number]


def kind_of(value: Value) -> Kind:
    if isinstance(value, (Decimal, Unknown)):
        return Kind.NUMBER
    if isinstance(value, Law):
        return value.kind
    return value if isinstance(value, Kind) else Kind.LIST


def plain(argument: Any) -> Any:
    """An argument as `reldsl.lifetimes` takes it."""
    if isinstance(argument, Decimal):
        return float(argument)
    if isinstance(argument, Law):
        return argument.built
    return tuple(map(plain, argument)) if isinstance(argument, tuple) else argument


def _inside(arguments: tuple[Any, ...]) -> list[Law | Unknown]:
    found: list[Law | Unknown] = []
    for argument in arguments:
        if isinstance(argument, (Law, Unknown)):
            found.append(argument)
        elif isinstance(argument, tuple):
            found += _inside(argument)
    return found
