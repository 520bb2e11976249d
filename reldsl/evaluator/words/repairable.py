"""A component that is put right each time that it fails."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from reldsl.errors import SpecWarning
from reldsl.evaluator.arithmetic.notation import Formula, Formulas, Notation
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.evaluator.vocabulary.parameters import Life
from reldsl.evaluator.vocabulary.word import word
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.mechanisms import repair


@word("repairable(exponential(mean=100), repair=exponential(mean=5))", leading=("life",))
class Repairable(Law):
    """A component that is repaired, independently of the others, each time it fails."""

    kind = Kind.REPAIRABLE
    life: Life
    repair: Life

    def build(self) -> Any:
        return repair.Repairable(self.life.built, self.repair.built)

    @property
    def lifetime(self) -> Distribution:
        return self.built.life

    @property
    def process(self) -> Any:
        return self.built

    def curves(self, m: Notation) -> Formulas:
        return self.life.curves(m)

    def mean_formula(self, m: Any) -> Formula:
        return self.life.mean_formula(m)

    def doubts(self) -> Iterator[SpecWarning]:
        return islice(chain(self.life.doubts(), self.repair.doubts()), 1)
