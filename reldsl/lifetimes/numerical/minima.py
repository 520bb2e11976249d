"""The least of a function on an interval: first on a grid, and then by Brent's method around each dip."""

from collections.abc import Callable

import numpy as np

from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.logs import quietly

Function = Callable[[Array], Array]  # NaN where it has no value

_MOST_DIPS, _MOST_CROSSINGS = 8, 40
_NOISE = 1e-12


def grid(low: float, high: float, count: int) -> Array:
    """Evenly spread points, and half as many by orders of magnitude, since a wide interval hides what is near 0."""
    points = [np.linspace(low, high, count + 1), np.clip([0.0], low, high)]
    for near, far, sign in ((max(low, 0), high, 1), (max(-high, 0), -low, -1)):
        if far > 20 * near:
            points.append(sign * np.geomspace(near or far * 1e-9, far, count // 2)[1:-1])
    return np.unique(np.concatenate(points))


def crossings(function: Function, x: Array) -> Array:
    """The places between points of a grid where a function changes sign, with a neighbour on each side of a jump."""
    from scipy.optimize import brentq

    signs = np.sign(function(x))
    roots = [
        brentq(
            lambda at: np.nan_to_num(function(np.array([at]))[0]), x[i], x[i + 1], xtol=1e-300, rtol=1e-15, disp=False
        )
        for i in np.flatnonzero(signs[:-1] * signs[1:] < 0)[:_MOST_CROSSINGS]
    ]
    return np.clip(np.outer(roots, [1 - 4e-15, 1, 1 + 4e-15]).ravel(), x[0], x[-1])


@quietly
def least(function: Function, x: Array, heights: Array, is_smooth: bool = True) -> float:
    """The first place where a function is least, given its `heights` on a grid; or NaN if it has no value there."""
    if np.isnan(heights).all():
        return np.nan
    first = int(np.argmax(heights == np.nanmin(heights)))
    if not is_smooth or len(x) == 1 or np.isinf(heights[first]):
        return float(x[first])
    padded = np.pad(np.where(np.isnan(heights), np.inf, heights), 1, constant_values=np.inf)
    before, after = padded[:-2], padded[2:]
    noise = _NOISE * abs(heights[first])
    is_level = heights <= heights[first] + noise
    start = int(np.argmax(is_level))
    stop = start + int(np.argmin(np.append(is_level[start:], False))) - 1
    if stop > start and x[stop] - x[start] > (x[-1] - x[0]) / 50:
        return _start_of_level(function, x, start, stop, heights[first] + noise)

    # Between its neighbours, a dip can hardly go deeper again than it is below them.
    rises = np.fmax(*[np.where(side < np.inf, side - heights, np.nan) for side in (before, after)])
    dips = np.flatnonzero((heights < before) & (heights <= after) & ~(heights - rises > heights[first]))
    dips = np.sort(dips[np.argsort(heights[dips], kind="stable")][:_MOST_DIPS])
    found = [_refined(function, x, i, heights[i]) for i in dips.tolist()]
    lowest = min(height for _, height in found)
    slack = _NOISE * abs(lowest) + 1e-9 * np.nan_to_num(np.nanmin(rises[dips], initial=np.inf), posinf=0)
    return next(place for place, height in found if height <= lowest + slack)


def _start_of_level(function: Function, x: Array, start: int, stop: int, level: float) -> float:
    """Where a level stretch begins. A curve that only creeps down to its level is still falling at the far end."""
    from scipy.optimize import brentq

    if start == 0:
        return float(x[0])
    edge = brentq(
        lambda at: -1 if function(np.array([at]))[0] <= level else 1,
        x[start - 1],
        x[start],
        xtol=1e-300,
        rtol=1e-13,
        maxiter=500,
        disp=False,
    )
    just_before = function(np.array([edge - (edge - x[0]) / 100]))[0]
    if just_before - level < 1e3 * _NOISE * abs(level) or (level == 0 and just_before < 1e-200):
        return float(x[stop])
    return float(edge if function(np.array([edge]))[0] <= level else min(edge + 2e-13 * abs(edge), x[start]))


def _refined(function: Function, x: Array, i: int, height: float) -> tuple[float, float]:
    """The bottom of a smooth dip is flat to rounding, so it is found from the slope. A corner takes a closer search."""
    from scipy.optimize import minimize_scalar

    def at(step: float) -> float:
        """In the distance from the grid's point, Brent's method can reach more digits than in x itself."""
        (value,) = function(np.array([x[i] + step]))
        return np.inf if np.isnan(value) else value

    low, high = x[max(i - 1, 0)], x[min(i + 1, len(x) - 1)]
    size, place, lowest = max(abs(x[i]), 1e-4 * (high - low)), x[i], height
    for closeness in (min(5e-5 * size, (high - low) / 500), 1e-8 * size):
        found = minimize_scalar(at, bounds=(low - x[i], high - x[i]), method="bounded", options={"xatol": closeness})
        if found.fun < lowest - 1e-15 * abs(lowest):
            place, lowest = x[i] + found.x, found.fun
        step = min(1e-3 * abs(place), (high - low) / 20)
        if step and x[0] <= place - 2 * step and place + 2 * step <= x[-1]:
            far_left, left, right, far_right = function(place + step * np.array([-2, -1, 1, 2])) - lowest
            slope, bend = (8 * (right - left) - (far_right - far_left)) / 12, left + right
            is_smooth = abs(far_left + far_right - 4 * bend) < 1e-4 * bend + 1e-14 * abs(lowest)
            if is_smooth and abs(slope) < bend:
                better = place - step * slope / bend if abs(slope) > 1e-10 * bend else place
                return float(better), float(lowest - slope**2 / bend / 2)
    return float(place), float(lowest)
