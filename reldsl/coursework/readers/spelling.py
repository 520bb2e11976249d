"""Which known names a written word stands for: `θ₁` for `theta1`, or `p1p2` for two names that run together."""

import re
from collections import Counter
from collections.abc import Collection, Mapping

from reldsl.coursework.readers.latex import GREEK
from reldsl.coursework.readers.text import code
from reldsl.errors import SpecError
from reldsl.language.parser import plain_name

# As in the grammar, a name has its combining marks and its number as a copy, but no superscript.
WORD = r"(?![⁰¹²³⁴-⁹])[^\W\d](?:(?![⁰¹²³⁴-⁹])[\w\u0300-\u167f\u1681-\u1fff\u3099\u309a])*(?:\[[0-9]+\])*"

_SPELT = str.maketrans({letter: name for name, letter in GREEK.items()} | dict.fromkeys("_[]", ""))
_NUMBER_OR_WORD = re.compile(rf"[0-9.]+(?:[eE][-+−]?[0-9]+)?|({WORD})")
_IS_SYMBOLS = re.compile(r"(?:[α-ω](?:_?[0-9]++)?+|[^\W\d_]_?[0-9]++|[te])++")
LONGEST_WORD = 200  # that is worth splitting


def spelt_out(name: str) -> str:
    """With each small Greek letter as its English name, and its subscript on the line."""
    return plain_name(name).translate(_SPELT).replace("lamda", "lambda")


class Spelling:
    """A spelling that two of the names share stands for neither."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = set(names)
        shared = Counter(map(spelt_out, self.names))
        self._by_spelling = {spelt: name for name in self.names if shared[spelt := spelt_out(name)] == 1}
        self._lengths = sorted(set(map(len, self._by_spelling)) - {0})

    def name_for(self, word: str) -> str | None:
        return word if word in self.names else self._by_spelling.get(spelt_out(word))

    def names_in(self, word: str) -> tuple[str, ...]:
        """The names that make up the whole word, or none."""
        if name := self.name_for(word):
            return (name,)
        if len(word) > LONGEST_WORD:
            return ()
        spelt = spelt_out(word)
        ways: list[list[tuple[str, ...]]] = [[()]]  # for each length, up to two ways to make that much of the word
        for end in range(1, len(spelt) + 1):
            lasts = [(end - n, self._by_spelling.get(spelt[end - n : end])) for n in self._lengths if n <= end]
            ways.append([(*way, name) for start, name in lasts if name for way in ways[start]][:2])
        if len(ways[-1]) > 1:
            first, second = (code(" ".join(way)) for way in ways[-1])
            raise SpecError(f"{code(word)} could mean {first} or {second}. Put a space between the names.")
        return ways[-1][0] if ways[-1] else ()


def words_in(text: str) -> list[str]:
    """Each once. The `e` of `1e-3` is no word."""
    return list(dict.fromkeys(filter(None, _NUMBER_OR_WORD.findall(text))))


def with_words(text: str, meanings: Mapping[str, str]) -> str:
    """The text with each of these words replaced."""
    return _NUMBER_OR_WORD.sub(lambda found: meanings.get(found[0], found[0]) if found[1] else found[0], text)


def in_other_cases(names: Collection[str]) -> dict[str, str]:
    """The name for `x1` or `Valve`, where no two names differ by their case alone."""
    shared = Counter(spelt_out(name).casefold() for name in names)
    alone = [name for name in names if shared[spelt_out(name).casefold()] == 1]
    return {form: name for name in alone for form in (name.lower(), name.upper(), name.capitalize()) if form != name}


def declared_in(text: str) -> list[str]:
    """The names to which an answer's own lines give a value."""
    return [plain_name(word) for left in re.findall(r"(?m)^([\w\[\], ]++)[=~≈]", text) for word in words_in(left)]


def likely_names(text: str) -> set[str]:
    """Where the exercise's names are not at hand: each Greek letter, and each letter with its number."""
    found = set()
    for word in map(plain_name, words_in(text)):
        found |= set(re.findall(r"[α-ω](?:_?[0-9]+)?|[^\W\d_]_?[0-9]+", word) if _IS_SYMBOLS.fullmatch(word) else ())
        found |= {word} if len(word) == 1 or spelt_out(word).rstrip("0123456789") in (*GREEK, "lam") else set()
    return found - {"e", "E", "x", "Γ", "Φ"}
