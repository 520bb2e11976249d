"""Arithmetic on arrays of logarithms, with a row for each input and a column for each time.

Callers silence NumPy's warnings: the logarithm of 0 is an ordinary value here.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

LOG_HALF = -np.log(2.0)
CELLS_AT_ONCE = 2_000_000


def log_complement(logs: Array) -> Array:
    """log(1 - x) from log x, with all its digits whether x is near 0 or near 1."""
    return np.where(logs > LOG_HALF, np.log(-np.expm1(logs)), np.log1p(-np.exp(logs)))


def largest_finite(logs: Array) -> Array:
    """For each column, what to subtract so that the largest entry becomes 0, where that is possible."""
    largest = logs.max(axis=0)
    return np.where(np.isfinite(largest), largest, 0.0)


def log_sum(logs: Array) -> Array:
    shift = largest_finite(logs)
    return shift + np.log(np.exp(logs - shift).sum(axis=0))


def over_others(operation: np.ufunc, rows: Array) -> Array:
    """For each row, all the other rows combined. Taking the row out of the total would lose digits."""
    others = np.full_like(rows, operation.identity)
    others[1:] = operation.accumulate(rows[:-1])
    others[:-1] = operation(others[:-1], operation.accumulate(rows[:0:-1])[::-1])
    return others


def sharpened(log_works: Array, log_fails: Array) -> Array:
    """Both logarithms, stacked. That of a chance near 1 gets its digits from the other, small, chance."""
    near_one = np.log1p(-np.exp(np.minimum(log_works, log_fails)))
    return np.where(log_works > log_fails, (near_one, log_fails), (log_works, near_one))


def in_slices(function: Callable[..., Array], rows: int, *arrays: Array) -> Array:
    """Apply a function that needs tables of so many rows to a few columns at a time, to bound the memory."""
    width = max(1, CELLS_AT_ONCE // rows)
    columns = arrays[0].shape[-1]
    if columns <= width:
        return function(*arrays)
    pieces = [function(*[array[:, start : start + width] for array in arrays]) for start in range(0, columns, width)]
    return np.concatenate(pieces, axis=-1)
