"""Whether the problems that a notebook showed are those against which it will be marked."""

import ast
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from reldsl.coursework.assignments.handout import NO_NUMBERS_YET, Handout, readings_of
from reldsl.coursework.assignments.records import ids_shown_in
from reldsl.coursework.grading.flags import Concern, Flag, quoted
from reldsl.coursework.grading.notebook_files import Cell, printable
from reldsl.errors import SpecError
from reldsl.limits import MAX_TEXT_BYTES

_CALL = re.compile(r"^reldsl\.problem(?=\(\s*\{)", re.MULTILINE)
_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")


def is_problem_cell(cell: Cell) -> bool:
    return cell.is_code and _CALL.search(cell.source) is not None


def handout_in(cell: Cell) -> Handout | None:
    """A student may damage or delete this cell, and still be marked."""
    found = _CALL.search(cell.source) if cell.is_code and len(cell.source) < MAX_TEXT_BYTES else None
    return _handout_from(cell.source[found.end() :]) if found else None


@lru_cache(maxsize=32)
def _handout_from(data: str) -> Handout | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return Handout.from_data(ast.literal_eval(data))
    except (SpecError, SyntaxError, TypeError, ValueError, MemoryError, RecursionError):
        return None


def about_the_numbers(cells: Sequence[Cell], typed_id: str, released: Mapping[str, Handout]) -> Iterator[Flag]:
    """`released` has each exercise as it would be released today."""
    ids = readings_of(typed_id)
    shown_ids = [each for cell in cells for output in cell.outputs for each in ids_shown_in(output)]
    for cell in cells:
        theirs = handout_in(cell)
        if theirs is None or (ours := released.get(theirs.exercise)) is None:
            continue
        seen, now = theirs.statement(ids[0]), ours.statement(ids[0])
        shown = [output for output in cell.outputs if output.startswith("### ") and NO_NUMBERS_YET not in output]
        others = [each for each in shown_ids if theirs.statement(readings_of(each)[0]) != seen]
        if theirs.edition != ours.edition:
            text = "the notebook shows numbers from another table of variants"
        elif _NUMBER.findall(seen) != _NUMBER.findall(now):
            text = "the numbers in the statement are not those in the notebook"
        elif shown and all(_NUMBER.findall(shown[-1]) != _NUMBER.findall(theirs.markdown(each)) for each in ids):
            text, seen = "the id was changed after the problem was shown", shown[-1]
        elif others:
            text = f'the id was changed from "{printable(others[0])[:40]}"'
            seen = theirs.statement(readings_of(others[0])[0])
        elif seen.split() != now.split():
            text = "the wording of the statement is not that in the notebook"
        else:
            continue
        yield Flag(Concern.NUMBERS, f"{ours.exercise}: {text}", quote=quoted(printable(seen)))
