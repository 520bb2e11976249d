"""The sketch of a network, from its source on the left to its sink on the right."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from reldsl.display.drawing import network_grid as grid
from reldsl.display.drawing import pieces
from reldsl.display.drawing.items import Item, Link, Web
from reldsl.display.drawing.lettering import Line, remark
from reldsl.display.drawing.shapes import Box, Point, Shape, Sketch, State

NODE_SIZE = 20.0
ARROW_ROOM = 20.0
RUNG_LEAD = 8.0  # with the gap between rows, room for an arrow
SLANT = 34.0
ARC_ROOM = 420.0

Sketcher = Callable[[Item, float], Sketch]


@dataclass(eq=False)
class _Cell(grid.Cell):
    sketch: Sketch = field(default_factory=Sketch)
    flow: State = State.PLAIN
    link: Link | None = None  # on the one cell of an arc that shows its block and its arrows
    tail: "_Cell | None" = None  # of that arc
    points_right: bool = False
    is_point: bool = False  # a node that cannot fail, whose wires meet at its middle
    is_end: bool = False  # the source or the sink


def _cell(sketch: Sketch, flow: State, margin: float = 0, **more: Any) -> _Cell:
    return _Cell(sketch.entry + margin, sketch.height - sketch.entry + margin, sketch=sketch, flow=flow, **more)


def network(web: Web, sketcher: Sketcher, room: float) -> Sketch:
    columns = grid.untangled(_piles(web, sketcher, min(room, ARC_ROOM)))
    slanting = grid.set_heights(columns)
    cells = [[cell for cell in column if isinstance(cell, _Cell)] for column in columns]
    whole = _Drawing(cells, slanting, range(len(cells))).sketch
    if whole.width <= room:
        return whole
    # A long network wraps at nodes that every route passes.
    waists = [i for i in range(2, len(cells) - 1, 2) if len(cells[i]) == 1 and cells[i][0].is_point]
    spans = list(pairwise([0, *waists, len(cells) - 1]))
    widths = [_Drawing(cells, slanting, range(first, last + 1)).sketch.width - NODE_SIZE for first, last in spans]
    rows = pieces.in_rows(widths, room - 4 * pieces.TURN - NODE_SIZE)
    lines = [_Drawing(cells, slanting, range(spans[row[0]][0], spans[row[-1]][1] + 1)).sketch for row in rows]
    return pieces.wrapped(lines, web.flow)


def _node(web: Web, name: str, sketcher: Sketcher, room: float) -> _Cell:
    flow = web.node_flows[name]
    if name in web.nodes:
        inner = pieces.levelled(sketcher(web.nodes[name], room), flow)
        return _cell(pieces.framed(inner, [remark(f"node {name}")], Item(flow=flow)), flow)
    line = Line(name)
    width = pieces.even(max(NODE_SIZE, line.width + 10))
    sketch = Sketch(width, NODE_SIZE, NODE_SIZE / 2, NODE_SIZE / 2, [Box(0, 0, width, NODE_SIZE, Shape.NODE, flow)])
    sketch.write([line], 0, 3, width)
    return _cell(sketch, flow, is_point=True)


def _upright(inner: Sketch, flow: State) -> Sketch:
    """A subsystem for a rung, with its wires led round to the middle of its top and of its bottom."""
    width, height = pieces.even(inner.width + 2 * pieces.TURN), pieces.even(inner.height + 2 * pieces.TURN)
    sketch = Sketch(width, height, height / 2, height / 2)
    sketch.place(inner, pieces.TURN, pieces.TURN)
    first, last = pieces.TURN + inner.entry, pieces.TURN + inner.exit
    sketch.wire(flow, (width / 2, 0), (2, 0), (2, first), (pieces.TURN, first))
    sketch.wire(flow, (pieces.TURN + inner.width, last), (width - 2, last), (width - 2, height), (width / 2, height))
    return sketch


def _opened_loops(web: Web, nodes: dict[str, _Cell]) -> list[tuple[Link, bool]]:
    """Each arc, and whether it has arrows. A loop goes out to an unseen node, and comes back by a bare wire."""
    links = []
    for number, link in enumerate(web.links):
        if link.tail == link.head:
            nodes[turn := f"loop {number}"] = _cell(Sketch(), link.flow, is_point=True)
            links += [(replace(link, head=turn), True), (replace(link, tail=turn, item=None), False)]
        else:
            links.append((link, True))
    return links


def _piles(web: Web, sketcher: Sketcher, room: float) -> list[list[grid.Pile]]:
    nodes = {name: _node(web, name, sketcher, room) for name in web.node_flows}
    nodes[web.source].is_end = nodes[web.sink].is_end = True
    opened = _opened_loops(web, nodes)
    links = [link for link, _ in opened]
    arcs = [(link.tail, link.head) for link in links]
    simple = {
        frozenset(ends): link for link, ends in zip(links, arcs, strict=True) if web.nodes.keys().isdisjoint(ends)
    }
    chains = grid.grid_columns(arcs, web.source, web.sink) if len(simple) == len(links) else []
    chains = chains or grid.ladders(arcs, [(link.tail, link.head) for link in simple.values()], web.source, web.sink)
    one_way = [(link.tail, link.head) for link, has_arrows in opened if has_arrows and not link.two_way]
    ranks = grid.ranks(chains, arcs, one_way, web.source, web.sink)
    columns: list[list[grid.Pile]] = [[] for _ in range(2 * max(ranks) + 1)]

    def arc_cell(link: Link, is_rung: bool) -> _Cell:
        sketch = sketcher(link.item, room) if link.item else Sketch()
        needs_turning = is_rung and link.item is not None and type(link.item) is not Item
        sketch = (_upright if needs_turning else pieces.levelled)(sketch, link.flow)
        margin = RUNG_LEAD * is_rung + 4 * (link.item is None)
        return _cell(sketch, link.flow, margin, link=link, tail=nodes[link.tail])

    for chain, rank in zip(chains, ranks, strict=True):
        pile: grid.Pile = [nodes[chain[0]]]
        for ends in pairwise(chain):
            pile += [arc_cell(simple[frozenset(ends)], is_rung=True), nodes[ends[1]]]
        columns[2 * rank].append(pile)
    column_of = {node: 2 * rank for chain, rank in zip(chains, ranks, strict=True) for node in chain}
    for link, has_arrows in opened:
        first, last = sorted([link.tail, link.head], key=column_of.__getitem__)
        if not (between := range(column_of[first] + 1, column_of[last])):
            continue
        cells = [_Cell(flow=link.flow) for _ in between]
        if has_arrows:
            cells[(len(cells) - 1) // 4 * 2] = replace(arc_cell(link, is_rung=False), points_right=first == link.tail)
        for number, cell in zip(between, cells, strict=True):
            columns[number].append([cell])
        for one, other in pairwise([nodes[first], *cells, nodes[last]]):
            one.right.append(other)
            other.left.append(one)
    return columns


class _Drawing:
    """Some columns of a network. Wires change height only at rails or between columns, so none meets a block."""

    def __init__(self, columns: list[list[_Cell]], slanting: set[int], shown: range) -> None:
        self.top = min(cell.y - cell.above for number in shown for cell in columns[number])
        self.sketch = Sketch(entry=self._port(columns[shown[0]]), exit=self._port(columns[shown[-1]]))
        self.slanting = slanting
        self.edges: dict[int, tuple[float, float]] = {}
        x = 0.0
        for number in shown:
            width = pieces.even(max(cell.sketch.width for cell in columns[number]))
            self.edges[number] = x, x + width + 2 * ARROW_ROOM * (number % 2)
            x = self.edges[number][1] + self._gap(columns, number + number % 2)
        self.column_of = {cell: number for number in shown for cell in columns[number]}
        for cell, number in self.column_of.items():
            if number % 2:
                self._arc(cell, number)
            else:
                self._junction(cell, columns[number], number)
        self.sketch.width = self.edges[shown[-1]][1]

    def _port(self, column: list[_Cell]) -> float:
        """The height at which the wire from outside meets the first or the last column."""
        return next((cell for cell in column if cell.is_end), column[0]).y - self.top

    def _gap(self, columns: list[list[_Cell]], number: int) -> float:
        """The room on each side of a column of nodes."""
        has_blocks = any(cell.sketch.boxes and not cell.is_point and not cell.link for cell in columns[number])
        return SLANT if number in self.slanting else 12.0 * has_blocks

    def _place(self, cell: _Cell, number: int) -> tuple[float, float, float]:
        """Put the cell in the middle of its column. Return the x of its two sides, and its y."""
        x, y = (sum(self.edges[number]) - cell.sketch.width) / 2, cell.y - self.top
        self.sketch.place(cell.sketch, x, y - cell.sketch.entry)
        self.sketch.height = max(self.sketch.height, y + cell.below)
        return x, x + cell.sketch.width, y

    def _arc(self, cell: _Cell, number: int) -> None:
        start, end, y = self._place(cell, number)
        left, right = self.edges[number]
        self._lead(cell, (start, y), (left, y), not cell.points_right)
        self._lead(cell, (end, y), (right, y), cell.points_right)

    def _lead(self, cell: _Cell, start: Point, end: Point, is_to_head: bool) -> None:
        """The wire from one side of an arc's block, with an arrow if the flow may leave that way."""
        self.sketch.wire(cell.flow, start, end)
        if cell.link and (is_to_head or cell.link.two_way):
            share = 15 / abs(complex(*end) - complex(*start))
            tip = start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share
            self.sketch.wire(cell.flow, start, tip, has_arrow=True)

    def _junction(self, cell: _Cell, column: list[_Cell], number: int) -> None:
        start, end, y = self._place(cell, number)
        middle = (start + end) / 2
        if cell.link:
            place, reach = column.index(cell), cell.sketch.entry
            for node, side in ((column[place - 1], y - reach), (column[place + 1], y - reach + cell.sketch.height)):
                self._lead(cell, (middle, side), (middle, node.y - self.top), node is not cell.tail)
            return
        if cell.is_end and cell.is_point:
            self.sketch.wire(cell.flow, (self.edges[number][bool(number)], y), (middle, y))
        for side, others, port in ((0, cell.left, start), (1, cell.right, end)):
            for other in [other for other in others if isinstance(other, _Cell) and other in self.column_of]:
                own, far = self.edges[number][side], self.edges[self.column_of[other]][1 - side]
                near = middle if cell.is_point else port
                lane = other.y - self.top
                rail = near if cell.is_point or not cell.sketch.boxes else (own + far) / 2
                bends = [(own, y)] if number in self.slanting else [(rail, y), (rail, lane)]
                self.sketch.wire(other.flow, (near, y), *bends, (far, lane))
