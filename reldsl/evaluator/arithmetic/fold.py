"""The one walk over arithmetic. A back end says what a number, a name and each operation come to."""

import operator
from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from reldsl.evaluator.arithmetic.functions import FUNCTIONS, Function
from reldsl.language import tree

Result = TypeVar("Result")

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Fold(ABC, Generic[Result]):
    def fold(self, node: tree.Expression) -> Result:
        if isinstance(node, tree.Number):
            return self.literal(node)
        return self.name(node) if isinstance(node, tree.Name) else self.combine(node)

    def combine(self, node: tree.Expression) -> Result:
        return self.operate(node, [self.fold(inner) for inner in tree.children(node)])

    def operate(self, node: tree.Expression, operands: list[Result]) -> Result:
        match node:
            case tree.Sum(signed) | tree.Product(signed):
                return self.chain(node, [(sign, x) for (sign, _), x in zip(signed, operands, strict=True)])
            case tree.Power():
                return self.power(*operands)
            case tree.Call(word):
                return self.call(FUNCTIONS[word], *operands)
        raise TypeError(f"`{node.span.text}` is not arithmetic.")

    def chain(self, node: tree.Sum | tree.Product, operands: list[tuple[str, Result]]) -> Result:
        """A sum or a product, from left to right."""
        result: Any = int(isinstance(node, tree.Product))
        for sign, operand in operands:
            result = _OPERATORS[sign](result, operand)
        return result

    @abstractmethod
    def literal(self, node: tree.Number) -> Result: ...

    @abstractmethod
    def name(self, node: tree.Name) -> Result: ...

    @abstractmethod
    def power(self, base: Result, exponent: Result) -> Result: ...

    @abstractmethod
    def call(self, function: Function, *arguments: Result) -> Result: ...
