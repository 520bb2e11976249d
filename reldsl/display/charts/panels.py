"""A chart as plain data: a pair of axes and the marks on them. Nothing here computes or draws."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from reldsl.display.style import BLUE, INK, MUTED

Range = tuple[float, float]


@dataclass
class Curve:
    """A line, with a gap wherever a value is not finite. With `steps`, each value holds until the next."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str = BLUE
    dashes: Any = "-"
    _: KW_ONLY
    width: float = 2.0
    steps: bool = False


@dataclass
class Band:
    """The shaded area between two curves."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    label: str = ""
    colour: str = MUTED
    _: KW_ONLY
    opacity: float = 0.18


@dataclass
class Bars:
    """Bars from 0, or from `starts`. Sideways, `at` is on the vertical axis."""

    at: ArrayLike
    lengths: ArrayLike
    label: str = ""
    colour: str = BLUE
    _: KW_ONLY
    width: float = 0.8
    starts: ArrayLike = 0.0
    sideways: bool = False
    hatch: str = ""


@dataclass
class Points:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str = INK
    _: KW_ONLY
    marker: str = "o"
    size: float = 6.0


@dataclass
class Rule:
    """A thin line right across the panel, at an `x` or at a `y`."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    colour: str = MUTED
    dashes: Any = ":"


@dataclass
class Text:
    """A few words beside a point. `align` says which end of them is at the point: left, center or right."""

    x: float
    y: float
    text: str
    colour: str = INK
    align: str = "left"


Mark = Curve | Band | Bars | Points | Rule | Text


@dataclass(frozen=True)
class Axis:
    """Without `limits` an axis fits itself to `covers`, or else to all the marks."""

    label: str
    limits: Range | None = None
    _: KW_ONLY
    covers: Range | None = None
    from_zero: bool = True
    log: bool = False
    whole: bool = False  # ticks only at whole numbers
    ticks: Sequence[tuple[float, str]] = ()  # in place of numbers


@dataclass
class Panel:
    """`note` is a line at the top right for values that change. Keep those out of the labels, which redraw slowly."""

    x: Axis
    y: Axis
    marks: list[Mark] = field(default_factory=list)
    title: str = ""
    note: str = ""


def described(panels: Sequence[Panel]) -> str:
    """A text alternative. It holds no computed numbers, so that it is the same on every machine."""
    against: dict[str, list[str]] = {}
    for panel in panels:
        against.setdefault(panel.x.label, []).append(panel.y.label or panel.title or "Components")
    charts = "; ".join(f"{', '.join(dict.fromkeys(shown))} against {x}" for x, shown in against.items())
    labels = dict.fromkeys(getattr(mark, "label", "") for panel in panels for mark in panel.marks)
    legend = ", ".join(filter(None, labels))
    return f"Plot: {charts}." + (f" It shows: {legend}." if legend else "")
