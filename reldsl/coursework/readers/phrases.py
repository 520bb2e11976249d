"""A phrase that holds one number: words before it, the number, its unit, and words after that."""

import re
from collections.abc import Mapping
from decimal import Decimal

from reldsl.coursework.readers.latex import GREEK
from reldsl.coursework.readers.pasted import HAS_DIGITS
from reldsl.coursework.readers.quantity import CONSTANTS, INFINITY, Doubt, Quantity, read_arithmetic, several_numbers
from reldsl.coursework.readers.text import code, outside_brackets
from reldsl.coursework.readers.units import conversion, is_unit
from reldsl.errors import SpecError


def any_of(words: str) -> str:
    """A pattern for whole words, with commas between them."""
    return rf"\b(?:{'|'.join(word.strip() for word in words.split(','))})\b"


NUMBER_WORDS = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
]
_UNSURE = """not, no, never, cannot, \\w+n['’]t, isnt, neither, nor, either, or, maybe, perhaps, possibly, unless,
    except, otherwise, alternatively, versus, vs, instead, rather, wrong, incorrect, false, between(?= [.0-9]),
    unlike, but, outside"""
_CHANGES = """than, power, minus, negative, plus, twice, double, doubled, triple, half, halved, thirds?, quarters?,
    tenths?, squared?, cubed?, root, inverse, reciprocal, complement, opposite, divided, multiplied, subtract\\w*,
    add, added, less, fewer, factorial, logarithm, too, give or take, times (?=\\w)"""
UNSURE = re.compile(rf"{any_of(_UNSURE)}|[±∓≠¬∉]|\+ ?/ ?[-−]|\+[-−](?= |[0-9.]+%?$)|!=", re.IGNORECASE)
_CHANGED = re.compile(any_of(_CHANGES), re.IGNORECASE)

# Words that end a unit, and words that may stand among its own and mean nothing.
_AFTER_UNIT = any_of(
    """about, after, altogether, approx, approximately, are, as, at, average, be, before, by, can, during, exactly,
    for, from, i, if, in, is, it, max, maximum, minimum, must, needed, of, on, only, over, overall, required, roughly,
    rounded, should, that, the, to, total, until, was, we, when, which, will, with, within, would, lower, upper, mttf,
    mtbf"""
)
_WORD = r"(?:°?[^\W\d_⁰¹²³⁴-⁹]++|[$€£¥₹])"
_UNIT = re.compile(
    rf"(?: ?(?:(?:/|\bper\b) ?(?:[1-9][0-9,]*+(?:\^[0-9]+|e[0-9]+|[⁰¹²³⁴-⁹]+)? ?)?|-(?=\w\w)|[*·])?+"
    rf"(?!{_AFTER_UNIT}){_WORD}(?:(?:\^|\*\*)(?:[-−]?[0-9]|\([-−]?[0-9]\))|⁻?[¹²³]|(?<=h|r)-1|(?<=mm)2)?){{1,8}}",
    re.IGNORECASE,
)
_WORD_AFTER_VALUE = re.compile(rf"(?<=[0-9.)\]}}%!⁰¹²³⁴-⁹∞eπif]) ?(?P<over>/ ?)?(?<![^\W\d⁰¹²³⁴-⁹])(?P<word>{_WORD})")
_WORD_BEFORE = re.compile(r"([^\W\d][\w'’-]*+)[.,]? (?![*/^+×·=]|[-−] )")
_FUNCTIONS = ("exp", "ln", "log", "sqrt", "choose")  # which may stand without brackets


def refuse_unsure(text: str) -> None:
    """Words that deny a number, or change it, or leave it open."""
    text = outside_brackets(text)
    if found := UNSURE.search(text) or _CHANGED.search(text):
        raise Doubt(
            f"With {code(found[0])}, it is not clear which number is your answer. Give one result, and nothing else.",
            "does not settle on one result",
        )


def read_phrase(text: str, named: Mapping[str, Decimal]) -> Quantity:
    def is_prose(word: str) -> bool:
        is_a_value = word in named or word in CONSTANTS or word in GREEK or INFINITY.fullmatch(word)
        return not (is_a_value or word.lower() in _FUNCTIONS)

    start = 0
    while (word := _WORD_BEFORE.match(text, start)) and is_prose(word[1]):
        start = word.end()
    if start and text[start:].isalpha() and is_prose(text[start:]):
        raise SpecError("There is no number in this. Write the result in digits.")
    before, text = text[:start].strip(), text[start:]
    blanked = outside_brackets(text)
    for found in _WORD_AFTER_VALUE.finditer(blanked):
        name, is_joined = found["word"], re.match(r"[(\[{_0-9]", blanked[found.end() : found.end() + 1])
        # A lone letter is a symbol, unless it is a unit; and so is any other word after a `/`.
        is_word = is_unit(name) or (not found["over"] and (len(name) > 1 or name in "aI") and name.isascii())
        if is_word and is_prose(name) and not is_joined:
            unit = _UNIT.match(text, found.start())
            after = text[unit.end() if unit else found.start() :]
            quantity = read_arithmetic(text[: found.start()], named)
            quantity = quantity._replace(unit=_tidied(unit[0]) if unit else _unit_in(after), label=before)
            return (
                _added(quantity, after, named) if HAS_DIGITS.search(after) or re.search("[*/^+]", after) else quantity
            )
    return read_arithmetic(text, named)._replace(label=before)


def _added(first: Quantity, after: str, named: Mapping[str, Decimal]) -> Quantity:
    """`4 h 5 min` and `400 h + 800 h` are sums. Any other number after a unit is a second result."""
    if not (is_unit(first.unit) and re.fullmatch(r" ?\+? ?[0-9].{0,60}", after)):
        raise several_numbers()
    second = read_phrase(after.lstrip(" +"), named)
    factor = conversion(second.unit, first.unit) if second.unit else None
    if factor is None or not ("+" in after[:2] or (factor < 1 and second.times(factor).value < 1)):
        raise several_numbers()
    return first._replace(value=first.value + second.times(factor).value, is_literal=False)


def unit_in_label(label: str) -> str:
    """That of `MTTF (h)`, or of `the mean life in years`."""
    found = re.search(
        r" [(\[](?:in )?(?:1(?=/))?((?:per |/)[^\W\d]+|[^\W\d]{2,}|h)[)\]]$|(?<=\w{3})[(\[](\w\w+|h)[)\]]$", label
    )
    unit = (found[1] or found[2]) if found else ""
    return unit if unit and is_unit(re.split("[ /]", unit)[-1]) else _unit_in(label)


def _unit_in(words: str) -> str:
    found = re.search(
        r"(?:\bin (?!per)|\b(?=per )|^ ?(?:total|average|of) |^(?=\w{3,}s$))((?:per |thousands? of )?(\w\w+|h))$", words
    )
    return found[1].replace(" of", "") if found and is_unit(found[2]) else ""


def _tidied(unit: str) -> str:
    """The `a` of `0.01 a year` is its `per`, and any other belongs to the sentence."""
    return re.sub(r"(?:^| )(?:an?|each|every)$", "", unit.strip())
