"""Distributions that have a last value."""

from typing import Annotated

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.decimals import ZERO
from reldsl.evaluator.arithmetic.exact import Number
from reldsl.evaluator.vocabulary.family import Family, Textbook
from reldsl.evaluator.vocabulary.law import plain
from reldsl.evaluator.vocabulary.parameters import TIME, Positive, Time, number_that
from reldsl.evaluator.vocabulary.word import word
from reldsl.lifetimes import bounded
from reldsl.lifetimes.distribution import Distribution


def in_order(lower: float, upper: float) -> tuple[float, float]:
    if lower >= upper:
        raise SpecError(f"`lower` is {lower:g}, which is not below `upper`, {upper:g}. Swap them.")
    return lower, upper


@word("uniform(lower=2, upper=12)")
class Uniform(Family):
    """Every value between the two ends is as likely as any other."""

    letters = {"lower": "a", "upper": "b"}
    lower: Time = ZERO
    upper: Time

    def build(self) -> Distribution:
        return bounded.Uniform(*in_order(plain(self.lower), plain(self.upper)))

    def textbook(self) -> Textbook:
        return Textbook(
            survival="(upper - t)/(upper - lower)",
            density="1/(upper - lower)",
            time_at="upper - r*(upper - lower)",
            mean="(lower + upper)/2",
            variance="(upper - lower)^2/12",
            start="lower",
            end="upper",
        )


@word("beta(a=2, b=5)")
class Beta(Family):
    """From 0 to 1, with a density in proportion to t^(a - 1) (1 - t)^(b - 1)."""

    a: Positive
    b: Positive

    def build(self) -> Distribution:
        return bounded.Beta(plain(self.a), plain(self.b))

    def textbook(self) -> Textbook:
        return Textbook(
            survival="upperbeta(a, b, t)",
            density="(gamma(a + b)/(gamma(a)*gamma(b)))*t^(a - 1)*(1 - t)^(b - 1)",
            mean="a/(a + b)",
            variance="a*b/((a + b)^2*(a + b + 1))",
            end="1",
        )


@word("exactly(8)", leading=("time",))
class Exactly(Family):
    """A fixed time, such as that of a repair."""

    title = "fixed,"
    letters = {"time": "c"}
    time: Annotated[Number, number_that(lambda x: x >= 0, "0 or more", TIME)]

    def build(self) -> Distribution:
        return bounded.Exact(plain(self.time))

    def textbook(self) -> Textbook:
        return Textbook("0", "0", survival="1", density="0", time_at="time", mean="time", variance="0", end="time")
