"""The table of variants that is saved beside an assignment, so that everyone is marked on the numbers they saw."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from reldsl.coursework.exercises.variation import Variant
from reldsl.coursework.publishing import publishing
from reldsl.errors import SpecError
from reldsl.files import read_text
from reldsl.limits import MAX_TEXT_BYTES

FORMAT = 1


def table_path(assignment: Path) -> Path:
    return assignment.with_suffix(".variants.json")


def read_variants(path: Path) -> dict[str, list[Variant]]:
    """The variants of each exercise; none if the table has not been saved yet."""
    if not path.exists():
        return {}
    text = read_text(path, MAX_TEXT_BYTES)
    try:
        saved = json.loads(text)
    except (ValueError, RecursionError):
        saved = None
    match saved:
        case {"format": 1, "exercises": dict(exercises)} if all(map(_are_variants, exercises.values())):
            return exercises
        case {"format": int(number)} if number > FORMAT:
            raise SpecError(f"{path} was written by a later release of reldsl. Upgrade reldsl.")
    raise SpecError(
        f"{path} is damaged. Restore it from a copy; or, if the assignment has not been released, delete it."
    )


def save_variants(path: Path, table: Mapping[str, Sequence[Variant]]) -> None:
    with publishing(path.parent) as draft:
        draft.write(path.name, as_json(table))


def as_json(table: Mapping[str, Sequence[Variant]]) -> str:
    return json.dumps({"format": FORMAT, "exercises": table}, indent=1) + "\n"


def _are_variants(variants: object) -> bool:
    if not variants or not isinstance(variants, list) or not all(isinstance(each, dict) for each in variants):
        return False
    return all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", str(value)) for each in variants for value in each.values())
