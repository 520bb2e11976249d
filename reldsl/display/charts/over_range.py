"""An expression along a range: the curve of an optimum with its best point, an area, or any expression in time."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reldsl.display.charts.over_time import Timeline
from reldsl.display.charts.panels import Axis, Band, Curve, Mark, Panel, Points, Rule
from reldsl.display.charts.ranges import extent
from reldsl.display.charts.request import Options, Subject, shortened
from reldsl.display.style import BLUE, INK, MUTED, ORANGE
from reldsl.errors import SpecError
from reldsl.evaluator.questions.asking import factor_of
from reldsl.evaluator.questions.budget import budget
from reldsl.evaluator.questions.sorts import unit_of
from reldsl.evaluator.questions.sweep import Sweep
from reldsl.evaluator.vocabulary.question import read_request
from reldsl.explain.numbers import plain
from reldsl.explain.steps import Chart
from reldsl.explain.topics.ranges import chart_of
from reldsl.language import tree

_ALONE = Subject("", None)  # type: ignore[arg-type]


def chart_panel(chart: Chart, subject: Subject = _ALONE) -> Panel:
    x, y = np.asarray(chart.x), np.asarray(chart.y)
    colour, dashes = subject.look(BLUE)
    allowed = np.where(chart.is_allowed, y, np.nan)
    marks: list[Mark] = [Curve(x, allowed, subject.label, colour, dashes, width=1.2 if chart.is_whole else 2.0)]
    if not np.all(chart.is_allowed | np.isnan(y)):
        marks.insert(0, Curve(x, y, "ruled out by a constraint", MUTED, ":", width=1.4))
    marks += [Points(x, allowed, colour=colour, size=4)] * chart.is_whole
    x_axis = Axis(chart.x_label, None if chart.is_whole else (x[0], x[-1]), from_zero=False, whole=chart.is_whole)
    if chart.best is None:
        area = [Band(x, 0, y, colour=colour)] * (not chart.is_whole)
        return Panel(x_axis, Axis(chart.y_label), [*area, *marks])
    marks += [Rule(x=chart.best[0]), Points([chart.best[0]], [chart.best[1]], "best", ORANGE, marker="D", size=7)]
    # A cost that soars at one end would flatten the dip, so the axis follows the bulk of the curve.
    evenly = np.interp(np.linspace(x[0], x[-1], 200), x, y)
    gaps = np.abs(evenly - chart.best[1])[np.isfinite(evenly)]
    reach = 2.5 * np.quantile(gaps, 0.8) if len(gaps) and not chart.is_whole else 0
    covers = extent([np.where(np.abs(y - chart.best[1]) <= (reach or np.inf), y, np.nan), [chart.best[1]]])
    note = f"best: {plain(chart.best[1])} at {plain(chart.best[0])}"
    return Panel(x_axis, Axis(chart.y_label, covers=covers, from_zero=False), marks, note=note)


def range_panel(subjects: Sequence[Subject], options: Options, call: tree.Call) -> Panel:
    """The chart of a question over ranges. Where the spec has its own value of the name, that is marked too."""
    panels = []
    for subject in subjects:
        evaluation = subject.evaluation
        ranged = read_request(call, evaluation.values).arguments["ranged"]
        if not (chart := chart_of(evaluation, call.word, ranged)):
            raise SpecError(f"`{call.word}` has a curve only where its range and its value are finite. Change it.")
        panels.append(chart_panel(chart, subject))
        present = evaluation.values.named.get(chart.x_label.partition(" ")[0])
        if chart.best and len(ranged.ranges) == 1 and isinstance(present, Decimal):
            with suppress(SpecError):
                height = float(evaluation.values.known_number(ranged.expression))
                panels[-1].marks.append(Points([float(present)], [height], "as it stands", INK))
    first, covers = panels[0], extent([panel.y.covers for panel in panels if panel.y.covers])
    limits = options.over or first.x.limits
    x = replace(first.x, limits=limits, log="x" in options.log and limits is not None and limits[0] > 0)
    y = replace(first.y, covers=covers, log="y" in options.log)
    return Panel(x, y, [mark for panel in panels for mark in panel.marks], note=first.note * (len(panels) == 1))


def expression_panel(timeline: Timeline, subjects: Sequence[Subject], text: str) -> Panel:
    """An expression in `t`, over the times that suit the systems."""
    marks: list[Mark] = []
    for subject in subjects:
        asked = subject.evaluation.read(text)
        factor = factor_of(subject.evaluation, asked) if isinstance(asked, tree.Converted) else 1
        expression = asked.asked if isinstance(asked, tree.Converted) else asked
        with budget():
            sweep = Sweep(subject.evaluation, {tree.TIME: timeline.times}, len(timeline.times))
            if np.isnan(values := sweep.of(expression)).all():
                raise sweep.why_not(expression, sweep.size // 2)
        marks.append(Curve(timeline.times, factor * values, subject.label, *subject.look(BLUE)))
    label, unit = shortened(expression.span.text, 30), unit_of(subject.evaluation, asked)
    return Panel(timeline.axis(), Axis(f"{label} ({unit})" if unit else label, log="y" in timeline.options.log), marks)
