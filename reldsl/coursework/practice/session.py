"""Opening an exercise for practice, and marking an `%%answer` cell on the numbers that it last showed."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from reldsl.coursework.exercises.exercise import Exercise, UnknownExercise, find_exercise
from reldsl.coursework.exercises.variation import described
from reldsl.coursework.practice.statement import OPENED, Feedback, plain_statement
from reldsl.errors import SpecError

if TYPE_CHECKING:
    from reldsl.coursework.exercises.worked_solution import WorkedSolution


class PracticeExercise(Exercise):
    """An exercise with one set of numbers. In a notebook it displays for practice."""

    def solution(self, part: str | None = None) -> WorkedSolution:
        """The full solution of a part, or of them all. In a notebook it displays folded."""
        from reldsl.coursework.exercises.worked_solution import WorkedSolution

        return WorkedSolution(self, part)

    def __repr__(self) -> str:
        return plain_statement(self)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from reldsl.coursework.practice.widget import bundle

        return bundle(self)


def exercise(id_or_path: str | os.PathLike[str]) -> PracticeExercise:
    """An exercise to practise on: one of the course's by its id, or the one in a `.toml` file."""
    found = PracticeExercise(find_exercise(id_or_path).definition)
    OPENED[found.id] = found
    return found


def feedback(label: str, text: str) -> Feedback:
    """The verdict on an answer to a part such as `25.3-1.b`."""
    exercise_id, _, part = label.strip().rpartition(".")
    if not exercise_id:
        raise SpecError(f"`{label}` does not name both an exercise and a part. Write both, as in `%%answer 25.3-1.b`.")
    try:
        shown = OPENED.get(exercise_id) or exercise(exercise_id)
    except UnknownExercise as error:
        advice = 'In an assignment, run its first cell. Open a file of your own first, with `reldsl.exercise("...")`.'
        raise SpecError(f"{error.problem} {advice}") from None
    numbers = described(shown.variant)
    return Feedback(shown.check(part, text), f"Marked for the numbers last shown: {numbers}." if numbers else "")
