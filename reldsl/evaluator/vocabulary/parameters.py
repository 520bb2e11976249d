"""The sorts of parameter that words and questions take. Each reads an argument and checks that it makes sense."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Protocol

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.arithmetic.decimals import EXACT, is_whole, shown
from reldsl.evaluator.arithmetic.exact import Number, Unknown
from reldsl.evaluator.vocabulary.law import Kind, Law, Value, kind_of
from reldsl.language import tree
from reldsl.language.habits import how_to_join
from reldsl.limits import MAX_COMPONENTS

TIME, NO_UNIT, RATE = 1, 0, -1  # powers of time
SMALL_CHANCE = Decimal("0.1")  # below this, a chance of working is likelier to be something else


class Scope(Protocol):
    """The values of a spec, as a parameter needs them."""

    def of(self, expression: tree.Expression) -> Value: ...
    def number(self, expression: tree.Expression) -> Number: ...
    def known_number(self, expression: tree.Expression) -> Decimal: ...
    def whole_number(self, expression: tree.Expression, what: str) -> int: ...
    def probability(self, number: Number, expression: tree.Expression) -> Number: ...
    def copied(self, expression: tree.Expression) -> tuple[int, tree.Expression]: ...
    def with_time(self) -> "Scope": ...
    def check_unit(self, expression: tree.Expression, power: int, what: str) -> None: ...


Parameter = Callable[[Scope, Any, str], Any]


class NotWhole(SpecError):
    """A number that counts something is not whole."""


@dataclass(frozen=True)
class Numerical:
    """A parameter that takes numbers: of a `TIME`, a `RATE`, with `NO_UNIT`, or with any unit if `power` is None."""

    read: Parameter
    power: int | None = None

    def __call__(self, scope: Scope, expression: tree.Expression, name: str) -> Any:
        if self.power is not None:
            scope.check_unit(expression, self.power, f"`{name}`")
        return self.read(scope, expression, name)


def number_that(
    is_allowed: Callable[[Decimal], bool], wanted: str, power: int | None = NO_UNIT, error: type[SpecError] = SpecError
) -> Numerical:
    def read(scope: Scope, expression: tree.Expression, name: str) -> Number:
        number = scope.number(expression)
        if isinstance(number, Decimal) and not number.is_finite():
            raise SpecError(f"`{name}` must be finite, but this answer is not. Write a number for it.", expression.span)
        if isinstance(number, Decimal) and not is_allowed(number):
            sign = ", which is negative" if number < 0 else ""
            message = f"`{name}` must be {wanted}, but it is {shown(number)}{sign}. Write {wanted} for it."
            raise error(message, expression.span)
        return number

    return Numerical(read, power)


def positive(power: int | None) -> Numerical:
    return number_that(lambda x: float(x) > 1e-308, "a positive number", power)


def one_of(kinds: tuple[Kind, ...], example: str, may_be_a_process: bool = False) -> Parameter:
    def read(scope: Scope, expression: tree.Expression, name: str) -> Any:
        value = scope.of(expression)
        if isinstance(value, Unknown) and Kind.NUMBER not in kinds:
            raise value.error()
        if kind_of(value) not in kinds:
            wanted = " or ".join(kind.value for kind in kinds)
            advice = f"Write, for example, `{example}`."
            if isinstance(expression, tree.Call) and expression.word == "exp":
                advice = exp_is_no_lifetime(expression.arguments[0])
            elif kinds == (Kind.DISTRIBUTION,) and isinstance(value, Decimal):
                advice = f"{_as_an_exponential(expression)} A fixed time is `exactly({expression.span.text})`."
            raise SpecError(f"`{name}` must be {wanted}, but this is {kind_of(value).value}. {advice}", expression.span)
        if isinstance(value, Law) and value.kind is Kind.COUNT and value.is_timed and not may_be_a_process:
            raise SpecError("A Poisson count with a `rate` can only count cycles. Give its `mean`.", expression.span)
        return tuple(value) if isinstance(value, list) else value

    return read


def _chance(scope: Scope, expression: tree.Expression, name: str) -> Number:
    number = scope.number(expression)
    if isinstance(number, Decimal) and 1 < number <= 100:
        message = f"A probability lies between 0 and 1, but this is {shown(number)}. {_as_a_percentage(number)}"
        raise SpecError(message, expression.span)
    return scope.probability(number, expression)


def members(scope: Scope, written: tuple[tree.Expression, ...], name: str) -> None:
    """Blocks, which are put together before the law that holds them is made."""


def comparison(scope: Scope, expression: tree.Expression, name: str) -> tree.Expression:
    return expression


whole = number_that(lambda x: x >= 0 and is_whole(x), "a whole number", error=NotWhole)
fraction = number_that(lambda x: 0 <= x <= 1, "a number between 0 and 1")
distribution = one_of((Kind.DISTRIBUTION,), "exponential(mean=100)")
random_quantity = one_of((Kind.DISTRIBUTION, Kind.COUNT), "normal(mean=300, sd=40)")

# The types of a law's fields.
Real = Annotated[Number, number_that(lambda x: True, "a number")]
Positive = Annotated[Number, positive(NO_UNIT)]
Time = Annotated[Number, number_that(lambda x: True, "a number", TIME)]
Duration = Annotated[Number, positive(TIME)]
Rate = Annotated[Number, positive(RATE)]
NotNegative = Annotated[Number, number_that(lambda x: x >= 0, "0 or more")]
Whole = Annotated[Number, whole]
Fraction = Annotated[Number, fraction]
PositiveFraction = Annotated[Number, number_that(lambda x: float(x) > 0 and x <= 1, "above 0 and at most 1")]
Chance = Annotated[Number, Numerical(_chance, NO_UNIT)]
Times = Annotated[tuple[Number, ...], Numerical(one_of((Kind.LIST,), "[75, 100, 130]"), TIME)]
Life = Annotated[Law, distribution]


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
    return f"For a percentage, write `{shown(number)}%` or `{shown(EXACT.divide(number, 100))}`."


def _as_an_exponential(argument: tree.Expression) -> str:
    text = argument.span.text
    if isinstance(argument, tree.Named):
        return f"For a lifetime, write `exponential({text})`."
    return f"Write `exponential(rate={text})` if that is a rate, or `exponential(mean={text})` if it is a mean time."


def exp_is_no_lifetime(argument: tree.Expression) -> str:
    return f"`exp` is the function e^x. {_as_an_exponential(argument)}"
