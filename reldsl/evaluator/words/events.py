"""Components that work for ever, or are dead from the start."""

from dataclasses import dataclass
from typing import Any, ClassVar

from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.arithmetic.exact import Number
from reldsl.evaluator.arithmetic.notation import Formula
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.evaluator.vocabulary.parameters import Chance
from reldsl.evaluator.vocabulary.word import word
from reldsl.lifetimes.distribution import Fixed


class Event(Law):
    kind = Kind.EVENT
    is_timed = False
    is_of_failing: ClassVar[bool]

    @property
    def chance(self) -> Any:
        """The number as it was written, whether of working or of failing."""
        return getattr(self, self.takes[0])

    def build(self) -> Fixed:
        logs = decimals.fixed(self.chance)
        return Fixed(logs.log_fails, logs.log_works) if self.is_of_failing else logs

    def formula(self, m: Any) -> Formula:
        return 1 - m.of(self.chance) if self.is_of_failing else m.of(self.chance)


@dataclass(frozen=True, eq=False, kw_only=True)
class Works(Event):
    """What a plain number stands for, where a component belongs."""

    name, takes, is_of_failing = "works", ("p",), False
    p: Number


@word("fails(0.01)", leading=("q",))
class Fails(Event):
    """A component that fails with this probability."""

    is_of_failing = True
    q: Chance
