"""Choose the order in which to sweep a network.

The frontier is the nodes with some links swept and some still to come. The work grows exponentially with its size.
"""

import heapq
from collections.abc import Iterable
from itertools import accumulate

from reldsl.structure.wiring import SINK, SOURCE, Link

Neighbours = dict[int, list[int]]

NODES_IN_ANY_ORDER = 5
GROWTH_PER_FRONTIER_NODE = 3


def in_sweep_order(links: list[Link], nodes: dict[int, int]) -> list[Link]:
    """The links in a good order. A node that can fail comes just before its first link, as a link to itself."""
    # The ends are left out, since they are on the frontier throughout.
    linked: dict[int, dict[int, None]] = {}
    for link in sorted(links, key=lambda link: link.tail):
        for node, other in (link.tail, link.head), (link.head, link.tail):
            if node > SINK:
                linked.setdefault(node, {}).update({other: None} if other > SINK else {})
    neighbours = {node: list(others) for node, others in linked.items()}
    first = {link.head for link in links if link.tail == SOURCE}
    place: dict[int, int] = {}
    for start in neighbours:
        if start not in place:
            starts = [node for node in breadth_first([start], neighbours) if node in first]
            place.update({node: turn for turn, node in enumerate(_best_order(starts, neighbours), len(place))})

    def turn(link: Link) -> tuple[int, int]:
        first, second = sorted([place.get(link.tail, -1), place.get(link.head, -1)])
        return second, -2 if link.tail == link.head else first

    return sorted([*links, *[Link(node, node, False, nodes[node]) for node in place if node in nodes]], key=turn)


def _best_order(starts: list[int], neighbours: Neighbours) -> list[int]:
    """The cheapest of a few orders of the nodes joined to `starts`: from there, and from the two far ends."""
    orders = [breadth_first(starts, neighbours)]
    if len(orders[0]) <= NODES_IN_ANY_ORDER:
        return orders[0]
    for _ in range(2):
        orders.append(breadth_first(orders[-1][-1:], neighbours))
    orders += [_greedy(order, neighbours) for order in orders]
    # The starts are next to the source. From there, states in which the source is cut off are dropped early.
    return min(orders, key=lambda order: _cost(order, neighbours) * (1 if order[0] == starts[0] else 2))


def breadth_first(starts: list[int], neighbours: Neighbours) -> list[int]:
    order, seen = list(starts), set(starts)
    for node in order:
        fresh = sorted([other for other in neighbours[node] if other not in seen], key=lambda n: len(neighbours[n]))
        seen.update(fresh)
        order += fresh
    return order


def _greedy(guide: list[int], neighbours: Neighbours) -> list[int]:
    """Always take the node that widens the frontier least; of equals, the one found last, to finish a branch."""
    waiting = {node: set(neighbours[node]) for node in guide}
    closes = dict.fromkeys(guide, 0)
    order: dict[int, None] = {}
    queue = [(0, 0, 0, guide[0])]

    def offer(nodes: Iterable[int]) -> None:
        for node in nodes:
            widening = bool(waiting[node]) - closes[node]
            heapq.heappush(queue, (widening, len(waiting[node]) - len(neighbours[node]), -len(order), node))

    while queue:
        node = heapq.heappop(queue)[-1]
        if node in order:
            continue
        order[node] = None
        for other in neighbours[node]:
            waiting[other].remove(node)
        for other in (node, *neighbours[node]):
            if other in order and len(waiting[other]) == 1:
                (last,) = waiting[other]
                closes[last] += 1
                offer([last])
        offer(waiting[node])
    return list(order)


def _cost(order: list[int], neighbours: Neighbours) -> int:
    place = {node: position for position, node in enumerate(order)}
    links = [
        (node, other) for node in order for other in sorted([place[n] for n in neighbours[node]]) if other < place[node]
    ]
    turns = [(end, turn) for turn, (node, other) in enumerate(links) for end in (place[node], other)]
    change = [0] * len(links)
    for turn in dict(reversed(turns)).values():
        change[turn] += 1
    for turn in dict(turns).values():
        change[turn] -= 1
    return sum(GROWTH_PER_FRONTIER_NODE ** min(width, 100) for width in accumulate(change))
