"""What every kind of roster file has in common: a header, lines of students, and perhaps a place for marks."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from reldsl.coursework.rosters.roster import Student, words_of
from reldsl.errors import SpecError
from reldsl.tables import Row, Table


class Totals(NamedTuple):
    """The marks to upload. Students who handed nothing in are not among them."""

    title: str
    out_of: float
    by_id: Mapping[str, float]


class Upload(NamedTuple):
    name: str
    contents: bytes
    out_of: float


@dataclass(frozen=True)
class Sheet:
    table: Table
    header: Row
    students: Mapping[Row, Student]

    def filled_in(self, totals: Totals) -> Upload | None:
        """This file with the marks in it, if it came from a system that takes it back."""
        return None

    def marks_column(self, column: int | None, totals: Totals, most: str) -> tuple[dict[Row, str], float]:
        """The cell for each student, scaled to the maximum written as `most` and with its decimal mark."""
        if most and number_in(most) is None:
            raise SpecError(f"{self.table.name} gives `{most}` as the maximum mark. Make that a number, such as `100`.")
        out_of = number_in(most) or totals.out_of
        cells = {}
        for row, student in self.students.items():
            mark = totals.by_id.get(student.id, 0.0) * out_of / (totals.out_of or 1)
            cells[row] = as_mark(mark).replace(".", "," if "," in most else ".")
            # What stands there for a student with no submission, such as an excusal, is the instructor's decision.
            if student.id not in totals.by_id and column is not None and row.cell(column):
                cells[row] = row.as_written(column)
        return cells, out_of

    def padded(self, row: Row) -> list[str]:
        return [*row.written, *[""] * (len(self.header.cells) - len(row.cells))]


def headings(row: Row) -> list[str]:
    """The cells of a header, in small letters and with nothing between their words."""
    return ["".join(words_of(cell)) for cell in row.cells]


def number_in(cell: str) -> float | None:
    """A number from 0 up, with a decimal point or a decimal comma."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"[0-9]{1,9}([.,][0-9]*)?|[.,][0-9]+", cell) else None


def as_mark(mark: float) -> str:
    return f"{mark:.4f}".rstrip("0").rstrip(".")
