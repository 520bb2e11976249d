import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reldsl
from reldsl.errors import SpecError
from reldsl.lifetimes.derived import Mixture, Stressed, Truncated
from reldsl.lifetimes.distribution import Fixed
from reldsl.lifetimes.extremes import extreme_max
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.hazards import AnyHazard
from reldsl.lifetimes.measures import (
    chance_between,
    log_chances_from_age,
    mean_residual_life,
    mttf,
    quantile,
    reliable_life,
)

DEAD, IMMORTAL = Fixed(-math.inf, 0.0), Fixed(0.0, -math.inf)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


@given(powers_of_ten(-1.3, 3.7), powers_of_ten(-9, 12), st.sampled_from([0, 1e-6, 1, 1e6]))
def test_the_mean_of_any_weibull(shape, scale, offset):
    assert mttf(Weibull(shape, scale, offset * scale)) == close(scale * (offset + math.gamma(1 + 1 / shape)))


@given(powers_of_ten(-2, 7), powers_of_ten(-12, 9), powers_of_ten(-4, 1.2), powers_of_ten(-2, 2))
def test_the_mean_of_any_gamma_lognormal_or_pareto(shape, rate, sigma, excess):
    assert mttf(Gamma(shape, rate)) == close(shape / rate)
    assert mttf(Lognormal(-math.log(rate), sigma)) == close(math.exp(sigma**2 / 2) / rate)
    assert mttf(Pareto(1 + excess, 1 / rate)) == close((1 + excess) / excess / rate)


@given(st.lists(st.tuples(powers_of_ten(-12, 0), powers_of_ten(-1, 3), powers_of_ten(-9, 12)), min_size=2, max_size=9))
def test_the_mean_of_any_mixture_of_scales(parts):
    total = sum(weight for weight, _, _ in parts)
    mixture = Mixture(tuple(w / total for w, _, _ in parts), tuple(Weibull(b, a) for _, b, a in parts))
    assert mttf(mixture) == close(sum(w * a * math.gamma(1 + 1 / b) for w, b, a in parts) / total)


@given(powers_of_ten(0.5, 2.5), powers_of_ten(0.5, 9))
def test_a_break_long_after_the_last_failure_changes_nothing(shape, location):
    model = reldsl.model(f"series(weibull(shape={shape}, scale=1), exponential(rate=1, location={location}))")
    assert model.mttf() == close(math.gamma(1 + 1 / shape))


@pytest.mark.parametrize(
    ("lifetime", "mean"),
    [
        (Pareto(1, 3), math.inf),
        (Pareto(0.8, 1e-9), math.inf),
        (Pareto(1.001, 1), 1001),
        (Stressed(Pareto(4, 1), 0.25), math.inf),
        (Mixture((1e-9, 1 - 1e-9), (Pareto(0.9, 1), Weibull(3, 1e6))), math.inf),
        (Mixture((1e-200, 1), (IMMORTAL, Pareto(3, 1))), math.inf),
        (Mixture((0.1, 0.9), (DEAD, Exponential(0.01))), 90),
        (DEAD, 0),
        (Normal(0, 2), math.sqrt(2 / math.pi)),
        (Normal(-30, 1), float(mp.quad(lambda t: mp.ncdf(-30 - t) * 1e200, mp.linspace(0, 2, 21)) / 1e200)),
        (Truncated(Exponential(1), 1e9, 1e9 + 2), 1e9 + 1 - 2 / math.expm1(2)),
        (AnyHazard(np.exp), float(mp.e * mp.e1(1))),
        (AnyHazard(lambda t: np.exp(-t)), math.inf),
        (AnyHazard(lambda t: 1 / (1 + t)), math.inf),
        (AnyHazard(lambda t: 1.01 / (1 + t)), 100),
        (AnyHazard(lambda t: 3 * t / (1 + t * t)), 1),
    ],
)
def test_awkward_means(lifetime, mean):
    assert mttf(lifetime) == close(mean)


@pytest.mark.parametrize(
    ("spec", "mean"),
    [
        ("series(2000 of weibull(shape=0.1, scale=1))", math.gamma(11) / 2000**10),
        ("series(2000 of weibull(shape=1000, scale=1))", math.gamma(1.001) / 2000**0.001),
        ("kofn(150, 300 of exponential(rate=1))", sum(1 / k for k in range(150, 301))),
        (f"series({', '.join(f'exponential(rate={k})' for k in range(1, 301))})", 1 / 45150),
    ],
    ids=["early", "steep", "voting", "unlike"],
)
def test_the_mean_of_a_system_far_from_its_parts(spec, mean):
    assert reldsl.model(spec).mttf() == close(mean)


@pytest.mark.parametrize(
    ("lifetime", "age", "mean"),
    [
        (Exponential(3), 1e15, 1 / 3),
        (Gamma(2, 0.1), 1e9, 10 * (2 + 1e8) / (1 + 1e8)),
        (Weibull(2, 1), 40, float(mp.sqrt(mp.pi) / 2 * mp.erfc(40) * mp.exp(1600))),
        (Weibull(1000, 1), 2, 2 / 1000 / 2.0**1000),
        (Normal(100, 1), 150, 0.019984031905636),
        (Pareto(1.5, 1), 1e200, 2e200),
        (Pareto(1, 1), 5, math.inf),
        (Exponential(1, 10), 4, 7),
        (Exponential(1, 1e11), 1e11 + 1, 1),
        (extreme_max(3, 10, 1, 1), 9, 1 / (1 - 1 / math.e) - 1),
    ],
)
def test_mean_residual_life(lifetime, age, mean):
    assert mean_residual_life(lifetime, age) == close(mean)


@given(powers_of_ten(-1, 2), powers_of_ten(-9, 12), powers_of_ten(-3, 2), powers_of_ten(-18, 0))
def test_a_further_time_keeps_its_digits(shape, scale, multiple, fraction):
    age, t = multiple * scale, fraction * multiple * scale
    with mp.workdps(60):
        gained = ((mp.mpf(age) + t) / scale) ** shape - (mp.mpf(age) / scale) ** shape
        log_fails = float(mp.log(-mp.expm1(-gained)))
    found = log_chances_from_age(Weibull(shape, scale), np.array([t]), np.array([age]))
    assert found[0][0] == pytest.approx(-float(gained), rel=1e-10, abs=1e-300)
    assert found[1][0] == pytest.approx(log_fails, abs=1e-9)


def test_a_further_time_broadcasts_and_has_its_edges():
    log_works, _ = log_chances_from_age(Exponential(2), np.array([-1, 0, 1, np.inf]), np.array([[0.0], [1e12]]))
    assert log_works.tolist() == [close([0, 0, -2, -np.inf])] * 2


def test_nothing_survives_past_the_end():
    with pytest.raises(SpecError, match="No unit survives to the age 3"):
        mean_residual_life(Truncated(Exponential(1), upper=2), 3)


@given(powers_of_ten(-1, 3), powers_of_ten(-9, 12), powers_of_ten(-20, 4))
def test_reliable_life_inverts_reliability(shape, scale, cumulative):
    found = reliable_life(Weibull(shape, scale), -cumulative, math.log(-math.expm1(-cumulative)))
    assert found == close(scale * cumulative ** (1 / shape))


@pytest.mark.parametrize(
    ("lifetime", "level", "time"),
    [
        (Exponential(1, 5), 1, 0),
        (Exponential(1), 0, math.inf),
        (Truncated(Normal(0, 1), upper=2), 0, 2),
        (Normal(-1, 1), 0.5, 0),
        (Mixture((0.1, 0.9), (DEAD, Exponential(1))), 0.9, 0),
        (Mixture((0.9, 0.1), (IMMORTAL, Exponential(1))), 0.9, math.inf),
        (Mixture((0.9, 0.1), (IMMORTAL, Exponential(1))), 0.95, math.log(2)),
        (Mixture((0.5, 0.5), (Truncated(Exponential(1), upper=2), Exponential(1, 9))), 0.5, 2),
    ],
)
def test_reliable_life_is_the_first_time_at_the_level(lifetime, level, time):
    assert reliable_life(lifetime, float(mp.log(level)), float(mp.log(1 - mp.mpf(level)))) == close(time)


def test_quantiles_reach_below_zero():
    assert quantile(Normal(0, 1), 0.0, float(mp.log(mp.ncdf(-45)))) == close(-45)


@pytest.mark.parametrize(
    ("low", "high"), [(-math.inf, -30), (30, math.inf), (-1, 2), (1, 1 + 1e-12), (-9, -8), (-1e-20, 1e-20), (2, 1)]
)
def test_the_chance_of_an_interval(low, high):
    with mp.workdps(250):
        expected = max(float(mp.ncdf(high) - mp.ncdf(low)), 0)
    assert chance_between(Normal(0, 1), low, high) == close(expected)


@pytest.mark.parametrize("excess", [1e-3, 1e-4, 2**-20])
def test_a_tail_that_only_just_has_an_area(excess):
    shape = 1 + excess
    assert mttf(Pareto(shape, 3)) == close(3 * shape / excess)
    assert mttf(Stressed(Pareto(2 * shape, 3), 0.5)) == close(3 * shape / excess)
    assert mttf(Truncated(Pareto(shape, 3), lower=5)) == close(5 * shape / excess)
    assert mttf(Truncated(Pareto(1, 1), upper=2)) == close(2 * math.log(2))
    assert mttf(extreme_max(2, 0, 1, shape)) == close(math.gamma(excess / shape))
    assert mean_residual_life(Pareto(shape, 3), 7) == close(7 / excess)


def test_an_endless_mean_shows_behind_a_tail_that_is_nearly_as_heavy():
    assert mttf(Mixture((0.5, 0.5), (Pareto(1.01, 1), Pareto(1, 1)))) == math.inf


def test_two_slow_tails_that_never_part_are_not_taken_for_one():
    with pytest.raises(SpecError, match="does not converge"):
        mttf(Mixture((0.5, 0.5), (Pareto(1.0001, 1), Pareto(1.0002, 1))))


@pytest.mark.parametrize("past", [1e-13, 1e-9, 1e-6])
def test_the_residual_life_just_after_an_infinite_hazard(past):
    age = 200 + past
    assert mean_residual_life(Weibull(0.5, 1000, 200), age) == close(2000 * (1 + math.sqrt((age - 200) / 1000)))


@pytest.mark.parametrize(
    ("system", "mean"),
    [
        ("parallel(pareto(shape=1.01, minimum=1), pareto(shape=1, minimum=1))", math.inf),
        ("standby(pareto(shape=1.01, minimum=1), pareto(shape=1, minimum=1))", math.inf),
        ("pareto(shape=1.0001, minimum=1)", 10001),
        ("series(0.5, pareto(shape=0.5, minimum=1), pareto(shape=0.5001, minimum=1))", 10001 / 2),
        ("kofn(2, 3 of pareto(shape=0.6, minimum=1))", 1 + 3 / 0.2 - 2 / 0.8),
        ("series(0, pareto(shape=1, minimum=1))", 0),
        ("series(exponential(rate=1, location=1), pareto(shape=1, minimum=1))", 1 + math.e * float(mp.e1(1))),
    ],
)
def test_the_heaviest_path_decides_a_systems_tail(system, mean):
    assert reldsl.model(system).mttf() == close(mean)
