"""Many integrals at once, of positive functions that are given by their logarithms.

A range is cut into panels, and a panel is split until a polynomial fits the integrand on it. Next to an end or a
break, the variable is the logarithm of the distance from that point. An infinite density or a heavy tail is then a
plain exponential, and what lies beyond the last panel is the sum of that exponential.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from reldsl.errors import SpecError
from reldsl.lifetimes.distribution import Array, Indices
from reldsl.lifetimes.logs import quietly

# Takes points of shape (panels, nodes) and the number of the integral that each row belongs to, of shape (panels, 1).
LogIntegrand = Callable[[Array, Indices], Array]

ROUNDING = float(np.finfo(float).eps)
TOLERANCE = 1e-10
# The estimate of error is cautious. Where rounding keeps it above the tolerance, it may reach this multiple of it.
_ROUNDING_ALLOWANCE = 300
_MOST_ROUNDS = 120
# Splitting may add this many panels to one integral, and this many on average to each of a batch.
_MOST_ADDED_PANELS, _MOST_ADDED_ON_AVERAGE = 4000, 150
_INTEGRALS_AT_ONCE = 500
_NEAREST, _FARTHEST = 1e-305, 1e305

# A table of panels has a column for each panel, and these rows. A panel holds the points ANCHOR + SIGN * distance,
# for distances from START to STOP; they are evenly spread if SIGN is 0, and spread in the logarithm otherwise.
# An OPEN panel has a TAIL beyond its STOP, which joins the table as a column of its own.
_OWNER, _ANCHOR, _SIGN, _START, _STOP, _KIND, _LOG_VALUE, _LOG_ERROR = range(8)
_CLOSED, _OPEN, _TAIL, _FINAL = range(4)


def lobatto(n: int) -> tuple[Array, Array]:
    """Nodes on [0, 1], and a matrix whose column k turns the values there into the Legendre coefficient k.

    Coefficient 0 is the integral. The nodes include both ends, so that no step or corner can hide between two panels.
    """
    slope = legendre.Legendre.basis(n - 1).deriv()
    inner = slope.roots().real  # They are all real, but NumPy may hand them over as complex numbers.
    nodes = np.concatenate([[-1.0], inner - slope(inner) / slope.deriv()(inner), [1.0]])
    return (nodes + 1) / 2, np.linalg.inv(legendre.legvander(nodes, n - 1)).T


_NODES, _TO_SERIES = lobatto(21)
_WEIGHTS = _TO_SERIES[:, [0, -2, -1]] * [1, 0.25, 0.25]  # for the integral, and two measures of its error
_TAIL_NODES = [-8, -5, -1]


def log_integral(
    log_integrand: Callable[[Array], Array],
    lower: float,
    upper: float,
    landmarks: ArrayLike = (),
    breaks: ArrayLike = (),
    tolerance: float = TOLERANCE,
) -> float:
    """The logarithm of one integral, as `log_integrals` finds it."""
    return float(log_integrals(lambda x, _: log_integrand(x), lower, upper, landmarks, breaks, tolerance)[0])


@quietly
def log_integrals(
    log_integrand: LogIntegrand,
    lower: ArrayLike,
    upper: ArrayLike,
    landmarks: ArrayLike = (),
    breaks: ArrayLike = (),
    tolerance: float = TOLERANCE,
    log_negligible: float = -np.inf,
) -> Array:
    """The logarithms of n integrals, between limits of shape (n,) that may be infinite; inf for one that diverges.

    The integrand may jump or be infinite at the limits and at the `breaks`, and is never evaluated there. The
    `landmarks` tell where it changes. Both have shape (k,) or (n, k); those outside the limits, and NaN, are ignored.
    A singular point is best put at 0, where floating-point numbers come closest to it.
    The `tolerance` is relative; an absolute error below exp(`log_negligible`) is accepted too.
    """
    lower, upper = np.broadcast_arrays(np.array(lower, dtype=float, ndmin=1), np.asarray(upper, dtype=float))
    marks, cuts = (np.zeros((len(lower), 1)) + np.asarray(points, dtype=float) for points in (landmarks, breaks))
    log_values = np.empty(len(lower))
    for rows, integrand in _batches(log_integrand, len(lower)):
        panels = _first_panels(lower[rows], upper[rows], marks[rows], cuts[rows])
        log_values[rows] = _converge(integrand, panels, len(lower[rows]), tolerance, log_negligible)
    return log_values


@quietly
def log_plain_integrals(
    log_integrand: LogIntegrand,
    lower: Array,
    upper: Array,
    tolerance: float = TOLERANCE,
    log_negligible: float = -np.inf,
) -> Array:
    """The same, for short finite ranges on which the integrand is bounded. Each starts as a single panel."""
    log_values = np.empty(len(lower))
    for rows, integrand in _batches(log_integrand, len(lower)):
        widths = upper[rows] - lower[rows]
        panels = _panels(np.arange(len(widths)), lower[rows], 0, 0, widths, _CLOSED)[:, widths > 0]
        log_values[rows] = _converge(integrand, panels, len(widths), tolerance, log_negligible)
    return log_values


def not_converged(subject: str, place: str = "") -> SpecError:
    """The error for a calculation that a simulation could stand in for."""
    return SpecError(
        f"{subject} does not converge to nine digits{place}. "
        "Make any extreme parameter more moderate, or use `simulate` for an estimate."
    )


def _batches(log_integrand: LogIntegrand, n: int) -> Iterator[tuple[slice, LogIntegrand]]:
    """Groups of integrals small enough for memory, each with an integrand that numbers its own from 0."""

    def numbered_from(first: int) -> LogIntegrand:
        return lambda x, which: log_integrand(x, which + first)

    for first in range(0, n, _INTEGRALS_AT_ONCE):
        yield slice(first, first + _INTEGRALS_AT_ONCE), numbered_from(first)


def _panels(owner: ArrayLike, *other_rows: ArrayLike) -> Array:
    table = np.zeros((8, np.size(owner)))
    for row, values in enumerate((owner, *other_rows)):
        table[row] = values
    return table


def _nearest(anchor: Array) -> Array:
    """The least distance from an anchor that floating-point numbers still resolve."""
    return np.maximum(np.abs(anchor) * 64 * ROUNDING, _NEAREST)


def _first_panels(lower: Array, upper: Array, landmarks: Array, breaks: Array) -> Array:
    """Panels that run outwards from each limit and break, through the landmarks, half way to the next."""
    whole_line = np.where((lower == -np.inf) & (upper == np.inf), 0.0, lower)
    points = np.column_stack([lower, whole_line, breaks, upper])
    points = np.sort(np.fmin(np.fmax(points, lower[:, None]), upper[:, None]), axis=1)
    left, right = points[:, :-1], points[:, 1:]
    anchors, reaches = np.array([left, right]), right / 2 - left / 2
    side, owner, stretch = np.nonzero(reaches > 16 * _nearest(anchors))
    anchor, sign, reach = anchors[side, owner, stretch], 1.0 - 2 * side, reaches[owner, stretch]

    nearest = _nearest(anchor)
    distances = sign[:, None] * (landmarks[owner] - anchor[:, None])
    too_near, too_far = 100 * nearest[:, None], np.minimum(reach, _FARTHEST / 100)[:, None]
    distances[(distances < too_near) | (distances >= too_far)] = np.nan
    endless = reach == np.inf
    last = np.fmax.reduce(distances, axis=1, initial=0.0)
    last = np.where(endless, np.where(last > 0, last, np.maximum(np.abs(anchor), 1.0)), reach)
    first = np.fmin(np.fmin.reduce(distances, axis=1, initial=np.inf), last)
    first = np.maximum(first / 20, 8 * nearest)
    edges = np.sort(np.column_stack([first, distances, last]), axis=1)
    row, column = np.nonzero(edges[:, 1:] > edges[:, :-1])
    return np.concatenate(
        [
            _panels(owner[row], anchor[row], sign[row], edges[row, column], edges[row, column + 1], _CLOSED),
            _panels(owner, anchor, sign, first, np.maximum(first * 1e-5, nearest), _OPEN),
            _panels(owner, anchor, sign, last, last * 20, _OPEN)[:, endless],
        ],
        axis=1,
    )


def _converge(log_integrand: LogIntegrand, panels: Array, n: int, tolerance: float, log_negligible: float) -> Array:
    if not panels.size:
        return np.full(n, -np.inf)
    table = _measured(log_integrand, panels)
    most_panels = 4 * np.bincount(table[_OWNER].astype(np.intp), minlength=n) + _MOST_ADDED_PANELS
    most_in_all = 4 * table.shape[1] + _MOST_ADDED_PANELS + _MOST_ADDED_ON_AVERAGE * n
    for _ in range(_MOST_ROUNDS):
        owner = table[_OWNER].astype(np.intp)
        log_totals = np.full(n, -np.inf)
        np.logaddexp.at(log_totals, owner, table[_LOG_VALUE])
        # A logarithm as large as 1e6 has no tenth decimal place to get right.
        relative = tolerance + 16 * ROUNDING * np.where(np.isfinite(log_totals), np.abs(log_totals), 0.0)
        log_allowed = np.maximum(log_totals + np.log(relative), log_negligible)
        excess = np.fmax(np.exp(table[_LOG_ERROR] - log_allowed[owner]), 0.0)
        errors, counts = np.bincount(owner, excess, n), np.bincount(owner, minlength=n)
        unfinished = (errors > 1) & (counts < most_panels)
        poor = unfinished[owner] & (excess * counts[owner] > 1) & (table[_KIND] != _FINAL)
        if not poor.any() or len(owner) > most_in_all:
            break
        better = _measured(log_integrand, _refined(table[:, poor], excess[poor]))
        table = np.concatenate([table[:, ~poor], better], axis=1)
    if (errors > _ROUNDING_ALLOWANCE).any() or np.isnan(log_totals).any():
        raise SpecError(
            "An integral behind this answer does not converge to nine digits. "
            "Look for an extreme parameter, such as a tiny shape or a huge spread, and make it more moderate."
        )
    return log_totals


def _refined(table: Array, excess: Array) -> Array:
    """Each panel in two pieces, or in four if it is far off; each tail as a further open panel."""
    is_tail = table[_KIND] == _TAIL
    pieces = np.where(is_tail, 1, np.where(excess > 1e4, 4, 2))
    parent = np.repeat(np.arange(len(pieces)), pieces)
    place = np.arange(len(parent)) - (np.cumsum(pieces) - pieces)[parent]
    table, is_tail = table[:, parent], is_tail[parent]
    start, stop = table[_START], table[_STOP]
    fractions = np.array([place, place + 1]) / pieces[parent]
    edges = np.where(table[_SIGN] == 0, start + (stop - start) * fractions, start * (stop / start) ** fractions)
    farther = np.clip(stop * np.clip((stop / start) ** 2, 1e-100, 1e100), _nearest(table[_ANCHOR]), _FARTHEST)
    table[[_START, _STOP]] = np.where(is_tail, [stop, farther], np.where(fractions == 1, stop, edges))
    table[_KIND] = np.where(is_tail, _OPEN, _CLOSED)
    return table


def _measured(log_integrand: LogIntegrand, table: Array) -> Array:
    """The panels with their values and errors filled in, followed by the tails of the open ones."""
    owner, anchor, sign, start, stop = table[:_KIND, :, None]
    even = sign == 0
    span = np.where(even, stop - start, np.log1p((stop - start) / start))
    span = np.where(stop < start, np.log(stop / start), span)
    distances = np.where(even, start + span * _NODES, start * np.exp(span * _NODES))
    x = anchor + np.where(even, distances, sign * distances)
    log_distances = np.where(even, 0.0, np.log(distances))
    log_heights = log_integrand(x, owner.astype(np.intp)) + log_distances
    if anchor.any():
        # Close to an anchor, rounding moves the points. The panel's own power law carries the heights back.
        moved = np.where(even, 0.0, np.log(np.abs(x - anchor) / distances))
        rise = log_heights[:, -1:] - log_heights[:, :1] - span
        log_heights -= moved * np.fmax(np.fmin(rise / (span + moved[:, -1:] - moved[:, :1]), 4), -4)

    peak = log_heights.max(axis=1)
    bounded = np.isfinite(peak)
    area, *highest = (np.exp(log_heights - peak[:, None]) @ _WEIGHTS).T
    log_size = peak + np.log(np.abs(span[:, 0]))
    error = np.hypot(*highest)
    table[_LOG_VALUE] = np.where(bounded, log_size + np.log(area), peak)
    table[_LOG_ERROR] = np.where(bounded, log_size + np.log(error), -np.inf)

    is_open = table[_KIND] == _OPEN
    # Splitting cannot mend an error that comes from the rounding of the points themselves.
    blur = ROUNDING * np.abs(x[:, -1] / (x[:, -1] - x[:, 0]))
    table[_KIND] = np.where(np.fmin(error, 0.01) < blur / 4, _FINAL, _CLOSED)
    if not is_open.any():
        return table
    tails = _tails(table[:, is_open], log_distances[is_open][:, _TAIL_NODES], log_heights[is_open][:, _TAIL_NODES])
    return np.concatenate([table, tails], axis=1)


def _tails(table: Array, log_distances: Array, log_heights: Array) -> Array:
    """What lies beyond each open panel, if the integrand goes on as the power law that its last nodes show."""
    steps = np.abs(log_distances[:, 1:] - log_distances[:, :-1])
    earlier_decay, decay = ((log_heights[:, :-1] - log_heights[:, 1:]) / steps).T
    bend = np.abs(decay - earlier_decay)
    log_value = log_heights[:, -1] - np.log(decay)
    log_error = log_value + np.log(bend / decay * (1 + 1 / (decay * steps[:, 1])))

    stop = table[_STOP]
    at_limit = (stop <= 2 * _nearest(table[_ANCHOR])) | (stop >= _FARTHEST / 2)
    vanished, decays = log_heights[:, -1] == -np.inf, decay > 1e-9
    # The slope of a vanishingly small integrand may be mere rounding. It shows no divergence, and hides little.
    # A growing tail may still be turning, as a lognormal's does, unless its trend fails over as long a range again.
    never_turns = decay + (decay - earlier_decay) / steps[:, 1] * np.abs(log_distances[:, -1]) < 0
    diverges = at_limit & ~decays & ((decay - earlier_decay < 1e-9) | never_turns) & (log_heights[:, -1] > -1e5)
    log_hidden = np.fmin(np.where(at_limit, log_heights[:, -1] - 100 * decay + 700, np.inf), np.inf)
    table[_LOG_VALUE] = np.where(diverges, np.inf, np.where(decays & ~vanished, log_value, -np.inf))
    table[_LOG_ERROR] = np.where(vanished, -np.inf, np.where(decays & ~np.isnan(log_error), log_error, log_hidden))
    table[_KIND] = np.where(at_limit, _FINAL, _TAIL)
    return table
