"""What follows when one random time comes after another: the integral behind standby and repair."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.logs import log_difference, quietly
from reldsl.lifetimes.numerical.curves import Curves, distinct
from reldsl.lifetimes.numerical.products import Product, Stretches, add_by_owner, integrate_product
from reldsl.lifetimes.numerical.quadrature import ROUNDING

# The first three rows of every stack of curves.
DENSITY, FAILS, WORKS = range(3)

TIMES_AT_ONCE = 400
MOST_BREAKS = 16
# The share of a stretch that is taken whole next to time 0, where floating point sets no limit.
SLIVER = 1e-30


class Spread(Protocol):
    """Probability spread over time. Any distribution will do, but the total may also be less than 1."""

    def log_density(self, t: Array) -> Array: ...
    def log_chances(self, t: Array) -> tuple[Array, Array]: ...
    def landmarks(self) -> Array: ...
    def breaks(self) -> tuple[float, ...]: ...


@dataclass(frozen=True)
class Breaks:
    """The points, from the `start` of a random time onwards, at which its density is not smooth.

    Each has a smoothness: the number of densities that have been convolved to make it. Only the roughest are
    kept, or their number would double at every step. Adaptive fitting finds any other that still matters.
    """

    start: float
    smoothness: dict[float, int]

    @classmethod
    def of(cls, life: Distribution) -> Breaks:
        points = np.array([0.0, *distinct(life.breaks())])
        log_fails = life.log_chances(points)[1]
        start = float(points[log_fails == -np.inf].max(initial=0))
        smoothness = dict.fromkeys(points[points >= start].tolist(), 1)
        return cls(start, smoothness | ({0.0: 0} if log_fails[0] > -np.inf else {}))

    def then(self, later: Breaks, dormant: float = 0.0) -> Breaks:
        """The breaks of max(S, (1 - dormant) * S + L), where S has these breaks and L has the `later` ones."""
        found = [
            (first + second, (1 - dormant) * s + life)
            for s, first in self.smoothness.items()
            for life, second in later.smoothness.items()
            if life >= dormant * s
        ]
        if dormant:
            found += [(order, s) for s, order in self.smoothness.items()]
            found += [(order, life / dormant) for life, order in later.smoothness.items()]
        start = max(self.start, (1 - dormant) * self.start + later.start)
        return _roughest(start, found)

    def joined(self, other: Breaks) -> Breaks:
        """The breaks of a sum of two curves."""
        found = [(order, point) for breaks in (self, other) for point, order in breaks.smoothness.items()]
        return _roughest(min(self.start, other.start), found)


def _roughest(start: float, found: list[tuple[int, float]]) -> Breaks:
    found = sorted((order, point) for order, point in found if point >= start)
    # A logarithm is singular where the probability begins and ends, however smoothly it does so.
    ends = [min(found, key=lambda pair: pair[1]), max(found, key=lambda pair: pair[1])]
    smoothness: dict[float, int] = {}
    for order, point in ends + found:
        if len(smoothness) < MOST_BREAKS:
            smoothness.setdefault(point, order)
    return Breaks(start, smoothness)


@dataclass(frozen=True)
class FittedSpread:
    """The spread whose density, and probability so far, are two neighbouring rows of some curves."""

    curves: Curves
    density_row: int
    at_zero: Array
    rough: Breaks

    def log_density(self, t: Array) -> Array:
        return self.curves(t, self.density_row)

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        row = self.density_row + FAILS
        log_so_far = np.full(t.shape, self.at_zero[row])
        log_so_far[t > 0] = self.curves(t[t > 0], row)
        return np.zeros(t.shape), log_so_far

    def landmarks(self) -> Array:
        return self.curves.fitted_times()

    def breaks(self) -> tuple[float, ...]:
        return tuple(self.rough.smoothness)


@dataclass(frozen=True)
class Convolution:
    """For each of the `curves` c, the integral of weight(s) * c(t - pace * s) over the spread `earlier` on [0, t].

    The first of the curves is the density of `later`, and they are all smooth between the `breaks`. The `weights`,
    if there are any, have a row for each curve and are smooth between the `weight_breaks`.
    """

    earlier: Spread
    later: Spread
    curves: Callable[[Array], Array]
    breaks: tuple[float, ...]
    dormant: float = 0.0
    weights: Callable[[Array], Array] | None = None
    weight_breaks: tuple[float, ...] = ()

    @property
    def pace(self) -> float:
        return 1 - self.dormant

    @quietly
    def __call__(self, t: Array) -> tuple[Array, Array]:
        """The logarithms of the integrals at times after 0, and their rounding errors as `Curves` counts them."""
        peaks = [_peaks(spread, t) for spread in (self.earlier, self.later)]
        parts = [self._integrate(t[i : i + TIMES_AT_ONCE], *peaks) for i in range(0, len(t), TIMES_AT_ONCE)]
        values, noise = zip(*parts, strict=True)
        return np.concatenate(values, axis=1), np.concatenate(noise)

    def _weighted(self, log_amount: Array, s: Array) -> Array:
        return log_amount + self.weights(s) if self.weights else log_amount

    def _integrate(self, t: Array, earlier_peaks: Array, later_peaks: Array) -> tuple[Array, Array]:
        stretches, at_earlier_break = self._stretches(t, earlier_peaks, later_peaks)
        zero = np.zeros(1)
        known = self._weighted(self.earlier.log_chances(zero)[1], zero) + self.curves(t)
        slivers = Stretches._make(column[stretches.gap > 0] for column in stretches)
        log_slivers = self._slivers(slivers, at_earlier_break[stretches.gap > 0])
        product = Product(lambda s: self._weighted(self.earlier.log_density(s), s), self.curves, -self.pace)
        return integrate_product(product, stretches, add_by_owner(known, slivers.owner, log_slivers))

    def _slivers(self, slivers: Stretches, at_earlier_break: NDArray[np.bool_]) -> Array:
        """The integrals over the gaps. A density that may be infinite there gives way to its exact probability."""
        step = slivers.side * slivers.gap
        s = slivers.s + step / 2
        log_amount = self.earlier.log_density(s) + np.log(slivers.gap)
        log_mass = _log_mass(self.earlier, slivers.s, slivers.s + step)
        log_amount = np.where(at_earlier_break & (log_mass > -np.inf), log_mass, log_amount)
        values = self.curves(slivers.u - self.pace * step / 2)
        log_mass = _log_mass(self.later, slivers.u, slivers.u - self.pace * step)
        log_average = log_mass - np.log(self.pace * slivers.gap)
        values[DENSITY] = np.where(~at_earlier_break & (log_mass > -np.inf), log_average, values[DENSITY])
        values += self._weighted(log_amount, s)
        return np.where(values < np.inf, values, -np.inf)

    def _stretches(self, t: Array, earlier_peaks: Array, later_peaks: Array) -> tuple[Stretches, NDArray[np.bool_]]:
        """Cut [0, t] at the breaks and peaks of both factors, and run from each cut half way to the next.

        Also say, for each stretch, whether its cut comes from the earlier factor.
        """
        t = t[:, None]
        s_breaks = np.array([0.0, *distinct([*self.earlier.breaks(), *self.weight_breaks])])
        u_breaks = np.array(distinct(self.breaks) if self.pace else [])
        s_cuts = np.hstack([0 * t + s_breaks, _hidden(earlier_peaks, t)])
        u_cuts = np.hstack([self.dormant * t, 0 * t + u_breaks, _hidden(later_peaks, t)])
        s_of_u, rest_of_u = (t - u_cuts) / self.pace, (u_cuts - self.dormant * t) / self.pace
        s_of_u[:, :1], rest_of_u[:, :1] = t, 0
        s, rest = np.hstack([s_cuts, s_of_u]), np.hstack([t - s_cuts, rest_of_u])
        u = np.hstack([self.dormant * t + self.pace * (t - s_cuts), u_cuts])

        # How large the number is whose rounding blurs each break; NaN for a peak, which needs no gap.
        size = np.full(s.shape[1], np.nan)
        later = s_cuts.shape[1]
        size[: len(s_breaks)] = s_breaks
        size[later : later + len(u_breaks) + 1] = [0, *(u_breaks / self.pace)]

        position = np.where((s >= 0) & (rest >= 0), np.log(s) - np.log(rest), np.nan)
        order = np.argsort(position, axis=1)
        owner, left = np.nonzero(np.diff(np.take_along_axis(position, order, axis=1)) > 0)
        low, high = (owner, order[owner, left]), (owner, order[owner, left + 1])
        length = np.where(s[high] < rest[low], s[high] - s[low], rest[low] - rest[high]) / 2

        owner, cut, length = np.tile(owner, 2), np.concatenate([low[1], high[1]]), np.tile(np.maximum(length, 0), 2)
        blur = np.clip(1e-7 * length, 128 * ROUNDING * size[cut], 1e-10 * size[cut])
        gap = np.minimum(np.where(size[cut] == 0, SLIVER * length, np.nan_to_num(blur)), length)
        side = np.repeat([1.0, -1.0], len(left))
        return Stretches(owner, s[owner, cut], u[owner, cut], side, gap, length), cut < later


def _log_mass(spread: Spread, one: Array, other: Array) -> Array:
    """The probability between two close times, or none where the subtraction would leave mostly noise."""
    log_above, log_below = spread.log_chances(np.array([np.minimum(one, other), np.maximum(one, other)]))
    larger, smaller = np.where(log_above[0] < log_below[1], log_above, log_below[::-1])
    return np.where(larger - smaller > 3e-10 * np.maximum(1, -larger), log_difference(larger, smaller), -np.inf)


def _peaks(spread: Spread, t: Array) -> Array:
    """Where the probability per decade peaks (first row), and the time after which each peak could be missed."""
    typical = spread.curves.typical if isinstance(spread, FittedSpread) else typical_time(spread.landmarks())
    earliest, latest = SLIVER * min(t.min(), typical), t.max()
    # A fitted spread has landmarks only where it has been asked.
    spread.log_density(np.array([earliest, latest]))
    breaks = np.array(spread.breaks())
    marks = np.unique(np.concatenate([spread.landmarks(), breaks * (1 - 1e-9), breaks * (1 + 1e-9)]))
    marks = marks[(marks > earliest) & (marks < latest)]
    before, heights, after = spread.log_density(np.minimum(marks * [[0.99], [1], [1.01]], latest)) + np.log(marks)
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    # Far out, rounding alone makes ripples.
    peak = (heights >= padded[:-2]) & (heights > padded[2:]) & (heights > -1e9)
    # A peak at a break is cut there already.
    peak &= ~(np.abs(marks[:, None] - breaks) < 1e-7 * marks[:, None]).any(axis=1)
    is_broad = np.abs(before + after - 2 * heights) < 0.01
    return np.array([marks, np.where(is_broad, 20 * marks, marks)])[:, peak]


def _hidden(peaks: Array, t: Array) -> Array:
    return np.where(t > peaks[1], peaks[0], np.nan)


def typical_time(landmarks: Array) -> float:
    """A time in the thick of some landmarks, which sets the scale of a fit."""
    positive = landmarks[landmarks > 0]
    return float(np.clip(np.median(positive), 1e-200, 1e200)) if positive.size else 1.0
