"""The arithmetic of a worked step, as a small expression that can be both typeset and evaluated."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from reldsl.evaluator.arithmetic.functions import FUNCTIONS, precise_library

Real = Any  # a number of `exact`
Scope = Mapping[str, Real]

# A textbook writes 1 - R freely. With this many digits, doing so loses nothing that a float could hold.
exact: Any = precise_library()

_OPERATORS: dict[str, Callable[..., Any]] = {
    "uppergamma": exact.workdps(50)(exact.gammainc),  # which is slow to hundreds of digits
    "sum": lambda *terms: exact.fsum(terms),
    "product": lambda *factors: exact.fprod(factors),
    "minus": lambda x: -x,
    "quotient": lambda x, y: x / y if y or not x else exact.inf,
    "power": lambda x, y: x**y if x or y >= 0 else exact.inf,
}


class TooLong(Exception):
    """The working would run to pages."""


class Term:
    """Terms are built with Python's own operators. A plain 0 or 1 that changes nothing is left out."""

    @cached_property
    def symbols(self) -> frozenset[str]:
        """The names that have no value. A term with none is a number."""
        return frozenset().union(*[inner.symbols for inner in self.inner])

    @property
    def inner(self) -> tuple[Term, ...]:
        return ()

    @cached_property
    def value(self) -> Real:
        return self.compute({})

    def at(self, scope: Scope) -> Real:
        """The value, given one for each symbol."""
        return self.compute(scope) if self.symbols else self.value

    def compute(self, scope: Scope) -> Real:
        raise NotImplementedError

    def __float__(self) -> float:
        return float(self.value)

    def __add__(self, other: Operand) -> Term:
        return total([self, other])

    def __radd__(self, other: Operand) -> Term:
        return total([other, self])

    def __neg__(self) -> Term:
        if is_plainly(self, 0):
            return self
        return self.inner[0] if is_operation(self, "minus") else Operation("minus", (self,))

    def __sub__(self, other: Operand) -> Term:
        return total([self, -term(other)])

    def __rsub__(self, other: Operand) -> Term:
        return complement(self) if other == 1 else total([other, -self])

    def __mul__(self, other: Operand) -> Term:
        return product([self, other])

    def __rmul__(self, other: Operand) -> Term:
        return product([other, self])

    def __truediv__(self, other: Operand) -> Term:
        return self if is_plainly(term(other), 1) else apply("quotient", self, other)

    def __rtruediv__(self, other: Operand) -> Term:
        return term(other) / self

    def __pow__(self, other: Operand) -> Term:
        if is_plainly(term(other), 0):
            return term(1)
        return self if is_plainly(term(other), 1) or is_plainly(self, 1) else apply("power", self, other)


Operand = Term | float | Decimal


@dataclass(eq=False)
class Number(Term):
    number: Real

    def compute(self, scope: Scope) -> Real:
        return self.number


@dataclass(eq=False)
class Constant(Term):
    """A number that is always shown by its name."""

    latex: str
    number: Real

    def compute(self, scope: Scope) -> Real:
        return self.number


@dataclass(eq=False)
class Symbol(Term):
    name: str
    latex: str

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset([self.name])

    def compute(self, scope: Scope) -> Real:
        return exact.convert(scope[self.name])


@dataclass(eq=False)
class Named(Term):
    """A quantity that a formula shows by its name, and whose value is then put in."""

    latex: str
    meaning: Term

    @property
    def inner(self) -> tuple[Term, ...]:
        return (self.meaning,)

    def compute(self, scope: Scope) -> Real:
        return self.meaning.at(scope)


@dataclass(eq=False)
class Operation(Term):
    operator: str
    operands: tuple[Term, ...]

    @property
    def inner(self) -> tuple[Term, ...]:
        return self.operands

    def compute(self, scope: Scope) -> Real:
        operate = _OPERATORS.get(self.operator) or FUNCTIONS[self.operator].precisely
        return operate(*[operand.at(scope) for operand in self.operands])


@dataclass(eq=False)
class Quoted(Term):
    """A function whose working is not shown. Any `#` in `latex` stands for its first operand."""

    latex: str
    function: Callable[..., Real]
    operands: tuple[Term, ...] = ()

    @property
    def inner(self) -> tuple[Term, ...]:
        return self.operands

    def compute(self, scope: Scope) -> Real:
        return exact.convert(self.function(*[operand.at(scope) for operand in self.operands]))


@dataclass(eq=False)
class Within(Term):
    """A formula that holds from `start` to `end`, with a constant on either side. Only the formula is shown."""

    formula: Term
    x: Term
    start: Term
    end: Term
    outside: tuple[Term, Term]

    @property
    def inner(self) -> tuple[Term, ...]:
        return self.formula, self.x, self.start, self.end

    def branch(self, scope: Scope) -> Term:
        x = self.x.at(scope)
        if x < self.start.at(scope):
            return self.outside[0]
        return self.outside[1] if x >= self.end.at(scope) else self.formula

    def compute(self, scope: Scope) -> Real:
        return self.branch(scope).at(scope)


@dataclass(eq=False)
class Integral(Term):
    """`landmarks` are points near which the integrand changes."""

    integrand: Term
    variable: Symbol
    low: Term
    high: Term
    landmarks: tuple[float, ...] = ()

    @property
    def inner(self) -> tuple[Term, ...]:
        return self.integrand, self.low, self.high

    @cached_property
    def symbols(self) -> frozenset[str]:
        return (self.integrand.symbols - self.variable.symbols) | self.low.symbols | self.high.symbols

    def compute(self, scope: Scope) -> Real:
        from scipy.integrate import quad

        def height(x: float) -> float:
            return float(self.integrand.at({**scope, self.variable.name: x}))

        low, high = float(self.low.at(scope)), float(self.high.at(scope))
        ends = [low, *sorted({point for point in self.landmarks if low < point < high}), high]
        return exact.fsum(quad(height, a, b, full_output=True)[0] for a, b in pairwise(ends))


def term(operand: Operand) -> Term:
    if isinstance(operand, Term):
        return operand
    # By way of its text, the float 0.1 becomes the tenth that was meant.
    return Number(
        exact.mpf(str(operand).replace("Infinity", "inf"))
        if isinstance(operand, Decimal | float)
        else exact.convert(operand)
    )


INFINITY = Number(exact.inf)
PI = Constant(r"\pi", +exact.pi)


def from_logs(log_chance: Real, log_opposite: Real) -> Real:
    """A chance that keeps the digits of its complement too."""
    chance, other = (exact.exp(float(np.ravel(log)[0])) for log in (log_chance, log_opposite))
    return chance if chance < other else 1 - other


def named(latex: str, meaning: Operand) -> Named:
    return Named(latex, term(meaning))


def apply(operator: str, *operands: Operand) -> Term:
    terms = tuple(map(term, operands))
    is_one = any(is_plainly(terms[-1], n) for n in {"factorial": (0, 1), "choose": (0,)}.get(operator, ()))
    return term(1) if is_one else Operation(operator, terms)


def exp(x: Term) -> Term:
    return apply("exp", x)


def ln(x: Term) -> Term:
    return apply("ln", x)


def is_plainly(x: Term, number: float) -> bool:
    return isinstance(x, Number) and x.number == number


def is_operation(x: Term, operator: str) -> bool:
    return isinstance(x, Operation) and x.operator == operator


def _joined(operator: str, operands: Iterable[Operand], neutral: int) -> Term:
    kept: list[Term] = []
    for operand in map(term, operands):
        if not is_plainly(operand, neutral):
            kept += operand.inner if is_operation(operand, operator) else [operand]
    return Operation(operator, tuple(kept)) if len(kept) > 1 else kept[0] if kept else term(neutral)


def total(terms: Iterable[Operand]) -> Term:
    return _joined("sum", terms, 0)


def product(factors: Iterable[Operand]) -> Term:
    joined = _joined("product", factors, 1)
    has_zero = is_operation(joined, "product") and any(is_plainly(factor, 0) for factor in joined.inner)
    return term(0) if has_zero else joined


def multiple(coefficient: Real, x: Term) -> Term:
    """The term of a sum, with its sign in front."""
    size = product([Number(abs(exact.convert(coefficient))), x])
    return -size if coefficient < 0 else size


def complement(x: Term) -> Term:
    """1 - x, which for x = 1 - y is y."""
    if isinstance(x, Number) and x.number in (0, 1):
        return Number(1 - x.number)
    return _complemented(x) or total([1, -x])


def tidied(operation: Operation) -> Term:
    """An operation on symbols, with each operand that is a number worked out. So t/1 becomes t."""
    operands = [Number(x.value) if not x.symbols and _has_names(x) else x for x in operation.operands]
    match operation.operator:
        case "product":
            numbers = [x.value for x in operands if isinstance(x, Number)]
            return product([Number(exact.fprod(numbers)), *[x for x in operands if not isinstance(x, Number)]])
        case "quotient":
            return operands[0] / operands[1]
        case "power":
            return operands[0] ** operands[1]
        case "sum":
            return _without_double_complement(operation)
    return apply(operation.operator, *operands)


def meaning_of(x: Term) -> Term:
    """What a quantity stands for, under all its names."""
    while isinstance(x, Named | Within):
        x = x.inner[0]
    return x


def _without_double_complement(x: Term) -> Term:
    """1 - R is y, if R stands for 1 - y."""
    while (inner := _complemented(meaning_of(x))) and (twice := _complemented(meaning_of(inner))) and twice.symbols:
        x = twice
    return x


def _complemented(x: Term) -> Term | None:
    """y, if x is 1 - y."""
    if is_operation(x, "sum") and len(x.inner) == 2 and is_plainly(x.inner[0], 1) and is_operation(x.inner[1], "minus"):
        return -x.inner[1]
    return None


def _has_names(x: Term) -> bool:
    return isinstance(x, Named) or (isinstance(x, Operation) and any(map(_has_names, x.operands)))
