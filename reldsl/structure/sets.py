"""Count, list and sum over the minimal paths or the minimal cuts of a system.

A minimal set of a module is a minimal set of its inputs, with each input replaced by a minimal set of its own.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from reldsl import limits
from reldsl.errors import LimitError
from reldsl.structure.arrays import Array, in_slices, log_sum
from reldsl.structure.budget import Budget, exact_budget
from reldsl.structure.chances import LARGEST_SMALL_VOTE, Evaluation
from reldsl.structure.diagram import NO, YES, Diagram
from reldsl.structure.families import minimal_sets
from reldsl.structure.modules import Vote
from reldsl.structure.votes import Tilt, at_each_time
from reldsl.structure.wiring import ALWAYS, NEVER

# A list as (first, rest), or None if empty. Branches of a search share their tails instead of copying them.
Chain = tuple[int, Any] | None


class AnyOf:
    """The family of all the sets of `chosen` inputs."""

    def __init__(self, chosen: int) -> None:
        self.chosen = chosen

    def count(self, counts: list[int], budget: Budget) -> int:
        if self.chosen in (1, len(counts)):
            return sum(counts) if self.chosen == 1 else math.prod(counts)
        *rarer, (commonest, repeats) = reversed(Counter(counts).most_common())
        ways = [1]  # of choosing 0, 1, 2, ... of the rarer inputs
        for count in [count for count, times in rarer for _ in range(times)]:
            budget.spend(len(ways) * (1 + ways[-1].bit_length() // 1000))
            ways = [skip + count * take for skip, take in zip([*ways, 0], [0, *ways], strict=True)][: self.chosen + 1]
        budget.spend(len(ways) * repeats)
        rest = range(self.chosen, self.chosen - len(ways), -1)
        return sum(way * math.comb(repeats, more) * commonest**more for way, more in zip(ways, rest, strict=True))

    def smallest(self, sizes: list[int]) -> int:
        return sum(sorted(sizes)[: self.chosen])

    def within(self, sizes: list[int], most: float) -> Iterator[Chain]:
        order = sorted(range(len(sizes)), key=sizes.__getitem__)
        before = [0, *accumulate([sizes[position] for position in order])]
        pending: list[tuple[int, int, float, Chain]] = [(0, self.chosen, most, None)]
        while pending:
            start, wanted, room, taken = pending.pop()
            if not wanted:
                yield taken
            elif start + wanted <= len(sizes) and before[start + wanted] - before[start] <= room:
                pending.append((start + 1, wanted, room, taken))
                pending.append((start + 1, wanted - 1, room - sizes[order[start]], (order[start], taken)))

    def log_total(self, weights: Array) -> Array:
        if self.chosen in (1, len(weights)):
            return log_sum(weights) if self.chosen == 1 else weights.sum(axis=0)
        if len(weights) > LARGEST_SMALL_VOTE:
            return at_each_time(Tilt.exactly_enough, self.chosen, weights, np.zeros_like(weights))
        totals = np.full((self.chosen + 1, weights.shape[1]), -np.inf)
        totals[0] = 0
        for weight in weights:
            totals[1:] = np.logaddexp(totals[1:], totals[:-1] + weight)
        return totals[-1]


class RoutesOf:
    """The family that a zero-suppressed diagram holds."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self._nodes = list(diagram.nodes())

    def count(self, counts: list[int], budget: Budget) -> int:
        totals = [0, 1]
        for member, holding, lacking in self._nodes:
            totals.append(counts[member] * totals[holding] + totals[lacking])
        return totals[-1]

    def _smallest_from(self, sizes: list[int]) -> list[int]:
        least = [sum(sizes) + 1, 0]
        for member, holding, lacking in self._nodes:
            least.append(min(sizes[member] + least[holding], least[lacking]))
        return least

    def smallest(self, sizes: list[int]) -> int:
        return self._smallest_from(sizes)[-1]

    def within(self, sizes: list[int], most: float) -> Iterator[Chain]:
        least = self._smallest_from(sizes)
        pending: list[tuple[int, float, Chain]] = [(len(least) - 1, most, None)]
        while pending:
            node, room, taken = pending.pop()
            if node == NO or least[node] > room:
                continue
            if node == YES:
                yield taken
            else:
                member, holding, lacking = self._nodes[node - 2]
                pending += [(lacking, room, taken), (holding, room - sizes[member], (member, taken))]

    def log_total(self, weights: Array) -> Array:
        return in_slices(self._log_total, len(self.diagram), weights)

    def _log_total(self, weights: Array) -> Array:
        totals = np.empty((len(self.diagram), weights.shape[1]))
        totals[NO], totals[YES] = -np.inf, 0
        for member, nodes, holding, lacking in self.diagram.levels:
            totals[nodes] = np.logaddexp(weights[member] + totals[holding], totals[lacking])
        return totals[-1].copy()


def _links(chain: Chain) -> list[int]:
    items = []
    while chain:
        item, chain = chain
        items.append(item)
    return items


class MinimalSets:
    def __init__(self, evaluation: Evaluation, cuts: bool) -> None:
        self._evaluation, self._tree, self._cuts = evaluation, evaluation.tree, cuts
        self._word = "cuts" if cuts else "paths"
        # The only minimal path of a system that always works is empty, and it has no cut; and the other way round.
        self._constants = {NEVER: int(cuts), ALWAYS: int(not cuts)}
        self._families = {shape: self._family(shape) for shape in {shape for shape, _ in self._tree.modules.values()}}

    def _family(self, shape: Vote | Diagram) -> AnyOf | RoutesOf:
        if isinstance(shape, Diagram):
            return RoutesOf(minimal_sets(shape, self._cuts))
        return AnyOf(shape.size - shape.needed + 1 if self._cuts else shape.needed)

    @cached_property
    def count(self) -> int:
        budget = exact_budget(f"Counting the minimal {self._word}")
        counts = dict.fromkeys(range(self._tree.components), 1) | self._constants
        for number, (shape, inputs) in self._tree.modules.items():
            counts[number] = self._families[shape].count([counts.pop(inner) for inner in inputs], budget)
        return counts[self._tree.top]

    def log_total(self, weights: Array) -> Array:
        """The sum over the sets of the product of their members' weights, with logarithms in and out."""
        table = self._evaluation.table(weights, np.log(self._constants[NEVER]), np.log(self._constants[ALWAYS]))
        for layer in self._evaluation.layers:
            layer.store(table, self._families[layer.shape].log_total(*layer.gather(table)))
        return table[self._tree.top].copy()

    def listing(self, order: int | None) -> list[tuple[int, ...]]:
        """The sets of at most `order` components, smallest first."""
        if self._tree.top in self._constants:
            return [()] * self.count
        sets = Budget(limits.MAX_LISTED_SETS, self._too_many(f"{limits.MAX_LISTED_SETS:,} sets (MAX_LISTED_SETS)"))
        names = Budget(limits.MAX_LISTED_NAMES, self._too_many(f"{limits.MAX_LISTED_NAMES:,} names (MAX_LISTED_NAMES)"))
        if order is None and self.count > sets.left:
            raise LimitError(sets.refusal)
        found = []
        for members in self._search(self._tree.components if order is None else order):
            sets.spend(1)
            names.spend(len(members))
            found.append(tuple(sorted(members)))
        return sorted(found, key=lambda members: (len(members), members))

    def _too_many(self, limit: str) -> str:
        return (
            f"Listing these minimal {self._word} would pass the limit of {limit}. Ask for `count_{self._word}`,"
            f" or list only the smallest, as in `minimal_{self._word}(order=2)`."
        )

    def _search(self, order: int) -> Iterator[list[int]]:
        """Replace modules by their sets until only components are left. No branch of the search is a dead end."""
        modules, top = self._tree.modules, self._tree.top
        least = [1] * self._tree.components
        for shape, inputs in modules.values():
            least.append(self._families[shape].smallest([least[inner] for inner in inputs]))

        def replace(slack: int, unopened: tuple[int, Chain], members: Chain) -> Iterator[tuple[int, Chain, Chain]]:
            """Each way to open the first module. `slack` is how much the set may yet grow beyond its least size."""
            number, rest = unopened
            shape, inputs = modules[number]
            for chosen in self._families[shape].within([least[inner] for inner in inputs], slack + least[number]):
                left, waiting, held = slack + least[number], rest, members
                for position in _links(chosen):
                    inner = inputs[position]
                    left -= least[inner]
                    waiting, held = ((inner, waiting), held) if inner in modules else (waiting, (inner, held))
                yield left, waiting, held

        start = (order - least[top], (top, None), None) if top in modules else (order - 1, None, (top, None))
        pending: list[Iterator[tuple[int, Chain, Chain]]] = [iter([start])] if order >= least[top] else []
        while pending:
            for slack, unopened, members in pending[-1]:
                if unopened:
                    pending.append(replace(slack, unopened, members))
                    break
                yield _links(members)
            else:
                pending.pop()
