"""The released notebook in a real kernel, far from the assignment's files."""

import re

import pytest

from reldsl.coursework.assignments.handout import Handout, variant_number
from reldsl.errors import SpecError
from tests.coursework.classroom import (
    Classroom,
    cell_with,
    code_cell,
    filled_in,
    load,
    reliability,
    run,
    shown,
    source_of,
)


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    return Classroom(tmp_path_factory.mktemp("class"), ("pumps", "essay"))


def test_it_runs_clean_before_anything_is_answered(room, tmp_path):
    notebook = run(load(room.released), tmp_path)
    assert "Type your student id" in shown(cell_with(notebook, "reldsl.student("))
    assert "probability …, V with 0.95" in shown(cell_with(notebook, '"exercise": "pumps"'))
    assert "- (c) A cold spare" in shown(cell_with(notebook, '"exercise": "essay"'))
    assert "no answer yet" in shown(cell_with(notebook, "%%answer pumps.a"))
    closing = shown(notebook["cells"][-1])
    assert "`pumps.a`, `pumps.b`, `pumps.c`, `essay.a`, `essay.b`" in closing
    assert "Your id is blank" in closing and "Save the notebook" in closing


@pytest.fixture(scope="module")
def worked(room, tmp_path_factory):
    """A student's notebook, stripped of metadata and run in a folder that even holds the exercise."""
    notebook = filled_in(load(room.released), " S01 ", {"pumps.a": "series(V, parallel(A, B))", "essay.b": "c"})
    cells = notebook["cells"]
    for cell in cells:
        cell["metadata"] = {}
    right = reliability(room.p_for("s01"))
    cells.insert(2, code_cell(f"%%answer pumps.b\n{right} # early"))
    cells[-1:-1] = [
        code_cell('import numpy as np\nreldsl.exercise("pumps.toml");'),
        code_cell("%%answer pumps.b\n0.125 # wrong"),
        code_cell("%%answer pumps.d\n1"),
        code_cell(f'reldsl.answer("pumps.b", np.float64({right}))'),
        code_cell('reldsl.answer("pumps.c", [{"V"}, {"A", "B"}])'),
    ]
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
    folder = tmp_path_factory.mktemp("student")
    (folder / "pumps.toml").write_bytes((room.folder / "pumps.toml").read_bytes())
    return run(notebook, folder)


def test_it_shows_the_students_numbers_and_what_is_still_empty(room, worked):
    assert f"probability {room.p_for('s01'):g}, V" in shown(cell_with(worked, '"exercise": "pumps"'))
    assert "run:** `essay.a`." in shown(worked["cells"][-1])
    assert "no part `pumps.d`" in shown(cell_with(worked, "%%answer pumps.d"))


def test_right_and_wrong_answers_get_the_same_words_in_any_order(worked):
    early, wrong = (re.sub(r"[\d.]+", "", shown(cell_with(worked, mark))) for mark in ("# early", "# wrong"))
    assert early == wrong
    assert "Read as the number" in early


def test_recorded_answers_are_marked_and_flagged_once_edited(room, worked):
    room.hand_in("s01.ipynb", worked)
    row = room.grade()["S01"]
    assert (row["pumps.b"], row["pumps.c"], row["total"]) == ("1", "1", "5")
    assert "reldsl.answer" not in row["flags"]
    edited = load(room.submissions / "s01.ipynb")
    for cell in edited["cells"]:
        for output in cell.get("outputs", []):
            output["data"] = {"text/plain": output["data"]["text/plain"]}
    tidied, changed = (cell_with(edited, f'reldsl.answer("pumps.{part}"') for part in "bc")
    tidied["source"] = source_of(tidied) + " \r\n"
    changed["source"] = source_of(changed).replace('"V"', '"W"')
    room.hand_in("s01.ipynb", edited)
    row = room.grade()["S01"]
    assert row["total"] == "5"
    assert re.findall(r"(\S+): the reldsl.answer cell was edited after it ran", row["flags"]) == ["pumps.c"]


def test_ids_spread_over_the_variants_whatever_their_case():
    assert variant_number(" STRASSE ", "pumps", 60) == variant_number("straße", "pumps", 60)
    pairs = {(variant_number(f"s{n}", "pumps", 5), variant_number(f"s{n}", "valves", 5)) for n in range(300)}
    assert len(pairs) == 25


@pytest.mark.parametrize(("data", "message"), [({"format": 3}, "Upgrade reldsl"), ({"format": 1}, "has been changed")])
def test_a_problem_cell_that_cannot_be_shown(data, message):
    with pytest.raises(SpecError, match=message):
        Handout.from_data(data)


def test_a_changed_id_and_an_answer_in_a_comment_are_pointed_out_in_the_kernel(room, tmp_path):
    other = room.stranger_to("s07")
    notebook = room.notebook(other, {"essay.b": "# c"})
    notebook["cells"].append(code_cell('reldsl.student("s07")', id="again"))
    notebook = run(notebook, tmp_path)
    assert "is a comment, and is not marked" in shown(cell_with(notebook, "%%answer essay.b"))
    assert f"It was `{other}` when you gave some answers" in shown(notebook["cells"][-1])
