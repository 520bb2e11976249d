"""A unit that is repaired, as good as new, each time that it fails."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reldsl.errors import SpecError
from reldsl.lifetimes.bounded import Exact
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.families import Exponential
from reldsl.lifetimes.logs import complementary, log_chances_from_hazard, log_of, quietly
from reldsl.lifetimes.measures import mttf
from reldsl.lifetimes.mechanisms.draws import Draws
from reldsl.lifetimes.mechanisms.renewal import Cycles
from reldsl.lifetimes.numerical.convolution import typical_time

MOST_DOUBLINGS = 20
SETTLED = 2e-10
# A simulation of the long run looks at the unit after about this many cycles.
LONG_RUN_CYCLES = 40


@dataclass(frozen=True)
class Repairable:
    """It starts new at time 0. Its lives and repairs are all independent."""

    life: Distribution
    repair: Distribution

    def log_long_run(self) -> tuple[float, float]:
        """The logarithms of the shares of time spent up and down, in the long run."""
        return self._log_long_run

    @cached_property
    def _log_long_run(self) -> tuple[float, float]:
        log_up, log_down = _shares(*self._log_long_run_odds())
        return log_up.item(), log_down.item()

    def _log_long_run_odds(self) -> Array:
        for_ever = self._log_odds_of_outlasting(np.inf)
        if for_ever.max() > -np.inf:
            return for_ever
        means = np.array([mttf(self.life), mttf(self.repair)])
        if means.min() < np.inf:
            return log_of(means if means.max() < np.inf else means == np.inf)
        # With two infinite means, the heavier tail takes all the time; tails that stay in proportion share it.
        far, farther = (np.subtract(*self._log_odds_of_outlasting(t)) for t in (1e200, 1e300))
        return np.array([farther, 0.0]) if abs(farther - far) < 1e-10 else log_of([farther > far, farther < far])

    def _log_odds_of_outlasting(self, t: float) -> Array:
        """The chances that it is a cycle's life, or else its repair, that lasts beyond t."""
        log_works, log_fails = self.life.log_chances(np.array([t]))
        return np.concatenate([log_works, log_fails + self.repair.log_chances(np.array([t]))[0]])

    @quietly
    def log_availability(self, t: Array) -> tuple[Array, Array]:
        """The logarithms of the chances of being up and down at each time."""
        t = np.asarray(t, dtype=float)
        chances = np.empty((2, *t.shape))
        chances[:, t < 0] = [[0.0], [-np.inf]]
        chances[:, t == 0] = self._log_odds_of_outlasting(0.0)[:, None]
        if np.any(t == np.inf):
            chances[:, t == np.inf] = np.array(self.log_long_run())[:, None]
        between = (t > 0) & (t < np.inf)
        match self.life, self.repair:
            case Exponential(failure_rate, 0), Exponential(repair_rate, 0) if failure_rate > 0:
                log_unchanged, log_changed = log_chances_from_hazard(
                    np.log(t[between]) + np.log(failure_rate + repair_rate)
                )
                log_up = np.logaddexp(log_of(repair_rate), math.log(failure_rate) + log_unchanged)
                chances[:, between] = log_up, math.log(failure_rate) + log_changed
            case Exact(up), Exact(down) if up + down:
                chances[:, between] = log_of([t[between] % (up + down) < up, t[between] % (up + down) >= up])
            case _ if between.any():
                chances[:, between] = self._by_renewal(t[between])
        return _shares(*chances)

    @cached_property
    def _typical_cycle(self) -> float:
        return max(typical_time(part.landmarks()) for part in (self.life, self.repair))

    @cached_property
    def _first_cycle(self) -> Cycles:
        _shares(*self._log_odds_of_outlasting(0.0))  # refuses a cycle that takes no time
        return Cycles.first(self.life, self.repair, self._typical_cycle)

    def _by_renewal(self, t: Array) -> Array:
        chances, waiting = np.empty((2, len(t))), np.ones(len(t), dtype=bool)
        cycles = self._first_cycle
        reach = self._typical_cycle
        for _ in range(MOST_DOUBLINGS):
            # Far times are left alone until they are in reach: the unit may settle down long before them.
            while reach < t.max() and cycles.are_enough(np.array([reach]))[0]:
                reach *= 2
            near = np.flatnonzero(waiting & (t <= reach))
            known = near[cycles.are_enough(t[near])]
            chances[:, known], waiting[known] = cycles.log_availability(t[known]), False
            if np.any(waiting & (t > reach / 2)) and self._has_settled(cycles, reach / 2):
                chances[:, t > reach / 2], waiting[t > reach / 2] = np.array(self.log_long_run())[:, None], False
            if not waiting.any():
                return chances
            cycles = cycles.doubled
        raise SpecError(
            f"The time {t[waiting].min():g} is about a million repairs away or more, and the availability has not "
            "settled to nine digits by then. Ask for an earlier time, or for the long-run `availability`."
        )

    def _has_settled(self, cycles: Cycles, t: float) -> bool:
        """Whether both chances stay at their long-run values from t / 2 to t. Later ones are averages of these."""
        times = np.geomspace(t / 2, t, 40)
        if t < self._typical_cycle or not cycles.are_enough(times).all():
            return False
        return np.allclose(cycles.log_availability(times).T, self.log_long_run(), rtol=0, atol=SETTLED)

    @quietly
    def sample_states(self, generator: np.random.Generator, n: int, t: float | None) -> NDArray[np.bool_]:
        """Whether each of n units is up at the time t or, for None, at a random time many cycles from the start."""
        draws = Draws("this `repairable`")
        time_left = np.full(n, t) if t is not None else self._sample_distant_times(generator, n)
        is_up, running = np.ones(n, dtype=bool), np.arange(n)
        while running.size:
            for part, state in ((self.life, True), (self.repair, False)):
                draws.spend(len(running))
                is_up[running] = state
                spell = np.maximum(part.sample(generator, len(running)), 0.0)
                time_left = np.where(spell < np.inf, time_left - spell, -1.0)
                running, time_left = running[time_left >= 0], time_left[time_left >= 0]
        return is_up

    def _sample_distant_times(self, generator: np.random.Generator, n: int) -> Array:
        cycles = np.sum([np.maximum(part.sample(generator, 2000), 0.0) for part in (self.life, self.repair)], axis=0)
        # A random moment falls in a long cycle more often than in a short one, and that cycle sets the scale.
        scale = np.average(cycles, weights=cycles / cycles.max()) if 0 < cycles.max() < np.inf else np.inf
        # Spreading the times smoothly keeps them out of step with a nearly regular cycle.
        return scale * LONG_RUN_CYCLES * generator.lognormal(0, 0.1, n)


def _shares(log_up: Array, log_down: Array) -> tuple[Array, Array]:
    log_total = np.logaddexp(log_up, log_down)
    if np.any(log_total == -np.inf):
        raise SpecError(
            "Both the life and the repair of this `repairable` take no time, so it is neither up nor down. "
            "Give one of them a distribution with values above 0."
        )
    return complementary(log_up - log_total, log_down - log_total)
