"""Marking a student's pile: which of their files counts, now and before."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.grading.changes import changes_since
from reldsl.coursework.grading.flags import Concern, Flag, quoted
from reldsl.coursework.grading.marker import Marker
from reldsl.coursework.grading.marks_file import TOTAL, Override
from reldsl.coursework.grading.memory import Record
from reldsl.coursework.grading.scripts import Script
from reldsl.coursework.grading.sorting import Handed, Known, Pile, ids_to_mark_by
from reldsl.coursework.grading.spool import Spool
from reldsl.coursework.grading.submissions import Submitted, unwrapped
from reldsl.coursework.grading.verdicts import NO_ANSWER, Verdict
from reldsl.coursework.grading.work import Work, read_work, work_in
from reldsl.coursework.rosters.file_names import download_of
from reldsl.coursework.rosters.roster import Roster

_MOST_FILES_NAMED = 8


class _File(NamedTuple):
    work: Work
    group: str


def read_files(files: Iterable[Submitted], assignment: Assignment, spool: Spool) -> list[Handed]:
    works = (read_work(each, assignment) for file in files for each in unwrapped(file))
    return [Handed(work.path, work.typed_id, work.digest, spool.put(work)) for work in works]


def recall(records: Iterable[Record], assignment: Assignment, spool: Spool) -> list[Known]:
    """Each remembered notebook is read afresh, since the assignment may have been corrected."""
    known = []
    for record in records:
        work = work_in(record.cells, record.path, assignment) if record.cells else None
        file = Handed(record.path, work.typed_id if work else "", "", spool.put((record, work)))
        known.append(Known(record.student, record.known_by, file, record.seen, record.is_empty))
    return known


@dataclass
class PileMarker:
    assignment: Assignment
    roster: Roster | None
    marker: Marker
    spool: Spool

    def mark(self, pile: Pile, overrides: Mapping[str, Override]) -> tuple[Script, Record]:
        """The script, and what to remember of it."""
        # Two records meet when a roster shows that they are one student's.
        earlier: list[tuple[Record, Work | None]] = [self.spool.get(each.file.ticket) for each in pile.earlier]
        record, before = max(earlier, key=lambda each: each[0].total, default=(Record(pile.student, ""), None))
        seen = {digest for each, _ in earlier for digest in each.seen}
        files = [_File(self.spool.get(file.ticket), file.group) for file in reversed(pile.files)]
        remembered = [_File(work, each.group) for each, work in earlier if work]
        candidates = _candidates(files, remembered, seen, has_kept_mark=record.kept_total is not None)
        scripts = [(script, file.group) for file in candidates for script in self._marked(file, pile)]
        script, group = max(
            scripts,
            key=lambda each: (each[0].total, len(each[0].waiting), len(each[0].work.answers if each[0].work else ())),
            default=(Script(pile.student, self.assignment, self._no_answers(), pile.student.id), ""),
        )
        script.overrides = overrides
        if script.work is None and record.kept_total is not None:
            script.kept = record.earned | {TOTAL: record.kept_total}
        is_as_before = script.work is None or (before is not None and before.digest == script.work.digest)
        others = [file.work for file in [*files, *remembered[len(remembered) == 1 :]]]
        about_files = [*(record.about_files if is_as_before else ()), *_about_the_files(others, script)]
        about_files = list({flag.text: flag for flag in about_files}.values())
        path = script.work.path if script.work else record.path or next((file.path for file in pile.files), "")
        script.notes[:0] = [*self._about_the_student(pile, script, path, group), *about_files]
        changes = changes_since(record, before, script) if earlier else []
        script.hints += changes
        self._look_at_strays(script)
        return script, Record(
            pile.student,
            pile.known_by,
            path,
            group,
            script.work.cells if script.work else record.cells,
            sorted(seen | {file.digest for file in pile.files}),
            about_files,
            changes,
            record.earned if script.kept else {label: script.earned(label) for label in self.assignment.parts},
            script.total,
            dict(overrides),
            record.kept_total if script.kept else None,
        )

    def _no_answers(self) -> dict[str, Verdict]:
        return dict.fromkeys(self.assignment.parts, NO_ANSWER)

    def _marked(self, file: _File, pile: Pile) -> Iterator[Script]:
        work, group = file
        ids, flags = ids_to_mark_by(work.typed_id, pile.student, self.roster, group)
        for marked_by in ids:
            verdicts = self.marker.verdicts(work.answers, marked_by)
            yield Script(pile.student, self.assignment, verdicts, marked_by, work, [*flags, *work.flags])

    def _about_the_student(self, pile: Pile, script: Script, path: str, group: str) -> Iterator[Flag]:
        download = download_of(path)
        if not pile.known_by:
            yield Flag(Concern.WHOSE, f"cannot tell who handed in {path}")
        elif self.roster and pile.known_by != "roster":
            yield Flag(Concern.WHOSE, "not on the roster")
        if script.kept:
            yield Flag(Concern.KEPT, "the mark was kept from the earlier grades.csv, with no notebook to mark afresh")
        elif not path:
            yield Flag(Concern.MISSING, "missing: no submission")
        if path and ((download and download.is_late) or pile.student.lateness):
            yield Flag(Concern.LATE, "late", quote=pile.student.lateness or path)
        if group:
            yield Flag(Concern.GROUP, f"a group's work: {group}", quote=path)

    def _look_at_strays(self, script: Script) -> None:
        """Text that may be a misplaced answer earns nothing, but the instructor is told what it would earn."""
        if not (script.work and script.work.strays):
            return
        texts = {label: stray.text for label, stray in script.work.strays.items()}
        verdicts = self.marker.verdicts(script.work.answers | texts, script.marked_by)
        for label, stray in script.work.strays.items():
            # On Gradescope a student sees the notes at once, so none may depend on whether an answer is right.
            if script.verdicts[label].score < 1:
                would_earn = self.assignment.parts[label].points * verdicts[label].score or None
                text = f"there is text {stray.place}, which was not marked"
                flags = script.hints if script.answer(label) else script.notes
                flags.append(Flag(Concern.MISPLACED, text, label, quoted(stray.text), would_earn))


def _candidates(files: list[_File], remembered: list[_File], seen: set[str], has_kept_mark: bool) -> list[_File]:
    """The notebooks of which the best counts, since a download does not tell their order.

    A new one with an answer replaces the earlier work. One that was graded before is not new, and so cannot undo a
    later one merely because its batch is graded again.
    """
    files, remembered = ([file for file in each if not file.work.fault] for each in (files, remembered))
    answered = [file for file in files if file.work.answers]
    counted = {file.work.digest for file in remembered if file.work.answers}
    new = [file for file in answered if file.work.digest not in seen]
    same = [file for file in answered if file.work.digest in counted]
    if new or same or answered or counted:
        return new or same or [*remembered, *answered]
    return [] if has_kept_mark else sorted(files or remembered, key=lambda file: not file.work.strays)


def _about_the_files(works: list[Work], script: Script) -> Iterator[Flag]:
    chosen = script.work
    faults = [f"could not mark {work.path}: {work.fault}" for work in reversed(works) if work.fault]
    is_beside_the_work = chosen is not None and bool(chosen.answers) and any(work is chosen for work in works)
    yield from (Flag(Concern.SEVERAL if is_beside_the_work else Concern.FILE, fault) for fault in _at_most(faults))
    others = [work for work in reversed(works) if not work.fault and work is not chosen]
    if others and (chosen or script.kept):
        names = ", ".join(_at_most([work.path + " (no answers)" * (not work.answers) for work in others]))
        if chosen and any(work is chosen for work in works):
            yield Flag(Concern.SEVERAL, f"several submissions: {chosen.path} counts, and not {names}")
        else:
            yield Flag(Concern.SEVERAL, f"several submissions: the one graded earlier counts, and not {names}")


def _at_most(phrases: list[str]) -> list[str]:
    more = len(phrases) - _MOST_FILES_NAMED
    return phrases if more <= 0 else [*phrases[:_MOST_FILES_NAMED], f"{more} more files"]
