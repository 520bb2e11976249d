"""Canvas: reading a gradebook as the roster, and filling in the assignment's column."""

import re

from reldsl.coursework.rosters.roster import student_with, words_of
from reldsl.coursework.rosters.sheet import Sheet, Totals, Upload, as_mark, headings, number_in
from reldsl.errors import SpecError
from reldsl.tables import Row, Table

_OTHER_IDS = ("sisuserid", "sisloginid", "integrationid")
_IDENTITY = ("student", "lastname", "firstname", "id", *_OTHER_IDS, "rootaccount", "section")
_ASSIGNMENT_ID = re.compile(r"\(\d+\)$")
_WORKED_OUT = re.compile(r"(current|final|override)(score|points|grade)")


class Gradebook(Sheet):
    def filled_in(self, totals: Totals) -> Upload:
        """Canvas takes any cell that differs from its own for a change, so nothing else that can change is sent."""
        below = [row for row in self.table.rows if row.line > self.header.line]
        points = next((row for row in below if any(map(_is_points_label, row.cells))), None)
        column = self._column_for(totals.title)
        marks = self.marks_column(column, totals, points.cell(column) if points and column is not None else "")
        cells = {self.header: totals.title.lstrip("=+-@ ") if column is None else self.header.as_written(column)}
        if points:
            cells[points] = as_mark(marks.out_of) if column is None else points.as_written(column)
        kept = self._kept_columns(points)
        lines = [
            # The label of the points is indented, as Canvas writes it.
            [*(" " * 4 * _is_points_label(row.cell(place)) + row.as_written(place) for place in kept), cell]
            for row, cell in (cells | marks.cells).items()
        ]
        notes = [f"The gradebook had no column `{totals.title}`, so one was added."] * (column is None)
        if not totals.zero_if_missing:
            notes.append("Some work is a group's, so students who handed in nothing were left out, and get no 0.")
        return Upload("canvas-upload.csv", self.table.saved_alike(lines), marks.out_of, marks.conflicts, notes)

    def _kept_columns(self, points: Row | None) -> list[int]:
        """Those that say who a student is; and custom ones that are read only, which come before any assignment."""
        names = headings(self.header)
        kept = [place for place, name in enumerate(names) if name in _IDENTITY]
        for place in range(max(kept) + 1, len(names)):
            if _ASSIGNMENT_ID.search(self.header.cell(place)) or _WORKED_OUT.search(names[place]):
                break
            if points and points.cell(place) and number_in(points.cell(place)) is None:
                kept.append(place)
        return kept

    def _column_for(self, title: str) -> int | None:
        """An assignment is headed `Title (id)`, and one that was added by hand `Title` alone."""
        titles = [_ASSIGNMENT_ID.sub("", cell).strip() for cell in self.header.cells]
        columns = [place for place, each in enumerate(titles) if each == title]
        columns = columns or [place for place, each in enumerate(titles) if words_of(each) == words_of(title)]
        if len(columns) > 1:
            raise SpecError(f"{self.table.name} has several columns called `{title}`. Delete all but the right one.")
        return columns[0] if columns else None


def read(table: Table) -> Gradebook | None:
    for place, header in enumerate(table.rows):
        names = headings(header)
        parts = ["student"] if "student" in names else ["lastname", "firstname"]
        if {*parts, "id"} <= set(names) and {"section", *_OTHER_IDS} & set(names):
            rows = table.rows[place + 1 :]
            if parts != ["student"] and not any(_is_points_label(cell) for row in rows for cell in row.cells):
                return None  # A registrar's list may have these columns too.
            ids = [names.index(each) for each in ("id", *_OTHER_IDS) if each in names]
            named = {row: ", ".join(filter(None, (row.as_written(names.index(x)) for x in parts))) for row in rows}
            students = {
                row: student_with(map(row.cell, ids), name)._replace(canvas_id=row.cell(ids[0]))
                for row, name in named.items()
                if row.cell(ids[0]) and sorted(words_of(name)) != ["student", "test"]
            }
            return Gradebook(table, header, students)
    return None


def _is_points_label(cell: str) -> bool:
    return words_of(cell) == ["points", "possible"]
