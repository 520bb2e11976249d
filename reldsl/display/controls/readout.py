"""The answers that stand beside a widget's controls."""

from collections.abc import Sequence
from typing import Any

from reldsl.display.answers import answers_markdown
from reldsl.display.charts.choosing import has_system, numerical_question
from reldsl.display.charts.request import Subject
from reldsl.display.markup import escape_markdown
from reldsl.errors import SpecError
from reldsl.explain.numbers import latex
from reldsl.language import tree
from reldsl.prose import markdown_table

# These are slow, and depend on nothing but the blocks.
_OF_STRUCTURE = ("structure_function", "polynomial", "formula", "signature", "minimal_paths", "minimal_cuts")


class Readout:
    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], tuple[object, Any]] = {}

    def of(self, subjects: Sequence[Subject]) -> list[str | SpecError]:
        """Markdown for the answers that exist, and the error of each question that has none."""
        errors: list[SpecError] = []
        every = [self._answers(subject, errors) for subject in subjects]
        if len(subjects) == 1:
            return [answers_markdown(every[0].items(), subjects[0].model), *errors]
        return [_side_by_side(subjects, every), *errors]

    def _answers(self, subject: Subject, errors: list[SpecError]) -> dict[str, Any]:
        evaluation, answers = subject.evaluation, {}
        if not (evaluation.questions or evaluation.named_answers):
            if not has_system(subject):
                return {}
            if evaluation.system.unknown:
                return {}
            try:
                return {(question := numerical_question(subject)): subject.model.ask(question)}
            except SpecError:
                return {}  # Nobody asked.
        for asked in evaluation.questions_to_answer():
            key = subject.label, asked.span.text
            try:
                is_of_structure = isinstance(asked, tree.Call) and asked.word in _OF_STRUCTURE and not asked.arguments
                blocks = evaluation.system.top if is_of_structure else None
                if blocks is None or self._kept.get(key, (None,))[0] is not blocks:
                    self._kept[key] = blocks, subject.model.ask(asked)
                answers[asked.span.text] = self._kept[key][1]
            except SpecError as error:
                errors.append(error)
        return answers


def _side_by_side(subjects: Sequence[Subject], every: list[dict[str, Any]]) -> str:
    """A row for each model and a column for each question that one number answers; then the other answers."""
    questions = list(dict.fromkeys(q for answers in every for q, a in answers.items() if isinstance(a, int | float)))
    headings = ["Model", *[f"`{' '.join(question.split())}`" for question in questions]]
    rows, others = [], []
    for subject, answers in zip(subjects, every, strict=True):
        label = escape_markdown(subject.label)
        numbers = {question: answer for question, answer in answers.items() if isinstance(answer, int | float)}
        rows.append([label, *[f"${latex(numbers[q], 5)}$" if q in numbers else "" for q in questions]])
        if rest := [(question, answer) for question, answer in answers.items() if question not in numbers]:
            others += [f"**{label}**", answers_markdown(rest, subject.model)]
    table = markdown_table(headings, rows) if questions else ""
    return "\n\n".join([table, *others])
