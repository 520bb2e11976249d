"""A first pass over the text that matches its brackets, so that a missing one is reported where it was opened."""

import re

from reldsl.errors import LimitError, Span, SpecError
from reldsl.limits import MAX_NESTING

_CLOSER = {"(": ")", "[": "]", "{": "}"}
_BRACKET_COMMENT_OR_BREAK = re.compile(r"[()\[\]{}\n]|#.*")


def join_bracketed_lines(text: str) -> str:
    """The text with a form feed for each line break inside brackets. Every character keeps its place."""
    opened: list[int] = []
    pieces: list[str] = []
    copied = 0
    for match in _BRACKET_COMMENT_OR_BREAK.finditer(text):
        mark, at = match[0], match.start()
        if mark in _CLOSER:
            opened.append(at)
            if len(opened) > MAX_NESTING:
                raise LimitError(
                    f"Brackets nest deeper than the limit of {MAX_NESTING} (MAX_NESTING). Give the inner part a name.",
                    Span(text, at, at + 1),
                )
        elif mark == "\n" and opened:
            pieces += [text[copied:at], "\f"]
            copied = at + 1
        elif mark in ")]}":
            _check_closes(text, opened.pop() if opened else None, at)
    if opened:
        at = opened[-1]
        raise SpecError(
            f"This bracket `{text[at]}` is never closed. Add the missing `{_CLOSER[text[at]]}`.", Span(text, at, at + 1)
        )
    return "".join([*pieces, text[copied:]])


def _check_closes(text: str, opened: int | None, at: int) -> None:
    if opened is None:
        problem = f"This bracket `{text[at]}` closes nothing. Remove it, or add the opening bracket that is missing."
    elif (closer := _CLOSER[text[opened]]) != text[at]:
        start = Span(text, opened, opened + 1)
        problem = f"The bracket `{start.text}` at line {start.line}, column {start.column} is still open. "
        problem += f"Close it with `{closer}` before this `{text[at]}`."
    else:
        return
    raise SpecError(problem, Span(text, at, at + 1))
