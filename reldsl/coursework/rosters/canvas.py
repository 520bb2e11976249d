"""Canvas: reading a gradebook as the roster, and filling in the assignment's column."""

from __future__ import annotations

import re

from reldsl.coursework.rosters.roster import student_with, words_of
from reldsl.coursework.rosters.sheet import Sheet, Totals, Upload, as_mark, headings
from reldsl.tables import Table

_OTHER_IDS = ("sisuserid", "sisloginid", "integrationid")


class Gradebook(Sheet):
    def filled_in(self, totals: Totals) -> Upload:
        rows = [row for row in self.table.rows if row.line >= self.header.line]
        points = next((row for row in rows if any(map(_is_points_label, row.cells))), None)
        column = self._column_for(totals.title)
        most = points.cell(column) if points and column is not None else ""
        cells, out_of = self.marks_column(column, totals, most)
        if column is None:
            cells[self.header] = totals.title.lstrip("=+-@ ")
            if points:
                cells[points] = as_mark(out_of)
        # Canvas expects the columns that it works out for itself to come last.
        worked_out = [i for i, cell in enumerate(points.cells if points else ()) if "read only" in cell.casefold()]
        lines = []
        for row in rows:
            line = self.padded(row)
            if column is None:
                line.insert(min(worked_out, default=len(self.header.cells)), cells.get(row, ""))
            else:
                line[column] = cells.get(row, line[column])
            if row is points:
                line = [f"    {cell}" if _is_points_label(cell) else cell for cell in line]  # as Canvas writes it
            lines.append(line)
        return Upload("canvas-upload.csv", self.table.saved_alike(lines), out_of)

    def _column_for(self, title: str) -> int | None:
        """An assignment is headed `Title (id)`, and one that was added by hand `Title` alone."""
        for column, cell in enumerate(self.header.cells):
            if words_of(re.sub(r"\(\d+\)$", "", cell)) == words_of(title):
                return column
        return None


def read(table: Table) -> Gradebook | None:
    for place, header in enumerate(table.rows):
        names = headings(header)
        if {"student", "id"} <= set(names) and {"section", *_OTHER_IDS} & set(names):
            name, *ids = (names.index(each) for each in ("student", "id", *_OTHER_IDS) if each in names)
            students = {
                row: student_with(map(row.cell, ids), row.as_written(name))
                for row in table.rows[place + 1 :]
                if row.cell(ids[0]) and sorted(words_of(row.cell(name))) != ["student", "test"]
            }
            return Gradebook(table, header, students)
    return None


def _is_points_label(cell: str) -> bool:
    return words_of(cell) == ["points", "possible"]
