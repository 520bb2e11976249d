"""The five measures of a lifetime, tabled at chosen times."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reldsl.display.charts.over_time import MEASURES, LifeAtTimes
from reldsl.display.charts.request import Models, Subject, subjects_of
from reldsl.display.markup import escape_markdown
from reldsl.errors import SpecError
from reldsl.explain.numbers import plain
from reldsl.prose import markdown_table

_ROWS = ("hazard", "cumulative_hazard", "reliability", "unreliability", "density")  # each follows from those above
_MOST_TIMES = 12


@dataclass(frozen=True)
class MeasureTable:
    markdown: str

    def __repr__(self) -> str:
        return self.markdown

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return {"text/markdown": self.markdown, "text/plain": self.markdown}


def table(models: Models, times: ArrayLike) -> MeasureTable:
    """h, H, R, F and f at each of the times, with a table for each model."""
    columns: list[Any] = np.ravel(np.array(times, dtype=object)).tolist()
    if not 0 < len(columns) <= _MOST_TIMES or not all(isinstance(t, Real) and np.isfinite(float(t)) for t in columns):
        raise SpecError(f"A table needs from 1 to {_MOST_TIMES} times, as in `table(pump, [100, 200, 500])`.")
    return MeasureTable("\n\n".join(_table_of(subject, columns) for subject in subjects_of(models)))


def _table_of(subject: Subject, times: Sequence[float]) -> str:
    subject.model.hazard(0)  # Say so if there is no lifetime.
    life = LifeAtTimes(subject.evaluation.system.lifetime, np.array(times, dtype=float))
    rows = [
        [MEASURES[measure].symbol, *["none" if np.isnan(x) else plain(x) for x in life.values(measure)]]
        for measure in _ROWS
    ]
    caption = f"**{escape_markdown(subject.label)}**\n\n" if subject.label else ""
    return caption + markdown_table(["t", *map(plain, times)], rows, [":--", *["--:"] * len(times)])
