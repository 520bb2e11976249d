"""Availability and the time to first failure, against closed forms, mpmath and simulated histories."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import gammainc

from reldsl.errors import LimitError, SpecError
from reldsl.lifetimes.derived import Mixture
from reldsl.lifetimes.distribution import Fixed
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.measures import mttf
from reldsl.lifetimes.mechanisms.first_failure import FirstFailure
from reldsl.lifetimes.mechanisms.repair import Repairable
from reldsl.limits import MAX_REPAIRED_COMPONENTS


def unavailability(life, repair, times):
    return np.exp(Repairable(life, repair).log_availability(np.array(times, dtype=float))[1])


@pytest.mark.parametrize("repair_rate", [0.1, 1e7])
def test_exponentials_agree_in_closed_form_and_by_renewal(repair_rate):
    times, total = np.array([0, 1e-12, 20, 300, 1e15, np.inf]), 0.01 + repair_rate
    expected = -0.01 / total * np.expm1(-total * times)
    assert_allclose(unavailability(Exponential(0.01), Exponential(repair_rate), times), expected, rtol=1e-12)
    assert_allclose(unavailability(Weibull(1, 100), Weibull(1, 1 / repair_rate), times), expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("life", "repair", "times"),
    [
        (Gamma(0.5, 1), Gamma(0.3, 1), [1e-8, 0.5, 2]),
        (Gamma(100, 1), Gamma(2, 1), [60, 100, 205, 500]),
        (Gamma(0.5, 1, 2), Gamma(2, 1, 0.5), [1, 2.2, 6]),
    ],
)
def test_gammas_of_one_rate_give_a_sum_over_cycles(life, repair, times):
    def come(lives, repairs):
        delay = lives * life.location + repairs * repair.location
        return gammainc(lives * life.shape + repairs * repair.shape, np.maximum(np.array(times) - delay, 0))

    expected = sum(come(k + 1, k) - come(k + 1, k + 1) for k in range(100))
    assert_allclose(unavailability(life, repair, times), expected, rtol=1e-9)


@pytest.mark.parametrize(("life", "repair"), [(Weibull(2, 10), Lognormal(1, 0.5)), (Normal(3, 4), Normal(1, 1))])
def test_simulation_agrees(life, repair):
    unit, generator = Repairable(life, repair), np.random.default_rng(2)
    for t in (0.0, 12.0, None):
        log_up = unit.log_long_run()[0] if t is None else unit.log_availability(np.array([t]))[0][0]
        assert unit.sample_states(generator, 50_000, t).mean() == pytest.approx(math.exp(log_up), abs=0.008)


def endless(share):
    return Mixture((share, 1 - share), (Exponential(0), Exponential(1)))


@pytest.mark.parametrize(
    ("life", "repair", "down"),
    [
        (Weibull(2, 100), Lognormal(1, 0.5), 1 / (1 + 50 * math.sqrt(math.pi) / math.exp(1.125))),
        (Exponential(1e-20), Exponential(1), 1e-20),
        (Pareto(0.5, 1), Exponential(1), 0),
        (Exponential(1), Pareto(0.5, 1), 1),
        (Pareto(0.5, 1), Pareto(0.7, 100), 0),
        (Pareto(0.5, 9), Pareto(0.5, 1), 1 / 4),
        (endless(0.2), endless(0.5), 0.4 / 0.6),
    ],
)
def test_the_long_run(life, repair, down):
    assert math.exp(Repairable(life, repair).log_long_run()[1]) == pytest.approx(down, rel=1e-9, abs=0)


def test_a_cycle_that_takes_no_time_is_refused():
    dead = Fixed(-math.inf, 0.0)
    with pytest.raises(SpecError, match="take no time"):
        unavailability(dead, dead, [1])


def at_least(k):
    return lambda is_up: is_up.sum(axis=0) >= k


@pytest.mark.parametrize(("parts", "repair_rate"), [(2, 1.0), (2, 1e6), (7, 1e6), (4, 0.0)])
def test_the_mean_life_of_a_parallel_group_follows_the_birth_and_death_recurrence(parts, repair_rate):
    waits = [0.0]
    for down in range(parts):
        waits.append((1 + down * repair_rate * waits[-1]) / (parts - down))
    life = FirstFailure(np.ones(parts), np.full(parts, repair_rate), at_least(1))
    assert mttf(life) == pytest.approx(sum(waits), rel=1e-9)


@pytest.mark.parametrize("t", [1e-40, 0.01, 3.0, 1e7, 1e13])
def test_a_stiff_chain_matches_a_matrix_exponential_in_many_digits(t):
    failures, repairs = [1e-6, 3e-6, 1e-9], [1.0, 2.0, 0.0]
    with mpmath.workdps(150):
        generator = mpmath.zeros(4)  # all up, then each part down alone
        for part in range(3):
            generator[0, part + 1], generator[part + 1, 0] = failures[part], repairs[part]
            generator[0, 0] -= failures[part]
            generator[part + 1, part + 1] = -mpmath.fsum([*failures, repairs[part], -failures[part]])
        state = mpmath.expm(generator * t)[0, :]
        works = sum(state)
        expected = [float(mpmath.log(x)) for x in (works, 1 - works, -sum(state * generator) / works)]
    life, times = FirstFailure(np.array(failures), np.array(repairs), at_least(2)), np.array([t])
    assert_allclose(np.ravel([*life.log_chances(times), life.log_hazard(times)]), expected, rtol=1e-10)


def test_the_first_failure_agrees_with_simulation():
    life = FirstFailure(np.array([1, 2, 0.5]), np.array([3, 0, 1]), lambda is_up: is_up[0] | is_up[1] & is_up[2])
    lives, times = life.sample(np.random.default_rng(4), 50_000), np.array([0.2, 1, 3])
    assert_allclose(np.exp(life.log_chances(times)[0]), (lives[:, None] > times).mean(axis=0), atol=0.008)


@pytest.mark.parametrize(("needed", "mean_life"), [(0, math.inf), (3, 0)])
def test_a_system_that_cannot_fail_or_cannot_work(needed, mean_life):
    assert mttf(FirstFailure(np.ones(2), np.ones(2), at_least(needed))) == mean_life


def test_too_many_repaired_parts_are_refused():
    rates = np.ones(MAX_REPAIRED_COMPONENTS + 1)
    with pytest.raises(LimitError, match="MAX_REPAIRED_COMPONENTS"):
        mttf(FirstFailure(rates, rates, at_least(1)))
