"""The public `Model`, which ties the layers together. Pictures and widgets are imported when first asked for."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reldsl import files
from reldsl.evaluator import model as evaluator
from reldsl.language.parser import parse
from reldsl.limits import MAX_TEXT_BYTES, MAX_XML_BYTES, collector_paused

if TYPE_CHECKING:
    from reldsl.display.diagram import Diagram
    from reldsl.display.solution import Solution


class Model(evaluator.Model):
    """A system written in the language. Ask it questions, draw it, or have it explain an answer."""

    def diagram(self, **options: Any) -> Diagram:
        """A picture of the system."""
        from reldsl.display.diagram import diagram

        return diagram(self, **options)

    def plot(self, *what: str, **options: Any) -> Any:
        """Curves of the system, on matplotlib axes."""
        from reldsl.display.plots import plot

        return plot(self, *what, **options)

    def explain(self, question: str | None = None, *, method: str | None = None) -> Solution:
        """The worked solution of a question: by default the spec's first, or else its reliability."""
        from reldsl.display.solution import Solution

        return Solution(self, question, method)

    def explore(self, *what: str, **options: Any) -> Any:
        """A slider for each number of the spec, with the diagram, the curves and the answers that they move."""
        from reldsl.display.explorer import explore

        return explore(self, *what, **options)

    def __repr__(self) -> str:
        lines = self.text.strip().splitlines()
        given = ", ".join(f"{name}={value}" for name, value in self.evaluation.values.given.items())
        shown = "\n".join(lines if len(lines) <= 20 else [*lines[:20], f"# and {len(lines) - 20} more lines"])
        return f"{shown}\n# given {given}" if given else shown


@collector_paused()
def model(text: str) -> Model:
    """The model that a spec describes."""
    return Model(parse(text))


@collector_paused()
def load(path: str | os.PathLike[str], *, top: str | None = None) -> Model:
    """The model in a `.rel` file, or the fault tree in an Open-PSA `.xml` file, whose top gate `top` can choose."""
    if Path(path).suffix.lower() == ".xml":
        from reldsl.evaluator.imported import evaluation_of
        from reldsl.language.openpsa import read_openpsa

        return Model(evaluation_of(read_openpsa(files.read_bytes(path, MAX_XML_BYTES), Path(path).name, top)))
    return model(files.read_text(path, MAX_TEXT_BYTES))
