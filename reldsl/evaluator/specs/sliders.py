"""The ranges that a spec gives its numbers, as in `p = 0.9 in [0.5, 1]`."""

from decimal import Decimal
from typing import NamedTuple

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.decimals import is_whole, shown
from reldsl.evaluator.specs.values import Values
from reldsl.evaluator.vocabulary.law import Kind, kind_of
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas
from reldsl.limits import deep_recursion


class Slider(NamedTuple):
    name: str
    value: float
    low: float
    high: float
    is_whole: bool


def sliders_of(values: Values) -> list[Slider]:
    ranges: dict[int, list[Decimal]] = {}  # of each declaration, which many names may share
    with deep_recursion():
        return [_slider(values, name, d, ranges) for name, d in values.names.declarations.items() if d.slider]


def _slider(values: Values, name: str, declaration: tree.Declaration, ranges: dict[int, list[Decimal]]) -> Slider:
    assert declaration.slider is not None
    ends, span = declaration.slider
    if kind_of(values.named[name]) is not Kind.NUMBER:
        advice = "Name the parameter, as in `m = 100 in [50, 200]`, and use that name"
        raise SpecError(f"Only a number can have a slider. {advice}.", span)
    if len(ends) != 2:
        refuse_decimal_commas(ends)
        raise SpecError("A slider's range has two ends, as in `in [0.5, 1]`.", span)
    value = values.known_number(tree.Name(name, declaration.span))
    if id(declaration) not in ranges:
        ranges[id(declaration)] = [values.known_number(end) for end in ends]
    low, high = ranges[id(declaration)]
    if low >= high:
        raise SpecError("A slider's range runs from its lower end to its higher, as in `in [0.5, 1]`.", span)
    if not values.given and not low <= value <= high:
        raise SpecError(f"`{name}` is {shown(value)}, outside its slider's range. Widen the range.", span)
    amounts = [x.amount if isinstance(x, tree.Measured) else x for x in (declaration.value, *ends)]
    is_written_whole = all(x.is_written_whole for x in amounts if isinstance(x, tree.Number))
    whole = is_written_whole and all(map(is_whole, (value, low, high)))
    return Slider(name, float(value), float(low), float(high), whole)
