import pytest

import reldsl
from tests.explain.checking import check

LIVES = [
    "exponential(rate=0.2, location=1)",
    "exponential(mean=5, location=-1)",
    "weibull(shape=0.7, scale=5)",
    "weibull(shape=2, rate=0.2, location=4)",
    "weibull(shape=3, coefficient=0.01)",
    "normal(mean=4, sd=2)",
    "lognormal(mu=1, sigma=0.5, location=0.5)",
    "gamma(shape=3, scale=2)",
    "gamma(shape=0.6, rate=0.2)",
    "rayleigh(slope=0.1)",
    "pareto(shape=2.5, minimum=2)",
    *[f"extreme_{end}(type=1, location=5, scale=2)" for end in ("min", "max")],
    "extreme_min(type=2, location=9, scale=4, shape=3)",
    "extreme_min(type=3, location=1, scale=4, shape=3)",
    "extreme_max(type=2, location=1, scale=2, shape=3)",
    "extreme_max(type=3, location=9, scale=4, shape=3)",
    "hazard(0.1/sqrt(t) + 0.05 + 0.01*t^2)",
    "truncated(normal(mean=4, sd=3), lower=0, upper=9)",
    "stressed(weibull(shape=2, scale=6), factor=1.5)",
    "mixture(0.3: exponential(rate=1, location=3.5), 0.7: rayleigh(slope=0.1))",
    *[f"fit({family}, failures=[2, 3, 5, 8])" for family in ("normal", "lognormal", "gamma")],
    *[f"fit({family}, failures=[2, 3, 5], censored=[6])" for family in ("weibull", "lognormal")],
]


@pytest.mark.parametrize("life", LIVES)
def test_each_measure_of_each_distribution(life):
    for question in ("reliability(3)", "density(3)", "hazard(3)", "cumulative_hazard(3)", "reliable_life(0.6)", "mttf"):
        check(f"u ~ {life}", question)


def test_the_hazard_leads_to_the_mean():
    steps = check("u ~ weibull(shape=2, scale=100)", "mttf")
    assert [step.title for step in steps] == ["Hazard", "Cumulative hazard", "Reliability", "Mean time to failure"]


def test_a_numerical_integral_is_shown_and_owned_up_to():
    last = check("A ~ weibull(shape=2, scale=9)\nparallel(2 of A)", "mttf")[-1]
    assert "found numerically" in last.text
    assert r"\int_{0}^{\infty}" in last.lines[0].latex()


def test_any_hazard_is_integrated_numerically():
    steps = check("u ~ hazard(0.1 + 0.2*t/(1 + t))", "density(3)")
    assert "found numerically" in steps[1].text


def test_exponentials_in_series_add_their_rates():
    steps = check("A ~ exponential(mean=50)\nB ~ exponential(rate=0.001)\nseries(A, 30 of B)", "mttf")
    assert [step.result for step in steps] == pytest.approx([0.02, 0.001, 0.05, 20])


def test_a_formula_keeps_pi_by_name():
    assert r"\pi" in check("u ~ hazard(b*t)", "formula(mttf)")[-1].lines[-1].latex().rpartition("=")[2]


def test_an_infinite_mean():
    assert "too slowly" in check("u ~ pareto(shape=1, minimum=2)", "mttf")[-1].text


@pytest.mark.parametrize("measure", ["reliability", "density", "hazard", "cumulative_hazard", "mttf"])
@pytest.mark.parametrize(
    "spec",
    [
        "u ~ weibull(shape=b, scale=a)",
        "u ~ hazard(b*t)",
        "u ~ hazard(a*t^m)",
        "u ~ exponential(rate=lam)\nkofn(2, 3 of u)",
        "A ~ exponential(rate=a)\nB ~ exponential(rate=b)\nseries(A, 2 of B)",
        "A ~ exponential(rate=a)\nB ~ exponential(rate=b)\nstandby(A, B, switch=s)",
    ],
)
def test_formulas_in_symbols(spec, measure):
    check(spec, f"formula({measure})")


UNITS = "A ~ exponential(rate=0.2)\nB ~ exponential(rate=0.5)\nW ~ weibull(shape=2, scale=4)\n"


@pytest.mark.parametrize("options", ["", ", switch=0.9", ", dormant=0.3", ", dormant=1", ", dormant=0.3, switch=0.9"])
@pytest.mark.parametrize("units", ["2 of A", "4 of A", "A, B", "W, A", "A, B, W", "0.9, A", "series(A, B), W", "A"])
def test_standby(units, options):
    check(f"{UNITS}standby({units}{options})", "reliability(5)")


@pytest.mark.parametrize("block", ["A, W, switch=0.9", "3 of A, dormant=0.3", "2 of A, dormant=0.3, switch=0.9"])
def test_the_mean_of_a_standby(block):
    assert len(check(f"{UNITS}standby({block})", "mttf")) == 1


@pytest.mark.parametrize(
    "spec",
    [
        "stress_strength(stress=lognormal(mu=1, sigma=0.3), strength=lognormal(mu=2, sigma=0.4), cycles=0)",
        "stress_strength(stress=normal(mean=3, sd=1), strength=weibull(shape=4, scale=7))",
        "stress_strength(stress=each_cycle(poisson(mean=3)), strength=normal(mean=7, sd=1), cycles=3)",
        "stress_strength(stress=3, strength=4)",
        "stress_strength(stress=exponential(rate=a), strength=exponential(rate=b))",
        "cascade(normal(mean=5, sd=1), normal(mean=4, sd=1), stress=5, attenuation=0.7, attacks=3)",
        "cascade(2 of weibull(shape=2, scale=5), stress=gamma(shape=2, rate=1), attenuation=0.7)",
        "cascade(3, 2, stress=exponential(mean=2), attenuation=0.5, attacks=2)",
        "series(0.9, 2 of stress_strength(stress=3, strength=normal(mean=5, sd=1)))",
    ],
)
def test_loads(spec):
    check(spec)


REPAIRED = "u ~ repairable(exponential(rate=0.1), repair=exponential(mean=2))\nw ~ exponential(rate=0.01)\n"


@pytest.mark.parametrize(
    ("spec", "question"),
    [
        (REPAIRED + "kofn(2, 4 of u)", "mttf"),
        (REPAIRED + "series(u, w)", "mttf"),
        (REPAIRED + "parallel(u, w)", "availability(5)"),
        (REPAIRED + "or_gate(and_gate(2 of u), fails(0.01))", "availability"),
        (REPAIRED + "series(0.9, parallel(2 of u))", "importance(criticality)"),
        ("repairable(weibull(shape=2, scale=9), repair=exponential(mean=1))", "availability(12)"),
    ],
)
def test_repair(spec, question):
    check(spec, question)


def test_reliability_does_not_ignore_repair():
    (step,) = check(REPAIRED + "parallel(2 of u)", "reliability(30)", may_summarise=True)
    assert "Markov chain" in step.text


def test_a_symbol_cannot_choose_the_type_of_an_extreme_value():
    with pytest.raises(reldsl.SpecError, match=r"`type`|`kind`"):
        reldsl.model("extreme_max(type=kind, location=2, scale=4, shape=3)").explain()
