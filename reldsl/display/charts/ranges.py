"""Choosing what an axis spans, and holding it still while a slider moves."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from reldsl.display.charts.panels import Axis, Band, Bars, Curve, Mark, Points, Range, Rule
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.measures import thinned

POINTS = 240
LARGEST = 1e300  # beyond this, matplotlib's own arithmetic overflows
_MOST_DECADES = 14


def time_range(lifetime: Distribution) -> Range:
    """From when the first units fail until nearly all have, but without the long empty part of a heavy tail."""
    first, three_quarters, most, nearly_all = _times_of_shares(lifetime, [0.001, 0.75, 0.9, 0.995])
    return first, min(nearly_all, max(4 * three_quarters, 1.5 * most))


def _times_of_shares(lifetime: Distribution, shares: Sequence[float]) -> list[float]:
    """Roughly when these shares have failed, of the units that work at the start and do not last for ever."""
    guides = thinned(lifetime.landmarks(), 24)
    guides = guides[(guides > 1 / LARGEST) & (guides < LARGEST)]
    if len(guides):
        # Many parts in series fail long before any one of them is likely to.
        guides = np.concatenate([guides[0] * np.logspace(-8, -1, 8), guides, guides[-1] * np.array([2.0, 10, 100])])
        times = np.geomspace(guides[:-1], guides[1:], 8, endpoint=False, axis=1).ravel()
        log_works = lifetime.log_chances(np.concatenate([[0.0], times, [np.inf]]))[0]
        if log_works[0] > log_works[-1]:
            failed = -np.expm1(log_works[1:] - log_works[0])
            return np.interp(shares, np.maximum.accumulate(failed[:-1] / failed[-1]), times).tolist()
    return list(shares)


def value_range(distribution: Distribution) -> Range:
    """Where nearly all of a stress or a strength lies, on either side of 0."""
    guides = thinned(np.append(distribution.landmarks(), distribution.breaks()), 32)
    values = np.linspace(guides[:-1], guides[1:], 12, axis=1).ravel() if len(guides) > 1 else guides
    below = np.maximum.accumulate(np.exp(distribution.log_chances(values)[1]))
    least, low, lower, upper, high, greatest = np.interp([0.0005, 0.1, 0.25, 0.75, 0.9, 0.9995], below, values)
    reach = 3.5 * (upper - lower)
    return max(least, min(low, lower - reach)), min(greatest, max(high, upper + reach))


def rounded_up(number: float) -> float:
    """The next number at which an axis looks finished."""
    decade = 10.0 ** math.floor(math.log10(number))
    return decade * next(step for step in (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if step * decade >= number * 0.999)


def sample_points(span: Range, log: bool, distributions: Sequence[Distribution], count: int = POINTS) -> Array:
    """Evenly spread points, with more where a curve is busy, and one on each side of every jump."""
    low, high = span
    points = [np.geomspace(low, high, count) if log else np.linspace(low, high, count)]
    for distribution in distributions[:12]:
        breaks, guides = thinned(distribution.breaks(), 12), thinned(distribution.landmarks(), 12)
        near = (high - low) * np.array([-1e-9, 0, 1e-9, 1e-4, 5e-4, 1e-3, 2e-3])
        points += [np.add.outer(breaks, near).ravel(), np.linspace(guides[:-1], guides[1:], count // 24).ravel()]
    every = np.unique(np.concatenate(points))
    return every[(every >= low) & (every <= high)]


def clear_of_poles(x: Array, y: Array) -> Array:
    """The values of a curve but for those next to an infinite one, which would flatten all the rest."""
    poles = x[y == np.inf]
    return y[~(np.abs(x[:, None] - poles) < 0.02 * (x[-1] - x[0])).any(axis=1)]


def extent(values: Sequence[ArrayLike], log: bool = False) -> Range | None:
    """The least and the greatest of the values that can be drawn."""
    every = np.concatenate([np.empty(0), *[np.ravel(np.asarray(some, dtype=float)) for some in values]])
    every = every[(np.abs(every) < LARGEST) & ((every > 1 / LARGEST) | (not log))]
    return (float(every.min()), float(every.max())) if len(every) else None


def limits_of(
    axis: Axis, marks: Sequence[Mark], is_vertical: bool, *, held: Range | None = None, room: float = 0.06
) -> Range:
    """The limits that were `held`, if the marks are inside them and fill a fair share; otherwise new ones."""
    if axis.limits:
        return axis.limits
    covered = axis.covers or extent(list(_coordinates(marks, is_vertical)), axis.log)
    low, high = covered or (float(axis.log), 1.0)
    if axis.log:
        low, high = math.log10(max(low, high / 10**_MOST_DECADES)), math.log10(high)
        kept = (math.log10(held[0]), math.log10(held[1])) if held else None
        low, high = _fitted(low, high, kept, 0.04, least_span=1.0)
        return 10 ** max(low, -300), 10 ** min(high, 300)
    if axis.from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    ends = _fitted(low, high, held, room, least_span=1e-9 * abs(high) if high > low else abs(high) / 5 or 1.0)
    return (0.0, ends[1]) if axis.from_zero and low == 0 else ends


def _fitted(low: float, high: float, held: Range | None, room: float, least_span: float) -> Range:
    span = max(high - low, least_span)
    if held and held[0] <= low and high <= held[1] and 6 * span > held[1] - held[0]:
        return held
    spare = room * span + (span - (high - low)) / 2
    return low - spare, high + spare


def _coordinates(marks: Sequence[Mark], is_vertical: bool) -> Iterator[ArrayLike]:
    for mark in marks:
        match mark:
            case Curve() | Points():
                yield mark.y if is_vertical else mark.x
            case Band():
                yield from (mark.low, mark.high) if is_vertical else (mark.x,)
            case Bars() if mark.sideways == is_vertical:
                yield np.add.outer(mark.at, [-mark.width / 2, mark.width / 2])
            case Bars():
                yield np.add(mark.starts, mark.lengths)
            case Rule() if (place := mark.y if is_vertical else mark.x) is not None:
                yield place
