"""The checks on what a user gives for an estimate: lists of observed times, and a level of confidence."""

import math
from collections.abc import Iterable
from numbers import Real

from reldsl.errors import SpecError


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
