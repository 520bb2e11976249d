"""The layout of a fault tree, which hangs from its top event."""

from dataclasses import replace
from itertools import pairwise

from reldsl.display.drawing import pieces
from reldsl.display.drawing.items import Folded, Item, Joined, Stack
from reldsl.display.drawing.lettering import NAME_SIZE, Line, width_of
from reldsl.display.drawing.shapes import Box, Shape, Sketch, State

GATE_WIDTH, GATE_HEIGHT = 38.0, 38.0
EVENT_SIZE = 22.0
BAND = 20.0
STEM, DROP, SIBLING_GAP, SPINE = 8.0, 14.0, 10.0, 14.0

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


def _profile(tree: Sketch) -> dict[int, tuple[float, float]]:
    """The left and the right edge of a tree in each band of its height."""
    corners = [((box.x, box.y), (box.x + box.width, box.y + box.height)) for box in tree.boxes]
    edges: dict[int, tuple[float, float]] = {}
    for (x, y), (u, v) in corners + [ends for wire in tree.wires for ends in pairwise(wire.points)]:
        for band in range(int(min(y, v) // BAND), int((max(y, v) + SIBLING_GAP) // BAND) + 1):
            left, right = edges.get(band, (x, x))
            edges[band] = min(left, x, u), max(right, x, u)
    return edges


def _packed(trees: list[Sketch]) -> list[float]:
    """The x of each tree in a row. A short one tucks in above the wide foot of its neighbour."""
    reach: dict[int, float] = {}
    places = []
    for profile in map(_profile, trees):
        clear = [reach[band] + SIBLING_GAP - left for band, (left, _) in profile.items() if band in reach]
        places.append(max(clear, default=0))
        reach |= {band: places[-1] + right for band, (_, right) in profile.items()}
    return [x - min(places) for x in places]


def _inputs(item: Item, room: float) -> Sketch:
    """A gate's inputs, hung from a bar. Too many for one row take several, with a spine down their left."""
    trees = [_tree(part, room - SPINE) for part in item.parts]
    rows = [range(len(trees))]
    if max(x + tree.width for x, tree in zip(_packed(trees), trees, strict=True)) > room:
        rows = pieces.in_rows([tree.width + SIBLING_GAP for tree in trees], room + SIBLING_GAP - SPINE)
    sketch, y = Sketch(), 0.0
    for row in rows:
        indent, tops = SPINE * (len(rows) > 1), []
        for i, x in zip(row, _packed([trees[i] for i in row]), strict=True):
            sketch.place(trees[i], indent + x, y + DROP)
            tops.append(indent + x + trees[i].entry)
        if not y:
            middle = (tops[0] + tops[-1]) / 2
            sketch.entry = next((top for top in tops if abs(top - middle) < 16), middle)
        feed = [(sketch.entry, 0.0), *([(0.0, 0.0), (0.0, y)] if y else [])]
        for i, top in zip(row, tops, strict=True):
            sketch.wire(_flow(item.parts[i]), *feed, (top, y), (top, y + DROP))
        y = sketch.height + DROP
    return sketch
