"""A list of numbers, and a number for each component. Each item is read as a lone number is."""

import re
from collections.abc import Collection

from reldsl.coursework.readers.number_reader import read_result
from reldsl.coursework.readers.pasted import HAS_DIGITS, as_typed, has_number
from reldsl.coursework.readers.phrases import UNSURE, refuse_unsure
from reldsl.coursework.readers.quantity import CONSTANTS, INFINITY, Doubt, Quantity, several_numbers
from reldsl.coursework.readers.sentences import LINK, agree, without_settings
from reldsl.coursework.readers.text import code, outside_brackets, read_items, split_outside_brackets
from reldsl.errors import LimitError, SpecError
from reldsl.language.mistakes import refuse_decimal_commas_in_list
from reldsl.language.parser import plain_name
from reldsl.limits import MAX_NESTING

_BETWEEN_ITEMS = re.compile(r"(?i)(?:(?:[;\n&]|,(?![0-9])|(?<![0-9]),|\band\b|\bto (?=[-.0-9$]|inf|∞)|(?<=[0-9]) ?\.\.+(?= ?[0-9])) ?)+")
_COMMA, _SPACE = re.compile(","), re.compile(r"(?<=[0-9%])(?<!\w\w[^0-9.][0-9]) (?=-?[0-9.])")
_ONE_NUMBER = re.compile(r"[^,]*?(?<![\w.])(?:(?P<decimal>[0-9]+,[0-9]+)(?![0-9.])|[1-9][0-9]{0,2}(?:,[0-9]{3})+\.[0-9])[^,]*")
_INSIDE = re.compile(r"(?:^|(?<=[ =≈:∈~]))[(\[{](_+)[)\]}](?P<unit> ?(?:%|[/^\W\d][^0-9=:,;\n]*|[^\W\d][^0-9=:,;\n]*))?\.?$")
_NAMES = re.compile(r"[(\[]?([^\W\d]\w*(?:, ?[^\W\d]\w*)+)[)\]]? ?[=≈:] ?")
_LESS, _MORE = re.compile(r"<=?|[≤⩽]"), re.compile(r"(?<![-=])>=?|[≥⩾]")
_RANGE = re.compile(r"((?:[^0-9]* )?)([0-9]*\.?[0-9]+)(%?) ?[-–—] ?([0-9]*\.?[0-9]+)(%?(?: [^0-9]+)?)")


def read_list(text: str) -> list[Quantity]:
    """In any brackets or none, with or without labels. `a <= R <= b` and `between a and b` are pairs."""
    found = _items(as_typed(text), 0)
    if not found:
        raise SpecError("The list is empty. Write its numbers with commas between them.")
    # A unit that is written once, at the end, is that of them all.
    is_shared = not any(item.unit or item.label or item.is_percentage for item in found[:-1])
    return [item._replace(unit=item.unit or found[-1].unit * is_shared) for item in found]


def _items(text: str, depth: int) -> list[Quantity]:
    if depth > MAX_NESTING // 10:
        raise LimitError("This nests too deep to be an answer. Give the numbers with commas between them.")
    text = re.sub(r"(?i)\b(?:between|from) (?=[-.0-9(]|e\^|exp)", "= ", text).removesuffix(".")
    if (names := _NAMES.match(text)) and depth == 0:
        items, labels = _items(text[names.end() :], 1), re.split(", ?", names[1])
        if len(items) == len(labels):
            return [item._replace(label=label) for item, label in zip(items, labels, strict=True)]
    blanked = outside_brackets(text)
    inside = _INSIDE.search(blanked)
    if inside and not _BETWEEN_ITEMS.search(blanked[: inside.start()]):
        before, inner = text[: inside.start()], text[inside.start(1) : inside.end(1)]
        is_several = len(_pieces(inner)) > 1 or inner.startswith("[")
        if is_several and not has_number(outside_brackets(without_settings(f"{before}0")[:-1])):
            return _bracketed(before, inner, (inside["unit"] or "").strip(" ."), depth)
    if text in ("", "[]", "()", "{}"):
        return []
    if ends := _ends(text):
        return ends
    pieces = _pieces(without_settings(text) if re.match(r"(?i)(?:the|at t?)\b[^,]*\b(?:is|are|lies)\b", text) and len(LINK.findall(text)) < 3 and "ower" not in text else text)
    if len(pieces) > 1:
        return [item for piece in pieces if not _is_heading(piece) for item in _items(piece, depth + 1)]
    return [_item(pieces[0])] if pieces else []


def _bracketed(before: str, inner: str, unit: str, depth: int) -> list[Quantity]:
    """What stands before the brackets is a label, or the same list before it was worked out."""
    refuse_unsure(f"{before} {unit}")
    items = _items(inner, depth + 1)
    for _, side in split_outside_brackets(LINK, before):
        if re.fullmatch(r"[(\[{][-0-9.,% ]+[)\]}]", side):
            earlier = _items(side, depth + 1)
            if len(earlier) != len(items) or not all(map(agree, earlier, items)):
                raise several_numbers()
    if unit == "%":
        return [item._replace(value=item.value.scaleb(-2), is_percentage=True) for item in items]
    return [item._replace(unit=item.unit or unit) for item in items]


def _ends(text: str) -> list[Quantity]:
    """Those of `a <= R <= b`, `b >= R >= a` or `a - b`, if it is one of these."""
    for sign, labels in ((_LESS, ("lower", "upper")), (_MORE, ("upper", "lower"))):
        sides = [side for _, side in split_outside_brackets(sign, text)]
        if len(sides) == 3 and not has_number(sides[1]) and not _BETWEEN_ITEMS.search(outside_brackets(sides[1])):
            return [read_result(side)._replace(label=label) for side, label in zip(sides[::2], labels, strict=True)]
    if (dash := _RANGE.fullmatch(text)) and float(dash[2]) < float(dash[4]):
        percent = dash[3] or "%" * dash[5].startswith("%")
        return [read_result(dash[1] + dash[2] + percent), read_result(dash[4] + dash[5])]
    return []


def _pieces(text: str) -> list[str]:
    """A comma with no space after it is part of a number only if something else stands between the items."""
    pieces = [piece for _, piece in split_outside_brackets(_BETWEEN_ITEMS, text) if piece]
    has_only_commas = not re.search(r"[;\n&]|\b(?:and|to)\b", outside_brackets(text))
    if len(pieces) == 1 and not ("," in text and "." in text):
        pieces, has_only_commas = [piece for _, piece in split_outside_brackets(_SPACE, pieces[0])], False
    with_commas = [_ONE_NUMBER.fullmatch(piece) for piece in pieces if "," in outside_brackets(piece)]
    if len(pieces) > 1 and all(with_commas):
        decimals = [found["decimal"] for found in with_commas if found and found["decimal"]]
        if not (has_only_commas and decimals) or len(decimals) == len(pieces) or re.search(r"\b0,[0-9]{2}", text):
            return pieces
    if re.fullmatch(r"[0-9, ]+", text) and re.search("[0-9],[0-9]", text):
        refuse_decimal_commas_in_list(read_items(text))
    return [part for piece in pieces for _, part in split_outside_brackets(_COMMA, piece) if part]


def _is_heading(piece: str) -> bool:
    """Whether it is words with no number, which are passed over."""
    is_heading = not _has_value(piece) and (" " in piece or piece.endswith(":"))
    if is_heading:
        refuse_unsure(piece)
    return is_heading


def _has_value(text: str) -> bool:
    last = split_outside_brackets(LINK, text)[-1][1]
    is_call = re.search(r"(?i)\b(?:exp|ln|log|sqrt|gamma|phi|min|max)\(|\be\^|[ΓΦ]\(", last)
    return bool(has_number(text) or is_call or INFINITY.search(last) or last in CONSTANTS and last != text)


def _item(text: str) -> Quantity:
    """Its label is all that it says apart from its value. `R >= 0.6` is a lower bound."""
    timed = re.fullmatch(r"(?i)((?:at )?(?:t ?= ?)?[0-9.]+ ?[a-z]*): (.+)", text)
    item = read_result(timed[2] if timed else text)
    if timed:
        return item._replace(label=timed[1])
    sides = split_outside_brackets(LINK, text)
    label = sides[0][1] if len(sides) > 1 and sides[0][1] else re.sub(r"(?<![\w.])[0-9.]+", "", text, count=1)
    if len(sides) > 1 and not has_number(text.split(sides[-1][0])[-1].replace(sides[-1][1], "", 0)[:0]):
        label += " " + " ".join(re.findall(r"(?i)\b(?:lower|upper)\b", sides[-1][1]))
    words = label.replace(item.unit, "").strip(" =%") if item.unit else label.strip(" =%")
    end = {">": " lower", "<": " upper"}.get(item.bound[:1], "")
    return item._replace(label=(words if re.search(r"[^\W\d]", words) else "") + end, bound="")


def read_values_by_name(text: str, names: Collection[str] = ()) -> dict[str, Quantity]:
    """`names` are the components, where they are known. `A`, `I_A` and `I_B(A)` all name A."""
    text = re.sub(r"^[^\W\d][\w ]*(?:\([^()]*\))? ?[=:] ?(?=\{)", "", as_typed(text))
    if re.fullmatch(r"[(\[{]_*[)\]}]\.?", outside_brackets(text)):
        text = text.removesuffix(".")[1:-1].strip()
    text = re.sub(r"\(([^\W\d]\w*), ([^(),]+)\)(?=,|$)", lambda pair: f"{pair[1]}: {pair[2]}" if text.startswith("(") else pair[0], text)
    found: dict[str, Quantity] = {}
    for line in _as_rows(text.splitlines()):
        if not _has_value(line):
            if re.match(r"(?i)(?:or|not|maybe)\b", line):
                raise several_numbers()
            continue
        waiting: list[str] = []
        for _, entry in split_outside_brackets(_BETWEEN_ENTRIES, line):
            labels, value = _entry(entry, names)
            waiting += labels
            for name in waiting if value else ():
                if name in found:
                    raise SpecError(f"{code(name)} is given twice. Remove one.")
                found[name] = read_result(value)
            waiting = [] if value else waiting
    if not found:
        raise _no_names()
    return found


_BETWEEN_ENTRIES = re.compile(
    r"(?:(?:;|,(?![0-9])|(?<![0-9]),|\band\b|\.$) ?)+|(?<=[0-9%]) (?=[^\W\d]\w*+(?:[(\[]_+[)\]])? ?[:=])(?<!\w\w[^0-9.][0-9] )"
)


def _as_rows(lines: list[str]) -> list[str]:
    """A line of names above a line of numbers, as a line for each."""
    if len(lines) == 2 and not has_number(lines[0]) and re.fullmatch(r"[-0-9.e%, ]+", lines[1]):
        names, values = (re.split(",? ", line) for line in lines)
        if len(names) == len(values):
            return [f"{name}: {value}" for name, value in zip(names, values, strict=True)]
    return lines


def _entry(text: str, names: Collection[str]) -> tuple[list[str], str]:
    """The components that it names, and the text of their value, if it has one."""
    text = re.sub(r"[-=]>|[→⇒]|(?<=[\w)\]]) [-–—] (?=[0-9.]+%?$)" if not LINK.search(text) or ">" in text else "→", ":", text)
    if after := re.fullmatch(r"([-0-9.,e]+ ?%?) (?:for (.+)|\((.+)\))", text):
        text = f"{after[2] or after[3]}: {after[1]}"
    sides = [side for _, side in split_outside_brackets(LINK, text)]
    if len(sides) == 1 and (spaced := re.fullmatch(r"([^\W\d].*?) (-?[0-9.].*)", text)):
        sides = list(spaced.groups())
    if len(sides) == 1:
        if HAS_DIGITS.search(outside_brackets(text)):
            raise _no_names()
        return [_component(text, names)] * bool(text), ""
    labels = [side for side in sides[:-1] if re.match(r"[^\W\d]", side) and not has_number(side)]
    known = [name for label in labels if (name := _component(label, names)) in names or (not names and label)]
    if not labels:
        raise _no_names()
    if any(UNSURE.search(outside_brackets(label)) and label not in names for label in labels):
        raise Doubt("Give each component one value, as in `A: 0.25, B: 0.5`.", "does not settle on one result")
    value = " = ".join(side for side in sides if side not in labels or side is sides[-1])
    return list(dict.fromkeys(known)) or [_component(labels[0], names)], value or "="


def _component(label: str, names: Collection[str]) -> str:
    """In `I_B(G)` it is G: the brackets come before the subscript, which then names the measure."""
    label = plain_name(label.strip())
    inside = re.fullmatch(r"[^()]*\(([^(),]+)(?:,[^()]*)?\)", label)
    bare = re.sub(r"\^\(\w*\)|\^[^\W_]+|\([^()]*\)$", "", label).strip()
    endings = [bare[found.end() :] for found in re.finditer(r"[_ ,]|^I", bare[:100])]
    guesses = [label, *([inside[1].strip()] if inside and "^(" + inside[1] not in label else []), bare, *endings]
    if not names:
        return guesses[1] if inside else re.sub(r"^I_", "", bare)
    for guess in guesses:
        numbered = [name for name in names if re.sub(r"^\D+", "", name) == guess and label.startswith("I")]
        if guess in names or len(numbered) == 1:
            return guess if guess in names else numbered[0]
        if inside and guess == inside[1] and guess != "t" and guess.isidentifier():
            return guess
    return label


def _no_names() -> SpecError:
    return SpecError("Give each component with its value, as in `A: 0.25, B: 0.5`.")
