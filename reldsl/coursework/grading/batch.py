"""Grading a batch: read the files, sort them by student, mark each pile, and write the results."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.assignments.variant_table import table_path
from reldsl.coursework.grading import marks_file, memory
from reldsl.coursework.grading.flags import Concern, Flag
from reldsl.coursework.grading.folder import ResultsFolder
from reldsl.coursework.grading.marker import Marker
from reldsl.coursework.grading.pages import Solutions, feedback_name, page
from reldsl.coursework.grading.piles import PileMarker, read_files, recall
from reldsl.coursework.grading.scripts import Script
from reldsl.coursework.grading.sorting import Handed, Pile, sort_into_piles
from reldsl.coursework.grading.spool import Spool
from reldsl.coursework.grading.spreadsheets import csv_line
from reldsl.coursework.grading.submissions import submitted_files
from reldsl.coursework.grading.summary import Summary
from reldsl.coursework.publishing import publishing
from reldsl.coursework.rosters.reading import read_roster
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.coursework.rosters.sheet import Sheet, Totals, Upload, as_mark
from reldsl.coursework.rosters.tables import open_table
from reldsl.errors import SpecError

Track = Callable[[Sequence[Any], str], Iterable[Any]]  # goes through the items, showing its progress


class Batch(NamedTuple):
    """What `reldsl grade` is given. With no submissions, the work that the folder remembers is marked afresh."""

    submissions: Path | None
    folder: Path
    roster: Path | None = None
    id_column: str | None = None
    encoding: str | None = None
    fresh: bool = False
    solutions: bool = False


class Results(NamedTuple):
    summary: Summary
    upload: Upload | None
    warnings: list[str]


class WrittenAnswer(NamedTuple):
    student: Student
    text: str
    mark: float | None


def grade_class(assignment: Assignment, batch: Batch, track: Track = lambda items, _: items) -> Results:
    if batch.submissions and batch.folder.resolve() == batch.submissions.resolve():
        raise SpecError("The results would be mixed up with the submissions. Choose another `--out` folder.")
    if batch.id_column and not batch.roster:
        raise SpecError("`--id-column` names a column of the roster. Give that too, with `--roster`.")
    table, warnings = open_table(batch.roster, batch.encoding) if batch.roster else (None, [])
    roster, sheet = read_roster(table, batch.id_column) if table else (None, None)
    with publishing(batch.folder) as draft, tempfile.TemporaryFile() as scratch, Marker(assignment) as marker:
        folder, spool = ResultsFolder(draft, assignment), Spool(scratch)
        known = (
            recall(memory.records_in(folder.earlier), assignment, spool) if folder.earlier and not batch.fresh else []
        )
        if listed := [each.student for each in known if each.known_by == "roster"]:
            roster = roster or Roster(listed)
        handed = _read(assignment, batch, spool, track)
        if not (handed or known or (sheet and batch.submissions)):
            where = f"{batch.submissions} holds no files" if batch.submissions else "There is no earlier work to mark"
            raise SpecError(f"{where}. Give the folder or the zip that has the class's notebooks.")
        piles = sort_into_piles(handed, known, assignment.name, roster)
        marks, doubts = open_table(folder.marks, batch.encoding, may_be_ours=True) if folder.marks else (None, [])
        overrides = marks_file.read_marks(marks, assignment, [pile.student for pile in piles]) if marks else {}
        pile_marker = PileMarker(assignment, roster, marker, spool)
        writer = _Writer(assignment, folder, spool, Solutions(spool) if batch.solutions else None)
        for pile in track(piles, "Marking"):
            writer.add(pile, *pile_marker.mark(pile, overrides.get(pile.student, {})))
        upload = writer.upload(sheet) if sheet else None
        writer.finish()
    return Results(writer.summary, upload, [*warnings, *doubts, *folder.notices])


def _read(assignment: Assignment, batch: Batch, spool: Spool, track: Track) -> list[Handed]:
    if batch.submissions is None:
        return []
    ours = [batch.folder, assignment.path, table_path(assignment.path), *filter(None, [batch.roster])]
    for exercise in (problem.exercise for problem in assignment.problems):
        ours += [exercise.path, *(exercise.path.parent / address for _, address in exercise.definition.pictures())]
    with submitted_files(batch.submissions, ours) as files:
        return read_files(track(files, "Reading"), assignment, spool)


class _Writer:
    """Writes each student's page as their script arrives, and the class's files at the end."""

    def __init__(
        self, assignment: Assignment, folder: ResultsFolder, spool: Spool, solutions: Solutions | None
    ) -> None:
        self.assignment = assignment
        self.folder = folder
        self.spool = spool
        self.solutions = solutions
        self.summary = Summary(assignment)
        self.records: list[int] = []
        self.has_unlisted_members = False
        self.written: dict[str, list[int]] = {
            label: [] for label, part in assignment.parts.items() if part.kind == "text"
        }

    def add(self, pile: Pile, script: Script, record: memory.Record) -> None:
        self.summary.add(script)
        self.records.append(self.spool.put(record))
        self.has_unlisted_members |= bool(record.group and not script.student.group)
        name = feedback_name(script.student.id)
        # With no notebook, the earlier page is the only record of the student's answers.
        if not (script.kept and any(self.folder.keep(feedback_name(each.student.id), name) for each in pile.earlier)):
            self.folder.write(
                name, page("feedback", assignment=self.assignment, script=script, solution=self.solutions)
            )
        for label, tickets in self.written.items():
            if text := script.answer(label):
                tickets.append(self.spool.put(WrittenAnswer(script.student, text, script.override(label).mark)))

    def upload(self, sheet: Sheet) -> Upload | None:
        marks = {line.student.id: line.total for line in self.summary.lines if line.has_mark}
        totals = Totals(self.assignment.title, self.assignment.out_of, marks, not self.has_unlisted_members)
        try:
            upload = sheet.filled_in(totals)
        except SpecError as error:
            self.folder.notices.append(f"No file to upload was written. {error.message}")
            return None
        if upload:
            self.folder.write(upload.name, upload.contents)
            for line in self.summary.lines:
                if conflict := upload.conflicts.get(line.student.id):
                    line.flags.append(Flag(Concern.GRADEBOOK, conflict))
        return upload

    def finish(self) -> None:
        for name in ("summary", "review"):
            self.folder.write(f"{name}.html", page(name, assignment=self.assignment, summary=self.summary))
        if self.written:
            answers = {label: map(self.spool.get, tickets) for label, tickets in self.written.items()}
            self.folder.write("free-text.html", page("free-text", assignment=self.assignment, answers=answers))
        if not self.folder.marks:
            self.folder.hand_over(marks_file.NAME, self._marks_to_fill_in())
        self.folder.write(memory.NAME, memory.as_lines(self.assignment, map(self.spool.get, self.records)))
        self.folder.write(memory.GRADES, self._grades())
        self.folder.finish()

    def _marks_to_fill_in(self) -> Iterator[str]:
        yield csv_line(marks_file.COLUMNS)
        for label, tickets in self.written.items():
            for ticket in tickets:
                yield csv_line([self.spool.get(ticket).student.id, label, "", ""])

    def _grades(self) -> Iterator[str]:
        yield csv_line(["id", "name", *self.assignment.parts, "total", "out_of", "flags"])
        for line in self.summary.lines:
            numbers = map(as_mark, [*line.marks, line.total, self.assignment.out_of])
            yield csv_line([line.student.id, line.student.name, *numbers, " | ".join(map(str, line.flags))])
