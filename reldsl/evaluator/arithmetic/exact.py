"""Arithmetic in long decimals. What rests on a name with no value is kept, for another back end to finish."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation, Overflow, localcontext
from typing import Any, cast

import numpy as np

from reldsl.errors import SpecError, pointing_at
from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.arithmetic.fold import Fold
from reldsl.evaluator.arithmetic.functions import Function
from reldsl.language import tree
from reldsl.language.rewriting import with_children


@dataclass(frozen=True)
class Unknown:
    """A number that cannot be worked out, because `symbol` has no value. Two are equal if they are written alike."""

    text: str
    expression: tree.Expression = field(compare=False)  # with each other name replaced by what it stands for
    symbol: tree.Name = field(compare=False)
    error: Callable[..., SpecError] = field(compare=False)  # for asking a number of it, given an example of one
    is_time: bool = False  # whether it is a function of time and of nothing else


Number = Decimal | Unknown


class NoValueGiven(SpecError):
    """A number is needed, and `symbol` has none."""

    def __init__(self, message: str, symbol: tree.Name) -> None:
        super().__init__(message, symbol.span)
        self.symbol = symbol

    def __reduce__(self) -> Any:
        return SpecError, (self.message, self.span)


def known(number: Number, example: str = "0.9") -> Decimal:
    if isinstance(number, Unknown):
        raise number.error(example)
    return number


def as_expression(number: Number, place: tree.Expression) -> tree.Expression:
    return number.expression if isinstance(number, Unknown) else tree.Number(number, place.span)


class Exact(Fold[Number]):
    def literal(self, node: tree.Number) -> Number:
        return decimals.in_range(node.value, node.span)

    def operate(self, node: tree.Expression, operands: list[Number]) -> Number:
        if isinstance(node, tree.Product):
            for (sign, divisor), operand in zip(node.factors, operands, strict=True):
                if sign == "/" and operand == 0:
                    raise decimals.division_by_zero(divisor.span)
        if unknowns := [operand for operand in operands if isinstance(operand, Unknown)]:
            each = iter(operands)
            left = with_children(node, lambda inner: as_expression(next(each), inner))
            return replace(min(unknowns, key=lambda unknown: unknown.is_time), text=node.span.text, expression=left)
        try:
            with pointing_at(node.span):
                return super().operate(node, operands)
        except Overflow:
            raise decimals.too_large(node.span) from None
        except InvalidOperation:
            message = (
                "An answer in this is infinite, which leaves the arithmetic with no value. Ask for each by itself."
            )
            raise SpecError(message, node.span) from None

    def chain(self, node: tree.Sum | tree.Product, operands: list[tuple[str, Number]]) -> Number:
        with localcontext(decimals.EXACT):
            return decimals.rounded(cast(Decimal, super().chain(node, operands)))

    def power(self, base: Any, exponent: Any) -> Number:
        return decimals.power(base, exponent)

    def call(self, function: Function, *arguments: Any) -> Number:
        if (exactly := function.decimal(*arguments)) is not None:
            return exactly
        with np.errstate(all="ignore"):
            value = float(function.floats(*map(np.float64, arguments)))
        if not math.isfinite(value):
            raise SpecError(f"This `{function.name}` has no finite value. Check what is inside it.")
        return Decimal(repr(value))
