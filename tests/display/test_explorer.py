from itertools import pairwise

import ipywidgets
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reldsl
from reldsl import SpecError, model
from reldsl.display.charts.adjustable import Adjustable, adjustable_numbers, with_numbers_named
from reldsl.display.controls.sliders import slider_for, value_of
from reldsl.explain.numbers import latex


def numbers(spec):
    return {number.name: number for number in adjustable_numbers(model(spec))}


def pixels(widget):
    return [picture.png for picture in widget.scene.pictures]


def nudge(slider, direction):
    """What an arrow key does."""
    if isinstance(slider, ipywidgets.IntSlider):
        slider.value += direction
    else:
        slider.index += direction


def stops(slider):
    return [stop for _, stop in slider.options]


def test_each_range_gets_a_slider_of_its_kind():
    spec = (
        "p = 0.9 in [0.5, 1]\nn = 3 in [1, 8]\nr = 0.003 in [1e-4, 1]\nc = 0.5\nseries(c, p, n of exponential(rate=r))"
    )
    p, n, r = model(spec).explore("R").controls.values()
    assert (stops(p), p.value) == ([hundredths / 100 for hundredths in range(50, 101)], 0.9)
    assert (type(n), n.min, n.max, n.step) == (ipywidgets.IntSlider, 1, 8, 1)
    assert (r.min, r.max, r.value) == (1e-4, 1, 0.003)
    assert all(1.06 < above / below < 1.17 for below, above in pairwise(stops(r)))


@pytest.mark.parametrize(
    ("declaration", "below", "shown", "above"),
    [
        ("0.937 in [0.5, 1]", "0.936", "0.937", "0.938"),
        ("0.937 in [0.35, 0.999]", "0.93", "0.937", "0.94"),
        ("0.99999 in [0.5, 1]", "0.99998", "0.99999", "0.999995"),
        ("0.9999999 in [0.5, 1]", "0.9999998", "0.9999999", "0.99999995"),
        ("1 - 1e-13 in [0, 1]", "1 - 2e-13", "1 - 1e-13", "1 - 5e-14"),
        ("1e-7 in [0, 1e-6]", "8e-8", "1e-7", "1.2e-7"),
        ("1e-7 in [0, 0.01]", "5e-8", "1e-7", "2e-7"),
        ("1e-7 in [1e-9, 1e-5]", "9e-8", "1e-7", "1.1e-7"),
        ("1234 in [100, 100000]", "1200", "1234", "1300"),
        ("1234 in [0, 100000]", "1000", "1234", "2000"),
        ("0.0123 in [0.001, 1]", "0.012", "0.0123", "0.013"),
        ("2.5 in [1, 9]", "2.4", "2.5", "2.6"),
        ("1/3 in [0, 1]", "0.32", "0.333333", "0.34"),
        ("3.3e15 in [1e15, 9e15]", "3.2e15", "3.3e15", "3.4e15"),
    ],
)
def test_a_slider_opens_at_the_value_of_the_spec_and_steps_at_its_scale(declaration, below, shown, above):
    number = numbers(f"x = {declaration}\nexponential(mean=x)")["x"]
    slider = slider_for(number)
    assert (slider.label, value_of(slider)) == (shown, pytest.approx(number.value, rel=1e-15))
    nudge(slider, 1)
    assert slider.label == above
    nudge(slider, -2)
    assert slider.label == below


@given(st.lists(st.floats(-1e30, 1e30), min_size=3, max_size=3, unique=True).map(sorted))
def test_any_range_has_rising_stops_with_labels_of_their_own(ends):
    low, value, high = ends
    slider = slider_for(Adjustable("x", value, low, high))
    assert slider.value == pytest.approx(value, rel=1e-14)
    assert stops(slider) == sorted(set(stops(slider)))
    assert len(stops(slider)) == len(dict(slider.options)) <= 3000


def test_a_value_between_the_stops_can_be_set_and_leaves_the_first_in_reach():
    widget = model("p = 0.9 in [0.5, 1]\nparallel(2 of p)\n? unreliability").explore("diagram")
    slider, count = widget.controls["p"], len(widget.controls["p"].options)
    for asked, taken in [(0.99999, 0.99999), (0.895, 0.895), (7, 1), (0.9, 0.9)]:
        widget.set(p=asked)
        assert (widget.values, slider.label, len(slider.options)) == ({"p": taken}, f"{taken:g}", count)
        assert f"${latex((1 - taken) ** 2, 6)}$" in widget.scene.note.markdown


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
    monkeypatch.setattr("reldsl.evaluator.specs.evaluation.resolve", None)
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
    widget = model("u = 1 - 1e-20\nparallel(2 of u)\n? unreliability").explore()
    assert "10^{-40}" in widget.scene.note.markdown
    assert widget.controls["u"].label == "1 - 1e-20"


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
