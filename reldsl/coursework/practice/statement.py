"""What practice shows without a widget: the statement of an exercise, and feedback on an `%%answer` cell."""

from typing import Any

from reldsl.coursework.checkers.result import EMPTY, UNREADABLE, Result
from reldsl.coursework.exercises.definition import Part
from reldsl.coursework.exercises.exercise import Exercise
from reldsl.display.markup import folded, with_code

# The word says it too, so that nothing rests on colour alone.
_RIGHT, _HALF, _WRONG, _UNMARKED = "#009e73", "#e69f00", "#d55e00", "#999999"


# By id, each exercise that was opened for practice in this kernel, with the numbers that it last showed.
OPENED: dict[str, Exercise] = {}


def introduction(shown: Exercise) -> str:
    return shown.illustrated(f"#### {shown.title}\n\n{shown.text}")


def question(shown: Exercise, part: Part) -> str:
    return shown.illustrated(f"**({part.id})** {part.question}".strip(), part.id)


def plain_statement(shown: Exercise) -> str:
    """With no hints and no pictures."""
    parts = [f"**({part.id})** {part.question}".strip() for part in shown.parts]
    return shown.filled(shown.definition.with_diagrams("\n\n".join([f"#### {shown.title}\n\n{shown.text}", *parts])))


def statement(shown: Exercise) -> str:
    """The whole exercise in Markdown, with its hints folded."""
    paragraphs = [introduction(shown)]
    for part in shown.parts:
        paragraphs.append(question(shown, part))
        for number, hint in enumerate(part.hints, 1):
            heading = f"Hint {number}" if len(part.hints) > 1 else "Hint"
            paragraphs.append(folded(heading, shown.illustrated(hint, part.id)))
    return "\n\n".join(paragraphs)


def in_box(content: str, colour: str = _UNMARKED) -> str:
    return f'<div style="border-left: 4px solid {colour}; padding: 0.3em 0.8em">{content}</div>'


def verdict_html(result: Result, note: str = "") -> str:
    """In plain HTML, which an untrusted notebook still shows."""
    word, colour = {1.0: ("✓", _RIGHT), 0.5: ("½", _HALF)}.get(result.score, ("✗", _WRONG))
    if result.needs_marking or result.mistake in (EMPTY, UNREADABLE):
        word, colour = "", _UNMARKED
    message = "Compare this with the solution." if result.needs_marking else result.message
    lines = [f"<b>{word}</b> {with_code(message)}", with_code(f"{result.read_as} {note}".strip())]
    if diagram := result.diagram():
        lines.append(diagram.html())
    return in_box("".join(f"<div>{line}</div>" for line in lines if line), colour)


class Feedback:
    def __init__(self, result: Result, note: str) -> None:
        self.result, self.note = result, note

    def __repr__(self) -> str:
        return " ".join(filter(None, [self.result.message, self.result.read_as, self.note]))

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return {"text/html": verdict_html(self.result, self.note), "text/plain": repr(self)}
