from math import exp

import pytest

import reldsl
from reldsl import widgets

PUMP = reldsl.model("c = 0.8\npump ~ weibull(shape=1.5, coefficient=c)")


def test_each_row_holds_its_own_measure():
    rows = [line.strip("| ").split(" | ") for line in widgets.table(PUMP, [1, 4]).markdown.splitlines()]
    assert rows[0] == ["t", "1", "4"]
    expected = {"h(t)": 2.4, "H(t)": 6.4, "R(t)": exp(-6.4), "F(t)": 1 - exp(-6.4), "f(t)": 2.4 * exp(-6.4)}
    assert {row[0]: float(row[2]) for row in rows[2:]} == pytest.approx(expected, rel=1e-3)


def test_several_models_are_told_apart():
    shown = widgets.table([PUMP.given(c=1), PUMP.given(c=2)], 1).markdown
    assert "**c = 1**" in shown
    assert "**c = 2**" in shown


def test_there_is_no_hazard_where_no_unit_is_left():
    assert "| h(t) | 0.25 | none |" in widgets.table(reldsl.model("hazard(1/max(0, 5 - t))"), [1, 6]).markdown


@pytest.mark.parametrize("times", [[], range(13), "soon", [1, float("nan")]])
def test_it_refuses_what_is_not_a_few_times(times):
    with pytest.raises(reldsl.SpecError, match="from 1 to 12 times"):
        widgets.table(PUMP, times)


def test_it_needs_a_lifetime():
    with pytest.raises(reldsl.SpecError, match="lifetime"):
        widgets.table(reldsl.model("series(0.9, 0.8)"), [1])
