"""`explore`: a slider for each number of a spec, with the diagram, the curves and the answers that they move."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Unpack

from reldsl.display.charts.adjustable import Adjustable, adjustable_number, adjustable_numbers, with_numbers_named
from reldsl.display.charts.against_number import has_number
from reldsl.display.charts.choosing import along_a_range, has_system, numerical_question, panels_for, usual_charts
from reldsl.display.charts.over_time import has_lifetime
from reldsl.display.charts.request import Models, Options, Subject, subjects_of
from reldsl.display.controls.cursor import cursor
from reldsl.display.controls.live import Live
from reldsl.display.controls.readout import Readout
from reldsl.display.controls.sliders import read_slider
from reldsl.display.controls.stops import without_noise
from reldsl.display.diagram import diagram
from reldsl.display.options import PlotOptions, spelt_out
from reldsl.display.style import PAGE_DPI

_PAGE_WIDTH, _NARROWEST_PANEL = 8.0, 3.7  # in inches
_MOST_SLIDERS = 30
_MOST_SWEPT_COMPONENTS = 200  # beyond this, a curve against a slider takes too long to follow the hand


@spelt_out
def explore(
    models: Models,
    *what: str,
    sliders: Sequence[str] | Mapping[str, Any] = (),
    answers: bool = True,
    **options: Unpack[PlotOptions],
) -> Live:
    """Sliders for a model's numbers. Several models, given as `{label: model}`, share those of the same name.

    `what` and the options are as for `plot`, and "diagram" is one more thing to show. `sliders` picks the numbers: a
    list of names, or `{name: (low, high)}`, or `{name: (value, low, high)}`. Without `answers`, only pictures show.
    """
    subjects, chosen = subjects_of(models), Options.read(options)
    if not sliders and not any(adjustable_numbers(subject.model) for subject in subjects):
        subjects = _with_numbers_named(subjects)
    numbers = _chosen_numbers(subjects, sliders) if sliders else _all_numbers(subjects)
    if not numbers and not what and len(subjects) == 1 and has_lifetime(subjects[0]):
        return cursor(subjects[0].model, **options)  # A fitted lifetime has only time to move.
    view = _View(subjects, numbers, what, chosen, answers)
    controls = {number.name: number for number in numbers}
    return Live(view.draw, controls, size=chosen.size, in_a_row=view.is_in_a_row)


def _with_numbers_named(subjects: list[Subject]) -> list[Subject]:
    """Numbers written in place are not shared: each model's have names of their own."""
    endings = [""] if len(subjects) == 1 else [f"_{place}" for place in range(1, len(subjects) + 1)]
    return [s._replace(model=with_numbers_named(s.model, end)) for s, end in zip(subjects, endings, strict=True)]


def _all_numbers(subjects: Sequence[Subject]) -> list[Adjustable]:
    """If any of the specs gives ranges, the plain numbers of the others get no sliders."""
    any_ranges = any(subject.evaluation.sliders for subject in subjects)
    numbers: dict[str, Adjustable] = {}
    for subject in subjects:
        evaluation = subject.evaluation
        for number in adjustable_numbers(subject.model):
            if evaluation.sliders or not any_ranges or number.name not in evaluation.names.declarations:
                numbers.setdefault(number.name, number)
    # Models that were given different values of a number are being compared by it.
    for name in list(numbers):
        if len({subject.evaluation.values.given.get(name) for subject in subjects}) > 1:
            del numbers[name]
    return list(numbers.values())[:_MOST_SLIDERS]


def _chosen_numbers(subjects: Sequence[Subject], sliders: Sequence[str] | Mapping[str, Any]) -> list[Adjustable]:
    numbers = []
    for name in [sliders] if isinstance(sliders, str) else sliders:
        owner = next((subject for subject in subjects if has_number(subject.model, name)), subjects[0])
        number = adjustable_number(owner.model, name)
        ends = sliders[name] if isinstance(sliders, Mapping) else None
        if isinstance(ends, tuple) and len(ends) == 2 and all(isinstance(end, int | float) for end in ends):
            value = min(max(number.value, ends[0]), ends[1])
            ends = (int(value) if number.is_whole else float(value), *ends)
        numbers.append(number if ends is None else read_slider(name, ends))
    return numbers


def _exact(value: float, written: Any) -> Any:
    """A slider that rests on the spec's own value keeps all its digits, as in `1 - 1e-20`."""
    return written if isinstance(written, Decimal) and without_noise(value) == without_noise(float(written)) else value


class _View:
    """What the sliders move. Each drawing starts from the last, and so reuses its blocks and decision diagrams."""

    def __init__(
        self, subjects: list[Subject], numbers: list[Adjustable], what: Sequence[str], options: Options, answers: bool
    ) -> None:
        self.subjects, self.options = subjects, options
        self.names = [[n.name for n in numbers if has_number(subject.model, n.name)] for subject in subjects]
        self.readout = Readout() if answers else None
        self.written = [subject.evaluation.values.named for subject in subjects]
        self._move({number.name: number.value for number in numbers})
        options.held.update({f"against {number.name}": (number.low, number.high) for number in numbers})
        self.what = what or self._usual(numbers)
        self.charts = [text for text in self.what if text != "diagram"]
        self.is_in_a_row = False
        if "diagram" in self.what and len(subjects) == 1 == len(self.charts) and not options.size:
            self._share_a_row()

    def _share_a_row(self) -> None:
        """A narrow diagram goes beside a single panel, so that both are in view, even if they must shrink a little."""
        spare = _PAGE_WIDTH - diagram(self.subjects[0].model).size[0] / PAGE_DPI
        if spare >= _NARROWEST_PANEL - 1 and len(panels_for(self.subjects, self.charts, self.options)) == 1:
            self.is_in_a_row, self.options.size = True, (min(max(spare, _NARROWEST_PANEL), 5.0), 3.2)

    def _move(self, values: Mapping[str, float]) -> None:
        self.subjects = [
            subject._replace(
                model=subject.model.given(**{name: _exact(values[name], written.get(name)) for name in names})
            )
            for subject, names, written in zip(self.subjects, self.names, self.written, strict=True)
        ]

    def _usual(self, numbers: list[Adjustable]) -> list[str]:
        first = self.subjects[0]
        if not has_system(first) or along_a_range(first):
            return list(usual_charts(self.subjects, self.options))
        evaluation, charts = first.evaluation, list(usual_charts(self.subjects, self.options))
        is_about_structure = any(first.asks("bounds", "polynomial", "importance"))
        is_small = len(evaluation.system.component_laws) <= _MOST_SWEPT_COMPONENTS
        if charts[0] in ("bounds", "polynomial") and numbers and is_small and not is_about_structure:
            charts = [f"{numerical_question(first)} against {self.options.against or numbers[0].name}"]
        if len(self.subjects) > 1 or len(evaluation.system.laws) == 1:
            return charts
        return ["diagram", *(("reliability", "hazard") if len(charts) == 4 else charts)]

    def draw(self, /, **values: float) -> list[Any]:
        self._move(values)
        parts: list[Any] = panels_for(self.subjects, self.charts, self.options) if self.charts else []
        if "diagram" in self.what:
            diagrams = [diagram(subject.model) for subject in self.subjects]
            # In a row the diagram goes last, since its width may change.
            parts = diagrams + parts if self.what[0] == "diagram" and not self.is_in_a_row else parts + diagrams
        return parts + (self.readout.of(self.subjects) if self.readout else [])
