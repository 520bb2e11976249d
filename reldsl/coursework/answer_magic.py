"""The `%%answer` cell. In practice it marks the answer; in an assignment it only says how the answer was read."""

from IPython.display import display

from reldsl.coursework.records import written_answer
from reldsl.coursework.student import SITTING, show
from reldsl.display.magics import Notice
from reldsl.errors import SpecError


def run(line: str, cell: str) -> None:
    """Errors are shown as ordinary output, so that a notebook runs on past them."""
    try:
        respond(*written_answer(line, cell))
    except SpecError as error:
        display(Notice(error))


def respond(label: str, text: str) -> None:
    if not label:
        raise SpecError("Name the part after `%%answer`, as in `%%answer pumps.b`. The answer goes on the next line.")
    if SITTING.has_begun:
        show(SITTING.keep(label, text))
    else:
        from reldsl.coursework.practice import feedback

        display(feedback(label, text))
