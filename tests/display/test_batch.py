import numpy as np
import pytest

import reldsl
from reldsl import widgets
from reldsl.display.charts.panels import Bars
from reldsl.display.controls.batch import _lives_panel, _rates_panel

PUMP = reldsl.model("pump ~ weibull(shape=2, scale=100)")


def bars_of(panel):
    return [mark for mark in panel.marks if isinstance(mark, Bars)]


def test_the_bars_stop_at_the_cursor_and_the_longest_life_is_lowest():
    (panel,) = widgets.panels(PUMP, "R")
    drawn = _lives_panel(panel, np.array([10.0, 30, 80, 150]), 50)
    worked = bars_of(drawn)[1]
    assert list(worked.lengths) == [10, 30, 50, 50]
    assert list(worked.at) == [0.875, 0.625, 0.375, 0.125]
    assert drawn.note == "2 of 4 working"


def test_a_rate_is_the_failures_over_the_time_worked_in_what_has_been_seen():
    (panel,) = widgets.panels(PUMP, "h")
    (bars,) = bars_of(_rates_panel(panel, np.array([10.0, 30, 80, 150]), np.array([0.0, 50, 100, 150]), 90))
    assert list(bars.lengths) == pytest.approx([2 / (10 + 30 + 50 + 50), 1 / (30 + 40), 0])


def test_a_large_batch_comes_near_the_mean_and_the_seed_changes_it():
    batch = widgets.dying_batch(PUMP, units=1000)
    first = batch.scene.note.markdown
    assert float(first.split("$")[-2]) == pytest.approx(50 * np.sqrt(np.pi), rel=0.05)
    batch.set(seed=2)
    assert batch.scene.note.markdown != first
    batch.set(seed=1)
    assert batch.scene.note.markdown == first


@pytest.mark.parametrize("spec", ["series(0.5, exponential(mean=3))", "parallel(0.5, exponential(mean=3))"])
def test_units_may_be_dead_from_the_start_or_never_fail(spec):
    batch = widgets.dying_batch(reldsl.model(spec))
    for t in (batch.controls["t"].min, batch.controls["t"].max):
        batch.set(t=t)
        assert not batch.scene.problem


def test_it_says_what_is_wrong():
    with pytest.raises(reldsl.SpecError, match="from 10 to 1000"):
        widgets.dying_batch(PUMP, units=3)
    with pytest.raises(reldsl.SpecError, match="needs a lifetime"):
        widgets.dying_batch(reldsl.model("series(0.9, 0.8)"))
