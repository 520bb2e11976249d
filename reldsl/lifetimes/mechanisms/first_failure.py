"""The time to the first failure of a system whose exponential parts are repaired: a Markov chain.

The chain's matrix for a short step comes from a series of positive terms, and is squared to reach longer times.
Nothing is ever subtracted, so the answer keeps its digits when repair is a million times faster than failure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldsl.errors import LimitError
from reldsl.lifetimes.distribution import LANDMARK_HAZARDS, Array, Distribution, finite
from reldsl.lifetimes.logs import log_chances_from_hazard, log_cumulative_hazard, log_of, log_power, log_sum, quietly
from reldsl.lifetimes.mechanisms.draws import LEAST_STEP, Draws
from reldsl.limits import MAX_REPAIRED_COMPONENTS

States = NDArray[np.bool_]

# On average, a quarter of an event falls in the shortest step; so this many terms of its series are ample.
EVENTS_PER_STEP = 0.25
TERMS = 24
# At this cumulative hazard the slowest way to fail has long since taken over.
LAST_HAZARD = 1e12
MOST_SQUARINGS = 1000


class _Span(NamedTuple):
    """After some time, from each of several starts: the cumulative hazard, and where the survivors are."""

    hazard: Array
    survivors: Array

    def then(self, later: "_Span") -> "_Span":
        fails = self.survivors @ -np.expm1(-later.hazard)
        log_shares = np.log(self.survivors) - later.hazard
        largest = log_shares.max(axis=1, keepdims=True)
        shares = np.exp(log_shares - largest)
        total = shares.sum(axis=1, keepdims=True)
        gained = np.where(fails < 0.5, -np.log1p(-fails), -(largest + np.log(total))[:, 0])
        return _Span(self.hazard + gained, (shares / total) @ later.survivors)


@dataclass(frozen=True)
class _Chain:
    """Events come at one `rate` in every working state. Each is one of the `moves`, or is `fatal`, or does nothing."""

    rate: float
    moves: Array
    fatal: Array

    @property
    def step(self) -> float:
        return EVENTS_PER_STEP / self.rate

    @cached_property
    def _after_events(self) -> tuple[Array, Array]:
        """From new, after 0, 1, 2 ... events: the chance of each working state, and the chance of having failed."""
        working = [np.eye(1, len(self.moves))[0]]
        for _ in range(TERMS - 1):
            working.append(working[-1] @ self.moves)
        return np.array(working), np.append(0.0, np.cumsum(working @ self.fatal)[:-1])

    @cached_property
    def spans(self) -> list[_Span]:
        """Spans of 1, 2, 4 ... steps, until the survivors' states, and so the hazard, no longer change."""
        # Horner's rule on the exponential series, with failure as a last state.
        events = EVENTS_PER_STEP * np.block([[self.moves, self.fatal[:, None]], [0 * self.fatal, 1.0]])
        series = identity = np.eye(len(events))
        for term in range(TERMS, 0, -1):
            series = identity + events @ series / term
        works, fails = series[:-1, :-1].sum(axis=1), series[:-1, -1]
        spans = [_Span(np.log1p(fails / works), series[:-1, :-1] / works[:, None])]
        while len(spans) < MOST_SQUARINGS and spans[-1].hazard[0] < LAST_HAZARD:
            spans.append(spans[-1].then(spans[-1]))
            if np.allclose(spans[-1].survivors[0], spans[-2].survivors[0], rtol=1e-12, atol=0):
                break
        return spans

    @quietly
    def log_hazards(self, t: Array) -> tuple[Array, Array]:
        """log H and log h, at times from 0 onwards."""
        steps, most = t / self.step, 2.0 ** (len(self.spans) - 1)
        whole = np.floor(np.minimum(steps, most))
        log_cumulative, log_hazard, state = self._within_a_step(np.where(steps < most, steps - whole, 0.0))
        for bit, span in enumerate(self.spans):
            if (chosen := np.floor(whole / 2.0**bit) % 2 == 1).any():
                state.hazard[chosen], state.survivors[chosen] = _Span(*(part[chosen] for part in state)).then(span)
        log_hazard = np.where(whole > 0, np.log(self.rate * (state.survivors @ self.fatal)), log_hazard)
        log_cumulative = np.where(whole > 0, np.log(state.hazard), log_cumulative)
        log_beyond = np.where(log_hazard > -np.inf, log_hazard + log_of(t - most * self.step), -np.inf)
        return np.logaddexp(log_cumulative, log_beyond), log_hazard

    def _within_a_step(self, share: Array) -> tuple[Array, Array, _Span]:
        """log H, log h and the state from new. The sums are in logarithms, as H underflows at tiny times."""
        working, failed = self._after_events
        mean, events = EVENTS_PER_STEP * share[:, None], np.arange(TERMS)
        log_poisson = log_power(np.log(mean), events) - mean - [math.lgamma(k + 1) for k in range(TERMS)]
        log_fails, log_fatal = (log_sum(log_poisson + np.log(c), axis=1) for c in (failed, working @ self.fatal))
        log_works = np.log1p(-np.exp(log_fails))
        state = _Span(-log_works, np.exp(log_poisson - log_works[:, None]) @ working)
        return log_cumulative_hazard(log_works, log_fails), math.log(self.rate) + log_fatal - log_works, state


@dataclass(frozen=True, eq=False)
class FirstFailure(Distribution):
    """Every part starts up, and has its own repair crew. `works` judges states given as (parts, states)."""

    failure_rates: Array
    repair_rates: Array
    works: Callable[[States], States]

    @cached_property
    def _chain(self) -> _Chain | None:
        """None if the system is dead from the start."""
        parts = len(self.failure_rates)
        if parts > MAX_REPAIRED_COMPONENTS:
            raise LimitError(
                f"The time to first failure with repair is worked out for at most {MAX_REPAIRED_COMPONENTS} components "
                f"(MAX_REPAIRED_COMPONENTS), and here there are {parts}. Ask for `availability`, or use `simulate`."
            )
        states, bits = np.arange(2**parts), 1 << np.arange(parts)[:, None]
        is_up = states & bits == 0
        works = self.works(is_up)
        if not works[0]:
            return None
        rates = np.zeros((len(states), len(states)))
        rates[states, states ^ bits] = np.where(is_up, self.failure_rates[:, None], self.repair_rates[:, None])
        leaving = rates[works].sum(axis=1)
        rate = 1.5 * leaving.max() or 1.0
        moves = rates[works][:, works] + np.diag(rate - leaving)
        return _Chain(rate, moves / rate, rates[works][:, ~works].sum(axis=1) / rate)

    def _log_hazards(self, t: Array) -> tuple[Array, Array]:
        t = np.asarray(t, dtype=float)
        results = np.full((2, *t.shape), -np.inf)
        results[:, t >= 0] = self._chain.log_hazards(t[t >= 0]) if self._chain else np.inf
        return results[0], results[1]

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return log_chances_from_hazard(self._log_hazards(t)[0])

    def log_hazard(self, t: Array) -> Array:
        return self._log_hazards(t)[1]

    @quietly
    def landmarks(self) -> Array:
        rates = np.concatenate([self.failure_rates, self.repair_rates])
        return np.unique(finite(np.append(1 / rates, LANDMARK_HAZARDS * np.exp(-self.log_hazard(np.array([np.inf]))))))

    def breaks(self) -> tuple[float, ...]:
        return (0.0,)

    @quietly
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        draws = Draws("repairs until the system fails")
        parts = len(self.failure_rates)
        Draws(draws.subject).spend(10 * n * parts)  # the arrays below must fit in memory
        life, running, is_up = np.zeros(n), np.arange(n), np.ones((parts, n), dtype=bool)
        while running.size:
            draws.spend(is_up.size + 5 * LEAST_STEP)
            going = self.works(is_up) & (life[running] < np.inf)
            running, is_up = running[going], is_up[:, going]
            rates = np.where(is_up, self.failure_rates[:, None], self.repair_rates[:, None])
            waits = generator.standard_exponential(rates.shape) / rates
            life[running] += waits.min(axis=0)
            is_up[waits.argmin(axis=0), np.arange(len(running))] ^= True
        return life
