"""The textbook formulas of each distribution, as terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import Any

from reldsl.errors import SpecError
from reldsl.evaluator.laws import Kind, Law
from reldsl.evaluator.values import Values
from reldsl.explain.notation.conversions import (
    Curve,
    area_under_powers,
    argument,
    of_expression,
    quoted_curve,
    quoted_reliability,
)
from reldsl.explain.notation.terms import (
    INFINITY,
    PI,
    Integral,
    Named,
    Quoted,
    Symbol,
    Term,
    TooLong,
    apply,
    exact,
    exp,
    ln,
    named,
    term,
    total,
    within,
)
from reldsl.explain.parts import fits
from reldsl.explain.steps import Step, givens, maths
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.hazards import PowerHazard
from reldsl.lifetimes.measures import thinned
from reldsl.prose import in_words

U = Symbol(" u", "u")  # The space keeps a variable of integration apart from the spec's own symbols.
_MOST_NESTED = 12


@dataclass(frozen=True)
class Life:
    """A distribution is given either by its `hazard` and `cumulative` hazard, or by its `survival` and `density`.

    The formulas hold from `start` to `end`. The methods of one letter hold everywhere.
    """

    description: str
    hazard: Curve | None = None
    cumulative: Curve | None = None
    survival: Curve | None = None
    density: Curve | None = None
    mean: Term | None = None  # the area under R from 0, where that has a closed form
    time_at: Curve | None = None  # the time at which R falls to a level
    start: Term = field(default_factory=lambda: term(0))
    end: Term = INFINITY
    parameters: dict[str, Term] = field(default_factory=dict)
    rate: Term | None = None  # of an exponential that starts at 0
    built: Distribution | None = None
    preamble: Sequence[Step] = ()

    def _within(self, formula: Term, t: Term, before: Any, after: Any) -> Term:
        return within(formula, t, self.start, self.end, before, after)

    def R(self, t: Term) -> Term:
        formula = self.survival(t) if self.survival else exp(-self.cumulative(t))  # type: ignore[misc]
        return self._within(formula, t, 1, 0)

    def H(self, t: Term) -> Term:
        return self._within(self.cumulative(t), t, 0, INFINITY) if self.cumulative else -ln(self.R(t))

    def f(self, t: Term) -> Term:
        return self._within(self.density(t) if self.density else self.h(t) * self.R(t), t, 0, 0)

    def h(self, t: Term) -> Term:
        return self._within(self.hazard(t), t, 0, INFINITY) if self.hazard else self.f(t) / self.R(t)

    @property
    def landmarks(self) -> tuple[float, ...]:
        return landmarks_of(self.built) if self.built else ()


def landmarks_of(distribution: Distribution) -> tuple[float, ...]:
    return tuple(map(float, [*thinned(distribution.landmarks(), 16), *distribution.breaks()[:16]]))


class _Parameters:
    """The parameters of a law under their usual letters. It notes which of them were used."""

    def __init__(self, numbers: dict[str, Term], tag: str) -> None:
        self.numbers, self.tag = numbers, tag
        self.used: dict[str, Term] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.numbers

    def __call__(self, name: str, letter: str) -> Term:
        """A parameter that was not written is 0."""
        if name not in self.numbers:
            return term(0)
        return self.used.setdefault(name, Named(letter + self.tag, self.numbers[name]))

    def life(self, family: str, **curves: Any) -> Life:
        described = in_words([f"{name} {givens([value])}" for name, value in self.used.items()])
        return Life(f"{family} with {described}", parameters=self.used, **curves)


def _gamma_function(*operands: Term) -> Term:
    return apply("Gamma", *operands)


def _exponential(given: _Parameters) -> Life:
    rate, mean, start = given("rate", r"\lambda"), given("mean", r"\theta"), given("location", r"\gamma")
    by_rate = "rate" in given
    hazard = rate if by_rate else 1 / mean
    return given.life(
        "exponential",
        hazard=lambda t: hazard,
        cumulative=lambda t: rate * (t - start) if by_rate else (t - start) / mean,
        mean=start + (1 / rate if by_rate else mean),
        time_at=lambda level: start - (ln(level) / rate if by_rate else mean * ln(level)),
        start=start,
        rate=hazard if not start.symbols and start.value == 0 else None,
    )


def _weibull(given: _Parameters) -> Life:
    shape, scale, rate = given("shape", r"\beta"), given("scale", r"\eta"), given("rate", r"\lambda")
    c, start = given("coefficient", "c"), given("location", r"\gamma")
    # Each convention gives h and H of an age, and the age at which H is 1 times any factor.
    conventions: dict[str, tuple[Curve, Curve, Curve]] = {
        "scale": (
            lambda x: shape / scale * (x / scale) ** (shape - 1),
            lambda x: (x / scale) ** shape,
            lambda k: scale * k,
        ),
        "rate": (lambda x: shape * rate * (rate * x) ** (shape - 1), lambda x: (rate * x) ** shape, lambda k: k / rate),
        "coefficient": (lambda x: c * shape * x ** (shape - 1), lambda x: c * x**shape, lambda k: k / c ** (1 / shape)),
    }
    hazard, cumulative, scaled = next(curves for name, curves in conventions.items() if name in given)
    return given.life(
        "Weibull",
        hazard=lambda t: hazard(t - start),
        cumulative=lambda t: cumulative(t - start),
        mean=start + scaled(_gamma_function(1 + 1 / shape)),
        time_at=lambda level: start + scaled((-ln(level)) ** (1 / shape)),
        start=start,
    )


def _rayleigh(given: _Parameters) -> Life:
    k = given("slope", "k")
    return given.life(
        "Rayleigh",
        hazard=lambda t: k * t,
        cumulative=lambda t: k * t**2 / 2,
        mean=apply("sqrt", PI / (2 * k)),
        time_at=lambda level: apply("sqrt", -(2 * ln(level)) / k),
    )


def _pareto(given: _Parameters) -> Life:
    shape, least = given("shape", r"\alpha"), given("minimum", "m")
    return given.life(
        "Pareto",
        hazard=lambda t: shape / t,
        cumulative=lambda t: shape * ln(t / least),
        survival=lambda t: (least / t) ** shape,
        mean=shape * least / (shape - 1) if shape.symbols or shape.value > 1 else INFINITY,
        time_at=lambda level: least / level ** (1 / shape),
        start=least,
    )


def _score_above(level: Term) -> Term:
    """The standard normal score that is passed with this chance."""
    from scipy.special import ndtri

    return Quoted(r"\Phi^{-1}(1 - #)", lambda x: ndtri(float(1 - x)) if x > 0.5 else -ndtri(float(x)), (level,))


def _normal(given: _Parameters) -> Life:
    mean, sd = given("mean", r"\mu"), given("sd", r"\sigma")
    is_clear_of_zero = not (mean / sd).symbols and (mean / sd).value > 7
    life = given.life(
        "normal",
        survival=lambda t: 1 - apply("Phi", (t - mean) / sd),
        density=lambda t: 1 / sd * apply("phi", (t - mean) / sd),
        mean=mean if is_clear_of_zero else mean * apply("Phi", mean / sd) + sd * apply("phi", mean / sd),
        time_at=lambda level: mean + sd * _score_above(level),
        start=-INFINITY,
    )
    return replace(life, description=life.description.replace("sd $", "standard deviation $"))


def _lognormal(given: _Parameters) -> Life:
    mu, sigma, start = given("mu", r"\mu"), given("sigma", r"\sigma"), given("location", r"\gamma")
    life = given.life(
        "lognormal",
        survival=lambda t: 1 - apply("Phi", (ln(t - start) - mu) / sigma),
        density=lambda t: 1 / (sigma * (t - start)) * apply("phi", (ln(t - start) - mu) / sigma),
        mean=start + exp(mu + sigma**2 / 2),
        time_at=lambda level: start + exp(mu + sigma * _score_above(level)),
        start=start,
    )
    return replace(life, description=life.description.replace(" mu $", " $").replace(" sigma $", " $"))


def _gamma(given: _Parameters) -> Life:
    shape, start = given("shape", "k"), given("location", r"\gamma")
    rate, scale = given("rate", r"\lambda"), given("scale", r"\theta")
    by_rate = "rate" in given

    def scaled(x: Term) -> Term:
        return rate * x if by_rate else x / scale

    def survival(t: Term) -> Term:
        if not shape.symbols and shape.value in range(1, 7):
            return exp(-scaled(t - start)) * total(poisson_terms(scaled(t - start), int(shape.value)))
        return _gamma_function(shape, scaled(t - start)) / _gamma_function(shape)

    return given.life(
        "gamma",
        survival=survival,
        density=lambda t: scaled(scaled(t - start) ** (shape - 1) * exp(-scaled(t - start))) / _gamma_function(shape),
        mean=start + (shape / rate if by_rate else shape * scale),
        start=start,
    )


def poisson_terms(x: Term, n: int) -> list[Term]:
    """1, x, x²/2!, ..., the first n terms of the exponential series."""
    return [x**i / (apply("factorial", i) if i > 1 else 1) for i in range(n)]


def _extreme(is_smallest: bool, given: _Parameters) -> Life:
    if given.numbers["type"].symbols:
        raise SpecError("The `type` of an extreme value must be a number. Write `type=1`, `type=2` or `type=3`.")
    kind = int(given.numbers["type"].value)
    place, scale, shape = given("location", "a"), given("scale", "b"), given("shape", r"\beta")
    is_above = (kind == 3) == is_smallest  # whether its values lie above the location

    def z(t: Term) -> Term:
        return (t - place) / scale if is_above or kind == 1 else (place - t) / scale

    def exponent(t: Term) -> Term:
        return exp(z(t) if is_smallest else -z(t)) if kind == 1 else z(t) ** (shape if kind == 3 else -shape)

    def slope(t: Term) -> Term:
        return exponent(t) / scale if kind == 1 else shape / scale * z(t) ** (shape - 1 if kind == 3 else -shape - 1)

    curves: dict[str, Any] = {"hazard": slope, "cumulative": exponent}
    if not is_smallest:
        curves = {"survival": lambda t: 1 - exp(-exponent(t)), "density": lambda t: slope(t) * exp(-exponent(t))}
    start, end = (-INFINITY, INFINITY) if kind == 1 else (place, INFINITY) if is_above else (-INFINITY, place)
    family = f"the type {kind} distribution of the {'smallest' if is_smallest else 'largest'} value,"
    return given.life(family, start=start, end=end, **curves)


_FAMILIES: dict[str, Callable[[_Parameters], Life]] = {
    "exponential": _exponential,
    "weibull": _weibull,
    "rayleigh": _rayleigh,
    "pareto": _pareto,
    "normal": _normal,
    "lognormal": _lognormal,
    "gamma": _gamma,
    "extreme_min": partial(_extreme, True),
    "extreme_max": partial(_extreme, False),
}


def _by_hazard(law: Law, values: Values, tag: str) -> Life:
    def hazard(t: Term) -> Term:
        return of_expression(law.written["function"], values, t)

    def cumulative(t: Term) -> Term:
        return area_under_powers(hazard, t) or Integral(hazard(U), U, term(0), t)

    life, built = Life("given by a formula for its hazard", hazard, cumulative), law.built
    if not isinstance(built, PowerHazard):
        if built is None:
            return life
        area = quoted_reliability("", built)
        return replace(life, cumulative=lambda t: Quoted(f"H{tag}(#)", lambda x: -exact.ln(area(term(x)).value), (t,)))
    powers = [(term(a), term(b + 1)) for a, b in built.terms]
    life = replace(life, cumulative=lambda t: total(a * t**b / b for a, b in powers))
    if len(powers) != 1:
        return life
    ((a, b),) = powers
    return replace(
        life,
        mean=1 / a if b.value == 1 else (b / a) ** (1 / b) * _gamma_function(1 + 1 / b),
        time_at=lambda level: (-(b * ln(level)) / a) ** (1 / b),
        rate=a if b.value == 1 else None,
    )


def _stressed(law: Law, values: Values, tag: str) -> Life:
    base, factor = life_of(law.arguments["distribution"], values, tag), named("s", argument(law, "factor", values))
    return Life(
        f"{base.description}, but with its hazard multiplied by {givens([factor])}",
        hazard=lambda t: factor * base.h(t),
        cumulative=lambda t: factor * base.H(t),
        time_at=base.time_at and (lambda level: base.time_at(level ** (1 / factor))),  # type: ignore[misc]
        start=base.start,
        end=base.end,
        preamble=base.preamble,
    )


def _truncated(law: Law, values: Values, tag: str) -> Life:
    base = life_of(law.arguments["distribution"], values, tag)
    ends = {name: argument(law, name, values) for name in ("lower", "upper") if name in law.arguments}
    above_start = base.R(ends["lower"]) if "lower" in ends else term(1)
    above_end = base.R(ends["upper"]) if "upper" in ends else term(0)
    limits = in_words([f"{'above' if name == 'lower' else 'below'} {maths(end)}" for name, end in ends.items()])
    return Life(
        f"{base.description}, given that it lies {limits} (so we divide by the chance that it does)",
        survival=lambda t: (base.R(t) - above_end) / (above_start - above_end),
        density=lambda t: base.f(t) / (above_start - above_end),
        start=ends.get("lower", base.start),
        end=ends.get("upper", base.end),
        preamble=base.preamble,
    )


def _mixture(law: Law, values: Values, tag: str) -> Life:
    pairs = zip(law.written["parts"], law.arguments["parts"], strict=True)
    parts = [
        (named(f"w_{{{i}}}", of_expression(pair.key, values)), life_of(part, values, f"_{{{tag[2:-1]}{i}}}"))
        for i, (pair, (_, part)) in enumerate(pairs, 1)
    ]
    means = [weight * life.mean for weight, life in parts if life.mean]
    starts = [life.start for _, life in parts]
    return Life(
        "a mixture: " + "; ".join(f"with chance {givens([weight])} it is {life.description}" for weight, life in parts),
        survival=lambda t: total(weight * life.R(t) for weight, life in parts),
        density=lambda t: total(weight * life.f(t) for weight, life in parts),
        mean=total(means) if len(means) == len(parts) else None,
        start=-INFINITY if any(start.symbols for start in starts) else min(starts, key=float),
        preamble=[step for _, life in parts for step in life.preamble],
    )


def _fitted(law: Law, values: Values, tag: str) -> Life:
    steps, parameters = fits.estimates(law)
    return replace(_FAMILIES[law.arguments["family"]](_Parameters(parameters, tag)), preamble=steps)


_DERIVED = {"hazard": _by_hazard, "stressed": _stressed, "truncated": _truncated, "mixture": _mixture, "fit": _fitted}


def life_of(law: Law, values: Values, tag: str = "") -> Life:
    """The formulas of a distribution, or of a repairable part's life. `tag` follows each parameter's letter."""
    if law.kind is Kind.REPAIRABLE:
        return life_of(law.arguments["life"], values, tag)
    if law.size > _MOST_NESTED or (law.word not in _FAMILIES and law.word not in _DERIVED):
        if law.built is None:
            raise TooLong
        return quoted_life("worked out by computer", law.built, tag)
    if law.word in _DERIVED:
        life = _DERIVED[law.word](law, values, tag)
    else:
        life = _FAMILIES[law.word](_Parameters({name: argument(law, name, values) for name in law.arguments}, tag))
    location = law.arguments.get("location")
    starts_early = isinstance(location, Decimal) and location < 0
    return replace(life, built=law.built, mean=None if starts_early else life.mean)


def quoted_life(description: str, built: Distribution, tag: str) -> Life:
    survival, density = quoted_reliability(f"R{tag}(#)", built), quoted_curve(f"f{tag}(#)", built.log_density)
    return Life(description, survival=survival, density=density, start=-INFINITY, built=built)
