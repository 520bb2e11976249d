"""Controls from short descriptions."""

import math
from bisect import bisect
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import ipywidgets

from reldsl.display.charts.adjustable import Adjustable
from reldsl.display.controls.stops import labels_for, stops_for, without_noise
from reldsl.errors import SpecError
from reldsl.explain.numbers import plain

_LABEL_WIDTH = "96px"
_MOST_WHOLE_STEPS = 1000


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
    name, value, low, high, is_whole, step, written = number
    if is_whole and step in (None, 1) and high - low <= _MOST_WHOLE_STEPS and not number.is_wide:
        return ipywidgets.IntSlider(int(value), int(low), int(high), **_labelled(name))
    return Slider(name, stops_for(number), int(value) if is_whole else without_noise(value), written)


class Slider(ipywidgets.SelectionSlider):
    """A slider that rests on any rising list of numbers.

    The browser knows only the place in the list. Given the numbers, it would round them to its own steps and digits.
    `written` is the first value with all its digits, as in `1 - 1e-20`.
    """

    def __init__(self, name: str, stops: Sequence[float], value: float, written: Decimal | None = None) -> None:
        self._stops, self._first, self._written = list(stops), value, written
        self.min, self.max = stops[0], stops[-1]
        super().__init__(options=self._options(stops), index=self._stops.index(value), **_labelled(name))

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "value" and isinstance(value, Real) and value not in [stop for _, stop in self.options]:
            self._make_room_for(float(value))
        else:
            super().__setattr__(name, value)

    def _make_room_for(self, value: float) -> None:
        """A value between two stops takes the place of one of them, so that the browser's track stays as it is."""
        value = type(self._first)(min(max(without_noise(value), self.min), self.max))
        stops = list(self._stops)
        if value not in stops:
            above = bisect(stops, value)
            if spare := [
                place for place in (above, above - 1) if stops[place] not in (self.min, self._first, self.max)
            ]:
                stops[spare[0]] = value
            else:
                stops.insert(above, value)
        with self.hold_sync():
            self.options = self._options(stops)
            self.index = stops.index(value)

    def _options(self, stops: Sequence[float]) -> tuple[tuple[str, float], ...]:
        labels = labels_for(stops)
        if self._first == 1 and self._written and 0 < (short := 1 - self._written) < 1:
            labels[stops.index(1)] = f"1 - {plain(short)}"
        return tuple(zip(labels, stops, strict=True))


def value_of(control: ipywidgets.ValueWidget) -> Any:
    """The value that the control shows: 0.3, where the browser's arithmetic gave 0.30000000000000004."""
    is_noisy = isinstance(control.value, float) and not isinstance(control, Slider)
    return float(f"{control.value:.13g}") if is_noisy else control.value


def _labelled(name: str) -> dict[str, Any]:
    look = {"description": name, "style": {"description_width": _LABEL_WIDTH}, "layout": {"width": "auto"}}
    # A long name is cut short. ipywidgets 7 has no `tooltip` here, and shows the description as one by itself.
    return look | ({"tooltip": name} if hasattr(ipywidgets.IntSlider, "tooltip") else {})
