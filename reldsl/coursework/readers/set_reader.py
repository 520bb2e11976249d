"""A family of sets of names, and a set of ageing classes."""

import re

from reldsl.coursework.readers.text import code, read_items, refuse_question
from reldsl.errors import SpecError, listed
from reldsl.evaluator.questions.answers import NameSet
from reldsl.language import tree

AGEING_CLASSES = ("IFR", "IFRA", "DFR", "DFRA")
_NOTHING = re.compile(r"none|neither|nothing|∅|\{\s*\}|\[\s*\]", re.IGNORECASE)
_USAGE = "Write each set in braces, with commas between the names, as in `{X, Y}, {Z}`."


def read_sets(text: str) -> list[NameSet]:
    if _NOTHING.fullmatch(text):
        return []
    items = read_items(re.sub(r"\}[ ]*(?:and\b[ ]*)?\{", "}, {", text))
    match items:
        case [tree.Call("paths" | "cuts", inner) | tree.List(inner) | tree.Named(_, tree.List(inner))]:
            items = inner
        case [tree.Set(inner)] if any(isinstance(item, tree.Set) for item in inner):
            items = inner
    return list(dict.fromkeys(_read_set(item) for item in items))


def _read_set(item: tree.Expression) -> NameSet:
    if isinstance(item, tree.Name | tree.Call):
        refuse_question(item[0])
    members = item.items if isinstance(item, tree.Set | tree.List) else (item,)
    names = [member.name for member in members if isinstance(member, tree.Name)]
    if not names or len(names) < len(members):
        raise SpecError(f"{code(item.span.text)} is not a set of names. {_USAGE}")
    return NameSet(names)


def read_words(text: str) -> list[str]:
    """The ageing classes named, in their usual order."""
    if _NOTHING.fullmatch(text.rstrip(".")):
        return []
    words = [word for word in re.split(r"[\s,;&.{}\[\]()'\"]+", text) if word and word.lower() != "and"]
    usage = f"Name each that holds of {listed(AGEING_CLASSES)}, with commas between them, or write `none`."
    if not words:
        raise SpecError(usage)
    for word in words:
        if word.upper() not in AGEING_CLASSES:
            refuse_question(word)
            raise SpecError(f"{code(word)} is not an ageing class. {usage}")
    return [name for name in AGEING_CLASSES if name in map(str.upper, words)]
