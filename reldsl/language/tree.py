"""The tree that a text is parsed into. Every node is immutable and knows where it was written."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from operator import eq, ge, gt, le, lt, ne
from typing import TYPE_CHECKING, Any, NamedTuple, Self, dataclass_transform

from reldsl.errors import Span
from reldsl.language.units import Unit

TIME = "t"
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}

_BEFORE_A_WORD = re.compile(r"(?:[(\s]|#.*)*")  # a node's span takes in any brackets around it

if TYPE_CHECKING:
    # mypy compares named tuples item by item, which takes it hours when so many of them hold each other.
    @dataclass_transform(frozen_default=True)
    class Node(tuple[Any, ...]):
        def _replace(self, **fields: Any) -> Self: ...

else:
    Node = NamedTuple


class Number(Node):
    value: Decimal
    span: Span

    @property
    def is_written_whole(self) -> bool:
        return self.span.text.isdigit()


class Name(Node):
    name: str
    span: Span


class Sum(Node):
    """Terms, each with its sign, `+` or `-`. A negation is a sum of one term."""

    terms: tuple[tuple[str, Expression], ...]
    span: Span


class Product(Node):
    """Factors, each with the operator before it, `*` or `/`. The first has `*`."""

    factors: tuple[tuple[str, Expression], ...]
    span: Span


class Power(Node):
    base: Expression
    exponent: Expression
    span: Span


class Copies(Node):
    """`8 of tire`"""

    number: Expression
    original: Expression
    span: Span


class Call(Node):
    """`weibull(shape=2, scale=100)`. The word is in lower case, however it was written."""

    word: str
    arguments: tuple[Expression, ...]
    span: Span

    @property
    def word_span(self) -> Span:
        start = _BEFORE_A_WORD.match(self.span.source, self.span.start).end()  # type: ignore[union-attr]
        return Span(self.span.source, start, start + len(self.word))


class List(Node):
    items: tuple[Expression, ...]
    span: Span


class Set(Node):
    items: tuple[Expression, ...]
    span: Span


class Named(Node):
    """The argument `shape=2`. The parameter is in lower case."""

    parameter: str
    value: Expression
    span: Span


class Pair(Node):
    """The argument `0.3: d` of a mixture, or `a: N` of a network."""

    key: Expression
    value: Expression
    span: Span


class Link(Node):
    """The argument `s -> a: X1` of a network."""

    tail: Expression
    head: Expression
    two_way: bool
    block: Expression | None
    span: Span


class Comparison(Node):
    """The argument `N <= 2`, or `1 <= N < 4`."""

    sides: tuple[Expression, ...]
    operators: tuple[str, ...]
    span: Span


class Range(Node):
    """The argument `T in [1, 3000]`, or `n in 1 to 5` for whole numbers."""

    variable: Name
    low: Expression
    high: Expression
    is_whole: bool
    span: Span


class Measured(Node):
    """`5 years`, `200 FIT` or `2% per 1000 h`"""

    amount: Expression
    unit: Unit
    span: Span


class Converted(Node):
    """The question `mttf in years`."""

    asked: Expression
    unit: Unit
    span: Span


Arithmetic = Sum | Product | Power
Argument = Named | Pair | Link | Comparison | Range
Expression = Number | Name | Arithmetic | Measured | Converted | Copies | Call | List | Set | Argument


class Declaration(Node):
    """`A, B = 0.9 in [0.5, 1]`"""

    names: tuple[Name, ...]
    value: Expression
    slider: List | None
    span: Span


class Question(Node):
    """`? reliability(100)`"""

    asked: Expression
    span: Span


class TimeUnit(Node):
    """`time in hours`. The word need not be a unit that can be converted."""

    word: str
    span: Span


Statement = Declaration | Question | TimeUnit | Expression


class Spec(Node):
    text: str
    statements: tuple[Statement, ...]


def children(node: Expression) -> tuple[Expression, ...]:
    """The expressions directly inside `node`. The ends of a link are nodes of a network, and are left out."""
    match node:
        case Call():
            return node.arguments
        case Named():
            return (node.value,)
        case Sum(signed) | Product(signed):
            return tuple(operand for _, operand in signed)
        case Power(first, second) | Copies(first, second) | Pair(first, second):
            return first, second
        case List(items) | Set(items) | Comparison(items):
            return items
        case Link(block=block) if block is not None:
            return (block,)
        case Range():
            return node.low, node.high
        case Measured(inner) | Converted(inner):
            return (inner,)
    return ()


def is_written_number(node: Expression) -> bool:
    """Whether it is a number in digits or a power of ten, with or without a sign."""
    match node:
        case Sum([(_, inner)]) | Power(Number(10), inner):
            return is_written_number(inner)
    return isinstance(node, Number)
