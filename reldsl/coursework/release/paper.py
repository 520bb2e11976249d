"""Versions of an assignment to print, and one key for them all."""

from collections.abc import Iterator
from string import ascii_uppercase

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.assignments.handout import points_in_words
from reldsl.coursework.exercises.exercise import Exercise
from reldsl.coursework.exercises.variation import described
from reldsl.coursework.exercises.worked_solution import key_markdown, mistakes_markdown
from reldsl.coursework.release.seals import UNSEALED
from reldsl.coursework.templating import environment
from reldsl.errors import SpecError
from reldsl.prose import counted

USUAL_VERSIONS = 4
NAMES = {letter: f"version-{letter}.html" for letter in ascii_uppercase}


def papers(assignment: Assignment, count: int) -> dict[str, str]:
    """By the name of its file."""
    if not 1 <= count <= len(NAMES):
        raise SpecError(f"The versions have the letters A to Z, so `--versions` must be from 1 to {len(NAMES)}.")
    versions = {letter: _version(assignment, number) for number, letter in enumerate(ascii_uppercase[:count])}
    templates = environment()
    templates.filters.update(points=points_in_words, described=described)
    templates.globals.update(assignment=assignment, seal=UNSEALED, key=key_markdown, mistakes=mistakes_markdown)
    paper = templates.get_template("paper.html")
    pages = {NAMES[letter]: paper.render(letter=letter, exercises=each) for letter, each in versions.items()}
    return pages | {"key.html": templates.get_template("key.html").render(versions=versions)}


def repeats(assignment: Assignment, count: int) -> Iterator[str]:
    """Where two versions must share an exercise's numbers."""
    for problem in assignment.problems:
        if len(problem.variants) < count:
            yield (
                f"`{problem.id}` has {counted(len(problem.variants), 'variant')} for {count} versions, so some "
                "versions share its numbers. To part them, give it more values in `[vary]`."
            )


def _version(assignment: Assignment, number: int) -> list[Exercise]:
    return [problem.version(number % len(problem.variants)) for problem in assignment.problems]
