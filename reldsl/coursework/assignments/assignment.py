"""An assignment: a title, some exercises, and the variants of each that the class is given."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path

from pydantic import Field

from reldsl import shipped
from reldsl.coursework.assignments.handout import Handout, HandoutPart, variant_number
from reldsl.coursework.assignments.records import fingerprint
from reldsl.coursework.assignments.variant_table import SavedTable, read_table, save_table, table_path
from reldsl.coursework.exercises.checking import check_exercise
from reldsl.coursework.exercises.definition import Part
from reldsl.coursework.exercises.exercise import Exercise, find_exercise
from reldsl.coursework.exercises.exercise_file import Label, Range, Table, Values, in_field, read_toml
from reldsl.coursework.exercises.samples import Sampler
from reldsl.coursework.exercises.variation import PLACEHOLDER, Variant
from reldsl.coursework.exercises.vetting import vetted_variants
from reldsl.errors import SpecError, listed
from reldsl.files import read_text
from reldsl.limits import MAX_TEXT_BYTES

VARIANTS_OF_AN_EXERCISE = 60


class AssignmentFile(Table):
    format: int = Field(1, ge=1, strict=True, examples=["1"])
    title: Label = Field(examples=['"Homework 1"'])
    exercises: list[Label] = Field(min_length=1, examples=['["pumps.toml", "25.3-2"]'])


@dataclass(frozen=True)
class AssignedProblem:
    """An exercise as it is set, with its variants."""

    exercise: Exercise
    variants: list[Variant]
    _versions: dict[int, Exercise] = field(default_factory=dict, repr=False, compare=False)

    @property
    def id(self) -> str:
        return self.exercise.id

    @cached_property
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

    def work_out_key(self, number: int, part_id: str) -> None:
        """The key is kept for marking. Raises `SpecError` if there is none."""
        if self.exercise.part(part_id).is_computed:
            self.version(number).checker(part_id)
            self.version(number).mistakes(part_id)
        elif self.exercise.part(part_id).kind == "choice":
            self.version(number).right_choices(part_id)


@dataclass(frozen=True)
class Assignment:
    path: Path
    title: str
    problems: tuple[AssignedProblem, ...]
    unsaved: tuple[str, ...]  # the exercises whose variants were drawn just now, as the saved table has none
    editions: dict[str, int] = field(default_factory=dict)  # as in the table

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def parts(self) -> dict[str, Part]:
        """By label, such as "pumps.b"."""
        return {problem.label(part): part for problem in self.problems for part in problem.exercise.parts}

    @cached_property
    def handouts(self) -> dict[str, Handout]:
        """What a student's notebook carries of each exercise, by its id."""
        return {problem.id: _handout(self, problem) for problem in self.problems}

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
            saved = read_table(path)
            save_table(path, SavedTable(saved.variants | self.table, saved.editions | self.editions))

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
    if re.search(r"(?m)^\[\[part\]\]", read_text(path, MAX_TEXT_BYTES)):
        raise SpecError(
            f"{path} is an exercise, not an assignment. "
            f'Write another file with the lines `title = "Homework 1"` and `exercises = ["{path.name}"]`, and use that.'
        )
    file = read_toml(path, AssignmentFile)
    with in_field(path, "`exercises`"):
        exercises = [find_exercise(name, beside=path.parent) for name in file.exercises]
    _check_labels(path, exercises)
    saved, editions = read_table(table_path(path))
    # One of the course's exercises stays as it was when it was set, so that no mark falls.
    ours = [each.id for each in exercises if each.path.parent == shipped.EXERCISES]
    editions = {id: editions.get(id, 1) if id in saved else shipped.EDITION for id in ours}
    exercises = [_as_first_released(each) if editions.get(each.id) == 1 else each for each in exercises]
    problems = tuple(
        _with_saved(each, saved[each.id], path) if each.id in saved else _with_drawn(each) for each in exercises
    )
    unsaved = tuple(each.id for each in exercises if each.id not in saved)
    later = {id: edition for id, edition in editions.items() if edition > 1}
    return Assignment(path, " ".join(file.title.split()), problems, unsaved, later)


def check_assignment(path: str | os.PathLike[str]) -> list[str]:
    """The warnings about an assignment and its exercises. Raises `SpecError` if it cannot be set. Writes nothing."""
    assignment = read_assignment(path)
    check_saved_variants(assignment)
    paths = [problem.exercise.path for problem in assignment.problems]
    about_exercises = [text for each in paths if each.parent != shipped.FIRST_EDITION for text in check_exercise(each)]
    return [*about_exercises, *assignment.warnings()]


def check_saved_variants(assignment: Assignment) -> None:
    """An exercise may have been changed since its variants were vetted."""
    for problem in assignment.problems:
        for number in range(0 if problem.id in assignment.unsaved else len(problem.variants)):
            for part in problem.exercise.parts:
                problem.work_out_key(number, part.id)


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


def _as_first_released(exercise: Exercise) -> Exercise:
    """Only those that have changed have a copy."""
    copy = shipped.FIRST_EDITION / exercise.path.name
    return find_exercise(copy) if copy.is_file() else exercise


def _with_drawn(exercise: Exercise) -> AssignedProblem:
    return AssignedProblem(exercise, vetted_variants(exercise, VARIANTS_OF_AN_EXERCISE))


def _with_saved(exercise: Exercise, variants: list[Variant], path: Path) -> AssignedProblem:
    lost = [name for name in variants[0] if not exercise.definition.source_of(name)]
    if lost:
        raise SpecError(
            f"{table_path(path)} gives each student a value of {listed(lost)}, which {exercise.path.name} no longer "
            "has. Keep the names that varied; or, if the assignment has not been released, delete the table."
        )
    return AssignedProblem(exercise, variants)


def _could_be_drawn(problem: AssignedProblem) -> bool:
    varied = problem.exercise.definition.varied
    return all(
        variant.keys() == varied.keys() and all(_allows(varied[name], str(variant[name])) for name in varied)
        for variant in problem.variants
    )


def _allows(varied: Range | Values | Sampler, text: str) -> bool:
    if isinstance(varied, Sampler) or "," in text:
        return isinstance(varied, Sampler) and text.count(",") + 1 == varied.size
    value = Decimal(text)
    return varied.first <= value <= varied.to if isinstance(varied, Range) else value in varied.values


def _handout(assignment: Assignment, problem: AssignedProblem) -> Handout:
    exercise = problem.exercise
    drawn = exercise.definition.with_diagrams
    parts = tuple(HandoutPart(p.id, drawn(p.question, p.id), p.points, p.kind) for p in exercise.parts)
    # Only the numbers that these texts show: one that is used in a hint or a solution could give the key away.
    texts = [exercise.title, drawn(exercise.text), *(part.text for part in parts)]
    names = tuple(dict.fromkeys(name for text in texts for name in PLACEHOLDER.findall(text)))
    shown = [problem.version(number).placeholders() for number in range(len(problem.variants))]
    return Handout(
        assignment=(assignment.name, assignment.title),
        exercise=exercise.id,
        edition=problem.edition,
        title=exercise.title,
        text=drawn(exercise.text),
        parts=parts,
        names=names,
        rows=tuple(tuple(values[name] for name in names) for values in shown),
    )
