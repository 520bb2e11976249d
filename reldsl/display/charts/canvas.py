"""A figure that is drawn again and again. Frames are kept as pixels, and only the marks are painted on them."""

import struct
import zlib
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from reldsl.display.charts.painting import Grid, paint_frame, paint_marks
from reldsl.display.charts.panels import Axis, Panel, Range, described
from reldsl.display.charts.ranges import limits_of
from reldsl.display.style import DPI, Picture

_ROOM_AT_FIRST, _ROOM_TO_GROW = 0.25, 0.5
# A widget lasts as long as its kernel, even once its cell is run again, and its pixels take about 10 MB.
_MOST_KEEPING_PIXELS = 8
_recently_drawn: "deque[Canvas]" = deque()


class _Frame(NamedTuple):
    x: Axis
    y: Axis
    title: str


class Canvas:
    def __init__(self, size: Range | None = None) -> None:
        self._size = size
        self._grid: Grid | None = None
        self._agg: Any = None
        self._frames: dict[int, tuple[_Frame, Any]] = {}
        self.frames_painted = 0

    @property
    def figure(self) -> Figure:
        return self._agg.figure

    def picture(self, panels: Sequence[Panel]) -> Picture:
        self._note_as_recent()
        self._divide(Grid.for_panels(panels, self._size))
        for index, panel in enumerate(panels):
            axes = self.figure.axes[index]
            self._show_frame(index, panel)
            for artist in paint_marks(axes, panel):
                axes.draw_artist(artist)
                artist.remove()
        return Picture(quick_png(np.asarray(self._agg.buffer_rgba())), described(panels))

    def _note_as_recent(self) -> None:
        if self in _recently_drawn:
            _recently_drawn.remove(self)
        _recently_drawn.append(self)
        if len(_recently_drawn) > _MOST_KEEPING_PIXELS:
            _recently_drawn.popleft()._drop_pixels()

    def _drop_pixels(self) -> None:
        """The limits of the axes are kept, so the next picture is the same, and only takes longer."""
        self._agg, self._blanks = None, list[Any]()
        self._frames = {index: (frame, None) for index, (frame, _) in self._frames.items()}

    def _divide(self, grid: Grid) -> None:
        if grid != self._grid:
            self._frames = {}
        elif self._agg:
            return
        self._agg = grid.figure().canvas
        for axes in self.figure.axes:
            axes.set_visible(False)
        self._agg.draw()
        self._cells = [Bbox(np.round(grid.cell(index).get_points() * DPI)) for index in range(grid.count)]
        self._blanks = [self._agg.copy_from_bbox(cell) for cell in self._cells]
        self._grid = grid

    def _show_frame(self, index: int, panel: Panel) -> None:
        before, pixels = self._frames.pop(index, (None, None))
        frame = _Frame(
            _settled(panel.x, panel, False, before and before.x),
            _settled(panel.y, panel, True, before and before.y),
            panel.title,
        )
        if frame == before and pixels is not None:
            self._agg.restore_region(pixels)
        else:
            assert frame.x.limits and frame.y.limits
            axes = self.figure.axes[index]
            axes.set_visible(True)
            paint_frame(axes, panel, frame.x.limits, frame.y.limits)
            self._agg.restore_region(self._blanks[index])
            self.figure.draw_artist(axes)
            pixels = self._agg.copy_from_bbox(self._cells[index])
            self.frames_painted += 1
        self._frames[index] = frame, pixels


def _settled(axis: Axis, panel: Panel, is_vertical: bool, before: Axis | None) -> Axis:
    """The axis with its limits chosen, and with nothing else in it that a slider could change unseen."""
    held = before.limits if before and (before.label, before.log) == (axis.label, axis.log) else None
    room = _ROOM_TO_GROW if held else _ROOM_AT_FIRST
    limits = limits_of(axis, panel.marks, is_vertical, held=held, room=room if axis.from_zero else room / 4)
    return replace(axis, limits=limits, covers=None, ticks=tuple(axis.ticks))


def quick_png(rgba: NDArray[np.uint8]) -> bytes:
    """A PNG in a third of the time that Pillow takes, most of which goes on choosing a filter for each row."""
    height, width = rgba.shape[:2]
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # The 0 before each row says that it has no filter.
    rows[:, 1:] = rgba.reshape(height, -1)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"IDAT" + zlib.compress(rows.data, 1),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
