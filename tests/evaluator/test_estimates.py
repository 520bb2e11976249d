"""A fitted parameter as a question."""

import numpy as np
import pytest
from scipy import stats

import reldsl
from reldsl import SpecError

LIVES = [310, 520, 640, 900]
SHAPE, _, SCALE = stats.weibull_min.fit(LIVES, floc=0)
STAGES, _, STAGE = stats.gamma.fit(LIVES, floc=0)
MU, SIGMA = np.mean(np.log(LIVES)), np.std(np.log(LIVES))
LOGNORMAL = stats.lognorm(SIGMA, scale=np.exp(MU))
EXPECTED = {
    "exponential": {"rate": 4 / sum(LIVES), "mean": np.mean(LIVES)},
    "weibull": {
        "shape": SHAPE,
        "scale": SCALE,
        "rate": 1 / SCALE,
        "coefficient": SCALE**-SHAPE,
        "mean": stats.weibull_min(SHAPE, scale=SCALE).mean(),
    },
    "normal": {"mean": np.mean(LIVES), "sd": np.std(LIVES)},
    "lognormal": {"mu": MU, "sigma": SIGMA, "median": np.exp(MU), "mean": LOGNORMAL.mean(), "sd": LOGNORMAL.std()},
    "gamma": {"shape": STAGES, "scale": STAGE, "rate": 1 / STAGE},
}


@pytest.mark.parametrize(("family", "name"), [(family, name) for family in EXPECTED for name in EXPECTED[family]])
def test_each_parameter_is_found_and_explained(family, name):
    model = reldsl.model(f"{name} = 7\npump ~ fit({family}, failures={LIVES})\nparallel(2 of pump)")
    assert model.ask(f"estimate({name})") == pytest.approx(EXPECTED[family][name], rel=1e-4)
    assert "The estimate" in model.explain(f"estimate({name})").markdown()


def test_a_fitted_time_has_the_unit_of_the_spec():
    model = reldsl.model(f"time in hours\nfit(exponential, failures={LIVES})")
    assert model.ask("estimate(mean) in days") == pytest.approx(np.mean(LIVES) / 24)


def test_it_says_which_fit_or_parameter_to_name():
    model = reldsl.model(f"A ~ fit(weibull, failures={LIVES})\nB ~ fit(exponential, failures=[5])\nseries(A, B)")
    assert model.estimate("mean", of="B") == pytest.approx(5)
    for question, message in [
        ("estimate(shape)", "several fitted parts"),
        ("estimate(shape, of=B)", "no parameter `shape`. Choose `rate` or `mean`"),
        ("estimate(shape, of=exponential(mean=3))", "no part of the system is a `fit"),
    ]:
        with pytest.raises(SpecError, match=message):
            model.ask(question)
