"""Trying an exercise on its variants, before any student does."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.marking import checker_for
from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.exercises.choices import refuse_close_call
from reldsl.coursework.exercises.exercise import Exercise
from reldsl.coursework.exercises.exercise_file import in_field
from reldsl.coursework.exercises.variation import Variant, described
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.coursework.readers.text import within_limit
from reldsl.errors import SpecError

LEAST_TRIED = 24
THE_AUTHORS = "as the author wrote"


class Collision(NamedTuple):
    """A usual mistake that lands on the key of a part."""

    part: str
    label: str
    way: str


def vetted_variants(exercise: Exercise, most: int) -> list[Variant]:
    """Variants on which every answer exists, and no usual mistake lands on a key unless it does on all of them."""
    tried: list[tuple[Variant, set[Collision]]] = []
    errors: list[SpecError] = []
    for variant in exercise.variants(4 * max(most, LEAST_TRIED)):
        try:
            tried.append((variant, tried_in_full(exercise.with_values(variant))))
        except SpecError as error:
            errors.append(error)
        if len(tried) >= max(most, LEAST_TRIED) and len(_cleanest(tried)) >= most:
            break
    if not tried:
        raise errors[0]
    return _cleanest(tried)[:most]


def collisions(exercise: Exercise) -> set[Collision]:
    """Work out every key, which raises `SpecError` if one does not exist, and every usual mistake."""
    with in_field(exercise.path, f"`[vary]`, with {described(exercise.variant)}"):
        exercise.placeholders()
    for part_id in exercise.definition.conditions:
        exercise.right_choices(part_id)
    return {
        Collision(part.id, slip.mistake.label, slip.way)
        for part in exercise.parts
        if part.is_computed
        for slip in exercise.checker(part.id).slips_that_pass()
    } | {
        Collision(part.id, mistake.label, THE_AUTHORS)
        for part in exercise.parts
        for mistake, mistaken in exercise.mistakes(part.id)
        if _would_pass(mistaken.problem, exercise.checker(part.id))
    }


def _would_pass(mistaken: Problem, checker: Checker) -> bool:
    with suppress(SpecError):
        if mistaken.kind == "structure":
            checker = checker_for(replace(checker.problem, form=""))
        answer = mistaken.model if mistaken.kind == "structure" else mistaken.model.ask(mistaken.ask)
        return checker.accepts(within_limit(answer_as_text(answer)))
    return False


def tried_in_full(exercise: Exercise) -> set[Collision]:
    """The collisions of a variant that is fit to be set. Any other raises `SpecError`."""
    found = collisions(exercise)
    for part, conditions in exercise.definition.conditions.items():
        with in_field(exercise.path, f"part `{part}`, `correct_when`"):
            refuse_close_call(conditions, exercise.definition.problem(part, exercise.variant))
    return found


def _cleanest(tried: list[tuple[Variant, set[Collision]]]) -> list[Variant]:
    """What lands on every variant is in every set, so the smallest sets have nothing else, if any has not."""
    fewest = min(len(found) for _, found in tried)
    return [variant for variant, found in tried if len(found) == fewest]
