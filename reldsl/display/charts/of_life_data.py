"""Charts of a life test: what was seen of each unit, the Kaplan-Meier estimate, and probability paper."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from reldsl.display.charts.panels import Axis, Band, Bars, Curve, Mark, Panel, Points, Range
from reldsl.display.charts.ranges import rounded_up, sample_points
from reldsl.display.charts.request import Options, Subject, shortened
from reldsl.display.style import BLUE, DASHES, INK, PALETTE, SKY, VERMILION
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.words import fit as fitting
from reldsl.explain.numbers import plain
from reldsl.lifetimes.data.fitting import Fit
from reldsl.lifetimes.data.life_data import LifeData
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.logs import log_cumulative_hazard, quietly

Observed = LifeData | Fit | Mapping[Any, LifeData | Fit] | Sequence[LifeData | Fit]
_MOST_MARKS = 1000  # of one kind; more could not be told apart
_MOST_LANES = 60
_MOST_FITS = 5
# In the order in which they get a place on the axis, if there is room.
_PERCENTAGES = (50, 10, 90, 1, 99, 0.1, 99.9, 0.01, 0.001, 0.0001, 5, 20, 70, 2, 30, 0.5, 0.2, 95, 80)


class Sample(NamedTuple):
    """One set of data on a chart, with any fit that belongs to it. One on its own has no `place`."""

    label: str
    data: LifeData
    fit: Fit | None = None
    place: int | None = None

    def named(self, thing: str) -> str:
        return f"{self.label}: {thing}" if self.label and self.place is not None else thing

    def colour(self, alone: str) -> str:
        return alone if self.place is None else PALETTE[self.place % len(PALETTE)]


def _normal_score(log_works: Array, log_fails: Array) -> Array:
    from scipy.special import ndtri_exp

    return np.where(log_fails < log_works, ndtri_exp(log_fails), -ndtri_exp(log_works))


class Paper(NamedTuple):
    """Axes on which every member of one family is a straight line."""

    has_log_time: bool
    height: Callable[[Array, Array], Array]  # from log R and log F

    def height_of_share(self, failed: Any) -> Array:
        return self.height(np.log1p(-np.asarray(failed)), np.log(failed))

    @quietly
    def line(self, lifetime: Distribution, span: Range) -> tuple[Array, Array]:
        times = sample_points(span, self.has_log_time, [lifetime])
        return times, self.height(*lifetime.log_chances(times))


PAPERS = {
    "weibull": Paper(True, log_cumulative_hazard),
    "lognormal": Paper(True, _normal_score),
    "normal": Paper(False, _normal_score),
}


def paper_for(family: str) -> str:
    """The exponential and the gamma have no paper of their own."""
    return family if family in PAPERS else "weibull"


def _thinned(values: Any, most: int = _MOST_MARKS) -> Any:
    """Evenly spaced rows, with the first and the last."""
    return np.asarray(values)[np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)]


def _last_time(data: LifeData) -> float:
    return max((*data.failures, *data.censored), default=0.0)


def _time_axis(samples: Sequence[Sample], options: Options) -> Axis:
    last = rounded_up(1.02 * max(_last_time(sample.data) for sample in samples) or 1.0)
    is_log = "x" in options.log
    return Axis(options.in_units("Time t"), options.over or (last / 1000 if is_log else 0, last), log=is_log)


def observations_panels(samples: Sequence[Sample], options: Options) -> list[Panel]:
    """A lane for each unit, shortest first, that ends in a failure or at the time when it was last seen."""
    panels = []
    for sample in samples:
        times = np.array([*sample.data.failures, *sample.data.censored])
        order = np.argsort(times, kind="stable")
        lanes = _thinned(np.arange(1, len(times) + 1), _MOST_LANES)
        ends, failed = times[order[lanes - 1]], order[lanes - 1] < len(sample.data.failures)
        marks: list[Mark] = [
            Bars(lanes, ends, "seen working", SKY, width=0.4 * max(1, len(times) / _MOST_LANES), sideways=True),
            Points(ends[failed], lanes[failed], "failure", VERMILION, marker="X", size=7),
            Points(ends[~failed], lanes[~failed], "censored", INK, marker=">"),
        ]
        y = Axis("Unit, in order of time", (0.3, 1.02 * len(times) + 0.6), whole=True)
        panels.append(Panel(_time_axis(samples, options), y, marks, title=sample.label))
    return panels


def kaplan_meier_panel(samples: Sequence[Sample], options: Options) -> Panel:
    """The steps end at the last observation, since the data say nothing of later times."""
    x = _time_axis(samples, options)
    marks: list[Mark] = []
    for sample in samples:
        estimate, colour = sample.data.kaplan_meier(), sample.colour(BLUE)
        lower, upper, _ = estimate.intervals()
        times, works, lower, upper = _thinned(np.column_stack([estimate.times, estimate.estimates, lower, upper])).T
        corners = np.repeat([*times, _last_time(sample.data)], 2)[1:-1]
        censored = _thinned(np.unique(sample.data.censored))
        label = "Kaplan-Meier" if sample.place is None else sample.label
        dashes = DASHES[(sample.place or 0) % len(DASHES)]
        marks += [
            Curve([0, *times, corners[-1]], [1, *works, works[-1]], label, colour, dashes, steps=True),
            Band(corners, np.repeat(lower, 2), np.repeat(upper, 2), "95% interval", colour, opacity=0.15),
            Points(censored, estimate.reliability(censored), "censored" * bool(len(censored)), marker="|", size=9),
        ]
        if sample.fit and x.limits:
            fine = sample_points(x.limits, x.log, [sample.fit.distribution])
            marks.append(_fitted_curve(sample, sample.fit, fine, np.exp(sample.fit.distribution.log_chances(fine)[0])))
    return Panel(x, options.chance_axis("Reliability R(t)"), marks, title=_title(samples))


def _fitted_curve(sample: Sample, fit: Fit, x: Array, y: Array) -> Curve:
    label = sample.named(f"{fit.family.replace('weibull', 'Weibull')} fit")
    return Curve(x, y, label, sample.colour(VERMILION), "--", width=1.6)


def _title(samples: Sequence[Sample], kind: str = "") -> str:
    return ": ".join(filter(None, [samples[0].label if len(samples) == 1 else "", kind]))


def paper_panel(samples: Sequence[Sample], options: Options, family: str = "") -> Panel:
    """Failures at their median ranks, and the maximum-likelihood fit. A sample with no fit gets that of `family`."""
    family = family or paper_for(samples[0].fit.family if samples[0].fit else "")
    paper = PAPERS[family]
    fits = [sample.fit or sample.data.fit(family) for sample in samples]
    span = _paper_span(samples, paper, options)
    marks: list[Mark] = []
    for sample, fit in zip(samples, fits, strict=True):
        times, shares = _thinned(np.column_stack(sample.data.kaplan_meier().plotting_positions())).T
        label, marker = sample.named("failures"), "os^Dv"[(sample.place or 0) % 5]
        size = 6 if len(times) < 100 else 3
        marks.append(Points(times, paper.height_of_share(shares), label, sample.colour(BLUE), marker=marker, size=size))
        marks.append(_fitted_curve(sample, fit, *paper.line(fit.distribution, span)))
    units = max(len(sample.data.failures) + len(sample.data.censored) for sample in samples)
    panel = blank_paper(family, span, units, options)
    panel.marks, panel.title = marks, _title(samples, panel.title)
    if len(samples) == 1 and not samples[0].label:
        panel.note = ", ".join(f"{name} {plain(value, 3)}" for name, value in fits[0].parameters.items())
    return panel


def _paper_span(samples: Sequence[Sample], paper: Paper, options: Options) -> Range:
    last = max(_last_time(sample.data) for sample in samples)
    first = min((time for sample in samples for time in sample.data.failures if time > 0), default=last)
    if paper.has_log_time:
        low, high = options.over or (0, 2 * last)
        return low if low > 0 else min(first, high) / 2, high
    spare = 0.15 * (last - first or last)
    return options.over or (max(0, first - spare), last + spare)


def blank_paper(family: str, span: Range, units: int, options: Options) -> Panel:
    """Paper with room for the first failure and the last of this many units."""
    paper, share = PAPERS[family], min(0.008, 0.5 / units)
    low, high = paper.height_of_share([share, 1 - share]).tolist()
    ticks: list[tuple[float, str]] = []
    for percentage in _PERCENTAGES:
        place = float(paper.height_of_share(percentage / 100))
        if low <= place <= high and all(abs(place - taken) > (high - low) / 13 for taken, _ in ticks):
            ticks.append((place, f"{percentage:g}"))
    x = Axis(options.in_units("Time t"), span, log=paper.has_log_time)
    return Panel(x, Axis("Failed, F(t) in %", (low, high), ticks=ticks), title=f"{family.capitalize()} paper")


def _one_panel(draw: Callable[..., Panel]) -> Callable[[Sequence[Sample], Options], list[Panel]]:
    return lambda samples, options: [draw(samples, options)]


DATA_CHARTS = {
    "observations": observations_panels,
    "kaplan_meier": _one_panel(kaplan_meier_panel),
    "probability_plot": _one_panel(paper_panel),
    **{f"{family}_paper": _one_panel(partial(paper_panel, family=family)) for family in PAPERS},
}


def samples_of(things: Any, label: str = "") -> list[Sample]:
    """The samples, if these are life data or fits: one, a list, or `{label: data}`. Otherwise none."""
    if isinstance(things, LifeData | Fit):
        return [_sample(label, things, None)]
    if isinstance(things, list | tuple):
        things = {f"sample {number}": thing for number, thing in enumerate(things, 1)}
    if isinstance(things, Mapping) and all(isinstance(thing, LifeData | Fit) for thing in things.values()):
        return [_sample(name, thing, place) for place, (name, thing) in enumerate(things.items())]
    return []


def _sample(label: Any, thing: LifeData | Fit, place: int | None) -> Sample:
    if isinstance(thing, Fit):
        return Sample(shortened(str(label)), LifeData(thing.failures, thing.censored), thing, place)
    return Sample(shortened(str(label)), thing, None, place)


def data_panels(samples: Sequence[Sample], what: Sequence[str], options: Options) -> list[Panel]:
    """What `plot` draws for life data that belong to no spec."""
    panels = []
    for word in what or ["kaplan_meier", "probability_plot"][: 2 if samples[0].fit else 1]:
        if (name := str(word).lower()) not in DATA_CHARTS:
            advice = did_you_mean(name, DATA_CHARTS) or f" Choose {listed(DATA_CHARTS, 'or')}."
            raise SpecError(f"`{word}` is not a plot of life data.{advice}")
        panels += DATA_CHARTS[name](samples, options)
    return panels


def fit_panels(subjects: Sequence[Subject], word: str, options: Options) -> list[Panel]:
    """One chart for each `fit(...)` of the models."""
    fits = [(subject, law, name) for subject in subjects for law, name in subject.laws_of(fitting.Fit).items()]
    if not fits:
        raise SpecError(f"`{word}` needs life data. Give a component a life such as `fit(weibull, failures=[3, 5])`.")
    panels = []
    for subject, law, name in fits[:_MOST_FITS]:
        data = LifeData(law.estimates.failures, law.estimates.censored)
        label = subject.label or (
            shortened(name.partition("[")[0], 16) if len(subject.evaluation.system.laws) > 1 else ""
        )
        panels += DATA_CHARTS[word]([Sample(label, data, law.estimates)], options)
    return panels
