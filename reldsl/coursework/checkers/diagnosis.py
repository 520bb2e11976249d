"""What the answer would be under each mistake that a problem invites. The catalogue is in `mistakes/`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, takewhile
from time import process_time
from typing import TypeVar

import numpy as np

from reldsl.coursework.checkers.mistakes import (
    arithmetic,
    blocks,
    combining,
    curves,
    data,
    lives,
    loads,
    means,
    questions,
    rankings,
)
from reldsl.coursework.checkers.mistakes.case import Asked, Case, Misreading, WrongRule
from reldsl.coursework.checkers.mistakes.own_terms import in_own_terms
from reldsl.coursework.checkers.mistakes.probe import Attempt, Probe, Slip
from reldsl.coursework.checkers.mistakes.usual import (
    PATHS_FOR_CUTS,
    RATE_FOR_MEAN,
    USUAL,
    misread_questions,
    misread_specs,
    wrong_rules,
)
from reldsl.coursework.checkers.mistakes.working import TooLong, misapplied, misread
from reldsl.coursework.checkers.tolerance import COMPLEMENT_TOLERANCE, TOLERANCE
from reldsl.errors import SpecError
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.lifetimes.distribution import Array
from reldsl.limits import deep_recursion, small_diagrams

__all__ = ["PATHS_FOR_CUTS", "USUAL", "Probe", "Slip", "slips"]

Item = TypeVar("Item")

# Of two mistakes that give the same answer the first is told, so the likelier come first.
_LIKELY = (
    questions.units, questions.goals, questions.events, lives.spares_and_repairs, data.fits,
    data.time_on_test, loads.interference, loads.cascades, lives.parameters, lives.transformed, arithmetic.methods,
)  # fmt: skip
_RULES = (
    curves.availabilities, curves.conditions, curves.other_curves, curves.short_cuts, curves.added_hazards,
    curves.poisson_sums, curves.added_means,
    means.means, means.spreads, means.percentiles, means.residual_lives,
    rankings.bounds, rankings.importances, rankings.signatures, combining.combinations,
)  # fmt: skip
_LESS_LIKELY = (blocks.redundancy, blocks.miscounted, blocks.misdrawn, blocks.left_out, arithmetic.steps)
_MOST_MISREADINGS = 14  # of each sort
_MOST_COMPONENTS = 100
_MOST_NODES = 500
_MOST_SECONDS = 2  # where each answer is slow to work out, the less likely mistakes are not tried


def slips(probe: Probe, usual_only: bool = False) -> list[Slip]:
    """A mistake that leads to no answer, such as a probability above 1 in a spec, is passed over.

    With `usual_only`, each mistake is a member of `USUAL`. Without it, the advice is in the problem's own terms.
    """
    with deep_recursion(), np.errstate(all="ignore"):
        attempts = _each([partial(find, probe) for find in (misread_questions, misread_specs, wrong_rules)])
        if usual_only:
            return _worked_out(attempt for attempt in attempts if attempt[0] in USUAL)
        case, end = Case(probe), process_time() + _MOST_SECONDS
        usual = [slip._replace(mistake=in_own_terms(case, slip)) for slip in _worked_out(attempts)]
        if case.request.name == "solve" and case.request.arguments["goal"].operators[0] != "==":
            # There are few small whole numbers, so more mistakes would only match by chance.
            return _worked_out(_each([partial(questions.whole_answers, case)])) + usual
        with small_diagrams():
            others = _worked_out(takewhile(lambda _: process_time() < end, _each(_finders(case))))
        others = [slip for slip in others if _tells_something(case, slip.values)]
        # A rate taken for a mean makes a part fail at once or never, which another mistake may explain better.
        return sorted(usual + others, key=lambda slip: slip.mistake.label == RATE_FOR_MEAN.label)


def _finders(case: Case) -> list[Callable[[], Iterable[Attempt]]]:
    def misreadings(finders: Iterable[Callable[[Case], Iterator[Misreading]]]) -> Iterator[Attempt]:
        for way, found in enumerate(islice(_each([partial(find, case) for find in finders]), _MOST_MISREADINGS)):
            yield found.mistake, str(way), partial(misread, case, found)

    def rules(find: Callable[[Case, Asked], Iterator[WrongRule]], asked: Asked) -> Iterator[Attempt]:
        for way, rule in enumerate(find(case, asked)):
            yield rule.mistake, str(way), partial(misapplied, case, asked.name, rule)

    def combinations(asked: Asked) -> Iterator[Attempt]:
        for way, (mistake, combine) in enumerate(combining.wrong_combinations(asked)):
            yield mistake, str(way), partial(combine, asked.system.structure, case.probe.chances())

    if _is_large(case) or (case.request.name and QUESTIONS[case.request.name].sort.is_count):
        return []
    if any(QUESTIONS[call.word].many for call in case.calls(*QUESTIONS)):  # each would take a whole search
        return [partial(misreadings, [questions.units, questions.goals, arithmetic.steps])]
    if case.is_in_components:
        return [partial(combinations, case.questions[0]), partial(misreadings, _LESS_LIKELY)]
    wrong = [partial(rules, find, asked) for asked in case.questions for find in _RULES]
    first, last = ([], []) if case.is_formula else ([partial(data.by_hand, case)], [partial(arithmetic.scales, case)])
    return [*first, partial(misreadings, _LIKELY), *wrong, partial(misreadings, _LESS_LIKELY), *last]


def _is_large(case: Case) -> bool:
    evaluation = case.model.evaluation
    with suppress(SpecError):
        if evaluation.has_components and len(evaluation.system.laws) > _MOST_COMPONENTS:
            return True
    return len(case.nodes) > _MOST_NODES


def _each(finders: Iterable[Callable[[], Iterable[Item]]]) -> Iterator[Item]:
    for find in finders:
        with suppress(SpecError, ArithmeticError):
            yield from find()


def _worked_out(attempts: Iterable[Attempt]) -> list[Slip]:
    found = []
    for mistake, way, work_out in attempts:
        with suppress(SpecError, ArithmeticError, TooLong):
            found.append(Slip(mistake, way, np.ravel(work_out())))
    return [slip for slip in found if not np.isnan(slip.values).any()]


def _tells_something(case: Case, values: Array) -> bool:
    """A mistake that would pass as right explains no wrong answer, and a plain 0 or 1 may come from anywhere."""
    if case.is_formula or values.shape != case.key.shape:
        return case.is_formula
    key = case.key
    allowed = float(case.problem.tolerance or TOLERANCE) * np.abs(key)
    allowed = np.where(key < 1, np.minimum(allowed, float(COMPLEMENT_TOLERANCE) * (1 - key)), allowed)
    is_plain = len(values) == 1 and (not np.isfinite(values[0]) or np.isclose(values[0], [0, 1], 0, 1e-15).any())
    return not is_plain and not (np.abs(values - key) <= allowed).all()
