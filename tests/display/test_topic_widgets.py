"""The gallery, the extremes, the root behind a bound, and the simulated life test."""

import re

import numpy as np
import pytest
from scipy import optimize, stats

import reldsl
from reldsl import widgets

SECTION, PUMP = reldsl.model("gamma(shape=3, scale=10)"), reldsl.model("weibull(shape=2, scale=50)")


def numbers_in(widget):
    """The last number of each formula in the widget's note."""
    assert widget.scene.problem == ""
    return [float(number) for number in re.findall(r"([0-9.]+)\$", widget.scene.note.markdown)]


def test_the_gallery_draws_every_family_with_its_own_sliders_and_spec():
    gallery = widgets.gallery()
    sliders = {name: control for name, control in gallery.controls.items() if name != "family"}
    for family in gallery.controls["family"].options:
        gallery.set(family=family)
        spec = gallery.scene.note.markdown.strip("`")
        assert gallery.scene.problem == ""
        assert reldsl.model(f"X ~ {spec}").ask("probability(X >= 0)") > 0.9
        shown = {float(slider.value) for slider in sliders.values() if slider.layout.display != "none"}
        assert shown == {float(number) for number in re.findall(r"[0-9.]+", re.sub(r"(type|lower)=.|1 -", "", spec))}


def test_the_distributions_of_a_spec_are_each_drawn_once():
    (panel,) = widgets.panels(reldsl.model("a ~ normal(mean=0, sd=1)\nb ~ normal(mean=1, sd=2)"), "distributions")
    assert [mark.label for mark in panel.marks if mark.label] == ["a", "b"]


@pytest.mark.parametrize(
    ("one", "limit", "largest", "median"),
    [
        ("gamma(shape=3, scale=10)", "weibull(shape=3, scale=1)", False, stats.gamma(3, scale=10).isf),
        ("normal(mean=50, sd=5)", "extreme_min(type=1, location=0, scale=1)", False, stats.norm(50, 5).isf),
        ("exponential(mean=12)", "extreme_max(type=1, location=0, scale=1)", True, stats.expon(scale=12).ppf),
        ("pareto(shape=3, minimum=1)", "extreme_max(type=2, location=0, scale=1, shape=3)", True, stats.pareto(3).ppf),
    ],
)
def test_an_extreme_has_the_right_median_and_closes_on_its_limit(one, limit, largest, median):
    widget, gaps = widgets.extremes(reldsl.model(one), reldsl.model(limit), largest=largest), []
    for n in (1, 16, 256):
        widget.set(n=n)
        shown, gap = numbers_in(widget)
        assert shown == pytest.approx(median(0.5 ** (1 / n)), rel=5e-3)
        gaps.append(gap)
    assert gaps[0] > gaps[1] > gaps[2]
    assert gaps[2] < 0.02


def test_the_crossing_is_the_root_on_each_side_of_the_mean():
    widget = widgets.bound_root(5, 8)
    omega = optimize.brentq(lambda omega: 1 - 5 * omega - np.exp(-8 * omega), 0.01, 1)
    assert numbers_in(widget) == pytest.approx([omega, np.exp(-8 * omega)], rel=1e-3)
    widget.set(t=2)
    b = optimize.brentq(lambda b: 3 * b - np.exp(-2 * b), 0, 1)
    assert numbers_in(widget) == pytest.approx([b, np.exp(-2 * b)], rel=1e-3)
    widget.set(t=5)
    assert numbers_in(widget) == [0, 1]


def test_a_large_life_test_finds_the_truth_and_an_empty_one_says_so():
    widget = widgets.life_test(PUMP, units=500, over=(0, 100))
    shape, low, high, scale, shortest, longest = numbers_in(widget)
    assert low < min(shape, 2) < max(shape, 2) < high < 1.4 * low
    assert shortest < min(scale, 50) < max(scale, 50) < longest
    widget.set(stop=2, units=10)
    assert widget.scene.note.markdown == "Of 10 units, 0 failed. That cannot be fitted."


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: widgets.gallery("weibul"), "Did you mean `weibull`"),
        (lambda: widgets.extremes(SECTION, "weibull"), "Make it with `reldsl.model"),
        (lambda: widgets.extremes(reldsl.model("0.9"), PUMP), "lifetime"),
        (lambda: widgets.bound_root(-1), "positive number"),
        (lambda: widgets.bound_root(5, 100), "from 0.5 to 15"),
        (lambda: widgets.life_test(PUMP, units=2), "from 10 to 500"),
        (lambda: widgets.life_test(PUMP, family="pareto"), "cannot be fitted"),
        (lambda: reldsl.model("parallel(exponential(mean=5), exponential(mean=1))").ifr_bounds(t=1), "`ifra_bounds`"),
    ],
)
def test_bad_arguments_are_refused(make, message):
    with pytest.raises(reldsl.SpecError, match=message):
        make()
