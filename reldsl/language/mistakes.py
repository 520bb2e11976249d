"""What to tell a student whose text does not parse."""

import re
from collections.abc import Sequence
from itertools import pairwise

from reldsl.errors import Span, SpecError
from reldsl.language.tree import Expression

_DECIMAL_COMMA = "`{0},{1}` looks like a number with a comma in it. Write decimals with a point, as in `{0}.{1}`"

# What comes before the place, what comes from the place on, and the advice. The first that fits is given.
_MISTAKES = [
    (r"(?<![\w.])([0-9]+)$", r",([0-9]+)", _DECIMAL_COMMA + ", and thousands with no mark at all."),
    (r"", r"[\"'“”‘’`]", "Names are written without quotes. Remove them."),
    (r"", r";", "Use a comma between the parts of a block, and a new line between statements, in place of `;`."),
    (r"", r"%%", "The line that starts with `%%` must be the very first of its cell, and is no part of a spec."),
    (r"", r"&|\|", "Join parts with `series(A, B)` where all are needed and `parallel(A, B)` where one is enough."),
    (r"/$", r"/", "A comment starts with `#`, and division is a single `/`."),
    (r"\?\s*$", r"$", "A question is missing after `?`. Write, for example, `? reliability`."),
    (r"", r"\?", "A question has a line of its own and starts with the mark, as in `? reliability`."),
    (r"[=~]\s*$", r"$|[,)]", "A value is missing after this `=`. Write it on the same line, as in `A = 0.9`."),
    (r"\bin\s*$", r"", "A slider's range is written in square brackets, as in `p = 0.9 in [0.5, 1]`."),
    (r"\bof\s*$", r"", "Say what is to be copied after `of`, as in `8 of tire`."),
    (r"[,(\[{]\s*$", r",", "There is nothing before this comma. Remove it, or add what is missing."),
    (r"[-+*/^:>]\s*$", r"$|[,)\]}]", "Something is missing after the last sign. Finish the expression."),
    (r"(?:->|→)\s*\w+\s*$", r"<?->|→", "Write each arc by itself, as in `network(s -> a: X1, a -> t: X2)`."),
    (r"", r"<?->|→|↔", "An arc belongs directly inside a network, as in `network(s -> a: X1, a -> t: X2)`."),
    (r"\([^\n]*\)\s*$", r"=(?!=)", "To compare, write `==`. To declare, put a name on the left: `name = value`."),
    (r"^\s*\w+\s*=?$", r"[=:]", "To give a name a value, write a single `=`, as in `A = 0.9`."),
    (r"", r"=(?!=)", "Only names may stand before `=`, and each declaration has a line of its own: `A, B = 0.9`."),
    (r"(?<![\w.])([0-9.]+)$", r"([^\W\d]\w*|\()", "Write `*` to multiply, as in `{0}*t`. Numbers carry no units."),
    (r"^\s*([^\W\d]\w*)\s+$", r"(\w+)\s*[=~]", "A name cannot hold a space. Write `{0}_{1}`, or `{0}, {1}` for two."),
    (r"^\s*([^\W\d]\w*)\s+$", r"[0-9.]", "An `=` is missing. Write `{0} = ...`."),
    (r"^\s*(\w+)\s*$", r"[\[{]", "A word takes round brackets, as in `{0}(...)`."),
    (r"^\s*\w+(?:\s*,\s*\w+)+\s*$", r"$", "These names need a value, as in `A, B = 0.9`, or a block around them."),
    (r"^[^(\[{]*$", r",", "A comma cannot stand here. Write one statement on each line."),
]
_MISSING_COMMA = "A comma is probably missing before `{0}`. Put commas between the items in brackets."
_RUNS_ON = "`{0}` cannot follow here. Start a new line for a new statement, or join the two with an operator like `*`."


def syntax_error(text: str, start: int, end: int) -> SpecError:
    """The error for a text that made sense up to `start`."""
    span = Span(text, start, max(end, start + 1))
    line_start = max(start - span.column + 1, start - 300)
    before, after = text[line_start:start], text[start : start + 300].partition("\n")[0].partition("#")[0].rstrip()
    for behind, ahead, advice in _MISTAKES:
        if (left := re.search(behind, before)) and (right := re.match(ahead, after)):
            return SpecError(advice.format(*left.groups(), *right.groups()), span)
    if not after:
        return SpecError("The line ends too soon. Finish the statement, or break it only inside brackets.", span)
    found = span.text[:40]
    if re.match(r"[\w({\[]", found):
        head = re.sub(r"#.*", "", text[:start])
        is_in_brackets = sum(map(head.count, "([{")) > sum(map(head.count, ")]}"))
        return SpecError((_MISSING_COMMA if is_in_brackets else _RUNS_ON).format(found), span)
    shown = found if found.isprintable() else f"U+{ord(found[0]):04X}"
    return SpecError(f"`{shown}` has no meaning here. Remove it, or start a comment with `#`.", span)


def _split_number(left: Expression, right: Expression) -> tuple[str, str] | None:
    """The digits on both sides, if the two arguments are written like one number with a comma in it."""
    source, comma = left.span.source, left.span.end
    if right.span.start != comma + 1 or source[comma : comma + 1] != ",":
        return None
    whole = re.search(r"(?<![\w.\]])[0-9]+$", source[max(0, comma - 20) : comma])
    fraction = re.match(r"[0-9]+(?![0-9.]|\s+of\b)", source[comma + 1 : comma + 40])
    return (whole[0], fraction[0]) if whole and fraction else None


def refuse_decimal_commas(arguments: Sequence[Expression]) -> None:
    """Refuse `0,9` among arguments where two bare whole numbers are far less likely than one decimal."""
    for left, right in pairwise(arguments):
        if (digits := _split_number(left, right)) and digits not in {("1", "0"), ("1", "1")}:
            advice = _DECIMAL_COMMA.format(*digits) + ". If you mean two values, put a space after the comma."
            comma = left.span.end
            raise SpecError(advice, Span(left.span.source, comma - len(digits[0]), comma + 1 + len(digits[1])))


def refuse_decimal_commas_in_list(items: Sequence[Expression]) -> None:
    """`[10,20,30]` is a fine list, but `[1,5, 2,5]` and `[1,000]` are not what they would be read as."""
    splits = [_split_number(left, right) for left, right in pairwise(items)]
    is_in_pairs = len(items) >= 4 and len(items) % 2 == 0 and all(splits[::2]) and not any(splits[1::2])
    for i, digits in enumerate(splits):
        if digits and (is_in_pairs or re.fullmatch(r"0[0-9]+", digits[1])):
            refuse_decimal_commas(items[i : i + 2])
