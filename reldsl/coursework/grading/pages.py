"""The HTML pages of the results."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from reldsl.coursework.assignments.assignment import AssignedProblem
from reldsl.coursework.exercises.definition import Part
from reldsl.coursework.exercises.worked_solution import WorkedSolution
from reldsl.coursework.grading.spool import Spool
from reldsl.coursework.rosters.sheet import as_mark
from reldsl.coursework.templating import environment
from reldsl.display.markup import with_code
from reldsl.errors import SpecError

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def page(template: str, **values: Any) -> Iterator[str]:
    """The page in pieces, so that a long one is never held whole."""
    return _environment().get_template(f"{template}.html").generate(**values)


def feedback_name(student_id: str) -> str:
    """Ids differ by more than case. One that is no safe file name gets a digest, after a sign that no safe one has."""
    safe = re.sub(r"^[.-]+|[^\w.@+-]+|\.\.+", "_", student_id)[:50]
    if safe != student_id or _WINDOWS_DEVICE.match(safe):
        safe = f"{safe.replace('.', '_')}~{hashlib.sha256(student_id.encode('utf-8')).hexdigest()[:12]}"
    return f"feedback/{safe}.html"


class Solutions:
    """Worked solutions are slow to make and hold pictures, so each is made once and kept on disk."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._tickets: dict[tuple[str, int], int] = {}

    def __call__(self, problem: AssignedProblem, number: int, part: Part) -> Markup:
        key = problem.label(part), number
        if key not in self._tickets:
            try:
                solution = WorkedSolution(problem.version(number), part.id).html()
            except SpecError as error:
                solution = Markup("<p>No worked solution can be made. {}</p>").format(Markup(with_code(error.message)))
            self._tickets[key] = self._spool.put(str(solution))
        return Markup(self._spool.get(self._tickets[key]))


@cache
def _environment() -> Environment:
    templates = environment()
    templates.filters.update(mark=as_mark, feedback_name=feedback_name)
    return templates
