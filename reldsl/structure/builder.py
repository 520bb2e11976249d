"""Build decision diagrams node by node."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce

import numpy as np

from reldsl.limits import deep_recursion
from reldsl.structure.budget import Budget
from reldsl.structure.diagram import NO, YES, Diagram

PAST_ALL_INPUTS = 1 << 29
# Tables are keyed by numbers packed into one int, which takes far less time and memory than a tuple.
BITS = 30
NEW_ENTRIES_PER_CHECK = 1 << 7


class Nodes:
    """A growing table in which no node occurs twice, so that equal diagrams have equal roots."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.tested = [PAST_ALL_INPUTS, PAST_ALL_INPUTS]
        self.high = [NO, YES]
        self.low = [NO, YES]
        self._known: dict[int, int] = {}
        self._tables = [self._known]

    def table(self) -> dict[int, int]:
        """A place to remember the results of an operation, for as long as the building lasts."""
        self._tables.append({})
        return self._tables[-1]

    @contextmanager
    def building(self) -> Iterator[None]:
        """All building goes on inside this. It frees the tables even if a notebook holds on to an error's frames."""
        try:
            with deep_recursion():
                yield
        finally:
            for table in self._tables:
                table.clear()

    def node(self, tested: int, high: int, low: int) -> int:
        key = (tested << BITS | high) << BITS | low
        node = self._known.get(key)
        if node is None:
            node = self._known[key] = len(self.tested)
            self.tested.append(tested)
            self.high.append(high)
            self.low.append(low)
            self.budget.spend(1)
        return node

    def finish(self, root: int) -> Diagram:
        """The diagram of the nodes that `root` leads to."""
        tested, high, low = self.tested, self.high, self.low
        reached, newest = {NO, YES}, {root}
        while newest := newest - reached:
            reached |= newest
            newest = {high[node] for node in newest} | {low[node] for node in newest}
        order = sorted(sorted(reached), key=tested.__getitem__, reverse=True)
        number = {node: position for position, node in enumerate(order)}
        return Diagram(
            np.array([tested[node] for node in order]),
            np.array([number[high[node]] for node in order]),
            np.array([number[low[node]] for node in order]),
        )


class Builder(Nodes):
    """Diagrams of structure functions, in which a working input never does harm."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.both = self._combiner(decisive=NO)
        self.either = self._combiner(decisive=YES)

    def _combiner(self, decisive: int) -> Callable[[int, int], int]:
        """Make `and`, which one NO decides, or `or`, which one YES decides. Nearly all the time is spent here."""
        tested, high, low, node, spend = self.tested, self.high, self.low, self.node, self.budget.spend
        results = self.table()

        def combine(first: int, second: int) -> int:
            if first > second:
                first, second = second, first
            if first <= YES:
                return first if first == decisive else second
            if first == second:
                return first
            key = first << BITS | second
            result = results.get(key)
            if result is not None:
                return result
            top, other = tested[first], tested[second]
            if top == other:
                up, down = combine(high[first], high[second]), combine(low[first], low[second])
            elif top < other:
                up, down = combine(high[first], second), combine(low[first], second)
            else:
                top, up, down = other, combine(first, high[second]), combine(first, low[second])
            result = results[key] = up if up == down else node(top, up, down)
            if not len(results) % NEW_ENTRIES_PER_CHECK:
                spend(NEW_ENTRIES_PER_CHECK)
            return result

        return combine

    def input(self, position: int) -> int:
        return self.node(position, YES, NO)

    def choice(self, condition: int, high: int, low: int) -> int:
        """`high` where the condition holds and `low` elsewhere, given that `low` implies `high`."""
        top = self.tested[condition]
        is_one_input = self.high[condition] == YES and self.low[condition] == NO
        if is_one_input and top < self.tested[high] and top < self.tested[low]:
            return low if high == low else self.node(top, high, low)
        return self.either(self.both(condition, high), low)

    def at_least(self, needed: int, inputs: Sequence[int]) -> int:
        # Working from the bottom up puts each input on top of what is built, and so does not copy that.
        inputs = sorted(inputs, key=self.tested.__getitem__, reverse=True)
        if needed in (1, len(inputs)):
            return reduce(self.either if needed == 1 else self.both, inputs)
        enough = [YES] + [NO] * needed
        for seen, condition in enumerate(inputs, 1):
            for count in range(min(seen, needed), max(0, needed - (len(inputs) - seen) - 1), -1):
                enough[count] = self.choice(condition, enough[count - 1], enough[count])
        return enough[needed]

    def substitute(self, diagram: Diagram, inputs: Sequence[int]) -> int:
        """A finished diagram, with a function in the place of each of its inputs."""
        built = [NO, YES]
        for position, high, low in diagram.nodes():
            built.append(self.choice(inputs[position], built[high], built[low]))
        return built[-1]
