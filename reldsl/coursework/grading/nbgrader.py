"""Marking inside the kernel in which nbgrader runs a student's notebook. Its hidden tests call `mark`."""

import tempfile
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path

from reldsl.coursework.assignment import AssignedProblem
from reldsl.coursework.exercises import find_exercise
from reldsl.coursework.grading.verdicts import verdict_on
from reldsl.coursework.handout import readings_of
from reldsl.coursework.student import SITTING
from reldsl.coursework.variation import Variant


def mark(label: str, *, exercise: str, variants: list[Variant]) -> float:
    """The points earned on a part, as the plain float that nbgrader takes for partial credit."""
    exercise_id, _, part_id = label.rpartition(".")
    # nbgrader gives no marks to a cell that writes to stderr.
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(StringIO()):
        path = Path(folder, f"{exercise_id}.toml")
        path.write_text(exercise, encoding="utf-8")
        problem = AssignedProblem(find_exercise(path), variants)
        # It runs each notebook in autograded/<student>/<assignment>, which says whose it is if the id is blank.
        ids = readings_of(SITTING.typed_id if SITTING.id else Path.cwd().parent.name)
        answers = {part.id: SITTING.answer_to(problem.label(part)) for part in problem.exercise.parts}
        score = max(verdict_on(problem.version(problem.number_for(each)), part_id, answers).score for each in ids)
        return float(problem.exercise.part(part_id).points * score)
