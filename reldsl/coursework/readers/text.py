"""What all readers share: an answer without its comments, as a list of items or as lines of working."""

import re
from itertools import accumulate

from reldsl.cleaning import cleaned
from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.specs.resolver import Resolved, names_in, resolve
from reldsl.evaluator.specs.wording import ALWAYS_QUESTIONS
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.language import tree
from reldsl.language.brackets import join_bracketed_lines
from reldsl.language.parser import parse, parse_items
from reldsl.limits import MAX_ANSWER_CHARACTERS

# On one line: the names that it declares, if any, and then whatever stands before its last `=`.
_LEFT_SIDES = re.compile(r"(?m)^(?:[^\W\d][^-+*/^(=≈\n]*=(?!=))?+(?P<sides>[^,;<>\n]*(?<!=)[=≈])(?=\s*[^\s=])")
_FULL_STOP = re.compile(r"(?<=[\w%)])\.\Z")
_SHOWN_CHARACTERS = 200


def without_comments(text: str) -> str:
    lines = [line.partition("#")[0].strip() for line in cleaned(text).splitlines()]
    return "\n".join(filter(None, lines))


def within_limit(text: str) -> str:
    """The answer without its comments, if it is short enough to be read quickly."""
    text = without_comments(text)
    if len(text) > MAX_ANSWER_CHARACTERS:
        raise LimitError(
            f"This is longer than the limit of {MAX_ANSWER_CHARACTERS:,} characters (MAX_ANSWER_CHARACTERS). "
            "Give the result alone."
        )
    return text


def without_left_side(text: str) -> str:
    """Of `R(t) = 0.9*0.9 = 0.81.`, only the result. A line that declares a name still does."""
    text = re.sub(r"\n(?=[=≈])", " ", _FULL_STOP.sub("", text))
    for found in reversed(list(_LEFT_SIDES.finditer(outside_brackets(text)))):
        text = text[: found.start("sides")] + text[found.end() :]
    return text.strip()


def outside_brackets(text: str) -> str:
    """The text with all that is inside brackets blanked out."""
    depths = accumulate((character in "([{") - (character in ")]}") for character in text)
    return "".join(c if depth <= (c in "([{") else "_" for c, depth in zip(text, depths, strict=True))


def split_outside_brackets(separator: re.Pattern[str], text: str) -> list[tuple[str, str]]:
    """Each piece, after the separator that comes before it."""
    pieces, before, start = [], "", 0
    for found in separator.finditer(outside_brackets(text)):
        pieces.append((before, text[start : found.start()].strip()))
        before, start = found[0], found.end()
    return [*pieces, (before, text[start:].strip())]


def read_items(text: str) -> tuple[tree.Expression, ...]:
    """Items with commas, semicolons or line breaks between them. Each may have a label, as in `A: 1` or `A = 1`."""
    join_bracketed_lines(text)  # so that a stray bracket is reported in the student's own text
    text = re.sub(r"(?<=[^,;(\[{])\n(?=[^,;)\]}])", ", ", text).replace(";", ",")
    (call,) = parse_items(f"_({text})")
    assert isinstance(call, tree.Call)
    names_in(call)  # which refuses what nests too deep
    return call.arguments


def read_working(text: str) -> tuple[Resolved, tree.Expression]:
    """The student's own declarations, if there are any, and the expression on the last line."""
    spec = parse(without_left_side(text))
    names = resolve(spec)
    if names.questions:
        raise cannot_ask()
    if len(names.bare) > 1 or not spec.statements:
        raise SpecError("Give one answer. Turn any other lines into comments, with `#`.")
    last = spec.statements[-1]
    return names, last.value if isinstance(last, tree.Declaration) and not names.bare else names.bare[0]


def refuse_question(word: str, is_called: bool = False) -> None:
    if word.lower() in ALWAYS_QUESTIONS or (is_called and word.lower() in QUESTIONS):
        raise cannot_ask()


def cannot_ask() -> SpecError:
    return SpecError("An answer cannot ask a question. Work the result out, and write that.")


def code(text: str) -> str:
    """Some of the student's text, on one line and of a length that suits a message."""
    text = "".join(c for c in " ".join(text[: 5 * _SHOWN_CHARACTERS].split()) if c.isprintable()).replace("`", "'")
    return f"`{text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + ' ...'}`"
