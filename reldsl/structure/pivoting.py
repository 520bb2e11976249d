"""The rule for a module that is a decision diagram: pivot on each input in turn, a level at a time.

Chances and rates are first tried in plain probabilities, which is quick. The times at which that underflows, or
loses digits in a subtraction, are done again in logarithms.
"""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from reldsl.structure.arrays import Array, Indices, in_slices, largest_finite, log_complement, log_sum, sharpened
from reldsl.structure.budget import diagram_budget
from reldsl.structure.diagram import NO, YES, Diagram, Level
from reldsl.structure.families import cuts_completed

SMALLEST_PLAIN = 1e-280
SMALLEST_GAP = 1e-4  # a difference that is less than this share of its terms has lost too many digits
NODES_PER_ARRAY_STEP = 30  # this many nodes take as long in Python as a whole level in NumPy
ROOM_FOR_PAIRS = 32  # rows kept free for each node, in case gaps must be found without subtracting


def plain_table(diagram: Diagram, works: Array, fails: Array) -> Array:
    """For each node and time, the chances of ending at YES and at NO: an array (nodes, 2, times)."""
    table = np.empty((len(diagram), 2, works.shape[1]))
    table[NO], table[YES] = [[0], [1]], [[1], [0]]
    for position, nodes, high, low in diagram.levels:
        table[nodes] = works[position] * table.take(high, axis=0) + fails[position] * table.take(low, axis=0)
    return table


def plain_chances(diagram: Diagram, works: list[float], fails: list[float]) -> tuple[float, float]:
    """The last row of `plain_table` at a single time. A narrow diagram is quicker without arrays."""
    if len(diagram) > NODES_PER_ARRAY_STEP * len(works):
        up, down = plain_table(diagram, np.array(works)[:, None], np.array(fails)[:, None])[-1, :, 0].tolist()
        return up, down
    ups, downs = [0.0, 1.0], [1.0, 0.0]
    for position, high, low in diagram.nodes():
        p, q = works[position], fails[position]
        ups.append(p * ups[high] + q * ups[low])
        downs.append(p * downs[high] + q * downs[low])
    return ups[-1], downs[-1]


def log_table(diagram: Diagram, works: Array, fails: Array) -> Array:
    """The same as `plain_table`, with logarithms in and out."""
    table = np.empty((len(diagram), 2, works.shape[1]))
    table[NO], table[YES] = [[-np.inf], [0.0]], [[0.0], [-np.inf]]
    for position, nodes, high, low in diagram.levels:
        table[nodes] = np.logaddexp(works[position] + table[high], fails[position] + table[low])
    return table


@dataclass(frozen=True)
class DiagramRule:
    diagram: Diagram

    def chances(self, works: Array, fails: Array) -> tuple[Array, Array]:
        both = sharpened(*in_slices(self._chances, 2 * len(self.diagram), works, fails))
        return both[0], both[1]

    def _chances(self, works: Array, fails: Array) -> Array:
        if works.shape[1] == 1:
            plain = np.array([plain_chances(self.diagram, *np.exp([works[:, 0], fails[:, 0]]).tolist())]).T
        else:
            plain = plain_table(self.diagram, np.exp(works), np.exp(fails))[-1]
        both = np.log(plain)
        again = plain.min(axis=0) < SMALLEST_PLAIN
        if again.any():
            both[:, again] = log_table(self.diagram, works[:, again], fails[:, again])[-1]
        return both

    def rate(self, works: Array, fails: Array, rates: Array) -> Array:
        rate = in_slices(self._plain_rate, 4 * len(self.diagram), works, fails, rates)
        again = np.isnan(rate)
        if again.any():
            rows = ROOM_FOR_PAIRS * len(self.diagram)
            rate[again] = in_slices(self._log_rate, rows, works[:, again], fails[:, again], rates[:, again])
        return rate

    def _plain_rate(self, works: Array, fails: Array, rates: Array) -> Array:
        """Density over reliability, by the product rule; NaN where that cannot be trusted."""
        scale = largest_finite(works + rates)
        works, fails, densities = np.exp(works), np.exp(fails), np.exp(works + rates - scale)
        table = plain_table(self.diagram, works, fails)
        # Beside each node's density goes what it would be with nothing subtracted, which bounds its error.
        density = np.zeros_like(table)
        for position, nodes, high, low in self.diagram.levels:
            larger = np.minimum(table[high, 0], table[low, 1])
            gap = larger - np.minimum(table[low, 0], table[high, 1])
            own = densities[position] * np.stack([gap, larger], axis=1)
            density[nodes] = own + works[position] * density[high] + fails[position] * density[low]
        (value, bound), reliability = density[-1], table[-1, 0]
        trusted = (np.minimum(value, reliability) > SMALLEST_PLAIN) & (value > SMALLEST_GAP * bound)
        return np.where(trusted, scale + np.log(value / reliability), np.nan)

    def _log_rate(self, works: Array, fails: Array, rates: Array) -> Array:
        """A node's rate is a mean over its two branches, weighted by their shares in its chance of working."""
        table = log_table(self.diagram, works, fails)
        gaps, reliability = self._gaps(table, works, fails), table[:, 0]
        rate = np.full_like(reliability, -np.inf)
        for position, nodes, high, low in self.diagram.levels:
            up, down = works[position] + reliability[high], fails[position] + reliability[low]
            own = rates[position] + np.minimum(gaps[nodes] - reliability[high], 0)
            rate[nodes] = np.logaddexp(
                np.where(up > -np.inf, np.logaddexp(own, rate[high]) - np.logaddexp(0, down - up), -np.inf),
                np.where(down > -np.inf, rate[low] - np.logaddexp(0, up - down), -np.inf),
            )
        return np.where(reliability[-1] > -np.inf, rate[-1], np.nan)

    def _gaps(self, table: Array, works: Array, fails: Array) -> Array:
        """For each node and time, the chance that its high branch works and its low branch does not.

        Where subtracting would lose digits, pivot both branches on their next input and ask the same of each pair.
        """
        diagram, times = self.diagram, table.shape[2]
        budget = diagram_budget("Finding which parts of this system are critical", "Ask it of a smaller system.")
        shape = (len(diagram), len(diagram), times)
        better, worse = diagram.high.repeat(times), diagram.low.repeat(times)
        time = np.tile(np.arange(times), len(diagram))
        rounds = []
        while len(time):
            budget.spend(len(time) * 2 // 3)
            larger, ratio = _difference(table[better, :, time], table[worse, :, time])
            gaps, doubtful = larger + log_complement(ratio), (better != worse) & (ratio > -SMALLEST_GAP)
            keys = np.ravel_multi_index((better[doubtful], worse[doubtful], time[doubtful]), shape)
            keys, pair = np.unique(keys, return_inverse=True)
            better, worse, time = np.unravel_index(keys, shape)
            pivot = np.minimum(diagram.tested[better], diagram.tested[worse])
            rounds.append((gaps, doubtful, pair, works[pivot, time], fails[pivot, time]))
            better, worse, time = self._branches(better, pivot), self._branches(worse, pivot), np.tile(time, 2)
        below = np.empty(0)
        for gaps, doubtful, pair, pivot_works, pivot_fails in reversed(rounds):
            up, down = below.reshape(2, -1)
            gaps[doubtful] = np.logaddexp(pivot_works + up, pivot_fails + down)[pair]
            below = gaps
        return below.reshape(len(diagram), times)

    def _branches(self, nodes: Indices, pivot: Indices) -> Indices:
        """Where the nodes lead if the pivot works, followed by where they lead if it fails."""
        moves = self.diagram.tested[nodes] == pivot
        return np.where(moves, (self.diagram.high[nodes], self.diagram.low[nodes]), nodes).ravel()

    def critical(self, works: Array, fails: Array) -> Array:
        critical = in_slices(self._critical_by_subtraction, 4 * len(self.diagram), works, fails)
        again = np.isnan(critical).any(axis=0)
        if again.any():
            rows = ROOM_FOR_PAIRS * len(self.diagram)
            critical[:, again] = in_slices(self._critical_by_pairs, rows, works[:, again], fails[:, again])
        return critical

    def _critical_by_subtraction(self, works: Array, fails: Array) -> Array:
        """NaN where too many digits are lost."""
        table, critical = log_table(self.diagram, works, fails), np.empty_like(works)
        for (position, nodes, high, low), reach in self._descent(works, fails):
            larger, ratio = _difference(table[high], table[low])
            value, bound = log_sum(reach[nodes] + larger + log_complement(ratio)), log_sum(reach[nodes] + larger)
            critical[position] = np.where(value >= bound + np.log(SMALLEST_GAP), value, np.nan)
        return critical

    def _critical_by_pairs(self, works: Array, fails: Array) -> Array:
        gaps, critical = self._gaps(log_table(self.diagram, works, fails), works, fails), np.empty_like(works)
        for level, reach in self._descent(works, fails):
            critical[level.input] = log_sum(reach[level.nodes] + gaps[level.nodes])
        return critical

    def _descent(self, works: Array, fails: Array) -> Iterator[tuple[Level, Array]]:
        """Each level from the top down, with the chance of having reached each node by way of the levels above."""
        reach = np.full((len(self.diagram), works.shape[1]), -np.inf)
        reach[-1] = 0
        for level in reversed(self.diagram.levels):
            yield level, reach
            np.logaddexp.at(reach, level.high, reach[level.nodes] + works[level.input])
            np.logaddexp.at(reach, level.low, reach[level.nodes] + fails[level.input])

    def fails_despite(self, works: Array, fails: Array) -> Array:
        return in_slices(self._fails_despite, 4 * len(self.diagram), works, fails)

    def _fails_despite(self, works: Array, fails: Array) -> Array:
        failing = log_table(self.diagram, works, fails)[:, 1]
        despite = np.empty_like(works)
        passed = np.array([NO])  # the lower nodes that some route has reached without testing this input
        for (position, nodes, high, low), reach in self._descent(works, fails):
            passed = passed[passed < nodes.start]
            despite[position] = log_sum(np.vstack([reach[nodes] + failing[high], reach[passed] + failing[passed]]))
            passed = np.unique(np.concatenate([passed, high, low]))
        return despite

    def completes_cut(self, works: Array, fails: Array) -> Array:
        certain = np.zeros(works.shape[1])
        with closing(cuts_completed(self.diagram)) as rests:
            return np.array([DiagramRule(rest).chances(fails, works)[0] if rest else certain for rest in rests])


def _difference(better: Array, worse: Array) -> tuple[Array, Array]:
    """R(better) - R(worse), or F(worse) - F(better) if those are smaller: the larger term, and the other over it."""
    larger = np.minimum(better[:, 0], worse[:, 1])
    ratio = np.minimum(worse[:, 0], better[:, 1]) - larger
    return larger, np.where(larger > -np.inf, np.minimum(ratio, 0), -np.inf)
