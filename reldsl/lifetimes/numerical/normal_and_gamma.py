"""The standard normal and gamma distributions in logarithms, far beyond where their tails underflow."""

import math
from functools import cache

import numpy as np

from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.logs import complementary, log_power, quietly

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def normal_log_chances(z: Array) -> tuple[Array, Array]:
    from scipy.special import log_ndtr

    return log_ndtr(-z), log_ndtr(z)


@quietly
def normal_log_hazard(z: Array) -> Array:
    from scipy.special import erfcx, log_ndtr

    # The scaled error function holds R / f whole, where log f - log R would cancel.
    above = 0.5 * math.log(2 / math.pi) - np.log(erfcx(z / math.sqrt(2)))
    return np.where(z > 0, above, -z * z / 2 - LOG_ROOT_TWO_PI - log_ndtr(-z))


@quietly
def gamma_log_density(shape: Array | float, x: Array | float, log_x: Array | float) -> Array:
    """log f(x) at a rate of 1, for x >= 0."""
    from scipy.special import gammaln

    direct = log_power(log_x, shape - 1) - x - gammaln(shape)
    # For a large shape, Stirling's series lets the three large terms cancel on paper.
    ratio = np.divide(x, shape)
    log_of_ratio = np.where(ratio > 1e-300, np.log(ratio), log_x - np.log(shape))
    stirling = LOG_ROOT_TWO_PI + 0.5 * np.log(shape) + (1 - np.divide(1 / 30, shape * shape)) / (12 * shape)
    balanced = (shape - 1) * log_of_ratio - shape * (ratio - 1) - stirling
    return np.where(x == np.inf, -np.inf, np.where(shape < 100, direct, balanced))


def gamma_log_chances(shape: float, x: Array, log_x: Array) -> tuple[Array, Array]:
    return _gamma_measures(shape, x, log_x)[:2]


def gamma_log_hazard(shape: float, x: Array, log_x: Array) -> Array:
    return _gamma_measures(shape, x, log_x)[2]


@cache
def _laguerre_rule() -> tuple[Array, Array]:
    return np.polynomial.laguerre.laggauss(24)


@quietly
def _gamma_measures(shape: float, x: Array, log_x: Array) -> tuple[Array, Array, Array]:
    """log R, log F and log h. In a far tail the density is nearly exponential, which Laguerre's rule sums exactly."""
    from scipy.special import gammainc, gammaincc

    x, log_x = np.asarray(x), np.asarray(log_x)
    log_works, log_fails = np.array(np.log(gammaincc(shape, x))), np.array(np.log(gammainc(shape, x)))
    log_density = gamma_log_density(shape, x, log_x)
    # For a huge shape, SciPy's series stop short of convergence from about 4.5 standard deviations out.
    far = -600 if shape < 1e4 else -11
    late, early = (log_works < far) & (x > shape + 1), (log_fails < far) | (x < 1e-300)
    nodes, weights = _laguerre_rule()

    decay = 1 - (shape - 1) / x[late]
    further = nodes / (decay * x[late])[:, None]
    late_hazard = np.log(decay / (np.exp((shape - 1) * (np.log1p(further) - further)) @ weights))
    log_works[late] = log_density[late] - late_hazard

    decay = shape - x[early]
    back = nodes / decay[:, None]
    spread = np.exp(-x[early][:, None] * (np.expm1(-back) + back)) @ weights / decay
    log_fails[early] = np.where(log_x[early] == -np.inf, -np.inf, log_density[early] + log_x[early] + np.log(spread))

    log_works, log_fails = complementary(log_works, log_fails)
    log_hazard = np.array(log_density - log_works)
    log_hazard[late] = late_hazard
    return log_works, log_fails, log_hazard
