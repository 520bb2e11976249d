"""Terms for the arithmetic of a spec, and for the evaluator's formulas."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from reldsl.evaluator.laws import Law
from reldsl.evaluator.values import Values
from reldsl.explain import typeset
from reldsl.explain.steps import TooLong
from reldsl.explain.tangles import from_logs
from reldsl.explain.terms import Quoted, Real, Symbol, Term, apply, exact, exp, ln, product, term, total
from reldsl.language import tree
from reldsl.language.resolver import TIME
from reldsl.lifetimes.distribution import Distribution

Curve = Callable[[Term], Term]

T = Symbol(TIME, "t")
_MOST_NODES = 300


def of_expression(expression: tree.Expression, values: Values, t: Term | None = None) -> Term:
    """Whatever has a value becomes a number. `t` is time, inside `hazard(...)`."""
    budget = iter(range(_MOST_NODES))

    def convert(node: tree.Expression, t: Term | None) -> Term:
        if next(budget, None) is None:
            raise TooLong
        if isinstance(value := (values.with_time() if t else values).number(node), Decimal):
            return term(value)
        match node:
            case tree.Name(name) if t and name == TIME:
                return t
            case tree.Name(name) if name in values.names.declarations:
                return convert(values.names.declarations[name].value, None)
            case tree.Name(name):
                return Symbol(name, typeset.variable(name))
            case tree.Sum(terms):
                return total([convert(part, t) if sign == "+" else -convert(part, t) for sign, part in terms])
            case tree.Product(factors):
                above, below = ([convert(part, t) for sign, part in factors if sign == wanted] for wanted in "*/")
                return product(above) / product(below)
            case tree.Power(base, exponent):
                return convert(base, t) ** convert(exponent, t)
        assert isinstance(node, tree.Call)
        return apply(node.word, *[convert(argument, t) for argument in node.arguments])

    return convert(expression, t)


def argument(law: Law, name: str, values: Values, default: float = 0) -> Term:
    """A numerical parameter of a law, or a probability."""
    if name not in law.arguments:
        return term(default)
    value = law.arguments[name]
    value = value.arguments["p"] if isinstance(value, Law) else value
    return term(value) if isinstance(value, Decimal) else of_expression(law.written[name], values)


def of_sympy(formula: Any) -> Term:
    import sympy

    if formula.is_Symbol:
        return Symbol(formula.name, typeset.variable(formula.name))
    if formula.is_Float or formula.is_Integer or (formula.is_Rational and formula.q > 12):
        return term(exact.mpf(str(formula.evalf(30))))
    if formula.is_Add:
        terms = sorted(formula.as_ordered_terms(), key=lambda part: part.could_extract_minus_sign())
        return total(map(of_sympy, terms))
    if (formula.is_Mul or formula.is_Rational) and formula.could_extract_minus_sign():
        return -of_sympy(-formula)
    if formula.is_Rational:
        return term(formula.p) / formula.q
    if formula.is_Mul:
        factors = formula.as_ordered_factors()
        below = [1 / factor for factor in factors if factor.is_Pow and factor.exp.could_extract_minus_sign()]
        above = [factor for factor in factors if not (factor.is_Pow and factor.exp.could_extract_minus_sign())]
        return product(map(of_sympy, above)) / product(map(of_sympy, below))
    if formula.is_Pow:
        return 1 / of_sympy(formula.base) if formula.exp == -1 else of_sympy(formula.base) ** of_sympy(formula.exp)
    if formula.func in (sympy.exp, sympy.log):
        return (exp if formula.func is sympy.exp else ln)(of_sympy(formula.args[0]))
    symbols = sorted(formula.free_symbols, key=str)

    def compute(*numbers: Real) -> Real:
        return float(formula.subs(dict(zip(symbols, map(float, numbers), strict=True))))

    shown = sympy.latex(formula, symbol_names={s: typeset.variable(s.name) for s in symbols}, ln_notation=True)
    return Quoted(shown, compute, tuple(map(of_sympy, symbols)))


def quoted_reliability(latex: str, distribution: Distribution) -> Curve:
    """R as the evaluator computes it."""
    return lambda t: Quoted(latex, lambda x: from_logs(*distribution.log_chances(np.array([float(x)]))), (t,))


def quoted_curve(latex: str, log_curve: Callable[[Any], Any]) -> Curve:
    return lambda t: Quoted(latex, lambda x: exact.exp(float(log_curve(np.array([float(x)]))[0])), (t,))
