"""A cursor that moves across the linked curves of a lifetime."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from reldsl.display.charts.adjustable import Adjustable
from reldsl.display.charts.choosing import FOUR_CURVES, LETTERS, panels_for
from reldsl.display.charts.over_time import MEASURES, LifeAtTimes
from reldsl.display.charts.panels import Band, Curve, Mark, Panel, Points, Rule
from reldsl.display.charts.ranges import rounded_up
from reldsl.display.charts.request import Options, one_model
from reldsl.display.controls.live import Live
from reldsl.display.options import PlotOptions, spelt_out
from reldsl.errors import SpecError, listed
from reldsl.evaluator.model import Model
from reldsl.explain.numbers import latex, plain

_AREAS = {"density": "area F(t)", "hazard": "area H(t)"}


@spelt_out
def cursor(model: Model, *what: str, t: float | None = None, **options: Unpack[PlotOptions]) -> Live:
    """One time t on R, F, f and h at once, with the areas that link them. The options are as for `plot`."""
    subject, chosen = one_model(model), Options.read(options)
    chosen.take_unit_from([subject])
    measures = [LETTERS.get(word, word) for word in what or FOUR_CURVES]
    if not set(measures) <= MEASURES.keys():
        raise SpecError(f"The cursor moves over curves against time. Choose from {listed(MEASURES)}.")
    model.hazard(0)  # Say so if there is no lifetime.
    panels = panels_for([subject], measures, chosen)
    low, high = panels[0].x.limits or (0, 1)
    if t is None:
        t = rounded_up((low * high) ** 0.5) if "x" in chosen.log else low + 0.3 * (high - low)
    if not isinstance(t, int | float) or not low <= t <= high:
        raise SpecError(f"`t` must be a time from {plain(low)} to {plain(high)}. For others, give `over=(0, ...)`.")

    def draw(t: float) -> list[Any]:
        life = LifeAtTimes(model.evaluation.system.lifetime, np.array([t]))
        at = {measure: float(life.values(measure)[0]) for measure in {*measures, *FOUR_CURVES, "cumulative_hazard"}}
        return [*[_with_cursor(panel, m, t, at[m]) for panel, m in zip(panels, measures, strict=True)], _links(at)]

    return Live(draw, {"t": Adjustable("t", t, low, high)}, title="A cursor over time.", size=chosen.size)


def _with_cursor(panel: Panel, measure: str, t: float, value: float) -> Panel:
    entry = MEASURES[measure]
    curves = [mark for mark in panel.marks if isinstance(mark, Curve)]
    marks: list[Mark] = [*curves, Rule(x=t), Points(t, value, colour=entry.colour, size=8)]
    if measure in _AREAS:
        x, y = np.asarray(curves[-1].x), np.asarray(curves[-1].y)
        marks.append(
            Band(np.append(x[x < t], t), 0, np.append(y[x < t], value), _AREAS[measure], entry.colour, opacity=0.25)
        )
    shown = "has no value" if np.isnan(value) else f"= {plain(value)}"
    return replace(panel, marks=marks, note=f"{entry.symbol.replace('(t)', f'({plain(t)})')} {shown}")


def _links(at: dict[str, float]) -> str:
    works, fails, density, hazard = (latex(at[measure]) for measure in FOUR_CURVES)
    if np.isnan(at["hazard"]):
        return "No unit is left, so $R = 0$ and there is no hazard."
    return (
        f"$R + F = {works} + {fails} = 1$\n\n$h = f / R = {density} / {works} = {hazard}$\n\n"
        f"$H = -\\ln R = {latex(at['cumulative_hazard'])}$"
    )
