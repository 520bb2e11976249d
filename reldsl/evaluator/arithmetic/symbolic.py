"""Arithmetic as SymPy expressions, built node by node. SymPy never sees a user's text."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr

from reldsl.errors import LimitError
from reldsl.evaluator.arithmetic.decimals import PI
from reldsl.evaluator.arithmetic.exact import Number
from reldsl.evaluator.arithmetic.exponentials import T
from reldsl.evaluator.arithmetic.functions import Function
from reldsl.evaluator.arithmetic.integrals import area_up_to
from reldsl.evaluator.arithmetic.notation import Curve, Notation
from reldsl.language import tree
from reldsl.limits import MAX_FORMULA_NODES

_LARGEST_EXACT_POWER = 50
_POWERS = ("shape", "factor", "n")


class Symbolic(Notation):
    """Symbols are taken as positive while a formula is built."""

    pi, infinity, t = sympy.pi, sympy.oo, T

    def __init__(self) -> None:
        self.budget = iter(range(MAX_FORMULA_NODES))

    def too_long(self, node: tree.Expression) -> Exception:
        message = f"This formula passes the limit of {MAX_FORMULA_NODES:,} terms (MAX_FORMULA_NODES)."
        return LimitError(f"{message} Give some symbols values.", node.span)

    def constant(self, number: Decimal) -> Expr:
        """A fraction where the number is a simple one, and otherwise a decimal."""
        if number is PI:
            return self.pi
        if abs(number.adjusted()) < 30:
            whole = Fraction(number)
            simple = whole if 10**30 % whole.denominator == 0 else whole.limit_denominator(10**9)
            if abs(simple - whole) <= abs(whole) / 10**300:
                return sympy.Rational(simple.numerator, simple.denominator)
        return sympy.Float(f"{number:.17e}", 15)

    def symbol(self, name: str) -> Expr:
        return sympy.Symbol(name, positive=True)

    def parameter(self, name: str, letter: str, number: Number) -> Expr:
        return _as_exponent(self.of(number)) if name in _POWERS else self.of(number)

    def chain(self, node: tree.Sum | tree.Product, operands: list[tuple[str, Expr]]) -> Expr:
        inner = [-x if sign == "-" else 1 / x if sign == "/" else x for sign, x in operands]
        if isinstance(node, tree.Sum):
            return sympy.Add(*inner)
        is_score = len(inner) == 2 and inner[0].is_Add and inner[0].has(sympy.log, T) and inner[1].is_Number
        return sympy.Mul(*inner, evaluate=not is_score or inner[1] == 1)  # which would multiply (t - 3)/10 out

    def power(self, base: Expr, exponent: Expr) -> Expr:
        return base ** _as_exponent(exponent)

    def call(self, function: Function, *arguments: Expr) -> Expr:
        own = function.symbolic
        return getattr(sympy, own)(*arguments) if isinstance(own, str) else own(sympy, *arguments)

    def from_sympy(self, formula: Expr, t: Expr) -> Expr:
        return formula.subs(T, t)

    def area(self, curve: Curve, t: Expr) -> Expr:
        return area_up_to(curve(T), T).subs(T, t)

    def within(self, formula: Expr, x: Expr, start: Expr, end: Expr, before: Any, after: Any) -> Expr:
        formula = formula if end == sympy.oo else sympy.Piecewise((formula, x < end), (after, True))
        is_past = start == -sympy.oo or (start.is_nonpositive and x.is_positive)
        return formula if is_past else sympy.Piecewise((before, x < start), (formula, True))


def without_assumptions(formula: Expr) -> Expr:
    """A formula is handed out in plain symbols, so that `subs` finds them."""
    return formula.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in formula.free_symbols})


def _as_exponent(number: Expr) -> Expr:
    """SymPy would work out an exact power in full, however many digits it has."""
    is_large = number.is_Rational and (abs(number) > _LARGEST_EXACT_POWER or number.q > _LARGEST_EXACT_POWER)
    return sympy.Float(number) if is_large else number
