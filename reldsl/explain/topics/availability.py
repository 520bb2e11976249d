"""The chance that a system with repairable parts is up: at a time, or in the long run."""

import numpy as np

from reldsl.evaluator.systems.system import log_availability
from reldsl.evaluator.words.repairable import Repairable
from reldsl.explain.notation.conversions import quoted_reliability
from reldsl.explain.notation.terms import INFINITY, Term, exp, from_logs, named, term
from reldsl.explain.parts.lives import Life, life_of
from reldsl.explain.problem import Problem
from reldsl.explain.steps import MTTF, Line, at
from reldsl.explain.systems.reduction import Leaf
from reldsl.explain.systems.tangles import DOWN, UP, Side
from reldsl.lifetimes import measures
from reldsl.structure.blocks import Component


def availability(wanted: Side, problem: Problem, t: float | None = None) -> None:
    if t is not None and t < 0:
        line = Line(wanted.letter + at(term(t)), term(int(wanted.works)))
        problem.add("Before the start", "Nothing fails before time 0.", line)
        return
    time = None if t is None else named("t", t)
    side, suffix = UP if problem.side.works else DOWN, at(time) if time else ""
    problem.turned(problem.reduce(availability_leaf(problem, time, side), side, suffix), side, wanted, suffix)


def availability_leaf(problem: Problem, t: Term | None, side: Side) -> Leaf:
    def work(component: Component, label: str, name: str) -> Term:
        law = problem.system.laws[component]
        if isinstance(law, Repairable):
            return _repairable(problem, law, label, name, t)
        if law.process:
            up = from_logs(*log_availability(law, None if t is None else np.array([float(t)])))
            text = f"No working is written for `{law.name}`, so this is the computer's value."
            return problem.add(f"Availability of `{label}`", text, Line(name, term(up)), is_summary=True)
        if t or not law.is_timed:
            return problem.reliability_of(component, label, name, t or term(0))
        lasting = quoted_reliability(r"R(\infty)", law.lifetime)(INFINITY)
        return problem.add(
            f"The part `{label}`", "It is never repaired, so it is up only if it never fails.", Line(name, lasting)
        )

    return problem.leaf(side, work, t)


def _repairable(problem: Problem, law: Repairable, label: str, name: str, t: Term | None) -> Term:
    life, repair = life_of(law.life), life_of(law.repair, "_{r}")
    problem.steps += [*life.preamble, *repair.preamble]
    title = f"Availability of `{label}`"
    text = f"Its life is {life.description}. Its repair time is {repair.description}. "
    if t is None:
        up, down = _mean(MTTF, life), _mean(r"\mathrm{MTTR}", repair)
        text += "In the long run it is up for its share of an average cycle of failure and repair."
        return problem.add(title, text, up, down, Line(name, up.result / (up.result + down.result)))
    if life.rate and repair.rate:
        failing, mending = Line(r"\lambda", life.rate), Line(r"\mu", repair.rate)
        lam, mu = failing.result, mending.result
        text += (
            r"It starts up, fails at rate $\lambda$ and is repaired at rate $\mu$, so $A' = -\lambda A + \mu (1 - A)$."
        )
        solved = Line(name, mu / (lam + mu) + lam / (lam + mu) * exp(-((lam + mu) * t)))
        return problem.add(title, text, failing, mending, solved)
    text += (
        "It is up at $t$ if its first life lasts so long, or if its first repair ends at some time $u$ and it is up "
        "$t - u$ later. With $g$ the density of a life plus a repair, that is a renewal equation. "
        "It is solved numerically."
    )
    found = from_logs(*law.built.log_availability(np.array([float(t)])))
    return problem.add(title, text, Line(name, term(found), r"R(t) + \int_0^t g(u)\,A(t - u)\,du"))


def _mean(name: str, life: Life) -> Line:
    if life.mean:
        return Line(name, life.mean)
    assert life.built
    return Line(name, term(measures.mttf(life.built)), r"\int_0^\infty R(t)\,dt \text{ (found numerically)}")
