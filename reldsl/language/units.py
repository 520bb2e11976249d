"""The units of time, and their spellings."""

from decimal import Decimal
from typing import NamedTuple

SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800, "month": 2_628_000}
SECONDS["year"] = 12 * SECONDS["month"]
MULTIPLES = {"thousand": 10**3, "million": 10**6, "billion": 10**9}

_SHORT = {
    "second": "s sec secs",
    "minute": "min mins",
    "hour": "h hr hrs",
    "day": "d",
    "week": "wk wks",
    "month": "mo mos",
    "year": "y yr yrs",
}
SPELLINGS = {spelling: unit for unit, short in _SHORT.items() for spelling in [unit, f"{unit}s", *short.split()]}


class Unit(NamedTuple):
    """`multiple` of a `base` unit of time. With a `power` of -1 it is a rate: one in that much time."""

    base: str
    multiple: Decimal = Decimal(1)
    power: int = 1

    def __str__(self) -> str:
        if self == FIT:
            return "FIT"
        time = f"{self.multiple:,f} {self.base}s" if self.multiple != 1 else self.base + "s" * (self.power > 0)
        return time if self.power > 0 else f"per {time}"


FIT = Unit("hour", Decimal(10**9), -1)
UNITS = {spelling: Unit(base) for spelling, base in SPELLINGS.items()} | {"fit": FIT, "fits": FIT}
