"""The file format, variants and vetting."""

import re
from pathlib import Path

import pytest

import reldsl
from reldsl import limits, shipped
from reldsl.coursework.exercises.checking import check_exercise
from reldsl.coursework.exercises.exercise import find_exercise
from reldsl.coursework.exercises.vetting import vetted_variants
from tests.coursework.writing import PUMPS, asking, write

REFERENCE = (Path(__file__).parents[2] / "docs" / "exercises.md").read_text(encoding="utf-8")
RANGE = "p = { from = 0.80, to = 0.95, step = 0.01 }"


def varying(spec, ask, vary):
    shown = " ".join(f"{{{{{name}}}}}" for name in re.findall(r"^(\w+) =", vary, re.MULTILINE))
    return asking(spec, ask, more=f'text = "{shown}"\n[vary]\n{vary}')


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('title = "Two pumps and a valve"', "", "`title` is missing. Write, for example, `title ="),
        ("Two pumps and a valve", " ", "`title` is empty"),
        ("title =", "titel =", "`titel` is not a field here. Did you mean `title`?"),
        ("title =", "format = 2\nnovelty = 1\ntitle =", "format 2, which is newer"),
        ("hints =", "hint =", "part `b`, `hint` is not a field here. Did you mean `hints`?"),
        ("points = 2", 'points = "two"', "part `a`, `points` must be a number"),
        ("points = 2", "points = -1", "`points` must be at least 0"),
        ("points = 2", "points = nan", "`points` must be a number"),
        ("points = 2", "tolerance = 5", "`tolerance` must be below 1"),
        ("points = 2", "answer = 0.9", "No key is stored"),
        ("points = 2", "points = 2,5", "decimals with a point"),
        ('id = "a"', "", "part number 1, `id` is missing"),
        ('id = "a"', 'id = "a.1"', "`id` may hold only letters"),
        ('id = "c"', 'id = "B"', "two parts have this id"),
        (
            'ask = "reliability"',
            'ask = "reliabilty"',
            "part `b`, `ask`: line 1, column 1: `reliabilty` is not a question",
        ),
        ('ask = "reliability"', 'ask = "reliability({{p}})"', "`{{p}}` belongs in a text"),
        ("V = 0.95", "V = 95", "`spec`: line 3, column 5: A probability lies between 0 and 1"),
        ("V with 0.95", "V with {{v}}", "`text`: the spec has no number `v`. Did you mean `V`?"),
        ("V with 0.95", r"V with $\frac 1 2$", "swallowed a backslash"),
        ("V with 0.95", r"V with $\lambda$", "in single quotes"),
        (RANGE, "q = [0.5]", "`q` in `[vary]`: the spec has no number `q`"),
        (RANGE, "p = []", "the list needs at least 1"),
        (RANGE, 'p = ["high"]', "each value must be a number"),
        (RANGE, "p = 0.9", "must be a range or a list"),
        ("step = 0.01", "step = 0", "`step` must be above 0"),
        (", step = 0.01", "", "`step` is missing"),
        ("to = 0.95", "to = 0.5", "`from` is above `to`"),
        ('correct = "The valve"', "", "part `d`: `correct` is missing"),
        ('correct = "The valve"', 'correct = "The valves"', "Did you mean `The valve`?"),
        ('correct = "The valve"', "correct = 0", "not one of the `choices`"),
        ('correct = "The valve"', 'correct = "a"\nask = "mttf"', "cannot go together"),
        ('ask = "reliability"', 'ask = "reliability"\nspec = "p = 0.5"', "`{{p}}` is ambiguous"),
    ],
)
def test_a_bad_file_is_told_the_field_and_the_cure(tmp_path, old, new, said):
    assert old in PUMPS
    with pytest.raises(reldsl.SpecError, match=r"^pumps\.toml") as error:
        reldsl.exercise(write(tmp_path, PUMPS.replace(old, new)))
    assert said in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding(tmp_path, encoding):
    path = tmp_path / "pumps.toml"
    path.write_bytes(PUMPS.replace(' "Two pumps', '\u00a0"Zwei Pumpen für').replace("\n", "\r\n").encode(encoding))
    assert reldsl.exercise(path).title.startswith("Zwei Pumpen für")
    assert reldsl.exercise(str(path)).check("b", 0.9405).correct
    assert ["Windows-1252" in warning for warning in check_exercise(path)] == [True] * (encoding == "cp1252")


def test_finding_an_exercise_by_an_id_with_dots(tmp_path, monkeypatch):
    write(tmp_path, PUMPS, "25.3-1")
    monkeypatch.setattr(shipped, "EXERCISES", tmp_path)
    assert reldsl.exercise("25.3-1").check("25.3-1.b", 0.9405).correct
    assert find_exercise("25.3-1.toml", beside=tmp_path / "homework.toml").id == "25.3-1"
    with pytest.raises(reldsl.SpecError, match=r"Did you mean `25\.3-1`"):
        reldsl.exercise("25.3.1")
    with pytest.raises(reldsl.SpecError, match="no part `z`"):
        reldsl.exercise("25.3-1").check("z", 1)


def test_placeholders_are_plain_decimals_and_follow_the_variant(tmp_path):
    spec = "m = 3000\nlam = 1/m\ntiny = 1e-7\nsecret = 2*m\ntimes = [1, 2.50]\nexponential(rate=lam)"
    more = r"""text = '{{m}} {{ lam }} \frac{{{tiny}}}{2} x^{{2}} {{times}}'""" + "\nsolution = '{{secret}}'"
    exercise = reldsl.exercise(write(tmp_path, asking(spec, "mttf", more=more)))
    assert exercise.filled(exercise.parts[0].text) == r"3000 0.000333333 \frac{0.0000001}{2} x^{{2}} 1, 2.5"
    other = exercise.with_values({"m": "200"})
    assert other.placeholders() == {"m": "200", "lam": "0.005", "tiny": "0.0000001", "times": "1, 2.5"}
    assert other.filled("{{secret}}") == "400"
    assert other.check("a", 200).correct
    assert exercise.check("a", 3000).correct


def test_a_part_with_its_own_spec_varies_only_what_it_declares(tmp_path):
    own = "[[part]]\nid = 'f'\nask = 'reliability'\nspec = '''p = 0.9\nseries(2 of p)'''\n"
    symbolic = "[[part]]\nid = 'g'\nask = 'formula(mttf)'\nspec = 'exponential(rate=p)'\n"
    exercise = reldsl.exercise(write(tmp_path, PUMPS + own + symbolic)).with_values({"p": 0.8})
    assert exercise.check("f", 0.64).correct
    assert exercise.check("g", "1/p").correct


def test_variants_cover_a_small_grid_and_sample_a_huge_one(tmp_path):
    pumps = reldsl.exercise(write(tmp_path, PUMPS))
    assert sorted(variant["p"] for variant in pumps.variants(100)) == [str(n / 100) for n in range(80, 96)]
    vary = "\n".join(f"{name} = {{ from = 0.1, to = 0.9, step = 1e-15 }}" for name in "ABC")
    huge = reldsl.exercise(write(tmp_path, varying("A, B, C = 0.5\nseries(A, B, C)", "reliability", vary)))
    assert len({tuple(variant.values()) for variant in huge.variants(50)}) == 50
    assert huge.variants(50)[:10] == huge.variants(10)
    assert reldsl.exercise(write(tmp_path, asking("A = 0.9", "reliability"))).variants(5) == [{}]


def test_a_variant_on_which_a_mistake_lands_is_dropped(tmp_path):
    path = write(tmp_path, varying("m = 5\nexponential(mean=m)", "reliability(2)", "m = [1, 4, 5]"))
    assert sorted(variant["m"] for variant in vetted_variants(reldsl.exercise(path), 10)) == ["4", "5"]
    (warning,) = check_exercise(path)
    assert "pumps.toml, part `a`: a usual mistake (rate for mean) would pass as right with m = 1" in warning


def test_it_is_kept_if_the_mistake_lands_on_them_all(tmp_path):
    spec = "m = 5\nweibull(shape=1.001, scale=m)"
    path = write(tmp_path, varying(spec, "reliability(2, age=3)", "m = [40, 50]"))
    assert sorted(variant["m"] for variant in vetted_variants(reldsl.exercise(path), 10)) == ["40", "50"]
    assert any("(age ignored) would pass as right whatever the numbers" in line for line in check_exercise(path))


REPAIRED = "m = 500\npump ~ repairable(exponential(mean=m), repair=exponential(mean=8))"


@pytest.mark.parametrize(
    ("spec", "ask"),
    [
        ("m = 500\nexponential(mean=m)", "reliability(200, age=300)"),
        ("m = 500\nseries(exponential(mean=m), exponential(rate=0.001))", "mean_residual_life(300)"),
        ("m = 500\nexponential(mean=m)", "hazard(200, age=300)"),
        (REPAIRED, "mttf"),
        (REPAIRED, "reliability(100)"),
        (REPAIRED, "availability"),
        (REPAIRED, "availability(10)"),
        ("m = 500\nstandby(2 of exponential(mean=m), dormant=1)", "mttf"),
    ],
)
def test_a_slip_that_is_no_mistake_in_this_problem_draws_no_warning(tmp_path, spec, ask):
    assert check_exercise(write(tmp_path, varying(spec, ask, "m = [400, 500]"))) == []


@pytest.mark.parametrize(
    ("spec", "ask", "said"),
    [
        ("exponential(mean=1)", "reliability(2)", "(rate for mean) would pass"),
        ("parallel(0.5)", "reliability", "(F for R) would pass"),
        ("series(0.001, 0.002)", "reliability(100)", "`exponential(rate=0.001)`"),
    ],
)
def test_a_coincidence_of_the_numbers_still_does(tmp_path, spec, ask, said):
    assert any(said in warning for warning in check_exercise(write(tmp_path, asking(spec, ask))))


def test_a_combination_with_no_answer_is_dropped_but_a_bad_value_is_an_error(tmp_path):
    path = write(tmp_path, varying("k = 2\nn = 5\nkofn(k, n of 0.7)", "count_paths", "k = [2, 4]\nn = [3, 5]"))
    assert len(vetted_variants(reldsl.exercise(path), 10)) == 3
    assert "no answer with k = 4, n = 3" in check_exercise(path)[0]
    with pytest.raises(reldsl.SpecError, match=r"p = 1\.\d.*between 0 and 1"):
        check_exercise(write(tmp_path, PUMPS.replace("to = 0.95, step = 0.01", "to = 1.0001, step = 0.0001")))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (asking("series(0.9, A)", "minimal_cuts"), "a component with none"),
        (asking("A = 0.9\nparallel(A, A)", "structure_function"), "`2 of A`"),
        (asking("p = 0.9", "reliability", more="[vary]\np = [0.7, 0.8]"), "no text shows it"),
        ('title = "T"\n[[part]]\nid = "a"\nchoices = ["B", "C"]\ncorrect = "C"', "looks like the letter"),
        ('title = "T"\n[[part]]\nid = "a"\nchoices = ["x", "y"]\ncorrect = 1', "counted from 1"),
    ],
)
def test_warnings(tmp_path, text, said):
    (warning,) = check_exercise(write(tmp_path, text))
    assert said in warning


def test_a_question_with_no_answer_is_an_error(tmp_path):
    with pytest.raises(reldsl.SpecError, match=r"pumps\.toml, part `a`, `ask`.*needs a lifetime"):
        check_exercise(write(tmp_path, asking("A = 0.9", "mttf")))


def test_the_reference_has_a_sound_example_and_the_true_limits(tmp_path):
    example, *others = re.findall(r"```toml\n(.*?)```", REFERENCE, re.DOTALL)
    [choice] = [block for block in others if block.startswith("[[part]]")]
    assert check_exercise(write(tmp_path, example + choice)) == []
    stated = dict(re.findall(r"\| `(MAX_ANSWER_\w+)` \| ([\d,]+) \|", REFERENCE))
    assert stated == {name: f"{value:,}" for name, value in vars(limits).items() if name.startswith("MAX_ANSWER_")}
