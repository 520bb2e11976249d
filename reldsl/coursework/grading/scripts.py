"""A student's marked script: which of their files counts, the verdict on each answer, and what is worth a flag."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from reldsl.coursework.assignment import Assignment
from reldsl.coursework.grading.marker import Marker
from reldsl.coursework.grading.marks_file import TOTAL, Override
from reldsl.coursework.grading.sorting import Handed, Pile, id_to_mark_by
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
    """Of several notebooks, the latest counts where Canvas numbered them. Files' dates rarely survive a download, so
    otherwise the best one does.
    """

    def marked(file: Handed) -> Script:
        work = fetch(file.ticket)
        marked_by, flag = id_to_mark_by(work.typed_id, pile.student, roster)
        verdicts = marker.verdicts(work.answers, marked_by)
        return Script(pile.student, assignment, verdicts, marked_by, work, [*filter(None, [flag]), *work.flags])

    notebooks = [file for file in pile.files if file.is_markable]
    latest = max(map(_attachment, notebooks), default=0)
    unmarked = Script(pile.student, assignment, dict.fromkeys(assignment.parts, NO_ANSWER), pile.student.id)
    scripts = (marked(file) for file in reversed(notebooks) if _attachment(file) == latest)
    script = max(
        scripts, key=lambda each: (each.total, sum(map(bool, map(each.answer, each.verdicts)))), default=unmarked
    )
    faults = [f"{file.path}: {fetch(file.ticket).fault}" for file in pile.files if not file.is_markable]
    notes = [*pile.flags, *_at_most([f"could not mark {fault}" for fault in faults])]
    if not pile.files:
        notes.append("missing: no submission")
    if script.work and len(notebooks) > 1:
        others = ", ".join(_at_most([file.path for file in notebooks if file.path != script.work.path]))
        which = "latest" if latest else "best"
        notes.append(
            f"several submissions: the {which}, {script.work.path}, counts, and not {others or 'its namesake'}"
        )
    script.notes[:0] = notes
    return script


def _attachment(file: Handed) -> int:
    download = download_of(file.path)
    return download.attachment if download else 0


def _at_most(phrases: list[str]) -> list[str]:
    more = len(phrases) - _MOST_FILES_NAMED
    return phrases if more <= 0 else [*phrases[:_MOST_FILES_NAMED], f"{more} more files"]
