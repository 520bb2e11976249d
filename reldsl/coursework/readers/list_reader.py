"""A list of numbers. Each item is read as a lone number is, and keeps its label."""

import re

from reldsl.coursework.readers.number_reader import read_result
from reldsl.coursework.readers.pasted import as_typed, has_digits, has_number
from reldsl.coursework.readers.phrases import refuse_unsure
from reldsl.coursework.readers.quantity import Quantity, several_numbers
from reldsl.coursework.readers.sentences import LINK, agree, without_settings
from reldsl.coursework.readers.text import outside_brackets, read_items, split_outside_brackets
from reldsl.coursework.readers.units import is_unit
from reldsl.errors import LimitError, SpecError
from reldsl.language.mistakes import refuse_decimal_commas_in_list

_DEEPEST = 20
_BETWEEN_ITEMS = re.compile(
    r"(?i)(?:(?:[;\n&|]|,(?![0-9])|(?<![0-9]),|\band\b|\bto (?=[-.0-9]|inf|∞|e\^|exp)|(?<=\]) (?=\[)|\.\.+) ?)+"
)
_COMMA, _SPACE = re.compile(","), re.compile(r"(?<=[0-9%.])(?<![^\W\de][0-9])(?<![^0-9]\.) (?=[0-9.])")
_NEXT_LABEL = re.compile(r"(?<=[0-9%])(?<![^\W\de][0-9]) (?=([^\W\d]\w*+)(?:[(\[]_+[)\]])? ?[:=])")
_ONE_NUMBER = re.compile(
    r"[^,]*?(?<![\w.])(?:(?P<decimal>[0-9]+,[0-9]+)(?![0-9.])|[1-9][0-9]{0,2}(?:,[0-9]{3})+\.[0-9])[^,]*"
)
_IN_THOUSANDS = re.compile(r"\D*[1-9][0-9]{0,2}(?: [0-9]{3})+(?:\.[0-9]+)?\D*")
_IN_BRACKETS = re.compile(r"(?:^|(?<=[ =≈:∈~]))[(\[{](_+)[)\]}]( ?%| ?(?:/|[^\W\d_])[^=:,;\n]{0,40})?$")
NAMES = re.compile(r"[(\[]?([^\W\d]\w*+(?:, ?[^\W\d]\w*+)+)[)\]]? ?[=≈:] ?")
_OPENING = re.compile(r"(?i)\b(?:(?:lies|lie|is|are) )?(?:between|from) (?=[-.0-9(]|e\^|exp)")
_LESS, _MORE = re.compile(r"<=?|[≤⩽]"), re.compile(r"(?<![-=])>=?|[≥⩾]")
_DASHED = re.compile(r"((?:[^0-9]* )?)([0-9]*+\.?[0-9]*+)(%?) ?[-–—] ?([0-9]*+\.?[0-9]*+)(%?(?: [^0-9]+)?)")
_AT_A_TIME = re.compile(r"(?i)^(?:at )?(?:t ?= ?)?([0-9.]++) ?[a-z]*+: (?=.)|\bat (?:t ?= ?)?([0-9.]++)")


def read_list(text: str) -> list[Quantity]:
    """In any brackets or none, with or without labels. `a <= R <= b` and `between a and b` are pairs."""
    text = re.sub(r":\n(?=[0-9.])", ": ", as_typed(text).removesuffix("."))
    text = re.sub(r"(?i)^(?:the )?(upper|lower) and (lower|upper)[a-z ]*?(?: are| ?[:=])", r"\1, \2 =", text)
    if (opening := _OPENING.search(text)) and not has_digits(without_settings(f"{text[: opening.start()]}= 0")[:-1]):
        refuse_unsure(without_settings(f"{text[: opening.start()]}= 0"))
        text = text[opening.end() :]
    names = NAMES.match(text)
    found = _items(text[names.end() :] if names else text)
    if not found:
        raise SpecError("The list is empty. Write its numbers with commas between them.")
    # A unit that is written once, at the end, is that of them all.
    if not any(item.unit or item.label or item.is_percentage for item in found[:-1]):
        found = [item._replace(unit=found[-1].unit) for item in found]
    if names and len(labels := re.split(", ?", names[1])) == len(found):
        return [item._replace(label=label) for item, label in zip(found, labels, strict=True)]
    return found


def with_semicolons(text: str) -> str:
    """Between the items of `a = 3 b = 2`."""
    for found in reversed(list(_NEXT_LABEL.finditer(outside_brackets(text)))):
        if not is_unit(found[1]) or found[1].isupper():
            text = f"{text[: found.start()]};{text[found.start() :]}"
    return text


def _items(text: str, depth: int = 0) -> list[Quantity]:
    if depth > _DEEPEST:
        raise LimitError("This nests too deep to be an answer. Give the numbers with commas between them.")
    if text in ("[]", "()", "{}"):
        return []
    if several := _bracketed(text, depth) or _ends(text):
        return several
    found = []
    for piece in _pieces(with_semicolons(text)):
        if not has_number(piece) and (piece.endswith(":") or (" " in piece and not re.search("[=:]", piece))):
            refuse_unsure(piece)  # A heading is passed over.
        else:
            found += _bracketed(piece, depth) or _ends(piece) or [_item(piece)]
    return found


def _bracketed(text: str, depth: int) -> list[Quantity]:
    """The items in the brackets that end it. Before those stands a label, or the list before it was worked out."""
    blanked = outside_brackets(text)
    found = _IN_BRACKETS.search(blanked)
    if not found or _BETWEEN_ITEMS.search(blanked[: found.start()]):
        return []
    before, inner, unit = text[: found.start()], text[found.start(1) : found.end(1)], (found[2] or "").strip()
    is_several = inner.startswith("[") or len(_pieces(with_semicolons(inner))) > 1
    if not is_several or (has_digits(without_settings(f"{before}0")[:-1]) and not before.rstrip().endswith("=")):
        return []
    refuse_unsure(f"{before} {unit}")
    items = _items(inner.strip(), depth + 1)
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
        if len(sides) == 3 and not has_digits(sides[1]) and not _BETWEEN_ITEMS.search(outside_brackets(sides[1])):
            return [read_result(side)._replace(label=label) for side, label in zip(sides[::2], labels, strict=True)]
    dash = _DASHED.fullmatch(text)
    if dash and dash[2].strip(".") and dash[4].strip(".") and float(dash[2]) < float(dash[4]):
        percent = dash[3] or "%" * dash[5].startswith("%")
        return [read_result(dash[1] + dash[2] + percent), read_result(dash[4] + dash[5])]
    return []


def _pieces(text: str) -> list[str]:
    """A comma with no space after it is part of a number only if something else stands between the items."""
    pieces = [piece for _, piece in split_outside_brackets(_BETWEEN_ITEMS, text) if piece]
    has_only_commas = len(pieces) > 1 and not re.search(r"[;\n&]|\b(?:and|to)\b", outside_brackets(text))
    if len(pieces) == 1 or "," not in text:
        pieces = [part for piece in pieces for part in _at_spaces(piece, is_alone=len(pieces) == 1)]
    with_commas = [_ONE_NUMBER.fullmatch(piece) for piece in pieces if "," in outside_brackets(piece)]
    if len(pieces) > 1 and all(with_commas):
        decimals = [found for found in with_commas if found and found["decimal"]]
        if not (has_only_commas and decimals) or len(decimals) == len(pieces) or re.search(r"\b0,[0-9]{2}", text):
            return pieces
    if re.fullmatch(r"[0-9, ]+", text) and re.search("[0-9],[0-9]", text):
        refuse_decimal_commas_in_list(read_items(text))
    return [part for piece in pieces for _, part in split_outside_brackets(_COMMA, piece) if part]


def _at_spaces(text: str, is_alone: bool) -> list[str]:
    if not is_alone and _IN_THOUSANDS.fullmatch(text):
        return [text]
    return [part for _, part in split_outside_brackets(_SPACE, text)]


def _item(text: str) -> Quantity:
    """Its label is what it says apart from its value. `R >= 0.6` is a lower bound."""
    timed = _AT_A_TIME.search(text)
    item = read_result(text[timed.end() :] if timed and timed[1] else text)
    sides = [side for _, side in split_outside_brackets(LINK, text)]
    label = sides[0] if len(sides) > 1 and not has_digits(sides[0]) else item.label
    after = re.findall(r"(?i)(?<=[0-9%] )\(?(?:lower|upper|min|max)\b(?!\()", sides[-1]) if not label else []
    end = {">": "lower", "<": "upper"}.get(item.bound[:1], "")
    words = [label, *[word.strip("(") for word in after], end, *(timed.groups("") if timed else ())]
    return item._replace(label=" ".join(filter(None, words)))
