"""Advice on ways of writing that come from other books and programs. Following it must give the model that was meant.

So where a habit has two meanings, the advice states both, and says what tells them apart.
"""

import re

from reldsl.language import tree
from reldsl.language.units import SPELLINGS

_FAULT_TREE_WORD = re.compile(r"\b(?:fails|and_gate|or_gate|vote_gate)\s*\(", re.IGNORECASE)
# For each way of joining: the block, the gate, and how many inputs decide.
_JOINS = {
    "and": ("series(A, B)", "and_gate(A, B)", "all of them"),
    "or": ("parallel(A, B)", "or_gate(A, B)", "any of them"),
    "vote": ("kofn(2, A, B, C)", "vote_gate(2, A, B, C)", "at least k of them"),
}
NO_NEGATION = (
    "There is no negation, since a failure can never mend a system. For a chance of failing, write `fails(q)`."
)
TIME_UNITS = f"(?:{'|'.join(SPELLINGS)})"
NOT_TIME_UNITS = "(?:cycles?|km|miles?|demands?|ms|decades?)"
OTHER_UNITS = (
    "The units are `s`, `min`, `h`, `day`, `week`, `month`, `year` and `FIT`. "
    "For any other, write the numbers alone, and name it on a line such as `time in cycles`."
)
POWER_OF_E = "For e to the power x, write `exp(x)`."


def is_meant_as_euler(symbol: tree.Name) -> bool:
    source, _, end = symbol.span
    return symbol.name in ("e", "E") and re.match(r" *(\^|\*\*) *[-−(]", source[end : end + 50]) is not None


def is_about_failure(piece: str, source: str) -> bool:
    """Whether a piece of a spec holds fault-tree words, or names that the spec declares with them."""
    declarations = re.findall(r"(?m)^([^=~#\n(]*)[=~]([^#\n]*)", source)
    events = {
        name for left, right in declarations if _FAULT_TREE_WORD.search(right) for name in re.findall(r"\w+", left)
    }
    return bool(_FAULT_TREE_WORD.search(piece) or events.intersection(re.findall(r"\w+", piece)))


def how_to_join(join: str, piece: str, source: str) -> str:
    """`or` is parallel where it speaks of working, and series where it speaks of failing."""
    block, gate, inputs = _JOINS[join]
    if is_about_failure(piece, source):
        return f"Join the events with `{gate}`, which fails when {inputs} happen."
    return (
        f"Join parts with `{block}` if the system works when {inputs} work. "
        f"In a fault tree, where it fails when {inputs} fail, write `{gate}`."
    )


def how_to_vote(k: str, n: str, parts: str = "") -> str:
    """For `2oo3`, `2 out of 3` and the like, with the parts that were given in brackets, if any."""
    parts = parts if "," in parts else f"{n} of {parts.strip() or 'A'}"
    return (
        f"Write `kofn({k}, {parts})` if the system works when at least {k} of the {n} work, "
        f"or `vote_gate({k}, {parts})` if it fails when at least {k} fail."
    )


def number_with_commas(written: str) -> str:
    """`0,9` has a decimal comma, `25,000` a thousands mark, and `1,250` may have either."""
    grouped, decimal = written.replace(",", ""), written.replace(".", "").replace(",", ".")
    start = f"`{written}` looks like a number with a comma in it."
    as_thousands = f"Write thousands with no mark, as in `{grouped}`"
    if not re.fullmatch(r"[1-9][0-9]{0,2}(?:(?:,[0-9]{2,3})*,[0-9]{3})(?:\.[0-9]*)?", written):
        return f"{start} Write decimals with a point, as in `{decimal}`."
    if re.fullmatch(r"[0-9]+,(?!000)[0-9]{3}", written):
        return f"{start} {as_thousands}, or decimals with a point, as in `{decimal}`."
    return f"{start} {as_thousands}."
