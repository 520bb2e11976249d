"""Every distribution against its definition in mpmath, in both tails and at any scale of time."""

import math
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from reldsl.errors import SpecError
from reldsl.lifetimes.derived import Mixture, Stressed, Truncated
from reldsl.lifetimes.distribution import Fixed
from reldsl.lifetimes.extremes import extreme_max, extreme_min
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.hazards import AnyHazard, PowerHazard
from reldsl.lifetimes.numerical.quadrature import log_integral


def normal(mean, sd):
    return lambda t: mp.ncdf((mean - t) / sd)


def weibull(shape, scale):
    return lambda t: mp.exp(-((t / scale) ** shape))


def gamma(shape, rate):
    def reliability(t):
        x = rate * t
        return 1 - mp.gammainc(shape, 0, x, regularized=True) if x < shape else mp.gammainc(shape, x, regularized=True)

    return reliability


def window(reliability, lower, upper):
    lower, upper = mp.mpf(lower), mp.mpf(upper)
    return lambda t: (reliability(t) - reliability(upper)) / (reliability(lower) - reliability(upper))


def by_hazard(cumulative):
    return lambda t: mp.exp(-cumulative(t))


# A distribution, its R in mpmath, and times at which to compare them.
DEFINITIONS = [
    (Exponential(1e-12), weibull(1, 1e12), [1e-9, 1e12, 1e18]),
    (Exponential(2, 5), by_hazard(lambda t: 2 * (t - 5)), [5 + 1e-12, 6, 1e4]),
    (Weibull(0.05, 1e-9), weibull(0.05, 1e-9), [1e-200, 1e-9, 1e100]),
    (Weibull(3000, 1e12), weibull(3000, 1e12), [0.9e12, 1e12, 1.01e12]),
    (Normal(100, 1), normal(100, 1), [60, 99, 100, 150, 1e7]),
    (Lognormal(2, 0.5), lambda t: normal(2, 0.5)(mp.log(t)), [1e-8, 7, 1e12, 1e200]),
    (Gamma(0.01, 1e9), gamma(0.01, 1e9), [1e-200, 1e-9, 6e-7, 1e-6, 1e3]),
    (Gamma(2.5, 1e-12), gamma(2.5, 1e-12), [1e-130, 1, 1e12, 1e15, 1e24]),
    (Gamma(150, 1), gamma(150, 1), [0.1, 1, 100, 150, 1000, 1100, 1e5]),
    (Gamma(30_000, 1), gamma(30_000, 1), [25_000, 29_200, 29_300, 30_000, 30_700, 30_800, 40_000]),
    (Pareto(2.5, 1e-9), lambda t: (1e-9 / t) ** 2.5, [1e-9 * (1 + 1e-12), 1, 1e305]),
    (extreme_min(1, 10, 2), by_hazard(lambda t: mp.exp((t - 10) / 2)), [-1700, 8, 60]),
    (extreme_min(2, 10, 4, 3), by_hazard(lambda t: ((10 - t) / 4) ** -3), [-1e9, 8, 9.999]),
    (extreme_min(3, 2, 4, 3), by_hazard(lambda t: ((t - 2) / 4) ** 3), [2.001, 8, 900]),
    (extreme_max(1, 10, 2), lambda t: -mp.expm1(-mp.exp((10 - t) / 2)), [-3, 8, 1e9]),
    (extreme_max(2, 2, 4, 3), lambda t: -mp.expm1(-(((t - 2) / 4) ** -3)), [2.5, 8, 1e200]),
    (extreme_max(3, 10, 4, 3), lambda t: -mp.expm1(-(((10 - t) / 4) ** 3)), [-20, 8, 10 - 1e-9]),
    (Truncated(Normal(0, 1), 50), window(normal(0, 1), 50, mp.inf), [50 + 1e-12, 50.02, 60]),
    (Truncated(Normal(40, 1), -1, 1), window(lambda t: -mp.ncdf(t - 40), -1, 1), [-1 + 1e-9, 0, 1 - 1e-9]),
    (Truncated(Normal(5, 9), -1e-9, 1e-9), window(normal(5, 9), -1e-9, 1e-9), [-3e-10, 4e-10]),
    (Truncated(Weibull(2, 1), 1, 1 + 1e-9), window(weibull(2, 1), 1, 1 + 1e-9), [1 + 1e-12, 1 + 9e-10]),
    (Truncated(Exponential(1), 1e9, 1e9 + 2), window(weibull(1, 1), 1e9, 1e9 + 2), [1e9 + 0.5, 1e9 + 1.999]),
    (Truncated(Gamma(0.5, 1), upper=1e-6), window(gamma(0.5, 1), 0, 1e-6), [1e-30, 9.99e-7]),
    (Stressed(Normal(10, 1), 1e-6), lambda t: normal(10, 1)(t) ** 1e-6, [-20, 10, 1e5]),
    (Stressed(Gamma(2, 1), 1e9), lambda t: gamma(2, 1)(t) ** 1e9, [1e-100, 1e-4, 900]),
    (
        Mixture((0.25, 0.75), (Exponential(2), Weibull(2, 1e3))),
        lambda t: weibull(1, 0.5)(t) / 4 + 3 * weibull(2, 1e3)(t) / 4,
        [1e-30, 1, 1.9e6, 2e6, 1e12],
    ),
    (PowerHazard(((1, -0.5), (2, 3))), by_hazard(lambda t: 2 * mp.sqrt(t) + t**4 / 2), [1e-100, 1, 1e9]),
    (AnyHazard(np.exp), by_hazard(mp.expm1), [1e-40, 1e-9, 1, 30]),
    (AnyHazard(lambda t: np.exp(-t)), by_hazard(lambda t: -mp.expm1(-t)), [1e-9, 1, 600]),
    (AnyHazard(lambda t: t**-0.95), by_hazard(lambda t: t ** (1 - 0.95) / (1 - 0.95)), [1e-60, 1e-9, 1e12, 1e100]),
    (AnyHazard(lambda t: np.maximum(0, t - 5.3)), by_hazard(lambda t: (t - 5.3) ** 2 / 2), [5.301, 6, 1e6]),
    (AnyHazard(lambda t: np.minimum(t / 3e11, 1)), by_hazard(lambda t: t - 1.5e11), [3.0001e11, 1e12]),
    (AnyHazard(lambda t: 10 * t**9 / (1 + t**10)), lambda t: 1 / (1 + t**10), [1e-3, 2, 1e40]),
    (AnyHazard(lambda t: np.exp(t) / (1 + np.exp(t))), lambda t: 2 / (1 + mp.exp(t)), [1, 700, 5000]),
    (AnyHazard(lambda t: 1 - np.exp(-t)), by_hazard(lambda t: t + mp.expm1(-t)), [1e-5, 1, 50]),
]
DISTRIBUTIONS = [distribution for distribution, _, _ in DEFINITIONS]


def name(value):
    return type(value).__name__


@pytest.mark.parametrize(("distribution", "reliability", "times"), DEFINITIONS, ids=name)
def test_chances_and_hazard_have_nine_digits(distribution, reliability, times):
    log_works, log_fails = distribution.log_chances(np.array(times, dtype=float))
    log_hazards = distribution.log_hazard(np.array(times, dtype=float))
    for i, t in enumerate(map(mp.mpf, times)):
        with mp.workdps(50 - int(log_fails[i] / 2) + int(min(max(-log_hazards[i], 0), 600))):
            works, step = reliability(t), (abs(t) or 1) * mp.mpf(10) ** -30
            hazard = mp.log(reliability(t - step) / reliability(t + step)) / (2 * step)
            expected = [float(mp.log(value)) for value in (works, 1 - works, hazard)]
        assert [log_works[i], log_fails[i], log_hazards[i]] == pytest.approx(expected, rel=1e-11, abs=1e-9), t
        assert log_works[i] == pytest.approx(expected[0], rel=1e-9, abs=1e-300)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=name)
def test_values_exist_everywhere_and_keep_their_shape(distribution):
    times = np.sort([-np.inf, -1e300, -1, 0, 5e-324, 1e-300, 1, 1e300, np.inf, *distribution.breaks()])
    log_works, log_fails = distribution.log_chances(times)
    assert np.exp(log_works) + np.exp(log_fails) == pytest.approx(1, abs=1e-12)
    assert log_works[0] == 0
    assert (log_works[1:] <= log_works[:-1]).all()
    assert not np.isnan([distribution.log_hazard(times), distribution.log_density(times)]).any()
    assert distribution.log_density(times)[[0, -1]].tolist() == [-np.inf, -np.inf]
    for t in (np.array(1.0), np.ones((2, 3)), np.empty(0)):
        assert {np.shape(v) for v in (*distribution.log_chances(t), distribution.log_hazard(t))} == {t.shape}


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=name)
def test_the_density_integrates_to_the_chance_of_ever_failing(distribution):
    total = log_integral(distribution.log_density, -np.inf, np.inf, distribution.landmarks(), distribution.breaks())
    assert total == pytest.approx(distribution.log_chances(np.array(np.inf))[1], abs=1e-9)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS, ids=name)
def test_samples_follow_the_distribution(distribution):
    draws = distribution.sample(np.random.default_rng(1), 2000)
    log_fails, log_ever = (distribution.log_chances(t)[1] for t in (draws[draws < np.inf], np.array(np.inf)))
    assert len(log_fails) / 2000 == pytest.approx(math.exp(log_ever), abs=0.04)
    assert stats.kstest(np.exp(log_fails - log_ever), "uniform").pvalue > 1e-4


@pytest.mark.parametrize(
    ("distribution", "t", "hazard"),
    [
        (Exponential(2, 5), 5, 2),
        (Exponential(2, 5), 4, 0),
        (Exponential(0), math.inf, 0),
        (Weibull(0.5, 1), 0, math.inf),
        (Weibull(1, 4), 0, 0.25),
        (Weibull(2, 1), 0, 0),
        (Weibull(0.5, 1), math.inf, 0),
        (Gamma(0.5, 1), 0, math.inf),
        (Gamma(1, 3), 0, 3),
        (Gamma(2, 3), 0, 0),
        (Gamma(2, 3), math.inf, 3),
        (Lognormal(0, 1), 0, 0),
        (Lognormal(0, 1), math.inf, 0),
        (Normal(0, 1), math.inf, math.inf),
        (Pareto(3, 2), 2, 1.5),
        (extreme_max(1, 0, 2), math.inf, 0.5),
        (extreme_max(2, 1, 2, 3), 1, 0),
        (extreme_max(3, 1, 2, 3), 2, math.inf),
        (Truncated(Exponential(1), upper=3), 4, math.inf),
        (Mixture((0.5, 0.5), (Exponential(1), Exponential(3))), math.inf, 1),
        (Mixture((0.5, 0.5), (Truncated(Normal(0, 1), upper=1), Exponential(3))), 2, 3),
        (Mixture((0.0, 1.0), (Weibull(0.5, 1), Exponential(3))), 0, 3),
        (PowerHazard(()), 1, 0),
        (AnyHazard(lambda t: np.expm1(t) / t), 0, 1),
    ],
)
def test_the_hazard_at_the_edges(distribution, t, hazard):
    assert math.exp(distribution.log_hazard(np.array([float(t)]))[0]) == pytest.approx(hazard)


def test_truncation_keeps_the_lumps_inside_its_window():
    lumpy = Mixture((0.5, 0.5), (Fixed(math.log(0.6), math.log(0.4)), Exponential(1)))
    assert np.exp(Truncated(lumpy, lower=0).log_chances(np.array(np.inf))[0]) == pytest.approx(0.3 / 0.8)
    assert np.exp(Truncated(lumpy, upper=50).log_chances(np.array(0.0))[1]) == pytest.approx(0.2 / 0.7)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Truncated(Pareto(1, 5), upper=3), "no probability between -inf and 3"),
        (lambda: Truncated(extreme_max(3, 1, 1, 1), lower=2), "no probability between 2 and inf"),
        (lambda: extreme_min(4, 0, 1), "no extreme-value type 4"),
        (lambda: extreme_max(2, 0, 1), "Type 2 needs a shape"),
        (lambda: extreme_max(1, 0, 1, 2), "Type 1 has no shape"),
        (lambda: AnyHazard(lambda t: 1 - t / 1e9).log_chances(np.ones(1)), r"negative at t = 1\.0\de\+09"),
        (lambda: AnyHazard(lambda t: (t - 7) ** 2 - 1e-3).log_hazard(np.ones(1)), r"negative at t = (6\.9|7)"),
        (lambda: AnyHazard(lambda t: np.sqrt(5 - t)).landmarks(), "no value at t = 5"),
        (lambda: AnyHazard(lambda t: 1 / t).landmarks(), "its integral is infinite"),
    ],
)
def test_what_is_impossible_is_refused(attempt, message):
    with pytest.raises(SpecError, match=message):
        attempt()


def test_exponential_and_weibull_measures_and_fits_need_no_scipy():
    program = (
        "import sys, reldsl\n"
        "m = reldsl.model('parallel(exponential(rate=1), fit(weibull, failures=[1, 2, 4]))')\n"
        "m.mttf(), m.reliable_life(0.9), m.hazard(1)\n"
        "assert 'scipy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
