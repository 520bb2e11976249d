"""A finished decision diagram, held as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reldsl.structure.arrays import Indices

NO, YES = 0, 1


class Level(NamedTuple):
    """The nodes that test one input, and where each leads."""

    input: int
    nodes: slice
    high: Indices
    low: Indices


@dataclass(frozen=True, eq=False)
class Diagram:
    """Node i tests the input `tested[i]`, and leads to `high[i]` if that works or to `low[i]` if not.

    Nodes 0 and 1 are the answers NO and YES. The rest follow from the last input up to the first, so a node comes
    after those it leads to, and the root is last.

    The same arrays can hold a family of sets (a zero-suppressed diagram). Each route from the root to YES is then
    one set, made of the inputs at which it went high.
    """

    tested: Indices
    high: Indices
    low: Indices

    def __len__(self) -> int:
        return len(self.tested)

    @cached_property
    def levels(self) -> list[Level]:
        """From the bottom up."""
        starts = (np.flatnonzero(self.tested[2:] != self.tested[1:-1]) + 2).tolist()
        return [
            Level(int(self.tested[start]), slice(start, stop), self.high[start:stop], self.low[start:stop])
            for start, stop in pairwise([*starts, len(self)])
        ]

    def nodes(self) -> Iterator[tuple[int, int, int]]:
        """(input, high, low) for every node but the two answers, from the bottom up."""
        return zip(self.tested[2:].tolist(), self.high[2:].tolist(), self.low[2:].tolist(), strict=True)

    def without_idle_inputs(self) -> "tuple[Diagram, list[int]]":
        """The diagram with the inputs that it tests numbered from 0, and their former numbers."""
        used = np.bincount(self.tested[2:]).nonzero()[0]
        return Diagram(used.searchsorted(self.tested), self.high, self.low), used.tolist()


def vote_diagram(needed: int, size: int) -> Diagram:
    """At least `needed` of `size` inputs work. A node stands for how many more are wanted from the inputs left."""
    tested, high, low = [size, size], [NO, YES], [NO, YES]
    below: dict[int, int] = {}
    for position in reversed(range(size)):
        wanted = range(max(1, needed - position), min(needed, size - position) + 1)
        high += [below.get(more - 1, YES) for more in wanted]
        low += [below.get(more, NO) for more in wanted]
        below = {more: node for node, more in enumerate(wanted, len(tested))}
        tested += [position] * len(wanted)
    return Diagram(np.array(tested), np.array(high), np.array(low))
