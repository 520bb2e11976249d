"""Computed choices, an author's mistakes, named answers, sampled data and units."""

import math
import re

import pytest
from scipy import optimize, stats

import reldsl
from reldsl import SpecError
from reldsl.coursework.checkers.marking import CARRIED_FORWARD
from reldsl.coursework.exercises.checking import check_exercise
from reldsl.coursework.exercises.vetting import vetted_variants
from reldsl.coursework.practice.widget import Practice
from tests.coursework.writing import asking, write

FLEET = '''
title = "A fleet"
text = "{{fleet}} units fail at {{lam}} an hour. Each failure costs {{cost}}."
spec = """
time in hours
fleet = 200
cost = 50
lam = 0.001
exponential(rate=lam)
F = unreliability(100)
lost = fleet * F
"""

[vary]
lam = { from = 0.0005, to = 0.002, step = 0.00001 }

[[part]]
id = "a"
ask = "F"

[[part]]
id = "b"
ask = "lost"
unit = "units"

[[part.mistake]]
ask = "fleet * (1 - F)"
say = "That is how many of the {{fleet}} survive."

[[part.mistake]]
spec = "fleet = 200\\nlam = 0.001\\nlost = fleet * lam * 100 * 2"
say = "Each unit was counted twice."

[[part]]
id = "c"
ask = "cost * lost"

[[part]]
id = "d"
choices = ["Fewer than 20 fail", "At least 20 fail"]
correct_when = ["lost < 20", "lost >= 20"]

[[part]]
id = "e"
ask = "mttf"
'''

LIVES = '''
title = "Lives"
text = "Pumps lasted {{lives}} hours."
spec = """
beta = 2
lives = [310, 520, 640, 900]
fit(weibull, failures=lives)
"""

[vary]
lives = { sample = "weibull(shape=beta, scale=700)", size = 5, step = 10 }

[[part]]
id = "a"
ask = "reliability(400)"
'''


def lost(lam):
    return 200 * -math.expm1(-100 * float(lam))


def choosing(spec, *conditions, more=""):
    choices = [f"option {i}" for i in range(len(conditions))]
    part = f'[[part]]\nid = "a"\nchoices = {choices}\ncorrect_when = {list(conditions)}'
    return f'title = "Trial"\nspec = """{spec}"""\n{part}\n{more}'


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    return reldsl.exercise(write(tmp_path_factory.mktemp("fleet"), FLEET, "fleet"))


def test_the_right_choice_follows_the_numbers(fleet):
    variants = vetted_variants(fleet, 60)
    assert {lost(variant["lam"]) < 20 for variant in variants} == {True, False}
    for variant in variants:
        right, wrong = "ab" if lost(variant["lam"]) < 20 else "ba"
        scores = [fleet.with_values(variant).check("d", letter, {}).score for letter in (right, wrong)]
        assert scores == [1, 0]
        assert abs(lost(variant["lam"]) / 20 - 1) > 0.005


def test_the_solution_of_a_choice_shows_what_it_turns_on(fleet):
    solution = fleet.solution("d").markdown()
    assert "(a) Fewer than 20 fail" in solution
    assert f"{lost(0.001):.4f}" in solution


@pytest.mark.parametrize(
    ("conditions", "kept"),
    [
        (["x < 2", "x > 2"], {"1", "3"}),
        (["x <= 2", "x > 2"], {"1", "3"}),
        (["x < 2", "x == 2", "x > 2"], {"1", "2", "3"}),
        (["x < 1.5", "2.5 < x <= 4"], {"1", "3"}),
        (["floor(x) <= 2", "floor(x) > 2"], {"1", "2", "2.004", "3"}),
        (["10 < x < 2", "x > 0"], {"1", "2", "2.004", "3"}),
    ],
)
def test_a_variant_that_settles_nothing_is_left_out(tmp_path, conditions, kept):
    path = write(tmp_path, choosing("x = 1", *conditions, more="[vary]\nx = [1, 2, 2.004, 3]"))
    assert {variant["x"] for variant in vetted_variants(reldsl.exercise(path), 60)} == kept
    assert any("`correct_when`" in warning for warning in check_exercise(path)) == (len(kept) < 4)


def test_the_tolerance_of_a_boundary_near_1_is_that_of_its_complement(tmp_path):
    conditions = ["reliability < 0.999", "reliability >= 0.999"]
    text = choosing("p = 0.9\nparallel(2 of p)", *conditions, more="[vary]\np = [0.96, 0.9684, 0.98]")
    assert {each["p"] for each in vetted_variants(reldsl.exercise(write(tmp_path, text)), 9)} == {"0.96", "0.98"}


def test_every_choice_that_holds_must_be_given(tmp_path):
    exercise = reldsl.exercise(write(tmp_path, choosing("x = 5", "x > 1", "x > 2", "x > 9")))
    assert [exercise.check("a", answer).score for answer in ("a, b", "a", "a, b, c")] == [1, 0, 0]


def test_a_fixed_key_in_a_varied_exercise_draws_a_warning(tmp_path):
    text = FLEET.replace('correct_when = ["lost < 20", "lost >= 20"]', 'correct = "a"')
    [warning] = [each for each in check_exercise(write(tmp_path, text)) if "part `d`" in each]
    assert "`correct_when`" in warning
    settled = write(tmp_path, text.replace('correct = "a"', 'correct = "a"\nfixed = true'))
    assert not [each for each in check_exercise(settled) if "part `d`" in each]


@pytest.mark.parametrize("lam", ["0.001", "0.0017"])
def test_an_authors_mistake_is_worked_out_for_each_variant(fleet, lam):
    exercise = fleet.with_values({"lam": lam})
    for answer in (200 - lost(lam), f"{200 - lost(lam):.3g}"):
        result = exercise.check("b", answer, {})
        assert (result.score, result.message) == (0, "That is how many of the 200 survive.")
    assert exercise.check("b", 40000 * float(lam), {}).mistake == "Each unit was counted twice."
    assert exercise.check("b", lost(lam), {}).correct


def test_an_authors_mistake_comes_before_an_automatic_one(tmp_path):
    own = '[[part.mistake]]\nask = "unreliability"\nsay = "Mine."'
    exercise = reldsl.exercise(write(tmp_path, asking("series(0.9, 0.8)", "reliability", more=own)))
    assert exercise.check("a", 0.28).message == "Mine."


@pytest.mark.parametrize(
    ("ask", "answer"),
    [("minimal_cuts", "{A, B}"), ("structure_function", "parallel(B, A)"), ("formula", "1 - (1 - A)*(1 - B)")],
)
def test_a_mistake_may_be_of_any_kind(tmp_path, ask, answer):
    own = '[[part.mistake]]\nspec = "parallel(A, B)"\nsay = "Both are needed."'
    path = write(tmp_path, asking("series(A, B)", ask, more=own))
    assert reldsl.exercise(path).check("a", answer).message == "Both are needed."
    assert not check_exercise(path)
    same = write(tmp_path, asking("series(A, B)", ask, more=own.replace("parallel(A, B)", "series(B, A)")))
    assert "your own mistake" in check_exercise(same)[0]


def test_a_variant_on_which_an_authors_mistake_passes_is_left_out(tmp_path):
    own = '[[part.mistake]]\nask = "x + 2"\nsay = "Multiply."\n[vary]\nx = [1, 2, 3]'
    path = write(tmp_path, asking("x = 1", "2 * x", more=own))
    assert {variant["x"] for variant in vetted_variants(reldsl.exercise(path), 9)} == {"1", "3"}
    assert any("(Multiply.) would pass as right with x = 2" in warning for warning in check_exercise(path))


@pytest.mark.parametrize(
    ("part", "answer", "earlier", "score"),
    [
        ("b", 60, {"a": 0.3}, 0.5),
        ("b", 60, {"a": "30%"}, 0.5),
        ("b", 61, {"a": 0.3}, 0),
        ("b", 60, {}, 0),
        ("b", 60, {"a": "0.3 or 0.4"}, 0),
        ("b", 60, {"a": "?!"}, 0),
        ("b", lost(0.001), {"a": 0.3}, 1),
        ("c", 3000, {"a": 0.3}, 0.5),
        ("c", 3000, {"a": 0.3, "b": 60}, 0.5),
        ("c", 3500, {"a": 0.3, "b": 70}, 0.5),
        ("c", 3500, {"a": lost(0.001) / 200, "b": 70}, 0.5),
        ("d", "b", {"b": 70}, 0.5),
        ("d", "b", {"b": 10}, 0),
        ("e", 0.3, {"a": 0.3}, 0),
        ("a", 0.3, {"b": 60}, 0),
    ],
)
def test_what_follows_from_a_wrong_named_answer_earns_half(fleet, part, answer, earlier, score):
    result = fleet.check(part, answer, earlier)
    assert (result.score, result.mistake == CARRIED_FORWARD) == (score, score == 0.5)


def test_two_wrong_answers_are_carried_together_and_in_their_own_units(tmp_path):
    spec = "time in hours\nexponential(mean=8760)\nM = mttf()\nR = reliability(100)"
    exercise = reldsl.exercise(write(tmp_path, asking(spec, "M in days", "R", "M * R")))
    result = exercise.check("c", 2400 * 0.5, {"a": 100, "b": 0.5})
    assert (result.score, "parts a and b" in result.message) == (0.5, True)


def test_a_name_that_means_another_thing_in_a_parts_own_spec_is_not_carried(tmp_path):
    text = asking("F = 2 * 3", "F", "10 * F", more='spec = "F = 4"')
    assert reldsl.exercise(write(tmp_path, text)).check("b", 70, {"a": 7}).score == 0


def fitted_reliability(lives, t):
    def slope(shape):
        weighted = sum(x**shape * math.log(x) for x in lives) / sum(x**shape for x in lives)
        return weighted - 1 / shape - sum(map(math.log, lives)) / len(lives)

    shape = optimize.brentq(slope, 0.1, 60)
    return math.exp(-(t**shape) * len(lives) / sum(x**shape for x in lives))


def test_each_variant_is_marked_on_the_data_that_it_shows(tmp_path):
    exercise = reldsl.exercise(write(tmp_path, LIVES))
    variants = exercise.variants(8)
    assert variants == reldsl.exercise(exercise.path).variants(8)
    assert len({variant["lives"] for variant in variants}) == 8
    for variant in variants:
        own = exercise.with_values(variant)
        lives = [int(x) for x in re.findall(r"\d+", own.filled(own.text))]
        assert (len(lives), lives, {x % 10 for x in lives}) == (5, sorted(lives), {0})
        assert own.checker("a").key == pytest.approx(fitted_reliability(lives, 400), rel=1e-6)
    solution = exercise.with_values({"lives": [100, 1230.0]}).solution("a").markdown()
    assert f"{fitted_reliability([100, 1230], 400):.4f}" in solution


def test_samples_follow_their_distribution_and_the_numbers_that_vary(tmp_path):
    text = LIVES.replace("size = 5, step = 10 }", "size = 150 }\nbeta = [1, 4]")
    variants = reldsl.exercise(write(tmp_path, text)).variants(6)
    assert {variant["beta"] for variant in variants} == {"1", "4"}
    for variant in variants:
        lives = [float(x) for x in variant["lives"].split(",")]
        assert stats.kstest(lives, stats.weibull_min(float(variant["beta"]), scale=700).cdf).pvalue > 0.001


def test_no_life_is_rounded_to_nothing(tmp_path):
    variants = reldsl.exercise(write(tmp_path, LIVES.replace("step = 10", "step = 1000"))).variants(9)
    assert min(int(x) for variant in variants for x in variant["lives"].split(",")) == 1000


@pytest.mark.parametrize(
    ("answer", "score"),
    [("1 - (1 - X1*X2)*(1 - X1*X3)", 1), ("X1*max(X2, X3)", 0), ("series(X1, parallel(X2, X3))", 0), ("X1*X2", 0)],
)
def test_arithmetic_may_be_required(answer, score):
    assert reldsl.exercise("25.1-1").check("b", answer).score == score


def test_bare_names_on_several_lines_may_each_be_a_set(tmp_path):
    exercise = reldsl.exercise(write(tmp_path, asking("series(A, B, C)", "minimal_cuts")))
    assert exercise.check("a", "A, B\nC").correct


def test_the_unit_stands_beside_the_box(fleet):
    boxes = [part.view.children[1] for part in Practice(fleet).parts]
    assert [box.children[1].value if hasattr(box, "children") else "" for box in boxes] == [
        "",
        "units",
        "",
        "",
        "hours",
    ]


@pytest.mark.parametrize(("unit", "is_amiss"), [("years", True), ("per hour", True), ("hours", False), ("h", False)])
def test_the_unit_is_compared_with_the_keys_own(tmp_path, unit, is_amiss):
    path = write(tmp_path, asking("time in hours\nexponential(mean=500)", "mttf", more=f'unit = "{unit}"'))
    assert ["the key is in `hours`" in warning for warning in check_exercise(path)] == [True] * is_amiss


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (FLEET, '"lost < 20", ', "", "there are 2 `choices`, but `correct_when` has 1"),
        (FLEET, '"lost < 20"', '"lost"', "`lost` is not a comparison"),
        (FLEET, '"lost < 20"', '"lots < 20"', "part `d`, `correct_when`.*lots"),
        (FLEET, '"lost < 20"', '"lost < 2"', "none of the conditions holds"),
        (FLEET, "correct_when", 'correct = "a"\ncorrect_when', "`correct` cannot go with it"),
        (FLEET, 'say = "Each unit was counted twice."', "", "part `b`, mistake 2, `say` is missing"),
        (FLEET, 'ask = "fleet * (1 - F)"', "", "mistake 1: it needs an `ask`, a `spec` or both"),
        (FLEET, 'ask = "fleet * (1 - F)"', 'ask = "ageing"', "of the kind `words`, but the part's is `number`"),
        (FLEET, 'ask = "fleet * (1 - F)"', 'ask = "flee * F"', "mistake 1.*flee"),
        (FLEET, 'counted twice."', 'counted twice."\npoints = 2', r"Move it above `\[\[part.mistake\]\]`"),
        (FLEET, "{{fleet}} survive", "{{flee}} survive", "part `b`, `say`.*`flee`"),
        (FLEET, 'unit = "units"', 'form = "network"', "only a structure has a `form`"),
        (FLEET, "correct_when", 'unit = "h"\ncorrect_when', "only a number, a list or a formula has a `unit`"),
        (FLEET, "{ from = 0.0005, to = 0.002, step = 0.00001 }", '{ sample = "uniform(0, 1)" }', "place of a list"),
        (LIVES, "size = 5", "size = 0", "`size` must be at least 1"),
        (LIVES, "size = 5", "size = 5000000", "`size` must be at most 1000"),
        (LIVES, "step = 10", "stpe = 10", "`stpe` is not a field here.*sample ="),
        (LIVES, "weibull(shape=beta, scale=700)", "weibul(2, 700)", r"`lives` in `\[vary\]`.*weibul"),
        (LIVES, "weibull(shape=beta, scale=700)", "0.5", r"`lives` in `\[vary\]`"),
        (LIVES, '{ sample = "weibull(shape=beta, scale=700)", size = 5, step = 10 }', "[1, 2]", "varies by a sample"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, old, new, message):
    assert old in text
    with pytest.raises(SpecError, match=f"(?s){message}"):
        check_exercise(write(tmp_path, text.replace(old, new)))
