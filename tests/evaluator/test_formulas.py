"""Closed forms, checked against the numerical evaluator, with which they share no code."""

import pytest
import sympy

import reldsl

VALUES = {"a": 0.7, "b": 1.6, "c": 2.3, "d": 0.25, "p": 0.9}
MEASURES = ["reliability", "unreliability", "density", "hazard", "cumulative_hazard"]
A, B = "exponential(rate=a)", "exponential(mean=b)"

WITH_A_MEAN = [
    A,
    "exponential(mean=b, location=d)",
    "weibull(shape=b, scale=c)",
    "weibull(shape=b, rate=a, location=d)",
    "weibull(shape=1.5, coefficient=a)",
    "normal(mean=c, sd=b)",
    "lognormal(mu=a, sigma=d)",
    "gamma(shape=b, rate=a)",
    "gamma(shape=3, scale=b)",
    "rayleigh(slope=a)",
    "pareto(shape=c, minimum=a)",
    "hazard(a*t^b)",
    "hazard(a)",
    "stressed(weibull(shape=2, scale=c), factor=b)",
    f"mixture(d: {A}, 1 - d: gamma(shape=b, rate=a))",
    "fit(weibull, failures=[1, 2, 4])",
    f"series({A}, {B}, p)",
    f"parallel({A}, {B})",
    f"kofn(2, 4, {A})",
    "parallel(2 of weibull(shape=b, scale=c))",
    f"network(s -> x: {A}, s -> y: {B}, x <-> y: {A}, x -> t: {B}, y -> t: {A})",
    f"standby({A}, {B})",
    f"standby(3 of {A}, switch=p)",
    f"standby(3 of {A}, dormant=d, switch=p)",
    f"standby({A}, {B}, dormant=1, switch=p)",
    f"standby(parallel(2 of {A}), series(p, {B}), {B})",
    f"stress_strength(stress=each_cycle({A}), strength=c, cycles=poisson(rate=b))",
]
WITHOUT = [
    "hazard(a + b*t^2 + d/sqrt(t))",
    "hazard(a*exp(d*t) + t*exp(-t) + 1/(1 + t))",
    "truncated(normal(mean=a, sd=b), lower=0, upper=9)",
    "series(weibull(shape=b, scale=c), exponential(rate=a, location=d))",
    *[f"extreme_{end}(type=1, location=a, scale=b)" for end in ("min", "max")],
    *[f"{word}, location=d, scale=b, shape=c)" for word in ("extreme_min(type=3", "extreme_max(type=2")],
    *[f"{word}, location=3, scale=b, shape=c)" for word in ("extreme_min(type=2", "extreme_max(type=3")],
]
LOADS = [
    f"stress_strength(stress={A}, strength={B}, cycles=geometric(p=d))",
    f"stress_strength(stress=each_cycle({A}), strength=each_cycle({B}), cycles=binomial(n=5, p=d))",
    f"stress_strength(stress=c, strength=each_cycle({B}), cycles=3)",
    f"stress_strength(stress=mixture(d: {A}, 1 - d: {B}), strength=exponential(mean=c))",
    "stress_strength(stress=normal(mean=a, sd=d), strength=normal(mean=b, sd=a))",
    "stress_strength(stress=lognormal(mu=a, sigma=d), strength=lognormal(mu=b, sigma=a))",
    "stress_strength(stress=pareto(shape=c, minimum=a), strength=pareto(shape=b, minimum=p))",
    "stress_strength(stress=pareto(shape=c, minimum=p), strength=pareto(shape=b, minimum=a))",
    "stress_strength(stress=weibull(shape=c, scale=a), strength=weibull(shape=c, scale=b))",
    f"cascade(3 of {B}, stress={A}, attenuation=d)",
    "and_gate(fails(d), fails(a*d))",
]


def value_of(formula, t):
    """With 40 digits, since the textbook's forms cancel where the evaluator's do not."""
    return float(formula.subs({name: sympy.Float(str(x), 40) for name, x in (VALUES | {"t": t}).items()}))


def both(spec):
    symbolic = reldsl.model(spec)
    return symbolic, symbolic.given(**{name: VALUES[name] for name in symbolic.evaluation.names.symbols})


@pytest.mark.parametrize("spec", WITH_A_MEAN + WITHOUT)
def test_each_measure(spec):
    symbolic, numerical = both(spec)
    for measure in MEASURES:
        formula = symbolic.formula(measure)
        for t in (0.1, 1.3):
            found = value_of(formula, t)
            assert found == pytest.approx(numerical.ask(f"{measure}({t})"), rel=1e-9, abs=0), measure


@pytest.mark.parametrize("spec", [*WITH_A_MEAN, "standby(rayleigh(slope=a), gamma(shape=b, rate=a), switch=p)"])
def test_the_mean(spec):
    symbolic, numerical = both(spec)
    assert float(symbolic.formula("mttf").subs(VALUES)) == pytest.approx(numerical.mttf(), rel=1e-9)


@pytest.mark.parametrize("spec", LOADS)
def test_blocks_without_time(spec):
    symbolic, numerical = both(spec)
    assert float(symbolic.formula("reliability").subs(VALUES)) == pytest.approx(numerical.reliability(), rel=1e-9)


@pytest.mark.parametrize(
    ("spec", "measure", "printed"),
    [
        ("weibull(shape=b, scale=a)", "hazard", "b*t**(b - 1)/a**b"),
        ("weibull(shape=b, scale=a)", "mttf", "a*gamma(1 + 1/b)"),
        ("series(exponential(rate=a), exponential(rate=b))", "hazard", "a + b"),
        (f"parallel(3 of {A})", "mttf", "11/(6*a)"),
        (f"standby(2 of {A})", "reliability", "(a*t + 1)*exp(-a*t)"),
        (f"stress_strength(stress={A}, strength=exponential(rate=b))", "reliability", "a/(a + b)"),
    ],
)
def test_a_formula_has_the_form_of_the_textbook(spec, measure, printed):
    assert str(reldsl.model(spec).formula(measure)) == printed


@pytest.mark.parametrize(
    ("spec", "measure"),
    [
        ("standby(2 of weibull(shape=b, scale=a))", "reliability"),
        ("hazard(exp(t^2))", "reliability"),
        (f"hazard({'*'.join(f'(a{i} + t)' for i in range(30))})", "reliability"),
        (f"series({A}, weibull(shape=b, scale=c))", "mttf"),
        (f"parallel({', '.join(f'exponential(rate=r{i})' for i in range(30))})", "mttf"),
    ],
)
def test_it_says_so_when_there_is_none(spec, measure):
    with pytest.raises(reldsl.SpecError, match="no closed form"):
        reldsl.model(spec).formula(measure)


@pytest.mark.parametrize("life", ["extreme_max(type=1, location=50, scale=2)", "extreme_max(type=2, scale=2, shape=3)"])
def test_a_reliability_of_the_form_one_minus_a_curve_has_no_infinite_mean(life):
    assert reldsl.model(life).mttf() < 60
    with pytest.raises(reldsl.SpecError, match="no closed form"):
        reldsl.model(life).formula("mttf")
