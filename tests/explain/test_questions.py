import json
from pathlib import Path

import pytest

import reldsl
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.explain import questions
from reldsl.explain.questions import question_for
from tests.explain.checking import check, steps_for

COURSE = json.loads(Path(__file__).with_name("course_systems.json").read_text(encoding="utf-8"))
PAIR = "A ~ exponential(mean=100)\nB ~ weibull(shape=2, scale=80)\nC = 0.9\n"
PAIR += "m = 3\nN ~ poisson(mean=m)\nseries(C, parallel(A, B))"


@pytest.mark.parametrize(("spec", "question"), [(case["spec"], ask) for case in COURSE for ask in case["ask"]])
def test_every_system_of_the_course_is_worked_in_full(spec, question):
    check(spec, question)


def test_every_question_has_an_explainer():
    assert questions._EXPLAINERS.keys() == QUESTIONS.keys()


@pytest.mark.parametrize(
    "question",
    [
        "reliability([0, 10, 50], age=20)",
        "reliability(10, age=[0, 30])",
        "reliability(-1)",
        "unreliability(1e-6, age=5)",
        "density(40, age=10)",
        "hazard(40, age=10)",
        "cumulative_hazard(40, age=10)",
        "cumulative_hazard(40)",
        "mttf",
        "reliable_life(0.5)",
        "reliable_life(0.95)",
        "mean_residual_life([10, 30])",
        "minimal_cuts(order=1)",
        "count_paths",
        "count_cuts",
        "bounds([10, 50])",
        "structure_function",
        "formula",
        "formula(hazard)",
        "formula(unreliability)",
        "polynomial",
        "ageing",
        "ifra_bounds(mean=50, t=[0, 20, 50, 90, 900])",
        "solve(m, probability(N == 0) == 0.5)",
        "probability(A < B)",
        "probability(A >= B)",
        "probability(10 < B <= 50)",
        "probability(B != 3)",
        "probability(N > 2)",
        "probability(2 <= N < 5)",
        "probability(N != 1)",
        "probability(N < A)",
        "importance(raw, [10, 50])",
        "importance(fussell_vesely, 30)",
        "signature",
        "availability(30)",
        "availability",
    ],
)
def test_questions_of_a_system_with_lifetimes(question):
    check(PAIR, question)


def test_solve_for_a_whole_number_shows_that_one_fewer_is_not_enough():
    steps = check("n = 1\nu = 0.9\nparallel(n of u)", "solve(n, reliability >= 0.9995)")
    assert steps[-1].result == 4
    assert "$n = 3$ the same working gives $0.999$" in steps[-1].text


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("series(0.9, 0.8)\n? minimal_cuts\n? bounds", "minimal_cuts"),
        ("series(0.9, 0.8)", "reliability"),
        ("series(A, parallel(B, 0.8))", "formula(reliability)"),
        ("u ~ exponential(mean=5)", "formula(reliability)"),
        ("u ~ repairable(exponential(mean=50), repair=exponential(mean=5))\nparallel(2 of u)", "availability"),
    ],
)
def test_the_default_question(spec, expected):
    assert question_for(reldsl.model(spec), None) == expected
    check(spec)


def test_a_measure_that_cannot_be_a_number_is_a_formula():
    assert question_for(reldsl.model("u ~ exponential(rate=lam)"), "mttf") == "formula(mttf)"
    assert question_for(reldsl.model("u ~ rayleigh(slope=2)"), "hazard") == "formula(hazard)"


def test_a_bad_question_gets_the_evaluators_message():
    with pytest.raises(reldsl.SpecError, match="Did you mean `mttf`"):
        steps_for(reldsl.model(PAIR), "mtf")
    with pytest.raises(reldsl.SpecError, match="Write the question as text"):
        steps_for(reldsl.model(PAIR), 100)


def test_formulas_that_break_down_in_a_tail_give_way_to_the_answer_and_say_so():
    (step,) = check("u ~ exponential(rate=1)\nparallel(2 of u)", "hazard(5000)", may_summarise=True)
    assert step.is_summary
    assert "break down" in step.text


def test_steps_that_give_another_answer_are_not_passed_off_as_a_limit_of_the_formulas(monkeypatch):
    monkeypatch.setitem(questions._EXPLAINERS, "mttf", lambda problem: problem.add("Wrong", "Wrong.", outcome=99.0))
    with pytest.warns(RuntimeWarning, match=r"give 99\.0, and not (100|99\.99)"):
        (step,) = reldsl.model("exponential(mean=100)").explain("mttf").steps
    assert step.result == pytest.approx(100)
    assert "do not give the computer's answer" in step.text
