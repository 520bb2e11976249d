import numpy as np
import pytest

import reldsl
from reldsl import widgets
from reldsl.display.controls.history import _History, _simulated

CRANE = "mend = 50 in [1, 100]\ncrane ~ repairable(weibull(shape=1, scale=100), repair=exponential(mean=mend))\n"


def test_outages_that_touch_are_one_and_the_share_counts_only_time_up():
    record = _History(np.array([0.0, 4, 5, 6, 9, 10]), np.array([1.0, 0, 0, 1, 0]))
    assert np.array(record.outages()).tolist() == [[4, 9], [2, 1]]
    assert record.share_up() == 0.7


@pytest.mark.parametrize(
    ("block", "combine", "long_run"), [("series", np.minimum, 4 / 9), ("parallel", np.maximum, 8 / 9)]
)
def test_the_system_follows_its_parts_and_nears_the_long_run(block, combine, long_run):
    parts, system = _simulated(reldsl.model(f"{CRANE}{block}(2 of crane)"), 100_000, 1)
    times = np.linspace(0, 99_999, 500)
    assert system.at(times).tolist() == combine(*[part.at(times) for part in parts.values()]).tolist()
    assert system.share_up() == pytest.approx(long_run, abs=0.03)


def test_slower_repair_leaves_the_first_failure_where_it_was():
    crane = reldsl.model(CRANE)
    quick, slow = (_simulated(crane.given(mend=mend), 5000, 1)[1].outages() for mend in (5, 10))
    assert slow[0][0] == quick[0][0]
    assert slow[1][0] == pytest.approx(2 * quick[1][0])


def test_the_widget_follows_its_sliders_even_with_no_outage():
    widget = widgets.history(reldsl.model(CRANE), 0.001)
    widget.set(mend=25)
    assert "availability: 0.8\n" in widget.scene.note.markdown
    assert widget.scene.note.markdown.endswith("Outages: 0")


@pytest.mark.parametrize(
    ("spec", "until", "message"),
    [
        (CRANE + "series(crane, 0.9)", 100, "each must be repairable"),
        (CRANE + "series(9 of crane)", 100, "up to 8 components"),
        (CRANE, 1e9, "Give a smaller `until`"),
        (CRANE, -1, "Give a positive number"),
    ],
)
def test_what_cannot_be_drawn_is_refused(spec, until, message):
    with pytest.raises(reldsl.SpecError, match=message):
        widgets.history(reldsl.model(spec), until)
