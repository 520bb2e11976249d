"""What a module makes of its independent inputs, and the closed rules for series and parallel.

Every array holds logarithms, with a row for each input and a column for each time.
"""

from typing import Protocol

import numpy as np

from reldsl.structure.arrays import Array, largest_finite, log_complement, log_sum, over_others

# Below this, the chance that any of several events occurs is the sum of their chances, to the last digit.
RARE = 1e-20


class Rule(Protocol):
    def chances(self, works: Array, fails: Array) -> tuple[Array, Array]:
        """That the module works, and that it fails."""

    def rate(self, works: Array, fails: Array, rates: Array) -> Array:
        """The module's hazard rate."""

    def critical(self, works: Array, fails: Array) -> Array:
        """For each input, the chance that the others leave the outcome to it: Birnbaum's importance."""

    def fails_despite(self, works: Array, fails: Array) -> Array:
        """For each input, the chance that the module fails if that input works."""

    def completes_cut(self, works: Array, fails: Array) -> Array:
        """For each input, the chance that all the rest of some minimal cut that holds it has failed."""


def not_all(all_occur: Array, some_do_not: Array) -> Array:
    """The complement of `all_occur`, which is too near 1 to give it when the events in `some_do_not` are rare."""
    result = log_complement(all_occur)
    rare = all_occur > -RARE
    if rare.any():
        result[rare] = log_sum(some_do_not[:, rare])
    return result


def weighted_rate(shares: Array, works: Array, rates: Array) -> Array:
    """The sum of share * rate, where a share is the chance that an input is critical, given that the module works."""
    return log_sum(np.where(works > -np.inf, shares + rates, -np.inf))


class SeriesRule:
    def chances(self, works: Array, fails: Array) -> tuple[Array, Array]:
        all_work = works.sum(axis=0)
        return all_work, not_all(all_work, fails)

    def rate(self, works: Array, fails: Array, rates: Array) -> Array:
        return log_sum(rates)

    def critical(self, works: Array, fails: Array) -> Array:
        return over_others(np.add, works)

    def fails_despite(self, works: Array, fails: Array) -> Array:
        others_work = over_others(np.add, works)
        return np.where(others_work > -RARE, over_others(np.logaddexp, fails), log_complement(others_work))

    def completes_cut(self, works: Array, fails: Array) -> Array:
        return np.zeros_like(works)


class ParallelRule:
    def chances(self, works: Array, fails: Array) -> tuple[Array, Array]:
        all_fail = fails.sum(axis=0)
        return not_all(all_fail, works), all_fail

    def rate(self, works: Array, fails: Array, rates: Array) -> Array:
        # Only ratios matter, and scaling first keeps them exact when the logarithms are huge.
        scaled = works - largest_finite(works)
        first_to_work = scaled.copy()
        first_to_work[1:] += fails[:-1].cumsum(axis=0)
        return weighted_rate(scaled + over_others(np.add, fails), works, rates) - log_sum(first_to_work)

    def critical(self, works: Array, fails: Array) -> Array:
        return over_others(np.add, fails)

    def fails_despite(self, works: Array, fails: Array) -> Array:
        return np.full_like(works, -np.inf)

    completes_cut = critical
