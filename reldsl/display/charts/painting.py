"""Panels on to matplotlib axes: the frame, which seldom changes, and the marks, which a slider moves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text as TextArtist
from matplotlib.transforms import Bbox, offset_copy
from numpy.typing import ArrayLike

from reldsl.display.charts.panels import Axis, Band, Bars, Curve, Mark, Panel, Points, Range, Rule, Text
from reldsl.display.style import INK, PAPER, fonts_for, literal, new_figure, tidy
from reldsl.lifetimes.distribution import Array, finite

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# In inches. Fixed margins cost nothing to work out, and keep the axes still when their numbers change.
_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW, _LETTER = 0.9, 0.28, 0.5, 0.28, 0.24, 0.078
_TICK_LETTERS = 7  # that the left margin has room for


@dataclass(frozen=True)
class Key:
    """A line of the legend."""

    label: str
    colour: str
    look: tuple[tuple[str, Any], ...]
    is_area: bool = False


@dataclass(frozen=True)
class Grid:
    """How a figure is divided between its panels and its legend."""

    count: int
    columns: int
    width: float
    row_height: float
    left: float
    keys: tuple[Key, ...]

    @classmethod
    def for_panels(cls, panels: Sequence[Panel], size: Range | None = None) -> "Grid":
        count = len(panels)
        names = [text for panel in panels for _, text in panel.y.ticks]
        columns = min(count, 3 if count == 3 or (names and count > 4) else 2)
        rows = math.ceil(count / columns)
        width, row_height = (6.4, 3.4) if count == 1 else (8.0, 2.8 if rows == 1 else 2.3)
        left = 0.25 + _LETTER * max(map(len, names)) if names else _LEFT
        if any(panel.y.label for panel in panels):
            left = max(_LEFT, left + 0.2 * bool(names))
        elif names:
            row_height = 1.1 + 0.26 * max(4, *[len(panel.y.ticks) for panel in panels])
        if size:
            width, row_height = size[0], max(1.3, size[1] / rows)
            width = max(width, columns * (left + 1))
        return cls(count, columns, width, row_height, left, keys_of(panels))

    @property
    def legend_columns(self) -> int:
        widest = max([0.75 + _LETTER * len(key.label) for key in self.keys], default=1)
        fits_one_row = sum(0.7 + 0.9 * _LETTER * len(key.label) for key in self.keys) < self.width
        return len(self.keys) if fits_one_row else max(1, int(self.width / widest))

    @property
    def height(self) -> float:
        legend = 0.08 + _LEGEND_ROW * math.ceil(len(self.keys) / self.legend_columns) if self.keys else 0
        return math.ceil(self.count / self.columns) * self.row_height + legend

    def cell(self, index: int) -> Bbox:
        """The part of the figure, in inches, that one panel and its lettering may use."""
        row, column = divmod(index, self.columns)
        width = self.width / self.columns
        return Bbox.from_bounds(column * width, self.height - (row + 1) * self.row_height, width, self.row_height)

    def figure(self, axes_class: type[Axes] = Axes, **options: Any) -> Figure:
        """A figure with its legend and an empty pair of axes for each panel."""
        figure = new_figure(self.width, self.height, layout="none", **options)
        for index in range(self.count):
            inner = Bbox(self.cell(index).get_points() + np.array([[self.left, _BELOW], [-_RIGHT, -_ABOVE]]))
            figure.add_axes(Bbox(inner.get_points() / [self.width, self.height]).bounds, axes_class=axes_class)
        if self.keys:
            add_legend(figure, self.keys, loc="lower center", ncols=self.legend_columns, borderaxespad=0.2)
        return figure


def keys_of(panels: Sequence[Panel]) -> tuple[Key, ...]:
    """One key for each label. A label that has several colours, as one for each measure, is keyed in black."""
    keys: dict[str, Key] = {}
    for mark in [mark for panel in panels for mark in panel.marks]:
        if not isinstance(mark, Text) and mark.label:
            key = Key(mark.label, mark.colour, tuple(_look(mark).items()), isinstance(mark, Band | Bars))
            if keys.setdefault(mark.label, key).colour != key.colour:
                keys[mark.label] = replace(key, colour=INK)
    return tuple(keys.values())


def add_legend(owner: Figure | Axes, keys: Sequence[Key], **options: Any) -> None:
    handles = [
        Patch(facecolor=key.colour, **dict(key.look))
        if key.is_area
        else Line2D([], [], color=key.colour, **dict(key.look))
        for key in keys
    ]
    font = {"family": fonts_for("".join(key.label for key in keys)), "size": 9}
    labels = [literal(key.label) for key in keys]
    owner.legend(handles, labels, prop=font, labelcolor=INK, frameon=False, handlelength=2.6, **options)


def paint_frame(axes: Axes, panel: Panel, x_limits: Range, y_limits: Range) -> None:
    tidy(axes)
    axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
    axes.set(xlim=x_limits, ylim=y_limits)
    width, height = np.divide(axes.bbox.size, axes.figure.dpi)
    for line, axis, limits, length in ((axes.xaxis, panel.x, x_limits, width), (axes.yaxis, panel.y, y_limits, height)):
        size = max(7.0, min(10.0, 10 * (length + 0.45) / (_LETTER * len(axis.label) or 1)))
        line.set_label_text(literal(axis.label), fontsize=size, family=fonts_for(axis.label))
        line.set_minor_locator(ticker.NullLocator())
        if axis.ticks:
            places, texts = zip(*axis.ticks, strict=True)
            line.set_ticks(places, [literal(text) for text in texts], family=fonts_for("".join(texts)))
            continue
        locator, letters = _locator(axis, limits, length, line is axes.yaxis)
        line.set_major_locator(locator)
        line.set_major_formatter(ticker.FuncFormatter(tick_text))
        line.set_tick_params(labelsize=max(6.0, min(9.0, 9 * _TICK_LETTERS / letters)))
    if panel.y.ticks and not panel.y.label:
        axes.yaxis.grid(False)
    # Naming the title's height spares matplotlib a slow search for one.
    axes.set_title(literal(panel.title), loc="left", y=1.0, fontsize=10, color=INK, family=fonts_for(panel.title))


class _LogLocator(ticker.LogLocator):
    """matplotlib adds a tick beyond each end, which on an axis that reaches 1e300 may be too large for a number."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        with np.errstate(over="ignore"):
            return finite(np.asarray(super().tick_values(vmin, vmax)))


def _locator(axis: Axis, limits: Range, length: float, is_vertical: bool) -> tuple[ticker.Locator, int]:
    """As many ticks as have room on an axis of this length, and the letters in the longest of their numbers."""
    low, high = sorted(limits)
    for count in range(min(10, max(2, int(length / 0.24))), 1, -1):
        locator = (
            _LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5), numticks=count + 1)
            if axis.log
            else ticker.MaxNLocator(count, steps=[1, 2, 5, 10], integer=axis.whole)
        )
        texts = [tick_text(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]
        letters = max(map(len, texts), default=1)
        if is_vertical or len(texts) * (0.2 + _LETTER * letters) < length + 0.3:
            break
    return locator, letters


def tick_text(number: float, position: int | None = None) -> str:
    """A number on an axis, complete in itself, with no factor left in a corner to be overlooked."""
    if number == 0 or 1e-4 <= abs(number) < 1e6:
        return f"{number + 0.0:.10g}".replace("-", "−")
    digits, power = f"{number:.6e}".split("e")
    factor = f"{float(digits):g}×".replace("-", "−")
    return f"{'' if factor == '1×' else factor}10{str(int(power)).translate(_SUPERSCRIPTS)}"


def paint_marks(axes: Axes, panel: Panel) -> list[Artist]:
    """Add the panel's marks and its note to axes whose limits are set, and return them from back to front."""
    artists = [_paint(axes, mark) for mark in panel.marks]
    if panel.note:
        above = offset_copy(axes.transAxes, axes.get_figure(), y=6, units="points")  # type: ignore[arg-type]
        artists.append(axes.add_artist(_text(1, 1, panel.note, color=INK, ha="right", transform=above, clip_on=False)))
    return sorted(artists, key=Artist.get_zorder)


def _paint(axes: Axes, mark: Mark) -> Artist:
    if isinstance(mark, Text):
        shift = {"left": (4, 0), "right": (-4, 0), "center": (0, 9)}[mark.align]
        beside = offset_copy(axes.transData, axes.get_figure(), *shift, units="points")  # type: ignore[arg-type]
        words = _text(mark.x, mark.y, mark.text, color=mark.colour, ha=mark.align, va="center", transform=beside)
        return axes.add_artist(words)
    look: dict[str, Any] = _look(mark) | {"label": literal(mark.label)}
    if isinstance(mark, Band | Bars):
        area = PolyCollection(_outlines(axes, mark), facecolor=mark.colour, **look)
        return axes.add_collection(area, autolim=False)
    if isinstance(mark, Rule):
        x, y = ([0, 1] if place is None else [place, place] for place in (mark.x, mark.y))
        across = axes.get_yaxis_transform() if mark.x is None else axes.get_xaxis_transform()
        return axes.add_artist(Line2D(x, y, color=mark.colour, transform=across, **look))
    xs, ys = (np.atleast_1d(np.asarray(values, dtype=float)) for values in (mark.x, mark.y))
    if isinstance(mark, Points):
        # A point on the edge is drawn whole, and one beyond the edge not at all.
        seen = _inside(xs, axes.get_xlim()) & _inside(ys, axes.get_ylim())
        return axes.add_line(Line2D(xs[seen], ys[seen], color=mark.colour, clip_on=False, zorder=4, **look))
    ys = np.where(np.isfinite(ys), _within_reach(ys, axes.get_ylim(), axes.get_yscale()), np.nan)
    steps: Any = "steps-post" if mark.steps else "default"
    return axes.add_line(Line2D(xs, ys, color=mark.colour, drawstyle=steps, gid="curve", zorder=3, **look))


def _look(mark: Curve | Band | Bars | Points | Rule) -> dict[str, Any]:
    match mark:
        case Curve():
            return {"linestyle": mark.dashes, "linewidth": mark.width}
        case Band():
            return {"alpha": mark.opacity, "linewidth": 0}
        case Bars():
            return {"hatch": mark.hatch or None, "edgecolor": PAPER, "linewidth": 0}
        case Points():
            rim = {"markeredgecolor": PAPER} if mark.marker in Line2D.filled_markers and mark.size > 4 else {}
            return {"linestyle": "", "marker": mark.marker, "markersize": mark.size + len(rim), **rim}
    return {"linestyle": mark.dashes, "linewidth": 1.3}


def _outlines(axes: Axes, mark: Band | Bars) -> Any:
    if isinstance(mark, Band):
        x, low, high = np.broadcast_arrays(mark.x, mark.low, mark.high)
        heights = _within_reach(np.append(low, high[::-1]), axes.get_ylim(), axes.get_yscale())
        outline = np.column_stack([np.append(x, x[::-1]), heights])
        return [outline[~np.isnan(heights)]]
    at, starts, lengths = np.broadcast_arrays(np.atleast_1d(mark.at), mark.starts, mark.lengths)
    scale = (axes.get_xlim(), axes.get_xscale()) if mark.sideways else (axes.get_ylim(), axes.get_yscale())
    along = _within_reach(np.column_stack([starts, starts + lengths])[:, [0, 1, 1, 0]], *scale)
    across = np.add.outer(at, np.array([-0.5, -0.5, 0.5, 0.5]) * mark.width)
    return np.stack([along, across] if mark.sideways else [across, along], axis=-1)


def _within_reach(values: ArrayLike, limits: Range, scale: str) -> Array:
    """Values far beyond the axes are brought nearer, where they are still out of sight but cannot overflow."""
    low, high = sorted(limits)
    reach = (low / 1e6, high * 1e6) if scale == "log" else (low - 1e4 * (high - low), high + 1e4 * (high - low))
    return np.clip(np.asarray(values, dtype=float), *reach)


def _inside(values: Array, limits: Range) -> Any:
    return (values >= min(limits)) & (values <= max(limits))


def _text(x: float, y: float, text: str, **look: Any) -> TextArtist:
    return TextArtist(x, y, literal(text), fontsize=9, family=fonts_for(text), **look)
