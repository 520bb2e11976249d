"""The instructor's own marks: for written answers, and in place of any mark that was worked out."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from reldsl.cleaning import cleaned
from reldsl.coursework.assignment import Assignment
from reldsl.coursework.grading.spreadsheets import as_text
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.coursework.rosters.sheet import headings, number_in
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.tables import read_table

NAME = "marks.csv"
COLUMNS = ("id", "part", "mark", "comment")
TOTAL = "total"


class Override(NamedTuple):
    mark: float
    comment: str


def read_marks(path: Path, assignment: Assignment, students: Sequence[Student]) -> dict[Student, dict[str, Override]]:
    """A line that cannot be applied stops the run, since its mark would otherwise be lost unseen."""
    rows = read_table(path).rows if path.exists() else ()
    header = next((row for row in rows if set(COLUMNS[:3]) <= set(headings(row))), None)
    if header is None:
        if rows:
            raise SpecError(f"{path} must start with the line `{','.join(COLUMNS)}`. If it is another file, move it.")
        return {}
    names = headings(header)
    as_written = {cleaned(as_text(student.id)): student for student in students}
    roster = Roster(students)
    most = {label: part.points for label, part in assignment.parts.items()} | {TOTAL: assignment.out_of}
    labels = {label.casefold(): label for label in most}
    marks: dict[Student, dict[str, Override]] = defaultdict(dict)
    for row in rows[rows.index(header) + 1 :]:
        who, part, written = (row.cell(names.index(name)) for name in COLUMNS[:3])
        comment = row.as_written(names.index("comment")) if "comment" in names else ""
        if not written:
            continue
        place = f"{path}, line {row.line}"
        student, label, mark = (
            as_written.get(who) or roster.with_id_like(who),
            labels.get(part.casefold()),
            number_in(written),
        )
        if student is None:
            raise SpecError(f"{place}: no student has the id `{who}`. Write it as it is in grades.csv.")
        if label is None:
            advice = did_you_mean(part, most) or f" Write one of {listed(most, 'or')}."
            raise SpecError(f"{place}: there is no part `{part}`.{advice}")
        if mark is None or mark > most[label]:
            raise SpecError(
                f"{place}: `{written}` is not a mark for `{label}`. Write a number from 0 to {most[label]:g}."
            )
        if label in marks[student]:
            raise SpecError(f"{place}: `{who}` already has a mark for `{label}`. Delete one of the two lines.")
        marks[student][label] = Override(mark, comment)
    return marks
