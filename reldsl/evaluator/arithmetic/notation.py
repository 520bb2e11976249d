"""Writing a formula once, for both of its uses: SymPy's closed forms, and the terms of worked steps."""

import copy
import itertools
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any, Self

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.exact import Number, Unknown
from reldsl.evaluator.arithmetic.fold import Fold
from reldsl.language import tree
from reldsl.language.parser import parse_items

Formula = Any  # a SymPy expression or a term, either of which takes Python's operators
Curve = Callable[[Formula], Formula]

_parsed = cache(parse_items)


class NoClosedForm(SpecError):
    def __init__(self, what: str) -> None:
        super().__init__(f"There is no closed form here for {what}. Ask for it as a number instead.")


class Notation(Fold[Formula]):
    """A back end whose results are formulas."""

    pi: Formula
    infinity: Formula
    budget: Iterator[int]  # of nodes, since a few names that each use the last twice can stand for billions
    named: Mapping[str, Formula] = {}

    def of(self, number: Number | int, **named: Formula) -> Formula:
        """A number of a spec, with `named` in place of some of its symbols."""
        if isinstance(number, Unknown):
            return self._with(named, self.budget).fold(number.expression)
        return self.constant(Decimal(number))

    def read(self, text: str, **named: Formula) -> Formula:
        """One of our own formulas, written in the language."""
        return self._with({"pi": self.pi, "inf": self.infinity, **named}, itertools.count()).fold(_parsed(text)[0])

    def _with(self, named: Mapping[str, Formula], budget: Iterator[int]) -> Self:
        inside = copy.copy(self)
        inside.named, inside.budget = named, budget
        return inside

    def fold(self, node: tree.Expression) -> Formula:
        if next(self.budget, None) is None:
            raise self.too_long(node)
        return super().fold(node)

    def literal(self, node: tree.Number) -> Formula:
        return self.of(node.value)

    def name(self, node: tree.Name) -> Formula:
        return self.named[node.name] if node.name in self.named else self.symbol(node.name)

    def parameter(self, name: str, letter: str, number: Number) -> Formula:
        """A number that a textbook would show by a letter."""
        return self.of(number)

    def derived(self, letter: str, formula: Formula) -> Formula:
        """One that is worked out from others."""
        return formula

    def curves(self, law: Any, place: int = 0) -> Any:
        """Those of a distribution inside another. `place` tells it from its fellows, if it has any."""
        return law.curves(self)

    @abstractmethod
    def too_long(self, node: tree.Expression) -> Exception: ...

    @abstractmethod
    def constant(self, number: Decimal) -> Formula: ...

    @abstractmethod
    def symbol(self, name: str) -> Formula: ...

    @abstractmethod
    def from_sympy(self, formula: Any, t: Formula) -> Formula:
        """A curve that computer algebra has found, at a time."""

    @abstractmethod
    def area(self, curve: Curve, t: Formula) -> Formula:
        """The integral from 0 to t."""

    @abstractmethod
    def within(self, formula: Formula, x: Formula, start: Formula, end: Formula, before: Any, after: Any) -> Formula:
        """A formula that holds while x is from `start` up to `end`, and a constant on either side."""


@dataclass(frozen=True)
class Formulas:
    """The formulas of a distribution: a `hazard` and a `cumulative` hazard, or a `survival` and a `density`, or both.

    Those hold from `start` to `end`. The methods of one letter hold everywhere.
    """

    m: Notation
    start: Formula
    end: Formula
    hazard: Curve | None = None
    cumulative: Curve | None = None
    survival: Curve | None = None
    density: Curve | None = None
    time_at: Curve | None = None  # the time at which R falls to a level
    mean: Formula = None  # the area under R from 0, where that has a closed form
    rate: Formula = None  # of an exponential that starts at 0
    parameters: dict[str, Formula] = field(default_factory=dict)
    variance: Formula = None  # over the whole line
    given: dict[str, Formula] = field(default_factory=dict)  # from which some of the parameters are derived

    def _within(self, formula: Formula, t: Formula, before: Any, after: Any) -> Formula:
        return self.m.within(formula, t, self.start, self.end, before, after)

    def R(self, t: Formula) -> Formula:
        if self.survival:
            return self._within(self.survival(t), t, 1, 0)
        assert self.cumulative
        return self._within(self.m.read("exp(-H)", H=self.cumulative(t)), t, 1, 0)

    def H(self, t: Formula) -> Formula:
        if self.cumulative:
            return self._within(self.cumulative(t), t, 0, self.m.infinity)
        return self.m.read("-ln(R)", R=self.R(t))

    def f(self, t: Formula) -> Formula:
        return self._within(self.density(t) if self.density else self.h(t) * self.R(t), t, 0, 0)

    def h(self, t: Formula) -> Formula:
        return self._within(self.hazard(t), t, 0, self.m.infinity) if self.hazard else self.f(t) / self.R(t)
