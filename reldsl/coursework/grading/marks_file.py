"""The instructor's own marks: for written answers, in place of any mark that was worked out, and as penalties."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from reldsl.cleaning import cleaned
from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.grading.spreadsheets import as_text
from reldsl.coursework.rosters.roster import Roster, Student
from reldsl.coursework.rosters.sheet import headings, number_in
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.tables import Row, Table

NAME = "marks.csv"
COLUMNS = ("id", "part", "mark", "comment")
TOTAL = "total"
_PENALTY = re.compile(r"'?[-−–] ?([0-9.,]+) ?%")


class Override(NamedTuple):
    mark: float | None = None
    penalty: float | None = None  # in per cent of the mark
    comment: str = ""

    def applied_to(self, earned: float) -> float:
        return (earned if self.mark is None else self.mark) * (1 - (self.penalty or 0) / 100)


def read_marks(table: Table, assignment: Assignment, students: Sequence[Student]) -> dict[Student, dict[str, Override]]:
    """A line that cannot be applied stops the run, since its mark would otherwise be lost unseen."""
    header = next((row for row in table.rows if set(COLUMNS[:3]) <= set(headings(row))), None)
    if header is None:
        if table.rows:
            start = ",".join(COLUMNS)
            raise SpecError(f"{table.name} must start with the line `{start}`. If it is another file, move it.")
        return {}
    names = headings(header)
    as_written = {cleaned(as_text(student.id)): student for student in students}
    roster = Roster(students)
    most = {label: part.points for label, part in assignment.parts.items()} | {TOTAL: assignment.out_of}
    labels = {label.casefold(): label for label in most}
    marks: dict[Student, dict[str, Override]] = defaultdict(dict)
    for row in table.rows[table.rows.index(header) + 1 :]:
        place = f"{table.name}, line {row.line}"
        who, part, written = (row.cell(names.index(name)) for name in COLUMNS[:3])
        comment = _comment_in(row, names, table.separator, place)
        if not written:
            continue
        student, label = as_written.get(who) or roster.with_id_like(who), labels.get(part.casefold())
        if student is None:
            raise SpecError(f"{place}: no student has the id `{who}`. Write it as it is in grades.csv.")
        if label is None:
            advice = did_you_mean(part, most) or f" Write one of {listed(most, 'or')}."
            raise SpecError(f"{place}: there is no part `{part}`.{advice}")
        penalty = _PENALTY.fullmatch(written)
        kind, number = ("penalty", number_in(penalty[1])) if penalty else ("mark", number_in(written))
        if number is None or number > (100 if penalty else most[label]):
            raise SpecError(
                f"{place}: `{written}` is not a mark for `{label}`. Write a number from 0 to {most[label]:g}, "
                "or a penalty such as `-25%`."
            )
        before = marks[student].get(label, Override())
        if getattr(before, kind) is not None:
            raise SpecError(f"{place}: `{who}` already has a {kind} for `{label}`. Delete one of the two lines.")
        both = before._replace(penalty=number) if penalty else before._replace(mark=number)
        marks[student][label] = both._replace(comment=f"{before.comment} {comment}".strip())
    return marks


def _comment_in(row: Row, names: list[str], separator: str, place: str) -> str:
    """A separator that was typed without quotes cuts a comment in two, which can be mended; or a mark, which cannot."""
    mark, after = row.cell(names.index("mark")), row.cell(names.index("mark") + 1)
    follows = [*names, ""][names.index("mark") + 1]
    if separator == "," and follows in ("comment", "") and re.fullmatch(r"[0-9]+ ?%?", after) and mark[-1:].isdigit():
        raise SpecError(
            f"{place}: `{mark},{after}` may be one mark with a decimal comma. Write `{mark}.{after}`; "
            f"or, if `{after}` is a comment, add a word to it."
        )
    if not mark and follows in ("comment", "") and (number_in(after) is not None or _PENALTY.fullmatch(after)):
        raise SpecError(
            f"{place}: `{after}` stands one cell to the right of the mark. Remove the empty cell before it."
        )
    width = max(column for column, name in enumerate(names, 1) if name)
    surplus = [cell for cell in row.written[width:] if cell]
    if surplus and names[width - 1] != "comment":
        raise SpecError(
            f"{place} has more cells than the first line. Remove `{surplus[0]}`, or give its column a name."
        )
    comment = row.as_written(names.index("comment")) if "comment" in names else ""
    if surplus and not comment:
        raise SpecError(f"{place} has more cells than the first line. Remove the empty one before `{surplus[0]}`.")
    return f"{separator} ".join([comment, *surplus])
