"""The checks on what a user gives for an estimate: lists of observed times, and a level of confidence."""

import math
from collections.abc import Iterable
from numbers import Real

import numpy as np

from reldsl.errors import SpecError

# Arithmetic leaves noise in the last digits of a time: 0.1 + 0.2 is not 0.3, and nor is 45123.4 - 45123.1.
TIE = 1e-10


def observed(failures: Iterable[float], censored: Iterable[float]) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Both lists, checked. Times that differ only by noise become the one among them that has the fewest digits."""
    failed, working = checked_times(failures, "failures"), checked_times(censored, "censored")
    distinct = np.unique(failed + working)
    is_tied = np.diff(distinct) <= TIE * distinct[1:]
    if not is_tied.any():
        return failed, working
    ties = [tie.tolist() for tie in np.split(distinct, np.flatnonzero(~is_tied) + 1) if len(tie) > 1]
    tidied: dict[float, float] = {}
    for tie in ties:
        tidied |= dict.fromkeys(tie, min(tie, key=lambda time: len(repr(time))))
    return tuple([tidied.get(time, time) for time in failed]), tuple([tidied.get(time, time) for time in working])


def checked_times(times: Iterable[float], name: str) -> tuple[float, ...]:
    """The times as plain numbers. `name` is what the user called the list."""
    if isinstance(times, str) or not isinstance(times, Iterable):
        raise SpecError(f"`{name}` must be a list of times, as in `{name}=[30, 70, 125]`.")
    values = tuple(times)
    for value in values:
        if not isinstance(value, Real) or not math.isfinite(value):
            shown = value if isinstance(value, Real) else repr(value)
            raise SpecError(f"`{name}` holds {shown}, which is not a finite number. Correct it or leave it out.")
        if value < 0:
            raise SpecError(
                f"`{name}` holds the negative time {float(value):g}. Measure every time from 0, when the unit starts."
            )
    return tuple(map(float, values))


def outer_tail(level: float) -> float:
    """The chance beyond each end of a two-sided interval."""
    if not 0 < level < 1:
        raise SpecError(f"A confidence level lies between 0 and 1, so it cannot be {level:g}. For 95% write `0.95`.")
    return (1 - level) / 2
