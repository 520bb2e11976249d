"""A worked solution, one step at a time."""

from typing import Any

import ipywidgets

from reldsl.display.charts.request import one_model
from reldsl.display.controls.live import Live, Note
from reldsl.display.solution import Solution
from reldsl.evaluator.model import Model
from reldsl.explain.steps import Step

_LONGEST_KEPT = 4  # the steps that are kept unseen, to give the text a steady height


class _Stepper(Live):
    note_below = True

    def arranged_controls(self) -> ipywidgets.Box:
        if not self.controls:
            return ipywidgets.HBox()
        slider = self.controls["step"]
        slider.style.description_width, slider.layout.flex = "initial", "1 1 auto"
        back, onward = (ipywidgets.Button(description=word, layout={"width": "72px"}) for word in ("Back", "Next"))

        def enable(change: Any = None) -> None:
            back.disabled, onward.disabled = slider.value == slider.min, slider.value == slider.max

        enable()
        slider.observe(enable, "value")
        back.on_click(lambda _: self.set(step=slider.value - 1))
        onward.on_click(lambda _: self.set(step=slider.value + 1))
        return ipywidgets.HBox([back, onward, slider])


def stepper(model: Model, question: str | None = None, method: str | None = None) -> Live:
    """The steps of `model.explain(question, method=method)`, each with the diagram as it then stands."""
    solution = Solution(one_model(model).model, question, method)
    count = len(solution.steps)
    notes = [Note(solution.step_html(i), _in_brief(step)) for i, step in enumerate(solution.steps)]
    drawn = [i for i, step in enumerate(solution.steps) if step.view]

    def draw(step: int = 1) -> list[Any]:
        # A step with no diagram of its own keeps the last one in view.
        nearest = [i for i in drawn if i < step][-1:] or drawn[:1]
        return [*map(solution.step_diagram, nearest), notes[step - 1]]

    widget = _Stepper(draw, {"step": (1, 1, count)} if count > 1 else {}, title="A worked solution, step by step.")
    widget.keep_room_for(sorted([note.html for note in notes], key=len)[-_LONGEST_KEPT:])
    return widget


def _in_brief(step: Step) -> str:
    return "\n".join([f"{step.title}. {step.text}", *[f"$${line.latex()}$$" for line in step.lines]])
