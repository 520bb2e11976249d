"""The area under a hazard function, term by term, from a short list of rules."""

import sympy
from sympy import Expr

from reldsl.evaluator.arithmetic.exponentials import multiplied_out
from reldsl.evaluator.arithmetic.notation import NoClosedForm

_HIGHEST_POWER = 12


def area_up_to(function: Expr, t: sympy.Symbol) -> Expr:
    """The integral of the function from 0 to t."""
    expanded = multiplied_out(function)
    return sympy.Add(*[_of_term(sympy.powsimp(term, combine="exp"), t) for term in sympy.Add.make_args(expanded)])


def _of_term(term: Expr, t: sympy.Symbol) -> Expr:
    constant, varying = term.as_independent(t, as_Add=False)
    if varying == 1:
        return constant * t
    base, exponent = varying.as_base_exp()
    if not exponent.has(t) and not (slope := base.diff(t)).has(t):  # (a + b t)^n
        start = base.subs(t, 0)
        if exponent == -1:
            return constant * sympy.log(base / start) / slope
        return (
            constant
            * (base ** (exponent + 1) - (start ** (exponent + 1) if start != 0 else 0))
            / (slope * (exponent + 1))
        )
    for n in range(_HIGHEST_POWER + 1):  # t^n exp(b t), by parts
        growth = varying / t**n
        base, exponent = growth.as_base_exp()
        if not base.has(t) and not (rate := exponent.diff(t) * sympy.log(base)).has(t) and rate != 0:
            whole = growth * sum((-1) ** i * (t**n).diff(t, i) / rate ** (i + 1) for i in range(n + 1))
            return constant * (whole - whole.subs(t, 0))
    raise NoClosedForm("the area under this hazard")
