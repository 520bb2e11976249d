"""An assignment: a title, some exercises, and the variants of each that the class is given."""

from __future__ import annotations

import json
import os
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from reldsl.coursework.exercises import Exercise, Part, find_exercise
from reldsl.coursework.handout import variant_number
from reldsl.coursework.records import fingerprint
from reldsl.coursework.variant_table import Variant, read_variants, save_variants, table_path
from reldsl.errors import SpecError, did_you_mean
from reldsl.files import read_text
from reldsl.limits import MAX_TEXT_BYTES

VARIANTS_OF_AN_EXERCISE = 60
_EXAMPLE = 'Write `title = "Homework 1"` and `exercises = ["pumps.toml", "25.3-2"]`.'


@dataclass(frozen=True)
class Problem:
    """An exercise as it is set, with its variants."""

    exercise: Exercise
    variants: list[Variant]
    _versions: dict[int, Exercise] = field(default_factory=dict, repr=False, compare=False)

    @property
    def id(self) -> str:
        return self.exercise.id

    @property
    def edition(self) -> str:
        return fingerprint(json.dumps(self.variants, sort_keys=True))

    def label(self, part: Part) -> str:
        return f"{self.id}.{part.id}"

    def number_for(self, student_id: str) -> int:
        return variant_number(student_id, self.id, len(self.variants))

    def version(self, number: int) -> Exercise:
        """The exercise with the numbers of one variant."""
        if number not in self._versions:
            self._versions[number] = self.exercise.with_values(self.variants[number])
        return self._versions[number]


@dataclass(frozen=True)
class Assignment:
    path: Path
    title: str
    problems: tuple[Problem, ...]
    unsaved: tuple[str, ...]  # the exercises whose variants were drawn just now, as the saved table has none

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def parts(self) -> dict[str, Part]:
        """By label, such as "pumps.b"."""
        return {problem.label(part): part for problem in self.problems for part in problem.exercise.parts}

    @property
    def out_of(self) -> float:
        return sum(part.points for part in self.parts.values())

    @property
    def table(self) -> dict[str, list[Variant]]:
        return {problem.id: problem.variants for problem in self.problems}

    def save_table(self) -> None:
        """Add to the saved table. What is in it stays, even for an exercise that has been taken out."""
        if self.unsaved:
            path = table_path(self.path)
            save_variants(path, read_variants(path) | self.table)

    def warnings(self) -> Iterator[str]:
        """Where the saved table no longer matches an exercise's `[vary]`."""
        for problem in self.problems:
            if problem.id not in self.unsaved and not _could_be_drawn(problem):
                yield (
                    f"The `[vary]` of `{problem.id}` has changed, but its variants in {table_path(self.path).name} "
                    "are kept. If the assignment has not been released, delete that file to draw them again."
                )


def read_assignment(path: str | os.PathLike[str]) -> Assignment:
    path = Path(path)
    title, names = _read_fields(path)
    exercises = [find_exercise(name, beside=path.parent) for name in names]
    _check_labels(path, exercises)
    saved = read_variants(table_path(path))
    problems = tuple(
        _with_saved(each, saved[each.id], path) if each.id in saved else _with_drawn(each) for each in exercises
    )
    return Assignment(path, title, problems, tuple(each.id for each in exercises if each.id not in saved))


def check_assignment(path: str | os.PathLike[str]) -> list[str]:
    """The warnings about an assignment and its exercises. Raises `SpecError` if it cannot be set. Writes nothing."""
    from reldsl.coursework.vetting import check_exercise

    assignment = read_assignment(path)
    check_saved_variants(assignment)
    about_exercises = [
        f"{each.id}: {text}" for each in assignment.problems for text in check_exercise(each.exercise.path)
    ]
    return [*about_exercises, *assignment.warnings()]


def check_saved_variants(assignment: Assignment) -> None:
    """An exercise may have been changed since its variants were vetted."""
    for problem in assignment.problems:
        for number in range(0 if problem.id in assignment.unsaved else len(problem.variants)):
            for part in problem.exercise.parts:
                work_out_key(problem, number, part)


def work_out_key(problem: Problem, number: int, part: Part) -> None:
    try:
        problem.version(number).key(part.id)
    except SpecError as error:
        values = ", ".join(f"{name} = {value}" for name, value in problem.variants[number].items())
        raise SpecError(
            f"`{problem.label(part)}` has no answer{values and ' when '}{values}. "
            f"Correct {problem.exercise.path.name}.\n{error}"
        ) from None


def _read_fields(path: Path) -> tuple[str, list[str]]:
    try:
        fields = tomllib.loads(read_text(path, MAX_TEXT_BYTES))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SpecError(f"{path} is not valid TOML: {error}. {_EXAMPLE}") from None
    for key in fields:
        if key not in ("title", "exercises"):
            advice = did_you_mean(key, ("title", "exercises")) or f" {_EXAMPLE}"
            raise SpecError(f"{path}: an assignment has no setting `{key}`.{advice}")
    match fields:
        case {"title": str(title), "exercises": [_, *_] as names} if all(isinstance(name, str) for name in names):
            return " ".join(title.split()) or path.stem, [name.strip() for name in names]
    raise SpecError(f"{path} needs a title and a list of exercises, each in quotes. {_EXAMPLE}")


def _check_labels(path: Path, exercises: list[Exercise]) -> None:
    for exercise in exercises:
        if not re.fullmatch(r"[\w.+-]+", exercise.id):
            raise SpecError(
                f"{path}: students cannot write `{exercise.id}` after `%%answer`. "
                "Rename its file, using only letters, digits, `-`, `_` and `.`."
            )
    [(commonest, count)] = Counter(exercise.id.casefold() for exercise in exercises).most_common(1)
    if count > 1:
        raise SpecError(f"{path} has two exercises called `{commonest}`. List it once, or rename one of the files.")


def _with_drawn(exercise: Exercise) -> Problem:
    from reldsl.coursework.vetting import vetted_variants

    return Problem(exercise, vetted_variants(exercise, VARIANTS_OF_AN_EXERCISE))


def _with_saved(exercise: Exercise, variants: list[Variant], path: Path) -> Problem:
    problem = Problem(exercise, variants)
    try:
        problem.version(0).placeholders()
    except SpecError as error:
        raise SpecError(
            f"The variants of `{exercise.id}` in {table_path(path)} no longer fit it. Keep the names that varied; "
            f"or, if the assignment has not been released, delete that file.\n{error}"
        ) from None
    return problem


def _could_be_drawn(problem: Problem) -> bool:
    vary = problem.exercise.vary
    return all(
        variant.keys() == vary.keys() and all(value in vary[name] for name, value in variant.items())
        for variant in problem.variants
    )
