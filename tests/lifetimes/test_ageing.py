import math
from dataclasses import dataclass

import numpy as np
import pytest

import reldsl
from reldsl.errors import SpecError
from reldsl.lifetimes.ageing import classify, ifr_bounds, ifra_bounds
from reldsl.lifetimes.derived import Mixture, Stressed, Truncated
from reldsl.lifetimes.distribution import AGEING_CLASSES, Fixed
from reldsl.lifetimes.extremes import extreme_max, extreme_min
from reldsl.lifetimes.families import Exponential, Gamma, Lognormal, Normal, Pareto, Weibull
from reldsl.lifetimes.hazards import AnyHazard, PowerHazard
from reldsl.lifetimes.measures import mttf

ALL, RISING, FALLING = AGEING_CLASSES, ("IFR", "IFRA"), ("DFR", "DFRA")


@dataclass(frozen=True)
class WithoutTheorems(Stressed):
    factor: float = 1.0

    def known_ageing(self):
        return {}


BY_THEOREM = [
    (Exponential(1e-9), ALL),
    (Exponential(1, 5), RISING),
    (Exponential(1, -5), ALL),
    (Weibull(1.001, 1e12), RISING),
    (Weibull(0.5, 1), FALLING),
    (Weibull(0.5, 1, 2), ()),
    (Gamma(3, 1e9), RISING),
    (Gamma(0.999, 1), FALLING),
    (Gamma(0.5, 1, 1), ()),
    (Normal(1, 1), RISING),
    (Lognormal(0, 0.01), ()),
    (Lognormal(0, 5), ()),
    (Pareto(3, 2), ()),
    (extreme_min(1, 10, 2), RISING),
    (extreme_min(2, 10, 2, 0.5), RISING),
    (extreme_max(1, 10, 2), RISING),
    (extreme_max(2, 0, 2, 3), ()),
    (extreme_max(3, 10, 2, 0.5), RISING),
    (Truncated(Normal(1, 1), 0), RISING),
    (Truncated(Exponential(1), 1, 3), RISING),
    (Stressed(Weibull(0.5, 1), 7), FALLING),
    (PowerHazard(((1, -0.5), (1, 2))), ()),
    (PowerHazard(((1, 0), (1, 2))), RISING),
]
BY_SEARCH = [
    (Mixture((0.3, 0.7), (Exponential(2), Exponential(0.1))), FALLING),
    (Mixture((0.5, 0.5), (Gamma(2, 1), Exponential(1))), RISING),
    (Mixture((0.999, 0.001), (Weibull(2, 1), Weibull(500, 1))), ("IFRA",)),
    (Truncated(Weibull(0.5, 1), upper=3), ()),
    (AnyHazard(lambda t: 1 / (1 + t)), FALLING),
    (AnyHazard(lambda t: np.maximum(1, t)), RISING),
    (AnyHazard(lambda t: 1e-3 + np.exp(-((t - 1000) ** 2))), ()),
]


@pytest.mark.parametrize(("lifetime", "classes"), BY_THEOREM)
def test_the_theorems_and_the_search_agree(lifetime, classes):
    proved, searched = classify(lifetime), classify(WithoutTheorems(lifetime))
    assert proved.holds == searched.holds == classes
    assert all(proved.by_theorem.values())
    assert not any(searched.by_theorem.values())


@pytest.mark.parametrize(("lifetime", "classes"), BY_THEOREM + BY_SEARCH)
def test_each_class_that_fails_has_times_that_refute_it(lifetime, classes):
    verdict = classify(lifetime)
    assert verdict.holds == classes
    assert set(verdict.refuted_at) == set(ALL) - set(classes)
    for name, pair in verdict.refuted_at.items():
        times = np.array(pair)
        average = (lifetime.log_chances(np.zeros(1))[0] - lifetime.log_chances(times)[0]) / times
        earlier, later = average if name.endswith("A") else lifetime.log_hazard(times)
        assert times[0] < times[1]
        assert earlier > later if name in RISING else earlier < later


@pytest.mark.parametrize("rate", [2, 1.01, 1.0001, 1.000001])
def test_a_parallel_pair_turns_down_however_close_its_rates(rate):
    model = reldsl.model(f"parallel(exponential(rate=1), exponential(rate={rate}))")
    verdict = model.ask("ageing").verdict
    assert verdict.holds == ("IFRA",)
    earlier, later = model.hazard(list(verdict.refuted_at["IFR"]))
    assert earlier > later


def test_a_lifetime_that_is_over_at_once_does_not_age():
    with pytest.raises(SpecError, match="has failed by time 0"):
        classify(Fixed(-math.inf, 0.0))


@pytest.mark.parametrize("t", [0.51, 1, 5, 100])
def test_the_upper_bound_solves_its_equation(t):
    lower, upper = ifr_bounds(0.5, t)
    assert lower == 0
    assert 0 < upper < 1
    assert 1 + 0.5 * math.log(upper) / t == pytest.approx(upper, abs=1e-12)
    assert ifra_bounds(0.5, t) == (lower, upper)


@pytest.mark.parametrize("t", [1e-4, 0.25, 0.4999])
def test_the_ifra_lower_bound_solves_its_equation(t):
    lower, _ = ifra_bounds(0.5, t)
    assert -math.log(lower) / t * (0.5 - t) == pytest.approx(lower, rel=1e-10)
    assert lower < ifr_bounds(0.5, t)[0]


@pytest.mark.parametrize("lifetime", [Weibull(1.2, 3), Gamma(40, 2), Exponential(1, 2)])
def test_the_bounds_hold(lifetime):
    mean = mttf(lifetime)
    for t in mean * np.array([0, 0.3, 0.99, 1, 1.01, 4, np.inf]):
        lower, upper = ifr_bounds(mean, t)
        assert lower <= math.exp(lifetime.log_chances(np.array(t))[0]) <= upper
