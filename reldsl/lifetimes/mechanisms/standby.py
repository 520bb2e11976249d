"""Units that take over from one another: cold, warm or hot standby, through a switch that may fail."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from reldsl.errors import LimitError
from reldsl.lifetimes.bounded import Exact
from reldsl.lifetimes.derived import Mixture
from reldsl.lifetimes.distribution import Array, Distribution, Fixed
from reldsl.lifetimes.families import Exponential, Gamma
from reldsl.lifetimes.logs import complementary, quietly
from reldsl.lifetimes.mechanisms.draws import Draws
from reldsl.lifetimes.mechanisms.quantities import from_location, location_of
from reldsl.lifetimes.mechanisms.tabulated import Calculation, Tabulated
from reldsl.lifetimes.mechanisms.takeovers import standby_table
from reldsl.lifetimes.numerical.convolution import typical_time
from reldsl.lifetimes.numerical.curves import LATEST
from reldsl.limits import MAX_STANDBY_STAGES

# The log odds of failure at which landmarks are wanted. The median is in the middle.
LANDMARK_ODDS = np.array([-28.0, -14, -7, -3, -1, 0, 1, 3, 7, 14, 28])


@dataclass(frozen=True)
class Standby(Tabulated):
    """A waiting unit ages at `dormant` times the pace of a working one. Each switch-over needs the `switch` to work."""

    units: tuple[Distribution, ...]
    dormant: float
    switch: Fixed

    @property
    def _switch_is_perfect(self) -> bool:
        return self.switch.log_fails == -np.inf

    @property
    def _is_plain_sum(self) -> bool:
        return self.dormant == 0 and self._switch_is_perfect

    @cached_property
    def _distinct_units(self) -> list[Distribution]:
        return list({id(unit): unit for unit in self.units}.values())

    @cached_property
    def _calculation(self) -> Calculation:
        if closed_form := self._closed_form():
            return closed_form
        if self._is_plain_sum and any(map(location_of, self._distinct_units)):
            moved = {id(unit): from_location(unit) for unit in self._distinct_units}
            rest = replace(self, units=tuple(moved[id(unit)] for unit in self.units))
            return _Delayed(rest, math.fsum(map(location_of, self.units)))
        count = len(self.units)
        if not self.dormant and any(isinstance(unit, Exact) for unit in self._distinct_units):
            return self._with_exact_times()
        if self._is_plain_sum and count > 5 and len(self._distinct_units) == 1:
            half = Standby(self.units[: count // 2], self.dormant, self.switch)
            return Standby((half, half, *self.units[: count % 2]), self.dormant, self.switch)._calculation
        if count > MAX_STANDBY_STAGES:
            raise LimitError(
                f"This `standby` has {count:,} units and no closed form, and at most {MAX_STANDBY_STAGES} can be "
                "convolved one by one (MAX_STANDBY_STAGES). Use fewer, or use `simulate`."
            )
        return standby_table(self.units, self.dormant, self.switch, [typical_time(end) for end in self._ends])

    def _with_exact_times(self) -> Calculation:
        """A cold block ends at the first switch-over that fails, so it is a mixture of plain sums."""
        if self._switch_is_perfect:  # Each exact time has been taken out as a delay, and is 0.
            others = tuple(unit for unit in self.units if not isinstance(unit, Exact))
            return replace(self, units=others) if others else Exact(0.0)
        if any(unit.log_chances(np.zeros(1))[1][0] > -np.inf for unit in self.units[1:]):
            return standby_table(self.units, self.dormant, self.switch, [typical_time(end) for end in self._ends])
        works, fails, count = math.exp(self.switch.log_works), math.exp(self.switch.log_fails), len(self.units)
        weights = [works**turn * (fails if turn < count - 1 else 1) for turn in range(count)]
        sums = [Standby(self.units[: turn + 1], 0.0, Fixed(0.0, -np.inf)) for turn in range(count)]
        return Mixture(tuple(weights), tuple(sums))

    def lumps(self) -> tuple[float, ...]:
        if not any(unit.lumps() for unit in self._distinct_units):
            return ()
        return tuple(point for point in self.breaks() if point > 0 and self._jumps_at(point))

    def _jumps_at(self, t: float) -> bool:
        before, after = np.exp(self.log_chances(np.array([t * (1 - 1e-14), t]))[1])
        return after - before > 1e-9

    def _closed_form(self) -> Calculation | None:
        first = self.units[0]
        if len(self.units) == 1 or (self.dormant == 1 and self._switch_is_perfect):
            return _Longest(self.units)
        if self.dormant or not isinstance(first, Exponential | Gamma) or first.rate == 0:
            return None
        alike = [unit for unit in self.units if isinstance(unit, Exponential | Gamma) and unit.rate == first.rate]
        if len(alike) < len(self.units) or any(unit.location < 0 for unit in alike):
            return None
        if self._switch_is_perfect:
            shape = math.fsum(unit.shape if isinstance(unit, Gamma) else 1 for unit in alike)
            return Gamma(shape, first.rate, math.fsum(unit.location for unit in alike))
        if not self._are_equal_exponentials:
            return None
        # The failures form a Poisson process, which the switch splits into two independent ones.
        fatal, survived = first.rate * math.exp(self.switch.log_fails), first.rate * math.exp(self.switch.log_works)
        return _Shorter(Exponential(fatal), Gamma(len(alike), survived)) if survived else first

    @property
    def _are_equal_exponentials(self) -> bool:
        first = self.units[0]
        return isinstance(first, Exponential) and all(unit == Exponential(first.rate) for unit in self._distinct_units)

    @cached_property
    def _log_limits(self) -> tuple[float, float]:
        if all(unit.log_chances(np.array([np.inf]))[0][0] == -np.inf for unit in self._distinct_units):
            return -np.inf, 0.0
        log_works, log_fails = self.log_chances(np.array([LATEST]))
        return log_works[0], log_fails[0]

    @cached_property
    def _ends(self) -> list[Array]:
        """Rough quantiles of the time at which each unit's turn is over."""
        quantiles = {id(unit): _rough_quantiles(unit) for unit in self._distinct_units}
        ends = [quantiles[id(self.units[0])]]
        for unit in self.units[1:]:
            ends.append(np.maximum(ends[-1], _rough_sum((1 - self.dormant) * ends[-1], quantiles[id(unit)])))
        return ends

    def landmarks(self) -> Array:
        marks = [self._ends[-1]]
        if not self._switch_is_perfect:  # the block may end at any switch-over
            turns = np.unique(np.geomspace(1, len(self.units), 20).round().astype(int))
            marks += [self._ends[turn - 1] for turn in turns]
        # A unit's own features show through when the others happen to be brief.
        points = np.concatenate(marks + [unit.landmarks() for unit in self._distinct_units])
        return np.unique(points[(points > 0) & (points < np.inf)])

    def known_ageing(self) -> dict[str, bool]:
        if len(self.units) == 1:
            return self.units[0].known_ageing()
        if isinstance(closed_form := self._closed_form(), Distribution):
            return closed_form.known_ageing()
        if self._are_equal_exponentials and (self._switch_is_perfect or self.dormant == 0):
            # A sum of independent exponential gaps; or a gamma lifetime in series with an exponential one.
            return {"IFR": True, "IFRA": True}
        if not self._is_plain_sum:
            return {}
        # Both classes are closed under sums, but the theorem is for units that cannot be dead from the start.
        if any(unit.log_chances(np.zeros(1))[1][0] > -np.inf for unit in self._distinct_units):
            return {}
        known = [unit.known_ageing() for unit in self._distinct_units]
        return {name: True for name in ("IFR", "IFRA") if all(classes.get(name) for classes in known)}

    def tail_power(self) -> float:
        # The block lasts at least as long as any unit that it is sure to call on.
        return min(unit.tail_power() for unit in (self._distinct_units if self._switch_is_perfect else self.units[:1]))

    @quietly
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        Draws("this `standby`").spend(n * len(self.units))
        end = np.maximum(self.units[0].sample(generator, n), 0.0)
        switch_works = np.ones(n, dtype=bool)
        for unit in self.units[1:]:
            life_left = unit.sample(generator, n) - (self.dormant * end if self.dormant else 0.0)
            is_alive = life_left > 0
            switch_works &= ~is_alive | (self.switch.sample(generator, n) > 0)
            end = np.where(is_alive & switch_works, end + life_left, end)
        return end


@quietly
def _rough_quantiles(unit: Distribution) -> Array:
    marks = np.unique(unit.landmarks())
    marks = marks[marks > 0]
    if not marks.size:
        return np.zeros(len(LANDMARK_ODDS))
    log_works, log_fails = unit.log_chances(marks)
    odds = np.maximum.accumulate(np.clip(log_fails - log_works, -1e3, 1e3))
    return np.minimum(np.exp(np.interp(LANDMARK_ODDS, odds, np.log(marks))), 1e300)


def _rough_sum(one: Array, other: Array) -> Array:
    """Quantiles of a sum, as if medians added and so did the squares of the distances from them."""
    middle = len(LANDMARK_ODDS) // 2
    return one[middle] + other[middle] + np.sign(LANDMARK_ODDS) * np.hypot(one - one[middle], other - other[middle])


@dataclass(frozen=True)
class _Delayed:
    """A lifetime that starts after a fixed delay."""

    rest: Distribution
    delay: float

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return self.rest.log_chances(t - self.delay)

    def log_hazard(self, t: Array) -> Array:
        return self.rest.log_hazard(t - self.delay)

    def breaks(self) -> tuple[float, ...]:
        return tuple(self.delay + point for point in self.rest.breaks())


@dataclass(frozen=True)
class _Shorter:
    """The shorter of two independent lifetimes."""

    one: Distribution
    other: Distribution

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        (works, fails), (other_works, other_fails) = self.one.log_chances(t), self.other.log_chances(t)
        return complementary(works + other_works, np.logaddexp(fails, works + other_fails))

    def log_hazard(self, t: Array) -> Array:
        return np.logaddexp(self.one.log_hazard(t), self.other.log_hazard(t))

    def breaks(self) -> tuple[float, ...]:
        return ()


@dataclass(frozen=True)
class _Longest:
    """The longest of some independent lifetimes, which is what hot standby with a perfect switch comes to."""

    units: tuple[Distribution, ...]

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        log_works, log_fails, _ = self._measures(t)
        return np.where(t < 0, 0.0, log_works), np.where(t < 0, -np.inf, log_fails)

    def log_hazard(self, t: Array) -> Array:
        return np.where(t < 0, -np.inf, self._measures(t)[2])

    def breaks(self) -> tuple[float, ...]:
        return tuple(sorted({point for unit, _ in self._groups for point in unit.breaks()}))

    @cached_property
    def _groups(self) -> list[tuple[Distribution, int]]:
        units = {id(unit): unit for unit in self.units}
        return [(units[key], count) for key, count in Counter(map(id, self.units)).items()]

    def _measures(self, t: Array) -> Array:
        terms = []
        for unit, count in self._groups:
            doubled = np.array([*unit.log_chances(t), unit.log_hazard(t)])
            for bit in reversed(f"{count:b}"):
                terms += [doubled] * int(bit)
                doubled = _either(doubled, doubled)
        return reduce(_either, terms)


@quietly
def _either(one: Array, other: Array) -> Array:
    """log R, log F and log h of two in parallel. Each R enters as a share, so h outlasts their underflow."""
    larger = np.maximum(one[0], other[0])
    share, other_share = one[0] - larger, other[0] - larger
    total = np.logaddexp(share, other_share + one[1])
    terms = np.array([share + one[2] + other[1], other_share + other[2] + one[1]])
    log_hazard = np.logaddexp(*np.where(np.isnan(terms), -np.inf, terms)) - total
    is_dead = larger == -np.inf
    log_works = np.where(is_dead, -np.inf, larger + total)
    return np.array([*complementary(log_works, one[1] + other[1]), np.where(is_dead, np.inf, log_hazard)])
