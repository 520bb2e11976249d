"""The `%%answer` cell. In practice it marks the answer; in an assignment it only says how the answer was read."""

from IPython.display import display

from reldsl.coursework.records import written_answer
from reldsl.coursework.student import respond
from reldsl.display.magics import Notice
from reldsl.errors import SpecError


def run(line: str, cell: str) -> None:
    """Errors are shown as ordinary output, so that a notebook runs on past them."""
    label, text = written_answer(line, cell)
    try:
        if not label:
            raise SpecError("Name the part after `%%answer`, as in `%%answer pumps.b`. The answer goes below.")
        respond(label, text)
    except SpecError as error:
        display(Notice(error))
