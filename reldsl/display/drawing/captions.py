"""The few words and numbers that say how a component fails."""

import math
import re
from decimal import Decimal
from functools import singledispatch
from typing import Any

import numpy as np

from reldsl.display.drawing.lettering import VALUE_SIZE, WIDEST_LINE, Line, width_of
from reldsl.evaluator.arithmetic.exact import Unknown
from reldsl.evaluator.systems.compound import Compound
from reldsl.evaluator.systems.system import log_availability
from reldsl.evaluator.vocabulary.law import Law
from reldsl.evaluator.words.bounded import Exactly
from reldsl.evaluator.words.curves import ByCurve, ByHazard
from reldsl.evaluator.words.distributions import Exponential, Lognormal, Normal, Weibull
from reldsl.evaluator.words.events import Event, Fails, Works
from reldsl.evaluator.words.extremes import Largest, Smallest
from reldsl.evaluator.words.fit import Fit
from reldsl.evaluator.words.loads import Cascade, EachCycle, StressStrength
from reldsl.evaluator.words.repairable import Repairable
from reldsl.evaluator.words.standby import Standby
from reldsl.evaluator.words.transformed import Accelerated, Mixture, Stressed, Truncated
from reldsl.explain.numbers import plain
from reldsl.language import tree
from reldsl.language.tree import is_written_number

_TITLES: dict[type, str] = {Exponential: "Exp", Smallest: "Smallest extreme", Largest: "Largest extreme"}
_LETTERS: dict[type, dict[str, str]] = {
    Exponential: {"rate": "λ"},
    Weibull: {"shape": "β", "scale": "η"},
    Normal: {"mean": "μ", "sd": "σ"},
    Lognormal: {"mu": "μ", "sigma": "σ"},
}
LONGEST_UNBROKEN = 175.0

_BREAK = re.compile(r"(?<=, )|(?<=extreme)|(?=\+ )")
_NUMBER = re.compile(r"(?<![\w.])[-−]?\d(?:[\d.]|,\d|e[-−+]?\d| [-−] \d)*")


def value_line(text: str) -> Line:
    """A line with the same room whatever its numbers are."""
    words, numbers = _NUMBER.subn("", text[:400])
    return Line(text, room=min(width_of(words + "0" * (3 * numbers + 2 * bool(numbers)), VALUE_SIZE), WIDEST_LINE))


def value_lines(text: str) -> list[Line]:
    """One line, or several if it is long. They break at the same places whatever the numbers are."""
    lines = [""]
    for phrase in _BREAK.split(text, 8):
        if lines[-1] and value_line(lines[-1] + phrase).width > LONGEST_UNBROKEN:
            lines.append("")
        lines[-1] += phrase
    return [value_line(line.strip()) for line in lines]


def quantity(value: Any, written: tree.Expression | None = None) -> str:
    """A number, a symbol or a distribution, in short."""
    match value:
        case Decimal() if 0 < 1 - value < Decimal("1e-6"):
            return f"1 − {plain(1 - value, 2)}"
        case Decimal():
            return plain(float(value))
        case Unknown():
            return as_written(written or value.symbol)
        case tuple():
            return f"{len(value):,} values"
    return _law(value) if isinstance(value, Law) else str(value)


def as_written(expression: tree.Expression) -> str:
    return " ".join(re.sub("#.*", "", expression.span.text[:400]).split())


def argument(law: Law, name: str) -> str:
    written = law.written.get(name)
    return (
        as_written(written)
        if isinstance(written, tree.Measured) and is_written_number(written.amount)
        else quantity(getattr(law, name), written)
    )


@singledispatch
def _law(law: Law) -> str:
    sign, letters = " = " if law.unknown else " ", _LETTERS.get(type(law), {})
    parameters = ", ".join(letters.get(name, name) + sign + argument(law, name) for name in law.written)
    return f"{_TITLES.get(type(law), law.name.replace('_', '-').capitalize())}({parameters})"


_law.register(Works, lambda law: quantity(law.p, law.unknown and law.p.expression))
_law.register(Fails, lambda law: f"fails {argument(law, 'q')}")
_law.register(ByHazard, lambda law: f"h = {as_written(law.written['function'])}")
_law.register(ByCurve, lambda law: f"{law.letter} = {as_written(law.written['function'])}")
_law.register(Exactly, lambda law: f"exactly {argument(law, 'time')}")
_law.register(Fit, lambda law: f"fitted {law.family.capitalize()}")
_law.register(Mixture, lambda law: f"mixture of {len(law.parts)}")


@_law.register
def _changed(law: Truncated | Stressed | Accelerated | EachCycle) -> str:
    is_changed = isinstance(law.distribution, Truncated | Stressed | Accelerated)
    inner = law.distribution.name if is_changed else _law(law.distribution)
    factor = f" ×{argument(law, 'factor')}" if isinstance(law, Stressed | Accelerated) else ""
    return f"{inner}, {law.name.replace('_', ' ')}{factor}"


@singledispatch
def law_lines(law: Law, name: str, as_failure: bool) -> list[Line]:
    """What goes under a component's name. A fault tree gives chances of failure."""
    return value_lines(_law(law))


@law_lines.register
def _word_alone(law: Compound | StressStrength | Cascade, name: str = "", as_failure: bool = False) -> list[Line]:
    return [Line(law.name.replace("_", "–"))]


@law_lines.register
def _repairable(law: Repairable, name: str, as_failure: bool) -> list[Line]:
    return value_lines(argument(law, "life")) + value_lines(f"↻ repair {argument(law, 'repair')}")


@law_lines.register
def _event(law: Event, name: str, as_failure: bool) -> list[Line]:
    if law.unknown and name.partition("[")[0] == _law(law):
        return []
    if not as_failure:
        return value_lines(_law(law))
    if law.is_of_failing:
        return [value_line(f"q = {argument(law, 'q')}")]
    return [value_line(f"works {_law(law)}" if law.unknown else f"q = {quantity(1 - law.chance)}")]


def chance_lines(law: Law, t: float | None, as_failure: bool) -> list[Line]:
    """The chance of working, or of having failed, at time t, unless the law's own line already gives it."""
    if t is None or law.unknown or isinstance(law, Event):
        return []
    logs = log_availability(law, np.array([t]))
    measure = ("AU" if law.process else "RF")[as_failure] + (f"({plain(t)})" if law.is_timed else "")
    return [value_line(f"{measure} = {quantity(Decimal(math.exp(logs[as_failure][0])))}")]


def compound_lines(law: Compound) -> list[Line]:
    """The title of the frame around a block's members."""
    title = _word_alone(law)
    if isinstance(law, Standby):
        warmth = "cold" if law.dormant == 0 else "hot" if law.dormant == 1 else "warm"
        title = [Line(f"{warmth} standby", room=width_of("warm standby", VALUE_SIZE))]
    return title + [value_line(f"{name} {argument(law, name)}") for name in law.written if name != "units"]
