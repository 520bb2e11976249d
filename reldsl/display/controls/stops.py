"""The numbers on which a slider can rest: round ones, its ends, and above all the value at which it opens."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from reldsl.display.charts.adjustable import Adjustable
from reldsl.explain.numbers import plain

_FEWEST_STEPS, _MOST_STEPS = 40, 500
_MOST_STOPS, _FINE_STOPS = 2000, 100
_IN_A_DECADE = (10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_FEW_IN_A_DECADE = (10, 20, 50)
_LONGEST_LABEL = 12


def without_noise(number: float) -> float:
    """0.3, where arithmetic gave 0.30000000000000004."""
    return float(f"{number:.15g}")


def stops_for(number: Adjustable) -> list[float]:
    value, low, high = (Decimal(repr(without_noise(x))) for x in number[1:4])
    if low == high:
        return sorted({*number[1:4], float(value)})
    if number.is_wide:
        is_vast = (high / low).adjusted() > 20
        stops = list(_by_decades(low, high, _FEW_IN_A_DECADE if is_vast else _IN_A_DECADE))
    elif number.step:
        stops = _by_steps(value, low, high, Decimal(repr(without_noise(number.step))))
    else:
        stops = _round_stops(value, low, high)
    stops = [stop for stop in stops if low < stop < high and not (number.is_whole and stop % 1)]
    return sorted({(int if number.is_whole else float)(stop) for stop in [low, value, high, *stops]})


def _by_decades(low: Decimal, high: Decimal, digits: Sequence[int]) -> Iterator[Decimal]:
    for power in range(low.adjusted(), high.adjusted() + 1):
        yield from (stop for each in digits if low <= (stop := Decimal(each).scaleb(power - 1)) <= high)


def _by_steps(value: Decimal, low: Decimal, high: Decimal, step: Decimal) -> list[Decimal]:
    """Where there would be too many steps, they are as fine as was asked only around the value."""
    count, here = int((high - low) / step), int((value - low) / step)
    stride = 10 ** max(0, math.ceil(math.log10(max(count, 1) / _MOST_STOPS)))
    return [low + step * i for i in [*range(0, count + 1, stride), *range(here - _FINE_STOPS, here + _FINE_STOPS)]]


def _round_stops(value: Decimal, low: Decimal, high: Decimal) -> list[Decimal]:
    """By the largest step of 1, 2 or 5 in its last place that is fine enough and, if any does, lands on the value."""
    width = high - low
    steps = [Decimal(digit).scaleb(width.adjusted() - down) for down in (1, 2, 3) for digit in (5, 2, 1)]
    fine = [step for step in steps if _FEWEST_STEPS <= width / step <= _MOST_STEPS]
    if landing := [step for step in fine if (value - low) % step == 0]:
        return _by_steps(value, low, high, landing[0])
    step = fine[0]
    stops = _by_steps(value, step * math.floor(low / step), high, step)
    # Between 0.99 and 1, or close to 0, each further nine or zero counts as much as the last.
    for end in (0, 1) if step < 1 else (0,):
        if 0 < (distance := abs(value - end)) < step:
            stops += [end + near.copy_sign(value - end) for near in _by_decades(distance / 100, step, _FEW_IN_A_DECADE)]
    return stops


def labels_for(stops: Sequence[float]) -> list[str]:
    """Each in full where that is short, and always with enough digits to tell it from the others."""
    for digits in range(6, 17):
        labels = [full if len(full := _label(stop, 15)) <= _LONGEST_LABEL else _label(stop, digits) for stop in stops]
        if len(set(labels)) == len(labels):
            return labels
    return [repr(stop) for stop in stops]


def _label(stop: float, digits: int) -> str:
    if 0 < 1 - stop < 1e-10:
        return f"1 - {plain(1 - Decimal(repr(stop)), digits)}"
    return plain(float(stop), digits)
