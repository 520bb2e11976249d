"""From a question to its steps: the table of who explains what, and what is done when the working is too long."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.functions import NoValue
from reldsl.evaluator.arithmetic.notation import NoClosedForm
from reldsl.evaluator.model import Model
from reldsl.evaluator.questions.estimates import formula_for, the_fit
from reldsl.evaluator.vocabulary.question import OPTIMA, QUESTIONS, Request, read_request
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.evaluator.words.distributions import Exponential
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import Terms, as_term
from reldsl.explain.notation.terms import Term, TooLong, ln, named, term
from reldsl.explain.parts import fits
from reldsl.explain.problem import Problem
from reldsl.explain.steps import MOST_ROWS, Line, Step, Table, counted, maths
from reldsl.explain.systems.methods import method_named
from reldsl.explain.systems.tangles import DOWN, FAILS, UP, WORKS, subscript
from reldsl.explain.topics import ageing, closed_form, lifetimes, means, moments, ranges, structures
from reldsl.explain.topics.availability import availability
from reldsl.explain.topics.expressions import Expressions, convert_units
from reldsl.explain.topics.importance import importance
from reldsl.explain.topics.probability import probability
from reldsl.language import tree
from reldsl.limits import deep_recursion

_MEASURES = ("reliability", "unreliability", "density", "hazard", "cumulative_hazard")
_MOST_STEPS = 24
_MOST_TIMES_WORKED = 12
_AGREEMENT = 1e-6
_TAIL = 1e-100
_BREAKDOWN = "The usual formulas break down at these values"


def question_for(model: Model, question: str | None) -> str:
    """The question to explain. A measure that cannot be a number, for want of a time or a value, is a formula."""
    if question is not None and not isinstance(question, str):
        raise SpecError('Write the question as text, as in `explain("reliability(100)")`.')
    is_default = question is None and not model.questions
    named = model.evaluation.named_answers if is_default else []
    first = model.questions[0] if model.questions else named[0].name if named else "reliability"
    question = first if question is None else question
    word = question.strip(" ?\n").lower()
    if word not in (*_MEASURES, "mttf"):
        return question
    evaluation = model.evaluation
    if not evaluation.system.unknown and (word == "mttf" or not evaluation.system.is_timed):
        return question
    with suppress(NoClosedForm):
        model.formula(word)
        return f"formula({word})"
    return ("availability" if evaluation.system.is_repairable else "mttf") if is_default else question


def worked(model: Model, question: str, method: str | None) -> tuple[list[Step], Any]:
    """The steps, and the evaluator's answer, with which they agree."""
    problem = Problem(model, None if method is None else method_named(method))
    answer, asked = model.ask(question), model.evaluation.read(question)

    def work(problem: Problem) -> None:
        convert_units(problem, asked)
        Expressions(problem, _question).work(asked)
        if len(problem.evaluation.questions_behind([asked])) > 1 and getattr(asked, "word", "") != "solve":
            problem.steps = _without_repeats(problem.steps)

    with deep_recursion():
        _checked(problem, work, asked.span.text, answer, "", 3 * _MOST_STEPS)
    return problem.steps, answer


def _question(problem: Problem, request: Request) -> None:
    """The steps for one question, which is about the problem's own system."""
    arguments = {name: value for name, value in request.arguments.items() if name != OF}
    answer = problem.evaluation.answer(request._replace(arguments=arguments))
    work = partial(_work, name=request.name, arguments=arguments) if request.name in _EXPLAINERS else None
    _checked(problem, work, request.span.text, answer, f" {QUESTIONS[request.name].meaning}", _MOST_STEPS)


def _checked(
    problem: Problem, work: Callable[[Problem], None] | None, question: str, answer: Any, meaning: str, most: int
) -> None:
    """Add some working if it gives the answer, and otherwise the answer alone."""
    aside, why = problem.aside(), "No working is written for this question"
    if work:
        try:
            work(aside)
            if _agree(aside.steps[-1].result, answer):
                problem.steps += _abridged(aside.steps, most)
                return
            why = _disagreement(question, aside.steps[-1].result, answer)
        except TooLong:
            why = "The working would run to pages"
        except (ZeroDivisionError, NoValue):
            why = _BREAKDOWN
    text = f"{why}, so this is only a summary: the computer's answer.{meaning}"
    problem.add("Summary", text, outcome=answer, is_summary=True)


def _disagreement(question: str, result: Any, answer: Any) -> str:
    """Far in a tail, a textbook formula can overflow or lose its digits. Anywhere else, a disagreement is a fault."""
    numbers = np.abs([np.hstack([list(x.values()) if isinstance(x, dict) else x]).ravel() for x in (result, answer)])
    if not ((numbers > _TAIL) & (numbers < 1 / _TAIL)).all():
        return _BREAKDOWN
    warnings.warn(f"The steps for `{question}` give {result}, and not {answer}.", RuntimeWarning, stacklevel=2)
    return "The steps that were found do not give the computer's answer"


def _agree(result: Any, answer: Any) -> bool:
    if isinstance(answer, dict):
        return all(_agree(result[name], value) for name, value in answer.items())
    if isinstance(answer, tuple | list | np.ndarray) and isinstance(result, list):
        return all(_agree(*pair) for pair in zip(result, answer, strict=True))
    if not isinstance(answer, int | float) or (isinstance(answer, int) and answer > 1e308):
        return True
    return isinstance(result, int | float) and math.isclose(result, answer, rel_tol=_AGREEMENT, abs_tol=1e-300)


def _without_repeats(steps: list[Step]) -> list[Step]:
    """Questions about one system share their first steps."""
    kept: dict[object, Step] = {}
    for step in steps[:-1]:
        is_plain = step.lines and not step.table
        kept.setdefault((step.title, step.text, *map(Line.latex, step.lines)) if is_plain else id(step), step)
    return [*kept.values(), steps[-1]]


def _abridged(steps: list[Step], most: int) -> list[Step]:
    if len(steps) <= most:
        return steps
    text = f"The working runs to pages, so {counted(len(steps) - 12, 'step')} of the same kinds are left out here."
    return [*steps[:8], Step("And so on", text, is_summary=True), *steps[-4:]]


def _work(problem: Problem, name: str, arguments: dict[str, Any]) -> None:
    lists = [key for key, value in arguments.items() if isinstance(value, list) and key in ("t", "age")]
    if not lists:
        _EXPLAINERS[name](problem, **arguments)
        return
    columns = np.broadcast_arrays(*[arguments[key] for key in lists])
    cases = [dict(zip(lists, map(float, row), strict=True)) for row in zip(*columns, strict=True)]
    if not cases:
        raise SpecError("The list of times is empty, so there is nothing to work out. Put a time in it.")
    _work(problem, name, arguments | next((case for case in cases if min(case.values()) > 0), cases[0]))
    if len(cases) <= _MOST_TIMES_WORKED:
        results = [_result(problem.aside(), name, arguments | case) for case in cases]
        found = _by_time(results)
    else:
        found = getattr(problem.model, name)(**arguments)
    by_name = found if isinstance(found, dict) else {name.replace("_", " ").capitalize(): found}
    if name.endswith("bounds"):
        by_name = {"Lower": found[0], "Upper": found[1]}
    shown = {heading: by_name[heading] for heading in list(by_name)[:8]}
    rows = [
        [*map(term, case.values()), *[term(float(column[i])) for column in shown.values()]]
        for i, case in enumerate(cases[:MOST_ROWS])
    ]
    is_long = len(cases) > MOST_ROWS or len(shown) < len(by_name)
    text = "Work each time in the same way." + " The table is only the start." * is_long
    headings = [
        *["$t$" if key == "t" else "Age" for key in lists],
        *[f"`{heading}`" if isinstance(found, dict) else heading for heading in shown],
    ]
    problem.add(
        "Every time", text, table=Table(headings, rows), outcome=found, conclusion="see the table", is_summary=is_long
    )


def _result(problem: Problem, name: str, arguments: dict[str, Any]) -> Any:
    _work(problem, name, arguments)
    return problem.steps[-1].result


def _by_time(results: list[Any]) -> Any:
    """Results in the shape of the evaluator's answer, where time is the innermost index."""
    if isinstance(results[0], dict):
        return {name: [result[name] for result in results] for name in results[0]}
    return [list(ends) for ends in zip(*results, strict=True)] if isinstance(results[0], list) else results


def _formula(problem: Problem, measure: str | None = None) -> None:
    if measure is None:
        structures.in_components(problem)
    else:
        closed_form.formula(problem, measure.lower())


def _importance(problem: Problem, part: str | None = None, **arguments: Any) -> None:
    importance(problem, **arguments)
    if part is not None:
        value = term(problem.steps[-1].result[part])
        problem.add(f"The part `{part}`", "That is the one that is wanted.", Line("I" + subscript(part), value))


def _estimate(problem: Problem, parameter: str) -> None:
    fit = the_fit(problem.system)
    steps, found = fits.estimates(fit.estimates)
    problem.steps += steps
    line = Line(rf"\text{{{parameter.lower()}}}", Terms().read(formula_for(fit, parameter.lower()), **found))
    problem.add("The estimate", f"The fit gives the `{parameter.lower()}`.", line)


def _end_of(end: str, problem: Problem, bounds: list[Any]) -> None:
    found = np.array(bounds[end == "upper"], dtype=float).tolist()
    shown = ", ".join(maths(term(x)) for x in np.ravel(found).tolist()[:MOST_ROWS])
    problem.add(f"The {end} bound", f"Take the {end} of the two.", outcome=found, conclusion=shown)


def _solve(problem: Problem, name: str, goal: tree.Comparison) -> None:
    found, letter = problem.model.solve(name, goal), typeset.variable(name)
    asked, target = goal.sides[::-1] if isinstance(goal.sides[0], tree.Number) else goal.sides
    aim = f"We want `{' '.join(goal.span.text.split())}`. "
    if goal.operators[0] == "==" and (line := _exponential_root(problem, name, asked, target)):
        text = "The life is exponential, so take logarithms of $R(t) = r$ and rearrange."
        problem.add(f"Solve for `{name}`", aim + text, line)
        return

    def trial(value: float) -> Problem:
        attempt = Problem(problem.model.given(**{name: value}), problem.method)
        sides = [target, asked] if problem.evaluation.questions_behind([target]) else [asked]
        for side in sides:
            Expressions(attempt, _question).work(side)
        return attempt

    check = trial(found)
    if goal.operators[0] == "==":
        text = "A numerical search finds the value. The steps that follow check it."
        closing = f"That meets the target, so `{name}` is as found."
    else:
        text = "Try whole numbers in turn. The steps that follow check the first that is enough."
        closing = "That meets the target."
        with suppress(SpecError):  # The number before may make no sense, as no copies at all do not.
            missed = maths(term(trial(found - 1).steps[-1].result)) if found else ""
            closing += f" With ${letter} = {found - 1}$ the same working gives {missed}, which does not." * bool(found)
    problem.add(f"Search for `{name}`", aim + text, Line(letter, term(found)))
    # A picture would show the spec's own value, not the one found.
    problem.steps += [replace(step, view=None) for step in check.steps]
    problem.add("The check", closing, Line(letter, term(found)))


def _exponential_root(problem: Problem, name: str, asked: tree.Expression, target: tree.Expression) -> Line | None:
    """The mean or the rate at which a single exponential has a given reliability."""
    law = problem.system.sole_law if problem.evaluation.has_components else None
    if not isinstance(law, Exponential) or len(law.written) > 1 or not isinstance(asked, tree.Call):
        return None
    if asked.word != "reliability" or len(problem.evaluation.questions_behind([asked, target])) > 1:
        return None
    ((parameter, written),) = law.written.items()
    times = read_request(asked, problem.values).arguments
    is_elsewhere = any(name in problem.evaluation.rests_on(node) for node in (*asked.arguments, target))
    if written.span.text != name or list(times) != ["t"] or is_elsewhere:
        return None
    t: Term = named("t", times["t"])
    level = named("r", as_term(problem.values.number(target)))
    return Line(typeset.variable(name), -(t / ln(level)) if parameter == "mean" else -(ln(level) / t))


_EXPLAINERS: dict[str, Callable[..., object]] = {
    **{measure: partial(lifetimes.measure_at, measure) for measure in _MEASURES},
    "mttf": means.mttf,
    "reliable_life": lifetimes.reliable_life,
    "mean_residual_life": means.mean_residual_life,
    "minimal_paths": partial(structures.minimal_sets, WORKS),
    "minimal_cuts": partial(structures.minimal_sets, FAILS),
    "count_paths": partial(structures.count_sets, WORKS),
    "count_cuts": partial(structures.count_sets, FAILS),
    "bounds": structures.bounds,
    "structure_function": structures.structure_function,
    "formula": _formula,
    "polynomial": structures.polynomial,
    "ageing": ageing.ageing,
    "ifr_bounds": partial(ageing.class_bounds, "IFR"),
    "ifra_bounds": partial(ageing.class_bounds, "IFRA"),
    "solve": _solve,
    "probability": probability,
    "importance": _importance,
    "estimate": _estimate,
    "signature": structures.signature,
    "availability": partial(availability, UP),
    "unavailability": partial(availability, DOWN),
    "mean": moments.mean,
    "variance": moments.variance,
    "sd": moments.sd,
    "median": partial(moments.quantile, share=Decimal("0.5")),
    "quantile": moments.quantile,
    "lower": partial(_end_of, "lower"),
    "upper": partial(_end_of, "upper"),
    **{word: partial(ranges.total, _question, word) for word in ("integral", "average", "sum")},
    **{word: partial(ranges.optimum, _question, word) for word in OPTIMA},
}
