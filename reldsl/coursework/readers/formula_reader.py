"""A formula, and its values at many points at once. It is only ever worked out in numbers, so it cannot be slow."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from reldsl.coursework.readers.formula_text import tidied
from reldsl.coursework.readers.text import code, read_working, refuse_question
from reldsl.errors import SpecError, listed
from reldsl.evaluator.arithmetic.arrays import Arrays, Precise
from reldsl.evaluator.arithmetic.functions import FUNCTIONS, WRITTEN, NoValue, precise_library
from reldsl.evaluator.specs.resolver import Resolved
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in

CONSTANTS = {"pi": "pi", "π": "pi", "e": "e", "E": "e"}
_IN_EVERY_CASE = CONSTANTS | dict.fromkeys(["Pi", "pI", "PI", "Π"], "pi")

Moved = Mapping[int, float]  # other values for some of the numbers in a formula, by the `id` of their nodes


@dataclass(frozen=True)
class Formula:
    working: Resolved
    expression: tree.Expression

    @cached_property
    def nodes(self) -> list[tree.Expression]:
        declared = [declaration.value for declaration in self.working.statements]
        return nodes_in({id(e): e for e in [*declared, self.expression]}.values())

    @property
    def variables(self) -> list[str]:
        return list(self.working.symbols)

    def at(self, points: Mapping[str, Any], moved: Moved | None = None, precisely: bool = False) -> Any:
        """In floats at many points; or `precisely` at one, where no sum cancels and nothing overflows."""
        values = dict(points)
        for name in self.working.order:
            values[name] = value_of(self.working.declarations[name].value, values, moved, precisely)
        return value_of(self.expression, values, moved, precisely)

    def described(self, known: Collection[str] | None = None) -> str:
        """`known` are the problem's variables. Without them, `E` is taken for one unless it is as in `E^(-t)`."""
        if known is None:
            powers = [node for node in self.nodes if isinstance(node, tree.Power)]
            bases = {id(power.base) for power in powers if not isinstance(power.exponent, tree.Number)}
            known = {n.name for n in self.nodes if isinstance(n, tree.Name) and id(n) not in bases} & {"e", "E"}
        names = [name for name in self.variables if name not in CONSTANTS or name in known]
        return f"the formula {code(self.expression.span.text)}" + (f", in {listed(names)}" if names else "")


def read_formula(text: str) -> Formula:
    """As far as it can be read without the names of the exercise."""
    return formula_in(tidied(text).text)


def formula_in(text: str) -> Formula:
    """The formula of a text that is in the language."""
    formula = Formula(*read_working(text))
    for node in formula.nodes:
        check_is_arithmetic(node)
    return formula


def check_is_arithmetic(node: tree.Expression) -> None:
    if isinstance(node, tree.Number | tree.Name | tree.Sum | tree.Product | tree.Power):
        return
    if isinstance(node, tree.Measured):
        raise SpecError(f"Write {code(node.span.text)} with no unit. To multiply by a name, write `*` before it.")
    if not isinstance(node, tree.Call):
        raise SpecError(f"{code(node.span.text)} is not arithmetic. Use `+ - * / ^` and round brackets.")
    if node.word not in WRITTEN:
        refuse_question(node.word, is_called=True)
        if node.word in WORDS:
            raise SpecError(f"`{node.word}` describes a system, and this needs arithmetic. Work it out with `+ - * /`.")
        advice = "To multiply, write `*` before the bracket. The usual functions are `exp`, `ln`, `sqrt` and `gamma`."
        raise SpecError(f"{code(node.word_span.text)} is not a function. {advice}")
    takes = FUNCTIONS[node.word].takes
    if not node.arguments or takes not in (0, len(node.arguments)):
        raise SpecError(f"`{node.word}` has the wrong number of values. Write decimals with a point, not a comma.")


def value_of(
    expression: tree.Expression, values: Mapping[str, Any], moved: Moved | None = None, precisely: bool = False
) -> Any:
    """Where the arithmetic has no value, such as `ln(-1)`, the result is NaN, which equals nothing."""
    library = precise_library() if precisely else np
    constants = {name: getattr(library, constant) for name, constant in _IN_EVERY_CASE.items()}
    arithmetic = (Precise if precisely else Arrays)({**constants, **values}, moved)
    with np.errstate(all="ignore"):
        try:
            return arithmetic.fold(expression)
        except (ZeroDivisionError, NoValue):
            return arithmetic.number("nan")
