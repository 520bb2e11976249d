"""The questions about a lifetime: its curves at a time and from an age, and the time at which R reaches a level."""

from contextlib import suppress
from typing import Any

from reldsl.evaluator.vocabulary.law import Lifetime
from reldsl.evaluator.words.repairable import Repairable
from reldsl.explain.notation.conversions import T, quoted_curve, quoted_reliability
from reldsl.explain.notation.terms import INFINITY, Term, TooLong, ln, named, term, total
from reldsl.explain.parts.curves import work_curves
from reldsl.explain.parts.lives import Life, life_of
from reldsl.explain.problem import Problem
from reldsl.explain.steps import Line, Table, at, maths, shown
from reldsl.explain.systems.tangles import FAILS, WORKS, subscript
from reldsl.explain.topics.importance import birnbaum_terms
from reldsl.structure.blocks import Component

LETTERS = {"reliability": "R", "unreliability": "F", "density": "f", "hazard": "h", "cumulative_hazard": "H"}
MOST_PARTS = 12


def sole_life(problem: Problem) -> Life | None:
    """The distribution of a system that is nothing more than that."""
    law = problem.system.sole_law
    return life_of(law) if isinstance(law, Lifetime | Repairable) else None


def measure_at(measure: str, problem: Problem, t: float = 0, age: float | None = None) -> None:
    if t < 0:
        name = LETTERS[measure] + at(term(t))
        problem.add("Before the start", "Nothing fails before time 0.", Line(name, term(int(measure == "reliability"))))
    elif age is None:
        work_measure(problem, measure, named("t", t))
    else:
        _from_age(problem, measure, term(t), term(age))


def work_measure(problem: Problem, measure: str, t: Term) -> Term:
    if measure in ("reliability", "unreliability"):
        return problem.chance(WORKS if measure == "reliability" else FAILS, t)
    if isinstance(law := problem.system.sole_law, Lifetime | Repairable):
        return work_curves(problem, law, measure, t)
    if measure == "hazard" and (parts := series_parts(problem)):
        return hazard_of_series(problem, parts, t)
    works = problem.chance(WORKS, t)
    if measure == "cumulative_hazard":
        return problem.add("Cumulative hazard", "Since $R = e^{-H}$, take logarithms.", Line("H" + at(t), -ln(works)))
    density = _system_density(problem, t)
    if measure == "density":
        return density
    return problem.add("Hazard", "The hazard is the density among the survivors.", Line("h" + at(t), density / works))


def series_parts(problem: Problem) -> list[tuple[str, int, Life]] | None:
    """Each kind of part with its number and its life, if the system is distributions in series."""
    components = problem.system.structure.components
    kinds: dict[Any, list[Component]] = {}
    for component in components:
        kinds.setdefault(component.batch or component, []).append(component)
    laws = [problem.system.laws[same[0]] for same in kinds.values()]
    if len(kinds) > MOST_PARTS or not all(isinstance(law, Lifetime) for law in laws):
        return None
    if len(problem.system.structure.minimal_cuts(1)) < len(components):
        return None
    labels = [same[0].name if len(same) == 1 else same[0].name.partition("[")[0] for same in kinds.values()]
    lives = [life_of(law) for law in laws]
    return list(zip(labels, map(len, kinds.values()), lives, strict=True))


def hazard_of_series(problem: Problem, parts: list[tuple[str, int, Life]], t: Term) -> Term:
    hazards = []
    for label, copies, life in parts:
        problem.steps += life.preamble
        line = Line("h" + subscript(label), life.rate or life.h(t))
        hazards.append(
            copies * problem.add(f"The part `{label}`", f"The life of `{label}` is {life.description}.", line)
        )
    text = "In series the reliabilities multiply, so the hazards add."
    return problem.add("Hazard of the system", text, Line("h" + at(t), total(hazards)))


def _system_density(problem: Problem, t: Term) -> Term:
    name = "f" + at(t)
    with suppress(TooLong):
        if problem.system.sole_law or problem.system.repair_prolongs_life:
            raise TooLong
        tangle = problem.tangle(problem.leaf_at(t, WORKS), WORKS)
        rows: list[list[str | Term]] = []
        shares = []
        for part, label, decides in zip(tangle.parts, tangle.labels, birnbaum_terms(tangle), strict=True):
            law = problem.system.laws[part]
            if law.is_timed:
                density = named("f" + subscript(label), life_of(law).f(t))
                shares.append(named("B" + subscript(label), decides) * density)
                rows.append([f"`{label}`", density, decides])
        text = (
            "The system fails at $t$ if some part $i$ does, with density $f_i = h_i R_i$, just when that part is "
            "decisive. The chance $B_i$ of that is the system's reliability with the part working, less that with "
            "the part failed."
        )
        table = Table(["Part", "$f_i$", "$B_i$"], rows)
        return problem.add("Density", text, Line(name, total(shares), r"-\frac{dR}{dt}"), table=table)
    slope = quoted_curve("-R'(#)", problem.system.lifetime.log_density)(t)
    text = "The density is the rate at which $R$ falls. The working is left out: the computer differentiates $R$."
    return problem.add("Density", text, Line(name, slope), is_summary=True)


def _from_age(problem: Problem, measure: str, t: Term, age: Term) -> None:
    later = named("t", (age + t).value)
    name = rf"{LETTERS[measure]}({shown(t)} \mid {shown(age)})"
    if measure == "hazard":
        hazard = work_measure(problem, measure, later)
        problem.add(
            "At that age", "A hazard is already for survivors, so only the total age matters.", Line(name, hazard)
        )
        return
    at_end = work_measure(problem, "density" if measure == "density" else "reliability", later)
    life, start = sole_life(problem), named("t", age)
    reached = Line("R" + at(age), life.R(start) if life else term(problem.aside().chance(WORKS, start).value))
    problem.add(
        "Reaching the age", f"The same working at the age {maths(age)} gives the chance of getting so far.", reached
    )
    ratio = at_end / reached.result
    formula = {"unreliability": 1 - ratio, "cumulative_hazard": -ln(ratio)}.get(measure, ratio)
    text = f"A further {maths(t)} takes it to {maths(later)}. "
    text += f"It is known to have reached {maths(age)}, so divide by the chance of that."
    if life and life.rate:
        text += " The result is the same as for a new part: the exponential has no memory."
    problem.add("Given the age", text, Line(name, formula))


def curve(problem: Problem) -> Term:
    """Work out R(t) as a formula if that can be done. In any case give a curve in t."""
    start = len(problem.steps)
    try:
        return problem.chance(WORKS, T)
    except TooLong:
        del problem.steps[start:]
        return quoted_reliability("R(#)", problem.system.lifetime)(T)


def reliable_life(problem: Problem, level: Any) -> None:
    curve(problem)
    life, target = sole_life(problem), named("r", level)
    found, name = problem.model.reliable_life(level), f"t_{{{shown(target)}}}"
    text = f"We want the time at which $R(t)$ falls to $r = {shown(target)}$. "
    if life and life.time_at and 0 < level < 1 and found > 0:
        problem.add("Reliable life", text + "Solve that equation for $t$.", Line(name, life.time_at(target)))
        return
    lines = [Line(name, term(found))]
    if found == 0 or found == INFINITY.value:
        text += "It is there from the start." if found == 0 else "It never gets there."
    else:
        text += "A numerical search finds it. Putting that time back in checks it."
        check = problem.aside()
        check.chance(WORKS, named("t", found))
        lines.append(check.steps[-1].lines[-1])
    problem.add("Reliable life", text, *lines, outcome=term(found), conclusion=f"${name} = {shown(term(found))}$")
