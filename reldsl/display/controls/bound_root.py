"""The equations behind the IFR and IFRA bounds, solved where a line crosses a curve."""

import math
from typing import Any, NamedTuple

import numpy as np

from reldsl.display.charts.adjustable import Adjustable
from reldsl.display.charts.panels import Axis, Band, Curve, Mark, Panel, Points, Rule
from reldsl.display.charts.request import Options
from reldsl.display.controls.live import Live
from reldsl.display.style import BLUE, GREEN, INK, MUTED, ORANGE, VERMILION
from reldsl.errors import SpecError
from reldsl.explain.numbers import latex
from reldsl.lifetimes.ageing import ifr_bounds, ifra_bounds

# The bounds depend on t / mean alone, so they are worked out once, at these ratios.
_RATIOS = np.array([*np.linspace(0, 0.9, 16), 0.94, 0.97, 0.99, 0.998, 1 - 1e-9, 1, *np.geomspace(1.02, 12, 36)])
_CHANCES = (0, 1.03)


class _Root(NamedTuple):
    """The equation is exp(-rate t) = intercept + slope rate, and the bound is the height at which they meet."""

    bound: float
    intercept: float
    slope: float
    text: str


def bound_root(mean: float = 1.0, t: float | None = None, *, unit: str = "") -> Live:
    """The root that gives the upper bound on R(t) after the mean, and the IFRA lower bound before it."""
    if not isinstance(mean, int | float) or not 1e-100 < mean < 1e100:
        raise SpecError("`mean` is the mean life: a positive number, as in `mean=5`.")
    last, options = 3.0 * mean, Options(unit=unit)
    t = 1.5 * mean if t is None else t
    if not isinstance(t, int | float) or not mean / 10 <= t <= last:
        raise SpecError(f"`t` must be a time from {mean / 10:g} to {last:g}, which is three times the mean.")
    time_axis = Axis(options.in_units("Time"), (0, last))
    ifr_lower, upper = np.array([ifr_bounds(1, ratio) for ratio in _RATIOS]).T
    ifra_lower = [ifra_bounds(1, ratio)[0] for ratio in _RATIOS]

    def draw(t: float, mean: float) -> list[Any]:
        root = _root(mean, t)
        rate = -math.log(root.bound) / t
        rates = np.linspace(0, max(1.5, np.ceil(1.1 * rate * mean)) / mean, 200)
        rate_axis = Axis(options.per_unit("Rate b" if t < mean else "Rate ω"), (0, rates[-1]))
        crossing: list[Mark] = [
            Curve(rates, np.exp(-rates * t), "the curve", GREEN),
            Curve(rates, root.intercept + root.slope * rates, "the line", VERMILION, "--"),
            Rule(y=root.bound),
            Points(rate, root.bound, size=8),
        ]
        envelope: list[Mark] = [
            Band(mean * _RATIOS, ifra_lower, upper, opacity=0.13),
            Curve(mean * _RATIOS, upper, "upper", MUTED, ":", width=1.7),
            Curve(mean * _RATIOS, ifr_lower, "IFR lower", ORANGE, "-.", width=1.5),
            Curve(mean * _RATIOS, ifra_lower, "IFRA lower", MUTED, "--", width=1.5),
            _extreme_life(mean, t, rate, last),
            Rule(y=root.bound),
            Points(t, root.bound, colour=INK, size=8),
        ]
        return [
            Panel(rate_axis, Axis("The two sides", _CHANCES), crossing, title="The equation"),
            Panel(time_axis, Axis("Reliability R", _CHANCES), envelope, title="The bounds"),
            root.text,
        ]

    controls = {
        "t": Adjustable("t", float(t), mean / 10, last, step=mean / 50),
        "mean": Adjustable("mean", float(mean), mean / 2, 2.0 * mean, step=mean / 50),
    }
    return Live(draw, controls, title="The root behind an ageing bound.", size=(8, 3.2))


def _root(mean: float, t: float) -> _Root:
    lower, upper = ifra_bounds(mean, t)
    if t < mean:
        text = f"Before the mean: $e^{{-bt}} = b(\\mu - t)$ at $b = {latex(-math.log(lower) / t)}$"
        return _Root(lower, 0, mean - t, f"{text}\n\nIf IFRA, $R({latex(t)}) \\geq {latex(lower)}$")
    text = f"From the mean on: $e^{{-\\omega t}} = 1 - \\omega\\mu$ at $\\omega = {latex(abs(math.log(upper)) / t)}$"
    return _Root(upper, 1, -mean, f"{text}\n\nIf IFR or IFRA, $R({latex(t)}) \\leq {latex(upper)}$")


def _extreme_life(mean: float, t: float, rate: float, last: float) -> Curve:
    """The life of this mean that meets the bound: an exponential that ends at t, or one that begins there."""
    if t < mean:
        times = np.linspace(t, last, 100)
        x, y = [0, t, *times], [1, 1, *np.exp(-rate * times)]
    else:
        times = np.linspace(0, t, 100)
        x, y = [*times, t, last], [*np.exp(-rate * times), 0, 0]
    return Curve(x, y, "extreme life", BLUE)
