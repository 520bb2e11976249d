"""Open-PSA's operations, as the arithmetic and the distributions of a spec."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from reldsl.language import phrases
from reldsl.language.openpsa_units import HOURLY, HOURS, PLAIN, Unit
from reldsl.language.phrases import Phrase


class Amount(NamedTuple):
    """A number, times the mission time raised to `degree`."""

    phrase: Phrase
    value: float
    degree: int = 0
    unit: Unit = PLAIN


class Lifetime(NamedTuple):
    """The chance of having failed by the mission time."""

    phrase: Phrase


def constant(value: float, degree: int = 0) -> Amount:
    return Amount(phrases.number(repr(value).removesuffix(".0")), value, degree)


_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}


def work(sign: str, *operands: Amount) -> Amount:
    if sign in "*/":
        operands = (operands[0], *[operand for operand in operands[1:] if operand.phrase.text != "1"])
        operands = operands[1:] if sign == "*" and operands[0].phrase.text == "1" and operands[1:] else operands
    value = reduce(_OPERATORS[sign], [operand.value for operand in operands])
    return Amount(phrases.operation(sign, [operand.phrase for operand in operands]), value)


def _function(word: str, function: Callable[..., float]) -> Callable[..., Amount]:
    return lambda *operands: Amount(
        phrases.call(word, [operand.phrase for operand in operands]), function(*[operand.value for operand in operands])
    )


def _worked_out(function: Callable[..., float]) -> Callable[..., Amount]:
    """For a function that the language has no word for."""
    return lambda *operands: constant(float(function(*[operand.value for operand in operands])))


_exp, _ln = _function("exp", math.exp), _function("ln", math.log)


def _negative(amount: Amount) -> Amount:
    return Amount(phrases.negative(amount.phrase), -amount.value)


def _mean(*operands: Amount) -> Amount:
    return work("/", work("+", *operands), constant(len(operands)))


def _lognormal_mean(first: Amount, second: Amount, level: Amount | None = None) -> Amount:
    """Three arguments are the mean, an error factor and its level; two are mu and sigma."""
    if level is not None:
        return first
    return _exp(work("+", first, work("/", work("^", second, constant(2)), constant(2))))


def _histogram_mean(*operands: Amount) -> Amount:
    """The lowest bound, and then the upper bound and the value of each bin. A bin's width is its weight."""
    bounds, values = [operands[0], *operands[1::2]], operands[2::2]
    widths = [work("-", high, low) for low, high in pairwise(bounds)]
    moments = [work("*", width, value) for width, value in zip(widths, values, strict=True)]
    return work("/", work("+", *moments), work("-", bounds[-1], bounds[0]))


def _one_minus_exp(exposure: Amount) -> Amount:
    return work("-", constant(1), _exp(_negative(exposure)))._replace(value=-math.expm1(-exposure.value))


def _exponential(rate: Amount, time: Amount) -> Amount | Lifetime:
    if min(rate.value, time.value) < 0:
        raise ValueError
    exposure = work("*", rate, time)
    if not time.degree:
        return _one_minus_exp(exposure)
    return Lifetime(phrases.call("exponential", rate=exposure.phrase)) if exposure.value else constant(0)


def _weibull(scale: Amount, shape: Amount, shift: Amount, time: Amount) -> Amount | Lifetime:
    if min(scale.value, shape.value) <= 0 or min(shift.value, time.value) < 0:
        raise ValueError
    if time.value <= (0 if time.degree else shift.value):
        return constant(0)
    if not time.degree:
        return _one_minus_exp(work("^", work("/", work("-", time, shift), scale), shape))
    location = {"location": work("/", shift, time).phrase} if shift.value or shift.phrase.names else {}
    return Lifetime(phrases.call("weibull", (), shape=shape.phrase, scale=work("/", scale, time).phrase, **location))


def _untimed(degrees: Sequence[int]) -> int | None:
    return None if any(degrees) else 0


def _alike(degrees: Sequence[int]) -> int | None:
    return degrees[0] if len(set(degrees)) == 1 else None


def _time_last(degrees: Sequence[int]) -> int | None:
    return _untimed(degrees[:-1]) if degrees[-1] in (0, 1) else None


class Operation(NamedTuple):
    result: Callable[..., Amount | Lifetime]
    least: int
    most: float | None = None
    # The result's degree in the mission time from the arguments'; None where a spec cannot say it.
    degree: Callable[[Sequence[int]], int | None] = _untimed
    # The unit that each argument must be in. With none, the result has the unit of the arguments.
    units: tuple[Unit, ...] = ()


_ONE_ARGUMENT = ("acos", "asin", "atan", "cos", "cosh", "sin", "sinh", "tan", "tanh", "log10")
OPERATIONS = {
    "neg": Operation(_negative, 1, None, _alike),
    "add": Operation(lambda *terms: work("+", *terms), 1, math.inf, _alike),
    "sub": Operation(lambda *terms: work("-", *terms), 1, math.inf, _alike),
    "mul": Operation(lambda *factors: work("*", *factors), 1, math.inf, sum),
    "div": Operation(lambda *factors: work("/", *factors), 1, math.inf, lambda degrees: degrees[0] - sum(degrees[1:])),
    "pow": Operation(lambda base, exponent: work("^", base, exponent), 2, units=(PLAIN, PLAIN)),
    "min": Operation(_function("min", lambda *values: min(values)), 1, math.inf, _alike),
    "max": Operation(_function("max", lambda *values: max(values)), 1, math.inf, _alike),
    "mean": Operation(_mean, 1, math.inf, _alike),
    "exp": Operation(_exp, 1, units=(PLAIN,)),
    "log": Operation(_ln, 1, units=(PLAIN,)),
    "sqrt": Operation(_function("sqrt", math.sqrt), 1, units=(PLAIN,)),
    "pi": Operation(lambda: Amount(Phrase("pi"), math.pi), 0),
    "abs": Operation(_worked_out(abs), 1, None, _alike),
    "mod": Operation(_worked_out(math.fmod), 2),
    "ceil": Operation(_worked_out(math.ceil), 1),
    "floor": Operation(_worked_out(math.floor), 1),
    **{tag: Operation(_worked_out(getattr(math, tag)), 1, units=(PLAIN,)) for tag in _ONE_ARGUMENT},
    "uniform-deviate": Operation(_mean, 2, None, _alike),
    "normal-deviate": Operation(lambda mean, sd: mean, 2),
    "lognormal-deviate": Operation(_lognormal_mean, 2, 3),
    "gamma-deviate": Operation(lambda shape, scale: work("*", shape, scale), 2),
    "beta-deviate": Operation(lambda alpha, beta: work("/", alpha, work("+", alpha, beta)), 2, units=(PLAIN, PLAIN)),
    "histogram": Operation(_histogram_mean, 2, math.inf),
    "exponential": Operation(_exponential, 2, None, _time_last, (HOURLY, HOURS)),
    "Weibull": Operation(_weibull, 4, None, _time_last, (HOURS, PLAIN, HOURS, HOURS)),
}
