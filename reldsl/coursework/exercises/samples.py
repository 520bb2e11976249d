"""Data that are drawn afresh for each variant, in place of a list in the spec."""

import random
from collections.abc import Mapping
from decimal import Context, Decimal

from reldsl.coursework.checkers.problem import Source
from reldsl.coursework.exercises.exercise_file import Sample
from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.decimals import EXACT

_WITH_NO_STEP = Context(prec=3)
_SHARES = 10**9


class Sampler:
    def __init__(self, name: str, written: Sample, source: Source) -> None:
        """`source` is the spec that declares the list. The distribution may use its names."""
        own = source.value_of(name)
        assert isinstance(own, list)
        self.name, self.written, self.source = name, written, source
        self.size = written.size or len(own)
        self.drawn(0, {})

    def drawn(self, seed: int, numbers: Mapping[str, Decimal]) -> tuple[Decimal, ...]:
        """Quantiles at random shares, which depend on no library's generator. `numbers` are the variant's."""
        model = self.source.about(self.written.sample, numbers)
        draw = random.Random(f"{self.name} {seed}")
        shares = sorted(Decimal(draw.randrange(1, _SHARES)) / _SHARES for _ in range(self.size))
        return tuple(self._rounded(Decimal(repr(model.quantile(share)))) for share in shares)

    def _rounded(self, value: Decimal) -> Decimal:
        """A short life becomes one step, since a life of 0 could not be fitted."""
        if not value.is_finite():
            raise SpecError("`sample` can give a value with no end. Choose a distribution in which every life ends.")
        if (step := self.written.step) is None:
            return _WITH_NO_STEP.plus(value)
        return EXACT.multiply(max(round(value / step), 1) if value > 0 else round(value / step), step)
