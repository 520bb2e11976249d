"""Sums of terms c t^k exp(-x), where x is a sum of powers of t.

Systems of exponential and Weibull parts stay in this form, and so does standby of exponential ones. Each term is
integrated by a rule, so SymPy never has to search.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import sympy
from sympy import Expr

from reldsl.evaluator.arithmetic.notation import NoClosedForm

T = sympy.Symbol("t", positive=True)

_MOST_TERMS = 300
_MOST_PRODUCTS = 5000
_SHORT = 60  # operations in a coefficient that is still worth factoring

Term = tuple[tuple[Expr, Expr], Expr]  # ((k, x), c)


class ExponentialSum:
    def __init__(self, terms: Iterable[Term] = ()) -> None:
        gathered: dict[tuple[Expr, Expr], Expr] = {}
        for key, coefficient in terms:
            gathered[key] = gathered.get(key, sympy.S.Zero) + coefficient
        self.terms = [(key, coefficient) for key, coefficient in gathered.items() if coefficient != 0]
        if len(self.terms) > _MOST_TERMS:
            raise _too_long()

    @classmethod
    def of(cls, formula: Expr | int | ExponentialSum) -> ExponentialSum:
        if isinstance(formula, ExponentialSum):
            return formula
        formula = sympy.S.One * formula
        if not formula.has(T):
            return cls([((sympy.S.Zero, sympy.S.Zero), formula)])
        if formula.is_Add:
            return sum(map(cls.of, formula.args), cls())
        if formula.is_Mul:
            return cls.of(formula.args[0]) * cls.of(sympy.Mul(*formula.args[1:]))
        if formula.func is sympy.exp:
            constant, varying = multiplied_out(-formula.args[0]).as_independent(T, as_Add=True)
            return cls([((sympy.S.Zero, varying), sympy.exp(-constant))])
        base, exponent = formula.as_base_exp()
        if base.is_Mul and (split := sympy.expand_power_base(formula)) != formula:
            return cls.of(split)
        if base == T and not exponent.has(T):
            return cls([((exponent, sympy.S.Zero), sympy.S.One)])
        if exponent.is_Integer and 1 < exponent <= _MOST_TERMS:
            return cls.of(base) ** int(exponent)
        raise NoClosedForm("lifetimes of this kind joined in this way")

    def __add__(self, other: ExponentialSum | Expr | int) -> ExponentialSum:
        return ExponentialSum([*self.terms, *self.of(other).terms])

    def __mul__(self, other: ExponentialSum | Expr | int) -> ExponentialSum:
        others = self.of(other).terms
        if len(self.terms) * len(others) > _MOST_PRODUCTS:
            raise _too_long()
        return ExponentialSum(((k + j, x + y), c * d) for (k, x), c in self.terms for (j, y), d in others)

    def __pow__(self, n: int) -> ExponentialSum:
        result = self.of(1)
        for _ in range(n):
            result *= self
        return result

    def __sub__(self, other: ExponentialSum | Expr | int) -> ExponentialSum:
        return self + self.of(other) * -1

    def __rsub__(self, other: Expr | int) -> ExponentialSum:
        return self * -1 + other

    __radd__ = __add__
    __rmul__ = __mul__

    def at(self, factor: Expr) -> ExponentialSum:
        """The same function at `factor` times t."""
        return ExponentialSum(((k, x.subs(T, factor * T)), c * factor**k) for (k, x), c in self.terms)

    def slope(self) -> ExponentialSum:
        terms: list[Term] = []
        for (k, x), c in self.terms:
            terms += [((k - 1, x), c * k), ((k, x), -c * _rate(k, x))]
        return ExponentialSum(terms)

    def area(self) -> Expr:
        """From 0 to infinity, where that of t^k exp(-a t^b) is Gamma(1 + m) / ((k + 1) a^m) with m = (k + 1) / b."""
        powers = {x: _powers_of_time(x) for (_, x), _ in self.terms}
        if sympy.S.Zero in powers:
            return sympy.oo
        total = sympy.S.Zero
        for (k, x), c in self.terms:
            if len(powers[x]) > 1:
                raise NoClosedForm("the mean of lifetimes whose hazards have different shapes")
            ((b, a),) = powers[x].items()
            m = (k + 1) / b
            total += c * sympy.gamma(1 + m) / ((k + 1) * sympy.factor_terms(a) ** m)
        return total

    def followed_by(self, other: ExponentialSum, lag: Expr) -> ExponentialSum:
        """The integral of self(s) other(t - lag s) over s from 0 to t."""
        terms: list[Term] = []
        if len(self.terms) * len(other.terms) > _MOST_TERMS:
            raise _too_long()
        for (j, x), c in self.terms:
            for (k, y), d in other.terms:
                a, b = _rate(j, x), _rate(k, y)
                for i in range(k + 1):
                    factor = c * d * sympy.binomial(k, i) * (-lag) ** i
                    for (power, z), e in _area_up_to_t(j + i, multiplied_out(a - lag * b)):
                        terms.append(((power + k - i, multiplied_out(z + y)), factor * e))
        return ExponentialSum((key, _tidied(c)) for key, c in ExponentialSum(terms).terms)

    def formula(self) -> Expr:
        """With each exponential written once."""
        factors: dict[Expr, Expr] = {}
        for (k, x), c in self.terms:
            factors[x] = factors.get(x, 0) + _tidied(c) * T**k
        return sympy.Add(*[factor * sympy.exp(-sympy.factor_terms(x)) for x, factor in factors.items()])


def multiplied_out(formula: Expr) -> Expr:
    if _count_terms(formula) > _MOST_TERMS:
        raise _too_long()
    return sympy.expand_mul(sympy.expand_power_base(formula))


def _count_terms(formula: Expr) -> int:
    """No fewer than it has once its products are multiplied out."""
    counts = [_count_terms(inner) for inner in formula.args]
    return sum(counts) if formula.is_Add else math.prod(counts)


def _powers_of_time(x: Expr) -> dict[Expr, Expr]:
    """The coefficient of each power in an exponent. Only with such an exponent is a term sure to die away."""
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(x) if x != 0 else ():
        a, power = sympy.powsimp(term, combine="exp").as_independent(T, as_Add=False)
        base, b = power.as_base_exp()
        if base != T or b.has(T) or b.is_negative:
            raise NoClosedForm("the mean of a lifetime whose hazard is not made of powers of `t`")
        found[b] = found.get(b, 0) + a
    return found


def _rate(k: Expr, x: Expr) -> Expr:
    rate = multiplied_out(x / T)
    if rate.has(T) or not (k.is_Integer and k >= 0):
        raise NoClosedForm("standby of units that are not built from exponential lifetimes")
    return rate


def _area_up_to_t(n: int, rate: Expr) -> list[Term]:
    """The integral of s^n exp(-rate s) over s from 0 to t."""
    zero = sympy.S.Zero
    if rate == 0:
        return [((zero + n + 1, zero), sympy.Rational(1, n + 1))]
    whole = sympy.factorial(n) / rate ** (n + 1)
    tail = [((zero + i, rate * T), -whole * rate**i / sympy.factorial(i)) for i in range(n + 1)]
    return [((zero, zero), whole), *tail]


def _tidied(coefficient: Expr) -> Expr:
    if sympy.count_ops(coefficient) > 10 * _SHORT:
        raise _too_long()
    return sympy.factor(coefficient) if sympy.count_ops(coefficient) <= _SHORT else coefficient


def _too_long() -> NoClosedForm:
    return NoClosedForm("this system, since it would run to pages")
