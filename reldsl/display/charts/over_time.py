"""Charts against time: the measures of a lifetime, availability, and the envelopes of the ageing classes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from reldsl.display.charts.panels import Axis, Band, Curve, Mark, Panel, Points, Range, Rule
from reldsl.display.charts.ranges import POINTS, clear_of_poles, extent, rounded_up, sample_points, time_range
from reldsl.display.charts.request import Options, Subject, shortened
from reldsl.display.style import COLOURS, DASHES, MUTED, ORANGE
from reldsl.errors import SpecError
from reldsl.lifetimes import measures
from reldsl.lifetimes.distribution import Array, Distribution

_LAST_SURVIVORS = np.log(0.004)  # what happens to fewer than these does not set the height of an axis
_SLOW_POINTS = 40  # where each point is an integral or a root
_MOST_PARTS = 6


@dataclass
class LifeAtTimes:
    """A lifetime at some times, counted from `age` for a unit that has reached it."""

    lifetime: Distribution
    times: Array
    age: float = 0.0

    @cached_property
    def log_chances(self) -> tuple[Array, Array]:
        if not self.age:
            return self.lifetime.log_chances(self.times)
        return measures.log_chances_from_age(self.lifetime, self.times, np.full(len(self.times), self.age))

    @cached_property
    def log_hazard(self) -> Array:
        return self.lifetime.log_hazard(self.times + self.age)

    @np.errstate(all="ignore")
    def values(self, measure: str) -> Array:
        """The measure at each time; NaN where it has no meaning because no unit is left."""
        entry = MEASURES[measure]
        return np.where(self.log_chances[0] == -np.inf, entry.when_none_left, entry.of(self))


def _mean_residual_life(life: LifeAtTimes) -> Array:
    """Worked out at a few of the times, since each is an integral."""
    alive = life.times[life.log_chances[0] > -np.inf]
    # The curve has no jumps, so the times that crowd round one would be wasted.
    apart = np.diff(alive, prepend=-np.inf) > 1e-9 * np.abs(alive)
    few = measures.thinned(alive[apart], _SLOW_POINTS)
    further = [measures.mean_residual_life(life.lifetime, time + life.age) for time in few]
    if np.isinf(further).any():
        raise SpecError("The mean residual life is infinite, so it has no curve. Plot `reliability` instead.")
    return np.interp(life.times, few, further) if further else np.full(len(life.times), np.nan)


class Measure(NamedTuple):
    name: str
    symbol: str
    colour: str
    of: Callable[[LifeAtTimes], Array]
    when_none_left: float = np.nan
    in_units: Callable[[Options, str], str] = lambda options, label: label


MEASURES = {
    "reliability": Measure("Reliability", "R(t)", COLOURS["reliability"], lambda x: np.exp(x.log_chances[0]), 0),
    "unreliability": Measure("Unreliability", "F(t)", COLOURS["unreliability"], lambda x: np.exp(x.log_chances[1]), 1),
    "density": Measure(
        "Density", "f(t)", COLOURS["density"], lambda x: np.exp(x.log_hazard + x.log_chances[0]), 0, Options.per_unit
    ),
    "hazard": Measure("Hazard", "h(t)", COLOURS["hazard"], lambda x: np.exp(x.log_hazard), in_units=Options.per_unit),
    "cumulative_hazard": Measure(
        "Cumulative hazard", "H(t)", COLOURS["cumulative_hazard"], lambda x: 0.0 - x.log_chances[0]
    ),
    "average_hazard": Measure(
        "Average hazard",
        "H(t)/t",
        COLOURS["cumulative_hazard"],
        lambda x: np.where((x.times == 0) & (x.log_chances[0] == 0), np.exp(x.log_hazard), -x.log_chances[0] / x.times),
        in_units=Options.per_unit,
    ),
    "mean_residual_life": Measure(
        "Mean residual life", "m(t)", COLOURS["mean_residual_life"], _mean_residual_life, in_units=Options.in_units
    ),
}


class Timeline:
    """One range of time for all the panels of a picture, and the models' lives on it, each worked out once."""

    def __init__(self, subjects: Sequence[Subject], options: Options) -> None:
        self.subjects = subjects
        self.options = options
        self._lives: dict[tuple[int, float], LifeAtTimes] = {}

    @cached_property
    def span(self) -> Range:
        if self.options.over:
            return self.options.over
        ranges = [time_range(_pace_setter(subject)) for subject in self.subjects if subject.evaluation.system.is_timed]
        first, last = min([r[0] for r in ranges], default=0.001), max([r[1] for r in ranges], default=1.0)
        asked = [np.max(r.arguments.get("t", 0), initial=0) for s in self.subjects for r in s.asks(*MEASURES, "bounds")]
        last = max([last, *[1.05 * time for time in asked if time < 3 * last]])
        return self.options.hold("time", _tidy_span(first, last, "x" in self.options.log))

    @cached_property
    def times(self) -> Array:
        lifetimes = [subject.evaluation.system.unrepaired for subject in self.subjects]
        return sample_points(self.span, "x" in self.options.log, lifetimes)

    def axis(self, label: str = "Time t") -> Axis:
        return Axis(self.options.in_units(label), self.span, log="x" in self.options.log)

    def life(self, lifetime: Distribution, age: float = 0.0) -> LifeAtTimes:
        return self._lives.setdefault((id(lifetime), age), LifeAtTimes(lifetime, self.times, age))


def _pace_setter(subject: Subject) -> Distribution:
    """The time to the first failure, or that without repair if the other cannot be found."""
    try:
        return subject.evaluation.system.lifetime
    except SpecError:
        return subject.evaluation.system.unrepaired


def _tidy_span(first: float, last: float, log: bool) -> Range:
    if log:
        return max(min(first, last / 100), last / 1e8), 2 * last
    if first > 0.8 * last:
        step = rounded_up(max(0.2 * (last - first), 1e-9 * last))
        return step * (first // step - 1), step * (last // step + 2)
    return 0.0, rounded_up(last)


def measure_panel(timeline: Timeline, measure: str, ages: Sequence[float | None], asked: Sequence[Any]) -> Panel:
    """`ages` has, for each model, the age from which to draw a second curve; `asked` has times to mark."""
    entry, options = MEASURES[measure], timeline.options
    if not any(subject.evaluation.system.is_timed for subject in timeline.subjects):
        raise SpecError(
            f"`{measure}` needs a lifetime, but every component here has a fixed probability. "
            "Give a component a lifetime, as in `A ~ exponential(mean=1000)`."
        )
    marks: list[Mark] = []
    heights = []
    for subject, age, times in zip(timeline.subjects, ages, asked, strict=True):
        questions = [request.arguments for request in subject.asks(measure)]
        questions += [{"t": times, "age": age}] if times is not None else []
        if age is None:
            age = next((float(q["age"]) for q in questions if np.isscalar(q.get("age"))), None)
        for life, label, look, width in _lives_of(timeline, subject, age, entry.colour):
            values = life.values(measure)
            marks.append(Curve(life.times, values, label, *look, width=width))
            matters = (life.log_chances[0] >= life.log_chances[0][0] + _LAST_SURVIVORS) | bool(options.over)
            heights.append(clear_of_poles(life.times, np.where(matters, values, np.nan)))
        marks += _answer_points(subject, measure, questions, age)
    label, log = entry.in_units(options, f"{entry.name} {entry.symbol}"), "y" in options.log
    y = Axis(label, covers=extent(heights, log), log=log)
    return Panel(timeline.axis(), options.chance_axis(label) if "reliability" in measure and not log else y, marks)


def _lives_of(
    timeline: Timeline, subject: Subject, age: float | None, own_colour: str
) -> Iterator[tuple[LifeAtTimes, str, tuple[str, Any], float]]:
    """Each curve that a model puts on a panel, with its label, its look and its width."""
    evaluation, look = subject.evaluation, subject.look(own_colour)
    top = evaluation.system.top
    parts = top.inputs or top.members if timeline.options.parts else ()
    alike = {part.batch or part: part for part in parts}
    for place, part in enumerate(list(alike.values())[:_MOST_PARTS], 1):
        name = part.batch.label if part.batch else part.name
        label = shortened(name) if name and not name.startswith("_") else f"part {place}"
        yield timeline.life(evaluation.system.part(part).unrepaired), subject.named(label), (MUTED, DASHES[place]), 1.3
    new = timeline.life(evaluation.system.lifetime)
    if age is None:
        yield new, subject.named("system") if parts else subject.label, look, 2.0
    else:
        if age < 0:
            raise SpecError("`age` cannot be negative. Write the time that the system has already survived.")
        yield timeline.life(evaluation.system.lifetime, age), subject.named("having reached the age"), look, 2.4
        yield new, subject.named("new"), (MUTED if subject.place is None else look[0], (0, (3, 3))), 1.3


def _answer_points(subject: Subject, measure: str, questions: list[dict[str, Any]], age: float | None) -> list[Mark]:
    points: list[Mark] = []
    for question in questions:
        if "t" in question and question.get("age") in (None, age):
            life = LifeAtTimes(
                subject.evaluation.system.lifetime, np.atleast_1d(question["t"]), question.get("age") or 0.0
            )
            points.append(Points(life.times, life.values(measure), colour=subject.look(MEASURES[measure].colour)[0]))
    return points


def availability_panel(subjects: Sequence[Subject], options: Options, is_down: bool = False) -> Panel:
    """A(t) settling to its long-run value, beside the R(t) that it must not be mistaken for."""
    last = max(_settling_time(subject) for subject in subjects)
    span = options.hold("availability", _tidy_span(last / 1000, last, "x" in options.log))
    times = (
        np.geomspace(*span, POINTS) if "x" in options.log else span[0] + np.linspace(0, 1, POINTS) ** 2 * np.ptp(span)
    )
    marks: list[Mark] = []
    word, symbol = ("unavailability", "U(t)") if is_down else ("availability", "A(t)")
    for subject in subjects:
        (colour, dashes), measure = subject.look(COLOURS["availability"]), getattr(subject.model, word)
        marks.append(Curve(times, measure(times), subject.label or f"{word} {symbol}", colour, dashes, width=2.4))
        marks.append(Rule(y=measure(), label="long run", colour=MUTED))
        for request in subject.asks(word):
            if "t" in request.arguments:
                marks.append(Points(request.arguments["t"], measure(**request.arguments)))
    if len(subjects) == 1 and not is_down:
        with suppress(SpecError):  # With repair and redundancy, R is known only for exponential times.
            works = subjects[0].model.reliability(times)
            marks.append(Curve(times, works, "reliability R(t)", COLOURS["reliability"], "--"))
    x = Axis(options.in_units("Time t"), span, log="x" in options.log)
    is_alone = not any(isinstance(mark, Curve) and mark.label == "reliability R(t)" for mark in marks)
    y = Axis(f"{word.capitalize()} {symbol}", from_zero=is_down) if is_alone else options.chance_axis("Probability")
    return Panel(x, y, marks)


def _settling_time(subject: Subject) -> float:
    """Long enough for an unrepaired system to have failed, but not so long that the first dip is lost."""
    laws = dict.fromkeys(subject.evaluation.system.component_laws)
    last = time_range(subject.evaluation.system.unrepaired)[1]
    repairs = [time_range(law.process.repair)[1] for law in laws if law.process]
    asked = [
        np.max(request.arguments.get("t", 0), initial=0) for request in subject.asks("availability", "unavailability")
    ]
    return max([min(0.7 * last, 40 * max(repairs, default=np.inf)), *[1.05 * t for t in asked if t < 3 * last]])


def bounds_panel(timeline: Timeline) -> Panel:
    marks: list[Mark] = []
    for subject in timeline.subjects:
        lower, upper = subject.model.bounds(timeline.times)
        marks += between_bounds(subject, timeline.times, lower, subject.model.reliability(timeline.times), upper)
    return Panel(timeline.axis(), timeline.options.chance_axis("Reliability R(t)"), marks)


def between_bounds(subject: Subject, x: Array, lower: Array, exact: Array, upper: Array) -> list[Mark]:
    look = subject.look(COLOURS["reliability"])
    colour = COLOURS["bound"] if subject.place is None else look[0]
    return [
        Band(x, lower, upper, colour=colour, opacity=0.13),
        Curve(x, exact, subject.label or "exact", *look),
        Curve(x, lower, "lower bound, from cuts", colour, "--", width=1.3),
        Curve(x, upper, "upper bound, from paths", colour, ":", width=1.5),
    ]


def envelope_panel(subjects: Sequence[Subject], options: Options, word: str, given: Sequence[dict[str, Any]]) -> Panel:
    """Where R(t) must lie for any IFR, or any IFRA, lifetime of one mean. `given` has each model's arguments."""
    marks: list[Mark] = []
    asked = [next((r.arguments for r in s.asks(word)), {}) | own for s, own in zip(subjects, given, strict=True)]
    means = [q["mean"] if "mean" in q else s.model.mttf() for s, q in zip(subjects, asked, strict=True)]
    if not all(0 < mean < np.inf for mean in means):
        raise SpecError(f"The bounds need a mean that is positive and finite. Give one, as in `{word}(mean=0.5)`.")
    span = options.hold(word, _tidy_span(min(means) / 100, 3 * max(means), "x" in options.log))
    for subject, question, mean in zip(subjects, asked, means, strict=True):
        bounds = getattr(subject.model, word)
        near_mean = mean * (1 + np.array([-0.04, -0.02, -0.01, -0.003, -1e-9, 0, 0.01, 0.03]))
        times = np.union1d(sample_points(span, "x" in options.log, [], _SLOW_POINTS), near_mean)
        lower, upper = bounds(mean=mean, t=times)
        colour = COLOURS["bound"] if subject.place is None else subject.look(MUTED)[0]
        marks += [
            Band(times, lower, upper, colour=colour, opacity=0.13),
            Curve(times, lower, "lower bound", colour, "--", width=1.5),
            Curve(times, upper, "upper bound", colour, ":", width=1.7),
        ]
        if has_lifetime(subject):
            fine = sample_points(span, "x" in options.log, [subject.evaluation.system.lifetime])
            look = subject.look(COLOURS["reliability"])
            marks.append(Curve(fine, subject.model.reliability(fine), subject.label or "this system", *look))
        if "t" in question:
            at = np.atleast_1d(question["t"])
            marks.append(Points(np.tile(at, 2), np.concatenate(bounds(mean=mean, t=at))))
        marks.append(Rule(x=mean, label="mean", colour=ORANGE, dashes="-."))
    x = Axis(options.in_units("Time t"), span, log="x" in options.log)
    return Panel(x, options.chance_axis("Reliability R(t)"), marks, title=f"Any {word.split('_')[0].upper()} lifetime")


def has_lifetime(subject: Subject) -> bool:
    try:
        return subject.evaluation.system.is_timed
    except SpecError:
        return False  # There is no system.
