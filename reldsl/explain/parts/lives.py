"""The formulas of a distribution as terms, with the words that introduce them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import singledispatch

from reldsl.evaluator.arithmetic.notation import Formulas, NoClosedForm
from reldsl.evaluator.vocabulary.family import Family
from reldsl.evaluator.vocabulary.law import Law, Lifetime
from reldsl.evaluator.words.curves import ByCurve, ByHazard
from reldsl.evaluator.words.distributions import Normal
from reldsl.evaluator.words.fit import Fit
from reldsl.evaluator.words.repairable import Repairable
from reldsl.evaluator.words.transformed import Accelerated, Mixture, Stressed, Truncated
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import T, Terms, quoted_curve, quoted_reliability
from reldsl.explain.notation.terms import INFINITY, Named, Quoted, Term, TooLong, apply, exact, ln, term, total
from reldsl.explain.parts import fits
from reldsl.explain.steps import Line, Step, givens, maths
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.hazards import PowerHazard
from reldsl.lifetimes.measures import thinned
from reldsl.prose import in_words

_MOST_NESTED = 12
_NOUNS = {
    "sd": "standard deviation ",
    "mu": "",
    "sigma": "",
    "n": "",
    "p": "",
    "a": "",
    "b": "",
    "lower": "lower end ",
    "upper": "upper end ",
}


@dataclass(frozen=True)
class Life(Formulas):
    description: str = ""
    built: Distribution | None = None
    preamble: Sequence[Step] = ()

    @property
    def landmarks(self) -> tuple[float, ...]:
        return landmarks_of(self.built) if self.built else ()


def landmarks_of(distribution: Distribution) -> tuple[float, ...]:
    return tuple(map(float, [*thinned(distribution.landmarks(), 16), *distribution.breaks()[:16]]))


def life_of(law: Law, tag: str = "") -> Life:
    """The formulas of a component's life, or else its curves as the computer finds them. `tag` follows each letter."""
    law = law.life if isinstance(law, Repairable) else law
    if isinstance(law, Lifetime) and law.size <= _MOST_NESTED:
        with suppress(NoClosedForm):
            m = _Noting(tag)
            curves, preamble = law.curves(m), [step for inner in m.lives for step in inner.preamble]
            life = Life(**vars(curves), built=None if law.unknown else law.built, preamble=preamble)
            return _worded(law, life, m)
    if law.unknown:
        raise TooLong
    return quoted_life("worked out by computer", law.lifetime, tag)


def quoted_life(description: str, built: Distribution, tag: str) -> Life:
    survival, density = quoted_reliability(f"R{tag}(#)", built), quoted_curve(f"f{tag}(#)", built.log_density)
    return Life(Terms(), -INFINITY, INFINITY, survival=survival, density=density, description=description, built=built)


class _Noting(Terms):
    """It keeps the lives of the distributions that a law is made from."""

    def __init__(self, tag: str) -> None:
        super().__init__(tag)
        self.lives: list[Life] = []

    def curves(self, law: Law, place: int = 0) -> Life:
        self.lives.append(life_of(law, f"_{{{self.tag[2:-1]}{place}}}" if place else self.tag))
        return self.lives[-1]


def described(title: str, parameters: dict[str, Term]) -> str:
    return f"{title} with {in_words([_NOUNS.get(name, f'{name} ') + givens([x]) for name, x in parameters.items()])}"


@singledispatch
def _worded(law: Law, life: Life, m: _Noting) -> Life:
    return replace(life, description=f"`{' '.join(law.expression.span.text.split())}`")


@_worded.register
def _family(law: Family, life: Life, m: Terms) -> Life:
    is_clear_of_zero = isinstance(law, Normal) and not law.unknown and law.built.mean > 7 * law.built.sd
    mean = life.parameters["mean"] if is_clear_of_zero else life.mean
    lines = [
        Line(x.latex, x.meaning) for name in law.textbook().derived if isinstance(x := life.parameters[name], Named)
    ]
    given = described("The life is given", life.given) if lines else ""
    preamble = [Step("The usual parameters", f"{given}. Its formulas need these.", lines)] if lines else life.preamble
    return replace(life, description=described(law.title, life.parameters), mean=mean, preamble=preamble)


@_worded.register
def _fitted(law: Fit, life: Life, m: _Noting) -> Life:
    steps, m.estimates = fits.estimates(law.estimates)
    return _worded(law.fitted, Life(**vars(law.curves(m)), built=life.built, preamble=steps), m)


@_worded.register
def _stressed(law: Stressed, life: Life, m: _Noting) -> Life:
    factor = givens([law.parameter(m, "factor")])
    return replace(life, description=f"{m.lives[0].description}, but with its hazard multiplied by {factor}")


@_worded.register
def _accelerated(law: Accelerated, life: Life, m: _Noting) -> Life:
    factor = givens([law.parameter(m, "factor")])
    return replace(life, description=f"{m.lives[0].description}, but divided by {factor}, so that $t$ counts as $A t$")


@_worded.register
def _by_curve(law: ByCurve, life: Life, m: _Noting) -> Life:
    return replace(life, description=f"given by ${law.letter}(t) = {typeset.latex(m.of(law.function, t=T))}$")


@_worded.register
def _truncated(law: Truncated, life: Life, m: _Noting) -> Life:
    ends = {"above": law.lower, "below": law.upper}
    limits = in_words([f"{side} {maths(m.of(end))}" for side, end in ends.items() if end is not None])
    text = f"{m.lives[0].description}, given that it lies {limits} (so we divide by the chance that it does)"
    return replace(life, description=text)


@_worded.register
def _mixture(law: Mixture, life: Life, m: _Noting) -> Life:
    parts = zip(life.parameters.values(), m.lives, strict=True)
    text = "; ".join(f"with chance {givens([weight])} it is {part.description}" for weight, part in parts)
    starts = [part.start for part in m.lives]
    start = life.start if any(start.symbols for start in starts) else min(starts, key=float)
    return replace(life, description=f"a mixture: {text}", start=start)


@_worded.register
def _by_hazard(law: ByHazard, life: Life, m: _Noting) -> Life:
    life, built = replace(life, description="given by a formula for its hazard"), life.built
    if not isinstance(built, PowerHazard):
        if built is None:
            return life
        R = quoted_reliability("", built)
        return replace(life, cumulative=lambda t: Quoted(f"H{m.tag}(#)", lambda x: -exact.ln(R(term(x)).value), (t,)))
    powers = [(term(a), term(b + 1)) for a, b in built.terms]
    life = replace(life, cumulative=lambda t: total(a * t**b / b for a, b in powers))
    if len(powers) != 1:
        return life
    ((a, b),) = powers
    return replace(
        life,
        mean=1 / a if b.value == 1 else (b / a) ** (1 / b) * apply("gamma", 1 + 1 / b),
        time_at=lambda level: (-(b * ln(level)) / a) ** (1 / b),
        rate=a if b.value == 1 else None,
    )
