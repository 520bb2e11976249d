"""The design of least total cost: what reliability costs to buy, against what failure is expected to cost."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from reldsl.display.charts.adjustable import Adjustable, adjustable_number, adjustable_numbers
from reldsl.display.charts.panels import Axis, Curve, Mark, Panel, Points
from reldsl.display.charts.ranges import rounded_up, sample_points
from reldsl.display.charts.request import Options, one_model
from reldsl.display.controls.live import Live
from reldsl.display.style import BLUE, INK, VERMILION
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model
from reldsl.explain.numbers import plain
from reldsl.lifetimes.distribution import Array

_POINTS = 61
_HEADROOM = 3  # the height of the picture, in least totals: either cost may soar at its own end


def least_cost(model: Model, against: str, *, t: float | None = None, unit: str = "") -> Live:
    """The spec's number `outlay`, its `loss` times the chance of failing by t, and their sum, against a number.

    The spec's other numbers are the sliders. `unit` is that of the money.
    """
    design = adjustable_number(one_model(model).model, against)
    values = sample_points((design.low, design.high), design.is_wide, [], _POINTS)
    values = np.unique(np.round(values)) if design.is_whole else values
    x = Axis(design.name, log=design.is_wide, whole=design.is_whole, from_zero=False)
    y = Axis(Options(unit=unit).in_units("Cost"))

    def draw(**numbers: float) -> list[Any]:
        def built(value: float) -> Model:
            return model.given(**numbers | {design.name: float(f"{value:.12g}")})

        outlays, losses = np.transpose([_costs(built(value), t) for value in values])
        best = _cheapest(lambda value: sum(_costs(built(value), t)), values, outlays + losses, design)
        outlay, loss = _costs(built(best), t)
        marks: list[Mark] = [
            Curve(values, outlays, "outlay", BLUE, "--"),
            Curve(values, losses, "expected loss", VERMILION, "-."),
            Curve(values, outlays + losses, "total", INK),
            *([Points(values, outlays + losses, size=4)] if design.is_whole else []),
            Points([best], [outlay + loss], "least total", marker="*", size=14),
        ]
        height = replace(y, covers=(0, rounded_up(_HEADROOM * abs(outlay + loss) or 1)))
        edge = " This is an end of its range." if best in (values[0], values[-1]) else ""
        return [
            Panel(x, height, marks),
            f"The total is least at `{design.name}` = {plain(best)}.{edge}",
            f"Reliability there: {plain(built(best).reliability(t))}",
            f"Outlay {plain(outlay)} + expected loss {plain(loss)} = {plain(outlay + loss)}",
        ]

    controls = {number.name: number for number in adjustable_numbers(model) if number.name != design.name}
    return Live(draw, controls, title="The design of least total cost.")


def _costs(model: Model, t: float | None) -> tuple[float, float]:
    return _amount(model, "outlay"), _amount(model, "loss") * model.unreliability(t)


def _amount(model: Model, name: str) -> float:
    amount = model.evaluation.values.named.get(name)
    if not isinstance(amount, Decimal):
        raise SpecError(
            f"`least_cost` needs a number called `{name}` in the spec. Write what the design costs, as in "
            "`outlay = 10*n`, and what a failure costs, as in `loss = 500`."
        )
    return float(amount)


def _cheapest(total: Callable[[float], float], values: Array, totals: Array, design: Adjustable) -> float:
    """The best of the values drawn, or a better one between its neighbours."""
    from scipy.optimize import minimize_scalar

    place = int(np.argmin(totals))
    low, high = values[max(place - 1, 0)], values[min(place + 1, len(values) - 1)]
    nearest = round if design.is_whole else float
    if design.is_whole and high - low <= 2:
        return float(values[place])
    found = minimize_scalar(
        lambda value: total(nearest(value)), bounds=(low, high), options={"xatol": 1e-5 * (high - low)}
    )
    return float(nearest(found.x) if found.fun < totals[place] else values[place])
