"""Charts of random quantities that are not the system's life: stresses against strengths, and counts."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from reldsl.display.charts.of_structure import side_by_side
from reldsl.display.charts.panels import Axis, Band, Bars, Curve, Mark, Panel, Range, Rule
from reldsl.display.charts.ranges import clear_of_poles, extent, sample_points, value_range
from reldsl.display.charts.request import Options, Subject, shortened
from reldsl.display.style import COLOURS, INK
from reldsl.errors import SpecError
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.evaluator.vocabulary.law import plain as built
from reldsl.evaluator.words.loads import Cascade, StressStrength, drawn
from reldsl.language import tree
from reldsl.lifetimes.counts import Count
from reldsl.lifetimes.distribution import Array, Distribution

MOST_COMPARED = 30
_MOST_BARS = 200
_MOST_PANELS = 4
_MOST_STAGES = 4
_UNASKED = "#C5CCD3"


class Quantity(NamedTuple):
    label: str
    drawn_from: float | Distribution | Count
    colour: str
    dashes: Any = "-"
    factor: float = 1.0  # multiplies a stress that a cascade has weakened


def overlap_panels(subjects: Sequence[Subject], options: Options) -> list[Panel]:
    blocks = [(s, *block) for s in subjects for block in s.laws_of(StressStrength | Cascade).items()][:_MOST_PANELS]
    if not blocks:
        raise SpecError("`overlap` needs a block such as `stress_strength(stress=X, strength=Y)`. Add one.")
    every = [_loads_of(law) for _, law, _ in blocks]
    panels = []
    for place, ((subject, law, name), quantities) in enumerate(zip(blocks, every, strict=True)):
        # Models that are compared share a scale.
        shown = [quantity for some in every for quantity in some] if len(subjects) > 1 else quantities
        span = options.hold(f"overlap {place}", _span_of(shown))
        panel = _densities_panel(quantities, span, options, "Stress and strength")
        curves = [mark for mark in panel.marks if isinstance(mark, Curve)]
        if isinstance(law, StressStrength) and len(curves) == 2:
            panel.marks.append(Band(curves[0].x, 0, np.fmin(curves[0].y, curves[1].y), "overlap", INK, opacity=0.3))
        elif isinstance(law, StressStrength) and curves:
            panel.marks += _failing_tail(curves[0], quantities)
        panel.title = subject.label or (shortened(name) if len(blocks) > 1 else "")
        panels.append(panel)
    return panels


def _loads_of(law: StressStrength | Cascade) -> list[Quantity]:
    if law.unknown:
        raise law.unknown.error()
    stress = Quantity("stress", built(drawn(law.stress)), COLOURS["stress"])
    if isinstance(law, StressStrength):
        return [stress, Quantity("strength", built(drawn(law.strength)), COLOURS["strength"], "--")]
    units, weakening = law.strengths, built(law.attenuation)
    stages = range(1, min(len(units), _MOST_STAGES)) if 1e-3 < weakening < 1e3 else ()
    later = [stress._replace(label="stress on later units", dashes=":", factor=weakening**lost) for lost in stages]
    alike = list(dict.fromkeys(units))[:_MOST_STAGES]
    return [stress, *later, *[Quantity("strength", built(unit), COLOURS["strength"], "--") for unit in alike]]


def _failing_tail(density: Curve, quantities: list[Quantity]) -> list[Mark]:
    """Against a known stress or strength, the chance of failing is exactly an area."""
    stress, strength = (quantity.drawn_from for quantity in quantities)
    x, y = np.asarray(density.x), np.asarray(density.y)
    if not isinstance(stress, float) and not isinstance(strength, float):
        return []
    fails = x >= strength if isinstance(strength, float) else x <= stress
    return [Band(x[fails], 0, y[fails], "failure", INK, opacity=0.3)]


def _span_of(quantities: Sequence[Quantity]) -> Range:
    ends = [quantity.factor * np.array(_range_of(quantity.drawn_from)) for quantity in quantities]
    low, high = extent(ends) or (0.0, 1.0)
    spare = 0.06 * (high - low) or abs(high) / 2 or 1.0
    return 0.0 if 0 <= low < spare else low - spare, high + spare


def _range_of(drawn_from: float | Distribution | Count) -> Range:
    if isinstance(drawn_from, Count):
        return _count_range(drawn_from)
    return value_range(drawn_from) if isinstance(drawn_from, Distribution) else (drawn_from, drawn_from)


def _count_range(count: Count) -> Range:
    reach = 3.0 + count.mean**0.5
    while count.chance_between(count.mean - reach, count.mean + reach) < 0.998 and reach < 1e300:
        reach *= 1.3
    low = np.floor(count.mean - reach)
    return -0.6 if low < reach else low - 0.6, np.ceil(count.mean + reach) + 0.6


def _densities_panel(quantities: Sequence[Quantity], span: Range, options: Options, label: str) -> Panel:
    log_x, log_y = "x" in options.log, "y" in options.log
    span = (max(span[0], span[1] / 1000), span[1]) if log_x and span[0] <= 0 < span[1] else span
    values = [quantity.drawn_from for quantity in quantities if isinstance(quantity.drawn_from, float)]
    x = sample_points(span, log_x, [q.drawn_from for q in quantities if isinstance(q.drawn_from, Distribution)])
    x = np.union1d(x, values)
    marks: list[Mark] = []
    heights = []
    for name, drawn_from, colour, dashes, factor in quantities:
        if isinstance(drawn_from, Distribution):
            with np.errstate(over="ignore"):
                y = np.exp(drawn_from.log_density(x / factor)) / factor
            marks.append(Curve(x, y, name, colour, dashes, width=1.3 if dashes == ":" else 2.0))
            if dashes != ":":
                marks.append(Band(x, 0, y, colour=colour, opacity=0.1))
                heights.append(clear_of_poles(x, y))
        elif isinstance(drawn_from, Count):
            at, masses, width = _masses(drawn_from, span)
            marks.append(Bars(at, masses, name, colour, width=0.4 * width))
            heights.append(masses)
        else:
            marks.append(Rule(x=drawn_from * factor, label=name, colour=colour, dashes=dashes))
    y_axis = Axis(options.per_unit("Density"), covers=extent(heights, log_y), log=log_y)
    return Panel(Axis(options.in_units(label), span, log=log_x), y_axis, marks)


def _masses(count: Count, span: Range) -> tuple[Array, Array, float]:
    """The values of a count with their chances, and the step between them, which is 1 unless they are very many."""
    step = max(1.0, np.ceil((span[1] - span[0]) / _MOST_BARS))
    at = np.arange(max(0.0, np.ceil(span[0])), span[1], step)
    return at, np.exp(count.log_masses(at)), step


def declared(subject: Subject, *kinds: Kind) -> dict[str, Law]:
    """The spec's counts or distributions, by name; one that stands on a line by itself goes by its text."""
    evaluation = subject.evaluation
    bare = {shortened(expression.span.text): evaluation.values.of(expression) for expression in evaluation.names.bare}
    values = evaluation.values
    named = {name: values.named[name] for name in evaluation.names.order if values.kinds[name] in kinds}
    return {
        name: law
        for name, law in (named | bare).items()
        if isinstance(law, Law) and law.kind in kinds and not (law.kind is Kind.COUNT and law.is_timed)
    }


def quantities_panel(subjects: Sequence[Subject], options: Options, kind: Kind, only: str = "") -> Panel:
    """Bars for the specs' counts, or the densities of their distributions on the whole line."""
    found = [(s, name, law) for s in subjects for name, law in declared(s, kind).items() if only in ("", name)]
    if not found:
        example = "N ~ poisson(mean=3)" if kind is Kind.COUNT else "X ~ normal(mean=300, sd=40)"
        raise SpecError(f"The spec does not declare {kind.value}. Add one, as in `{example}`.")
    if len(found) > MOST_COMPARED:
        raise SpecError(
            f"There are {len(found):,} to compare, and a plot has room for {MOST_COMPARED}. "
            f'Name those that you want, as in `plot("{found[0][1]}")`.'
        )
    quantities, stand_ins = [], []
    for place, (subject, name, law) in enumerate(found):
        label = subject.label if len(found) == len(subjects) else subject.named(name)
        stand_ins.append(subject._replace(place=place) if len(found) > 1 else subject)
        quantities.append(Quantity(label, law.built, *stand_ins[-1].look(COLOURS["density"])))
    names = {name for _, name, _ in found}
    name = names.pop() if len(names) == 1 else ""
    if kind is Kind.DISTRIBUTION:
        span = options.hold(f"values {only}", _span_of(quantities))
        return _densities_panel(quantities, span, options, f"Value of {name}" if name else "Value")
    span = options.hold(f"counts {only}", extent([_range_of(q.drawn_from) for q in quantities]) or (0, 1))
    marks: list[Mark] = []
    for quantity, subject, (shift, width) in zip(quantities, stand_ins, side_by_side(len(found)), strict=True):
        at, masses, step = _masses(quantity.drawn_from, span)  # type: ignore[arg-type]
        marks.append(
            Bars(at + shift * step, masses, quantity.label, quantity.colour, width=width * step, hatch=subject.hatch)
        )
    if len(found) == 1 and (asked := _asked_bars(found[0][0], name, at, masses, step)):
        marks = [Bars(at, masses, colour=_UNASKED, width=0.8 * step), *asked]
    x = Axis(f"Count {name}" if name.isidentifier() else "Count", span, whole=True)
    return Panel(x, Axis("Probability", log="y" in options.log), marks)


def _asked_bars(subject: Subject, name: str, at: Array, masses: Array, step: float) -> list[Mark]:
    """The bars that the spec's first `probability` adds up."""
    for request in subject.asks("probability"):
        event = request.arguments["event"]
        if not isinstance(event, tree.Comparison):
            continue
        sides = [at if side.span.text == name else subject.evaluation.values.of(side) for side in event.sides]
        if any(side is at for side in sides) and all(side is at or isinstance(side, Decimal) for side in sides):
            numbers = [built(side) for side in sides]
            tests = [tree.COMPARISONS[sign](*numbers[i : i + 2]) for i, sign in enumerate(event.operators)]
            meets = np.logical_and.reduce(np.broadcast_arrays(*tests))
            return [Bars(at[meets], masses[meets], shortened(event.span.text), COLOURS["density"], width=0.8 * step)]
    return []
