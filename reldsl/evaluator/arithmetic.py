"""Arithmetic in decimals long enough that `1 - 1e-300` keeps its digits."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import Context, Decimal, DivisionByZero, InvalidOperation, Overflow
from typing import NamedTuple

from reldsl.errors import LimitError, Span, SpecError
from reldsl.lifetimes.distribution import Fixed
from reldsl.limits import MAX_EXPONENT, MIN_EXPONENT

DIGITS = 340
EXACT = Context(
    prec=DIGITS, Emax=MAX_EXPONENT - 1, Emin=MIN_EXPONENT, traps=[Overflow, DivisionByZero, InvalidOperation]
)
PI = Decimal("3.14159265358979323846264338327950288419716939937510")

# A few guard digits are dropped from each result, so that 1/3*3 is 1.
_ROUNDED = Context(prec=DIGITS - 5)
_FUNCTION_DIGITS = 40


def _exp(x: Decimal) -> Decimal:
    """Close to 0, the digits of exp(x) that matter come after a run of zeros or nines, so more are kept."""
    context = EXACT.copy()
    context.prec = min(DIGITS, _FUNCTION_DIGITS + max(0, -x.adjusted()))
    return context.exp(x)


def _ln(x: Decimal) -> Decimal:
    if x <= 0:
        raise SpecError(f"`ln` needs a number above 0, and this is {shown(x)}. Check what is inside it.")
    return Context(prec=_FUNCTION_DIGITS).ln(x)


def _sqrt(x: Decimal) -> Decimal:
    if x < 0:
        raise SpecError(f"`sqrt` needs a number of at least 0, and this is {shown(x)}. Check what is inside it.")
    return EXACT.sqrt(x)


def _divide(x: Decimal, y: Decimal) -> Decimal:
    if not y:
        raise SpecError("This is division by zero. Give the divisor a value other than 0.")
    return EXACT.divide(x, y)


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if not exponent:
        return Decimal(1)
    if not base:
        return base if exponent > 0 else _divide(Decimal(1), base)
    if is_whole(exponent) and abs(exponent) < 10**9:
        return EXACT.power(base, exponent)
    if base < 0:
        raise SpecError(f"A negative number cannot be raised to the power {shown(exponent)}. Check the base.")
    return _exp(EXACT.multiply(exponent, _ln(base)))


class Function(NamedTuple):
    exact: Callable[..., Decimal]
    in_numpy: str
    in_sympy: str
    takes_many: bool = False


FUNCTIONS = {
    "exp": Function(_exp, "exp", "exp"),
    "ln": Function(_ln, "log", "log"),
    "sqrt": Function(_sqrt, "sqrt", "sqrt"),
    "min": Function(lambda *numbers: min(numbers), "minimum", "Min", takes_many=True),
    "max": Function(lambda *numbers: max(numbers), "maximum", "Max", takes_many=True),
}
_OPERATIONS: dict[str, Callable[..., Decimal]] = {
    "+": EXACT.add,
    "-": EXACT.subtract,
    "*": EXACT.multiply,
    "/": _divide,
    "^": _power,
    **{word: function.exact for word, function in FUNCTIONS.items()},
}


def apply(operation: str, operands: Sequence[Decimal], span: Span) -> Decimal:
    try:
        return _OPERATIONS[operation](*operands)
    except Overflow:
        raise _too_large(span) from None
    except SpecError as error:
        raise SpecError(error.message, span) from None


def in_range(number: Decimal, span: Span | None) -> Decimal:
    if number and number.adjusted() >= MAX_EXPONENT:
        raise _too_large(span)
    if number.adjusted() < MIN_EXPONENT:
        raise LimitError(f"This number is below the limit of 1e{MIN_EXPONENT} (MIN_EXPONENT). Write 0 for it.", span)
    return number


def rounded(number: Decimal) -> Decimal:
    return _ROUNDED.plus(number)


def _too_large(span: Span | None) -> LimitError:
    return LimitError(
        f"This number is too large: the limit is 1e{MAX_EXPONENT} (MAX_EXPONENT). Use smaller ones.", span
    )


def is_whole(number: Decimal) -> bool:
    return number == number.to_integral_value()


def complement(chance: Decimal) -> Decimal:
    return EXACT.subtract(1, chance)


def _log_chance(chance: Decimal, other: Decimal) -> float:
    if (value := float(chance)) > 0.5:
        return math.log1p(-float(other))
    if value > 1e-300:
        return math.log(value)
    return float(_ln(chance)) if chance else -math.inf


def fixed(works: Decimal) -> Fixed:
    """A component that works with this probability."""
    fails = complement(works)
    return Fixed(_log_chance(works, fails), _log_chance(fails, works))


def shown(number: Decimal) -> str:
    """A number for a message."""
    return f"{float(number):.15g}"
