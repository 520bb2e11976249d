"""How much of a large system there is room to draw."""

from collections.abc import Container, Sequence
from itertools import groupby

from reldsl.display.drawing.condition import Condition
from reldsl.structure.blocks import Block, Network

MOST_BOXES = 48  # a system of this many is drawn whole
BOXES_WHEN_FOLDED = 28
EVENTS_WHEN_FOLDED = 12
MOST_ARCS = 84
MOST_LEVELS = 32
LEVELS_WHEN_FOLDED = 5
MOST_RUNS_WHEN_FOLDED = 8
MOST_SINGLE_COPIES = 8
MOST_BOXES_IN_SINGLE_COPIES = 16

Run = Sequence[Block]  # one block, or the copies that make one stack


class Folding:
    """Counts the boxes that each block would take. Neither values nor failures change what is folded."""

    def __init__(self, condition: Condition, is_tree: bool, collapsed: Container[Block]) -> None:
        self._is_tree = is_tree
        self._collapsed = collapsed
        self._blocks = condition.blocks
        self._most_single = MOST_SINGLE_COPIES
        self._boxes: dict[Block, int] = {}
        self._count()
        if self._boxes[condition.top] > MOST_BOXES and any(block.batch for block in self._blocks):
            self._most_single = 2
            self._count()
        top = condition.top
        self.is_whole = self._boxes[top] <= (MOST_ARCS if isinstance(top, Network) else MOST_BOXES)
        when_folded = EVENTS_WHEN_FOLDED if is_tree else BOXES_WHEN_FOLDED
        self.budget = MOST_ARCS if self.is_whole or isinstance(top, Network) else when_folded
        self.levels = MOST_LEVELS if self.is_whole and self._levels[top] <= MOST_LEVELS else LEVELS_WHEN_FOLDED

    def inside(self, block: Block) -> tuple[Block, ...]:
        if block in self._collapsed:
            return ()
        return block.inputs or (() if self._is_tree else block.members)

    def _count(self) -> None:
        self._levels: dict[Block, int] = {}
        for block in self._blocks:
            self._boxes[block], self._levels[block] = 1, 0
            if self.inside(block):
                shown = [run[0] for run in self.runs(block)]
                self._boxes[block] = min(sum([self._boxes[part] for part in shown]), 10**6)
                self._levels[block] = 1 + max([self._levels[part] for part in shown])

    def runs(self, block: Block) -> list[Run]:
        if isinstance(block, Network):
            return [[part] for part in block.inputs]
        runs: list[Run] = []
        for batch, alike in groupby(self.inside(block), lambda part: part.batch):
            parts = list(alike)
            boxes = len(parts) * self._boxes[parts[0]]
            are_few = len(parts) <= self._most_single and (boxes <= MOST_BOXES_IN_SINGLE_COPIES or len(parts) <= 2)
            step = 1 if batch is None or are_few else batch.count
            runs += [parts[start : start + step] for start in range(0, len(parts), step)]
        return runs

    def can_open(self, block: Block, budget: int, level: int) -> bool:
        if level >= self.levels:
            return False
        if isinstance(block, Network):
            return len(block.arcs) <= MOST_ARCS and len(block.inputs) <= budget
        return self._boxes[block] <= budget or budget >= min(MOST_RUNS_WHEN_FOLDED, len(self.runs(block)))

    def shared_out(self, block: Block, budget: int) -> list[tuple[Run, int]]:
        """Each run with its share of the budget. A share of 0 marks the parts that are left out of a long row."""
        runs = self.runs(block)
        left_out: list[Block] = []
        most = MOST_RUNS_WHEN_FOLDED
        if self._boxes[block] > budget and len(runs) > most and not isinstance(block, Network):
            left_out = [part for run in runs[most - 2 : -1] for part in run]
            runs, budget = [*runs[: most - 2], runs[-1]], budget - 1
        shares = {}
        for done, index in enumerate(sorted(range(len(runs)), key=lambda index: self._boxes[runs[index][0]])):
            shares[index] = min(self._boxes[runs[index][0]], budget // (len(runs) - done))
            budget -= shares[index]
        shared = [(run, shares[index]) for index, run in enumerate(runs)]
        return [*shared[:-1], (left_out, 0), shared[-1]] if left_out else shared
