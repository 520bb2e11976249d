"""A distribution whose formulas are a few lines of a textbook."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from reldsl.evaluator.arithmetic.notation import Curve, Formulas, NoClosedForm, Notation
from reldsl.evaluator.vocabulary.law import Lifetime


class Textbook(NamedTuple):
    """The members of `Formulas`, as text in the parameters and `t`. In `time_at`, the level is `r`.

    `derived` has a formula for each parameter that the others use, but that was given in another way.
    """

    hazard: str = ""
    cumulative: str = ""
    survival: str = ""
    density: str = ""
    time_at: str = ""
    mean: str = ""
    variance: str = ""
    rate: str = ""
    start: str = "0"
    end: str = "inf"
    derived: Mapping[str, str] = {}


class Family(Lifetime):
    def textbook(self) -> Textbook:
        raise NoClosedForm(f"`{self.name}`")

    def curves(self, m: Notation) -> Formulas:
        text = self.textbook()
        used = set(re.findall(r"\w+(?![\w(])", " ".join(text[:-1])))
        named = {name: self.parameter(m, name) for name in self.takes if getattr(self, name) is not None}
        given = {name: named[name] for name in self.written if name not in used}
        for name, formula in text.derived.items():
            named[name] = m.derived(self.letters.get(name, name), m.read(formula, **named))

        def curve(formula: str, variable: str = "t") -> Curve | None:
            return (lambda x: m.read(formula, **named, **{variable: x})) if formula else None

        # What fails before 0 counts as failing at 0, which the textbook's mean does not allow for.
        start = getattr(self, text.start, None) if text.start in self.takes else None
        starts_early = isinstance(start, Decimal) and start < 0
        return Formulas(
            m,
            m.read(text.start, **named),
            m.read(text.end, **named),
            curve(text.hazard),
            curve(text.cumulative),
            curve(text.survival),
            curve(text.density),
            curve(text.time_at, "r"),
            m.read(text.mean, **named) if text.mean and not starts_early else None,
            m.read(text.rate, **named) if text.rate else None,
            {name: named[name] for name in self.takes if name in used and name in {*self.written, *text.derived}},
            m.read(text.variance, **named) if text.variance else None,
            given if text.derived else {},
        )
