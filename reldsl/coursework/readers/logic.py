"""Boolean forms, such as `(A or B) and V`, turned into the words that join blocks."""

import re
from collections.abc import Collection
from typing import NamedTuple

from reldsl.coursework.readers.lead_in import hedge
from reldsl.coursework.readers.spelling import WORD, Spelling, words_in
from reldsl.errors import SpecError
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.language import tree
from reldsl.language.brackets import join_bracketed_lines
from reldsl.language.habits import NO_NEGATION


class Sense(NamedTuple):
    """What each name says of its part, and the words for `or`, `and` and a vote that follow from that."""

    says: str
    any_of: str
    all_of: str
    vote: str


WORKING = Sense("works", "parallel", "series", "kofn")
FAILURE = Sense("has failed", "or_gate", "and_gate", "vote_gate")

_OR, _AND = ("or", "∨", "∪", "|", "||"), ("and", "∧", "∩", "&", "&&")
_BLOCKS = {"∐": "parallel", "⊔": "parallel", "∥": "parallel", "//": "parallel"}
_CLOSER = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(rf"\s*(?:in )?(?:series|parallel) with\b|[^\S\n]*(?:{WORD}|&&|\|\||//|.|\n)", re.IGNORECASE)
_IS_LOGIC = re.compile(r"(?i)\b(?:and|or|vote|at_?least)\b|[∨∪|∧∩&]")
_NEGATION = re.compile(r"(?i)\b(?:not|xor|nand|nor|bar(?=\())\b|[¬′]|[!~](?=[\w(])(?!\w+\()|(?<=[\w)])'")
_VOTE = re.compile(
    r"(?i)(?:(?:at least|any) |≥ ?|>= ?)?(?<![\w.])([0-9]{1,3})"
    r"(?:(?:oo|/|[- ]out[- ]of[- ]|[- ]of[- ])([0-9]{1,3})(?: of)?| (?:out )?of)"
    r" ?[({\[]([\w\[\] ]++(?:,[\w\[\] ]++)+)[)}]"
)
_STATE = re.compile(r"(?i) (?:(?:has |have )?(fail(?:s|ed)?)|work(?:s|ing)?)\b(?!\()")
_SENTENCE = re.compile(
    r"(?i)\A(?:[a-z]+ ){0,4}?(?:(fails)|works|functions|operates) (?:if and only if|iff|if|when(?:ever)?)\b:? "
)


def stated_sense(text: str) -> tuple[str, Sense | None]:
    """The text without `The system fails if`, or `works` after a name; and the sense that those words give."""
    opening = _SENTENCE.match(text)
    text = text[opening.end() :] if opening else text
    senses = {FAILURE if found[1] else WORKING for found in [opening, *_STATE.finditer(text)] if found}
    if len(senses) > 1:
        raise SpecError("This speaks of both working and failing. Say it all in one way.")
    return _STATE.sub("", text), next(iter(senses), None)


def is_logic(text: str) -> bool:
    return bool(_IS_LOGIC.search(text) or _VOTE.search(text))


def in_words(text: str, sense: Sense, components: Collection[str]) -> str:
    """`and` binds more tightly than `or`, as in Boolean algebra."""
    if _NEGATION.search(text):
        raise SpecError(NO_NEGATION)
    text = join_bracketed_lines(_VOTE.sub(_vote, text)).replace("\f", " ")
    calls = {"or": sense.any_of, "and": sense.all_of} | dict.fromkeys(["vote", "atleast", "at_least"], sense.vote)
    levels: list[list[str]] = [[]]
    for token in _TOKEN.findall(text):
        if token.strip() in _CLOSER:
            levels.append([token])
        elif token.strip() in _CLOSER.values() and len(levels) > 1:
            opener, *inside = levels.pop()
            level, inner = levels[-1], _items(inside, sense)
            word = level[-1].strip().lower() if level else ""
            if word in calls and (len(level) == 1 or not _is_operand(level[-2])):
                level[-1] = f" {calls[word]}({inner})"
            elif word in WORDS:
                level.append(f"({inner.replace(';', ',')})")
            elif "," in map(str.strip, inside) or (inner == "".join(inside) and word not in _OR + _AND):
                level.append(f"{opener}{inner}{token}")
            else:
                level.append(f"{opener[:-1]}({inner})")  # Any bracket around logic only groups it.
        else:
            levels[-1].append(token)
    return _items(levels[0], sense, Spelling([name.lower() for name in components]))


def _vote(found: re.Match[str]) -> str:
    count = found[3].count(",") + 1
    if found[2] and int(found[2]) != count:
        raise SpecError(f"This vote is among {found[2]} parts, but it names {count}. Name each of them.")
    return f"vote({found[1]}, {found[3]})"


def _is_operand(token: str) -> bool:
    return re.search(r"[\w)\]}]\Z", token) is not None and token.strip().lower() not in (*_OR, *_AND, "of")


def _items(tokens: list[str], sense: Sense, parts: Spelling | None = None) -> str:
    """Tokens with no open bracket among them. Commas, labels and line breaks divide them.

    The names of the `parts` are given for the outermost level, where `or` may be a hedge.
    """
    done, start = [], 0
    for place, token in enumerate([*tokens, ""]):
        if token.strip() in (",", ";", "=", ":", ""):
            item, start = tokens[start:place], place + 1
            if parts:
                _refuse_hedge(item, parts)
            done += [_joined(item, sense), token]
    return "".join(done)


def _joined(tokens: list[str], sense: Sense) -> str:
    blocks = {token.strip().lower(): word for token in tokens if (word := _block_word(token))}
    if blocks:
        if len(set(blocks.values())) > 1 or any(token.strip().lower() in _OR + _AND for token in tokens):
            raise SpecError("It is not clear which parts are joined first. Add brackets.")
        return _call(next(iter(blocks.values())), ["".join(part) for part in _split(tokens, tuple(blocks))])
    terms = [_call(sense.all_of, ["".join(part) for part in _split(term, _AND)]) for term in _split(tokens, _OR)]
    if len(_split(tokens, _AND)) > 1 and "+" in map(str.strip, tokens):
        return _joined(["or" if token.strip() == "+" else token for token in tokens], sense)
    return _call(sense.any_of, terms)


def _block_word(token: str) -> str | None:
    found = re.search(r"(series|parallel) with\Z", token.lower())
    return found[1] if found else _BLOCKS.get(token.strip())


def _split(tokens: list[str], signs: tuple[str, ...]) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for token in tokens:
        if token.strip().lower() in signs:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _call(word: str, parts: list[str]) -> str:
    if len(parts) > 1 and not all(map(str.strip, parts)):
        raise SpecError("`and` and `or` need a part on each side. Add the one that is missing.")
    return parts[0] if len(parts) == 1 else f" {word}({', '.join(map(str.strip, parts))})"


def _refuse_hedge(tokens: list[str], parts: Spelling) -> None:
    """Two whole answers with `or` between them would make one system, which may happen to be the right one."""
    offers = ["".join(offer).lower() for offer in _split(tokens, ("or",))]
    if len(offers) == 1:
        return
    words = [set(words_in(offer)) - {*WORDS, "and", "or", "of"} for offer in offers]
    names = [{name for word in each for name in parts.names_in(word) or [word]} for each in words]
    everything = set().union(*names)
    whole = [offer for offer, own in zip(offers, names, strict=True) if own == everything]
    is_a_spec = any(offer.partition("(")[0].strip() in WORDS for offer in whole)
    if len(whole) > 1 or is_a_spec or any(re.search(r"[-−–]|(?:max|min) ?[({]", offer) for offer in offers):
        raise hedge("or")


def is_sum_of_products(node: tree.Expression) -> bool:
    """Whether arithmetic has only `+` and `*` between names and blocks, so that it could be Boolean algebra."""
    if isinstance(node, tree.Sum | tree.Product):
        return len(node[0]) > 1 and all(sign in "+*" and is_sum_of_products(inner) for sign, inner in node[0])
    return isinstance(node, tree.Name) or (isinstance(node, tree.Call) and node.word not in ("min", "max"))


def as_joins(node: tree.Expression, sense: Sense) -> tree.Expression:
    """`+` as `or`, and `*` as `and`."""
    if not isinstance(node, tree.Sum | tree.Product):
        return node
    word = sense.any_of if isinstance(node, tree.Sum) else sense.all_of
    return tree.Call(word, tuple([as_joins(inner, sense) for _, inner in node[0]]), node.span)
