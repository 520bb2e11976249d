"""The formulas of a distribution, in either notation."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from reldsl.evaluator.arithmetic.notation import Curve, Formula, Notation


@dataclass(frozen=True)
class Curves:
    """It has a `hazard` and a `cumulative` hazard, or a `survival` and a `density`, or all of these.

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
