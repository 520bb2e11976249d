"""Marking one answer: reading it, checking it, and giving half for an error carried forward."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.diagnosis import USUAL
from reldsl.coursework.checkers.formula_checker import formula_checker
from reldsl.coursework.checkers.number_checker import ImportanceChecker, ListChecker, NumberChecker
from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.checkers.result import UNREADABLE, Mistake, Result
from reldsl.coursework.checkers.set_checker import SetsChecker
from reldsl.coursework.checkers.structure_checker import StructureChecker
from reldsl.coursework.checkers.word_checker import WordsChecker
from reldsl.coursework.readers.how_it_reads import how_it_reads, why_unreadable
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.coursework.readers.text import within_limit
from reldsl.errors import SpecError
from reldsl.limits import deep_recursion, small_diagrams

CARRIED_FORWARD = "error carried forward"

_CHECKERS: dict[str, Callable[[Problem], Checker]] = {
    "number": NumberChecker,
    "list": ListChecker,
    "importance": ImportanceChecker,
    "formula": formula_checker,
    "structure": StructureChecker,
    "sets": SetsChecker,
    "words": WordsChecker,
}


def checker_for(problem: Problem) -> Checker:
    with deep_recursion():
        return _CHECKERS[problem.kind](problem)


def unreadable(error: SpecError) -> Result:
    return Result(0.0, why_unreadable(error), UNREADABLE)


def mark(
    checker: Checker,
    text: str,
    systems: Iterable[tuple[str, Checker, object]] = (),
    mistakes: Iterable[tuple[Mistake, Checker]] = (),
) -> Result:
    """`systems` has the id, the checker and the student's answer for each earlier part that asked for a structure.

    `mistakes` are the author's own, which come before those that the checker finds.
    """
    with deep_recursion():
        result = _checked(checker, text)
        if result.correct or result.mistake == UNREADABLE:
            return result
        if own := next((mistake for mistake, mistaken in mistakes if _is_made(mistaken, text)), None):
            result = replace(result, message=own.advice, mistake=own.label)
        for part, earlier, answer in () if isinstance(checker, StructureChecker) else systems:
            with suppress(SpecError):
                follows = _carried(earlier, within_limit(answer_as_text(answer)), checker)
                if follows and follows.accepts(text):
                    half = half_for(
                        result, f"This is right for the system that you wrote in part {part}, but that system is wrong."
                    )
                    is_named = own or any(result.mistake == usual.label for usual in USUAL)
                    return replace(half, message=f"{half.message} {result.message}") if is_named else half
    return result


def half_for(result: Result, reason: str) -> Result:
    message = f"{reason} The error is carried forward, so this earns half."
    return replace(result, score=0.5, message=message, mistake=CARRIED_FORWARD)


def _is_made(mistaken: Checker, text: str) -> bool:
    try:
        return mistaken.resembles(text)
    except SpecError:  # It has names or a length that this mistake would not give.
        return False


# A class gives the same few answers many times over, so the latest are kept.
@lru_cache(maxsize=256)
def _checked(checker: Checker, text: str) -> Result:
    try:
        result = checker.check(text)
    except SpecError as error:
        return unreadable(error)
    return result if result.read_as else replace(result, read_as=how_it_reads(checker.problem.kind, text))


@lru_cache(maxsize=64)
def _carried(earlier: Checker, text: str, later: Checker) -> Checker | None:
    """The checker that the later part would have if the student's wrong system were the right one."""
    assert isinstance(earlier, StructureChecker)
    result = _checked(earlier, text)
    if result.correct or result.drawing is None:
        return None
    problem = earlier.carried_into(later.problem, text)
    with small_diagrams():
        return checker_for(problem) if problem else None
