"""A spec with its values worked out and its systems put together: what questions, steps and pictures draw on."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any, cast

import numpy as np

from reldsl.errors import Span, SpecError, SpecWarning, did_you_mean, listed, pointing_at
from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.specs import choice, doubts
from reldsl.evaluator.specs.assembly import Assembler, Assembly
from reldsl.evaluator.specs.resolver import Resolved, names_in, resolve, uses_of
from reldsl.evaluator.specs.sliders import Slider, sliders_of
from reldsl.evaluator.specs.timekeeping import Clock
from reldsl.evaluator.specs.values import Values
from reldsl.evaluator.specs.wording import as_asked, refuse_other_words
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import BelowZero, Kind, Value, kind_of
from reldsl.evaluator.vocabulary.question import (
    MOMENTS,
    OPTIMA,
    QUESTIONS,
    Request,
    is_about_a_system,
    parse_question,
    read_request,
    subject_of,
)
from reldsl.language import tree
from reldsl.language.fault_tree import FaultTree
from reldsl.limits import deep_recursion

_NEAR_ONE = 0.99


class Evaluation:
    """Each stage is worked out when it is first needed, so a fault tree's text is not written until then."""

    answerer: Callable[["Evaluation", Request], Any]  # from the layer above: exact, or by simulation
    is_exact = True
    _whole: "Evaluation | None" = None  # of which this is one part, as `about` makes it

    def __init__(self, source: tree.Spec | FaultTree) -> None:
        self._source = source
        self.assemblies: dict[str, Assembly] = {}  # by the text of each system, shared with all that `given` makes
        self.searches: dict[Any, Any] = {}  # for an optimum, each with its `warnings`
        self._about: dict[str, Evaluation] = {}

    def checked(self) -> "Evaluation":
        """Report a mistake in a value or in a block at once, without waiting for a question."""
        self.sliders  # noqa: B018
        if self.has_system:
            value = self.values.of(self.subject)
            if value is Kind.SUBSYSTEM or (self.names.bare and kind_of(value) is not Kind.COUNT):
                self.system  # noqa: B018
        return self

    def given(self, numbers: Mapping[str, Decimal], kept: Mapping[str, Value] | None = None) -> "Evaluation":
        """The same spec with other numbers. Its blocks and decision diagrams are reused where they suit."""
        if self._whole:
            return self._whole.given(numbers, kept).about(self.subject)
        other = Evaluation(self._source)
        other.names, other.declared, other.candidates = self.names, self.declared, self.candidates
        other.assemblies, other.answerer, other.is_exact = self.assemblies, self.answerer, self.is_exact
        other.values = Values(self.names, {**self.values.given, **numbers}, other._value_of, kept)
        return other

    def about(self, expression: tree.Expression) -> "Evaluation":
        """The same spec for a question with `of=`. Its named answers are still about its own system."""
        if (text := expression.span.text) not in self._about:
            if isinstance(expression, tree.Name) and not self.values.has(expression.name):
                advice = did_you_mean(expression.name, self.names.declarations)
                advice = advice or " Name a subsystem, a component or a distribution that the spec declares."
                raise SpecError(f"The spec has no name `{expression.name}`.{advice}", expression.span)
            self._about[text] = other = copy.copy(self)
            other.candidates, other._whole = [expression], self._whole or self
            vars(other).pop("system", None)
        return self._about[text]

    def with_system(self, expression: tree.Expression) -> "Evaluation":
        """The same spec, as if another of its expressions were the system."""
        other = (self._whole or self).given({})
        other.candidates = [expression]
        return other

    def read(self, question: str | tree.Expression) -> tree.Expression:
        """A question as it stands after `?`, with its words told from the spec's names."""
        node = question if isinstance(question, tuple) else parse_question(question)
        if not isinstance(node, tree.Name | tree.Call):
            names_in(node)  # which refuses what nests too deep
        with deep_recursion():
            asked = as_asked(node, lambda name: self.values.has(name))  # which may be the first need of the values
        refuse_other_words(asked, lambda name: self.values.has(name), lambda: self.names.declarations)
        return asked

    def answer(self, request: Request) -> Any:
        with pointing_at(request.span):
            return self.answerer(self if is_about_a_system(request.name) else self._whole or self, request)

    def _value_of(self, call: tree.Call) -> Value:
        """An answer, for arithmetic. The digits of a chance near 1 are in its complement."""
        request, opposite = read_request(call, self.values), QUESTIONS[call.word].opposite
        answer = self.answer(request)
        if opposite and isinstance(answer, float) and answer > _NEAR_ONE:
            return decimals.complement(Decimal(repr(self.answer(request._replace(name=opposite)))))
        return _as_value(answer, call)

    def questions_behind(self, expressions: Sequence[tree.Expression]) -> list[tree.Call]:
        """Those in some expressions, and in the declarations on which they rest."""
        uses = uses_of(expressions)
        needed = self.names.needed_by(use.name for use in uses.names + uses.asked_about) & self.names.answers
        declared = uses_of([d.value for name, d in self.names.declarations.items() if name in needed] if needed else ())
        return list(dict.fromkeys(uses.questions + declared.questions))

    def rests_on(self, expression: tree.Expression) -> set[str]:
        """Every name that may bear on its value. A question with no `of=` brings in those of the system."""
        used = names_in(expression)
        if any(
            subject_of(call) is None for call in self.questions_behind([expression]) if is_about_a_system(call.word)
        ):
            used += [use for candidate in (self._whole or self).candidates for use in names_in(candidate)]
        return self.names.needed_by(use.name for use in used)

    @cached_property
    def names(self) -> Resolved:
        with deep_recursion():
            return resolve(self._source.spec() if isinstance(self._source, FaultTree) else self._source)

    @property
    def clock(self) -> Clock:
        return Clock() if isinstance(self._source, FaultTree) else self.names.clock

    @cached_property
    def declared(self) -> Values:
        """The spec's own values, whatever has been given since."""
        return Values(self.names, {}, self._value_of)

    @cached_property
    def values(self) -> Values:
        return self.declared

    @cached_property
    def sliders(self) -> list[Slider]:
        return sliders_of(self.values)

    @cached_property
    def candidates(self) -> list[tree.Expression]:
        return choice.candidates(self.values)

    @cached_property
    def system(self) -> System:
        return self._assembly_of(self.subject).system(self.values)

    def _assembly_of(self, expression: tree.Expression) -> Assembly:
        with deep_recursion():
            text = expression.span.text
            if text not in self.assemblies or not self.assemblies[text].suits(self.values):
                self.assemblies[text] = Assembler(self.values, self.declared).run(expression)
            return self.assemblies[text]

    @property
    def subject(self) -> tree.Expression:
        """The expression that is the system."""
        return choice.the_system(self.candidates)

    @property
    def span(self) -> Span:
        return self.subject.span

    @property
    def has_system(self) -> bool:
        return len(self.candidates) == 1

    @property
    def has_components(self) -> bool:
        """Whether there is a system to draw. A lone number or a count may be there only for a question's sake."""
        if not self.has_system:
            return False
        kind = self.values.kind(self.subject)
        return kind is not Kind.COUNT if self.names.bare else kind in choice.SYSTEM_KINDS

    @cached_property
    def questions(self) -> list[tree.Expression]:
        """The spec's own, as `read` gives them."""
        return [self.read(asked) for asked, _ in self.names.questions]

    def check_can_be_given(self, name: str) -> None:
        names, kinds = self.names, self.values.kinds
        if (kind := kinds.get(name, Kind.NUMBER)) is not Kind.NUMBER:
            advice = "Give its parameter a name in the spec, and change that"
            raise SpecError(f"`{name}` is {kind.value}, not a number. {advice}.", names.declarations[name].span)
        if name in kinds or name in names.symbols or name in names.asked_about:
            return
        numbers = [*(known for known, kind in kinds.items() if kind is Kind.NUMBER), *names.symbols]
        advice = f" Its numbers are {listed(numbers)}." if numbers else " Declare it in the spec first."
        raise SpecError(f"The spec has no name `{name}`.{did_you_mean(name, numbers) or advice}")

    @property
    def named_answers(self) -> list[tree.Name]:
        """The numbers that rest on a question, and that nothing else uses."""
        last = self.names.answers and self.names.answers - self.names.used - self.names.asked_about
        declared = [name for declaration in self.names.statements for name in declaration.names] if last else []
        return [name for name in declared if name.name in last and self.values.kind(name) is Kind.NUMBER]

    def questions_to_answer(self) -> list[tree.Expression]:
        """The spec's own questions, or else the most natural one."""
        if self.questions:
            return self.questions
        if self.named_answers:
            return [self.values.followed(name)._replace(span=name.span) for name in self.named_answers]
        if self.values.kind(self.subject) is Kind.COUNT:
            word = "mean()"
        elif self.system.is_repairable:
            word = "availability"
        elif self.system.unknown:
            word = "formula(reliability)" if self.system.is_timed else "formula"
        else:
            word = "mttf" if self.system.is_timed else "reliability"
        return [self.read(word)]

    def warnings(self, questions: Iterable[tree.Expression] = ()) -> list[SpecWarning]:
        """What looks amiss, given the spec's own questions and any others that are to be asked."""
        found = [*(self._source.warnings if isinstance(self._source, FaultTree) else ())]
        asked = [*map(self.read, questions), *self.questions]
        found += doubts.about_the_text(self.names)
        found += doubts.shadowed(asked)
        calls = self.questions_behind([*asked, *self.names.expressions] if self.names.answers else asked)
        subjects: dict[str, list[tree.Call]] = {"": []}
        for call in calls:
            subjects.setdefault(subject.span.text if (subject := subject_of(call)) else "", []).append(call)
        for text, own in subjects.items():
            with suppress(SpecError):  # There is no such system, which the first question that needs it will say.
                found += (self.about(cast(tree.Expression, subject_of(own[0]))) if text else self)._doubts(own)
        for call in calls:
            if call.word in OPTIMA:
                with suppress(SpecError):
                    self.values.of(call)
        return list(dict.fromkeys([*found, *[doubt for done in self.searches.values() for doubt in done.warnings]]))

    def _doubts(self, calls: Sequence[tree.Call]) -> list[SpecWarning]:
        """Those about the system, of which these questions are asked."""
        assembly = self._assembly_of(self.subject)
        laws = list({id(law): law for law in assembly.system(self.values).laws.values()}.values())
        is_asked_at_a_time = any(tree.TIME in QUESTIONS[call.word].places(call) for call in calls)
        found = [*doubts.given_under_gates(assembly.top, assembly.definitions, self.values), *assembly.warnings]
        # The moments of a lone distribution take in what lies below 0.
        is_a_life = not calls or any(call.word not in MOMENTS for call in calls)
        is_a_life |= self.values.kind(self.subject) is not Kind.DISTRIBUTION
        found += [doubt for law in laws for doubt in law.doubts() if is_a_life or not isinstance(doubt, BelowZero)]
        return [*found, *doubts.rates_as_chances(laws, is_asked_at_a_time)]


def _as_value(answer: Any, call: tree.Call) -> Any:
    if isinstance(answer, int):
        return decimals.in_range(Decimal(answer), call.span)
    if isinstance(answer, float) and not math.isnan(answer):
        return Decimal(repr(float(answer)))
    if isinstance(answer, list | tuple | np.ndarray):
        return [_as_value(item, call) for item in answer]
    advice = " Name one component, as in `importance(birnbaum, part=A)`." * isinstance(answer, dict)
    advice = advice or f" Ask it by itself, as `? {call.span.text}`."
    raise SpecError(f"The answer to this is not a number, so nothing can be worked out from it.{advice}", call.span)
