"""How answers are written into a notebook. The student's kernel writes these forms, and the grader reads them."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from reldsl.cleaning import cleaned
from reldsl.errors import SpecError

FORMAT = 1
# A record is a line of an output's plain text, since that is the one thing that every front end saves as it is.
RECORD_MARK = "reldsl-answer "
_PROMPT = re.compile(r"# \([\w-]+\) Below, write [^.]*\.")


class Record(NamedTuple):
    """An answer given by `reldsl.answer`, with the fingerprint of the cell that ran."""

    part: str
    answer: str
    cell: str

    def as_line(self) -> str:
        return RECORD_MARK + json.dumps({"format": FORMAT, **self._asdict()})


def records_in(text: str) -> Iterator[Record]:
    """The records in the plain text of one output."""
    for line in text.split("\n"):
        if not line.startswith(RECORD_MARK):
            continue
        try:
            fields = json.loads(line.removeprefix(RECORD_MARK))
        except (ValueError, RecursionError):
            fields = None
        match fields:
            case {"format": 1, "part": str(part), "answer": str(answer), "cell": str(cell)}:
                yield Record(part, answer, cell)
            case {"format": int(number)} if number > FORMAT:
                raise SpecError("an answer was recorded by a later release of reldsl: upgrade, and grade again")
            case _:
                raise SpecError("a recorded answer is damaged")


def fingerprint(text: str) -> str:
    """A short digest that blank lines, line ends and trailing spaces do not change, since editors tidy those."""
    lines = [line.rstrip() for line in text.splitlines() if line.strip()]
    return hashlib.sha256("\n".join(lines).encode("utf-8", "replace")).hexdigest()[:16]


def answer_cell(label: str, wanted: str) -> str:
    """The source of a cell that is yet to be answered. IPython refuses a cell magic with no body, hence the comment."""
    return f"%%answer {label}\n# ({label.rpartition('.')[2]}) Below, write {wanted}.\n"


def about_the_id(student_id: str, earlier: Iterable[str]) -> str:
    """What the first cell shows. `earlier` are the other ids under which this kernel has seen answers."""
    shown, *others = (each.replace("`", "'") for each in (student_id, *earlier))
    changes = [
        f" **It was `{each}` when you gave some answers, so check them against your new numbers.**" for each in others
    ]
    advice = "Check it, as it picks your numbers. If you change it, run every cell again."
    return f"Your id is `{shown}`. {advice}{''.join(changes)}"


def ids_shown_in(output: str) -> list[str]:
    return re.findall(r"(?:^Your id is|It was) `([^`]+)`", output) if output.startswith("Your id is `") else []


def in_comments(line: str, body: str, is_answered: bool) -> str:
    """What a student typed after a `#`. Beside an answer, only what they added to our own comment is of interest."""
    lines = [cleaned(each).strip() for each in body.splitlines()]
    comments = [each for each in lines if _PROMPT.match(each) or (each.startswith("#") and not is_answered)]
    own = [_PROMPT.sub("", each).lstrip("# ") for each in comments]
    return "\n".join(filter(None, [cleaned(line).partition("#")[2].strip() * (not is_answered), *own]))


def written_answer(line: str, body: str) -> tuple[str, str]:
    """The part and the answer in a cell that has `line` after `%%answer`. Comments alone are an empty answer."""
    label, *rest = cleaned(line).partition("#")[0].split(maxsplit=1) or [""]
    lines = [each.rstrip() for each in [*rest, *body.splitlines()]]
    if not any(cleaned(each).partition("#")[0].strip() for each in lines):
        lines = []
    # Only our own comment is removed: in a written explanation, a line that starts with `#` may be a heading.
    kept = [each for each in lines if not _PROMPT.fullmatch(each)]
    return label.strip("\"':,"), "\n".join(kept).strip()
