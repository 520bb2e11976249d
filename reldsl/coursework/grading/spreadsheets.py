"""Writing CSV in which no text can become a formula."""

import csv
import io
import re
from collections.abc import Iterable

# A spreadsheet set up for semicolons cuts the line at those, so a formula could start after one as well.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[=+\-@＝＋－＠])""")


def csv_line(cells: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(as_text, cells))
    return line.getvalue()


def from_text(cell: str) -> str:
    """A cell as it was before `as_text`."""
    return re.sub(r"""(^|;)'(?=[\s"]*[=+\-@＝＋－＠])""", r"\1", cell)


def as_text(cell: str) -> str:
    """An apostrophe in front is how spreadsheets mark a cell as text."""
    return _FORMULA_START.sub(r"\1'", " ".join(cell.split()))
