"""The verdict on one answer."""

from collections.abc import Mapping
from typing import NamedTuple

from reldsl.coursework.exercises import Exercise
from reldsl.coursework.result import EMPTY
from reldsl.limits import MAX_SUBMITTED_ANSWER_CHARACTERS


class Verdict(NamedTuple):
    score: float  # from 0 to 1
    message: str
    mistake: str = ""  # a few words, by which the class's mistakes are counted
    read_as: str = ""
    flag: str = ""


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
    return Verdict(float(result.score), result.message, result.mistake, result.read_as)
