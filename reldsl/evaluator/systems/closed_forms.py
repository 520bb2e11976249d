"""Closed forms of a system: in its components' reliabilities, or in time and the spec's symbols."""

from collections.abc import Callable
from functools import partial

import sympy
from sympy import Expr

from reldsl.errors import SpecError, listed
from reldsl.evaluator.arithmetic.exponentials import T
from reldsl.evaluator.arithmetic.notation import NoClosedForm
from reldsl.evaluator.arithmetic.symbolic import Symbolic, without_assumptions
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.suggestions import for_question
from reldsl.structure.blocks import Series
from reldsl.structure.structure import Structure

_MOST_COMPONENTS = 1000
_MOST_TO_DIFFERENTIATE = 600  # operations


def in_components(structure: Structure) -> Expr:
    """The structure function in a form with no variable squared, which is therefore also the reliability."""
    return sympy.S.One * structure.fold([sympy.Symbol(component.name) for component in structure.components])


def polynomial(structure: Structure) -> Expr:
    p = sympy.Symbol("p")
    return sympy.Add(*[coefficient * p**power for power, coefficient in enumerate(structure.polynomial())])


def of_measure(system: System, measure: str) -> Expr:
    if measure not in _MEASURES:
        advice = for_question(measure, _MEASURES) or f" Choose {listed(_MEASURES, 'or')}."
        raise SpecError(f"There is no formula for `{measure}`.{advice}")
    if measure not in ("reliability", "unreliability") and not system.is_timed:
        raise SpecError(f"`{measure}` needs a lifetime. Give a component one, as in `A ~ exponential(rate=lam)`.")
    if system.repair_prolongs_life:
        raise NoClosedForm("a redundant system with repair")
    if len(system.laws) > _MOST_COMPONENTS:
        raise NoClosedForm("a system of this size")
    return without_assumptions(_MEASURES[measure](system, Symbolic()))


def _summed_in_series(system: System, m: Symbolic, measure: Callable[[Expr], Expr]) -> Expr:
    parts = [system.part(block) for block in system.top.parts] if isinstance(system.top, Series) else [system]
    if sum(len(part.component_laws) for part in parts) > len(system.component_laws):
        parts = [system]  # They are not independent.
    return sympy.Add(*[_in_each_piece(p.formula(m), lambda r: measure(r) if r != 0 else sympy.oo) for p in parts])


_MEASURES: dict[str, Callable[[System, Symbolic], Expr]] = {
    "reliability": System.formula,
    "unreliability": lambda system, m: _in_each_piece(system.formula(m), lambda r: 1 - r),
    "density": lambda system, m: _in_each_piece(system.formula(m), _falling),
    "hazard": partial(_summed_in_series, measure=lambda r: _with_powers_gathered(_falling(r) / r)),
    "cumulative_hazard": partial(_summed_in_series, measure=lambda r: -sympy.expand_log(sympy.log(r), force=True)),
    "mttf": System.mean_formula,
}


def _falling(formula: Expr) -> Expr:
    """Minus the derivative in time."""
    if sympy.count_ops(formula) > _MOST_TO_DIFFERENTIATE:
        raise NoClosedForm("this system, since it would run to pages")
    return _with_powers_gathered(sympy.factor_terms(-formula.diff(T)))


def _with_powers_gathered(formula: Expr) -> Expr:
    """b (t/a)^b / t as b t^(b-1) / a^b. What is inside an exponential stays as it was written."""
    hidden = {exponential: sympy.Dummy() for exponential in formula.atoms(sympy.exp)}
    gathered = sympy.powsimp(sympy.expand_power_base(formula.xreplace(hidden)), combine="exp")
    return gathered.xreplace({dummy: exponential for exponential, dummy in hidden.items()})


def _in_each_piece(formula: Expr, change: Callable[[Expr], Expr]) -> Expr:
    if isinstance(formula, sympy.Piecewise):
        return sympy.Piecewise(*[(_in_each_piece(piece, change), when) for piece, when in formula.args])
    return change(formula)
