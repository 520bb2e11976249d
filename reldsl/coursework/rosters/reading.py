"""Reading a roster file of any kind, and refusing one that would lose or confuse students."""

import re
from dataclasses import replace

from reldsl.coursework.assignments.handout import folded
from reldsl.coursework.rosters import canvas, moodle, plain
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.coursework.rosters.sheet import Sheet
from reldsl.errors import SpecError
from reldsl.tables import Table


def read_roster(table: Table, id_column: str | None = None) -> tuple[Roster, Sheet]:
    download = canvas.read(table) or moodle.read(table)
    sheet = _with_ids_from(download, id_column) if download and id_column else download or plain.read(table, id_column)
    students: dict[str, Student] = {}
    for row, student in sheet.students.items():
        place = f"{table.name}, line {row.line}"
        if not student.id:
            raise SpecError(f"{place} has no id. Fill it in, or delete the line.")
        if re.fullmatch(r"\d[.,]\d+E\+\d+", student.id):
            raise SpecError(
                f"{place}: a spreadsheet has rounded an id to `{student.id}`. "
                "Export the list again, and keep that column as text."
            )
        earlier = students.setdefault(folded(student.id), student)
        if earlier.name.casefold() != student.name.casefold():
            raise SpecError(
                f"{place}: `{student.id}` is the id of both {earlier.name or 'a student with no name'} and "
                f"{student.name or 'a student with no name'}. Give each an id of their own."
            )
    if not students:
        raise SpecError(
            f"{table.name} lists no students. Write `id,name` on its first line, and a student on each other."
        )
    return Roster(list(students.values())), sheet


def _with_ids_from(sheet: Sheet, wanted: str) -> Sheet:
    """The system's own ids stay, since its downloads are named by them."""
    if (column := plain.column_of(sheet.header, wanted)) is None:
        raise plain.no_such_column(sheet.table, wanted)
    students = {}
    for row, student in sheet.students.items():
        main, *others = dict.fromkeys(filter(None, [row.cell(column), *student.ids]))
        students[row] = student._replace(id=main, other_ids=tuple(others))
    return replace(sheet, students=students)
