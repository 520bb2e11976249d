"""Availability at a time, from the renewal equation A = R + C * A, where C is one life and its repair.

The solution is the sum, over k, of the chance of being up in cycle k. If A' counts the first n cycles, then
A' + C^n * A' counts the first 2n. So each convolution doubles the cycles counted, every term is positive, and
what is left out is at most the chance that all the cycles counted are over.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reldsl.lifetimes.bounded import Exact
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.logs import quietly
from reldsl.lifetimes.measures import log_chances_between
from reldsl.lifetimes.mechanisms.tabulated import curves_of, generation_of, quick_form
from reldsl.lifetimes.numerical.convolution import DENSITY, FAILS, WORKS, Breaks, Convolution, FittedSpread
from reldsl.lifetimes.numerical.curves import Computation, Curves

# After the density and the chance that the cycles counted are over, come the chances of being up and down in them.
UP, DOWN = 2, 3
LOG_LEFT_OUT = np.log(1e-12)
SUBJECT = "this `availability`"


@dataclass(frozen=True)
class Cycles:
    """The first so many cycles of life and repair."""

    over: FittedSpread
    rough: Breaks

    @classmethod
    def first(cls, life: Distribution, repair: Distribution, typical: float) -> "Cycles":
        if isinstance(life, Exact) or isinstance(repair, Exact):
            return cls._with_an_exact_time(life, repair, typical)
        life, repair = quick_form(life), quick_form(repair)
        convolution = Convolution(life, repair, lambda u: curves_of(repair, u), repair.breaks())
        log_instant = repair.log_chances(np.zeros(1))[1]

        @quietly
        def compute(t: Array) -> tuple[Array, Array]:
            (density, over, down), noise = convolution(t)
            alive = curves_of(life, t)
            return np.array([np.logaddexp(density, alive[DENSITY] + log_instant), over, alive[WORKS], down]), noise

        ends = Breaks.of(life).then(Breaks.of(repair))
        rough = ends.joined(Breaks.of(life))
        generation = max(generation_of(life), generation_of(repair)) + 1
        return cls._fitted(compute, ends, rough, life.log_chances(np.zeros(1))[1] + log_instant, typical, generation)

    @classmethod
    def _with_an_exact_time(cls, life: Distribution, repair: Distribution, typical: float) -> "Cycles":
        """A cycle is then the other time, put off by that much."""
        exact, other = (repair, quick_form(life)) if isinstance(repair, Exact) else (life, quick_form(repair))
        assert isinstance(exact, Exact)
        delay = exact.location
        if delay and other.log_chances(np.zeros(1))[1][0] > np.log(1e-13):
            quick_form(exact)  # which refuses, since a whole cycle may then take that exact time

        @quietly
        def compute(t: Array) -> tuple[Array, Array]:
            rows = np.where(t > delay, curves_of(other, np.maximum(t - delay, 0)), [[-np.inf], [-np.inf], [0.0]])
            if exact is repair:
                start = np.maximum(t - delay, 0)
                down = np.where(
                    t > delay, rows[WORKS] + log_chances_between(other, start, t)[1], curves_of(other, t)[FAILS]
                )
                up, down = curves_of(other, t)[WORKS], np.where(rows[WORKS] > -np.inf, down, -np.inf)
            else:
                up, down = np.where(t < delay, 0.0, -np.inf), np.where(t < delay, -np.inf, rows[WORKS])
            return np.array([rows[DENSITY], rows[FAILS], up, down]), 1e-13 * (
                1 + t / np.maximum(np.abs(t - delay), 1e-13 * t)
            )

        own = Breaks.of(other)
        ends = Breaks(own.start + delay, {point + delay: order for point, order in own.smoothness.items()})
        rough = ends.joined(own if exact is repair else Breaks(0.0, {0.0: 1, delay: 0}))
        log_instant = np.array([-np.inf]) if delay else other.log_chances(np.zeros(1))[1]
        return cls._fitted(compute, ends, rough, log_instant, typical, generation_of(other) + 1)

    @cached_property
    def doubled(self) -> "Cycles":
        curves, log_instant = self.over.curves, self.over.at_zero[FAILS:]
        convolution = Convolution(self.over, self.over, curves, tuple(self.rough.smoothness))

        @quietly
        def compute(t: Array) -> tuple[Array, Array]:
            later, noise = convolution(t)
            so_far = curves(t)
            so_far[DENSITY] += log_instant
            so_far[FAILS] = -np.inf
            return np.logaddexp(so_far, later), noise

        ends = self.over.rough.then(self.over.rough)
        rough = self.rough.joined(self.over.rough.then(self.rough))
        return self._fitted(compute, ends, rough, 2 * log_instant, 2 * curves.typical, curves.generation + 1)

    @classmethod
    def _fitted(
        cls, compute: Computation, ends: Breaks, rough: Breaks, log_instant: Array, typical: float, generation: int
    ) -> "Cycles":
        curves = Curves(compute, 4, [*ends.smoothness, *rough.smoothness], typical, SUBJECT, generation)
        return cls(FittedSpread(curves, DENSITY, np.append(-np.inf, log_instant), ends), rough)

    def are_enough(self, t: Array) -> NDArray[np.bool_]:
        """Whether later cycles add nothing to either chance at these times."""
        rows = self.over.curves(t)
        return rows[FAILS] <= rows[UP:].min(axis=0) + LOG_LEFT_OUT

    def log_availability(self, t: Array) -> Array:
        """log A and log(1 - A), at times for which these cycles are enough."""
        rows = self.over.curves(t, slice(UP, None))
        # A slight error in the total probability of a cycle grows with their number, but alike in both chances.
        log_total = np.logaddexp(*rows)
        if (wrong := ~(np.abs(log_total) < 1e-7)).any():
            raise self.over.curves.failure(t[wrong][0])
        return rows - log_total
