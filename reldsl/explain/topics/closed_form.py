"""A measure of a lifetime as a formula, in t and the spec's symbols."""

from typing import Any

from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import T, of_sympy
from reldsl.explain.notation.terms import Integral, Quoted, Term, TooLong
from reldsl.explain.problem import Problem
from reldsl.explain.steps import MTTF, Line, shown
from reldsl.explain.topics.lifetimes import LETTERS, curve, series_parts, sole_life, work_measure
from reldsl.explain.topics.means import mttf

_SLOPES = {"density": r"-\frac{dR}{dt}", "hazard": r"-\frac{1}{R}\,\frac{dR}{dt}"}


def formula(problem: Problem, measure: str) -> None:
    """What the steps cannot finish is left to computer algebra."""
    start, answer = len(problem.steps), problem.model.formula(measure)
    is_summed = measure == "hazard" and series_parts(problem)
    slope = "" if sole_life(problem) or is_summed else _SLOPES.get(measure, "")
    try:
        if measure == "mttf":
            mttf(problem)
        elif slope:
            curve(problem)
        else:
            work_measure(problem, measure, T)
    except TooLong:
        del problem.steps[start:]
    last: Any = problem.steps[-1].result if problem.steps[start:] else None
    simplest = of_sympy(answer)
    is_finished = isinstance(last, Term) and not slope and _is_closed(last) and "Piecewise" not in str(answer)
    if (isinstance(last, float) and not slope) or (
        is_finished and typeset.width(shown(last)) <= 1.5 * typeset.width(shown(simplest)) + 8
    ):
        return
    name = MTTF if measure == "mttf" else LETTERS[measure] + "(t)" * problem.system.is_timed
    text = "Differentiate $R$." if slope else "Computer algebra writes this out in full, and simplifies it."
    problem.add("The formula", text, Line(name, simplest, slope), is_summary=last is None)


def _is_closed(formula: Term, depth: int = 40) -> bool:
    """Whether a formula is written out in full, with no integral or quoted function in it."""
    if isinstance(formula, Integral | Quoted) and formula.symbols:
        return False
    return not formula.symbols or (depth > 0 and all(_is_closed(inner, depth - 1) for inner in formula.inner))
