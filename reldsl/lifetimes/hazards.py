"""Lifetimes that are given by their hazard function."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes import logs
from reldsl.lifetimes.distribution import AGEING_CLASSES, LANDMARK_HAZARDS, Array, Distribution, finite, only_in
from reldsl.lifetimes.measures import sample_by_inversion
from reldsl.lifetimes.numerical.quadrature import log_integrals, log_plain_integrals

# H is tabled at these times, most finely from 1e-12 to 1e15, so that a narrow spike of hazard is not stepped over.
_TABLED_TIMES = 2.0 ** np.concatenate([np.arange(-100, -40), np.arange(-40, 50, 1 / 16), np.arange(50, 200)])
# A formula such as 1 - exp(-t) is all rounding error near 0. So small an error in H is let pass.
_LOG_NEGLIGIBLE_HAZARD = math.log(1e-24)


@dataclass(frozen=True)
class PowerHazard(Distribution):
    """h(t) is the sum of a * t ** b over the terms (a, b), with a > 0 and b > -1: Weibull risks in competition."""

    terms: tuple[tuple[float, float], ...]

    def _log_sum_of_powers(self, t: Array, terms: list[tuple[float, float]]) -> Array:
        log_t = logs.log_of(t)
        return logs.log_sum(
            [np.full(np.shape(t), -np.inf), *(math.log(a) + logs.log_power(log_t, b) for a, b in terms)]
        )

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return logs.log_chances_from_hazard(self._log_sum_of_powers(t, [(a / (b + 1), b + 1) for a, b in self.terms]))

    def log_hazard(self, t: Array) -> Array:
        return np.where(t < 0, -np.inf, self._log_sum_of_powers(t, list(self.terms)))

    @logs.quietly
    def _first_to_reach(self, cumulative: Array) -> Array:
        """The earliest time at which a term's own cumulative hazard reaches the value in its row."""
        a, b = np.reshape(self.terms, (-1, 2)).T[:, :, None]
        return np.exp((np.log(cumulative * (b + 1)) - np.log(a)) / (b + 1)).min(axis=0, initial=np.inf)

    def landmarks(self) -> Array:
        return finite(self._first_to_reach(LANDMARK_HAZARDS))

    def breaks(self) -> tuple[float, ...]:
        return (0.0,)

    def known_ageing(self) -> dict[str, bool]:
        # With powers of both signs, the hazard and its average fall from infinity and rise again.
        rising, falling = all(b >= 0 for _, b in self.terms), all(b <= 0 for _, b in self.terms)
        return only_in(*AGEING_CLASSES[:2] * rising, *AGEING_CLASSES[2:] * falling)

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self._first_to_reach(generator.standard_exponential((len(self.terms), n)))


class _Horizon(NamedTuple):
    """The last time at which a hazard's formula is evaluated. From there it goes on as h * (t / time) ** power."""

    time: float
    log_hazard: float
    power: float

    def log_hazard_at(self, t: Array) -> Array:
        return self.log_hazard + logs.log_power(logs.log_ratio(t, self.time), self.power)

    def log_gain_until(self, t: Array) -> Array:
        log_multiple, rise = logs.log_ratio(t, self.time), self.power + 1
        if not math.isfinite(self.log_hazard):
            return np.full(np.shape(t), self.log_hazard)
        if rise == 0:
            return self.log_hazard + math.log(self.time) + logs.log_of(log_multiple)
        log_change = logs.log_difference(np.maximum(rise * log_multiple, 0), np.minimum(rise * log_multiple, 0))
        return self.log_hazard + math.log(self.time) + log_change - math.log(abs(rise))


@dataclass(frozen=True)
class AnyHazard(Distribution):
    """Any hazard function. It is checked and integrated once over all scales of time, when it is first used."""

    function: Callable[[Array], Array]

    @logs.quietly
    def _raw(self, t: Array) -> Array:
        return self.function(t) + np.zeros(np.shape(t))

    @logs.quietly
    def _checked_log_hazard(self, t: Array) -> Array:
        values = self._raw(t)
        if not (values >= 0).all():
            suspects = t[~(values >= 0)]
            found = self._raw(suspects)
            # Rounding can carry a hazard that only touches 0 just below it.
            rounding = np.maximum(1e-13 * np.abs(self._raw(1.1 * suspects)), 1e-22 / suspects)
            wrong = ~(found > -rounding)
            if wrong.any():
                plainest = np.argmin(np.abs(logs.log_of(suspects[wrong])))
                raise _impossible_hazard(suspects[wrong][plainest], found[wrong][plainest])
        return logs.log_of(values)

    def _overflows_at(self, t: float) -> bool:
        try:
            with np.errstate(all="ignore", over="raise"):
                self.function(np.array([t]))
        except FloatingPointError:
            return True
        return False

    @cached_property
    def _horizon(self) -> _Horizon:
        """Where the table ends: sooner if a part of the formula overflows, as in t ^ 9 / (1 + t ^ 10)."""
        last = int(np.flatnonzero(self._raw(_TABLED_TIMES) > 0).max(initial=0))
        if last in (0, len(_TABLED_TIMES) - 1) or not self._overflows_at(_TABLED_TIMES[last + 1]):
            last = len(_TABLED_TIMES) - 1
        self._checked_log_hazard(_TABLED_TIMES[: last + 1])
        earlier, time = _TABLED_TIMES[last - 1 : last + 1]
        before, log_hazard = self._checked_log_hazard(np.array([earlier, time])).tolist()
        power = (log_hazard - before) / math.log(time / earlier)
        return _Horizon(float(time), log_hazard, round(power, 10) if math.isfinite(power) else 0.0)

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Times, and log H at each."""
        times = _TABLED_TIMES[self._horizon.time >= _TABLED_TIMES]
        log_first = self._log_gains_from_zero(times[:1])
        if log_first[0] == np.inf:
            raise SpecError(
                "This hazard grows so fast towards t = 0 that its integral is infinite, and no unit would outlive "
                "time 0. Near 0 it must grow more slowly than `1/t`; `1/(1 + t)` and `t^-0.5` do."
            )
        return times, np.logaddexp.accumulate(np.append(log_first, self._log_gains(times[:-1], times[1:])))

    def _log_gains_from_zero(self, t: Array) -> Array:
        return log_integrals(lambda x, _: self._checked_log_hazard(x), 0.0, t, log_negligible=_LOG_NEGLIGIBLE_HAZARD)

    def _log_gains(self, start: Array, stop: Array) -> Array:
        return log_plain_integrals(
            lambda x, _: self._checked_log_hazard(x), start, stop, log_negligible=_LOG_NEGLIGIBLE_HAZARD
        )

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        times, tabled = self._table
        t = np.asarray(t)
        log_cumulative = np.full(t.shape, -np.inf)
        early, late = (t > 0) & (t < times[0]), t > times[-1]
        within = (t >= times[0]) & ~late
        row = np.searchsorted(times, t[within], side="right") - 1
        log_cumulative[within] = np.logaddexp(tabled[row], self._log_gains(times[row], t[within]))
        log_cumulative[early] = self._log_gains_from_zero(t[early])
        log_cumulative[late] = np.logaddexp(tabled[-1], self._horizon.log_gain_until(t[late]))
        return logs.log_chances_from_hazard(log_cumulative)

    @logs.quietly
    def log_hazard(self, t: Array) -> Array:
        t = np.asarray(t)
        times, _ = self._table
        log_hazard = np.full(t.shape, -np.inf)
        late = t > times[-1]
        within = (t >= 0) & ~late
        # A formula such as t / (exp(t) - 1) has only a limit at 0.
        undefined_at_zero = (t[within] < times[0]) & np.isnan(self._raw(t[within]))
        log_hazard[within] = self._checked_log_hazard(np.where(undefined_at_zero, times[0], t[within]))
        log_hazard[late] = self._horizon.log_hazard_at(t[late])
        return log_hazard

    def landmarks(self) -> Array:
        times, tabled = self._table
        if tabled[-1] == -np.inf:
            return np.empty(0)
        # A bounded H has its landmarks on the way to its bound.
        shares = np.array([1e-9, 1e-3, 0.1, 0.5, 0.9, 0.999, 1 - 1e-6, 1 - 1e-12])
        levels = np.log(LANDMARK_HAZARDS)
        levels = np.append(levels, np.log(shares) + tabled[-1]) if tabled[-1] < levels[-1] else levels
        return np.unique(times[np.searchsorted(tabled, levels[levels <= tabled[-1]])])

    def breaks(self) -> tuple[float, ...]:
        return (0.0,)

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return sample_by_inversion(self, generator, n)


def _impossible_hazard(t: float, value: float) -> SpecError:
    if math.isnan(value):
        return SpecError(
            f"This hazard has no value at t = {t:.3g}. It needs one at every time after 0, so look for the "
            "logarithm or root of a negative number; `max(0, ...)` can prevent one."
        )
    return SpecError(
        f"This hazard is negative at t = {t:.3g}, where it is {value:.3g}. A hazard is never below 0: "
        "change it, or write `max(0, ...)` around it. If it becomes infinite first, so that every life ends there, "
        "put that around the divisor, as in `1/max(0, 5 - t)`."
    )
