"""The estimates that are made from a system's minimal cuts, beside its exact chance of failing."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from reldsl.display.charts.panels import Axis, Curve, Mark, Panel, Rule
from reldsl.display.charts.request import one_model
from reldsl.display.controls.live import Live
from reldsl.display.style import BLUE, COLOURS, INK
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model
from reldsl.explain.numbers import latex
from reldsl.lifetimes.distribution import Array
from reldsl.structure.structure import Structure

_POINTS = 121
_LEAST_FACTOR, _LEAST_TOP_FACTOR = 0.1, 2.0
_NEARLY_CERTAIN = 0.9
_TOO_RARE = 1e-100
_LOOKS = {"rare-event sum": (COLOURS["unreliability"], "--"), "min-cut bound": (BLUE, "-."), "exact": (INK, "-")}


@dataclass(frozen=True)
class _Cuts:
    structure: Structure
    failing: Array  # each component's chance
    rows: list[list[int]]  # the components of each minimal cut

    def scaled(self, factors: Array) -> Array:
        return np.minimum(np.outer(self.failing, factors), 1)

    @np.errstate(divide="ignore")
    def exact(self, factors: Array) -> Array:
        q = self.scaled(factors)
        return np.exp(self.structure.log_chances(np.log1p(-q), np.log(q))[1])

    @np.errstate(divide="ignore")
    def estimates(self, factors: Array, order: int) -> dict[str, Array]:
        """Each of `_LOOKS`, from the cuts of at most `order` components."""
        q, added, log_none = self.scaled(factors), np.zeros(len(factors)), np.zeros(len(factors))
        for cut in self.rows:
            if len(cut) <= order:
                chance = q[cut].prod(axis=0)
                added += chance
                log_none += np.log1p(-chance)
        return dict(zip(_LOOKS, (added, -np.expm1(log_none), self.exact(factors)), strict=True))

    def factors(self) -> Array:
        """From rare events up to those that make failure nearly certain."""
        wide = np.geomspace(_LEAST_TOP_FACTOR, _LEAST_TOP_FACTOR / max(self.failing[self.failing > 0].min(), _TOO_RARE))
        top = wide[np.argmax(self.exact(wide) >= _NEARLY_CERTAIN)]
        return np.geomspace(_LEAST_FACTOR, float(f"{top:.1g}"), _POINTS)


def cut_sums(model: Model, t: float | None = None) -> Live:
    """How the rare-event sum and the min-cut bound err, as every event grows likelier and long cuts are dropped."""
    cuts = _cuts_of(model, t)
    factors, longest = cuts.factors(), max(map(len, cuts.rows))
    whole = cuts.estimates(factors, longest)
    x = Axis("Factor on the chance of every event", (factors[0], factors[-1]), log=True)

    def draw(factor: float, order: int = longest) -> list[Any]:
        found = whole if order == longest else cuts.estimates(factors, order)
        chances: list[Mark] = [Curve(factors, y, name, *_LOOKS[name]) for name, y in found.items()]
        ratios: list[Mark] = [Curve(factors, y / found["exact"], "", *_LOOKS[name]) for name, y in found.items()]
        return [
            Panel(x, Axis("Chance of the top event"), [*chances, Rule(x=factor)]),
            Panel(x, Axis("Estimate / exact", from_zero=False), [*ratios, Rule(x=factor)]),
            _report(cuts, factor, order),
        ]

    controls: dict[str, Any] = {"factor": (1.0, _LEAST_FACTOR, float(factors[-1]))}
    if longest > 1:
        controls["order"] = (longest, 1, longest)
    return Live(draw, controls, title="Estimates from the minimal cuts, beside the exact chance of the top event.")


def _cuts_of(model: Model, t: float | None) -> _Cuts:
    evaluation = one_model(model).evaluation
    if evaluation.system.is_repairable:
        raise SpecError("These sums would ignore the repairs. Write each part as `fails(q)`, with its unavailability.")
    if (t is not None or evaluation.system.is_timed) and not (isinstance(t, Real) and 0 <= t < np.inf):
        raise SpecError("The events' chances need one time, 0 or more. Write `cut_sums(model, t=100)`.")
    system = evaluation.system.unrepaired
    failing = np.exp(system.component_chances(np.array([float(t or 0)]))[1][:, 0])
    row_of = {component: row for row, component in enumerate(system.structure.components)}
    cuts = _Cuts(system.structure, failing, [[row_of[part] for part in cut] for cut in system.structure.minimal_cuts()])
    if not any(cuts.rows) or cuts.exact(np.array([_LEAST_FACTOR]))[0] < _TOO_RARE:
        raise SpecError("No minimal cut has a chance worth drawing. Give the events larger chances, or a later `t`.")
    return cuts


def _report(cuts: _Cuts, factor: float, order: int) -> str:
    found = {name: float(values[0]) for name, values in cuts.estimates(np.array([factor]), order).items()}
    exact, kept = found.pop("exact"), sum(len(cut) <= order for cut in cuts.rows)
    lines = [f"{name.capitalize()}: ${latex(value)}$ ({value / exact - 1:+.1%})" for name, value in found.items()]
    return "\n\n".join([f"Exact: ${latex(exact)}$", *lines, f"From {kept:,} of {len(cuts.rows):,} minimal cuts"])
