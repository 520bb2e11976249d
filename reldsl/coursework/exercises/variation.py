"""The values that an exercise's numbers may take, and how numbers are written into its texts."""

import math
import random
import re
from collections.abc import Mapping
from decimal import Context, Decimal

from reldsl.coursework.exercises.exercise_file import Range, Values
from reldsl.coursework.exercises.samples import Sampler
from reldsl.evaluator.arithmetic.decimals import EXACT, complement

PLACEHOLDER = re.compile(r"\{\{\s*([^\W\d]\w*)\s*\}\}")

_MOST_EXACT_DIGITS = 20
_ROUNDED = Context(prec=6)

_SAMPLES = 10**6  # that there are to choose from

Variant = dict[str, str]  # for each name that varies, a plain decimal, or several with commas between them
Numbers = Mapping[str, Decimal | tuple[Decimal, ...]]  # the same as numbers
Varied = Mapping[str, Range | Values | Sampler]


def plain_decimal(number: Decimal) -> str:
    """With no exponent and no trailing zeros. A number such as 1/3 is cut to six digits."""
    if len(EXACT.normalize(number).as_tuple().digits) > _MOST_EXACT_DIGITS:
        is_near_one = Decimal("0.99") < number < 1
        number = complement(_ROUNDED.plus(complement(number))) if is_near_one else _ROUNDED.plus(number)
    return f"{EXACT.normalize(number):f}"


def shown(value: object) -> str:
    """A number, or a list of them, as it appears in a text. Nothing else can, and gives nothing."""
    numbers = value if isinstance(value, list | tuple) else [value]
    known = [plain_decimal(number) for number in numbers if isinstance(number, Decimal)]
    return ", ".join(known) if len(known) == len(numbers) else ""


def described(variant: Variant | Numbers) -> str:
    texts = {name: value if isinstance(value, str) else shown(value) for name, value in variant.items()}
    return ", ".join(f"{name} = [{text}]" if "," in text else f"{name} = {text}" for name, text in texts.items())


def single(numbers: Numbers) -> dict[str, Decimal]:
    """Without the lists."""
    return {name: value for name, value in numbers.items() if isinstance(value, Decimal)}


def size_of(varied: Range | Values | Sampler) -> int:
    if isinstance(varied, Sampler):
        return _SAMPLES
    if isinstance(varied, Values):
        return len(set(varied.values))
    return int(EXACT.divide(EXACT.subtract(varied.to, varied.first), varied.step)) + 1


def value_at(varied: Range | Values | Sampler, index: int, others: Variant | None = None) -> str:
    """A sample's distribution may rest on the `others` that vary."""
    if isinstance(varied, Sampler):
        return shown(varied.drawn(index, {name: Decimal(value) for name, value in (others or {}).items()}))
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
    variants: list[Variant] = []
    for number in numbers:
        places = {}
        for name, size in zip(varied, sizes, strict=True):
            number, places[name] = divmod(number, size)
        plain = {name: value_at(x, places[name]) for name, x in varied.items() if not isinstance(x, Sampler)}
        variant = {name: plain.get(name) or value_at(x, places[name], plain) for name, x in varied.items()}
        if len(plain) == len(varied) or variant not in variants:
            variants.append(variant)
    return variants
