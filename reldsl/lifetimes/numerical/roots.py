"""Where a rising function first reaches each of many levels, in a few vectorised calls of the function."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.logs import quietly

Curve = Callable[[Array], Array]

_RELATIVE_WIDTH = 1e-13
_SMALLEST, _LARGEST = 1e-307, 1e307
# Each round tries points at these fractions of the bracket, and at these offsets from the secant's guess.
_FRACTIONS = np.array([0.25, 0.5, 0.75])
_OFFSETS = np.array([-3e-2, -1e-3, -1e-5, -1e-7, 1e-7, 1e-5, 1e-3, 3e-2])


@quietly
def first_crossings(curve: Curve, levels: Array, guides: Array, closeness: float = 0.0) -> Array:
    """For each level, the least x, from the least of the `guides` onwards, at which curve(x) >= level; else inf.

    The curve never falls, but may jump, be flat or be infinite. The guides are first guesses, and may be infinite.
    The search ends at thirteen digits, or once the curve changes by less than `closeness` across the bracket.
    """
    guides = np.unique(np.concatenate([guides, [np.inf], [0.0] if guides.min() < 0 else []]))
    heights = np.maximum.accumulate(curve(guides))
    reached = np.searchsorted(heights, levels)
    around = np.clip([reached - 1, reached], 0, len(guides) - 1)
    ends, misses = guides[around], heights[around] - levels

    reach = 4.0
    while (unsettled := _unsettled(ends, misses, closeness)).any():
        trials = _trials(ends[:, unsettled], misses[:, unsettled], reach)
        points = np.vstack([ends[0, unsettled], trials, ends[1, unsettled]])
        values = np.vstack([misses[0, unsettled], curve(trials) - levels[unsettled], misses[1, unsettled]])
        first = np.argmax(~(values < 0), axis=0)
        around = np.array([first - 1, first])
        ends[:, unsettled] = np.take_along_axis(points, around, axis=0)
        misses[:, unsettled] = np.take_along_axis(values, around, axis=0)
        reach *= 4
    between = ends[0] + (ends[1] - ends[0]) * _secant_fraction(misses)
    crossings = np.where(np.isfinite(between), between, np.where(ends[0] == -np.inf, -np.inf, ends[1]))
    return np.where(np.abs(crossings) <= _SMALLEST, 0.0, crossings)


def _unsettled(ends: Array, misses: Array, closeness: float) -> NDArray[np.bool_]:
    near, far = np.sort(np.abs(ends), axis=0)
    in_range = (far > _SMALLEST) & (near < _LARGEST)
    return in_range & (far - near > _RELATIVE_WIDTH * near) & ~(misses[1] - misses[0] < closeness)


def _secant_fraction(misses: Array) -> Array:
    """How far along the bracket a straight line crosses the level; NaN if the curve is infinite at an end."""
    return np.where(np.isfinite(misses).all(axis=0), misses[0] / (misses[0] - misses[1]), np.nan)


def _trials(ends: Array, misses: Array, reach: float) -> Array:
    """Rising points in each bracket, spread in the logarithm. An end at 0 or infinity is approached in steps."""
    sign = np.where(ends[1] > 0, 1.0, -1.0)
    sizes = np.abs(ends)
    open_ended = (sizes == 0) | (sizes == np.inf)
    known = np.where(open_ended[::-1], 1.0, sizes[::-1])
    stepped = np.clip(known * np.exp(np.where(sizes == 0, -reach, reach)), _SMALLEST / 2, 2 * _LARGEST)
    start, stop = np.where(open_ended, stepped, sizes)

    guess = np.where(open_ended.any(axis=0), np.nan, _secant_fraction(misses))
    evenly = np.linspace(0, 1, len(_OFFSETS))[:, None]
    near_guess = np.where(np.isnan(guess), evenly, np.clip(guess + _OFFSETS[:, None], 0, 1))
    fractions = np.vstack([near_guess, _FRACTIONS[:, None] + np.zeros(len(sign))])
    log_span = np.where(np.abs(np.log(stop / start)) < 700, np.log(stop / start), np.log(stop) - np.log(start))
    half_way = np.exp(fractions * log_span / 2)
    return np.sort(np.clip(sign * start * half_way * half_way, *ends), axis=0)
