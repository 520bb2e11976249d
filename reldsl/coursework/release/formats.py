"""Writing an assignment's files in one of the formats that `reldsl assign` offers."""

from collections.abc import Callable
from pathlib import Path

from reldsl.coursework.assignment import Assignment, check_saved_variants
from reldsl.coursework.publishing import publishing
from reldsl.coursework.release.gradescope import autograder_zip
from reldsl.coursework.release.nbgrader import source_notebook
from reldsl.coursework.release.notebook import as_notebook, student_cells
from reldsl.errors import SpecError


def _for_students(assignment: Assignment) -> str:
    return as_notebook(student_cells(assignment))


# For each format, the files that it writes, with {} for the assignment's name.
FORMATS: dict[str, dict[str, Callable[[Assignment], str | bytes]]] = {
    "notebook": {"{}.ipynb": _for_students},
    "nbgrader": {"{}.ipynb": source_notebook},
    "gradescope": {"{}.ipynb": _for_students, "autograder.zip": autograder_zip},
}


def release(assignment: Assignment, folder: Path, format_name: str) -> list[Path]:
    """The table is saved before the notebook appears, so that no notebook exists whose numbers could be lost."""
    notebook = folder / f"{assignment.name}.ipynb"
    if notebook.is_file() and b"reldsl.problem(" not in notebook.read_bytes():
        raise SpecError(f"{notebook} was not written by `reldsl assign`. Move it, or choose another `--out` folder.")
    check_saved_variants(assignment)
    contents = {name.format(assignment.name): write(assignment) for name, write in FORMATS[format_name].items()}
    assignment.save_table()
    with publishing(folder) as draft:
        for name, data in contents.items():
            draft.write(name, data)
    return [folder / name for name in contents]
