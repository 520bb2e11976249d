"""What a worked solution is made of."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from reldsl import prose
from reldsl.errors import listed
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.explain.notation import typeset
from reldsl.explain.notation.terms import Named, Term, named
from reldsl.structure.blocks import Block

_SIZES = re.compile(r"\\(?:left|right|[bB]ig[lr])")
MOST_ROWS = 32
NUMERICALLY = "The integral is found numerically."
MTTF = r"\mathrm{MTTF}"


@dataclass(frozen=True)
class Line:
    """`name = general = formula = numbers put in = result`, without any side that would repeat the one before.

    The name may be empty.
    """

    name: str
    term: Term
    general: str = ""  # what is being worked out, such as an integral in its general form
    found: float | None = None  # the result, where it takes a numerical method to evaluate the term
    is_algebra: bool = False  # the numbers are not put in yet

    @property
    def result(self) -> Named:
        """The quantity, for later lines to use."""
        return named(self.name, self.term if self.found is None else self.found)

    def latex(self) -> str:
        sides = [[self.general], typeset.pieces(self.term, put_in=False)]
        if not self.is_algebra:
            sides.append(typeset.pieces(self.term, put_in=True))
            if not self.result.symbols:
                sides.append(typeset.result(self.result))
        seen, distinct = {"", _SIZES.sub("", self.name)}, []
        for side in sides:
            if (whole := _SIZES.sub("", "".join(side).replace(r" \times ", r"\,"))) not in seen:
                seen.add(whole)
                distinct.append(side)
        name = self.name or "".join(distinct.pop(0))
        return typeset.equation(name, distinct) if distinct else name


class Table(NamedTuple):
    """A cell is Markdown, or a term whose result is shown."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str | Term]]


@dataclass(frozen=True)
class View:
    """How to draw the system at a step. Each collapsed block is one box, with a name and a value."""

    block: Block | None = None
    collapsed: Mapping[Block, tuple[str, str]] = field(default_factory=dict)
    marked: tuple[Block, ...] = ()
    t: float | None = None
    subject: Evaluation | None = None  # if it is not the system of the model itself


class Chart(NamedTuple):
    """A curve against one name. It shows its `best` point, or else its area."""

    x: Any
    y: Any
    x_label: str
    y_label: str
    best: tuple[float, float] | None = None
    is_allowed: Any = True  # at each point, by the constraints
    is_whole: bool = False


@dataclass(frozen=True)
class Step:
    """A title, a sentence or two of Markdown, and the working."""

    title: str
    text: str
    lines: Sequence[Line] = ()
    table: Table | None = None
    view: View | Chart | None = None
    outcome: Any = None  # the result, where that is not the last line's
    conclusion: str = ""  # the outcome in words
    is_summary: bool = False  # whether working is left out

    @property
    def result(self) -> Any:
        """A float, a term if it has symbols, or whatever else the step finds: sets, a list, a dict."""
        return _plain(self.lines[-1].result if self.outcome is None and self.lines else self.outcome)


def _plain(outcome: Any) -> Any:
    match outcome:
        case Term():
            return outcome if outcome.symbols else float(outcome)
        case dict():
            return {name: _plain(value) for name, value in outcome.items()}
        case list() | tuple():
            return [_plain(value) for value in outcome]
    return outcome


class Working:
    """The steps written so far."""

    def __init__(self) -> None:
        self.steps: list[Step] = []

    def add(self, title: str, text: str, *lines: Line, **more: Any) -> Term:
        """Write a step. Gives the result of its last line."""
        self.steps.append(Step(title, text, lines, **more))
        return lines[-1].result if lines else Term()

    def summarise(self, what: str, why: str, *lines: Line, **more: Any) -> Term:
        text = f"{why}, so the working would run to pages. This is a summary: {what}"
        return self.add("Summary", text, *lines, is_summary=True, **more)


def shown(term: Term) -> str:
    """The result of a term, as LaTeX."""
    return "".join(typeset.result(term))


def at(t: Term) -> str:
    """The brackets after the letter of a curve."""
    return f"({shown(t)})"


def maths(term: Term) -> str:
    """The result of a term, for use in a sentence or a table."""
    return f"${shown(term)}$"


def givens(quantities: Iterable[Term]) -> str:
    """Such as "β = 2 and η = 100". The braces keep each on one line."""
    pairs = [(typeset.latex(quantity), shown(quantity)) for quantity in quantities]
    return prose.in_words([f"${name}$" if name == value else f"${{{name} = {value}}}$" for name, value in pairs])


def names(labels: Iterable[str]) -> str:
    return listed(labels, most=6)


def counted(n: int, noun: str) -> str:
    """A count with its noun. One that is too long to read is given as a power of 10."""
    digits = int(n.bit_length() * 0.30103)
    return prose.counted(n, noun) if digits < 15 else f"about $10^{{{digits}}}$ {noun}s"
