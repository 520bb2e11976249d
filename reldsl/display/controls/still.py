"""A widget as one picture, for readers who have no kernel: its controls, its note and its pictures."""

import html
import io
import math
import re
from collections.abc import Iterator, Sequence

import ipywidgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser
from PIL import Image

from reldsl.display import style
from reldsl.display.controls.sliders import value_of
from reldsl.explain.numbers import plain

# In inches.
_ROW, _CONTROLS_WIDTH, _LETTER, _LEAST_WIDTH = 0.25, 3.7, 0.068, 7.0
_MOST_ROWS = 14
_TRACK = "#C5CCD3"
_MATHEMATICS = re.compile(r"(\$[^$]+\$)")


def still_png(
    controls: Sequence[ipywidgets.Widget], beside: str, pictures: Sequence[style.Picture], below: str, in_a_row: bool
) -> bytes:
    """`beside` and `below` are Markdown, to go next to the controls and under the pictures."""
    images = [_scaled(picture) for picture in pictures]
    images = [_joined(images, in_a_row=True)] if in_a_row and images else images
    width = max([_LEAST_WIDTH, *[image.width / style.DPI for image in images]])
    rows = [_strip(controls, beside, width), *images, *([_strip((), below, width)] if below else [])]
    return style.png_of_pixels(np.asarray(_joined(rows, in_a_row=False)))


def _joined(images: Sequence[Image.Image], *, in_a_row: bool) -> Image.Image:
    widths, heights = zip(*[image.size for image in images], strict=True)
    whole = Image.new("RGBA", (sum(widths), max(heights)) if in_a_row else (max(widths), sum(heights)), style.PAPER)
    for place, image in enumerate(images):
        whole.paste(image, (sum(widths[:place]), 0) if in_a_row else (0, sum(heights[:place])))
    return whole


def _scaled(picture: style.Picture) -> Image.Image:
    image = Image.open(io.BytesIO(picture.png)).convert("RGBA")
    size = [round(side * style.DPI / style.PAGE_DPI) for side in picture.size]
    return image if abs(size[0] - image.width) < 3 else image.resize((size[0], size[1]), Image.Resampling.LANCZOS)


def _strip(controls: Sequence[ipywidgets.Widget], note: str, width: float) -> Image.Image:
    rows = [row for control in controls for row in _rows_of(control)]
    switches = [row for row in rows if isinstance(row, ipywidgets.ToggleButton)]
    rows = [row for row in rows if row not in switches][:_MOST_ROWS]
    pitch = 0.2 + 1.2 * _LETTER * max([len(switch.description) for switch in switches], default=0)
    across = int((_CONTROLS_WIDTH - 0.2) / pitch)
    left = _CONTROLS_WIDTH + 0.25 if controls else 0.15
    lines = [line for text in _plain_lines(note) for line in _wrapped(text, (width - left) / _LETTER)][:_MOST_ROWS]
    count = max(len(rows) + math.ceil(len(switches) / across), len(lines)) + 0.5
    figure = style.new_figure(width, _ROW * count, layout="none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(count - 0.75, -0.75))
    axes.set_axis_off()
    for place, row in enumerate(rows):
        _draw_row(axes, place, row)
    for place, switch in enumerate(switches):
        box = {"facecolor": "#F6D5C0" if switch.value else "#EEF1F3", "linewidth": 0, "pad": 2}
        _write(axes, 0.2 + pitch * (place % across), len(rows) + place // across, switch.description, bbox=box)
    for place, line in enumerate(lines):
        _write(axes, left, place, line, parse_math=True)
    figure.canvas.draw()
    return Image.fromarray(np.array(figure.canvas.buffer_rgba()))  # type: ignore[attr-defined]


def _rows_of(control: ipywidgets.Widget) -> list[ipywidgets.Widget | str]:
    if isinstance(control, ipywidgets.Textarea):
        return [line if len(line) <= 50 else f"{line[:49]}…" for line in control.value.splitlines()]
    return [control]


def _draw_row(axes: Axes, y: int, row: ipywidgets.Widget | str) -> None:
    if isinstance(row, str):
        _write(axes, 0.15, y, row, family=["DejaVu Sans Mono", *style.fonts_for(row)], fontsize=8.5)
        return
    _write(axes, 1.1, y, row.description[:15], ha="right")
    if not hasattr(row, "max") and not isinstance(row, ipywidgets.SelectionSlider):
        chosen = {True: "yes", False: "no"}.get(row.value) if isinstance(row.value, bool) else None
        _write(axes, 1.25, y, str(chosen or getattr(row, "label", row.value))[:34])
        return
    axes.plot([1.25, 2.9], [y, y], color=_TRACK, linewidth=3, solid_capstyle="round")
    axes.plot(1.25 + 1.65 * _share_of_track(row), y, "o", color=style.MUTED, markerfacecolor=style.PAPER)
    _write(axes, 3.05, y, getattr(row, "label", None) or plain(value_of(row)))


def _share_of_track(slider: ipywidgets.Widget) -> float:
    if isinstance(slider, ipywidgets.SelectionSlider):
        return slider.index / (len(slider.options) - 1 or 1)
    position = math.log(slider.value, slider.base) if hasattr(slider, "base") else slider.value
    return (position - slider.min) / (slider.max - slider.min or 1)


def _write(axes: Axes, x: float, y: float, text: str, **look: object) -> None:
    usual = {"fontsize": 9, "family": style.fonts_for(text), "color": style.INK, "va": "center", "parse_math": False}
    axes.text(x, y, style.drawable(text), usual | look)


def _plain_lines(markdown: str) -> Iterator[str]:
    """Markdown as lines for matplotlib, which can set most mathematics. A line that it cannot set is left out."""
    markdown = re.sub(r"\$\$\s*(.*?)\s*\$\$", lambda found: f"${' '.join(found[1].split())}$", markdown, flags=re.S)
    for line in re.sub(r"^\| Question.*\n|^\| :--.*\n", "", markdown, flags=re.M).splitlines():
        line = line.replace(" | ", ":  ", 1).replace(" | ", ",  ")
        pieces = _MATHEMATICS.split(line.replace(r"\displaystyle ", ""))
        pieces[::2] = [_unmarked(text) for text in pieces[::2]]
        if "".join(pieces).strip() and all(map(_can_be_set, pieces[1::2])):
            yield "".join(pieces).strip()


def _unmarked(text: str) -> str:
    text = re.sub(r"^\| | \|$|^#+ |(?<!\\)[*`]", "", text)
    return html.unescape(re.sub(r"\\(.)", r"\1", text)).replace("$", r"\$")


def _can_be_set(formula: str) -> bool:
    try:
        MathTextParser("path").parse(formula)
    except ValueError:
        return False
    return True


def _wrapped(text: str, letters: float) -> list[str]:
    lines, used = [""], 0
    for word in re.findall(r"(?:\\\$|\$[^$]+\$|\S)+\s*", text):
        length = len(re.sub(r"\\[a-z]+|[{}^_$]", "", word))
        if used and used + length > letters:
            lines.append("")
            used = 0
        lines[-1] += word
        used += length
    return lines
