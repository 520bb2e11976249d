"""The checks that every list of observed times must pass."""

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
