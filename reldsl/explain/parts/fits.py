"""How maximum likelihood finds a distribution's parameters from times of failure and of censoring."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reldsl.explain.notation.terms import Term, apply, exact, ln, named, term, total
from reldsl.explain.steps import Line, Step, counted

if TYPE_CHECKING:
    from reldsl.lifetimes.data.fitting import Fit

_MOST_WRITTEN_OUT = 8
_LETTERS = {"shape": "k", "rate": r"\lambda", "mean": r"\mu", "sd": r"\sigma", "mu": r"\mu", "sigma": r"\sigma"}


def estimates(fitted: Fit) -> tuple[list[Step], dict[str, Term]]:
    """The steps of a `fit`, and the parameters that they find."""
    failures, censored = list(map(term, fitted.failures)), list(map(term, fitted.censored))
    data = f"The number of failures is $r = {len(failures)}$"
    data += f", with {counted(len(censored), 'more unit')} still running when last seen. " if censored else ". "
    r = named("r", len(failures))
    if fitted.family == "exponential":
        time = Line("T", _sum("T", failures + censored), r"\sum t_i")
        rate = Line(r"\hat\lambda", r / time.result)
        text = r"The likelihood $\lambda^r e^{-\lambda T}$ peaks at the failures over the total time on test, $T$."
        return [Step("Fit the rate", data + text, [time, rate])], {"rate": rate.result}
    if fitted.family == "weibull":
        return _weibull(data, r, failures, censored, fitted.parameters["shape"])
    if fitted.family in ("normal", "lognormal") and not censored:
        is_logged = fitted.family == "lognormal"
        x = r"\ln t_i" if is_logged else "t_i"
        sample = [ln(time) if is_logged else time for time in failures]
        mean = Line(r"\hat\mu", _sum(rf"\sum {x}", sample) / r)
        squares = named(rf"\sum ({x} - \hat\mu)^2", total((value - mean.result) ** 2 for value in sample))
        spread = Line(r"\hat\sigma", apply("sqrt", squares / r))
        text = f"The likelihood peaks at the mean and standard deviation of the ${x}$, dividing by $r$ and not $r - 1$."
        names = ("mu", "sigma") if is_logged else ("mean", "sd")
        return [Step("Fit", data + text, [mean, spread])], dict(zip(names, (mean.result, spread.result), strict=True))
    lines = {name: Line(rf"\hat{{{_LETTERS.get(name, name)}}}", term(x)) for name, x in fitted.parameters.items()}
    general = r"\sum_{\text{failed}} \ln f(t_i)" + r" + \sum_{\text{running}} \ln R(t_i)" * bool(censored)
    peak = Line(r"\ln L", term(fitted.log_likelihood), general)
    text = "Choose the parameters that make these times most likely. No formula gives them, so a numerical search does."
    return [Step("Fit", data + text, [peak, *lines.values()])], {name: line.result for name, line in lines.items()}


def _sum(name: str, terms: Sequence[Term]) -> Term:
    return total(terms) if len(terms) <= _MOST_WRITTEN_OUT else named(name, total(terms))


def _weibull(
    data: str, r: Term, failures: list[Term], censored: list[Term], root: float
) -> tuple[list[Step], dict[str, Term]]:
    shape = named(r"\hat\beta", root)
    with exact.workdps(30):
        powers = [(time.value**shape.value, exact.ln(time.value)) for time in failures + censored if time.value]
    summed = named(r"\sum t_i^{\hat\beta}", exact.fsum(power for power, _ in powers))
    weighted = named(r"\sum t_i^{\hat\beta} \ln t_i", exact.fsum(power * log for power, log in powers))
    logs = named(r"\sum_{\text{failed}} \ln t_i", exact.fsum(log for _, log in powers[: len(failures)]))
    inverse = Line(r"1/\hat\beta", weighted / summed - logs / r)
    scale = Line(r"\hat\eta", (summed / r) ** (1 / shape))
    text = (
        "Where the likelihood peaks, the shape satisfies the first equation below. It has the shape on both sides, so "
        "it is solved numerically. The scale then follows. A sum is over all the units unless it says otherwise."
    )
    step = Step("Fit the shape and scale", data + text, [inverse, Line(r"\hat\beta", term(root)), scale])
    return [step], {"shape": shape, "scale": scale.result}
