"""Handwritten arithmetic, cut into numbers, names, functions and signs."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from reldsl.coursework.readers.latex import without_latex
from reldsl.coursework.readers.spelling import LONGEST_WORD, WORD, Spelling
from reldsl.evaluator.arithmetic.functions import WRITTEN


class Token(NamedTuple):
    kind: str  # number, name, e, function, call, group, raised or sign; or word, for a word that is not known
    text: str
    gap: str = ""  # the spaces before it

    def __str__(self) -> str:
        return self.gap + self.text


_TOKEN = re.compile(
    r"(?P<gap>[^\S\n]*+)(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?(?: ?%)?)"
    rf"|(?P<raised>⁻?[⁰¹²³⁴-⁹]+)|(?P<word>{WORD})|(?P<sign>#.*|\*\*|!=|[-−–]+>|.|\n))"
)
_RAISED = "⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱᵃᵇᶜᵈᵉᵏᵐᵖʳˢᵗˣᵝᵞᶿ"
_SUPERSCRIPT = re.compile(rf"[{_RAISED}](?:[{_RAISED}]|[.·˙⋅ᐟ](?=[{_RAISED}]))*")
_IN_A_SUPERSCRIPT = str.maketrans("·˙⋅ᐟ−", ".../-")
_FRACTION = re.compile(r"((?<![\w.])[0-9]+ ?)?([¼-¾⅐-⅞])")
_SIGNS = str.maketrans({"⁄": "/", "∙": "*", "•": "*", "✕": "×", "⨯": "×", "ℯ": "e"})
_LIBRARY = re.compile(r"\b(?:math|np|numpy|sympy|sp)\.(?=[a-zE])")
_COMBINATIONS = re.compile(r"(?<![\w.])([0-9]+) ?(?:C|choose) ?([0-9]+)(?![0-9.])")
_LOGARITHM = re.compile(r"log_?(?:e|[0-9]+|[₀-₉]+)")
_OTHER_FUNCTIONS = {"binomial": "choose", "binom": "choose", "comb": "choose", "ncr": "choose", "fact": "factorial"}
_WITHOUT_BRACKETS = ("exp", "ln", "log", "sqrt")
_OPENS, _IS_RAISED = re.compile(r" *[(\[{]"), re.compile(r" *(\^|\*\*|[⁻⁰¹²³⁴-⁹])")
# At the end of a word: a function, the base of a power, or `x` for times; and whatever runs on after it.
_TAIL = re.compile(r"(?:exp|ln|log|sqrt|max|min|Gamma|gamma|Phi|Γ|Φ)\Z|(?:ln|sqrt|exp)|e\Z|[xX]")


def on_the_line(text: str) -> str:
    """Without LaTeX, and with the characters that the language lacks spelt out."""
    text = _LIBRARY.sub("", without_latex(text)).translate(_SIGNS)
    return _FRACTION.sub(_fraction, _SUPERSCRIPT.sub(_superscript, text))


def tokens_in(text: str, names: Collection[str]) -> Iterator[Token]:
    spelling, at, is_after_value = Spelling(names), 0, False
    if not any(name.startswith("C") for name in names):
        text = _COMBINATIONS.sub(r"choose(\1, \2)", text)
    while found := _TOKEN.match(text, at):
        kind = str(found.lastgroup)
        tokens, at = [Token(kind, found[kind])], found.end()
        if kind == "word" and len(found[kind]) <= LONGEST_WORD:
            tokens, length = _word(found[kind], text[at : at + 20], spelling, is_after_value)
            at = found.start(kind) + length
        elif found[kind] == "√":
            tokens = [Token("function", "sqrt")]
        yield tokens[0]._replace(gap=found["gap"])
        yield from tokens[1:]
        is_after_value = tokens[-1].kind in ("number", "name", "e", "raised") or tokens[-1].text in ")]}!"


def _word(word: str, after: str, spelling: Spelling, is_after_value: bool) -> tuple[list[Token], int]:
    """The tokens that a word begins with, and how many of its characters they take."""
    if whole := _whole_word(word, after, spelling):
        return [whole], len(word)
    if names := spelling.names_in(word):
        return [Token("name", name) for name in names], len(word)
    tails = list(_TAIL.finditer(word))
    for tail in tails[:2] + tails[2:][-1:]:
        before, rest = [Token("name", name) for name in spelling.names_in(word[: tail.start()])], word[tail.end() :]
        goes_on = not rest or rest[0].isdigit() or _whole_word(rest, after, spelling) or spelling.names_in(rest)
        if (tail.start() and not before) or not goes_on:
            continue
        if tail[0] not in "xX":
            last = _whole_word(tail[0], rest + after, spelling)
            if last and (last.kind == "function" or _IS_RAISED.match(after)):
                return [*before, last], tail.end()
        elif rest[:1].isdigit() and any(name[0] in "xX" for name in spelling.names):
            continue  # Beside `X1` and `X2`, `X9` is a slip for one of them.
        elif (before or is_after_value) and re.match(r" *[\w.(\[{√]", rest + after):
            return [*before, Token("sign", "*")], tail.end()
    return [Token("word", word)], len(word)


def _whole_word(word: str, after: str, spelling: Spelling) -> Token | None:
    lower = word.lower()
    if after.lstrip(" ").startswith("(") and lower in WRITTEN:
        return Token("function", word)
    if name := spelling.name_for(word):
        return Token("name", name)
    if word == "e" or (lower in ("e", "exp") and _IS_RAISED.match(after)):
        return Token("e", word if len(word) == 1 else "e")
    if word in ("pi", "π"):
        return Token("name", word)
    if lower in _WITHOUT_BRACKETS or _LOGARITHM.fullmatch(lower) or (lower in WRITTEN and _OPENS.match(after)):
        return Token("function", word)
    return Token("function", _OTHER_FUNCTIONS[lower]) if lower in _OTHER_FUNCTIONS and _OPENS.match(after) else None


def _superscript(found: re.Match[str]) -> str:
    """A whole number is left raised, since the language reads that."""
    if re.fullmatch("⁻?[⁰¹²³⁴-⁹]+", found[0]):
        return found[0]
    plain = unicodedata.normalize("NFKC", found[0].translate(_IN_A_SUPERSCRIPT)).translate(_IN_A_SUPERSCRIPT)
    return "^-" if plain == "-" else f"^({plain})"


def _fraction(found: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", found[2]).replace("⁄", "/")
    return f"({found[1].strip()} + {fraction})" if found[1] else f"({fraction})"
