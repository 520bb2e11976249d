import re
from math import sqrt

import pytest
from scipy.stats import poisson

import reldsl
from reldsl import widgets

SPARES = reldsl.model(
    "n = 3 in [1, 12]\nprice = 10 in [1, 40]\nloss = 500\noutlay = price*n\nstandby(n of exponential(mean=100))"
)


def figures(widget):
    """The best value, the reliability, the outlay, the expected loss and the total."""
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", widget.scene.note.markdown)]


@pytest.mark.parametrize("price", [1, 10, 30])
def test_the_number_of_spares_is_the_best_of_all_in_its_range(price):
    widget = widgets.least_cost(SPARES, "n", t=200)
    widget.set(price=price)
    total, n = min((price * n + 500 * poisson(2).sf(n - 1), n) for n in range(1, 13))
    assert list(widget.controls) == ["price"]
    assert figures(widget)[:2] == [n, pytest.approx(poisson(2).cdf(n - 1), abs=1e-4)]
    assert figures(widget)[-1] == pytest.approx(total, rel=1e-3)


def test_a_smooth_optimum_is_found_between_the_points_drawn():
    seal = reldsl.model("p = 0.9 in [0.5, 0.999]\nloss = 700\noutlay = 0.8/(1 - p)\nseries(p)")
    assert figures(widgets.least_cost(seal, "p"))[0] == pytest.approx(1 - sqrt(0.8 / 700), abs=1e-4)


def test_a_whole_optimum_is_found_in_a_range_too_long_to_draw_in_full():
    many = reldsl.model("n = 3 in [1, 500]\nloss = 1000\noutlay = n\nparallel(n of 0.02)")
    assert figures(widgets.least_cost(many, "n"))[0] == min(range(1, 501), key=lambda n: n + 1000 * 0.98**n)


def test_an_optimum_at_an_end_is_said_to_be_there():
    assert "an end of its range" in widgets.least_cost(SPARES.given(loss=1), "n", t=200).scene.note.markdown


def test_a_missing_cost_is_named():
    with pytest.raises(reldsl.SpecError, match="a number called `outlay`"):
        widgets.least_cost(reldsl.model("n = 2\nloss = 5\nparallel(n of 0.9)"), "n")
