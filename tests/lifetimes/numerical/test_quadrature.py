import math

import numpy as np
import pytest

from reldsl.errors import SpecError
from reldsl.lifetimes.logs import complementary, log_difference, log_one_minus_exp, log_ratio
from reldsl.lifetimes.numerical.quadrature import log_integral, log_integrals, log_plain_integrals
from reldsl.lifetimes.numerical.roots import first_crossings


def test_many_singular_integrals_to_infinity_at_once():
    shapes = np.geomspace(0.01, 300, 1200)
    found = log_integrals(lambda x, i: (shapes[i] - 1) * np.log(x) - x, np.zeros(1200), np.inf, shapes[:, None])
    assert found == pytest.approx([math.lgamma(shape) for shape in shapes], abs=1e-10)


@pytest.mark.parametrize(
    ("log_integrand", "lower", "upper", "breaks", "log_value"),
    [
        (lambda x: -np.log(x * (1 - x)) / 2, 0, 1, (), math.log(math.pi)),
        (lambda x: -np.log(np.abs(x - 3)) / 2, 2, 7, (3,), math.log(6)),
        (lambda x: -1e5 - x * x, -np.inf, np.inf, (), -1e5 + math.log(math.pi) / 2),
        (lambda x: -1.01 * np.log(x), 1, np.inf, (), math.log(100)),
        (lambda x: -np.log(x), 1, np.inf, (), np.inf),
        (lambda x: -np.log(x), 0, 1, (), np.inf),
        (lambda x: np.where(x < 0.3, 0, -np.inf), 0, 1, (), math.log(0.3)),
        (lambda x: x, 2, 2, (), -np.inf),
    ],
)
def test_awkward_integrals(log_integrand, lower, upper, breaks, log_value):
    assert log_integral(log_integrand, lower, upper, breaks=breaks) == pytest.approx(log_value, abs=5e-10)


def test_a_corner_is_found_wherever_it_is():
    corners = np.random.default_rng(0).random(400)
    found = log_plain_integrals(lambda x, i: np.log(np.abs(x - corners[i])), np.zeros(400), np.ones(400))
    assert np.exp(found) == pytest.approx((corners**2 + (1 - corners) ** 2) / 2, rel=1e-9)


@pytest.mark.parametrize("log_integrand", [lambda x: np.sin(1e9 * x), lambda x: np.log(0.5 - x)])
def test_an_integral_that_does_not_converge_is_an_error(log_integrand):
    with pytest.raises(SpecError, match="does not converge"):
        log_integral(log_integrand, 0, 1)


def test_crossings_are_found_at_any_scale_and_sign():
    roots = np.array([-1e200, -3.0, -1e-100, 0.0, 1e-250, 0.7, 1e300])
    assert first_crossings(np.cbrt, np.cbrt(roots), np.array([-np.inf])) == pytest.approx(roots, rel=1e-12, abs=0)


def test_the_first_crossing_of_a_flat_or_bounded_curve():
    found = first_crossings(lambda x: np.clip(x, 1, 5), np.array([0.5, 1, 5, 6]), np.array([0.0, 100.0]))
    assert found == pytest.approx([0, 0, 5, np.inf], rel=1e-12)


def test_logarithms_keep_their_digits():
    assert log_one_minus_exp([-1e-30, -100]) == pytest.approx([math.log(1e-30), -math.exp(-100)], rel=1e-14, abs=0)
    assert log_difference([-1000, -np.inf], [-1000 - math.log(2), -np.inf]) == pytest.approx([-1000.69314718, -np.inf])
    assert log_ratio(1e300, 1e-300) == pytest.approx(600 * math.log(10))
    assert complementary(0.0, -50.0)[0] == pytest.approx(-math.exp(-50), rel=1e-14, abs=0)
