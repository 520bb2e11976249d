"""A simulated life test, to see how its length and its size decide what can be learnt from it."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from reldsl.display.charts.adjustable import Adjustable
from reldsl.display.charts.choosing import panels_for
from reldsl.display.charts.of_life_data import PAPERS, Sample, blank_paper, kaplan_meier_panel, paper_for, paper_panel
from reldsl.display.charts.panels import Curve, Mark, Rule
from reldsl.display.charts.request import Options, one_model
from reldsl.display.controls.live import Live
from reldsl.display.options import PlotOptions, spelt_out
from reldsl.display.style import INK
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model
from reldsl.explain.numbers import latex
from reldsl.lifetimes.data.fitting import Fit, family_named
from reldsl.lifetimes.data.life_data import LifeData

_FEWEST_UNITS, _MOST_UNITS = 10, 500


@spelt_out
def life_test(model: Model, *, family: str = "weibull", units: int = 20, **options: Unpack[PlotOptions]) -> Live:
    """Units with the model's life are tested until a time `stop`, and `family` is fitted. Options are as for `plot`."""
    subject, chosen, family = one_model(model), Options.read(options), family_named(family)
    chosen.take_unit_from([subject])
    if not isinstance(units, int) or not _FEWEST_UNITS <= units <= _MOST_UNITS:
        raise SpecError(f"`units` is the number on test: a whole number from {_FEWEST_UNITS} to {_MOST_UNITS}.")
    model.hazard(0)  # Say so if there is no lifetime.
    (survival,) = panels_for([subject], ["reliability"], chosen)
    chosen.over = low, high = survival.x.limits or (0, 1)
    lifetime, paper = model.evaluation.system.lifetime, paper_for(family)
    on_paper = Options(over=(low or high / 50, high), unit=chosen.unit)
    blanks = replace(survival, marks=[]), blank_paper(paper, on_paper.over, _MOST_UNITS, chosen)
    curve = next(mark for mark in survival.marks if isinstance(mark, Curve))
    truths = [
        Curve(x, y, "truth", INK, width=1.2)
        for x, y in ((curve.x, curve.y), PAPERS[paper].line(lifetime, on_paper.over))
    ]

    def draw(stop: float, units: int, seed: int) -> list[Any]:
        # A larger test keeps the units of a smaller one.
        lives = np.maximum(lifetime.sample(np.random.default_rng(seed), _MOST_UNITS)[:units], 0)
        data = LifeData(lives[lives <= stop].tolist(), [stop] * int((lives > stop).sum()))
        marks: tuple[list[Mark], list[Mark]]
        try:
            fit = data.fit(family)
        except SpecError:
            marks, text = ([], []), f"Of {units} units, {len(data.failures)} failed. That cannot be fitted."
        else:
            samples = [Sample("", data, fit)]
            marks = kaplan_meier_panel(samples, chosen).marks, paper_panel(samples, on_paper).marks
            text = _findings(fit)
        layers = zip(blanks, marks, truths, strict=True)
        return [*[replace(blank, marks=[*seen, truth, Rule(x=stop)]) for blank, seen, truth in layers], text]

    step = (high - low) / 50
    controls = {
        "stop": Adjustable("stop", low + 20 * step, low + step, high, step=step),
        "units": (units, _FEWEST_UNITS, _MOST_UNITS),
        "seed": (1, 0, 20),
    }
    return Live(draw, controls, title="A simulated life test.", size=chosen.size or (8, 3.2))


def _findings(fit: Fit) -> str:
    lines = [
        f"{name} ${latex(fit.parameters[name], 3)}$, with 95% interval ${latex(low, 3)}$ to ${latex(high, 3)}$"
        for name, (low, high) in fit.intervals().items()
    ]
    return "\n\n".join([f"{len(fit.failures)} failed, {len(fit.censored)} censored", *lines])
