"""The students of a class, and finding one by an id or a name."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from reldsl.cleaning import cleaned
from reldsl.coursework.assignments.handout import folded


class Student(NamedTuple):
    id: str
    name: str = ""
    other_ids: tuple[str, ...] = ()  # any of which the student may type instead
    participant: str = ""  # Moodle's number for them in this one assignment
    group: str = ""  # as Moodle's worksheet gives it
    lateness: str = ""  # the worksheet's words, if it says that they were late
    is_anonymous: bool = False
    canvas_id: str = ""

    @property
    def ids(self) -> tuple[str, ...]:
        return (self.id, *self.other_ids)


def student_with(ids: Iterable[str], name: str) -> Student:
    """The first id that is not blank is the main one. An address also lends the part before its `@`."""
    # A program that took a column of ids for numbers writes 71 as 71.0.
    given = [re.sub(r"^(\d+)\.0$", r"\1", each) for each in ids if each]
    main, *others = dict.fromkeys([*given, *(each.partition("@")[0] or each for each in given)] or [""])
    return Student(main, " ".join(name.split()), tuple(others))


def words_of(text: str) -> list[str]:
    """The runs of letters and digits, without case or accents."""
    parts = unicodedata.normalize("NFKD", cleaned(text).casefold())
    letters = (each for each in parts if not unicodedata.combining(each))
    return re.findall(r"[^\W_]+", "".join(letters))


class Roster:
    """Each way of looking a student up finds nobody when it would fit two."""

    def __init__(self, students: Sequence[Student]) -> None:
        self.students = students
        self._groups: dict[str, list[Student]] = {}
        for student in students:
            if student.group:
                self._groups.setdefault(squashed(student.group), []).append(student)
        self._by_id = self._index(lambda student: map(folded, student.ids))
        self._by_id.update(self._index(lambda student: [folded(student.id)]))
        self._by_loose_id = self._index(lambda student: map(_loosely, student.ids))
        self._by_name = self._index(lambda student: _spellings(student.name))
        self._by_participant = self._index(lambda student: [student.participant])

    def with_id(self, text: str) -> Student | None:
        return self._by_id.get(folded(text))

    def with_id_like(self, text: str) -> Student | None:
        """Leading zeros and punctuation may differ, as they do once a spreadsheet or a file's name has held an id."""
        return self.with_id(text) or self._by_loose_id.get(_loosely(text))

    def named(self, text: str) -> Student | None:
        return self._by_name.get(squashed(text))

    def participant(self, number: str) -> Student | None:
        return self._by_participant.get(number)

    @property
    def has_groups(self) -> bool:
        return bool(self._groups)

    def members_of(self, group: str) -> list[Student]:
        return self._groups.get(squashed(group), []) if group else []

    def _index(self, keys_of: Callable[[Student], Iterable[str]]) -> dict[str, Student | None]:
        index: dict[str, Student | None] = {}
        for student in self.students:
            for key in filter(None, keys_of(student)):
                index[key] = student if index.get(key, student) == student else None
        return index


def is_name_of(text: str, student: Student) -> bool:
    """A download drops or replaces some letters of a name. One in another script cannot be compared."""
    spellings, text = _spellings(student.name), squashed(text)
    if not (text and re.search("[a-z]", "".join(spellings[:1]))):
        return not re.search(r"\d|group|team", text)
    return any(SequenceMatcher(None, text, spelling).ratio() > 0.7 for spelling in spellings)


def squashed(text: str) -> str:
    return "".join(words_of(text))


def _loosely(text: str) -> str:
    return " ".join(words_of(text)).lstrip("0")


def _spellings(name: str) -> list[str]:
    """A name with its spaces left out, starting from each of its words, since either end may be the family name."""
    words = words_of(name)[:8]
    return ["".join(words[start:] + words[:start]) for start in range(len(words))]
