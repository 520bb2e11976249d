"""How each measure of one distribution follows from the one before: h, H, R, f."""

from collections.abc import Iterator

from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import T, U
from reldsl.explain.notation.terms import INFINITY, Integral, Quoted, Term, exp, is_plainly, ln
from reldsl.explain.parts.lives import Life, life_of
from reldsl.explain.steps import NUMERICALLY, Line, Working, at, shown

_FROM_HAZARD = ("hazard", "cumulative_hazard", "reliability", "density")
_SPECIAL_FUNCTIONS = {
    r"\Phi": r" Here $\Phi$ is the standard normal distribution function.",
    r"\varphi": r" Here $\varphi$ is the standard normal density.",
    r"\bar I": r" Here $\bar I$ is 1 minus the regularised incomplete beta function.",
    r"\Gamma(k,": r" Here $\Gamma(k, x)$ is the upper incomplete gamma function.",
}

Passage = tuple[str, str, Line]  # the title, the text and the line of a step


def work_curves(working: Working, law: Law, measure: str, t: Term) -> Term:
    """One measure of a system that is a single distribution, by way of those that it follows from."""
    life = life_of(law)
    working.steps += life.preamble
    opening = f"The life is {life.description}. "
    opening += "Repair comes too late to put off the first failure. " * (law.kind is Kind.REPAIRABLE)
    for title, text, line in _measure_lines(life, measure, t, at(t)):
        result = working.add(title, opening + text, line)
        opening = ""
    return result


def _measure_lines(life: Life, measure: str, t: Term, at: str) -> list[Passage]:
    """The passages that lead to one measure. `at` is the brackets after each letter."""
    if life.hazard and _is_inside(life, t):
        return list(_from_hazard(life, t, at, measure in ("hazard", "density")))[: _FROM_HAZARD.index(measure) + 1]
    where = _note_on_range(life, t)
    R, f = Line("R" + at, life.R(t)), Line("f" + at, life.f(t))
    survival = ("Reliability", f"$R(t)$ is the chance that it exceeds $t$.{where}{note_on_functions(R.term)}", R)
    density = ("Density", f"Its density is the rate at which $R$ falls.{where}{note_on_functions(f.term)}", f)
    if measure == "hazard":
        text = "The hazard is the density among those that have survived."
        return [survival, density, ("Hazard", text, Line("h" + at, f.result / R.result))]
    if measure == "cumulative_hazard":
        return [survival, ("Cumulative hazard", "Since $R = e^{-H}$, take logarithms.", Line("H" + at, -ln(R.result)))]
    return [density if measure == "density" else survival]


def _is_inside(life: Life, t: Term) -> bool:
    return bool(t.symbols or life.start.symbols or life.end.symbols or life.start.value <= t.value < life.end.value)


def _note_on_range(life: Life, t: Term) -> str:
    has_start = life.start.symbols or life.start.value > 0
    has_end = life.end is not INFINITY
    start = f" Nothing fails before $t = {shown(life.start)}$." if has_start else ""
    return start + (f" Nothing lasts beyond $t = {shown(life.end)}$." if has_end else "")


def note_on_functions(formula: Term) -> str:
    return "".join(note for name, note in _SPECIAL_FUNCTIONS.items() if name in typeset.latex(formula))


def _from_hazard(life: Life, t: Term, at: str, is_hazard_wanted: bool) -> Iterator[Passage]:
    h = Line("h" + at, life.h(t))
    general = Line("h(t)", life.rate or life.h(T))
    yield (
        "Hazard",
        f"The hazard $h$ is the failure rate of those still working.{_note_on_range(life, t)}",
        (h if is_hazard_wanted else general),
    )
    area, text = Integral(life.h(U), U, life.start, t, life.landmarks), "The cumulative hazard is the area under $h$."
    closed = life.H(t)
    if isinstance(closed, Quoted) or any(isinstance(inner, Quoted) for inner in closed.inner[:1]):
        H = Line("H" + at, area, found=None if area.symbols else closed.value)
        text += f" {NUMERICALLY}" * (not area.symbols)
    else:
        low = "0" if is_plainly(life.start, 0) else typeset.latex(life.start)
        H = Line("H" + at, closed, rf"\int_{{{low}}}^{{t}} h(u)\,du")
    yield "Cumulative hazard", text, H
    R = Line("R" + at, exp(-H.result))
    yield "Reliability", "Since $h = -R'/R$, the reliability falls exponentially with that area.", R
    yield (
        "Density",
        "To fail at $t$, it must survive until then and fail just then.",
        Line("f" + at, h.result * R.result),
    )
