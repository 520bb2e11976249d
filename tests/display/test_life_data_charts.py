import numpy as np
import pytest
from scipy import stats

import reldsl
from reldsl import widgets
from reldsl.display.charts.panels import Band, Curve, Points
from reldsl.display.style import png_of

DATA = reldsl.LifeData([10, 20, 40], [15, 50])


def marks(panel, kind):
    return [mark for mark in panel.marks if isinstance(mark, kind)]


def test_the_steps_are_the_product_limit_and_end_at_the_last_observation():
    (panel,) = widgets.panels(DATA)
    (steps,), (band,), (censored,) = (marks(panel, kind) for kind in (Curve, Band, Points))
    assert list(steps.x) == [0, 10, 20, 40, 50]
    assert steps.y == pytest.approx([1, 4 / 5, 8 / 15, 4 / 15, 4 / 15])
    assert censored.y == pytest.approx([4 / 5, 4 / 15])
    theirs = stats.ecdf(stats.CensoredData(DATA.failures, right=DATA.censored)).sf.confidence_interval(method="log-log")
    assert list(band.x) == [10, 20, 20, 40, 40, 50]
    assert band.low == pytest.approx(theirs.low.evaluate([10, 10, 20, 20, 40, 40]))
    assert band.high == pytest.approx(theirs.high.evaluate([10, 10, 20, 20, 40, 40]))


@pytest.mark.parametrize(
    ("family", "across", "up", "slope"),
    [
        ("weibull", np.log, lambda share: np.log(-np.log(1 - share)), lambda p: p["shape"]),
        ("lognormal", np.log, stats.norm.ppf, lambda p: 1 / p["sigma"]),
        ("normal", np.asarray, stats.norm.ppf, lambda p: 1 / p["sd"]),
    ],
)
def test_a_family_is_straight_on_its_paper_and_censoring_moves_the_ranks(family, across, up, slope):
    (panel,) = widgets.panels(DATA, f"{family}_paper")
    (points,), (line,) = marks(panel, Points), marks(panel, Curve)
    assert points.y == pytest.approx(up((np.array([1, 2.25, 3.5]) - 0.3) / 5.4))
    assert line.y - line.y[0] == pytest.approx(
        slope(DATA.fit(family).parameters) * (across(line.x) - across(line.x[0]))
    )
    assert all(place == pytest.approx(up(float(text) / 100)) for place, text in panel.y.ticks)


def test_each_unit_has_a_lane_in_order_of_time():
    failed, censored = marks(widgets.panels(DATA, "observations")[0], Points)
    assert (list(failed.y), list(censored.y)) == ([1, 3, 4], [2, 5])


def test_a_spec_with_a_fit_shows_its_data_once_on_the_paper_of_its_family():
    model = reldsl.model(f"pump ~ {DATA.spec('lognormal')}\nparallel(2 of pump)")
    assert [panel.title for panel in widgets.panels(model)] == ["", "", "pump", "pump: Lognormal paper"]


def test_samples_are_compared_on_one_panel_or_on_given_axes():
    other = reldsl.LifeData([5, 6, 9])
    (panel,) = widgets.panels({"old": DATA, "new": other})
    assert [curve.label for curve in marks(panel, Curve)] == ["old", "new"]
    axes = reldsl.plot(other, ax=reldsl.plot(DATA), label="new")
    assert len({line.get_color() for line in axes.lines if line.get_gid() == "curve"}) == 2


@pytest.mark.parametrize(
    "fit",
    [
        reldsl.LifeData([7]).fit("exponential"),
        reldsl.LifeData([0, 3, 3], [0]).fit("normal"),
        reldsl.LifeData([0], [5]).fit("exponential"),
        reldsl.LifeData([3e-12, 5e-12, 9e-12]).fit("gamma"),
        reldsl.LifeData(list(range(1, 5000))).fit("weibull"),
    ],
)
def test_awkward_data_are_drawn(fit):
    axes = reldsl.plot(fit, "observations", "kaplan_meier", "probability_plot", "weibull_paper")
    assert png_of(axes[0].figure).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("thing", "word", "message"),
    [
        (DATA, "weibul_paper", "Did you mean `weibull_paper`"),
        (reldsl.LifeData([], [5]), "kaplan_meier", "no failures"),
        (reldsl.LifeData([0, 5]), "weibull_paper", "failure at time 0"),
        (reldsl.model("exponential(mean=1)"), "kaplan_meier", "needs life data"),
    ],
)
def test_what_cannot_be_drawn_is_refused(thing, word, message):
    with pytest.raises(reldsl.SpecError, match=message):
        reldsl.plot(thing, word)
