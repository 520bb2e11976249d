"""The sorts of parameter that built-in words take. Each reads an argument and checks that it makes sense."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from reldsl.errors import LimitError, SpecError, did_you_mean, listed
from reldsl.evaluator import arithmetic
from reldsl.evaluator.arithmetic import is_whole, shown
from reldsl.evaluator.laws import Kind, Law, Unknown, kind_of
from reldsl.language import tree
from reldsl.language.habits import how_to_join
from reldsl.language.mistakes import refuse_decimal_commas
from reldsl.limits import MAX_COMPONENTS

if TYPE_CHECKING:
    from reldsl.evaluator.values import Values

Parameter = Callable[["Values", Any, str], Any]

_WEIGHTS_TOLERANCE = Decimal("1e-9")


def _number_that(is_allowed: Callable[[Decimal], bool], wanted: str) -> Parameter:
    def read(values: Values, expression: tree.Expression, name: str) -> Decimal | Unknown:
        number = values.number(expression)
        if isinstance(number, Decimal) and not is_allowed(number):
            sign = ", which is negative" if number < 0 else ""
            message = f"`{name}` must be {wanted}, but it is {shown(number)}{sign}. Write {wanted} for it."
            raise SpecError(message, expression.span)
        return number

    return read


any_number = _number_that(lambda x: True, "a number")
positive = _number_that(lambda x: float(x) > 1e-308, "a positive number")
not_negative = _number_that(lambda x: x >= 0, "0 or more")
whole = _number_that(lambda x: x >= 0 and is_whole(x), "a whole number")
fraction = _number_that(lambda x: 0 <= x <= 1, "a number between 0 and 1")
positive_fraction = _number_that(lambda x: float(x) > 0 and x <= 1, "above 0 and at most 1")
extreme_type = _number_that(lambda x: x in (1, 2, 3), "1, 2 or 3")


def chance(values: Values, expression: tree.Expression, name: str) -> Law:
    number = values.number(expression)
    if isinstance(number, Decimal) and 1 < number <= 100:
        message = f"A probability lies between 0 and 1, but this is {shown(number)}. {_as_a_percentage(number)}"
        raise SpecError(message, expression.span)
    return values.chance(number, expression)


def _one_of(kinds: tuple[Kind, ...], example: str) -> Parameter:
    def read(values: Values, expression: tree.Expression, name: str) -> Any:
        value = values.of(expression)
        if isinstance(value, Unknown) and Kind.NUMBER not in kinds:
            raise values.missing(value)
        if kind_of(value) not in kinds:
            wanted = " or ".join(kind.value for kind in kinds)
            advice = f"Write, for example, `{example}`."
            if isinstance(expression, tree.Call) and expression.word == "exp":
                advice = exp_is_no_lifetime(expression.arguments[0])
            elif kinds == (Kind.DISTRIBUTION,) and isinstance(value, Decimal):
                advice = _as_an_exponential(expression)
            raise SpecError(f"`{name}` must be {wanted}, but this is {kind_of(value).value}. {advice}", expression.span)
        if isinstance(value, Law) and value.word == "poisson" and "rate" in value.arguments and name != "cycles":
            raise SpecError("A Poisson count with a `rate` can only count cycles. Give its `mean`.", expression.span)
        return value

    return read


distribution = _one_of((Kind.DISTRIBUTION,), "exponential(mean=100)")
random_quantity = _one_of((Kind.DISTRIBUTION, Kind.COUNT), "normal(mean=300, sd=40)")
quantity = _one_of((Kind.NUMBER, Kind.DISTRIBUTION), "normal(mean=300, sd=40)")
load = _one_of((Kind.NUMBER, Kind.DISTRIBUTION, Kind.COUNT, Kind.EACH_CYCLE), "normal(mean=300, sd=40)")
_list = _one_of((Kind.LIST,), "[75, 100, 130]")
_number_or_count = _one_of((Kind.NUMBER, Kind.COUNT), "poisson(mean=20)")


def cycles(values: Values, expression: tree.Expression, name: str) -> Any:
    value = _number_or_count(values, expression, name)
    return value if isinstance(value, Law) else whole(values, expression, name)


def times(values: Values, expression: tree.Expression, name: str) -> tuple[Decimal | Unknown, ...]:
    return tuple(_list(values, expression, name))


def family(values: Values, expression: tree.Expression, name: str) -> str:
    from reldsl.lifetimes.data.fitting import FAMILIES

    word = expression.span.text.lower()
    if word not in FAMILIES:
        message = f"`fit` needs the name of a family first: {listed(FAMILIES, 'or')}.{did_you_mean(word, FAMILIES)}"
        raise SpecError(message, expression.span)
    return word


def weighted(values: Values, pairs: tuple[tree.Expression, ...], name: str) -> tuple[tuple[Any, Law], ...]:
    refuse_decimal_commas(pairs)
    parts = []
    for pair in pairs:
        if not isinstance(pair, tree.Pair):
            raise SpecError("Each part of a mixture needs its weight, as in `0.3: exponential(rate=2)`.", pair.span)
        parts.append((fraction(values, pair.key, "weight"), distribution(values, pair.value, "part")))
    if parts and all(isinstance(weight, Decimal) for weight, _ in parts):
        total = sum((weight for weight, _ in parts), Decimal(0))
        if abs(total - 1) > _WEIGHTS_TOLERANCE:
            message = f"The weights of a mixture must sum to 1, but these sum to {shown(total)}. Change them."
            raise SpecError(message, pairs[0].span.through(pairs[-1].span))
    return tuple(parts)


def strengths(values: Values, units: tuple[tree.Expression, ...], name: str) -> tuple[Any, ...]:
    refuse_decimal_commas(units)
    every: list[Any] = []
    for number, unit in [values.copied(written) for written in units]:
        if len(every) + number > MAX_COMPONENTS:
            raise too_many_components(unit)
        every += [quantity(values, unit, "strength")] * number
    return tuple(every)


def too_many_components(expression: tree.Expression) -> LimitError:
    message = f"This makes more than the limit of {MAX_COMPONENTS:,} components (MAX_COMPONENTS). Use fewer copies."
    return LimitError(message, expression.span)


def probability_error(number: Decimal, written: tree.Expression) -> SpecError:
    """The error for a number that is used as a probability and is none. The cure depends on how it came about."""
    advice, value = "Write a value such as `0.9` or `90%`.", shown(number)
    match written:
        case tree.Call("exp", arguments):
            advice = exp_is_no_lifetime(arguments[0])
        case tree.Product([(_, tree.Number(count)), ("*", part)] | [(_, part), ("*", tree.Number(count))]) if count > 1:
            advice = f"For {count} alike, write `{count} of {part.span.text}` inside their block."
        case tree.Sum(terms) if all(sign == "+" for sign, _ in terms):
            advice = f"Probabilities of parts do not add. {how_to_join('or', written.span.text, written.span.source)}"
        case _ if number > 1:
            cures = [f"For a mean life, write `exponential(mean={value})`."] * (number >= 2)
            if 2 <= number <= 100:
                cures.insert(0, _as_a_percentage(number))
            if number < 50 and is_whole(number):
                cures.insert(0, f"For {value} parts alike, write `{value} of` before the part.")
            advice = " ".join(cures) or advice
    return SpecError(f"A probability lies between 0 and 1, but this is {value}. {advice}", written.span)


def _as_a_percentage(number: Decimal) -> str:
    return f"For a percentage, write `{shown(number)}%` or `{shown(arithmetic.EXACT.divide(number, 100))}`."


def _as_an_exponential(argument: tree.Expression) -> str:
    text = argument.span.text
    if isinstance(argument, tree.Named):
        return f"For a lifetime, write `exponential({text})`."
    return f"Write `exponential(rate={text})` if that is a rate, or `exponential(mean={text})` if it is a mean time."


def exp_is_no_lifetime(argument: tree.Expression) -> str:
    return f"`exp` is the function e^x. {_as_an_exponential(argument)}"
