"""The pieces that block diagrams and fault trees are both made of: boxes, frames, stacks and rows."""

import math
from collections.abc import Sequence
from itertools import pairwise

from reldsl.display.drawing.items import Folded, Item, Stack
from reldsl.display.drawing.lettering import Line, fitted, width_of
from reldsl.display.drawing.shapes import Box, Shape, Sketch, State, extent

SMALLEST_BOX = 58.0, 34.0
PADDING = 12.0
SHEET_STEP = 4.0
TURN = 14.0  # how far a wire runs before it turns a corner


def even(length: float) -> float:
    """Rounded up so that its middle falls on a whole pixel."""
    return 2.0 * math.ceil(length / 2)


def box(item: Item, least_width: float = 0) -> Sketch:
    """An item's lines in a rectangle, with sheets behind it if it stands for more than one block."""
    text_width, text_height = extent(item.lines)
    width = even(max(text_width + 12, SMALLEST_BOX[0], least_width))
    height = even(max(text_height + 8, SMALLEST_BOX[1]))
    sketch = Sketch(
        width, height, height / 2, height / 2, [Box(0, 0, width, height, Shape.BLOCK, item.state, item.twin)]
    )
    lines = [line for line in item.lines if line.text]
    sketch.write(lines, 5, (height - extent(lines)[1]) / 2, width - 10)
    if isinstance(item, Stack | Folded) and not (isinstance(item, Folded) and item.is_repeat):
        return stacked(sketch, 2 if isinstance(item, Stack) else 1)
    return sketch


def stacked(top: Sketch, sheets: int = 2) -> Sketch:
    """The sketch on a pile of sheets that show below it and to its right."""
    steps = [SHEET_STEP * sheet for sheet in range(sheets, 0, -1)]
    behind = [Box(step, step, top.width, top.height, Shape.SHEET) for step in steps]
    sketch = Sketch(top.width + steps[0], top.height + steps[0], top.entry, top.exit, behind)
    sketch.place(top, 0, 0)
    return sketch


def framed(inner: Sketch, title: Sequence[Line], item: Item, shape: Shape = Shape.FRAME) -> Sketch:
    """The sketch in a frame, under a title that runs on along a line where there is room."""
    width = even(max(inner.width, extent(title)[0]) + 2 * PADDING)
    heading = _heading(title, width - 2 * PADDING)
    left, top = (width - inner.width) / 2, even(heading.height) + PADDING
    height = top + inner.height + PADDING
    state = State.PLAIN if item.state is State.ON_PATH and shape is Shape.FRAME else item.state
    sketch = Sketch(
        width, height, top + inner.entry, top + inner.exit, [Box(0, 0, width, height, shape, state, item.twin)]
    )
    sketch.place(heading, PADDING, 4)
    sketch.place(inner, left, top)
    if shape is Shape.FRAME:
        sketch.wire(item.flow, (0, sketch.entry), (left, sketch.entry))
        sketch.wire(item.flow, (left + inner.width, sketch.exit), (width, sketch.exit))
    return sketch


def _heading(title: Sequence[Line], width: float) -> Sketch:
    heading = Sketch()
    for row in in_rows([line.width + PADDING for line in title], width + PADDING):
        x, height = 0.0, max(title[i].height for i in row)
        for i in row:
            line = fitted(title[i], title[i].width + 2)
            heading.write([line], x, heading.height + 0.75 * (height - line.height), width, centred=False)
            x += width_of(line.text, line.size) + (PADDING - 2) * bool(line.text)
        heading.height += height
    return heading


def in_rows(widths: Sequence[float], room: float) -> list[range]:
    """Share things among as few rows as fit the room, as evenly as may be."""

    def filled(limit: float) -> list[range]:
        starts, taken = [], math.inf
        for i, width in enumerate(widths):
            if taken + width > limit + 1e-6:
                starts.append(i)
                taken = 0
            taken += width
        return [range(start, end) for start, end in pairwise([*starts, len(widths)])]

    rows = filled(room)
    while len(rows) > 1 and room > max(widths) and len(narrower := filled(room := room - 10)) == len(rows):
        rows = narrower
    return rows


def in_a_line(sketches: Sequence[Sketch], flow: State, gap: float) -> Sketch:
    """Sketches from left to right, each wired to the next."""
    tops, level = [], 0.0
    for sketch in sketches:
        tops.append(level - sketch.entry)
        level += sketch.exit - sketch.entry
    line = Sketch(entry=-min(tops), exit=level - min(tops))
    for i, (sketch, top) in enumerate(zip(sketches, tops, strict=True)):
        x, y = line.width + gap * bool(i), top + line.entry
        line.wire(flow, (line.width, y + sketch.entry), (x, y + sketch.entry))
        line.place(sketch, x, y)
    return line


def wrapped(rows: Sequence[Sketch], flow: State) -> Sketch:
    """Rows that read like lines of text: a wire runs back from the end of each to the start of the next."""
    if len(rows) == 1:
        return rows[0]
    sketch = Sketch(max(row.width for row in rows) + 3 * TURN, entry=rows[0].entry)
    sketch.wire(flow, (0, sketch.entry), (2 * TURN, sketch.entry))
    y = 0.0
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        sketch.place(row, 2 * TURN, y)
        end, sketch.exit = 2 * TURN + row.width, y + row.exit
        if following is None:
            sketch.wire(flow, (end, sketch.exit), (sketch.width, sketch.exit))
            break
        back, y = sketch.height + TURN, sketch.height + 2 * TURN
        middle = (end / 2, back)
        sketch.wire(flow, (end, sketch.exit), (end + TURN, sketch.exit), (end + TURN, back), middle, has_arrow=True)
        sketch.wire(flow, middle, (TURN, back), (TURN, y + following.entry), (2 * TURN, y + following.entry))
    sketch.width += TURN
    sketch.wire(flow, (sketch.width - TURN, sketch.exit), (sketch.width, sketch.exit))
    return sketch


def levelled(sketch: Sketch, flow: State) -> Sketch:
    """The sketch with its wire led out at the height at which it came in."""
    if sketch.entry == sketch.exit:
        return sketch
    level = Sketch(sketch.width + TURN, entry=sketch.entry, exit=sketch.entry)
    level.place(sketch, 0, 0)
    turn = sketch.width + TURN / 2
    level.wire(flow, (sketch.width, sketch.exit), (turn, sketch.exit), (turn, level.exit), (level.width, level.exit))
    return level
