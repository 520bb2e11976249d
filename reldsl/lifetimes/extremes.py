"""The six extreme-value distributions: three types for the smallest of many values, and three for the largest."""

import math
from dataclasses import dataclass

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes.distribution import LANDMARK_HAZARDS, Array, Distribution, finite, only_in
from reldsl.lifetimes.families import Weibull
from reldsl.lifetimes.logs import LOG_NEGLIGIBLE, log_chances_from_hazard, log_of, log_ratio, quietly


@dataclass(frozen=True)
class ExtremeValue(Distribution):
    """R = exp(-G) for a smallest value, and F = exp(-G) for a largest one, which is its mirror image.

    With z = (x - location) / scale, and -z for a largest value, G is exp(z) for type 1, (-z) ** -shape for
    type 2, and z ** shape for type 3. Type 1 ignores the shape.
    """

    largest: bool
    type: int
    location: float
    scale: float
    shape: float = 1.0

    @property
    def _side(self) -> int:
        """Whether the values of types 2 and 3 lie above the location (1) or below it (-1)."""
        return 1 if self.largest == (self.type == 2) else -1

    @property
    def _power(self) -> float:
        """The slope of log G: against z for type 1, and against log |z| for the others."""
        return {1: -1.0 if self.largest else 1.0, 2: -self.shape, 3: self.shape}[self.type]

    @quietly
    def _log_exponent(self, t: Array) -> Array:
        if self.type == 1:
            return self._power * (t - self.location) / self.scale
        return self._power * log_ratio(self._side * (t - self.location), self.scale)

    @quietly
    def _value_at(self, exponent: Array) -> Array:
        if self.type == 1:
            return self.location + self.scale * np.log(exponent) / self._power
        return self.location + self._side * self.scale * exponent ** (1 / self._power)

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        log_exponential, log_rest = log_chances_from_hazard(self._log_exponent(t))
        return (log_rest, log_exponential) if self.largest else (log_exponential, log_rest)

    @quietly
    def log_hazard(self, t: Array) -> Array:
        log_exponent = self._log_exponent(t)
        distance = self.scale if self.type == 1 else self._side * (t - self.location)
        log_growth = math.log(abs(self._power)) - log_of(distance)
        if self.largest:
            # h = |G'| / (exp(G) - 1), written so that it tends to |G'| / G as G vanishes.
            log_fails, log_works = log_chances_from_hazard(log_exponent)
            log_exponent = np.where(log_exponent < LOG_NEGLIGIBLE, 0.0, log_exponent + log_fails - log_works)
        log_hazard = log_growth + log_exponent
        return np.where(np.isnan(log_hazard), -np.inf, log_hazard)

    def landmarks(self) -> Array:
        return np.sort(finite(self._value_at(np.append(1e-20, LANDMARK_HAZARDS))))

    def breaks(self) -> tuple[float, ...]:
        return () if self.type == 1 else (self.location,)

    def known_ageing(self) -> dict[str, bool]:
        if self.largest and self.type == 2:
            # Like the lognormal's, this hazard rises from 0 and falls back to 0.
            return only_in() if self.location >= 0 else {"IFR": False, "IFRA": False}
        return only_in("IFR", "IFRA")

    def tail_power(self) -> float:
        return self.shape if self.largest and self.type == 2 else math.inf

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self._value_at(generator.standard_exponential(n))


def extreme_min(type: int, location: float, scale: float, shape: float | None = None) -> Distribution:
    """Type 3 of the smallest value is the Weibull."""
    checked = _checked_shape(type, shape)
    return Weibull(checked, scale, location) if type == 3 else ExtremeValue(False, int(type), location, scale, checked)


def extreme_max(type: int, location: float, scale: float, shape: float | None = None) -> Distribution:
    checked = _checked_shape(type, shape)
    return ExtremeValue(True, int(type), location, scale, checked)


def _checked_shape(type: int, shape: float | None) -> float:
    if type not in (1, 2, 3):
        raise SpecError(f"There is no extreme-value type {type:g}. Write `type=1`, `type=2` or `type=3`.")
    if type == 1 and shape is not None:
        raise SpecError("Type 1 has no shape. Remove `shape`, or write `type=2` or `type=3`.")
    if type != 1 and shape is None:
        raise SpecError(f"Type {type:g} needs a shape. Add one, as in `shape=2`.")
    return 1.0 if shape is None else shape
