"""Moodle: reading a grading worksheet as the roster, and filling in its grades.

Its headers are translated, so a column that has no English header is known by its place and by what it holds. They
run: the participant, the name and ids unless marking is anonymous, the status, the group if any, the grade, and its
maximum or its scale.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reldsl.coursework.rosters.roster import student_with
from reldsl.coursework.rosters.sheet import Sheet, Totals, Upload, headings
from reldsl.errors import SpecError
from reldsl.tables import Row, Table

_PARTICIPANT = re.compile(r"([^\d]{2,40}?)\s*(\d+)")
_FRESH = (
    "Moodle skips a student whose grade has changed since the worksheet was downloaded, so use a new one each time."
)


class _Columns(NamedTuple):
    name: int | None
    ids: list[int]
    status: int | None
    group: int | None


@dataclass(frozen=True)
class Worksheet(Sheet):
    grade_column: int
    maximum: str

    def filled_in(self, totals: Totals) -> Upload:
        if "\n" in self.maximum or "scale" in headings(self.header):
            labels = ", ".join(self.maximum.split("\n"))
            raise SpecError(
                f"{self.table.name} grades on a scale ({labels}), and Moodle would skip numbers. Choose the labels "
                "from grades.csv yourself, or set the assignment's type of grade to Point and download it again."
            )
        marks = self.marks_column(self.grade_column, totals, self.maximum)
        lines = [self.padded(row) for row in [self.header, *self.students]]
        for line, row in zip(lines[1:], self.students, strict=True):
            line[self.grade_column] = marks.cells.get(row, line[self.grade_column])
        return Upload("moodle-upload.csv", self.table.saved_alike(lines), marks.out_of, marks.conflicts, [_FRESH])


def read(table: Table) -> Worksheet | None:
    header = next((row for row in table.rows if sum(map(bool, row.cells)) >= 3), None)
    if header is None:
        return None
    names = headings(header)
    first = names.index("identifier") if "identifier" in names else 0
    found = {row: _PARTICIPANT.fullmatch(row.cell(first)) for row in table.rows if row.line > header.line}
    participants = {row: match for row, match in found.items() if match}
    rows = list(participants)
    # A line that holds no participant may be a note under the table, but not a student.
    others = [row for row in found if row not in participants and sum(map(bool, row.cells)) > 2]
    if others or len({match[1].casefold() for match in participants.values()}) != 1:
        return None
    maximum = _place_of(names, "maximumgrade", "scale") or _maximum_column(rows, len(names))
    if {"identifier", "grade"} <= set(names):
        grade = names.index("grade")
        ids = [names.index(name) for name in ("idnumber", "username", "emailaddress") if name in names]
        columns = _Columns(_place_of(names, "fullname"), ids, _place_of(names, "status"), _place_of(names, "group"))
    elif maximum and len(participants[rows[0]][1].strip("-_ ")) > 2:
        grade = maximum - 1
        columns = _by_place(rows, grade)
    else:
        return None

    def cell(row: Row, column: int | None) -> str:
        return "" if column is None else row.as_written(column)

    students = {
        row: student_with([*map(row.cell, columns.ids), match[2]], cell(row, columns.name))._replace(
            participant=match[2],
            group=cell(row, columns.group),
            lateness=_lateness(cell(row, columns.status), is_english="identifier" in names),
            is_anonymous=columns.name is None and not columns.ids,
        )
        for row, match in participants.items()
    }
    return Worksheet(table, header, students, grade, next(filter(None, (cell(row, maximum) for row in rows)), ""))


def _place_of(names: list[str], *wanted: str) -> int | None:
    return next((names.index(name) for name in wanted if name in names), None)


def _maximum_column(rows: Sequence[Row], width: int) -> int | None:
    """The last column that gives everyone the same number, or the same scale with a label on each line."""
    for column in range(width - 1, 2, -1):
        cells = {row.cell(column) for row in rows}
        # A list of students may end in a year or a section, so a whole number counts only before Moodle's dates.
        form = r"\d+([.,]\d+)?|.+(\n.+)+" if column < width - 2 else r"\d+[.,]\d+"
        if len(cells) == 1 and re.fullmatch(form, cells.pop()):
            return column
    return None


def _by_place(rows: Sequence[Row], grade: int) -> _Columns:
    """An id is in a column in which no two students agree and nobody has a space. Addresses come last among them."""
    filled = {column: [row.cell(column) for row in rows if row.cell(column)] for column in range(1, grade)}
    ids = [
        column
        for column, cells in filled.items()
        if 1 < column < grade - 1 and cells and len(set(cells)) == len(cells) and not any(" " in cell for cell in cells)
    ]
    has_names = bool(ids) or (grade > 2 and len(set(filled[1])) > 0.8 * len(rows))
    status = next((c for c in filled if c > max(ids, default=has_names) and len(filled[c]) == len(rows)), None)
    group = status + 1 if status and status + 1 < grade else None
    return _Columns(1 if has_names else None, sorted(ids, key=lambda column: "@" in filled[column][0]), status, group)


def _lateness(status: str, is_english: bool) -> str:
    """In any language a delay follows the status, after a dash. An extension has a date there instead."""
    delay = r"\blate\b" if is_english else r" [-–] (?!.*(?:\d{4}|\d:\d\d)).*\d"
    return status if re.search(delay, status) else ""
