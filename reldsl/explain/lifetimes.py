"""The questions about a lifetime: its curves at a time, at an age and as formulas, and the times that sum it up."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from reldsl.evaluator.laws import Kind
from reldsl.explain import typeset
from reldsl.explain.conversions import T, of_sympy, quoted_curve, quoted_reliability
from reldsl.explain.importance import birnbaum_terms
from reldsl.explain.lives import Life, U, landmarks_of, life_of
from reldsl.explain.problem import Problem, at
from reldsl.explain.standby import StandbyWorking
from reldsl.explain.steps import MTTF, NUMERICALLY, Line, Table, TooLong, maths, shown
from reldsl.explain.tangles import FAILS, WORKS, subscript
from reldsl.explain.terms import INFINITY, Integral, Named, Quoted, Real, Term, exp, ln, multiple, named, term, total
from reldsl.structure.blocks import Component, Group

_LETTERS = {"reliability": "R", "unreliability": "F", "density": "f", "hazard": "h", "cumulative_hazard": "H"}
_SLOPES = {"density": r"-\frac{dR}{dt}", "hazard": r"-\frac{1}{R}\,\frac{dR}{dt}"}
_MOST_EXPONENTIALS = 16
_MOST_PARTS = 12
_AREA = r"\int_0^\infty R(t)\,dt"


def sole_life(problem: Problem) -> Life | None:
    """The distribution of a system that is nothing more than that."""
    law = problem.sole_law
    return life_of(law, problem.values) if law and law.kind in (Kind.DISTRIBUTION, Kind.REPAIRABLE) else None


def measure_at(measure: str, problem: Problem, t: float = 0, age: float | None = None) -> None:
    if t < 0:
        name = _LETTERS[measure] + at(term(t))
        problem.add("Before the start", "Nothing fails before time 0.", Line(name, term(int(measure == "reliability"))))
    elif age is None:
        _measure(problem, measure, named("t", t))
    else:
        _from_age(problem, measure, term(t), term(age))


def _measure(problem: Problem, measure: str, t: Term) -> Term:
    if measure in ("reliability", "unreliability"):
        return problem.chance(WORKS if measure == "reliability" else FAILS, t)
    if problem.sole_law and (life := sole_life(problem)):
        problem.steps += life.preamble
        return problem.curves(problem.sole_law, measure, t)
    if measure == "hazard" and (parts := _series_parts(problem)):
        return _hazard_of_series(problem, parts, t)
    works = problem.chance(WORKS, t)
    if measure == "cumulative_hazard":
        return problem.add("Cumulative hazard", "Since $R = e^{-H}$, take logarithms.", Line("H" + at(t), -ln(works)))
    density = _system_density(problem, t)
    if measure == "density":
        return density
    return problem.add("Hazard", "The hazard is the density among the survivors.", Line("h" + at(t), density / works))


def _series_parts(problem: Problem) -> list[tuple[str, int, Life]] | None:
    """Each kind of part with its number and its life, if the system is distributions in series."""
    evaluation = problem.evaluation
    components = evaluation.structure().components
    kinds: dict[Any, list[Component]] = {}
    for component in components:
        kinds.setdefault(component.batch or component, []).append(component)
    laws = [evaluation.law(same[0]) for same in kinds.values()]
    if len(kinds) > _MOST_PARTS or any(law.kind is not Kind.DISTRIBUTION for law in laws):
        return None
    if len(evaluation.structure().minimal_cuts(1)) < len(components):
        return None
    labels = [same[0].name if len(same) == 1 else same[0].name.partition("[")[0] for same in kinds.values()]
    lives = [life_of(law, problem.values) for law in laws]
    return list(zip(labels, map(len, kinds.values()), lives, strict=True))


def _hazard_of_series(problem: Problem, parts: list[tuple[str, int, Life]], t: Term) -> Term:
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
    evaluation, name = problem.evaluation, "f" + at(t)
    with suppress(TooLong):
        if problem.sole_law or evaluation.repair_prolongs_life:
            raise TooLong
        tangle = problem.tangle(problem.leaf_at(t, WORKS), WORKS)
        rows: list[list[str | Term]] = []
        shares = []
        for part, label, decides in zip(tangle.parts, tangle.labels, birnbaum_terms(tangle), strict=True):
            law = evaluation.law(part)  # type: ignore[arg-type]
            if law.is_timed:
                density = named("f" + subscript(label), life_of(law, problem.values).f(t))
                shares.append(named("B" + subscript(label), decides) * density)
                rows.append([f"`{label}`", density, decides])
        text = (
            "The system fails at $t$ if some part $i$ does, with density $f_i = h_i R_i$, just when that part is "
            "decisive. The chance $B_i$ of that is the system's reliability with the part working, less that with "
            "the part failed."
        )
        table = Table(["Part", "$f_i$", "$B_i$"], rows)
        return problem.add("Density", text, Line(name, total(shares), r"-\frac{dR}{dt}"), table=table)
    slope = quoted_curve("-R'(#)", evaluation.lifetime.log_density)(t)
    text = "The density is the rate at which $R$ falls. The working is left out: the computer differentiates $R$."
    return problem.add("Density", text, Line(name, slope), is_summary=True)


def _from_age(problem: Problem, measure: str, t: Term, age: Term) -> None:
    later = named("t", (age + t).value)
    name = rf"{_LETTERS[measure]}({shown(t)} \mid {shown(age)})"
    if measure == "hazard":
        hazard = _measure(problem, measure, later)
        problem.add(
            "At that age", "A hazard is already for survivors, so only the total age matters.", Line(name, hazard)
        )
        return
    at_end = _measure(problem, "density" if measure == "density" else "reliability", later)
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
        return quoted_reliability("R(#)", problem.evaluation.lifetime)(T)


def mttf(problem: Problem) -> None:
    evaluation, system = problem.evaluation, problem.evaluation.system
    if evaluation.repair_prolongs_life:
        return _mean_with_repair(problem)
    if (
        isinstance(system, Component)
        and evaluation.units(system)
        and (steps := StandbyWorking(evaluation, system).mean())
    ):
        problem.steps += steps
        return None
    parts = None if problem.sole_law else _series_parts(problem)
    if parts and all(life.rate for _, _, life in parts):
        rate = Named(r"\lambda", _hazard_of_series(problem, parts, T))
        text = r"That hazard is a constant $\lambda$, so the system is exponential too."
        problem.add("Mean time to failure", text, Line(MTTF, 1 / rate, r"\int_0^\infty e^{-\lambda t}\,dt"))
        return None
    works, life = curve(problem), sole_life(problem)
    text = "The mean life is the area under $R$. "
    if life and life.mean:
        line = Line(MTTF, life.mean, _AREA)
        if r"\Gamma" in typeset.latex(life.mean):
            text += (
                r"Putting $x = H(t)$ turns it into the gamma function, $\Gamma(a) = \int_0^\infty x^{a-1} e^{-x}\,dx$."
            )
        elif life.mean is INFINITY:
            text += "Here $R$ falls too slowly for that to be finite."
    elif sums := _exponential_terms(problem):
        expanded = total(multiple(c, exp(-(term(rate) * T))) for rate, c in sums.items())
        problem.add("Multiply out", "Each term is then a single exponential.", Line("R(t)", expanded))
        text += "The area under $e^{-at}$ is $1/a$."
        line = Line(
            MTTF, total(multiple(1 if c > 0 else -1, term(abs(c)) / term(rate)) for rate, c in sums.items()), _AREA
        )
    elif works.symbols - T.symbols:
        text += "Computer algebra does the integral."
        line = Line(MTTF, of_sympy(problem.model.formula("mttf")), _AREA)
    else:
        found = problem.model.mttf()
        text += (
            NUMERICALLY if found < INFINITY.value else "Here $R$ falls too slowly, if at all, for that to be finite."
        )
        line = Line(MTTF, Integral(works, T, term(0), INFINITY, landmarks_of(evaluation.lifetime)), found=found)
    problem.add("Mean time to failure", text, line)
    return None


class _Exponentials(dict[Real, Real]):
    """A sum of exponentials in t: the coefficient for each rate."""

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    @staticmethod
    def of(pairs: Any) -> _Exponentials:
        sums: dict[Real, Real] = {}
        for rate, coefficient in pairs:
            key = float(f"{float(rate):.13g}")
            sums[key] = sums.get(key, 0) + coefficient
        if len(sums) > 4 * _MOST_EXPONENTIALS:
            raise TooLong
        return _Exponentials(sorted((rate, c) for rate, c in sums.items() if c))

    def __add__(self, other: Any) -> _Exponentials:
        return self.of([*self.items(), *_pairs(other)])

    def __mul__(self, other: Any) -> _Exponentials:
        return self.of((a + b, c * d) for a, c in self.items() for b, d in _pairs(other))

    def __sub__(self, other: Any) -> _Exponentials:
        return self + other * -1

    def __rsub__(self, other: Any) -> _Exponentials:
        return self * -1 + other

    __radd__, __rmul__ = __add__, __mul__


def _pairs(addend: Any) -> Any:
    return addend.items() if isinstance(addend, _Exponentials) else [(0, addend)]


def _exponential_terms(problem: Problem) -> dict[Real, Real] | None:
    """R(t) multiplied out, if that is a short sum of decaying exponentials."""
    laws, curves = problem.evaluation.laws(), []
    if len(laws) > _MOST_PARTS or any(law.unknown for law in laws):
        return None
    for law in laws:
        if not law.is_timed:
            curves.append(_Exponentials({0: float(quoted_reliability("", law.built)(term(0)))}))
        elif law.kind is Kind.DISTRIBUTION and (rate := life_of(law, problem.values).rate):
            curves.append(_Exponentials({float(rate): 1}))
        else:
            return None
    with suppress(TooLong):
        sums = _Exponentials.of(_pairs(problem.evaluation.structure().fold(curves)))
        return sums if len(sums) <= _MOST_EXPONENTIALS and 0 not in sums else None
    return None


def _mean_with_repair(problem: Problem) -> None:
    system, laws = problem.evaluation.system, problem.evaluation.laws()
    is_vote = isinstance(system, Group) and set(system.parts) == set(problem.evaluation.structure().components)
    if not (isinstance(system, Group) and is_vote and len(system.parts) == len(laws) and len(set(laws)) == 1):
        works = curve(problem)
        area = Integral(works, T, term(0), INFINITY, landmarks_of(problem.evaluation.lifetime))
        text = f"The mean time to the first failure is the area under $R$. {NUMERICALLY}"
        problem.add("Mean time to failure", text, Line(MTTF, area, found=problem.model.mttf()))
        return
    n, lines = len(laws), list[Line]()
    failing, repair = named(r"\lambda", laws[0].built.life.rate), named(r"\mu", laws[0].built.repair.rate)
    for down in range(n - system.needed + 1):
        back = down * repair * lines[-1].result if down else 0
        lines.append(Line(f"T_{{{down}}}", (term(1) + back) / ((n - down) * failing)))
    text = (
        rf"Each of the {n} parts fails at rate $\lambda = {shown(failing)}$ and is repaired at rate "
        rf"$\mu = {shown(repair)}$. Let $T_j$ be the mean time to go from $j$ parts down to $j + 1$. A repair "
        "may come first, and then the step before must be climbed again."
    )
    problem.add("From one failure to the next", text, *lines)
    text = f"The system first fails when {len(lines)} parts are down together."
    problem.add("Mean time to failure", text, Line(MTTF, total(line.result for line in lines)))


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


def _is_closed(formula: Term, depth: int = 40) -> bool:
    """Whether a formula is written out in full, with no integral or quoted function in it."""
    if isinstance(formula, Integral | Quoted) and formula.symbols:
        return False
    return not formula.symbols or (depth > 0 and all(_is_closed(inner, depth - 1) for inner in formula.inner))


def mean_residual_life(problem: Problem, t: float) -> None:
    age, life = named("t", max(t, 0)), sole_life(problem)
    works, name = problem.chance(WORKS, age), r"\mathrm{MRL}" + at(term(t))
    text = "The mean further life is the area under $R$ beyond $t$, over the chance of having reached $t$. "
    if life and life.rate and t >= 0:
        line = Line(name, life.mean or 1 / life.rate, r"\frac{1}{R(t)} \int_t^\infty R(u)\,du")
        problem.add("Mean residual life", text + "The exponential has no memory, so that is its mean at any age.", line)
        return
    lifetime = problem.evaluation.lifetime
    further = Named("R(u)", life.R(U)) if life else quoted_reliability("R(#)", lifetime)(U)
    area = Integral(further, U, named("t", t), INFINITY, landmarks_of(lifetime))
    line = Line(name, 1 / works * area, found=problem.model.mean_residual_life(t))
    problem.add("Mean residual life", text + NUMERICALLY, line)


def formula(problem: Problem, measure: str) -> None:
    """A measure in t and the spec's symbols. What the steps cannot finish is left to computer algebra."""
    start, answer = len(problem.steps), problem.model.formula(measure)
    is_summed = measure == "hazard" and _series_parts(problem)
    slope = "" if sole_life(problem) or is_summed else _SLOPES.get(measure, "")
    try:
        if measure == "mttf":
            mttf(problem)
        elif slope:
            curve(problem)
        else:
            _measure(problem, measure, T)
    except TooLong:
        del problem.steps[start:]
    last: Any = problem.steps[-1].result if problem.steps[start:] else None
    simplest = of_sympy(answer)
    is_finished = isinstance(last, Term) and not slope and _is_closed(last) and "Piecewise" not in str(answer)
    if (isinstance(last, float) and not slope) or (
        is_finished and typeset.width(shown(last)) <= 1.5 * typeset.width(shown(simplest)) + 8
    ):
        return
    name = MTTF if measure == "mttf" else _LETTERS[measure] + "(t)" * problem.evaluation.is_timed()
    text = "Differentiate $R$." if slope else "Computer algebra writes this out in full, and simplifies it."
    problem.add("The formula", text, Line(name, simplest, slope), is_summary=last is None)
