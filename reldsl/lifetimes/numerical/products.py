"""Many integrals at once of a product first(s) * second(u), where u moves in step with s. All is in logarithms.

Either factor may be singular at a cut. So each stretch is measured from its cut, in s and in u separately, which
keeps a tiny u exact beside a huge s. The rule is Lobatto's: as neighbouring panels share their ends, a peak far
narrower than the nodes always lies beside the highest of them, and is found.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldsl.lifetimes.distribution import Array, Indices
from reldsl.lifetimes.logs import quietly
from reldsl.lifetimes.numerical.curves import BEYOND_HORIZON
from reldsl.lifetimes.numerical.quadrature import ROUNDING, lobatto, not_converged

POINTS = 24
LOG_TOLERANCE = math.log(1e-12)
MOST_ROUNDS = 200
MOST_PANELS_EACH = 4000
PANELS_AT_ONCE = 1000

NODES, _TO_SERIES = lobatto(POINTS)
# The integral, and then two middle and the two last Legendre coefficients.
RULE = _TO_SERIES[:, [0, POINTS // 2 - 1, POINTS // 2, -2, -1]].copy()


class Stretches(NamedTuple):
    """Each starts at a cut (s, u), runs to one `side` in s, and adds to the integral numbered `owner`.

    The first `gap` of its `length` is left out: floating point cannot resolve a singularity there.
    """

    owner: Indices
    s: Array
    u: Array
    side: Array
    gap: Array
    length: Array


@dataclass(frozen=True)
class Product:
    """The factors give logarithms, a row for each integrand or one row for all."""

    first: Callable[[Array], Array]
    second: Callable[[Array], Array]
    pace: float  # du/ds


class Panels(NamedTuple):
    """Ranges of distance along stretches."""

    stretch: Indices
    near: Array
    far: Array

    def only(self, chosen: NDArray[np.bool_] | slice) -> "Panels":
        return Panels(self.stretch[chosen], self.near[chosen], self.far[chosen])


@quietly
def integrate_product(product: Product, stretches: Stretches, known: Array) -> tuple[Array, Array]:
    """Add the integrals to `known` (rows, owners). Also give each owner's rounding error, as `Curves` counts it."""
    fresh = Panels(np.arange(len(stretches.gap)), stretches.gap, stretches.length).only(
        stretches.length > stretches.gap
    )
    panels = fresh.only(slice(0))
    results = np.empty((5, len(known), 0))
    for round_ in range(MOST_ROUNDS):
        # Most ends are smooth, so the first try does not crowd its nodes towards them.
        batches = [
            _apply_rule(product, stretches, fresh.only(slice(i, i + PANELS_AT_ONCE)), may_crowd=round_ > 0)
            for i in range(0, len(fresh.near), PANELS_AT_ONCE)
        ]
        panels = Panels._make(map(np.concatenate, zip(panels, fresh, strict=True)))
        results = np.concatenate([results, *batches], axis=-1)
        log_values, log_errors, noise = results[:3]
        owner = stretches.owner[panels.stretch]
        totals = add_by_owner(known, owner, log_values)
        scale = np.maximum(totals, BEYOND_HORIZON).take(owner, axis=1)
        rough = log_errors > scale + LOG_TOLERANCE
        failed = rough.any(axis=0)
        if not failed.any():
            shares = np.exp(log_values - scale) * noise / np.maximum(1, np.abs(scale))
            return totals, np.array([np.bincount(owner, row, known.shape[1]) for row in shares]).max(axis=0)
        if np.bincount(owner).max() > MOST_PANELS_EACH:
            break
        around_peak = np.where(rough, results[3:], np.nan)[..., failed]
        fresh = _split(panels.only(failed), np.fmin.reduce(around_peak[0]), np.fmax.reduce(around_peak[1]))
        panels, results = panels.only(~failed), results[..., ~failed]
    raise not_converged("A convolution of these lifetimes")


@quietly
def add_by_owner(known: Array, owner: Indices, log_terms: Array) -> Array:
    """Add each column of the terms to its owner's column of `known`, in logarithms."""
    slots = (owner + known.shape[1] * np.arange(len(known))[:, None]).ravel()
    terms, largest = log_terms.ravel(), np.maximum(known.ravel(), -1e308)
    np.maximum.at(largest, slots, terms)
    sums = np.exp(known.ravel() - largest) + np.bincount(slots, np.exp(terms - largest[slots]), known.size)
    return (largest + np.log(sums)).reshape(known.shape)


def _apply_rule(product: Product, stretches: Stretches, panels: Panels, may_crowd: bool) -> Array:
    """For each row and panel: log integral, log error, rounding noise, and the nodes either side of a sharp peak."""
    s, u, side = (column[panels.stretch, None] for column in (stretches.s, stretches.u, stretches.side))
    distance, log_stretching = _nodes(panels.near[:, None], panels.far[:, None], may_crowd)
    s, u = s + side * distance, u + product.pace * side * distance
    first, second = product.first(s), product.second(u)
    logs = second + (first + log_stretching)
    if not logs.max() < np.inf:
        logs[~(logs < np.inf)] = -np.inf  # a node has been rounded on to a singularity

    peak = logs.argmax(axis=-1)
    highest = _at(logs, peak)
    sums = np.abs(np.exp(logs - np.maximum(highest, -1e308)[..., None]) @ RULE)
    value, middle, last = sums[..., 0], sums[..., 1] + sums[..., 2], sums[..., 3] + sums[..., 4]
    # The rule is exact to twice the degree of the last coefficient, so a fast decay earns some credit.
    error = last * np.clip(10 * last / middle, 1e-3, 1)
    noise = np.nan_to_num(4 * ROUNDING * (_sensitivity(first, s, peak) + _sensitivity(second, u, peak)), posinf=0)

    settled = (
        (error <= np.minimum(noise, 0.1) * value) | (value == 0) | (panels.near >= (1 - 8 * ROUNDING) * panels.far)
    )
    if (blurred := noise > 0.1).any():
        settled |= blurred & (highest - logs.min(axis=-1) <= 32 * noise)
    log_error = np.where(settled, -np.inf, highest + np.log(error) + np.minimum(noise, 1e-11 * np.abs(highest)))
    beside = np.array([np.maximum(peak - 1, 0), np.minimum(peak + 1, POINTS - 1)])
    is_sharp = 2 * highest - _at(logs, beside).sum(axis=0) > 30
    return np.array([highest + np.log(value), log_error, noise, *np.where(is_sharp, _at(distance, beside), np.nan)])


def _nodes(near: Array, far: Array, may_crowd: bool) -> tuple[Array, Array]:
    """The distances of the nodes, and the logarithms of the rates at which they move.

    On a panel that comes close to its cut the distance is an eighth power, which smooths a singularity away.
    """
    even = near + (far - near) * NODES, np.log(far - near)
    crowds = (near < far / 10) & may_crowd
    if not crowds.any():
        return even
    # The first node must keep some weight, or a peak at the cut itself would go unseen.
    least = np.maximum(near / far, 1e-31) ** 0.125
    root = least + (1 - least) * NODES
    crowded = far * np.square(np.square(np.square(root))), np.log(8 * far * (1 - least)) + 7 * np.log(root)
    crowded[0][:, :1] = near
    return np.where(crowds, crowded[0], even[0]), np.where(crowds, crowded[1], even[1])


def _at(values: Array, node: Indices) -> Array:
    """One node's value for each row and panel, from values that may have a single row."""
    starts = np.arange(0, values.size, POINTS).reshape(values.shape[:-1])
    return values.take(starts + node)


def _sensitivity(logs: Array, x: Array, peak: Indices) -> Array:
    """By how many roundings a factor is uncertain at the highest node, through its size and its argument's."""
    beside = np.where(peak < POINTS // 2, peak + 1, peak - 1)
    value, place = _at(logs, peak), _at(x, peak)
    step = np.maximum(np.abs(_at(x, beside) / place - 1), ROUNDING)
    swing = np.abs(_at(logs, beside) - value) / step
    # A large logarithm has usually been found as an exponential, which multiplies its error.
    return np.abs(value) * np.log(math.e + np.abs(value)) + np.where(swing < np.inf, swing, 0.0)


def _split(panels: Panels, before_peak: Array, after_peak: Array) -> Panels:
    """Cut each panel either side of its sharp peak; or, if it has none, in two."""
    stretch, near, far = panels
    middle = np.where(near < far / 10, np.maximum(far / 9, np.sqrt(near) * np.sqrt(far)), (near + far) / 2)
    # Two rows may peak far apart, and a cut at each would then make no progress.
    is_sharp = (after_peak - before_peak < (far - near) / 2) & (after_peak > near)
    cuts = np.clip(np.where(is_sharp, [before_peak, after_peak], middle), near, far)
    parts = Panels(np.tile(stretch, 3), np.concatenate([near, *cuts]), np.concatenate([*cuts, far]))
    return parts.only(parts.far > parts.near)
