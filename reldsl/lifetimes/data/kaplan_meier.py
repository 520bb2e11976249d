"""What censored failure times say about R when no family of lifetimes is assumed."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reldsl.errors import SpecError
from reldsl.lifetimes.data.observations import TIE, observed, outer_tail
from reldsl.lifetimes.data.reports import Report, Reported
from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.logs import quietly
from reldsl.prose import counted


class Band(NamedTuple):
    """A confidence interval for R at each failure time, and the method that gave them."""

    lower: Array
    upper: Array
    method: str


class KaplanMeier(Reported):
    """The product-limit estimate of R: a step down at each failure, by the share of the units at risk that fail.

    `times` holds the distinct failure times, and `at_risk`, `failed` and `estimates` a value for each. A unit
    censored at the time of a failure counts as at risk then.
    """

    def __init__(self, failures: Sequence[float], censored: Sequence[float] = ()) -> None:
        self.failures, self.censored = observed(failures, censored)
        if not self.failures:
            raise SpecError("There are no failures, so the estimate of R never leaves 1. Put a time in `failures`.")
        self._all_times = np.sort(self.failures + self.censored)
        self.times, self.failed = np.unique(self.failures, return_counts=True)
        self.at_risk = len(self._all_times) - np.searchsorted(self._all_times, self.times)
        self.estimates = np.cumprod((self.at_risk - self.failed) / self.at_risk)

    def reliability(self, t: ArrayLike) -> float | Array:
        """The estimate at any times. The data say nothing beyond the last of them, where it stays level."""
        steps = np.searchsorted(self.times * (1 - TIE), np.asarray(t), side="right")
        estimate = np.append(1.0, self.estimates)[steps]
        return estimate if np.ndim(t) else float(estimate)

    @property
    def median(self) -> float | None:
        """The first failure time at which the estimate is 0.5 or less; None if it never falls so far."""
        reached = self.times[self.estimates <= 0.5 + 1e-12]
        return float(reached[0]) if len(reached) else None

    @quietly
    def intervals(self, level: float = 0.95) -> Band:
        """Pointwise confidence intervals for R at each of `times`."""
        score = -NormalDist().inv_cdf(outer_tail(level))
        variances = np.cumsum(self.failed / self.at_risk / (self.at_risk - self.failed))
        stretch = np.exp(score * np.sqrt(variances) / -np.log(self.estimates))
        lower, upper = self.estimates**stretch, self.estimates ** (1 / stretch)
        if self.estimates[-1] == 0:
            # Greenwood's formula has no value once the last unit fails, but R cannot have risen.
            lower[-1], upper[-1] = 0.0, upper[-2] if len(upper) > 1 else 1.0
        return Band(lower, upper, "Greenwood's variance, on the scale of log(-log R); pointwise and approximate")

    def plotting_positions(self) -> tuple[Array, Array]:
        """Each failure time, in order, and the F at which a probability plot shows it.

        Johnson's adjusted ranks allow for the censored units, and Benard's (rank - 0.3) / (n + 0.4) makes them into
        median ranks.
        """
        n, times = len(self._all_times), np.sort(self.failures)
        left = n - np.arange(len(times)) - np.searchsorted(np.sort(self.censored), times)
        ranks = (n + 1) * (1 - np.cumprod(left / (left + 1)))
        return times, (ranks - 0.3) / (n + 0.4)

    def _report(self) -> Report:
        band = self.intervals()
        columns = (
            self.times,
            self.at_risk,
            self.failed,
            self.estimates.round(4),
            band.lower.round(4),
            band.upper.round(4),
        )
        median = "not reached" if self.median is None else f"{self.median:.6g}"
        sample = f"{counted(len(self.failures), 'failure')} and {counted(len(self.censored), 'censored time')}"
        return Report(
            f"Kaplan-Meier estimate, from {sample}",
            ["time", "at risk", "failed", "reliability", "95% lower", "95% upper"],
            list(zip(*(column.tolist() for column in columns), strict=True)),
            f"Median (the first time at which the estimate is 0.5 or less): {median}. Intervals: {band.method}.",
        )
