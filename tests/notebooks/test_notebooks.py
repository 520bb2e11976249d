"""Every notebook runs clean, and what is stored in it is what it gives."""

import re
from decimal import Decimal

import nbformat
import pytest

from tests.notebooks.refresh import NOTEBOOKS, WIDGET_VIEW, run

every_notebook = pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
every_lesson = pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("[0-9]*.ipynb")), ids=lambda path: path.stem)

PICTURE = re.compile(r"data:image/png;base64,[\w+/=]+|<img [^>]*>")
DECIMAL = re.compile(r"(?<![\w.])([0-9]+\.[0-9]+)(?![0-9]|\.[0-9]|-[0-9])")
NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?")


def read(path):
    return nbformat.read(path, as_version=4)


def texts_of(cell):
    """What a cell shows in words and numbers. Pictures differ with the fonts of the machine."""
    texts = []
    for output in cell.get("outputs", []):
        data = output.get("data", {"text/plain": output.get("text", "")})
        texts += [PICTURE.sub("", text) for kind, text in sorted(data.items()) if kind.startswith("text/")]
    return texts


def prose_of(notebook):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


@every_notebook
def test_it_runs_clean_and_its_stored_output_is_fresh(path):
    for stored, fresh in zip(read(path).cells, run(path).cells, strict=True):
        assert not [output.text for output in fresh.get("outputs", []) if output.get("name") == "stderr"]
        shows_a_mistake = any(text.startswith(("Error: ", "Warning: ")) for text in texts_of(fresh))
        assert shows_a_mistake == ("shows-a-mistake" in fresh.metadata.get("tags", [])), fresh.source
        assert texts_of(stored) == texts_of(fresh), "Stale: run python -m tests.notebooks.refresh"


@every_notebook
def test_it_reads_well_without_a_kernel(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert path.stat().st_size < 1_000_000
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        assert cell.cell_type != "code" or cell.execution_count
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            assert output.output_type != "error"
            assert WIDGET_VIEW not in data
            assert "image/svg+xml" not in data
            assert "<style" not in data.get("text/html", "")
            assert not re.match(r"\w*Box\(|<\w+", data.get("text/plain", "")) or len(data) > 1, cell.source


@every_notebook
def test_its_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:|#|data:)([^)#\s]+)", prose_of(read(path)))
    assert [target for target in targets if not (path.parent / target).is_file() or ".." in target] == []


@every_lesson
def test_a_lesson_is_long_enough_to_learn_from_and_short_enough_to_finish(path):
    words = re.findall(
        r"[^\W\d]+(?:['’-]\w+)*", re.sub(r"\$\$.*?\$\$|\$.*?\$|\]\(.*?\)", " ", prose_of(read(path)), flags=re.S)
    )
    assert (400 if path.stem == "00-tour" else 1200) <= len(words) <= 2500


@every_lesson
def test_every_decimal_in_the_prose_stands_in_a_cell_or_rounds_one_of_its_results(path):
    notebook = read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    computed = " ".join(text for cell in code for text in [cell.source, *texts_of(cell)]).replace("{,}", "")
    known = {Decimal(number) for number in NUMBER.findall(computed)}
    known |= {100 * number for number in known if number <= 1}
    unsupported = [
        quoted
        for quoted in DECIMAL.findall(prose_of(notebook))
        if not any(
            abs(number - Decimal(quoted)) <= Decimal(5).scaleb(Decimal(quoted).as_tuple().exponent - 1)
            for number in known
        )
    ]
    assert unsupported == []
