"""What every kind of roster file has in common: a header, lines of students, and perhaps a place for marks."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from reldsl.coursework.rosters.roster import Student, squashed
from reldsl.errors import SpecError
from reldsl.tables import Row, Table

_EXCUSED = "EX"


class Totals(NamedTuple):
    """The marks to upload. Students who handed nothing in are not among them."""

    title: str
    out_of: float
    by_id: Mapping[str, float]
    zero_if_missing: bool = True


class Upload(NamedTuple):
    name: str
    contents: bytes
    out_of: float
    conflicts: Mapping[str, str]  # by id, where the file held something other than the student's mark
    notes: list[str]


class Marks(NamedTuple):
    cells: dict[Row, str]  # for the students about whom there is something to say
    out_of: float
    conflicts: dict[str, str]


@dataclass(frozen=True)
class Sheet:
    table: Table
    header: Row
    students: Mapping[Row, Student]

    def filled_in(self, totals: Totals) -> Upload | None:
        """This file with the marks in it, if it came from a system that takes it back. `SpecError` says why not."""
        return None

    def marks_column(self, column: int | None, totals: Totals, most: str) -> Marks:
        """The cell for each student, scaled to the maximum written as `most` and with its decimal mark."""
        if most and number_in(most) is None:
            raise SpecError(f"{self.table.name} gives `{most}` as the maximum mark. Make that a number, such as `100`.")
        marks = Marks({}, number_in(most) or totals.out_of, {})
        for row, student in self.students.items():
            present = "" if column is None else row.cell(column)
            mark = totals.by_id.get(student.id, 0.0) * marks.out_of / (totals.out_of or 1)
            if present.upper() == _EXCUSED:
                marks.cells[row] = present
                marks.conflicts[student.id] = "excused in the gradebook, and left so"
            elif student.id in totals.by_id or (totals.zero_if_missing and not present):
                marks.cells[row] = as_mark(mark).replace(".", "," if "," in most else ".")
                if present and number_in(present) != 0 and not _is_rounding_of(present, mark):
                    marks.conflicts[student.id] = f"the upload replaces {present} in the gradebook with {as_mark(mark)}"
        return marks._replace(conflicts={id: text for id, text in marks.conflicts.items() if id in totals.by_id})

    def padded(self, row: Row) -> list[str]:
        return [*row.written, *[""] * (len(self.header.cells) - len(row.cells))]


def headings(row: Row) -> list[str]:
    """The cells of a header, in small letters and with nothing between their words."""
    return [squashed(cell) for cell in row.cells]


def number_in(cell: str) -> float | None:
    """A number from 0 up, with a decimal point or a decimal comma."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"[0-9]{1,9}([.,][0-9]*)?|[.,][0-9]+", cell) else None


def _is_rounding_of(cell: str, mark: float) -> bool:
    number, decimals = number_in(cell), len(cell.replace(",", ".").partition(".")[2])
    return number is not None and abs(number - mark) <= 0.51 * 10 ** -min(decimals, 2)


def as_mark(mark: float) -> str:
    return f"{mark:.4f}".rstrip("0").rstrip(".")
