"""What practice shows without a widget: the statement of an exercise, and feedback on an `%%answer` cell."""

from __future__ import annotations

import html
from typing import Any

from reldsl.coursework.definition import Part
from reldsl.coursework.exercises import OPENED, Exercise, exercise
from reldsl.coursework.result import EMPTY, UNREADABLE, Result
from reldsl.coursework.variation import plain_decimal
from reldsl.display.markup import with_code
from reldsl.errors import SpecError

# The word says it too, so that nothing rests on colour alone.
_RIGHT, _HALF, _WRONG, _UNMARKED = "#009e73", "#e69f00", "#d55e00", "#999999"


def folded(summary: str, markdown: str) -> str:
    return f"<details><summary>{html.escape(summary)}</summary>\n\n{markdown}\n\n</details>"


def introduction(shown: Exercise) -> str:
    return shown.filled(f"#### {shown.title}\n\n{shown.text}")


def question(shown: Exercise, part: Part) -> str:
    return shown.filled(f"**({part.id})** {part.question}".strip())


def statement(shown: Exercise, with_hints: bool = True) -> str:
    """The whole exercise in Markdown, with its hints folded."""
    paragraphs = [introduction(shown)]
    for part in shown.parts:
        paragraphs.append(question(shown, part))
        for number, hint in enumerate(part.hints if with_hints else (), 1):
            paragraphs.append(folded(f"Hint {number}" if len(part.hints) > 1 else "Hint", shown.filled(hint)))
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


def feedback(label: str, text: str) -> Feedback:
    """The verdict on an answer to a part such as `25.3-1.b`, for the numbers that its exercise last showed."""
    exercise_id, _, part = label.strip().rpartition(".")
    if not exercise_id:
        raise SpecError(f"`{label}` does not name both an exercise and a part. Write both, as in `%%answer 25.3-1.b`.")
    try:
        shown = OPENED.get(exercise_id) or exercise(exercise_id)
    except SpecError as error:
        advice = 'In an assignment, run its first cell. Open a file of your own first, with `reldsl.exercise("...")`.'
        raise SpecError(f"{error.message.partition(' For a file')[0]} {advice}") from None
    result = shown.check(part, text)
    numbers = ", ".join(f"{name} = {plain_decimal(value)}" for name, value in shown.variant.items())
    return Feedback(result, f"Marked for the numbers last shown: {numbers}." if numbers else "")
