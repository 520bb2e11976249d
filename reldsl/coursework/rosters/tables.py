"""Opening a roster or a file of marks, in the encoding that the instructor names or else in the likeliest."""

import codecs
from pathlib import Path

from reldsl.errors import SpecError
from reldsl.files import encoding_of, read_bytes
from reldsl.limits import MAX_TABLE_BYTES
from reldsl.tables import Table, table_from
from reldsl.workbooks import is_workbook, sheets_in

_CODE_PAGES = {"cp1252": "Windows-1252", "cp1251": "Windows-1251", "gbk": "GBK", "cp932": "Shift JIS"}
_EXAMPLES = "`--encoding`, such as `cp1251`, `gbk` or `shift_jis`"


def open_table(path: Path, encoding: str | None, may_be_ours: bool = False) -> tuple[Table, list[str]]:
    """The table, and warnings about how it was read. A file that reldsl wrote is UTF-8, whatever the roster is."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    if is_workbook(data):
        first, *others = sheets_in(data, str(path)) or [Table(str(path), ())]
        return first, [f"Only {first.name} was read. To use another sheet, move it to the front."] * bool(others)
    found = encoding_of(data)
    is_known = found not in ("utf-8", "cp1252") or (found == "utf-8" and (may_be_ours or data.isascii()))
    if encoding and not is_known:
        return table_from(data, str(path), _checked(encoding, data, path)), []
    try:
        table = table_from(data, str(path))
    except SpecError as error:
        cure = f" If it is in an older code page, name that with {_EXAMPLES}." * (found == "cp1252")
        raise SpecError(error.message + cure) from None
    doubt = f"{path} was read as {_CODE_PAGES.get(table.encoding)}. If its text looks wrong, give its encoding with"
    return table, [f"{doubt} {_EXAMPLES}."] * (found == "cp1252")


def _checked(encoding: str, data: bytes, path: Path) -> str:
    """What Windows calls Shift JIS and GB2312 holds more characters than the standards of those names."""
    try:
        name = codecs.lookup(encoding).name
        name = {"shift_jis": "cp932", "gb2312": "gbk"}.get(name, name)
        data.decode(name)
    except LookupError:
        raise SpecError(f"There is no encoding `{encoding}`. Give another with {_EXAMPLES}.") from None
    except UnicodeError:
        raise SpecError(f"{path} is not in the encoding `{encoding}`. Give another with {_EXAMPLES}.") from None
    return name
