"""The source notebook for nbgrader, and the marking that its hidden tests call."""

import re
import tempfile
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from pprint import pformat
from typing import Any

from reldsl.coursework.assignment import Assignment, Problem
from reldsl.coursework.exercises import Part, find_exercise
from reldsl.coursework.grading.verdicts import verdict_on
from reldsl.coursework.release.notebook import Cell, as_notebook, code_cell, student_cells, text_cell
from reldsl.coursework.student import SITTING
from reldsl.coursework.variant_table import Variant
from reldsl.files import read_text
from reldsl.limits import MAX_TEXT_BYTES


def source_notebook(assignment: Assignment) -> str:
    """The answer cells are plain cells to nbgrader, whose stub for a solution cell would wipe out `%%answer`.

    The tests come last, so that they see an answer wherever the student gave it.
    """
    grade_ids = {label: re.sub(r"[^A-Za-z0-9]", lambda found: _escaped(found[0]), label) for label in assignment.parts}

    def task(label: str, part: Part) -> list[Cell]:
        metadata = _metadata(grade_ids[label], part, grade=False, task=True)
        return [text_cell(f"Part ({part.id}) is marked by the instructor.", **metadata)] if part.kind == "text" else []

    tests = [
        code_cell(_test(problem, part), **_metadata(grade_ids[problem.label(part)], part, grade=True, task=False))
        for problem in assignment.problems
        for part in problem.exercise.parts
        if part.kind != "text"
    ]
    heading = text_cell("## Marks\n\nThe cells below are used for marking. Leave them last, and as they are.")
    return as_notebook([*student_cells(assignment, task), heading, *tests])


def mark(label: str, *, exercise: str, variants: list[Variant]) -> float:
    """The points earned on a part, as the plain float that nbgrader takes for partial credit."""
    exercise_id, _, part_id = label.rpartition(".")
    # nbgrader gives no marks to a cell that writes to stderr.
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(StringIO()):
        path = Path(folder, f"{exercise_id}.toml")
        path.write_text(exercise, encoding="utf-8")
        problem = Problem(find_exercise(path), variants)
        # It runs each notebook in autograded/<student>/<assignment>.
        version = problem.version(problem.number_for(SITTING.id or Path.cwd().parent.name))
        answers = {part.id: SITTING.answer_to(problem.label(part)) for part in version.parts}
        points = next(part.points for part in version.parts if part.id == part_id)
        return float(points * verdict_on(version, part_id, answers).score)


def _test(problem: Problem, part: Part) -> str:
    """Each test carries the whole exercise, so that none depends on a cell that a student could delete."""
    return "\n".join(
        [
            f"# The marks for {problem.label(part)} are worked out here, after you hand in.",
            "### BEGIN HIDDEN TESTS",
            f"from {__name__} import mark",
            "",
            "mark(",
            f"    {problem.label(part)!r},",
            f"    exercise={pformat(read_text(problem.exercise.path, MAX_TEXT_BYTES), width=110)},",
            f"    variants={problem.variants!r},",
            ")",
            "### END HIDDEN TESTS",
        ]
    )


def _escaped(character: str) -> str:
    """nbgrader allows few characters in the name of a cell, and no two labels may come out alike."""
    return "-" if character == "." else f"_{ord(character):x}_"


def _metadata(grade_id: str, part: Part, **flags: bool) -> dict[str, Any]:
    fields = {"schema_version": 3, "grade_id": grade_id, "points": part.points, "solution": False, "locked": True}
    return {"nbgrader": fields | flags}
