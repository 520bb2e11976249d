"""Places in a text, and the errors and warnings that point at them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import zip_longest
from typing import NamedTuple

QUOTED_WIDTH = 100


class Span(NamedTuple):
    """The characters from `start` up to `end` of a spec or a question."""

    source: str
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.rfind("\n", 0, self.start)

    def through(self, last: "Span") -> "Span":
        return Span(self.source, self.start, last.end)

    def quoted(self) -> str:
        """The line, with carets under the place. A long line is cut down to what surrounds the place."""
        before = self.source[self.start - self.column + 1 : self.start]
        after = self.source[self.start : self.start + QUOTED_WIDTH + 1].partition("\n")[0]
        if len(before) > QUOTED_WIDTH:
            before = "..." + before[-QUOTED_WIDTH // 2 :]
        if len(after) > QUOTED_WIDTH:
            after = after[:QUOTED_WIDTH] + "..."
        shown = "".join(c if c.isprintable() else " " for c in before + after)
        carets = "^" * max(1, min(self.end - self.start, len(after)))
        return f"    {shown}\n    {' ' * len(before)}{carets}"

    def __repr__(self) -> str:
        return f"Span(line={self.line}, column={self.column})"


def _with_place(message: str, span: Span | None) -> str:
    if span is None:
        return message
    return f"line {span.line}, column {span.column}: {message}\n{span.quoted()}"


class SpecError(ValueError):
    """Something wrong in a spec, a question or a file. The message says where, and what to write instead."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.span = span

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.column if self.span else None

    def __str__(self) -> str:
        return _with_place(self.message, self.span)

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback through code that the student did not write."""
        return [f"{type(self).__name__}: {self}"]


class LimitError(SpecError):
    """The work asked for would pass one of the limits in `reldsl.limits`."""


class SpecWarning(NamedTuple):
    """Something that is allowed, but is probably not what was meant."""

    message: str
    span: Span | None = None

    def __str__(self) -> str:
        return _with_place(self.message, self.span)


@contextmanager
def pointing_at(span: Span | None) -> Iterator[None]:
    """Give a place to errors from the layers that never see the text."""
    try:
        yield
    except SpecError as error:
        error.span = error.span or span
        raise


def did_you_mean(word: str, choices: Iterable[str], closeness: float = 0.66) -> str:
    """A sentence to append that offers the closest choice, or nothing if none is close."""
    by_folded = {choice.casefold(): choice for choice in choices if choice != word}
    close = get_close_matches(word[:100].casefold(), by_folded, n=1, cutoff=closeness)
    return f" Did you mean `{by_folded[close[0]]}`?" if close else ""


def is_one_slip_from(word: str, other: str) -> bool:
    """Whether they differ in case alone, or by one letter that is added, changed, or swapped with the next."""
    word, other = word.casefold(), other.casefold()
    if word == other or max(len(word), len(other)) == 1:
        return word == other
    same = next((i for i, pair in enumerate(zip_longest(word, other)) if pair[0] != pair[1]), 0)
    word, other = word[same:], other[same:]
    return word[1:] in (other, other[1:]) or word == other[1:] or word[1::-1] + word[2:] == other


def circular(circle: Sequence[str]) -> str:
    """The start of a message about names of which each needs the next, and the last is the first."""
    shown = circle if len(circle) < 9 else [*circle[:4], "...", *circle[-2:]]
    return f"`{circle[0]}` is defined in terms of itself, which is circular: {' needs '.join(shown)}."


def listed(words: Iterable[str], joint: str = "and", most: int = 12) -> str:
    """`a`, `b` and `c`, for use in a message."""
    quoted = [f"`{word}`" for word in words]
    if len(quoted) > most:
        quoted[most:] = [f"{len(quoted) - most:,} more"]
    return f"{', '.join(quoted[:-1])} {joint} {quoted[-1]}" if len(quoted) > 1 else "".join(quoted)
