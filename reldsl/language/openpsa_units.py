"""Open-PSA's units of time. A parameter keeps the number that the file gives it, and is converted where it is used."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple
from xml.etree.ElementTree import Element

from reldsl.errors import listed
from reldsl.language.xml_elements import ElementError

HOURS_IN_A_YEAR = 8760
_MOST_FACTORS = 8


class Unit(NamedTuple):
    """`size` times the hour raised to `power`.

    `factors` are the plain numbers by which a value has been multiplied since it was given the unit. They matter
    because most programs ignore units, so that a file may do its own converting.
    """

    power: int = 0
    size: Fraction = Fraction(1)
    factors: tuple[float, ...] = ()

    def has_factor(self, ratio: Fraction) -> bool:
        """Whether the file multiplies by this ratio itself, in one step or in two, as in 365 times 24."""
        products = [math.prod(some) for count in (1, 2) for some in combinations(self.factors, count)]
        return any(math.isclose(product, ratio, rel_tol=1e-3) for product in products)

    def may_have_factor(self, ratio: Fraction) -> bool:
        """Whether the plain numbers, taken together, are nearer to this ratio than to 1."""
        product = abs(math.prod(self.factors))
        return product > 0 and abs(math.log(product) - math.log(ratio)) < abs(math.log(product))

    @property
    def is_in_years(self) -> bool:
        return self.power != 0 and self.size == Fraction(HOURS_IN_A_YEAR) ** self.power


PLAIN, HOURS, HOURLY = Unit(), Unit(1), Unit(-1)
UNITS = {
    "hours": HOURS,
    "hours-1": HOURLY,
    "years": Unit(1, Fraction(HOURS_IN_A_YEAR)),
    "years-1": Unit(-1, Fraction(1, HOURS_IN_A_YEAR)),
    "fit": Unit(-1, Fraction(1, 10**9)),
    **dict.fromkeys(["bool", "int", "float", "demands"], PLAIN),
}
_MAY_HAVE_A_UNIT = ("define-parameter", "parameter", "system-mission-time")


def unit_of(element: Element) -> Unit | None:
    """The unit that an element's attribute names, if it has one."""
    written = element.get("unit")
    if written is None:
        return None
    if element.tag not in _MAY_HAVE_A_UNIT:
        cure = "Put the value in a `<define-parameter>`, and give that the unit."
        raise ElementError(element, f"`<{element.tag}>` cannot have a `unit`. {cure}")
    if written.strip().lower() not in UNITS:
        raise ElementError(element, f"`{written[:50]}` is not a `unit` of Open-PSA. Write {listed(UNITS, 'or')}.")
    return UNITS[written.strip().lower()]


def unit_of_product(operands: Iterable[tuple[Unit, float, int]]) -> Unit:
    """Each operand is a unit, a value, and 1 if it multiplies or -1 if it divides."""
    power, size, factors = 0, Fraction(1), []
    for unit, value, sign in operands:
        power, size = power + sign * unit.power, size * unit.size**sign
        factors += [factor**sign for factor in (unit.factors if unit.power else (value,)) if abs(factor) > 1e-300]
    return Unit(power, size, tuple(factors[:_MOST_FACTORS]))
