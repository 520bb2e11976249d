"""How the class did, gathered one script at a time."""

import statistics
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.checkers.result import EMPTY
from reldsl.coursework.grading.flags import Concern, Flag
from reldsl.coursework.grading.marks_file import TOTAL
from reldsl.coursework.grading.scripts import Script
from reldsl.coursework.grading.spreadsheets import csv_line
from reldsl.coursework.rosters.roster import Student
from reldsl.coursework.rosters.sheet import as_mark

_SETTLED_BY_A_LINE = {
    *(Concern.FELL, Concern.FILE, Concern.NUMBERS, Concern.MISPLACED, Concern.UNREADABLE, Concern.WITHDRAWN),
    *(Concern.WAITING, Concern.LATE, Concern.SEVERAL),
}


class Line(NamedTuple):
    """A student's line in grades.csv."""

    student: Student
    marks: list[float]
    total: float
    flags: list[Flag]
    settled: list[Flag]  # those of the flags that the instructor has answered in marks.csv
    has_mark: bool  # from a notebook or from the instructor


@dataclass
class PartSummary:
    points: float
    marks: list[float] = field(default_factory=list)
    mistakes: Counter[str] = field(default_factory=Counter)
    waiting: int = 0

    @property
    def mean(self) -> float:
        return statistics.fmean(self.marks or [0])

    @property
    def empty(self) -> int:
        return self.mistakes[EMPTY]

    @property
    def counts(self) -> dict[str, int]:
        """How many had full, some and no marks."""
        full = sum(mark >= self.points for mark in self.marks)
        some = sum(0 < mark < self.points for mark in self.marks)
        return {"full": full, "some": some, "none": len(self.marks) - full - some}


class Summary:
    """Means and mistakes are over the notebooks that could be marked."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.lines: list[Line] = []
        self.totals: list[float] = []
        self.parts = {label: PartSummary(part.points) for label, part in assignment.parts.items()}

    def add(self, script: Script) -> None:
        marks = [script.mark(label) for label in self.parts]
        flags = script.flags
        settled = list(filter(script.is_settled, flags))
        self.lines.append(Line(script.student, marks, script.total, flags, settled, script.has_mark))
        if script.work is None:
            return
        self.totals.append(script.total)
        for (label, part), mark in zip(self.parts.items(), marks, strict=True):
            if label in script.waiting:
                part.waiting += 1
                continue
            part.marks.append(mark)
            if script.verdicts[label].mistake and mark < part.points:
                part.mistakes[script.verdicts[label].mistake] += 1

    @property
    def mean(self) -> float:
        return statistics.fmean(self.totals or [0])

    @property
    def median(self) -> float:
        return statistics.median(self.totals or [0])

    @property
    def to_review(self) -> list[Line]:
        return [x for x in self.lines if any(f.concern.needs_a_look and f not in x.settled for f in x.flags)]

    def by_concern(self) -> dict[Concern, list[tuple[Line, Flag]]]:
        """The flags that are not settled, worst first."""
        found: dict[Concern, list[tuple[Line, Flag]]] = {concern: [] for concern in Concern}
        for line in self.lines:
            for flag in line.flags:
                if flag not in line.settled or flag.concern is Concern.YOURS:
                    found[flag.concern].append((line, flag))
        return {concern: entries for concern, entries in found.items() if entries}

    def line_to_settle(self, line: Line, flag: Flag) -> str:
        """The line of marks.csv that answers a flag, with `?` for a mark that only the instructor can choose."""
        if flag.concern not in _SETTLED_BY_A_LINE:
            return ""
        mark = "-25%" if flag.concern is Concern.LATE else "?" if flag.mark is None else as_mark(flag.mark)
        return csv_line([line.student.id, flag.part or TOTAL]).rstrip() + f",{mark},"

    @property
    def waiting(self) -> int:
        return sum(part.waiting for part in self.parts.values())

    def commonest_mistakes(self) -> list[tuple[str, str, int]]:
        """The part, the mistake and the number who made it. An empty answer is no mistake to learn from."""
        counted = [(label, *each) for label, part in self.parts.items() for each in part.mistakes.items()]
        return sorted((each for each in counted if each[1] != EMPTY), key=lambda each: -each[2])
