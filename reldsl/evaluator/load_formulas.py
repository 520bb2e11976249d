"""Closed forms of stress-strength and cascade blocks, for the pairs of distributions that have them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import sympy
from sympy import Expr

from reldsl.evaluator import closed_forms
from reldsl.evaluator.closed_forms import NoClosedForm
from reldsl.evaluator.exponentials import ExponentialSum, T
from reldsl.evaluator.laws import Kind, Law

if TYPE_CHECKING:
    from reldsl.evaluator.formulas import ClosedForms

Load = Any  # a Law, or a SymPy expression for a load that is known


def reliability(law: Law, forms: ClosedForms) -> Expr:
    numbers = forms.translator.numbers_of(law)
    given = law.arguments | numbers
    if law.word == "cascade":
        return _cascade(law, given, forms)
    loads = [given["stress"], given["strength"]]
    is_redrawn = [isinstance(load, Law) and load.kind is Kind.EACH_CYCLE for load in loads]
    is_drawn_once = [isinstance(load, Law) and load.kind is not Kind.EACH_CYCLE for load in loads]
    stress, strength = (
        load.arguments["distribution"] if again else load for load, again in zip(loads, is_redrawn, strict=True)
    )
    once, cycles = _chance_below(stress, strength, forms), given.get("cycles", sympy.S.One)
    if not any(is_redrawn):
        no_cycle = _generating(cycles, sympy.S.Zero, forms) if isinstance(cycles, Law) else int(cycles == 0)
        return no_cycle + (1 - no_cycle) * once
    if any(is_drawn_once) and cycles != 1:
        raise NoClosedForm("many cycles in which one side is drawn once and the other on each cycle")
    return _generating(cycles, once, forms)


def _generating(cycles: Law | Expr, z: Expr, forms: ClosedForms) -> Expr:
    """The mean of z to the power of the number of cycles."""
    if not isinstance(cycles, Law):
        return z**cycles
    count = forms.translator.numbers_of(cycles)
    if cycles.word == "binomial":
        return (1 - count["p"] * (1 - z)) ** count["n"]
    if cycles.word == "geometric":
        return count["p"] / (1 - (1 - count["p"]) * z)
    return sympy.exp(-(count["rate"] * T if "rate" in count else count["mean"]) * (1 - z))


def _chance_below(stress: Load, strength: Load, forms: ClosedForms) -> Expr:
    if any(isinstance(load, Law) and load.kind is Kind.COUNT for load in (stress, strength)):
        raise NoClosedForm("a count as a stress or a strength")
    if not isinstance(stress, Law):
        if isinstance(strength, Law):
            return _above(strength, stress, forms)
        return sympy.Piecewise((1, stress < strength), (0, True))
    if not isinstance(strength, Law):
        return 1 - _above(stress, strength, forms)
    if stress.word == "mixture":
        return sympy.Add(*[weight * _chance_below(x, strength, forms) for weight, x in forms.weighted_parts(stress)])
    if strength.word == "mixture":
        return sympy.Add(*[weight * _chance_below(stress, y, forms) for weight, y in forms.weighted_parts(strength)])
    (word, x), (other_word, y) = forms.parameters_of(stress), forms.parameters_of(strength)
    if word == other_word == "normal":
        return closed_forms.normal(x["mean"], y["mean"], sympy.sqrt(x["sd"] ** 2 + y["sd"] ** 2))
    if word == other_word == "lognormal" and x.get("location", 0) == y.get("location", 0):
        return closed_forms.normal(x["mu"], y["mu"], sympy.sqrt(x["sigma"] ** 2 + y["sigma"] ** 2))
    if word == other_word == "pareto":
        a, b, ratio = x["shape"], y["shape"], x["minimum"] / y["minimum"]
        return sympy.Piecewise((1 - b / (a + b) * ratio**a, ratio <= 1), (a / (a + b) / ratio**b, True))
    return sympy.factor_terms((_density(stress, forms) * ExponentialSum.of(forms.of_law(strength))).area())


def _above(law: Law, level: Expr, forms: ClosedForms) -> Expr:
    if level.is_negative:
        raise NoClosedForm("a negative load")
    return forms.of_law(law).subs(T, level)


def _density(law: Law, forms: ClosedForms) -> ExponentialSum:
    return ExponentialSum.of(-forms.of_law(law).diff(T))


def _cascade(law: Law, given: dict[str, Any], forms: ClosedForms) -> Expr:
    """Under one attack the block fails when each unit in turn is weaker than what is left of the stress."""
    strengths, stress, attenuation = given["strengths"], given["stress"], given.get("attenuation", sympy.S.One)
    if given.get("attacks", 1) != 1 or len(strengths) > 8 or not all(isinstance(y, Law) for y in strengths):
        raise NoClosedForm("a cascade, unless it has a few random strengths and one attack")
    broken = [1 - forms.of_law(y).subs(T, attenuation**i * T) for i, y in enumerate(strengths)]
    if not isinstance(stress, Law):
        return 1 - sympy.Mul(*broken).subs(T, stress)
    return 1 - (_density(stress, forms) * ExponentialSum.of(sympy.Mul(*broken))).area()
