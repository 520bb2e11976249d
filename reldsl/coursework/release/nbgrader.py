"""The source notebook for nbgrader."""

import re
from pprint import pformat
from typing import Any

from reldsl.coursework.assignments.assignment import AssignedProblem, Assignment
from reldsl.coursework.exercises.definition import Part
from reldsl.coursework.release.notebook import Cell, as_notebook, code_cell, student_cells, text_cell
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


def _test(problem: AssignedProblem, part: Part) -> str:
    """Each test carries the whole exercise, so that none depends on a cell that a student could delete."""
    return "\n".join(
        [
            f"# The marks for {problem.label(part)} are worked out here, after you hand in.",
            "### BEGIN HIDDEN TESTS",
            "from reldsl.coursework.grading.nbgrader import mark",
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
