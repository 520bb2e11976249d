"""A system as it is written on paper, turned into a spec."""

import re
from collections.abc import Collection
from typing import NamedTuple

from reldsl.coursework.readers.handwriting import as_arithmetic
from reldsl.coursework.readers.lead_in import in_statements, unwrapped, without_lead_in
from reldsl.coursework.readers.logic import WORKING, Sense, in_words, is_logic, stated_sense
from reldsl.coursework.readers.spelling import WORD, Spelling, declared_in, in_other_cases, likely_names, words_in
from reldsl.coursework.readers.text import without_left_side
from reldsl.coursework.readers.tokens import on_the_line
from reldsl.evaluator.vocabulary.word import WORDS

_ARROW = r"(?:<?[-−–]+>|[→↔⟶⟷⇄])"
_NODE_OR_WORD = re.compile(rf"[0-9.]++(?:[eE][-+]?[0-9]+)?|(?>{WORD}) *+{_ARROW} *(?>{WORD})|(?>({WORD}))")


class Written(NamedTuple):
    text: str
    sense: Sense | None
    is_logic: bool


def in_the_language(text: str, components: Collection[str] | None, sense: Sense | None) -> Written:
    """The answer's own `works` or `fails` comes before the `sense` of the exercise."""
    text, stated = stated_sense(unwrapped(on_the_line(text)))
    if re.match(rf"\w+ *{_ARROW}", text):
        text = "network({})".format(re.sub(r",?[;\n]", ", ", text))
    text = without_left_side(in_statements(without_lead_in(text)))
    has_logic = is_logic(text) or stated is not None
    sense = stated or sense
    text = in_words(text, sense or WORKING, components or ())
    own = declared_in(text)
    if components is None:
        return Written(
            text if "network" in text else as_arithmetic(text, [*own, *likely_names(text)]), sense, has_logic
        )
    cases = in_other_cases(components)
    if not re.search(_ARROW, text):
        # A word in another case runs on into the next only if it is numbered, so that `seal` is never `S*E*A*L`.
        words = set(words_in(text)) - set(WORDS)
        text = as_arithmetic(
            text, [*components, *own, *[name for name in cases if name in words or name[-1].isdigit()]]
        )
    return Written(_respelt(text, components, cases, own), sense, has_logic)


def _respelt(text: str, components: Collection[str], cases: dict[str, str], own: list[str]) -> str:
    """With `X1` for `x1` and `X_1`, but with the nodes of a network as they are."""
    spelling, written = Spelling([*components, *cases]), set(words_in(text))

    def respelt(found: re.Match[str]) -> str:
        name = found[1] and spelling.name_for(found[1])
        if not name or text.startswith("(", found.end()):
            return found[0]
        name = cases.get(name, name)
        return found[0] if found[0] in own and name in written else name

    return _NODE_OR_WORD.sub(respelt, text)
