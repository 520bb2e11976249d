"""What a student's notebook carries of one exercise: its texts and a table of numbers, and nothing that marks it."""

import hashlib
import unicodedata
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from reldsl.cleaning import cleaned
from reldsl.coursework.exercises.variation import PLACEHOLDER
from reldsl.display.markup import with_images
from reldsl.errors import SpecError

FORMAT = 2  # which adds pictures, and is written only where there are some
NO_NUMBERS_YET = "**Type your id in the first cell to see your numbers, then run this cell again.**"


def folded(student_id: str) -> str:
    """The form in which ids are compared."""
    return _caseless(cleaned(student_id))


def _caseless(student_id: str) -> str:
    return unicodedata.normalize("NFC", student_id.strip().casefold())


def readings_of(typed_id: str) -> tuple[str, ...]:
    """The ids that may have picked a student's numbers: the cleaned one, or, in the first release, the one typed."""
    return (cleaned(typed_id).strip(), typed_id)[: 1 + (folded(typed_id) != _caseless(typed_id))]


def variant_number(student_id: str, exercise_id: str, count: int) -> int:
    """The row of the table for this student. Released notebooks rely on it, so it can never change.

    The exercise is mixed in so that two students who share one problem's numbers need not share the next's.
    """
    digest = hashlib.sha256(_caseless(student_id).encode("utf-8", "replace")).digest()
    return int.from_bytes(hashlib.sha256(digest + exercise_id.encode("utf-8", "replace")).digest()) % count


def points_in_words(points: float) -> str:
    return f"{points:g} point{'' if points == 1 else 's'}"


class HandoutPart(NamedTuple):
    id: str
    text: str
    points: float
    kind: str


@dataclass(frozen=True)
class Handout:
    assignment: tuple[str, str]  # its name and title, by which the grader knows a notebook for another
    exercise: str
    edition: str  # the fingerprint of the variants, by which the grader knows numbers from another table
    title: str
    text: str
    parts: tuple[HandoutPart, ...]
    names: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # for each variant, the values of `names`
    pictures: tuple[str, ...] = ()  # each once, as a `data:` address
    shows: dict[str, list[int]] = field(default_factory=dict)  # by its address in a text, the picture of each variant

    def as_data(self) -> dict[str, Any]:
        data = {"format": FORMAT if self.shows else 1, **vars(self), "parts": [part._asdict() for part in self.parts]}
        return {name: value for name, value in data.items() if self.shows or name not in ("pictures", "shows")}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Handout":
        try:
            fields = dict(data)
            if fields.pop("format") not in (1, FORMAT):
                raise SpecError("This notebook needs a later release of reldsl. Upgrade reldsl, and run it again.")
            fields["parts"] = tuple(HandoutPart(**part) for part in fields["parts"])
            handout = cls(**fields)
            handout._check()
            return handout
        except (AttributeError, KeyError, TypeError):
            raise SpecError("This cell has been changed. Copy it again from the notebook you were given.") from None

    def _check(self) -> None:
        """The data come from a cell that a student can edit."""
        texts = [
            *self.assignment,
            self.exercise,
            self.title,
            self.text,
            *self.names,
            *self.pictures,
            *(x for row in self.rows for x in row),
        ]
        texts += [text for part in self.parts for text in (part.id, part.text, part.kind)]
        is_shaped = len(self.assignment) == 2 and {len(row) for row in self.rows} == {len(self.names)}
        has_points = all(isinstance(part.points, int | float) and abs(part.points) < 1e9 for part in self.parts)
        is_shaped &= all(
            len(places) == len(self.rows) and all(type(x) is int and 0 <= x < len(self.pictures) for x in places)
            for places in self.shows.values()
        )
        if not (is_shaped and has_points and all(isinstance(text, str) for text in texts)):
            raise TypeError

    def markdown(self, student_id: str) -> str:
        """The problem with this student's numbers; with no id, with gaps in their place."""
        sections = [f"### {self.title}", self.text]
        sections += [f"**({part.id})** *{points_in_words(part.points)}.* {part.text}" for part in self.parts]
        if self.names and not student_id:
            sections.insert(1, NO_NUMBERS_YET)
        return self._filled(sections, student_id)

    def illustrated(self, student_id: str) -> str:
        """The same with its pictures inside it."""

        def picture(address: str) -> str:
            places = self.shows.get(address, [])
            if not (places and (student_id or len(set(places)) == 1)):
                raise SpecError("it depends on your numbers." if places else "this cell does not hold it.")
            return self.pictures[places[variant_number(student_id, self.exercise, len(self.rows))]]

        return with_images(self.markdown(student_id), picture) if self.shows else self.markdown(student_id)

    def statement(self, student_id: str) -> str:
        """As much of the problem as an answer depends on."""
        return self._filled([self.text, *(f"({part.id}) {part.text}" for part in self.parts)], student_id)

    def _filled(self, sections: list[str], student_id: str) -> str:
        values = dict.fromkeys(self.names, "…")
        if student_id:
            row = self.rows[variant_number(student_id, self.exercise, len(self.rows))]
            values.update(zip(self.names, row, strict=True))
        return PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), "\n\n".join(filter(None, sections)))
