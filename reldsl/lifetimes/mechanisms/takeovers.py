"""A standby block, built up one unit at a time.

Let S be the time at which the units so far are used up. The next unit, whose life is L, has aged by dormant * S
while it waited. If L is no more than that it is skipped; if not, it lasts until (1 - dormant) * S + L. So each
further unit costs one convolution, whose result is fitted and handed on to the next.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reldsl.lifetimes.distribution import Array, Distribution, Fixed
from reldsl.lifetimes.logs import quietly
from reldsl.lifetimes.mechanisms.tabulated import CurveTable, curves_of, generation_of, quick_form
from reldsl.lifetimes.numerical.convolution import DENSITY, FAILS, WORKS, Breaks, Convolution, FittedSpread, Spread
from reldsl.lifetimes.numerical.curves import Curves

# With an imperfect switch, f and F are also held in two parts: the units were used up, or a switch-over failed.
USED_UP_DENSITY, USED_UP, STRANDED_DENSITY, STRANDED = range(3, 7)


@dataclass(frozen=True)
class FirstStage:
    used_up: Distribution
    rough: Breaks

    @property
    def breaks(self) -> tuple[float, ...]:
        return tuple(self.rough.smoothness)

    def rows(self, t: Array) -> Array:
        return _with_parts(curves_of(self.used_up, t))

    @property
    def at_zero(self) -> Array:
        return self.rows(np.zeros(1))[:, 0]


@dataclass(frozen=True)
class LaterStage:
    table: CurveTable
    used_up: Spread
    rough: Breaks

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.table.breaks()

    def rows(self, t: Array) -> Array:
        return _with_parts(self.table.curves(t))

    @property
    def at_zero(self) -> Array:
        return _with_parts(self.table.at_zero)


Stage = FirstStage | LaterStage


def _with_parts(rows: Array) -> Array:
    """All seven rows, from the first three if no switch-over can have failed."""
    if len(rows) > USED_UP_DENSITY:
        return rows
    return np.concatenate([rows, rows[: FAILS + 1], np.full_like(rows[: FAILS + 1], -np.inf)])


def standby_table(units: Sequence[Distribution], dormant: float, switch: Fixed, typical: Sequence[float]) -> CurveTable:
    """The curves of two or more units, each of whose turns ends near its `typical` time."""
    stand_ins = {id(unit): quick_form(unit) for unit in units}
    units = [stand_ins[id(unit)] for unit in units]
    generation = max(map(generation_of, units))
    first = FirstStage(units[0], Breaks.of(units[0]))
    stage = _Takeover(first, units[1], dormant, switch).stage(typical[1], generation + 1)
    for turn in range(2, len(units)):
        stage = _Takeover(stage, units[turn], dormant, switch).stage(typical[turn], generation + turn)
    return stage.table


@dataclass(frozen=True)
class _Takeover:
    """The step from the units so far to one more."""

    before: Stage
    unit: Distribution
    dormant: float
    switch: Fixed

    @property
    def is_perfect(self) -> bool:
        return self.switch.log_fails == -np.inf

    def stage(self, typical: float, generation: int) -> LaterStage:
        rough = self.before.rough.then(Breaks.of(self.unit), self.dormant)
        # An earlier break still shows if the block can end there.
        breaks = [*rough.smoothness, *([] if self.is_perfect else self.before.breaks)]
        at_zero = self._at_zero()
        curves = Curves(self._at, len(at_zero), breaks, typical, "this `standby`", generation)
        used_up = FittedSpread(curves, DENSITY if self.is_perfect else USED_UP_DENSITY, at_zero, rough)
        return LaterStage(CurveTable(curves, at_zero), used_up, rough)

    @quietly
    def _at(self, t: Array) -> tuple[Array, Array]:
        integrals, noise = self._convolution()(t)
        return self._combine(self.before.rows(t), curves_of(self.unit, self.dormant * t), integrals), noise

    @quietly
    def _at_zero(self) -> Array:
        before, unit = self.before.at_zero[:, None], curves_of(self.unit, np.zeros(1))
        return self._combine(before, unit, before[USED_UP] + unit)[:, 0]

    def _convolution(self) -> Convolution:
        earlier, unit, dormant = self.before.used_up, self.unit, self.dormant
        if self.is_perfect or not dormant:
            return Convolution(earlier, unit, partial(curves_of, unit), unit.breaks(), dormant)

        # Two more integrals: the chances that the unit was found dead, and that it was found alive.
        def curves(age: Array) -> Array:
            return np.concatenate([curves_of(unit, age), np.zeros((2, *age.shape))])

        def weights(s: Array) -> Array:
            return np.concatenate([np.zeros((3, *s.shape)), unit.log_chances(dormant * s)[::-1]])

        weight_breaks = tuple(point / dormant for point in unit.breaks())
        return Convolution(earlier, unit, curves, unit.breaks(), dormant, weights, weight_breaks)

    def _combine(self, before: Array, waiting: Array, integrals: Array) -> Array:
        """The new rows, from the old ones, the unit's curves while it waits, and the integrals over its turn."""
        switched = self.switch.log_works + integrals
        works = np.logaddexp(before[WORKS], switched[WORKS])
        density = np.logaddexp(before[USED_UP_DENSITY] + waiting[FAILS], switched[DENSITY])
        if self.is_perfect:
            # Until the block can fail R is exactly 1, whatever rounding does at the earlier units' breaks.
            return np.array([density, switched[FAILS], np.where(switched[FAILS] > -np.inf, works, 0.0)])
        found_dead, found_alive = integrals[3:] if len(integrals) > 3 else before[USED_UP] + waiting[FAILS:]
        stuck = self.switch.log_fails
        used_up = np.logaddexp(switched[FAILS], stuck + found_dead)
        stranded_density = np.logaddexp(before[STRANDED_DENSITY], stuck + before[USED_UP_DENSITY] + waiting[WORKS])
        stranded = np.logaddexp(before[STRANDED], stuck + found_alive)
        totals = np.logaddexp(density, stranded_density), np.logaddexp(used_up, stranded), works
        return np.array([*totals, density, used_up, stranded_density, stranded])
