"""The steps for a component's reliability and its mean life. A law that registers none has its number quoted."""

from functools import singledispatch
from typing import NamedTuple

from reldsl.evaluator.vocabulary.law import Law, Lifetime
from reldsl.evaluator.words.repairable import Repairable
from reldsl.explain.notation.conversions import quoted_reliability
from reldsl.explain.notation.terms import Term, TooLong
from reldsl.explain.parts.curves import note_on_functions, work_curves
from reldsl.explain.parts.lives import life_of
from reldsl.explain.steps import Line, Step, Working


class Part(NamedTuple):
    """How the steps speak of one component."""

    label: str
    name: str  # of its chance, in LaTeX
    is_alone: bool  # whether it is the whole system
    note: str  # on the other components to which the same working applies

    def titled(self, title: str) -> str:
        return title if self.is_alone else f"{title}: `{self.label}`"


@singledispatch
def reliability_steps(law: Law, working: Working, part: Part, t: Term) -> Term:
    if law.unknown:
        raise TooLong
    text = f"No working is written for `{law.name}`, so this is the computer's value of its reliability.{part.note}"
    line = Line(part.name, quoted_reliability(r"P(\text{it works at } #)", law.lifetime)(t))
    return working.add(part.titled(f"The `{law.name}` block"), text, line, is_summary=True)


@reliability_steps.register
def _of_a_life(law: Lifetime | Repairable, working: Working, part: Part, t: Term) -> Term:
    if part.is_alone:
        return work_curves(working, law, "reliability", t)
    life = life_of(law)
    working.steps += life.preamble
    text = f"The life of `{part.label}` is {life.description}.{part.note}{note_on_functions(life.R(t))}"
    return working.add(f"The part `{part.label}`", text, Line(part.name, life.R(t)))


@singledispatch
def mean_steps(law: Law) -> list[Step] | None:
    """Those for a system that is this one component, if there is a shorter way than the area under R."""
    return None
