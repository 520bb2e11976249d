"""Grading a class: read the files, sort them by student, mark each pile, and write the results."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reldsl.coursework.assignment import Assignment
from reldsl.coursework.grading import marks_file
from reldsl.coursework.grading.marker import Marker
from reldsl.coursework.grading.pages import Solutions, feedback_name, page
from reldsl.coursework.grading.scripts import Script, mark_pile, read_files
from reldsl.coursework.grading.sorting import sort_into_piles
from reldsl.coursework.grading.spool import Spool
from reldsl.coursework.grading.spreadsheets import csv_line
from reldsl.coursework.grading.submissions import submitted_files
from reldsl.coursework.grading.summary import Summary
from reldsl.coursework.publishing import Draft, publishing
from reldsl.coursework.rosters.reading import read_roster
from reldsl.coursework.rosters.roster import Student
from reldsl.coursework.rosters.sheet import Totals, Upload, as_mark
from reldsl.coursework.variant_table import table_path
from reldsl.errors import SpecError

Track = Callable[[Sequence[Any], str], Iterable[Any]]  # goes through the items, showing its progress


class Results(NamedTuple):
    summary: Summary
    upload: Upload | None
    warnings: list[str]


class WrittenAnswer(NamedTuple):
    student: Student
    text: str
    override: marks_file.Override | None


def grade_class(
    assignment: Assignment,
    submissions: Path,
    folder: Path,
    roster_path: Path | None = None,
    *,
    solutions: bool = False,
    track: Track = lambda items, _: items,
) -> Results:
    if folder.resolve() == submissions.resolve():
        raise SpecError("The results would be mixed up with the submissions. Choose another `--out` folder.")
    roster, sheet = read_roster(roster_path) if roster_path else (None, None)
    ours = [folder, assignment.path, table_path(assignment.path), *filter(None, [roster_path])]
    ours += [problem.exercise.path for problem in assignment.problems]
    with tempfile.TemporaryFile() as scratch, Marker(assignment) as marker:
        spool = Spool(scratch)
        with submitted_files(submissions, ours) as files:
            handed = read_files(track(files, "Reading"), assignment, spool)
        piles = sort_into_piles(handed, assignment.name, roster)
        if not piles:
            raise SpecError(f"{submissions} holds no files. Give the folder or the zip that has the class's notebooks.")
        overrides = marks_file.read_marks(folder / marks_file.NAME, assignment, [pile.student for pile in piles])
        with publishing(folder) as draft:
            writer = _Writer(assignment, draft, spool, Solutions(spool) if solutions else None)
            for pile in track(piles, "Marking"):
                script = mark_pile(pile, assignment, roster, marker, spool.get)
                script.overrides = overrides.get(pile.student, {})
                writer.add(script)
            writer.finish()
            totals = {line.student.id: line.total for line in writer.summary.lines if line.has_mark}
            upload = sheet.filled_in(Totals(assignment.title, assignment.out_of, totals)) if sheet else None
            if upload:
                draft.write(upload.name, upload.contents)
            draft.succeed_earlier_run(handed_over=marks_file.NAME)
    warnings = [f"Your own {name} was in the way, and is kept as {other}." for name, other in draft.set_aside.items()]
    if sheet and sheet.table.encoding == "cp1252":
        warnings.append(f"{roster_path} was read as Windows-1252. If its names look wrong, save it as CSV UTF-8.")
    return Results(writer.summary, upload, warnings)


class _Writer:
    """Writes each student's page as their script arrives, and the class's files at the end."""

    def __init__(self, assignment: Assignment, draft: Draft, spool: Spool, solutions: Solutions | None) -> None:
        self.assignment = assignment
        self.draft = draft
        self.spool = spool
        self.solutions = solutions
        self.summary = Summary(assignment)
        self.written: dict[str, list[int]] = {
            label: [] for label, part in assignment.parts.items() if part.kind == "text"
        }

    def add(self, script: Script) -> None:
        self.summary.add(script)
        feedback = page("feedback", assignment=self.assignment, script=script, solution=self.solutions)
        self.draft.write(feedback_name(script.student.id), feedback)
        for label, tickets in self.written.items():
            if text := script.answer(label):
                tickets.append(self.spool.put(WrittenAnswer(script.student, text, script.overrides.get(label))))

    def finish(self) -> None:
        self.draft.write("summary.html", page("summary", assignment=self.assignment, summary=self.summary))
        if self.written:
            answers = {label: map(self.spool.get, tickets) for label, tickets in self.written.items()}
            self.draft.write("free-text.html", page("free-text", assignment=self.assignment, answers=answers))
        if not (self.draft.folder / marks_file.NAME).exists():
            self.draft.write(marks_file.NAME, self._marks_to_fill_in())
        self.draft.write("grades.csv", self._grades())

    def _marks_to_fill_in(self) -> Iterator[str]:
        yield csv_line(marks_file.COLUMNS)
        for label, tickets in self.written.items():
            for ticket in tickets:
                yield csv_line([self.spool.get(ticket).student.id, label, "", ""])

    def _grades(self) -> Iterator[str]:
        yield csv_line(["id", "name", *self.assignment.parts, "total", "out_of", "flags"])
        for line in self.summary.lines:
            numbers = map(as_mark, [*line.marks, line.total, self.assignment.out_of])
            flags = [*line.flags, *(f"{label}: waits for your mark" for label in line.waiting)]
            yield csv_line([line.student.id, line.student.name, *numbers, " | ".join(flags)])
