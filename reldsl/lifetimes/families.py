"""The named families of lifetimes. Only the normal, the lognormal and the gamma load SciPy."""

import math
from dataclasses import dataclass

import numpy as np

from reldsl.lifetimes.distribution import LANDMARK_HAZARDS, Array, Distribution, finite, only_in
from reldsl.lifetimes.logs import log_chances_from_hazard, log_of, log_power, log_ratio, quietly
from reldsl.lifetimes.numerical.normal_and_gamma import (
    gamma_log_chances,
    gamma_log_hazard,
    normal_log_chances,
    normal_log_hazard,
)

# The landmarks of a normal are at these standard scores.
LANDMARK_SCORES = np.array([-9.0, -7.0, -5.0, -3.0, -1.5, 0.0, 1.5, 3.0, 5.0, 7.0, 9.0])


def ageing_by_shape(shape: float, location: float) -> dict[str, bool]:
    """The ageing of a hazard that rises for a shape above 1, falls for one below, and is 0 before the location."""
    rising = ("IFR", "IFRA") if shape >= 1 else ()
    falling = ("DFR", "DFRA") if shape <= 1 and location <= 0 else ()
    return only_in(*rising, *falling)


@dataclass(frozen=True)
class Exponential(Distribution):
    """A constant hazard, from the location onwards."""

    rate: float
    location: float = 0.0

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        if self.rate == 0:
            return np.zeros(np.shape(t)), np.full(np.shape(t), -np.inf)
        return log_chances_from_hazard(log_of(t - self.location) + math.log(self.rate))

    def log_hazard(self, t: Array) -> Array:
        return np.where(t < self.location, -np.inf, log_of(self.rate))

    @quietly
    def landmarks(self) -> Array:
        return finite(self.location + LANDMARK_HAZARDS / self.rate)

    def breaks(self) -> tuple[float, ...]:
        return (self.location,)

    def known_moments(self) -> tuple[float, float] | None:
        return (self.location + 1 / self.rate, 1 / self.rate) if self.rate else None

    def known_ageing(self) -> dict[str, bool]:
        return ageing_by_shape(1, self.location if self.rate else 0)

    @quietly
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self.location + generator.standard_exponential(n) / self.rate


@dataclass(frozen=True)
class Weibull(Distribution):
    """R(t) = exp(-((t - location) / scale) ** shape)."""

    shape: float
    scale: float
    location: float = 0.0

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return log_chances_from_hazard(self.shape * log_ratio(t - self.location, self.scale))

    def log_hazard(self, t: Array) -> Array:
        growth = log_power(log_ratio(t - self.location, self.scale), self.shape - 1)
        return np.where(t < self.location, -np.inf, math.log(self.shape) - math.log(self.scale) + growth)

    @quietly
    def landmarks(self) -> Array:
        return finite(self.location + self.scale * LANDMARK_HAZARDS ** (1 / self.shape))

    def breaks(self) -> tuple[float, ...]:
        return (self.location,)

    def known_moments(self) -> tuple[float, float] | None:
        if not 0.02 < self.shape < 100:  # beyond which these overflow, or cancel
            return None
        first, second = math.lgamma(1 + 1 / self.shape), math.lgamma(1 + 2 / self.shape)
        mean = self.scale * math.exp(first)
        return self.location + mean, mean * math.sqrt(math.expm1(second - 2 * first))

    def known_ageing(self) -> dict[str, bool]:
        return ageing_by_shape(self.shape, self.location)

    @quietly
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self.location + self.scale * generator.weibull(self.shape, n)


@dataclass(frozen=True)
class Normal(Distribution):
    """The bell curve, over the whole real line."""

    mean: float
    sd: float

    @quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return normal_log_chances((t - self.mean) / self.sd)

    @quietly
    def log_hazard(self, t: Array) -> Array:
        return normal_log_hazard((t - self.mean) / self.sd) - math.log(self.sd)

    @quietly
    def landmarks(self) -> Array:
        return finite(self.mean + self.sd * LANDMARK_SCORES)

    def known_moments(self) -> tuple[float, float]:
        return self.mean, self.sd

    def known_ageing(self) -> dict[str, bool]:
        return only_in("IFR", "IFRA")

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return generator.normal(self.mean, self.sd, n)


@dataclass(frozen=True)
class Lognormal(Distribution):
    """log(T - location) is normal, with mean mu and standard deviation sigma."""

    mu: float
    sigma: float
    location: float = 0.0

    @quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return normal_log_chances((log_of(t - self.location) - self.mu) / self.sigma)

    @quietly
    def log_hazard(self, t: Array) -> Array:
        log_age = log_of(t - self.location)
        inside = normal_log_hazard((log_age - self.mu) / self.sigma) - math.log(self.sigma) - log_age
        return np.where(np.isfinite(log_age), inside, -np.inf)

    @quietly
    def landmarks(self) -> Array:
        return finite(self.location + np.exp(self.mu + self.sigma * LANDMARK_SCORES))

    def breaks(self) -> tuple[float, ...]:
        return (self.location,)

    @quietly
    def known_moments(self) -> tuple[float, float]:
        mean = np.exp(self.mu + self.sigma**2 / 2)
        return self.location + mean, mean * np.sqrt(np.expm1(self.sigma**2))

    def known_ageing(self) -> dict[str, bool]:
        # The hazard rises from 0 and falls back to 0. A negative location may hide the rise.
        return only_in() if self.location >= 0 else {"IFR": False, "IFRA": False}

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self.location + generator.lognormal(self.mu, self.sigma, n)


@dataclass(frozen=True)
class Gamma(Distribution):
    """For a whole-number shape, the sum of that many exponential lifetimes."""

    shape: float
    rate: float
    location: float = 0.0

    @quietly
    def _standardised(self, t: Array) -> tuple[Array, Array]:
        """rate * (t - location) and its logarithm, which outlasts its underflow."""
        age = np.maximum(t - self.location, 0.0)
        return self.rate * age, log_of(age) + math.log(self.rate)

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return gamma_log_chances(self.shape, *self._standardised(t))

    def log_hazard(self, t: Array) -> Array:
        inside = gamma_log_hazard(self.shape, *self._standardised(t)) + math.log(self.rate)
        return np.where(t < self.location, -np.inf, inside)

    @quietly
    def landmarks(self) -> Array:
        from scipy.special import gammainccinv

        return finite(self.location + gammainccinv(self.shape, np.exp(-LANDMARK_HAZARDS)) / self.rate)

    def breaks(self) -> tuple[float, ...]:
        return (self.location,)

    def known_moments(self) -> tuple[float, float]:
        return self.location + self.shape / self.rate, math.sqrt(self.shape) / self.rate

    def known_ageing(self) -> dict[str, bool]:
        return ageing_by_shape(self.shape, self.location)

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self.location + generator.standard_gamma(self.shape, n) / self.rate


@dataclass(frozen=True)
class Pareto(Distribution):
    """R(t) = (minimum / t) ** shape, from the minimum onwards."""

    shape: float
    minimum: float

    @quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        near = np.log1p((t - self.minimum) / self.minimum)
        log_multiple = np.where((t > self.minimum) & (t < 2 * self.minimum), near, log_ratio(t, self.minimum))
        return log_chances_from_hazard(math.log(self.shape) + log_of(log_multiple))

    def log_hazard(self, t: Array) -> Array:
        return np.where(t < self.minimum, -np.inf, -log_ratio(t, self.shape))

    @quietly
    def landmarks(self) -> Array:
        return finite(self.minimum * np.exp(LANDMARK_HAZARDS / self.shape))

    def breaks(self) -> tuple[float, ...]:
        return (self.minimum,)

    def known_moments(self) -> tuple[float, float]:
        shape = self.shape
        mean = shape * self.minimum / (shape - 1) if shape > 1 else math.inf
        return mean, mean / math.sqrt(shape * (shape - 2)) if shape > 2 else math.inf

    def known_ageing(self) -> dict[str, bool]:
        # The hazard jumps up from 0 at the minimum, and then falls back to 0.
        return only_in()

    def tail_power(self) -> float:
        return self.shape

    @quietly
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self.minimum * (1 + generator.pareto(self.shape, n))
