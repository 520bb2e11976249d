"""Small results that show themselves as a table: in plain text at a prompt, and in Markdown in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from reldsl.prose import markdown_table

_MOST_ROWS = 40


class Report(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    note: str

    def cells(self) -> list[list[str]]:
        """The headings and the rows as text, without the middle of a long table."""
        rows = self.rows
        if len(rows) > _MOST_ROWS:
            rows = [*rows[: _MOST_ROWS // 2], ["..."] * len(self.headings), *rows[-_MOST_ROWS // 2 :]]
        return [
            [f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row] for row in (self.headings, *rows)
        ]


class Reported(ABC):
    @abstractmethod
    def _report(self) -> Report: ...

    def __repr__(self) -> str:
        report = self._report()
        cells = report.cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(["", *map(str.ljust, row, widths)]).rstrip() for row in cells]
        return "\n".join([report.title, *lines, report.note])

    def _repr_markdown_(self) -> str:
        report = self._report()
        headings, *rows = report.cells()
        return "\n\n".join([f"**{report.title}**", markdown_table(headings, rows, "--:"), report.note])
