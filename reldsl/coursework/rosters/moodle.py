"""Moodle: reading a grading worksheet as the roster, and filling in its grades.

Its headers are translated, so a column that has no English header is known by its place and by what it holds.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from reldsl.coursework.rosters.roster import student_with
from reldsl.coursework.rosters.sheet import Sheet, Totals, Upload, headings
from reldsl.tables import Row, Table

_PARTICIPANT = re.compile(r"([^\d]{2,40}?)\s*(\d+)")


@dataclass(frozen=True)
class Worksheet(Sheet):
    grade_column: int
    maximum: str

    def filled_in(self, totals: Totals) -> Upload:
        cells, out_of = self.marks_column(self.grade_column, totals, self.maximum)
        lines = [self.padded(row) for row in [self.header, *cells]]
        for line, cell in zip(lines[1:], cells.values(), strict=True):
            line[self.grade_column] = cell
        return Upload("moodle-upload.csv", self.table.saved_alike(lines), out_of)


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
    maximum = names.index("maximumgrade") if "maximumgrade" in names else _maximum_column(rows, len(names))
    if {"identifier", "grade"} <= set(names):
        grade = names.index("grade")
    elif maximum and len(participants[rows[0]][1].strip("-_ ")) > 2:
        grade = maximum - 1
    else:
        return None
    name = names.index("fullname") if "fullname" in names else first + 1
    columns = _id_columns(names, rows, grade)
    students = {
        row: student_with([*map(row.cell, columns), match[2]], row.as_written(name), participant=match[2])
        for row, match in participants.items()
    }
    most = next((row.cell(maximum) for row in rows if maximum is not None and row.cell(maximum)), "")
    return Worksheet(table, header, students, grade, most)


def _maximum_column(rows: Sequence[Row], width: int) -> int | None:
    """The last column that gives everyone the same number with two decimals."""
    for column in range(width - 1, 3, -1):
        cells = {row.cell(column) for row in rows}
        if len(cells) == 1 and re.fullmatch(r"\d+[.,]\d\d", cells.pop()):
            return column
    return None


def _id_columns(names: list[str], rows: Sequence[Row], grade: int) -> list[int]:
    """The columns in which no two students agree, and nobody has a space: the id number first, addresses last."""
    if english := [names.index(name) for name in ("idnumber", "username", "emailaddress") if name in names]:
        return english
    filled = {column: [row.cell(column) for row in rows if row.cell(column)] for column in range(2, grade - 1)}
    columns = [
        column
        for column, cells in filled.items()
        if cells and len(set(cells)) == len(cells) and not any(" " in cell for cell in cells)
    ]
    return sorted(columns, key=lambda column: "@" in filled[column][0])
