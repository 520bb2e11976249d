"""Which choices a text names. The same rules read a student's answer and an instructor's `correct`."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import takewhile
from string import ascii_lowercase

from reldsl.cleaning import cleaned
from reldsl.coursework.readers.latex import without_latex
from reldsl.coursework.readers.lead_in import hedge, unwrapped
from reldsl.errors import SpecError

LETTERS = ascii_lowercase
_NUMBER = re.compile(r"-?[0-9]{0,30}\.?[0-9]{1,30}")
_BEFORE = re.compile(
    r"(?i)\A(?:(?:so|i|we|think|believe|would|say|choose|chose|pick|select|the|my|right|correct|final|best|answers?|ans"
    r"|options?|choices?|one|it|it's|is|are|must|should|be),? ){0,6}"
    r"(?:answers?|ans|is|are|be|it's|think|say|choose|chose|pick|select|option(?= ?:)|choice(?= ?:))\b ?[:=.]? *"
)
_AFTER = re.compile(r"(?i) (?:is|are) (?:the )?(?:right|correct|true|answer)(?: answer| one)?\Z")
_REASON = re.compile(r"(?i)[,.:;]?\s\(?(?:because|since|as(?= (?:the|it|a|an|they) ))\b")
_HEDGE = re.compile(r"(?i)\b(?:maybe|perhaps|possibly|otherwise|alternatively|could be|might be|not sure)\b")
_OTHER_CHOICE = re.compile(
    r"(?i)(?<![\w(])\(?[a-z]\)|\b(?:option|choice|answer)\b|\b(?:or|and|also|but) (?:[b-z]\b|a(?! \w))"
)
_LETTER_FIRST = re.compile(
    r"(?is)(?:(?:option|choice|letter) )?[(\[]?(?P<letter>[a-z])(?:[)\].:,]+ ?[-–—:]?| [-–—:=]| |\Z)(?P<words>.*)"
)
_LETTER_LAST = re.compile(r"(?is)(?P<words>.*) \((?:option |choice )?(?P<letter>[a-z])\)")
_PLAIN_SIGNS = str.maketrans({"≥": ">=", "≤": "<=", "−": "-", "²": "^2", "³": "^3"})


def choice_named(text: str, choices: Sequence[str]) -> int | None:
    """By its exact text; else by its letter; else by its text in any case or spacing, or with its letter in front."""
    text, choices = cleaned(text).strip(), [cleaned(choice) for choice in choices]
    if text in choices:
        return choices.index(text)
    if (letter := re.fullmatch(r"\(?([a-z])[.)]?", text.lower())) and letter[1] in LETTERS[: len(choices)]:
        return LETTERS.index(letter[1])
    loose = _loosely(text)
    for i, choice in enumerate(choices):
        if loose in [_loosely(form.format(LETTERS[i]) + choice) for form in ("", "({})", "{})", "{}.")]:
            return i
    return None


def read_choices(text: str, choices: Sequence[str]) -> set[int]:
    text = cleaned(text).strip()
    if (whole := choice_named(text, choices)) is not None:
        return {whole}
    if found := _several(text, choices, choice_named):
        return found
    plain, *reason = _REASON.split(unwrapped(_typed(text)), maxsplit=1)
    if reason and (doubt := _OTHER_CHOICE.search(reason[0]) or _HEDGE.search(reason[0])):
        raise hedge(doubt[0].strip())
    plain = _AFTER.sub("", _BEFORE.sub("", plain))
    if (whole := _described(plain, choices)) is not None:
        return {whole}
    if found := _several(re.sub(r"(?i)\Aboth |(?<=option)s|(?<=choice)s", "", plain), choices, _described):
        return found
    if doubt := re.search(r"(?i)\b(?:or|not)\b", plain):
        raise hedge(doubt[0])
    last = LETTERS[len(choices) - 1]
    raise SpecError(f"This is not one of the choices. Give a letter from `a` to `{last}`, with commas between several.")


def _several(text: str, choices: Sequence[str], named: Callable[[str, Sequence[str]], int | None]) -> set[int]:
    inner = text.removeprefix("[").removesuffix("]").removeprefix("{").removesuffix("}")
    for separator in (r"\n", r"[\n,;]", r"[\n,;&]|\band\b", r"[\s,;&]|\band\b"):
        pieces = dict.fromkeys(piece.strip() for piece in re.split(separator, inner) if piece.strip())
        found = list(takewhile(lambda i: i is not None, (named(piece, choices) for piece in pieces)))
        if found and len(found) == len(pieces):
            return {i for i in found if i is not None}
    return set()


def _described(text: str, choices: Sequence[str]) -> int | None:
    """By its letter, by its words, or by both if they agree."""
    text = unwrapped(text.strip("\"'“” "))
    if (exact := choice_named(text, choices)) is not None:
        return exact
    if (by_words := _by_words(text, choices)) is not None:
        return by_words
    found = _LETTER_FIRST.fullmatch(text) or _LETTER_LAST.fullmatch(text)
    if not found or (letter := found["letter"].lower()) not in LETTERS[: len(choices)]:
        return None
    place, words = LETTERS.index(letter), found["words"].strip()
    words = words[1:-1] if words.startswith("(") and words.endswith(")") else words
    # With no words, the letter may be the text of another choice.
    other = _by_words(words or found["letter"], choices)
    if other not in (None, place):
        raise SpecError("The letter and the words are those of different choices. Give one letter in brackets.")
    is_marked = text[found.end("letter") :][:2].strip()[:1] in (*").:]-–—",)
    return place if not words or other == place or (is_marked and _agrees(words, place, choices)) else None


def _agrees(words: str, place: int, choices: Sequence[str]) -> bool:
    """Whether words beside a letter are the start of its choice, or a part that tells it from the others."""
    own, *others = [_words_of(_typed(choice)) for choice in (choices[place], *choices[:place], *choices[place + 1 :])]
    written = _words_of(words)
    if not re.fullmatch(r"[\w ,:'’-]{3,}", words) or written in others:
        return False
    is_a_run = f" {' '.join(written)} " in f" {' '.join(own)} "
    has_own_word = any(word in own and not any(word in other for other in others) for word in written)
    return is_a_run and (has_own_word or written == own[: len(written)])


def _words_of(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def _by_words(text: str, choices: Sequence[str]) -> int | None:
    """The one choice that has these words as all of it, or as its first clause, give or take `the` and `it is`."""
    wanted = _gist(text)
    for clauses in (r"\Z", r"[:,;] "):
        found = [i for i, choice in enumerate(choices) if _gist(re.split(clauses, _typed(choice))[0]) == wanted]
        if found:
            return found[0] if len(found) == 1 and wanted != "" else None
    return None


def _gist(text: str) -> str | Decimal:
    text = re.sub(r"(?i)\A(?:(?:it is|it's|it|the|an?) )+(?=\w\w)", "", text.strip())
    return _loosely(re.sub(r"\^\((\w+)\)", r"^\1", text).translate(_PLAIN_SIGNS))


def _typed(text: str) -> str:
    """A choice may hold any LaTeX, and what cannot be read is compared as it stands."""
    try:
        return without_latex(text)
    except SpecError:
        return text


def _loosely(text: str) -> str | Decimal:
    text = re.sub(r"[\s$`\"]", "", text).casefold().rstrip(".")
    return Decimal(text) if _NUMBER.fullmatch(text) else text
