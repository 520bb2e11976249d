"""Charts of how a system is put together: reliability against p, the importance of its parts, its signature."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reldsl.display.charts.over_time import between_bounds
from reldsl.display.charts.panels import Axis, Bars, Curve, Mark, Panel, Points, Rule, Text
from reldsl.display.charts.ranges import extent, sample_points, time_range
from reldsl.display.charts.request import Options, Subject, shortened
from reldsl.display.style import BLUE, COLOURS, INK, MUTED, PAPER
from reldsl.errors import SpecError
from reldsl.explain.numbers import plain
from reldsl.lifetimes import measures

IMPORTANCE_NAMES = {
    "birnbaum": "Birnbaum",
    "criticality": "Criticality",
    "fussell_vesely": "Fussell-Vesely",
    "structural": "Structural",
    "raw": "Risk achievement worth",
    "rrw": "Risk reduction worth",
}
_MOST_BARS = 15


@np.errstate(divide="ignore")
def against_p_panel(subjects: Sequence[Subject], options: Options, *, bounds: bool, fails: bool = False) -> Panel:
    """R when every component has reliability p; or, with `fails`, F when each has unreliability q."""
    log = "x" in options.log
    span = options.over or (1e-4 if log else 0.0, 1.0)
    if span[0] < 0 or span[1] > 1:
        raise SpecError("This axis is a probability, so `over` must lie between 0 and 1, as in `over=(0.5, 1)`.")
    p, measure = sample_points(span, log, [], 161), "unreliability" if fails else "reliability"
    marks: list[Mark] = []
    for subject in subjects:
        structure, look = subject.evaluation.system.structure, subject.look(COLOURS[measure])
        logs = [np.broadcast_to(chance, (len(structure.components), len(p))) for chance in (np.log(p), np.log1p(-p))]
        exact = np.exp(structure.log_chances(*(logs[::-1] if fails else logs))[fails])
        if bounds:
            lower, upper = structure.bounds(*logs)
            marks += between_bounds(subject, p, lower, exact, upper)
        else:
            marks.append(Curve(p, exact, subject.label or "system", *look))
        marks += _own_value(subject, fails, look[0])
    if not bounds:
        marks.insert(0, Curve(p, p, "one component", MUTED, (0, (1, 2)), width=1.2))
    x = Axis("Unreliability q of each component" if fails else "Reliability p of each component", span, log=log)
    label = f"System {measure}"
    y = Axis(label, from_zero=False, log="y" in options.log) if options.over else options.chance_axis(label)
    return Panel(x, y, marks)


def _own_value(subject: Subject, fails: bool, colour: str) -> list[Mark]:
    """Where the spec's own numbers put the system: a point if its parts are alike, and otherwise a level."""
    system = subject.evaluation.system
    if system.unknown or system.is_timed:
        return []
    laws = dict.fromkeys(system.component_laws)
    chances = {float(np.exp(law.lifetime.log_chances(np.zeros(1))[fails][0])) for law in laws}
    own = subject.model.unreliability() if fails else subject.model.reliability()
    if len(chances) == 1:
        return [Points(chances.pop(), own, "with the spec's values", colour if subject.label else INK)]
    return [Rule(y=own, label="with the spec's values", colour=colour if subject.label else INK, dashes="-.")]


def importance_panels(
    subjects: Sequence[Subject], options: Options, asked: Sequence[tuple[str, Sequence[Any]]]
) -> list[Panel]:
    """A panel for each measure, with the parts in one order. `asked` has each measure, and each model's time."""
    columns = []
    for measure, times in asked:
        at = [_time_for(subject, measure) if t is None else t for subject, t in zip(subjects, times, strict=True)]
        if any(isinstance(t, list) for t in at):
            raise SpecError("Bars of importance are for one time. Write, for example, `importance(birnbaum, 100)`.")
        found = [subject.model.importance(measure, t) for subject, t in zip(subjects, at, strict=True)]
        columns.append((found[0].measure, at[0], found))
    first = {name: value for importance in reversed(columns[0][2]) for name, value in importance.items()}
    names = list(dict.fromkeys(name for importance in columns[0][2] for name in importance))
    title = f"Top {_MOST_BARS} of {len(names):,}" if len(names) > _MOST_BARS else ""
    if set(options.order) != set(names):
        # Rounding must not shuffle parts that are equally important.
        options.order = sorted(names, key=lambda name: -float(f"{first[name]:.9g}"))[:_MOST_BARS]
    return [_importance_panel(subjects, options, *column, title) for column in columns]


def _time_for(subject: Subject, measure: str) -> float | None:
    """The time that the spec asks about, or else the system's median life."""
    evaluation = subject.evaluation
    if measure == "structural" or not evaluation.system.is_timed or evaluation.system.is_repairable:
        return None
    for request in subject.asks("importance", "reliability", "unreliability"):
        if np.isscalar(request.arguments.get("t")):
            return request.arguments["t"]
    median = measures.reliable_life(evaluation.system.lifetime, np.log(0.5), np.log(0.5))
    return float(f"{median if 0 < median < np.inf else time_range(evaluation.system.lifetime)[1] / 3:.2g}")


def _importance_panel(
    subjects: Sequence[Subject], options: Options, measure: str, t: float | None, found: list[Any], title: str
) -> Panel:
    names, log = options.order, "x" in options.log
    rows = np.array([[importance.get(name, np.nan) for name in names] for importance in found], dtype=float)
    least, greatest = extent([rows], log) or (1.0, 1.0)
    marks: list[Mark] = []
    for subject, row, (shift, width) in zip(subjects, rows, side_by_side(len(subjects)), strict=True):
        at, colour = np.arange(len(names)) + shift, subject.look(BLUE)[0]
        lengths = np.nan_to_num(row, posinf=np.inf)
        marks.append(Bars(at, lengths, subject.label, colour, width=width, sideways=True, hatch=subject.hatch))
        for place, value in zip(at, row, strict=True):
            if np.isinf(value):
                marks.append(Text(least if log else 0, place, "infinite", PAPER))
            elif len(subjects) == 1 and (value > 0 or not log):
                marks.append(Text(value, place, f"{value:.3g}"))
    covers = (least / 2, greatest * max(3, greatest / least) ** 0.5) if log else (0, 1.4 * greatest or 1)
    x = Axis(IMPORTANCE_NAMES[measure], covers=covers, log=log)
    y = Axis("", (len(names) - 0.4, -0.6), ticks=[(place, shortened(name, 14)) for place, name in enumerate(names)])
    return Panel(x, y, marks, title, note="" if t is None else f"t = {plain(t)} {options.unit}".strip())


def side_by_side(count: int) -> list[tuple[float, float]]:
    """The shift and the width of each of several bars that share one place."""
    return [((i - (count - 1) / 2) * 0.8 / count, 0.8 / count) for i in range(count)]


def signature_panel(subjects: Sequence[Subject], options: Options) -> Panel:
    signatures = [subject.model.signature() for subject in subjects]
    marks: list[Mark] = []
    for subject, shares, (shift, width) in zip(subjects, signatures, side_by_side(len(subjects)), strict=True):
        at, colour = np.arange(1, len(shares) + 1) + shift, subject.look(COLOURS["unreliability"])[0]
        marks.append(Bars(at, shares, subject.label, colour, width=width, hatch=subject.hatch))
    span = options.over or (0.4, max(1, *map(len, signatures)) + 0.6)
    x = Axis("Component failure that stops the system", span, whole=True)
    return Panel(x, Axis("Probability", log="y" in options.log), marks)
