"""The mean life and the mean residual life: areas under R."""

from reldsl.evaluator.arithmetic.notation import NoClosedForm
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Lifetime
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import T, U, of_sympy, quoted_reliability
from reldsl.explain.notation.terms import INFINITY, Integral, Named, exp, multiple, named, term, total
from reldsl.explain.parts.components import mean_steps
from reldsl.explain.parts.lives import landmarks_of, life_of
from reldsl.explain.problem import Problem
from reldsl.explain.steps import MTTF, NUMERICALLY, Line, at, shown
from reldsl.explain.systems.tangles import WORKS
from reldsl.explain.topics.lifetimes import MOST_PARTS, curve, hazard_of_series, series_parts, sole_life
from reldsl.structure.blocks import Group, components_of

_MOST_EXPONENTIALS = 16
_AREA = r"\int_0^\infty R(t)\,dt"


def mttf(problem: Problem) -> None:
    if problem.system.repair_prolongs_life:
        _mean_with_repair(problem)
    elif problem.system.sole_law and (steps := mean_steps(problem.system.sole_law)):
        problem.steps += steps
    elif not problem.system.sole_law and (parts := series_parts(problem)) and all(life.rate for _, _, life in parts):
        rate = Named(r"\lambda", hazard_of_series(problem, parts, T))
        text = r"That hazard is a constant $\lambda$, so the system is exponential too."
        problem.add("Mean time to failure", text, Line(MTTF, 1 / rate, r"\int_0^\infty e^{-\lambda t}\,dt"))
    else:
        _mean_as_an_area(problem)


def _mean_as_an_area(problem: Problem) -> None:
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
    elif sums := exponential_terms(problem.system):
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
        # The formula for R holds only while some have failed and some still work.
        lifetime, end = problem.system.lifetime, problem.model.reliable_life(0)
        if any(0 < point < end for point in lifetime.breaks()):
            works = quoted_reliability("R(#)", lifetime)(T)
        line = Line(MTTF, Integral(works, T, term(0), term(end), landmarks_of(lifetime)), found=found)
    problem.add("Mean time to failure", text, line)


def exponential_terms(system: System) -> dict[float, float] | None:
    """The coefficient for each rate in R(t) multiplied out, if that is a short sum of decaying exponentials."""
    laws = system.component_laws
    is_exponential = (isinstance(law, Lifetime) and life_of(law).rate for law in laws if law.is_timed)
    if len(laws) > MOST_PARTS or system.unknown or not all(is_exponential):
        return None
    from reldsl.evaluator.arithmetic.exponentials import ExponentialSum
    from reldsl.evaluator.arithmetic.symbolic import Symbolic

    m = Symbolic()
    curves = [law.formula(m) if law.is_timed else float(quoted_reliability("", law.lifetime)(term(0))) for law in laws]
    try:
        terms = ExponentialSum.of(system.structure.fold(list(map(ExponentialSum.of, curves)))).terms
    except NoClosedForm:
        return None
    sums = dict(sorted((float(x / m.t), float(c)) for (_, x), c in terms))
    return sums if len(terms) == len(sums) <= _MOST_EXPONENTIALS and 0 not in sums else None


def _mean_with_repair(problem: Problem) -> None:
    system, laws = problem.system.top, problem.system.component_laws
    if not (isinstance(system, Group) and list(system.parts) == components_of(system) and len(set(laws)) == 1):
        works = curve(problem)
        area = Integral(works, T, term(0), INFINITY, landmarks_of(problem.system.lifetime))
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


def mean_residual_life(problem: Problem, t: float) -> None:
    age, life = named("t", max(t, 0)), sole_life(problem)
    works, name = problem.chance(WORKS, age), r"\mathrm{MRL}" + at(term(t))
    text = "The mean further life is the area under $R$ beyond $t$, over the chance of having reached $t$. "
    if life and life.rate and t >= 0:
        line = Line(name, life.mean or 1 / life.rate, r"\frac{1}{R(t)} \int_t^\infty R(u)\,du")
        problem.add("Mean residual life", text + "The exponential has no memory, so that is its mean at any age.", line)
        return
    lifetime = problem.system.lifetime
    further = Named("R(u)", life.R(U)) if life else quoted_reliability("R(#)", lifetime)(U)
    area = Integral(further, U, named("t", t), INFINITY, landmarks_of(lifetime))
    line = Line(name, 1 / works * area, found=problem.model.mean_residual_life(t))
    problem.add("Mean residual life", text + NUMERICALLY, line)
