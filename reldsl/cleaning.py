"""Typed or pasted text in the characters that it looks like. Specs, answers, ids and tables all pass through here.

This is narrower than Unicode's NFKC, which would turn 10² into 102.
"""

import re
import unicodedata

# These forms differ from the plain character in width or typeface alone.
_SAME_CHARACTER = ("<wide>", "<small>", "<font>", "<noBreak>")
_LIGATURES = "ﬀﬁﬂﬃﬄﬅﬆ"
_FILLERS = re.compile("[\u034f\u115f\u1160\u180b-\u180d\u3164\uffa0\ufe00-\ufe0f]")
# Digits of another script, where they are no part of a name; and the Japanese keyboard's key for a minus sign.
_OTHER_DIGITS = re.compile(r"(?<!\w)\d[\d.٫]*")
_LONG_VOWEL_MARK = re.compile("(?<![\u3040-\u9fff\uff66-\uff9f])ー")


class _PlainForms(dict[int, str]):
    """A table for `str.translate`, which works each character out when it first meets it."""

    def __missing__(self, code: int) -> str:
        character = plain = chr(code)
        category = unicodedata.category(character)
        if category == "Cf" or _FILLERS.match(character):
            plain = ""
        elif category == "Zs":
            plain = " "
        elif character in _LIGATURES or unicodedata.decomposition(character).startswith(_SAME_CHARACTER):
            plain = unicodedata.normalize("NFKC", character)
        self[code] = plain
        return plain


_PLAIN_FORMS = _PlainForms(
    {
        **str.maketrans(dict(zip("。｡、､【】《》〜", "..,,[]<>~", strict=True))),
        **str.maketrans(dict.fromkeys("\x85\u2028\u2029", "\n")),
        # An equation editor's unseen operators: without its times sign, 2 times 3 would be 23.
        **str.maketrans({"\u2062": "*", "\u2063": ",", "\u2064": "+"}),
    }
)


def cleaned(text: str) -> str:
    """Without invisible marks, and with the usual spaces, digits, letters and signs in place of their other forms."""
    if text.isascii():
        return text
    text = _LONG_VOWEL_MARK.sub("-", text.translate(_PLAIN_FORMS))
    return unicodedata.normalize("NFC", _OTHER_DIGITS.sub(_in_ascii, text))


def _in_ascii(number: re.Match[str]) -> str:
    return "".join([str(unicodedata.decimal(character, ".")) for character in number[0]])
