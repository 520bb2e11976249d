"""An exercise file with its specs parsed and its fields checked against each other. Every variant shares one."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from reldsl.coursework.checkers.problem import Problem, Source
from reldsl.coursework.exercises.exercise_file import PartFile, in_field, read_exercise_file, read_varied
from reldsl.coursework.exercises.variation import PLACEHOLDER, plain_decimal
from reldsl.coursework.readers.choice_reader import LETTERS, choice_named
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.vocabulary.question import is_about_a_system, subject_of
from reldsl.language.parser import parse, plain_name

_NEED_NO_SYSTEM = ("ifr_bounds", "ifra_bounds")
# What TOML makes of `\beta`, `\frac` and `\times` between double quotes.
_SWALLOWED_BACKSLASH = re.compile(r"[\x08\x0c\r]|\t(?:imes|heta|ext\{|frac|au\b)")


@dataclass(frozen=True)
class Part:
    """What a student may see of a part. Its texts still have their `{{placeholders}}`."""

    id: str
    text: str
    points: float
    hints: tuple[str, ...]
    choices: tuple[str, ...]
    kind: str  # number, list, importance, formula, structure, sets, words, choice or text

    @property
    def is_computed(self) -> bool:
        """Whether the evaluator works out its key."""
        return self.kind not in ("choice", "text")

    @property
    def question(self) -> str:
        """The text with its choices."""
        choices = "\n".join(f"- ({letter}) {choice}" for letter, choice in zip(LETTERS, self.choices, strict=False))
        return f"{self.text}\n\n{choices}".rstrip()


class Definition:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.file = read_exercise_file(path)
        self.written: dict[str, PartFile] = {}
        self.sources: dict[str, Source] = {}  # of each part that has a spec, its own or the exercise's
        self.correct: dict[str, set[int]] = {}
        with in_field(path, "`spec`"):
            self.source = _source(self.file.spec) if self.file.spec else None
        self.parts = tuple(self._read_part(written) for written in self.file.part)
        self.varied = {}
        for name, written in self.file.vary.items():
            with in_field(path, f"`{name}` in `[vary]`"):
                self._check_is_number(plain_name(name))
                self.varied[plain_name(name)] = read_varied(written)
        for field, text, part in self.texts(with_solutions=True):
            with in_field(path, field):
                self._check_text(text, part)

    def problem(self, part: str, variant: Mapping[str, Decimal]) -> Problem:
        written = self.written[part]
        return Problem(
            self.sources[part], written.ask or "", variant, written.tolerance, written.unit or "", written.form or ""
        )

    def texts(self, with_solutions: bool) -> Iterator[tuple[str, str, str | None]]:
        """Each text, with the name of its field and the id of its part."""
        yield "`title`", self.file.title, None
        yield "`text`", self.file.text, None
        for part in self.file.part:
            fields = {"text": [part.text], "choices": part.choices or [], "hints": part.hints}
            fields["solution"] = [part.solution] if with_solutions else []
            for field, texts in fields.items():
                yield from ((f"part `{part.id}`, `{field}`", text, part.id) for text in texts)

    def source_of(self, name: str) -> Source | None:
        """The first spec in which the name is a number or a list of numbers."""
        return next((source for source in self._all_sources() if shown(source.value_of(name))), None)

    def _all_sources(self) -> list[Source]:
        return list(dict.fromkeys(filter(None, [self.source, *self.sources.values()])))

    def _read_part(self, written: PartFile) -> Part:
        where = f"part `{written.id}`"
        with in_field(self.path, f"{where}, `id`"):
            if written.id.casefold() in map(str.casefold, self.written):
                raise SpecError("two parts have this id. Give each its own.")
        self.written[written.id] = written
        with in_field(self.path, f"{where}, `spec`"):
            if source := _source(written.spec) if written.spec else self.source:
                self.sources[written.id] = source
        kind = "text"
        if written.choices or written.correct:
            with in_field(self.path, where):
                kind, self.correct[written.id] = "choice", _right_choices(written)
        elif written.ask is not None:
            with in_field(self.path, f"{where}, `ask`"):
                _refuse_placeholders(written.ask)
                if not source and _needs_a_spec(written.ask):
                    raise SpecError("there is no `spec` to ask. Add one to the exercise, or to this part.")
                self.sources[written.id] = source or _source("")
                kind = self.problem(written.id, {}).kind
        points = int(written.points) if written.points == int(written.points) else float(written.points)
        return Part(written.id, written.text.strip(), points, tuple(written.hints), tuple(written.choices or ()), kind)

    def _check_is_number(self, name: str) -> None:
        numbers = list(dict.fromkeys(number for source in self._all_sources() for number in source.numbers))
        if name in ("title", "text", "spec") and name not in numbers:
            raise SpecError("every line after `[vary]` belongs to that table. Move this one above it.")
        if name not in numbers:
            known = f" Its numbers are {listed(numbers)}." if numbers else ""
            advice = did_you_mean(name, numbers) or f" Declare it there, as in `{name} = 0.9`.{known}"
            raise SpecError(f"the spec has no number `{name}`.{advice}")

    def _check_text(self, text: str, part: str | None) -> None:
        if _SWALLOWED_BACKSLASH.search(text):
            raise SpecError("double quotes have swallowed a backslash. Put LaTeX in single quotes: '...' or '''...'''.")
        for name in map(plain_name, PLACEHOLDER.findall(text)):
            if not (source := self.source_of(name)):
                self._check_is_number(name)
            own = self.sources.get(part or "")
            values = {shown(s.value_of(name)) for s in (source, own) if s} - {""}
            if len(values) > 1:
                raise SpecError(
                    f"`{name}` has one value in this part's spec and another in an earlier spec, "
                    f"so `{{{{{name}}}}}` is ambiguous. Give one of them another name."
                )


def shown(value: object) -> str:
    """A number, or a list of them, as it appears in a text. Nothing else can, and gives nothing."""
    numbers = value if isinstance(value, list) else [value]
    known = [plain_decimal(number) for number in numbers if isinstance(number, Decimal)]
    return ", ".join(known) if len(known) == len(numbers) else ""


def _source(text: str) -> Source:
    _refuse_placeholders(text)
    return Source(parse(text))


def _needs_a_spec(ask: str) -> bool:
    evaluation = _source("").model.evaluation
    calls = evaluation.questions_behind([evaluation.read(ask)])
    return any(is_about_a_system(x.word) and x.word not in _NEED_NO_SYSTEM and not subject_of(x) for x in calls)


def _refuse_placeholders(text: str) -> None:
    if found := PLACEHOLDER.search(re.sub("#.*", "", text)):
        raise SpecError(f"`{found[0]}` belongs in a text. Here write `{found[1]}` alone, and declare it in the spec.")


def _right_choices(written: PartFile) -> set[int]:
    if written.ask is not None:
        raise SpecError("`ask` and `choices` cannot go together. Remove `ask`, or remove `choices` and `correct`.")
    if not written.choices:
        raise SpecError('`choices` is missing. Write, for example, `choices = ["It rises", "It falls"]`.')
    if not written.correct:
        raise SpecError('`correct` is missing. Give the text of the right choice, or its letter: `correct = "b"`.')
    if len(set(written.choices)) < len(written.choices):
        raise SpecError("two of the `choices` are the same. Change one.")
    places = {str(i + 1): i for i in range(len(written.choices))}
    right = set()
    for text in written.correct:
        found = choice_named(text, written.choices)
        if found is None and text not in places:
            last = LETTERS[len(written.choices) - 1]
            advice = did_you_mean(text, written.choices) or f" Give a choice's text, or its letter, `a` to `{last}`."
            raise SpecError(f"`correct` is `{text}`, which is not one of the `choices`.{advice}")
        right.add(places[text] if found is None else found)
    return right
