"""The values that an exercise's numbers may take, and how numbers are written into its texts."""

import math
import random
import re
from collections.abc import Mapping
from decimal import Context, Decimal

from reldsl.coursework.exercises.exercise_file import Range, Values
from reldsl.evaluator.arithmetic.decimals import EXACT, complement

PLACEHOLDER = re.compile(r"\{\{\s*([^\W\d]\w*)\s*\}\}")

_MOST_EXACT_DIGITS = 20
_ROUNDED = Context(prec=6)

Variant = dict[str, str]  # a plain decimal for each name that varies
Varied = Mapping[str, Range | Values]


def plain_decimal(number: Decimal) -> str:
    """With no exponent and no trailing zeros. A number such as 1/3 is cut to six digits."""
    if len(EXACT.normalize(number).as_tuple().digits) > _MOST_EXACT_DIGITS:
        is_near_one = Decimal("0.99") < number < 1
        number = complement(_ROUNDED.plus(complement(number))) if is_near_one else _ROUNDED.plus(number)
    return f"{EXACT.normalize(number):f}"


def size_of(varied: Range | Values) -> int:
    if isinstance(varied, Values):
        return len(set(varied.values))
    return int(EXACT.divide(EXACT.subtract(varied.to, varied.first), varied.step)) + 1


def value_at(varied: Range | Values, index: int) -> str:
    if isinstance(varied, Values):
        return plain_decimal(sorted(set(varied.values))[index])
    return plain_decimal(EXACT.fma(index, varied.step, varied.first))


def sampled(varied: Varied, most: int) -> list[Variant]:
    """Up to `most` different combinations, always the same ones, in a shuffled order. The grid is never built."""
    sizes = [size_of(values) for values in varied.values()]
    total, draw = math.prod(sizes), random.Random(0)
    numbers: dict[int, None] = {}
    while len(numbers) < min(most, total):
        numbers[draw.randrange(total)] = None
    variants = []
    for number in numbers:
        variant = {}
        for (name, values), size in zip(varied.items(), sizes, strict=True):
            number, index = divmod(number, size)
            variant[name] = value_at(values, index)
        variants.append(variant)
    return variants
