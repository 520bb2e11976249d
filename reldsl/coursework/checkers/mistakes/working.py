"""Working out the answer that a misreading or a wrong rule leads to."""

import copy
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import cache, lru_cache
from itertools import count
from typing import Any, Self

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.mistakes.case import Asked, Case, Misreading, WrongRule
from reldsl.coursework.checkers.problem import Source
from reldsl.errors import SpecError
from reldsl.evaluator.questions.asking import plain_request
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.vocabulary.question import QUESTIONS, Request
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.language import tree
from reldsl.language.rewriting import Change, with_children, with_statements
from reldsl.lifetimes.distribution import Array

_MOST_ANSWERS = 120  # for one mistake
_STEPS = (1.2, 3, 20, 3000)


class TooLong(Exception):
    """A search under a mistake is getting nowhere. This is no `SpecError`, which the search would step over."""


def misread(case: Case, misreading: Misreading) -> Array:
    _, old, new = misreading
    model, request = case.problem.model_from(_rewritten(case.problem.source, old, new)), case.request
    if not case.is_formula:
        asked = _replacing(old, new)(case.ask)
        request = (request.name and plain_request(model.evaluation, asked)) or Request("", {"asked": asked}, asked.span)
        request = request._replace(arguments={k: value for k, value in request.arguments.items() if k != OF})
    return _values(case, _answering(model, request), request)


def misapplied(case: Case, name: str, rule: WrongRule) -> Array:
    """With the rule used wherever the question `name` is asked."""
    request = case.request
    if request.name in ("lower", "upper"):  # whose argument has been worked out already
        request = Request("", {"asked": case.ask}, request.span)
    return _values(case, _answering(case.model, request, name, rule), request)


def _values(case: Case, model: Model, request: Request) -> Array:
    if request.name == "solve":
        return np.array([_root_near(float(case.key[0]), model.evaluation, **request.arguments)])
    return case.probe.values(model, request)


def _root_near(key: float, evaluation: Evaluation, name: str, goal: tree.Comparison) -> float:
    """To six digits, and only near the key, which takes a small part of the time that `solve` would."""
    from scipy.optimize import brentq

    @cache
    def gap(trial: float) -> float:
        left, right = map(evaluation.given({name: Decimal(trial)}).values.known_number, goal.sides)
        return float(left - right)

    for step in _STEPS:
        for trial in [key * step, key / step, *[1 - (1 - key) / step] * (0.5 < key < 1)]:
            with suppress(SpecError):
                if -np.inf < gap(key) * gap(trial) < 0:
                    return brentq(gap, key, trial, xtol=1e-300, rtol=1e-6, disp=False)
    return np.nan


def _answering(model: Model, whole: Request, name: str = "", rule: WrongRule | None = None) -> Model:
    """The model with a limit on its work, and with a wrong rule for one question and for its complement."""
    exactly, answers = model.evaluation.answerer, count()

    def answer(evaluation: Evaluation, request: Request) -> Any:
        if next(answers) > _MOST_ANSWERS:
            raise TooLong
        if rule is None or request.name not in (name, QUESTIONS[name].opposite):
            return exactly(evaluation, request)
        found = rule.answer(Asked.of(Model(evaluation), name, request.arguments))
        if isinstance(found, dict):
            return found
        return np.asarray(found if request.name == name else 1 - found, float).tolist()

    if whole.name:
        return _Misled(model, answer)
    # An expression keeps the answers within it, so it needs values that are worked out afresh.
    evaluation = model.evaluation.given({})
    evaluation.answerer = answer
    return Model(evaluation)


class _Misled(Model):
    """A model that answers in another way, but shares the lives and the blocks that the right one has built."""

    def __init__(self, right: Model, answerer: Callable[[Evaluation, Request], Any]) -> None:
        self._right, self.evaluation = right, copy.copy(right.evaluation)
        self.evaluation.answerer = answerer

    def given(self, /, **numbers: float) -> Self:
        return type(self)(_given(self._right, *numbers.items()), self.evaluation.answerer)


@lru_cache(maxsize=32)
def _given(model: Model, *numbers: tuple[str, float]) -> Model:
    """A formula is tried with the same values under every mistake."""
    return model.given(**dict(numbers))


@lru_cache(maxsize=512)
def _rewritten(source: Source, old: tree.Expression, new: tree.Expression) -> Source:
    """It serves every variant."""
    spec, evaluation = with_statements(source.spec, _replacing(old, new)), source.model.evaluation
    if evaluation.has_components and not evaluation.names.bare:
        # A part that is now left out must not be taken for the system.
        spec = spec._replace(statements=(*spec.statements, evaluation.subject))
    return Source(spec)


def _replacing(old: tree.Expression, new: tree.Expression) -> Change:
    def visit(node: tree.Expression) -> tree.Expression:
        return new if type(node) is type(old) and node.span == old.span else with_children(node, visit)

    return visit
