"""Distributions that are made from others."""

import math
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.decimals import shown
from reldsl.evaluator.arithmetic.exact import Number
from reldsl.evaluator.arithmetic.notation import Formula, Formulas, Notation
from reldsl.evaluator.vocabulary import parameters as takes
from reldsl.evaluator.vocabulary.law import Law, Lifetime, plain
from reldsl.evaluator.vocabulary.parameters import Life, Positive, Scope, Time
from reldsl.evaluator.vocabulary.word import word
from reldsl.evaluator.words.bounded import in_order
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas
from reldsl.lifetimes import derived
from reldsl.lifetimes.distribution import Distribution

_WEIGHTS_TOLERANCE = Decimal("1e-9")


@word("truncated(normal(mean=100, sd=100), lower=0)", leading=("distribution",))
class Truncated(Lifetime):
    """A distribution, given that it lies between the limits."""

    distribution: Life
    lower: Time | None = None
    upper: Time | None = None

    @cached_property
    def size(self) -> int:
        return 1 + 2 * self.distribution.size

    def build(self) -> Distribution:
        if self.lower is None and self.upper is None:
            raise SpecError("`truncated` needs `lower`, `upper` or both. Write, for example, `lower=0`.")
        lower = -math.inf if self.lower is None else plain(self.lower)
        upper = math.inf if self.upper is None else plain(self.upper)
        return derived.Truncated(self.distribution.built, *in_order(lower, upper))

    def curves(self, m: Notation) -> Formulas:
        base = m.curves(self.distribution)
        start, end = (own if x is None else m.of(x) for own, x in ((base.start, self.lower), (base.end, self.upper)))
        above_end = m.of(0) if self.upper is None else base.R(end)
        share = (m.of(1) if self.lower is None else base.R(start)) - above_end
        return Formulas(
            m, start, end, survival=lambda t: (base.R(t) - above_end) / share, density=lambda t: base.f(t) / share
        )


@word("stressed(weibull(shape=2, scale=100), factor=1.5)", leading=("distribution",))
class Stressed(Lifetime):
    """A distribution with its hazard multiplied by a factor."""

    letters = {"factor": "s"}
    distribution: Life
    factor: Positive

    def build(self) -> Distribution:
        return derived.Stressed(self.distribution.built, plain(self.factor))

    def curves(self, m: Notation) -> Formulas:
        base, factor = m.curves(self.distribution), self.parameter(m, "factor")
        return Formulas(
            m,
            base.start,
            base.end,
            hazard=lambda t: factor * base.h(t),
            cumulative=lambda t: factor * (base.cumulative or base.H)(t),
            survival=base.survival and (lambda t: base.survival(t) ** factor),
            time_at=base.time_at and (lambda level: base.time_at(level ** (1 / factor))),
        )


@word("accelerated(weibull(shape=2, scale=100), factor=2.5)", leading=("distribution",))
class Accelerated(Lifetime):
    """A life divided by a factor."""

    letters = {"factor": "A"}
    distribution: Life
    factor: Positive

    def build(self) -> Distribution:
        return derived.accelerated(self.distribution.built, plain(self.factor))

    def curves(self, m: Notation) -> Formulas:
        base, factor = m.curves(self.distribution), self.parameter(m, "factor")
        start, end = (x if x in (m.infinity, -m.infinity) else x / factor for x in (base.start, base.end))
        return Formulas(
            m,
            start,
            end,
            hazard=base.hazard and (lambda t: factor * base.hazard(factor * t)),
            cumulative=base.cumulative and (lambda t: base.cumulative(factor * t)),
            survival=base.survival and (lambda t: base.survival(factor * t)),
            density=base.density and (lambda t: factor * base.density(factor * t)),
            time_at=base.time_at and (lambda level: base.time_at(level) / factor),
            mean=None if base.mean is None else base.mean / factor,
            rate=None if base.rate is None else factor * base.rate,
            variance=None if base.variance is None else base.variance / factor**2,
        )


def _weighted(scope: Scope, pairs: tuple[tree.Expression, ...], name: str) -> tuple[tuple[Number, Law], ...]:
    refuse_decimal_commas(pairs)
    parts = []
    for pair in pairs:
        if not isinstance(pair, tree.Pair):
            raise SpecError("Each part of a mixture needs its weight, as in `0.3: exponential(rate=2)`.", pair.span)
        parts.append((takes.fraction(scope, pair.key, "weight"), takes.distribution(scope, pair.value, "part")))
    if all(isinstance(weight, Decimal) for weight, _ in parts):
        total = sum((weight for weight, _ in parts), Decimal(0))
        if abs(total - 1) > _WEIGHTS_TOLERANCE:
            message = f"The weights of a mixture must sum to 1, but these sum to {shown(total)}. Change them."
            raise SpecError(message, pairs[0].span.through(pairs[-1].span))
    return tuple(parts)


@word("mixture(0.3: exponential(rate=2), 0.7: exponential(rate=0.1))", many="parts")
class Mixture(Lifetime):
    """Drawn from one of several distributions, with weights that sum to 1."""

    parts: Annotated[tuple[tuple[Number, Law], ...], _weighted]

    def build(self) -> Distribution:
        parts = plain(self.parts)
        total = sum(weight for weight, _ in parts)
        return derived.Mixture(*zip(*[(weight / total, part) for weight, part in parts if weight], strict=True))

    def curves(self, m: Notation) -> Formulas:
        weights = {f"w{i}": m.parameter("weight", f"w{i}", weight) for i, (weight, _) in enumerate(self.parts, 1)}
        parts = [(weights[f"w{i}"], m.curves(part, i)) for i, (_, part) in enumerate(self.parts, 1)]
        has_mean = all(part.mean is not None for _, part in parts)
        return Formulas(
            m,
            -m.infinity,
            m.infinity,
            survival=lambda t: sum(weight * part.R(t) for weight, part in parts),
            density=lambda t: sum(weight * part.f(t) for weight, part in parts),
            mean=sum(weight * part.mean for weight, part in parts) if has_mean else None,
            parameters=weights,
        )

    def mean_formula(self, m: Any) -> Formula:
        return sum(m.of(weight) * part.mean_formula(m) for weight, part in self.parts)
