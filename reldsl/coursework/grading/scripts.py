"""A student's marked script: which of their files counts, the verdict on each answer, and what is worth a flag."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from reldsl.coursework.assignment import Assignment
from reldsl.coursework.grading.marker import Marker
from reldsl.coursework.grading.marks_file import TOTAL, Override
from reldsl.coursework.grading.sorting import Handed, Pile, ids_to_mark_by
from reldsl.coursework.grading.spool import Spool
from reldsl.coursework.grading.submissions import Submitted, unwrapped
from reldsl.coursework.grading.verdicts import NO_ANSWER, Verdict
from reldsl.coursework.grading.work import Expected, Work, read_work
from reldsl.coursework.rosters.file_names import download_of
from reldsl.coursework.rosters.roster import Roster, Student

_MOST_FILES_NAMED = 8


@dataclass
class Script:
    student: Student
    assignment: Assignment
    verdicts: dict[str, Verdict]
    marked_by: str  # the id whose variants were used
    work: Work | None = None  # None if nothing could be marked
    notes: list[str] = field(default_factory=list)
    overrides: Mapping[str, Override] = field(default_factory=dict)

    def answer(self, label: str) -> str:
        return self.work.answers.get(label, "") if self.work else ""

    def mark(self, label: str) -> float:
        if label in self.overrides:
            return self.overrides[label].mark
        return self.assignment.parts[label].points * self.verdicts[label].score

    @property
    def total(self) -> float:
        if TOTAL in self.overrides:
            return self.overrides[TOTAL].mark
        return sum(map(self.mark, self.assignment.parts))

    @property
    def waiting(self) -> list[str]:
        """The written answers that the instructor has yet to mark."""
        written = [label for label, part in self.assignment.parts.items() if part.kind == "text"]
        return [label for label in written if self.answer(label) and label not in self.overrides]

    @property
    def flags(self) -> list[str]:
        unsettled = {label: each.flag for label, each in self.verdicts.items() if label not in self.overrides}
        written = [label for label, part in self.assignment.parts.items() if part.kind == "text"]
        return [
            *self.notes,
            *(f"{label}: {flag}" for label, flag in unsettled.items() if flag),
            *(f"{label}: mark overridden" for label in self.overrides if label not in written),
        ]


def read_files(files: Iterable[Submitted], assignment: Assignment, spool: Spool) -> list[Handed]:
    editions = {problem.id: problem.edition for problem in assignment.problems}
    expected = Expected(assignment.name, assignment.title, list(assignment.parts), editions)
    works = (read_work(each, expected) for file in files for each in unwrapped(file))
    return [Handed(work.path, work.typed_id, not work.fault, spool.put(work)) for work in works]


def mark_pile(
    pile: Pile, assignment: Assignment, roster: Roster | None, marker: Marker, fetch: Callable[[int], Work]
) -> Script:
    """The latest notebook counts where Canvas numbered them. Elsewhere dates rarely survive, so the best one does."""

    def marked(work: Work) -> Iterator[Script]:
        ids, flag = ids_to_mark_by(work.typed_id, pile.student, roster)
        for marked_by in ids:
            verdicts = marker.verdicts(work.answers, marked_by)
            yield Script(pile.student, assignment, verdicts, marked_by, work, [*filter(None, [flag]), *work.flags])

    latest = max((_attachment(file) for file in pile.files if file.is_markable), default=0)
    candidates = [file for file in reversed(pile.files) if file.is_markable and _attachment(file) == latest]
    script = max(
        (script for file in candidates for script in marked(fetch(file.ticket))),
        key=lambda each: (each.total, len(each.waiting)),
        default=Script(pile.student, assignment, dict.fromkeys(assignment.parts, NO_ANSWER), pile.student.id),
    )
    script.notes[:0] = _about_the_files(pile, script.work, "latest" if latest else "best", fetch)
    return script


def _about_the_files(pile: Pile, chosen: Work | None, chosen_as: str, fetch: Callable[[int], Work]) -> Iterator[str]:
    yield from pile.flags
    if not pile.files:
        yield "missing: no submission"
    unmarkable = [file for file in pile.files if not file.is_markable]
    yield from _at_most([f"could not mark {file.path}: {fetch(file.ticket).fault}" for file in unmarkable])
    others = [file.path for file in pile.files if file.is_markable]
    if chosen and len(others) > 1:
        others.remove(chosen.path)
        yield f"several submissions: the {chosen_as}, {chosen.path}, counts, and not {', '.join(_at_most(others))}"


def _attachment(file: Handed) -> int:
    download = download_of(file.path)
    return download.attachment if download else 0


def _at_most(phrases: list[str]) -> list[str]:
    more = len(phrases) - _MOST_FILES_NAMED
    return phrases if more <= 0 else [*phrases[:_MOST_FILES_NAMED], f"{more} more files"]
