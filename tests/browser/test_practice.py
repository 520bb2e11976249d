"""An exercise worked in JupyterLab as a new student would, mistakes included."""

import re

import nbformat

import reldsl
from tests.browser.lab import ERRORS
from tests.coursework.writing import PUMPS, write

CELLS = [
    'import reldsl\npumps = reldsl.exercise("pumps.toml")\npumps',
    "%%answer pumps.b\n0.0595",
    'pumps.solution("b")',
]


def press(where, label):
    where.get_by_role("button", name=label, exact=True).click()


def answer(part, text, told):
    part.locator("input, textarea").fill(text)
    press(part, "Check")
    part.get_by_text(told).wait_for()


def test_working_an_exercise(lab, tmp_path):
    write(lab.folder, PUMPS)
    with lab.open("practice.ipynb", CELLS) as page:
        widget, typed, solution = (page.locator(".jp-CodeCell").nth(i) for i in range(3))
        structure, number, cuts, choice = (widget.locator(".widget-vbox .widget-vbox").nth(i) for i in range(4))
        typed.get_by_text("confuses reliability with unreliability").wait_for()
        assert widget.locator("math").first.is_visible()

        answer(structure, "series(A, B V)", "A comma is probably missing")
        structure.locator("textarea").fill("network(s -> a: A, a -> t: V, s -> t: B)")
        structure.locator("textarea").blur()
        structure.locator("img").wait_for()
        press(structure, "Check")
        structure.get_by_text("yours works, but the real one fails").wait_for()
        answer(number, "1 - 0.1*(1 - 0.9*0.95)", "carried forward")
        press(number, "Hint")
        number.get_by_text("Reduce the pumps first.").wait_for()
        assert not number.get_by_text("Two in parallel").count()
        answer(cuts, "{A, V}, {B, V}", "confuses paths with cuts")
        press(choice, "(b)")
        press(choice, "Check")
        choice.get_by_text("Right.").wait_for()
        widget.screenshot(path=tmp_path / "mistakes.png")

        answer(number, "0,9", "Give more digits")
        answer(number, "94.05%", "Right.")
        press(number, "Solution")
        number.get_by_text("the valve is in series with them").wait_for()
        number.screenshot(path=tmp_path / "solution.png")

        press(widget, "New numbers")
        widget.get_by_text("Right.").first.wait_for(state="detached")
        p = re.search(r"0\.\d+", widget.locator("math").first.text_content())[0]
        assert p != "0.9"
        answer(number, f"0.95*(1 - (1 - {p})^2)", "Right.")

        written = solution.get_by_text("the valve is in series with them")
        assert not written.is_visible()
        solution.locator("summary").click()
        written.wait_for()
        solution.screenshot(path=tmp_path / "folded.png")
        assert not page.locator(ERRORS).count()


def test_a_saved_notebook_that_is_not_trusted_keeps_the_statement_and_the_solution(lab, tmp_path):
    pumps, notebook = reldsl.exercise(write(tmp_path, PUMPS)), nbformat.v4.new_notebook()
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    for shown in (pumps, pumps.solution("b")):
        data = {kind: content for kind, content in shown._repr_mimebundle_().items() if kind.startswith("text/")}
        notebook.cells.append(nbformat.v4.new_code_cell(outputs=[nbformat.v4.new_output("display_data", data)]))
    nbformat.write(notebook, lab.folder / "saved.ipynb")
    with lab.open("saved.ipynb", run=False) as page:
        page.get_by_text("How reliable is it?").wait_for()
        for summary, inside in [
            ("Hint 1", page.get_by_text("Reduce the pumps")),
            ("Solution of", page.locator("details img")),
        ]:
            assert not inside.first.is_visible()
            page.locator("summary", has_text=summary).click()
            inside.first.wait_for()
        page.locator("details mjx-container").last.wait_for()
        page.screenshot(path=tmp_path / "saved.png")
