"""Arithmetic in decimals long enough that `1 - 1e-300` keeps its digits."""

import math
from decimal import Context, Decimal, DivisionByZero, InvalidOperation, Overflow

from reldsl.errors import LimitError, Span, SpecError
from reldsl.lifetimes.distribution import Fixed
from reldsl.limits import MAX_EXPONENT, MIN_EXPONENT

DIGITS = 340
EXACT = Context(
    prec=DIGITS, Emax=MAX_EXPONENT - 1, Emin=MIN_EXPONENT, traps=[Overflow, DivisionByZero, InvalidOperation]
)
ZERO, ONE = Decimal(0), Decimal(1)
PI = Decimal("3.14159265358979323846264338327950288419716939937510")
CONSTANTS = {"pi": PI}

# A few guard digits are dropped from each result, so that 1/3*3 is 1.
_ROUNDED = Context(prec=DIGITS - 5)
_FUNCTION_DIGITS = 40


def exp(x: Decimal) -> Decimal:
    """Close to 0, the digits of exp(x) that matter come after a run of zeros or nines, so more are kept."""
    context = EXACT.copy()
    context.prec = min(DIGITS, _FUNCTION_DIGITS + max(0, -x.adjusted()))
    return context.exp(x)


def ln(x: Decimal) -> Decimal:
    if x <= 0:
        raise SpecError(f"`ln` needs a number above 0, and this is {shown(x)}. Check what is inside it.")
    return Context(prec=_FUNCTION_DIGITS).ln(x)


def sqrt(x: Decimal) -> Decimal:
    if x < 0:
        raise SpecError(f"`sqrt` needs a number of at least 0, and this is {shown(x)}. Check what is inside it.")
    return EXACT.sqrt(x)


def division_by_zero(span: Span | None = None) -> SpecError:
    return SpecError("This is division by zero. Give the divisor a value other than 0.", span)


def power(base: Decimal, exponent: Decimal) -> Decimal:
    if not exponent:
        return Decimal(1)
    if not base and exponent < 0:
        raise division_by_zero()
    if not base:
        return base
    if is_whole(exponent) and abs(exponent) < 10**9:
        return EXACT.power(base, exponent)
    if base < 0:
        raise SpecError(f"A negative number cannot be raised to the power {shown(exponent)}. Check the base.")
    return exp(EXACT.multiply(exponent, ln(base)))


def in_range(number: Decimal, span: Span | None) -> Decimal:
    if number and number.adjusted() >= MAX_EXPONENT:
        raise too_large(span)
    if number.adjusted() < MIN_EXPONENT:
        raise LimitError(f"This number is below the limit of 1e{MIN_EXPONENT} (MIN_EXPONENT). Write 0 for it.", span)
    return number


def rounded(number: Decimal) -> Decimal:
    return _ROUNDED.plus(number)


def too_large(span: Span | None) -> LimitError:
    return LimitError(
        f"This number is too large: the limit is 1e{MAX_EXPONENT} (MAX_EXPONENT). Use smaller ones.", span
    )


def is_whole(number: Decimal) -> bool:
    return number.is_finite() and number == number.to_integral_value()


def complement(chance: Decimal) -> Decimal:
    return EXACT.subtract(1, chance)


def _log_chance(chance: Decimal, other: Decimal) -> float:
    if (value := float(chance)) > 0.5:
        return math.log1p(-float(other))
    if value > 1e-300:
        return math.log(value)
    return float(ln(chance)) if chance else -math.inf


def fixed(works: Decimal) -> Fixed:
    """A component that works with this probability."""
    fails = complement(works)
    return Fixed(_log_chance(works, fails), _log_chance(fails, works))


def shown(number: Decimal) -> str:
    """A number for a message."""
    return f"{float(number):.15g}"
