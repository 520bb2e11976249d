"""Finding the line that makes a cell one of ours. The kernel and the grader must accept the same cells."""

import re

from reldsl.cleaning import cleaned

_MAGIC = re.compile(r"[ \t]*%%? ?(rel|answer)\b(.*)", re.IGNORECASE)


def magic_in(line: str) -> tuple[str, str] | None:
    """`rel` or `answer`, and the rest of the line, if the line starts with that magic."""
    found = _MAGIC.match(cleaned(line))
    return (found[1].lower(), found[2]) if found else None


def with_magic_first(lines: list[str]) -> list[str]:
    """The lines of a cell as IPython needs them: no comment above the magic, and at least one line below it."""
    for place, line in enumerate(lines):
        if magic := magic_in(line):
            return ["%%{}{}\n".format(*magic), *(lines[place + 1 :] or ["\n"])]
        if cleaned(line).partition("#")[0].strip():
            break
    return lines
