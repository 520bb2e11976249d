"""The manual's examples give what it says, and its tables are those of the code."""

import re
from pathlib import Path

import pytest

import reldsl
from reldsl import limits
from reldsl.cli.printing import as_text
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.word import WORDS

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
REFERENCE = PAGES[ROOT / "docs" / "language.md"]
NUMBER = re.compile(r"[0-9.]+(?:e-?[0-9]+)?")


def examples(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, flags=re.S | re.M)


def row_of(entry):
    takes = [name for name in entry.parameters if name not in entry.required + entry.one_of and entry in WORDS.values()]
    optional = f" Optional: {', '.join(f'`{name}`' for name in takes)}." if takes else ""
    return f"| {'<br>'.join(f'`{example}`' for example in entry.examples)} | {entry.meaning}{optional} |"


@pytest.mark.parametrize("spec", [spec for text in PAGES.values() for spec in examples(text, "rel")])
def test_a_spec_gives_the_answers_in_its_comments(spec):
    model = reldsl.model(spec)
    asked = re.findall(r"^\? (.*?)  # (.*)$", spec, flags=re.M)
    assert [question for question, _ in asked] == model.questions
    for question, written in asked:
        found = as_text(model.ask(question))
        assert NUMBER.sub("#", found) == NUMBER.sub("#", written)
        numbers = [list(map(float, NUMBER.findall(text))) for text in (found, written)]
        assert numbers[0] == pytest.approx(numbers[1], rel=5e-6, abs=0)


@pytest.mark.parametrize("name", ["python.md"])
def test_the_python_examples_give_the_values_in_their_comments(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, variables = "".join(examples(PAGES[ROOT / "docs" / name], "python")), {}
    exec(code, variables)
    claims = re.findall(r"^(\S.*?) +# ([0-9.]+)$", code, flags=re.M)
    assert claims
    for expression, value in claims:
        assert float(eval(expression, variables)) == pytest.approx(float(value), rel=5e-4)


@pytest.mark.parametrize("entry", [*WORDS.values(), *QUESTIONS.values()], ids=lambda entry: entry.name)
def test_the_reference_has_the_row_of_each_word_and_question(entry):
    assert row_of(entry) in REFERENCE.splitlines()


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.isupper()])
def test_the_reference_states_each_limit(name):
    assert any(f"| `{name}` | {getattr(limits, name):,} |" in text for text in PAGES.values())


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", re.sub(r"`!\[[^`]*`", "", PAGES[path]))
    assert [target for target in targets if not (path.parent / target).exists()] == []
