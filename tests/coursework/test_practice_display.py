"""What practice shows, without a browser."""

import math

import numpy as np
import pytest
import sympy

import reldsl
from reldsl import shipped
from reldsl.coursework.practice.session import feedback
from reldsl.coursework.practice.statement import OPENED
from reldsl.coursework.practice.widget import Practice
from reldsl.coursework.readers.how_it_reads import how_it_reads
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.display.markup import as_markdown
from tests.coursework.writing import PUMPS, write

WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.fixture
def pumps(tmp_path):
    yield reldsl.exercise(write(tmp_path, PUMPS))
    OPENED.clear()


def test_without_a_kernel_the_statement_shows_with_its_hints_folded(pumps):
    bundle = pumps._repr_mimebundle_()
    assert WIDGET in bundle
    statement = bundle["text/markdown"]
    for shown in ["Two pumps and a valve", "$p = 0.9$", "**(b)** How reliable", "(b) The valve", "**(e)** Why?"]:
        assert shown in statement
    assert "<details><summary>Hint 2</summary>\n\nTwo in parallel give $1 - (1 - 0.9)^2$." in statement
    for hidden in ["0.94", "series(", "{{"]:
        assert hidden not in statement + bundle["text/plain"]


def test_the_solution_is_folded_and_follows_the_numbers(pumps):
    bundle = pumps.with_values({"p": 0.8}).solution("b")._repr_mimebundle_()
    assert bundle["text/markdown"].startswith("<details><summary>Solution of pumps, part b</summary>")
    assert "$1 - (1 - 0.8)^2$" in bundle["text/markdown"]
    assert "0.912" in bundle["text/markdown"]
    assert "0.912" not in bundle["text/plain"]
    whole = pumps.solution()
    assert whole.markdown().count("<details>") == 5
    assert all(shown in whole.html() for shown in ["<math", "series(parallel(A, B), V)", "(b) The valve"])


def test_feedback_is_for_the_numbers_on_show(pumps):
    assert feedback("pumps.b", "0.9405").result.correct
    practice = Practice(pumps)
    practice.new_numbers.click()
    p = float(practice.exercise.placeholders()["p"])
    assert p != 0.9
    marked = feedback("pumps.b", f"0.95*(1 - (1 - {p})^2)")
    assert marked.result.correct
    assert f"p = {p}" in repr(marked)


def test_feedback_opens_a_shipped_exercise_and_carries_errors_forward(pumps, tmp_path, monkeypatch):
    write(tmp_path, PUMPS, "25.9-9")
    monkeypatch.setattr(shipped, "EXERCISES", tmp_path)
    assert "<img" in feedback("25.9-9.a", "series(A, V)")._repr_mimebundle_()["text/html"]
    assert feedback("25.9-9.b", "0.855").result.score == 0.5
    for label, said in [("pumps", "Write both"), ("valves.a", "Open a file of your own"), ("pumps.z", "no part `z`")]:
        with pytest.raises(reldsl.SpecError, match=said):
            feedback(label, "1")


def test_a_students_text_stays_text(pumps):
    part = Practice(pumps).parts[1]
    part.input.value = "<img src=x onerror=alert(1)>"
    part.check_button.click()
    assert "could not be read" in part.verdict.value
    assert "<img" not in part.verdict.value
    assert as_markdown("The sets `{A}` and *no* `<b>` <b>") == r"The sets `{A}` and \*no\* `<b>` \<b\>"


def test_hints_come_one_at_a_time(pumps):
    part = Practice(pumps).parts[1]
    assert not part.hints.value
    part.hint_button.click()
    assert "Reduce the pumps" in part.hints.value
    assert "Two in parallel" not in part.hints.value
    part.hint_button.click()
    assert "Two in parallel" in part.hints.value
    assert part.hint_button.disabled


@pytest.mark.parametrize(
    ("kind", "answer", "reading"),
    [
        ("number", "93,6%", "Read as the number 0.936."),
        ("number", "1/8", "Read as the number 0.125."),
        ("list", (0.5, math.inf), "Read as the list `0.5, inf`."),
        ("structure", "X1*max(X2, X3)", "Read as the system `series(X1, parallel(X2, X3))`."),
        ("structure", "network(s <-> t: standby(A, B))", "Read as the system `network(s <-> t: standby(A, B))`."),
        ("sets", "{B, A} {V}", "Read as the sets `{A, B}, {V}`."),
        ("formula", "2*p - p^2", "Read as the formula `2*p - p^2`, in `p`."),
        ("text", "Because (", "Read as free text, which the instructor marks."),
        ("number", "# later", "There is no answer yet."),
        (None, "dfr", "Read as the words `DFR`."),
        (None, "{A}, {B}", "Read as the sets `{A}, {B}`."),
        (None, "Because (", "Read as the text `Because (`."),
    ],
)
def test_how_an_answer_reads(kind, answer, reading):
    assert how_it_reads(kind, answer) == reading


def test_python_values_as_text():
    assert answer_as_text(np.float64(0.5)) == "0.5"
    assert answer_as_text(np.array([[1, 2], [3, 4]])) == "[[1, 2], [3, 4]]"
    assert answer_as_text([{"X10", "X2"}]) == "[{X2, X10}]"
    assert answer_as_text({"A": np.int64(1)}) == "A: 1"
    assert answer_as_text(sympy.Symbol("p") ** 2 / 3) == "p^2/3"
    endless = []
    endless.append(endless)
    with pytest.raises(reldsl.LimitError, match="nests too deep"):
        answer_as_text(endless)
