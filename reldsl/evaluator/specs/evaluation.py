"""A spec with its values worked out and its systems put together: what questions, steps and pictures draw on."""

import copy
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property

from reldsl.errors import Span, SpecError, SpecWarning, did_you_mean, listed
from reldsl.evaluator.specs import choice, doubts
from reldsl.evaluator.specs.assembly import Assembler, Assembly
from reldsl.evaluator.specs.resolver import Resolved, resolve
from reldsl.evaluator.specs.sliders import Slider, sliders_of
from reldsl.evaluator.specs.values import Values
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Kind, kind_of
from reldsl.evaluator.vocabulary.question import has_a_time, parse_question
from reldsl.language import tree
from reldsl.language.fault_tree import FaultTree
from reldsl.limits import deep_recursion


class Evaluation:
    """Each stage is worked out when it is first needed, so a fault tree's text is not written until then."""

    def __init__(self, source: tree.Spec | FaultTree) -> None:
        self._source = source
        self.assemblies: dict[str, Assembly] = {}  # by the text of each system, shared with all that `given` makes

    def checked(self) -> "Evaluation":
        """Report a mistake in a value or in a block at once, without waiting for a question."""
        self.sliders  # noqa: B018
        if self.has_system and (self.names.bare or self.values.of(self.candidates[0]) is Kind.SUBSYSTEM):
            self.system  # noqa: B018
        return self

    def given(self, numbers: Mapping[str, Decimal]) -> "Evaluation":
        """The same spec with other numbers. Its blocks and decision diagrams are reused where they suit."""
        other = Evaluation(self._source)
        other.names, other.declared, other.candidates = self.names, self.declared, self.candidates
        other.assemblies, other.values = self.assemblies, Values(self.names, {**self.values.given, **numbers})
        return other.checked()

    def about(self, expression: tree.Expression) -> "Evaluation":
        """The same spec, with another of its expressions as the system."""
        other = copy.copy(self)
        other.candidates, other.system = [expression], self._assembly_of(expression).system(self.values)
        return other

    @cached_property
    def names(self) -> Resolved:
        with deep_recursion():
            return resolve(self._source.spec() if isinstance(self._source, FaultTree) else self._source)

    @cached_property
    def declared(self) -> Values:
        """The spec's own values, whatever has been given since."""
        return Values(self.names, {})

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
        return self._assembly_of(choice.the_system(self.candidates)).system(self.values)

    def _assembly_of(self, expression: tree.Expression) -> Assembly:
        with deep_recursion():
            text = expression.span.text
            if text not in self.assemblies or not self.assemblies[text].suits(self.values):
                self.assemblies[text] = Assembler(self.values, self.declared).run(expression)
            return self.assemblies[text]

    @property
    def span(self) -> Span:
        """Where the system is written."""
        return choice.the_system(self.candidates).span

    @property
    def has_system(self) -> bool:
        return len(self.candidates) == 1

    @property
    def has_components(self) -> bool:
        """Whether there is a system to draw. A lone number or a count may be there only for a question's sake."""
        if not self.has_system:
            return False
        return bool(self.names.bare) or kind_of(self.values.of(self.candidates[0])) in choice.SYSTEM_KINDS

    def check_can_be_given(self, name: str) -> None:
        names, named = self.names, self.values.named
        if name in named and (kind := kind_of(named[name])) is not Kind.NUMBER:
            advice = "Give its parameter a name in the spec, and change that"
            raise SpecError(f"`{name}` is {kind.value}, not a number. {advice}.", names.declarations[name].span)
        if name in named or name in names.symbols or name in names.asked_about:
            return
        numbers = [*(known for known, value in named.items() if kind_of(value) is Kind.NUMBER), *names.symbols]
        advice = f" Its numbers are {listed(numbers)}." if numbers else " Declare it in the spec first."
        raise SpecError(f"The spec has no name `{name}`.{did_you_mean(name, numbers) or advice}")

    def questions_to_answer(self) -> list[tree.Expression]:
        """The spec's own questions, or else the most natural one."""
        if self.names.questions:
            return [asked for asked, _ in self.names.questions]
        if self.system.is_repairable:
            word = "availability"
        elif self.system.unknown:
            word = "formula(reliability)" if self.system.is_timed else "formula"
        else:
            word = "mttf" if self.system.is_timed else "reliability"
        return [parse_question(word)]

    def warnings(self, questions: Iterable[tree.Expression] = ()) -> list[SpecWarning]:
        """What looks amiss, given the spec's own questions and any others that are to be asked."""
        found = [*(self._source.warnings if isinstance(self._source, FaultTree) else ())]
        found += doubts.about_the_text(self.names)
        try:
            assembly = self._assembly_of(choice.the_system(self.candidates))
            laws = list({id(law): law for law in assembly.system(self.values).laws.values()}.values())
        except SpecError:
            return found  # There is no system, which the first question that needs one will say.
        is_asked_at_a_time = any(map(has_a_time, [*questions, *(asked for asked, _ in self.names.questions)]))
        found += doubts.given_under_gates(assembly.top, assembly.definitions, self.values)
        found += [*assembly.warnings, *[doubt for law in laws for doubt in law.doubts()]]
        return [*found, *doubts.rates_as_chances(laws, is_asked_at_a_time)]
