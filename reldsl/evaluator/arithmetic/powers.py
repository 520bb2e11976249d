"""Arithmetic in one variable, as a sum of its powers."""

import math

from reldsl.evaluator.arithmetic.fold import Fold
from reldsl.evaluator.arithmetic.functions import Function, NoValue
from reldsl.language import tree

Terms = dict[float, float]  # the coefficient of each power

_MOST_TERMS = 50


def powers_in(expression: tree.Expression) -> Terms | None:
    """Nothing if it is no such sum, or if its numbers leave the range of floats."""
    try:
        terms = _Powers().fold(expression)
    except ArithmeticError:
        return None
    is_finite = all(map(math.isfinite, [*terms, *terms.values()]))
    return {power: coefficient for power, coefficient in terms.items() if coefficient} if is_finite else None


class _Powers(Fold[Terms]):
    def literal(self, node: tree.Number) -> Terms:
        return {0.0: float(node.value)}

    def name(self, node: tree.Name) -> Terms:
        return {1.0: 1.0}

    def chain(self, node: tree.Sum | tree.Product, operands: list[tuple[str, Terms]]) -> Terms:
        if isinstance(node, tree.Sum):
            return _gathered([(p, c if sign == "+" else -c) for sign, terms in operands for p, c in terms.items()])
        product = {0.0: 1.0}
        for sign, operand in operands:
            factor = operand if sign == "*" else self.power(operand, {0.0: -1.0})
            if len(product) * len(factor) > _MOST_TERMS:
                raise NoValue
            product = _gathered([(p + q, c * d) for p, c in product.items() for q, d in factor.items()])
        return product

    def power(self, base: Terms, exponent: Terms) -> Terms:
        (power, coefficient), *others = base.items()
        if others or list(exponent) != [0] or coefficient <= 0 or not (coefficient ** exponent[0]):
            raise NoValue
        return {power * exponent[0]: coefficient ** exponent[0]}

    def call(self, function: Function, *arguments: Terms) -> Terms:
        if function.name != "sqrt":
            raise NoValue
        return self.power(arguments[0], {0.0: 0.5})


def _gathered(terms: list[tuple[float, float]]) -> Terms:
    total: Terms = {}
    for power, coefficient in terms:
        total[power] = total.get(power, 0.0) + coefficient
    return total
