"""Standby against closed forms, mpmath's integrals and a simulation of the units taking over."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from reldsl.errors import LimitError, SpecError
from reldsl.lifetimes.derived import Mixture, Truncated
from reldsl.lifetimes.distribution import Fixed
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.hazards import AnyHazard
from reldsl.lifetimes.measures import mttf
from reldsl.lifetimes.mechanisms.standby import Standby
from reldsl.limits import MAX_STANDBY_STAGES


def chance(p):
    return Fixed(math.log(p) if p else -math.inf, math.log1p(-p) if p < 1 else -math.inf)


def standby(*units, dormant=0.0, switch=1.0):
    return Standby(units, dormant, chance(switch))


def measures(lifetime, times):
    """log R, log F and log h."""
    t = np.array(times, dtype=float)
    return np.array([*lifetime.log_chances(t), lifetime.log_hazard(t)])


def assert_same(one, other, times):
    got, expected = measures(one, times), measures(other, times)
    assert_allclose(got[:2], expected[:2], rtol=1e-9, atol=1e-300)
    assert_allclose(got[2], expected[2], rtol=0, atol=1e-9)


def disguised(rate):
    """An exponential that the closed forms do not recognise."""
    return Weibull(1, 1 / rate)


@pytest.mark.parametrize("shape", [0.1, 0.5, 2.5])
def test_a_gamma_and_an_exponential_add_up_in_both_far_tails(shape):
    assert_same(standby(Gamma(shape, 2), disguised(2)), Gamma(shape + 1, 2), [1e-60, 1e-9, 0.3, 2, 20, 1e3, 1e5, 1e12])


@pytest.mark.parametrize(("count", "switch"), [(3, 0.9), (25, 0.97), (4, 1 - 1e-13), (3, 0.0), (200, 1.0)])
def test_convolution_agrees_with_the_closed_form_for_equal_exponentials(count, switch):
    numerical, closed = (standby(*[unit] * count, switch=switch) for unit in (disguised(0.5), Exponential(0.5)))
    assert_same(numerical, closed, count * np.array([0.2, 1, 2, 5]))


def test_thousands_of_cold_exponentials_have_a_geometric_mean_life():
    assert mttf(standby(*[Exponential(2)] * 5000, switch=0.999)) == pytest.approx((1 - 0.999**5000) / 0.002, rel=1e-9)


def test_nearly_equal_rates_do_not_cancel():
    assert_same(standby(Exponential(1), Exponential(1 + 1e-12)), Gamma(2, 1), [1e-15, 2, 50])


@pytest.mark.parametrize(("dormant", "switch"), [(0, 0.8), (0.3, 1), (0.3, 0.8), (1, 0.8), (1, 1)])
def test_unlike_exponentials_follow_their_markov_chain(dormant, switch):
    rates = [1.0, 0.3, 2.0]
    # A state is the set of live units, of which the first is at work.
    generator = np.zeros((8, 8))
    for state in range(1, 8):
        first, *waiting = [unit for unit in range(3) if state >> unit & 1]
        generator[state, state ^ 1 << first] += switch * rates[first]
        generator[state, 0] += (1 - switch) * rates[first]
        for unit in waiting:
            generator[state, state ^ 1 << unit] += dormant * rates[unit]
    generator -= np.diag(generator.sum(axis=1))
    times = [0.1, 1, 4, 30]
    states = np.array([expm(generator * t)[7] for t in times])
    works = states[:, 1:].sum(axis=1)
    block = standby(*map(Exponential, rates), dormant=dormant, switch=switch)
    assert_allclose(np.exp(measures(block, times)), [works, states[:, 0], states @ generator[:, 0] / works], rtol=1e-9)


@pytest.mark.parametrize("location", [0, 10])
def test_a_warm_pair_with_infinite_densities_matches_mpmath(location):
    def works(age, shape, scale):
        return mpmath.exp(-((max(age - location, 0) / mpmath.mpf(scale)) ** shape))

    def given_first(root):  # the first unit fails at location + 100 * root ** 2, where root is exponential
        return mpmath.exp(-root) * works(150 - 0.75 * (location + 100 * root**2), 0.7, 80)

    expected = works(150, 0.5, 100) + 0.9 * mpmath.quad(given_first, [0, math.sqrt((150 - location) / 100)])
    block = standby(Weibull(0.5, 100, location), Weibull(0.7, 80, location), dormant=0.25, switch=0.9)
    assert math.exp(measures(block, [150])[0, 0]) == pytest.approx(float(expected), rel=1e-9)


def test_a_hot_block_with_a_nearly_perfect_switch_is_parallel():
    units = [Weibull(2, 1)] * 3 + [Weibull(2, 0.9)]
    assert_same(standby(*units, dormant=1, switch=1), Standby(tuple(units), 1, Fixed(0, -600)), [1e-6, 1, 3, 40, 1e4])


def test_narrow_normals_add_up():
    total = Normal(1100, math.hypot(0.3, 0.4))
    assert_same(standby(Normal(1000, 0.3), Normal(100, 0.4)), total, [1095, 1099.5, 1100, 1102, 1150])


@pytest.mark.parametrize(
    "units",
    [
        (Weibull(200, 100), Weibull(200, 30)),
        (Exponential(1e3), Weibull(2, 1e6)),
        (Weibull(0.2, 100, 10), Weibull(0.3, 50, 20)),
        (Pareto(1.5, 1), Lognormal(0, 2)),
        (Normal(1, 2), Normal(3, 4), Exponential(1, -1)),
        (Truncated(Normal(5, 3), 2, 8), Truncated(Exponential(1), 0, 1)),
        (Mixture((0.5, 0.5), (Weibull(100, 5), Exponential(1))), Gamma(0.5, 1, 2)),
        (AnyHazard(lambda t: np.maximum(t - 5, 0)), AnyHazard(lambda t: np.minimum(t, 2))),
        (standby(Weibull(2, 10), Exponential(1), dormant=0.5, switch=0.9), Weibull(3, 1)),
    ],
    ids=["steep", "scales", "locations", "heavy", "below 0", "bounded", "spike", "kinks", "nested"],
)
def test_the_mean_life_of_a_cold_block_is_the_sum_of_the_means(units):
    assert mttf(standby(*units)) == pytest.approx(sum(map(mttf, units)), rel=1e-9)


@pytest.mark.parametrize(
    "block",
    [
        standby(Weibull(2, 10), Normal(3, 4), Lognormal(1, 1), dormant=0.4, switch=0.8),
        standby(Normal(1, 2), chance(0.3), Pareto(2, 1), switch=0.7),
        standby(Exponential(1, 2), Exponential(0.5, 1), dormant=1, switch=0.5),
    ],
)
def test_simulation_agrees(block):
    lives, times = block.sample(np.random.default_rng(1), 200_000), np.array([0, 1, 3, 6, 12, 25])
    assert_allclose(np.exp(measures(block, times)[0]), (lives[:, None] > times).mean(axis=0), atol=0.005)


def test_a_spare_that_is_dead_costs_no_switch_over():
    block = standby(chance(0.5), chance(0.0), chance(0.8), switch=0.9)
    assert_allclose(np.exp(block.log_chances(np.array([-1, 0, 5, np.inf]))[0]), [1, *[0.5 + 0.5 * 0.9 * 0.8] * 3])


def test_a_spare_that_never_fails_is_reached_unless_a_switch_over_fails():
    block = standby(Exponential(1), Exponential(2), chance(0.3), dormant=0.5, switch=0.9)
    found_alive = 1 / (1 + 0.5 * 2)
    assert math.exp(measures(block, [np.inf])[0, 0]) == pytest.approx((1 - 0.1 * found_alive) * 0.9 * 0.3, rel=1e-9)


def test_the_density_at_time_zero_is_its_limit():
    blocks = [standby(Weibull(shape, 1), Weibull(shape, 4)) for shape in (0.3, 0.5, 2)]
    assert_allclose(
        [np.exp(block.log_density(np.zeros(1)))[0] for block in blocks], [np.inf, math.pi / 8, 0], rtol=1e-9
    )


def test_any_time_and_any_shape_of_array_may_be_asked():
    times = np.array([[-np.inf, -1, 0, 1e-300], [1, 1e100, 1e308, np.inf]])
    values = measures(standby(Weibull(1.5, 1), Weibull(2, 1), dormant=0.1), times)
    assert values.shape == (3, 2, 4)
    assert not np.isnan(values).any()
    assert_allclose(np.exp(values[0]) + np.exp(values[1]), 1)


def test_only_a_plain_sum_inherits_its_ageing():
    units = Weibull(2, 1), Gamma(3, 1)
    assert standby(*units).known_ageing() == {"IFR": True, "IFRA": True}
    assert standby(*units, switch=0.5).known_ageing() == {}
    assert standby(Weibull(0.5, 1), *units).known_ageing() == {}


def test_too_many_stages_are_refused():
    with pytest.raises(LimitError, match="MAX_STANDBY_STAGES"):
        measures(standby(*[Weibull(2, 1)] * (MAX_STANDBY_STAGES + 1), switch=0.9), [1])


def test_a_density_too_sharp_for_floating_point_is_an_error_not_a_guess():
    with pytest.raises(SpecError, match="does not converge to nine digits"):
        measures(standby(Weibull(0.05, 100, 10), Weibull(0.05, 100, 10), switch=0.9), [30, 100, 300])
