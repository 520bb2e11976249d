"""One clause of an answer, such as `the reliability at 100 h is e^-1 = 0.37 (37%)`, and the result that it states.

The result is found by its place in the clause, and never by its value. A number in the subject, or after a word such
as `at` or `for`, says what was asked. The others are a chain, whose end is the result.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal, localcontext

from reldsl.coursework.readers.pasted import HAS_DIGITS, has_number
from reldsl.coursework.readers.phrases import UNSURE, any_of, read_phrase, refuse_unsure, unit_in_label
from reldsl.coursework.readers.quantity import CONSTANTS, QUIET, Doubt, Quantity, several_numbers
from reldsl.coursework.readers.text import code, outside_brackets, split_outside_brackets
from reldsl.coursework.readers.units import conversion, is_unit
from reldsl.errors import LimitError, SpecError
from reldsl.language.units import SPELLINGS

_VERBS = any_of("is equal to, is, are, was, equals?, be, becomes, gives, yields, comes to")
LINK = re.compile(rf"(?:(?:(?<![=<>!])=(?![=>])|[≈~:]|{_VERBS}) ?)+", re.IGNORECASE)
_SIGN = re.compile("[≥⩾≤⩽]|[<>]=?")
_SIGNS = {"≥": ">=", "⩾": ">=", "≤": "<=", "⩽": "<="}
_SOON = r"(?= (?:about |approximately )?[.0-9(])"
_BOUNDS = {
    ">=": any_of(
        f"""at least, not? (?:less|fewer) than, greater than or equal to, (?:a )?minimum of{_SOON},
        (?:or|and) (?:more|greater|higher|above|larger|longer|better)"""
    ),
    "<=": any_of(
        f"""at most, not? (?:more|longer|greater) than, less than or equal to, not exceed, (?:a )?maximum of{_SOON},
        (?<!round )(?<!ed )(?<!ds )(?<!ng )up to{_SOON}, or (?:less|fewer|lower|below|smaller|shorter)"""
    ),
    ">": any_of("(?:more|greater|larger|higher|longer) than, above, (?<!just )over, exceeds?") + _SOON,
    "<": any_of("(?:less|fewer|smaller|lower|shorter) than, below, (?<!just )under") + _SOON,
}
_NUMBER = r"[0-9]++(?:[.,][0-9]++| [0-9]{3}\b)*+(?:e-?[0-9]+)?+(?: ?%)?+"
_ENDS = r"(?! ?[-+*/^×·!(]| x )"
# All that describes the thing asked for: `the chance that no more than 2 of the 6 fail`.
_A_RESULT = (
    r"[0-9%] or (?!more|fewer|less)|[0-9],? (?:but|maybe|so)\b|[=:≈] ?[0-9]*[.,][0-9]| (?:is|are) (?:not )?[.0-9]"
)
_SUBJECT = re.compile(
    rf"{any_of('probability, chance, likelihood, time, life, number, fraction, share, reliability, mttf')} "
    rf"{any_of('that, of, to, until, between, before, with, for, it, the, no')}"
    rf"(?P<rest>(?:(?!{_A_RESULT})[^\n;]){{1,200}}?)"
    r"(?= (?:is|are|equals) (?!working|up\b|down\b|still|in\b)| ?[=:≈] ?(?![0-9]+ (?:is|are)\b))",
    re.IGNORECASE,
)
_EVENT = re.compile(r"(?<=[0-9%])( chance| probability)? (?:that|of)(?: (?!or\b)[a-z']+){1,20}\.?$")
_CONDITION = any_of("at, after, for, during, with, when, given, using, assuming, across, beyond, past, until")
_PERIOD = any_of("in, within, over, by, on, of, surviv(?:e|es|ing), the, all")
_PURPOSE = any_of("to (?:keep|reach|get|achieve|meet|have|give|ensure|be|stay|last|survive|guarantee), for (?:an?|the)")
_ITS_WORD = rf"(?: ?(?!{_VERBS}|(?:or|and|so|not|but)\b)[^\W\d]+)"
_BETWEEN = r"(?: (?:the|first|next|all|time|age|hour|month|year|only))*+"
_NO_CHANCE = rf"(?!0?[.,][0-9]++(?! ?{any_of(', '.join(SPELLINGS))}))"  # which could be a rival result
# In the order in which they are set aside, for as long as some number is left.
_SETTINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"\b[0-9]++(?:-out-of-[0-9]+| out of [0-9]+(?= system| block))|(?<![\w.,]){_NUMBER}-[a-z]{{3,}}+(?!\()",
        rf"{_PURPOSE}{_ITS_WORD}{{0,5}}+ ?(?:[≥≤]|[<>]=?)? ?{_NUMBER}{_ENDS}{_ITS_WORD}?",
        rf"{_CONDITION}{_BETWEEN} [^\W\d]\w*+ ?(?:[=≥≤]|[<>]=?) ?{_NUMBER}(?:/{_NUMBER})?+{_ENDS}{_ITS_WORD}?",
        rf"{_CONDITION}{_BETWEEN} {_NO_CHANCE}{_NUMBER}{_ENDS}{_ITS_WORD}?",
        rf"{_PERIOD}{_BETWEEN} {_NO_CHANCE}{_NUMBER}{_ENDS}{_ITS_WORD}",
    )
]
_ROUNDING = re.compile(
    r",? ?[(\[]?(?:(?:rounded|correct) )?(?:to )?(?<![\w.])(?:[1-9]|two|three|four) ?(?:s\.? ?f\b\.?|d\.? ?p\b\.?|"
    r"sig(?:nificant|\.)? ?(?:figs?\b\.?|figures|digits)|decimals?(?: places)?)[)\]]?",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"(?<=[\w%).⁰¹²³⁴-⁹$]) [(\[]_+[)\]]$|(?<=[0-9%])\(_+\)$")
_WORDS = re.compile(r"[=≈~<>≤≥]|[^\W\d]{2}(?![\w(])|[0-9] ?[hdy]$")
_ALSO = re.compile(r"(?i)^(?:or|i\.?e\.?,?|that is,?|=|≈|~) ?")
_SLACK = Decimal("0.02")  # between working and its result, for rounding along the way


def without_settings(text: str) -> str:
    """Without the numbers that say what was asked, or how the result was rounded."""
    text = _ROUNDING.sub("", text)
    if (
        (event := _EVENT.search(text))
        and (event[1] or " no" in event[0])
        and not re.search("wrong|right|correct", event[0])
    ):
        text = text[: event.start()]
    for subject in reversed(list(_SUBJECT.finditer(outside_brackets(text)))):
        if has_number(text[subject.end() :]):
            unit = unit_in_label(text[subject.start("rest") : subject.end()])
            text = f"{text[: subject.start('rest')]} it{f' ({unit})' if unit else ''}{text[subject.end() :]}"
    for setting in _SETTINGS:
        shorter = text
        for found in reversed(list(setting.finditer(outside_brackets(text)))):
            shorter = f"{shorter[: found.start()].rstrip(' ')} {shorter[found.end() :].lstrip(' ')}"
        if has_number(shorter):
            text = shorter.strip()
    return text


def with_signs(text: str) -> str:
    """`at least 6` and `6 or more` become `>= 6` and `6 >=`, so that their words are taken for nothing else."""
    for sign, words in _BOUNDS.items():
        text = re.sub(words, sign, text, flags=re.IGNORECASE)
    return text


def read_clause(text: str, named: Mapping[str, Decimal]) -> Quantity:
    aside = _ASIDE.search(outside_brackets(text))
    if not aside or re.search(r"(?:[-+*/^×·=≈:~]|\b(?:x|is|exp|ln|sqrt|about))$", text[: aside.start()]):
        return _read_chain(text, named)
    main, remark, is_spaced = text[: aside.start()], text[aside.start() : -1].lstrip()[1:].strip(), aside[0][0] == " "
    is_worded = bool(_WORDS.search(remark)) or not HAS_DIGITS.search(remark)
    if not (is_worded or remark.endswith("%")) and (not is_spaced or main.endswith(")")):
        return _read_chain(text, named)
    if words := re.fullmatch(r"(?:1(?=/))?((?:[^0-9]|\^[-(−]*[12])*)", remark):
        if remark in named or not has_number(main):
            return _read_chain(text, named)
        words_alone, result = re.sub(r"(?<!\^)\(|(?<![12])\)", "", words[1]), _read_chain(main, named)
        refuse_unsure(words_alone)
        is_a_unit = not result.unit and any(map(is_unit, re.findall(r"[^\W\d]+|%", words_alone)))
        return _read_chain(f"{main} {words_alone}".replace("in %", "%"), named) if is_a_unit else result
    return _with_remark(main, remark, is_worded, named)


def _with_remark(main: str, remark: str, is_worded: bool, named: Mapping[str, Decimal]) -> Quantity:
    """A number in brackets restates the result, or multiplies it, or explains it. Otherwise it is a second result."""
    result = _read_chain(main, named)
    is_a_sum = re.search(r"(?<=[^eE^(])[-+−–]", outside_brackets(remark))
    if is_a_sum and not is_worded and main[-1].isdigit():
        if agree(read_phrase(remark, named), result):
            message = "The bracket could multiply the number or repeat it. Put `*` or `=` between them."
            raise Doubt(message, "could mean two things")
        return _read_chain(f"{main}*({remark})", named)
    rest = without_settings(f"0 {remark}")[1:]
    if not HAS_DIGITS.search(rest):
        refuse_unsure(rest)
        return result._replace(has_others=True)
    with suppress(SpecError):
        other = _read_chain(_ALSO.sub("", remark), named)
        is_a_rival = remark.lower().startswith("or") or re.fullmatch(r"0?\.?0*[0-9]", remark)
        if is_restated(result, other) if is_a_rival else agree(result, other) or agree(other, result):
            return result
    wholes = {int(digits) for digits in re.findall(r"(?<![\w.,])[0-9]{1,9}(?![0-9]|[.,][0-9]| ?%)", rest)}
    is_its_parts = re.search(r"(?i)spare|\+|\bplus\b", rest)
    is_whole = result.is_literal and result.value.as_tuple().exponent == 0 and not is_unit(result.unit or "-")
    if is_worded and is_whole and not UNSURE.search(rest) and (is_its_parts or wholes <= {result.value}):
        return result._replace(has_others=True)
    raise several_numbers()


def _read_chain(text: str, named: Mapping[str, Decimal]) -> Quantity:
    text, bound = _without_bound(text)
    sides = [side for _, side in split_outside_brackets(LINK, text)]
    if not sides[-1]:
        raise SpecError("Nothing follows the last sign. Write the result there.")
    for side in sides[len(sides) > 1 and sides[0].isidentifier() and not UNSURE.search(sides[0]) :]:
        refuse_unsure(side)
    # As in `0.94 is the reliability`.
    is_a_label = sides[-1].replace(" ", "").isalpha() and sides[-1] not in {*named, *CONSTANTS}
    if len(sides) > 1 and is_a_label and has_number(sides[-2]) and not has_number(sides[-1]):
        sides = [sides[-1], *sides[:-1]]
    result = read_phrase(sides[-1], named)
    label = sides[0] if len(sides) > 1 else result.label
    result = result._replace(unit=result.unit or (unit_in_label(label) if len(sides) > 1 else ""))
    for side in reversed(sides[:-1]):
        earlier = _number_in(side, named)
        if earlier is None:
            continue
        if agree(earlier, result):
            result = better_of(result, earlier)
        elif earlier.is_literal and not earlier.label:
            raise Doubt(
                f"{code(side)} and {code(sides[-1])} are not equal. Give one result.",
                "gives more than one result",
                "two different results",
            )
        elif not earlier.label:
            result = result._replace(doubt="has working that does not give its result")
    return result._replace(bound=bound, label=label)


def _without_bound(text: str) -> tuple[str, str]:
    """The sign becomes a link, unless it stands between two numbers."""
    pieces = split_outside_brackets(_SIGN, text)
    if len(pieces) == 1:
        return (text[:-1], ">=") if re.fullmatch(r"[0-9]+\+", text) else (text, "")
    (_, left), (sign, right) = pieces[:2]
    if len(pieces) > 2 or (has_number(left) and HAS_DIGITS.search(right)):
        raise several_numbers()
    if has_number(left) and len(right) == 1:
        left, right, sign = right, left, _SIGNS.get(sign, sign).translate(str.maketrans("<>", "><"))
    return (f"{left} {right}" if has_number(left) else f"{left} = {right}").strip(), _SIGNS.get(sign, sign)


def _number_in(side: str, named: Mapping[str, Decimal]) -> Quantity | None:
    """A side that cannot be worked out is a label, such as `R(100)` or `3/λ`."""
    if not HAS_DIGITS.search(side):
        return None
    try:
        return read_phrase(side, named)
    except LimitError:
        raise
    except SpecError:
        return None


def agree(a: Quantity, b: Quantity) -> bool:
    """Whether they are one result, apart from rounding and units. The second may be the first rounded up or down."""
    factor = conversion(a.unit, b.unit, is_count=True) if a.unit and b.unit else 1
    if factor is None or not (a.value.is_finite() and b.value.is_finite()):
        return factor is not None and a.value == b.value
    with localcontext(QUIET):
        scale = Decimal(factor.numerator) / factor.denominator
        gap, size = abs(a.value * scale - b.value), abs(b.value)
        slack = 0 if a.is_literal and b.is_literal else _SLACK * size
        is_reworded = factor != 1 or a.is_percentage != b.is_percentage or gap <= size / 200
        return gap <= slack or gap < _last_digit(b) or (is_reworded and gap < _last_digit(a) * scale)


def is_restated(a: Quantity, b: Quantity) -> bool:
    """Whether `a or b` says one thing twice. `0.9 or 0.94` does not, though one is the other rounded."""
    if not (agree(a, b) or agree(b, a)):
        return False
    if a.unit and b.unit and conversion(a.unit, b.unit, is_count=True) != 1:
        return True
    are_whole = all(each.value == each.value.to_integral_value() for each in (a, b))
    return a.value == b.value or (not are_whole and abs(a.value - b.value) <= abs(a.value) / 200)


def better_of(result: Quantity, other: Quantity) -> Quantity:
    """Of `71429 h ≈ 8 years`, the one with more digits. In one unit, the result stands."""
    if not (other.unit and other.is_literal):
        return result
    if not result.unit:
        return result._replace(unit=other.unit)
    is_finer = len(other.value.as_tuple().digits) >= len(result.value.as_tuple().digits)
    return other if is_finer and conversion(other.unit, result.unit, is_count=True) != 1 else result


def _last_digit(quantity: Quantity) -> Decimal:
    """What one in its last place is worth. The zeros of `71400` only hold places, within reason."""
    if not quantity.is_literal:
        return Decimal(0)
    value = quantity.value
    written, bare = (Decimal(1).scaleb(int(each.as_tuple().exponent)) for each in (value, value.normalize()))
    return max(written, min(bare, abs(value) / 20)) if written == 1 else written
