"""Roots at 0, at the end of what is allowed, and where the answer turns back."""

import math

import pytest

import reldsl

SPARE = "standby(2 of exponential(mean=100), {}=x)"


@pytest.mark.parametrize(
    ("spec", "goal", "root"),
    [
        ("lognormal(mu=x, sigma=0.5)", "reliability(1) == 0.5", 0),
        ("x = -3\nlognormal(mu=x, sigma=0.5)", "reliability(1) == 0.5", 0),
        ("x = 3\nlognormal(mu=x, sigma=0.5)", "mttf == exp(0.125)", 0),
        ("x = 1\nN ~ normal(mean=x, sd=3)", "probability(N < 0) == 0.5", 0),
        (SPARE.format("dormant"), "mttf == 200", 0),
        ("x = 0\n" + SPARE.format("dormant"), "mttf == 200", 0),
        (SPARE.format("dormant"), "mttf == 150", 1),
        (SPARE.format("switch"), "mttf == 200", 1),
        (SPARE.format("switch"), "mttf == 100", 0),
        ("series(x, 0.7)", "reliability == 0.7", 1),
        ("series(0.9, parallel(8 of x))", "reliability == 0.9", 1),
        ("parallel(0.9, series(3 of x))", "reliability == 0.9", 0),
        ("x = 50\nexponential(mean=5, location=x)", "mttf == 5", 0),
        ("x = 50\nweibull(shape=2, scale=5, location=10)", "reliability(x) == 1", 10),
        ("x = 3\nnormal(mean=x, sd=1)", "density(7) == 1/sqrt(2*pi)", 7),
    ],
)
def test_a_round_root_is_found_exactly(spec, goal, root):
    assert reldsl.model(spec).solve("x", goal) == root


@pytest.mark.parametrize(
    ("spec", "goal", "root"),
    [
        ("x = 3\nlognormal(mu=x, sigma=0.5)", "reliability(1.000001) == 0.5", math.log(1.000001)),
        ("series(0.9, exponential(rate=x))", "reliability(1) == 0.8999999", -math.log(0.8999999 / 0.9)),
        ("repairable(exponential(mean=1000), repair=exponential(mean=x))", "availability == 1 - 1e-10", 1e-7),
        ("x = 3\nnormal(mean=x, sd=1)", "density(7) == 0.35", 7 - math.sqrt(-math.log(2 * math.pi * 0.35**2))),
    ],
)
def test_a_root_that_is_only_near_one_keeps_its_value(spec, goal, root):
    assert reldsl.model(spec).solve("x", goal) == pytest.approx(root, rel=1e-5)


@pytest.mark.parametrize(
    ("spec", "goal", "why"),
    [
        ("series(exponential(rate=x), exponential(mean=100))", "mttf == 100", "as it shrinks to 0"),
        ("series(exponential(mean=x), exponential(mean=100))", "mttf == 100", "as it grows without end"),
        ("weibull(shape=2, scale=x)", "reliability(1) == 1", "as it grows without end"),
        (SPARE.format("dormant"), "mttf == 200.001", "gave 150 to 200"),
    ],
)
def test_a_target_that_is_never_reached_has_no_root(spec, goal, why):
    with pytest.raises(reldsl.SpecError, match=why):
        reldsl.model(spec).solve("x", goal)
