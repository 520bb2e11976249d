"""Which way a lifetime ages, and the bounds that follow from that and its mean."""

from contextlib import suppress

from reldsl.evaluator.words.distributions import Exponential, Gamma, Lognormal, Normal, Pareto, Rayleigh, Weibull
from reldsl.explain.notation.conversions import T
from reldsl.explain.notation.terms import Term, TooLong, exact, exp, named, term
from reldsl.explain.problem import Problem
from reldsl.explain.steps import Line, at, givens, maths, shown
from reldsl.explain.topics.lifetimes import curve, sole_life
from reldsl.prose import in_words

_MEANINGS = {
    "IFR": "$h$ never falls",
    "IFRA": "$H(t)/t$ never falls",
    "DFR": "$h$ never rises",
    "DFRA": "$H(t)/t$ never rises",
}
_HAZARD_SHAPES: dict[type, str] = {
    Exponential: "It is constant, once it has started.",
    Weibull: "It is a power of the age, which rises if the shape is above 1 and falls if it is below.",
    Rayleigh: "It is a rising straight line.",
    Gamma: "It rises if the shape is above 1, and falls if it is below.",
    Normal: "A normal hazard always rises.",
    Lognormal: "A lognormal hazard rises, and then falls.",
    Pareto: "It jumps up from 0 at the minimum, and then falls.",
}
_SYSTEM_THEOREMS = {
    "IFR": "Parts in series keep this class, since their hazards add. So do k out of n like parts.",
    "IFRA": "Any system of independent IFRA parts is IFRA.",
    "DFR": "Parts in series keep this class, since their hazards add.",
    "DFRA": "Parts in series keep this class, since their cumulative hazards add.",
}


def ageing(problem: Problem) -> None:
    answer, life = problem.model.ageing(), sole_life(problem)
    shape = _HAZARD_SHAPES.get(type(problem.system.sole_law), "")
    if life:
        problem.steps += life.preamble
        text = f"The life is {life.description}. Its class depends on how the hazard moves. "
        text += shape
        problem.add("The hazard", text, Line("h(t)", life.h(T)))
    else:
        with suppress(TooLong):
            curve(problem)
    for name, meaning in _MEANINGS.items():
        text, lines = f"{name} means that {meaning}. ", []
        if name in answer.refuted_at:
            text += f"It {'falls' if name[0] == 'I' else 'rises'} between these two times, which a search found."
            lines = _witnesses(problem, name, answer.refuted_at[name])
        elif not answer.verdict.by_theorem[name]:
            text += (
                "A numerical search over the whole life finds no time at which it does. That is evidence, not proof."
            )
        elif name in answer and name.endswith("A") and name[:-1] in answer:
            text += f"That is the average of $h$ so far, so it follows from {name[:-1]}."
        elif name in answer and not problem.system.sole_law:
            text += f"Every part is {name}. {_SYSTEM_THEOREMS[name]}"
        elif shape:
            text += f"The shape of the hazard, above, shows that {'it never does' if name in answer else 'it does'}."
        else:
            text += f"A theorem on this kind of lifetime shows that {'it never does' if name in answer else 'it does'}."
        conclusion = in_words(list(answer)) or "none of the four classes"
        problem.add(f"{name}: {'yes' if name in answer else 'no'}", text, *lines, outcome=answer, conclusion=conclusion)


def _witnesses(problem: Problem, name: str, times: tuple[float, float]) -> list[Line]:
    """The hazard, or its average, at each time, with as many digits as tell them apart."""
    model, lines = problem.model, []
    for t in map(term, times):
        if name.endswith("A"):
            average = named("H" + at(t), model.cumulative_hazard(float(t))) / t
            lines.append(Line(r"\bar h" + at(t), average))
        else:
            lines.append(Line("h" + at(t), term(model.hazard(float(t)))))
    if maths(lines[0].result) == maths(lines[1].result):
        lines.append(Line(f"{lines[1].name} - {lines[0].name}", term(lines[1].result.value - lines[0].result.value)))
    return lines


def class_bounds(kind: str, problem: Problem, t: float, mean: float | None = None) -> None:
    if mean is None:
        text = f'The system is {kind}. Its mean life is the area under $R$, which `explain("mttf")` works out.'
        mean = float(problem.add("The mean", text, Line(r"\mu", term(problem.model.mttf()))))
    mu, time = named(r"\mu", mean), named("t", t)
    where = "before" if t < mean else "after" if t > mean else "at"
    text = (
        f"We know only that the life is {kind}, with mean {givens([mu])}. The time {givens([time])} is {where} that. "
    )
    lower = problem.add("The lower bound", *_lower(kind, text, mu, time))
    if t <= mean:
        text, lines = r"A life of exactly $\mu$ is in the class, so up to the mean nothing below 1 can be promised.", []
        upper = Line(r"R_{\mathrm{upper}}", term(1))
    else:
        w = Line("w", term(1 / mu.value + exact.lambertw(-t / mu.value * exact.exp(-t / mu.value)).real / t))
        text = (
            r"The best case is an exponential with rate $w$ that is cut off at $t$. For it to have the mean $\mu$, $w$ "
            r"must be the positive root of $1 - w\mu = e^{-wt}$. The root is found numerically, and checked."
        )
        lines = [w, Line(r"1 - w\,\mu", 1 - w.result * mu)] if t < 5 * mean else [w]
        upper = Line(r"R_{\mathrm{upper}}", exp(-(w.result * time)))
    ends = [lower, upper.result]
    conclusion = rf"${shown(lower)} \le R{at(time)} \le {shown(upper.result)}$"
    problem.add("The upper bound", text, *lines, upper, outcome=ends, conclusion=conclusion)


def _lower(kind: str, text: str, mu: Term, t: Term) -> tuple[str, *tuple[Line, ...]]:
    name = r"R_{\mathrm{lower}}"
    if t.value >= mu.value:
        return text + r"A life of exactly $\mu$ is in the class, and it is over by then.", Line(name, term(0))
    if t.value <= 0:
        return text + "Nothing has failed yet.", Line(name, term(1))
    if kind == "IFR":
        text += "Until then, no IFR life does worse than the exponential with that mean."
        return text, Line(name, exp(-(t / mu)))
    b = Line("b", term(exact.lambertw(t.value / (mu.value - t.value)).real / t.value))
    text += r"The bound is $e^{-bt}$, where $b$ is the root of $b(\mu - t) = e^{-bt}$. "
    text += "The root is found numerically, and checked."
    return text, b, Line(r"b\,(\mu - t)", b.result * (mu - t)), Line(name, exp(-(b.result * t)))
