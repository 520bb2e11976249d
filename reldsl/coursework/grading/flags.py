"""What the instructor is told about a script. Every 0 is a wrong answer that was read, or else has a flag."""

from enum import Enum
from typing import NamedTuple

_MOST_QUOTED = 1500
_BY_HAND = "give the mark with the line shown, in `marks.csv`"


class Concern(Enum):
    """The kinds of flag, worst first. Each has a heading, and says how to settle it."""

    FELL = (
        "The mark fell",
        f"A new notebook or a corrected exercise gave less than before. If the earlier mark should stand, {_BY_HAND}.",
    )
    WHOSE = (
        "Whose work is this?",
        "Put the student's id in the name of the file, or add them to the roster, and grade that file again. "
        "An id that is a classmate's may mean a copy.",
    )
    FILE = ("A file could not be marked", f"Ask for the notebook and grade it into the same folder, or {_BY_HAND}.")
    BLANK = (
        "The notebook has no answers",
        "It was probably not saved, or is the handout itself. Ask for the saved one, and grade it into this folder.",
    )
    NUMBERS = (
        "Marked against numbers that the student may not have seen",
        "If you changed the statement, put back the one that was released and grade again. Otherwise check the "
        f"answer against the student's own numbers, and {_BY_HAND}.",
    )
    MISPLACED = ("An answer may be in the wrong place", f"It earned nothing. If it is the answer, {_BY_HAND}.")
    UNREADABLE = ("An answer could not be read", f"It earned nothing. Read it yourself, and {_BY_HAND}.")
    STALE = (
        "Your mark was for an earlier answer",
        "It still counts. Change its line in `marks.csv`, if only the comment, or delete the line.",
    )
    WITHDRAWN = ("Your mark is no longer in marks.csv", "If you did not mean to remove it, put the line back.")
    GRADEBOOK = (
        "The gradebook holds something else",
        "To keep a mark that you gave there, give it as the `total` in `marks.csv`. To lift an excusal, do so in the "
        "gradebook and export it again.",
    )
    WAITING = ("Written answers to mark", f"They count as 0 for now. Read them in `free-text.html`, and {_BY_HAND}.")
    MISSING = ("Nothing was handed in", "If the work comes later, grade it into the same folder.")
    LATE = ("Late", "No penalty is taken unless you add the line shown to `marks.csv`. To waive it, write `-0%`.")
    GROUP = (
        "A group's work",
        "With Moodle, each member has the mark. A Canvas gradebook lists no groups, so give the other members "
        "their `total` in `marks.csv`.",
    )
    SEVERAL = ("Several files or answers", f"If another should count, grade that file alone, or {_BY_HAND}.")
    KEPT = (
        "A mark was kept without its notebook",
        "A correction of an exercise cannot reach it. Grade the student's notebook into this folder once more.",
    )
    ROSE = ("The mark rose", "The same notebook earns more than it did. There is nothing to do.")
    REMARK = ("Marked as usual, with a remark", "There is nothing to do, unless the remark surprises you.")
    EMPTY = ("Left empty", "No text was found in or below these cells. There is nothing to do.")
    YOURS = ("Your own marks and penalties", "They come from `marks.csv`.")

    def __init__(self, heading: str, cure: str) -> None:
        self.heading, self.cure = heading, cure

    @property
    def needs_a_look(self) -> bool:
        return self not in (Concern.ROSE, Concern.REMARK, Concern.EMPTY, Concern.YOURS)


class Flag(NamedTuple):
    concern: Concern
    text: str
    part: str = ""  # its label, if the flag is about one
    quote: str = ""  # the student's own text
    mark: float | None = None  # what the instructor may want to give

    def __str__(self) -> str:
        return f"{self.part}: {self.text}" if self.part else self.text


def quoted(text: str) -> str:
    return text if len(text) <= _MOST_QUOTED else f"{text[:_MOST_QUOTED]} ..."
