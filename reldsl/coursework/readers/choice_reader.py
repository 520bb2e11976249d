"""Which choices a text names. The same rules read a student's answer and an instructor's `correct`."""

import re
from collections.abc import Sequence
from decimal import Decimal
from string import ascii_lowercase

from reldsl.cleaning import cleaned
from reldsl.errors import SpecError

LETTERS = ascii_lowercase
_NUMBER = re.compile(r"-?[0-9]{0,30}\.?[0-9]{1,30}")


def choice_named(text: str, choices: Sequence[str]) -> int | None:
    """By its exact text; else by its letter; else by its text in any case or spacing, or with its letter in front."""
    text, choices = cleaned(text).strip(), [cleaned(choice) for choice in choices]
    if text in choices:
        return choices.index(text)
    if (letter := re.fullmatch(r"\(?([a-z])[.)]?", text.lower())) and letter[1] in LETTERS[: len(choices)]:
        return LETTERS.index(letter[1])
    loose = _loosely(text)
    for i, choice in enumerate(choices):
        if loose in [_loosely(form.format(LETTERS[i]) + choice) for form in ("", "({})", "{})", "{}.")]:
            return i
    return None


def read_choices(text: str, choices: Sequence[str]) -> set[int]:
    if (whole := choice_named(text, choices)) is not None:
        return {whole}
    inner = cleaned(text).strip().removeprefix("[").removesuffix("]").removeprefix("{").removesuffix("}")
    for separator in (r"\n", r"[\n,;]", r"[\n,;]|\band\b", r"[\s,;]|\band\b"):
        found = [choice_named(piece, choices) for piece in re.split(separator, inner) if piece.strip()]
        if found and None not in found:
            return {i for i in found if i is not None}
    last = LETTERS[len(choices) - 1]
    raise SpecError(f"This is not one of the choices. Give a letter from `a` to `{last}`, with commas between several.")


def _loosely(text: str) -> str | Decimal:
    text = re.sub(r"[\s$`\"]", "", text).casefold().rstrip(".")
    return Decimal(text) if _NUMBER.fullmatch(text) else text
