"""A student's marked script: the verdict on each answer, the marks that follow, and what is worth a flag."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.grading.flags import Concern, Flag, quoted
from reldsl.coursework.grading.marks_file import TOTAL, Override
from reldsl.coursework.grading.verdicts import Verdict
from reldsl.coursework.grading.work import Work
from reldsl.coursework.rosters.roster import Student

_NONE = Override()


@dataclass
class Script:
    student: Student
    assignment: Assignment
    verdicts: dict[str, Verdict]
    marked_by: str  # the id whose variants were used
    work: Work | None = None  # None if nothing could be marked
    notes: list[Flag] = field(default_factory=list)  # about the submission, which the student may see too
    hints: list[Flag] = field(default_factory=list)  # for the instructor alone
    overrides: Mapping[str, Override] = field(default_factory=dict)
    kept: Mapping[str, float] = field(default_factory=dict)  # marks that have no notebook, by part and in total

    def answer(self, label: str) -> str:
        return self.work.answers.get(label, "") if self.work else ""

    def earned(self, label: str) -> float:
        """Before the instructor's own marks and penalties."""
        return self.kept.get(label, self.assignment.parts[label].points * self.verdicts[label].score)

    def override(self, label: str) -> Override:
        return self.overrides.get(label, _NONE)

    def is_set_by_hand(self, label: str) -> bool:
        return self.override(label).mark is not None

    def mark(self, label: str) -> float:
        return self.override(label).applied_to(self.earned(label))

    @property
    def total(self) -> float:
        # A total that was kept need not be the sum of its parts.
        rest = self.kept[TOTAL] - sum(map(self.earned, self.assignment.parts)) if self.kept else 0
        return self.override(TOTAL).applied_to(max(0, sum(map(self.mark, self.assignment.parts)) + rest))

    @property
    def has_mark(self) -> bool:
        return bool(self.work or self.kept or any(map(self.is_set_by_hand, self.overrides)))

    @property
    def waiting(self) -> list[str]:
        """The written answers that the instructor has yet to mark."""
        written = [label for label, part in self.assignment.parts.items() if part.kind == "text"]
        return [label for label in written if self.answer(label) and not self.is_set_by_hand(label)]

    @property
    def flags(self) -> list[Flag]:
        """A flag about a part is dropped once the instructor has marked that part."""
        found = [*self.notes, *self._about_answers(), *self.hints]
        open_ = [flag for flag in found if flag.concern is Concern.STALE or not self.is_set_by_hand(flag.part)]
        return [*open_, *self._about_overrides()]

    def is_settled(self, flag: Flag) -> bool:
        """Whether the instructor has had the last word on the total."""
        if flag.concern is Concern.LATE:
            return TOTAL in self.overrides
        return self.is_set_by_hand(TOTAL) and flag.concern not in (Concern.STALE, Concern.GRADEBOOK, Concern.WHOSE)

    def _about_answers(self) -> Iterator[Flag]:
        for label, verdict in self.verdicts.items():
            if verdict.flag:
                yield Flag(Concern.UNREADABLE, verdict.flag, label, quoted(self.answer(label)))
            if verdict.fits_another_variant:
                text = "the answer is right for another variant, so the id may have changed or the answer be copied"
                yield Flag(Concern.NUMBERS, text, label, quoted(self.answer(label)))
        yield from (Flag(Concern.WAITING, "waits for your mark", x, quoted(self.answer(x))) for x in self.waiting)
        explained = {flag.part for flag in [*self.notes, *self.hints]}
        empty = [x for x in self.verdicts if not (self.answer(x) or x in explained or self.is_set_by_hand(x))]
        if empty and self.work and self.work.answers:
            yield Flag(Concern.EMPTY, f"left empty: {', '.join(empty)}")

    def _about_overrides(self) -> Iterator[Flag]:
        for label, (mark, penalty, _) in self.overrides.items():
            if mark is not None and (label == TOTAL or self.assignment.parts[label].kind != "text"):
                yield Flag(Concern.YOURS, "mark overridden", label)
            if penalty is not None:
                yield Flag(Concern.YOURS, f"penalty of {penalty:g}%", label)
