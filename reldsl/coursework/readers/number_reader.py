"""An answer that is one number. It may have working before it, and may say its result twice, but has only one."""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal

from reldsl.coursework.readers.pasted import HAS_DIGITS, as_typed, has_number
from reldsl.coursework.readers.phrases import NUMBER_WORDS, UNSURE, any_of, refuse_unsure
from reldsl.coursework.readers.quantity import Quantity, read_arithmetic, several_numbers, value_of
from reldsl.coursework.readers.sentences import agree, is_restated, read_clause, with_signs, without_settings
from reldsl.coursework.readers.text import outside_brackets, read_working, split_outside_brackets
from reldsl.coursework.readers.units import is_unit, measure_of
from reldsl.errors import LimitError, SpecError
from reldsl.language import tree

OTHER_NUMBERS = "has other numbers beside the one that was marked"

_SO = re.compile(
    any_of("so, therefore, hence, thus, then, giving, which gives, round(?:s|ed|ing)? (?:up |down )?to")
    + "|[⇒⟹→⟶∴]|[-=]=?>",
    re.IGNORECASE,
)
_BETWEEN_CLAUSES = re.compile(
    rf"(?:(?:{_SO.pattern}|\n|;|,(?![0-9])|(?<![0-9]),|(?<!approx)(?<!\bca)\.(?= |\n|$)|\bi\.e\.?|"
    rf"{any_of('and, or, ie, that is, which is')}) ?)+",
    re.IGNORECASE,
)
_BECAUSE = any_of("because, since")
_REASON = re.compile(rf"^{_BECAUSE}[^\n]*?, |,? {_BECAUSE}(?:(?!{_SO.pattern}|\. )[^\n])*", re.IGNORECASE)
_OR, _THAT_IS = re.compile(r"(?i)\bor\b"), re.compile(r"(?i)i\.?e| is")
_THE_ANSWER = re.compile(r"(?i)\b(?:ans|answer|result|final)\b")
_THE_WHOLE = re.compile(r"(?i)sys|total|overall|_s$|^(?:R|F|Q|A|P|MTTF)(?:\(.*)?$")
_IN_WORDS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in [
        (r"(?<=[0-9)%]) times (?=[0-9.(])", "*"),
        (r"(?<=[0-9)%]) divided by (?=[0-9.(])", "/"),
        (r"(?<=[0-9)%]) minus (?=[0-9.(])", " - "),
        (r"(?<![\w.,])(?:1|one)( failure)? (?:in|every) (?=[0-9]++ ?(?:h|hours|days|years)\b)", "1 per "),
        (r"(?<![\w.,*/^-])(?:1|one)(?: chance)? in (?=[0-9])", "1/"),
        (r"(?<![\w.,*/^-])([0-9]+) out of ([0-9]+)(?=\.?$)", r"\1/\2"),
        (r"^(ans|answer) [-–—] |^([^\W\d]\w*) ?== ?", r"\1\2 = "),
        (r"(?<=[0-9%]) [-–—] (?=[a-z]+ [a-z]{2})", ", "),
        (r"(?<=[0-9]) (?=e[-+−][0-9])", ""),
        (r"(?<=[0-9]) 1/(?=[^\W\d]+\.?$)", " /"),
        (r"(?<![\w!])([0-9]*\.[0-9]+)[!?]$|(?<=[a-z%])[!?]$", r"\1"),
    ]
]
_NUMBER_WORD = re.compile(any_of(", ".join(NUMBER_WORDS)), re.IGNORECASE)
_OTHER_NUMBER_WORD = re.compile(r"(?i)(?:teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty)\b|[a-z] one\b(?<!least one)")
_WHERE = re.compile(r"\A([^\n]{1,300}?),? (where|with) (([^\W\d]\w*) ?= ?[0-9.e/-]+?)\.?\Z")


def read_number(text: str) -> Quantity:
    return read_result(as_typed(text))


def read_result(text: str) -> Quantity:
    """The same, of a text that `as_typed` has been through."""
    numbers = len(HAS_DIGITS.findall(text))
    text, named = _after_declarations(_WHERE.sub(_declared_first, text))
    if named.keys() & set(re.findall(r"\w+", text)) and not re.search("[=≈~]", text):
        with suppress(SpecError):  # A declared name is no word of English.
            return read_arithmetic(text, named)
    if not numbers and len(_NUMBER_WORD.findall(text)) == 1 and not _OTHER_NUMBER_WORD.search(text):
        text = _NUMBER_WORD.sub(lambda word: str(NUMBER_WORDS.index(word[0].lower())), text)
    for pattern, replacement in _IN_WORDS:
        text = pattern.sub(replacement, text)
    if (last := re.search(r"(?<=[0-9])(?:, |\n)((?:in )?(\w+))\.?\Z", text)) and is_unit(last[2]):
        text = f"{text[: last.start()]} {last[1]}"
    shorter = with_signs(without_settings(_without_reasons(text)))
    clauses = split_outside_brackets(_BETWEEN_CLAUSES, shorter)
    result = _conclusion([(before, clause) for before, clause in clauses if clause] or clauses, named)
    has_others = len(HAS_DIGITS.findall(shorter)) < numbers
    if named and result.is_literal and len(HAS_DIGITS.findall(text)) == 1 and has_others:
        return result._replace(has_others=True, doubt=OTHER_NUMBERS)  # No working leads from them to it.
    # Working in the language plainly ends in its result.
    return result._replace(has_others=result.has_others or (has_others and not named))


def _declared_first(found: re.Match[str]) -> str:
    """`1 - q^2, where q = 0.1` is working. In `R(t) = 0.9, where t = 5`, the name is not needed."""
    result = re.split("[=≈]", found[1])[-1]
    return f"{found[3]}\n{found[1]}" if re.search(rf"\b{found[4]}\b", result) else found[0]


def _after_declarations(text: str) -> tuple[str, dict[str, Decimal]]:
    """If it is working in the language: the line with the result, and the numbers that have names."""
    if "\n" not in text:
        return text, {}
    named: dict[str, Decimal] = {}
    try:
        working, expression = read_working(text)
        for name in working.order:
            named[name] = value_of(working.declarations[name].value, named)
    except LimitError:
        raise
    except SpecError:
        return text, {}
    if isinstance(expression, tree.Name) and working.bare and expression.name not in named:
        return text, {}  # A word on a line of its own is a heading.
    return text.splitlines()[expression.span.line - 1], named


def _without_reasons(text: str) -> str:
    for found in reversed(list(_REASON.finditer(outside_brackets(text)))):
        shorter = text[: found.start()] + text[found.end() :]
        if has_number(shorter) and not re.search(any_of("or, maybe, perhaps, possibly"), found[0]):
            text = shorter
    return text


def _conclusion(clauses: list[tuple[str, str]], declared: Mapping[str, Decimal]) -> Quantity:
    """The last result. Each number before it must be the same result, or a step towards it."""
    named = dict(declared)
    results: list[tuple[str, str, Quantity]] = []
    joint = ""
    stated = [i for i, (_, clause) in enumerate(clauses) if has_number(clause)] or [len(clauses) - 1]
    for i, (before, clause) in enumerate(clauses):
        joint += before
        is_concluded = any(_SO.search(each) for each, _ in clauses[i + 1 : stated[-1] + 1][:3])
        if i not in stated:
            if _OR.search(before) and results:
                raise several_numbers()
            if not _SO.search(before) or not results:
                refuse_unsure(clause)
            joint += " so " * clause.endswith(":")
            continue
        try:
            result = read_clause(clause, named)
        except LimitError:
            raise
        except SpecError:
            # A step, such as `0.15^n <= 1e-4` or `5 is not enough`, need not be a result itself.
            if i == stated[-1] or not is_concluded or _OR.search(before):
                raise
            continue
        if result.label.isidentifier() and not result.bound:
            named[result.label] = result.value
        results.append((joint, clause, result))
        joint = ""
    return _only_result(results)


def _only_result(results: list[tuple[str, str, Quantity]]) -> Quantity:
    """Each comes with the words that join it to the one before, and with its own text."""
    joint, later, result = results[-1]
    for before, clause, earlier in reversed(results[:-1]):
        is_concluded = _SO.search(joint)
        is_loose = (is_concluded or _THAT_IS.search(joint)) and not _OR.search(joint)
        if agree(earlier, result) if is_loose else is_restated(earlier, result):
            is_rounded = is_concluded and result.value == result.value.to_integral_value()
            result = result if is_rounded else earlier._replace(unit=earlier.unit or result.unit)
        elif not _OR.search(joint) and _is_a_step(earlier, joint, later, result):
            result = result._replace(has_others=True)
        else:
            raise several_numbers()
        joint, later = before, f"{clause} {later}"
    return result


def _is_a_step(earlier: Quantity, joint: str, later: str, result: Quantity) -> bool:
    """Whether it is used in what follows, or is plainly some other thing than the result."""
    label = earlier.label
    if (label and label.lower() == result.label.lower()) or _THE_ANSWER.search(label):
        return _is_in(str(earlier._replace(unit="")), later)
    if _is_in(str(earlier._replace(unit="")), later) or (label.isidentifier() and _is_in(label, later)):
        return True
    is_set_apart = (
        _THE_ANSWER.search(result.label)
        or _THE_WHOLE.search(result.label)
        or measure_of(earlier.unit).powers != measure_of(result.unit).powers
    )
    return bool(label and not UNSURE.search(label) and (_SO.search(joint) or ("\n" in joint and is_set_apart)))


def _is_in(word: str, text: str) -> bool:
    """Whether a number or a name takes part in its arithmetic."""
    sign, word = r"[-+−*/^×·()]| x ", re.escape(word)
    return bool(re.search(rf"(?:{sign}) ?{word}(?![\w.])|(?<![\w.]){word}(?: ?(?:{sign})|[²³]| x )", text))
