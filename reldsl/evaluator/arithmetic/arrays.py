"""Arithmetic in floats at many points at once, or at one point to hundreds of digits."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from reldsl.evaluator.arithmetic.fold import Fold
from reldsl.evaluator.arithmetic.functions import FUNCTIONS, LARGEST_SHAPE, Function, in_mpmath, precise_library
from reldsl.language import tree


class Arrays(Fold[Any]):
    """`moved` has other values for some of the written numbers, by the `id` of their nodes."""

    def __init__(self, named: Mapping[str, Any], moved: Mapping[int, float] | None = None) -> None:
        self.named, self.moved = named, moved or {}

    def number(self, value: Any) -> Any:
        return np.float64(value)

    def literal(self, node: tree.Number) -> Any:
        return self.number(self.moved[id(node)] if id(node) in self.moved else str(node.value))

    def name(self, node: tree.Name) -> Any:
        return self.number(self.named[node.name])

    def power(self, base: Any, exponent: Any) -> Any:
        return np.power(base, exponent)

    def call(self, function: Function, *arguments: Any) -> Any:
        return function.floats(*arguments)


class WithoutCancelling(Arrays):
    def combine(self, node: tree.Expression) -> Any:
        """Near x = 0 these would cancel to nothing if taken as they are written."""
        match node:
            case tree.Sum((("+", tree.Number(1)), ("-", tree.Call("exp", (x,))))):
                return -np.expm1(self.fold(x))
            case tree.Sum((("+", tree.Call("exp", (x,))), ("-", tree.Number(1)))):
                return np.expm1(self.fold(x))
            case tree.Call("ln", (tree.Sum((("+", tree.Number(1)), ("+", x)) | (("+", x), ("+", tree.Number(1)))),)):
                return np.log1p(self.fold(x))
        return super().combine(node)


def curve_at(expression: tree.Expression, t: Any) -> Any:
    return WithoutCancelling({tree.TIME: t}).fold(expression) + np.zeros(np.shape(t))


class Precise(Arrays):
    def number(self, value: Any) -> Any:
        return precise_library().mpf(value)

    def power(self, base: Any, exponent: Any) -> Any:
        if base > 0:
            return FUNCTIONS["exp"].precisely(exponent * precise_library().ln(base))
        return in_mpmath("power", np.inf)(base, exponent if abs(exponent) < LARGEST_SHAPE else np.nan)

    def call(self, function: Function, *arguments: Any) -> Any:
        return function.precisely(*arguments)
