"""Where the nodes and arcs of a network go: Sugiyama's layered layout, with rungs.

Nodes stand in the even columns and the blocks of arcs in the odd ones. A rung is an arc, such as the middle of a
bridge, that is drawn upright between two nodes of one column.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise, product
from statistics import fmean, median

import numpy as np

Ends = tuple[str, str]
ROW_GAP = 14.0
SMALLEST_STEP = 18.0
SWEEPS = 8


@dataclass(eq=False)
class Cell:
    """A node, an arc's block or a passing wire, which reaches `above` and `below` the height `y` of its wire."""

    above: float = 0
    below: float = 0
    left: "list[Cell]" = field(default_factory=list)
    right: "list[Cell]" = field(default_factory=list)
    y: float = 0


Pile = list[Cell]  # cells that stay together in a column: one alone, or nodes and the rungs between them
Gaps = dict[tuple[Cell, Cell], float]  # how far, at least, the second lies below the first


def _neighbours(arcs: Iterable[Ends]) -> dict[str, list[str]]:
    neighbours: dict[str, list[str]] = defaultdict(list)
    for tail, head in arcs:
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    return neighbours


def _distances(neighbours: dict[str, list[str]], start: str, stop: str) -> dict[str, int]:
    distances, reached = {start: 0}, [start]
    for node in reached:
        for other in neighbours[node] if node != stop else ():
            if other not in distances:
                distances[other] = distances[node] + 1
                reached.append(other)
    return distances


def grid_columns(arcs: Sequence[Ends], source: str, sink: str) -> list[list[str]]:
    """The columns of a rectangular grid with its source at a corner and its sink on the far side, if this is one."""
    neighbours = _neighbours(arcs)
    near = _distances(neighbours, source, "")
    for corner in [node for node in near if len(neighbours[node]) == 2 and node != source]:
        far, side = _distances(neighbours, corner, ""), near[corner]
        at = {((near[n] + far[n] - side) // 2, (near[n] - far[n] + side) // 2): n for n in near}
        width = max(at)[0] + 1
        columns = [[at.get((x, y), "") for y in range(side + 1)] for x in range(width)]
        lines = [*columns, *zip(*columns, strict=True)]
        joins = sorted(sorted(ends) for line in lines for ends in pairwise(line))
        if width > 2 and sink in columns[-1] and joins == sorted(map(sorted, arcs)):
            return columns
    return []


def ladders(arcs: Sequence[Ends], may_be_rungs: Iterable[Ends], source: str, sink: str) -> list[list[str]]:
    """Every node, in chains that are joined by rungs. A rung joins two junctions that are equally far along."""
    neighbours = _neighbours(arcs)
    measures = _distances(neighbours, source, sink), _distances(neighbours, sink, source)
    chains = {node: [node] for node in neighbours}

    def agreement(ends: Ends) -> int:
        return sum(far.get(ends[0], -1) == far.get(ends[1], -2) for far in measures)

    for tail, head in sorted(filter(agreement, may_be_rungs), key=agreement, reverse=True):
        upper, lower = chains[tail], chains[head]
        are_junctions = min(len(set(neighbours[tail])), len(set(neighbours[head]))) > 2
        are_free = tail in (upper[0], upper[-1]) and head in (lower[0], lower[-1]) and upper is not lower
        joins = sum(other in lower for node in upper for other in neighbours[node])
        if are_junctions and are_free and joins == 1 and not {tail, head} & {source, sink}:
            joined = upper[:: 1 if upper[-1] == tail else -1] + lower[:: 1 if lower[0] == head else -1]
            chains.update(dict.fromkeys(joined, joined))
    return [chain for node, chain in chains.items() if node == chain[0]]


def _voltages(count: int, arcs: Sequence[tuple[int, int]], source: int, sink: int) -> list[float]:
    """With a resistor for each arc, the voltage rises steadily along every route from the source to the sink."""
    conductance, current = 1e-6 * np.eye(count), np.zeros(count)
    for tail, head in arcs:
        np.add.at(conductance, ([tail, head, tail, head], [tail, head, head, tail]), [1, 1, -1, -1])
    conductance[[source, sink]] = np.eye(count)[[source, sink]]
    current[sink] = 1
    return np.linalg.solve(conductance, current).round(4).tolist()


def ranks(chains: list[list[str]], arcs: Sequence[Ends], one_way: Iterable[Ends], source: str, sink: str) -> list[int]:
    """How far along each chain stands. Arrows point forwards wherever no loop forbids it."""
    chain_of = {node: number for number, chain in enumerate(chains) for node in chain}
    joins = [(chain_of[tail], chain_of[head]) for tail, head in arcs]
    first, last = chain_of[source], chain_of[sink]
    voltages = _voltages(len(chains), joins, first, last)
    before, beside = defaultdict(set), defaultdict(set)
    for tail, head in one_way:
        before[chain_of[head]].add(chain_of[tail])
    for one, other in joins:
        beside[one].add(other)
        beside[other].add(one)
    rank = {first: 0}
    waiting = [number for number in range(len(chains)) if number not in (first, last)]
    while waiting:
        number = min(
            waiting,
            key=lambda n: (bool(before[n] - rank.keys() - {n, last}), beside[n].isdisjoint(rank), voltages[n]),
        )
        waiting.remove(number)
        rank[number] = 1 + max((rank[other] for other in beside[number] if other in rank), default=0)
    rank[last] = max(rank.values()) + 1
    return [rank[number] for number in range(len(chains))]


def _cells(column: list[Pile]) -> list[Cell]:
    return [cell for pile in column for cell in pile]


def _crossings(columns: list[list[Cell]]) -> int:
    count = 0
    for column, following in pairwise(columns):
        row = {cell: i for i, cell in enumerate(following)}
        joins = [(i, row[other]) for i, cell in enumerate(column) for other in cell.right]
        count += sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(joins, 2))
    return count


def _sort(column: list[Pile], fixed: list[Pile], side: str, ties: int) -> None:
    """Put each pile level with the middle of its neighbours in the fixed column."""
    row = {cell: i for i, cell in enumerate(_cells(fixed))}
    wishes = {}
    for place, pile in enumerate(column):
        wanted = [fmean(row[other] for other in getattr(cell, side)) for cell in pile if getattr(cell, side)]
        if wanted and wanted[0] > wanted[-1]:
            pile.reverse()
        wishes[id(pile)] = fmean(wanted) if wanted else (place + 0.5) * len(row) / len(column) - 0.5, ties * place
    column.sort(key=lambda pile: wishes[id(pile)])


def untangled(columns: list[list[Pile]]) -> list[list[Cell]]:
    """The cells of each column from the top, in the order with the fewest crossings that the sweeps find."""
    best: tuple[int, list[list[Cell]]] | None = None
    for sweep in range(2 * SWEEPS):
        side, order = ("right", columns[::-1]) if sweep % 2 else ("left", columns)
        for fixed, column in pairwise(order):
            _sort(column, fixed, side, -1 if sweep % 6 == 4 else 1)
        cells = [_cells(column) for column in columns]
        crossings = _crossings(cells)
        best = (crossings, cells) if best is None or crossings < best[0] else best
        if not crossings:
            break
    assert best is not None
    return best[1]


def _tracks(columns: list[list[Cell]]) -> dict[Cell, Cell]:
    """For each cell, the first of those that lie with it along one straight wire."""
    track = {cell: cell for column in columns for cell in column}
    for column, following in pairwise(columns):
        lowest = -1
        for cell in column:
            if len(cell.right) == 1 and len(cell.right[0].left) == 1 and following.index(cell.right[0]) > lowest:
                lowest = following.index(cell.right[0])
                track[cell.right[0]] = track[cell]
    return track


def _rail_gaps(column: list[Cell]) -> Gaps:
    """What keeps the upright rail of each node clear of the cells above and below it."""
    gaps: Gaps = {}
    for upper, lower in pairwise(column):
        for high, low in product([upper, *upper.left, *upper.right], [lower, *lower.left, *lower.right]):
            gaps[high, low] = ROW_GAP + upper.below * (high is upper) + lower.above * (low is lower)
    return gaps


def _downwards(gaps: Gaps, track: dict[Cell, Cell]) -> list[Cell]:
    sorter: TopologicalSorter[Cell] = TopologicalSorter(dict.fromkeys(track.values(), ()))
    for upper, lower in gaps:
        sorter.add(track[lower], track[upper])
    return list(sorter.static_order())


def _tidiest(neighbours: list[float], top: float, bottom: float) -> float:
    """The height amid its neighbours for a wire that must stay between two limits. A small step is straightened."""
    middle = min(max(median(neighbours), top), bottom)
    near = [y for y in neighbours if abs(y - middle) < SMALLEST_STEP and top <= y <= bottom]
    return min(near, key=lambda y: abs(y - middle), default=middle)


def set_heights(columns: list[list[Cell]]) -> set[int]:
    """Give each cell its y. Return the columns whose wires cross, which must slant where others have rails."""
    track = _tracks(columns)
    gaps = {(a, b): a.below + ROW_GAP + b.above for column in columns for a, b in pairwise(column)}
    slanting = set()
    for number in range(0, len(columns), 2):
        try:
            _downwards(with_rails := _rail_gaps(columns[number]) | gaps, track)
            gaps = with_rails
        except CycleError:
            slanting.add(number)
    order = _downwards(gaps, track)
    over, under = defaultdict(list), defaultdict(list)
    pulls: dict[Cell, list[Cell]] = defaultdict(list)
    for (upper, lower), gap in gaps.items():
        over[track[lower]].append((track[upper], gap))
        under[track[upper]].append((track[lower], gap))
    for cell, first in track.items():
        pulls[first] += [track[other] for other in cell.left + cell.right if track[other] is not first]
    # Half-way between everything packed to the top and everything packed to the bottom, then eased.
    highest: dict[Cell, float] = {}
    lowest: dict[Cell, float] = {}
    for down, up in zip(order, reversed(order), strict=True):
        highest[down] = max((highest[other] + gap for other, gap in over[down]), default=0)
        lowest[up] = min((lowest[other] - gap for other, gap in under[up]), default=0)
    y = {first: (highest[first] + lowest[first]) / 2 for first in order}
    for first in [first for first in order if pulls[first]] * SWEEPS:
        top = max((y[other] + gap for other, gap in over[first]), default=-np.inf)
        bottom = min((y[other] - gap for other, gap in under[first]), default=np.inf)
        y[first] = _tidiest([y[other] for other in pulls[first]], top, bottom)
    for cell, first in track.items():
        cell.y = round(y[first])
    return slanting
