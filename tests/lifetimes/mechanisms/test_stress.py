"""Stress and strength against closed forms, sums, mpmath's integrals and loads drawn cycle by cycle."""

import math
from itertools import product

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from reldsl.errors import LimitError
from reldsl.lifetimes.counts import Binomial, Exactly, Geometric, Poisson
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.measures import mttf
from reldsl.lifetimes.mechanisms.stress import Load, RandomShocks, StressStrength, log_chance_below


@pytest.mark.parametrize(
    ("stress", "strength", "fails"),
    [
        (Exponential(1), Exponential(1e-25), 1e-25),
        (Exponential(1), Normal(600, 2), math.exp(-598)),
        (Normal(1e9, 3), Normal(1e9 + 50, 4), stats.norm.sf(10)),
        (Lognormal(0, 3), Lognormal(100, 4), stats.norm.sf(20)),
        (Weibull(200, 1), Weibull(200, 2), 2.0**-200),
        (Weibull(0.3, 1, 10), Weibull(0.3, 2, 10), 1 / (1 + 2**0.3)),
        (Gamma(0.01, 1), Gamma(0.02, 1), stats.beta.sf(0.5, 0.01, 0.02)),
        (Pareto(0.1, 1), Pareto(0.3, 2), 0.75 * 2**-0.1),
        (Normal(1e6, 1e-3), Lognormal(10, 5), stats.norm.cdf((math.log(1e6) - 10) / 5)),
        (Exponential(1), 50.0, math.exp(-50)),
        (-3.0, Normal(0, 1), stats.norm.cdf(-3)),
        (Poisson(3), 40.0, stats.poisson.sf(39, 3)),
        (2.0, Binomial(10, 0.5), 56 / 1024),
        (Geometric(0.2), Geometric(0.2), (1 + 0.2 / 1.8) / 2),
        (Exponential(0.5), Poisson(30), math.exp(30 * math.expm1(-0.5))),
    ],
)
def test_both_chances_keep_their_digits(stress, strength, fails):
    log_works, log_fails = log_chance_below(stress, strength)
    assert log_fails == pytest.approx(math.log(fails), rel=0, abs=1e-9)
    assert log_works == pytest.approx(math.log1p(-fails), rel=1e-9, abs=0)


def test_a_chance_too_small_for_a_number_keeps_its_logarithm():
    assert log_chance_below(Exponential(1), Normal(5000, 2))[1] == pytest.approx(-4998, rel=1e-12)


def test_a_tie_is_a_failure():
    assert log_chance_below(2.0, 2.0) == (-math.inf, 0.0)
    assert log_chance_below(0.0, Exponential(1)) == (0.0, -math.inf)


@pytest.mark.parametrize("n", [0, 1, 5, 10**9, 10**30])
def test_many_cycles_with_one_side_drawn_once(n):
    stress, strength = Exponential(1), Exponential(0.25)
    with mpmath.workdps(60):
        against_largest = float(mpmath.beta(0.25, mpmath.mpf(n) + 1) / 4)
    assert math.exp(StressStrength(Load(stress, True), Load(strength, False), Exactly(n)).log_works) == pytest.approx(
        against_largest, rel=1e-9, abs=0
    )
    assert math.exp(StressStrength(Load(stress, False), Load(strength, True), Exactly(n)).log_works) == pytest.approx(
        1 / (1 + n / 4), rel=1e-9, abs=0
    )


@pytest.mark.parametrize("each", list(product([False, True], repeat=2)))
def test_a_random_number_of_cycles_averages_the_fixed_numbers(each):
    loads = Load(Lognormal(0, 1), each[0]), Load(Weibull(2, 4), each[1])
    fixed = np.exp([StressStrength(*loads, Exactly(n)).log_works for n in range(60)])
    for count, masses in [
        (Binomial(10, 0.3), stats.binom(10, 0.3)),
        (Poisson(4), stats.poisson(4)),
        (Geometric(0.5), stats.geom(0.5, loc=-1)),
    ]:
        expected = masses.pmf(np.arange(60)) @ fixed
        assert math.exp(StressStrength(*loads, count).log_works) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("each", list(product([False, True], repeat=2)))
@pytest.mark.parametrize("values", [(Normal(1, 1), Gamma(4, 1)), (Poisson(1), Weibull(2, 5)), (2.0, Poisson(6))])
def test_simulation_agrees(values, each):
    loads = [Load(*pair) for pair in zip(values, each, strict=True)]
    times = np.array([0, 1, 10, 1000])
    for block in (StressStrength(*loads, Geometric(0.2)), RandomShocks(*loads, 2.0)):
        lives = block.sample(np.random.default_rng(3), 20_000)
        assert_allclose(np.exp(block.log_chances(times)[0]), (lives[:, None] > times).mean(axis=0), atol=0.015)


def test_shocks_on_a_strength_drawn_once_give_an_incomplete_gamma_function():
    shocks = RandomShocks(Load(Exponential(1), True), Load(Exponential(0.25), False), 0.5)
    times = np.array([1e-3, 8, 1e9, 1e90])
    works = [float(mpmath.gammainc(0.25, 0, t / 2) / 4 / (t / 2) ** 0.25) for t in times]
    density = [float(mpmath.gammainc(1.25, 0, t / 2) / 8 / (t / 2) ** 1.25) for t in times]
    assert_allclose(np.exp(shocks.log_chances(times)[0]), works, rtol=1e-9)
    assert_allclose(np.exp(shocks.log_hazard(times)), np.divide(density, works), rtol=1e-9)
    assert math.exp(shocks.log_chances(np.array([1e-30]))[1][0]) == pytest.approx(1e-31, rel=1e-9, abs=0)


@pytest.mark.parametrize(("strength_rate", "mean_life"), [(3, 2 * 3 / (3 - 1)), (1, math.inf), (0.25, math.inf)])
def test_the_mean_life_under_shocks_may_be_infinite(strength_rate, mean_life):
    shocks = RandomShocks(Load(Exponential(1), True), Load(Exponential(strength_rate), False), 0.5)
    assert mttf(shocks) == pytest.approx(mean_life, rel=1e-9)


@pytest.mark.parametrize("strength_each_cycle", [False, True])
def test_a_unit_that_no_shock_can_break_lives_for_ever(strength_each_cycle):
    shocks = RandomShocks(Load(Exponential(1), False), Load(Pareto(2, 3), strength_each_cycle), 0.5)
    safe = 1 - math.exp(-3) if strength_each_cycle else math.exp(log_chance_below(Exponential(1), Pareto(2, 3))[0])
    assert math.exp(shocks.log_chances(np.array([np.inf]))[0][0]) == pytest.approx(safe, rel=1e-9)


def test_independent_shocks_have_a_constant_hazard():
    shocks = RandomShocks(Load(Exponential(1), True), Load(3.0, False), 0.5)
    assert_allclose(shocks.log_hazard(np.array([0, 1, 1e300])), math.log(0.5) - 3)
    assert all(shocks.known_ageing().values())


def test_a_count_with_too_many_values_is_refused():
    with pytest.raises(LimitError, match="MAX_COUNT_TERMS"):
        log_chance_below(Geometric(1e-9), Normal(0, 1))
