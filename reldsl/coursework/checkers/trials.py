"""Where a formula in `t` and a spec's symbols is tried, so that each of its terms matters at some point."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.problem import answer_to
from reldsl.errors import SpecError, listed
from reldsl.evaluator.specs.resolver import names_in
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import Request
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in
from reldsl.language.tree import TIME
from reldsl.lifetimes.distribution import Array

_NEAR_ONE = 3  # trials with every symbol between 0.4 and 3
_MOST_SCALES = 6
_DECADES = (-6, -3, -1.5, 1.5, 3, 6)
_SHARES = (0.03, 0.2, 0.4, 0.6, 0.8, 0.96)
_EARLY_AND_LATE = 10.0 ** np.array([-6, -3, -1.5, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7, 9])
_SMALLEST, _LARGEST = 1e-280, 1e280
_POWERS, _LOGARITHMS = ("shape", "sigma", "factor"), ("mu",)


class Trial(NamedTuple):
    """Values for the symbols, and the times at which the measure is taken with them."""

    symbols: dict[str, float]
    times: Array

    def values(self, model: Model, request: Request) -> Array:
        arguments = {} if request.name == "mttf" else {"t": self.times}
        return np.ravel(answer_to(request._replace(arguments=arguments), model.given(**self.symbols)))


Tried = tuple[Trial, Array]  # with the key's values


def points_of(trials: list[Trial], has_time: bool) -> dict[str, Array]:
    points = {name: [np.full(len(trial.times), trial.symbols[name]) for trial in trials] for name in trials[0].symbols}
    points |= {TIME: [trial.times for trial in trials]} if has_time else {}
    return {name: np.concatenate(pieces) for name, pieces in points.items()}


class Trials:
    """`usual` has the symbols near 1 and at the scale of each of the spec's numbers, at times when failures happen."""

    def __init__(self, model: Model, request: Request) -> None:
        self._model, self._request, self._draw = model, request, random.Random(0)
        names = model.evaluation.names
        self._symbols = list(names.symbols)
        self._nodes = nodes_in([*names.bare, *[d.value for d in names.statements]])
        exponents = [node.exponent for node in self._nodes if isinstance(node, tree.Power)]
        self._powers, self._logarithms = self._resting_on(_POWERS, *exponents), self._resting_on(_LOGARITHMS)
        self._has_time = request.name != "mttf" and model.evaluation.system.is_timed
        if not self._symbols:
            times = self._times(model, [share + self._draw.uniform(0, 0.009) for share in _SHARES])
            self.usual = [(Trial({}, times), Trial({}, times).values(model, request))]
        else:
            self.usual = list(islice(filter(None, map(self._tried, self._near_one())), _NEAR_ONE))
            self._base = self.usual[0][0].symbols if self.usual else dict.fromkeys(self._symbols, 0.7)
            self.usual += filter(None, map(self._at_scale, self._scales()))
        if not self.usual:
            raise SpecError(
                f"No random values of {listed(self._symbols)} give this formula a finite value, so it cannot be "
                "checked. If some are tied together, write one in terms of the others, as in `1 - w`.",
                request.span,
            )
        self.usual = list(filter(None, (self._in_one_piece(*each) for each in self.usual))) or self.usual

    def over_decades(self) -> list[Tried]:
        """Each symbol over many decades around the others."""
        middle = self.usual[-1][0].symbols
        moved = [middle | {name: self._scaled(name, middle[name], 10**d)} for name in middle for d in _DECADES]
        return [each for tried in map(self._tried, moved) if tried and (each := self._in_one_piece(*tried))]

    def at_extreme_times(self, log_works: tuple[float, float]) -> list[Tried]:
        """Far before and after failures are usual, at times when log R is between these two."""
        found = []
        for trial, _ in self.usual[-2:] if self._has_time else ():
            with suppress(SpecError):
                times = trial.times[-1] * _EARLY_AND_LATE
                logs = self._model.given(**trial.symbols).evaluation.system.lifetime.log_chances(times)[0]
                trial = trial._replace(times=times[(log_works[0] < logs) & (logs <= log_works[1])])
                values = trial.values(self._model, self._request)
                kept = (values > _SMALLEST) & (values < _LARGEST)
                found.append(self._in_one_piece(trial._replace(times=trial.times[kept]), values[kept]))
        return list(filter(None, found))

    def _near_one(self) -> Iterator[dict[str, float]]:
        """A symbol may be a probability, which must be below 1, or a shape, which may need to be above it."""
        for attempt in range(120):
            share_below = 0.5 if attempt < 30 else self._draw.choice([0, 1, self._draw.random()])
            ends = [(0.4, 0.95) if self._draw.random() < share_below else (1.1, 3) for _ in self._symbols]
            yield {name: self._draw.uniform(*range_) for name, range_ in zip(self._symbols, ends, strict=True)}

    def _scales(self) -> list[float]:
        """The decades of the spec's numbers and of their reciprocals, since a symbol may be a rate or a time."""
        numbers = [node.value for node in self._nodes if isinstance(node, tree.Number)]
        numbers += [value for value in self._model.evaluation.values.named.values() if isinstance(value, Decimal)]
        decades = {round(math.log10(abs(x))) for x in map(float, numbers) if 1e-30 < abs(x) < 1e30}
        ordered = sorted({sign * decade for decade in decades if decade for sign in (-1, 1)}, key=lambda d: (abs(d), d))
        return [10.0**decade for decade in ordered[-_MOST_SCALES:]]

    def _at_scale(self, scale: float) -> Tried | None:
        """With as many symbols at this scale as the spec allows."""
        symbols = dict(self._base)
        for name in self._symbols:
            with suppress(SpecError):
                moved = symbols | {name: self._scaled(name, 1, scale)}
                self._model.given(**moved).evaluation.system  # noqa: B018
                symbols = moved
        return self._tried(symbols)

    def _scaled(self, name: str, value: float, factor: float) -> float:
        """A factor that is not round keeps two symbols, or a symbol and a number, from being equal."""
        factor *= self._draw.uniform(0.5, 2)
        if name in self._logarithms:
            return value + math.log(factor)
        if name in self._powers:
            return min(max(value * factor**0.1, 0.3), 8) * self._draw.uniform(0.9, 1)
        return value * factor

    def _resting_on(self, parameters: tuple[str, ...], *others: tree.Expression) -> set[str]:
        """The symbols on which these parameters, and other expressions, depend."""
        names = self._model.evaluation.names
        written = [node for node in self._nodes if isinstance(node, tree.Named) and node.parameter in parameters]
        used = {use.name for node in (*written, *others) for use in names_in(node)}
        declared = used & names.declarations.keys()
        return {name for name in self._symbols if name in used or any(names.needs(each, name) for each in declared)}

    def _tried(self, symbols: dict[str, float]) -> Tried | None:
        """Nothing if the spec refuses these values, or gives no finite answer with them."""
        with suppress(SpecError):
            shares = [self._draw.uniform(0.1, 0.5), self._draw.uniform(0.5, 0.9)]
            trial = Trial(symbols, self._times(self._model.given(**symbols), shares))
            if np.isfinite(values := trial.values(self._model, self._request)).all():
                return trial, values
        return None

    def _times(self, model: Model, shares: list[float]) -> Array:
        if not self._has_time:
            return np.ones(1)
        # Some systems may be dead from the start, or may never fail.
        first, last = model.reliability([0.0, 1e300])
        return np.array([model.reliable_life(last + share * (first - last)) for share in shares])

    def _in_one_piece(self, trial: Trial, values: Array) -> Tried | None:
        """Only the points at which each component may work and may fail, so that one piece of a formula holds.

        Elsewhere a life is short of its `location`, say, or a strength is sure to exceed its stress.
        """
        if self._request.name == "mttf":
            return trial, values
        system = self._model.given(**trial.symbols).evaluation.system
        chances = np.array(system.unrepaired.component_chances(trial.times))
        kept = np.isfinite(chances[:, [law.kind is not Kind.EVENT for law in system.component_laws]]).all(axis=(0, 1))
        return (trial._replace(times=trial.times[kept]), values[kept]) if kept.any() else None
