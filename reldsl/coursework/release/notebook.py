"""The one notebook that the whole class is given."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from reldsl.coursework.assignments.assignment import AssignedProblem, Assignment
from reldsl.coursework.assignments.handout import Handout, points_in_words
from reldsl.coursework.assignments.records import answer_cell
from reldsl.coursework.exercises.definition import Part
from reldsl.coursework.release.seals import UNSEALED
from reldsl.display.markup import images_in

Cell = dict[str, Any]

_INSTRUCTIONS = """\
This assignment is worth {points}.

1. Type your student id between the quotes in the next cell, and run every cell. The problems appear with your own \
numbers.
2. Write each answer in its `%%answer` cell, below the comment. Running the cell says how your answer was read, not \
whether it is right. Give a number to four digits or more; for a probability close to 1, go three digits past the nines.
3. Add any cells you like for your working. To hand in a value computed in Python, run \
`reldsl.answer("{label}", value)` and leave its output in place. If a part has two answers, the one further down counts.
4. Save the notebook, and hand in the `.ipynb` file."""

# These show only how an answer is written. None names a block, since that could be the key.
_PROMPTS = {
    "number": "a number, or arithmetic that gives one",
    "list": "numbers with commas between them",
    "importance": "each name with its value, as name: value, with commas between them",
    "formula": "a formula, with * for times and ^ for powers",
    "structure": "the system, in the words of a %%rel cell",
    "sets": "sets of names, each in braces, with commas between them",
    "words": "words with commas between them",
    "choice": "the letter of your choice",
    "text": "a few sentences",
}


def student_cells(assignment: Assignment, after_answer: Callable[[str, Part], list[Cell]] | None = None) -> list[Cell]:
    """`after_answer` gives any cells that should follow the answer cell of a part."""
    example = min(assignment.parts, key=lambda label: assignment.parts[label].kind != "number")
    instructions = _INSTRUCTIONS.format(points=points_in_words(assignment.out_of), label=example)
    cells = [text_cell(f"# {assignment.title}\n\n{instructions}"), code_cell('import reldsl\n\nreldsl.student("")')]
    for number, problem in enumerate(assignment.problems, 1):
        cells += [text_cell(f"## Problem {number}"), _problem_cell(assignment, problem)]
        for part in problem.exercise.parts:
            unit = problem.exercise.unit(part.id).replace(".", "")  # The prompt is known by its one full stop.
            wanted = _PROMPTS[part.kind] + f" (unit: {unit})" * bool(unit)
            cells.append(code_cell(answer_cell(problem.label(part), wanted)))
            cells += after_answer(problem.label(part), part) if after_answer else []
    labels = ", ".join(json.dumps(label, ensure_ascii=False) for label in assignment.parts)
    return [*cells, text_cell("## Before you hand in"), code_cell(f"reldsl.checklist({labels})")]


def as_notebook(cells: list[Cell]) -> str:
    """Written as plain JSON, since nbformat would give the cells other ids on every run."""
    notebook = {
        "cells": [{"id": f"cell-{number}", **cell} for number, cell in enumerate(cells, 1)],
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
            "reldsl": UNSEALED,
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def text_cell(source: str, **metadata: Any) -> Cell:
    return {"cell_type": "markdown", "metadata": metadata, "source": source.splitlines(keepends=True)}


def code_cell(source: str, **metadata: Any) -> Cell:
    return {**text_cell(source, **metadata), "cell_type": "code", "execution_count": None, "outputs": []}


def _problem_cell(assignment: Assignment, problem: AssignedProblem) -> Cell:
    """The table is in the cell's source, as some front ends drop metadata. The metadata only folds the cell away."""
    data = _with_pictures(assignment.handouts[problem.id], problem).as_data()
    fields = "".join(f' "{name}": {json.dumps(value, ensure_ascii=False)},\n' for name, value in data.items())
    source = f"# @title Run this cell to see the problem\nreldsl.problem({{\n{fields}}})"
    return code_cell(source, jupyter={"source_hidden": True}, cellView="form", editable=False, deletable=False)


def _with_pictures(handout: Handout, problem: AssignedProblem) -> Handout:
    """Grading compares handouts without them, and so needs no image file and draws no diagram."""
    texts = [handout.text, *(part.text for part in handout.parts)]
    places: dict[str, int] = {}
    shows: dict[str, list[int]] = {}
    for number in range(len(problem.variants)):
        exercise = problem.version(number)
        for address in dict.fromkeys(address for text in texts for address in images_in(exercise.filled(text))):
            place = places.setdefault(exercise.picture(address), len(places))
            shows.setdefault(address, [place] * len(problem.variants))[number] = place
    return replace(handout, pictures=tuple(places), shows=shows)
