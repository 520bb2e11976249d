"""How the class did, gathered one script at a time."""

from __future__ import annotations

import statistics
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from reldsl.coursework.assignment import Assignment
from reldsl.coursework.grading.scripts import Script
from reldsl.coursework.result import EMPTY
from reldsl.coursework.rosters.roster import Student


class Line(NamedTuple):
    """A student's line in grades.csv."""

    student: Student
    marks: list[float]
    total: float
    flags: list[str]
    waiting: list[str]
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
        has_mark = bool(script.work or script.overrides)
        self.lines.append(Line(script.student, marks, script.total, script.flags, script.waiting, has_mark))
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
    def flagged(self) -> list[Line]:
        return [line for line in self.lines if line.flags]

    @property
    def waiting(self) -> int:
        return sum(part.waiting for part in self.parts.values())

    def commonest_mistakes(self) -> list[tuple[str, str, int]]:
        """The part, the mistake and the number who made it. An empty answer is no mistake to learn from."""
        counted = [(label, *each) for label, part in self.parts.items() for each in part.mistakes.items()]
        return sorted((each for each in counted if each[1] != EMPTY), key=lambda each: -each[2])
