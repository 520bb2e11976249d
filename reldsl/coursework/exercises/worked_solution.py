"""The full solution of an exercise: what its author wrote, and the steps that the evaluator explains."""

from contextlib import suppress
from typing import Any, NamedTuple

from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.exercises.definition import Part
from reldsl.coursework.exercises.exercise import Exercise
from reldsl.coursework.exercises.pictures import diagram_data
from reldsl.coursework.readers.choice_reader import LETTERS
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.display.answers import answer_markdown, answers_markdown
from reldsl.display.markup import as_markdown, folded, styled_html_of
from reldsl.display.solution import Solution
from reldsl.errors import SpecError
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in


class _Worked(NamedTuple):
    written: str  # Markdown
    steps: Solution | None


class WorkedSolution:
    """It displays folded, in Markdown, which a saved notebook still shows when it is not trusted."""

    def __init__(self, exercise: Exercise, part: str | None = None) -> None:
        parts = exercise.parts if part is None else (exercise.part(part),)
        self._label = exercise.id
        self._parts = {part.id: _worked(exercise, part) for part in parts}

    def html(self) -> str:
        """Unfolded and self-contained."""
        return "\n".join(
            styled_html_of(self._heading(part) + written) + (steps.html() if steps else "")
            for part, (written, steps) in self._parts.items()
        )

    def markdown(self) -> str:
        """With each part folded by itself."""
        return "\n\n".join(
            folded(
                f"Solution of {self._label}, part {part}", f"{written}\n\n{steps.markdown() if steps else ''}".strip()
            )
            for part, (written, steps) in self._parts.items()
        )

    def _heading(self, part: str) -> str:
        return f"#### Part {part}\n\n" if len(self._parts) > 1 else ""

    def __repr__(self) -> str:
        return (
            f"The solution of {self._label}, part {', '.join(self._parts)}. `.markdown()` and `.html()` give its text."
        )

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return {"text/markdown": self.markdown(), "text/plain": repr(self)}


def key_markdown(exercise: Exercise, part: Part) -> str:
    """The right answer alone; or, where there is no one answer, the author's solution."""
    if part.kind == "text":
        return _written(exercise, part) or "No solution is written for this part."
    if part.kind == "choice":
        right = "; ".join(f"({LETTERS[i]}) {part.choices[i]}" for i in sorted(exercise.right_choices(part.id)))
        return exercise.illustrated(right, part.id)
    problem = exercise.checker(part.id).problem
    if part.kind != "structure" or problem.form == "arithmetic":
        return _answer(problem)
    # On paper a student may draw the system, or give its structure function.
    forms = [_answer(problem), f"![Diagram of the system]({diagram_data(problem.model)})"]
    with suppress(SpecError):
        forms.append(answer_markdown(problem.ask, problem.model))
    return "\n\n".join(forms)


def mistakes_markdown(exercise: Exercise, part: Part) -> str:
    """The answer that each of the author's mistakes gives."""
    mistakes = exercise.mistakes(part.id)
    return "\n\n".join(
        f"A known mistake: *{as_markdown(said.advice)}*\n\n{_answer(own.problem)}" for said, own in mistakes
    )


def _answer(problem: Problem) -> str:
    if problem.kind == "structure" and problem.form != "arithmetic":
        return f"One spec for this system:\n\n```\n{answer_as_text(problem.model).strip()}\n```"
    return answer_markdown(problem.ask, problem.model, problem.written_unit)


def _written(exercise: Exercise, part: Part) -> str:
    return exercise.illustrated(exercise.definition.written[part.id].solution.strip(), part.id)


def _worked(exercise: Exercise, part: Part) -> _Worked:
    written = _written(exercise, part)
    if part.kind == "text":
        return _Worked(key_markdown(exercise, part), None)
    if part.kind == "choice":
        return _Worked(f"**Answer:** {key_markdown(exercise, part)}\n\n{written}\n\n{_sides(exercise, part)}", None)
    problem = exercise.checker(part.id).problem
    if part.kind == "structure":
        written += f"\n\n{_answer(problem)}"
    with suppress(SpecError):
        return _Worked(written, Solution(problem.model, problem.ask))
    answer = answers_markdown([(problem.ask, problem.model.ask(problem.ask))], problem.model)
    return _Worked(f"{written}\n\n{answer}", None)


def _sides(exercise: Exercise, part: Part) -> str:
    """The numbers on which a computed choice turns."""
    sides = [side for condition in exercise.definition.conditions.get(part.id, ()) for side in condition.sides]
    varying = [side for side in sides if any(isinstance(x, tree.Name | tree.Call) for x in nodes_in([side]))]
    asked = dict.fromkeys(side.span.text for side in varying)
    if not asked:
        return ""
    model = exercise.definition.problem(part.id, exercise.variant).whole
    return answers_markdown([(text, model.ask(text)) for text in asked], model)
