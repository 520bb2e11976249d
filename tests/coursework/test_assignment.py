"""Assignment files, their saved variants, and the notebook that is released."""

import ast
import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest

from reldsl import shipped
from reldsl.coursework.assignments.assignment import check_assignment, read_assignment
from reldsl.coursework.assignments.handout import Handout
from reldsl.errors import SpecError
from tests.coursework.classroom import (
    ESSAY,
    PUMPS,
    Classroom,
    cell_with,
    load,
    read_csv,
    reldsl,
    reliability,
    snapshot,
    source_of,
)

VERSION_1 = Path(__file__).with_name("version_1")


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path)


def assign(room):
    return reldsl("assign", room.assignment, "--out", room.released.parent)


def test_one_valid_notebook_with_a_cell_for_each_part(room):
    assert list(snapshot(room.released.parent)) == ["hw.ipynb"]
    nbformat.validate(load(room.released))
    sources = [source_of(cell) for cell in load(room.released)["cells"] if cell["cell_type"] == "code"]
    assert 'reldsl.student("")' in sources[0]
    starts = [re.match(r"%%answer (\S+)\n#", source) for source in sources]
    assert [found[1] for found in starts if found] == ["pumps.a", "pumps.b", "pumps.c"]


def test_the_notebook_gives_nothing_away(room):
    derived = PUMPS.replace("A, B = p", "A, B = p\nq = (1 - p)^2").replace("pumps first.", "pumps first: {{q}}.")
    room.write("pumps.toml", derived)
    assign(room)
    text = room.released.read_text(encoding="utf-8")
    assert not re.search(r"series|parallel|A, B|minimal_cuts|structure_function|Reduce|Square|solution", text)
    values = [float(variant["p"]) for variant in load(room.folder / "hw.variants.json")["exercises"]["pumps"]]
    assert set(map(float, re.findall(r"0\.\d+", text))) == {0.95, *values}
    assert len(values) > 20 and not set(map(reliability, values)) & set(values)


def test_the_table_is_vetted(tmp_path):
    """With p = 0.5, R is F. With 1.5 there is no answer."""
    exercise = (
        'title = "One"\ntext = "{{p}}"\nspec = "p = 0.9\\nA = p\\nseries(A, 1)"\nvary = {p = [0.5, 0.7, 0.8, 1.5]}\n'
    )
    (tmp_path / "one.toml").write_text(exercise + '[[part]]\nid = "a"\nask = "reliability"', encoding="utf-8")
    (tmp_path / "hw.toml").write_text('title = "T"\nexercises = ["one.toml"]', encoding="utf-8")
    assert sorted(variant["p"] for variant in read_assignment(tmp_path / "hw.toml").table["one"]) == ["0.7", "0.8"]
    assert not (tmp_path / "hw.variants.json").exists()


def test_a_saved_table_is_reused_and_only_ever_added_to(room):
    before, pumps = snapshot(room.folder), load(room.folder / "hw.variants.json")["exercises"]["pumps"]
    assert "reused" in assign(room)
    assert snapshot(room.folder) == before
    assert check_assignment(room.assignment) == []
    room.write("pumps.toml", PUMPS.replace("to = 0.85", "to = 0.7"))
    assert "The `[vary]` of `pumps` has changed" in assign(room)
    assert "has changed" in check_assignment(room.assignment)[-1]
    assert room.released.read_bytes() == before["release/hw.ipynb"]
    room.write("essay.toml", ESSAY)
    room.write("hw.toml", 'title = "Homework 1"\nexercises = ["essay.toml"]')
    assign(room)
    assert load(room.folder / "hw.variants.json") == {"format": 1, "exercises": {"pumps": pumps, "essay": [{}]}}


@pytest.mark.parametrize(
    ("name", "contents", "message"),
    [
        ("hw.toml", 'title = "T"\nexercise = ["pumps.toml"]', "Did you mean `exercises`"),
        ("hw.toml", 'title = "T"\nexercises = []', "`exercises` needs at least 1"),
        ("hw.toml", 'title = "T"\nexercises = ["gone.toml"]', "There is no file .*gone.toml"),
        ("hw.toml", 'title = "T"\nexercises = ["pumps.toml", "./pumps.toml"]', "two exercises called `pumps`"),
        ("hw.toml", 'title = "T"\nexercises = ["my pumps.toml"]', "cannot write `my pumps` after `%%answer`"),
        ("hw.toml", PUMPS, "is an exercise, not an assignment"),
        ("hw.variants.json", "{", "is damaged"),
        ("hw.variants.json", '{"format": 1, "exercises": {"pumps": []}}', "is damaged"),
        ("hw.variants.json", '{"format": 2}', "later release"),
        (
            "hw.variants.json",
            '{"format": 1, "exercises": {"pumps": [{"r": "0.5"}]}}',
            "`r`, which pumps.toml no longer",
        ),
        ("hw.variants.json", '{"format": 1, "exercises": {"pumps": [{"p": "1.5"}]}}', "with p = 1.5"),
        ("release/hw.ipynb", "{}", "was not written by `reldsl assign`"),
    ],
)
def test_what_cannot_be_assigned_changes_no_file(room, name, contents, message):
    room.write("my pumps.toml", PUMPS)
    room.write(name, contents)
    before = snapshot(room.folder)
    with pytest.raises(SpecError, match=message):
        assign(room)
    assert snapshot(room.folder) == before


def test_a_handout_that_the_instructor_edited_is_never_overwritten(room):
    edited = room.released.read_text(encoding="utf-8").replace("## Problem 1", "## Problem 1, due on Friday")
    room.write("release/hw.ipynb", edited)
    assert "left as it is" in assign(room)
    assert snapshot(room.released.parent) == {"hw.ipynb": edited.encode()}
    room.write("pumps.toml", PUMPS.replace("Either of", "One of"))
    assert "kept as" in assign(room)
    files = snapshot(room.released.parent)
    assert (files["hw (yours 1).ipynb"], b"One of" in files["hw.ipynb"]) == (edited.encode(), True)
    room.write("pumps.toml", PUMPS)
    assert "kept as" not in assign(room)


def test_an_edited_source_for_nbgrader_is_kept_where_it_is_not_released(room):
    source = room.folder / "source" / "hw"
    reldsl("assign", room.assignment, "--out", source, "--format", "nbgrader")
    edited = room.write("source/hw/hw.ipynb", (source / "hw.ipynb").read_bytes() + b"\n").read_bytes()
    room.write("pumps.toml", PUMPS.replace("V = 0.95", "V = 0.9"))
    reldsl("assign", room.assignment, "--out", source, "--format", "nbgrader")
    assert (list(snapshot(source)), (room.folder / "hw (yours 1).ipynb").read_bytes()) == (["hw.ipynb"], edited)


def test_a_handout_of_format_1_is_replaced_only_if_it_is_untouched(tmp_path):
    folder = shutil.copytree(VERSION_1, tmp_path / "old")
    (folder / "pumps.toml").write_text(PUMPS, encoding="utf-8")
    original = (folder / "release" / "hw.ipynb").read_bytes()
    for handout, names in [
        (original, ["hw.ipynb"]),
        (original.replace(b"Save the", b"Keep the"), ["hw (yours 1).ipynb", "hw.ipynb"]),
    ]:
        (folder / "release" / "hw.ipynb").write_bytes(handout)
        reldsl("assign", folder / "hw.toml", "--out", folder / "release")
        assert sorted(snapshot(folder / "release")) == names


def test_files_of_format_1_still_open(tmp_path):
    """These files are never written again: notebooks like them are in students' hands."""
    folder = shutil.copytree(VERSION_1, tmp_path / "old")
    (folder / "pumps.toml").write_text(PUMPS, encoding="utf-8")
    cell = cell_with(load(folder / "s01.ipynb"), "reldsl.problem(")
    handout = Handout.from_data(ast.literal_eval(source_of(cell).partition("reldsl.problem")[2]))
    assert "probability 0.8, V" in handout.markdown("s01")
    reldsl("grade", folder / "hw.toml", folder / "s01.ipynb", "--out", tmp_path / "results")
    [row] = read_csv(tmp_path / "results" / "grades.csv")
    assert (row["id"], row["total"], row["flags"]) == ("s01", "4", "")


def test_an_answer_recorded_in_a_later_format_is_flagged(room):
    notebook = room.notebook("s01")
    record = "reldsl-answer " + json.dumps({"format": 2})
    cell_with(notebook, "reldsl.checklist")["outputs"] = [{"data": {"text/plain": record}}]
    room.hand_in("s01.ipynb", notebook)
    assert "recorded by a later release" in room.grade()["s01"]["flags"]


@pytest.mark.parametrize("path", sorted((shipped.EXERCISES / "assignments").glob("*.toml")), ids=lambda path: path.stem)
def test_the_sample_assignments_give_students_different_numbers(path, tmp_path, monkeypatch):
    monkeypatch.setattr("reldsl.coursework.assignments.assignment.VARIANTS_OF_AN_EXERCISE", 4)
    monkeypatch.setattr("reldsl.coursework.exercises.vetting.LEAST_TRIED", 4)
    copy = shutil.copy(path, tmp_path)
    reldsl("assign", copy, "--out", tmp_path)
    table = load(tmp_path / f"{path.stem}.variants.json")["exercises"]
    assert len(table) >= 3 and all(len(variants) > 1 for variants in table.values())
