"""The smallest or the largest of n values, settling to the shape of an extreme-value distribution."""

import math
from typing import Any, NamedTuple, Unpack

import numpy as np

from reldsl.display.charts.panels import Axis, Band, Curve, Mark, Panel
from reldsl.display.charts.ranges import clear_of_poles, extent, sample_points, value_range
from reldsl.display.charts.request import Options, one_model
from reldsl.display.controls.live import Live
from reldsl.display.controls.sliders import Slider
from reldsl.display.options import PlotOptions, spelt_out
from reldsl.display.style import BLUE, GREEN, INK, MUTED
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.explain.numbers import latex
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.logs import quietly
from reldsl.lifetimes.measures import quantile

_DOUBLINGS = [2**power for power in range(17)]


class _Extreme(NamedTuple):
    """The smallest of n values exceeds x with probability R^n. The largest is at most x with probability F^n."""

    one: Distribution
    n: int
    largest: bool

    @quietly
    def below(self, x: Array) -> Array:
        log_works, log_fails = self.one.log_chances(x)
        return np.exp(self.n * log_fails) if self.largest else -np.expm1(self.n * log_works)

    @quietly
    def density(self, x: Array) -> Array:
        log_others = (self.n - 1) * self.one.log_chances(x)[self.largest] if self.n > 1 else 0.0
        return self.n * np.exp(self.one.log_density(x) + log_others)

    def quartiles(self) -> list[float]:
        found = []
        for share in (0.25, 0.5, 0.75):
            log_each = math.log(share) / self.n
            logs = log_each, math.log(-math.expm1(log_each))
            found.append(quantile(self.one, *(logs[::-1] if self.largest else logs)))
        return sorted(found)


@spelt_out
def extremes(model: Model, limit: Model, *, largest: bool = False, **options: Unpack[PlotOptions]) -> Live:
    """The smallest of n values from `model`, shifted and stretched to lie on `limit`. Options are as for `plot`."""
    one, target, chosen = _distribution(model), _distribution(limit), Options.read(options)
    largest, label = bool(largest), "largest of n" if largest else "smallest of n"
    span, target_span = chosen.over or _span(one, largest), _span(target, False)
    x, z = sample_points(span, False, [one], 500), sample_points(target_span, False, [target])
    single, goal = _Extreme(one, 1, largest), _Extreme(target, 1, largest)
    low, middle, high = goal.quartiles()
    tallest = (extent([clear_of_poles(z, goal.density(z))]) or (0, 1))[1]
    as_measured = Axis(chosen.in_units("Value x"), span), chosen.chance_axis("Chance of exceeding x")
    as_rescaled = Axis("Value, shifted and stretched", target_span), Axis("Density", (0, 1.45 * tallest))

    def draw(n: int) -> list[Any]:
        extreme = _Extreme(one, n, largest)
        first, median, third = extreme.quartiles()
        stretch = (third - first) / (high - low)
        values = median + stretch * (z - middle)
        chances: list[Mark] = [
            Curve(x, 1 - single.below(x), "one value", MUTED, ":"),
            Curve(x, 1 - extreme.below(x), label, BLUE),
        ]
        density = stretch * extreme.density(values)
        shapes: list[Mark] = [
            Band(z, 0, density, colour=GREEN),
            Curve(z, density, label, GREEN),
            Curve(z, goal.density(z), "the limit", INK, "--", width=1.5),
        ]
        gap = np.abs(extreme.below(values) - goal.below(z)).max()
        return [
            Panel(*as_measured, chances, title="Where it lies"),
            Panel(*as_rescaled, shapes, title="Its shape"),
            f"Median of the {label.removesuffix('n')}{n:,}: ${latex(median, 3)}$\n\n"
            f"Greatest gap from the limit's $F$: ${latex(round(float(gap), 6), 2)}$",
        ]

    slider = Slider("n", _DOUBLINGS, 2)
    return Live(draw, {"n": slider}, title=f"The {label} values.", size=chosen.size)


def _distribution(model: Model) -> Distribution:
    """A single distribution counts on both sides of 0."""
    evaluation = one_model(model).evaluation
    model.hazard(0)  # Say so if there is no distribution.
    laws = evaluation.system.component_laws
    return laws[0].built if len(laws) == 1 and laws[0].kind is Kind.DISTRIBUTION else evaluation.system.lifetime


def _span(distribution: Distribution, with_room_above: bool) -> tuple[float, float]:
    low, high = value_range(distribution)
    if not -1e300 < low < high < 1e300:
        raise SpecError("This needs values that vary. Give a distribution, such as `gamma(shape=3, scale=10)`.")
    width = high - low
    return 0 if 0 <= low < 0.2 * high else low - 0.1 * width, high + (1.5 if with_room_above else 0.1) * width
