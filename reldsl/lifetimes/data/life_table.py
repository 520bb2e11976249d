"""Finding the failure times and the censored times in a table, whichever of the usual layouts it has."""

import re
import unicodedata
from dataclasses import dataclass

from reldsl.cleaning import cleaned
from reldsl.errors import LimitError, SpecError, did_you_mean, listed
from reldsl.lifetimes.data.time_cells import Cell, is_time, read_times
from reldsl.limits import MAX_OBSERVED_TIMES
from reldsl.tables import Row, Table

_FAILED = r"fail(?:ed|ures?|s)?|events?|dead|died|deaths?|broken?|observed|uncensored|not censored|ausfall|ausgefallen"
_CENSORED = (
    r"(?:right )?cens(?:ored|oring|or)?|susp(?:ended|ensions?)?|surviv(?:ed|ors?)|alive|(?:still )?(?:running|working)"
    r"|ok|withdrawn|removed|run ?outs?|(?:not|non|no) (?:failed|failures?|events?)|unfailed|zensiert"
)
_TIMES = r"times?|t|ttf|hours?|hrs?|h|life(?:times?)?|lives|durations?|ages?|cycles|days|weeks|months|years|minutes"
_TIMES += r"|seconds|km|miles|mileage|distance|runtime|zeit|stunden|temps|tiempo"
# What a heading says its column holds. The first pattern that it matches as a whole decides.
_HEADINGS = {
    "censored": rf"(?:is |was )?(?:{_CENSORED})(?: flag| indicator| status)?(?: y n| yes no)?",
    "failed": rf"(?:is |has |was )?(?:{_FAILED})(?: observed| flag| indicator| status)?(?: y n| yes no)?",
    "status": r"status|state(?: f or s)?|type|category|outcome|result|condition|f s|f or s",
    "count": r"counts?|quantity|qty|freq(?:uency)?|number (?:in state|of units)",
    "other": r"(?:.* )?(?:id|no|nr|number|serial|name|unit|item|index|date|stamp|mode|notes?|comments?)|",
    "censored times": rf"(?:{_CENSORED}) (?:at|{_TIMES})",
    "time": rf"(?:.* )?(?:{_TIMES})(?: .*)?|(?:{_FAILED}) at",
}
_SAYS_FAILED = {f"f|{_FAILED}": True, rf"s|c|rc|\+|{_CENSORED}": False}
_SAYS_YES = {r"1(?:[.,]0+)?|yes|y|true|ja|wahr|oui|vrai": True, r"0(?:[.,]0+)?|no|n|false|nein|falsch|non|faux": False}
_ERROR_VALUE = r"#n/a|#nv|#[\w/]+[!?]|#{3,}"
_STATUS_HEADINGS = ("status", "state", "failed", "event", "censored")
_MOST_TITLE_ROWS = 30
_SUMMARY = r"(?:grand |sub ?)?totals?|sum|summe|mean|average|median|mttf|mtbf"


def _words(text: str) -> str:
    """A heading in lower case, without its punctuation or anything in brackets, such as a unit."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:200]))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", " ", spaced.casefold())))


def _role(heading: str) -> str | None:
    words = _words(heading)
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)), None)


def _meaning(text: str, meanings: dict[str, bool]) -> bool | None:
    plain = " ".join(re.split(r"[\s_-]+", unicodedata.normalize("NFKC", text).casefold()))
    return next((meaning for pattern, meaning in meanings.items() if re.fullmatch(pattern, plain)), None)


def observed_times(table: Table, time: str | int | None, status: str | int | None) -> tuple[list[float], list[float]]:
    """The failure times and the censored times. `time` and `status` name columns, or number them from 1."""
    sheet = _sheet_of(table, [name for name in (time, status) if isinstance(name, str)])
    censored_column = sheet.column_of_censored_times() if time is None and status is None else None
    time_column = sheet.time_column(censored_column) if time is None else sheet.column_named(time)
    if censored_column is not None:
        failures, censored = ([c for c in sheet.cells(column) if c.text] for column in (time_column, censored_column))
        times = read_times(failures + censored, cleaned(table.separator))
        said: list[bool | None] = [None] * len(failures) + [False] * len(censored)
        cells, counts = failures + censored, [1] * len(times)
    else:
        cells = sheet.cells(time_column)
        times = read_times(cells, cleaned(table.separator))
        status_column = sheet.status_column(time_column) if status is None else sheet.column_named(status)
        if status_column is None and time is None:
            sheet.refuse_unread_status(time_column)
        said = [None] * len(times) if status_column is None else [*sheet.statuses(status_column)]
        counts = sheet.counts()

    found: dict[bool, list[float]] = {True: [], False: []}
    for cell, (value, marked_censored), failed, count in zip(cells, times, said, counts, strict=True):
        if failed and marked_censored:
            raise cell.error("is marked as censored, but its status says that the unit failed. Correct one of the two.")
        found[failed is not False and not marked_censored] += [value] * count
    return found[True], found[False]


def _sheet_of(table: Table, names: list[str]) -> "_Sheet":
    """The table without its titles, comments, units, repeated headers and totals."""
    rows = [row for row in table.rows if not _is_aside(row, names)]
    numeric = [any(map(is_time, row.cells)) for row in rows]
    if not any(numeric):
        raise SpecError(f"{table.name} holds no times. Give it a row for each unit, such as `120,F` or `300,S`.")
    place = _header_place(rows, numeric, names)
    if place is None:
        return _Sheet(table, Row(0, ()), rows)
    header = rows[place]
    data = [row for row in rows[place + 1 :] if row.cells != header.cells]
    return _Sheet(table, header, data[1:] if _gives_units(data[0]) else data)


def _header_place(rows: list[Row], numeric: list[bool], names: list[str]) -> int | None:
    """The row of headings that look most like a header's. A title above it may hold a number too."""
    first = numeric.index(True)
    run = next((i for i in range(len(rows) - 1) if numeric[i] and numeric[i + 1]), first)
    possible = [
        i
        for i in range(min(len(rows), first + _MOST_TITLE_ROWS))
        if not numeric[i] and any(numeric[i : i + _MOST_TITLE_ROWS]) and not _could_be_data(rows[i])
    ]
    scores = {i: _header_score(rows[i], names) for i in possible}
    # Below a number, a row of words is more likely a slip than a header, unless it is plainly one.
    named = [i for i in possible if scores[i] > (0 if i < first else 1) and not _repeats_above(rows, i)]
    named += [i for i in possible if first < i < run and any(_role(cell) == "time" for cell in rows[i].cells)]
    if named:
        return max(named, key=lambda i: (scores[i] > 1, _width(rows[i]), not _gives_units(rows[i]), -abs(i - run)))
    return max((i for i in possible if i < first), default=None)


def _repeats_above(rows: list[Row], place: int) -> bool:
    return any(row.cells == rows[place].cells for row in rows[:place])


def _gives_units(row: Row) -> bool:
    return all(re.fullmatch(rf"|[(\[].*[)\]]|{_TIMES}|-", cell.casefold()) for cell in row.cells)


def _width(row: Row) -> int:
    return sum(map(bool, row.cells))


def _header_score(row: Row, names: list[str]) -> int:
    wanted = {name.strip().casefold() for name in names}
    return sum(2 if cell.casefold() in wanted else _role(cell) is not None for cell in row.cells if cell)


def _could_be_data(row: Row) -> bool:
    """Whether a row with no time in it may be a unit whose time is mistyped, rather than a heading."""
    return any(
        re.fullmatch(rf"\d\S*|[fs]|n/?a|nan|inf|{_ERROR_VALUE}", cell.casefold()) for cell in row.cells
    ) and not any(_role(cell) == "time" for cell in row.cells)


def _is_aside(row: Row, names: list[str]) -> bool:
    """Whether a row is a comment or a total. `#DIV/0!` is no comment, nor is a header whose first column is `#`."""
    first = row.cells[0].casefold()
    if first.startswith(("#", "```")) and not re.fullmatch(rf"#\d+|{_ERROR_VALUE}", first):
        return _header_score(row, names) <= 1
    labelled = any(re.fullmatch(_SUMMARY, cell.casefold().rstrip(":")) for cell in row.cells[:2])
    return labelled and any(map(is_time, row.cells))


@dataclass
class _Sheet:
    """Rows of data under a header, which has no cells if the file has none."""

    table: Table
    header: Row
    rows: list[Row]

    def __post_init__(self) -> None:
        if cleaned(self.table.separator) == "," and len(self.header.cells) == 1 and self._has_decimal_commas():
            self.rows = [Row(row.line, (",".join(row.cells),)) for row in self.rows]
        headed = len(self.header.cells)
        for row in self.rows if headed > 1 else ():
            if any(row.cells[headed:]):
                raise Cell(self._place(row), self.table.separator.join(row.cells)).error(
                    "has more cells than the header. If a number in it has a comma, write the number with a point."
                )
        width = max(len(row.cells) for row in self.rows)
        self.columns = [column for column in range(width) if any(row.cell(column) for row in self.rows)]
        self.roles = {column: _role(self.header.cell(column)) if headed else None for column in self.columns}

    def _has_decimal_commas(self) -> bool:
        """Whether a file of one column, which has no separator to show, was cut at its decimal commas."""
        tails = [",".join(row.cells[1:]) for row in self.rows]
        return all(re.fullmatch(r"(?:\d+\+?)?", tail) for tail in tails) and not set(tails) <= {"0", "1"}

    def _place(self, row: Row) -> str:
        return f"{self.table.name}, line {row.line}"

    def _label(self, column: int) -> str:
        return self.header.cell(column) or str(column + 1)

    def cells(self, column: int) -> list[Cell]:
        return [Cell(self._place(row), row.cell(column)) for row in self.rows]

    def _texts(self, column: int) -> set[str]:
        return {row.cell(column) for row in self.rows} - {""}

    def _mostly(self, column: int, meanings: dict[str, bool]) -> bool:
        texts = self._texts(column)
        return len(texts) < 30 and 2 * sum(_meaning(text, meanings) is not None for text in texts) >= len(texts)

    def _holds_flags(self, column: int) -> bool:
        return all(_meaning(text, _SAYS_YES) is not None for text in self._texts(column))

    def _holds_times(self, column: int) -> bool:
        return any(map(is_time, self._texts(column))) and not self._holds_flags(column)

    def column_named(self, name: str | int) -> int:
        for spelling in (str.casefold, _words):
            for column, heading in enumerate(self.header.cells):
                if heading and spelling(heading) == spelling(str(name).strip()):
                    return column
        if str(name) in [str(column + 1) for column in self.columns]:
            return int(name) - 1
        labels = [self._label(column) for column in self.columns]
        raise SpecError(
            f"{self.table.name} has no column `{name}`.{did_you_mean(str(name), labels)} Choose {listed(labels, 'or')}."
        )

    def column_of_censored_times(self) -> int | None:
        """In one layout, the failure times and the censored times each have a column of their own."""
        for column, role in self.roles.items():
            if role == "censored times" or (role == "censored" and self._holds_times(column)):
                beside = [other for other in self.columns if re.search(_FAILED, _words(self.header.cell(other)))]
                if any(other != column and self._holds_times(other) for other in beside):
                    return column
        return None

    def time_column(self, excluded: int | None) -> int:
        others = [column for column in self.columns if column != excluded]
        numeric = [column for column in others if self._holds_times(column)]
        found = (
            [column for column in numeric if self.roles[column] == "time"]
            or [column for column in others if self.roles[column] == "time" and not self._holds_words(column)]
            or [column for column in numeric if self.roles[column] in (None, "failed")]
            or [column for column in numeric if not self.header.cell(column)]
            or others
        )
        if len(found) > 1:
            first = Cell(self._place(self.rows[0]), self.table.separator.join(self.rows[0].cells))
            raise first.error(
                f"could have its time in column {listed(map(self._label, found), 'or')}. Put the heading `time` over "
                f'one column only, or choose it with `time="{self._label(found[-1])}"`.'
            )
        return found[0]

    def _holds_words(self, column: int) -> bool:
        return not any(map(is_time, self._texts(column)))

    def status_column(self, time_column: int) -> int | None:
        others = [column for column in self.columns if column != time_column]
        readable = [column for column in others if self._mostly(column, _SAYS_FAILED | _SAYS_YES)]
        unheaded = [column for column in readable if self.roles[column] is None or not self.header.cell(column)]
        found = (
            [column for column in others if self.roles[column] in ("failed", "censored")]
            or [column for column in readable if self.roles[column] == "status"]
            or [column for column in unheaded if self._mostly(column, _SAYS_FAILED)]
            or [column for column in others if _words(self.header.cell(column)) in _STATUS_HEADINGS]
            or [column for column in unheaded if self._holds_flags(column)]
            or [column for column in readable if self._mostly(column, _SAYS_FAILED)]
        )
        # A status column left empty must not pass for a test in which every unit failed.
        found = found or [
            i for i, cell in enumerate(self.header.cells) if _words(cell) in _STATUS_HEADINGS and i != time_column
        ]
        if len({tuple(self.statuses(column)) for column in found}) > 1:
            raise SpecError(
                f"{self._place(self.header)}: the columns {listed(map(self._label, found))} disagree on which units "
                f'failed. Remove one, or choose with `status="{self._label(found[0])}"`.'
            )
        return found[0] if found else None

    def refuse_unread_status(self, time_column: int) -> None:
        """A column of two unknown words may tell the failed from the censored, in another language."""
        for column in self.columns:
            if (
                self.roles[column] in (None, "status")
                and self._holds_words(column)
                and len(self._texts(column)) == 2 < len(self.rows)
            ):
                raise next(cell for cell in self.cells(column) if cell.text).error(
                    "may say whether the unit failed. If so, write `F` and `S` in that column; "
                    f'if every unit failed, say so by choosing `time="{self._label(time_column)}"`.'
                )

    def statuses(self, column: int) -> list[bool]:
        """Whether each unit failed."""
        cells = self.cells(column)
        # The first cell with each text stands for the rest.
        examples = {cell.text: cell for cell in reversed(cells)}
        failed = {text: self._status(examples[text], column) for text in dict.fromkeys(cell.text for cell in cells)}
        return [failed[cell.text] for cell in cells]

    def _status(self, cell: Cell, column: int) -> bool:
        said, yes, role = _meaning(cell.text, _SAYS_FAILED), _meaning(cell.text, _SAYS_YES), self.roles.get(column)
        if not cell.text:
            if self._texts(column) == {"+"}:
                return True
            raise SpecError(f"{cell.place}: the status is missing. Write `F` if the unit failed, or `S` if it had not.")
        if (
            role in ("failed", "censored")
            and cell.text in "fF"
            and "t" in {text.casefold() for text in self._texts(column)}
        ):
            raise cell.error("could mean false or failed. Write `yes` and `no` in this column.")
        if said is not None:
            return said
        if yes is None:
            raise cell.error(
                "is not a status. Write `F` if the unit failed, or `S` if it was still working (censored)."
            )
        if role not in ("failed", "censored"):
            raise cell.error(
                f"in column `{self._label(column)}` could mean failed or still working. Put the heading `failed` over "
                "the column if 1 or yes means a failure, or `censored` if it means that the unit had not failed."
            )
        return yes == (role == "failed")

    def counts(self) -> list[int]:
        """How many units each row stands for."""
        column = next((column for column, role in self.roles.items() if role == "count"), None)
        if column is None:
            counts = [1] * len(self.rows)
        else:
            for cell in self.cells(column):
                if not re.fullmatch(r"\d{1,12}(?:[.,]0{1,2})?", cell.text):
                    raise cell.error("is not a number of units. Write a whole number, such as `3`.")
            counts = [int(re.split("[.,]", cell.text)[0]) for cell in self.cells(column)]
        if sum(counts) > MAX_OBSERVED_TIMES:
            raise LimitError(
                f"{self.table.name} has more than {MAX_OBSERVED_TIMES:,} units (MAX_OBSERVED_TIMES). Use a sample."
            )
        return counts
