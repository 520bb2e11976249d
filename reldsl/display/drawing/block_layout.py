"""The layout of a block diagram, from the inside out."""

from collections.abc import Sequence
from dataclasses import replace

from reldsl.display.drawing import pieces
from reldsl.display.drawing.items import Item, Joined, Loaded, Stack, Switched, Web
from reldsl.display.drawing.lettering import Line, width_of
from reldsl.display.drawing.network_layout import network
from reldsl.display.drawing.pieces import PADDING, TURN, even
from reldsl.display.drawing.shapes import Shape, Sketch, State

SERIES_GAP, BRANCH_GAP, LEAD = 24.0, 10.0, 18.0
LEAST_ROOM = 360.0  # wrapping into less would only make a deep system tall as well as wide
CONTACT_GAP, SWITCH_ARM = 18.0, 34.0


def block_diagram(item: Item, room: float) -> Sketch:
    """The whole system between two terminals."""
    if isinstance(item, Joined | Web) and item.name == "system":
        item = replace(item, lines=[])
    terminal = Sketch(8, 8, 4, 4)
    terminal.spot(Shape.CIRCLE, (4, 4), 4)
    return pieces.in_a_line([terminal, _sketch(item, room - 2 * (LEAD + 8)), terminal], item.flow, LEAD)


def _sketch(item: Item, room: float, least_width: float = 0) -> Sketch:
    if not item.parts and not isinstance(item, Web):
        return _led_out(pieces.box(item, least_width), item)
    is_framed = bool(item.lines) or item.state is State.MARKED
    room = max(room - 2 * PADDING * is_framed, LEAST_ROOM)
    match item:
        case Loaded():
            return pieces.framed(_loaded(item), item.lines, item, Shape.PANEL)
        case Stack():
            return _led_out(pieces.stacked(pieces.framed(_sketch(item.parts[0], room - 8), item.lines, item)), item)
        case Web():
            inner = network(item, _sketch, room)
        case Switched():
            inner = _standby(item, room)
        case Joined(word="vote"):
            inner = _vote(item, room)
        case Joined(word="parallel") if len(item.parts) > 1:
            inner = _parallel(item, room)
        case _:
            inner = _series(item, room)
    return pieces.framed(inner, item.lines, item) if is_framed else inner


def _led_out(sketch: Sketch, item: Item) -> Sketch:
    """Carry the wire over any sheets that show from behind."""
    front = next(box for box in sketch.boxes if box.shape is not Shape.SHEET)
    sketch.wire(item.flow, (front.width, sketch.exit), (sketch.width, sketch.exit))
    return sketch


def _in_line(item: Item) -> list[Item]:
    """The parts of a series. An unframed series inside it joins the same line, so that the two wrap as one."""
    line = []
    for part in item.parts:
        is_bare = isinstance(part, Joined) and part.word == "series" and not part.lines
        line += _in_line(part) if is_bare and part.state is not State.MARKED else [part]
    return line


def _series(item: Item, room: float) -> Sketch:
    parts = _in_line(item)
    sketches = [_sketch(part, room - 4 * TURN * (len(parts) > 1)) for part in parts]
    widths = [sketch.width + SERIES_GAP for sketch in sketches]
    rows = pieces.in_rows(widths, room + SERIES_GAP - 4 * TURN * (sum(widths) > room + SERIES_GAP))
    lines = [pieces.in_a_line([sketches[i] for i in row], item.flow, SERIES_GAP) for row in rows]
    wrapped = pieces.wrapped(lines, item.flow)
    is_worth_it = wrapped.width < sum(widths) - SERIES_GAP - 4 * TURN
    return wrapped if is_worth_it else pieces.in_a_line(sketches, item.flow, SERIES_GAP)


def _branches(parts: Sequence[Item], left: float, room: float) -> tuple[Sketch, list[float], list[float]]:
    """Parts one above another from x = `left`, with leads to one width; and the heights of the leads' two ends."""
    box_width = max((pieces.box(part).width for part in parts if type(part) is Item), default=0)
    sketches = [_sketch(part, room, box_width * (type(part) is Item)) for part in parts]
    width = max(sketch.width for sketch in sketches) + 2 * LEAD
    column, entries, exits = Sketch(left + width), [], []
    for i, (part, sketch) in enumerate(zip(parts, sketches, strict=True)):
        x, y = left + (width - sketch.width) / 2, column.height + BRANCH_GAP * bool(i)
        column.place(sketch, x, y)
        entries.append(y + sketch.entry)
        exits.append(y + sketch.exit)
        column.wire(part.flow, (left, entries[-1]), (x, entries[-1]))
        column.wire(part.flow, (x + sketch.width, exits[-1]), (left + width, exits[-1]))
    column.entry, column.exit = _middle(entries), _middle(exits)
    return column, entries, exits


def _middle(heights: list[float]) -> float:
    """Half-way down, or level with a branch that is so near it that the step would look like a slip."""
    middle = (heights[0] + heights[-1]) / 2
    return next((height for height in heights if abs(height - middle) < 12), middle)


def _rail(sketch: Sketch, parts: Sequence[Item], x: float, heights: list[float], middle: float) -> None:
    for part, y in zip(parts, heights, strict=True):
        sketch.wire(part.flow, (x, middle), (x, y))


def _parallel(item: Item, room: float) -> Sketch:
    sketch, entries, exits = _branches(item.parts, 0, room - 2 * LEAD)
    _rail(sketch, item.parts, 0, entries, sketch.entry)
    _rail(sketch, item.parts, sketch.width, exits, sketch.exit)
    return sketch


def _vote(item: Joined, room: float) -> Sketch:
    """Every branch runs to the voter by a wire of its own, for the voter must count them."""
    texts = [f"{item.needed}/{item.total}"] if item.total < 100 else [f"{item.needed:,}", f"of {item.total:,}"]
    widest = f"{item.total}/{item.total}" if item.total < 100 else texts[1] + "0"
    radius = even(max(32, width_of(widest, 12) + 10)) / 2
    reach = 10 + 7 * min(len(item.parts), 10)
    column, entries, exits = _branches(item.parts, 0, room - 2 * LEAD - reach - 2 * radius)
    _rail(column, item.parts, 0, entries, column.entry)
    x, y = column.width + reach + radius, column.exit
    for part, height in zip(item.parts, exits, strict=True):
        share = radius / abs(complex(x - column.width, y - height))
        column.wire(part.flow, (column.width, height), (x + (column.width - x) * share, y + (height - y) * share))
    column.spot(Shape.CIRCLE, (x, y), radius, item.flow)
    column.write([Line(text, 12) for text in texts], x - radius, y - 7.5 * len(texts), 2 * radius)
    drop = max(0, radius - y)
    sketch = Sketch(x + radius, drop + y + radius, drop + column.entry, drop + y)
    sketch.place(column, 0, drop)
    return sketch


def _standby(item: Switched, room: float) -> Sketch:
    """A rotary switch, with a contact for each unit."""
    count = len(item.parts)
    arm = SWITCH_ARM + 4 * max(0, count - 3)
    left = arm + TURN + 7 * count
    sketch, entries, exits = _branches(item.parts, left, room - left - 2 * LEAD)
    _rail(sketch, item.parts, sketch.width, exits, sketch.exit)
    pivot = (4.0, sketch.entry)
    contacts = [sketch.entry + CONTACT_GAP * (i - (count - 1) / 2) for i in range(count)]
    for i, (part, contact, entry) in enumerate(zip(item.parts, contacts, entries, strict=True)):
        # The outer wires turn first, so that none crosses another.
        turn = arm + TURN + 7 * (i if entry < contact else count - 1 - i)
        sketch.wire(part.flow, (arm + 3, contact), (turn, contact), (turn, entry), (left, entry))
        sketch.spot(Shape.CIRCLE, (arm, contact), 3)
    rise = contacts[item.in_use] - pivot[1]
    share = 1 - 3 / abs(complex(arm - pivot[0], rise))
    sketch.wire(item.flow, (0, pivot[1]), pivot)
    sketch.wire(item.flow, pivot, (pivot[0] + (arm - pivot[0]) * share, pivot[1] + rise * share), has_arrow=True)
    sketch.spot(Shape.DOT, pivot, 3.5)
    return sketch


def _loaded(item: Loaded) -> Sketch:
    """The stress, with an arrow on to each strength in turn. Each arrow after the first shows the attenuation."""
    load, *units = [pieces.box(part) for part in item.parts]
    y = max(box.entry for box in (load, *units))
    sketch = Sketch(entry=y, exit=y)
    sketch.place(replace(load, boxes=[]), 0, y - load.entry)
    for i, unit in enumerate(units):
        start, gap = sketch.width, even(item.attenuation.width + 6) if i else 28
        sketch.wire(State.PLAIN, (start, y), (start + gap, y), has_arrow=True)
        sketch.write([item.attenuation] if i else [], start + 2, y - 18, gap - 4)
        sketch.place(unit, start + gap, y - unit.entry)
    return sketch
