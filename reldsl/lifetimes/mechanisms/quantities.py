"""Stresses and strengths, be they known numbers, continuous or counts: their chances, draws and expectations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reldsl.errors import LimitError
from reldsl.lifetimes.bounded import Exact
from reldsl.lifetimes.counts import Count
from reldsl.lifetimes.distribution import Array, Distribution, Indices
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Weibull
from reldsl.lifetimes.logs import complementary, log_difference, log_sum, quietly
from reldsl.lifetimes.measures import thinned
from reldsl.lifetimes.numerical.quadrature import LogIntegrand, log_integrals, not_converged
from reldsl.limits import MAX_COUNT_TERMS

Quantity = float | Distribution | Count
_Located = Exponential | Weibull | Gamma | Lognormal | Exact

# A value of a count is left out if its chance is too small for a floating-point number.
LOG_LEAST_MASS = -760.0
TOLERANCE = 1e-11


def draw(quantity: Quantity, generator: np.random.Generator, n: int) -> Array:
    if isinstance(quantity, Distribution | Count):
        return np.asarray(quantity.sample(generator, n), dtype=float)
    return np.full(n, float(quantity))


def location_of(quantity: Quantity) -> float:
    """A positive location that can be taken out, or else 0. Floating point resolves a sharp start only at 0."""
    return max(quantity.location, 0.0) if isinstance(quantity, _Located) else 0.0


def from_location(distribution: Distribution) -> Distribution:
    """The distribution less its `location_of`."""
    if isinstance(distribution, _Located) and distribution.location > 0:
        return replace(distribution, location=0.0)
    return distribution


def log_withstands(strength: Quantity, stress: Array) -> tuple[Array, Array]:
    """log P(strength > stress) and log P(strength <= stress), for known stresses."""
    match strength:
        case Distribution():
            return strength.log_chances(stress)
        case Count():
            values, log_masses = _values_of(strength)
            above = np.append(np.logaddexp.accumulate(log_masses[::-1])[::-1], -np.inf)
            below = np.append(-np.inf, np.logaddexp.accumulate(log_masses))
            passed = np.searchsorted(values, stress, side="right")
            return complementary(above[passed], below[passed])
        case _:
            return np.where(strength > stress, 0.0, -np.inf), np.where(strength > stress, -np.inf, 0.0)


def log_spares(stress: Quantity, strength: Array) -> tuple[Array, Array]:
    """log P(stress < strength) and log P(stress >= strength), for known strengths."""
    # A tie is a failure. A distribution can tie only at a lump.
    may_tie = np.isin(strength, [0, *stress.lumps()]) if isinstance(stress, Distribution) else True
    log_breaks, log_holds = log_withstands(stress, np.where(may_tie, np.nextafter(strength, -np.inf), strength))
    return log_holds, log_breaks


@quietly
def log_expectations(
    quantity: Quantity, log_function: LogIntegrand, steps: Array, against: Sequence[tuple[Quantity, float]]
) -> Array:
    """log E[function(quantity, i)] for each row i of `steps`, which lists any points where that function is steep.

    The functions compare the quantity, times a factor, with others; `against` lists those others and factors.
    """
    rows = np.arange(len(steps))
    match quantity, against:
        case Count(), _:
            return _log_sums(log_function, rows, *_values_of(quantity))
        case Distribution(), [(Count() as other, 1)] if not quantity.lumps():
            return _log_sums(log_function, rows, *_cells_of(quantity, _values_of(other)[0]))
        case Distribution(), _:
            landmarks, breaks = _features([(quantity, 1), *against])
            spread = log_integrals(
                lambda x, row: _log_product(quantity.log_density(x), log_function(x, row)),
                np.full(len(steps), -np.inf),
                np.inf,
                np.hstack([np.tile(landmarks, (len(steps), 1)), steps]),
                breaks,
                TOLERANCE,
            )
            return np.logaddexp(spread, _log_sums(log_function, rows, *_lumps_of(quantity)))
        case _:
            return _log_sums(log_function, rows, np.array([quantity], dtype=float), np.zeros(1))


def adding_to_one(log_chances: Array) -> Array:
    """Chances that were integrated one by one and cover every outcome, provided that they do add up to 1."""
    if not abs(log_sum(log_chances)) < 1e-9:
        raise not_converged("The integral over this stress and strength")
    return log_chances - log_sum(log_chances)


def _log_product(log_density: Array, log_function: Array) -> Array:
    # So low a logarithm is flat to rounding, which the integrator would take for a tail that diverges.
    return np.where(log_function > -1e14, log_density + log_function, -np.inf)


def _log_sums(log_function: LogIntegrand, rows: Indices, values: Array, log_masses: Array) -> Array:
    if not values.size:
        return np.full(len(rows), -np.inf)
    batches = np.array_split(rows, min(len(rows), math.ceil(len(rows) * len(values) / MAX_COUNT_TERMS)))
    terms = (log_masses + log_function(np.tile(values, (len(batch), 1)), batch[:, None]) for batch in batches)
    return np.concatenate([log_sum(term, axis=1) for term in terms])


def _features(scaled: Sequence[tuple[Quantity, float]]) -> tuple[Array, Array]:
    """The landmarks and breaks of some quantities, each divided by its factor."""
    landmarks, breaks = [np.empty(0)], [np.zeros(1)]
    for quantity, factor in scaled:
        if isinstance(quantity, Distribution):
            landmarks.append(thinned(quantity.landmarks()) / factor)
            breaks.append(np.array(quantity.breaks()) / factor)
        elif not isinstance(quantity, Count):
            breaks.append(np.array([quantity]) / factor)
    marks, cuts = np.concatenate(landmarks), np.concatenate(breaks)
    return thinned(marks[np.abs(marks) < 1e300], 200), np.unique(cuts[np.abs(cuts) < 1e300])


def _lumps_of(distribution: Distribution) -> tuple[Array, Array]:
    points = np.array([0.0, *distribution.lumps()])
    before, after = (distribution.log_chances(t)[1] for t in (np.nextafter(points, -np.inf), points))
    log_masses = np.append(log_difference(after, before), distribution.log_chances(np.array([np.inf]))[0])
    return np.append(points, np.inf)[log_masses > -np.inf], log_masses[log_masses > -np.inf]


def _cells_of(distribution: Distribution, whole_numbers: Array) -> tuple[Array, Array]:
    """The chances of falling between neighbouring whole numbers, which is all that matters against a count."""
    log_above, log_below = distribution.log_chances(whole_numbers)
    inner = np.where(
        log_above[:-1] < log_below[1:],
        log_difference(log_above[:-1], log_above[1:]),
        log_difference(log_below[1:], log_below[:-1]),
    )
    return np.append(whole_numbers - 0.5, whole_numbers[-1] + 0.5), np.hstack([log_below[0], inner, log_above[-1]])


@lru_cache(maxsize=4)
def _values_of(count: Count) -> tuple[Array, Array]:
    """The values that a count may take, and the logarithms of their chances."""
    steps = np.unique(np.round(1.1 ** np.arange(400)))
    middle = np.round(count.mean)
    # Each count has one peak, near its mean, so the first step that is too unlikely is far enough.
    low, high = (
        middle + side * steps[np.argmax(count.log_masses(middle + side * steps) < LOG_LEAST_MASS)] for side in (-1, 1)
    )
    if high - max(low, 0) > MAX_COUNT_TERMS or middle > 1e15:
        raise LimitError(
            f"A count that is used as a stress or a strength may range over at most {MAX_COUNT_TERMS:,} values "
            "(MAX_COUNT_TERMS). Use a continuous distribution with the same mean and spread."
        )
    values = np.arange(max(low, 0), high + 1)
    return values, count.log_masses(values)
