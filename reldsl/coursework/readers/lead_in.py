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
_OPENING = r"\A(?:(?:so|thus|hence|therefore|then|(?:I|we) (?:get|got|have|find|found|obtain))\b,?|∴) *"
_WORD = r"[^\W\d](?:[\w'’]|-(?=[^\W\d]{2}))*+(?:\([\w, ]{1,20}\))?"
_LEAD_IN = re.compile(
    rf"{_WORD}(?:,? (?:{_WORD}|[0-9]+)){{0,12}} ?:(?!=)\s*"
    rf"|(?:{_WORD},? ){{1,12}}?(?:is|are|equals)(?: given by| equal to)?\s+",
    re.IGNORECASE,
)
_LABEL = re.compile(r"([^\W\d]\w*+)(?:\([\w, ]{1,20}\))? ?=")
_MOST_STEPS = 50  # on one line


def unwrapped(text: str) -> str:
    """Without the marks for code or bold type, and without a full stop."""
    text = re.sub(r"(?m)^```\w*$|`", "", text).strip().removesuffix(".")
    return text[2:-2].removesuffix(".") if text.startswith("**") and text.endswith("**") else text


def without_lead_in(text: str) -> str:
    text = re.sub(_OPENING, "", unwrapped(text), flags=re.IGNORECASE)
    found = _LEAD_IN.match(text)
    return text[found.end() :] if found and not DOUBT.search(found[0]) else text


def in_statements(text: str) -> str:
    """With each step of the working on one line of its own. Two answers with the same label are refused."""
    text = re.sub(r"(?<=[-+*/·×−]) ?\n|\n(?=[+*·×])", " ", text.replace(":=", "="))
    text = re.sub(r" ?(?:=>|⇒|[,;]? (?:so|hence|thus|therefore)\b) ?", "\n", text)
    lines: list[str] = []
    for line in filter(None, map(str.strip, text.splitlines())):
        # A line that starts with a minus sign carries a sum on, unless the line before is a definition.
        is_after_a_value = lines and re.fullmatch(r"\w+ ?= ?[0-9.]+", lines[-1]) and line[1:2] != " "
        if lines and line[0] in "-−–" and not (is_after_a_value or _is_used(lines[-1], line)):
            lines[-1] += f" {line}"
            continue
        steps = re.split(r"[,;] ?(?=\w++(?:\(t\))? ?=)", line) if line.count("=") < _MOST_STEPS else [line]
        is_working = all(_is_used(step, " ".join(steps[i:])) for i, step in enumerate(steps[:-1], 1))
        lines += steps if is_working else [line]
    for line in lines:
        label, _, rest = line.partition("=")
        if _LABEL.fullmatch(f"{label}=") and re.search(rf"[^=\s] ?\b{re.escape(label.strip())} ?=", rest):
            raise SpecError(f"{code(label)} is given twice. Give just the one answer that you mean.")
    return "\n".join(lines)


def _is_used(step: str, later: str) -> bool:
    """Whether a step defines a name that comes up in the later text, other than as a label."""
    label = _LABEL.match(step)
    return bool(label and re.search(rf"(?<![A-Za-z]){label[1]}(?![A-Za-z0-9_₀-₉]|(?:\(t\))? ?=)", later))


def refuse_doubt(text: str) -> None:
    if found := DOUBT.search(text):
        raise hedge(found[0])


def hedge(word: str) -> SpecError:
    return SpecError(f"With {code(word)}, this does not settle on one answer. Give just the one that you mean.")
