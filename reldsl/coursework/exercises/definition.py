"""An exercise file with its specs parsed and its fields checked against each other. Every variant shares one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from reldsl.coursework.checkers.problem import Problem, Source
from reldsl.coursework.exercises.choices import check_choices, read_condition
from reldsl.coursework.exercises.exercise_file import (
    PartFile,
    Range,
    Sample,
    Values,
    in_field,
    read_exercise_file,
    read_varied,
)
from reldsl.coursework.exercises.pictures import DIAGRAM, diagram_markdown
from reldsl.coursework.exercises.samples import Sampler
from reldsl.coursework.exercises.variation import PLACEHOLDER, Numbers, shown, single
from reldsl.coursework.readers.choice_reader import LETTERS
from reldsl.display.markup import images_in
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.vocabulary.question import is_about_a_system, subject_of
from reldsl.language import tree
from reldsl.language.parser import parse, plain_name

KINDS_WITH_A_UNIT = ("number", "list", "formula")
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
        self.conditions: dict[str, list[tree.Comparison]] = {}  # of each part that has `correct_when`
        self.images: dict[str, str] = {}  # as data, once they have been read
        self._mistaken: dict[str, list[Source]] = {}  # the spec of each of a part's mistakes
        with in_field(path, "`spec`"):
            self.source = _source(self.file.spec) if self.file.spec else None
        self.parts = tuple(self._read_part(written) for written in self.file.part)
        self.varied: dict[str, Range | Values | Sampler] = {}
        for name, written in self.file.vary.items():
            with in_field(path, f"`{name}` in `[vary]`"):
                self.varied[plain_name(name)] = self._read_varied(plain_name(name), written)
        for field, text, part in self.texts(with_solutions=True):
            with in_field(path, field):
                self._check_text(text, part, can_draw=field != "`title`")

    def problem(self, part: str, variant: Numbers) -> Problem:
        written, source = self.written[part], with_data(self.sources[part], variant)
        ask, unit = written.ask or "", " ".join((written.unit or "").split())
        return Problem(source, ask, single(variant), written.tolerance, unit, written.form or "")

    def mistaken(self, part: str, place: int, variant: Numbers) -> Problem:
        """The problem that a student has solved who makes one of the author's mistakes."""
        problem, ask = self.problem(part, variant), self.written[part].mistake[place].ask
        source = with_data(self._mistaken[part][place], variant)
        return replace(problem, source=source, ask=ask or problem.ask, written_unit=problem.unit, form="")

    def drawn(self, part: str | None) -> Source:
        """The spec whose system `{{diagram}}` shows in the text of a part, or of the exercise."""
        source = self.sources.get(part or "", self.source)
        if not (source and source.model.evaluation.has_components):
            raise SpecError("`{{diagram}}` needs a `spec` that has one system. Add one, or move it to a part with one.")
        return source

    def is_diagram(self, name: str) -> bool:
        return name == DIAGRAM and not any(name in s.model.evaluation.names.declarations for s in self._all_sources())

    def with_diagrams(self, text: str, part: str | None = None) -> str:
        """With each `{{diagram}}` written as an image."""
        return PLACEHOLDER.sub(lambda found: diagram_markdown(part) if self.is_diagram(found[1]) else found[0], text)

    def pictures(self) -> Iterator[tuple[str, str]]:
        """The address of each image and diagram, after the name of its field."""
        for field, text, part in self.texts(with_solutions=True):
            yield from ((field, address) for address in images_in(self.with_diagrams(text, part)))

    def texts(self, with_solutions: bool) -> Iterator[tuple[str, str, str | None]]:
        """Each text, with the name of its field and the id of its part."""
        yield "`title`", self.file.title, None
        yield "`text`", self.file.text, None
        for part in self.file.part:
            fields = {"text": [part.text], "choices": part.choices or [], "hints": part.hints}
            fields["solution"] = [part.solution] if with_solutions else []
            fields["say"] = [mistake.say for mistake in part.mistake] if with_solutions else []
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
        if written.choices or written.correct or written.correct_when:
            kind = "choice"
            with in_field(self.path, where):
                check_choices(written)
            if written.correct_when:
                with in_field(self.path, f"{where}, `correct_when`"):
                    _refuse_placeholders(" ".join(written.correct_when))
                    self.conditions[written.id] = [read_condition(text) for text in written.correct_when]
                    self.sources[written.id] = source or _source("")
        elif written.ask is not None:
            with in_field(self.path, f"{where}, `ask`"):
                _refuse_placeholders(written.ask)
                if not source and _needs_a_spec(written.ask):
                    raise SpecError("there is no `spec` to ask. Add one to the exercise, or to this part.")
                self.sources[written.id] = source or _source("")
                kind = self.problem(written.id, {}).kind
        with in_field(self.path, where):
            _refuse_idle_fields(written, kind)
        self._mistaken[written.id] = []
        for place in range(len(written.mistake)):
            with in_field(self.path, f"{where}, mistake {place + 1}"):
                self._read_mistake(written, place, kind)
        points = int(written.points) if written.points == int(written.points) else float(written.points)
        return Part(written.id, written.text.strip(), points, tuple(written.hints), tuple(written.choices or ()), kind)

    def _read_mistake(self, part: PartFile, place: int, kind: str) -> None:
        written = part.mistake[place]
        if not (written.ask or written.spec):
            raise SpecError("it needs an `ask`, a `spec` or both, from which to work out the mistaken answer.")
        _refuse_placeholders(written.ask or "")
        self._mistaken[part.id].append(_source(written.spec) if written.spec else self.sources[part.id])
        if (own := self.mistaken(part.id, place, {}).kind) != kind:
            raise SpecError(f"its answer is of the kind `{own}`, but the part's is `{kind}`. Ask for the same kind.")

    def _read_varied(self, name: str, written: object) -> Range | Values | Sampler:
        owner = next((source for source in self._all_sources() if source.is_list(name)), None)
        if not (owner or (isinstance(written, dict) and "sample" in written)):
            self._check_is_number(name)
        varied = read_varied(written)
        if not isinstance(varied, Sample):
            if owner and not any(name in source.numbers for source in self._all_sources()):
                raise SpecError(f'`{name}` is a list, so it varies by a sample: `{{ sample = "exponential(0.01)" }}`.')
            return varied
        if owner is None or any(name in source.numbers for source in self._all_sources()):
            raise SpecError(f"a sample takes the place of a list. Declare one in the spec: `{name} = [310, 520]`.")
        if len(owner.model.evaluation.names.declarations[name].names) > 1:
            raise SpecError(f"`{name}` shares its line of the spec with another name. Declare it by itself.")
        return Sampler(name, varied, owner)

    def _check_is_number(self, name: str) -> None:
        numbers = list(dict.fromkeys(number for source in self._all_sources() for number in source.numbers))
        if name in ("title", "text", "spec") and name not in numbers:
            raise SpecError("every line after `[vary]` belongs to that table. Move this one above it.")
        if name not in numbers:
            known = f" Its numbers are {listed(numbers)}." if numbers else ""
            advice = did_you_mean(name, numbers) or f" Declare it there, as in `{name} = 0.9`.{known}"
            raise SpecError(f"the spec has no number `{name}`.{advice}")

    def _check_text(self, text: str, part: str | None, can_draw: bool) -> None:
        if _SWALLOWED_BACKSLASH.search(text):
            raise SpecError("double quotes have swallowed a backslash. Put LaTeX in single quotes: '...' or '''...'''.")
        for name in map(plain_name, PLACEHOLDER.findall(text)):
            if can_draw and self.is_diagram(name):
                self.drawn(part)
            elif not self.source_of(name):
                self._check_is_number(name)
            own = self.sources.get(part or "")
            values = {shown(s.value_of(name)) for s in (self.source_of(name), own) if s} - {""}
            if len(values) > 1:
                raise SpecError(
                    f"`{name}` has one value in this part's spec and another in an earlier spec, "
                    f"so `{{{{{name}}}}}` is ambiguous. Give one of them another name."
                )


def with_data(source: Source, variant: Numbers) -> Source:
    """The spec with the variant's lists."""
    lists = tuple((name, value) for name, value in variant.items() if isinstance(value, tuple))
    return _with_lists(source, lists) if lists else source


@lru_cache(maxsize=512)
def _with_lists(source: Source, lists: tuple[tuple[str, tuple[Decimal, ...]], ...]) -> Source:
    return source.with_lists(dict(lists))


def _refuse_idle_fields(written: PartFile, kind: str) -> None:
    if written.mistake and kind in ("choice", "text"):
        raise SpecError("a mistake is worked out like a key, so its part needs an `ask`. Add one, or remove it.")
    if written.unit and kind not in KINDS_WITH_A_UNIT:
        raise SpecError("only a number, a list or a formula has a `unit`. Remove it.")
    if written.form and kind != "structure":
        raise SpecError('only a structure has a `form`. Write `ask = "structure"`, or remove `form`.')
    if written.fixed and kind != "choice":
        raise SpecError("`fixed` says that the right choice never changes, but there are no `choices`. Remove it.")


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
