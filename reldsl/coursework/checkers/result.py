"""What a student is told about an answer."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from reldsl.api import Model
from reldsl.display.markup import as_markdown

if TYPE_CHECKING:
    from reldsl.display.diagram import Diagram

# Labels that are not a mistake in the subject.
EMPTY = "no answer"
UNREADABLE = "could not be read"
UNEXPLAINED = "other"


class Mistake(NamedTuple):
    """A short label for class summaries, and what the student is told."""

    label: str
    advice: str


class Drawing(NamedTuple):
    """The student's own system, and the state in which it goes wrong, if it does."""

    model: Model
    failed: tuple[str, ...] = ()


@dataclass(frozen=True)
class Result:
    """The mark for one answer. `message` and `read_as` are plain text, with code in backticks."""

    score: float
    message: str
    mistake: str = ""
    read_as: str = ""
    needs_marking: bool = False
    drawing: Drawing | None = field(default=None, compare=False)
    doubt: str = ""  # why a person should look at it in grading, in words that follow "the answer"

    @property
    def correct(self) -> bool:
        return self.score == 1

    def diagram(self) -> Diagram | None:
        """The system that the student wrote, in the state that the message gives."""
        return self.drawing and self.drawing.model.diagram(failed=self.drawing.failed, values=False)

    def __repr__(self) -> str:
        return self.message

    def _repr_markdown_(self) -> str:
        return f"{as_markdown(self.message)}\n\n{as_markdown(self.read_as)}"


RIGHT = Result(1.0, "Right.")


def wrong(mistake: Mistake) -> Result:
    return Result(0.0, mistake.advice, mistake.label)
