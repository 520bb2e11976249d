"""A simulated history of a repaired system: when each part was down, and when the whole was."""

from typing import Any, NamedTuple

import numpy as np

from reldsl.display.charts.adjustable import adjustable_numbers
from reldsl.display.charts.panels import Axis, Bars, Mark, Panel, Points
from reldsl.display.charts.request import Options, one_model, shortened
from reldsl.display.controls.live import Live
from reldsl.display.style import COLOURS, INK
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.explain.numbers import plain
from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.mechanisms.repair import Repairable
from reldsl.structure.states import system_lifetime

_MOST_PARTS = 8
_MOST_CYCLES = 1000
_PALE_BLUE = "#BFE0F5"


class _History(NamedTuple):
    """The times at which a state may change, from 0 to the end, and whether it is up between each and the next."""

    edges: Array
    is_up: Array

    def at(self, times: Array) -> Array:
        return self.is_up[np.searchsorted(self.edges, times, side="right") - 1]

    def outages(self) -> tuple[Array, Array]:
        """The start and the length of each unbroken spell down."""
        changes = np.diff(np.concatenate([[1], self.is_up, [1]]))
        starts = self.edges[changes < 0]
        return starts, self.edges[changes > 0] - starts

    def share_up(self) -> float:
        return float(np.average(self.is_up, weights=np.diff(self.edges)))


def history(model: Model, until: float, *, unit: str = "") -> Live:
    """The spells up and down of a system of repairable parts, from 0 to `until`. The spec's numbers are sliders."""
    one_model(model)
    if not isinstance(until, int | float) or not 0 < until < 1e300:
        raise SpecError("`until` is the time at which the history ends. Give a positive number, as in `until=1000`.")
    time = Axis(Options(unit=unit or model.evaluation.clock.unit(1)).in_units("Time t"), (0, until))

    def draw(seed: int, **numbers: float) -> list[Any]:
        changed = model.given(**numbers)
        parts, system = _simulated(changed, until, seed)
        rows = {**parts, "whole system": system} if len(parts) > 1 else parts
        return [
            _spells_panel(rows, time),
            f"Share of this history spent up: {plain(system.share_up())}",
            f"Long-run availability: {plain(changed.availability())}",
            f"Outages: {len(system.outages()[0])}",
        ]

    controls = {number.name: number for number in adjustable_numbers(model)}
    size = (7.8, 1.4 + 0.42 * min(len(model.components), _MOST_PARTS))
    return Live(draw, controls | {"seed": (1, 0, 20)}, title="A history of failures and repairs.", size=size)


def _simulated(model: Model, until: float, seed: int) -> tuple[dict[str, _History], _History]:
    structure, laws = model.evaluation.system.structure, model.evaluation.system.component_laws
    if not 0 < len(laws) <= _MOST_PARTS or any(law.kind is not Kind.REPAIRABLE for law in laws):
        raise SpecError(
            f"A history shows up to {_MOST_PARTS} components, and each must be repairable, as in "
            "`A ~ repairable(exponential(mean=100), repair=exponential(mean=10))`."
        )
    parts = {
        component: _alternating(law.built, until, [seed, place])
        for place, (component, law) in enumerate(zip(structure.components, laws, strict=True))
    }
    edges = np.unique(np.concatenate([part.edges for part in parts.values()]))
    is_up = system_lifetime(structure.top, {component: part.at(edges[:-1]) for component, part in parts.items()})
    return {component.name: part for component, part in parts.items()}, _History(edges, np.where(is_up > 0, 1.0, 0.0))


def _alternating(part: Repairable, until: float, seed: list[int]) -> _History:
    """Lives and repairs have a stream of random numbers each, so that a slider for one leaves the other alone."""
    spells = [
        spell.sample(np.random.default_rng([*seed, stream]), _MOST_CYCLES)
        for stream, spell in enumerate([part.life, part.repair])
    ]
    ends = np.cumsum(np.clip(np.column_stack(spells).ravel(), 0, until))
    if ends[-1] < until:
        raise SpecError(f"A part fails over {_MOST_CYCLES} times, which is too many to draw. Give a smaller `until`.")
    edges = np.concatenate([[0], ends[ends < until], [until]])
    return _History(edges, np.resize([1.0, 0.0], len(edges) - 1))


def _spells_panel(rows: dict[str, _History], time: Axis) -> Panel:
    heights = np.arange(len(rows), 0.0, -1)
    starts, lengths = zip(*[row.outages() for row in rows.values()], strict=True)
    marks: list[Mark] = [
        Bars(heights, [row.edges[-1] for row in rows.values()], "up", _PALE_BLUE, width=0.6, sideways=True),
        Bars(
            np.repeat(heights, [len(some) for some in starts]),
            np.concatenate(lengths),
            "down",
            COLOURS["unreliability"],
            width=0.6,
            starts=np.concatenate(starts),
            sideways=True,
        ),
        # An outage may be too short to see, so those of the last row, the system's, are pointed out.
        Points(starts[-1], np.full(len(starts[-1]), 0.55), "an outage begins", INK, marker="^", size=5),
    ]
    names = [(float(height), shortened(name, 16)) for height, name in zip(heights, rows, strict=True)]
    return Panel(time, Axis("", (0.3, len(rows) + 0.6), ticks=names), marks)
