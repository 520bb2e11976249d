"""The public `Model`, which ties the layers together. Pictures and widgets are imported when first asked for."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from reldsl import files
from reldsl.display.options import PlotOptions, spelt_out
from reldsl.evaluator import model as evaluator
from reldsl.language.parser import parse
from reldsl.limits import MAX_TEXT_BYTES, MAX_XML_BYTES, collector_paused

if TYPE_CHECKING:
    from reldsl.display.diagram import Diagram
    from reldsl.display.drawing.condition import Names
    from reldsl.display.solution import Solution


class Model(evaluator.Model):
    """A system written in the language. Ask it questions, draw it, or have it explain an answer."""

    def diagram(
        self,
        *,
        failed: Names = (),
        highlight: Names = (),
        t: float | None = None,
        style: str | None = None,
        values: bool = True,
        part: str | None = None,
    ) -> Diagram:
        """The block diagram, or the fault tree if the system is written in gates or `style` is "tree".

        `failed` crosses components out and shows the path that is left. `highlight` marks some, such as a cut.
        `t` adds each component's reliability at that time. `part` draws one named subsystem alone.
        """
        from reldsl.display.diagram import diagram

        return diagram(self, failed, highlight, t, style, values, part)

    @spelt_out
    def plot(self, *what: str, ax: Any = None, label: str = "", **options: Unpack[PlotOptions]) -> Any:
        """Curves of the system, on matplotlib axes. The arguments are as for `reldsl.plot`."""
        from reldsl.display.plots import plot

        return plot(self, *what, ax=ax, label=label, **options)

    def explain(self, question: str | None = None, *, method: str | None = None) -> Solution:
        """The worked solution of a question: by default the spec's first, or else its reliability."""
        from reldsl.display.solution import Solution

        return Solution(self, question, method)

    @spelt_out
    def explore(self, *what: str, sliders: Any = (), answers: bool = True, **options: Unpack[PlotOptions]) -> Any:
        """A slider for each number of the spec, with the diagram, the curves and the answers that they move."""
        from reldsl.display.explorer import explore

        return explore(self, *what, sliders=sliders, answers=answers, **options)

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
        from reldsl.evaluator.specs.imported import evaluation_of
        from reldsl.language.openpsa import read_openpsa

        return Model(evaluation_of(read_openpsa(files.read_bytes(path, MAX_XML_BYTES), Path(path).name, top)))
    return model(files.read_text(path, MAX_TEXT_BYTES))
