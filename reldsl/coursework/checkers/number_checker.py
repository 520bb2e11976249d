"""Checking a number, a list of numbers, or a number for each component."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Context, Decimal
from functools import cached_property
from itertools import cycle

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.diagnosis import Slip, slips
from reldsl.coursework.checkers.labels import (
    in_order,
    in_unit,
    is_bounds,
    places_in,
    refuse_bound,
    refuse_contradiction,
    with_doubt_of_label,
)
from reldsl.coursework.checkers.names import refuse_unknown
from reldsl.coursework.checkers.problem import Problem, answer_to, component_chances, numbers_in
from reldsl.coursework.checkers.result import RIGHT, UNEXPLAINED, UNREADABLE, Mistake, Result, wrong
from reldsl.coursework.checkers.tolerance import allowance
from reldsl.coursework.readers.how_it_reads import as_list, as_number, as_values, why_unreadable
from reldsl.coursework.readers.importance_reader import read_values_by_name
from reldsl.coursework.readers.list_reader import read_list
from reldsl.coursework.readers.number_reader import OTHER_NUMBERS, read_number
from reldsl.coursework.readers.quantity import Doubt, Quantity
from reldsl.coursework.readers.text import code
from reldsl.coursework.readers.units import measure_of
from reldsl.errors import SpecError, listed
from reldsl.evaluator.arithmetic.decimals import complement
from reldsl.evaluator.questions.sorts import sorts_of, units_of
from reldsl.evaluator.vocabulary.question import QUESTIONS, Request, Sort
from reldsl.lifetimes.distribution import Array

_NEAR = 3  # tolerances

_LONE_E = re.compile(r"(?<![\w.])E(?!\w|\s*(?:\^|\*\*)\s*[-(])")  # and so not Euler's number raised to a power

COARSE = Mistake("too few digits", "This is right as far as it goes, but it is too coarse. Give more digits.")
NEAR = Mistake(
    "rounded too early", "This is close, but not close enough. Check the working, and round only at its end."
)
PERCENTAGE = Mistake("percent sign missing", "A probability lies between 0 and 1. For a percentage, add the `%` sign.")
NO_PROBABILITY = Mistake("not a probability", "This cannot be right, since a probability lies between 0 and 1.")
NOT_WHOLE = Mistake("not a whole number", "The answer is a whole number, and this is not one.")
REVERSED = Mistake("order reversed", "These are in the wrong order. Check which comes first.")


class NumberChecker(Checker):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.request = problem.request
        self.key = problem.model.ask(problem.ask)
        self.is_count = isinstance(self.key, int)
        self.targets = [Decimal(self.key)] if self.is_count else _decimals(self._flat(self.key))
        if opposite := self.request.name and QUESTIONS[self.request.name].opposite:
            # The digits of a chance near 1 are in its complement.
            others = self.values(problem.model, self.request._replace(name=opposite))
            pairs = zip(self.targets, _decimals(others), strict=True)
            self.targets = [complement(other) if other < target else target for target, other in pairs]
        self.sorts = self._sorts()
        self.is_probability = all(sort.is_chance for sort in self.sorts)

    def read(self, text: str) -> list[Quantity]:
        """The numbers of an answer, in the order and the unit of the key."""
        return self._converted(self._written(text))

    def _written(self, text: str) -> list[Quantity]:
        names = self.problem.model.evaluation.names
        if "E" in {*names.declarations, *names.symbols} and _LONE_E.search(text) and not re.search(r"\bE\s*=", text):
            raise SpecError("`E` is a name in this exercise, and has no value in an answer. Write its number.")
        quantity = read_number(text)
        refuse_contradiction(quantity, self.problem, self.key)
        return [with_doubt_of_label(quantity, self.problem)]

    def _described(self, answer: list[Quantity]) -> str:
        return as_number(answer[0])

    def _converted(self, written: list[Quantity]) -> list[Quantity]:
        return [in_unit(*three) for three in zip(written, cycle(self._units), cycle(self.sorts))]

    @cached_property
    def _units(self) -> list[str]:
        """That of each number of the key, where they differ."""
        if self.problem.unit or len(self.targets) == 1:
            return [self.problem.unit]
        evaluation = self.problem.model.evaluation
        units = units_of(evaluation, evaluation.read(self.problem.ask))
        return units if len(units) == len(self.targets) else [""]

    def _read_as(self, written: list[Quantity], answer: list[Quantity]) -> str:
        reading, units = self._described(written), cycle(self._units)
        each = list(zip(written, answer, units, strict=False))
        if any(before.value != after.value for before, after, _ in each):
            shown = [Quantity(Context(6, traps=[]).plus(after.value), False, unit) for _, after, unit in each]
            reading += f", which is {', '.join(map(str, shown))}"
        ignored = [q.unit for q, _, unit in each if not unit and any(measure_of(q.unit)[2:])]
        note = f" This part names no unit, so {code(ignored[0])} was ignored." if ignored else ""
        return f"Read as {reading}.{note}"

    def accepts(self, text: str) -> bool:
        return self._meets([quantity.value for quantity in self.read(text)], self.targets)

    def check(self, text: str) -> Result:
        try:
            written = self._written(text)
            answer = self._converted(written)
        except Doubt as error:
            message = error.message if error.mistake else why_unreadable(error)
            return Result(0.0, message, error.mistake or UNREADABLE, doubt=error.doubt)
        result = self._marked(answer)
        doubts = [quantity.doubt for quantity in answer if quantity.doubt and result.correct]
        if not result.correct and any(quantity.has_others for quantity in answer):
            doubts.append(OTHER_NUMBERS)
        return replace(result, read_as=self._read_as(written, answer), doubt=doubts[0] if doubts else "")

    def _marked(self, answer: list[Quantity]) -> Result:
        if len(answer) != len(self.targets):
            more_or_fewer = "more" if len(answer) < len(self.targets) else "fewer"
            return wrong(
                Mistake("wrong length", f"This list has the wrong length: {more_or_fewer} numbers are needed.")
            )
        return RIGHT if self._meets([q.value for q in answer], self.targets) else wrong(self._diagnosed(answer))

    def resembles(self, text: str) -> bool:
        return self._meets_roughly(self.read(text), self.targets, 2)

    def is_the_very_key(self, answer: Sequence[Quantity]) -> bool:
        """Whether each number is the key to nine digits, or the key rounded to four or more. No count is."""
        return (
            len(answer) == len(self.targets)
            and not self.is_count
            and all(
                _rounds_to(target, quantity, 4)
                or (target.is_normal() and target != 1 and abs(quantity.value / target - 1) < Decimal("1e-9"))
                for quantity, target in zip(answer, self.targets, strict=True)
            )
        )

    def slips_that_pass(self) -> list[Slip]:
        return [slip for slip in slips(self, usual_only=True) if self._meets(_decimals(slip.values), self.targets)]

    def values(self, model: Model, request: Request) -> Array:
        if request.name == "solve" and self.is_count and not _is_met(model, request, 3 * self.key + 10):
            # The search would go on to enormous systems before it gave up.
            raise SpecError("Under this mistake, no whole number near the key meets the target.")
        return self._flat(answer_to(request, model))

    def chances(self) -> Array:
        return component_chances(self.problem.model, self.request.arguments.get("t", 0))

    def _flat(self, answer: object) -> Array:
        try:
            return np.array(numbers_in(answer), float)
        except OverflowError:
            return np.array([np.inf])

    def _sorts(self) -> list[Sort]:
        """That of each number of the key."""
        evaluation = self.problem.model.evaluation
        written = sorts_of(evaluation, evaluation.read(self.problem.ask))
        items = zip(written, self.key if len(written) > 1 else [self.key], strict=True)
        is_chance = self._asks_for_probability()
        each = [(sort.is_chance or is_chance, number) for sort, item in items for number in numbers_in(item)]
        each = each if len(each) == len(self.targets) else [(is_chance, 0.0)] * len(self.targets)
        return [Sort(is_chance=is_chance, is_count=isinstance(number, int)) for is_chance, number in each]

    def _asks_for_probability(self) -> bool:
        """Whether it does so in a way that its text does not show."""
        name, arguments, _ = self.request
        if name == "importance":
            return arguments.get("measure", "birnbaum").lower() not in ("raw", "rrw")
        if name == "solve" and not self.is_count and 0 <= self.key <= 1:
            # The number solved for is a probability if the spec refuses a value above 1 for it.
            with suppress(SpecError):
                evaluation = self.problem.model.given(**{arguments["name"]: 1.5}).evaluation
                return evaluation.has_system and not evaluation.system.component_laws
            return True
        return False

    @cached_property
    def _slips(self) -> list[tuple[Slip, list[Decimal]]]:
        return [(slip, _decimals(slip.values)) for slip in slips(self)]

    def _is_within(self, value: Decimal, target: Decimal, sort: Sort, tolerances: int = 1) -> bool:
        if not (value.is_finite() and target.is_finite()):
            return value == target
        return abs(value - target) <= tolerances * allowance(target, sort, self.problem.tolerance)

    def _meets(self, values: Sequence[Decimal], targets: Sequence[Decimal], tolerances: int = 1) -> bool:
        each = zip(values, targets, cycle(self.sorts))
        return len(values) == len(targets) and all(self._is_within(*three, tolerances) for three in each)

    def _meets_roughly(self, answer: Sequence[Quantity], targets: Sequence[Decimal], digits: int) -> bool:
        """Whether each number is within the tolerance, or is the target rounded to at least that many digits."""
        return len(answer) == len(targets) and all(
            self._is_within(quantity.value, target, sort)
            or (not sort.is_count and _rounds_to(target, quantity, digits))
            for quantity, target, sort in zip(answer, targets, cycle(self.sorts))
        )

    def _diagnosed(self, answer: list[Quantity]) -> Mistake:
        values = [quantity.value for quantity in answer]
        is_a_slip = any(_distance(values, targets) == 0 for _, targets in self._slips if self._meets(values, targets))
        if self._meets_roughly(answer, self.targets, 1) and not is_a_slip:
            return COARSE
        if len(values) > 1 and self._meets(values[::-1], self.targets):
            return REVERSED
        matches = [(slip, targets) for slip, targets in self._slips if self._meets_roughly(answer, targets, 2)]
        if matches:
            return min(matches, key=lambda match: _distance(values, match[1]))[0].mistake
        if self.is_probability and not all(0 <= value <= 1 for value in values):
            is_percentage = all(0 <= value <= 100 for value in values) and max(values) >= 2
            return PERCENTAGE if is_percentage else NO_PROBABILITY
        if self.is_count and values[0] != values[0].to_integral_value():
            return NOT_WHOLE
        if self._meets(values, self.targets, _NEAR):
            return NEAR
        misses = [
            i
            for i, three in enumerate(zip(values, self.targets, self.sorts, strict=True))
            if not self._is_within(*three)
        ]
        where = f" Look again at {self._places(misses)}." if len(misses) < len(values) else ""
        return Mistake(UNEXPLAINED, f"This is not right.{where or ' Check each step of the working.'}")

    def _places(self, misses: list[int]) -> str:
        return f"number{'s' * (len(misses) > 1)} {listed(str(i + 1) for i in misses).replace('`', '')} of the list"


class ListChecker(NumberChecker):
    def _written(self, text: str) -> list[Quantity]:
        items = read_list(text)
        for item in () if is_bounds(self.key) else items:
            refuse_bound(item)
        return in_order(items, self._names)

    @cached_property
    def _names(self) -> list[set[str]]:
        return places_in(self.problem, self.key)

    def _described(self, answer: list[Quantity]) -> str:
        return as_list(answer)


class ImportanceChecker(NumberChecker):
    def _written(self, text: str) -> list[Quantity]:
        given = read_values_by_name(text, self.key)
        refuse_unknown(given, self.key)
        if missing := [name for name in self.key if name not in given]:
            raise SpecError(f"Every component needs a value. Add {listed(missing)}.")
        for quantity in given.values():
            refuse_bound(quantity)
        return [given[name] for name in self.key]

    def _described(self, answer: list[Quantity]) -> str:
        return as_values(dict(zip(self.key, answer, strict=True)))

    def _flat(self, answer: object) -> Array:
        assert isinstance(answer, dict)
        return np.array([answer.get(name, np.nan) for name in self.key], float)

    def _places(self, misses: list[int]) -> str:
        names = list(self.key)
        return listed(names[i] for i in misses)


def _is_met(model: Model, request: Request, trial: int) -> bool:
    """Whether the goal of `solve` is met when its name has this value."""
    model, goal = model.given(**{request.arguments["name"]: trial}), request.arguments["goal"]
    left, right = map(model.evaluation.values.known_number, goal.sides)
    return left >= right if goal.operators[0].startswith(">") else left <= right


def _decimals(values: Array) -> list[Decimal]:
    return [Decimal(repr(value)) for value in values.tolist()]


def _rounds_to(target: Decimal, written: Quantity, least_digits: int) -> bool:
    if not (written.is_literal and written.value and target.is_finite()):
        return False
    gap, value = abs(written.value - target), written.value
    if value == value.to_integral_value():
        # The zeros of `1200` may only hold places, but `1000` is no rounding of 1400, nor `1` of 0.6.
        if gap > abs(target) / 20:
            return False
        value = value.normalize()
    _, digits, exponent = value.as_tuple()
    return len(digits) >= least_digits and gap <= Decimal(5).scaleb(int(exponent) - 1)


def _distance(values: Sequence[Decimal], targets: Sequence[Decimal]) -> float:
    """Rounded, so that two mistakes which give the same number are told in the order of the table."""
    gaps = [
        abs(value - target) / abs(target) for value, target in zip(values, targets, strict=True) if target.is_normal()
    ]
    return round(float(sum(gaps)), 9)
