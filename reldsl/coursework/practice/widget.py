"""The widget in which a student works an exercise."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import cycle
from typing import Any

import ipywidgets

from reldsl.coursework.checkers.structure_checker import StructureChecker
from reldsl.coursework.exercises.definition import Part
from reldsl.coursework.exercises.exercise import Exercise
from reldsl.coursework.exercises.vetting import vetted_variants
from reldsl.coursework.exercises.worked_solution import WorkedSolution
from reldsl.coursework.practice.statement import OPENED, in_box, introduction, question, statement, verdict_html
from reldsl.coursework.readers.choice_reader import LETTERS
from reldsl.coursework.readers.how_it_reads import how_it_reads, is_empty
from reldsl.coursework.readers.text import within_limit
from reldsl.display.markup import styled_html_of, with_code
from reldsl.display.widget_view import view_of
from reldsl.errors import SpecError
from reldsl.limits import deep_recursion

_FORMS = {
    "number": "a number, or arithmetic",
    "list": "numbers, with commas between them",
    "importance": "name: value, for each component",
    "formula": "a formula, with * to multiply and ^ for powers",
    "structure": "blocks, a network(...) or a structure function",
    "sets": "sets in braces, as in {X, Y}, {Z}",
    "words": "those that hold of IFR, IFRA, DFR and DFRA, or none",
    "text": "your answer, in words",
}
_VARIANTS = 24


def bundle(exercise: Exercise) -> dict[str, Any]:
    """The widget; and the statement, for where there is no kernel to run it."""
    view = view_of(Practice(exercise).view)
    return {**view, "text/markdown": statement(exercise), "text/plain": repr(exercise)}


class Panel(ipywidgets.HTML):
    """Typeset like the notebook's own text, and taking no room while it is empty."""

    def __init__(self, content: str = "") -> None:
        super().__init__()
        self.show(content)

    def show(self, content: str = "") -> None:
        self.value = content and f'<div class="jp-RenderedHTMLCommon" style="line-height: 1.5">{content}</div>'
        self.layout.display = None if content else "none"

    def show_result_of(self, make: Callable[[], str]) -> None:
        """An error raised in a widget's handler would go to a log that no student reads."""
        try:
            self.show(make())
        except SpecError as error:
            self.show(in_box(with_code(str(error))))


def _button(label: str, action: Callable[[], None], **looks: str) -> ipywidgets.Button:
    button = ipywidgets.Button(description=label, layout={"width": "8.5em", "flex": "0 0 auto"}, **looks)
    button.on_click(lambda _: action())
    return button


class Practice:
    def __init__(self, exercise: Exercise) -> None:
        self.view = ipywidgets.VBox(layout={"max_width": "56em"})
        self.new_numbers = _button("New numbers", self.draw_new_numbers)
        self.parts: list[PartPractice] = []
        self.show(exercise)

    def show(self, exercise: Exercise) -> None:
        self.exercise = OPENED[exercise.id] = exercise
        self.parts = [PartPractice(exercise, part) for part in exercise.parts]
        top = [Panel(styled_html_of(introduction(exercise))), *[self.new_numbers] * bool(exercise.definition.varied)]
        self.view.children = [*top, *[part.view for part in self.parts]]

    def draw_new_numbers(self) -> None:
        for _ in range(2):  # The next variant may be the one on show.
            other = self.exercise.with_values(next(self._variants))
            if other.placeholders() != self.exercise.placeholders():
                break
        self.show(other)

    @cached_property
    def _variants(self) -> Iterator[dict[str, str]]:
        with suppress(SpecError):
            return cycle(vetted_variants(self.exercise, _VARIANTS))
        return cycle([{}])


class PartPractice:
    def __init__(self, exercise: Exercise, part: Part) -> None:
        self.exercise, self.part = exercise, part
        self.hints_shown = 0
        self.verdict, self.hints, self.solution = Panel(), Panel(), Panel()
        self.input = self._input()
        self.input.observe(lambda _: self.show_reading(), "value")
        self.check_button = _button("Check", self.check, button_style="primary")
        self.hint_button = _button("Hint", self.next_hint)
        self.solution_button = _button("Solution", self.toggle_solution)
        buttons = [self.check_button, *[self.hint_button] * bool(part.hints), self.solution_button]
        rows = [Panel(styled_html_of(question(exercise, part))), self._with_unit(), ipywidgets.HBox(buttons)]
        self.view = ipywidgets.VBox([*rows, self.verdict, self.hints, self.solution], layout={"margin": "0.8em 0 0 0"})

    @property
    def answer(self) -> str:
        value = self.input.value or ""
        return value if isinstance(value, str) else ", ".join(value)

    def show_reading(self) -> None:
        """An answer that has changed loses its mark."""
        if is_empty(self.answer) or not self.part.is_computed:
            self.verdict.show()
        else:
            self.verdict.show(
                in_box(f"<div>{with_code(how_it_reads(self.part.kind, self.answer))}</div>{self._drawing()}")
            )

    def check(self) -> None:
        self.verdict.show_result_of(lambda: verdict_html(self.exercise.check(self.part.id, self.answer)))

    def next_hint(self) -> None:
        self.hints_shown += 1
        hints = enumerate(self.part.hints[: self.hints_shown], 1)
        text = self.exercise.illustrated("\n\n".join(f"**Hint {i}.** {hint}" for i, hint in hints), self.part.id)
        self.hints.show(in_box(styled_html_of(text)))
        self.hint_button.disabled = self.hints_shown >= len(self.part.hints)
        self.hint_button.description = "No more hints" if self.hint_button.disabled else "Next hint"

    def toggle_solution(self) -> None:
        if self.solution.value:
            self.solution.show()
        else:
            self.solution.show_result_of(lambda: in_box(WorkedSolution(self.exercise, self.part.id).html()))
        self.solution_button.description = "Hide solution" if self.solution.value else "Solution"

    def _input(self) -> Any:
        if self.part.kind == "choice":
            letters = [f"({letter})" for letter in LETTERS[: len(self.part.choices)]]
            if len(self.exercise.right_choices(self.part.id)) == 1:
                return ipywidgets.ToggleButtons(options=letters, value=None, style={"button_width": "3.5em"})
            return ipywidgets.Text(placeholder="the letter of each that is right", continuous_update=False)
        # Sent only on Enter or on leaving the box, so the text always reaches the kernel before a click does.
        options = {"placeholder": _FORMS[self.part.kind], "continuous_update": False, "layout": {"width": "auto"}}
        is_long = self.part.kind in ("structure", "text")
        return ipywidgets.Textarea(rows=3, **options) if is_long else ipywidgets.Text(**options)

    def _with_unit(self) -> Any:
        if not (unit := self.exercise.unit(self.part.id)):
            return self.input
        self.input.layout.flex = "1 1 auto"
        return ipywidgets.HBox([self.input, ipywidgets.Label(unit, layout={"flex": "0 0 auto"})])

    def _drawing(self) -> str:
        with suppress(SpecError), deep_recursion():
            if isinstance(checker := self.exercise.checker(self.part.id), StructureChecker):
                return checker.read(within_limit(self.answer)).model.diagram(values=False).html()
        return ""
