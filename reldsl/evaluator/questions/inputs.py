"""Numbers that come from Python rather than from a spec."""

from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic import decimals
from reldsl.lifetimes.distribution import Array


def as_decimal(value: object, name: str) -> Decimal:
    """The number as it would be written in a spec, so that 0.1 is one tenth."""
    if isinstance(value, Fraction):
        value = decimals.EXACT.divide(value.numerator, value.denominator)
    elif isinstance(value, Real):
        value = Decimal(int(value)) if isinstance(value, Integral) else Decimal(repr(float(value)))
    if not isinstance(value, Decimal) or not value.is_finite():
        raise SpecError(f"`{name}` must be a finite number, such as `0.9`, not `{repr(value)[:40]}`.")
    return decimals.in_range(value, None)


def as_times(t: object, name: str = "t") -> Array:
    try:
        times = np.asarray(t, dtype=float)
    except (TypeError, ValueError, OverflowError):
        times = np.array(np.nan)
    if np.isnan(times).any():
        raise SpecError(f"`{name}` must be a number, or a list or an array of numbers, such as `100`.")
    return times


def as_answer(numbers: Array) -> Any:
    """A float for one time, and an array for several."""
    return float(numbers) if np.ndim(numbers) == 0 else numbers
