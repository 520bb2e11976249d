"""The argument of `hazard(...)`: arithmetic in which `t` is time."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial, reduce
from typing import TYPE_CHECKING

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic import FUNCTIONS
from reldsl.evaluator.laws import Unknown
from reldsl.language import tree
from reldsl.language.resolver import TIME
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.hazards import AnyHazard, PowerHazard

if TYPE_CHECKING:
    from reldsl.evaluator.values import Values

Terms = dict[float, float]  # the coefficient of each power of t

_MOST_TERMS = 50
_OPERATORS: dict[str, Callable[..., Array]] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


def hazard_function(values: Values, expression: tree.Expression, name: str) -> Distribution | Unknown:
    """The lifetime with this hazard. A sum of powers of t has closed forms; anything else is integrated."""
    constants: dict[int, float] = {}
    if unknown := _find_constants(values.with_time(), expression, constants):
        return unknown
    try:
        terms = _power_terms(expression, constants)
    except (OverflowError, ZeroDivisionError):
        terms = None
    if terms is not None and all(map(math.isfinite, [*terms, *terms.values()])):
        terms = {power: coefficient for power, coefficient in terms.items() if coefficient}
        if terms and min(terms[min(terms)], terms[max(terms)]) < 0:
            when = "at first" if terms[min(terms)] < 0 else "once `t` is large"
            message = f"A hazard can never be negative, but this one is {when}. Change it, or write `max(0, ...)`."
            raise SpecError(message, expression.span)
        if terms and min(terms) <= -1:
            message = "This hazard has an infinite area near `t` = 0, so nothing would survive. Use powers above -1."
            raise SpecError(message, expression.span)
        if all(coefficient > 0 for coefficient in terms.values()):
            return PowerHazard(tuple((coefficient, power) for power, coefficient in sorted(terms.items())))
    return AnyHazard(partial(_hazard_at, expression, constants))


def _find_constants(values: Values, expression: tree.Expression, constants: dict[int, float]) -> Unknown | None:
    """Work out, exactly and once, each largest piece of the expression that does not depend on time."""
    value = values.number(expression)
    if isinstance(value, Decimal):
        constants[id(expression)] = float(value)
    elif isinstance(expression, tree.Name):
        return None if expression.name == TIME else value
    else:
        unknowns = [_find_constants(values, inner, constants) for inner in tree.children(expression)]
        return next(filter(None, unknowns), None)
    return None


def _hazard_at(expression: tree.Expression, constants: dict[int, float], t: Array) -> Array:
    def at(node: tree.Expression) -> Array:
        if id(node) in constants:
            return np.full(np.shape(t), constants[id(node)])
        match node:
            # Near t = 0 these would cancel to nothing if taken as they are written.
            case tree.Sum((("+", tree.Number(1)), ("-", tree.Call("exp", (x,))))):
                return -np.expm1(at(x))
            case tree.Sum((("+", tree.Call("exp", (x,))), ("-", tree.Number(1)))):
                return np.expm1(at(x))
            case tree.Call("ln", (tree.Sum((("+", tree.Number(1)), ("+", x)) | (("+", x), ("+", tree.Number(1)))),)):
                return np.log1p(at(x))
            case tree.Sum(operands) | tree.Product(operands):
                result = np.full(np.shape(t), 0.0 if isinstance(node, tree.Sum) else 1.0)
                for operator, operand in operands:
                    result = _OPERATORS[operator](result, at(operand))
                return result
            case tree.Power(base, exponent):
                return at(base) ** at(exponent)
            case tree.Call(word, arguments):
                function, inner = getattr(np, FUNCTIONS[word].in_numpy), [at(argument) for argument in arguments]
                return reduce(function, inner) if FUNCTIONS[word].takes_many else function(*inner)
        return np.asarray(t, dtype=float)

    return at(expression)


def _power_terms(node: tree.Expression, constants: dict[int, float]) -> Terms | None:
    """The expression as a sum of powers of t, if it is one."""
    if id(node) in constants:
        return {0.0: constants[id(node)]}
    found = [_power_terms(inner, constants) for inner in tree.children(node)]
    operands = [terms for terms in found if terms is not None]
    if len(operands) < len(found):
        return None
    match node:
        case tree.Name():
            return {1.0: 1.0}
        case tree.Sum(terms):
            total: Terms = {}
            for (sign, _), operand in zip(terms, operands, strict=True):
                for power, coefficient in operand.items():
                    total[power] = total.get(power, 0.0) + (coefficient if sign == "+" else -coefficient)
            return total
        case tree.Product(factors):
            product: Terms | None = {0.0: 1.0}
            for (operator, _), operand in zip(factors, operands, strict=True):
                product = _times(product, operand if operator == "*" else _raised(operand, -1))
            return product
        case tree.Power(_, exponent) if id(exponent) in constants:
            return _raised(operands[0], constants[id(exponent)])
        case tree.Call("sqrt"):
            return _raised(operands[0], 0.5)
    return None


def _times(first: Terms | None, second: Terms | None) -> Terms | None:
    if first is None or second is None or len(first) * len(second) > _MOST_TERMS:
        return None
    product: Terms = {}
    for power, coefficient in first.items():
        for other_power, other in second.items():
            product[power + other_power] = product.get(power + other_power, 0.0) + coefficient * other
    return product


def _raised(terms: Terms, exponent: float) -> Terms | None:
    (power, coefficient), *others = terms.items()
    if others or coefficient <= 0 or not (coefficient**exponent):
        return None
    return {power * exponent: coefficient**exponent}
