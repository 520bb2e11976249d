"""What a chart is asked to show: of which models, and with what options."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

from reldsl.display.charts.panels import Axis, Range
from reldsl.display.style import DASHES, PALETTE
from reldsl.errors import SpecError, listed
from reldsl.evaluator.model import Model
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.parameters import TIME
from reldsl.evaluator.vocabulary.question import Request, read_request, subject_of
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.language import tree
from reldsl.language.units import UNITS

Models = Model | Mapping[Any, Model] | Sequence[Model]
_HATCHES = ("", "///", "...", "\\\\\\", "xxx")
_LONGEST_LABEL = 44


class Subject(NamedTuple):
    """A model on a chart. `place` picks its colour and dashes; a model on its own has none."""

    label: str
    model: Model
    place: int | None = None

    @property
    def evaluation(self) -> Evaluation:
        return self.model.evaluation

    def look(self, own_colour: str) -> tuple[str, Any]:
        if self.place is None:
            return own_colour, "-"
        return PALETTE[self.place % len(PALETTE)], DASHES[(self.place + self.place // len(PALETTE)) % len(DASHES)]

    @property
    def hatch(self) -> str:
        return _HATCHES[(self.place or 0) % len(_HATCHES)]

    def named(self, thing: str) -> str:
        """A label for one of several things that belong to this model."""
        return f"{self.label}: {thing}" if self.label else thing

    def laws_of(self, kind: Any) -> dict[Any, str]:
        """The system's laws of one type, each with the name of the first component that has it, if that has one."""
        found: dict[Any, str] = {}
        for component, law in self.evaluation.system.laws.items():
            if isinstance(law, kind):
                found.setdefault(law, "" if component.name.startswith("_") else component.name)
        return found

    def asks(self, *names: str) -> Iterator[Request]:
        """The spec's own questions of these kinds about its system, but for any that cannot be read."""
        evaluation = self.evaluation
        direct = [x for x in evaluation.questions if not (isinstance(x, tree.Call) and x.word == "solve")]
        for call in evaluation.questions_behind(direct):
            of = subject_of(call)
            if call.word in names and (of is None or (evaluation.has_system and of.span.text == evaluation.span.text)):
                with suppress(SpecError):
                    request = read_request(call, evaluation.values)
                    yield request._replace(arguments={k: x for k, x in request.arguments.items() if k != OF})

    def about(self, part: tree.Expression) -> "Subject":
        return self._replace(model=Model(self.evaluation.about(part)))


def compared(model: Model) -> dict[str, Model]:
    """The subsystems that a spec has side by side, where none of them is its system."""
    evaluation = model.evaluation
    if evaluation.has_system or not any(map(subject_of, evaluation.questions_behind(evaluation.questions))):
        return {}
    blocks = [x for x in evaluation.candidates if evaluation.values.kind(x) is Kind.SUBSYSTEM]
    named = blocks and [x for x in evaluation.candidates if evaluation.values.kind(x) is not Kind.COPIES]
    return {shortened(x.span.text): Model(evaluation.with_system(x)) for x in named}


def subjects_of(models: Models, label: str = "") -> list[Subject]:
    """`label` is for a model on its own."""
    if isinstance(models, Model):
        return [Subject(shortened(str(label)), models)]
    every = list(models.values() if isinstance(models, Mapping) else models if isinstance(models, Sequence) else ())
    if not every or not all(isinstance(model, Model) for model in every):
        raise SpecError('Give a model made by `reldsl.model`, or several with labels, as in `{"old": a, "new": b}`.')
    labels = [shortened(str(label)) for label in models] if isinstance(models, Mapping) else _labels_for(every)
    return [Subject(label, model, place) for place, (label, model) in enumerate(zip(labels, every, strict=True))]


def one_model(model: Model) -> Subject:
    if not isinstance(model, Model):
        raise SpecError("This widget shows one model. Make it with `reldsl.model(text)` or `%%rel name`.")
    return Subject("", model)


def _labels_for(models: list[Model]) -> list[str]:
    """Whatever tells the models apart: the numbers that they were given, or their systems, or else their order."""
    evaluations = [model.evaluation for model in models]
    given = [", ".join(f"{name} = {float(x):.6g}" for name, x in e.values.given.items()) for e in evaluations]
    systems = [shortened(e.span.text) if e.has_system else "" for e in evaluations]
    for labels in ([shortened(text) or "as written" for text in given], systems):
        if all(labels) and len(set(labels)) == len(models):
            return labels
    return [f"model {number}" for number in range(1, len(models) + 1)]


def shortened(text: str, most: int = _LONGEST_LABEL) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most - 5]}…{text[-4:]}"


@dataclass
class Options:
    """The keywords of `plot` and `explore`. The last three fields are what a widget remembers between drawings."""

    over: Any = None
    unit: str = ""
    log: str = ""
    against: str = ""
    parts: bool = False
    ylim: Any = None
    title: str = ""
    size: Any = None
    held: dict[str, Range] = field(default_factory=dict, init=False)
    order: list[str] = field(default_factory=list, init=False)
    sweeps: dict[tuple[str, ...], tuple[Any, Any]] = field(default_factory=dict, init=False)

    @classmethod
    def read(cls, keywords: Mapping[str, Any]) -> "Options":
        options = cls(**keywords)
        if options.log not in ("", "x", "y", "xy"):
            raise SpecError('`log` says which axes are logarithmic. Write `log="x"`, `log="y"` or `log="xy"`.')
        options.over = _range(options.over, "over", "x" in options.log)
        options.ylim = _range(options.ylim, "ylim", "y" in options.log)
        size = options.size
        if size is not None and not (_is_pair(size) and all(2 <= inches <= 30 for inches in size)):
            raise SpecError("`size` is a width and a height, each from 2 to 30 inches, as in `size=(6, 4)`.")
        return options

    def take_unit_from(self, subjects: Sequence[Subject]) -> None:
        """Models on one chart share its axes, and so must share a unit."""
        units = {subject.evaluation.clock.unit(TIME) for subject in subjects} - {""}
        if len(units) > 1:
            raise SpecError(f"These models count time in {listed(sorted(units))}. Give them the same `time in` line.")
        own = "".join(units)
        if own and self.unit and UNITS.get(self.unit.lower(), UNITS.get(own)) != UNITS.get(own):
            raise SpecError(
                f"`unit` only labels the axes, and these times are in {own}. Change the line `time in ...`."
            )
        self.unit = self.unit or own

    def hold(self, name: str, wanted: Range) -> Range:
        """The range of the last drawing, for as long as it shows a fair part of what is wanted."""
        if self.over:
            return self.over
        low, high = self.held.setdefault(name, wanted)
        if "x" in self.log and min(low, wanted[0]) > 0:
            shared = math.log(min(high, wanted[1]) / max(low, wanted[0]))
            is_fair = shared > 0.6 * math.log(wanted[1] / wanted[0]) and shared > 0.2 * math.log(high / low)
        else:
            shared = min(high, wanted[1]) - max(low, wanted[0])
            is_fair = shared > 0.4 * (wanted[1] - wanted[0]) and shared > 0.1 * (high - low)
        if not is_fair:
            self.held[name] = wanted
        return self.held[name]

    def in_units(self, label: str) -> str:
        return f"{label} ({self.unit})" if self.unit else label

    def per_unit(self, label: str) -> str:
        return (
            f"{label}, per {self.unit.removesuffix('s') if len(self.unit) > 3 else self.unit}" if self.unit else label
        )

    def chance_axis(self, label: str) -> Axis:
        return Axis(label, log=True) if "y" in self.log else Axis(label, (0, 1.03))


def _is_pair(ends: Any) -> bool:
    return isinstance(ends, tuple | list) and len(ends) == 2 and all(isinstance(end, Real) for end in ends)


def _range(ends: Any, name: str, log: bool) -> Range | None:
    if ends is None:
        return None
    if not (_is_pair(ends) and -1e300 < ends[0] < ends[1] < 1e300):
        raise SpecError(f"`{name}` is a range from a lower end to a higher, as in `{name}=(0, 500)`.")
    if log and ends[0] <= 0:
        raise SpecError(f"A logarithmic axis cannot reach 0. Start `{name}` at a positive number.")
    return float(ends[0]), float(ends[1])
