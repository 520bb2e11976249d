"""Reliability as an expression: a formula in any ring, the reliability polynomial and the signature."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, zip_longest
from typing import Any

from reldsl import limits
from reldsl.errors import LimitError, SpecError
from reldsl.structure.budget import Budget, exact_budget
from reldsl.structure.diagram import NO, YES, Diagram, vote_diagram
from reldsl.structure.modules import ModuleTree, Vote
from reldsl.structure.wiring import ALWAYS, NEVER


def _product(factors: Sequence[Any]) -> Any:
    """In halves, since multiplying a long product by one more factor copies it."""
    half = len(factors) // 2
    return _product(factors[:half]) * _product(factors[half:]) if half else factors[0]


def _pivot(diagram: Diagram, values: Sequence[Any]) -> Any:
    results: list[Any] = [0, 1]
    for position, high, low in diagram.nodes():
        value = values[position]
        works = value if high == YES else value * results[high]
        results.append(works if low == NO else works + (1 - value) * results[low])
    return results[-1]


def _binomial_tail(needed: int, size: int, value: Any) -> Any:
    works, fails = [1, value], [1, 1 - value]
    for powers, most in (works, size), (fails, size - needed):
        while len(powers) <= most:
            powers.append(powers[-1] * powers[1])
    terms = [works[count] * fails[size - count] * math.comb(size, count) for count in range(needed, size + 1)]
    return sum(terms[1:], terms[0])


def _combine(shape: Vote | Diagram, values: list[Any], budget: Budget) -> Any:
    if isinstance(shape, Diagram):
        budget.spend(len(shape))
        return _pivot(shape, values)
    needed, size = shape
    if needed == size:
        return _product(values)
    if needed == 1:
        return 1 - _product([1 - value for value in values])
    if all(value == values[0] for value in values):
        budget.spend(size)
        return _binomial_tail(needed, size, values[0])
    budget.spend(needed * (size - needed + 1))
    return _pivot(vote_diagram(needed, size), values)


def _fold(tree: ModuleTree, values: Sequence[Any], budget: Budget) -> Any:
    results = dict(enumerate(values)) | {NEVER: 0, ALWAYS: 1}
    for number, (shape, inputs) in tree.modules.items():
        results[number] = _combine(shape, [results.pop(inner) for inner in inputs], budget)
    return results[tree.top]


@dataclass(frozen=True)
class _Extent:
    """Stands in for a formula, to measure it before it is made. Equal values have equal extents."""

    symbols: int
    depth: int  # of brackets
    fingerprint: int
    is_sum: bool = False

    def __mul__(self, other: _Extent | int) -> _Extent:
        if isinstance(other, int):
            return self
        # A product of equal factors is written as a power.
        same = self.fingerprint == other.fingerprint
        symbols = max(self.symbols, other.symbols) if same else self.symbols + other.symbols
        fingerprint = self.fingerprint if same else hash((self.fingerprint, other.fingerprint))
        return _Extent(symbols, max(self.depth + self.is_sum, other.depth + other.is_sum), fingerprint)

    def __add__(self, other: _Extent) -> _Extent:
        return _Extent(self.symbols + other.symbols, max(self.depth, other.depth), hash((self, other)), True)

    def __rsub__(self, other: int) -> _Extent:
        return _Extent(self.symbols, self.depth, hash((other, self)), True)


def fold(tree: ModuleTree, values: Sequence[Any]) -> Any:
    """R from the components' reliabilities: products for series and parallel, pivoting for the rest."""
    most = limits.MAX_FORMULA_SYMBOLS
    refusal = (
        f"The formula of this system would pass the limit of {most:,} symbols (MAX_FORMULA_SYMBOLS), or nest more than"
        f" {limits.MAX_NESTING} deep (MAX_NESTING). Ask for the formula of a smaller part of it, or for `reliability`."
    )
    extent = _fold(tree, [_Extent(1, 0, hash(value)) for value in values], Budget(most, refusal))
    if isinstance(extent, _Extent) and (extent.symbols > most or extent.depth > limits.MAX_NESTING):
        raise LimitError(refusal)
    return _fold(tree, values, Budget(most, refusal))


@dataclass(frozen=True)
class _Polynomial:
    """The coefficients that are not 0, by power of p."""

    terms: dict[int, int]
    budget: Budget

    def _cost(self) -> int:
        return 1 + max(map(abs, self.terms.values()), default=0).bit_length() // 300

    def __mul__(self, other: _Polynomial | int) -> _Polynomial:
        if isinstance(other, int):
            other = _Polynomial({0: other}, self.budget)
        self.budget.spend(len(self.terms) * len(other.terms) * self._cost() * other._cost() + 20)
        terms: dict[int, int] = {}
        for power, coefficient in self.terms.items():
            for other_power, other_coefficient in other.terms.items():
                terms[power + other_power] = terms.get(power + other_power, 0) + coefficient * other_coefficient
        return _Polynomial(terms, self.budget)

    def __add__(self, other: _Polynomial) -> _Polynomial:
        self.budget.spend(len(self.terms) + len(other.terms))
        terms = self.terms | {power: self.terms.get(power, 0) + value for power, value in other.terms.items()}
        return _Polynomial({power: value for power, value in terms.items() if value}, self.budget)

    def __rsub__(self, other: int) -> _Polynomial:
        return self * -1 + _Polynomial({0: other}, self.budget)


def polynomial(tree: ModuleTree) -> list[int]:
    budget = exact_budget("The polynomial")
    # A node's polynomial takes tens of steps, so a diagram is refused by its size long before those are spent.
    result = _fold(tree, [_Polynomial({1: 1}, budget)] * tree.components, Budget(budget.left // 50, budget.refusal))
    if isinstance(result, int):
        return [result]
    return [result.terms.get(power, 0) for power in range(max(result.terms) + 1)]


def signature(tree: ModuleTree) -> list[Fraction]:
    """The chance that the i-th failure is the one that stops the system, when every order is equally likely."""
    size = tree.components
    if tree.top in (ALWAYS, NEVER):
        state = "always" if tree.top == ALWAYS else "never"
        raise SpecError(f"This system {state} works, whatever its components do, so it has no signature.")
    exact_budget("The signature").spend(size * size * (1 + size // 2000))
    # Giving each term degree n, by factors of p + q, leaves the number of working states with 0, 1, ... parts up.
    states: list[int] = []
    for coefficient, _ in zip_longest(polynomial(tree), range(size + 1), fillvalue=0):
        states = [left + right for left, right in pairwise([0, *states, coefficient])]
    survives = [Fraction(states[up], math.comb(size, up)) for up in range(size, -1, -1)]
    return [before - after for before, after in pairwise(survives)]
