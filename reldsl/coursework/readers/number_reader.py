"""Numbers, lists of them, and a number for each name. They are decimals, so `1 - 1e-20` keeps its digits."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple, cast

from reldsl.coursework.readers.formula_reader import check_is_arithmetic
from reldsl.coursework.readers.text import code, read_items, read_working, refuse_question, without_left_side
from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.arithmetic.exact import Exact, Number
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas_in_list
from reldsl.language.parser import plain_name

_INFINITY = re.compile(r"\+?(inf|infinity|infinite|oo|∞)", re.IGNORECASE)
_WITH_COMMA = re.compile(r"((?:\w+\s*=\s*)?[-+−]?)([0-9]+),([0-9]+)((?:[eE][-+−]?[0-9]+)?\s?%?)")
_WITH_UNIT = re.compile(r"[0-9.,]+(?:[eE][-+]?[0-9]+)?\s*(?![eE][-+]?[0-9])(?:/\s*)?[^\W\d_]+(?: [^\W\d_]+)*\.?")
_BETWEEN = re.compile(r"([^<≤]+)(?:<=?|≤) *[^\W\d]\w*(?:\([^()]*\))? *(?:<=?|≤)([^<≤]+)")
# What Python prints around a value, and a student copies with it.
_PRINTED = re.compile(r"\b(?:np\.(?:float|int)[0-9]+|array|Bounds)(?=\()")
_CONSTANTS = {"pi": decimals.PI, "π": decimals.PI, "e": Decimal(1).exp(), "E": Decimal(1).exp()}


class Quantity(NamedTuple):
    value: Decimal
    is_literal: bool  # written out in digits, so that its last digit says how it was rounded

    def __str__(self) -> str:
        if self.is_literal and len(self.value.as_tuple().digits) <= 25 and abs(self.value.adjusted()) < 12:
            return f"{self.value:f}"
        return decimals.shown(self.value)


def read_number(text: str) -> Quantity:
    text = without_left_side(_PRINTED.sub("", text))
    if _INFINITY.fullmatch(text):
        return Quantity(Decimal("Infinity"), False)
    if comma := _WITH_COMMA.fullmatch(text):
        text = _with_point(*comma.groups())
    if re.fullmatch(r"[0-9]{1,3}([,\s'][0-9]{3})+(\.[0-9]*)?", text):
        raise SpecError("Write the number with no mark between its thousands, and with a point for its decimals.")
    if _WITH_UNIT.fullmatch(text) and not re.search(r"/\s*(e|pi|π)$", text):
        raise SpecError("Write the number alone, with no unit, in the unit that the question uses.")
    if (text[:1] in "[(" and text[-1:] in "])") or re.fullmatch(r"[^()=]*,[^()=]*", text):
        first, *others = read_list(text)
        if others:
            raise SpecError("This is a list, and one number is needed. Write decimals with a point.")
        return first
    working, expression = read_working(text)
    named: dict[str, Decimal] = {}
    for name in working.order:
        named[name] = _value(working.declarations[name].value, named)
    return _quantity(expression, named)


def read_list(text: str) -> list[Quantity]:
    """In square or round brackets, or none. Labels, as in `lower = 0.9`, are passed over. `a <= R <= b` is a pair."""
    text = without_left_side(_PRINTED.sub("", text))
    if ends := _BETWEEN.fullmatch(text):
        text = ", ".join(ends.groups())
    if _is_in_round_brackets(text):
        text = text[1:-1]
    text = re.sub(r"(?<=[0-9%]) +(?=[0-9.])", ", ", text) if "," not in text else text
    pending, found = list(read_items(text.replace("∞", "inf"))), []
    refuse_decimal_commas_in_list(pending)
    while pending:
        match item := pending.pop(0):
            case tree.List(items):
                refuse_decimal_commas_in_list(items)
                pending[:0] = items
            case tree.Named() | tree.Pair():
                pending.insert(0, item.value)
            case _:
                found.append(_quantity(item, {}))
    if not found:
        raise SpecError("The list is empty. Write its numbers with commas between them.")
    return found


def read_values_by_name(text: str) -> dict[str, Quantity]:
    found = {}
    text = re.sub(r"""(['"])([^'"]+)\1(?=:)""", r"\2", _PRINTED.sub("", text))
    for item in read_items(text.removeprefix("{").removesuffix("}").strip().replace("∞", "inf")):
        if not (isinstance(item, tree.Named) or (isinstance(item, tree.Pair) and isinstance(item.key, tree.Name))):
            raise SpecError("Give each component with its value, as in `A: 0.25, B: 0.5`.")
        name = plain_name(re.split(r"\s*[:=~∼]", item.span.text)[0])
        if name in found:
            raise SpecError(f"{code(name)} is given twice. Remove one.")
        found[name] = _quantity(item.value, {})
    return found


def _with_point(before: str, whole: str, fraction: str, after: str) -> str:
    if len(fraction) == 3 and len(whole) <= 3 and not whole.startswith("0") and not after:
        raise SpecError(
            "This comma could be a decimal comma or a thousands mark. "
            "Write decimals with a point, and thousands with no mark."
        )
    return f"{before}{whole}.{fraction}{after}"


def _is_in_round_brackets(text: str) -> bool:
    depth = 0
    for i, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return i == len(text) - 1 > 0
    return False


def _quantity(expression: tree.Expression, named: Mapping[str, Decimal]) -> Quantity:
    if isinstance(expression, tree.Name) and _INFINITY.fullmatch(expression.name):
        return Quantity(Decimal("Infinity"), False)
    return Quantity(_value(expression, named), isinstance(expression, tree.Number))


def _value(node: tree.Expression, named: Mapping[str, Decimal]) -> Decimal:
    return cast(Decimal, _Numbers(named).fold(node))


class _Numbers(Exact):
    def __init__(self, named: Mapping[str, Decimal]) -> None:
        self.named = {**_CONSTANTS, **named}

    def name(self, node: tree.Name) -> Decimal:
        if node.name in self.named:
            return self.named[node.name]
        refuse_question(node.name)
        raise SpecError(f"{code(node.name)} has no value in an answer. Write a number, or arithmetic on numbers.")

    def combine(self, node: tree.Expression) -> Number:
        check_is_arithmetic(node)
        return super().combine(node)
