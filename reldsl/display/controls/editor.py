"""A box in which to write a spec, whose picture and answers follow as one types."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets

from reldsl.display.charts.choosing import panels_for
from reldsl.display.charts.request import Options, Subject
from reldsl.display.controls.live import Live
from reldsl.display.controls.readout import Readout
from reldsl.display.diagram import diagram
from reldsl.display.markup import as_markdown
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model

_FEWEST_ROWS, _MOST_ROWS = 8, 20


class Editor(Live):
    """`model` is that of the last text that had no mistake."""

    model: Model | None = None

    def __init__(
        self, text: str, read: Callable[[str], Model], what: Sequence[str], options: Mapping[str, Any]
    ) -> None:
        if not isinstance(text, str):
            raise SpecError('The editor starts from the text of a spec, as in `editor("series(0.9, 0.8)")`.')
        self._read, self._what, self._options = read, what, options
        text = text.strip("\n")
        rows = min(max(_FEWEST_ROWS, text.count("\n") + 3), _MOST_ROWS)
        box = ipywidgets.Textarea(text, rows=rows, placeholder="series(A, parallel(B, C))", layout={"width": "auto"})
        self._has_started = False
        super().__init__(self._shown_for, {"text": box}, title="An editor for a spec.", size=Options.read(options).size)
        self._has_started = True
        self.keep_room_for([])

    def _shown_for(self, text: str) -> list[Any]:
        try:
            model = self._read(text)
            parts = self._parts(Subject("", model))
        except SpecError as error:
            if self._has_started:
                raise
            return [error]  # A lesson may well start from a mistake to put right.
        self.model = model
        return parts

    def _parts(self, subject: Subject) -> list[Any]:
        charts = [word for word in self._what if word != "diagram"]
        is_drawn = (
            "diagram" in self._what if self._what else subject.evaluation.has_components or not subject.model.questions
        )
        parts: list[Any] = [diagram(subject.model)] if is_drawn else []
        parts += panels_for([subject], charts, Options.read(self._options)) if charts else []
        parts += Readout().of([subject])
        return parts + [f"**Warning.** {as_markdown(warning.message)}" for warning in subject.model.warnings[:3]]
