"""An expression at many values of some names at once.

Arithmetic is on arrays. A question is asked once for each distinct system, with all its times together.
"""

import copy
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from reldsl.errors import LimitError, SpecError, pointing_at
from reldsl.evaluator.arithmetic.exact import NoValueGiven
from reldsl.evaluator.arithmetic.functions import ROUNDING
from reldsl.evaluator.arithmetic.logarithms import carefully
from reldsl.evaluator.questions.budget import as_first_of, each_trial, spend
from reldsl.evaluator.questions.stages import stages_of
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.resolver import INFINITY
from reldsl.evaluator.specs.values import Circular
from reldsl.evaluator.vocabulary.parameters import TIME
from reldsl.evaluator.vocabulary.question import QUESTIONS, Ranged, Request, over_ranges, subject_of
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.evaluator.vocabulary.word import is_function, question_at
from reldsl.language import tree
from reldsl.language.rewriting import with_children
from reldsl.lifetimes.distribution import Array, Indices
from reldsl.lifetimes.logs import log_of

# The questions that cost little more at many times than at one.
CURVES = ("reliability", "unreliability", "availability", "unavailability", "density", "hazard", "cumulative_hazard")
# Those over a range that can be answered at all the points together. `totals.py` fills it.
TOTALS: dict[str, Callable[["Sweep", Ranged], Array]] = {}

_FEW_SYSTEMS = 30
_ALWAYS_FATAL = (LimitError, NoValueGiven, Circular)


class Sweep:
    """`points` has an array for each name, all of one size. Where an expression has no value, it gives NaN."""

    def __init__(self, evaluation: Evaluation, points: Mapping[str, Array] | None = None, size: int = 1) -> None:
        self.evaluation, self.points, self.size = evaluation, dict(points or {}), size
        self._named = dict(self.points)
        # These are shared with every sweep that is made from this one.
        self.rests_on = cache(evaluation.rests_on)
        self.questions_behind = cache(lambda node: evaluation.questions_behind([node]))
        self._trials: dict[tuple[tuple[str, float], ...], Evaluation] = {}

    def rows(self, rows: Indices, more: Mapping[str, Array] | None = None) -> "Sweep":
        """Some of the points, perhaps repeated, and perhaps with the values of another name."""
        spend(points=len(rows) * max(1, len({*self.points, *(more or ())})))
        points = {name: values[rows] for name, values in self.points.items()} | dict(more or {})
        other = copy.copy(self)
        other.points, other.size, other._named = points, len(rows), dict(points)
        return other

    def varying(self, node: tree.Expression) -> list[str]:
        """The names with points on which it may rest."""
        needed = self.rests_on(node)
        return [name for name in self.points if name in needed]

    def distinct(self, names: list[str]) -> tuple[Indices, Indices]:
        """The first row with each combination of these names' values, and which of those each row has."""
        codes = np.zeros(self.size, dtype=np.intp)
        if not names:
            return codes[:1], codes
        for name in names:
            values, own = np.unique(self.points[name], return_inverse=True)
            codes = np.unique(codes * len(values) + own, return_inverse=True)[1]
        _, first, codes = np.unique(codes, return_index=True, return_inverse=True)
        return first, codes

    def trial(self, row: int, names: list[str] | None = None) -> Evaluation:
        """The spec with the values of one point, or with only some of them."""
        key = tuple((name, float(self.points[name][row])) for name in (self.points if names is None else names))
        if not key:
            return self.evaluation
        if key not in self._trials:
            if len(self._trials) > _FEW_SYSTEMS**2:
                self._trials.clear()
            changed = self.evaluation.names.resting_on(frozenset(name for name, _ in key))
            kept = {name: value for name, value in self.evaluation.values.named.items() if name not in changed}
            self._trials[key] = self.evaluation.given({name: Decimal(repr(x)) for name, x in key}, kept)
        return self._trials[key]

    def of(self, node: tree.Expression) -> Array:
        values = self.evaluation.values
        if not self.varying(node):
            return np.full(self.size, float(values.known_number(node)))
        if isinstance(node, tree.Name):
            if node.name not in self._named:
                meaning = values.meaning(node)
                self._named[node.name] = (
                    self.of(meaning) if meaning else np.full(self.size, float(values.given[node.name]))
                )
            return self._named[node.name]
        if isinstance(node, tree.Call) and question_at(node):
            return self._asked(node)
        leaves: dict[str, Array] = {}
        return carefully(self._with_leaves(node, leaves), leaves) + np.zeros(self.size)

    def defined(self, node: tree.Expression) -> Array:
        """The same, with an error where there is no value."""
        values = self.of(node)
        if np.isnan(values).any():
            raise self.why_not(node, int(np.argmax(np.isnan(values))))
        return values

    def why_not(self, node: tree.Expression, row: int) -> SpecError:
        """The error that an expression gives at one point."""
        names = self.varying(node)
        where = " and ".join(f"`{name}` = {self.points[name][row]:.6g}" for name in names)
        try:
            self.trial(row, names).values.known_number(node)
        except _ALWAYS_FATAL:
            raise
        except SpecError as error:
            return SpecError(f"With {where}: {error.message}", error.span or node.span)
        return SpecError(f"With {where}, this has no value within the range of numbers. Narrow the range.", node.span)

    def opposite(self, node: tree.Expression) -> tree.Expression | None:
        """An expression for 1 minus this one that subtracts nothing, if there is one."""
        while isinstance(node, tree.Name) and node.name not in self.points:
            if not (meaning := self.evaluation.values.meaning(node)):
                return None
            node = meaning
        match node:
            case tree.Sum([("+", tree.Number(1)), ("-", other)]) if self.opposite(other):
                return other
            case tree.Call() if (entry := question_at(node)) and entry.opposite:
                return node._replace(word=entry.opposite)
        return None

    def ends(self, over: tree.Range) -> tuple[Array, Array]:
        def end(node: tree.Expression) -> Array:
            match node:
                case tree.Name(name) if name == INFINITY and not (name in self.points or values.has(name)):
                    return np.full(self.size, np.inf)
                case tree.Sum([(sign, tree.Name() as inner)]):
                    return end(inner) * (1 if sign == "+" else -1)
            return self.defined(node)

        values = self.evaluation.values
        if over.variable.name in values.kinds:
            with pointing_at(over.variable.span):
                self.evaluation.check_can_be_given(over.variable.name)
        low, high = end(over.low), end(over.high)
        if over.is_whole:
            for node, each in ((over.low, low), (over.high, np.where(high == np.inf, 0, high))):
                wrong = each[~np.isclose(each, np.round(each), rtol=ROUNDING, atol=0) | (np.abs(each) > 1e15)]
                if len(wrong):
                    raise SpecError(
                        f"A range with `to` has whole ends below 1e15, but this is {wrong[0]:g}. Write "
                        f"`floor(...)` around it, or an interval, as in `{over.variable.name} in [0, 1]`.",
                        node.span,
                    )
            low, high = np.round(low), np.round(high)
        # An inner range may run out at the edge of an outer one, as `j in 1 to k` does where k is 0.
        if (high < low).any() and not (over.is_whole and self.varying(over)):
            row = int(np.argmax(high < low))
            message = f"This range is empty: it runs from {low[row]:g} down to {high[row]:g}. Put the lower end first."
            raise SpecError(message, over.span)
        return low, high

    def over(self, name: str, low: Array, high: Array) -> tuple["Sweep", Indices]:
        """Each point with each whole number from `low` to `high`, and the row that each came from."""
        counts = np.maximum(high - low + 1, 0)
        with as_first_of(len(self.points) + 2):
            spend(points=counts.sum())
        counts = counts.astype(np.intp)
        owners = np.repeat(np.arange(self.size), counts)
        steps = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
        return self.rows(owners, {name: low[owners] + steps}), owners

    def _with_leaves(self, node: tree.Expression, leaves: dict[str, Array]) -> tree.Expression:
        """Plain arithmetic, in which what does not vary is a number, and all else is a name in `leaves`."""
        values = self.evaluation.values
        if not self.varying(node):
            return tree.Number(values.known_number(node), node.span)
        match node:
            case tree.Sum([("+", tree.Number(1)), ("-", other)]) if opposite := self.opposite(other):
                return self._with_leaves(opposite, leaves)
        node = values.as_arithmetic(node)
        if isinstance(node, tree.Arithmetic) or (isinstance(node, tree.Call) and is_function(node)):
            if isinstance(node, tree.Call):
                values.check_function(node)
            return with_children(node, lambda inner: self._with_leaves(inner, leaves))
        if not (isinstance(node, tree.Name) or question_at(node)):
            raise self.why_not(node, 0)
        found = self.of(node)
        leaves[name := f"x{len(leaves)}"] = found
        return tree.Name(name, node.span)

    def _asked(self, call: tree.Call) -> Array:
        entry = QUESTIONS[call.word]
        written = entry.bind_all(call)
        if call.word in TOTALS:
            first, codes = self.distinct(self.varying(call))
            return TOTALS[call.word](self.rows(first), over_ranges(None, written[entry.many or ""], ""))[codes]
        times: dict[str, Array] = {}
        for name in ("t", "age") if call.word in CURVES else ():
            if name in written:
                self.evaluation.values.check_unit(written[name], TIME, f"`{name}`")
                times[name] = self.of(written.pop(name))
        rest = tuple(tree.Named(name, node, call.span) for name, node in written.items())
        names = self.varying(call._replace(word="reliability", arguments=rest) if call.word in CURVES else call)
        first, codes = self.distinct(names)
        if entry.opposite and len(first) > _FEW_SYSTEMS and "age" not in times:
            by_stages = self._by_stages(call, names)
            if by_stages is not None:
                return by_stages
        answers, order = np.full(self.size, np.nan), np.argsort(codes, kind="stable")
        starts = np.searchsorted(codes[order], np.arange(len(first) + 1))

        def answer(system: int) -> None:
            rows = order[starts[system] : starts[system + 1]]
            for part in times.values():
                rows = rows[~np.isnan(part[rows])]
            if len(rows):
                answers[rows] = self._answers(call, written, names, times, rows)

        each_trial(answer, range(len(first)))
        return answers

    def _answers(
        self, call: tree.Call, written: dict[str, Any], names: list[str], times: dict[str, Array], rows: Indices
    ) -> Any:
        """At some points that have one system."""
        try:
            trial = self.trial(rows[0], names)
            if not times:
                return float(trial.values.known_number(call))
            subject = trial.about(written[OF]) if OF in written else trial
            spend(points=len(rows) * (len(subject.system.laws) // 10))
            return trial.answer(Request(call.word, written | {name: x[rows] for name, x in times.items()}, call.span))
        except _ALWAYS_FATAL:
            raise
        except SpecError:
            if "age" not in times or len(rows) == 1:
                return np.nan
        # No unit may reach some of the ages, and that is no fault of the others.
        spend(trials=2)
        halves = np.array_split(rows, 2)
        return np.concatenate(
            [self._answers(call, written, names, times, half) + np.zeros(len(half)) for half in halves]
        )

    def _by_stages(self, call: tree.Call, names: list[str]) -> Array | None:
        """A system of stages that each follow a few of the names, from the chances of each stage."""
        if len(names) < 2 or not self.evaluation.is_exact:
            return None
        subject, is_of_life = subject_of(call) or self.evaluation.subject, call.word.endswith("reliability")
        found = stages_of(self.trial(self.size - 1, names), subject, lambda node: bool(self.varying(node)), is_of_life)
        if found is None:
            return None
        structure, stages = found
        spend(points=self.size * len(stages))
        times = tuple(a for a in call.arguments if not (isinstance(a, tree.Named) and a.parameter == OF))
        words = ("reliability", "unreliability") if is_of_life else ("availability", "unavailability")
        chances = np.array(
            [[self.of(tree.Call(w, (*times, tree.Named(OF, x, x.span)), call.span)) for x in stages] for w in words]
        )
        is_defined = ~np.isnan(chances).any(axis=(0, 1))
        logs = structure.log_chances(*log_of(np.where(is_defined, chances, 0.5)))
        return np.where(is_defined, np.exp(logs[words.index(call.word)]), np.nan)
