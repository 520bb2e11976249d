"""Lifetimes that are given by a formula for their survival function, their cdf or their density."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes.distribution import LANDMARK_HAZARDS, Array, Distribution
from reldsl.lifetimes.logs import complementary, log_of, log_one_minus_exp, quietly
from reldsl.lifetimes.measures import sample_by_inversion, times_at
from reldsl.lifetimes.numerical.quadrature import log_integrals, log_plain_integrals

Signed = tuple[Array, Array]  # the signs of some numbers, NaN where there is none, and the logarithms of their sizes

_DISTANCES = 2.0 ** np.concatenate([np.arange(-100, -40), np.arange(-40, 50, 1 / 8), np.arange(50, 200)])
_FAR = np.array([1e200, 1e250, 1e300])
_NOISE = 1e-9
_LOG_BLUR = math.log(1e-13)
SLACK = 1e-6  # by which a curve may miss 0 or 1, since its constants may be rounded


@dataclass(frozen=True, kw_only=True)
class _FromCurve(Distribution):
    """The formula holds from `lower` to `upper`."""

    lower: float
    upper: float

    @cached_property
    def _probes(self) -> Array:
        """Times at every scale from either end, at which the formula is checked."""
        lower, upper = self.lower, self.upper
        times = [lower + _DISTANCES[1e-7 * abs(lower) < _DISTANCES]]
        if upper < math.inf:
            times += [upper - _DISTANCES[1e-7 * abs(upper) < _DISTANCES], np.linspace(lower, upper, 1001)]
        every = np.unique(np.concatenate(times))
        return every[(every > lower) & (every < upper)]

    @property
    def _end(self) -> float:
        """The time by which all have failed."""
        raise NotImplementedError

    def _log_heights(self, t: Array) -> Array:
        """The density by the formula, between the ends."""
        raise NotImplementedError

    @quietly
    def log_density(self, t: Array) -> Array:
        is_inside = (t >= self.lower) & (t < self._end)
        # At the very start, a formula may have only a limit.
        heights = self._log_heights(np.where(is_inside, t, self._probes[0]))
        if np.isnan(heights).any():
            just_after = self.lower + max(1e-300, 1e-13 * abs(self.lower))
            near, far = self._log_heights(self.lower + (just_after - self.lower) * np.array([1, 16]))
            limit = np.select([near > far + 0.01, near > far - 0.01], [np.inf, near], -np.inf)
            heights = np.where(np.isnan(heights), np.where(t <= just_after, limit, -np.inf), heights)
        return np.where(is_inside, heights, -np.inf)

    @quietly
    def log_hazard(self, t: Array) -> Array:
        log_works = self.log_chances(t)[0]
        log_hazard = np.where(log_works == -np.inf, np.inf, self.log_density(t) - log_works)
        if self._end == math.inf and (is_far := (log_works < -1e4) & (log_works > -np.inf)).any():
            # So large a logarithm has too few decimals to be subtracted. The slope of log H against log t has them.
            ages = np.asarray(t)[is_far] - self.lower
            around = np.log(-self.log_chances(self.lower + np.outer(ages, np.exp([-2e-3, -1e-3, 1e-3, 2e-3])))[0])
            slopes = around @ [1, -8, 8, -1] / 12e-3
            log_hazard[is_far] = np.log(-log_works[is_far]) + np.log(np.nan_to_num(slopes, nan=np.inf) / ages)
        return log_hazard

    @cached_property
    def _landmarks(self) -> Array:
        found = times_at(self, np.log(LANDMARK_HAZARDS), self._probes[::8], self.lower, closeness=0.1)
        return found[np.isfinite(found)]

    def landmarks(self) -> Array:
        return self._landmarks

    def breaks(self) -> tuple[float, ...]:
        return tuple(x for x in (self.lower, self._end) if x < math.inf)

    @quietly
    def _power_of(self, log_curve: Callable[[Array], Array]) -> float:
        """The power of t as which a curve falls in the end, if it follows one."""
        for times in (_FAR, _FAR**0.15) if self._end == math.inf else ():
            first, second = -np.diff(log_curve(times)) / np.diff(np.log(times))
            if abs(first - second) < 1e-11:
                return round(float(second), 10)
        return math.inf

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return sample_by_inversion(self, generator, n)

    def _refuse(self, is_wrong: Array, problem: str, cure: str, values: Array | None = None) -> None:
        """Name the wrong probe that is nearest to 1 from the start, which is the plainest to check by hand."""
        if is_wrong.any():
            places = np.flatnonzero(is_wrong)
            i = places[np.argmin(np.abs(log_of(self._probes[places] - self.lower)))]
            value = "" if values is None else f", where it is {values[i]:.6g}"
            raise SpecError(f"This curve is no distribution: it {problem} at t = {self._probes[i]:.4g}{value}. {cure}")


_LIMITS = "Correct the formula, or say where it holds with `lower=` and `upper=`."


@dataclass(frozen=True, kw_only=True)
class FromChances(_FromCurve):
    """`curves` gives R, F and f. `is_cdf` says which of the first two was written."""

    curves: Callable[[Array], tuple[Signed, Signed, Signed]]
    is_cdf: bool

    @quietly
    def __post_init__(self) -> None:
        works, fails = self._values(self._probes)
        written = fails if self.is_cdf else works
        # Far past the last failure, a formula may be all rounding error.
        gone = self._probes[(np.abs(works) < 1e-3 * _NOISE) & (np.fmax.accumulate(works) > 0.5)]
        matters = self._probes - self.lower <= 16 * (gone[0] - self.lower) if len(gone) else np.ones(len(works), bool)
        self._refuse(np.isnan(works) & matters, "has no value", _LIMITS)
        is_outside = (np.minimum(works, fails) < -SLACK) & matters
        self._refuse(is_outside, "leaves the range from 0 to 1", _LIMITS, written)
        turns = (works > np.minimum.accumulate(works) + _NOISE) & matters
        way, other = ("falls", "survival") if self.is_cdf else ("rises", "cdf")
        self._refuse(turns, way, f"If it is meant to go that way, write `{other}(...)`. Otherwise correct the formula.")
        start = next(x for x in self._values(np.array([self.lower, self._probes[0]]))[1] if not np.isnan(x))
        if start > SLACK:
            raise SpecError(
                f"This curve is no distribution: it starts at {start if self.is_cdf else 1 - start:.6g}, and not at "
                f"{int(not self.is_cdf)}. {_LIMITS} If some units are dead from the start, write `series(p, ...)`."
            )
        if self.upper == math.inf and not len(gone) and not (left := self._values(_FAR[-1:])[0][0]) < SLACK:
            raise SpecError(
                f"This curve is no distribution: it tends to {1 - left if self.is_cdf else left:.6g}, and not to "
                f"{int(self.is_cdf)}. Correct the formula, or give an `upper=` beyond which all have failed. "
                "If some units never fail, write `parallel(p, ...)`."
            )

    @quietly
    def _values(self, t: Array) -> list[Array]:
        return [sign * np.exp(log) + np.zeros(np.shape(t)) for sign, log in self.curves(t)[:2]]

    @quietly
    def _logs(self, t: Array) -> list[Array]:
        """What rounding has carried below 0 is 0."""
        return [np.where(sign < 0, -np.inf, log + sign * 0) + np.zeros(np.shape(t)) for sign, log in self.curves(t)]

    @cached_property
    @quietly
    def _end(self) -> float:
        logs = self._logs(self._probes)[0]
        is_spent = ~(logs > -np.inf) | ((logs < math.log(_NOISE)) & (logs > np.minimum.accumulate(logs) + 0.1))
        if not is_spent.any() or logs[np.argmax(is_spent) - 1] < -700:
            return self.upper
        before, after = np.append(self.lower, self._probes)[np.argmax(is_spent) + np.arange(2)]
        while before < (middle := (before + after) / 2) < after:
            before, after = (middle, after) if self._logs(np.array([middle]))[0][0] > -np.inf else (before, middle)
        return float(after)

    def _log_heights(self, t: Array) -> Array:
        return self._logs(t)[2]

    @quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        is_early, is_late = t <= self.lower, t >= self._end
        works, fails, _ = self._logs(np.where(is_early | is_late, self._probes[0], t))
        is_early = is_early | (np.isnan(works) & (t < self._probes[0]))
        is_late = is_late | np.isnan(works)
        works, fails = complementary(works, fails)
        return np.select([is_early, is_late], [0.0, -np.inf], works), np.select(
            [is_early, is_late], [-np.inf, 0], fails
        )

    @cached_property
    def left_at_the_end(self) -> float:
        """The chance of failing just at `upper`."""
        if self._end < self.upper or self.upper == math.inf:
            return 0.0
        left = self._values(np.array([self.upper]))[0][0]
        return float(left) if left > SLACK else 0.0

    def lumps(self) -> tuple[float, ...]:
        return (self.upper,) if self.left_at_the_end and self.upper else ()

    def tail_power(self) -> float:
        return self._power_of(lambda t: self.log_chances(t)[0])


@dataclass(frozen=True, kw_only=True)
class FromDensity(_FromCurve):
    """Its area is tabled from both ends, so that R and F each have their own digits."""

    density: Callable[[Array], Signed]

    @quietly
    def __post_init__(self) -> None:
        signs, logs = np.broadcast_arrays(*self.density(self._probes), self._probes)[:2]
        shares = signs * np.exp(logs) * np.gradient(self._probes)
        # Far past the last failure, a formula may be all rounding error.
        seen = self._probes[np.nancumsum(shares) > 1 - _NOISE]
        matters = self._probes - self.lower <= 1e3 * (seen[0] - self.lower) if len(seen) else np.ones(len(logs), bool)
        self._refuse(np.isnan(shares) & matters, "has no value", _LIMITS)
        self._refuse((shares < -1e-3 * _NOISE) & matters, "is negative", _LIMITS, signs * np.exp(logs))
        area = math.exp(min(self._table[-1], 700))
        if not abs(area - 1) <= SLACK:
            is_finite = 0 < area < 1e50
            cure = f"Divide it by {area:.10g}, or say" if is_finite else "Say"
            size = f"{area:.7g}" if area < 1e50 else "infinite"
            raise SpecError(
                f"This curve is no distribution: its area is {size}, and that of a density is 1. "
                f"{cure} where it holds with `lower=` and `upper=`."
            )

    @quietly
    def _raw(self, t: Array, _: object = None) -> Array:
        sign, log = self.density(t)
        return np.where((sign > 0) & ~np.isnan(log), log, -np.inf) + np.zeros(np.shape(t))

    @cached_property
    def _end(self) -> float:
        places = np.flatnonzero(self._raw(self._probes) > -np.inf)
        if not len(places) or places[-1] == len(self._probes) - 1:
            return self.upper
        before, after = self._probes[places[-1] + np.arange(2)]
        while before < (middle := (before + after) / 2) < after:
            before, after = (middle, after) if self._raw(np.array([middle]))[0] > -np.inf else (before, middle)
        return float(after)

    @quietly
    def _areas(self, low: Array | float, high: Array | float, integrate: Any = log_integrals) -> Array:
        """Each is as exact as the rounding of its own ends lets it be."""
        ends = np.array(np.broadcast_arrays(np.atleast_1d(low), high), dtype=float)
        sizes = self._raw(ends) + log_of(np.abs(ends))
        sizes[np.isin(ends, (self.lower, self._end))] = -np.inf
        blur = np.nan_to_num(sizes.max(axis=0), neginf=0.0)
        return blur + integrate(lambda x, i: self._raw(x) - blur[i], *ends, log_negligible=_LOG_BLUR)

    @cached_property
    @quietly
    def _table(self) -> tuple[Array, Array, Array, float]:
        """Times, with the logarithms of the area before and after each, and that of the whole."""
        times = self._probes[self._probes < self._end]
        for _ in range(4):  # A narrow peak shows in the logarithm, however far from it the probes are.
            peak = int(np.argmax(self._raw(times) + log_of(times - self.lower)))
            times = np.union1d(times, np.linspace(times[max(peak - 1, 0)], times[min(peak + 1, len(times) - 1)], 64))
        sizes = self._raw(times) + log_of(times - self.lower)
        places = np.flatnonzero(sizes >= sizes.max() - 60)
        if sizes[-1] > 60 and self._end == math.inf:
            return times, times, times, math.inf
        times = times[places[0] : places[-1] + 1]
        cells = self._areas(times[:-1], times[1:], log_plain_integrals)
        areas = np.concatenate([self._areas(self.lower, times[0]), cells, self._areas(times[-1], self._end)])
        before, after = np.logaddexp.accumulate(areas), np.logaddexp.accumulate(areas[::-1])[::-1]
        return times, before[:-1], after[1:], float(before[-1])

    def _log_heights(self, t: Array) -> Array:
        sign, log = self.density(t)
        return np.where(sign < 0, -np.inf, log + sign * 0) - self._table[-1] + np.zeros(np.shape(t))

    @quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        times, before, after, whole = self._table
        t = np.asarray(t, dtype=float)
        row = np.clip(np.searchsorted(times, t, side="right") - 1, 0, len(times) - 1)
        is_late = np.where(t < times[0], False, (after[row] < before[row]) | (t >= times[-1]))
        smaller = np.full(t.shape, -np.inf)
        is_tabled = (t >= times[0]) & (t < times[-1])
        if (own := is_tabled & ~is_late).any():
            smaller[own] = np.logaddexp(before[row[own]], self._areas(times[row[own]], t[own], log_plain_integrals))
        if (own := is_tabled & is_late).any():
            smaller[own] = np.logaddexp(
                after[row[own] + 1], self._areas(t[own], times[row[own] + 1], log_plain_integrals)
            )
        if (own := (t > self.lower) & (t < times[0])).any():
            smaller[own] = self._areas(np.full(own.sum(), self.lower), t[own])
        if (own := (t >= times[-1]) & (t < self._end)).any():
            smaller[own] = self._tails(t[own])
        larger = log_one_minus_exp(smaller - whole)
        return np.where(is_late, smaller - whole, larger), np.where(is_late, larger, smaller - whole)

    def _tails(self, t: Array) -> Array:
        """Where the density falls too fast for floating point to follow, or is a power, its slope gives the area."""
        if self._end < math.inf:
            return self._areas(t, self._end)
        here, power = self._raw(t), self._power_of(self._raw)
        is_plain = (here > -1e6) & (t < 1e100)
        fall = (here - self._raw(t * (1 + 1e-6))) / 1e-6 if power == math.inf else np.full(len(t), power - 1)
        areas = np.where(here > -np.inf, here + np.log(t) - log_of(fall), -np.inf)
        areas[is_plain] = self._areas(t[is_plain], np.inf)
        return areas

    def tail_power(self) -> float:
        return round(self._power_of(self._raw) - 1, 10)
