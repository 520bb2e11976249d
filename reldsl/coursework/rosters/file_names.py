"""What the name of a submitted file, or of its folder, says about who handed it in."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from reldsl.cleaning import cleaned
from reldsl.coursework.rosters.roster import Roster, Student, is_name_of, words_of

_MOODLE = re.compile(r"(?P<name>.*?)(?:_(?P<number>\d*))?_assignsubmission_[a-z]+(_|$)")
_CANVAS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<late>LATE_)?anon_(?P<name>)(?P<number>[^\W_]+)_(?P<attachment>\d{1,18})_.",
        r"(?P<name>[^\W\d_][^\d_]*)(?P<late>_LATE)?_(?P<number>\d+)_(?P<attachment>\d{1,18})_.",
        # A group's name may hold digits, and so look like any other file's but for the length of the last number.
        r"(?P<name>\w*?)(?P<late>_LATE)?_(?P<number>\d+)_(?P<attachment>\d{4,18})_.",
    )
]
_SMALL_NUMBER = re.compile(r"\d\d?")  # more likely that of the week, the group or the attempt than an id
_MOST_WORDS = 6


class Download(NamedTuple):
    """What Canvas or Moodle puts in front of a file's own name. Only Canvas numbers its attachments."""

    name: str
    number: str  # of a student, an anonymous submission or a group
    attachment: str = ""
    is_late: bool = False
    is_anonymous: bool = False


def download_of(path: str) -> Download | None:
    for step in cleaned(path).split("/"):
        if found := _MOODLE.match(step):
            return Download(found["name"], found["number"] or "")
        for pattern in _CANVAS:
            if found := pattern.match(step):
                is_anonymous = pattern is _CANVAS[0]
                return Download(found["name"], found["number"], found["attachment"], bool(found["late"]), is_anonymous)
    return None


def group_of(path: str, roster: Roster) -> tuple[str, list[Student]] | None:
    """The name of the group that a download is from, and those of its members that the roster shows."""
    download = download_of(path)
    if download is None or download.is_anonymous:
        return None
    if download.attachment:
        member = roster.with_id(download.number)
        is_of_a_group = member and member.canvas_id == download.number and not is_name_of(download.name, member)
        return (download.name, [member]) if member and is_of_a_group else None
    # Older versions of Moodle put one member's name after the group's.
    names = [download.name, *(download.name[: dash.start()] for dash in re.finditer("-", download.name))]
    for name in names[:1] if roster.named(download.name) else names:
        if (members := roster.members_of(name)) and (name == download.name or roster.named(download.name[len(name) :])):
            return name, members
    return None


def owner_of(path: str, assignment: str, roster: Roster) -> Student | None:
    """The student whom the path names: by a download's number, by a whole name in it, or by some words of one."""
    steps = _telling_steps(path, assignment)
    if download := download_of(path):
        if download.is_anonymous:
            return None
        student = roster.with_id(download.number) if download.attachment else roster.participant(download.number)
        if student and roster.has_groups and not (student.is_anonymous or is_name_of(download.name, student)):
            student = None  # The number may be that of a group which the worksheet leaves out.
        if student := student or roster.named(download.name) or roster.with_id(download.name):
            return student
        # The system's own numbers could be mistaken for ids.
        steps = [re.sub(rf"_{download.number}_({download.attachment}_)?", "_", step) for step in steps]
    # A student chooses their file's name, but not the folder that it is collected in, so the outermost step is first.
    for step in [*(each for each in reversed(steps) if not _SMALL_NUMBER.fullmatch(each)), *steps]:
        if student := roster.with_id(step) or roster.named(step):
            return student
    for step in steps:
        if student := _mentioned_in(step, assignment, roster):
            return student
    return None


def label_of(path: str, assignment: str) -> str:
    """What to call the sender of a file when nothing else says who they are."""
    download = download_of(path)
    return (
        download.number or download.name
        if download
        else [*_telling_steps(path, assignment), PurePosixPath(path).stem][0]
    )


def _telling_steps(path: str, assignment: str) -> list[str]:
    """The file's name and then its folders', less endings, the numbers of copies, and the assignment's own name."""
    *folders, name = path.split("/")
    steps = [re.sub(r"(\.ipynb)?\.[A-Za-z]{1,5}$", "", name), *(each.removesuffix(".zip") for each in folders[::-1])]
    steps = [re.sub(r"\s*\(\d+\)$|-Copy\d+$", "", step) for step in steps]
    plain = re.compile(rf"(copy of )?{re.escape(assignment)}(-\d)?|\.*", re.IGNORECASE)
    return [step for step in steps if not plain.fullmatch(step)]


def _mentioned_in(step: str, assignment: str, roster: Roster) -> Student | None:
    """The one student whose id or name is the longest such run of words."""
    words = f" {' '.join(words_of(step))} ".replace(f" {' '.join(words_of(assignment))} ", " ", 1).split()[:40]
    for length in range(min(len(words), _MOST_WORDS), 0, -1):
        runs = [" ".join(words[start : start + length]) for start in range(len(words) - length + 1)]
        found = {roster.with_id_like(run) or roster.named(run) for run in runs if not _SMALL_NUMBER.fullmatch(run)}
        if students := [student for student in found if student]:
            return students[0] if len(students) == 1 else None
    return None
