"""Reading a roster file of any kind, and refusing one that would lose or confuse students."""

import re
from pathlib import Path

from reldsl.coursework.handout import folded
from reldsl.coursework.rosters import canvas, moodle, plain
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.coursework.rosters.sheet import Sheet
from reldsl.errors import SpecError
from reldsl.tables import read_table


def read_roster(path: Path) -> tuple[Roster, Sheet]:
    table = read_table(path)
    sheet = canvas.read(table) or moodle.read(table) or plain.read(table)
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
