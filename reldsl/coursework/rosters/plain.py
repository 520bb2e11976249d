"""A plain list of students, under whatever headers its maker chose."""

import re
from collections.abc import Sequence

from reldsl.coursework.rosters.roster import squashed, student_with
from reldsl.coursework.rosters.sheet import Sheet, headings
from reldsl.errors import SpecError
from reldsl.tables import Row, Table


def _any_of(*names: str) -> str:
    """A pattern for these headers as `headings` gives them, which is without accents."""
    return "|".join(squashed(name) for each in names for name in each.split(", "))


# The earlier a pattern stands, the better its column serves as the id in the results.
_IDS = (
    "id|studentid|orgdefinedid",
    "(student|matric(ulation)?|reg(istration)?|roll|candidate|enrol+ment|admission|index|id)(number|num|no|nr)|sid|"
    + _any_of(
        "Matrikel, Matrikelnummer, Matrikelnr, Studentnummer, matricola, matricule, matrícula, numéro étudiant",
        "nr albumu, nr indeksu, öğrenci no, номер студента, номер зачетной книжки",
        "学号, 學號, 学籍番号, 学生番号, 학번",
    ),
    "(sis)?(user|login|net|campus|university|person|u)id|username|user|login|identifier|"
    + _any_of("Benutzername, identifiant, usuario, логин, 用户名"),
    "(student)?e?mail(address)?|" + _any_of("E-Mail-Adresse, courriel, correo, почта, 邮箱, メール"),
)
# These head an id or a row number, and only the column itself can tell which.
_NUMBERS = "no|nr|num|number|" + _any_of("Nummer, numéro, номер, 编号, 序号, 番号, 번호")
_NAMES = (
    "(first|given|fore)names?|first|" + _any_of("Vorname, prénom, voornaam, имя, 名"),
    "(full|student|display)?name|student|"
    + _any_of("nom, nombre, nome, naam, ФИО, студент, 姓名, 氏名, 名前, 이름, 성명"),
    "(last|family|sur)name|last|" + _any_of("Nachname, apellido, apellidos, cognome, achternaam, фамилия, 姓"),
)
_LIKE_AN_ID = re.compile(r"\S*[\d@]\S*")


def read(table: Table, id_column: str | None = None) -> Sheet:
    header, ids = _chosen(table, id_column) if id_column else _found(table)
    rows = [row for row in _below(header, table) if any(headings(row))]
    names = _name_columns(header) or _likely_name(rows, ids)
    students = {
        row: student_with(map(_id_in, map(row.cell, ids)), " ".join(map(row.as_written, names))) for row in rows
    }
    return Sheet(table, header, students)


def column_of(header: Row, wanted: str) -> int | None:
    """By its heading, or its number from 1."""
    name = squashed(wanted)
    found = [
        place for place, each in enumerate(headings(header)) if each == name and (name or wanted == header.cell(place))
    ]
    is_number = wanted.isascii() and wanted.isdigit() and 0 < int(wanted) <= len(header.cells)
    return int(wanted) - 1 if is_number else next(iter(found), None)


def no_such_column(table: Table, wanted: str) -> SpecError:
    return SpecError(f"{table.name} has no column `{wanted}`. Give `--id-column` its heading, or its number from 1.")


def _id_in(cell: str) -> str:
    """Spreadsheets keep an id as text with `'` or `="..."`, and Brightspace with `#`."""
    return re.sub(r"""^['#]|^="(.*)"$""", r"\1", cell)


def _below(header: Row, table: Table) -> list[Row]:
    return [row for row in table.rows if row.line > header.line and headings(row) != headings(header)]


def _chosen(table: Table, wanted: str) -> tuple[Row, list[int]]:
    for place, row in enumerate(table.rows):
        if (column := column_of(row, wanted)) is None:
            continue
        if wanted.isdigit():
            # The header is the row above the first that has an id there; or, if ids are plain words, the first row.
            ids = (at for at, each in enumerate(table.rows) if _LIKE_AN_ID.fullmatch(each.cell(column)))
            start = next(ids, place + 1)
            row = table.rows[start - 1] if start else Row(0, ())
        return row, list(dict.fromkeys([column, *_columns(row, _IDS[1:])]))
    raise no_such_column(table, wanted)


def _found(table: Table) -> tuple[Row, list[int]]:
    """The first row that heads a column of ids. A list that starts straight away with an id needs none."""
    if header := next((row for row in table.rows if _columns(row, _IDS)), None):
        return header, _columns(header, _IDS)
    header = next((row for row in table.rows if _columns(row, (_NUMBERS,))), Row(0, ()))
    rows = _below(header, table)
    column = _columns(header, (_NUMBERS,))[0] if header.cells else 0
    cells = [row.cell(column) for row in rows]
    counts_rows = [cell.rstrip(".") for cell in cells] == [str(number) for number in range(1, len(rows) + 1)]
    has_other_ids = any(_LIKE_AN_ID.fullmatch(cell) for row in rows[:1] for cell in row.cells[1:])
    if all(map(_LIKE_AN_ID.fullmatch, cells)) and not (counts_rows and rows and (header.cells or has_other_ids)):
        return header, [column]
    raise SpecError(
        f"{table.name} has no column of ids that can be told. Name it with `--id-column`, by its heading or its number "
        "from 1; or give the file a first line such as `id,name`."
    )


def _columns(header: Row, patterns: tuple[str, ...]) -> list[int]:
    names = headings(header)
    return [column for pattern in patterns for column, name in enumerate(names) if re.fullmatch(pattern, name)]


def _name_columns(header: Row) -> list[int]:
    """Beside a column of given names alone, one headed `Name` holds the family name."""
    given, whole, family = (_columns(header, (pattern,))[:1] for pattern in _NAMES)
    return given + family if given and family else given + whole or family


def _likely_name(rows: Sequence[Row], ids: list[int]) -> list[int]:
    """The first column of text in which most students differ."""
    for column in range(len(rows[0].cells) if rows else 0):
        cells = [row.cell(column) for row in rows]
        if column not in ids and not _LIKE_AN_ID.fullmatch(cells[0]) and len(set(cells) - {""}) > 0.8 * len(rows):
            return [column]
    return []
