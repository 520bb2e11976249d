"""Lifetimes that are given by one of their curves: arithmetic in which `t` is time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, ClassVar

from reldsl.errors import SpecError, SpecWarning
from reldsl.evaluator.arithmetic.arrays import curve_at
from reldsl.evaluator.arithmetic.decimals import ZERO
from reldsl.evaluator.arithmetic.exact import Number, Unknown, as_expression
from reldsl.evaluator.arithmetic.logarithms import Logarithms, Wide
from reldsl.evaluator.arithmetic.notation import Curve, Formula, Formulas, Notation
from reldsl.evaluator.arithmetic.powers import powers_in
from reldsl.evaluator.arithmetic.slopes import ChanceCurve
from reldsl.evaluator.vocabulary.law import Lifetime, plain
from reldsl.evaluator.vocabulary.parameters import RATE, Numerical, Scope, Time
from reldsl.evaluator.vocabulary.word import word
from reldsl.evaluator.words.bounded import in_order
from reldsl.language import tree
from reldsl.language.tree import TIME
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.given_curves import FromChances, FromDensity
from reldsl.lifetimes.hazards import AnyHazard, PowerHazard


def _in_time(scope: Scope, expression: tree.Expression, name: str) -> Number:
    return scope.with_time().number(expression)


@word("hazard(0.02*t)", leading=("function",), binds=TIME)
class ByHazard(Lifetime):
    """The lifetime whose hazard is this function of `t`."""

    function: Annotated[Number, Numerical(_in_time, RATE)]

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


@dataclass(frozen=True, eq=False, kw_only=True)
class ByCurve(Lifetime):
    """The curve holds from `lower`, and beyond `upper` all have failed."""

    letter: ClassVar[str]  # of the curve
    measure: ClassVar[str]  # the question that asks for it
    function: Annotated[Number, Numerical(_in_time)]
    lower: Time = ZERO
    upper: Time | None = None

    @property
    def ends(self) -> dict[str, float]:
        if not isinstance(self.function, Unknown) and (self.upper is None or self.letter != "f"):
            raise SpecError(
                f"`{self.name}(...)` makes a lifetime from a formula in `t`, and this has no `t`. "
                f"For the curve's value at a time, ask `{self.measure}({self.written['function'].span.text})`."
            )
        lower, upper = in_order(plain(self.lower), math.inf if self.upper is None else plain(self.upper))
        return {"lower": lower, "upper": upper}

    @property
    def curve(self) -> tree.Expression:
        return as_expression(self.function, self.written["function"])

    def mean_formula(self, m: Any) -> Formula:
        curves = self.curves(m)
        if self.upper is None or curves.start.is_negative:
            return super().mean_formula(m)
        assert curves.survival
        return curves.start + m.area(lambda u: curves.survival(u + curves.start), curves.end - curves.start)

    def _formulas(self, m: Notation, survival: Curve, density: Curve) -> Formulas:
        end = m.infinity if self.upper is None else m.of(self.upper)
        return Formulas(m, m.of(self.lower), end, survival=survival, density=density)


class ByChance(ByCurve):
    def build(self) -> Distribution:
        curves = ChanceCurve(self.curve, self.letter == "F")
        return FromChances(curves=curves, is_cdf=self.letter == "F", **self.ends)

    def curves(self, m: Notation) -> Formulas:
        from reldsl.evaluator.arithmetic.symbolic import Symbolic

        def survival(t: Formula) -> Formula:
            return 1 - m.of(self.function, t=t) if self.letter == "F" else m.of(self.function, t=t)

        def density(t: Formula) -> Formula:
            slope = Symbolic().of(self.function).diff(Symbolic.t)
            return m.from_sympy(slope if self.letter == "F" else -slope, t)

        return self._formulas(m, survival, density)

    def doubts(self) -> Iterator[SpecWarning]:
        yield from super().doubts()
        if not self.unknown and (left := self.built.left_at_the_end):
            message = f"By this curve {left:.3g} of the units still work at `upper`, and they all fail just then."
            cure = "To share them out over the earlier times, write `truncated(..., upper=...)`."
            yield SpecWarning(f"{message} {cure}", self.written["upper"].span)


@word("survival(1/(1 + t)^3)", leading=("function",), binds=TIME)
class BySurvival(ByChance):
    """The lifetime whose reliability R is this function of `t`."""

    letter, measure = "R", "reliability"


@word("cdf(t^2/100, upper=10)", leading=("function",), binds=TIME)
class ByCdf(ByChance):
    """The lifetime whose distribution function F is this function of `t`."""

    letter, measure = "F", "unreliability"


@word("pdf(2*t/100, upper=10)", leading=("function",), binds=TIME)
class ByDensity(ByCurve):
    """The lifetime whose density f is this function of `t`."""

    letter, measure = "f", "density"

    def build(self) -> Distribution:
        def density(t: Array) -> Any:
            value = Logarithms({TIME: Wide.of(t)}).fold(self.curve)
            return value.sign, value.log

        return FromDensity(density=density, **self.ends)

    def curves(self, m: Notation) -> Formulas:
        from reldsl.evaluator.arithmetic.symbolic import Symbolic

        algebra = Symbolic()
        t, lower = algebra.t, algebra.of(self.lower)
        survival = 1 - algebra.area(lambda u: algebra.of(self.function, t=u + lower), t).subs(t, t - lower)
        return self._formulas(m, partial(m.from_sympy, survival), lambda t: m.of(self.function, t=t))
