"""Expressions in worked steps, plots, sliders and exercises."""

import math

import numpy as np
import pytest

import reldsl
from reldsl import widgets
from reldsl.explain.steps import Chart
from tests.coursework.writing import asking, write
from tests.evaluator.test_expressions import PAIR, F, model

COST = "T = 300; weibull(shape=2.5, scale=1000); cost = (1 + 4*unreliability(T))/integral(reliability(t), t in [0, T])"
STAGES = "a, b = 1; A = 0.9; B = 0.8; series(parallel(a of A), parallel(b of B))"
BUDGET = "maximize(reliability, a in 1 to 3, b in 1 to 4, 3*a + 2*b <= 12)"


def test_the_steps_work_out_a_named_answer_and_then_multiply():
    solution = model(PAIR).explain("200 * F")
    assert [step.title for step in solution.steps[-2:]] == ["The number `F`", "The result"]
    assert [step.result for step in solution.steps[-2:]] == pytest.approx([F, 200 * F])
    assert not any(step.is_summary for step in solution.steps)
    assert "pump[1]" in solution.step_diagram(1).alt


def test_the_steps_for_an_interval_show_the_curve_and_its_best_point():
    solution = model(COST).explain("minimize(cost, T in [1, 3000])")
    curve = next(step.view for step in solution.steps if isinstance(step.view, Chart))
    assert curve.best == pytest.approx((solution.answer, np.min(curve.y)), rel=1e-3)
    assert r"\frac{1 + 4\,F(T)}{\int_{0}^{T} R(t)\,dt}" in solution.markdown()
    assert 'alt="Plot: cost against T. It shows: best."' in solution.html()


def test_the_steps_for_whole_numbers_show_the_candidates():
    (table,) = [step.table for step in model(STAGES).explain(BUDGET).steps if step.title == "The candidates"]
    assert [float(cell) for cell in table.rows[0]] == pytest.approx([2, 3, 0.99 * 0.992, 12])
    assert len(table.rows) == 8


def test_an_expression_is_plotted_against_a_number_or_against_time():
    (against,) = widgets.panels(model(COST), "1000*unreliability(T)", against="T")
    (over_time,) = widgets.panels(model(COST), "1000*(1 - reliability(t))")
    for curve in (against.marks[0], over_time.marks[0]):
        assert curve.y == pytest.approx(-1000 * np.expm1(-((np.array(curve.x) / 1000) ** 2.5)))


def test_two_designs_are_plotted_side_by_side():
    (panel,) = widgets.panels(model(PAIR + "; ? F"), "reliability")
    assert {mark.label: mark.y[0] for mark in panel.marks if mark.label} == pytest.approx({"one": 0.9, "two": 1})


def test_a_slider_moves_the_answers_that_rest_on_it():
    widget = model(COST + "; ? minimize(cost, T in [100, 900]); ? 1000*unreliability(T)").explore()
    assert list(widget.controls) == ["T"]
    widget.set(T=500)
    assert f"{-1000 * math.expm1(-(0.5**2.5)):.6g}" in repr(widget.scene)


def test_a_slider_for_a_number_written_in_place_takes_no_question_away():
    widget = model("parallel(2 of exponential(mean=100)); ? mean").explore()
    assert "$150$" in repr(widget.scene)


@pytest.mark.parametrize(
    ("spec", "ask", "right", "wrong", "mistake"),
    [
        (PAIR, "200*F", "30.96", "169.04", "F for R"),
        (PAIR, "F", "0.1548", "0.8452", "F for R"),
        (PAIR, "200*reliability(50, of=two)", "169", "30.96", "F for R"),
        (PAIR, "[F, mttf(of=two)]", "0.1548, 150", "150, 0.1548", "order reversed"),
        (PAIR, "minimal_cuts(of=one)", "{pump}, {_1}", "{pump}", None),
        (PAIR, "formula(reliability, of=two)", "1 - (1 - exp(-t/100))^2", "exp(-t/50)", "series and parallel swapped"),
        ("exponential(mean=2 years)", "mttf in months", "24", "2", None),
        ("parallel(3 of 0.9)", "1 - unreliability", "0.999", "1", None),
        (COST, "minimize(cost, T in [1, 3000])", "493", "300", None),
        (STAGES, BUDGET, "2, 3", "2, 3.01", None),
    ],
)
def test_an_expression_is_set_and_marked(tmp_path, spec, ask, right, wrong, mistake):
    exercise = reldsl.exercise(write(tmp_path, asking(spec.replace("; ", "\n"), ask)))
    assert exercise.check("a", right).score == 1
    assert exercise.check("a", wrong).score == 0
    assert mistake in (None, exercise.check("a", wrong).mistake)
    assert "only a summary" not in exercise.solution().html()


def test_an_answer_cannot_ask_for_its_own_value(tmp_path):
    exercise = reldsl.exercise(
        write(tmp_path, asking(STAGES.replace("; ", "\n"), "200*reliability", "structure_function"))
    )
    for part, answer in [("a", "sum(k, k in 1 to 144)"), ("b", "x = minimize(n, n in 1 to 9)\nseries(A, x of B)")]:
        assert "cannot ask a question" in exercise.check(part, answer).message
