"""`minimize`, `maximize`, `minimum` and `maximum`: the best point of some ranges, under constraints."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldsl.errors import SpecError, SpecWarning
from reldsl.evaluator.arithmetic.decimals import ONE
from reldsl.evaluator.arithmetic.functions import ROUNDING
from reldsl.evaluator.questions.budget import budget, each_trial
from reldsl.evaluator.questions.sorts import sort_of
from reldsl.evaluator.questions.sweep import Sweep
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.resolver import names_in
from reldsl.evaluator.vocabulary.question import Ranged, over_ranges, question
from reldsl.language import tree
from reldsl.lifetimes.distribution import Array
from reldsl.lifetimes.logs import quietly
from reldsl.lifetimes.numerical.minima import crossings, grid, least

Numbers = Any

MOST_KEPT = 8
_POINTS, _POINTS_FOR_ARITHMETIC = 128, 4096


class Optimum(NamedTuple):
    best: Sweep  # the best few points, in order
    tried: int  # combinations of whole numbers
    allowed: int  # those of them that meet the constraints
    curve: tuple[Array, Array, NDArray[np.bool_]] | None  # along the interval: the values, and which are allowed
    warnings: list[SpecWarning]


@question("minimize(500/m + unreliability(10), m in [100, 200])", ranged=over_ranges, takes_of=False)
def minimize(model: Any, ranged: Ranged) -> Numbers:
    """Where an expression is least: a number, or a list for several ranges."""
    return _where(search(model.evaluation, ranged, 1), ranged)


@question(
    "maximize(reliability(100, of=parallel(a of A, b of B)), a in 1 to 4, b in 1 to 4, 3*a + 5*b <= 20)",
    ranged=over_ranges,
    takes_of=False,
)
def maximize(model: Any, ranged: Ranged) -> Numbers:
    """Where it is greatest. Comparisons after the ranges are constraints."""
    return _where(search(model.evaluation, ranged, -1), ranged)


@question("minimum(T + 900*reliability(T), T in [1, 1000])", ranged=over_ranges, takes_of=False)
def minimum(model: Any, ranged: Ranged) -> float:
    """The least value itself."""
    return _value(search(model.evaluation, ranged, 1), ranged)


@question("maximum(density(t), t in [0, 500])", ranged=over_ranges, takes_of=False)
def maximum(model: Any, ranged: Ranged) -> float:
    """The greatest value itself."""
    return _value(search(model.evaluation, ranged, -1), ranged)


def _where(found: Optimum, ranged: Ranged) -> Any:
    where = [(int if over.is_whole else float)(found.best.points[over.variable.name][0]) for over in ranged.ranges]
    return where if len(where) > 1 else where[0]


def _value(found: Optimum, ranged: Ranged) -> float:
    value = found.best.trial(0).values.known_number(ranged.expression)
    return (
        int(value) if value.is_finite() and sort_of(found.best.evaluation, ranged.expression).is_count else float(value)
    )


def search(evaluation: Evaluation, ranged: Ranged, sign: int) -> Optimum:
    """For the least of the expression times `sign`."""
    if (ranged, sign) not in evaluation.searches:
        with budget():
            evaluation.searches[ranged, sign] = _Search(evaluation, ranged, sign).run()
    return evaluation.searches[ranged, sign]


class _Condition(NamedTuple):
    left: tree.Expression
    sign: str
    right: tree.Expression
    written: tree.Comparison

    @quietly
    def gaps(self, sweep: Sweep) -> Array:
        """By how much the left side exceeds the right, as a share of their size."""
        left, right = sweep.of(self.left), sweep.of(self.right)
        is_near_one = (np.minimum(left, right) > 0.999) & (np.maximum(left, right) <= 1)
        if is_near_one.any() and (sweep.opposite(self.left) or sweep.opposite(self.right)):
            rest = [sweep.of(_one_minus(side)) for side in (self.right, self.left)]
            left, right = np.where(is_near_one, rest, [left, right])
        size = np.abs(left) + np.abs(right)
        return np.where(left == right, 0.0, np.where(np.isinf(size), np.sign(left - right), (left - right) / size))

    def holds(self, gaps: Array, on_an_interval: bool) -> NDArray[np.bool_]:
        """On an interval, the edge of what is allowed stands for the points as close to it as you like."""
        sign = self.sign + "=" if on_an_interval and self.sign in "<>" else self.sign
        return tree.COMPARISONS[sign](np.where(np.abs(gaps) <= ROUNDING, 0.0, gaps), 0) & ~np.isnan(gaps)


def _conditions(constraints: Sequence[tree.Comparison]) -> list[_Condition]:
    return [
        _Condition(left, operator, right, written)
        for written in constraints
        for (left, right), operator in zip(pairwise(written.sides), written.operators, strict=True)
    ]


def allowed(sweep: Sweep, constraints: Sequence[tree.Comparison], on_an_interval: bool = False) -> NDArray[np.bool_]:
    each = [condition.holds(condition.gaps(sweep), on_an_interval) for condition in _conditions(constraints)]
    return np.all([np.ones(sweep.size, dtype=bool), *each], axis=0)


def _one_minus(node: tree.Expression) -> tree.Expression:
    return tree.Sum((("+", tree.Number(ONE, node.span)), ("-", node)), node.span)


class _Search:
    def __init__(self, evaluation: Evaluation, ranged: Ranged, sign: int) -> None:
        self.evaluation, self.ranged, self.sign = evaluation, ranged, sign
        self.conditions = _conditions(ranged.constraints)
        # Plain arithmetic is the quickest way to rule a point out.
        self.conditions.sort(key=lambda condition: len(evaluation.questions_behind([condition.written])))
        self.undefined: list[SpecError] = []

    def run(self) -> Optimum:
        intervals = [over for over in self.ranged.ranges if not over.is_whole]
        if intervals[1:]:
            raise SpecError(
                "At most one range can be an interval. Make the others whole numbers, as in `n in 1 to 5`, or put "
                "a `minimum` or a `maximum` over one interval inside the search over the other.",
                intervals[1].span,
            )
        name, sweep = "".join(over.variable.name for over in intervals), Sweep(self.evaluation)
        for place, over in enumerate(self.ranged.ranges):
            later = {each.variable.name for each in self.ranged.ranges[place + 1 :]} | {name}
            if too_late := (later - {over.variable.name}) & {use.name for use in names_in(over)}:
                advice = "Put a range of whole numbers before those that use it, or write a constraint"
                raise SpecError(f"The ends of this range cannot rest on `{min(too_late)}`. {advice}.", over.span)
            if over.is_whole:
                sweep = sweep.over(over.variable.name, *self._ends(sweep, over))[0]
        tried, along = sweep.size, [c for c in self.conditions if name in self.evaluation.rests_on(c.written)]
        for condition in [c for c in self.conditions if c not in along]:
            sweep = sweep.rows(np.flatnonzero(self._holds(condition, sweep)))
        found = []
        if intervals:
            found = each_trial(
                lambda row: self._along(sweep.rows(np.array([row])), intervals[0], along), range(sweep.size)
            )
            rows = np.flatnonzero([not np.isnan(x) for x, *_ in found])
            sweep, found = (
                sweep.rows(rows, {name: np.array([found[row][0] for row in rows])}),
                [found[row] for row in rows],
            )
        scores = self._scores(sweep)
        self._note_undefined(sweep, scores, [self.ranged.expression])
        ranks = self._ranked(sweep, scores)
        warnings = [SpecWarning(f"Some points are left out. {e.message}", e.span) for e in self.undefined[:1]]
        if intervals and (end := found[ranks[0]][2]) is not None:
            message = f"The best point is at the end of this interval, {end:g}. A better one may lie beyond: widen it."
            warnings.append(SpecWarning(message, intervals[0].span))
        curve = found[ranks[0]][1] if intervals else None
        return Optimum(sweep.rows(ranks), tried, int((~np.isnan(scores)).sum()), curve, warnings)

    def _ends(self, sweep: Sweep, over: tree.Range) -> tuple[Array, Array]:
        low, high = sweep.ends(over)
        if np.isinf([low, high]).any():
            raise SpecError("A search needs a range with finite ends. Write a number in place of `inf`.", over.span)
        return low, high

    def _holds(self, condition: _Condition, sweep: Sweep) -> NDArray[np.bool_]:
        gaps = condition.gaps(sweep) if sweep.size else np.empty(0)
        self._note_undefined(sweep, gaps, [condition.left, condition.right])
        return condition.holds(gaps, False)

    def _note_undefined(self, sweep: Sweep, values: Array, nodes: list[tree.Expression]) -> None:
        if not self.undefined and np.isnan(values).any():
            point = sweep.rows(np.flatnonzero(np.isnan(values))[:1])
            self.undefined += [point.why_not(node, 0) for node in nodes if np.isnan(point.of(node)[0])]

    @quietly
    def _scores(self, sweep: Sweep) -> Array:
        """The lower, the better. A chance goes by its log odds, which tell 1 - 1e-20 from 1 - 1e-21."""
        if not sweep.size:
            return np.empty(0)
        values, opposite = sweep.of(self.ranged.expression), sweep.opposite(self.ranged.expression)
        return self.sign * (np.log(values) - np.log(sweep.of(opposite)) if opposite else values)

    def _ranked(self, sweep: Sweep, scores: Array) -> Any:
        """The best few rows. Of equals the first comes first, with the first range changing slowest."""
        if np.isnan(scores).all():
            if self.undefined:
                raise self.undefined[0]
            written = self.ranged.constraints or self.ranged.ranges
            what = "meets the constraints. Loosen them, or widen" if self.ranged.constraints else "exists. Widen"
            raise SpecError(f"No point of these ranges {what} a range.", written[0].span.through(written[-1].span))
        best = np.nanmin(scores)
        floor = 1 if sweep.opposite(self.ranged.expression) else 0
        scores = np.where(np.isclose(scores, best, rtol=ROUNDING, atol=ROUNDING * floor), best, scores)
        near = np.flatnonzero(scores <= np.sort(scores[~np.isnan(scores)])[:MOST_KEPT][-1])
        keys = [sweep.points[over.variable.name][near] for over in reversed(self.ranged.ranges)]
        return near[np.lexsort([*keys, scores[near]])][:MOST_KEPT]

    def _along(self, point: Sweep, over: tree.Range, conditions: list[_Condition]) -> tuple[float, Any, float | None]:
        """The best place on an interval, or NaN; the curve; and the end at which that place is, if it is at one."""

        def at(x: Array) -> Sweep:
            return point.rows(np.zeros(len(x), dtype=np.intp), {over.variable.name: x})

        def gaps(condition: _Condition, x: Array) -> Array:
            return condition.gaps(at(x))

        def scores(x: Array) -> Array:
            sweep = at(x)
            return np.where(allowed(sweep, written, True), self._scores(sweep), np.nan)

        written = list(dict.fromkeys(condition.written for condition in conditions))
        (low,), (high,) = self._ends(point, over)
        has_questions = self.evaluation.questions_behind([self.ranged.expression, *self.ranged.constraints])
        x = grid(low, high, _POINTS if has_questions else _POINTS_FOR_ARITHMETIC)
        x = np.unique(np.concatenate([x, *[crossings(partial(gaps, c), x) for c in conditions]]))
        sweep = at(x)
        is_allowed, heights = allowed(sweep, written, True), self._scores(sweep)
        inside = np.flatnonzero(is_allowed & (low < x) & (x < high)) if low < high else np.arange(1)
        self._note_undefined(sweep.rows(inside), heights[inside], [self.ranged.expression])
        for condition in conditions:
            within = at(x[1:-1])
            self._note_undefined(within, condition.gaps(within), [condition.left, condition.right])
        best = least(scores, x, np.where(is_allowed, heights, np.nan), is_smooth=self.evaluation.is_exact)
        defined = x[~np.isnan(heights)]
        end = None
        if len(defined) > 1 and not defined[0] < best < defined[-1] and not np.isnan(best):
            end = low if best <= x[1] else high if best >= x[-2] else None
        values = sweep.of(self.ranged.expression) if sweep.opposite(self.ranged.expression) else self.sign * heights
        return best, (x, values, is_allowed), end
