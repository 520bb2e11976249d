"""A formula without what is written around it: its label, its condition and its unit."""

import re
from collections.abc import Collection
from typing import NamedTuple

from reldsl.coursework.readers.handwriting import as_arithmetic
from reldsl.coursework.readers.lead_in import in_statements, refuse_doubt, without_lead_in
from reldsl.coursework.readers.spelling import WORD, Spelling, declared_in, likely_names, spelt_out
from reldsl.coursework.readers.text import without_left_side
from reldsl.coursework.readers.tokens import on_the_line, tokens_in
from reldsl.language.units import SPELLINGS, Unit

_TIME = "|".join(SPELLINGS)
_COMPARED = (
    r"[\w.]++(?: ?(?:[<>]=?|[≤≥]) ?[\w.∞]++){1,2}|\w++ ?(?:∈|in) ?[\[(][\w.,∞ ]{1,20}[\])]"
    rf"|t (?:is )?in (?:{_TIME})"
)
_CONDITION = re.compile(
    rf"(?m)(?:[,;] ?|\s)(?:\(?(?:(?:for|when|if|where|with)(?: all| any)? |∀ ?)?(?:{_COMPARED})\)?|for all \w+)$"
)
_WHERE = re.compile(r"[,;]?\s(?:where|with) (?=\w+ ?=)|[,;] ?(?=q\w* ?= ?1 ?[-−–])")
_IS_EVERY_Q = re.compile(r"q_?([ijk]) ?= ?1 ?[-−–] ?[pR]_?\1")
_LONG_TIME = "|".join(spelling for spelling in SPELLINGS if spelling not in ("s", "d", "y"))
_UNIT = re.compile(
    rf"(?:,? [(\[]?(?:failures? ?)?(?:per |/ ?)(?P<per>{_TIME})|(?:/| [(\[]1/)(?P<over>{_LONG_TIME})"
    rf"| [(\[]?(?P<inverse>{_TIME})(?:\^-1|\^\(-1\)|⁻¹)|(?<![-+*/^(=]) [(\[]?(?:in )?(?P<time>{_LONG_TIME}))[)\]]?\Z"
)


class Tidied(NamedTuple):
    text: str  # in the language
    unit: Unit | None


def tidied(text: str, names: Collection[str] | None = None, may_have_unit: bool = True) -> Tidied:
    """`names` are all those that the formula may use, if they are known."""
    text = re.sub(r"[ \t]+", " ", on_the_line(text))
    refuse_doubt(text)
    if not re.search(r"(?i)min|max|gamma|[ΓC]|choose|binom|comb|ncr", text):  # whose commas stand between values
        text = re.sub(r"(?<![\w.,\[])0,(?=[0-9])", "0.", text)
    text = in_statements(without_lead_in(text)).lstrip("~ ")
    text, *definitions = _WHERE.split(_CONDITION.sub("", text), maxsplit=1)
    text, unit = _CONDITION.sub("", text).rstrip(",; "), None
    if may_have_unit and (found := _UNIT.search(text)) and _is_a_unit(found, [*(names or ()), *declared_in(text)]):
        text, place = text[: found.start()], str(found.lastgroup)
        unit = Unit(SPELLINGS[found[place]], power=1 if place == "time" else -1)
    lines = [line for each in definitions for line in re.split(r"(?:,? and|[,;]) ?(?=\w+ ?=)", each)]
    text = "\n".join([*[line for line in lines if not _IS_EVERY_Q.fullmatch(line)], text])
    text = without_left_side(_without_arguments(text, names))
    text = re.sub(r"\A(?:[^\W\d]\w*+ )+[^\W\d]\w*+ ?=", "", text).strip()  # as in `hazard rate = ...`
    if re.fullmatch(r"\[[^,]*\]|\{[^,]*\}", text):
        text = as_arithmetic(f"+{text}", _with_own(text, names))[1:]
    return Tidied(as_arithmetic(text, _with_own(text, names)), unit)


def _is_a_unit(found: re.Match[str], names: Collection[str]) -> bool:
    has_whole_brackets = len(re.findall(r"[(\[]", found[0])) == len(re.findall(r"[)\]]", found[0]))
    return has_whole_brackets and found[str(found.lastgroup)] not in names


def _without_arguments(text: str, names: Collection[str] | None) -> str:
    """`R1(t)`, as books write the reliability of a component, is `R1`; and `H(t)` is `H` once a line has defined it."""
    defined = set(re.findall(r"(?m)^(\w++)\(t\) ?=(?=.*\n[^=≈])", text)) - set(names or ())
    if not re.search(r"[=≈]", last := text.rpartition("\n")[2]):  # Such a line may be another answer, and not a step.
        defined = {name for name in defined if name in last or text.count(name) > 1}
    timeless = Spelling(() if names is None or "t" in names else names)

    def plain(found: re.Match[str]) -> str:
        is_name = found[1] in defined or re.fullmatch(r"R_?[0-9]+|R_\w+", found[1]) or timeless.name_for(found[1])
        return f"{found[1]} " if is_name else found[0]

    return re.sub(rf"(?<![^\W\d])(?>({WORD}))\(t\)", plain, text)


def _with_own(text: str, names: Collection[str] | None) -> list[str]:
    """The answer's own names come first. Any other word is a name too, so that it is refused as one."""
    own = declared_in(text)
    taken = set(map(spelt_out, own))
    known = [
        name for name in ({*"tpq", *likely_names(text)} if names is None else names) if spelt_out(name) not in taken
    ]
    if names is None:
        return own + known
    tokens = list(tokens_in(text, own + known))
    following = [token.text for token in tokens[1:]]
    return (
        own
        + known
        + [t.text for t, after in zip(tokens, [*following, ""], strict=False) if t.kind == "word" and after != "("]
    )
