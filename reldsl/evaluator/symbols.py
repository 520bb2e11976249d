"""The arithmetic of a spec as SymPy expressions, built node by node. SymPy never sees a user's text."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.arithmetic import FUNCTIONS
from reldsl.evaluator.laws import Law, Unknown
from reldsl.evaluator.values import Values
from reldsl.language import tree
from reldsl.language.resolver import TIME, resolve
from reldsl.limits import MAX_FORMULA_NODES

_LARGEST_EXACT_POWER = 50


def to_sympy(expression: tree.Expression, values: Values | None = None) -> Expr:
    """The expression in plain symbols, with the value of each name that has one."""
    return without_assumptions(Translator(values or Values(resolve(tree.Spec("", ())), {})).of(expression))


def without_assumptions(formula: Expr) -> Expr:
    """Symbols are taken as positive while a formula is built, but are handed out plain, so that `subs` finds them."""
    return formula.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in formula.free_symbols})


def exact(number: Decimal | float) -> Expr:
    """A fraction where the number is a simple one, and otherwise a decimal."""
    if isinstance(number, Decimal) and abs(number.adjusted()) < 30:
        whole = Fraction(number)
        simple = whole if 10**30 % whole.denominator == 0 else whole.limit_denominator(10**9)
        if abs(simple - whole) <= abs(whole) / 10**300:
            return sympy.Rational(simple.numerator, simple.denominator)
    return sympy.Float(f"{number:.17e}", 15)


class Translator:
    def __init__(self, values: Values) -> None:
        self.values = values
        self.nodes = 0

    def of(self, node: tree.Expression, is_in_hazard: bool = False) -> Expr:
        self.nodes += 1
        if self.nodes > MAX_FORMULA_NODES:
            message = f"This formula passes the limit of {MAX_FORMULA_NODES:,} terms (MAX_FORMULA_NODES)."
            raise LimitError(f"{message} Give some symbols values.", node.span)
        value = (self.values.with_time() if is_in_hazard else self.values).number(node)
        if isinstance(value, Decimal):
            return sympy.pi if node.span.text.lower() == "pi" and "pi" not in self.values.named else exact(value)
        if isinstance(node, tree.Name):
            declaration = None if is_in_hazard and node.name == TIME else self.values.names.declarations.get(node.name)
            return self.of(declaration.value) if declaration else sympy.Symbol(node.name, positive=True)
        inner = [self.of(child, is_in_hazard) for child in tree.children(node)]
        match node:
            case tree.Sum(terms):
                return sympy.Add(*[x if sign == "+" else -x for (sign, _), x in zip(terms, inner, strict=True)])
            case tree.Product(factors):
                return sympy.Mul(*[x if sign == "*" else 1 / x for (sign, _), x in zip(factors, inner, strict=True)])
            case tree.Power():
                return inner[0] ** _as_exponent(inner[1])
            case tree.Call(word):
                return getattr(sympy, FUNCTIONS[word].in_sympy)(*inner)
        raise SpecError("Only arithmetic can be part of a formula.", node.span)

    def numbers_of(self, law: Law) -> dict[str, Any]:
        """The arguments of a law that are numbers."""
        numbers = {
            name: self.of(written, law.word == "hazard")
            for name, written in law.written.items()
            if law.word == "hazard" or isinstance(law.arguments[name], Decimal | Unknown)
        }
        return {
            name: _as_exponent(x) if name in ("shape", "factor", "n", "cycles") else x for name, x in numbers.items()
        }


def _as_exponent(number: Expr) -> Expr:
    """SymPy would work out an exact power in full, however many digits it has."""
    is_large = number.is_Rational and (abs(number) > _LARGEST_EXACT_POWER or number.q > _LARGEST_EXACT_POWER)
    return sympy.Float(number) if is_large else number
