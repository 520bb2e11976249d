import io
import math

import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from PIL import Image
from scipy import optimize, stats

import reldsl
from reldsl import SpecError, model
from reldsl.display.charts.painting import tick_text
from reldsl.display.charts.panels import Band, Bars, Curve, Points, Rule, Text
from reldsl.display.plots import panels
from reldsl.display.style import COLOURS, new_figure, png_of

WEIBULL = "weibull(shape=2, scale=1000)"
BRIDGE = "X1, X2, X3, X4, X5 = 0.9\nnetwork(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)"


def marks(panel, kind, label=None):
    return [mark for mark in panel.marks if isinstance(mark, kind) and label in (None, getattr(mark, "label", None))]


def only(spec, *what, **options):
    (panel,) = panels(model(spec), *what, **options)
    return panel


def test_a_lifetime_gets_its_four_curves_in_the_colours_of_the_course():
    every = model(WEIBULL).plot(unit="hours")
    life = stats.weibull_min(2, scale=1000)
    expected = {
        "reliability": life.sf,
        "unreliability": life.cdf,
        "density": life.pdf,
        "hazard": lambda t: 2 * t / 1000**2,
    }
    for axes, (measure, curve) in zip(every, expected.items(), strict=True):
        t, values = axes.lines[0].get_data()
        assert isinstance(axes, Axes)
        assert values == pytest.approx(curve(t))
        assert to_hex(axes.lines[0].get_color()) == COLOURS[measure].lower()
        assert axes.get_xlabel() == "Time t (hours)"
    assert every[3].get_ylabel() == "Hazard h(t), per hour"


@pytest.mark.parametrize(
    ("what", "expected"),
    [
        ("H", lambda t: (t / 1000) ** 2),
        ("average_hazard", lambda t: t / 1000**2),
        ("f", stats.weibull_min(2, 0, 1000).pdf),
    ],
)
def test_the_other_measures(what, expected):
    (curve,) = marks(only(WEIBULL, what), Curve)
    assert curve.y == pytest.approx(expected(curve.x))


def test_mean_residual_life_of_a_gamma():
    (curve,) = marks(only("gamma(shape=2, rate=1)", "mean_residual_life"), Curve)
    assert curve.y == pytest.approx((2 + curve.x) / (1 + curve.x), rel=2e-3)


def test_mean_residual_life_across_a_location():
    (curve,) = marks(only("weibull(shape=0.5, scale=1000, location=200)", "mean_residual_life"), Curve)
    assert curve.y[0] == pytest.approx(2200)
    assert curve.y[-1] == pytest.approx(2000 * (1 + math.sqrt((curve.x[-1] - 200) / 1000)))


@pytest.mark.parametrize(
    "spec",
    [
        "exponential(mean=1e-12)",
        "exponential(mean=1e200)",
        "series(10000 of exponential(mean=1))",
        "parallel(50 of weibull(shape=0.5, scale=3))",
        "normal(mean=1e6, sd=1)",
        "pareto(shape=0.8, minimum=10)",
        "mixture(0.8: exponential(rate=100), 0.2: exponential(rate=0.1))",
        "standby(3 of exponential(mean=5))",
    ],
)
def test_the_range_of_time_shows_most_of_the_fall(spec):
    low, high = only(spec, "R").x.limits
    first, middle, last = model(spec).reliability([low, low + (high - low) / 2000, high])
    assert first > 0.99
    assert last < 0.11
    assert middle > 0.01


def test_an_infinite_density_does_not_flatten_the_rest():
    axes = model("weibull(shape=0.3, scale=1, location=2)").plot("f")
    low, high = axes.get_xlim()
    assert axes.get_ylim()[1] < 2 * stats.weibull_min(0.3, 2).pdf(2 + 0.02 * (high - low))
    assert png_of(axes.figure)


def test_a_jump_is_drawn_as_a_step():
    (curve,) = marks(only("exponential(rate=2, location=1)", "h"), Curve)
    assert curve.x[curve.y > 0][0] - curve.x[curve.y == 0][-1] < 1e-6


def test_a_question_is_a_dot_and_an_age_a_second_curve():
    panel = only(f"{WEIBULL}\n? reliability(200, age=500)", "R")
    (aged,), (dot,) = marks(panel, Curve, "having reached the age"), marks(panel, Points)
    assert aged.y == pytest.approx(np.exp(0.25 - ((aged.x + 500) / 1000) ** 2))
    assert dot.y == pytest.approx(math.exp(0.25 - 0.49))


def test_compared_models_differ_in_dashes_as_well_as_colour():
    base = model("b = 1\nweibull(shape=b, scale=1)")
    axes = reldsl.plot([base.given(b=b) for b in (0.8, 1.5, 3)], "R")
    assert [text.get_text() for text in axes.figure.legends[0].texts] == ["b = 0.8", "b = 1.5", "b = 3"]
    assert len({line.get_color() for line in axes.lines}) == len({line.get_linestyle() for line in axes.lines}) == 3


def test_unjoined_lifetimes_are_compared_and_parts_can_be_added():
    spec = "A ~ exponential(rate=1)\nB ~ exponential(rate=3)"
    for panel in only(spec, "h"), only(f"{spec}\nparallel(A, B)", "h", parts=True):
        assert marks(panel, Curve, "B")[0].y == pytest.approx(3)


def test_the_bridge_against_p_with_its_bounds():
    exact, lower, upper = marks(only(BRIDGE), Curve)
    p, q = exact.x, 1 - exact.x
    assert exact.y == pytest.approx(2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)
    assert lower.y == pytest.approx((1 - q**2) ** 2 * (1 - q**3) ** 2)
    assert upper.y == pytest.approx(1 - (1 - p**2) ** 2 * (1 - p**3) ** 2)


def test_a_structure_of_symbols_or_lifetimes_can_be_drawn_against_p():
    for panel in only("parallel(A, B)", "R"), only(f"parallel(2 of {WEIBULL})", "R", against="p"):
        (curve,) = marks(panel, Curve, "system")
        assert curve.y == pytest.approx(1 - (1 - curve.x) ** 2)


def test_the_overlap_of_stress_and_strength():
    panel = only("stress_strength(stress=normal(mean=300, sd=40), strength=each_cycle(normal(mean=420, sd=40)))")
    (overlap,) = marks(panel, Band, "overlap")
    assert np.trapezoid(overlap.high, overlap.x) == pytest.approx(2 * stats.norm.sf(1.5), rel=1e-2)


def test_against_a_known_strength_the_shaded_area_is_the_chance_of_failing():
    (tail,) = marks(only("stress_strength(stress=normal(mean=300, sd=40), strength=340)"), Band, "failure")
    assert np.trapezoid(tail.high, tail.x) == pytest.approx(stats.norm.sf(1), rel=1e-2)


def test_the_ifr_envelope_needs_no_system():
    panel = only("? ifr_bounds(mean=2, t=1)")
    (lower,), (upper,) = marks(panel, Curve, "lower bound"), marks(panel, Curve, "upper bound")
    assert lower.y == pytest.approx(np.where(lower.x < 2, np.exp(-lower.x / 2), 0))
    t = upper.x[-1]
    assert upper.y[-1] == pytest.approx(math.exp(-t * optimize.brentq(lambda w: 1 - 2 * w - math.exp(-w * t), 0.1, 1)))


def test_counts_are_bars_and_those_asked_for_stand_out():
    every, asked = marks(only("N ~ binomial(n=20, p=0.1)\n? probability(1 <= N < 4)"), Bars)
    assert every.lengths == pytest.approx(stats.binom.pmf(every.at, 20, 0.1))
    assert sum(every.lengths) > 0.998
    assert list(asked.at) == [1, 2, 3]


def test_availability_beside_reliability():
    panel = only("repairable(exponential(rate=1), repair=exponential(rate=4))")
    up, works = marks(panel, Curve)
    assert up.y == pytest.approx(0.8 + 0.2 * np.exp(-5 * up.x))
    assert works.y == pytest.approx(np.exp(-works.x))
    assert marks(panel, Rule)[0].y == pytest.approx(0.8)


def test_importance_keeps_one_order_and_names_an_infinite_worth():
    birnbaum, worth = panels(model("A = 0.5\nB = 0.9\nparallel(A, B)"), "birnbaum", "rrw")
    assert [name for _, name in birnbaum.y.ticks] == [name for _, name in worth.y.ticks] == ["B", "A"]
    assert marks(birnbaum, Bars)[0].lengths == pytest.approx([0.5, 0.1])
    assert [text.text for text in marks(worth, Text)] == ["infinite"] * 2


def test_the_signature():
    assert marks(only(BRIDGE, "signature"), Bars)[0].lengths == pytest.approx([0, 0.2, 0.6, 0.2, 0])


def test_a_question_against_a_whole_number_leaves_a_gap_where_the_spec_is_invalid():
    (curve,) = marks(only("n = 3 in [1, 8]\nkofn(2, n of 0.7)", "reliability", against="n"), Curve)
    assert list(curve.x) == list(range(1, 9))
    assert math.isnan(curve.y[0])
    assert curve.y[1:] == pytest.approx(stats.binom.sf(1, curve.x[1:], 0.7))


def test_a_question_against_a_symbol():
    (curve,) = marks(only("parallel(2 of exponential(rate=lam))", "mttf against lam", over=(1, 2)), Curve)
    assert curve.y == pytest.approx(1.5 / curve.x)


def test_it_draws_on_given_axes_and_returns_them():
    axes = new_figure().add_subplot()
    assert model(WEIBULL).plot("h", ax=axes, label="ageing") is axes
    model("exponential(rate=0.02)").plot("h", ax=axes, label="constant")
    assert [text.get_text() for text in axes.get_legend().texts] == ["ageing", "constant"]
    assert axes.lines[0].get_linestyle() != axes.lines[1].get_linestyle()
    assert axes.get_ylim()[1] > 0.02


@pytest.mark.parametrize(
    "spec",
    [WEIBULL, BRIDGE, "N ~ poisson(mean=3)", "stress_strength(stress=normal(mean=0, sd=1), strength=2)", "hazard(0)"],
)
def test_logarithmic_axes(spec):
    axes = np.ravel(model(spec).plot(log="xy"))[0]
    assert axes.get_yscale() == "log"
    assert png_of(axes.figure)


def test_a_label_is_never_read_as_mathematics():
    axes = reldsl.plot({r"$\nosuch$": model(WEIBULL), "_b": model(WEIBULL)}, "R", title="$^$", unit="$_$")
    assert len(axes.figure.legends[0].texts) == 2
    assert Image.open(io.BytesIO(png_of(axes.figure))).format == "PNG"


@pytest.mark.parametrize(
    ("number", "text"), [(0.30000000000000004, "0.3"), (0.99999995, "0.99999995"), (-2.5e-7, "−2.5×10⁻⁷"), (1e9, "10⁹")]
)
def test_numbers_on_an_axis(number, text):
    assert tick_text(number) == text


@pytest.mark.parametrize(
    ("spec", "what", "options", "message"),
    [
        (WEIBULL, ["hazzard"], {}, "Did you mean `hazard`"),
        (WEIBULL, ["mttf"], {}, "against a number"),
        (WEIBULL, [100], {}, "in words"),
        (WEIBULL, [], {"units": "h"}, "Did you mean `unit`"),
        (WEIBULL, [], {"over": (5, 1)}, "lower end to a higher"),
        (WEIBULL, [], {"over": (0, 1), "log": "x"}, "cannot reach 0"),
        (WEIBULL, [], {"log": True}, 'log="x"'),
        (WEIBULL, [], {"size": (1e4, 3)}, "from 2 to 30 inches"),
        (WEIBULL, [], {"ax": 3}, "matplotlib axes"),
        (WEIBULL, ["overlap"], {}, "needs a block such as"),
        (WEIBULL, ["counts"], {}, "does not declare a count"),
        (WEIBULL, ["mttf"], {"against": "n"}, "no name `n`"),
        (BRIDGE, ["hazard"], {}, "needs a lifetime"),
        (BRIDGE, ["minimal_cuts"], {"against": "X1"}, "not a number"),
        ("exponential(rate=lam)", [], {}, "`lam` has no value"),
        ("pareto(shape=0.5, minimum=1)", ["mean_residual_life"], {}, "is infinite"),
    ],
)
def test_mistakes(spec, what, options, message):
    with pytest.raises(SpecError, match=message):
        model(spec).plot(*what, **options)


def test_too_many_lifetimes_to_compare_are_plotted_by_name():
    model = reldsl.model("\n".join(f"c{i} ~ exponential(mean={i + 1})" for i in range(31)))
    with pytest.raises(reldsl.SpecError, match="There are 31 to compare"):
        model.plot()
    assert panels(model, "c5")[0].x.label == "Value of c5"


def test_a_logarithmic_axis_may_reach_the_largest_numbers():
    axes = reldsl.model("fit(weibull, failures=[3, 5, 8, 1e300], censored=[20, 20, 20, 20])").plot()
    assert axes[-1].get_xlim()[1] > 1e299
    assert png_of(axes[-1].figure)
