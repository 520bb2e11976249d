"""The mean, the spread and the quantiles of a distribution over the whole line, or of a count."""

import math

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes import measures
from reldsl.lifetimes.counts import Count
from reldsl.lifetimes.distribution import Array, Distribution, Fixed
from reldsl.lifetimes.logs import log_of, quietly
from reldsl.lifetimes.numerical.quadrature import log_integral

Quantity = Distribution | Count

_ROUNDING = 1e-12


def mean(quantity: Quantity) -> float:
    if isinstance(quantity, Count):
        return float(quantity.mean)
    if known := quantity.known_moments():
        return _within_range(known[0], quantity, 1)
    below = math.exp(_log_side(quantity, 0.0, -1, 1))
    found = measures.mttf(quantity) - below
    if math.isnan(found):
        raise SpecError("Both tails of this distribution are so heavy that it has no mean. Ask for its `median`.")
    return found


def sd(quantity: Quantity) -> float:
    if isinstance(quantity, Count):
        return math.sqrt(quantity.variance)
    if known := quantity.known_moments():
        return _within_range(known[1], quantity, 2)
    centre = mean(quantity)
    if math.isinf(centre) or quantity.tail_power() <= 2:
        return math.inf
    # About the mean, both sides are areas under a tail, and nothing is subtracted.
    log_half = np.logaddexp(_log_side(quantity, centre, 1, 2), _log_side(quantity, centre, -1, 2))
    return math.sqrt(2) * math.exp(log_half / 2)


def variance(quantity: Quantity) -> float:
    if isinstance(quantity, Count):
        return float(quantity.variance)
    spread = sd(quantity)
    return spread if math.isinf(spread) else _within_range(spread * spread, quantity, 0)


def quantile(quantity: Quantity, chances: Fixed) -> float:
    """The least value that is exceeded with no more than the chance `log_works`."""
    if not isinstance(quantity, Count):
        return measures.quantile(quantity, chances.log_works, chances.log_fails)

    def is_reached(k: int) -> bool:
        if chances.log_fails < chances.log_works:
            return quantity.chance_between(0, k) >= math.exp(chances.log_fails) * (1 - _ROUNDING)
        return quantity.chance_between(k + 1, math.inf) <= math.exp(chances.log_works) * (1 + _ROUNDING)

    low, high = -1, math.ceil(quantity.mean)
    while not is_reached(high):
        low, high = high, 2 * high + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_reached(middle) else (middle, high)
    return high


def _within_range(moment: float, quantity: Distribution, order: int) -> float:
    if math.isinf(moment) and quantity.tail_power() > order:
        raise SpecError("This is finite, but too large for a number. Use a larger unit of time.")
    return float(moment)


@quietly
def _log_side(distribution: Distribution, centre: float, side: int, order: int) -> float:
    """The area under one tail from a centre, with each distance x weighted by x ** (order - 1)."""

    def log_heights(x: Array) -> Array:
        return distribution.log_chances(centre + side * x)[side < 0] + (order - 1) * log_of(x)

    if side < 0 and distribution.log_chances(np.array([np.nextafter(centre, -np.inf)]))[1][0] == -np.inf:
        return -math.inf
    marks, breaks = (side * (measures.thinned(x) - centre) for x in (distribution.landmarks(), distribution.breaks()))
    return log_integral(log_heights, 0.0, np.inf, marks, breaks)
