"""Every part of every shipped exercise passes an answer worked out without the evaluator, and fails a wrong one.

Each module in answers/ has a dict ANSWERS from an exercise's id to a function. The function takes the numbers of
the exercise's text, as attributes of one argument, and returns a right and a plausibly wrong answer for each part.
"""

import importlib
from pathlib import Path
from types import SimpleNamespace

import pytest

import reldsl
from reldsl import shipped
from reldsl.coursework.exercises.checking import check_exercise
from reldsl.coursework.exercises.vetting import vetted_variants

IDS = sorted(path.stem for path in shipped.EXERCISES.glob("*.toml"))
ANSWERS = {}
for module in sorted(Path(__file__).with_name("answers").glob("*.py")):
    ANSWERS |= importlib.import_module(f"tests.exercises.answers.{module.stem}").ANSWERS


@pytest.mark.parametrize("name", IDS)
def test_a_right_answer_passes_and_a_plausible_wrong_one_fails(name):
    own = reldsl.exercise(name)
    for exercise in [own, *map(own.with_values, vetted_variants(own, 3))]:
        numbers = {key: float(value) for key, value in (exercise.placeholders() | exercise.variant).items()}
        answers = ANSWERS[name](SimpleNamespace(**{k: int(x) if x.is_integer() else x for k, x in numbers.items()}))
        assert list(answers) == [part.id for part in exercise.parts if part.kind != "text"]
        for part, (right, wrong) in answers.items():
            result = exercise.check(part, right, earlier={})
            assert result.correct, (part, numbers, right, result.message)
            assert exercise.check(part, wrong, earlier={}).score == 0, (part, numbers, wrong)


@pytest.mark.parametrize("name", IDS)
def test_it_draws_no_warning_and_has_a_solution(name):
    exercise = reldsl.exercise(name)
    assert check_exercise(exercise.path) == []
    assert "{{" not in exercise.solution().html()


def test_each_lesson_has_three_exercises_and_a_third_ask_for_the_model():
    bank = [reldsl.exercise(name) for name in IDS if "." not in name]
    assert all(sum(exercise.id.startswith(f"{lesson:02}-") for exercise in bank) >= 3 for lesson in range(16))
    for group in (bank, [exercise for exercise in bank if exercise.id < "12"]):
        assert 3 * sum(any(part.kind == "structure" for part in e.parts) for e in group) >= len(group)


@pytest.mark.parametrize("name", IDS)
def test_a_part_names_its_unit_if_its_key_has_one_and_none_on_a_chance(name):
    exercise = reldsl.exercise(name)
    for part in exercise.parts:
        if part.kind in ("number", "list"):
            checker = exercise.checker(part.id)
            problem = checker.problem
            assert problem.own_unit in ("", problem.written_unit), part.id
            assert problem.written_unit or not checker.is_count, part.id
            assert not (problem.written_unit and checker.is_probability), part.id


@pytest.mark.parametrize(
    ("name", "part", "other_form"),
    [
        ("07-baggage-belts", "a", "paths({A, F}, {C, G}, {B, E, G}, {A, D, E, G})"),
        ("25.3-1", "b", "kofn(2, X1, X2, X3)"),
        ("25.3-2", "a", "paths({X1, X4}, {X2, X5}, {X2, X3, X4})"),
    ],
)
def test_a_network_is_required_where_one_is_asked_for_but_was_not_in_the_first_release(name, part, other_form):
    assert not reldsl.exercise(name).check(part, other_form).correct
    assert reldsl.exercise(shipped.EXERCISES / "first-release" / f"{name}.toml").check(part, other_form).correct


@pytest.mark.parametrize(
    ("name", "part", "answer", "words"),
    [
        ("01-life-table", "b", "90/360", "whole batch"),
        ("01-life-table", "c", "90/(360*4)", "density"),
        ("01-compressor-log", "a", "3/2700", "never failed"),
        ("01-compressor-log", "b", "600", "under repair"),
        ("06-hot-cabinet", "c", "0.076^2", "independent"),
        ("08-long-pipeline", "a", "(1 - 0.04^2)^40", "no neighbour"),
        ("14-borehole", "b", "0.4", "pulled out"),
        ("14-weibull-paper", "a", "900", "median"),
    ],
)
def test_a_part_that_is_keyed_by_arithmetic_names_its_own_mistakes(name, part, answer, words):
    result = reldsl.exercise(name).check(part, answer)
    assert result.score == 0
    assert words in result.message
