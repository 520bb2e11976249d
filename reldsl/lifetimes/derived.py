"""Distributions made from others: by truncation, by stress, by acceleration and by mixing."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes import logs
from reldsl.lifetimes.bounded import Exact
from reldsl.lifetimes.distribution import LANDMARK_HAZARDS, Array, Distribution, finite, only_in
from reldsl.lifetimes.families import Exponential, Gamma, Normal, Weibull
from reldsl.lifetimes.measures import chance_between, log_chances_between, sample_by_inversion, thinned, times_at


def _searched_landmarks(distribution: Distribution, inherited: Array) -> Array:
    """The quantiles of a distribution that may lie far from those of its base, with the base's own among them."""
    guides = np.append(thinned(inherited), distribution.breaks())
    quantiles = finite(times_at(distribution, np.log(LANDMARK_HAZARDS), guides, closeness=0.5))
    # A base with several humps has landmarks that a dozen quantiles would pass over.
    return (
        np.append(quantiles, inherited) if len(inherited) > len(LANDMARK_HAZARDS) or not len(quantiles) else quantiles
    )


@dataclass(frozen=True)
class Truncated(Distribution):
    """The base, given that lower < T <= upper. It is built from the hazard gained, so no window is too remote."""

    base: Distribution
    lower: float = -math.inf
    upper: float = math.inf

    def __post_init__(self) -> None:
        lower = np.array([float(self.lower)])
        past_the_end = self.base.log_chances(lower)[0][0] == -np.inf and not np.isfinite(self.base.log_hazard(lower)[0])
        if past_the_end or self._log_window == -np.inf:
            raise SpecError(
                f"The distribution has no probability between {self.lower:g} and {self.upper:g}, so nothing is left "
                "of it. Move `lower` or `upper`."
            )

    @cached_property
    def _log_window(self) -> float:
        return float(self._log_ends_in_time(np.array(self.lower)))

    def _log_ends_in_time(self, t: Array) -> Array:
        """log P(T <= upper | T > t) for the base."""
        if self.upper == math.inf:
            return np.zeros(np.shape(t))
        return log_chances_between(self.base, t, self.upper)[1]

    @logs.quietly
    def log_chances(self, t: Array) -> tuple[Array, Array]:
        inside = np.clip(t, self.lower, self.upper)
        log_survives, log_has_failed = log_chances_between(self.base, self.lower, inside)
        log_works = log_survives + self._log_ends_in_time(inside) - self._log_window
        return logs.complementary(log_works, log_has_failed - self._log_window)

    @logs.quietly
    def log_hazard(self, t: Array) -> Array:
        inside = np.clip(t, self.lower, self.upper)
        log_remaining = self._log_ends_in_time(inside)
        log_hazard = np.where(log_remaining == -np.inf, np.inf, self.base.log_hazard(inside) - log_remaining)
        return np.where(t < self.lower, -np.inf, log_hazard)

    @cached_property
    def _landmarks(self) -> Array:
        inherited = self.base.landmarks()
        return _searched_landmarks(self, inherited[(inherited > self.lower) & (inherited < self.upper)])

    def landmarks(self) -> Array:
        return self._landmarks

    def breaks(self) -> tuple[float, ...]:
        inner = [point for point in self.base.breaks() if self.lower < point < self.upper]
        return tuple(point for point in (self.lower, *inner, self.upper) if math.isfinite(point))

    def lumps(self) -> tuple[float, ...]:
        return tuple(point for point in self.base.lumps() if self.lower < point <= self.upper)

    def known_ageing(self) -> dict[str, bool]:
        inherited = self.base.known_ageing()
        if self.lower <= 0 and self.upper == math.inf:
            return inherited
        # A hazard that starts late, or that grows without bound at an upper end, is not a falling one.
        if inherited.get("IFR") and (self.upper == math.inf or _has_log_concave_density(self.base)):
            return only_in("IFR", "IFRA")
        return {"DFR": False, "DFRA": False}

    def tail_power(self) -> float:
        return self.base.tail_power() if self.upper == math.inf else math.inf

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        if chance_between(self.base, self.lower, self.upper) < 0.05:
            return sample_by_inversion(self, generator, n)
        kept = np.empty(0)
        while len(kept) < n:
            draws = self.base.sample(generator, n + 100)
            kept = np.append(kept, draws[(draws > self.lower) & (draws <= self.upper)])
        return kept[:n]


def _has_log_concave_density(distribution: Distribution) -> bool:
    """Such a density stays log-concave when it is truncated, and so keeps a rising hazard."""
    return isinstance(distribution, Exponential | Weibull | Gamma | Normal) and distribution.known_ageing()["IFR"]


@dataclass(frozen=True)
class Stressed(Distribution):
    """The base with its hazard multiplied by a positive factor, so that R becomes R ** factor."""

    base: Distribution
    factor: float

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return logs.log_chances_from_hazard(
            logs.log_cumulative_hazard(*self.base.log_chances(t)) + math.log(self.factor)
        )

    def log_hazard(self, t: Array) -> Array:
        return self.base.log_hazard(t) + math.log(self.factor)

    @cached_property
    def _landmarks(self) -> Array:
        inherited = self.base.landmarks()
        return inherited if 0.5 <= self.factor <= 100 else _searched_landmarks(self, inherited)

    def landmarks(self) -> Array:
        return self._landmarks

    def breaks(self) -> tuple[float, ...]:
        return self.base.breaks()

    def lumps(self) -> tuple[float, ...]:
        return self.base.lumps()

    def known_ageing(self) -> dict[str, bool]:
        return self.base.known_ageing()

    def tail_power(self) -> float:
        return self.base.tail_power() * self.factor

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return sample_by_inversion(self, generator, n)


@dataclass(frozen=True)
class Accelerated(Distribution):
    """The base divided by a positive factor."""

    base: Distribution
    factor: float

    @logs.quietly
    def _at_base_pace(self, t: Array) -> Array:
        """Rounding must not carry a time across a break."""
        times = t * self.factor
        for point in self.base.breaks():
            times = np.where(
                t < point / self.factor, np.minimum(times, np.nextafter(point, -np.inf)), np.maximum(times, point)
            )
        return times

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        return self.base.log_chances(self._at_base_pace(t))

    def log_hazard(self, t: Array) -> Array:
        return self.base.log_hazard(self._at_base_pace(t)) + math.log(self.factor)

    @logs.quietly
    def landmarks(self) -> Array:
        return finite(self.base.landmarks() / self.factor)

    def breaks(self) -> tuple[float, ...]:
        return tuple(point / self.factor for point in self.base.breaks())

    def lumps(self) -> tuple[float, ...]:
        return tuple(point / self.factor for point in self.base.lumps())

    def known_moments(self) -> tuple[float, float] | None:
        known = self.base.known_moments()
        return known and (known[0] / self.factor, known[1] / self.factor)

    def known_ageing(self) -> dict[str, bool]:
        return self.base.known_ageing()

    def tail_power(self) -> float:
        return self.base.tail_power()

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        return self.base.sample(generator, n) / self.factor


def accelerated(base: Distribution, factor: float) -> Distribution:
    """Of the same family where that can be, since standby and repair have exact methods for some."""
    match base:
        case Exponential(rate, location):
            return Exponential(rate * factor, location / factor)
        case Gamma(shape, rate, location):
            return Gamma(shape, rate * factor, location / factor)
        case Weibull(shape, scale, location):
            return Weibull(shape, scale / factor, location / factor)
        case Exact(location):
            return Exact(location / factor)
    return Accelerated(base, factor)


@dataclass(frozen=True)
class Mixture(Distribution):
    """A unit drawn at random from several populations."""

    weights: tuple[float, ...]
    parts: tuple[Distribution, ...]

    @cached_property
    def _present(self) -> list[Distribution]:
        return [part for weight, part in zip(self.weights, self.parts, strict=True) if weight > 0]

    @cached_property
    def _shares(self) -> Array:
        return np.array([weight for weight in self.weights if weight > 0]) / math.fsum(self.weights)

    def _log_weights(self, t: Array) -> Array:
        return logs.log_of(self._shares).reshape(-1, *[1] * np.ndim(t))

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        log_works, log_fails = zip(*(part.log_chances(t) for part in self._present), strict=True)
        log_weights = self._log_weights(t)
        return logs.complementary(logs.log_sum(log_weights + log_works), logs.log_sum(log_weights + log_fails))

    @logs.quietly
    def log_hazard(self, t: Array) -> Array:
        """The mean of the parts' hazards among the survivors. In the end only the hardiest part is left."""
        log_works = np.array([part.log_chances(t)[0] for part in self._present])
        log_hazards = np.array([part.log_hazard(t) for part in self._present])
        log_best = log_works.max(axis=0)
        log_survivors = (log_works - log_best) + self._log_weights(t)
        log_failing = logs.log_sum(np.where(log_works == -np.inf, -np.inf, log_survivors + log_hazards))
        return np.where(log_best == -np.inf, log_hazards.min(axis=0), log_failing - logs.log_sum(log_survivors))

    def landmarks(self) -> Array:
        return np.concatenate([part.landmarks() for part in self._present])

    def breaks(self) -> tuple[float, ...]:
        return tuple(sorted({point for part in self._present for point in part.breaks()}))

    def lumps(self) -> tuple[float, ...]:
        return tuple(sorted({point for part in self._present for point in part.lumps()}))

    def known_moments(self) -> tuple[float, float] | None:
        each = [part.known_moments() for part in self._present]
        if None in each or not np.isfinite(np.array(each)).all():
            return None
        means, sds = np.array(each).T
        mean = float(self._shares @ means)
        return mean, math.hypot(*np.sqrt(self._shares) * np.hypot(sds, means - mean))

    def known_ageing(self) -> dict[str, bool]:
        known = [part.known_ageing() for part in self._present]
        if all(part == self._present[0] for part in self._present):
            return known[0]
        # Mixing keeps a falling hazard, and a falling average, but not rising ones.
        return {name: True for name in ("DFR", "DFRA") if all(classes.get(name) for classes in known)}

    def tail_power(self) -> float:
        return min(part.tail_power() for part in self._present)

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        counts = generator.multinomial(n, self._shares)
        draws = [part.sample(generator, int(count)) for part, count in zip(self._present, counts, strict=True) if count]
        return generator.permutation(np.concatenate([np.empty(0), *draws]))
