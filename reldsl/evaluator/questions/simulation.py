"""The simulated answer to a question, or to any expression in questions, with a 95% interval."""

import zlib
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reldsl.errors import LimitError, SpecError, listed, pointing_at
from reldsl.evaluator.questions.asking import ask, factor_of, plain_request
from reldsl.evaluator.questions.budget import spend
from reldsl.evaluator.questions.inputs import as_answer
from reldsl.evaluator.questions.runs import ESTIMATORS, Interval, Runs
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.vocabulary.question import QUESTIONS, Request, is_about_a_system
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.language import tree
from reldsl.limits import MAX_SIMULATED_LIVES, deep_recursion

_BATCHES, _STUDENT = 10, 2.262157162798205  # and Student's quantile for a 95% interval from so many


@dataclass(frozen=True)
class Estimate:
    question: str
    estimate: Any
    lower: Any
    upper: Any
    method: str
    n: int

    @property
    def interval(self) -> tuple[Any, Any]:
        return self.lower, self.upper

    def __float__(self) -> float:
        return float(self.estimate)

    def __repr__(self) -> str:
        estimate, lower, upper = (
            ", ".join(f"{x:.6g}" for x in np.ravel(numbers)) for numbers in (self.estimate, self.lower, self.upper)
        )
        return f"{self.question} ≈ {estimate} (95% {self.method}: {lower} to {upper}; {self.n:,} runs)"


def simulate(evaluation: Evaluation, question: str | None, t: ArrayLike | None, n: int, seed: int | None) -> Estimate:
    if not isinstance(n, Integral) or n < 2:
        raise SpecError("`n` is the number of runs. Give a whole number of at least 2, such as `n=100_000`.")
    if not (seed is None or (isinstance(seed, Integral) and seed >= 0)):
        raise SpecError("`seed` must be a whole number, such as `seed=1`, or `None` for other draws each time.")
    if n > MAX_SIMULATED_LIVES:
        raise LimitError(f"`n` is past the limit of {MAX_SIMULATED_LIVES:,} runs (MAX_SIMULATED_LIVES). Use fewer.")
    asked = evaluation.read(question or _default_question(evaluation, t))
    label = asked.span.text
    with pointing_at(asked.span), deep_recursion():
        if t is not None:
            if not (request := plain_request(evaluation, asked)):
                raise SpecError("`t` is for a single question. In an expression, write each time in its brackets.")
            _refuse_others([tree.Call(request.name, (), request.span)])
            if "t" not in QUESTIONS[request.name].parameters:
                raise SpecError(f"`{request.name}` takes no time. Leave out `t`.")
            label, request = f"{request.name}({t})", request._replace(arguments=request.arguments | {"t": t})
            *numbers, method = _from_runs(evaluation, request, n, seed)
        else:
            *numbers, method = _interval(evaluation, asked, n, seed)
    return Estimate(label, *map(as_answer, numbers), method, n)


def _default_question(evaluation: Evaluation, t: ArrayLike | None) -> Any:
    for asked in evaluation.questions if t is None else ():
        calls = evaluation.questions_behind([asked])
        if any(call.word in ESTIMATORS for call in calls) and all(map(_can_be_simulated, calls)):
            return asked
    if evaluation.system.is_repairable:
        return "availability"
    return "mttf" if t is None and evaluation.system.is_timed else "reliability"


def _can_be_simulated(call: tree.Call) -> bool:
    return call.word in ESTIMATORS or QUESTIONS[call.word].many is not None


def _refuse_others(calls: list[tree.Call]) -> None:
    for call in calls:
        if not _can_be_simulated(call):
            raise SpecError(f"`{call.word}` cannot be simulated. Choose {listed(ESTIMATORS, 'or')}.", call.span)


def _interval(evaluation: Evaluation, asked: tree.Expression, n: int, seed: int | None) -> Interval:
    match asked := evaluation.values.followed(asked):
        case tree.Converted(inner):
            factor, (estimate, lower, upper, method) = (
                factor_of(evaluation, asked),
                _interval(evaluation, inner, n, seed),
            )
            return estimate * factor, lower * factor, upper * factor, method
        case tree.List(items) if items:
            *numbers, methods = zip(*[_interval(evaluation, item, n, seed) for item in items], strict=True)
            estimate, lower, upper = map(np.hstack, numbers)
            return estimate, lower, upper, "; ".join(dict.fromkeys(methods))
    calls = evaluation.questions_behind([asked])
    _refuse_others(calls)
    if not any(is_about_a_system(call.word) for call in calls):
        exact = np.array(ask(evaluation, asked), dtype=float)
        return exact, exact, exact, "interval of no width, as nothing here is random"
    if len(calls) == 1 and (request := plain_request(evaluation, asked)):
        return _from_runs(evaluation, request, n, seed)
    return _from_batches(evaluation, asked, n, seed)


def _from_runs(evaluation: Evaluation, request: Request, n: int, seed: Any) -> Interval:
    arguments = dict(request.arguments)
    subject = evaluation.about(arguments.pop(OF)) if OF in arguments else evaluation
    return ESTIMATORS[request.name](Runs(subject, n, np.random.default_rng(seed)), **arguments)


def _from_batches(evaluation: Evaluation, asked: tree.Expression, n: int, seed: int | None) -> Interval:
    """The whole expression is worked out from each batch of runs, and their spread gives the interval."""
    if n < 10 * _BATCHES:
        raise SpecError(f"An expression is simulated in {_BATCHES} batches. Give an `n` of at least {10 * _BATCHES}.")
    exactly = evaluation.answerer

    def answer(entropy: int, about: Evaluation, request: Request) -> Any:
        """Within a batch, the questions about one system see the same lives, so its curves are consistent."""
        if request.name not in ESTIMATORS:
            return exactly(about, request)
        spend(trials=_BATCHES)
        system = request.arguments[OF].span.text if OF in request.arguments else about.span.text
        return as_answer(_from_runs(about, request, n // _BATCHES, [entropy, zlib.crc32(system.encode())])[0])

    answers = []
    for entropy in np.random.SeedSequence(seed).generate_state(_BATCHES).tolist():
        batch = evaluation.given({})
        batch.answerer, batch.is_exact = partial(answer, entropy), False
        try:
            answers.append(ask(batch, asked))
        except LimitError:
            raise
        except SpecError as error:
            raise SpecError(
                f"{error.message} In a simulation, that may come of too small an `n`.", error.span
            ) from None
    found = np.array(answers, dtype=float)
    if np.isinf(found).any():
        return (found.mean(axis=0),) * 3 + ("interval, as some runs never fail",)
    unit = np.abs(found).max() or 1.0
    mean, half = found.mean(axis=0), unit * _STUDENT * (found / unit).std(axis=0, ddof=1) / np.sqrt(_BATCHES)
    is_found_by_search = any(QUESTIONS[call.word].many for call in evaluation.questions_behind([asked]))
    if np.ptp(found) == 0 and not isinstance(answers[0], int) and not (is_found_by_search and found.all()):
        raise SpecError("Every batch of runs gave the same value, so its error is unknown. Give a larger `n`.")
    return mean, mean - half, mean + half, f"t interval from {_BATCHES} batches"
