"""What to tell a student whose text does not parse."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from reldsl.errors import Span, SpecError
from reldsl.language.habits import (
    NO_NEGATION,
    NOT_TIME_UNITS,
    OTHER_UNITS,
    TIME_UNITS,
    how_to_join,
    how_to_vote,
    number_with_commas,
)
from reldsl.language.tree import Expression, Measured

_NUMBER_WITH_COMMAS = re.compile(r"(?<![\w.\]])[0-9][0-9.]*(?:,[0-9]{2,3}(?=,[0-9]{3}))*,[0-9]+(?:\.[0-9]+)?")
_VOTE = re.compile(
    r"(?<![\w.])([0-9]+)[- ]*(?:oo|out[- _]*of|-of-|of(?=[0-9]))[- ]*([0-9]+)\s*(?:\(([^()]*)\))?", re.IGNORECASE
)
_VOTE_AMONG = re.compile(r"(?<![\w.])([0-9]+) *(?:out +)?of *\(([^()]*,[^()]*)\)", re.IGNORECASE)
_JOIN = re.compile(r"(?P<and>and\b|[&∧∩])|(?P<or>or\b|[|∨∪])", re.IGNORECASE)

ARC_OUT_OF_PLACE = (
    "For parts one after another, write `series(A, B)`. "
    "An arc joins two nodes, directly inside a network, as in `network(s -> a: X1, a -> t: X2)`."
)

_ONLY_AT_THE_END = (
    "`in` converts a whole answer, at the very end of a question: `? mttf in years`. "
    "Elsewhere divide by the unit, as in `mttf()/(1 year)`."
)

# What comes before the place, what comes from the place on, and the advice. The first that fits is given.
_MISTAKES = [
    (r"(?<![\w.])([0-9]+) ?$", r"[_'’]?([0-9]{3})\b", "Write thousands with no mark, as in `{0}{1}`."),
    (r"(?i)^\s*time +in\b.*$", r"", "Name the unit in one word, as in `time in hours`."),
    (r"[0-9%] *$", r"(?i)(failures?) +per\b", "Leave out `{0}`. A rate is written as in `3 per year`."),
    (r"[0-9%] *$", rf"(?i){NOT_TIME_UNITS}\b(?!\s*=)", OTHER_UNITS),
    (r"(?i)[\w%)] +per +[0-9.^ ]*(?:\w+ion +|thousand +)?$", r"", f"A unit of time comes after `per`. {OTHER_UNITS}"),
    (
        rf"(?i)\bper +[0-9.^ ]*(?:\w+ +)?{TIME_UNITS} *$",
        r"(?i)[*/×·^]|per\b",
        "`per` ends its term. To go on, put the rate in brackets, as in `(2 per year) * 3`.",
    ),
    (rf"(?i)[0-9] *({TIME_UNITS}) *$", r"\^|\*\*|[²³⁻]", "A unit takes no power. Write `2 per {0}`, or `(2 {0})^2`."),
    (
        r"(?<!\bi)[^\s\d=,(~?] +$|\)$",
        rf"(?i)(?![sdy]\b)({TIME_UNITS}|fit)\b(?!\s*[=~(])(?= *(?:$|[-+*/,)\]]))",
        "A unit follows a written number. After anything else, multiply by it: `* 1 {0}`.",
    ),
    (r"(?<![\w.])([0-9.]+) *$", r"[xX] *(10.?[-−0-9⁻⁰¹²³⁴-⁹]*)", "Write `*` to multiply, as in `{0}*{1}`."),
    (r"(?<![\w.])([0-9]+) *$", r"[xX] +([^\W\d]\w*)", "For {0} alike, write `{0} of {1}` inside their block."),
    (
        r"(?i)(?:(?:series|parallel|standby|_gate)\(|, *)([0-9]+) +$",
        r"([^\W\d]\w*)",
        "For {0} alike, write `{0} of {1}`. Between two separate items, put a comma.",
    ),
    (r"^[^(]*[0-9] +% *$", r"\w", "A comment starts with `#`. After a number, `%` makes it a percentage."),
    (r"^\s*(\w+) *$", r"<-(?!>)", "To give a name a value, write `{0} = ...`."),
    (r"[\w)]$", r"\.([^\W\d].*)", "A question has a line of its own, and is about the system: `? {0}`."),
    (r"(?i)\b(paths|cuts)\(.*\([^()]*$", r",", "Each set has its parts in braces, as in `{0}({{A, B}}, {{C}})`."),
    (
        r"(?<![\w)] )(?<![\w)])\([^()]*$",
        r",",
        "Round brackets hold one value. A set is `{{A, B}}`, a list is `[1, 2]`, and a block is as in `series(A, B)`.",
    ),
    (r"(?i)\bnot +$", r"", NO_NEGATION),
    (r"([0-9]+|\w)$", r"!(?!=)", "Write `factorial({0})`."),
    (r"", r"(?i)[!¬](?!=)|xor\b", NO_NEGATION),
    (r"^\s*\?.*\w *$", r"\||given\b", "Write `reliability(20, age=50)`: a further 20, having survived to 50."),
    (r"^\s*\?\s*(\w+) +$", r"(?:at|after|for) +(?:t *= *)?([0-9.]+)", "The time goes in brackets: `{0}({1})`."),
    (r"", r"[\"'“”‘’`]", "Names are written without quotes. Remove them."),
    (r"", r";", "Use a comma between the parts of a block, and a new line between statements, in place of `;`."),
    (r"", r"%%", "The line that starts with `%%` must be the very first of its cell, and is no part of a spec."),
    (r"/$", r"/", "For parts in parallel write `parallel(A, B)`. A comment starts with `#`, and division is `/`."),
    (r"\?\s*$", r"$", "A question is missing after `?`. Write, for example, `? reliability`."),
    (r"", r"\?", "A question has a line of its own and starts with the mark, as in `? reliability`."),
    (r"[=~]\s*$", r"$|[,)]", "A value is missing after this `=`. Write it on the same line, as in `A = 0.9`."),
    (r"^[^(]*=.*\bin\s*$", rf"(?i)(?:per|fit|{TIME_UNITS})\b", _ONLY_AT_THE_END),
    (rf"(?i)\bin +(?:fit|{TIME_UNITS}) *$", r"", _ONLY_AT_THE_END),
    (r"", rf"(?i)in +(?:per|fit|{TIME_UNITS})\b", _ONLY_AT_THE_END),
    (r"^[^(]*=.*\bin\s*$", r"", "A slider's range is written in square brackets, as in `p = 0.9 in [0.5, 1]`."),
    (r"[(,] *(\w+) +in\b[^\[\]]*$", r"", "A range is `{0} in [0, 100]`, or `{0} in 1 to 5` for whole numbers."),
    (r"^\s*(\w+) +in *$", r"", "A slider needs a value first, as in `{0} = 0.9 in [0.5, 1]`."),
    (r"\bin\s*$", r"", f"After a question, `in` converts its answer, as in `? mttf in years`. {OTHER_UNITS}"),
    (r"", r"(?i)to\b", "Whole numbers are written as `n in 1 to 5`, inside a word such as `sum` or `minimize`."),
    (r"\bof\s*$", r"", "Say what is to be copied after `of`, as in `8 of tire`."),
    (r"[,(\[{]\s*$", r",", "There is nothing before this comma. Remove it, or add what is missing."),
    (r"[-+*/^:>]\s*$", r"$|[,)\]}]", "Something is missing after the last sign. Finish the expression."),
    (r"(?:->|→)\s*\w+\s*$", r"<?->|→", "Write each arc by itself, as in `network(s -> a: X1, a -> t: X2)`."),
    (r"", r"<?->|→|↔", ARC_OUT_OF_PLACE),
    (r"\([^\n]*\)\s*$", r"=(?!=)", "To compare, write `==`. To declare, put a name on the left: `name = value`."),
    (r"^\s*\w+\s*=?$", r"[=:]", "To give a name a value, write a single `=`, as in `A = 0.9`."),
    (r"", r"=(?!=)", "Only names may stand before `=`, and each declaration has a line of its own: `A, B = 0.9`."),
    (r"(?<![\w.])([0-9.]+)$", r"([^\W\d]\w*)", "Write `*` to multiply, as in `{0}*{1}`."),
    (r"[0-9)] *$", r"\(", "Write `*` before this bracket to multiply, or a comma between two items."),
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
    if after.startswith(",") and (number := _around(_NUMBER_WITH_COMMAS, before, after)):
        return SpecError(number_with_commas(number[0]), span)
    if vote := _around(_VOTE, before, after):
        return SpecError(how_to_vote(*vote.groups("")), span)
    if vote := _around(_VOTE_AMONG, before, after):
        return SpecError(how_to_vote(vote[1], str(vote[2].count(",") + 1), vote[2]), span)
    for behind, ahead, advice in _MISTAKES:
        if (left := re.search(behind, before)) and (right := re.match(ahead, after)):
            return SpecError(advice.format(*left.groups(), *right.groups()), span)
    if (join := _JOIN.match(after)) and join.lastgroup:
        return SpecError(how_to_join(join.lastgroup, before + after, text), span)
    if not after:
        return SpecError("The line ends too soon. Finish the statement, or break it only inside brackets.", span)
    found = span.text[:40]
    if re.match(r"[\w({\[]", found):
        head = re.sub(r"#.*", "", text[:start])
        is_in_brackets = sum(map(head.count, "([{")) > sum(map(head.count, ")]}"))
        return SpecError((_MISSING_COMMA if is_in_brackets else _RUNS_ON).format(found), span)
    shown = found if found.isprintable() else f"U+{ord(found[0]):04X}"
    return SpecError(f"`{shown}` has no meaning here. Remove it, or start a comment with `#`.", span)


def two_readings(above: Expression, below: Measured) -> SpecError:
    """The error for `1/2 year`."""
    top, bottom = above.span.text, below.amount.span.text
    unit = below.span.source[below.amount.span.end : below.span.end].strip()
    ratio = f"({top}/{bottom}) * 1 {unit}"
    with suppress(ValueError, ZeroDivisionError):
        decimal = f"{float(top) / float(bottom):.15g}"
        ratio = f"{decimal} {unit}" if len(decimal) < 12 else ratio
    return SpecError(
        f"This could mean two things. Write `{ratio}` for that fraction of the unit, "
        f"or `{top}/({bottom} {unit})` to divide by {bottom} {unit}.",
        above.span.through(below.span),
    )


def _around(pattern: re.Pattern[str], before: str, after: str) -> re.Match[str] | None:
    """The match that starts before the place between two texts, and ends after it."""
    return next(
        (found for found in pattern.finditer(before + after) if found.start() < len(before) < found.end()), None
    )


def _split_number(left: Expression, right: Expression) -> tuple[str, str] | None:
    """The digits on both sides, if the two arguments are written like one number with a comma in it."""
    source, comma = left.span.source, left.span.end
    if right.span.start != comma + 1 or source[comma : comma + 1] != ",":
        return None
    whole = re.search(r"(?<![\w.\]])[0-9]+$", source[max(0, comma - 20) : comma])
    fraction = re.match(r"[0-9]+(?![0-9.]|\s+of\b)|[0-9]{3}(?=\.)", source[comma + 1 : comma + 40])
    return (whole[0], fraction[0]) if whole and fraction else None


def refuse_decimal_commas(arguments: Sequence[Expression]) -> None:
    """Refuse `0,9` among arguments where two bare whole numbers are far less likely than one decimal."""
    for left, right in pairwise(arguments):
        if (digits := _split_number(left, right)) and digits not in {("1", "0"), ("1", "1")}:
            source, start = left.span.source, left.span.end - len(digits[0])
            written = _NUMBER_WITH_COMMAS.match(source, start)
            assert written
            advice = f"{number_with_commas(written[0])} If you mean two values, put a space after the comma."
            raise SpecError(advice, Span(source, *written.span()))


def refuse_decimal_commas_in_list(items: Sequence[Expression]) -> None:
    """`[10,20,30]` is a fine list, but `[1,5, 2,5]` and `[1,000]` are not what they would be read as."""
    splits = [_split_number(left, right) for left, right in pairwise(items)]
    is_in_pairs = len(items) >= 4 and len(items) % 2 == 0 and all(splits[::2]) and not any(splits[1::2])
    for i, digits in enumerate(splits):
        if digits and (is_in_pairs or re.fullmatch(r"0[0-9]+", digits[1])):
            refuse_decimal_commas(items[i : i + 2])
