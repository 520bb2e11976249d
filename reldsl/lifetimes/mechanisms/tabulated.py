"""A lifetime whose f, F and R each take an integral to find, and so are read from fitted curves."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes.bounded import Uniform
from reldsl.lifetimes.distribution import Array, Distribution, Fixed
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.logs import complementary, log_of, quietly
from reldsl.lifetimes.measures import thinned, times_at
from reldsl.lifetimes.numerical.convolution import DENSITY, FAILS, WORKS, typical_time
from reldsl.lifetimes.numerical.curves import HORIZON, LATEST, VERY_DEEP, Curves
from reldsl.limits import deep_recursion

# R and F come from separate integrals, so their sum is a test of both.
LARGEST_IMBALANCE = 1e-9


class Calculation(Protocol):
    """A `CurveTable`, or a closed form."""

    def log_chances(self, t: Array) -> tuple[Array, Array]: ...
    def log_hazard(self, t: Array) -> Array: ...
    def breaks(self) -> tuple[float, ...]: ...


@dataclass(frozen=True)
class CurveTable:
    """Curves that start with the rows log f, log F and log R, and their values at time 0."""

    curves: Curves
    at_zero: Array

    @quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        log_works, log_fails = np.where(t < 0, 0.0, self.at_zero[WORKS]), np.where(t < 0, -np.inf, self.at_zero[FAILS])
        later = t[t > 0]
        fails, works = self._read(later, slice(FAILS, WORKS + 1))
        at_break = np.isin(later, self.curves.breaks)
        works[at_break] = np.where(self._read(later[at_break], WORKS, after=True) > -np.inf, works[at_break], -np.inf)
        self._check(later, np.logaddexp(works, fails))
        log_works[t > 0], log_fails[t > 0] = works, fails
        return complementary(log_works, log_fails)

    def log_density(self, t: Array) -> Array:
        result = np.full(np.shape(t), -np.inf)
        inside = (t > 0) & (t < np.inf)
        result[inside] = self._read(t[inside], DENSITY, after=True)
        if np.any(t == 0):
            first, second = self._read(np.array([1e-38, 1e-28]) * self.curves.typical, DENSITY).tolist()
            result[t == 0] = np.inf if first > second + 1e-6 else first if first > second - 1e-6 else -np.inf
        return result

    @quietly
    def log_hazard(self, t: Array) -> Array:
        t = np.asarray(np.minimum(t, LATEST))
        log_works = self.log_chances(t)[0]
        result = np.where(log_works > -np.inf, self.log_density(t) - log_works, np.inf)
        # The difference of two huge logarithms has lost its digits, but the derivative of R's series has not.
        deep = (log_works < VERY_DEEP) & (log_works > -np.inf) & (t > 0)
        log_slope = log_of(-self.curves.log_log_slope(t[deep], WORKS))
        result[deep] = np.where(log_slope > np.log(-log_works[deep] / 100), log_slope - np.log(t[deep]), result[deep])
        return result

    def breaks(self) -> tuple[float, ...]:
        return tuple(self.curves.breaks)

    def rows(self, t: Array) -> Array:
        """log f, log F and log R just as they were fitted, at times from 0 onwards."""
        rows = np.multiply.outer(self.at_zero[: WORKS + 1], np.ones(t.shape))
        rows[:, t > 0] = self._read(t[t > 0], slice(WORKS + 1))
        return rows

    def _read(self, t: Array, rows: int | slice, after: bool = False) -> Array:
        with deep_recursion():
            return self.curves(np.nextafter(t, np.inf) if after else t, rows)

    def _check(self, t: Array, log_total: Array) -> None:
        for time in t[~(np.abs(log_total) < LARGEST_IMBALANCE)].tolist():
            # Just beside an infinite density, the rounding of t itself moves R by more than that.
            if not any(abs(time / point - 1) < 1e-6 for point in self.curves.breaks):
                raise self.curves.failure(time)


class Tabulated(Distribution):
    """A lifetime that passes every question on to a `CurveTable`, or to a closed form where there is one."""

    @property
    @abstractmethod
    def _calculation(self) -> Calculation: ...

    @property
    @abstractmethod
    def _log_limits(self) -> tuple[float, float]:
        """log R and log F at infinity, which no table reaches."""

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        t = np.asarray(t, dtype=float)
        if not isinstance(self._calculation, CurveTable) or not np.any(t == np.inf):
            return self._calculation.log_chances(t)
        log_works, log_fails = self._calculation.log_chances(np.where(t == np.inf, 0.0, t))
        log_never, log_ever = self._log_limits
        return np.where(t == np.inf, log_never, log_works), np.where(t == np.inf, log_ever, log_fails)

    def log_density(self, t: Array) -> Array:
        t = np.asarray(t, dtype=float)
        return self._calculation.log_density(t) if isinstance(self._calculation, CurveTable) else super().log_density(t)

    def log_hazard(self, t: Array) -> Array:
        return self._calculation.log_hazard(np.asarray(t, dtype=float))

    def breaks(self) -> tuple[float, ...]:
        return (0.0, *(point for point in self._calculation.breaks() if point > 0))


@dataclass(frozen=True)
class _Fitted(Tabulated):
    """Stands in for the lifetime max(T, 0), where T is slow to evaluate."""

    original: Distribution

    @cached_property
    @quietly
    def _calculation(self) -> CurveTable:
        def compute(t: Array) -> tuple[Array, Array]:
            return curves_of(self.original, t), np.full(len(t), 2e-14)

        typical, breaks = typical_time(self.landmarks()), self.original.breaks()
        # A formula typed by the user may be 0 until a time that it does not name, or lose its digits near time 0.
        probes = typical * np.geomspace(1e-3, 1e-243, 241)
        log_densities = self.original.log_density(np.outer(probes, 1.01 ** np.arange(9)))
        is_smooth = np.abs(np.diff(log_densities, 8)[:, 0]) < 1e-10 * (30 + np.abs(log_densities[:, 0]))
        earliest = 0.0 if is_smooth.all() or not is_smooth[0] else probes[np.argmin(is_smooth) - 1]
        if self.original.log_chances(probes[:1])[1][0] == -np.inf:
            start = times_at(self.original, np.array([HORIZON]), thinned(self.landmarks()), 0.0)[0]
            breaks += () if np.isclose(breaks, start, rtol=1e-9, atol=0).any() else (start,)
        curves = Curves(compute, 3, breaks, typical, "this lifetime", earliest=earliest)
        return CurveTable(curves, curves_of(self.original, np.zeros(1))[:, 0])

    @property
    def _log_limits(self) -> tuple[float, float]:
        log_works, log_fails = self.original.log_chances(np.array([np.inf]))
        return log_works[0], log_fails[0]

    @cached_property
    def _landmarks(self) -> Array:
        return self.original.landmarks()

    def landmarks(self) -> Array:
        return self._landmarks

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return np.maximum(self.original.sample(generator, n), 0.0)


def quick_form(life: Distribution) -> Distribution:
    """The same lifetime, in a form that a convolution can afford to evaluate a million times."""
    if life.lumps():
        raise SpecError(
            "A time here may take one exact value, and there is no exact method for adding that to others in this "
            "way. Estimate the answer with `simulate`, or give the time a small spread, as `uniform` does."
        )
    has_formula = isinstance(life, Exponential | Weibull | Normal | Lognormal | Pareto | Fixed | Uniform)
    # A gamma is slow, but a fit would blur its start if that is not at 0.
    has_formula |= isinstance(life, Gamma) and life.location > 0
    return life if has_formula or _table_of(life) else _Fitted(life)


def generation_of(life: Distribution) -> int:
    """How many fits lie behind this lifetime's own, as `Curves` counts them."""
    return table.curves.generation if (table := _table_of(life)) else 0


@quietly
def curves_of(life: Distribution, t: Array) -> Array:
    """log f, log F and log R, stacked, at times from 0 onwards."""
    if table := _table_of(life):
        return table.rows(t)
    log_works, log_fails = life.log_chances(t)
    return np.array([np.where(log_works > -np.inf, life.log_hazard(t) + log_works, -np.inf), log_fails, log_works])


def _table_of(life: Distribution) -> CurveTable | None:
    return life._calculation if isinstance(life, Tabulated) and isinstance(life._calculation, CurveTable) else None
