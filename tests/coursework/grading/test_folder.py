"""A results folder remembers what was handed in, belongs to one assignment, and survives a run that dies."""

import errno
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from reldsl.coursework.publishing import Draft, publishing
from reldsl.errors import SpecError
from tests.coursework.classroom import PUMPS, Classroom, load, read_csv, reldsl, snapshot

VERSION_1 = Path(__file__).parents[1] / "version_1"
ESSAY = {"essay.a": "Wear.", "essay.b": "c"}


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path)


def told(rows):
    return {id: (row["total"], row["flags"]) for id, row in rows.items()}


def test_a_late_batch_adds_to_the_earlier_one_even_without_the_roster(room):
    roster = room.write(
        "class.csv", "id,name,email\ns01,Sample One,\ns02,Sample Two,two@example.org\ns03,Sample Three,"
    )
    room.grade_batch({"s01.ipynb": room.notebook("s01")}, "--roster", roster)
    page = room.page("feedback/s01.html")
    rows = room.grade_batch({"mine.ipynb": room.notebook("two", {"pumps.b": 0.1})})
    assert told(rows) == {"s01": ("4", ""), "s02": ("3", ""), "s03": ("0", "missing: no submission")}
    assert room.page("feedback/s01.html") == page
    assert list(room.grade_batch({"s03.ipynb": room.notebook("s03")}, "--fresh")) == ["s03"]


def test_a_new_notebook_replaces_the_earlier_only_if_it_has_an_answer(room):
    room.grade_batch({f"{id}.ipynb": room.notebook(id, {"pumps.c": "{V}"}) for id in ("s01", "s02", "s03", "s04")})
    batch = {
        "s01.ipynb": room.notebook("s01"),
        "s02.ipynb": room.notebook("s02", {"pumps.b": 0.1, "pumps.c": "{V}"}),
        "s03.ipynb": load(room.released),
        "s04.ipynb": b"",
    }
    assert told(room.grade_batch(batch)) == {
        "s01": ("4", ""),
        "s02": ("2", "the mark fell from 3 to 2 with this notebook"),
        "s03": ("3", "several submissions: the one graded earlier counts, and not s03.ipynb (no answers)"),
        "s04": ("3", "could not mark s04.ipynb: the file is empty"),
    }
    before = snapshot(room.results)
    room.grade()
    reldsl("grade", room.assignment, "--out", room.results)
    assert snapshot(room.results) == before


def test_grading_the_first_batch_again_does_not_undo_a_later_notebook(room):
    first = {"s01.ipynb": room.notebook("s01", {"pumps.b": 0.1})}
    room.grade_batch(first)
    room.grade_batch({"s01.ipynb": room.notebook("s01")})
    assert told(room.grade_batch(first))["s01"] == (
        "4",
        "several submissions: the one graded earlier counts, and not s01.ipynb",
    )


def test_two_files_that_name_nobody_are_never_taken_for_one_student(room):
    room.grade_batch({"final.ipynb": room.notebook("", numbers_of="final")})
    assert len(room.grade()) == 1
    rows = room.grade_batch({"final.ipynb": room.notebook("", {"pumps.a": "A"}, numbers_of="final")})
    assert (len(rows), rows["final"]["total"]) == (2, "4")


def test_work_from_before_a_roster_finds_its_student_and_outlasts_the_roster(room):
    room.grade_batch({"work.ipynb": room.notebook("one"), "other.ipynb": room.notebook("s02")})
    rows = room.grade_batch({}, "--roster", room.write("class.csv", "id,email\ns01,one@example.org\ns09,"))
    assert told(rows) == {"s01": ("4", ""), "s09": ("0", "missing: no submission"), "s02": ("4", "not on the roster")}
    assert list(room.grade_batch({}, "--roster", room.write("class.csv", "id\ns02"))) == ["s02", "s01"]


def test_a_correction_reaches_the_work_that_is_remembered(room):
    room.grade_batch({"s01.ipynb": room.notebook("s01")})
    room.write("pumps.toml", PUMPS.replace("V = 0.95", "V = 0.5"))
    assert told(room.grade_batch({}))["s01"] == ("3", "the mark fell from 4 to 3 when pumps.b was marked afresh")
    room.write("pumps.toml", PUMPS)
    assert told(room.grade())["s01"] == ("4", "the mark changed from 3 to 4 when pumps.b was marked afresh")


def test_the_instructors_mark_is_flagged_when_its_answer_changes_or_it_goes(tmp_path):
    room = Classroom(tmp_path, ("pumps", "essay"))
    room.write("results/marks.csv", "id,part,mark,comment\ns01,essay.a,1,")
    room.grade_batch({"s01.ipynb": room.notebook("s01", ESSAY)})
    rows = room.grade_batch({"s01.ipynb": room.notebook("s01", ESSAY | {"essay.a": "Wear, and a shared cause."})})
    assert told(rows)["s01"] == ("6", "essay.a: your mark was given before this notebook came")
    room.write("results/marks.csv", "id,part,mark,comment\ns01,essay.a,3,")
    assert told(room.grade())["s01"] == ("8", "")
    (room.results / "marks.csv").unlink()
    assert "essay.a: your mark of 3 is no longer in marks.csv" in room.grade()["s01"]["flags"]


def test_another_assignment_puts_the_results_away_and_the_first_brings_them_back(room):
    room.write("results/marks.csv", "id,part,mark\ns01,total,1")
    room.grade_batch({"s01.ipynb": room.notebook("s01")})
    first = snapshot(room.results)
    room.write("results/notes.txt", "mine")
    second = Classroom(room.folder / "next", name="hw2", title="Homework 2")
    second.results = room.results
    assert told(second.grade_batch({"s01.ipynb": second.notebook("s01")})) == {"s01": ("4", "")}
    assert snapshot(room.results / "hw") == first
    assert "moved to hw/" in second.printed
    rows = room.grade_batch({"s02.ipynb": room.notebook("s02")})
    assert told(rows) == {"s01": ("1", "total: mark overridden"), "s02": ("4", "")}
    assert [path.name for path in sorted(room.results.iterdir()) if path.is_dir()] == ["feedback", "hw2"]
    assert (room.page("notes.txt"), read_csv(room.results / "hw2" / "grades.csv")[0]["total"]) == ("mine", "4")


def test_a_file_of_the_same_name_with_other_exercises_is_another_assignment(room):
    room.grade_batch({"s01.ipynb": room.notebook("s01")})
    second = Classroom(room.folder / "next", ("valves",))
    second.results = room.results
    assert list(second.grade_batch({"s02.pdf": b"%PDF"})) == ["s02"]
    assert (room.results / "hw" / "grades.csv").exists()


@pytest.fixture
def old(room):
    """A folder that the first release wrote: s01 has 4, s02 has 3.5 with a mark of the instructor's, s03 is missing."""
    shutil.copytree(VERSION_1, room.folder, dirs_exist_ok=True)
    return room


def test_a_folder_of_format_1_keeps_its_marks_with_a_flag(old):
    page = old.page("feedback/s02.html")
    for batch in ({"s03.ipynb": old.notebook("s03"), "s02.ipynb": load(old.released)}, {}):
        rows = old.grade_batch(batch)
        assert [(row["name"], row["total"], "was kept" in row["flags"]) for row in rows.values()] == [
            ("Sample One", "4", True),
            ("Sample Two", "3.5", True),
            ("Sample Three", "4", False),
        ]
        assert old.page("feedback/s02.html") == page
    old.write("results/marks.csv", old.page("marks.csv").replace("0.5", "1") + "s02,total,-50%,")
    rows = old.grade_batch({"s01.ipynb": old.notebook("s01", {"pumps.b": 0.1})})
    assert (rows["s02"]["total"], told(rows)["s01"]) == ("2", ("3", "the mark fell from 4 to 3 with this notebook"))
    assert not list(old.results.glob("*yours*"))


def test_a_folder_of_format_1_is_put_away_for_another_assignment(old):
    before = snapshot(old.results)
    second = Classroom(old.folder / "next", name="hw2", title="Homework 2")
    second.results = old.results
    assert told(second.grade_batch({"s02.ipynb": second.notebook("s02", {"pumps.b": 0.1})})) == {"s02": ("3", "")}
    assert snapshot(old.results / "Homework 1") == before


@pytest.mark.parametrize(
    ("damage", "message"), [(lambda text: text[:-9], "damaged on line 2"), (lambda _: '{"format": 3}', "later release")]
)
def test_a_memory_that_cannot_be_read_stops_the_run(room, damage, message):
    room.grade_batch({"s01.ipynb": room.notebook("s01")})
    room.write("results/handed-in.jsonl", damage(room.page("handed-in.jsonl")))
    before = snapshot(room.results)
    with pytest.raises(SpecError, match=message):
        room.grade()
    assert snapshot(room.results) == before


def test_a_full_disk_leaves_the_earlier_results_whole(room, monkeypatch):
    room.grade_batch({"s01.ipynb": room.notebook("s01")})
    before, write = snapshot(room.results), Draft.write

    def fill_up(draft, name, contents):
        write(draft, name, contents)
        if name == "grades.csv":
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Draft, "write", fill_up)
    with pytest.raises(SpecError, match=r"Nothing was written .*No space left"):
        room.grade_batch({"s02.ipynb": room.notebook("s02")})
    assert snapshot(room.results) == before


KILLED = """
import os, pathlib, sys
from reldsl.coursework.publishing import publishing

steps = iter(range(int(sys.argv[2])))
for name in ("replace", "unlink"):
    def dying(*arguments, step=getattr(pathlib.Path, name), **named):
        return os._exit(9) if next(steps, None) is None else step(*arguments, **named)
    setattr(pathlib.Path, name, dying)
with publishing(pathlib.Path(sys.argv[1])) as draft:
    draft.write("inner/a", "old a")
    draft.write("b", "new b")
    draft.write("c", "new c")
    draft.remove("a")
"""


@pytest.mark.parametrize("steps", range(6))
def test_a_run_that_is_killed_at_any_step_is_undone_by_the_next(tmp_path, steps):
    before = {"a": b"old a", "b": b"old b"}
    for name, contents in before.items():
        (tmp_path / name).write_bytes(contents)
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path, str(steps)], check=False).returncode == 9
    assert (tmp_path / "b").read_bytes() in (b"old b", b"new b")
    assert (tmp_path / "a").exists() or (tmp_path / "inner" / "a").exists()
    with publishing(tmp_path):
        assert snapshot(tmp_path) == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot lock a folder")
def test_two_runs_cannot_write_to_one_folder_at_once(room):
    with publishing(room.results), pytest.raises(SpecError, match="Another run"):
        room.grade_batch({"s01.ipynb": room.notebook("s01")})
