"""The words and marks around an answer in symbols, as in `The minimal cuts are ...`."""

import re

from reldsl.coursework.readers.text import code
from reldsl.errors import SpecError

# Words that take an answer back, or offer another.
DOUBT = re.compile(
    r"\b(?:or|either|versus|vs|maybe|perhaps|possibly|else|otherwise|alternatively|unless|except|not|non|never|"
    r"cannot|wrong|incorrect|false)\b|n['’]t\b|!=|[≠±]",
    re.IGNORECASE,
)
_OPENING = r"\A(?:(?:so|thus|hence|therefore|then)\b,?|∴) *"
_WORD = r"[^\W\d](?:[\w'’]|-(?=[^\W\d]{2}))*+(?:\([\w, ]{1,20}\))?"
_LEAD_IN = re.compile(
    rf"{_WORD}(?:,? (?:{_WORD}|[0-9]+)){{0,12}} ?:(?!=)\s*"
    rf"|(?:{_WORD},? ){{1,12}}?(?:is|are|equals)(?: given by| equal to)?\s+",
    re.IGNORECASE,
)


def unwrapped(text: str) -> str:
    """Without the marks for code or bold type, and without a full stop."""
    text = re.sub(r"(?m)^```\w*$|`", "", text).strip().removesuffix(".")
    return text[2:-2].removesuffix(".") if text.startswith("**") and text.endswith("**") else text


def without_lead_in(text: str) -> str:
    text = re.sub(_OPENING, "", unwrapped(text), flags=re.IGNORECASE)
    found = _LEAD_IN.match(text)
    return text[found.end() :] if found and not DOUBT.search(found[0]) else text


def refuse_doubt(text: str) -> None:
    if found := DOUBT.search(text):
        raise hedge(found[0])


def hedge(word: str) -> SpecError:
    return SpecError(f"With {code(word)}, this does not settle on one answer. Give just the one that you mean.")
