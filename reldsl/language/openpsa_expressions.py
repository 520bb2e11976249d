"""Reading an Open-PSA expression: its operands, their units, and what the operation makes of them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from xml.etree.ElementTree import Element

from reldsl.language import phrases
from reldsl.language.openpsa_numbers import OPERATIONS, Amount, Lifetime, constant, work
from reldsl.language.openpsa_units import HOURLY, HOURS, HOURS_IN_A_YEAR, PLAIN, Unit, unit_of, unit_of_product
from reldsl.language.xml_elements import ElementError, arguments, attribute

TAGS = {*OPERATIONS, "float", "int", "bool", "parameter", "system-mission-time", "bin"}
LONGEST_ARITHMETIC = 300  # characters; anything longer is written as its value
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,9})?")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_KINDS = {HOURS.power: "a time", HOURLY.power: "a rate", PLAIN.power: "a plain number"}


@dataclass(frozen=True)
class Expressions:
    """`parameter` gives the meaning of a reference to one. `warn` takes an element and what is doubtful about it."""

    parameter: Callable[[Element], Amount | Lifetime]
    warn: Callable[[Element, str], None]

    def read(self, element: Element) -> Amount | Lifetime:
        match element.tag:
            case "parameter":
                return self._reference(element)
            case "system-mission-time":
                return self._mission_time(element)
            case "bool":
                return constant(int(truth(element)))
            case "float" | "int":
                return _literal(element)
            case tag if tag in OPERATIONS:
                return self._operation(element)
        raise ElementError(
            element, f"`<{element.tag}>` is not supported where a number is needed. Write a `<float>` or arithmetic."
        )

    def converted(self, amount: Amount, wanted: Unit, place: Element) -> Amount:
        """The amount in another unit. A number that has none is taken to be in that unit already."""
        unit, ratio = amount.unit, amount.unit.size / wanted.size
        is_done = unit == PLAIN or ratio == 1 or unit.has_factor(ratio)
        # A plain number may stand for a time in hours, so a rate in hours times such a number is a probability.
        if unit != PLAIN and unit.power != wanted.power and (wanted.power or not is_done):
            found = _KINDS.get(unit.power, "neither a time nor a rate")
            raise ElementError(
                place,
                f"`<{place.tag}>` needs {_KINDS[wanted.power]} where its `unit` attributes give {found}. "
                "Correct them, and give every time and rate in it a parameter with a `unit`.",
            )
        if not is_done:
            if unit.may_have_factor(ratio):
                self.warn(
                    place,
                    f"A value in this `<{place.tag}>` is multiplied by {float(ratio):g} on account of its `unit`. "
                    "If the file's own arithmetic converts it already, remove that `unit`.",
                )
            scaled = work("/", work("*", amount, constant(ratio.numerator)), constant(ratio.denominator))
            is_mission_time = amount.degree and not amount.phrase.names and math.isclose(scaled.value, 1)
            amount = (constant(1) if is_mission_time else scaled)._replace(degree=amount.degree)
        return amount._replace(unit=wanted)

    def _reference(self, element: Element) -> Amount | Lifetime:
        value, unit = self.parameter(element), unit_of(element)
        if unit is None or isinstance(value, Lifetime):
            return value
        if value.unit != PLAIN and value.unit[:2] != unit[:2]:
            raise ElementError(element, "This `unit` is not that of the parameter's definition. Remove it here.")
        return value._replace(unit=unit)

    def _mission_time(self, element: Element) -> Amount:
        arguments(element, 0)
        unit = unit_of(element) or PLAIN
        if unit.power < 0:
            raise ElementError(element, "The `unit` of `<system-mission-time>` is a rate. Write `hours` or `years`.")
        if not unit.is_in_years:
            return constant(1, degree=1)._replace(unit=HOURS)
        self.warn(
            element,
            "The file has its mission time in `years`, but questions and answers are in hours. "
            f"For one year, ask for `unreliability({HOURS_IN_A_YEAR})`.",
        )
        return constant(1 / HOURS_IN_A_YEAR, degree=1)._replace(unit=unit)

    def _operation(self, element: Element) -> Amount | Lifetime:
        operation = OPERATIONS[element.tag]
        operands = arguments(element, operation.least, operation.most)
        values = [self.read(operand) for operand in (_bins(element) if element.tag == "histogram" else operands)]
        amounts = [value for value in values if isinstance(value, Amount)]
        degree = operation.degree([amount.degree for amount in amounts]) if len(amounts) == len(values) else None
        if degree is None:
            raise misplaced_time(element)
        self._check_convention(element, [amount.value for amount in amounts])
        amounts, unit = self._in_units(element, amounts)
        try:
            result = operation.result(*amounts)
        except (ArithmeticError, ValueError):
            result = constant(math.nan)
        if isinstance(result, Lifetime):
            return result
        if not math.isfinite(result.value):
            given = ", ".join([f"{amount.value:g}" for amount in amounts[:10]])
            raise ElementError(
                element, f"`<{element.tag}>` has no value for the arguments {given}. Check their order and range."
            )
        result = constant(result.value) if len(result.phrase.text) > LONGEST_ARITHMETIC else result
        result = result._replace(degree=degree, unit=unit)
        return result if unit.power else self.converted(result, PLAIN, element)

    def _in_units(self, element: Element, amounts: list[Amount]) -> tuple[list[Amount], Unit]:
        """The operands, in the units that the operation needs, and the unit of its result."""
        units = list(dict.fromkeys([amount.unit for amount in amounts if amount.unit != PLAIN]))
        wanted = OPERATIONS[element.tag].units
        if not units:
            return amounts, PLAIN
        if element.tag in ("mul", "div"):
            signs = [1] + [1 if element.tag == "mul" else -1] * (len(amounts) - 1)
            return amounts, unit_of_product((a.unit, a.value, sign) for a, sign in zip(amounts, signs, strict=True))
        if wanted:
            pairs = list(zip(amounts, wanted, strict=True))
            if any(unit.is_in_years for unit in units) and any(
                w.power and a.unit == PLAIN and a.value for a, w in pairs
            ):
                self.warn(
                    element,
                    f"This `<{element.tag}>` has a value in years beside one with no `unit`, which is taken to be in "
                    "hours. To be sure, give each a parameter with a `unit`.",
                )
            return [self.converted(amount, unit, element) for amount, unit in pairs], PLAIN
        if len(units) == 1:
            return amounts, units[0]
        common = Unit(units[0].power if abs(units[0].power) == 1 else 0)
        return [self.converted(amount, common, element) for amount in amounts], common

    def _check_convention(self, element: Element, values: list[float]) -> None:
        """Two elements mean different things to different programs."""
        if element.tag == "histogram":
            bounds, seconds = [values[0], *values[1::2]], values[2::2]
            if any(low >= high for low, high in pairwise(bounds)):
                raise ElementError(element, "The bounds of a `<histogram>` must rise. Put its bins in order.")
            if math.isclose(sum(seconds), 1) or all(number.is_integer() for number in map(float, seconds)):
                self.warn(
                    element,
                    "By the standard, the second number of a `<bin>` is its value, and its width is its weight. "
                    "These look like weights, as SCRAM has them. If they are, write the mean as a `<float>`.",
                )
        if element.tag == "lognormal-deviate" and len(values) == 2 and values[0] > 0 and values[1] > 1:
            self.warn(
                element,
                "With two arguments, a `<lognormal-deviate>` has the mu and the sigma of its logarithm. "
                "If these are a mean and an error factor, add the level, such as 0.95, as a third.",
            )


def truth(element: Element) -> bool:
    arguments(element, 0)
    value = attribute(element, "value")
    if value not in _TRUTHS:
        raise ElementError(element, f"The `value` of `<{element.tag}>` is `{value}`. Write `true` or `false`.")
    return _TRUTHS[value]


def misplaced_time(element: Element) -> ElementError:
    return ElementError(
        element,
        f"This `<{element.tag}>` depends on `<system-mission-time>` in a way that is not supported. Make the event an"
        " `<exponential>` or a `<Weibull>` whose last argument is the mission time, or a multiple of it.",
    )


def _literal(element: Element) -> Amount:
    arguments(element, 0)
    text = attribute(element, "value")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ElementError(
            element, f"`{text[:50]}` is not a finite number. Write one such as `0.001` or `1e-3`, with a point."
        )
    return Amount(phrases.number(text.removeprefix("+")), float(text))


def _bins(histogram: Element) -> list[Element]:
    lowest, *bins = histogram
    for element in bins:
        if element.tag != "bin":
            raise ElementError(element, f"A `<histogram>` takes a `<bin>` here, not `<{element.tag}>`. Correct it.")
    return [lowest, *[argument for element in bins for argument in arguments(element, 2)]]
