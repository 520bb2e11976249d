"""A unit that survives while the stress on it stays below its strength, over one cycle of load or many.

Whatever is drawn once is held fixed. The cycles are then independent, and survival is a power of the chance for one
cycle. The answer is the average of that over what was drawn once.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes.counts import Count
from reldsl.lifetimes.distribution import LANDMARK_HAZARDS, Array, Distribution, Fixed, Indices, finite
from reldsl.lifetimes.families import Exponential, Normal
from reldsl.lifetimes.logs import complementary, log_chances_from_hazard, log_cumulative_hazard, log_of, quietly
from reldsl.lifetimes.measures import thinned, times_at
from reldsl.lifetimes.mechanisms.quantities import (
    Quantity,
    adding_to_one,
    draw,
    from_location,
    location_of,
    log_expectations,
    log_spares,
    log_withstands,
)
from reldsl.lifetimes.mechanisms.tabulated import Calculation, CurveTable, Tabulated
from reldsl.lifetimes.numerical.curves import Curves

# A simulation draws this many cycles one by one. The wait for a later failure, which can be endless, is drawn whole.
CYCLES_ACTED_OUT = 300
LOG_EXPECTED_FAILURES = np.array([-12.0, -3.0, 0.0, 4.0])

# From the logarithms of the chances to survive one cycle and to fail in it, and a row number, to a logarithm.
OfOneCycle = Callable[[Array, Array, Indices], Array]


@dataclass(frozen=True)
class Load:
    """A stress or a strength, which is drawn afresh for each cycle or only once."""

    value: Quantity
    each_cycle: bool

    @property
    def varies(self) -> bool:
        """Whether it changes from cycle to cycle."""
        return self.each_cycle and isinstance(self.value, Distribution | Count)

    @property
    def persists(self) -> bool:
        """Whether it is random, but the same in every cycle."""
        return not self.each_cycle and isinstance(self.value, Distribution | Count)


def log_chance_below(x: Quantity, y: Quantity) -> tuple[float, float]:
    """log P(X < Y) and log P(X >= Y), for independent X and Y."""
    if isinstance(x, Normal) and isinstance(y, Normal):
        return _as_floats(*Normal(y.mean - x.mean, math.hypot(x.sd, y.sd)).log_chances(np.zeros(1)))

    x, y = _from_common_location(x, y)

    def chances(over_y: bool) -> tuple[float, float]:
        def either(log_holds: Array, log_breaks: Array, row: Indices) -> Array:
            return np.where(row == 0, log_holds, log_breaks)

        return _as_floats(*adding_to_one(_log_means(x, y, over_y, either, np.empty((2, 0)))))

    if not (isinstance(x, Distribution) and isinstance(y, Distribution)):
        return chances(over_y=isinstance(x, Distribution) or not isinstance(y, Distribution | Count))
    try:
        return chances(over_y=True)
    except SpecError:  # the density of one may be too sharp for floating point, while its chances are not
        return chances(over_y=False)


def _as_floats(log_works: Array, log_fails: Array) -> tuple[float, float]:
    works, fails = complementary(log_works, log_fails)
    return works.item(), fails.item()


def _from_common_location(x: Quantity, y: Quantity) -> tuple[Quantity, Quantity]:
    if isinstance(x, Distribution) and isinstance(y, Distribution) and location_of(x) == location_of(y):
        return from_location(x), from_location(y)
    return x, y


def _log_means(stress: Quantity, strength: Quantity, over_strength: bool, function: OfOneCycle, steps: Array) -> Array:
    """Averages, over the strength or the stress, of functions of one cycle's chances given that value."""
    if over_strength:
        return log_expectations(strength, lambda y, row: function(*log_spares(stress, y), row), steps, [(stress, 1)])
    return log_expectations(stress, lambda x, row: function(*log_withstands(strength, x), row), steps, [(strength, 1)])


@quietly
def _steps(varying: Quantity, is_stress: bool, log_cycles: Array) -> Array:
    """Where the other side's value makes the expected number of failures pass 1, which may be far in a tail."""
    if not isinstance(varying, Distribution):
        return np.empty((len(log_cycles), 0))
    counts, row = np.unique(log_cycles, return_inverse=True)
    log_breaks = np.clip(LOG_EXPECTED_FAILURES - counts[:, None], -1e4, -1)
    log_hazards = np.log(-log_breaks) if is_stress else log_breaks
    steps = times_at(varying, log_hazards.ravel(), thinned(varying.landmarks())).reshape(log_hazards.shape)
    return np.where(np.abs(steps) < 1e300, steps, np.nan)[row]


@dataclass(frozen=True)
class _Loading:
    """A stress against a strength, cycle after cycle."""

    stress: Load
    strength: Load

    @cached_property
    def log_one_cycle(self) -> tuple[float, float]:
        return log_chance_below(self.stress.value, self.strength.value)

    @property
    def are_independent(self) -> bool:
        return not (self.stress.persists or self.strength.persists)

    @property
    def are_identical(self) -> bool:
        return not (self.stress.varies or self.strength.varies)

    @quietly
    def log_means(self, function: OfOneCycle, log_cycles: Array) -> Array:
        """Averages, over whatever is drawn once, of functions of one cycle's chances. Each is about so many cycles."""
        if not (self.are_independent or self.are_identical):
            stress, strength = _from_common_location(self.stress.value, self.strength.value)
            steps = _steps(stress if self.stress.varies else strength, self.stress.varies, log_cycles)
            return _log_means(stress, strength, self.strength.persists, function, steps)
        rows, sure, never = np.arange(len(log_cycles)), np.zeros(len(log_cycles)), np.full(len(log_cycles), -np.inf)
        log_holds, log_breaks = self.log_one_cycle
        if self.are_independent:
            return function(sure + log_holds, sure + log_breaks, rows)
        return np.logaddexp(log_holds + function(sure, never, rows), log_breaks + function(never, sure, rows))

    @quietly
    def sample_fatal_cycle(self, generator: np.random.Generator, last: Array) -> Array:
        """The first cycle that breaks each unit; or some number above its `last`, if it survives that many."""
        stress, strength = (draw(load.value, generator, len(last)) for load in (self.stress, self.strength))
        fatal = np.full(len(last), np.inf)
        if self.are_identical:
            return np.where(stress < strength, fatal, 1)
        sound = np.arange(len(last))
        for cycle in range(1, CYCLES_ACTED_OUT + 1):
            sound = sound[last[sound] >= cycle]
            if not sound.size:
                return fatal
            for load, values in ((self.stress, stress), (self.strength, strength)):
                if load.varies:
                    values[sound] = draw(load.value, generator, len(sound))
            holds = stress[sound] < strength[sound]
            fatal[sound[~holds]] = cycle
            sound = sound[holds]
        log_each = log_cumulative_hazard(*self._log_chances_given(stress[sound], strength[sound]))
        fatal[sound] = CYCLES_ACTED_OUT + 1 + np.floor(generator.standard_exponential(len(sound)) / np.exp(log_each))
        return fatal

    def _log_chances_given(self, stress: Array, strength: Array) -> tuple[Array | float, Array | float]:
        if not self.strength.varies:
            return log_spares(self.stress.value, strength)
        return self.log_one_cycle if self.stress.varies else log_withstands(self.strength.value, stress)


class Timeless(Distribution):
    """Like `Fixed`, but its chance is worked out when it is first wanted."""

    @abstractmethod
    def _log_outcomes(self) -> Array:
        """The logarithms of the chances that it works and that it fails."""

    @cached_property
    def _fixed(self) -> Fixed:
        return Fixed(*_as_floats(*adding_to_one(self._log_outcomes())))

    @property
    def log_works(self) -> float:
        return self._fixed.log_works

    @property
    def log_fails(self) -> float:
        return self._fixed.log_fails

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return self._fixed.log_chances(t)

    def log_hazard(self, t: Array) -> Array:
        return np.full(np.shape(t), -np.inf)

    def landmarks(self) -> Array:
        return np.empty(0)


@dataclass(frozen=True)
class StressStrength(Timeless):
    """Works if the stress is below the strength in every one of a number of cycles."""

    stress: Load
    strength: Load
    cycles: Count

    def _log_outcomes(self) -> Array:
        def all_cycles(log_holds: Array, log_breaks: Array, row: Indices) -> Array:
            return np.where(row == 0, *self.cycles.log_generating(log_holds, log_breaks))

        return _Loading(self.stress, self.strength).log_means(all_cycles, np.full(2, log_of(self.cycles.mean)))

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        cycles = draw(self.cycles, generator, n)
        return np.where(
            _Loading(self.stress, self.strength).sample_fatal_cycle(generator, cycles) > cycles, np.inf, 0.0
        )


@dataclass(frozen=True)
class RandomShocks(Tabulated):
    """The cycles come as a Poisson process. Given what is drawn once, the life is exponential, or endless."""

    stress: Load
    strength: Load
    rate: float

    @cached_property
    def _loading(self) -> _Loading:
        return _Loading(self.stress, self.strength)

    @cached_property
    def _calculation(self) -> Calculation:
        if self.rate == 0:
            return Exponential(0.0)
        if self._loading.are_independent:
            return _FewFatal(math.log(self.rate) + self._loading.log_one_cycle[1], Fixed(-np.inf, 0.0))
        if self._loading.are_identical:
            return _FewFatal(math.log(self.rate), Fixed(*self._loading.log_one_cycle))
        curves = Curves(self._curves_at, 3, (), 1 / self.rate, "this `stress_strength`")
        return CurveTable(curves, np.array([-np.inf, -np.inf, 0.0]))

    def _curves_at(self, t: Array) -> tuple[Array, Array]:
        log_shocks = math.log(self.rate) + np.log(t)

        def given(_: Array, log_breaks: Array, row: Indices) -> Array:
            log_works, log_fails = log_chances_from_hazard(log_shocks[row % len(t)] + log_breaks)
            return np.choose(row // len(t), [math.log(self.rate) + log_breaks + log_works, log_fails, log_works])

        return self._loading.log_means(given, np.tile(log_shocks, 3)).reshape(3, -1), np.full(len(t), 1e-14)

    @cached_property
    def _log_limits(self) -> tuple[float, float]:
        def is_safe(_: Array, log_breaks: Array, row: Indices) -> Array:
            return log_of((log_breaks == -np.inf) == (row == 0))

        return _as_floats(*self._loading.log_means(is_safe, np.zeros(2)))

    @quietly
    def landmarks(self) -> Array:
        # The curves change between the first shock and the mean wait for a fatal one, and slowly after that.
        log_waits = np.linspace(0, min(-self._loading.log_one_cycle[1], 600), 3)
        return np.unique(finite(np.outer(np.exp(log_waits), LANDMARK_HAZARDS).ravel() / self.rate))

    def known_ageing(self) -> dict[str, bool]:
        if self._loading.are_independent or self.rate == 0:
            return Exponential(self.rate).known_ageing()
        return {"DFR": True, "DFRA": True}  # as is every mixture of exponentials

    @quietly
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        shocks = self._loading.sample_fatal_cycle(generator, np.full(n, np.inf))
        return np.where(shocks < np.inf, generator.standard_gamma(np.minimum(shocks, 1e300)) / self.rate, np.inf)


@dataclass(frozen=True)
class _FewFatal:
    """An exponential life, whose rate may be too small for a number, unless the unit is `immune`."""

    log_rate: float
    immune: Fixed

    @quietly
    def _log_unhit(self, t: Array) -> tuple[Array, Array]:
        return log_chances_from_hazard(np.fmax(self.log_rate + log_of(t), -np.inf))

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        log_unhit, log_hit = self._log_unhit(t)
        log_weak = self.immune.log_fails
        return complementary(np.logaddexp(self.immune.log_works, log_weak + log_unhit), log_weak + log_hit)

    @quietly
    def log_hazard(self, t: Array) -> Array:
        log_odds_immune = np.fmax(self.immune.log_works - self.immune.log_fails - self._log_unhit(t)[0], -np.inf)
        return np.where(t < 0, -np.inf, self.log_rate - np.logaddexp(0.0, log_odds_immune))

    def breaks(self) -> tuple[float, ...]:
        return ()
