"""Canvas: reading a gradebook as the roster, and filling in the assignment's column."""

from __future__ import annotations

import re

from reldsl.coursework.rosters.roster import student_with, words_of
from reldsl.coursework.rosters.sheet import Sheet, Totals, Upload, as_mark, headings
from reldsl.tables import Row, Table

_OTHER_IDS = ("sisuserid", "sisloginid", "integrationid")


class Gradebook(Sheet):
    def filled_in(self, totals: Totals) -> Upload:
        rows = [row for row in self.table.rows if row.line >= self.header.line]
        points = next((row for row in rows if _is_points_line(row)), None)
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
                line[0] = "    " + line[0]
            lines.append(line)
        return Upload("canvas-upload.csv", self.table.saved_alike(lines), out_of)

    def _column_for(self, title: str) -> int | None:
        """Assignments follow `Section`, each headed `Title (id)`."""
        for column, cell in enumerate(self.header.cells):
            if column > 1 and words_of(re.sub(r"\(\d+\)$", "", cell)) == words_of(title):
                return column
        return None


def read(table: Table) -> Gradebook | None:
    for place, header in enumerate(table.rows):
        names = headings(header)
        if names[:2] == ["student", "id"] and {"section", *_OTHER_IDS} & set(names):
            columns = [1, *(names.index(name) for name in _OTHER_IDS if name in names)]
            students = {
                row: student_with(map(row.cell, columns), row.cell(0))
                for row in table.rows[place + 1 :]
                if row.cell(1) and words_of(row.cell(0)) not in (["student", "test"], ["test", "student"])
            }
            return Gradebook(table, header, students)
    return None


def _is_points_line(row: Row) -> bool:
    return words_of(row.cell(0)) == ["points", "possible"]
