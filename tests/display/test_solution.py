import re

import pytest

import reldsl

HEADLINE = "A, D, E = 0.92\ntire = 0.95\nseries(A, parallel(D, E), kofn(4, 8, tire))"
BRIDGE = "X1, X2, X3, X4, X5 = 0.9\nnetwork(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)"


def test_a_notebook_gets_markdown_with_pictures_that_survive_being_untrusted():
    solution = reldsl.model(HEADLINE).explain()
    bundle = solution._repr_mimebundle_()
    page = bundle["text/markdown"]
    assert bundle.keys() == {"text/markdown", "text/plain"}
    assert len(re.findall(r'<img src="data:image/png;base64,[^"]+" alt="[^"]+"', page)) == 3
    assert not re.search("<svg|<style|<script", page)
    assert page.endswith("**Answer:** $R = 0.9141$")
    assert solution.answer == pytest.approx(0.9140979182117625)


def test_plain_text_holds_the_steps_and_the_answer():
    text = repr(reldsl.model(HEADLINE).explain())
    assert "Parallel: S1" in text
    assert text.endswith("Answer: R = 0.9141")
    assert "\\" not in text


@pytest.mark.parametrize("method", ["states", "cuts", "structure_paths", "pivot"])
def test_html_needs_nothing_from_outside(method):
    page = reldsl.model(BRIDGE).explain(method=method).html()
    assert "<math" in page
    assert not re.search(r'\$|\\[a-z]|<script|<link|src="(?!data:)', page)


def test_a_stepper_gets_each_step_and_its_picture():
    solution = reldsl.model(HEADLINE).explain()
    assert "Parallel" in solution.step_html(1)
    assert "Answer" in solution.step_html(-1)
    assert "Answer" not in solution.step_html(0)
    assert solution.step_diagram(2).size[1] < solution.step_diagram(0).size[1]
    assert solution.step_diagram(3) is None


def test_awkward_names_are_typeset():
    page = (
        reldsl.model("Pumpe_ä = 0.9\ntire = 0.8\nparallel(Pumpe_ä, 0.5, 2 of tire)").explain(method="paths").markdown()
    )
    for name in (r"\mathrm{Pumpe\_ä}", r"\mathrm{\_1}", r"\mathrm{tire[2]}"):
        assert name in page


def test_many_steps_make_few_pictures():
    spec = f"series({', '.join(f'parallel(0.9, 0.{i + 10})' for i in range(12))})"
    page = reldsl.model(spec).explain().markdown()
    assert page.count("<img") <= 5
    assert len(page) < 200_000


def test_a_reliability_that_is_all_but_one_says_by_how_much_it_misses():
    assert reldsl.model("parallel(20 of 0.9)").explain().markdown(pictures=False).endswith("$R = 1 - 10^{-20}$")
