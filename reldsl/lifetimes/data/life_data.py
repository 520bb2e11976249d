"""The results of a life test: when units failed, and when the others were last seen working."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass

from reldsl.lifetimes.data.fitting import Fit, family_named, fit
from reldsl.lifetimes.data.kaplan_meier import KaplanMeier
from reldsl.lifetimes.data.life_table import observed_times
from reldsl.lifetimes.data.observations import checked_times
from reldsl.tables import read_table


@dataclass(frozen=True)
class LifeData:
    """Failure times, and the times of units that had not failed when last seen (censored on the right)."""

    failures: Sequence[float]
    censored: Sequence[float] = ()

    def __post_init__(self) -> None:
        for name in ("failures", "censored"):
            object.__setattr__(self, name, checked_times(getattr(self, name), name))

    @property
    def total_time(self) -> float:
        """The time on test of all the units together."""
        return math.fsum((*self.failures, *self.censored))

    def fit(self, family: str) -> Fit:
        """The maximum-likelihood `exponential`, `weibull`, `lognormal`, `normal` or `gamma`."""
        return fit(family, self.failures, self.censored)

    def kaplan_meier(self) -> KaplanMeier:
        """The estimate of R that assumes no family."""
        return KaplanMeier(self.failures, self.censored)

    def spec(self, family: str) -> str:
        """The same fit as text in the language, to use as a component's lifetime."""
        censored = f", censored={_written(self.censored)}" if self.censored else ""
        return f"fit({family_named(family)}, failures={_written(self.failures)}{censored})"


def _written(times: Sequence[float]) -> str:
    return f"[{', '.join(repr(t).removesuffix('.0') for t in times)}]"


def read_life_data(
    path: str | os.PathLike[str], time: str | int | None = None, status: str | int | None = None
) -> LifeData:
    """The life data in a CSV file.

    The columns are found by their headings and contents. Where that leaves doubt, `time` and `status` give a
    column's heading, or its number from 1.
    """
    return LifeData(*observed_times(read_table(path), time, status))
