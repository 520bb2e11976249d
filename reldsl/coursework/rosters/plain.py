"""A plain list of students, under whatever headers its maker chose."""

import re

from reldsl.coursework.rosters.roster import student_with
from reldsl.coursework.rosters.sheet import Sheet, headings
from reldsl.errors import SpecError
from reldsl.tables import Row, Table

# The earlier a pattern stands, the better its column serves as the id in the results.
_IDS = (
    "id|studentid",
    "(student|matriculation|registration|roll|candidate|id)(number|num|no|nr)|sid|matrikel(nummer|nr)",
    "(sis)?(user|login|net|campus|university|person|u)id|username|user|login|identifier",
    "(student)?e?mail(address)?",
)
_NAMES = (
    "(first|given|fore)names?|first|vorname|prenom",
    "(full|student|display)?name|student|nom|nombre",
    "(last|family|sur)name|last|nachname",
)


def read(table: Table) -> Sheet:
    header = _header_of(table)
    ids = _columns(header, _IDS) or [0]
    names = _name_columns(header) if header.cells else [1]
    students = {
        row: student_with(
            (re.sub(r"""^'|^="(.*)"$""", r"\1", row.cell(column)) for column in ids),
            " ".join(map(row.as_written, names)),
        )
        for row in table.rows
        if row.line > header.line and any(headings(row)) and headings(row) != headings(header)
    }
    return Sheet(table, header, students)


def _header_of(table: Table) -> Row:
    """The first row that heads a column of ids. A list that starts straight away with an id needs none."""
    header = next((row for row in table.rows if _columns(row, _IDS)), None)
    if header:
        return header
    if all(re.fullmatch(r"\S*[\d@]\S*", row.cell(0)) for row in table.rows):
        return Row(0, ())
    raise SpecError(f"{table.name} has no column of ids. Give it a first line such as `id,name`.")


def _columns(header: Row, patterns: tuple[str, ...]) -> list[int]:
    names = headings(header)
    return [column for pattern in patterns for column, name in enumerate(names) if re.fullmatch(pattern, name)]


def _name_columns(header: Row) -> list[int]:
    """Beside a column of given names alone, one headed `Name` holds the family name."""
    given, whole, family = (_columns(header, (pattern,))[:1] for pattern in _NAMES)
    return given + family if given and family else given + whole or family
