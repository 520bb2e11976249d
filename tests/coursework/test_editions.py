"""An assignment keeps the edition of the course's exercises from which it was set."""

import json
import zipfile

import pytest

from reldsl import SpecError, shipped
from reldsl.coursework.assignments.assignment import read_assignment
from tests.coursework.classroom import cell_with, filled_in, load, read_csv, reldsl, source_of

# Part b asks for a network. The first edition took the same system in any form.
BLOCKS = {"25.3-1.b": "kofn(2, X1, X2, X3)"}
FIRST_TABLE = {"format": 1, "exercises": {"25.3-1": [{"p1": "0.9", "p2": "0.8", "p3": "0.7"}]}}


def assigned(folder, *exercises, form="notebook"):
    (folder / "hw.toml").write_text(f'title = "Homework"\nexercises = {json.dumps(exercises)}')
    reldsl("assign", folder / "hw.toml", "--out", folder / "release", "--format", form)
    return load(folder / "release" / "hw.ipynb")


@pytest.mark.parametrize(("table", "mark"), [(FIRST_TABLE, "1"), (None, "0")])
def test_only_a_new_assignment_is_marked_more_strictly(tmp_path, table, mark):
    if table:
        (tmp_path / "hw.variants.json").write_text(json.dumps(table))
    (tmp_path / "s1.ipynb").write_text(json.dumps(filled_in(assigned(tmp_path, "25.3-1"), "s1", BLOCKS)))
    reldsl("grade", tmp_path / "hw.toml", tmp_path / "s1.ipynb", "--out", tmp_path / "results")
    assert read_csv(tmp_path / "results" / "grades.csv")[0]["25.3-1.b"] == mark


def test_an_exercise_that_is_added_later_is_of_the_current_edition(tmp_path):
    (tmp_path / "hw.variants.json").write_text(json.dumps(FIRST_TABLE))
    assigned(tmp_path, "25.3-1", "25.1-1", form="gradescope")
    folders = [problem.exercise.path.parent for problem in read_assignment(tmp_path / "hw.toml").problems]
    assert folders == [shipped.FIRST_EDITION, shipped.EXERCISES]
    with zipfile.ZipFile(tmp_path / "release" / "autograder.zip") as archive:
        assert archive.read("assignment/exercises/25.3-1.toml") == (shipped.FIRST_EDITION / "25.3-1.toml").read_bytes()


def test_a_later_edition_is_refused(tmp_path):
    (tmp_path / "hw.variants.json").write_text(json.dumps(FIRST_TABLE | {"editions": {"25.3-1": 99}}))
    with pytest.raises(SpecError, match="later release"):
        assigned(tmp_path, "25.3-1")


def test_the_unit_in_an_answer_cell_is_not_taken_for_the_students_comment(tmp_path):
    (tmp_path / "own.toml").write_text('title = "T"\n[[part]]\nid = "a"\nask = "2 * 3"\nunit = "sq. m."')
    notebook = assigned(tmp_path, "own.toml")
    assert "(unit: sq m)" in source_of(cell_with(notebook, "%%answer own.a"))
    (tmp_path / "s1.ipynb").write_text(json.dumps(filled_in(notebook, "s1", {"own.a": "6"})))
    reldsl("grade", tmp_path / "hw.toml", tmp_path / "s1.ipynb", "--out", tmp_path / "results")
    [row] = read_csv(tmp_path / "results" / "grades.csv")
    assert (row["total"], row["flags"]) == ("1", "")
