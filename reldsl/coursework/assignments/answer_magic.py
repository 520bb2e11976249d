"""The `%%answer` cell. In practice it marks the answer; in an assignment it only says how the answer was read."""

from IPython.display import display

from reldsl.coursework.assignments.records import in_comments, written_answer
from reldsl.coursework.assignments.student import SITTING, respond
from reldsl.display.magics import Notice
from reldsl.errors import SpecError, SpecWarning

_IN_A_COMMENT = "What follows a `#` is a comment, and is not marked. Give the answer a line of its own."


def run(line: str, cell: str) -> None:
    """Errors are shown as ordinary output, so that a notebook runs on past them."""
    label, text = written_answer(line, cell)
    try:
        if not label:
            raise SpecError("Name the part after `%%answer`, as in `%%answer pumps.b`. The answer goes below.")
        respond(label, text)
        if SITTING.has_begun and in_comments(line, cell, is_answered=bool(text)):
            display(Notice(SpecWarning(_IN_A_COMMENT)))
    except SpecError as error:
        display(Notice(error))
