"""What a results folder remembers: its assignment, and for each student the work that counts and the marks it had.

It is one file with a JSON value on each line: a header, and then the students. A folder of format 1 has no such
file, so only the marks in its grades.csv can be kept.
"""

import html
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.grading.flags import Concern, Flag
from reldsl.coursework.grading.marks_file import Override
from reldsl.coursework.grading.notebook_files import Cell
from reldsl.coursework.grading.spreadsheets import from_text
from reldsl.coursework.rosters.roster import Student
from reldsl.coursework.rosters.sheet import number_in
from reldsl.errors import SpecError
from reldsl.tables import Row, read_table

NAME, GRADES = "handed-in.jsonl", "grades.csv"
FORMAT = 2


class Owner(NamedTuple):
    """The assignment that a folder belongs to. In format 1 only its title is known, and not its name."""

    name: str
    title: str
    exercises: list[str]

    def is_same_as(self, assignment: Assignment) -> bool:
        is_called_so = self.name == assignment.name if self.name else self.title in ("", assignment.title)
        return is_called_so and any(problem.id in self.exercises for problem in assignment.problems)


@dataclass
class Record:
    student: Student
    known_by: str  # "roster", "id" for the one typed, or "" if nothing says who this is
    path: str = ""
    group: str = ""
    cells: list[Cell] | None = None  # of the notebook that counts, without its pictures and other output
    seen: list[str] = field(default_factory=list)  # the digests of all the student's files so far
    about_files: list[Flag] = field(default_factory=list)
    changes: list[Flag] = field(default_factory=list)
    earned: dict[str, float] = field(default_factory=dict)  # by part, before the instructor's own marks
    total: float = 0.0
    overrides: dict[str, Override] = field(default_factory=dict)
    kept_total: float | None = None  # of a mark that has no notebook

    @property
    def is_empty(self) -> bool:
        return not (self.seen or self.overrides or self.kept_total is not None)

    def as_line(self) -> str:
        flags = {name: [[f.concern.name, *f[1:]] for f in vars(self)[name]] for name in ("about_files", "changes")}
        return json.dumps(vars(self) | flags | {"student": self.student._asdict()}) + "\n"

    @classmethod
    def from_line(cls, line: str) -> "Record":
        fields: dict[str, Any] = json.loads(line)
        for name in ("about_files", "changes"):
            fields[name] = [Flag(Concern[concern], *rest) for concern, *rest in fields[name]]
        fields["student"] = Student(**fields["student"] | {"other_ids": tuple(fields["student"]["other_ids"])})
        fields["cells"] = fields["cells"] and [Cell(*cell) for cell in fields["cells"]]
        fields["overrides"] = {label: Override(*each) for label, each in fields["overrides"].items()}
        return cls(**fields)


def as_lines(assignment: Assignment, records: Iterable[Record]) -> Iterator[str]:
    owner = Owner(assignment.name, assignment.title, [problem.id for problem in assignment.problems])
    yield json.dumps({"format": FORMAT, **owner._asdict()}) + "\n"
    yield from (record.as_line() for record in records)


def owner_of(folder: Path) -> Owner | None:
    """None if the folder holds no results."""
    if (folder / NAME).is_file():
        with (folder / NAME).open(encoding="utf-8", errors="replace") as file:
            try:
                header = json.loads(file.readline())
            except ValueError:
                header = None
        match header:
            case {"format": 2, "name": str(name), "title": str(title), "exercises": list(exercises)}:
                return Owner(name, title, exercises)
            case {"format": int(number)} if number > FORMAT:
                raise SpecError(f"{folder} was graded by a later release of reldsl. Upgrade reldsl.")
        raise _damaged(folder, 1)
    if not (rows := _grades_in(folder)):
        return None
    page = (folder / "summary.html").read_bytes() if (folder / "summary.html").is_file() else b""
    heading = re.search("<h1>(.*)</h1>", page.decode("utf-8", "replace"))
    exercises = [label.rpartition(".")[0] for label in rows[0].cells if "." in label]
    return Owner("", html.unescape(heading[1]) if heading else "", exercises)


def records_in(folder: Path) -> Iterator[Record]:
    if not (folder / NAME).is_file():
        header, *rows = _grades_in(folder) or [Row(0, ())]
        yield from (_kept(folder, header, row) for row in rows if row.cell(header.cells.index("id")))
        return
    with (folder / NAME).open(encoding="utf-8", errors="replace") as file:
        next(file)
        for number, line in enumerate(file, 2):
            try:
                yield Record.from_line(line)
            except (AttributeError, KeyError, TypeError, ValueError):
                raise _damaged(folder, number) from None


def _damaged(folder: Path, line: int) -> SpecError:
    return SpecError(
        f"{folder / NAME} is damaged on line {line}. Restore it from a copy; or move it away, and the marks in "
        f"{GRADES} will be kept until you grade the notebooks again."
    )


def _grades_in(folder: Path) -> list[Row]:
    """From the header on. Nothing if there is no such file, or if it is one of the instructor's own making."""
    rows = list(read_table(folder / GRADES).rows) if (folder / GRADES).is_file() else []
    return next((rows[place:] for place, row in enumerate(rows) if {"id", "total", "out_of"} <= set(row.cells)), [])


def _kept(folder: Path, header: Row, row: Row) -> Record:
    cells = {name: from_text(row.as_written(column)) for column, name in enumerate(header.cells)}
    marks = {}
    for label in [*(name for name in cells if "." in name), "total"]:
        if (mark := number_in(cells[label] or "0")) is None:
            place = f"{folder / GRADES}, line {row.line}"
            raise SpecError(f"{place}: `{cells[label]}` is not a mark that can be kept. Make it a number.")
        marks[label] = mark
    total, flags = marks.pop("total"), cells.get("flags", "")
    record = Record(Student(cells["id"], cells.get("name", "")), "id", earned=marks, total=total)
    if total or "missing: no submission" not in flags:
        record.kept_total = total
        record.about_files = [Flag(Concern.KEPT, f"its flags were: {flags}")] if flags else []
    return record
