"""A family of sets of names, in any usual brackets or in none."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from reldsl.coursework.readers.latex import without_latex
from reldsl.coursework.readers.lead_in import hedge, refuse_doubt, without_lead_in
from reldsl.coursework.readers.spelling import WORD, Spelling, in_other_cases, likely_names
from reldsl.coursework.readers.text import code, refuse_question
from reldsl.coursework.readers.word_reader import NOTHING
from reldsl.errors import SpecError
from reldsl.evaluator.questions.answers import NameSet
from reldsl.language.brackets import join_bracketed_lines
from reldsl.language.parser import plain_name

_USAGE = "Write each set in braces, with commas between the names, as in `{X, Y}, {Z}`."
_SIGNS = {
    "joined": r"[-−–]*>|[-−–—*·⋅×&∧∩→.]",
    "comma": r",\s*(?:and\b)?",
    "line": r"[;\n]\s*(?:and\b)?",
    "or": r"[+∨∪|]|or\b|OR\b",
    "and": r"and\b|AND\b",
    "open": r"[(\[{]",
    "close": r"[)\]}]",
    "word": rf"{WORD}|[0-9]+",
    "other": r"\S",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _SIGNS.items()))
_BULLET = re.compile(r"(?m)^(?:[-*•–] +|[0-9]+[.):](?![0-9]) *|[a-z]\) +|[ivx]+\) +)|(?<=[\s,;])[0-9]+[.)] *(?=\{)")
_LABEL = re.compile(r"(?m)(?:^|(?<=[,;}\])]))[ ]*+(?:[^\W\d][\w-]*+ ){0,4}\w++ ?[=:]|(?<!\w)\w++ ?[=:]")


class _Piece(NamedTuple):
    """A word, or a bracket with what it holds."""

    sign: str  # the kind of what stands before it, or nothing for a space
    names: tuple[str, ...] = ()
    inside: "tuple[_Piece, ...] | None" = None
    bracket: str = ""


def read_sets(text: str, components: Collection[str] = ()) -> list[NameSet]:
    """With the `components`, it is known that `T1R1` is two of them, and that `x1` or `1` is `X1`."""
    if NOTHING.fullmatch(text):
        return []
    pieces = _pieces(_without_labels(text, components), _Names(components or likely_names(text)))
    if len(pieces) == 1 and (inside := pieces[0].inside) is not None:
        has_products = any(len(piece.names) > 1 or piece.sign == "joined" for piece in inside)
        has_items = any(piece.sign in ("comma", "line", "or") for piece in inside)
        is_list = pieces[0].bracket == "[" and has_items
        if is_list or (has_products and has_items) or any(piece.inside is not None for piece in inside):
            pieces = inside
    family = _family(pieces)
    signs = {piece.sign for piece in pieces[1:]} - {"joined", "and", ""}
    # A sum of products has `or` between all its terms. Any other `or` offers a choice.
    if "or" in signs and (len(signs) > 1 or len(set(family)) < len(family) or _has_bare_gaps(pieces)):
        raise hedge("or")
    return list(dict.fromkeys(family))


def _without_labels(text: str, components: Collection[str]) -> str:
    """Without `K1 =`, the numbers of lines, or what Python prints around a set."""
    text = re.sub(r"""['"]|\b(?:frozen)?set(?=\(\{)""", "", without_latex(text))
    text = re.sub(r"[<⟨]([\w, ]++)[>⟩]", r"{\1}", text)
    prose = " ".join(word for word in re.findall(r"\w+", text) if word not in components).lower()
    if {"path", "cut"} <= {word.removesuffix("s") for word in prose.split()}:
        raise SpecError("This speaks of both paths and cuts. Give only those that the question asks for.")
    refuse_doubt(re.sub(r"\bor\b", "", prose))
    if not _starts_with(text, components):
        text = re.sub(r"(?i)\A(?:the )?min(?:imal|\.)? (?:path|cut)(?: ?set)?s (?=[{(\[])", "", without_lead_in(text))
    lines = re.sub(r"\n\s*", "\n", text).removesuffix(".").splitlines()
    if len(lines) > 1 and all(line.startswith(f"({i}) ") for i, line in enumerate(lines, 1)):
        lines = [line.partition(" ")[2] for line in lines]
    text = _BULLET.sub(" ", "\n".join(lines))
    if not {"s", "t"} & {name.lower() for name in components}:
        text = re.sub(r"\bs ?(?:->|[-–→]) ?| ?(?:->|[-–→]) ?t\b", "", text)  # the ends of a route

    def label(found: re.Match[str]) -> str:
        *words, last = re.findall(r"\w+", found[0])
        is_named = last in components and "=" not in found[0] and not re.match(r" *[{(\[]", text[found.end() :])
        if is_named or set(words) & {*components, "or"}:
            return found[0]
        return " " if found.start() == 0 or text[: found.start()].rstrip(" ")[-1:] in ",;\n{[(" else ";"

    text = _LABEL.sub(label, text).strip()
    return re.sub(r"(?is)\A(?:paths|cuts) ?\((.*)\)\Z", r"[\1,]", text)


def _starts_with(text: str, components: Collection[str]) -> bool:
    return (first := re.match(r"\w+", text)) is not None and first[0] in components


class _Names:
    def __init__(self, components: Collection[str]) -> None:
        self.components = components
        self.meant = in_other_cases(components)
        self.words = Spelling([*components, *self.meant])
        numbered = [re.fullmatch(r"(\D+)([0-9]+)\]?", name) for name in components]
        is_one_series = all(numbered) and len({found[1] for found in numbered if found}) == 1
        self.numbers = {found[2]: found[0] for found in numbered if found and is_one_series}

    def of(self, word: str) -> tuple[str, ...]:
        if not word.isdigit():
            return tuple(self.meant.get(name, name) for name in self.words.names_in(word)) or (plain_name(word),)
        numbers = list(word) if all(len(number) == 1 for number in self.numbers) else [word]
        if not set(numbers) <= set(self.numbers):
            raise SpecError(f"{code(word)} is not the name of a component. {_USAGE}")
        return tuple(self.numbers[number] for number in numbers)


def _pieces(text: str, names: _Names) -> tuple[_Piece, ...]:
    join_bracketed_lines(text)  # which refuses brackets that do not match
    levels: list[list[_Piece]] = [[]]
    sign = ""
    for token in _TOKEN.finditer(text):
        kind = str(token.lastgroup)
        if kind == "word":
            if token[0] not in names.components:
                refuse_question(token[0])
            levels[-1].append(_Piece(sign, names.of(token[0])))
        elif kind == "open":
            levels[-1].append(_Piece(sign, bracket=token[0]))
            levels.append([])
        elif kind == "close" and sign in ("", "comma", "line") and len(levels) > 1:
            inside = tuple(levels.pop())
            levels[-1][-1] = levels[-1][-1]._replace(inside=inside)
        elif kind in ("close", "other") or (sign and "line" not in (sign, kind)):
            raise SpecError(f"{code(token[0])} has no place in a list of sets. {_USAGE}")
        sign = "" if kind in ("word", "open", "close") else sign if sign and kind == "line" else kind
    if not levels[0] or sign in ("or", "and", "joined"):
        raise SpecError(f"A set is missing at the end. {_USAGE}")
    return tuple(levels[0])


def _family(pieces: tuple[_Piece, ...]) -> list[NameSet]:
    joiners = _joiners(pieces)
    family: list[list[str]] = []
    for before, piece in zip([None, *pieces], pieces, strict=False):
        if before and before.inside is None and piece.inside is None:
            is_joined = piece.sign in joiners
        elif before and (piece.sign == "joined" or (piece.sign == "" and not (before.bracket and piece.bracket))):
            raise SpecError(f"It is not clear where one set ends and the next begins. {_USAGE}")
        else:
            is_joined = False
        if not is_joined:
            family.append([])
        family[-1] += piece.names if piece.inside is None else _members(piece.inside)
    return [NameSet(members) for members in family]


def _members(inside: tuple[_Piece, ...]) -> list[str]:
    while len(inside) == 1 and inside[0].inside is not None:
        inside = inside[0].inside
    if any(piece.sign == "or" for piece in inside):
        raise SpecError(f"One set cannot hold a choice or a sum. {_USAGE}")
    if not inside or any(piece.inside is not None for piece in inside):
        raise SpecError(f"This is not a set of names. {_USAGE}")
    return [name for piece in inside for name in piece.names]


def _joiners(pieces: tuple[_Piece, ...]) -> set[str]:
    """The signs that join names into one set, where there are no brackets to do it."""
    signs = [piece.sign for before, piece in pairwise(pieces) if before.inside is None and piece.inside is None]
    if "joined" in signs or any(len(piece.names) > 1 for piece in pieces):
        loose = [(a, b) for a, b in pairwise(pieces) if b.sign in ("", "and") and a.names and b.names]
        has_dividers = {"comma", "line", "or"} & set(signs)
        if has_dividers and "joined" not in signs and all(len(a.names + b.names) == 2 for a, b in loose):
            return {"", "and"}
        if has_dividers and {"", "and"} & set(signs[:-1]):
            raise SpecError(f"It is not clear where one set ends and the next begins. {_USAGE}")
        return {"joined"}
    has_brackets = any(piece.inside is not None for piece in pieces)
    dividers = [sign for sign in signs if sign in ("comma", "line", "or")]
    if {"line", "comma"} <= set(signs) and not has_brackets:
        return {"comma", "and", ""}
    if "" in signs and dividers:
        return {""}
    if "and" in signs and ({"line", "or"} & set(dividers) or ("and" in signs[:-1] and dividers)):
        return {"and"}
    if {"", "and"} & set(signs):
        raise SpecError(f"These names could be one set or several. {_USAGE}")
    return set()


def _has_bare_gaps(pieces: tuple[_Piece, ...]) -> bool:
    """Whether two sets have only a space, or `and`, between them."""
    return any(
        piece.sign in ("", "and") and (piece.bracket or before.bracket or len(piece.names + before.names) > 2)
        for before, piece in pairwise(pieces)
    )
