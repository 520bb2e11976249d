"""Every family of distributions, one at a time, with a slider for each of its parameters."""

from string import Formatter
from typing import Any

import ipywidgets

from reldsl.display.charts.choosing import panels_for
from reldsl.display.charts.request import Options, subjects_of
from reldsl.display.controls.live import Live
from reldsl.display.controls.sliders import control_for
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.model import Model
from reldsl.language.parser import parse

_SLIDERS = {
    "shape": (3.0, 0.5, 8),
    "scale": (30.0, 10, 110),
    "location": (120.0, 50, 250),
    "mean": (100.0, 20, 220),
    "sd": (40.0, 10, 110),
    "mu": (4.4, 3, 5.5),
    "sigma": (0.6, 0.1, 1.6),
    "slope": (0.0002, 0.00005, 0.001),
    "minimum": (50.0, 10, 110),
    "weight": (0.3, 0.05, 0.95),
    "n": (20, 1, 40),
    "p": (0.2, 0.05, 0.95),
    "events": (3.0, 0.5, 20),
}
_LIFETIMES = {
    "exponential": "exponential(mean={mean})",
    "weibull": "weibull(shape={shape}, scale={scale})",
    "normal": "normal(mean={mean}, sd={sd})",
    "truncated normal": "truncated(normal(mean={mean}, sd={sd}), lower=0)",
    "lognormal": "lognormal(mu={mu}, sigma={sigma})",
    "gamma": "gamma(shape={shape}, scale={scale})",
    "rayleigh": "rayleigh(slope={slope})",
    "pareto": "pareto(shape={shape}, minimum={minimum})",
    "mixture": "mixture({weight}: exponential(mean={scale}), 1 - {weight}: exponential(mean={mean}))",
    **{
        f"{end}, type {kind}": f"{word}(type={kind}, location={{location}}, scale={{scale}}{shape})"
        for end, word in (("smallest", "extreme_min"), ("largest", "extreme_max"))
        for kind, shape in ((1, ""), (2, ", shape={shape}"), (3, ", shape={shape}"))
    },
}
_COUNTS = {"binomial": "binomial(n={n}, p={p})", "poisson": "poisson(mean={events})", "geometric": "geometric(p={p})"}
_FAMILIES = _LIFETIMES | _COUNTS


class Gallery(Live):
    """Only the sliders of the chosen family are on show."""

    def __init__(self, family: str) -> None:
        controls = {"family": control_for("family", list(_FAMILIES))}
        controls |= {name: control_for(name, numbers) for name, numbers in _SLIDERS.items()}
        controls["family"].value = family
        _show_sliders(controls, family)
        controls["family"].observe(lambda change: _show_sliders(controls, change.new), "value")
        super().__init__(_draw, controls, title="A gallery of distributions.", size=(8, 2.8))

    def arranged_controls(self) -> ipywidgets.Box:
        """With room for three sliders, so that the picture stays where it is."""
        return ipywidgets.VBox(list(self.controls.values()), layout={"min_height": "132px"})


def gallery(family: str = "gamma") -> Live:
    """A menu of the distributions, open at `family`, with the curves of each and the way to write it."""
    if (name := str(family).lower()) not in _FAMILIES:
        advice = did_you_mean(name, _FAMILIES) or f" Choose {listed(_FAMILIES, 'or', most=20)}."
        raise SpecError(f"The gallery has no `{family}`.{advice}")
    return Gallery(name)


def _show_sliders(controls: dict[str, Any], family: str) -> None:
    used = {name for _, name, _, _ in Formatter().parse(_FAMILIES[family])}
    for name in _SLIDERS:
        controls[name].layout.display = None if name in used else "none"


def _draw(family: str, **values: float) -> list[Any]:
    text = _FAMILIES[family].format(**{name: f"{value:g}" for name, value in values.items()})
    subjects = subjects_of(Model(parse(f"X ~ {text}")))
    if family in _COUNTS:
        return [panels_for(subjects, ["counts"], Options(over=(-1, 41))), f"`{text}`"]
    return [panels_for(subjects, ["density", "reliability", "hazard"], Options(over=(0, 300))), f"`{text}`"]
