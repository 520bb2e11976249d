"""Cascades against closed forms, plain matrix powers and attacks acted out."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reldsl.errors import LimitError
from reldsl.lifetimes.families import Exponential, Lognormal, Normal, Weibull
from reldsl.lifetimes.mechanisms import draws
from reldsl.lifetimes.mechanisms.cascade import Cascade
from reldsl.limits import MAX_CASCADE_UNITS

UNLIKE = (Weibull(2, 1), 1.5, Normal(2, 1))


@pytest.mark.parametrize("attenuation", [0, 0.5, 1, 3])
def test_two_exponential_strengths_have_a_closed_form(attenuation):
    first, second = 0.25, 2 * attenuation
    fails = 1 - 1 / (1 + first) - 1 / (1 + second) + 1 / (1 + first + second)
    cascade = Cascade((Exponential(0.25), Exponential(2)), Exponential(1), attenuation, 1)
    assert math.exp(cascade.log_fails) == pytest.approx(fails, rel=1e-9, abs=1e-15)


def test_known_strengths_fail_only_to_a_stress_that_breaks_them_all():
    assert Cascade((10.0, 40.0, 5.0), Exponential(1), 0.5, 1).log_fails == pytest.approx(-80, rel=1e-11)


def test_a_known_stress_breaks_each_unit_independently():
    cascade = Cascade((Exponential(1),) * 3, 2.0, 0.5, 1)
    assert cascade.log_fails == pytest.approx(sum(math.log(-math.expm1(-x)) for x in (2, 1, 0.5)))


@pytest.mark.parametrize("strengths", [UNLIKE, (Weibull(2, 1),) * 3])
def test_each_attack_starts_afresh_at_the_first_unbroken_unit(strengths):
    matrix = Cascade(strengths, Lognormal(0, 1), 0.7, 1).transitions()
    rests = [Cascade(strengths[lost:], Lognormal(0, 1), 0.7, 1) for lost in range(3)]
    assert_allclose(matrix[:3, 3], [math.exp(rest.log_fails) for rest in rests], rtol=1e-9)
    assert_allclose(matrix.sum(axis=1), 1)
    for attacks in (0, 2, 13):
        works = np.linalg.matrix_power(matrix, attacks)[0, :3].sum()
        assert math.exp(Cascade(strengths, Lognormal(0, 1), 0.7, attacks).log_works) == pytest.approx(works, rel=1e-9)


def test_a_trillion_attacks_keep_their_digits():
    expected = 1e12 * math.exp(-28)  # each attack that breaks a unit leaves no stress for the next
    cascade = Cascade((28.0, 28.0), Exponential(1), 0, 10**12)
    assert math.exp(cascade.log_works) == pytest.approx(math.exp(-expected) * (1 + expected), rel=1e-9)


@pytest.mark.parametrize(("attenuation", "attacks"), [(0.7, 1), (0.7, 6), (0, 4), (2, 3)])
def test_simulation_agrees(attenuation, attacks):
    cascade = Cascade(UNLIKE, Lognormal(0, 1), attenuation, attacks)
    survived = cascade.sample(np.random.default_rng(5), 100_000) > 0
    assert survived.mean() == pytest.approx(math.exp(cascade.log_works), abs=0.006)


def test_an_endless_simulation_is_stopped(monkeypatch):
    monkeypatch.setattr(draws, "MAX_SIMULATED_DRAWS", 100_000)
    with pytest.raises(LimitError, match="MAX_SIMULATED_DRAWS"):
        Cascade((100.0,), Exponential(1), 1, 10**9).sample(np.random.default_rng(0), 10)


def test_too_many_units_are_refused():
    with pytest.raises(LimitError, match="MAX_CASCADE_UNITS"):
        Cascade((1.0,) * (MAX_CASCADE_UNITS + 1), 1.0, 1, 1).transitions()
