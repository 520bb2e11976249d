"""An answer that is one number. It may have working before it, and may say its result twice, but has only one."""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal

from reldsl.coursework.readers.pasted import HAS_DIGITS, as_typed, has_number
from reldsl.coursework.readers.phrases import NUMBER_WORDS, UNSURE, any_of, refuse_unsure
from reldsl.coursework.readers.quantity import INFINITY, Quantity, several_numbers, value_of
from reldsl.coursework.readers.sentences import agree, is_restated, read_clause, with_signs, without_settings
from reldsl.coursework.readers.text import outside_brackets, read_working, split_outside_brackets
from reldsl.errors import LimitError, SpecError

__all__ = ["Quantity", "read_number", "read_result"]

_SO = re.compile(rf"{any_of('so, therefore, hence, thus, then, giving, which gives, (?:round|rounds|rounded|rounding) (?:up |down )?to')}|[⇒⟹→⟶∴]|[-=]=?>", re.I)
_BETWEEN_CLAUSES = re.compile(
    rf"(?:(?:{_SO.pattern}|\n|;|,(?![0-9])|(?<![0-9]),|(?<!approx)(?<!\bca)\.(?= |\n|$)|\bi\.e\.?|"
    rf"{any_of('and, or, ie, that is, which is')}) ?)+",
    re.IGNORECASE,
)
_BECAUSE = any_of("because, since")
_REASON = re.compile(rf"^{_BECAUSE}[^\n]*?, |,? {_BECAUSE}(?:(?!{_SO.pattern}|\. )[^\n])*|,? which (?:gives|meets)\b[^\n]*%", re.I)
_IN_WORDS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in [
        (r"(?<=[0-9)%]) times (?=[0-9.(])", "*"),
        (r"(?<=[0-9)%]) divided by (?=[0-9.(])", "/"),
        (r"(?<=[0-9)%]) minus (?=[0-9.(])", " - "),
        (r"(?<![\w.,])(?:1|one)( failure)? (?:in|every) (?=[0-9]++ ?(?:h|hours|days|years)\b)", "1 per "),
        (r"(?<![\w.,*/^-])(?:1|one)(?: chance)? in (?=[0-9])", "1/"),
        (r"(?<![\w.,*/^-])([0-9]+) out of ([0-9]+)(?=\.?$)", r"\1/\2"),
        (r"(?<=[0-9]) 1/(?=[^\W\d]+\.?$)", " /"),
        (r"(?<![\w!])([0-9]*\.[0-9]+)[!?]$|(?<=[a-z%])[!?]$", r"\1"),
    ]
]
_NUMBER_WORD = re.compile(any_of(", ".join(NUMBER_WORDS)), re.IGNORECASE)


def read_number(text: str) -> Quantity:
    return read_result(as_typed(text))


def read_result(text: str) -> Quantity:
    """The same, of a text that `as_typed` has been through."""
    text, named = _after_declarations(text)
    if not HAS_DIGITS.search(text) and len(_NUMBER_WORD.findall(text)) == 1:
        text = _NUMBER_WORD.sub(lambda word: str(NUMBER_WORDS.index(word[0].lower())), text)
    for pattern, replacement in _IN_WORDS:
        text = pattern.sub(replacement, text)
    shorter = with_signs(without_settings(_without_reasons(text)))
    clauses = split_outside_brackets(_BETWEEN_CLAUSES, shorter)
    result = _conclusion([(before, clause) for before, clause in clauses if clause] or clauses, named)
    has_others = len(HAS_DIGITS.findall(shorter)) < len(HAS_DIGITS.findall(text))
    return result._replace(has_others=result.has_others or has_others)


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
    if working.bare and not has_number(expression.span.text) and not has_number(text.splitlines()[-1]) is False:
        with suppress(SpecError):
            value_of(expression, named)
            return expression.span.text, named
        return text, {}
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
    stated = [i for i, (_, clause) in enumerate(clauses) if _states_a_number(clause, named)] or [len(clauses) - 1]
    for i, (before, clause) in enumerate(clauses):
        joint += before
        is_concluded = any(_SO.search(each) for each, _ in clauses[i + 1 : stated[-1] + 1][:3])
        if i not in stated:
            if re.search(r"(?i)\bor\b", before) and results:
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
            if i == stated[-1] or not is_concluded or re.search(r"(?i)\bor\b", before):
                raise
            continue
        if result.label.isidentifier() and not result.bound:
            named[result.label] = result.value
        results.append((joint, clause, result))
        joint = ""
    return _only_result(results)


def _only_result(results: list[tuple[str, str, Quantity]]) -> Quantity:
    joint, later, result = results[-1]
    for before, clause, earlier in reversed(results[:-1]):
        if re.search(r"(?i)\bor\b", joint):
            is_same = is_restated(earlier, result)
            if not is_same:
                raise several_numbers()
        elif _SO.search(joint):
            is_same = agree(earlier, result)
        else:
            is_same = is_restated(earlier, result) or (bool(re.search(r"(?i)i\.?e| is", joint)) and agree(earlier, result))
        if is_same:
            is_rounded = result.value == result.value.to_integral_value() and _SO.search(joint)
            result = result if is_rounded else earlier._replace(unit=earlier.unit or result.unit)
        elif _is_a_step(earlier, joint, later, result):
            result = result._replace(has_others=True)
        else:
            raise several_numbers()
        joint, later = before, f"{clause} {later}"
    return result


def _is_a_step(earlier: Quantity, joint: str, later: str, result: Quantity) -> bool:
    """Whether it is used in what follows, or is some other thing from which the result follows."""
    label = earlier.label
    if label and label.lower() == result.label.lower():
        return False
    uses = [re.escape(str(earlier._replace(unit=""))), *([re.escape(label)] if label.isidentifier() else [])]
    if re.search(rf"(?<![\w.])(?:{'|'.join(uses)})(?![\w.])", later):
        return True
    is_named = bool(label) and not UNSURE.search(label)
    return is_named and bool(_SO.search(joint) or ("\n" in joint and result.label))


def _states_a_number(clause: str, named: Mapping[str, Decimal]) -> bool:
    return bool(has_number(clause) or INFINITY.search(clause) or re.search(r"(?:exp|ln|log|sqrt|amma|Phi|Γ|Φ|e\^)\(.{0,20}[0-9]", clause))
