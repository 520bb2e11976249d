"""Open-PSA's expressions, as the arithmetic and the distributions of a spec."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple
from xml.etree.ElementTree import Element

from reldsl.language import phrases
from reldsl.language.phrases import Phrase
from reldsl.language.xml_elements import ElementError, arguments, attribute

LONGEST_ARITHMETIC = 300  # characters; anything longer is written as its value
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,9})?")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


class Amount(NamedTuple):
    """A number, times the mission time raised to `degree`."""

    phrase: Phrase
    value: float
    degree: int = 0


class Lifetime(NamedTuple):
    """The chance of having failed by the mission time."""

    phrase: Phrase


def constant(value: float, degree: int = 0) -> Amount:
    return Amount(phrases.number(repr(value).removesuffix(".0")), value, degree)


def truth(element: Element) -> bool:
    arguments(element, 0)
    value = attribute(element, "value")
    if value not in _TRUTHS:
        raise ElementError(element, f"The `value` of `<{element.tag}>` is `{value}`. Write `true` or `false`.")
    return _TRUTHS[value]


_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}


def _work(sign: str, *operands: Amount) -> Amount:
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
    return _work("/", _work("+", *operands), constant(len(operands)))


def _lognormal_mean(first: Amount, second: Amount, level: Amount | None = None) -> Amount:
    """Three arguments are the mean, an error factor and its level; two are mu and sigma."""
    if level is not None:
        return first
    return _exp(_work("+", first, _work("/", _work("^", second, constant(2)), constant(2))))


def _histogram_mean(*operands: Amount) -> Amount:
    """The lowest bound, and then the upper bound and the weight of each bin."""
    bounds, weights = [operands[0], *operands[1::2]], operands[2::2]
    moments = [_work("*", _mean(*bounds[bin : bin + 2]), weight) for bin, weight in enumerate(weights)]
    return _work("/", _work("+", *moments), _work("+", *weights))


def _one_minus_exp(exposure: Amount) -> Amount:
    return _work("-", constant(1), _exp(_negative(exposure)))._replace(value=-math.expm1(-exposure.value))


def _exponential(rate: Amount, time: Amount) -> Amount | Lifetime:
    if min(rate.value, time.value) < 0:
        raise ValueError
    exposure = _work("*", rate, time)
    if not time.degree:
        return _one_minus_exp(exposure)
    return Lifetime(phrases.call("exponential", rate=exposure.phrase)) if exposure.value else constant(0)


def _weibull(scale: Amount, shape: Amount, shift: Amount, time: Amount) -> Amount | Lifetime:
    if min(scale.value, shape.value) <= 0 or min(shift.value, time.value) < 0:
        raise ValueError
    if time.value <= (0 if time.degree else shift.value):
        return constant(0)
    if not time.degree:
        return _one_minus_exp(_work("^", _work("/", _work("-", time, shift), scale), shape))
    location = {"location": _work("/", shift, time).phrase} if shift.value or shift.phrase.names else {}
    return Lifetime(phrases.call("weibull", (), shape=shape.phrase, scale=_work("/", scale, time).phrase, **location))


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


_ONE_ARGUMENT = ("acos", "asin", "atan", "cos", "cosh", "sin", "sinh", "tan", "tanh", "log10", "ceil", "floor")
OPERATIONS = {
    "neg": Operation(_negative, 1, None, _alike),
    "add": Operation(lambda *terms: _work("+", *terms), 1, math.inf, _alike),
    "sub": Operation(lambda *terms: _work("-", *terms), 1, math.inf, _alike),
    "mul": Operation(lambda *factors: _work("*", *factors), 1, math.inf, sum),
    "div": Operation(lambda *factors: _work("/", *factors), 1, math.inf, lambda degrees: degrees[0] - sum(degrees[1:])),
    "pow": Operation(lambda base, exponent: _work("^", base, exponent), 2),
    "min": Operation(_function("min", lambda *values: min(values)), 1, math.inf, _alike),
    "max": Operation(_function("max", lambda *values: max(values)), 1, math.inf, _alike),
    "mean": Operation(_mean, 1, math.inf, _alike),
    "exp": Operation(_exp, 1),
    "log": Operation(_ln, 1),
    "sqrt": Operation(_function("sqrt", math.sqrt), 1),
    "pi": Operation(lambda: Amount(phrases.name("pi")._replace(names=()), math.pi), 0),
    "abs": Operation(_worked_out(abs), 1, None, _alike),
    "mod": Operation(_worked_out(math.fmod), 2),
    **{tag: Operation(_worked_out(getattr(math, tag)), 1) for tag in _ONE_ARGUMENT},
    "uniform-deviate": Operation(_mean, 2, None, _alike),
    "normal-deviate": Operation(lambda mean, sd: mean, 2),
    "lognormal-deviate": Operation(_lognormal_mean, 2, 3),
    "gamma-deviate": Operation(lambda shape, scale: _work("*", shape, scale), 2),
    "beta-deviate": Operation(lambda alpha, beta: _work("/", alpha, _work("+", alpha, beta)), 2),
    "histogram": Operation(_histogram_mean, 2, math.inf),
    "exponential": Operation(_exponential, 2, None, _time_last),
    "Weibull": Operation(_weibull, 4, None, _time_last),
    "system-mission-time": Operation(lambda: constant(1), 0, None, lambda _: 1),
}
TAGS = {*OPERATIONS, "float", "int", "bool", "parameter", "bin"}


def expression(element: Element, parameter: Callable[[Element], Amount | Lifetime]) -> Amount | Lifetime:
    """`parameter` gives the meaning of a reference to one."""
    match element.tag:
        case "parameter":
            return parameter(element)
        case "bool":
            return constant(int(truth(element)))
        case "float" | "int":
            return _literal(element)
        case tag if tag not in OPERATIONS:
            raise ElementError(
                element, f"`<{tag}>` is not supported where a number is needed. Write a `<float>` or arithmetic."
            )
    operation = OPERATIONS[element.tag]
    operands = arguments(element, operation.least, operation.most)
    if element.tag == "histogram":
        operands = _bounds_and_weights(element)
    values = [expression(operand, parameter) for operand in operands]
    amounts = [value for value in values if isinstance(value, Amount)]
    degree = operation.degree([amount.degree for amount in amounts]) if len(amounts) == len(values) else None
    if degree is None:
        raise misplaced_time(element)
    try:
        result = operation.result(*amounts)
    except (ArithmeticError, ValueError):
        result = constant(math.nan)
    if isinstance(result, Lifetime):
        return result
    if not math.isfinite(result.value):
        given = ", ".join([f"{amount.value:g}" for amount in amounts[:10]])
        raise ElementError(
            element, f"`<{element.tag}>` has no value for the arguments {given}. Check their order and range."
        )
    return (constant(result.value) if len(result.phrase.text) > LONGEST_ARITHMETIC else result)._replace(degree=degree)


def misplaced_time(element: Element) -> ElementError:
    return ElementError(
        element,
        f"This `<{element.tag}>` depends on `<system-mission-time>` in a way that is not supported. Make the event an"
        " `<exponential>` or a `<Weibull>` whose last argument is the mission time, or a multiple of it.",
    )


def _literal(element: Element) -> Amount:
    arguments(element, 0)
    text = attribute(element, "value")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ElementError(
            element, f"`{text[:50]}` is not a finite number. Write one such as `0.001` or `1e-3`, with a point."
        )
    return Amount(phrases.number(text.removeprefix("+")), float(text))


def _bounds_and_weights(histogram: Element) -> list[Element]:
    lowest, *bins = histogram
    for element in bins:
        if element.tag != "bin":
            raise ElementError(element, f"A `<histogram>` takes a `<bin>` here, not `<{element.tag}>`. Correct it.")
    return [lowest, *[argument for element in bins for argument in arguments(element, 2)]]
