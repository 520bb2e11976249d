"""Sorting the submitted files by who handed them in. Every file, and every student on the roster, ends up in a pile."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reldsl.coursework.assignments.handout import folded, readings_of
from reldsl.coursework.grading.flags import Concern, Flag
from reldsl.coursework.rosters.file_names import download_of, group_of, label_of, owner_of
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.evaluator.questions.answers import in_natural_order


class Handed(NamedTuple):
    """As much of one file as is needed to tell whose it is. The rest waits in the spool."""

    path: str
    typed_id: str
    digest: str
    ticket: int
    group: str = ""  # the name of the group that handed it in, if one did


class Known(NamedTuple):
    """A student whom the results folder remembers. `file` stands for their record, which waits in the spool."""

    student: Student
    known_by: str
    file: Handed
    seen: Sequence[str]
    is_empty: bool


@dataclass
class Pile:
    student: Student
    files: list[Handed] = field(default_factory=list)
    known_by: str = "roster"  # as in a `Record`
    earlier: list[Known] = field(default_factory=list)


def sort_into_piles(
    files: Iterable[Handed], known: Sequence[Known], assignment: str, roster: Roster | None
) -> list[Pile]:
    """The roster's students in its order, then others by the id that they typed, then files that name nobody."""
    listed = {student: Pile(student) for student in (roster.students if roster else [])}
    typed: dict[str, Pile] = {}
    unclaimed: list[Pile] = []
    for each in known:
        if roster and (owner := _still_listed(each, assignment, roster)):
            listed[owner].earlier.append(each)
        elif not each.known_by:
            unclaimed.append(Pile(each.student, [], "", [each]))
        elif not (roster and each.is_empty):
            typed.setdefault(folded(each.student.id), Pile(each.student, [], "id")).earlier.append(each)
    nameless = []
    for file in files:
        group, owners = _senders_of(file, assignment, roster) if roster else ("", [])
        for owner in owners:
            listed[owner].files.append(file._replace(group=group))
        if not owners and file.typed_id:
            download = download_of(file.path)
            newcomer = Pile(Student(readings_of(file.typed_id)[0], download.name if download else ""), [], "id")
            typed.setdefault(folded(file.typed_id), newcomer).files.append(file)
        elif not owners:
            nameless.append(file)
    others = {pile.student.id: pile for pile in typed.values()}
    piles = [*listed.values(), *(others[each] for each in in_natural_order(others)), *unclaimed]
    return piles + _unclaimed(nameless, piles, assignment)


def _senders_of(file: Handed, assignment: str, roster: Roster) -> tuple[str, list[Student]]:
    if group := group_of(file.path, roster):
        return group
    owner = owner_of(file.path, assignment, roster) or roster.with_id_like(file.typed_id)
    return "", [owner] if owner else []


def _still_listed(known: Known, assignment: str, roster: Roster) -> Student | None:
    """The roster may be a later one, of another kind, or the first that this folder has seen."""
    if known.known_by == "roster" or not known.file.path:
        ids = known.student.ids if known.known_by else ()
        return next(filter(None, [*map(roster.with_id, ids), *map(roster.with_id_like, ids[:1])]), None)
    return next(iter(_senders_of(known.file, assignment, roster)[1]), None)


def _unclaimed(files: list[Handed], piles: list[Pile], assignment: str) -> list[Pile]:
    """A file with no id in it joins the student whom its path names, or who made the same download or file."""
    unlisted = [pile for pile in piles if pile.known_by != "roster"]
    by_student = {pile.student: pile for pile in unlisted if pile.known_by}
    known = Roster(list(by_student))
    paths = [(file.path, pile) for pile in unlisted for file in [*(each.file for each in pile.earlier), *pile.files]]
    by_download = {found.number: pile for path, pile in paths if (found := download_of(path)) and found.number}
    by_file = {(each.file.path, seen): pile for pile in unlisted for each in pile.earlier for seen in each.seen}
    taken = {folded(pile.student.id) for pile in piles}
    unclaimed = []
    for file in files:
        download, owner = download_of(file.path), owner_of(file.path, assignment, known)
        pile = by_download.get(download.number) if download else owner and by_student[owner]
        pile = pile or by_file.get((file.path, file.digest))
        if pile is None:
            label = label_of(file.path, assignment)
            while folded(label) in taken or not label:
                label = file.path if len(label) < len(file.path) else f"{label}+"
            taken.add(folded(label))
            unclaimed.append(pile := Pile(Student(label, download.name if download else ""), [], ""))
            if download and download.number:
                by_download[download.number] = pile
        pile.files.append(file)
    return unclaimed


def ids_to_mark_by(
    typed_id: str, student: Student, roster: Roster | None, group: str
) -> tuple[Sequence[str], list[Flag]]:
    """The ids whose variants a notebook may be marked against, and a flag if that needs saying."""
    members = (roster.members_of(group) if roster else []) or [student]
    if not typed_id:
        flag = Flag(Concern.NUMBERS, f"the id is blank; marked against the numbers of {student.id}")
        return [each for member in members for each in member.ids], [flag]
    classmate = roster and roster.with_id(typed_id)
    # Canvas does not say who is in a group, and an anonymous worksheet lists no id that a student could type.
    is_member = classmate in members or (classmate and group and not student.group)
    if roster is None or is_member or student.is_anonymous or folded(typed_id) in map(folded, student.ids):
        return readings_of(typed_id), []
    if classmate:
        # Of the submitter's several ids, the one of the same kind: a login for a login, a number for a number.
        kind = list(map(folded, classmate.ids)).index(folded(typed_id)) if len(classmate.ids) == len(student.ids) else 0
        text = f"has the id of a classmate, {classmate.id}; marked against the submitter's own numbers"
        return [student.ids[kind]], [Flag(Concern.WHOSE, text)]
    text = f'the typed id "{typed_id}" is on no roster line; marked against its numbers'
    return readings_of(typed_id), [Flag(Concern.REMARK, text)]
