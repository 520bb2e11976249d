"""Means, quantiles and conditional chances of any distribution, be it one component's or a whole system's."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reldsl.errors import SpecError
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.logs import (
    log_chances_from_hazard,
    log_cumulative_hazard,
    log_difference,
    log_one_minus_exp,
    quietly,
)
from reldsl.lifetimes.numerical.quadrature import log_integral, log_integrals, log_plain_integrals
from reldsl.lifetimes.numerical.roots import Curve, first_crossings

_MOST_LANDMARKS = 64
_MOST_SINGULAR_BREAKS = 6
# The area under R is cut into panels where the cumulative hazard passes these values.
_PANEL_HAZARDS = np.array([1e-11, 1e-6, 1e-3, 0.05, 0.5, 2.0, 6.0, 14.0, 30.0])
_BEFORE_ZERO = -5e-324
_FAR_TIMES = np.array([1e200, 1e250, 1e300])


def thinned(points: ArrayLike, most: int = _MOST_LANDMARKS) -> Array:
    """No more than `most` of the points, in order, evenly by rank, with the least and the greatest among them."""
    distinct = np.unique(np.asarray(points, dtype=float))
    return distinct if len(distinct) <= most else distinct[np.linspace(0, len(distinct) - 1, most).astype(int)]


def mttf(lifetime: Distribution) -> float:
    """The area under R from time 0, which is inf if it diverges."""
    if life := _only_life(lifetime):
        return life
    landmarks, breaks = lifetime.landmarks(), np.array(lifetime.breaks())
    return _area(lambda t: lifetime.log_chances(t)[0], landmarks, breaks, lifetime.tail_power())


def _only_life(lifetime: Distribution) -> float:
    """The time at which every unit fails, or 0 if there is none."""
    for lump in lifetime.lumps():
        if lump > 0 and lifetime.log_chances(np.array([np.nextafter(lump, 0), lump]))[0].tolist() == [0, -np.inf]:
            return lump
    return 0.0


@quietly
def mean_residual_life(lifetime: Distribution, t: float) -> float:
    """The mean of the further life of a unit that has reached the age t."""
    if 0 <= t < (life := _only_life(lifetime)):
        return life - t
    age = np.array([float(t)])
    log_works, log_hazard = lifetime.log_chances(age)[0][0], lifetime.log_hazard(age)[0]
    if 600 < log_hazard < np.inf and log_works < -5:
        return math.exp(-log_hazard)

    # A plain ratio will do unless R is minute, or the life that is left is lost in the rounding of the age. A huge
    # hazard need not mean that it is: just after a location, the hazard may fall again at once.
    is_plain = log_works > -1e3 and (
        not t * np.exp(log_hazard) > 1e5 or lifetime.log_chances(age * (1 + 1e-5))[0][0] > log_works - 1
    )

    def log_survives(further: Array) -> Array:
        if is_plain:
            return lifetime.log_chances(t + further)[0] - log_works
        return log_chances_from_age(lifetime, further, age)[0]

    # Far in the tail no landmark is left, and the hazard sets the scale.
    by_hazard = _PANEL_HAZARDS[3:] * np.exp(-log_hazard) if log_works < -5 else np.empty(0)
    landmarks = np.concatenate([lifetime.landmarks() - t, by_hazard[by_hazard < np.inf]])
    return _area(log_survives, landmarks, np.array(lifetime.breaks()) - t, lifetime.tail_power())


@quietly
def _area(log_curve: Curve, landmarks: Array, breaks: Array, tail_power: float) -> float:
    """The area under a falling curve from 0. One look at the landmarks picks the few that are worth a panel."""
    times = np.append(thinned(landmarks[landmarks > 0]), np.inf)
    log_heights = log_curve(np.append(0.0, times))
    if log_heights[-1] > -np.inf or tail_power <= 1:
        return math.inf
    if log_heights[0] == -np.inf:
        return 0.0
    times, fallen = times[:-1], log_heights[0] - log_heights[1:-1]
    log_times = np.log(times)
    log_least_area = np.max(log_times - fallen, initial=-np.inf)
    # A new panel starts when the curve has fallen a step, or when time has grown twentyfold and still matters.
    matters = (log_times - fallen > log_least_area - 30) & (fallen > _PANEL_HAZARDS[0])
    steps = np.searchsorted(_PANEL_HAZARDS, fallen) + np.cumsum(matters * np.diff(log_times // 3, prepend=0.0))
    kept = np.diff(steps, append=np.inf) != 0
    kept[1:] |= np.diff(steps) > 1
    kept[:-1] &= log_times[1:] > log_least_area - 12

    breaks = np.unique(breaks[breaks > 0])
    singular = breaks if len(breaks) <= _MOST_SINGULAR_BREAKS else ()
    end, log_beyond = _slow_tail(log_curve, tail_power, np.append(times, breaks).max(initial=0.0))
    log_area = log_integral(log_curve, 0.0, end, np.concatenate([times[kept], thinned(breaks, 1000)]), singular)
    log_area = float(np.logaddexp(log_area, log_beyond))
    if 709 < log_area < np.inf:
        raise SpecError("The mean life is finite, but too large for a number. Use a larger unit of time.")
    return math.exp(log_area)


def _slow_tail(log_curve: Curve, power: float, last_feature: float) -> tuple[float, float]:
    """The time at which to stop integrating, and the logarithm of the area beyond it.

    Under a power just above 1, most of the area lies past the largest number, and the slope that an integrator can
    measure has too few digits to give it. The known power does, once the curve is seen to follow it.
    """
    if power < 1.01 and last_feature < _FAR_TIMES[0]:
        log_multiples = log_curve(_FAR_TIMES) + power * np.log(_FAR_TIMES)
        if np.ptp(log_multiples) < 1e-11:
            return _FAR_TIMES[-1], log_multiples[-1] - (power - 1) * math.log(_FAR_TIMES[-1]) - math.log(power - 1)
    return np.inf, -np.inf


def reliable_life(lifetime: Distribution, log_works: float, log_fails: float) -> float:
    """The least time, from 0 onwards, at which R has fallen to a level; inf if it never does."""
    return _first_time(lifetime, float(log_cumulative_hazard(log_works, log_fails)), 0.0)


def quantile(distribution: Distribution, log_above: float, log_below: float) -> float:
    """The least x on the whole real line with these chances above and below it."""
    return _first_time(distribution, float(log_cumulative_hazard(log_above, log_below)), -np.inf)


def _first_time(distribution: Distribution, level: float, earliest: float) -> float:
    breaks = thinned(distribution.breaks())
    ends = np.concatenate([[earliest], breaks[breaks > earliest], [np.inf]])
    heights = log_cumulative_hazard(*distribution.log_chances(ends))
    for lump in distribution.lumps():
        before, after = log_cumulative_hazard(*distribution.log_chances(np.array([np.nextafter(lump, -np.inf), lump])))
        if lump > earliest and before + 4e-15 < level <= after:
            return lump
    # Where R is flat at the very level asked for, rounding must not decide whether it is reached.
    at_level = np.isclose(heights, level, rtol=0, atol=4e-15)
    if at_level.any():
        return float(ends[np.argmax(at_level)])
    return float(
        times_at(distribution, np.array([level]), np.append(ends, thinned(distribution.landmarks())), earliest)[0]
    )


def times_at(
    distribution: Distribution, log_hazards: Array, guides: Array, earliest: float = -np.inf, closeness: float = 0.0
) -> Array:
    """When log H first reaches each of the values, searching from the guides."""
    guides = np.append(guides[guides > earliest], earliest)
    return first_crossings(
        lambda t: log_cumulative_hazard(*distribution.log_chances(t)), log_hazards, guides, closeness
    )


@quietly
def sample_by_inversion(distribution: Distribution, generator: np.random.Generator, n: int) -> Array:
    """Draws for a distribution with no mechanism to act out: H(T) is a standard exponential."""
    log_hazards = np.log(generator.standard_exponential(n))
    known = np.append(thinned(distribution.landmarks()), distribution.breaks())
    coarse = times_at(distribution, np.arange(-14, 3, 0.25), known, closeness=0.01)
    coarse = np.unique(np.append(coarse[np.isfinite(coarse)], [*known, 0.0]))
    fine = np.linspace(coarse[:-1], coarse[1:], 200).ravel()
    return times_at(distribution, log_hazards, np.append(fine, _BEFORE_ZERO), closeness=0.005)


def chance_between(distribution: Distribution, low: float, high: float) -> float:
    """P(low < T <= high)."""
    log_above = distribution.log_chances(np.array([float(low)]))[0][0]
    if high <= low or log_above == -np.inf:
        return 0.0
    if high == np.inf:
        return math.exp(log_above)
    return math.exp(log_above + log_chances_between(distribution, low, high)[1])


@quietly
def log_chances_from_age(lifetime: Distribution, t: Array, age: Array) -> tuple[Array, Array]:
    """log R and log F of a further time t, for a unit that has reached an age."""
    ages = np.ravel(age)
    dead = (lifetime.log_chances(ages)[0] == -np.inf) & ~np.isfinite(lifetime.log_hazard(ages))
    if dead.any() or np.isinf(ages).any():
        impossible = ages[dead | np.isinf(ages)][0]
        raise SpecError(f"No unit survives to the age {impossible:g}, since R is 0 there. Choose an earlier age.")
    further = np.maximum(t, 0.0)
    return log_chances_from_hazard(_log_hazard_gained(lifetime, age, age + further, further))


@quietly
def log_chances_between(distribution: Distribution, start: ArrayLike, stop: ArrayLike) -> tuple[Array, Array]:
    """log P(T > stop | T > start), and the logarithm of its complement."""
    return log_chances_from_hazard(_log_hazard_gained(distribution, start, stop, np.subtract(stop, start)))


def _log_hazard_gained(distribution: Distribution, start: ArrayLike, stop: ArrayLike, span: ArrayLike) -> Array:
    """log(H(stop) - H(start)). Where that subtraction would cancel, the hazard is integrated over the span."""
    before, after = (
        log_cumulative_hazard(*distribution.log_chances(np.array(t, dtype=float, ndmin=1))).reshape(np.shape(t))
        for t in (start, stop)
    )
    gained = log_difference(after, before)
    start, span = (np.broadcast_to(values, gained.shape).astype(float) for values in (start, span))
    cancels = (gained < before - 3) | ((span < 1e-3 * np.abs(start)) & (after < np.inf))
    cancels &= (span > 0) & (span < np.inf)
    for lump in distribution.lumps():
        cancels &= ~((start < lump) & (lump <= np.asarray(stop)))
    if cancels.any():
        gained[cancels] = _log_hazard_integrals(distribution, start[cancels], span[cancels])
    return np.where((span == np.inf) & (after == np.inf), np.inf, gained)


def _log_hazard_integrals(distribution: Distribution, start: Array, span: Array) -> Array:
    breaks = thinned(distribution.breaks()) - start[:, None]
    plain = ~((breaks >= 0) & (breaks <= span[:, None])).any(axis=1) & (span <= np.abs(start))
    near, far = start[plain], start[~plain]
    log_gains = np.empty(len(start))
    log_gains[plain] = log_plain_integrals(
        lambda further, i: distribution.log_hazard(near[i] + further), np.zeros(len(near)), span[plain]
    )
    if len(far):
        landmarks = thinned(distribution.landmarks(), 24) - far[:, None]
        log_gains[~plain] = log_integrals(
            lambda further, i: distribution.log_hazard(far[i] + further), 0.0, span[~plain], landmarks, breaks[~plain]
        )
    passes_zero = (start < 0) & (start + span >= 0)
    if passes_zero.any():
        before, after = log_cumulative_hazard(*distribution.log_chances(np.array([_BEFORE_ZERO, 0.0])))
        log_gains[passes_zero] = np.logaddexp(
            log_gains[passes_zero], after + log_one_minus_exp(np.fmin(before - after, 0))
        )
    return log_gains
