"""Telling a student how an answer was read, which needs no key."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from reldsl.coursework.readers.formula_reader import read_formula
from reldsl.coursework.readers.importance_reader import read_values_by_name
from reldsl.coursework.readers.list_reader import read_list
from reldsl.coursework.readers.number_reader import read_number
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.coursework.readers.quantity import Quantity
from reldsl.coursework.readers.set_reader import read_sets
from reldsl.coursework.readers.structure_reader import read_system
from reldsl.coursework.readers.text import code, within_limit, without_comments
from reldsl.coursework.readers.word_reader import read_words
from reldsl.errors import SpecError
from reldsl.limits import deep_recursion

NOTHING_YET = "There is no answer yet."

# Where the kind is not known, a sentence with a number in it is more likely to be free text.
_OF_NUMBERS = ("number", "list", "importance")
_SENTENCE = re.compile(r"(?m)^[^#\n]*?(?:\b[^\W\d]{2,20} (?:[0-9.]+ )?[^\W\d]{2,20} [^\W\d]|[0-9] of )")


def _joined(items: Iterable[object]) -> str:
    return code(", ".join(map(str, items)) or "none")


def as_number(quantity: Quantity) -> str:
    return f"the number {quantity}"


def as_list(items: Iterable[Quantity]) -> str:
    return f"the list {_joined(f'{item.label}: {item}' if item.label else item for item in items)}"


def as_values(values: Mapping[str, Quantity]) -> str:
    return f"the values {_joined(f'{name}: {value}' for name, value in values.items())}"


# In the order in which they are tried when the kind is not known.
_READINGS: dict[str, Callable[[str], str]] = {
    "number": lambda text: as_number(read_number(text)),
    "list": lambda text: as_list(read_list(text)),
    "words": lambda text: f"the words {_joined(read_words(text))}",
    "importance": lambda text: as_values(read_values_by_name(text)),
    "formula": lambda text: read_formula(text).described(),
    "structure": lambda text: str(read_system(text)),
    "sets": lambda text: f"the sets {_joined(read_sets(text))}",
    "choice": lambda text: f"the choice {code(text)}",
}


def how_it_reads(kind: str | None, answer: object) -> str:
    """A sentence that says what the answer was taken to be, or why it could not be read."""
    try:
        text = answer_as_text(answer)
        if is_empty(text):
            return NOTHING_YET
        with deep_recursion():
            if kind in _READINGS:
                return f"Read as {_READINGS[kind](within_limit(text))}."
            # A lone name, such as `E`, is a component or a choice, and not a constant.
            is_a_name = without_comments(text) in ("e", "E")
            guesses = [guess for guess in _READINGS if guess not in _OF_NUMBERS or not _SENTENCE.search(text)]
            for guess in () if kind is not None else ["choice"] if is_a_name else guesses:
                with suppress(SpecError):
                    return f"Read as {_READINGS[guess](within_limit(text))}.".replace("the choice", "the text", 1)
    except SpecError as error:
        return why_unreadable(error)
    return "Read as free text, which the instructor marks."


def is_empty(text: str) -> bool:
    return not without_comments(text)


def why_unreadable(error: SpecError) -> str:
    place = error.span.text.strip() if error.span else ""
    near = f" at {code(place)}" if 0 < len(place) <= 40 and place not in error.message else ""
    return f"This could not be read{near}. {error.message}"
