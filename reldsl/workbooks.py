"""The tables in an `.xlsx` workbook."""

import io
import re
import warnings
import zipfile
from typing import Any

from reldsl.errors import LimitError, SpecError
from reldsl.limits import MAX_TABLE_BYTES
from reldsl.tables import Table, row_of

_MOST_UNPACKED = 5 * MAX_TABLE_BYTES  # XML is several times as long as the same cells in CSV
_MOST_COLUMNS = 1000


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets_in(data: bytes, name: str) -> list[Table]:
    """Each sheet that is not hidden or empty. A formula is the value that was saved with it."""
    from openpyxl import load_workbook

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _MOST_UNPACKED:
            raise LimitError(f"{name} is too large once unpacked (MAX_TABLE_BYTES). Save the one sheet as CSV.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            tables = [_table(sheet, name) for sheet in sheets if sheet.sheet_state == "visible"]
    except SpecError:
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile, the XML parser or its own checks raise.
        problem = f"{name} cannot be read as an .xlsx workbook ({type(error).__name__})"
        raise SpecError(f"{problem}. Open it in the spreadsheet and save it as CSV.") from None
    return [table for table in tables if table.rows]


def _table(sheet: Any, name: str) -> Table:
    sheet.reset_dimensions()  # which some programs write wrongly
    rows = (row_of(line, map(_text_of, cells[:_MOST_COLUMNS])) for line, cells in enumerate(sheet.iter_rows(), 1))
    return Table(f"{name}, sheet {sheet.title}", tuple(row for row in rows if any(row.cells)), encoding="utf-8-sig")


def _text_of(cell: Any) -> str:
    """A whole number is shown with the leading zeros of its format, which are part of an id."""
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool) and float(cell.value).is_integer():
        return str(int(cell.value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    return "" if cell.value is None else str(cell.value)
