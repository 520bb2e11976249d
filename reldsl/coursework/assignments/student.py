"""The student's side of an assignment. Nothing here knows a key, so nothing here can say whether an answer is right."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from reldsl.cleaning import cleaned
from reldsl.coursework.assignments.handout import Handout, folded
from reldsl.coursework.assignments.records import Record, about_the_id, fingerprint
from reldsl.coursework.readers.how_it_reads import how_it_reads
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.display.markup import as_markdown, escape_markdown
from reldsl.errors import SpecError, did_you_mean


@dataclass
class Sitting:
    """What this kernel has seen of an assignment."""

    id: str | None = None  # None until `student` is called
    typed_id: str = ""  # before it was cleaned
    answered_as: dict[str, None] = field(default_factory=dict)  # the ids under which answers were given, in order
    kinds: dict[str, str] = field(default_factory=dict)  # of the parts shown so far, by label
    given: dict[str, dict[object, str]] = field(default_factory=lambda: defaultdict(dict))  # by part, then by cell

    @property
    def has_begun(self) -> bool:
        return self.id is not None or bool(self.kinds)

    def answer_to(self, label: str) -> str:
        """As in grading, the last that is not empty."""
        return next(filter(None, reversed(self.given[label.casefold()].values())), "")

    def keep(self, label: str, text: str) -> str:
        """Note the answer in the running cell, and say in Markdown how it reads."""
        by_cell = self.given[label.casefold()]
        cell = _request().get("metadata", {}).get("cellId") or object()
        if self.id and text and text not in by_cell.values():
            self.answered_as[self.id] = None
        by_cell.pop(cell, None)
        by_cell[cell] = text
        known = {each.casefold(): each for each in self.kinds}
        exercises = {each.rpartition(".")[0] for each in known}
        advice = did_you_mean(label, self.kinds)
        # A problem's cell may not have run yet, so a label is doubted only when its exercise has been shown.
        if label.casefold() not in known and label.casefold().rpartition(".")[0] in exercises:
            raise SpecError(f"This assignment has no part `{label}`, so this answer would not be marked.{advice}")
        kind = self.kinds.get(known.get(label.casefold(), ""))
        return f"**{escape_markdown(label)}**: {as_markdown(how_it_reads(kind, text))}"


SITTING = Sitting()


def student(id: str) -> None:
    """Say who is doing this assignment. The id picks the numbers in its problems."""
    SITTING.typed_id = "" if id is None else str(id).strip()
    SITTING.id = cleaned(SITTING.typed_id).strip()
    if SITTING.id:
        show(about_the_id(SITTING.id, [each for each in SITTING.answered_as if folded(each) != folded(SITTING.id)]))
    else:
        show("**Type your student id between the quotes in this cell**, then run every cell again.")


def problem(data: dict[str, Any]) -> None:
    """Show one problem of an assignment with the student's own numbers. `reldsl assign` writes this call."""
    handout = Handout.from_data(data)
    SITTING.kinds.update({f"{handout.exercise}.{part.id}": part.kind for part in handout.parts})
    shown = {"text/markdown": handout.illustrated(SITTING.id or ""), "text/plain": handout.markdown(SITTING.id or "")}
    display(shown, raw=True)


def answer(part: str, value: Any) -> None:
    """Record a value computed in Python as the answer to a part such as "pumps.b". It is kept in the cell's output."""
    label, text = cleaned(str(part)).strip(), answer_as_text(value)
    if SITTING.has_begun:
        source = _request().get("content", {}).get("code", "")
        show(SITTING.keep(label, text), Record(label, text, source and fingerprint(source)).as_line())
    else:
        respond(label, text)


def respond(label: str, text: str) -> None:
    """In an assignment, say how an answer reads. In practice, mark it."""
    if SITTING.has_begun:
        show(SITTING.keep(label, text))
    else:
        from reldsl.coursework.practice.session import feedback

        display(feedback(label, text))


def checklist(*parts: str) -> None:
    """Show which parts of an assignment are still empty. `reldsl assign` writes this call."""
    empty = [f"`{label}`" for label in parts if not SITTING.answer_to(label)]
    lines = [] if SITTING.id else ["**Your id is blank.** Type it in the first cell."]
    if empty:
        lines.append(f"**Still empty, or not yet run:** {', '.join(empty)}.")
    else:
        lines.append("Every part has an answer.")
    show("\n\n".join([*lines, "**Save the notebook** before you hand it in. Only what is saved can be marked."]))


def show(markdown: str, record: str = "") -> None:
    plain = markdown.replace("**", "").replace("\\", "") if record else markdown
    display({"text/markdown": markdown, "text/plain": "\n".join(filter(None, [plain, record]))}, raw=True)


def _request() -> dict[str, Any]:
    """The front end's message that asked for the running cell."""
    return getattr(get_ipython(), "parent_header", None) or {}
