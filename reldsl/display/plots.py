"""`plot`: the charts of one model or several, on matplotlib axes that show themselves once in a notebook."""

import sys
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reldsl.display.charts.choosing import finished, panels_for
from reldsl.display.charts.of_life_data import Observed, data_panels, samples_of
from reldsl.display.charts.painting import Grid, keys_of, paint_frame, paint_marks
from reldsl.display.charts.panels import Panel, described
from reldsl.display.charts.ranges import limits_of
from reldsl.display.charts.request import Models, Options, subjects_of
from reldsl.display.options import PlotOptions, spelt_out
from reldsl.display.style import GRID, INK, PAPER, Picture, fonts_for
from reldsl.errors import SpecError

# The figures of the running cell that nothing has shown yet.
_unshown: list[Figure] = []


class PlotAxes(Axes):
    """Ordinary axes, which a notebook shows as their picture."""

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        figure = self.get_figure()
        assert isinstance(figure, Figure)
        if figure in _unshown:
            _unshown.remove(figure)
        return Picture(figure, str(figure.get_label()))._repr_mimebundle_()


class AxesArray(np.ndarray):
    """The axes of several panels, in reading order."""

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return self.flat[0]._repr_mimebundle_()


@spelt_out
def plot(models: Models | Observed, *what: str, ax: Any = None, label: str = "", **options: Unpack[PlotOptions]) -> Any:
    """Draw a model, or compare several given as `{label: model}`. Returns the axes, or an array of them.

    Each of `what` is a panel: "reliability", "unreliability", "density", "hazard", "cumulative_hazard" (or "R", "F",
    "f", "h", "H"), "average_hazard", "mean_residual_life", "availability", "bounds", "polynomial", "ifr_bounds",
    "ifra_bounds", "importance" or one of its measures, "signature", "overlap", "counts", "distributions", or the
    name of a count or a distribution. An expression in `t` is drawn against time, and an optimum or an integral over
    its range. With none, the panels suit the spec.

    Life data, a fit of them, or a spec with `fit(...)` has "observations", "kaplan_meier", "probability_plot",
    "weibull_paper", "lognormal_paper" and "normal_paper".

    Options: `against="n"` plots any numerical question against a number of the spec; `over=(0, 500)` and `ylim` set
    the ranges; `unit="hours"`; `log="x"`, `"y"` or `"xy"`; `parts=True` adds the curves of the system's parts;
    `title`; `size` in inches. `ax` is the axes to draw on, one for each panel, where `label` names the curve.
    """
    chosen = Options.read(options)
    if ax is None:
        return show_panels(_panels_of(models, what, label, chosen), chosen.size)
    every = list(np.ravel(np.array(ax, dtype=object)))
    if not every or not all(isinstance(axes, Axes) for axes in every):
        raise SpecError("`ax` must be matplotlib axes, or a list of them with one for each panel.")
    if earlier := sum(line.get_gid() == "curve" for line in every[0].lines):
        chosen.over = chosen.over or every[0].get_xlim()
    drawn = _panels_of(models, what, label, chosen, earlier)
    if what and len(drawn) > len(every):
        raise SpecError(f"There are {len(drawn)} panels, but `ax` has room for {len(every)}. Give axes for each.")
    for axes, panel in zip(every, drawn, strict=False):
        _paint(axes, panel)
        if keys_of([panel]):
            _add_to_legend(axes)
    return ax


@spelt_out
def panels(models: Models | Observed, *what: str, label: str = "", **options: Unpack[PlotOptions]) -> list[Panel]:
    """What `plot` would draw, as panels to which a widget of your own can add marks."""
    return _panels_of(models, what, label, Options.read(options))


def _panels_of(models: Any, what: Sequence[str], label: str, options: Options, earlier: int = 0) -> list[Panel]:
    """`earlier` is the number of curves already on the axes, whose colours are taken."""

    def placed(things: list[Any]) -> list[Any]:
        return [thing._replace(place=place) for place, thing in enumerate(things, earlier)] if earlier else things

    if samples := samples_of(models, label):
        return finished(data_panels(placed(samples), what, options), options)
    return panels_for(placed(subjects_of(models, label)), what, options)


def show_panels(panels: Sequence[Panel], size: Any = None) -> Any:
    """Panels on a figure of their own. A notebook shows it when the cell ends, if it has not been shown by then."""
    figure = _figure_of(panels, size)
    _show_after_cell(figure)
    return figure.axes[0] if len(panels) == 1 else np.array(figure.axes, dtype=object).view(AxesArray)


def picture_of(panels: Sequence[Panel], size: Any) -> Picture:
    return Picture(_figure_of(panels, size), described(panels))


def _figure_of(panels: Sequence[Panel], size: Any) -> Figure:
    figure = Grid.for_panels(panels, size).figure(PlotAxes)
    figure.set_label(described(panels))
    for axes, panel in zip(figure.axes, panels, strict=True):
        _paint(axes, panel)
    return figure


def _paint(axes: Axes, panel: Panel) -> None:
    x_limits, y_limits = limits_of(panel.x, panel.marks, False), limits_of(panel.y, panel.marks, True)
    if axes.has_data() and not panel.y.limits:
        y_limits = min(y_limits[0], axes.get_ylim()[0]), max(y_limits[1], axes.get_ylim()[1])
    paint_frame(axes, panel, x_limits, y_limits)
    paint_marks(axes, panel)


def _add_to_legend(axes: Axes) -> None:
    """One key for each label on the axes, whoever drew it. It takes the place of the key beneath our own figure."""
    handles, labels = axes.get_legend_handles_labels()
    keys = dict(zip(labels, handles, strict=True))
    figure = axes.get_figure()
    if isinstance(axes, PlotAxes) and figure:
        figure.legends.clear()
    font = {"family": fonts_for("".join(keys)), "size": 9}
    axes.legend(keys.values(), keys, prop=font, labelcolor=INK, facecolor=PAPER, edgecolor=GRID)


def _show_after_cell(figure: Figure) -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None:
        _unshown.append(figure)
        if _show_the_rest not in shell.events.callbacks["post_execute"]:
            shell.events.register("post_execute", _show_the_rest)


def _show_the_rest() -> None:
    from IPython.display import display

    while _unshown:
        figure = _unshown.pop(0)
        display(Picture(figure, str(figure.get_label())))
