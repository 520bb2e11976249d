"""Every word and every question goes through every view. They come from their tables, so none is listed here."""

import re
from pathlib import Path

import numpy as np
import pytest

import reldsl
from reldsl import SpecError, widgets
from reldsl.evaluator.arithmetic.notation import NoClosedForm
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.word import LAWS, WORDS
from tests.coursework.writing import asking, write

# The names that examples may use. Their lives are unlike, so that the order of members matters.
PARTS = "A ~ exponential(mean=100)\nB ~ exponential(mean=60)\nC ~ weibull(shape=2, scale=90)\n"
STRESS, STRENGTH = "exponential(mean=1)", "exponential(mean=9)"
# A system that uses a word of each kind as `x`, if the word is no component itself.
USES = {
    Kind.COUNT: f"stress_strength(stress=each_cycle({STRESS}), strength=each_cycle({STRENGTH}), cycles=x)",
    Kind.EACH_CYCLE: "stress_strength(stress=x, strength=380, cycles=3)",
}
# What the questions are asked about.
PLANT = "m = 150 in [100, 200]\nN ~ poisson(mean=3)\nA ~ exponential(mean=m)\nB, C ~ exponential(mean=300)\n"
PLANT += "series(A, parallel(B, C))"
FIXED = "m = 0.9\nA, B = m\nparallel(A, B)"
FITTED = "m = 150 in [100, 200]\nA ~ fit(weibull, failures=[40, 90, m])"
RUNS = 20_000


def examples_of(table):
    every = [(entry, example) for entry in table.values() for example in entry.examples]
    return pytest.mark.parametrize(("entry", "example"), every, ids=[example for _, example in every])


def spec_of(word, example, system="{}"):
    declared = [line for line in PARTS.splitlines() if re.search(rf"\b{line[0]}\b", example)]
    return "\n".join([*declared, f"x = {example}", system.format(USES.get(word.kind, "x"))])


def specs_of(word, example):
    """The word alone, and beside another part."""
    return [spec_of(word, example), "y ~ exponential(mean=500)\n" + spec_of(word, example, "series({}, y)")]


def time_of(model):
    """A time by which a third of those that will ever fail have failed; or an earlier one, if all fail just then."""
    first, last = model.reliability([0, 1e300])
    t = float(f"{model.reliable_life(first - (first - last) / 3):.4g}") if first - last > 1e-3 else 1.0
    return t if model.reliability(t) else t / 2


def questions_for(model):
    t = time_of(model)
    timed = [f"hazard({t})", "mttf", f"mean_residual_life({t})"] if model.reliability(1e300) < 1e-9 else []
    return [f"reliability({t})", f"unreliability({t})", f"availability({t})", *timed]


def assert_names_no_other_word(text, spec):
    """A view that takes one word for another gives itself away by that word's name."""
    for word in WORDS.values():
        if word.kind is Kind.SUBSYSTEM and word.name not in ("series", "parallel", "network", "paths", "cuts"):
            assert word.name in spec or word.name not in text.lower()


def assert_simulation_agrees(model, question):
    found = model.simulate(question, n=RUNS)
    assert model.ask(question) == pytest.approx(found.estimate, abs=1.2 * np.max(found.upper - found.lower))


def assert_is_explained(model, question):
    solution = model.explain(question)
    page = solution.markdown()
    assert not re.search("break down|do not give", page)
    if isinstance(solution.answer, float):
        assert solution.steps[-1].result == pytest.approx(model.ask(question), rel=1e-6)
    assert_names_no_other_word(page.partition("<img")[0], model.text)


def assert_key_is_right(folder, model, question):
    exercise = reldsl.exercise(write(folder, asking(model.text, question)))
    key = model.ask(question)
    assert exercise.check("a", key).score == 1
    if isinstance(key, float) and np.isfinite(key):
        assert exercise.check("a", 0.37 * key + 0.011).score == 0
    assert exercise.solution().html()


@examples_of(WORDS)
def test_a_word_is_evaluated_as_it_is_simulated(entry, example):
    assert example.startswith(f"{entry.name}(")
    for model in map(reldsl.model, specs_of(entry, example)):
        assert [warning for warning in model.warnings if "fixed chance" not in warning.message] == []
        for question in questions_for(model):
            if not question.startswith("hazard"):
                assert_simulation_agrees(model, question)


@examples_of(WORDS)
def test_a_word_has_true_formulas_or_says_that_it_has_none(entry, example):
    for model in map(reldsl.model, specs_of(entry, example)):
        for question in questions_for(model):
            measure = question.partition("(")[0]
            if measure in ("reliability", "hazard", "mttf"):
                try:
                    formula = model.formula(measure)
                except NoClosedForm:
                    continue
                assert float(formula.subs("t", time_of(model))) == pytest.approx(model.ask(question), rel=1e-7)


@examples_of(WORDS)
def test_a_word_is_explained(entry, example):
    for model in map(reldsl.model, specs_of(entry, example)):
        for question in questions_for(model):
            assert_is_explained(model, question)


@examples_of(WORDS)
def test_a_word_is_drawn_with_its_members(entry, example):
    model = reldsl.model(specs_of(entry, example)[1])
    for options in [{}, {"t": time_of(model)}, {"values": False}, {"failed": ["y"]}, {"style": "tree"}]:
        diagram = model.diagram(**options)
        assert diagram.png.startswith(b"\x89PNG")
        assert_names_no_other_word(diagram.alt, model.text)
        for member in re.findall(r"\b[ABC]\b", example) if "style" not in options else ():
            assert re.search(rf"\b{member}\b", diagram.alt)


@examples_of(WORDS)
def test_a_word_is_plotted_and_slid(entry, example):
    model = reldsl.model(spec_of(entry, example))
    assert widgets.panels(model)
    widget = model.explore()
    for name, control in widget.controls.items():
        before = widget.values[name]
        if hasattr(control, "index"):
            control.index += 1 if control.index == 0 else -1
        else:
            control.value += 1 if control.value == control.min else -1
        assert widget.values[name] != before
        assert widget.scene.pictures
        widget.set(**{name: before})
    assert not widget.scene.problem


@examples_of(WORDS)
def test_a_word_is_set_and_marked(entry, example, tmp_path):
    model = reldsl.model(spec_of(entry, example))
    for question in questions_for(model)[:1]:
        assert_key_is_right(tmp_path, model, question)
    exercise = reldsl.exercise(write(tmp_path, asking(model.text, "structure_function")))
    assert exercise.check("a", model.text).score == 1


def test_no_view_tests_the_name_of_a_word():
    """Views go by the type of a law."""
    names = "|".join(name for name in LAWS if name not in QUESTIONS)
    test = re.compile(rf"""(\.word|\.name|\bword) (==|!=|in|not in) \(?"({names})"|case .*"({names})\"""")
    sources = {path: path.read_text(encoding="utf-8") for path in Path(reldsl.__file__).parent.rglob("*.py")}
    assert [path.name for path, source in sources.items() if test.search(source)] == []


def joining(word):
    """The word's first example about A and B, if it can hold blocks, and the reliability that it gives them."""
    example = re.sub(r"\((.*?)(\d+ of \w+(\(.*?\))?|A, B(, C)?|fails\(.*\))(?=[,)])", r"(\1A, B", word.examples[0])
    try:
        model = reldsl.model(PARTS + example)
        return (example, model.reliability(50)) if "A, B" in example and "A" in model.diagram().alt else None
    except SpecError:
        return None


JOININGS = dict(filter(None, (joining(word) for word in WORDS.values() if word.kind is Kind.SUBSYSTEM)))


@pytest.mark.parametrize("key", JOININGS)
def test_another_word_with_the_same_members_is_wrong_unless_it_is_the_same_system(key, tmp_path):
    exercise = reldsl.exercise(write(tmp_path, asking(PARTS + key, "structure_function")))
    assert len(JOININGS) >= 7
    for answer, reliability in JOININGS.items():
        result = exercise.check("a", answer)
        assert result.score == (reliability == pytest.approx(JOININGS[key], rel=1e-12)), answer
        assert_names_no_other_word(f"{result.message} {result.read_as}", key + answer)


@examples_of(QUESTIONS)
def test_a_question_goes_through_every_view(entry, example, tmp_path):
    assert example.partition("(")[0] == entry.name
    needs_a_time = example in ("reliability", "unreliability", "bounds", "importance(birnbaum)")
    model = reldsl.model(f"{FITTED if entry.name == 'estimate' else FIXED if needs_a_time else PLANT}\n? {example}")
    assert_is_explained(model, example)
    assert_key_is_right(tmp_path, model, example)
    assert not model.explore().scene.problem
    try:
        assert_simulation_agrees(model, example)
    except SpecError as refusal:
        assert "cannot be simulated" in refusal.message
    if isinstance(model.ask(example), float):
        assert widgets.panels(model, example, against="m")
