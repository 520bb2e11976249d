"""The families with a last value: the uniform, the beta, and a time that is known exactly."""

import math
from dataclasses import dataclass

import numpy as np

from reldsl.lifetimes.distribution import LANDMARK_HAZARDS, Array, Distribution, only_in
from reldsl.lifetimes.logs import complementary, log_of, log_power, quietly


@dataclass(frozen=True)
class Uniform(Distribution):
    lower: float
    upper: float

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        inside, log_width = np.clip(t, self.lower, self.upper), math.log(self.upper - self.lower)
        return complementary(log_of(self.upper - inside) - log_width, log_of(inside - self.lower) - log_width)

    def log_hazard(self, t: Array) -> Array:
        return np.where(t < self.lower, -np.inf, -log_of(self.upper - t))

    def landmarks(self) -> Array:
        return self.lower + (self.upper - self.lower) * -np.expm1(-LANDMARK_HAZARDS[:-2])

    def breaks(self) -> tuple[float, ...]:
        return self.lower, self.upper

    def known_ageing(self) -> dict[str, bool]:
        return only_in("IFR", "IFRA")

    def known_moments(self) -> tuple[float, float]:
        return self.lower / 2 + self.upper / 2, (self.upper - self.lower) / math.sqrt(12)

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return generator.uniform(self.lower, self.upper, n)


@dataclass(frozen=True)
class Beta(Distribution):
    """Its density is in proportion to t ** (a - 1) * (1 - t) ** (b - 1), from 0 to 1."""

    a: float
    b: float

    @quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        from scipy.special import betainc, betaincc, hyp2f1

        x, a, b = np.clip(t, 0.0, 1.0), self.a, self.b
        logs = [log_of(betaincc(a, b, x)), log_of(betainc(a, b, x))]
        for side, (own, share) in enumerate([(b, 1 - x), (a, x)]):
            # Where a tail underflows, its series is short.
            if (is_far := (logs[side] < -600) & (share > 0)).any():
                series = hyp2f1(a + b, 1, own + 1, np.where(is_far, share, 0.0))
                logs[side] = np.where(is_far, self._log_kernel(x, 0) + np.log(series / own), logs[side])
        return complementary(*logs)

    @quietly
    def _log_kernel(self, x: Array, less: int) -> Array:
        from scipy.special import betaln

        return log_power(log_of(x), self.a - less) + log_power(np.log1p(-x), self.b - less) - betaln(self.a, self.b)

    @quietly
    def log_hazard(self, t: Array) -> Array:
        inside = self._log_kernel(np.clip(t, 0.0, 1.0), 1) - self.log_chances(t)[0]
        return np.select([t < 0, t >= 1], [-np.inf, np.inf], inside)

    def landmarks(self) -> Array:
        from scipy.special import betainccinv

        return betainccinv(self.a, self.b, np.exp(-LANDMARK_HAZARDS))

    def breaks(self) -> tuple[float, ...]:
        return 0.0, 1.0

    def known_ageing(self) -> dict[str, bool]:
        return only_in("IFR", "IFRA") if self.a >= 1 else only_in()

    def known_moments(self) -> tuple[float, float]:
        total = self.a + self.b
        return self.a / total, math.sqrt(self.a / total * self.b / total / (total + 1))

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return generator.beta(self.a, self.b, n)


@dataclass(frozen=True)
class Exact(Distribution):
    """All its probability is in one lump."""

    location: float

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return np.where(t < self.location, 0.0, -np.inf), np.where(t < self.location, -np.inf, 0.0)

    def log_hazard(self, t: Array) -> Array:
        return np.where(t < self.location, -np.inf, np.inf)

    def landmarks(self) -> Array:
        return np.array([self.location])

    def breaks(self) -> tuple[float, ...]:
        return (self.location,)

    def lumps(self) -> tuple[float, ...]:
        return (self.location,) if self.location else ()

    def known_ageing(self) -> dict[str, bool]:
        return only_in("IFR", "IFRA")

    def known_moments(self) -> tuple[float, float]:
        return self.location, 0.0

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return np.full(n, self.location)
