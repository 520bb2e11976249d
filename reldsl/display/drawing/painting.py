"""Paints a sketch straight on to a matplotlib renderer, which is several times quicker than making artists."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from reldsl.display import style
from reldsl.display.drawing.lettering import font_of, needs_shaping, outline_of
from reldsl.display.drawing.shapes import Box, Label, Point, Shape, Sketch, State, Wire
from reldsl.display.style import INK, MUTED, PAGE_DPI, PAPER

POINTS_A_PIXEL = 72 / PAGE_DPI
BADGE_RADIUS = 7.0


class Pen(NamedTuple):
    colour: str
    width: float = 1.3
    fill: str | None = None
    dashes: tuple[float, ...] = ()


# A state is never shown by colour alone: each has its own weight of line, its dashes or its badge.
_PENS = {
    State.PLAIN: Pen(INK, 1.3, "#EDF3F8"),
    State.FAILED: Pen(style.VERMILION, 2.0, "#FBE3D6", (4, 2.5)),
    State.ON_PATH: Pen(style.BLUE, 3.3, "#CFE7F6"),
    State.HIGHLIGHTED: Pen("#B87A00", 3.3, "#FFF1C7"),
    State.MARKED: Pen("#B87A00", 2.6, "#FFF7E0"),
}
_BADGED = (State.FAILED, State.HIGHLIGHTED)
_TWIN_FILLS = ("#DDF2E8", "#F3E2F0", "#E4E4F7", "#EEF0D2", "#D8F0F3", "#ECE5DC")
_FRAME = Pen("#8D99A5", 1.0, None, (4, 3))
_CONTAINERS = (Shape.FRAME, Shape.PANEL, Shape.SHEET)

_M, _L, _Q, _C, _Z = Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CURVE4, Path.CLOSEPOLY


def _polygon(*corners: Point) -> Path:
    return Path([*corners, corners[0]], closed=True)


def _rounded(width: float, height: float, radius: float) -> Path:
    w, h, r, c = width, height, radius, 0.448 * radius
    points = [(r, 0), (w - r, 0), (w - c, 0), (w, c), (w, r), (w, h - r), (w, h - c), (w - c, h), (w - r, h)]
    points += [(r, h), (c, h), (0, h - c), (0, h - r), (0, r), (0, c), (c, 0), (r, 0), (r, 0)]
    return Path(points, [_M, *[_L, _C, _C, _C] * 4, _Z])


def _and_gate(w: float, h: float) -> Path:
    points = [(0, h), (0, h / 2), (0, 0.22 * h), (0.22 * w, 0), (w / 2, 0), (0.78 * w, 0), (w, 0.22 * h), (w, h / 2)]
    return Path([*points, (w, h), (0, h)], [_M, _L, *[_C] * 6, _L, _Z])


def _or_gate(w: float, h: float) -> Path:
    points = [(0, h), (0, 0.45 * h), (0.1 * w, 0.2 * h), (w / 2, 0), (0.9 * w, 0.2 * h), (w, 0.45 * h), (w, h)]
    return Path([*points, (w / 2, 0.65 * h), (0, h), (0, h)], [_M, *[_C] * 6, _Q, _Q, _Z])


_OUTLINES: dict[Shape, Callable[[float, float], Path]] = {
    Shape.FRAME: lambda w, h: _rounded(w, h, 6),
    Shape.AND: _and_gate,
    Shape.OR: _or_gate,
    Shape.TRANSFER: lambda w, h: _polygon((w / 2, 0), (w, h), (0, h)),
    **dict.fromkeys([Shape.NODE, Shape.CIRCLE, Shape.DOT], lambda w, h: _rounded(w, h, h / 2)),
    **dict.fromkeys([Shape.BLOCK, Shape.PANEL, Shape.SHEET], lambda w, h: _polygon((0, 0), (w, 0), (w, h), (0, h))),
}
_CROSS = Path([(-3, -3), (3, 3), (-3, 3), (3, -3)], [_M, _L, _M, _L])
_STAR = Path.unit_regular_star(5, 0.42).transformed(Affine2D().scale(5.4, -5.4))


@lru_cache(512)
def _outline(shape: Shape, width: float, height: float) -> Path:
    return _OUTLINES[shape](width, height)


def _pen_of(box: Box) -> Pen:
    pen = _PENS[box.state]
    if box.shape is Shape.DOT:
        return Pen(INK, 1, INK)
    if box.shape is Shape.FRAME:
        return _FRAME._replace(fill=PAPER) if box.state is State.PLAIN else pen._replace(fill=_frame_fill(box))
    if box.state is not State.PLAIN:
        return pen._replace(width=min(pen.width, 2.6))
    if box.shape is Shape.SHEET:
        return Pen(MUTED, 1, PAPER)
    if box.twin:
        return pen._replace(fill=_TWIN_FILLS[(box.twin - 1) % len(_TWIN_FILLS)])
    return pen if box.shape in (Shape.BLOCK, Shape.AND, Shape.OR) else pen._replace(fill=PAPER)


def _frame_fill(frame: Box) -> str | None:
    return _PENS[frame.state].fill if frame.state is State.MARKED else PAPER


class _Painter:
    def __init__(self, renderer: RendererBase, height: float) -> None:
        self.renderer = renderer
        self.scale = float(renderer.points_to_pixels(POINTS_A_PIXEL))  # type: ignore[arg-type]
        self.height = height

    def paint(self, sketch: Sketch) -> None:
        self.path(_outline(Shape.BLOCK, sketch.width + 4, sketch.height + 4), Pen(PAPER, 0, PAPER), -2, -2)
        for box in sketch.boxes:
            if box.shape in _CONTAINERS:
                self.box(box)
        for state in _PENS:
            self.wires([wire for wire in sketch.wires if wire.state is state], _PENS[state])
        for box in sketch.boxes:
            if box.shape not in _CONTAINERS:
                self.box(box)
        for label in sketch.labels:
            self.label(label)
        for box in sketch.boxes:
            if box.state in _BADGED and box.shape in (Shape.BLOCK, Shape.PANEL, Shape.FRAME):
                self.badge(box)

    def path(self, path: Path, pen: Pen, x: float = 0, y: float = 0, *, may_snap: bool = True) -> None:
        context = self.renderer.new_gc()
        context.set_snap(None if may_snap else False)
        context.set_foreground(to_rgba(pen.colour), isRGBA=True)
        context.set_linewidth(pen.width * POINTS_A_PIXEL)
        context.set_joinstyle("round")
        context.set_capstyle("butt" if pen.dashes else "round")
        context.set_dashes(0, [dash * POINTS_A_PIXEL for dash in pen.dashes] or None)
        scale = self.scale
        place = Affine2D.from_values(scale, 0, 0, -scale, scale * x, scale * (self.height - y))
        self.renderer.draw_path(context, path, place, to_rgba(pen.fill) if pen.fill else None)
        context.restore()

    def box(self, box: Box) -> None:
        pen = _pen_of(box)
        if box.shape is Shape.OR:  # the stem reaches up into the gate's hollow
            stem = Path([(box.width / 2, box.height / 2), (box.width / 2, box.height)])
            self.path(stem, Pen(pen.colour, _wire_width(_PENS[box.state])), box.x, box.y)
        self.path(_outline(box.shape, box.width, box.height), pen, box.x, box.y)
        if box.twin and box.shape is not Shape.FRAME:
            self.path(_outline(box.shape, box.width - 6, box.height - 6), Pen(pen.colour, 0.7), box.x + 3, box.y + 3)

    def badge(self, box: Box) -> None:
        x, y, radius = box.x + box.width - 1, box.y + 1, BADGE_RADIUS
        colour = _PENS[box.state].colour
        self.path(_outline(Shape.CIRCLE, 2 * radius, 2 * radius), Pen(PAPER, 1, colour), x - radius, y - radius)
        if box.state is State.FAILED:
            self.path(_CROSS, Pen(PAPER, 1.8), x, y)
        else:
            self.path(_STAR, Pen(PAPER, 0, PAPER), x, y)

    def wires(self, wires: list[Wire], pen: Pen) -> None:
        width = _wire_width(pen)
        # Upright and level wires go in a path of their own, which the renderer then snaps to whole pixels.
        for are_square in (True, False):
            if chosen := [wire.points for wire in wires if _is_square(wire) == are_square]:
                codes = [code for points in chosen for code in [_M, *[_L] * (len(points) - 1)]]
                self.path(Path([point for points in chosen for point in points], codes), Pen(pen.colour, width))
        if arrows := [_arrowhead(wire, 6.5 + width) for wire in wires if wire.has_arrow]:
            self.path(Path.make_compound_path(*arrows), Pen(pen.colour, width / 2, pen.colour))

    def label(self, label: Label) -> None:
        text, size, colour, _ = label.line
        baseline = label.y + label.height / 2 + 0.35 * size
        if isinstance(self.renderer, RendererAgg) and not needs_shaping(text):
            # Filling outlines that are kept from the last picture takes a tenth of the time of setting the text.
            on_a_pixel = self.height - round((self.height - baseline) * self.scale) / self.scale
            self.path(outline_of(text, size), Pen(colour, 0, colour), label.x, on_a_pixel, may_snap=False)
            return
        context = self.renderer.new_gc()
        context.set_foreground(to_rgba(colour), isRGBA=True)
        y = self.scale * (baseline if self.renderer.flipy() else self.height - baseline)
        font = font_of(style.fonts_for(text), size * POINTS_A_PIXEL)
        self.renderer.draw_text(context, self.scale * label.x, y, text, font, 0, ismath=False)
        context.restore()


def _wire_width(pen: Pen) -> float:
    return 3.3 if pen.dashes else pen.width


def _is_square(wire: Wire) -> bool:
    return all(a[0] == b[0] or a[1] == b[1] for a, b in zip(wire.points, wire.points[1:], strict=False))


def _arrowhead(wire: Wire, length: float) -> Path:
    before, tip = (complex(*point) for point in wire.points[-2:])
    back = (before - tip) / abs(before - tip) * length
    return _polygon(*[(corner.real, corner.imag) for corner in (tip, tip + back * (1 + 0.4j), tip + back * (1 - 0.4j))])


class _SketchArtist(Artist):
    def __init__(self, sketch: Sketch) -> None:
        super().__init__()
        self._sketch_shown = sketch

    def draw(self, renderer: RendererBase) -> None:
        _Painter(renderer, self._sketch_shown.height).paint(self._sketch_shown)


def as_figure(sketch: Sketch) -> Figure:
    figure = style.new_figure(sketch.width / PAGE_DPI, sketch.height / PAGE_DPI)
    figure.add_artist(_SketchArtist(sketch))
    return figure


def as_png(sketch: Sketch, dpi: float) -> bytes:
    renderer = RendererAgg(round(sketch.width * dpi / PAGE_DPI), round(sketch.height * dpi / PAGE_DPI), dpi)
    _Painter(renderer, renderer.height * PAGE_DPI / dpi).paint(sketch)
    return style.png_of_pixels(renderer.buffer_rgba())
