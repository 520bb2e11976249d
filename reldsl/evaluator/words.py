"""The table of built-in words. Checks, suggestions, `reldsl words` and the reference page all follow from it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from reldsl.errors import SpecError
from reldsl.evaluator import closed_forms
from reldsl.evaluator import parameters as takes
from reldsl.evaluator.laws import Kind
from reldsl.evaluator.time_functions import hazard_function
from reldsl.lifetimes.counts import Binomial, Count, Exactly, Geometric, Poisson, PoissonProcess
from reldsl.lifetimes.derived import Mixture, Stressed, Truncated
from reldsl.lifetimes.distribution import Distribution, Fixed
from reldsl.lifetimes.extremes import extreme_max, extreme_min
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.mechanisms.cascade import Cascade
from reldsl.lifetimes.mechanisms.repair import Repairable
from reldsl.lifetimes.mechanisms.stress import Load, RandomShocks, StressStrength


@dataclass(frozen=True)
class Word:
    name: str
    kind: Kind
    meaning: str
    examples: tuple[str, ...]
    # Makes the object that computes it, from floats and such objects. None where assembly.py builds a block.
    build: Callable[..., Any] | None = None
    required: dict[str, takes.Parameter] = field(default_factory=dict)
    one_of: dict[str, takes.Parameter] = field(default_factory=dict)
    optional: dict[str, takes.Parameter] = field(default_factory=dict)
    leading: tuple[str, ...] = ()  # parameters whose names may be left out
    many: str | None = None  # the parameter that gathers every unnamed argument
    closed_form: Callable[..., Any] | None = None  # R(t) in SymPy, from t and the same parameters
    mean: Callable[..., Any] | None = None  # in SymPy, with no location, where exponentials.py cannot integrate R

    @cached_property
    def parameters(self) -> dict[str, takes.Parameter]:
        return self.required | self.one_of | self.optional

    @cached_property
    def usage(self) -> str:
        return f"Write, for example, {' or '.join(f'`{example}`' for example in self.examples)}."


def _exponential(rate: float = 0, mean: float = 0, location: float = 0) -> Exponential:
    return Exponential(rate or 1 / mean, location)


def _weibull(shape: float, scale: float = 0, rate: float = 0, coefficient: float = 0, location: float = 0) -> Weibull:
    if coefficient and abs(math.log(coefficient)) > 700 * shape:
        raise SpecError("This `coefficient` and `shape` give a scale that is out of range. Choose another time unit.")
    return Weibull(shape, scale or (1 / rate if rate else coefficient ** (-1 / shape)), location)


def _extreme(make: Callable[..., Distribution]) -> Callable[..., Distribution]:
    def build(type: float, scale: float, location: float = 0, shape: float | None = None) -> Distribution:
        closed_forms.check_extreme(type, shape)
        return make(int(type), location, scale, shape)

    return build


def _truncated(distribution: Distribution, lower: float = -math.inf, upper: float = math.inf) -> Truncated:
    if math.isinf(lower) and math.isinf(upper):
        raise SpecError("`truncated` needs `lower`, `upper` or both. Write, for example, `lower=0`.")
    if lower >= upper:
        raise SpecError(f"`lower` is {lower:g}, which is not below `upper`, {upper:g}. Swap them.")
    return Truncated(distribution, lower, upper)


def _mixture(parts: tuple[tuple[float, Distribution], ...]) -> Mixture:
    total = sum(weight for weight, _ in parts)
    return Mixture(*zip(*[(weight / total, part) for weight, part in parts if weight], strict=True))


def _fit(family: str, failures: tuple[float, ...], censored: tuple[float, ...] = ()) -> Distribution:
    from reldsl.lifetimes.data.fitting import fit

    return fit(family, failures, censored).distribution


def _stress_strength(stress: Any, strength: Any, cycles: float | Count | PoissonProcess = 1) -> Distribution:
    loads = [load if isinstance(load, Load) else Load(load, False) for load in (stress, strength)]
    if isinstance(cycles, PoissonProcess):
        return RandomShocks(loads[0], loads[1], cycles.rate)
    return StressStrength(loads[0], loads[1], cycles if isinstance(cycles, Count) else Exactly(int(cycles)))


def _cascade(strengths: tuple[Any, ...], stress: Any, attenuation: float = 1, attacks: float = 1) -> Cascade:
    return Cascade(strengths, stress, attenuation, int(attacks))


def _block(name: str, meaning: str, *examples: str) -> Word:
    return Word(name, Kind.SUBSYSTEM, meaning, examples)


_LOCATION = {"location": takes.any_number}

_BLOCKS = [
    _block("series", "Works when all its parts work.", "series(A, B)"),
    _block("parallel", "Works when at least one part works.", "parallel(A, B)"),
    _block("kofn", "Works when at least k parts work.", "kofn(2, A, B, C)", "kofn(4, 8 of A)", "kofn(4, 8, A)"),
    _block("network", "Works when the source reaches the sink.", "network(s -> a: A, a <-> t: B, a: C)"),
    _block("paths", "Works when every part of some set works.", "paths({A, B}, {C})"),
    _block("cuts", "Works unless every part of some set has failed.", "cuts({A, B}, {C})"),
    _block("or_gate", "Fails when any input fails.", "or_gate(fails(0.1), fails(0.2))"),
    _block("and_gate", "Fails when all inputs fail.", "and_gate(fails(0.1), fails(0.2))"),
    _block("vote_gate", "Fails when at least k inputs fail.", "vote_gate(2, 4 of fails(0.1))"),
    Word(
        "standby",
        Kind.SUBSYSTEM,
        "Units take over in turn.",
        ("standby(A, B)", "standby(3 of A, dormant=0.2, switch=0.99)"),
        optional={"dormant": takes.fraction, "switch": takes.chance},
    ),
    Word(
        "stress_strength",
        Kind.SUBSYSTEM,
        "Works while the stress is below the strength on every cycle.",
        ("stress_strength(stress=normal(mean=300, sd=40), strength=420, cycles=1)",),
        _stress_strength,
        required={"stress": takes.load, "strength": takes.load},
        optional={"cycles": takes.cycles},
    ),
    Word(
        "cascade",
        Kind.SUBSYSTEM,
        "Works when some unit withstands a stress that each broken unit weakens.",
        ("cascade(3 of exponential(mean=4), stress=exponential(mean=1), attenuation=0.5, attacks=1)",),
        _cascade,
        required={"strengths": takes.strengths, "stress": takes.quantity},
        optional={"attenuation": takes.not_negative, "attacks": takes.whole},
        many="strengths",
    ),
    Word(
        "fails",
        Kind.EVENT,
        "A component that fails with this probability.",
        ("fails(0.01)",),
        lambda q: Fixed(q.log_fails, q.log_works),
        required={"q": takes.chance},
        leading=("q",),
    ),
    Word(
        "repairable",
        Kind.REPAIRABLE,
        "A component that is repaired, independently of the others, each time it fails.",
        ("repairable(exponential(mean=100), repair=exponential(mean=5))",),
        Repairable,
        required={"life": takes.distribution, "repair": takes.distribution},
        leading=("life",),
    ),
    Word(
        "each_cycle",
        Kind.EACH_CYCLE,
        "A stress or a strength that is drawn afresh on every cycle.",
        ("each_cycle(normal(mean=300, sd=40))",),
        lambda distribution: Load(distribution, True),
        required={"distribution": takes.random_quantity},
        leading=("distribution",),
    ),
]

_DISTRIBUTIONS = [
    Word(
        "exponential",
        Kind.DISTRIBUTION,
        "A constant hazard: R = exp(-rate t).",
        ("exponential(rate=0.001)", "exponential(mean=1000)"),
        _exponential,
        one_of={"rate": takes.positive, "mean": takes.positive},
        optional=_LOCATION,
        closed_form=closed_forms.exponential,
    ),
    Word(
        "weibull",
        Kind.DISTRIBUTION,
        "R = exp(-(t/scale)^shape), exp(-(rate t)^shape) or exp(-coefficient t^shape).",
        ("weibull(shape=2, scale=100)", "weibull(shape=2, rate=0.01)", "weibull(shape=2, coefficient=0.0001)"),
        _weibull,
        required={"shape": takes.positive},
        one_of={"scale": takes.positive, "rate": takes.positive, "coefficient": takes.positive},
        optional=_LOCATION,
        closed_form=closed_forms.weibull,
    ),
    Word(
        "normal",
        Kind.DISTRIBUTION,
        "The bell curve.",
        ("normal(mean=1000, sd=100)",),
        Normal,
        required={"mean": takes.any_number, "sd": takes.positive},
        closed_form=closed_forms.normal,
        mean=closed_forms.normal_mean,
    ),
    Word(
        "lognormal",
        Kind.DISTRIBUTION,
        "Its logarithm is normal, with mean `mu` and standard deviation `sigma`.",
        ("lognormal(mu=5, sigma=0.8)",),
        Lognormal,
        required={"mu": takes.any_number, "sigma": takes.positive},
        optional=_LOCATION,
        closed_form=closed_forms.lognormal,
        mean=closed_forms.lognormal_mean,
    ),
    Word(
        "gamma",
        Kind.DISTRIBUTION,
        "With a whole `shape`, the sum of that many exponential lives.",
        ("gamma(shape=2.5, rate=0.01)", "gamma(shape=2.5, scale=100)"),
        lambda shape, rate=0, scale=0, location=0: Gamma(shape, rate or 1 / scale, location),
        required={"shape": takes.positive},
        one_of={"rate": takes.positive, "scale": takes.positive},
        optional=_LOCATION,
        closed_form=closed_forms.gamma,
        mean=closed_forms.gamma_mean,
    ),
    Word(
        "rayleigh",
        Kind.DISTRIBUTION,
        "The hazard is slope times t.",
        ("rayleigh(slope=0.02)",),
        lambda slope: Weibull(2.0, math.sqrt(2 / slope)),
        required={"slope": takes.positive},
        closed_form=closed_forms.rayleigh,
    ),
    Word(
        "pareto",
        Kind.DISTRIBUTION,
        "R = (minimum/t)^shape from the minimum on.",
        ("pareto(shape=2.5, minimum=10)",),
        Pareto,
        required={"shape": takes.positive, "minimum": takes.positive},
        closed_form=closed_forms.pareto,
        mean=closed_forms.pareto_mean,
    ),
    *[
        Word(
            name,
            Kind.DISTRIBUTION,
            f"The limit of the {which} of many values. Types 2 and 3 have a `shape`.",
            (f"{name}(type=1, location=50, scale=2)", f"{name}(type=3, location=10, scale=2, shape=3)"),
            _extreme(make),
            required={"type": takes.extreme_type, "scale": takes.positive},
            optional=_LOCATION | {"shape": takes.positive},
            closed_form=closed_form,
        )
        for name, which, make, closed_form in [
            ("extreme_min", "smallest", extreme_min, closed_forms.extreme_min),
            ("extreme_max", "largest", extreme_max, closed_forms.extreme_max),
        ]
    ],
    Word(
        "hazard",
        Kind.DISTRIBUTION,
        "The lifetime whose hazard is this function of `t`.",
        ("hazard(0.02*t)",),
        lambda function: function,
        required={"function": hazard_function},
        leading=("function",),
        closed_form=closed_forms.hazard,
    ),
    Word(
        "truncated",
        Kind.DISTRIBUTION,
        "A distribution, given that it lies between the limits.",
        ("truncated(normal(mean=100, sd=100), lower=0)",),
        _truncated,
        required={"distribution": takes.distribution},
        optional={"lower": takes.any_number, "upper": takes.any_number},
        leading=("distribution",),
        closed_form=closed_forms.truncated,
    ),
    Word(
        "stressed",
        Kind.DISTRIBUTION,
        "A distribution with its hazard multiplied by a factor.",
        ("stressed(weibull(shape=2, scale=100), factor=1.5)",),
        lambda distribution, factor: Stressed(distribution, factor),
        required={"distribution": takes.distribution, "factor": takes.positive},
        leading=("distribution",),
        closed_form=closed_forms.stressed,
    ),
    Word(
        "mixture",
        Kind.DISTRIBUTION,
        "Drawn from one of several distributions, with weights that sum to 1.",
        ("mixture(0.3: exponential(rate=2), 0.7: exponential(rate=0.1))",),
        _mixture,
        required={"parts": takes.weighted},
        many="parts",
        closed_form=closed_forms.mixture,
    ),
    Word(
        "fit",
        Kind.DISTRIBUTION,
        "The maximum-likelihood fit of a family to times of failure and of censoring.",
        ("fit(weibull, failures=[75, 100, 130], censored=[150])",),
        _fit,
        required={"family": takes.family, "failures": takes.times},
        optional={"censored": takes.times},
        leading=("family",),
    ),
    Word(
        "binomial",
        Kind.COUNT,
        "The successes in `n` trials.",
        ("binomial(n=20, p=0.1)",),
        lambda n, p: Binomial(int(n), p),
        required={"n": takes.whole, "p": takes.fraction},
    ),
    Word(
        "poisson",
        Kind.COUNT,
        "Events that come at random. With a `rate` they are cycles that arrive over time.",
        ("poisson(mean=3)", "poisson(rate=0.5)"),
        lambda mean=0, rate=0: PoissonProcess(rate) if rate else Poisson(mean),
        one_of={"mean": takes.not_negative, "rate": takes.positive},
    ),
    Word(
        "geometric",
        Kind.COUNT,
        "The failures before the first success, so it starts at 0.",
        ("geometric(p=0.2)",),
        Geometric,
        required={"p": takes.positive_fraction},
    ),
]

WORDS = {word.name: word for word in _BLOCKS + _DISTRIBUTIONS}
