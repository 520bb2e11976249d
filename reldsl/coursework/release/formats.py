"""Writing an assignment's files in one of the formats that `reldsl assign` offers."""

from collections.abc import Callable, Mapping
from pathlib import Path

from reldsl.coursework.assignments.assignment import Assignment, check_saved_variants
from reldsl.coursework.exercises.checking import check_pictures
from reldsl.coursework.publishing import name_for_yours, publishing
from reldsl.coursework.release import paper
from reldsl.coursework.release.gradescope import autograder_zip
from reldsl.coursework.release.nbgrader import source_notebook
from reldsl.coursework.release.notebook import as_notebook, student_cells
from reldsl.coursework.release.seals import as_in_format_1, is_untouched, seal_of, sealed
from reldsl.errors import SpecError


def _for_students(assignment: Assignment) -> str:
    return as_notebook(student_cells(assignment))


# For each format that is marked by machine, the files that it writes, with {} for the assignment's name.
FORMATS: dict[str, dict[str, Callable[[Assignment], str | bytes]]] = {
    "notebook": {"{}.ipynb": _for_students},
    "nbgrader": {"{}.ipynb": source_notebook},
    "gradescope": {"{}.ipynb": _for_students, "autograder.zip": autograder_zip},
}


def release(
    assignment: Assignment, folder: Path, format_name: str, versions: int | None = None
) -> tuple[list[Path], list[str]]:
    """The files that are ready, and what became of any that the instructor had edited.

    The table is saved before the notebook appears, so that no notebook exists whose numbers could be lost.
    """
    notebook, is_paper = folder / f"{assignment.name}.ipynb", format_name == "paper"
    if versions is not None and not is_paper:
        raise SpecError("`--versions` counts printed papers. Add `--format paper`, or leave it out.")
    if not is_paper and notebook.is_file() and b"reldsl.problem(" not in notebook.read_bytes():
        raise SpecError(f"{notebook} was not written by `reldsl assign`. Move it, or choose another `--out` folder.")
    check_saved_variants(assignment)
    for problem in assignment.problems:
        check_pictures(problem.exercise)
    contents: Mapping[str, str | bytes]
    if is_paper:
        count = paper.USUAL_VERSIONS if versions is None else versions
        contents, notices = paper.papers(assignment, count), list(paper.repeats(assignment, count))
    else:
        contents = {name.format(assignment.name): write(assignment) for name, write in FORMATS[format_name].items()}
        notices = []
    assignment.save_table()
    with publishing(folder) as draft:
        for name in paper.NAMES.values() if is_paper else ():
            if name not in contents and (folder / name).is_file():
                if is_untouched((folder / name).read_bytes()):
                    draft.remove(name)
                else:
                    notices.append(f"{folder / name} has your edits, so it is kept, but the new key does not cover it.")
        for name, written in contents.items():
            path, data = folder / name, sealed(written if isinstance(written, bytes) else written.encode("utf-8"))
            present = path.read_bytes() if path.is_file() else None
            if present is not None and not is_untouched(present) and present != as_in_format_1(data):
                if seal_of(present) == seal_of(data):
                    notices.append(
                        f"{path} has your edits, and the assignment has not changed, so it is left as it is."
                    )
                    continue
                # nbgrader would release any other file in this folder, hidden tests and all.
                beside = assignment.path.parent if format_name == "nbgrader" else folder
                (yours := beside / name_for_yours(beside, name)).write_bytes(present)
                notices.append(f"{path} may have your edits, so it is kept as {yours}. Make them again in the new one.")
            draft.write(name, data)
    return [folder / name for name in contents], notices
