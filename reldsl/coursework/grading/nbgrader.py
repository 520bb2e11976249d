"""Marking inside the kernel in which nbgrader runs a student's notebook. Its hidden tests call `mark`."""

import tempfile
import warnings
from contextlib import redirect_stderr
from decimal import Context, localcontext
from io import StringIO
from pathlib import Path

import numpy as np
from IPython.core.getipython import get_ipython

from reldsl.coursework.assignments.assignment import AssignedProblem
from reldsl.coursework.assignments.handout import readings_of
from reldsl.coursework.assignments.student import SITTING
from reldsl.coursework.exercises.exercise import find_exercise
from reldsl.coursework.exercises.variation import Variant
from reldsl.coursework.grading.verdicts import Verdict, verdict_on


def mark(label: str, *, exercise: str, variants: list[Variant]) -> float | None:
    """Give the points earned on a part as the result of the cell, which nbgrader takes for partial credit."""
    # nbgrader gives no marks to a cell that writes to stderr. The student's code may have changed these settings.
    with (
        redirect_stderr(StringIO()),
        localcontext(Context()),
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore"),
    ):
        points, verdict = _verdict(label, exercise, variants)
    if verdict.flag:
        print(f"{label}: {verdict.message}")
    return _as_result(float(points * verdict.score))


def _verdict(label: str, exercise: str, variants: list[Variant]) -> tuple[float, Verdict]:
    exercise_id, _, part_id = label.rpartition(".")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{exercise_id}.toml")
        path.write_text(exercise, encoding="utf-8")
        problem = AssignedProblem(find_exercise(path), variants)
    # It runs each notebook in autograded/<student>/<assignment>, which says whose it is if the id is blank.
    ids = readings_of(SITTING.typed_id if SITTING.id else Path.cwd().parent.name)
    answers = {part.id: SITTING.answer_to(problem.label(part)) for part in problem.exercise.parts}
    verdicts = [verdict_on(problem.version(problem.number_for(each)), part_id, answers) for each in ids]
    return problem.exercise.part(part_id).points, max(verdicts, key=lambda verdict: verdict.score)


def _as_result(points: float) -> float | None:
    """Send the number's text past IPython's formatters.

    nbgrader gives full marks for a result that is no plain number, or is missing. A student can cause either, with
    `%precision` or by turning the display of results off.
    """
    if (shell := get_ipython()) is None:
        return points
    hook = shell.displayhook
    hook.start_displayhook()
    hook.write_output_prompt()
    hook.write_format_data({"text/plain": repr(points)}, {})
    hook.finish_displayhook()
    return None
