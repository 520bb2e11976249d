"""The layout of a fault tree, which hangs from its top event."""

from __future__ import annotations

from dataclasses import replace

from reldsl.display.drawing import pieces
from reldsl.display.drawing.items import Folded, Item, Joined, Stack
from reldsl.display.drawing.lettering import NAME_SIZE, Line, width_of
from reldsl.display.drawing.shapes import Box, Shape, Sketch, State

GATE_WIDTH, GATE_HEIGHT = 38.0, 38.0
EVENT_SIZE = 22.0
STEM, DROP, SIBLING_GAP, SPINE = 8.0, 14.0, 12.0, 14.0

_GATES = {"series": (Shape.OR, "OR"), "parallel": (Shape.AND, "AND")}


def fault_tree(item: Item, room: float) -> Sketch:
    return _tree(item if item.lines else replace(item, lines=[Line("system fails", NAME_SIZE)]), room)


def _flow(item: Item) -> State:
    """An event that has happened passes up its wire."""
    return State.FAILED if item.state is State.FAILED else State.PLAIN


def _hang(above: Sketch, below: Sketch, flow: State, stem: float = STEM) -> Sketch:
    """One sketch under another, joined by a stem."""
    if not above.height:
        return below
    sketch = Sketch(entry=max(above.entry, below.entry))
    sketch.place(above, sketch.entry - above.entry, 0)
    sketch.wire(flow, (sketch.entry, above.height), (sketch.entry, above.height + stem))
    sketch.place(below, sketch.entry - below.entry, above.height + stem)
    return sketch


def _description(item: Item) -> Sketch:
    """The rectangle that says what an event is."""
    if not item.lines:
        return Sketch()
    sketch = pieces.box(Item(lines=item.lines, state=item.state, twin=item.twin))
    sketch.entry = sketch.width / 2
    return pieces.stacked(sketch) if isinstance(item, Stack) else sketch


def _symbol(shape: Shape, width: float, height: float, state: State) -> Sketch:
    return Sketch(width, height, width / 2, boxes=[Box(0, 0, width, height, shape, state)])


def _tree(item: Item, room: float) -> Sketch:
    if isinstance(item, Joined):
        below = _hang(_gate(item), _inputs(item, room), _flow(item))
    elif item.parts:
        below = _tree(item.parts[0], room)
    elif isinstance(item, Folded):
        below = _symbol(Shape.TRANSFER, EVENT_SIZE + 6, EVENT_SIZE + 2, item.state)
    else:
        below = _symbol(Shape.CIRCLE, EVENT_SIZE, EVENT_SIZE, item.state)
    return _hang(_description(item), below, _flow(item))


def _gate(item: Joined) -> Sketch:
    """A vote that needs k of n to work fails when n - k + 1 have failed."""
    shape, text = _GATES.get(item.word, (Shape.OR, f"{item.total - item.needed + 1}/{item.total}"))
    width = max(GATE_WIDTH, pieces.even(width_of(f"{item.total}/{item.total}", 10) + 12) * (item.word == "vote"))
    gate = _symbol(shape, width, GATE_HEIGHT, item.state)
    gate.write([Line(text, 10)], 0, 15, width)
    return gate


def _inputs(item: Item, room: float) -> Sketch:
    """A gate's inputs, hung from a bar. Too many for one row take several, with a spine down their left."""
    trees = [_tree(part, room - SPINE) for part in item.parts]
    widths = [tree.width + SIBLING_GAP for tree in trees]
    rows = pieces.in_rows(widths, room + SIBLING_GAP - SPINE * (sum(widths) > room + SIBLING_GAP))
    sketch, y = Sketch(), 0.0
    for row in rows:
        x, tops = SPINE * (len(rows) > 1), []
        for i in row:
            sketch.place(trees[i], x, y + DROP)
            tops.append(x + trees[i].entry)
            x += widths[i]
        if not y:
            middle = (tops[0] + tops[-1]) / 2
            sketch.entry = next((top for top in tops if abs(top - middle) < 16), middle)
        feed = [(sketch.entry, 0.0), *([(0.0, 0.0), (0.0, y)] if y else [])]
        for i, top in zip(row, tops, strict=True):
            sketch.wire(_flow(item.parts[i]), *feed, (top, y), (top, y + DROP))
        y = sketch.height + DROP
    return sketch
