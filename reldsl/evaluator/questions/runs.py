"""Estimates from random lives. Nothing here uses the evaluator's formulas, so each can check the other."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.questions.inputs import as_times
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.evaluator.vocabulary.parameters import random_quantity
from reldsl.lifetimes.distribution import Array
from reldsl.limits import MAX_SIMULATED_DRAWS
from reldsl.structure.states import system_lifetime

_Z = 1.959963984540054  # the normal quantile for a 95% interval
_DRAWS_AT_ONCE = 5_000_000

Interval = tuple[Any, Any, Any, str]  # estimate, lower, upper, method


class Runs:
    """n independent histories of a system."""

    def __init__(self, evaluation: Evaluation, n: int, generator: np.random.Generator) -> None:
        self.evaluation, self.n, self.generator = evaluation, n, generator
        self.draws = 0

    @property
    def system(self) -> System:
        return self.evaluation.system

    @cached_property
    def laws(self) -> list[Law]:
        return self.system.component_laws

    def reliability(self, t: ArrayLike | None = None, age: ArrayLike | None = None) -> Interval:
        return _share(*self._survivors(t, age))

    def unreliability(self, t: ArrayLike | None = None, age: ArrayLike | None = None) -> Interval:
        survivors, at_risk = self._survivors(t, age)
        return _share(at_risk - survivors, at_risk)

    def mttf(self) -> Interval:
        return _mean(self._whole_lives("mttf"))

    def mean_residual_life(self, t: ArrayLike) -> Interval:
        lives, time = self._whole_lives("mean_residual_life"), _one_time(t)
        return _mean(lives[lives > time] - max(time, 0))

    def reliable_life(self, level: float) -> Interval:
        if not 0 < level < 1:
            raise SpecError("The level must lie between 0 and 1, as in `reliable_life(0.9)`.")
        return _ranked(self._whole_lives("reliable_life"), 1 - float(level))

    def mean(self) -> Interval:
        return _mean(self._values("mean"))

    def variance(self) -> Interval:
        values = self._values("variance")
        is_finite = np.isfinite(values).all()
        return _mean((values - values.mean()) ** 2 * self.n / (self.n - 1) if is_finite else np.abs(values))

    def sd(self) -> Interval:
        estimate, lower, upper, _ = self.variance()
        return estimate**0.5, lower**0.5, upper**0.5, "interval from that of the variance"

    def median(self) -> Interval:
        return _ranked(self._values("median"), 0.5)

    def quantile(self, share: float) -> Interval:
        if not 0 < share < 1:
            raise SpecError("The share must lie between 0 and 1, as in `quantile(0.1)`.")
        return _ranked(self._values("quantile"), float(share))

    def availability(self, t: ArrayLike | None = None) -> Interval:
        return _share(self._count_up(t), self.n)

    def unavailability(self, t: ArrayLike | None = None) -> Interval:
        return _share(self.n - self._count_up(t), self.n)

    def _count_up(self, t: ArrayLike | None) -> Any:
        if t is not None and np.ndim(t):
            return np.reshape([self._count_up(time) for time in as_times(t).flat], np.shape(t))
        time = None if t is None else _one_time(t)

        def is_up(law: Law, n: int) -> NDArray[np.bool_]:
            if law.process:
                return law.process.sample_states(self.generator, n, time)
            lives = np.maximum(law.lifetime.sample(self.generator, n), 0)
            return lives == np.inf if time is None else lives > time

        up = self._in_batches(lambda n: self._system_lives([is_up(law, n).astype(float) for law in self.laws], n))
        return (up > 0).sum()

    def _whole_lives(self, asked: str) -> Array:
        if not self.system.is_timed:
            raise SpecError(f"`{asked}` needs a lifetime, but every component here has a fixed probability.")
        return self._lives(np.inf)

    def _values(self, asked: str) -> Array:
        """Those of a lone distribution or count, and the lives of anything else."""
        values, subject = self.evaluation.values, self.evaluation.subject
        if values.kind(subject) in (Kind.DISTRIBUTION, Kind.COUNT):
            return random_quantity(values, subject, asked).built.sample(self.generator, self.n).astype(float)
        return self._whole_lives(asked)

    def _survivors(self, t: ArrayLike | None, age: ArrayLike | None) -> tuple[Any, int]:
        if t is None and self.system.is_timed:
            raise SpecError("This system has a lifetime, so the question needs a time. Write `reliability(100)`.")
        start = None if age is None else _one_time(age)
        times = as_times(0 if t is None else t) + (start or 0)
        lives = np.sort(self._lives(times.max(initial=0)))
        at_risk = lives if start is None else lives[lives > start]
        return len(at_risk) - np.searchsorted(at_risk, times, side="right"), len(at_risk)

    def _lives(self, horizon: float) -> Array:
        """The time of the system's first failure in each run. One after the horizon may be given as infinite."""
        if self.system.is_repairable:
            return self._in_batches(lambda n: self._first_failures(n, horizon))
        return self._in_batches(lambda n: self.system.unrepaired.sample(self.generator, n))

    def _first_failures(self, n: int, horizon: float) -> Array:
        """Step every run from one failure or repair to the next, until its system is down."""
        changes = np.array([self._duration(law, True, n) for law in self.laws])
        up, runs, lives = np.ones(changes.shape, dtype=bool), np.arange(n), np.full(n, np.inf)
        while len(runs):
            self._spend(max(len(runs), 2000) * len(self.laws))
            which, now = changes.argmin(axis=0), changes.min(axis=0)
            up[which, np.arange(len(runs))] ^= True
            is_down = self._system_lives(list(up.astype(float)), len(runs)) == 0
            lives[runs[is_down]] = now[is_down]
            for row, law in enumerate(self.laws):
                for is_up in (True, False):
                    chosen = (which == row) & (up[row] == is_up)
                    changes[row, chosen] += self._duration(law, is_up, chosen.sum())
            goes_on = ~is_down & (now <= horizon) & (now < np.inf)
            changes, up, runs = changes[:, goes_on], up[:, goes_on], runs[goes_on]
        return lives

    def _duration(self, law: Law, is_up: bool, n: int) -> Array:
        """How long a component stays up, or down."""
        if law.process:
            return np.maximum((law.process.life if is_up else law.process.repair).sample(self.generator, n), 0)
        return np.maximum(law.lifetime.sample(self.generator, n), 0) if is_up and n else np.full(n, np.inf)

    def _system_lives(self, lives: list[Array], n: int) -> Array:
        if not lives:
            return self.system.unrepaired.sample(self.generator, n)
        return system_lifetime(self.system.top, dict(zip(self.system.structure.components, lives, strict=True)))

    def _in_batches(self, draw: Callable[[int], Array]) -> Array:
        self._spend(self.n * len(self.laws))
        size = max(1, _DRAWS_AT_ONCE // max(1, len(self.laws)))
        return np.concatenate([draw(min(size, self.n - done)) for done in range(0, self.n, size)])

    def _spend(self, draws: int) -> None:
        self.draws += draws
        if self.draws > MAX_SIMULATED_DRAWS:
            limit = f"the limit of {MAX_SIMULATED_DRAWS:,} draws (MAX_SIMULATED_DRAWS)"
            raise LimitError(f"{self.n:,} runs of this system would pass {limit}. Give a smaller `n`.")


ESTIMATORS: dict[str, Callable[..., Interval]] = {
    name: method for name, method in vars(Runs).items() if callable(method) and not name.startswith("_")
}


def _one_time(t: ArrayLike) -> float:
    if as_times(t).ndim:
        raise SpecError("This is simulated at one time only. Give a single number.")
    return float(as_times(t))


def _too_few_survivors() -> SpecError:
    return SpecError("Too few of the runs survived that long. Give a larger `n`, or an earlier time.")


def _share(hits: Any, n: Any) -> Interval:
    """Wilson's interval stays honest when there are few hits, or none."""
    if not n:
        raise _too_few_survivors()
    centre = (hits + _Z**2 / 2) / (n + _Z**2)
    half = _Z * np.sqrt(hits * (n - hits) / n + _Z**2 / 4) / (n + _Z**2)
    lower, upper = np.where(hits == 0, 0.0, centre - half), np.where(hits == n, 1.0, centre + half)
    return hits / n, lower, upper, "Wilson score interval"


def _mean(lives: Array) -> Interval:
    if len(lives) < 2:
        raise _too_few_survivors()
    if np.isinf(lives).any():
        return np.inf, np.inf, np.inf, "interval, as some runs never fail"
    unit = np.abs(lives).max() or 1.0
    mean, half = unit * (lives / unit).mean(), unit * _Z * (lives / unit).std(ddof=1) / np.sqrt(len(lives))
    return mean, max(_least_of(lives), mean - half), mean + half, "normal interval for a mean"


def _ranked(values: Array, share: float) -> Interval:
    n = len(values)
    ranks = np.ceil(n * share + _Z * np.sqrt(n * share * (1 - share)) * np.array([0, -1, 1]))
    estimate, lower, upper = np.r_[_least_of(values), np.sort(values), np.inf][np.clip(ranks, 0, n + 1).astype(int)]
    return estimate, lower, upper, "interval from order statistics"


def _least_of(values: Array) -> float:
    return 0.0 if values.min() >= 0 else -np.inf
