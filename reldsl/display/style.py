"""What every picture of the course shares: its colours, its figure, its lettering and how a notebook shows it."""

import base64
import html
import io
import os
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from reldsl.errors import SpecError, listed

# Okabe and Ito's hues, which colour-blind readers can tell apart; the purple is darkened to stand out on white.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#AA4499", "#E69F00", "#56B4E9"
INK, MUTED, GRID, PAPER = "#1F2933", "#5F6B76", "#E1E5E9", "#FFFFFF"

COLOURS = {
    "reliability": BLUE,
    "unreliability": VERMILION,
    "density": GREEN,
    "hazard": PURPLE,
    "cumulative_hazard": ORANGE,
    "availability": SKY,
    "mean_residual_life": INK,
    "stress": VERMILION,
    "strength": BLUE,
    "bound": MUTED,
}
# For several models on one pair of axes. Each has its own dashes too, so that colour is never the only sign.
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (8, 3)), (0, (2, 1)))

FONT = "DejaVu Sans"  # comes with matplotlib, so pictures are the same on every machine
PAGE_DPI = 96  # of a browser's pixels
DPI = 144  # of ours, which stay sharp on a dense screen
NOTEBOOK_WIDTH = 850  # in a browser's pixels

# Without dates, the same picture always gives the same file.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def new_figure(width: float = 6.4, height: float = 3.6, *, dpi: float = DPI, **options: Any) -> Figure:
    """A figure, sized in inches, that pyplot never knows of. It is opaque, so that it reads in a dark theme."""
    figure = Figure(figsize=(width, height), dpi=dpi, facecolor=PAPER, **options)
    FigureCanvasAgg(figure)
    return figure


def tidy(axes: Axes) -> Axes:
    """Give axes the course's look, whatever style the user has set."""
    axes.set_facecolor(PAPER)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
    axes.tick_params(color=MUTED, labelcolor=INK, labelsize=9)
    axes.grid(color=GRID, linewidth=0.8)
    axes.set_axisbelow(True)
    for text in (axes.title, axes.xaxis.label, axes.yaxis.label):
        text.set_color(INK)
    return axes


@cache
def font_with(character: str) -> str | None:
    """The family of an installed font that can draw the character, ours if possible."""
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name != FONT, font.name, font.fname))
    for font in fonts:
        if font.style != "normal" or font.weight != 400 or font.name.startswith(("Last Resort", "cm", "STIXNon")):
            continue
        try:
            if font_manager.get_font(font.fname).get_char_index(ord(character)):
                return font.name
        except (OSError, RuntimeError):
            continue  # removed since matplotlib listed it, or made of bitmaps
    return None


def drawable(text: str) -> str:
    """The text, with its code point in place of each character that no installed font has."""
    return text if text.isascii() else "".join(c if font_with(c) else f"‹{ord(c):X}›" for c in text)


def fonts_for(text: str) -> list[str]:
    """The font families that between them can draw the text."""
    return list(dict.fromkeys([FONT, *(font_with(c) or FONT for c in text if not c.isascii())]))


def literal(text: str) -> str:
    """A user's text for a title or a legend, never read as mathematics. Draw it with `family=fonts_for(text)`."""
    return drawable(text).replace("$", r"\$")


def png_of_pixels(rgba: ArrayLike) -> bytes:
    """A PNG with a palette, which is a third of the size of one in full colour."""
    pixels = np.ascontiguousarray(rgba)
    height, width = pixels.shape[:2]
    image = Image.frombytes("RGB", (width, height), pixels.data, "raw", "RGBX")
    image = image.quantize(128, Image.Quantize.FASTOCTREE)
    # The palette holds averages, which would tint the paper with whatever is nearly white.
    palette = np.array(image.getpalette()).reshape(-1, 3)
    palette[palette.min(axis=1) >= 240] = 255
    image.putpalette(palette.ravel().tolist())
    file = io.BytesIO()
    image.save(file, "png", compress_level=4)
    return file.getvalue()


def png_of(figure: Figure) -> bytes:
    canvas = figure.canvas if isinstance(figure.canvas, FigureCanvasAgg) else FigureCanvasAgg(figure)
    canvas.draw()
    return png_of_pixels(canvas.buffer_rgba())


class Picture:
    """A picture with a text alternative, which shows in a notebook whatever matplotlib's backend is."""

    def __init__(self, picture: Figure | bytes, alt: str, *, dpi: float = DPI) -> None:
        """`dpi` is that of a PNG; a figure knows its own."""
        self._picture = picture
        self._dpi = dpi if isinstance(picture, bytes) else picture.dpi
        self.alt = alt

    @cached_property
    def png(self) -> bytes:
        return self._picture if isinstance(self._picture, bytes) else png_of(self._picture)

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height at which a page should show it."""
        width, height = Image.open(io.BytesIO(self.png)).size
        return round(width * PAGE_DPI / self._dpi), round(height * PAGE_DPI / self._dpi)

    def html(self) -> str:
        """An `img` element that holds the picture itself."""
        source = f"data:image/png;base64,{base64.b64encode(self.png).decode('ascii')}"
        look = f'width="{self.size[0]}" style="max-width:100%;height:auto"'
        return f'<img src="{source}" alt="{html.escape(self.alt)}" {look}>'

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture as SVG, PNG or PDF, whichever the file's name ends in."""
        kind = Path(path).suffix.lower().removeprefix(".")
        if kind not in _METADATA:
            endings = listed([f".{ending}" for ending in _METADATA], "or")
            raise SpecError(f"A picture cannot be saved as {path}. End the file's name in {endings}.")
        data = self.png if kind == "png" else self._as_vectors(kind)
        try:
            Path(path).write_bytes(data)
        except OSError as error:
            raise SpecError(f"{path} cannot be written ({error.strerror}). Check its folder.") from None

    def _figure(self) -> Figure:
        if isinstance(self._picture, Figure):
            return self._picture
        image = Image.open(io.BytesIO(self.png)).convert("RGB")
        figure = new_figure(image.width / self._dpi, image.height / self._dpi, dpi=self._dpi)
        figure.figimage(np.asarray(image))
        return figure

    def _as_vectors(self, kind: str) -> bytes:
        file = io.BytesIO()
        metadata = _METADATA[kind] | {"Title": self.alt}
        with matplotlib.rc_context({"svg.hashsalt": "reldsl", "savefig.bbox": None, "savefig.transparent": False}):
            self._figure().savefig(file, format=kind, dpi="figure", facecolor=PAPER, metadata=metadata)
        return file.getvalue()

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": base64.b64encode(self.png).decode("ascii"), "text/plain": self.alt}
        return data, {"image/png": {"width": self.size[0], "alt": self.alt}}

    def __repr__(self) -> str:
        return self.alt
