"""Curves that are costly to compute, held as Chebyshev series on panels of time that are fitted when first needed.

A curve is the logarithm of something positive, so a fixed error in it is a fixed number of digits, in both tails.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from reldsl.errors import SpecError
from reldsl.lifetimes.distribution import Array, Indices
from reldsl.lifetimes.logs import quietly
from reldsl.lifetimes.numerical.quadrature import ROUNDING, not_converged

LATEST = 1e300
# A logarithm below the horizon stands for zero. It must be right some way beyond, so that a fit can cross it.
HORIZON, BEYOND_HORIZON = -1e150, -1e250
# A large logarithm is known to so many digits, not places, and may itself grow exponentially. Below DEEP its own
# logarithm may be fitted instead. Below VERY_DEEP the difference of two of them has too few digits left.
DEEP, VERY_DEEP = -100.0, -3000.0

DEGREE = 20
NODES = (1 - np.cos(np.pi * np.arange(DEGREE + 1) / DEGREE)) / 2
TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, DEGREE)).T
TOLERANCE = 5e-12
# An error up to this many tolerances is put down to rounding once halving the panel no longer reduces it.
PLATEAU = 16
# After this many splits the cause is more likely a corner, whose error the last coefficients understate.
MANY_SPLITS = 10
MOST_PANELS = 3000
# The first panels' ends, as logarithms of a typical time: narrow near it, and wide where power laws take over.
FIRST_ENDS = np.array([0.4, 1.4, 3.5, 9, 24, 95, 250, 600])

# From times (m,) to the curves (rows, m), and the rounding error at each time as a share of max(1, |curve|).
Computation = Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Panel:
    """The times whose distance from `anchor`, on one side, is between `near` and `far`.

    The anchor is 0 or a break, where a curve may be singular. So a panel is fitted in the logarithm of the
    distance, unless it touches the anchor.
    """

    anchor: float
    side: float
    near: float
    far: float
    touches: bool = False
    splits: int = 0
    error_before: float = math.inf

    @property
    def end(self) -> float:
        return self.anchor + self.far if self.side > 0 else self.anchor - (0 if self.touches else self.near)

    @property
    def extent(self) -> float:
        return self.far - self.near if self.touches else math.log(self.far / self.near)

    @property
    def is_indivisible(self) -> bool:
        return self.far - self.near <= 256 * ROUNDING * (self.anchor + self.far)

    def times(self) -> Array:
        steps = self.extent * NODES
        distances = self.near + steps if self.touches else self.near * np.exp(steps)
        return self.anchor + self.side * np.minimum(distances, self.far)

    def parts(self, error: float) -> "list[Panel]":
        child = replace(self, splits=self.splits + 1, error_before=error)
        if not self.touches:
            ends = [self.near, self.near * math.exp(self.extent / 2), self.far]
        elif self.splits < 1:
            ends = [self.near, self.near + self.extent / 3, self.far]
        else:
            steps = math.ceil(math.log(self.far / self.near) / 3)
            ends = [self.near, *np.geomspace(2 * self.near, self.far, steps + 1).tolist()]
        return [
            replace(child, near=near, far=far, touches=self.touches and near == self.near)
            for near, far in pairwise(ends)
        ]


@dataclass(frozen=True)
class PanelFit:
    """Each curve on a panel is its `series`; or, where its `depth` is not 0, depth * exp(series)."""

    series: Array
    depth: Array


def _first_panels(breaks: Sequence[float], earliest: float, typical: float) -> Iterator[Panel]:
    log_ends = math.log(typical) + np.concatenate([-FIRST_ENDS[::-1], FIRST_ENDS])
    ends = np.exp(np.clip(log_ends, math.log(earliest), math.log(LATEST))).tolist()

    def outwards(anchor: float, side: float, reach: float) -> Iterator[Panel]:
        near = min(earliest, reach / 2)
        if anchor:
            near = min(reach, anchor)
            yield Panel(anchor, side, min(64 * ROUNDING * anchor, near / 2), near, touches=True)
        if near < reach:
            between = [end for end in ends if 1.5 * near < end < reach / 1.5]
            yield from (Panel(anchor, side, *span) for span in pairwise([near, *between, reach]))

    for start, end in pairwise([0.0, *breaks]):
        yield from outwards(start, 1, (end - start) / 2)
        yield from outwards(end, -1, (end - start) / 2)
    yield from outwards(breaks[-1] if breaks else 0.0, 1, LATEST)


def _fit(times: Array, values: Array, noise: Array) -> tuple[Array, Array, Array]:
    """The series and depths of values (rows, panels, nodes), and each panel's error, counted in tolerances."""
    highest = values.max(axis=-1)
    vanished = highest < HORIZON
    values = np.where(vanished[..., None], -1.0, np.maximum(values, BEYOND_HORIZON))
    lowest, depth = values.min(axis=-1), values[..., DEGREE // 2]
    both = np.array([values, np.log(np.abs(values / depth[..., None]))])
    series = both @ TO_SERIES

    # Rounding a time moves the curve by its slope, and nothing fits more closely than that.
    steps = np.maximum(np.abs(np.diff(times)) / times[:, 1:], ROUNDING)
    jitter = 4 * ROUNDING * (np.sort(np.abs(np.diff(both)) / steps)[..., DEGREE // 2] + np.abs(both).max(axis=-1))
    share = np.sort(noise)[:, DEGREE // 2] + TOLERANCE / 500
    allowed = jitter + np.array([TOLERANCE + share * np.maximum(1, -lowest), np.broadcast_to(share, lowest.shape)])
    suits = np.array([lowest > np.minimum(VERY_DEEP, 8 * highest), highest < DEEP])
    plain_error, deep_error = np.where(suits, np.abs(series[..., -3:]).max(axis=-1) / allowed, np.inf)
    deep = deep_error < plain_error
    depth = np.where(vanished, -np.inf, np.where(deep, depth, 0.0))
    errors = np.where(vanished, 0.0, np.where(deep, deep_error, plain_error))
    return np.where(deep[..., None], series[1], series[0]), depth, errors.max(axis=0)


def distinct(breaks: Iterable[float]) -> list[float]:
    """The breaks after time 0, in order, without those that differ from the one before only by rounding."""
    points = sorted(point for point in breaks if 0 < point < LATEST / 1e10)
    return [point for before, point in pairwise([0.0, *points]) if point - before > 1e-12 * point]


class Curves:
    """A `count` of curves of time, smooth between their `breaks`. At a break each takes its value from the left.

    The `generation` is the length of the chain of other fits that these are computed from.
    """

    def __init__(
        self,
        compute: Computation,
        count: int,
        breaks: Iterable[float],
        typical: float,
        subject: str,
        generation: int = 0,
        earliest: float = 0.0,
    ) -> None:
        # A convolution looks back in time, so each generation must start later than the one it is computed from.
        self._earliest = max(earliest, 10 ** (-270 + 200 * generation / (generation + 20)))
        self.typical, self.generation = typical, generation
        self.breaks = distinct(breaks)
        self._compute = compute
        self._count = count
        self._subject = subject
        self._fits: dict[Panel, PanelFit | None] = dict.fromkeys(_first_panels(self.breaks, self._earliest, typical))
        self._index()

    @quietly
    def __call__(self, t: Array, rows: int | slice = slice(None)) -> Array:
        """The chosen curves at times after 0. Before the first panel and after the last they go on as power laws."""
        if not t.size:
            return np.empty(np.empty(self._count)[rows].shape + t.shape)
        inside = np.clip(t, self._earliest, LATEST)
        panel, place = self._locate(inside)
        values = _sum_series(self._series[:, rows], panel, place)
        depth = self._depth[rows].take(panel, axis=-1)
        if depth.any():
            deep = depth != 0
            values[deep] = depth[deep] * np.exp(values[deep])
        if (outside := inside != t).any():
            reach = np.log(np.clip(t[outside], np.finfo(float).tiny, np.finfo(float).max)) - np.log(inside[outside])
            values[..., outside] += self.log_log_slope(inside[outside], rows) * reach
        return values

    @quietly
    def log_log_slope(self, t: Array, rows: int | slice) -> Array:
        """t times the derivative of the chosen curves."""
        if not t.size:
            return self(t, rows)
        t = np.clip(t, self._earliest, LATEST)
        panel, place = self._locate(t)
        anchor, side, near, extent, touches = self._geometry[:, panel]
        stretch = np.where(touches, 1, np.maximum(side * (t - anchor), near))
        slope = _sum_series(chebyshev.chebder(self._series[:, rows]), panel, place) * 2 * side * (t / stretch / extent)
        depth = self._depth[rows].take(panel, axis=-1)
        return slope * np.where((depth != 0) & (depth > -np.inf), self(t, rows), 1.0)

    def fitted_times(self) -> Array:
        """The times at which the curves have been computed so far. They crowd wherever a curve changes fast."""
        return np.unique([panel.times() for panel, fit in self._fits.items() if fit])

    def failure(self, t: float) -> SpecError:
        return not_converged(f"The calculation of {self._subject}", f" near t = {t:.6g}")

    def _locate(self, t: Array) -> tuple[Indices, Array]:
        """The panel of each time, and its place there from -1 to 1."""
        self._cover(float(t.min()), float(t.max()))
        panel = np.searchsorted(self._ends[:-1], t)
        anchor, side, near, extent, touches = self._geometry.take(panel, axis=1)
        distance = np.maximum(side * (t - anchor), near)
        place = np.where(touches, distance - near, np.log(distance / near)) / extent
        return panel, 2 * np.minimum(place, 1) - 1

    def _cover(self, earliest: float, latest: float) -> None:
        while True:
            first, last = np.searchsorted(self._ends[:-1], [earliest, latest])
            missing = [panel for panel in self._panels[first : last + 1] if not self._fits[panel]]
            if not missing:
                return
            if len(self._fits) > MOST_PANELS:
                raise self.failure(missing[0].end)
            missing[-1] = self._stop_soon_after(latest, missing[-1])
            self._refine(missing)

    def _stop_soon_after(self, latest: float, panel: Panel) -> Panel:
        """The panel, cut short at a round number. Or each generation would ask the one before for later times still."""
        fraction, exponent = math.frexp(latest)
        cut = math.ldexp(math.ceil(4 * fraction) / 4, exponent) - panel.anchor
        if panel.side < 0 or not 1.001 * panel.near < cut < panel.far / 1.001:
            return panel
        del self._fits[panel]
        wanted = replace(panel, far=cut, error_before=math.inf)
        self._fits |= {wanted: None, Panel(panel.anchor, panel.side, cut, panel.far): None}
        return wanted

    def _refine(self, panels: list[Panel]) -> None:
        times = np.array([panel.times() for panel in panels])
        values, noise = self._compute(times.ravel())
        series, depth, errors = _fit(times, values.reshape(-1, *times.shape), noise.reshape(times.shape))
        for i, (panel, error) in enumerate(zip(panels, errors.tolist(), strict=True)):
            if error <= 1 or panel.error_before / 3 < error < (PLATEAU if panel.splits < MANY_SPLITS else 2):
                self._fits[panel] = PanelFit(series[:, i], depth[:, i])
            elif panel.is_indivisible:
                self._fits[panel] = _level(values.reshape(-1, *times.shape)[:, i].max(axis=-1))
            else:
                del self._fits[panel]
                self._fits.update(dict.fromkeys(panel.parts(error)))
        self._index()

    def _index(self) -> None:
        self._panels = sorted(self._fits, key=lambda panel: panel.end)
        self._ends = np.array([panel.end for panel in self._panels])
        self._geometry = np.array([(p.anchor, p.side, p.near, p.extent, p.touches) for p in self._panels]).T.copy()
        unfitted = _level(np.zeros(self._count))
        fits = [self._fits[panel] or unfitted for panel in self._panels]
        self._series = np.array([fit.series for fit in fits]).T.copy()
        self._depth = np.array([fit.depth for fit in fits]).T.copy()


def _level(values: Array) -> PanelFit:
    series = np.zeros((len(values), DEGREE + 1))
    series[:, 0] = np.where(values < DEEP, 0.0, values)
    return PanelFit(series, np.where(values < DEEP, values, 0.0))


def _sum_series(series: Array, panel: Indices, place: Array) -> Array:
    """Clenshaw's recurrence, where each place has the series of its own panel."""
    twice = 2 * place
    last, before_last = series[-1].take(panel, axis=-1), 0.0
    for coefficients in series[-2:0:-1]:
        term = coefficients.take(panel, axis=-1)
        term += twice * last
        term -= before_last
        last, before_last = term, last
    return series[0].take(panel, axis=-1) + place * last - before_last
