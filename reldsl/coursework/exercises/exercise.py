"""An exercise: its texts with the numbers filled in, and the marking of its parts."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from pathlib import Path
from textwrap import shorten
from typing import Any, Self

from reldsl import shipped
from reldsl.api import Model
from reldsl.cleaning import cleaned
from reldsl.coursework.checkers.carrying import wrong_value
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.marking import checker_for, half_for, mark, unreadable
from reldsl.coursework.checkers.problem import Source, numbers_in
from reldsl.coursework.checkers.result import EMPTY, UNREADABLE, Mistake, Result
from reldsl.coursework.checkers.word_checker import check_choice
from reldsl.coursework.exercises.choices import computed_choices, named_choices
from reldsl.coursework.exercises.definition import KINDS_WITH_A_UNIT, Definition, Part, with_data
from reldsl.coursework.exercises.exercise_file import in_field
from reldsl.coursework.exercises.pictures import diagram_data, image_data, part_drawn_in
from reldsl.coursework.exercises.variation import PLACEHOLDER, Numbers, described, sampled, shown, single
from reldsl.coursework.readers.how_it_reads import NOTHING_YET, how_it_reads, is_empty
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.coursework.readers.text import within_limit
from reldsl.display.markup import with_images
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.questions.inputs import as_decimal
from reldsl.evaluator.vocabulary.question import parse_question
from reldsl.language.parser import plain_name
from reldsl.limits import small_diagrams

_LONGEST_LABEL = 60  # of an author's mistake, in a class's summary


class UnknownExercise(SpecError):
    def __init__(self, name: str, close: str) -> None:
        self.problem = f"No exercise of the course has the id `{name}`.{close}"
        super().__init__(self.problem + " For a file of your own, give its path, ending in `.toml`." * (not close))


class Exercise:
    """An exercise with one set of numbers."""

    def __init__(self, definition: Definition, variant: Numbers | None = None) -> None:
        self.definition = definition
        self.variant = dict(variant or {})
        self.path = definition.path
        self.id = self.path.stem
        self.title = definition.file.title
        self.text = definition.file.text.strip()
        self.parts = definition.parts
        self._answers: dict[str, object] = {}
        self._diagrams: dict[str, str] = {}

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
        """The same exercise with other numbers, given as plain decimals or as Python numbers, or lists of either."""
        return type(self)(self.definition, self.variant | {name: self._read(name, v) for name, v in variant.items()})

    def filled(self, text: str) -> str:
        """The text with each `{{name}}` replaced by a plain decimal."""
        return PLACEHOLDER.sub(lambda found: self._shown(found[1]) or found[0], text)

    def illustrated(self, text: str, part: str | None = None) -> str:
        """The text filled in, with its pictures inside it. One that cannot be shown gives way to the reason."""
        return with_images(self.filled(self.definition.with_diagrams(text, part)), self.picture)

    def picture(self, address: str) -> str:
        """An image file or a diagram, as a `data:` address."""
        part = part_drawn_in(address)
        kept = self.definition.images if part is None else self._diagrams
        if address not in kept:
            kept[address] = image_data(self.path.parent, address) if part is None else self._diagram(part)
        return kept[address]

    def placeholders(self) -> dict[str, str]:
        """The numbers in the texts that a student is given. Those used only in solutions are left out."""
        texts = self.definition.texts(with_solutions=False)
        names = [name for _, text, _ in texts for name in PLACEHOLDER.findall(text)]
        return {name: self._shown(name) for name in names if not self.definition.is_diagram(name)}

    def unit(self, part_id: str) -> str:
        """That in which a part's answer is wanted, if it is known."""
        has_one = self.part(part_id).kind in KINDS_WITH_A_UNIT
        return self.definition.problem(part_id, self.variant).unit if has_one else ""

    def right_choices(self, part_id: str) -> set[int]:
        """The places of those that are right with these numbers."""
        if part_id not in self.definition.conditions:
            return named_choices(self.definition.written[part_id])
        with in_field(self.path, f"part `{part_id}`, `correct_when`{_with(self.variant)}"):
            return computed_choices(self.definition.conditions[part_id], self.definition.problem(part_id, self.variant))

    def mistakes(self, part_id: str) -> list[tuple[Mistake, Checker]]:
        """The author's own, each with what holds its answer. One that has none with these numbers is left out."""
        found = []
        for place, written in enumerate(self.definition.written[part_id].mistake):
            with suppress(SpecError):
                mistake = Mistake(shorten(written.say, _LONGEST_LABEL, placeholder=" …"), self.filled(written.say))
                found.append((mistake, self.checker(part_id, place)))
        return found

    def checker(self, part_id: str, mistake: int | None = None) -> Checker:
        """What holds the key of a part that has an `ask`, or the answer that one of its mistakes gives."""
        return _checker(self.definition, part_id, mistake, tuple(sorted(self.variant.items())))

    def check(self, part: str, answer: object, earlier: Mapping[str, object] | None = None) -> Result:
        """Mark an answer. `earlier` has the answers to other parts, by default those last checked on this object."""
        asked = self.part(part)
        if earlier is None:
            earlier = self._answers
            self._answers[asked.id] = answer
        right = self.right_choices(asked.id) if asked.kind == "choice" else set()
        try:
            text = answer_as_text(answer)
            if is_empty(text):
                return Result(0.0, NOTHING_YET, EMPTY)
            if asked.kind == "text":
                message = "This is free text, which the instructor marks."
                return Result(0.0, message, read_as=how_it_reads("text", text), needs_marking=True)
            chosen = self._check_choice(asked, text, right) if right else None
            text = text if chosen else within_limit(text)
        except SpecError as error:
            return unreadable(error)
        before = [part for part in self.parts[: self.parts.index(asked)] if part.id in earlier]
        systems = ((p.id, self.checker(p.id), earlier[p.id]) for p in reversed(before) if p.kind == "structure")
        result = chosen or mark(self.checker(asked.id), text, systems, self.mistakes(asked.id))
        numbers = {p.id: earlier[p.id] for p in before if p.kind == "number"}
        can_follow = numbers and (asked.is_computed or asked.id in self.definition.conditions)
        if result.score or result.mistake == UNREADABLE or not can_follow:
            return result
        return self._carried_forward(asked, text, numbers) or result

    def _diagram(self, part: str) -> str:
        return diagram_data(self._model_of(self.definition.drawn(part)))

    def _model_of(self, source: Source) -> Model:
        return with_data(source, self.variant).given(single(self.variant))

    def _check_choice(self, part: Part, text: str, right: set[int]) -> Result:
        return check_choice(text, list(map(self.filled, part.choices)), right)

    def _carried_forward(self, part: Part, text: str, earlier: Mapping[str, object]) -> Result | None:
        """Half, for an answer that follows from all the student's wrong named answers, or from any one of them."""
        problem, conditions = self.definition.problem(part.id, self.variant), self.definition.conditions.get(part.id)
        asked = [side for each in conditions for side in each.sides] if conditions else [parse_question(problem.ask)]
        wrong = {id: value for id, x in earlier.items() if (value := wrong_value(self.checker(id), x, problem, asked))}
        for ids in dict.fromkeys([*[(id,) for id in reversed(wrong)], tuple(wrong)] if wrong else []):
            theirs = replace(problem, carried={name: value for id in ids for name, value in wrong[id].items()})
            with suppress(SpecError), small_diagrams():
                if conditions:
                    result = self._check_choice(part, text, computed_choices(conditions, theirs))
                elif (checker := checker_for(theirs)).accepts(text):
                    result = mark(checker, text)
                else:
                    continue
                if result.correct:
                    origin = f"answers to parts {' and '.join(ids)}" if ids[1:] else f"answer to part {ids[0]}"
                    return half_for(result, f"This follows from your wrong {origin}.")
        return None

    def _shown(self, name: str) -> str:
        if (source := self.definition.source_of(plain_name(name))) is None:
            return ""
        return shown(self._model_of(source).evaluation.values.named[plain_name(name)])

    def _read(self, name: str, value: Any) -> Decimal | tuple[Decimal, ...]:
        source = self.definition.source_of(name)
        if not (source and source.is_list(name)):
            return _decimal(name, value)
        items = value.strip("[] ").split(",") if isinstance(value, str) else numbers_in(value)
        return tuple(_decimal(name, item) for item in items)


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
def _checker(definition: Definition, part: str, mistake: int | None, values: tuple[tuple[str, Any], ...]) -> Checker:
    variant, field = dict(values), "`ask`" if mistake is None else f"mistake {mistake + 1}"
    with in_field(definition.path, f"part `{part}`, {field}{_with(variant)}"):
        problem = definition.problem(part, variant) if mistake is None else definition.mistaken(part, mistake, variant)
        return checker_for(problem)


def _with(variant: Numbers) -> str:
    return f", with {described(variant)}" if variant else ""


def _decimal(name: str, value: object) -> Decimal:
    try:
        return as_decimal(Decimal(value) if isinstance(value, str) else value, name)
    except InvalidOperation:
        raise SpecError(f"`{name}` must be a plain decimal, such as `0.9`, not `{value}`.") from None
