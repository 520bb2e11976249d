"""Controls from short descriptions, with round steps that pass through the first value."""

from __future__ import annotations

import math
from numbers import Integral, Real
from typing import Any

import ipywidgets

from reldsl.display.adjustable import Adjustable
from reldsl.errors import SpecError

_LABEL_WIDTH = "96px"
_STEPS_IN_A_DECADE = 20
_FEWEST_STEPS, _MOST_STEPS = 40, 500


def control_for(name: str, description: Any) -> ipywidgets.ValueWidget:
    """A slider from `(value, low, high)` or `(value, low, high, step)`, a menu from a list, a box from a bool."""
    if isinstance(description, ipywidgets.ValueWidget):
        return description
    if isinstance(description, bool):
        return ipywidgets.Checkbox(description, **_labelled(name))
    if isinstance(description, list | dict) and description:
        options = list(description.items()) if isinstance(description, dict) else description
        return ipywidgets.Dropdown(options=options, **_labelled(name))
    return slider_for(description if isinstance(description, Adjustable) else read_slider(name, description))


def read_slider(name: str, numbers: Any) -> Adjustable:
    if (
        not isinstance(numbers, tuple)
        or len(numbers) not in (3, 4)
        or not all(isinstance(number, Real) and math.isfinite(number) for number in numbers)
        or not (numbers[1] <= numbers[0] <= numbers[2] and numbers[1] < numbers[2] and min(numbers[3:], default=1) > 0)
    ):
        raise SpecError(f"A slider is its value and then the ends of its range, as in `{name}=(2, 0.5, 5)`.")
    is_whole = all(isinstance(number, Integral) for number in numbers)
    return Adjustable(name, numbers[0], numbers[1], numbers[2], is_whole, *numbers[3:])


def slider_for(number: Adjustable) -> ipywidgets.ValueWidget:
    name, value, low, high, is_whole, step = number
    if number.is_wide:
        return _LogSlider(number)
    if is_whole:
        step = step or (_round_step(value - low, high - low) if high - low > 2 * _MOST_STEPS else 1)
        return ipywidgets.IntSlider(int(value), int(low), int(high), int(step), **_labelled(name))
    step = step or _round_step(value - low, high - low)
    decimals = max(_decimals(step), _decimals(value), _decimals(low))
    readout = f".{decimals}f" if decimals <= 7 and high < 1e7 else ".4g"
    return ipywidgets.FloatSlider(value, min=low, max=high, step=step, readout_format=readout, **_labelled(name))


def slider_through(name: str, stops: list[int], value: int) -> ipywidgets.ValueWidget:
    """A slider that rests only on these numbers, evenly spaced."""
    return ipywidgets.SelectionSlider(options=stops, value=value, **_labelled(name))


class _LogSlider(ipywidgets.FloatLogSlider):
    def __init__(self, number: Adjustable) -> None:
        name, value, low, high = number[:4]
        below = math.log10(value / low)
        steps_below = round(below * _STEPS_IN_A_DECADE)
        step = below / steps_below if steps_below else 1 / _STEPS_IN_A_DECADE
        readout = ".3r" if low >= 1e-5 and high < 1e7 else ".2e"
        look = _labelled(name) | {"readout_format": ".0f" if number.is_whole and high <= 1000 else readout}
        super().__init__(value, min=math.log10(low), max=math.log10(high), step=step, **look)
        self.number = number


def value_of(control: ipywidgets.ValueWidget) -> Any:
    """The value that the control shows: 0.3, where the browser's arithmetic gave 0.30000000000000004."""
    if isinstance(control, _LogSlider):
        first = control.number.value
        shown = first if math.isclose(control.value, first) else float(f"{control.value:.3g}")
        return round(shown) if control.number.is_whole else shown
    return float(f"{control.value:.13g}") if isinstance(control.value, float) else control.value


def _round_step(offset: float, width: float) -> float:
    """The largest step of 1, 2 or 5 in its last place that is fine enough and, if any does, lands on the value."""
    power = math.floor(math.log10(width))
    steps = [float(f"{digit}e{power - down}") for down in (1, 2, 3) for digit in (5, 2, 1)]
    fine = [step for step in steps if _FEWEST_STEPS - 0.01 <= width / step <= _MOST_STEPS + 0.01]
    landing = [step for step in fine if abs(offset / step - round(offset / step)) < 1e-6]
    return (landing or fine)[0]


def _decimals(number: float) -> int:
    return next((places for places in range(12) if math.isclose(round(number, places), number)), 12)


def _labelled(name: str) -> dict[str, Any]:
    return {
        "description": name,
        "tooltip": name,
        "style": {"description_width": _LABEL_WIDTH},
        "layout": {"width": "auto"},
    }
