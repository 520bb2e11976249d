"""The shape of a network, and the series and parallel reductions that shrink it."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

SOURCE, SINK = 0, 1
# What a link or node depends on is a number from 0 up, or one of these.
ALWAYS, NEVER = -1, -2


class Link(NamedTuple):
    tail: int
    head: int
    two_way: bool
    needs: int

    def directions(self) -> tuple[tuple[int, int], ...]:
        return ((self.tail, self.head), (self.head, self.tail)) if self.two_way else ((self.tail, self.head),)


def reached_from(start: int, steps: Iterable[tuple[int, int]]) -> set[int]:
    onward = defaultdict(list)
    for tail, head in steps:
        onward[tail].append(head)
    reached, pending = {start}, [start]
    while pending:
        for node in onward[pending.pop()]:
            if node not in reached:
                reached.add(node)
                pending.append(node)
    return reached


class Reduction:
    """Drops the links that no route can use, and merges those in series or in parallel.

    `vote(k, inputs)` gives the number of something that works when k of those inputs do.
    """

    def __init__(self, links: list[Link], nodes: dict[int, int], vote: Callable[[int, list[int]], int]) -> None:
        self._nodes, self._vote = nodes, vote
        self._links: dict[tuple[int, int, bool], Link] = {}
        self._at: dict[int, dict[tuple[int, int, bool], None]] = defaultdict(dict)
        links = [link for link in links if NEVER not in (link.needs, nodes.get(link.tail), nodes.get(link.head))]
        steps = [step for link in links for step in link.directions() if step[0] != SINK and step[1] != SOURCE]
        useful = reached_from(SOURCE, steps) & reached_from(SINK, [(head, tail) for tail, head in steps])
        for link in links:
            if link.tail in useful and link.head in useful:
                self._add(link)

    def links(self) -> list[Link]:
        """The links that are left. What the nodes need is brought up to date in the mapping that was given."""
        self._merge_twins()
        pending = deque(self._at)
        while pending:
            node = pending.popleft()
            if node > SINK and len(self._at[node]) <= 2:
                pending += self._bypass(node)
        return list(self._links.values())

    def _add(self, link: Link) -> None:
        steps = [(tail, head) for tail, head in link.directions() if tail not in (head, SINK) and head != SOURCE]
        if not steps:
            return
        key = (*min(steps), len(steps) == 2)
        twin = self._links.get(key)
        self._links[key] = Link(*key, self._vote(1, [twin.needs, link.needs]) if twin else link.needs)
        self._at[link.tail][key] = self._at[link.head][key] = None

    def _remove(self, node: int) -> list[Link]:
        keys = list(self._at[node])
        for key in keys:
            del self._at[key[0]][key], self._at[key[1]][key]
        return [self._links.pop(key) for key in keys]

    def _merge_twins(self) -> None:
        """Nodes that can fail, with the same perfect links, are in parallel: one stage of a block diagram."""
        twins = defaultdict(list)
        for node in self._nodes:
            links = [self._links[key] for key in self._at[node]]
            if links and all(link.needs == ALWAYS for link in links):
                steps = [step for link in links for step in link.directions()]
                twins[frozenset((tail, True) if head == node else (head, False) for tail, head in steps)].append(node)
        for kept, *others in twins.values():
            self._nodes[kept] = self._vote(1, [self._nodes[node] for node in (kept, *others)])
            for node in others:
                self._remove(node)

    def _bypass(self, node: int) -> list[int]:
        """Take out a node that has two links at most, and return its neighbours."""
        links = self._remove(node)
        steps = [step for link in links for step in link.directions()]
        through = [(tail, head) for tail, to in steps for on, head in steps if to == node == on and tail != head]
        if through:
            needs = {links[0].needs: None, self._nodes.get(node, ALWAYS): None, links[1].needs: None}
            self._add(Link(*through[0], len(through) == 2, self._vote(len(needs), list(needs))))
        return [link.tail + link.head - node for link in links]
