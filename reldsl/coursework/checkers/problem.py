"""What one part asks of the evaluator: a spec, a question, and the numbers of one variant."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from reldsl.api import Model
from reldsl.errors import SpecError
from reldsl.evaluator.vocabulary.question import QUESTIONS, Request, read_request
from reldsl.language import tree


class Source:
    """A spec, parsed once for all the parts and variants that use it."""

    def __init__(self, spec: tree.Spec) -> None:
        self.spec = spec
        self.model = Model(spec)
        named = self.model.evaluation.values.named
        self.numbers = [name for name, value in named.items() if isinstance(value, Decimal)]

    def given(self, variant: Mapping[str, Decimal]) -> Model:
        """A name that this spec leaves as a symbol stays one."""
        numbers: dict[str, Any] = {name: value for name, value in variant.items() if name in self.numbers}
        return self.model.given(**numbers) if numbers else self.model


@dataclass(frozen=True, eq=False)
class Problem:
    source: Source
    ask: str
    variant: Mapping[str, Decimal]
    tolerance: Decimal | None

    @cached_property
    def model(self) -> Model:
        return self.source.given(self.variant)

    @cached_property
    def request(self) -> Request:
        return read_request(self.ask, self.model.evaluation.values)

    @property
    def kind(self) -> str:
        """The kind of answer, which follows from the question alone."""
        has_list = any(isinstance(argument, list) for argument in self.request.arguments.values())
        gives = QUESTIONS[self.request.name].gives
        if has_list and gives == "importance":
            raise SpecError("Ask for the importance at one time in each part.", self.request.span)
        return "list" if has_list else gives

    def about(self, source: Source) -> "Problem":
        """The same question about another system."""
        return replace(self, source=source)


def answer_to(request: Request, model: Model) -> Any:
    return getattr(model, request.name)(**request.arguments)


def component_chances(model: Model, times: Any) -> np.ndarray:
    """Each component's reliability, with a row for each component and a column for each time."""
    return np.exp(model.evaluation.system.unrepaired.component_chances(np.ravel(np.asarray(times, float)))[0])
