"""The table of variants that is saved beside an assignment, so that everyone is marked on the numbers they saw."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from reldsl import shipped
from reldsl.coursework.exercises.variation import Variant
from reldsl.coursework.publishing import publishing
from reldsl.errors import SpecError
from reldsl.files import read_text
from reldsl.limits import MAX_TEXT_BYTES

FORMAT = 1
_NUMBERS = re.compile(r"-?[0-9]+(\.[0-9]+)?(, -?[0-9]+(\.[0-9]+)?)*")


class SavedTable(NamedTuple):
    variants: dict[str, list[Variant]]  # by the id of each exercise
    editions: dict[str, int]  # of each of the course's own exercises, where it is not the first

    def as_json(self) -> str:
        editions = {"editions": self.editions} if self.editions else {}
        return json.dumps({"format": FORMAT, **editions, "exercises": self.variants}, indent=1) + "\n"


def table_path(assignment: Path) -> Path:
    return assignment.with_suffix(".variants.json")


def read_table(path: Path) -> SavedTable:
    """An empty one if it has not been saved yet."""
    if not path.exists():
        return SavedTable({}, {})
    text = read_text(path, MAX_TEXT_BYTES)
    try:
        saved = json.loads(text)
    except (ValueError, RecursionError):
        saved = None
    later = SpecError(f"{path} was written by a later release of reldsl. Upgrade reldsl.")
    match saved:
        case {"format": 1, "exercises": dict(exercises)} if all(map(_are_variants, exercises.values())):
            editions = saved.get("editions", {})
            if isinstance(editions, dict) and all(type(each) is int and each > 0 for each in editions.values()):
                if any(each > shipped.EDITION for each in editions.values()):
                    raise later
                return SavedTable(exercises, editions)
        case {"format": int(number)} if number > FORMAT:
            raise later
    raise SpecError(
        f"{path} is damaged. Restore it from a copy; or, if the assignment has not been released, delete it."
    )


def save_table(path: Path, table: SavedTable) -> None:
    with publishing(path.parent) as draft:
        draft.write(path.name, table.as_json())


def _are_variants(variants: object) -> bool:
    if not variants or not isinstance(variants, list) or not all(isinstance(each, dict) for each in variants):
        return False
    return all(_NUMBERS.fullmatch(str(value)) for each in variants for value in each.values())
