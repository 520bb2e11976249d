"""Which choices of a part are right: those that its author names, or those whose condition holds."""

import operator
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.checkers.tolerance import allowance
from reldsl.coursework.exercises.exercise_file import PartFile
from reldsl.coursework.readers.choice_reader import LETTERS, choice_named
from reldsl.errors import SpecError, did_you_mean
from reldsl.evaluator.questions.sorts import sort_of
from reldsl.evaluator.vocabulary.question import Sort, parse_question
from reldsl.language import tree

_HOLDS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, ">=": operator.ge, ">": operator.gt}
_SAME = Decimal("1e-9")  # Two routes to one number differ by less than this share of it.


class Unsettled(SpecError):
    """These numbers do not settle which choice is right."""


class _Step(NamedTuple):
    """Two neighbouring sides of a condition."""

    sides: frozenset[Decimal]
    holds: bool
    is_close: bool  # so that a student's rounding could turn it


def check_choices(written: PartFile) -> None:
    if written.ask is not None:
        raise SpecError("`ask` and `choices` cannot go together. Remove `ask`, or remove `choices` and `correct`.")
    if not written.choices:
        raise SpecError('`choices` is missing. Write, for example, `choices = ["It rises", "It falls"]`.')
    if not (written.correct or written.correct_when):
        raise SpecError('`correct` is missing. Give the text of the right choice, or its letter: `correct = "b"`.')
    if len(set(written.choices)) < len(written.choices):
        raise SpecError("two of the `choices` are the same. Change one.")
    if written.correct_when and (written.correct or written.fixed):
        other = "correct" if written.correct else "fixed"
        raise SpecError(f"`correct_when` works out the right choice, so `{other}` cannot go with it. Remove one.")
    if written.correct_when and len(written.correct_when) != len(written.choices):
        raise SpecError(
            f"there are {len(written.choices)} `choices`, but `correct_when` has {len(written.correct_when)}. "
            "Give one condition for each choice, in the same order."
        )
    named_choices(written)


def named_choices(written: PartFile) -> set[int]:
    """The places of those in `correct`."""
    choices = written.choices or []
    places = {str(i + 1): i for i in range(len(choices))}
    right = set()
    for text in written.correct or ():
        found = choice_named(text, choices)
        if found is None and text not in places:
            last = LETTERS[len(choices) - 1]
            advice = did_you_mean(text, choices) or f" Give a choice's text, or its letter, `a` to `{last}`."
            raise SpecError(f"`correct` is `{text}`, which is not one of the `choices`.{advice}")
        right.add(places[text] if found is None else found)
    return right


def read_condition(text: str) -> tree.Comparison:
    """A comparison can be parsed only as the argument of a word."""
    call = parse_question(f"when({text})")
    match call:
        case tree.Call("when", [tree.Comparison() as comparison]):
            return comparison
    raise SpecError(
        f"`{text}` is not a comparison. Write two or more sides with `<`, `<=`, `==`, `>=` or `>` between them, "
        "as in `mttf < 500` or `0.9 <= reliability(100) < 0.99`."
    )


def computed_choices(conditions: Sequence[tree.Comparison], problem: Problem) -> set[int]:
    """The places of the conditions that hold."""
    right = {i for i, condition in enumerate(conditions) if all(step.holds for step in _steps(condition, problem))}
    if not right:
        raise Unsettled("none of the conditions holds, so no choice is right. Make them cover every case.")
    return right


def refuse_close_call(conditions: Sequence[tree.Comparison], problem: Problem) -> None:
    """Equal sides are no close call where one of the choices says that they are equal."""
    steps = {condition: _steps(condition, problem) for condition in conditions}
    ties = [
        s.sides for c in conditions for s, sign in zip(steps[c], c.operators, strict=True) if sign == "==" and s.holds
    ]
    for condition, own in steps.items():
        is_close = [step.is_close and step.sides not in ties for step in own]
        if any(is_close) and all(step.holds or close for step, close in zip(own, is_close, strict=True)):
            raise Unsettled(f"`{condition.span.text}` is within the tolerance of its boundary.")


def _steps(condition: tree.Comparison, problem: Problem) -> list[_Step]:
    evaluation = problem.whole.evaluation
    sides = [evaluation.read(side) for side in condition.sides]
    values = [evaluation.values.known_number(side) for side in sides]
    sorts = [sort_of(evaluation, side) for side in sides]
    are_counts = any(sort.is_count for sort in sorts) and all(x == x.to_integral_value() for x in values)
    sort = Sort(is_chance=any(sort.is_chance for sort in sorts))
    steps = []
    for sign, (left, right) in zip(condition.operators, pairwise(values), strict=True):
        both, is_close = frozenset([left, right]), False
        if left.is_finite() and right.is_finite() and not are_counts:
            gap = abs(left - right)
            is_close = any(gap <= allowance(side, sort, problem.tolerance) for side in both)
            left = right if gap <= min(allowance(side, sort, _SAME) for side in both) * 2 and is_close else left
        steps.append(_Step(both, _HOLDS[sign](left, right), is_close))
    return steps
