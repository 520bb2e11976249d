"""The few words and numbers that say how a component fails."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from typing import Any

import numpy as np

from reldsl.display.drawing.lettering import VALUE_SIZE, WIDEST_LINE, Line, width_of
from reldsl.evaluator.laws import Kind, Law, Unknown
from reldsl.explain.numbers import plain
from reldsl.language import tree

_FAMILIES = {"exponential": "Exp", "extreme_min": "Smallest extreme", "extreme_max": "Largest extreme"}
_LETTERS = {
    ("exponential", "rate"): "λ",
    ("weibull", "shape"): "β",
    ("weibull", "scale"): "η",
    ("normal", "mean"): "μ",
    ("normal", "sd"): "σ",
    ("lognormal", "mu"): "μ",
    ("lognormal", "sigma"): "σ",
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
    return _law(value)


def as_written(expression: tree.Expression) -> str:
    return " ".join(re.sub("#.*", "", expression.span.text[:400]).split())


def argument(law: Law, name: str) -> str:
    return quantity(law.arguments[name], law.written[name])


def _law(law: Law) -> str:
    match law.word:
        case "works":
            return argument(law, "p")
        case "fails":
            return f"fails {argument(law, 'q')}"
        case "hazard":
            return f"h = {as_written(law.written['function'])}"
        case "fit":
            return f"fitted {law.arguments['family'].capitalize()}"
        case "mixture":
            return f"mixture of {len(law.arguments['parts'])}"
        case "truncated" | "stressed" | "each_cycle":
            inner = law.arguments["distribution"]
            inner = inner.word if "distribution" in inner.arguments else quantity(inner)
            factor = f" ×{argument(law, 'factor')}" if law.word == "stressed" else ""
            return f"{inner}, {law.word.replace('_', ' ')}{factor}"
    sign = " = " if law.unknown else " "
    parameters = ", ".join(_LETTERS.get((law.word, name), name) + sign + argument(law, name) for name in law.arguments)
    return f"{_FAMILIES.get(law.word, law.word.capitalize())}({parameters})"


def law_lines(law: Law, name: str, as_failure: bool) -> list[Line]:
    """What goes under a component's name. A fault tree gives chances of failure."""
    if law.kind is Kind.REPAIRABLE:
        return value_lines(argument(law, "life")) + value_lines(f"↻ repair {argument(law, 'repair')}")
    if law.kind is Kind.SUBSYSTEM:
        return [Line(law.word.replace("_", "–"))]
    if law.word == "works" and law.unknown and name.partition("[")[0] == quantity(law):
        return []
    if as_failure and law.word == "fails":
        return [value_line(f"q = {argument(law, 'q')}")]
    if as_failure and law.word == "works" and not law.unknown:
        return [value_line(f"q = {quantity(1 - law.arguments['p'])}")]
    if as_failure and law.word == "works":
        return [value_line(f"works {quantity(law)}")]
    return value_lines(quantity(law))


def chance_lines(law: Law, t: float | None, as_failure: bool) -> list[Line]:
    """The chance of working, or of having failed, at time t, unless the law's own line already gives it."""
    if t is None or law.unknown or law.kind is Kind.EVENT:
        return []
    is_repaired = law.kind is Kind.REPAIRABLE
    logs = (law.built.log_availability if is_repaired else law.built.log_chances)(np.array([t]))
    measure = ("AU" if is_repaired else "RF")[as_failure] + (f"({plain(t)})" if law.is_timed else "")
    return [value_line(f"{measure} = {quantity(Decimal(math.exp(logs[as_failure][0])))}")]


def standby_lines(law: Law) -> list[Line]:
    dormant = law.arguments.get("dormant", 0)
    warmth = "cold" if dormant == 0 else "hot" if dormant == 1 else "warm"
    lines = [Line(f"{warmth} standby", room=width_of("warm standby", VALUE_SIZE))]
    return lines + [value_line(f"{name} {argument(law, name)}") for name in law.arguments]


def load_lines(law: Law) -> list[Line]:
    """How often the stress of a stress-strength or cascade block comes."""
    return [value_line(f"{name}: {argument(law, name)}") for name in ("cycles", "attacks") if name in law.arguments]
