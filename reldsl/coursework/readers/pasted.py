"""An answer in numbers, without what came with it from LaTeX, Markdown, Python or a table."""

import re

from reldsl.coursework.readers.quantity import INFINITY
from reldsl.coursework.readers.text import outside_brackets
from reldsl.coursework.readers.tokens import on_the_line
from reldsl.errors import LimitError
from reldsl.evaluator.arithmetic.functions import WRITTEN
from reldsl.language.brackets import join_bracketed_lines
from reldsl.limits import MAX_ANSWER_NUMBERS

HAS_DIGITS = re.compile(r"(?<![\w.])\.?[0-9]")  # that are no part of a name

_SUM_OF_MONEY = r"(-?[0-9](?:[0-9.,']| (?=[0-9]{3}\b)){0,30}(?:(?<=[0-9])e[0-9]+)?(?<=[0-9])(?![0-9]))"
_PRICE = re.compile(rf"(?<![\w.,])(\\\$|[€£¥₹]|USD|EUR|GBP) ?{_SUM_OF_MONEY}")
_FUNCTION = rf"\b(?:{'|'.join(WRITTEN)}|log\w*|binom\w*|comb)|[ΓΦ√]"
_SWAPS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"(?m)^Out ?\[[0-9]*\]:|^```\w*|`|[✓✔∎]", ""),
        (r"(?<![\w)*])\*\*(?=\S)([^*\n]{1,200})\*\*(?![\w(])", r"\1"),
        (r"\b(?:(?:np\.)?(?:float|int)[0-9]+|(?:np\.)?array|Bounds)(?=\()", ""),
        (r"\bFraction\((-?[0-9]+), ([0-9]+)\)", r"(\1/\2)"),
        (r"\bDecimal\('([^']{1,500})'\)", r"\1"),
        (r"""(?<!\w)(['"])([^'"\n]{1,100})\1(?!\w)""", r"\2"),
        (r"(?m)^[•◦] ?|^\* |^- (?=[^\W\d]\w* ?[:=(])|^\(?[a-h]\) (?=[\w.])", ""),
        (rf"(?i)(?<![0-9] )({_FUNCTION}) (?=\()|(?<=[0-9] )(gamma|phi) (?=\()", r"\1\2"),
        (r"[≃≅≐∼]|~=|=~|:=", "≈"),
        (r"(?<=[0-9])(?:\.\.\.|…)(?![ ]?[0-9])", ""),
        (r"(?i)(?<=[0-9)]) ?(?:percent|per cent|pct)\b", "%"),
        (r"(?<=[0-9]) ?‰", " per thousand"),
    ]
]
_WORKED_OUT = re.compile(rf"(?i)(?:^|[-+*/^=≈~:,;\n] ?|\bis |{_FUNCTION})[(\[{{]|{INFINITY.pattern}")
_RULE = re.compile(r"[-|:+= ]+")


def as_typed(text: str) -> str:
    """With single spaces, and with each bracket and each chain of equalities on one line."""
    if len(HAS_DIGITS.findall(text)) > MAX_ANSWER_NUMBERS:
        raise LimitError(
            f"This has more than the limit of {MAX_ANSWER_NUMBERS} numbers (MAX_ANSWER_NUMBERS). Give the result alone."
        )
    text = text.replace("US$", "$")
    if not re.search(r"(?<!\\)\$(?![0-9])", text):
        text = re.sub(r"(?<!\\)\$", r"\\$", text)  # No dollar sign closes a formula, so each is money.
    text = _PRICE.sub(lambda found: f"{found[2]} {found[1]}", text)
    text = re.sub(r"(?<![0-9.])([1-9][0-9]{0,2})\{,\}(?=[0-9]{3}(?![0-9]))", r"\1'", text)
    text = re.sub(r"(?<='[0-9]{3})\{,\}(?=[0-9]{3}(?![0-9]))", "'", text)
    text = re.sub(" {2,}", " ", on_the_line(text.replace("\\$", "\0")).replace("\0", "$"))
    for pattern, replacement in _SWAPS:
        text = pattern.sub(replacement, text)
    text = re.sub(r"(?<=[\w)%])\f(?=[\w.])", ", ", join_bracketed_lines(text))
    lines = text.replace("\f", " ").splitlines()
    text = "\n".join(" ".join(line.split()) for line in _without_table([line for line in lines if line.strip()]))
    return re.sub(r"\n(?=[=≈])", " ", text)


def has_digits(text: str) -> bool:
    """Whether it has any outside brackets."""
    return bool(HAS_DIGITS.search(outside_brackets(text)))


def has_number(text: str) -> bool:
    """Whether it has digits or arithmetic, other than in the brackets of a label such as `R(100)`."""
    return has_digits(text) or bool(
        _WORKED_OUT.search(outside_brackets(text)) and re.search("[0-9∞]|(?i:inf|oo)", text)
    )


def _without_table(lines: list[str]) -> list[str]:
    """Each value of a table on a line of its own, after its label."""
    rows = [[cell.strip() for cell in re.split(r"\t+|\|", line.strip("| \t"))] for line in lines]
    table = [row for row, line in zip(rows, lines, strict=True) if len(row) > 1 and not _RULE.fullmatch(line)]
    if not table or any(cell.endswith((",", "=", ":")) for row in table for cell in row):
        return lines
    others = [line for row, line in zip(rows, lines, strict=True) if len(row) == 1]
    headings = [] if any(map(has_number, table[0])) else table.pop(0)
    if headings[:1] == ["t"] and all(len(row) == 2 for row in table):
        unit = "".join(re.findall(r"\((.*)\)", headings[1]))
        return [*others, *[f"at({time}): {value} {unit}" for time, value in table]]
    if headings and len(table) == 1 and has_number(table[0][-1]) and has_number(table[0][-2]):
        pairs = zip(headings[::-1], table[0][::-1], strict=False)
        return others + [f"{heading}: {cell}" for heading, cell in pairs if has_number(cell)][::-1]
    if table and all(len(row) == 2 and not has_number(row[0]) for row in table):
        return others + [f"{label}: {value}" for label, value in table]
    return lines
