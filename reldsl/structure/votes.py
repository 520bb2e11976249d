"""The rule for a large k-out-of-n module, in time proportional to n.

Multiplying every input's odds of working by one factor tilts the distribution of N, the number that work, in a
known way. We tilt until the mean of N is k - 1/2. The chances that N is near k are then large, however far out in
a tail they really lie, so a short Fourier sum gives them to full precision. Undoing the tilt is exact.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reldsl.structure.arrays import Array, Indices, log_complement, over_others
from reldsl.structure.rules import weighted_rate

NEGLIGIBLE_LOG = 45  # terms below exp(-45) of the total are left out
HALVINGS = 14


class Tilt:
    """The tilted distribution of N at one time. `works` and `fails` are logarithms, one for each input."""

    def __init__(self, needed: int, works: Array, fails: Array) -> None:
        odds = works - fails
        rank = np.argpartition(-odds, needed - 1)
        pivot = odds[rank[needed - 1]]
        # Inputs with equal odds are of one kind, and the sums below run over kinds.
        odds, self._kind, counts = np.unique(
            np.where(odds == pivot, 0.0, odds - pivot), return_inverse=True, return_counts=True
        )
        shift = _shift_for_mean(needed - 0.5, odds, counts)
        self._tilt = shift - pivot
        tilted_works, tilted_fails = -np.logaddexp(0, -odds - shift), -np.logaddexp(0, odds + shift)
        self._tilted_works = tilted_works[self._kind]
        self._transform(needed, np.exp(tilted_works), np.exp(tilted_fails), counts)
        # The tilt is undone by comparing true and tilted chances of the likeliest state with k, or k - 1, working.
        self._among_best = np.zeros(len(works), bool)
        self._among_best[rank[:needed]] = True
        if_works, if_fails = works - self._tilted_works, fails - tilted_fails[self._kind]
        self._untilt_k = np.where(self._among_best, if_works, if_fails)
        self._untilt_fewer = self._untilt_k.copy()
        self._untilt_fewer[rank[needed - 1]] = if_fails[rank[needed - 1]]

    def _transform(self, needed: int, works: Array, fails: Array, counts: Indices) -> None:
        """The characteristic function of N - k, at the few frequencies where it is not negligible."""
        variance = float(counts @ (works * fails))
        reach = math.ceil(math.sqrt(2 * NEGLIGIBLE_LOG * variance)) + 20
        self._excess = np.fft.ifftshift(np.arange(-reach, reach + 1))
        angles = 2 * np.pi * np.arange(reach + 1) / len(self._excess)
        angles = angles[variance * (1 - np.cos(angles)) < NEGLIGIBLE_LOG]
        self._factors = fails[:, None] + works[:, None] * np.exp(1j * angles)
        powers = self._factors if counts.max() == 1 else self._factors ** counts[:, None]
        self._spectrum = powers.prod(axis=0) * np.exp(-1j * needed * angles)

    def _sum(self, weights: Array, of_others: bool = False) -> Array:
        """log of the tilted mean of a weight for each value of N - k. N may leave out each input in turn."""
        terms = self._spectrum * np.fft.rfft(weights)[: len(self._spectrum)] / len(weights)
        terms[1:] *= 2
        total = ((1 / self._factors) @ terms)[self._kind] if of_others else terms.sum()
        return np.log(np.maximum(total.real, 0))

    def _tail(self, start: int, direction: int) -> Array:
        """Weights that undo the tilt for the values of N - k from `start` up (direction 1) or down (-1)."""
        distance = (self._excess - start) * direction
        return np.where(distance > 0, np.exp(-abs(self._tilt) * distance), distance == 0)

    def _untilt_others(self) -> Array:
        return np.where(self._among_best, over_others(np.add, self._untilt_k), over_others(np.add, self._untilt_fewer))

    def exactly_enough(self) -> Array:
        return self._untilt_k.sum() + self._sum(self._excess == 0)

    def chances(self) -> Array:
        """The smaller tail is summed, and gives the larger."""
        if self._tilt >= 0:
            works = self._untilt_k.sum() + self._sum(self._tail(0, 1))
            return np.array([works, log_complement(works)])
        fails = self._untilt_fewer.sum() + self._sum(self._tail(-1, -1))
        return np.array([log_complement(fails), fails])

    def critical(self) -> Array:
        return self._untilt_others() + self._sum(self._excess == -1, of_others=True)

    def shares(self) -> Array:
        """For each input, the chance that it works and is critical, given that the module works."""
        tilted = self._tilted_works + self._sum(self._excess == -1, of_others=True)
        if self._tilt >= 0:
            return tilted - self._sum(self._tail(0, 1))
        return tilted + self._untilt_k.sum() - self.chances()[0]

    def too_few_others(self) -> Array:
        """For each input, the chance that fewer than k of the others work."""
        if self._tilt >= 0:
            return log_complement(self._untilt_others() - self._tilt + self._sum(self._tail(0, 1), of_others=True))
        return self._untilt_others() + self._sum(self._tail(-1, -1), of_others=True)


def _shift_for_mean(mean: float, odds: Array, counts: Indices) -> float:
    """What to add to every log odds to give N this mean. The k-th largest is 0, which bounds the answer."""
    against = np.exp(-odds)
    shift, step = 0.0, math.log(2 * counts.sum())
    for _ in range(HALVINGS):
        step /= 2
        shift += step if counts @ (1 / (1 + against * math.exp(-shift))) < mean else -step
    return shift


def at_each_time(answer: Callable[[Tilt], Array], needed: int, works: Array, fails: Array) -> Array:
    return np.array([answer(Tilt(needed, *column)) for column in zip(works.T, fails.T, strict=True)]).T


@dataclass(frozen=True)
class LargeVoteRule:
    needed: int

    def chances(self, works: Array, fails: Array) -> tuple[Array, Array]:
        both = at_each_time(Tilt.chances, self.needed, works, fails)
        return both[0], both[1]

    def rate(self, works: Array, fails: Array, rates: Array) -> Array:
        return weighted_rate(at_each_time(Tilt.shares, self.needed, works, fails), works, rates)

    def critical(self, works: Array, fails: Array) -> Array:
        return at_each_time(Tilt.critical, self.needed, works, fails)

    def fails_despite(self, works: Array, fails: Array) -> Array:
        return at_each_time(Tilt.too_few_others, self.needed - 1, works, fails)

    def completes_cut(self, works: Array, fails: Array) -> Array:
        return at_each_time(Tilt.too_few_others, self.needed, works, fails)
