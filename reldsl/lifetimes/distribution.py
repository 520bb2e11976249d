"""What every lifetime, stress and strength can tell about itself."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

AGEING_CLASSES = ("IFR", "IFRA", "DFR", "DFRA")
# Landmarks are usually where the cumulative hazard takes these values.
LANDMARK_HAZARDS = np.array([1e-12, 1e-6, 1e-3, 0.03, 0.2, 0.7, 1.6, 3.5, 7.0, 14.0, 28.0, 50.0])


def finite(points: Array) -> Array:
    return points[np.isfinite(points)]


def only_in(*classes: str) -> dict[str, bool]:
    """The ageing of a lifetime that is in these classes and in no other."""
    return {name: name in classes for name in AGEING_CLASSES}


class Distribution(ABC):
    """A random quantity T with a density, but for lumps of probability at 0, at infinity and at its `lumps`.

    Methods take an array of any shape, at any real values, and give arrays of that shape. They work in
    logarithms, and R and F are each computed in their own right, so both keep their digits in both tails.
    """

    @abstractmethod
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        """log R(t) = log P(T > t), and log F(t) = log P(T <= t)."""

    @abstractmethod
    def log_hazard(self, t: Array) -> Array:
        """log h(t), which stays exact where f and R have both underflowed."""

    def log_density(self, t: Array) -> Array:
        log_reliability = self.log_chances(t)[0]
        with np.errstate(invalid="ignore"):
            return np.where(log_reliability == -np.inf, -np.inf, self.log_hazard(t) + log_reliability)

    @abstractmethod
    def landmarks(self) -> Array:
        """A dozen or so finite quantiles, from far in one tail to far in the other, that tell an integrator where
        the curves change. They need not be exact."""

    def breaks(self) -> tuple[float, ...]:
        """The finite points at which the density jumps, has a corner or is infinite, such as a location."""
        return ()

    def lumps(self) -> tuple[float, ...]:
        """The breaks other than 0 at which R itself may jump. The density and the hazard say nothing of those."""
        return ()

    def known_moments(self) -> tuple[float, float] | None:
        """The mean and the standard deviation over the whole line, where they have closed forms."""
        return None

    def known_ageing(self) -> dict[str, bool]:
        """For each ageing class that a theorem decides, whether the lifetime max(T, 0) is in it."""
        return {}

    def tail_power(self) -> float:
        """A power a for which R(t) is known to stay above some multiple of t ** -a for ever; inf if none is."""
        return math.inf

    @abstractmethod
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        """n independent draws, by a route that does not use the methods above wherever one exists."""


@dataclass(frozen=True)
class Fixed(Distribution):
    """A component that works for ever, or is dead from the start."""

    log_works: float
    log_fails: float

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return np.where(t < 0, 0.0, self.log_works), np.where(t < 0, -np.inf, self.log_fails)

    def log_hazard(self, t: Array) -> Array:
        return np.full(np.shape(t), -np.inf)

    def landmarks(self) -> Array:
        return np.empty(0)

    def tail_power(self) -> float:
        return 0.0 if self.log_works > -math.inf else math.inf

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return np.where(generator.random(n) < math.exp(self.log_works), np.inf, 0.0)
