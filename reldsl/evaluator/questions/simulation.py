"""Estimates from random lives. Nothing here uses the evaluator's formulas, so each can check the other."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reldsl.errors import LimitError, SpecError, listed, pointing_at
from reldsl.evaluator.questions.inputs import as_answer, as_times
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Law
from reldsl.evaluator.vocabulary.question import as_call, read_request
from reldsl.lifetimes.distribution import Array
from reldsl.limits import MAX_SIMULATED_DRAWS, MAX_SIMULATED_LIVES, deep_recursion
from reldsl.structure.states import system_lifetime

_Z = 1.959963984540054  # the normal quantile for a 95% interval
_DRAWS_AT_ONCE = 5_000_000

Interval = tuple[Any, Any, Any, str]  # estimate, lower, upper, method


@dataclass(frozen=True)
class Estimate:
    question: str
    estimate: Any
    lower: Any
    upper: Any
    method: str
    n: int

    @property
    def interval(self) -> tuple[Any, Any]:
        return self.lower, self.upper

    def __float__(self) -> float:
        return float(self.estimate)

    def __repr__(self) -> str:
        estimate, lower, upper = (
            ", ".join(f"{x:.6g}" for x in np.ravel(numbers)) for numbers in (self.estimate, self.lower, self.upper)
        )
        return f"{self.question} ≈ {estimate} (95% {self.method}: {lower} to {upper}; {self.n:,} runs)"


def simulate(evaluation: Evaluation, question: str | None, t: ArrayLike | None, n: int, seed: int | None) -> Estimate:
    if not isinstance(n, Integral) or n < 2:
        raise SpecError("`n` is the number of runs. Give a whole number of at least 2, such as `n=100_000`.")
    if not (seed is None or (isinstance(seed, Integral) and seed >= 0)):
        raise SpecError("`seed` must be a whole number, such as `seed=1`, or `None` for other draws each time.")
    if n > MAX_SIMULATED_LIVES:
        raise LimitError(f"`n` is past the limit of {MAX_SIMULATED_LIVES:,} runs (MAX_SIMULATED_LIVES). Use fewer.")
    name, arguments, span = read_request(question or _default_question(evaluation, t), evaluation.values)
    if name not in _ESTIMATORS:
        raise SpecError(f"`{name}` cannot be simulated. Choose {listed(_ESTIMATORS, 'or')}.", span)
    if t is not None:
        if name in ("mttf", "reliable_life"):
            raise SpecError(f"`{name}` takes no time. Leave out `t`.", span)
        arguments["t"] = t
    if name in ("mttf", "reliable_life", "mean_residual_life") and not evaluation.system.is_timed:
        raise SpecError(f"`{name}` needs a lifetime, but every component here has a fixed probability.", span)
    with pointing_at(span), deep_recursion():
        *numbers, method = _ESTIMATORS[name](_Runs(evaluation.system, n, np.random.default_rng(seed)), **arguments)
    estimate, lower, upper = map(as_answer, numbers)
    return Estimate(span.text if t is None else f"{name}({t})", estimate, lower, upper, method, n)


def _default_question(evaluation: Evaluation, t: ArrayLike | None) -> Any:
    asked = [asked for asked, _ in evaluation.names.questions if as_call(asked).word in _ESTIMATORS]
    if t is None and asked:
        return asked[0]
    if evaluation.system.is_repairable:
        return "availability"
    return "mttf" if t is None and evaluation.system.is_timed else "reliability"


class _Runs:
    """n independent histories of a system."""

    def __init__(self, system: System, n: int, generator: np.random.Generator) -> None:
        self.system, self.laws, self.n, self.generator = system, system.component_laws, n, generator
        self.draws = 0

    def reliability(self, t: ArrayLike | None = None, age: ArrayLike | None = None) -> Interval:
        return _share(*self._survivors(t, age))

    def unreliability(self, t: ArrayLike | None = None, age: ArrayLike | None = None) -> Interval:
        survivors, at_risk = self._survivors(t, age)
        return _share(at_risk - survivors, at_risk)

    def mttf(self) -> Interval:
        return _mean(self._lives(np.inf))

    def mean_residual_life(self, t: ArrayLike) -> Interval:
        lives, time = self._lives(np.inf), _one_time(t)
        return _mean(lives[lives > time] - max(time, 0))

    def reliable_life(self, level: float) -> Interval:
        if not 0 < level < 1:
            raise SpecError("The level must lie between 0 and 1, as in `reliable_life(0.9)`.")
        lives, failed = np.sort(self._lives(np.inf)), 1 - float(level)
        ranks = self.n * failed + _Z * np.sqrt(self.n * failed * (1 - failed)) * np.array([0, -1, 1])
        estimate, lower, upper = np.r_[0.0, lives, np.inf][np.clip(np.ceil(ranks), 0, self.n + 1).astype(int)]
        return estimate, lower, upper, "interval from order statistics"

    def availability(self, t: ArrayLike | None = None) -> Interval:
        time = None if t is None else _one_time(t)

        def is_up(law: Law, n: int) -> NDArray[np.bool_]:
            if law.process:
                return law.process.sample_states(self.generator, n, time)
            lives = np.maximum(law.lifetime.sample(self.generator, n), 0)
            return lives == np.inf if time is None else lives > time

        up = self._in_batches(lambda n: self._system_lives([is_up(law, n).astype(float) for law in self.laws], n))
        return _share((up > 0).sum(), self.n)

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


_ESTIMATORS: dict[str, Callable[..., Interval]] = {
    name: getattr(_Runs, name)
    for name in ("reliability", "unreliability", "mttf", "mean_residual_life", "reliable_life", "availability")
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
    unit = lives.max() or 1.0
    mean, half = unit * (lives / unit).mean(), unit * _Z * (lives / unit).std(ddof=1) / np.sqrt(len(lives))
    return mean, max(0.0, mean - half), mean + half, "normal interval for a mean"
