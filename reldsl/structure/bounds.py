"""The Esary-Proschan bounds, without listing the sets.

Each bound is a product over sets of 1 - w, where w is the chance that all of a set has failed (or works). Since
-log(1 - w) = w + w^2/2 + w^3/3 + ..., its logarithm is a sum of S(j)/j, where S(j) is the total of w^j over the sets.
One pass over the modules gives S(j). The series is slow when some w is near 1, so its tail is taken as an integral.
"""

import math
from collections.abc import Callable

import numpy as np

from reldsl.structure.arrays import Array, Indices

FIRST_IN_TAIL = 40
# Gregory's formula: a sum from j on is the integral from j, plus these multiples of the differences at j.
GREGORY = (1 / 2, -1 / 12, 1 / 24, -19 / 720, 3 / 160, -863 / 60480, 275 / 24192, -33953 / 3628800, 8183 / 1036800)
POINTS_PER_PANEL = 12
LOG_OF_UNDERFLOW = 750
LARGEST_POWER = 1e305


def _leading_terms() -> tuple[Array, Array]:
    """The whole powers j, and the weight of S(j) for each."""
    powers = np.arange(1.0, FIRST_IN_TAIL + len(GREGORY))
    weights = (powers < FIRST_IN_TAIL).astype(float)
    for order, multiple in enumerate(GREGORY):
        for step in range(order + 1):
            weights[FIRST_IN_TAIL - 1 + step] += multiple * (-1) ** (order - step) * math.comb(order, step)
    return powers, weights / powers


def log_product_of_complements(log_total: Callable[[Array], Array], weights: Array) -> Array:
    """log of the product of 1 - w over the sets. `log_total` sums, over the sets, the product of such `weights`."""

    def totals(powers: Array, times: Indices) -> Array:
        raised = weights[:, None, times] * powers[:, None]
        return np.exp(log_total(raised.reshape(len(weights), len(powers) * len(times)))).reshape(len(powers), -1)

    first, last = totals(np.array([1, LARGEST_POWER]), np.arange(weights.shape[1]))
    series = np.where((first > LOG_OF_UNDERFLOW) | (last > 0.5), np.inf, 0.0)
    times = np.flatnonzero(series == 0)
    powers, multiples = _leading_terms()
    points, point_weights = np.polynomial.legendre.leggauss(POINTS_PER_PANEL)
    start = float(FIRST_IN_TAIL)
    while len(times):
        values = totals(powers, times)
        series[times] += multiples @ values
        times = times[values[-1] > 1e-17 * series[times]]
        # The next panel of the integral of S(j)/j, in the variable log j.
        powers, multiples, start = start * np.exp((points + 1) / 2), point_weights / 2, start * math.e
    return -series
