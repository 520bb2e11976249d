"""Lines of text, and the room that they take. All lengths in a drawing are in a browser's pixels."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path

from reldsl.display.style import FONT, INK, MUTED, drawable, font_with

NAME_SIZE, VALUE_SIZE, NOTE_SIZE, SMALLEST_SIZE = 13.0, 11.0, 10.5, 8.0
WIDEST_LINE = 210.0
FAILURE_COLOUR = "#A84400"  # the vermilion of unreliability, dark enough for small text

_FACE_SIZE = 1000  # so large that hinting moves nothing
_SIMPLE = re.compile("[ -\u02ff\u0370-\u0482\u2010-\u2bff]*")


class Line(NamedTuple):
    """A line whose text a slider or a failure may change keeps a fixed `room`, so that the picture keeps its size."""

    text: str
    size: float = VALUE_SIZE
    colour: str = INK
    room: float | None = None

    @property
    def width(self) -> float:
        return min(width_of(self.text, self.size), WIDEST_LINE) if self.room is None else self.room

    @property
    def height(self) -> float:
        return self.size + 3


def remark(text: str, room: float | None = None) -> Line:
    return Line(text, NOTE_SIZE, MUTED, room)


def font_of(families: Sequence[str], points: float) -> FontProperties:
    """Every property is given, so that the user's matplotlib settings cannot change a width."""
    return FontProperties(
        family=list(families), style="normal", variant="normal", weight=400, stretch="normal", size=points
    )


@cache
def _face(family: str) -> FT2Font:
    face = FT2Font(font_manager.findfont(font_of([family], 10)))
    face.set_size(_FACE_SIZE, 72)
    return face


@cache
def _glyph(character: str) -> tuple[float, Path]:
    """The width and the outline of a character in type of size 1, with y running down."""
    face = _face(FONT if character.isascii() else font_with(character) or FONT)
    width = face.load_char(ord(character)).linearHoriAdvance / 65536
    points, codes = face.get_path()
    return width / _FACE_SIZE, Path(points * (1, -1) / _FACE_SIZE, codes)


def needs_shaping(text: str) -> bool:
    """Whether its letters join, combine or run from right to left, so that they cannot be set one by one."""
    return not _SIMPLE.fullmatch(text)


@lru_cache(1024)
def outline_of(text: str, size: float) -> Path:
    widths, glyphs = zip(*map(_glyph, text), strict=True)
    points = [
        glyph.vertices + np.array([x, 0]) for glyph, x in zip(glyphs, accumulate(widths, initial=0), strict=False)
    ]
    return Path(size * np.concatenate(points), np.concatenate([glyph.codes for glyph in glyphs]))


def width_of(text: str, size: float) -> float:
    return size * sum([_glyph(character)[0] for character in drawable(text[:400])])


def fitted(line: Line, width: float) -> Line:
    """The line in smaller type if it is too wide, and with its middle left out if that is not enough."""
    text = drawable(line.text[:400])
    size = min(line.size, line.size * width / max(width_of(text, line.size), 1))
    if size < SMALLEST_SIZE:
        size, whole = min(line.size, NOTE_SIZE), drawable(line.text[:100] + line.text[100:][-100:])
        for kept in range(min(len(whole), 60), -1, -1):
            text = f"{whole[: kept - kept // 3]}…{whole[len(whole) - kept // 3 :]}"
            if width_of(text, size) <= width:
                break
    return line._replace(text=text, size=size)


def as_many_as_fit(opening: str, names: Sequence[str], width: float, size: float = NOTE_SIZE) -> str:
    """The opening, then the first names and a count of the rest."""
    for shown in range(min(len(names), 30), 0, -1):
        text = opening + ", ".join(names[:shown]) + (f" +{len(names) - shown:,}" if shown < len(names) else "")
        if shown == 1 or width_of(text, size) <= width:
            return text
    return opening
