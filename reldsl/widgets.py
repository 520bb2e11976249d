"""Things to touch in a notebook, each made with one call. Each shows as a still picture where there is no kernel."""

from typing import Unpack as _Unpack

from reldsl import api as _api
from reldsl.display.charts.panels import Axis, Band, Bars, Curve, Panel, Points, Rule, Text
from reldsl.display.controls.batch import dying_batch
from reldsl.display.controls.bound_root import bound_root
from reldsl.display.controls.costs import least_cost
from reldsl.display.controls.cursor import cursor
from reldsl.display.controls.cut_sums import cut_sums
from reldsl.display.controls.editor import Editor as _Editor
from reldsl.display.controls.extremes import extremes
from reldsl.display.controls.gallery import gallery
from reldsl.display.controls.history import history
from reldsl.display.controls.life_test import life_test
from reldsl.display.controls.live import live
from reldsl.display.controls.stepper import stepper
from reldsl.display.controls.switches import switches
from reldsl.display.explorer import explore
from reldsl.display.measure_table import table
from reldsl.display.options import PlotOptions as _PlotOptions
from reldsl.display.options import spelt_out as _spelt_out
from reldsl.display.plots import panels

__all__ = [
    "Axis",
    "Band",
    "Bars",
    "Curve",
    "Panel",
    "Points",
    "Rule",
    "Text",
    "bound_root",
    "cursor",
    "cut_sums",
    "dying_batch",
    "editor",
    "explore",
    "extremes",
    "gallery",
    "history",
    "least_cost",
    "life_test",
    "live",
    "panels",
    "stepper",
    "switches",
    "table",
]


@_spelt_out
def editor(
    text: str | _api.Model = "series(0.9, parallel(0.8, 0.8))", *what: str, **options: _Unpack[_PlotOptions]
) -> _Editor:
    """A spec to edit, whose diagram and answers follow as one types. `what` and the options are as for `explore`."""
    return _Editor(text.text if isinstance(text, _api.Model) else text, _api.model, what, options)
