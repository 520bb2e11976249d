"""A number for each component, on lines, in a row or in a table."""

import re
from collections.abc import Collection

from reldsl.coursework.readers.list_reader import NAMES, read_list, with_semicolons
from reldsl.coursework.readers.number_reader import read_result
from reldsl.coursework.readers.pasted import as_typed, has_digits, has_number
from reldsl.coursework.readers.phrases import refuse_unsure
from reldsl.coursework.readers.quantity import Quantity, several_numbers
from reldsl.coursework.readers.sentences import LINK
from reldsl.coursework.readers.text import code, outside_brackets, split_outside_brackets
from reldsl.errors import SpecError
from reldsl.language.parser import plain_name

_BETWEEN_ENTRIES = re.compile(r"(?:(?:[;|]|,(?![0-9])|(?<![0-9]),|\band\b|\.$) ?)+")
_NAME, _VALUE = r"([^\W\d][^:=]{0,80}?)", r"(-?[0-9.][0-9.,e-]*+ ?%?)"
_OTHER_FORMS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (rf"^\({_NAME}, {_VALUE}\)$", r"\1: \2"),
        (rf"^{_NAME} \({_VALUE}\)$", r"\1: \2"),
        (rf"^{_VALUE} (?:for {_NAME}|\({_NAME}\))$", r"\2\3: \1"),
        (rf"^{_NAME} ?(?:[-=]>|[→⇒]| [-–—] )", r"\1:"),
        (r"^([^\W\d][^:=≈~]{0,80}?)(?<! is) (?=-?[0-9.])", r"\1: "),
    ]
]
_NO_NAMES = "Give each component with its value, as in `A: 0.25, B: 0.5`."


def read_values_by_name(text: str, names: Collection[str] = ()) -> dict[str, Quantity]:
    """`names` are the components, where they are known. `A`, `I_A` and `I_B(A)` all name A."""
    text = re.sub(r"^[^\W\d][\w ]*+(?:\([^()]*\))? ?[=:] ?(?=\{)", "", as_typed(text))
    if text.startswith("(") and NAMES.match(text):  # (A, B) = (0.25, 0.5)
        text = "\n".join(f"{item.label}: {item}" for item in read_list(text))
    if re.fullmatch(r"[(\[{]_*[)\]}]\.?", outside_brackets(text)):
        text = text.removesuffix(".")[1:-1].strip()
    found: dict[str, Quantity] = {}
    for line in _as_rows(text.splitlines()):
        if re.match(r"(?i)(?:or|not|maybe) ", line):
            raise several_numbers()
        if not (has_number(line) or re.search(r"[=:] ?\S+$| \([0-9.]+\)|^\(", line)):
            continue  # a heading, or a remark
        waiting: list[str] = []  # as A is in `A, B: 0.25`
        for _, entry in split_outside_brackets(_BETWEEN_ENTRIES, with_semicolons(line)):
            labels, value = _entry(entry, names)
            waiting += labels
            if value:
                quantity = read_result(value)
                for name in waiting:
                    if name in found:
                        raise SpecError(f"{code(name)} is given twice. Remove one.")
                    found[name] = quantity
                waiting = []
    if not found:
        raise SpecError(_NO_NAMES)
    return found


def _as_rows(lines: list[str]) -> list[str]:
    """A line of names above a line of numbers, as a line for each."""
    if len(lines) == 2 and not has_number(lines[0]) and re.fullmatch(r"[-0-9.e%, ]+", lines[1]):
        names, values = (re.split(",? ", line) for line in lines)
        if len(names) == len(values):
            return [f"{name}: {value}" for name, value in zip(names, values, strict=True)]
    return lines


def _entry(text: str, names: Collection[str]) -> tuple[list[str], str]:
    """The components that it names, and the text of their value, if it has one."""
    for pattern, replacement in _OTHER_FORMS:
        text = pattern.sub(replacement, text)
    *sides, last = [side for _, side in split_outside_brackets(LINK, text)]
    if not sides and not has_digits(last):
        return [_component(last, names)] if last else [], ""
    labels = [side for side in sides if re.match(r"[^\W\d]", side) and not has_number(side)]
    if not labels:
        raise SpecError(_NO_NAMES)
    for label in labels:
        if label not in names:
            refuse_unsure(label)
    components = [_component(label, names) for label in labels]
    known = [name for name in components if name in names or not names]
    value = " = ".join([*[side for side in sides if side not in labels], last])
    return list(dict.fromkeys(known)) or components[:1], value or "="


def _component(label: str, names: Collection[str]) -> str:
    """In `I_B(G)` it is G: the brackets come before the subscript, which then names the measure."""
    label = plain_name(label)
    if label in names:
        return label
    bare = re.sub(r"\^\(\w*\)|\^[^\W_]+", "", label[:100])
    if inside := re.fullmatch(r"([^()]*?) ?\(([^(),]+)(?:,[^()]*)?\)", bare):
        is_a_number = inside[2].replace(".", "").isdigit() and inside[1] not in ("I", "I_B")
        is_a_time = inside[2] not in names and (is_a_number or re.match(r"t\b", inside[2]))
        bare = inside[1] if is_a_time or (inside[1] in names and " (" in bare) else inside[2]
    if not names:
        return bare.removeprefix("I_")
    for guess in [bare, *[bare[found.end() :] for found in re.finditer(r"[_ ,]|^I", bare)]]:
        numbered = [name for name in names if re.sub(r"^\D+", "", name) == guess and label.startswith("I")]
        if guess in names or (guess and len(numbered) == 1):
            return guess if guess in names else numbered[0]
    return label
