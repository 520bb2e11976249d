"""What one part asks of the evaluator: a spec, a question, and the numbers of one variant."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from reldsl.api import Model
from reldsl.errors import Span, SpecError
from reldsl.evaluator.questions.asking import plain_request
from reldsl.evaluator.questions.sorts import unit_of
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import QUESTIONS, Request, parse_question
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.language import tree
from reldsl.language.parser import parse


class Source:
    """A spec, parsed once for all the parts and variants that use it."""

    def __init__(self, spec: tree.Spec) -> None:
        self.spec = spec
        self.model = Model(spec)
        named = self.model.evaluation.values.named
        self.numbers = [name for name, value in named.items() if isinstance(value, Decimal)]

    def value_of(self, name: str) -> object:
        values = self.model.evaluation.values
        return values.named[name] if values.kinds.get(name) in (Kind.NUMBER, Kind.LIST) else None

    def given(self, variant: Mapping[str, Decimal]) -> Model:
        """A name that this spec leaves as a symbol stays one."""
        numbers: dict[str, Any] = {name: value for name, value in variant.items() if name in self.numbers}
        return self.model.given(**numbers) if numbers else self.model

    def about(self, subject: str, variant: Mapping[str, Decimal]) -> Model:
        """A distribution or a system that is written with this spec's names."""
        return Model(self.given(variant).evaluation.about(parse_question(subject)))

    def with_lists(self, lists: Mapping[str, Sequence[Decimal]]) -> "Source":
        """They are written into the text, so that the worked steps quote them."""
        declarations = self.model.evaluation.names.declarations
        spans = {declarations[name].value.span: items for name, items in lists.items() if self.is_list(name)}
        text = next(iter(spans)).source if spans else ""
        for span in sorted(spans, reverse=True):
            text = f"{text[: span.start]}[{', '.join(f'{item:f}' for item in spans[span])}]{text[span.end :]}"
        return Source(parse(text)) if spans else self

    def is_list(self, name: str) -> bool:
        return self.model.evaluation.values.kinds.get(name) is Kind.LIST


@dataclass(frozen=True, eq=False)
class Problem:
    source: Source
    ask: str
    variant: Mapping[str, Decimal]
    tolerance: Decimal | None
    written_unit: str = ""  # that the author says the key is in
    form: str = ""  # in which a structure must be written, if in any
    carried: Mapping[str, Decimal] = field(default_factory=dict)  # a student's own values for named answers

    @cached_property
    def own_unit(self) -> str:
        """That of the key, where the spec and the question settle it."""
        return unit_of(self.whole.evaluation, self.whole.evaluation.read(self.ask))

    @property
    def unit(self) -> str:
        return self.written_unit or self.own_unit

    @cached_property
    def model(self) -> Model:
        return self.model_from(self.source)

    def model_from(self, source: Source) -> Model:
        """A spec with the variant's numbers. Its system is the one that the question is about."""
        model = self.whole if source is self.source else source.given(self.variant)
        of = self._request.arguments.get(OF)
        return Model(model.evaluation.about(of)) if of else model

    @cached_property
    def whole(self) -> Model:
        """With the spec's own system, whatever the question is about."""
        carried: dict[str, Any] = dict(self.carried)
        model = self.source.given(self.variant)
        return model.given(**carried) if carried else model

    @cached_property
    def _request(self) -> Request:
        evaluation = self.whole.evaluation
        asked = evaluation.read(self.ask)
        if request := plain_request(evaluation, asked):
            is_alone = len(evaluation.questions_behind([asked])) == 1 or request.name == "solve"
            if is_alone or QUESTIONS[request.name].gives not in ("number", "list"):
                return request
        return Request("", {"asked": asked}, asked.span)

    @property
    def request(self) -> Request:
        """The question; or, with no name, the expression that is asked, if there is more to it than one question."""
        return self._request._replace(arguments={k: x for k, x in self._request.arguments.items() if k != OF})

    @property
    def kind(self) -> str:
        """The kind of answer, which follows from the question alone."""
        name, arguments, span = self.request
        if not name or QUESTIONS[name].many or name in ("lower", "upper"):
            return _kind_of_numbers(self.model.ask(self.ask), span)
        has_list = any(isinstance(argument, list) for argument in arguments.values())
        gives = "number" if "part" in arguments else QUESTIONS[name].gives
        if has_list and gives == "importance":
            raise SpecError("Ask for the importance at one time in each part.", span)
        return "list" if has_list else gives

    def about(self, source: Source) -> "Problem":
        """The same question about another system."""
        return replace(self, source=source)


def answer_to(request: Request, model: Model) -> Any:
    return model.evaluation.answer(request) if request.name else model.ask(request.arguments["asked"])


def numbers_in(answer: Any) -> list[Any]:
    """The items of a list, however it nests."""
    is_list = isinstance(answer, list | tuple | np.ndarray)
    return [number for item in answer for number in numbers_in(item)] if is_list else [answer]


def _kind_of_numbers(answer: Any, span: Span) -> str:
    if not numbers_in(answer) or not all(isinstance(item, int | float) for item in numbers_in(answer)):
        raise SpecError("A list in `ask` holds numbers only. Ask for anything else in a part of its own.", span)
    return "number" if isinstance(answer, int | float) else "list"


def component_chances(model: Model, times: Any) -> np.ndarray:
    """Each component's reliability, with a row for each component and a column for each time."""
    return np.exp(model.evaluation.system.unrepaired.component_chances(np.ravel(np.asarray(times, float)))[0])
