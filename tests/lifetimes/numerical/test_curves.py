"""The fitted curves and the integrals behind standby and repair, on functions that are known exactly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import betaln

from reldsl.errors import SpecError
from reldsl.lifetimes.families import Exponential, Gamma
from reldsl.lifetimes.numerical.convolution import MOST_BREAKS, Breaks, Convolution
from reldsl.lifetimes.numerical.curves import Curves


def fitted(function, breaks=()):
    return Curves(lambda t: (function(t)[None], np.zeros(len(t))), 1, breaks, 1.0, "this curve")


def test_a_curve_and_its_slope_are_fitted_over_hundreds_of_decades():
    curves, t = fitted(lambda t: 3 * np.log(t) - t**1.5), np.geomspace(1e-300, 1e90, 500)
    assert_allclose(curves(t, 0), 3 * np.log(t) - t**1.5, rtol=1e-11, atol=1e-10)
    assert_allclose(curves.log_log_slope(t, 0), 3 - 1.5 * t**1.5, rtol=1e-9, atol=1e-8)


@pytest.mark.parametrize("breaks", [(2.0,), ()])
def test_a_corner_is_fitted_whether_or_not_it_is_announced(breaks):
    t = np.linspace(1, 3, 1001)
    assert_allclose(fitted(lambda t: np.abs(t - 2), breaks)(t, 0), np.abs(t - 2), atol=5e-10)


def test_only_the_times_asked_for_are_fitted():
    curves = fitted(np.sqrt)
    curves(np.array([1.0, 5.0]))
    assert 0.1 < curves.fitted_times().min() < curves.fitted_times().max() < 7


def test_noise_is_an_error():
    with pytest.raises(SpecError, match="this curve does not converge"):
        fitted(lambda t: 1e-6 * np.random.default_rng(0).random(len(t)))(np.array([1.0, 2.0]))


def test_a_convolution_of_two_infinite_densities_is_a_beta_function():
    first, second, t = Gamma(0.2, 1), Gamma(0.6, 1), np.array([1e-20, 1, 500])
    values, _ = Convolution(first, second, lambda u: (-0.4 * np.log(u) - u)[None], ())(t)
    assert_allclose(values[0], first.log_density(t) + 0.6 * np.log(t) + betaln(0.2, 0.6), rtol=0, atol=1e-10)


def test_the_breaks_of_many_located_units_stay_few():
    breaks = Breaks.of(Exponential(1, 1))
    for location in np.sqrt(np.arange(2, 30)):
        breaks = breaks.then(Breaks.of(Exponential(1, location)), dormant=0.1)
    assert 1 < len(breaks.smoothness) <= MOST_BREAKS
    assert min(breaks.smoothness) == breaks.start
