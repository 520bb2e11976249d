"""Tables in the text files that spreadsheets save: reading their rows, and writing them back in the same form."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reldsl.cleaning import cleaned
from reldsl.errors import SpecError
from reldsl.files import code_page_of, decode, encoding_of, read_bytes
from reldsl.limits import MAX_TABLE_BYTES

# A comma comes late, since it also turns up inside numbers and names. So do the full-width signs.
_SEPARATORS = "\t;|,；，"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LINES_TO_JUDGE_BY = 200


class Row(NamedTuple):
    """The line of the file on which a row starts, and its cells without the spaces around them.

    `cells` are cleaned, to be read. `written` are as in the file, for people's names and for writing back.
    """

    line: int
    cells: tuple[str, ...]
    written: tuple[str, ...] = ()

    def cell(self, column: int) -> str:
        """A short row is blank on the right."""
        return self.cells[column] if column < len(self.cells) else ""

    def as_written(self, column: int) -> str:
        return self.written[column] if self.cell(column) else ""


@dataclass(frozen=True)
class Table:
    """The rows of a file that are not blank, titles and headers among them, and how the file was saved."""

    name: str
    rows: tuple[Row, ...]
    separator: str = ","
    encoding: str = "utf-8"
    line_ending: str = "\n"
    declares_separator: bool = False

    def saved_alike(self, rows: Iterable[Sequence[str]]) -> bytes:
        """A file of other rows in this one's form. If its code page lacks a character, it is UTF-8 with a mark."""
        text = io.StringIO()
        if self.declares_separator:
            text.write(f"sep={self.separator}{self.line_ending}")
        csv.writer(text, delimiter=self.separator, lineterminator=self.line_ending).writerows(rows)
        try:
            return text.getvalue().encode(self.encoding)
        except UnicodeEncodeError:
            return text.getvalue().encode("utf-8-sig")


def row_of(line: int, cells: Iterable[str]) -> Row:
    written = tuple([cell.replace("\ufeff", "").strip() for cell in cells])
    return Row(line, tuple([cleaned(cell).strip() for cell in written]), written)


def read_table(path: str | os.PathLike[str]) -> Table:
    return table_from(read_bytes(path, MAX_TABLE_BYTES), str(path))


def table_from(data: bytes, name: str, encoding: str | None = None) -> Table:
    """The table in the contents of a file called `name`."""
    if data.startswith(_WORKBOOK_MARKS):
        raise SpecError(f"{name} is a workbook, not text. Open it in the spreadsheet and save it as CSV.")
    encoding = encoding or (code_page_of(data) if (found := encoding_of(data)) == "cp1252" else found)
    text = decode(data, name, encoding)
    declared = _SEPARATOR_LINE.match(text)
    separator = declared[1] if declared else _separator_of(text)
    # The declaration becomes a blank line, so that the lines keep their numbers.
    rows = _rows(text[declared.end() - 1 :] if declared else text, separator, name)
    line_ending = "\r\n" if "\r\n" in data[:100_000].decode(encoding, "ignore") else "\n"
    return Table(name, rows, separator, encoding, line_ending, declared is not None)


def _separator_of(text: str) -> str:
    """The first separator that cuts most lines into the same number of cells; else the one that does so for most."""
    unquoted = re.sub(r'"[^"]*"', "x", text)
    lines = [line for line in unquoted.split("\n") if line.strip()][:_LINES_TO_JUDGE_BY]
    agreeing = {}
    for separator in _SEPARATORS:
        # Tabs at the ends of lines may be strays or blank cells, so they are counted both ways.
        holding = [line for line in lines if separator in line.strip("\t")]
        counts = Counter(line.strip("\t").count(separator) for line in holding)
        counts |= Counter(line.count(separator) for line in holding)
        agreeing[separator] = max(counts.values(), default=0)
        if agreeing[separator] > len(lines) / 2:
            return separator
    if not any(agreeing.values()):
        return ","
    # Decimal commas can outnumber the separators of short rows, but then the header has no comma.
    first = next(line for line in lines if any(separator in line for separator in _SEPARATORS))
    return max(_SEPARATORS, key=lambda separator: (agreeing[separator] > 1 and separator in first, agreeing[separator]))


def _rows(text: str, separator: str, name: str) -> tuple[Row, ...]:
    if separator in '"\n ':
        raise SpecError(f"{name}, line 1: `sep={separator}` is not a usable separator. Write `sep=,` or `sep=;`.")
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=separator, skipinitialspace=True)
    rows, line, added_line = [], 1, text.count("\n") + 2
    try:
        for cells in reader:
            # Only a quotation that is never closed swallows the blank line added above.
            if cells and reader.line_num == added_line:
                raise csv.Error
            row = row_of(line, cells)
            if any(row.cells):
                rows.append(row)
            line = reader.line_num + 1
    except csv.Error:
        raise SpecError(
            f'{name}, line {line}: a cell here does not end. Look for a quotation mark `"` that is never closed.'
        ) from None
    return tuple(rows)
