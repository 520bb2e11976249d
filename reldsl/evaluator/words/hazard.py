"""A lifetime that is given by its hazard: arithmetic in which `t` is time."""

from functools import partial
from typing import Annotated, Any

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.arrays import Arrays
from reldsl.evaluator.arithmetic.exact import Number, as_expression
from reldsl.evaluator.arithmetic.notation import Formula, Formulas, Notation
from reldsl.evaluator.arithmetic.powers import powers_in
from reldsl.evaluator.vocabulary.law import Lifetime
from reldsl.evaluator.vocabulary.word import word
from reldsl.language import tree
from reldsl.language.tree import TIME
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.hazards import AnyHazard, PowerHazard


@word("hazard(0.02*t)", leading=("function",), binds=TIME)
class ByHazard(Lifetime):
    """The lifetime whose hazard is this function of `t`."""

    function: Annotated[Number, lambda scope, expression, _: scope.with_time().number(expression)]

    def build(self) -> Distribution:
        """A sum of powers of t has closed forms. Anything else is integrated."""
        place = self.written["function"]
        expression = as_expression(self.function, place)
        if (terms := powers_in(expression)) is not None:
            if terms and min(terms[min(terms)], terms[max(terms)]) < 0:
                when = "at first" if terms[min(terms)] < 0 else "once `t` is large"
                message = f"A hazard can never be negative, but this one is {when}. Change it, or write `max(0, ...)`."
                raise SpecError(message, place.span)
            if min(terms, default=0) <= -1:
                message = "This hazard has an infinite area near `t` = 0, so nothing would survive."
                raise SpecError(f"{message} Use powers above -1.", place.span)
            if all(coefficient > 0 for coefficient in terms.values()):
                return PowerHazard(tuple((coefficient, power) for power, coefficient in sorted(terms.items())))
        return AnyHazard(partial(curve_at, expression))

    def curves(self, m: Notation) -> Formulas:
        def hazard(t: Formula) -> Formula:
            return m.of(self.function, t=t)

        return Formulas(m, m.of(0), m.infinity, hazard, partial(m.area, hazard))


def curve_at(expression: tree.Expression, t: Array) -> Array:
    return _WithoutCancelling({TIME: t}).fold(expression) + np.zeros(np.shape(t))


class _WithoutCancelling(Arrays):
    def combine(self, node: tree.Expression) -> Any:
        """Near t = 0 these would cancel to nothing if taken as they are written."""
        match node:
            case tree.Sum((("+", tree.Number(1)), ("-", tree.Call("exp", (x,))))):
                return -np.expm1(self.fold(x))
            case tree.Sum((("+", tree.Call("exp", (x,))), ("-", tree.Number(1)))):
                return np.expm1(self.fold(x))
            case tree.Call("ln", (tree.Sum((("+", tree.Number(1)), ("+", x)) | (("+", x), ("+", tree.Number(1)))),)):
                return np.log1p(self.fold(x))
        return super().combine(node)
