"""An exercise: its texts with the numbers filled in, and the marking of its parts."""

import os
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from reldsl import shipped
from reldsl.cleaning import cleaned
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.marking import checker_for, mark, unreadable
from reldsl.coursework.checkers.result import EMPTY, Result
from reldsl.coursework.checkers.word_checker import check_choice
from reldsl.coursework.exercises.definition import Definition, Part, shown
from reldsl.coursework.exercises.exercise_file import in_field
from reldsl.coursework.exercises.variation import PLACEHOLDER, sampled
from reldsl.coursework.readers.how_it_reads import NOTHING_YET, how_it_reads, is_empty
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.coursework.readers.text import within_limit
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.questions.inputs import as_decimal
from reldsl.language.parser import plain_name


class UnknownExercise(SpecError):
    def __init__(self, name: str, close: str) -> None:
        self.problem = f"No exercise of the course has the id `{name}`.{close}"
        super().__init__(self.problem + " For a file of your own, give its path, ending in `.toml`." * (not close))


class Exercise:
    """An exercise with one set of numbers."""

    def __init__(self, definition: Definition, variant: Mapping[str, Decimal] | None = None) -> None:
        self.definition = definition
        self.variant = dict(variant or {})
        self.path = definition.path
        self.id = self.path.stem
        self.title = definition.file.title
        self.text = definition.file.text.strip()
        self.parts = definition.parts
        self._answers: dict[str, object] = {}

    def part(self, part_id: str) -> Part:
        """The part with this id, such as `b`, or this label, such as `pumps.b`."""
        by_id = {part.id.casefold(): part for part in self.parts}
        if found := by_id.get(cleaned(str(part_id)).strip().removeprefix(f"{self.id}.").casefold()):
            return found
        raise SpecError(f"`{self.id}` has no part `{part_id}`. Choose {listed([p.id for p in self.parts], 'or')}.")

    def variants(self, most: int) -> list[dict[str, str]]:
        """Up to `most` sets of values for the numbers that vary, the same on every call."""
        return sampled(self.definition.varied, most)

    def with_values(self, variant: Mapping[str, Any]) -> Self:
        """The same exercise with other numbers, given as plain decimals or as Python numbers."""
        return type(self)(self.definition, self.variant | {name: _decimal(name, v) for name, v in variant.items()})

    def filled(self, text: str) -> str:
        """The text with each `{{name}}` replaced by a plain decimal."""
        return PLACEHOLDER.sub(lambda found: self._shown(found[1]) or found[0], text)

    def placeholders(self) -> dict[str, str]:
        """The numbers in the texts that a student is given. Those used only in solutions are left out."""
        texts = self.definition.texts(with_solutions=False)
        return {name: self._shown(name) for _, text, _ in texts for name in PLACEHOLDER.findall(text)}

    def checker(self, part_id: str) -> Checker:
        """What holds the key of a part that has an `ask`."""
        return _checker(self.definition, part_id, tuple(sorted(self.variant.items())))

    def check(self, part: str, answer: object, earlier: Mapping[str, object] | None = None) -> Result:
        """Mark an answer. `earlier` has the answers to other parts, by default those last checked on this object."""
        asked = self.part(part)
        if earlier is None:
            earlier = self._answers
            self._answers[asked.id] = answer
        try:
            text = answer_as_text(answer)
            if is_empty(text):
                return Result(0.0, NOTHING_YET, EMPTY)
            if asked.kind == "text":
                message = "This is free text, which the instructor marks."
                return Result(0.0, message, read_as=how_it_reads("text", text), needs_marking=True)
            if asked.kind == "choice":
                return check_choice(text, list(map(self.filled, asked.choices)), self.definition.correct[asked.id])
            text = within_limit(text)
        except SpecError as error:
            return unreadable(error)
        before = reversed(self.parts[: self.parts.index(asked)])
        systems = (
            (p.id, self.checker(p.id), earlier[p.id]) for p in before if p.kind == "structure" and p.id in earlier
        )
        return mark(self.checker(asked.id), text, systems)

    def _shown(self, name: str) -> str:
        source = self.definition.source_of(plain_name(name))
        return shown(source.given(self.variant).evaluation.values.named[plain_name(name)]) if source else ""


def find_exercise(id_or_path: str | os.PathLike[str], beside: Path | None = None) -> Exercise:
    """The exercise in a file, or the shipped one with this id. `beside` is where a relative path starts from."""
    if not isinstance(id_or_path, str | os.PathLike):
        raise SpecError('Name an exercise in quotes, by its id or its file, as in `reldsl.exercise("25.3-1")`.')
    name = os.fspath(id_or_path)
    folder = Path() if beside is None else beside if beside.is_dir() else beside.parent
    if name.lower().endswith(".toml"):
        return Exercise(Definition((folder / name.replace("\\", "/")).absolute()))
    ids = {path.stem: path for path in sorted(shipped.EXERCISES.glob("*.toml"))}
    if found := ids.get(cleaned(name).strip()):
        return Exercise(Definition(found))
    if os.path.isfile(local := folder / f"{name}.toml"):  # noqa: PTH113 (which, unlike `is_file`, never raises)
        return Exercise(Definition(local.absolute()))
    raise UnknownExercise(name, did_you_mean(name, ids))


@lru_cache(maxsize=2048)
def _checker(definition: Definition, part: str, variant: tuple[tuple[str, Decimal], ...]) -> Checker:
    values = ", ".join(f"{name} = {shown(value)}" for name, value in variant)
    with in_field(definition.path, f"part `{part}`, `ask`" + (f", with {values}" if values else "")):
        return checker_for(definition.problem(part, dict(variant)))


def _decimal(name: str, value: object) -> Decimal:
    try:
        return as_decimal(Decimal(value) if isinstance(value, str) else value, name)
    except InvalidOperation:
        raise SpecError(f"`{name}` must be a plain decimal, such as `0.9`, not `{value}`.") from None
