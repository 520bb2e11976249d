"""Arithmetic on the logarithms of probabilities, which neither underflows nor cancels."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reldsl.lifetimes.distribution import Array

LOG_HALF = math.log(0.5)
# Below this, 1 - exp(-x) and -log(1 - x) both equal x to the last digit.
LOG_NEGLIGIBLE = -37.0

# A decorator. Logarithms of 0 are routine here, and `np.where` computes the branch that it throws away.
quietly = np.errstate(all="ignore")


@quietly
def log_of(x: ArrayLike) -> Array:
    """log x, which is -inf for an x of 0 or less."""
    return np.log(np.maximum(x, 0.0))


@quietly
def log_ratio(x: ArrayLike, scale: float) -> Array:
    """log(x / scale), even if the ratio overflows or underflows; -inf for an x of 0 or less."""
    direct = log_of(np.divide(x, scale))
    return np.where(np.abs(direct) < 700, direct, log_of(x) - math.log(scale))


@quietly
def log_power(log_x: ArrayLike, power: ArrayLike) -> Array:
    """log(x ** power), where 0 ** 0, inf ** 0 and 1 ** inf are all 1."""
    return np.where(np.equal(power, 0) | np.equal(log_x, 0), 0.0, np.multiply(power, log_x))


@quietly
def log_one_minus_exp(log_p: ArrayLike) -> Array:
    """log(1 - p) from log p. A p that rounding has carried above 1 counts as 1."""
    log_p = np.minimum(log_p, 0.0)
    return np.where(log_p > LOG_HALF, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


@quietly
def log_difference(log_larger: ArrayLike, log_smaller: ArrayLike) -> Array:
    """log(larger - smaller), or -inf if that is not positive."""
    difference = np.add(log_larger, log_one_minus_exp(np.subtract(log_smaller, log_larger)))
    return np.where(np.greater(log_larger, log_smaller), difference, -np.inf)


def log_sum(log_terms: ArrayLike, axis: int = 0) -> Array:
    """The logarithm of the sum of the terms along an axis."""
    return np.logaddexp.reduce(np.asarray(log_terms, dtype=float), axis=axis, initial=-np.inf)


def complementary(log_works: ArrayLike, log_fails: ArrayLike) -> tuple[Array, Array]:
    """The same two chances, with the larger taken from the smaller, so that a logarithm near 0 keeps its digits."""
    mostly_works = np.greater(log_works, log_fails)
    log_larger = log_one_minus_exp(np.minimum(log_works, log_fails))
    return np.where(mostly_works, log_larger, log_works), np.where(mostly_works, log_fails, log_larger)


@quietly
def log_chances_from_hazard(log_cumulative: ArrayLike) -> tuple[Array, Array]:
    """log R and log F from log H, the logarithm of the cumulative hazard."""
    log_works = -np.exp(log_cumulative)
    return log_works, np.where(np.less(log_cumulative, LOG_NEGLIGIBLE), log_cumulative, log_one_minus_exp(log_works))


def log_cumulative_hazard(log_works: ArrayLike, log_fails: ArrayLike) -> Array:
    """log H from log R and log F."""
    return np.where(np.less(log_fails, LOG_NEGLIGIBLE), log_fails, log_of(np.negative(log_works)))
