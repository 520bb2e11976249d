"""The limits of the smallest and of the largest of many values."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.decimals import ZERO
from reldsl.evaluator.arithmetic.exact import Number, Unknown
from reldsl.evaluator.vocabulary.family import Family, Textbook
from reldsl.evaluator.vocabulary.law import plain
from reldsl.evaluator.vocabulary.parameters import Duration, Positive, Time, number_that
from reldsl.evaluator.vocabulary.word import word
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.extremes import extreme_max, extreme_min


@dataclass(frozen=True, eq=False, kw_only=True)
class Extreme(Family):
    is_smallest: ClassVar[bool]
    letters = {"location": "a", "scale": "b", "shape": "beta"}
    type: Annotated[Number, number_that(lambda x: x in (1, 2, 3), "1, 2 or 3")]
    location: Time = ZERO
    scale: Duration
    shape: Positive | None = None

    @property
    def title(self) -> str:
        return f"the type {self._type()} distribution of the {'smallest' if self.is_smallest else 'largest'} value,"

    def _type(self) -> int:
        if isinstance(self.type, Unknown):
            raise SpecError("The `type` of an extreme-value distribution cannot be a symbol. Write 1, 2 or 3.")
        if (self.shape is None) != (self.type == 1):
            cure = "has no `shape`. Remove it" if self.type == 1 else "needs a `shape`. Add one, as in `shape=3`"
            raise SpecError(f"An extreme-value distribution of type {int(self.type)} {cure}.")
        return int(self.type)

    def build(self) -> Distribution:
        make = extreme_min if self.is_smallest else extreme_max
        return make(self._type(), *plain((self.location, self.scale, self.shape)))

    def textbook(self) -> Textbook:
        kind = self._type()
        is_above = (kind == 3) == self.is_smallest  # whether its values lie above the location
        z = "((t - location)/scale)" if is_above or kind == 1 else "((location - t)/scale)"
        if kind == 1:
            H = f"exp({z})" if self.is_smallest else f"exp(-{z})"
            h, ends = f"({H}/scale)", ("-inf", "inf")
        else:
            power = "shape" if kind == 3 else "-shape"
            H, h = f"{z}^({power})", f"(shape/scale)*{z}^({power} - 1)"
            ends = ("location", "inf") if is_above else ("-inf", "location")
        if self.is_smallest:
            return Textbook(hazard=h, cumulative=H, start=ends[0], end=ends[1])
        return Textbook(survival=f"1 - exp(-{H})", density=f"{h}*exp(-{H})", start=ends[0], end=ends[1])


@word("extreme_min(type=1, location=50, scale=2)", "extreme_min(type=3, location=10, scale=2, shape=3)")
class Smallest(Extreme):
    """The limit of the smallest of many values. Types 2 and 3 have a `shape`."""

    is_smallest = True


@word("extreme_max(type=1, location=50, scale=2)", "extreme_max(type=3, location=10, scale=2, shape=3)")
class Largest(Extreme):
    """The limit of the largest of many values. Types 2 and 3 have a `shape`."""

    is_smallest = False
