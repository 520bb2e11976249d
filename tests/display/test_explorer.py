import math

import ipywidgets
import pytest

import reldsl
from reldsl import SpecError, model
from reldsl.display.adjustable import adjustable_numbers, with_numbers_named
from reldsl.display.controls.sliders import slider_for, value_of
from reldsl.explain.numbers import latex


def numbers(spec):
    return {number.name: number for number in adjustable_numbers(model(spec))}


def pixels(widget):
    return [picture.png for picture in widget.scene.pictures]


def nudge(slider, direction):
    """What an arrow key does."""
    step = direction * slider.step
    slider.value = slider.value * 10**step if isinstance(slider, ipywidgets.FloatLogSlider) else slider.value + step


def test_each_range_gets_a_slider_of_its_kind():
    spec = (
        "p = 0.9 in [0.5, 1]\nn = 3 in [1, 8]\nr = 0.003 in [1e-4, 1]\nc = 0.5\nseries(c, p, n of exponential(rate=r))"
    )
    p, n, r = model(spec).explore("R").controls.values()
    assert (type(p), p.min, p.max, p.value) == (ipywidgets.FloatSlider, 0.5, 1, 0.9)
    assert (type(n), n.min, n.max, n.step) == (ipywidgets.IntSlider, 1, 8, 1)
    assert isinstance(r, ipywidgets.FloatLogSlider)
    assert (r.min, r.max, value_of(r)) == (-4, 0, 0.003)


@pytest.mark.parametrize(
    "declaration", ["0.937 in [0.5, 1]", "1234 in [100, 100000]", "0.0123 in [0.001, 1]", "2.5 in [1, 9]"]
)
def test_the_first_value_lies_on_the_steps_of_its_slider(declaration):
    number = numbers(f"x = {declaration}\nexponential(mean=x)")["x"]
    slider = slider_for(number)
    steps = ((math.log10(slider.value) if number.is_wide else slider.value) - slider.min) / slider.step
    assert steps == pytest.approx(round(steps))
    nudge(slider, 1)
    assert value_of(slider) > number.value
    nudge(slider, -1)
    assert value_of(slider) == number.value


def test_ranges_suit_the_use_of_each_number():
    found = numbers("p = 0.9\nA = p\nn = 3\nb = 2\nr = 0.01\nm = 2*r\nseries(A, n of weibull(shape=b, rate=r))")
    assert list(found) == ["p", "n", "b", "r"]
    assert (found["p"].low, found["p"].high) == (0.5, 1)
    assert [name for name, number in found.items() if number.is_whole] == ["n"]
    assert [name for name, number in found.items() if number.is_wide] == ["r"]


def test_symbols_get_sliders_but_words_and_nodes_do_not():
    found = numbers("network(s -> t: A, s -> t: exponential(rate=lam))\n? importance(birnbaum, t)\n? formula(hazard)")
    assert set(found) == {"A", "lam", "t"}


@pytest.mark.parametrize(
    ("spec", "names"),
    [
        ("series(0.9, kofn(2, 3, 80%))", ["p1", "k", "n", "p2"]),
        ("A ~ exponential(rate=1/100)\nB ~ exponential(rate=0.02)\nparallel(A, B)", ["rate_A", "rate_B"]),
        ("hazard(0.01 + 0.002*t^2)", ["c1", "c2"]),
        ("mixture(0.3: exponential(mean=1), 0.7: extreme_min(type=1, scale=2))", ["mean", "scale"]),
    ],
)
def test_numbers_written_in_place_are_named_without_changing_the_system(spec, names):
    named = with_numbers_named(model(spec))
    assert [number.name for number in adjustable_numbers(named)] == names
    assert named.reliability(3) == model(spec).reliability(3)


@pytest.mark.parametrize(
    "spec",
    [
        "weibull(shape=2, scale=100)",
        "A, D, E = 0.92\nseries(A, parallel(D, E))",
        "parallel(A, B)",
        "N ~ poisson(mean=3)\n? probability(N <= 2)",
        "stress_strength(stress=normal(mean=300, sd=40), strength=420)",
        "or_gate(fails(0.001), and_gate(2 of fails(0.02)))",
        "repairable(exponential(mean=100), repair=exponential(mean=5))",
        "t = 1 in [0, 2.0]\n? ifr_bounds(mean=0.5, t=t)",
    ],
)
def test_the_first_slider_changes_the_picture_either_way(spec):
    widget = model(spec).explore()
    slider, seen = next(iter(widget.controls.values())), [pixels(widget)]
    for direction in (1, -2):
        nudge(slider, direction)
        assert not widget.scene.problem
        assert pixels(widget) not in seen
        seen.append(pixels(widget))


def test_diagram_curve_and_answer_move_together_without_parsing_the_spec(monkeypatch):
    widget = model("p = 0.9 in [0.5, 1]\nparallel(2 of p)\n? reliability").explore()
    before = pixels(widget)
    monkeypatch.setattr("reldsl.evaluator.model.resolve", None)
    widget.set(p=0.7)
    assert "$0.91$" in widget.scene.note.markdown
    assert [now != then for now, then in zip(pixels(widget), before, strict=True)] == [True, True]


def test_an_invalid_value_shows_its_message_and_the_widget_lives_on():
    widget = model("k = 2 in [1, 5]\nkofn(k, 3 of 0.5)").explore("diagram")
    before = pixels(widget)
    widget.set(k=4)
    assert "k cannot exceed n" in widget.scene.problem
    assert pixels(widget) == before
    widget.set(k=3)
    assert not widget.scene.problem
    assert "$0.125$" in widget.scene.note.markdown


def test_models_share_sliders_of_the_same_name():
    hot = model("lam = 0.01 in [0.001, 0.1]\nparallel(2 of exponential(rate=lam))")
    widget = reldsl.explore({"hot": hot, "cold": model("standby(2 of exponential(rate=lam))")}, "R")
    widget.set(lam=0.02)
    assert list(widget.controls) == ["lam"]
    assert f"| hot | ${latex(1.5 / 0.02)}$ |\n| cold | ${latex(2 / 0.02)}$ |" in widget.scene.note.markdown


def test_a_number_by_which_models_are_compared_gets_no_slider():
    base = model("b = 1 in [0.5, 3]\na = 1 in [0.5, 3]\nweibull(shape=b, scale=a)")
    assert list(reldsl.explore([base.given(b=1), base.given(b=2)], "h").controls) == ["a"]


def test_sliders_can_be_chosen():
    spec = model("p = 0.9 in [0.5, 1]\nn = 3\nparallel(n of p)")
    assert spec.explore("diagram", sliders={"n": (1, 20)}).controls["n"].max == 20
    with pytest.raises(SpecError, match="no name `m`"):
        spec.explore(sliders=["m"])
    with pytest.raises(SpecError, match="its value and then the ends"):
        spec.explore(sliders={"n": (9, 1)})


def test_axes_hold_still_until_the_curve_leaves_them():
    widget = model("a = 1000 in [1, 100000.0]\nweibull(shape=2, scale=a)").explore("R")
    for scale, frames in [(1100, 1), (800, 1), (1500, 1), (50_000, 2), (45_000, 2), (10, 3)]:
        widget.set(a=scale)
        assert widget._canvas.frames_painted == frames


def test_a_slider_at_rest_keeps_the_digits_of_the_spec():
    assert "10^{-40}" in model("u = 1 - 1e-20\nparallel(2 of u)\n? unreliability").explore().scene.note.markdown


def test_a_curve_against_one_slider_follows_the_others():
    spec = model("p = 0.9 in [0.5, 1]\nn = 2 in [1, 5]\nparallel(n of p)")
    moved, fresh = (m.explore("reliability against p", ylim=(0, 1)) for m in (spec, spec.given(n=4)))
    moved.set(n=4)
    assert pixels(moved) == pixels(fresh)


def test_a_fitted_lifetime_has_only_time_to_move():
    assert list(model("fit(exponential, failures=[1, 2, 4])").explore().controls) == ["t"]


@pytest.mark.parametrize(
    "spec", ["weibull(shape=2, scale=1e300)", "normal(mean=9e307, sd=1e300)", "p = 0.9 in [0.9, 0.9 + 1e-20]"]
)
def test_a_huge_number_or_a_tiny_range_gets_a_slider_that_can_move(spec):
    assert all(slider.min < slider.max for slider in reldsl.model(spec).explore().controls.values())
