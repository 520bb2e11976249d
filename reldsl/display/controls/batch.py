"""A simulated batch that dies off, beside the curves that it follows."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, Unpack

import numpy as np

from reldsl.display.charts.adjustable import Adjustable
from reldsl.display.charts.choosing import panels_for
from reldsl.display.charts.over_time import LifeAtTimes
from reldsl.display.charts.panels import Bars, Curve, Mark, Panel, Points, Rule
from reldsl.display.charts.request import Options, one_model
from reldsl.display.controls.live import Live
from reldsl.display.options import PlotOptions, spelt_out
from reldsl.display.style import COLOURS, SKY
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model
from reldsl.explain.numbers import latex, plain
from reldsl.lifetimes.distribution import Array

_FEWEST_UNITS, _MOST_UNITS = 10, 1000
_MOST_TOLD_APART = 60  # more lives than this are drawn with no gap between them
_INTERVALS = 10
_LAST_FEW = 0.03
_PALE_GREY, _PALE_PURPLE = "#CBD2D9", "#DDB5D6"


@spelt_out
def dying_batch(model: Model, *, units: int = 20, **options: Unpack[PlotOptions]) -> Live:
    """Simulated lives, watched up to a time t, with their failure rate in each interval. Options are as for `plot`."""
    subject, chosen = one_model(model), Options.read(options)
    chosen.take_unit_from([subject])
    if not isinstance(units, int) or not _FEWEST_UNITS <= units <= _MOST_UNITS:
        raise SpecError(f"`units` is the size of the batch: a whole number from {_FEWEST_UNITS} to {_MOST_UNITS}.")
    survival, hazard = panels_for([subject], ["reliability", "hazard"], chosen)
    low, high = survival.x.limits or (0, 1)
    edges = np.linspace(low, high, _INTERVALS + 1)
    hazard = _with_room_for_bars(hazard, model, edges)

    @lru_cache(maxsize=1)
    def batch(units: int, seed: int) -> Array:
        return np.sort(np.maximum(model.evaluation.system.lifetime.sample(np.random.default_rng(seed), units), 0))

    def draw(t: float, units: int, seed: int) -> list[Any]:
        lives = batch(units, seed)
        return [_lives_panel(survival, lives, t), _rates_panel(hazard, lives, edges, t), _tally(model, lives, t)]

    controls = {
        "t": Adjustable("t", low + 0.4 * (high - low), low, high),
        "units": (units, _FEWEST_UNITS, _MOST_UNITS),
        "seed": (1, 0, 20),
    }
    return Live(draw, controls, title="A batch dying off.", size=chosen.size)


def _with_room_for_bars(panel: Panel, model: Model, edges: Array) -> Panel:
    """The bars scatter about the hazard in mid-interval, and what the last few units meet must not flatten them."""
    middles = LifeAtTimes(model.evaluation.system.lifetime, (edges[:-1] + edges[1:]) / 2)
    highest = middles.values("hazard")[middles.values("reliability") > _LAST_FEW].max(initial=0)
    return replace(panel, y=replace(panel.y, covers=(0, 1.6 * highest))) if highest and not panel.y.log else panel


def _lives_panel(panel: Panel, lives: Array, t: float) -> Panel:
    """The longest life is at the bottom, so that the ends of the bars trace the share that survives."""
    n = len(lives)
    heights, is_small = (np.arange(n, 0, -1) - 0.5) / n, n <= _MOST_TOLD_APART
    width, failed = (0.75 if is_small else 1.5) / n, lives <= t
    marks: list[Mark] = [
        Bars(heights, lives, "life still to come", _PALE_GREY, width=width, sideways=True),
        Bars(heights, np.minimum(lives, t), "time worked", SKY, width=width, sideways=True),
        *_curves(panel, "R(t)"),
        Points(lives[failed], heights[failed], "failure", COLOURS["unreliability"], marker="x", size=4),
        Rule(x=t),
    ]
    return replace(
        panel, y=replace(panel.y, label="Share of the batch"), marks=marks, note=f"{n - failed.sum()} of {n} working"
    )


def _rates_panel(panel: Panel, lives: Array, edges: Array, t: float) -> Panel:
    """Each bar is the failures seen in an interval, divided by the time that units worked in it."""
    seen = np.minimum(edges, t)
    failures = np.diff(np.searchsorted(lives, seen, side="right"))
    worked = np.diff(np.minimum.outer(seen, lives).sum(axis=1))
    rates = np.divide(failures, worked, out=np.zeros(len(worked)), where=worked > 0)
    step = edges[1] - edges[0]
    bars = Bars(edges[:-1] + step / 2, rates, "failures / time worked", _PALE_PURPLE, width=0.92 * step)
    return replace(panel, marks=[bars, *_curves(panel, "h(t)"), Rule(x=t)])


def _curves(panel: Panel, label: str) -> list[Curve]:
    return [replace(mark, label=mark.label or label) for mark in panel.marks if isinstance(mark, Curve)]


def _tally(model: Model, lives: Array, t: float) -> str:
    working = int((lives > t).sum())
    return (
        f"Share working: ${latex(working / len(lives))}$, against $R({latex(t)}) = {latex(model.reliability(t))}$\n\n"
        f"Failures: {len(lives) - working}, in a total time of {plain(np.minimum(lives, t).sum())}\n\n"
        f"Mean life of the whole batch: ${latex(lives.mean())}$"
    )
