"""A worked solution as a page: Markdown with LaTeX for a notebook, and HTML that needs nothing else."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from reldsl.display.answers import answers_markdown
from reldsl.display.markup import escape_markdown, styled_html_of
from reldsl.evaluator.model import Model
from reldsl.evaluator.questions.sorts import unit_of
from reldsl.explain.notation import typeset
from reldsl.explain.notation.plain_text import plain_text
from reldsl.explain.questions import question_for, worked
from reldsl.explain.steps import Chart, Table, View, maths
from reldsl.prose import markdown_table

if TYPE_CHECKING:
    from reldsl.display.style import Picture

_CHART_SIZE = (5.6, 3.0)
_MOST_PICTURES = 5
_MOST_PICTURE_BYTES = 90_000
_MOST_COMPONENTS_DRAWN = 2000


class Solution:
    """How the answer to a question is worked out. `steps` holds the working as data, and `answer` the result."""

    def __init__(self, model: Model, question: str | None = None, method: str | None = None) -> None:
        self._model = model
        self.question = question_for(model, question)
        self.steps, self.answer = worked(model, self.question, method)
        self._diagrams: dict[int, Picture] = {}

    def markdown(self, *, pictures: bool = True) -> str:
        """The whole solution. Pictures are PNGs held in the text itself."""
        return "\n\n".join(self._page(str, self._drawn_steps if pictures else []))

    def html(self) -> str:
        """The whole solution, needing no script, font or network."""
        return "\n".join(self._page(styled_html_of, self._drawn_steps))

    def _page(self, render: Callable[[str], str], drawn: list[int]) -> Iterator[str]:
        yield render(f"**Worked solution:** `{' '.join(self.question.partition('#')[0].split())}`")
        for i in range(len(self.steps)):
            yield render(self._step_markdown(i))
            if i in drawn and (diagram := self.step_diagram(i)):
                yield f"<p>{diagram.html()}</p>"
        yield render(self._conclusion())

    def step_html(self, i: int) -> str:
        """One step, counted from 0, without its picture. The last ends with the answer."""
        i = range(len(self.steps))[i]
        ending = f"\n\n{self._conclusion()}" if i == len(self.steps) - 1 else ""
        return styled_html_of(self._step_markdown(i) + ending)

    def step_diagram(self, i: int) -> Picture | None:
        """The system as it stands after one step, if that step changes the picture; or the curve that it speaks of."""
        from reldsl.display.diagram import diagram_of

        view = self.steps[i].view
        if isinstance(view, Chart) and i not in self._diagrams:
            from reldsl.display.charts.over_range import chart_panel
            from reldsl.display.plots import picture_of

            self._diagrams[i] = picture_of([chart_panel(view)], _CHART_SIZE)
        if isinstance(view, View) and i not in self._diagrams:
            evaluation = view.subject or self._model.evaluation
            if len(evaluation.system.laws) > _MOST_COMPONENTS_DRAWN:
                return None
            t = view.t if evaluation.system.is_timed else None
            self._diagrams[i] = diagram_of(evaluation, view.block, collapsed=view.collapsed, marked=view.marked, t=t)
        return self._diagrams.get(i)

    @cached_property
    def _drawn_steps(self) -> list[int]:
        """The steps whose pictures the page shows: few enough to keep a notebook small, and evenly spread."""
        charts = [i for i, step in enumerate(self.steps) if isinstance(step.view, Chart)][:_MOST_PICTURES]
        steps = [i for i, step in enumerate(self.steps) if isinstance(step.view, View)]
        if len(steps) > _MOST_PICTURES:
            steps = [steps[j * (len(steps) - 1) // (_MOST_PICTURES - 1)] for j in range(_MOST_PICTURES)]
        drawn, size = [], 0
        for i in charts + steps:
            if diagram := self.step_diagram(i):
                size += len(diagram.png)
                if size > _MOST_PICTURE_BYTES:
                    break
                drawn.append(i)
        return drawn

    def _step_markdown(self, i: int) -> str:
        step = self.steps[i]
        number = f"{i + 1}. " if len(self.steps) > 1 else ""
        paragraphs = [f"**{number}{step.title}.** {step.text.strip()}"]
        if step.table:
            paragraphs.append(_table(step.table))
        paragraphs += [f"$${line.latex()}$$" for line in step.lines]
        return "\n\n".join(paragraphs)

    def _conclusion(self) -> str:
        last, evaluation = self.steps[-1], self._model.evaluation
        unit = unit_of(evaluation, evaluation.read(self.question))
        unit = f" {escape_markdown(unit)}" if unit else ""
        if last.conclusion:
            return f"**Answer:** {last.conclusion}{unit * isinstance(self.answer, int | float)}."
        if last.outcome is not None or not last.lines:
            return answers_markdown([(self.question, self.answer)], self._model)
        line = last.lines[-1]
        result = typeset.result(line.result)
        equation = typeset.equation(line.name, [result]) if line.name else "".join(result)
        is_short = typeset.width(equation) < 40 and r"\frac" not in equation
        return f"**Answer:** ${equation}${unit}" if is_short or unit else f"**Answer:**\n\n$${equation}$$"

    def __repr__(self) -> str:
        return plain_text(self.markdown(pictures=False))

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return {"text/markdown": self.markdown(), "text/plain": repr(self)}


def _table(table: Table) -> str:
    rows = [[cell if isinstance(cell, str) else maths(cell) for cell in row] for row in table.rows]
    return markdown_table(table.headings, rows, ":-:")
