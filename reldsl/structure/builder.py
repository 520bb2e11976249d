"""Build decision diagrams node by node."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce

import numpy as np

from reldsl.limits import deep_recursion
from reldsl.structure.budget import Budget
from reldsl.structure.diagram import NO, YES, Diagram

PAST_ALL_INPUTS = 1 << 29
# Tables are keyed by numbers packed into one int, which takes far less time and memory than a tuple.
# The base is odd, so that all the numbers have a say in the low bits, by which a dict finds its entries.
BASE = 1_405_542_263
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
        key = (tested * BASE + high) * BASE + low
        node = self._known.get(key)
        if node is None:
            node = self._known[key] = len(self.tested)
            self.tested.append(tested)
            self.high.append(high)
            self.low.append(low)
            if not node % NEW_ENTRIES_PER_CHECK:
                self.budget.spend(NEW_ENTRIES_PER_CHECK)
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
        self._choices = self.table()

    def _combiner(self, decisive: int) -> Callable[[int, int], int]:
        """Make `and`, which one NO decides, or `or`, which one YES decides.

        Nearly all the time is spent here, which is why it does the work of `node` without calling it.
        """
        tested, high, low, known, spend = self.tested, self.high, self.low, self._known, self.budget.spend
        results = self.table()

        def combine(first: int, second: int) -> int:
            if first > second:
                first, second = second, first
            if first <= YES:
                return first if first == decisive else second
            if first == second:
                return first
            key = first * BASE + second
            if key in results:
                return results[key]
            top, other = tested[first], tested[second]
            if top == other:
                up, down = combine(high[first], high[second]), combine(low[first], low[second])
            elif top < other:
                up, down = combine(high[first], second), combine(low[first], second)
            else:
                top, up, down = other, combine(first, high[second]), combine(first, low[second])
            fresh = len(tested)
            result = results[key] = up if up == down else known.setdefault((top * BASE + up) * BASE + down, fresh)
            if result == fresh:
                tested.append(top)
                high.append(up)
                low.append(down)
                if not fresh % NEW_ENTRIES_PER_CHECK:
                    spend(NEW_ENTRIES_PER_CHECK)
            if not len(results) % NEW_ENTRIES_PER_CHECK:
                spend(NEW_ENTRIES_PER_CHECK)
            return result

        return combine

    def input(self, position: int) -> int:
        return self.node(position, YES, NO)

    def choice(self, condition: int, high: int, low: int) -> int:
        """`high` where the condition holds and `low` elsewhere, given that `low` implies `high`."""
        if condition <= YES or high == low:
            return high if condition == YES else low
        if low == NO or high == YES:
            return self.both(condition, high) if low == NO else self.either(condition, low)
        tested, highs, lows = self.tested, self.high, self.low
        top = min(tested[condition], tested[high], tested[low])
        a, b, c = tested[condition] == top, tested[high] == top, tested[low] == top  # which of the three branch here
        if not (b or c) and highs[condition] == YES and lows[condition] == NO:
            return self.node(top, high, low)
        key = (condition * BASE + high) * BASE + low
        if key not in self._choices:
            up = self.choice(highs[condition] if a else condition, highs[high] if b else high, highs[low] if c else low)
            down = self.choice(lows[condition] if a else condition, lows[high] if b else high, lows[low] if c else low)
            self._choices[key] = up if up == down else self.node(top, up, down)
            self.budget.spend(1)
        return self._choices[key]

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
