"""Terms for the arithmetic of a spec, and for the evaluator's formulas."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from reldsl.evaluator.arithmetic.exact import Number
from reldsl.evaluator.arithmetic.functions import Function
from reldsl.evaluator.arithmetic.notation import Curve, Notation
from reldsl.explain.notation import terms, typeset
from reldsl.explain.notation.terms import Term, term
from reldsl.language import tree
from reldsl.language.tree import TIME
from reldsl.lifetimes.distribution import Distribution

T = terms.Symbol(TIME, "t")
U = terms.Symbol(" u", "u")  # The space keeps a variable of integration apart from the spec's own symbols.
_MOST_NODES = 300
_MOST_DENOMINATOR = 12


class Terms(Notation):
    """`tag` follows the letter of each parameter. Those in `estimates` were worked out in earlier steps."""

    pi, infinity = terms.PI, terms.INFINITY

    def __init__(self, tag: str = "") -> None:
        self.tag, self.estimates = tag, dict[str, Term]()

    def of(self, number: Number | int, **named: Term) -> Term:
        return Notation.of(self._with({}, iter(range(_MOST_NODES))), number, **named)

    def too_long(self, node: tree.Expression) -> Exception:
        return terms.TooLong()

    def constant(self, number: Decimal) -> Term:
        return term(number)

    def symbol(self, name: str) -> Term:
        return terms.Symbol(name, typeset.variable(name))

    def parameter(self, name: str, letter: str, number: Number) -> Term:
        tag = "" if letter[-1].isdigit() else self.tag
        return terms.Named(typeset.variable(letter) + tag, self.estimates.get(name) or self.of(number))

    def chain(self, node: tree.Sum | tree.Product, operands: list[tuple[str, Term]]) -> Term:
        if isinstance(node, tree.Sum):
            return terms.total([x if sign == "+" else -x for sign, x in operands])
        above, below = ([x for sign, x in operands if sign == wanted] for wanted in "*/")
        return terms.product(above) / terms.product(below)

    def power(self, base: Term, exponent: Term) -> Term:
        return base**exponent

    def call(self, function: Function, *arguments: Term) -> Term:
        if "#" in function.latex:
            return terms.Quoted(function.latex, function.precisely, arguments)
        return terms.apply(function.name, *arguments)

    def derived(self, letter: str, formula: Term) -> Term:
        return terms.Named(typeset.variable(letter) + self.tag, formula)

    def from_sympy(self, formula: Any, t: Term) -> Term:
        return of_sympy(formula, t)

    def area(self, curve: Curve, t: Term) -> Term:
        return _area_under_powers(curve, t) or terms.Integral(curve(U), U, term(0), t)

    def within(self, formula: Term, x: Term, start: Term, end: Term, before: Any, after: Any) -> Term:
        piece = terms.Within(formula, x, start, end, (term(before), term(after)))
        return piece if x.symbols or start.symbols or end.symbols else piece.branch({})


as_term = Terms().of


def of_sympy(formula: Any, t: Term = T) -> Term:
    import sympy

    inner = partial(of_sympy, t=t)
    if formula.is_Symbol:
        return t if formula.name == TIME else terms.Symbol(formula.name, typeset.variable(formula.name))
    if formula is sympy.pi:
        return terms.PI
    if formula.is_Float or formula.is_Integer or (formula.is_Rational and formula.q > _MOST_DENOMINATOR):
        return term(terms.exact.mpf(str(formula.evalf(30))))
    if formula.is_Add:
        addends = sorted(formula.as_ordered_terms(), key=lambda part: part.could_extract_minus_sign())
        return terms.total(map(inner, addends))
    if (formula.is_Mul or formula.is_Rational) and formula.could_extract_minus_sign():
        return -inner(-formula)
    if formula.is_Rational:
        return term(formula.p) / formula.q
    if formula.is_Mul:
        coefficient, rest = formula.as_coeff_Mul(rational=True)
        top, bottom = (coefficient.p, coefficient.q) if coefficient.q <= _MOST_DENOMINATOR else (inner(coefficient), 1)
        factors = rest.as_ordered_factors()
        below = [1 / factor for factor in factors if factor.is_Pow and factor.exp.could_extract_minus_sign()]
        above = [factor for factor in factors if not (factor.is_Pow and factor.exp.could_extract_minus_sign())]
        return terms.product([top, *map(inner, above)]) / terms.product([bottom, *map(inner, below)])
    if formula.is_Pow and formula.exp is sympy.S.Half:
        return terms.apply("sqrt", inner(formula.base))
    if formula.is_Pow:
        return 1 / inner(formula.base) if formula.exp == -1 else inner(formula.base) ** inner(formula.exp)
    if formula.func in (sympy.exp, sympy.log):
        return (terms.exp if formula.func is sympy.exp else terms.ln)(inner(formula.args[0]))
    symbols = sorted(formula.free_symbols, key=str)

    def compute(*numbers: terms.Real) -> terms.Real:
        return float(formula.subs(dict(zip(symbols, map(float, numbers), strict=True))))

    shown = sympy.latex(formula, symbol_names={s: typeset.variable(s.name) for s in symbols}, ln_notation=True)
    return terms.Quoted(shown, compute, tuple(map(inner, symbols)))


def _area_under_powers(curve: Curve, t: Term) -> Term | None:
    """The integral from 0 to t of a sum of multiples of powers, or None if the curve is anything else."""
    whole, areas = curve(T), []
    for addend in whole.inner if terms.is_operation(whole, "sum") else [whole]:
        factors = addend.inner if terms.is_operation(addend, "product") else [addend]
        with_time = [factor for factor in factors if TIME in factor.symbols]
        timed = with_time[0] if with_time else None
        if with_time[1:] or not (
            timed is None or timed is T or (terms.is_operation(timed, "power") and timed.inner[0] is T)
        ):
            return None
        power = term(1) if timed is None else term(2) if timed is T else timed.inner[1] + 1
        if TIME in power.symbols:
            return None
        power = power if power.symbols else term(power.value)
        areas.append(terms.product(factor for factor in factors if factor is not timed) * t**power / power)
    return terms.total(areas)


def quoted_reliability(latex: str, distribution: Distribution) -> Curve:
    """R as the evaluator computes it."""
    return lambda t: terms.Quoted(
        latex, lambda x: terms.from_logs(*distribution.log_chances(np.array([float(x)]))), (t,)
    )


def quoted_curve(latex: str, log_curve: Callable[[Any], Any]) -> Curve:
    return lambda t: terms.Quoted(latex, lambda x: terms.exact.exp(float(log_curve(np.array([float(x)]))[0])), (t,))
