"""Times as they are typed in a spreadsheet: with either decimal mark, grouped thousands, a unit or a `+`."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from reldsl.errors import SpecError

_TIME = re.compile(
    r"(?P<sign>[-+]?|>) ?(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.])?)(?P<exponent>e[-+]?\d+)?"
    r" ?(?P<unit>[^\W\d_]*)\.? ?(?P<plus>\+?)"
)
_UNITS = re.compile(
    r"|[hdsy]|ms|hrs?|hours?|std|mins?|minutes?|secs?|seconds?|days?|weeks?|months?|yrs?|years?|cycles?|km|mi|miles?"
)
_FORMS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


class Cell(NamedTuple):
    """The text of a cell, and its place as a message gives it."""

    place: str
    text: str

    def error(self, trouble: str) -> SpecError:
        shown = " ".join(self.text.split())
        return SpecError(f"{self.place}: `{shown[:40]}{'...' * (len(shown) > 40)}` {trouble}")


class Time(NamedTuple):
    value: float
    marked_censored: bool


def _parts(text: str) -> re.Match[str] | None:
    if len(text) > 100:
        return None
    plain = text.casefold().replace("−", "-").replace("’", "'")
    # Spreadsheets keep a number as text by writing '120 or ="120".
    parts = _TIME.fullmatch(plain.lstrip("'=").strip('"'))
    return parts if parts and _UNITS.fullmatch(parts["unit"]) else None


def is_time(text: str) -> bool:
    return _parts(text) is not None


def read_times(cells: Sequence[Cell], separator: str) -> list[Time]:
    """The times in cells that belong together, and so share one decimal mark and one unit."""
    read = [(cell, _readable_parts(cell)) for cell in cells]
    mark = _decimal_mark([(cell, parts["digits"]) for cell, parts in read], separator)
    unit = next((parts["unit"] for _, parts in read if parts["unit"]), "")
    times = []
    for cell, parts in read:
        if parts["unit"] and parts["unit"].removesuffix("s") != unit.removesuffix("s"):
            raise cell.error(f"is not in the unit `{unit}` of the times above it. Give every time in one unit.")
        if not _FORMS[mark].fullmatch(parts["digits"]):
            raise cell.error(
                f"is not a number with `{mark}` as its decimal mark. Write all times alike, as in `1234{mark}5`."
            )
        value = float(re.sub(rf"[^\d{mark}]", "", parts["digits"]).replace(",", ".") + (parts["exponent"] or ""))
        if parts["sign"] == "-" and value:
            raise cell.error("is negative. Measure every time from 0, and mark a censored one with `+`, as in `120+`.")
        if value == math.inf:
            raise cell.error("is too large for a number. Correct it.")
        times.append(Time(value, bool(parts["plus"]) or parts["sign"] == ">"))
    return times


def _readable_parts(cell: Cell) -> re.Match[str]:
    if not cell.text:
        raise SpecError(f"{cell.place}: the time is missing. Fill it in, or remove the row.")
    parts = _parts(cell.text)
    if parts is None:
        raise cell.error(
            "is not a time. Write how long the unit ran as a plain number, such as `120.5`, or remove the row."
        )
    return parts


def _decimal_mark(numbers: list[tuple[Cell, str]], separator: str) -> str:
    """The mark of the first number that can be read in only one way. `1,250` alone can be read in two."""
    doubtful = []
    for cell, digits in numbers:
        marks = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
        if len(marks) == 1:
            return marks[0]
        # Files with semicolons come from countries where a point may group thousands.
        if marks and ("," in digits or ("." in digits and separator == ";")):
            doubtful.append((cell, digits))
    if doubtful:
        cell, digits = doubtful[0]
        whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".")
        raise cell.error(
            f"could mean {whole} or {decimal}. Save the times with no thousands mark, "
            f"or write one of them with a fourth decimal, as in `{digits}0`."
        )
    return "."
