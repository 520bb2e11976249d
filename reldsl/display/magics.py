"""The `%%rel` cell. It shows errors as ordinary output, and neither raises nor writes to stderr."""

import html
from collections.abc import Callable
from typing import Any

from IPython.display import Markdown, display

from reldsl.display.answers import answers_markdown
from reldsl.display.markup import with_code
from reldsl.errors import SpecError, SpecWarning
from reldsl.evaluator.model import Model

_MOST_DRAWN = 4


class Notice:
    """An error or a warning, in plain HTML that an untrusted notebook still shows."""

    def __init__(self, problem: SpecError | SpecWarning) -> None:
        self.problem = problem

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        title, colour = ("Error", "#d55e00") if isinstance(self.problem, SpecError) else ("Warning", "#e69f00")
        span = self.problem.span
        place = f" in line {span.line}, column {span.column}" if span else ""
        quoted = f'<pre style="margin: 0.5em 0 0 0">{html.escape(span.quoted())}</pre>' if span else ""
        box = f'<div style="border-left: 4px solid {colour}; padding: 0.4em 0.8em">'
        return {
            "text/html": f"{box}<b>{title}{place}.</b> {with_code(self.problem.message)}{quoted}</div>",
            "text/plain": f"{title}: {self.problem}",
        }


class _Answers(Markdown):
    def __repr__(self) -> str:
        return str(self.data).replace("$", "").replace("`", "")


def run_rel(line: str, cell: str, read: Callable[[str], Model], variables: dict[str, Any]) -> None:
    """Show the diagram and the answers of the spec in `cell`. A name in `line` keeps the model for later cells."""
    name = line.partition("#")[0].strip()
    try:
        if name and not name.isidentifier():
            raise SpecError("After `%%rel` may come one name for the model, as in `%%rel truck`. The spec goes below.")
        model = read(cell)
        if name:
            variables[name] = model
        _show(model)
    except SpecError as error:
        display(Notice(error))


def _show(model: Model) -> None:
    from reldsl.display.charts.request import compared
    from reldsl.display.diagram import diagram

    for warning in model.warnings:
        display(Notice(warning))
    if model.evaluation.has_components:
        display(diagram(model))
    for other in list(compared(model).values())[:_MOST_DRAWN]:
        display(diagram(other))
    answers, errors = [], []
    for question in model.evaluation.questions_to_answer():
        try:
            answers.append((question.span.text, model.ask(question)))
        except SpecError as error:
            errors.append(error)
    if answers:
        display(_Answers(answers_markdown(answers, model)))
    for problem in {str(error): error for error in errors}.values():
        display(Notice(problem))
