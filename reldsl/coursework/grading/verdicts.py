"""The verdict on one answer."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from reldsl.coursework.assignments.assignment import AssignedProblem
from reldsl.coursework.checkers.number_checker import NumberChecker
from reldsl.coursework.checkers.result import EMPTY, UNREADABLE
from reldsl.coursework.exercises.exercise import Exercise
from reldsl.coursework.readers.text import without_comments
from reldsl.errors import SpecError
from reldsl.limits import MAX_SUBMITTED_ANSWER_CHARACTERS


class Verdict(NamedTuple):
    score: float  # from 0 to 1
    message: str
    mistake: str = ""  # a few words, by which the class's mistakes are counted
    read_as: str = ""
    flag: str = ""
    fits_another_variant: bool = False


NO_ANSWER = Verdict(0.0, "No answer was given.", EMPTY)


def not_marked(why: str) -> Verdict:
    return Verdict(0.0, f"This answer was not marked, as it {why}.", why, flag=f"the answer {why}")


def verdict_on(exercise: Exercise, part_id: str, answers: Mapping[str, str]) -> Verdict:
    """`answers` holds the student's answers to this exercise by part, since an earlier one can earn credit here."""
    answer = answers.get(part_id)
    if not answer:
        return NO_ANSWER
    if len(answer) > MAX_SUBMITTED_ANSWER_CHARACTERS:
        return not_marked("is too long")
    result = exercise.check(part_id, answer, {part: text for part, text in answers.items() if text})
    if result.needs_marking:
        return Verdict(0.0, "This answer has not been marked yet.")
    doubt = result.doubt or UNREADABLE * (result.mistake == UNREADABLE)
    flag = f"the answer {doubt}" if doubt else ""
    return Verdict(float(result.score), result.message, result.mistake, result.read_as, flag)


def fits_another_variant(problem: AssignedProblem, number: int, part_id: str, answer: str) -> bool:
    """Whether a wrong answer is the key for other numbers, to more digits than chance would give."""
    own = problem.version(number).checker(part_id) if problem.exercise.part(part_id).is_computed else None
    if not isinstance(own, NumberChecker):
        return False
    numbers = own.read(without_comments(answer))
    for other in range(len(problem.variants)):
        with suppress(SpecError):
            checker = problem.version(other).checker(part_id)
            if (
                isinstance(checker, NumberChecker)
                and checker.targets != own.targets
                and checker.is_the_very_key(numbers)
            ):
                return True
    return False
