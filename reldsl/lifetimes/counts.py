"""Random whole numbers: how many cycles of load there are, or how many failures."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reldsl.lifetimes import logs
from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.numerical.normal_and_gamma import gamma_log_chances, gamma_log_density

Counts = NDArray[np.int64]

_MOST_SUMMED = 10_000


class Count(ABC):
    """A random whole number N, from 0 upwards."""

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def variance(self) -> float: ...

    @abstractmethod
    def _log_masses(self, k: Array) -> Array:
        """log P(N = k), for whole numbers k >= 0."""

    @abstractmethod
    def _log_tails(self, k: float) -> tuple[float, float]:
        """log P(N > k) and log P(N <= k), for a whole number k >= 0."""

    @abstractmethod
    def log_generating(self, log_z: Array | float, log_one_minus_z: Array | float) -> tuple[Array, Array]:
        """log E[z ** N] and log(1 - E[z ** N]): the chances that all of N tries succeed, and that one does not."""

    @abstractmethod
    def sample(self, generator: np.random.Generator, n: int) -> Counts:
        """n independent draws."""

    @logs.quietly
    def log_masses(self, k: Array) -> Array:
        """log P(N = k), for any real k."""
        possible = (k >= 0) & (k == np.floor(k)) & np.isfinite(k)
        return np.where(possible, self._log_masses(np.where(possible, k, 0.0)), -np.inf)

    def chance_between(self, low: float, high: float) -> float:
        """P(low <= N <= high). Either end may be infinite."""
        first, last = max(float(np.ceil(low)), 0.0), float(np.floor(high))
        if last < first or first == math.inf:
            return 0.0
        if last - first < _MOST_SUMMED:
            return min(math.exp(logs.log_sum(self.log_masses(first + np.arange(last - first + 1)))), 1.0)
        log_from_first, log_before = self._log_tails(first - 1) if first else (0.0, -math.inf)
        log_after, log_up_to_last = self._log_tails(last) if last < math.inf else (-math.inf, 0.0)
        if log_from_first < log_up_to_last:
            return math.exp(logs.log_difference(log_from_first, log_after))
        return math.exp(logs.log_difference(log_up_to_last, log_before))


def _log_all_succeed(n: float, log_z: Array | float, log_one_minus_z: Array | float) -> tuple[Array, Array]:
    log_each = logs.log_cumulative_hazard(log_z, log_one_minus_z)
    return logs.log_chances_from_hazard(log_each + math.log(n) if n else np.full(np.shape(log_each), -np.inf))


def _poisson_log_masses(k: Array, mean: float) -> Array:
    return gamma_log_density(k + 1, mean, logs.log_of(mean))


@dataclass(frozen=True)
class Exactly(Count):
    """A number that is known."""

    n: int

    @property
    def mean(self) -> float:
        return float(self.n)

    @property
    def variance(self) -> float:
        return 0.0

    def _log_masses(self, k: Array) -> Array:
        return np.where(k == self.mean, 0.0, -np.inf)

    def _log_tails(self, k: float) -> tuple[float, float]:
        return (0.0, -math.inf) if k < self.n else (-math.inf, 0.0)

    def log_generating(self, log_z: Array | float, log_one_minus_z: Array | float) -> tuple[Array, Array]:
        return _log_all_succeed(self.n, log_z, log_one_minus_z)

    def sample(self, generator: np.random.Generator, n: int) -> Counts:
        return np.full(n, self.n)


@dataclass(frozen=True)
class Binomial(Count):
    """The successes in n independent trials."""

    n: int
    p: float

    @property
    def mean(self) -> float:
        return self.n * self.p

    @property
    def variance(self) -> float:
        return self.mean * (1 - self.p)

    def _log_masses(self, k: Array) -> Array:
        # Two Poisson counts, given their sum. Unlike the factorials of a large n, these terms do not cancel.
        n = float(self.n)
        log_both = _poisson_log_masses(k, self.mean) + _poisson_log_masses(np.maximum(n - k, 0), n * (1 - self.p))
        return np.where(k <= n, log_both - _poisson_log_masses(np.array(n), n), -np.inf)

    def _log_tails(self, k: float) -> tuple[float, float]:
        from scipy.special import betainc, betaincc

        if k >= self.n:
            return -math.inf, 0.0
        beyond, up_to = betainc(k + 1, self.n - k, self.p), betaincc(k + 1, self.n - k, self.p)
        return float(logs.log_of(beyond)), float(logs.log_of(up_to))

    @logs.quietly
    def log_generating(self, log_z: Array | float, log_one_minus_z: Array | float) -> tuple[Array, Array]:
        log_p = logs.log_of(self.p)
        one_trial = logs.complementary(np.logaddexp(np.log1p(-self.p), log_p + log_z), log_p + log_one_minus_z)
        return _log_all_succeed(self.n, *one_trial)

    def sample(self, generator: np.random.Generator, n: int) -> Counts:
        return generator.binomial(int(self.n), self.p, n)


@dataclass(frozen=True)
class Poisson(Count):
    """The number of events that come independently, with a given mean."""

    mean: float = 0.0

    @property
    def variance(self) -> float:
        return self.mean

    def _log_masses(self, k: Array) -> Array:
        return _poisson_log_masses(k, self.mean)

    def _log_tails(self, k: float) -> tuple[float, float]:
        # There are more than k events if event k + 1, whose time is gamma, has come.
        log_not_come, log_come = gamma_log_chances(k + 1, np.array(float(self.mean)), logs.log_of(self.mean))
        return float(log_come), float(log_not_come)

    def log_generating(self, log_z: Array | float, log_one_minus_z: Array | float) -> tuple[Array, Array]:
        return logs.log_chances_from_hazard(logs.log_of(self.mean) + log_one_minus_z)

    def sample(self, generator: np.random.Generator, n: int) -> Counts:
        return generator.poisson(self.mean, n)


@dataclass(frozen=True)
class Geometric(Count):
    """The failures before the first success: P(N = k) = p * (1 - p) ** k, from k = 0."""

    p: float

    @property
    def mean(self) -> float:
        return (1 - self.p) / self.p

    @property
    def variance(self) -> float:
        return self.mean / self.p

    @property
    def _log_miss(self) -> float:
        return math.log1p(-self.p) if self.p < 1 else -math.inf

    def _log_masses(self, k: Array) -> Array:
        return math.log(self.p) + logs.log_power(self._log_miss, k)

    def _log_tails(self, k: float) -> tuple[float, float]:
        log_beyond = (k + 1) * self._log_miss
        return log_beyond, float(logs.log_one_minus_exp(log_beyond))

    def log_generating(self, log_z: Array | float, log_one_minus_z: Array | float) -> tuple[Array, Array]:
        log_odds = np.add(log_one_minus_z, self._log_miss - math.log(self.p))
        return -np.logaddexp(0.0, log_odds), -np.logaddexp(0.0, -log_odds)

    def sample(self, generator: np.random.Generator, n: int) -> Counts:
        return generator.geometric(self.p, n) - 1


@dataclass(frozen=True)
class PoissonProcess:
    """Events that come at a constant rate. Their number depends on the time, so this is not a `Count`."""

    rate: float
