"""The instructor's commands: `reldsl assign` and `reldsl grade`."""

import sys
from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reldsl.prose import counted

if TYPE_CHECKING:
    from reldsl.coursework.grading.batch import Results


class Format(StrEnum):
    NOTEBOOK = "notebook"
    NBGRADER = "nbgrader"
    GRADESCOPE = "gradescope"
    PAPER = "paper"


_NEXT_STEP = {
    Format.NOTEBOOK: "Give the notebook to the class.",
    Format.NBGRADER: "It holds the specs: hand out only what `nbgrader generate_assignment` makes of it.",
    Format.GRADESCOPE: "Give the notebook to the class, and upload the zip, which holds the specs, to Gradescope.",
    Format.PAPER: "Print them from a browser, and keep the key from the class.",
}

AssignmentFile = Annotated[Path, typer.Argument(help="The assignment's TOML file.", show_default=False)]
OutFolder = Annotated[Path, typer.Option("--out", "-o", help="The folder to write to.", show_default=False)]


def assign(
    file: AssignmentFile,
    out: OutFolder,
    form: Annotated[Format, typer.Option("--format", help="Who will mark it.", case_sensitive=False)] = Format.NOTEBOOK,
    versions: Annotated[int | None, typer.Option(help="How many papers to print from. The default is 4.")] = None,
) -> None:
    """Write one notebook for the class, which gives each student numbers of their own; or papers to print."""
    from reldsl.coursework.assignments.assignment import read_assignment
    from reldsl.coursework.assignments.variant_table import table_path
    from reldsl.coursework.release.formats import release
    from reldsl.errors import listed

    assignment = read_assignment(file)
    written, notices = release(assignment, out, form, versions)
    _warn(*assignment.warnings(), *notices)
    for problem in assignment.problems:
        origin = "drawn" if problem.id in assignment.unsaved else "reused"
        print(f"{problem.id}: {counted(len(problem.variants), 'variant')}, {origin}")
    need = "fixes the numbers of each version" if form is Format.PAPER else "grading needs"
    print(f"Keep {table_path(file)}, which {need}.")
    print(f"Wrote {listed(map(str, written)).replace('`', '')}. {_NEXT_STEP[form]}")


def grade(
    file: AssignmentFile,
    out: OutFolder,
    submissions: Annotated[
        Path | None,
        typer.Argument(help="A folder or a zip of notebooks. With none, the work graded earlier is marked afresh."),
    ] = None,
    roster: Annotated[
        Path | None,
        typer.Option(help="A list of the class as CSV or .xlsx, a Canvas gradebook or a Moodle grading worksheet."),
    ] = None,
    id_column: Annotated[
        str | None, typer.Option(metavar="COL", help="The roster's column of ids, by its heading or its number from 1.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="That of the roster and of marks.csv, such as cp1251 or gbk.")
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Forget the work that was graded into the folder before.")
    ] = False,
    solutions: Annotated[bool, typer.Option("--solutions", help="Put worked solutions in the feedback.")] = False,
) -> None:
    """Mark the class's notebooks without running them, and write marks, feedback and a summary.

    The folder remembers what was handed in, so late work can be graded into it by itself.
    """
    from reldsl.coursework.assignments.assignment import read_assignment
    from reldsl.coursework.assignments.variant_table import table_path
    from reldsl.coursework.grading.batch import Batch, grade_class
    from reldsl.errors import listed

    assignment = read_assignment(file)
    _warn(*assignment.warnings())
    if assignment.unsaved:
        _warn(
            f"There are no saved variants of {listed(assignment.unsaved)} in {table_path(file)}, so they were drawn "
            "again. A notebook that shows other numbers is flagged; restore the file to mark it properly."
        )
    batch = Batch(submissions, out, roster, id_column, encoding, fresh, solutions)
    _report(grade_class(assignment, batch, _with_progress), out)


def _report(results: "Results", out: Path) -> None:
    summary = results.summary
    _warn(*results.warnings)
    print(
        f"{counted(len(summary.lines), 'student')}: {sum(line.has_mark for line in summary.lines)} marked, "
        f"{len(summary.to_review)} to review. "
        f"Mean {summary.mean:.2f} out of {summary.assignment.out_of:g}."
    )
    print(f"Wrote grades.csv, review.html, summary.html and feedback/ in {out}.")
    if summary.waiting:
        print(f"{counted(summary.waiting, 'written answer')} to mark: see free-text.html and marks.csv.")
    if upload := results.upload:
        is_scaled = upload.out_of != summary.assignment.out_of
        print(f"Upload {upload.name}." + f" Its marks are scaled to its maximum of {upload.out_of:g}." * is_scaled)
        print(*upload.notes, sep="\n", end="\n" * bool(upload.notes))


def _with_progress(items: Sequence[Any], description: str) -> Iterator[Any]:
    """The bar is drawn from this thread, since a process that has other threads is not safe to fork."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, auto_refresh=False, redirect_stdout=False, redirect_stderr=False) as progress:
        task = progress.add_task(description, total=len(items))
        for done, item in enumerate(items, 1):
            yield item
            progress.update(task, completed=done, refresh=done % (1 + len(items) // 100) == 0)


def _warn(*warnings: str) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
