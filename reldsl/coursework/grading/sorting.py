"""Sorting the submitted files by who handed them in. Every file, and every student on the roster, ends up in a pile."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from reldsl.coursework.handout import folded, readings_of
from reldsl.coursework.rosters.file_names import download_of, label_of, owner_of
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.evaluator.answers import in_natural_order


class Handed(NamedTuple):
    """As much of one file as is needed to tell whose it is. The rest waits in the spool."""

    path: str
    typed_id: str
    is_markable: bool
    ticket: int


@dataclass
class Pile:
    student: Student
    files: list[Handed] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)


def sort_into_piles(files: Iterable[Handed], assignment: str, roster: Roster | None) -> list[Pile]:
    """The roster's students in its order, then others by the id that they typed, then files that name nobody."""
    listed = {student: Pile(student) for student in (roster.students if roster else [])}
    typed: dict[str, Pile] = {}
    nameless = []
    for file in files:
        if roster and (owner := owner_of(file.path, assignment, roster) or roster.with_id_like(file.typed_id)):
            listed[owner].files.append(file)
        elif file.typed_id:
            download = download_of(file.path)
            newcomer = Pile(Student(readings_of(file.typed_id)[0], download.name if download else ""))
            newcomer.flags += ["not on the roster"] if roster else []
            typed.setdefault(folded(file.typed_id), newcomer).files.append(file)
        else:
            nameless.append(file)
    others = {pile.student.id: pile for pile in typed.values()}
    piles = [*listed.values(), *(others[each] for each in in_natural_order(others))]
    return piles + _unclaimed(nameless, piles, list(others.values()), assignment)


def _unclaimed(files: list[Handed], piles: list[Pile], typed: list[Pile], assignment: str) -> list[Pile]:
    """A file with no id in it joins the student whom its path names, or who made the same download."""
    by_student = {pile.student: pile for pile in typed}
    known = Roster(list(by_student))
    by_download = {found.number: pile for pile in typed for file in pile.files if (found := download_of(file.path))}
    taken = {folded(pile.student.id) for pile in piles}
    unclaimed = []
    for file in files:
        download, owner = download_of(file.path), owner_of(file.path, assignment, known)
        pile = by_download.get(download.number) if download else owner and by_student[owner]
        if pile is None:
            label = label_of(file.path, assignment)
            while folded(label) in taken or not label:
                label = file.path if len(label) < len(file.path) else f"{label}+"
            taken.add(folded(label))
            pile = Pile(Student(label, download.name if download else ""))
            pile.flags.append(f"cannot tell who handed in {file.path}")
            unclaimed.append(pile)
            if download:
                by_download[download.number] = pile
        pile.files.append(file)
    return unclaimed


def ids_to_mark_by(typed_id: str, student: Student, roster: Roster | None) -> tuple[tuple[str, ...], str]:
    """The ids whose variants a notebook may be marked against, and a flag if that needs saying."""
    if not typed_id:
        return student.ids, f"the id is blank; marked against the numbers of {student.id}"
    if roster is None or folded(typed_id) in map(folded, student.ids):
        return readings_of(typed_id), ""
    if classmate := roster.with_id(typed_id):
        # Of the submitter's several ids, the one of the same kind: a login for a login, a number for a number.
        kind = list(map(folded, classmate.ids)).index(folded(typed_id)) if len(classmate.ids) == len(student.ids) else 0
        flag = f"has the id of a classmate, {classmate.id}; marked against the submitter's own numbers"
        return (student.ids[kind],), flag
    return readings_of(typed_id), f'the typed id "{typed_id}" is on no roster line; marked against its numbers'
