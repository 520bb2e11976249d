"""The tree that a text is parsed into. Every node is immutable and knows where it was written."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from operator import eq, ge, gt, le, lt, ne
from typing import Any, NamedTuple

from reldsl.errors import Span

TIME = "t"
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}

_BEFORE_A_WORD = re.compile(r"(?:[(\s]|#.*)*")  # a node's span takes in any brackets around it


class Number(NamedTuple):
    value: Decimal
    span: Span

    @property
    def is_written_whole(self) -> bool:
        return self.span.text.isdigit()


class Name(NamedTuple):
    name: str
    span: Span


class Sum(NamedTuple):
    """Terms, each with its sign, `+` or `-`. A negation is a sum of one term."""

    terms: tuple[tuple[str, Expression], ...]
    span: Span


class Product(NamedTuple):
    """Factors, each with the operator before it, `*` or `/`. The first has `*`."""

    factors: tuple[tuple[str, Expression], ...]
    span: Span


class Power(NamedTuple):
    base: Expression
    exponent: Expression
    span: Span


class Copies(NamedTuple):
    """`8 of tire`"""

    number: Expression
    original: Expression
    span: Span


class Call(NamedTuple):
    """`weibull(shape=2, scale=100)`. The word is in lower case, however it was written."""

    word: str
    arguments: tuple[Expression, ...]
    span: Span

    @property
    def word_span(self) -> Span:
        start = _BEFORE_A_WORD.match(self.span.source, self.span.start).end()  # type: ignore[union-attr]
        return Span(self.span.source, start, start + len(self.word))


class List(NamedTuple):
    items: tuple[Expression, ...]
    span: Span


class Set(NamedTuple):
    items: tuple[Expression, ...]
    span: Span


class Named(NamedTuple):
    """The argument `shape=2`. The parameter is in lower case."""

    parameter: str
    value: Expression
    span: Span


class Pair(NamedTuple):
    """The argument `0.3: d` of a mixture, or `a: N` of a network."""

    key: Expression
    value: Expression
    span: Span


class Link(NamedTuple):
    """The argument `s -> a: X1` of a network."""

    tail: Expression
    head: Expression
    two_way: bool
    block: Expression | None
    span: Span


class Comparison(NamedTuple):
    """The argument `N <= 2`, or `1 <= N < 4`."""

    sides: tuple[Expression, ...]
    operators: tuple[str, ...]
    span: Span


Expression = Number | Name | Sum | Product | Power | Copies | Call | List | Set | Named | Pair | Link | Comparison


class Declaration(NamedTuple):
    """`A, B = 0.9 in [0.5, 1]`"""

    names: tuple[Name, ...]
    value: Expression
    slider: List | None
    span: Span


class Question(NamedTuple):
    """`? reliability(100)`"""

    asked: Expression
    span: Span


class Spec(NamedTuple):
    text: str
    statements: tuple[Declaration | Question | Expression, ...]


def children(node: Expression) -> tuple[Expression, ...]:
    """The expressions directly inside `node`. The ends of a link are nodes of a network, and are left out."""
    match node:
        case Call():
            return node.arguments
        case Named():
            return (node.value,)
        case Sum(inner) | Product(inner):
            return tuple(operand for _, operand in inner)
        case Power(first, second) | Copies(first, second) | Pair(first, second):
            return first, second
        case List(items) | Set(items) | Comparison(items):
            return items
        case Link(block=block) if block is not None:
            return (block,)
    return ()
