"""The answer to whatever may follow `?`: a question, arithmetic on questions, a list, or any of those converted."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.decimals import EXACT, is_whole
from reldsl.evaluator.arithmetic.exact import Unknown, known
from reldsl.evaluator.questions.answers import Bounds
from reldsl.evaluator.questions.inputs import as_answer
from reldsl.evaluator.questions.sorts import sort_of, sorts_of
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.vocabulary import question as reads
from reldsl.evaluator.vocabulary.law import Kind, kind_of
from reldsl.evaluator.vocabulary.question import Request, question, read_request
from reldsl.evaluator.vocabulary.word import question_at
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas_in_list
from reldsl.limits import deep_recursion

Numbers = Any


def plain_request(evaluation: Evaluation, asked: tree.Expression) -> Request | None:
    """The one question that is asked, itself or by a name; or nothing, if there is more to it than that."""
    call = evaluation.values.followed(asked) if isinstance(asked, tree.Name) else asked
    return read_request(call, evaluation.values) if isinstance(call, tree.Call) and question_at(call) else None


def ask(evaluation: Evaluation, asked: tree.Expression) -> Any:
    """`asked` is as `Evaluation.read` gives it."""
    if request := plain_request(evaluation, asked):
        return evaluation.answer(request)
    values = evaluation.values
    match asked := values.followed(asked):
        case tree.Converted(inner):
            return _scaled(factor_of(evaluation, asked), ask(evaluation, inner), asked)
        case tree.List(items):
            refuse_decimal_commas_in_list(items)
            return [ask(evaluation, item) for item in items]
    with deep_recursion():
        value = values.of(asked)
    if isinstance(value, list):
        return [float(known(item)) for item in value]
    if not isinstance(value, Decimal | Unknown):
        kind, text = kind_of(value), " ".join(asked.span.text.split())
        example = f"mean(of={text})" if kind is Kind.COUNT else f"reliability(100, of={text})"
        raise SpecError(f"This is {kind.value}, and not a question. Ask about it, as in `{example}`.", asked.span)
    number = known(value)
    return int(number) if is_whole(number) and sort_of(evaluation, asked).is_count else float(number)


def factor_of(evaluation: Evaluation, converted: tree.Converted) -> float:
    """What an answer in the spec's own unit is multiplied by."""
    asked, unit, span = converted
    above, below = evaluation.clock.ratio(unit, span)
    for power, _, _ in sorts_of(evaluation, asked):
        if power not in (None, unit.power):
            what, cure = {
                1: ("is a time", "Write, for example, `in years`"),
                -1: ("is a rate", "Write, for example, `in per year` or `in FIT`"),
                0: ("has no unit", "Leave out the conversion"),
            }.get(power or 0, ("is neither a time nor a rate", "Divide by the unit, as in `variance/(1 year)^2`"))
            raise SpecError(f"This answer {what}, so it cannot be given in `{unit}`. {cure}.", span)
    return float(EXACT.divide(below, above))


def _scaled(factor: float, answer: Any, converted: tree.Converted) -> Any:
    if isinstance(answer, list):
        return [_scaled(factor, item, converted) for item in answer]
    if isinstance(answer, Bounds):
        return Bounds(*[_scaled(factor, end, converted) for end in answer])
    if not isinstance(answer, int | float | np.ndarray):
        raise SpecError("This answer is not a number, so it cannot be converted. Leave out `in`.", converted.span)
    return answer * factor


@question("lower(bounds(100))", bounds=reads.pair, takes_of=False)
def lower(model: Any, bounds: list[Any]) -> Numbers:
    """The lower of a pair of bounds."""
    return as_answer(np.array(bounds[0], dtype=float))


@question("upper(bounds(100))", bounds=reads.pair, takes_of=False)
def upper(model: Any, bounds: list[Any]) -> Numbers:
    """The upper of a pair of bounds."""
    return as_answer(np.array(bounds[1], dtype=float))
