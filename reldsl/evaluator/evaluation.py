"""A spec with its values worked out and its system put together: what questions, steps and pictures draw on."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property

from reldsl.errors import LimitError, Span, SpecError, SpecWarning, did_you_mean, listed, pointing_at
from reldsl.evaluator import choice, doubts, repairs
from reldsl.evaluator.assembly import Assembly, assemble
from reldsl.evaluator.laws import Kind, Law, Unknown, kind_of
from reldsl.evaluator.questions import has_a_time, parse_question
from reldsl.evaluator.system_lifetime import SystemLifetime
from reldsl.evaluator.values import Values
from reldsl.evaluator.words import WORDS
from reldsl.language import tree
from reldsl.language.resolver import Resolved, names_in
from reldsl.lifetimes.distribution import Distribution, Fixed
from reldsl.lifetimes.mechanisms.standby import Standby
from reldsl.limits import MAX_STANDBY_NESTING, deep_recursion
from reldsl.structure.blocks import Block, Component, components_of
from reldsl.structure.structure import Structure


class Evaluation:
    """`earlier` is the same spec with other numbers. Its blocks and decision diagrams are reused where they suit."""

    file_warnings: tuple[SpecWarning, ...] = ()  # about the file that the spec was translated from

    def __init__(self, names: Resolved, given: Mapping[str, Decimal], earlier: Evaluation | None = None) -> None:
        self.names = names
        self._laws: dict[Component, Law] = {}
        self._lifetimes: dict[Block, SystemLifetime] = {}
        with deep_recursion():
            self.values = Values(names, given)
            self.sliders = self.values.sliders()
            self.file_warnings = earlier.file_warnings if earlier else ()
            self.declared: Values = earlier.declared if earlier else self.values
            self._candidates: list[tree.Expression] = earlier._candidates if earlier else choice.candidates(self.values)
            if earlier and earlier._is_assembled and earlier.assembly.suits(self.values):
                self.assembly = earlier.assembly
            if names.bare or (self._candidates and self.values.of(self._candidates[0]) is Kind.SUBSYSTEM):
                self._check_system()

    def _check_system(self) -> None:
        """Report a mistake in a block at once, without waiting for a question."""
        if len(self._candidates) == 1:
            for component in self.assembly.definitions:
                self.law(component)

    @property
    def _is_assembled(self) -> bool:
        return "assembly" in vars(self)

    @property
    def has_system(self) -> bool:
        return len(self._candidates) == 1

    @property
    def has_components(self) -> bool:
        """Whether there is a system to draw. A lone number or a count may be there only for a question's sake."""
        if not self.has_system:
            return False
        return bool(self.names.bare) or kind_of(self.values.of(self._candidates[0])) in choice.SYSTEM_KINDS

    def check_can_be_given(self, name: str) -> None:
        names, named = self.names, self.values.named
        if name in named and (kind := kind_of(named[name])) is not Kind.NUMBER:
            advice = "Give its parameter a name in the spec, and change that"
            raise SpecError(f"`{name}` is {kind.value}, not a number. {advice}.", names.declarations[name].span)
        if (
            name in named
            or name in names.symbols
            or any(name == use.name for q in names.questions for use in names_in(q.asked))
        ):
            return
        numbers = [*(known for known, value in named.items() if kind_of(value) is Kind.NUMBER), *names.symbols]
        advice = f" Its numbers are {listed(numbers)}." if numbers else " Declare it in the spec first."
        raise SpecError(f"The spec has no name `{name}`.{did_you_mean(name, numbers) or advice}")

    def questions_to_answer(self) -> list[tree.Expression]:
        """The spec's own questions, or else the most natural one."""
        if self.names.questions:
            return [asked for asked, _ in self.names.questions]
        if self.is_repairable:
            word = "availability"
        elif any(law.unknown for law in self.laws()):
            word = "formula(reliability)" if self.is_timed() else "formula"
        else:
            word = "mttf" if self.is_timed() else "reliability"
        return [parse_question(word)]

    @cached_property
    def assembly(self) -> Assembly:
        with deep_recursion():
            return assemble(choice.the_system(self._candidates), self.values, self.declared)

    @property
    def system(self) -> Block:
        return self.assembly.top

    @property
    def span(self) -> Span:
        """Where the system is written."""
        return choice.the_system(self._candidates).span

    def structure(self, block: Block | None = None) -> Structure:
        """The structure of the system, or of one block in it."""
        return self.assembly.structure_of(block or self.system)

    def units(self, component: Component) -> tuple[Block, ...]:
        """The units of a standby component in the order of their use; nothing for any other."""
        return self.assembly.units.get(component, ())

    def law(self, component: Component) -> Law:
        if component not in self._laws:
            expression = self.assembly.definitions[component]
            value = self.values.of(expression)
            if isinstance(value, (Decimal, Unknown)):
                value = self.values.chance(value, expression)
            elif not isinstance(value, Law):
                value = self._standby_law(component, expression)
            self._laws[component] = value
        return self._laws[component]

    def _standby_law(self, standby: Component, call: tree.Expression) -> Law:
        assert isinstance(call, tree.Call)
        law = self.values.law(WORDS["standby"], call)
        if law.built:
            return law
        units = self.units(standby)
        inside = [self.law(component) for unit in units for component in components_of(unit)]
        for part in inside:
            if part.kind is Kind.REPAIRABLE:
                raise SpecError("A standby unit cannot be repairable. Use `parallel` for parts that are.", call.span)
            law.unknown = law.unknown or part.unknown
            law.is_timed |= part.is_timed
            law.size = max(law.size, 1 + part.size * (part.word == "standby"))
        if law.size > MAX_STANDBY_NESTING:
            raise LimitError(
                f"Standby nests deeper than the limit of {MAX_STANDBY_NESTING} (MAX_STANDBY_NESTING). Flatten it.",
                call.span,
            )
        if not law.unknown:
            alike = {unit.batch or unit: unit for unit in units}
            lives = {key: self._life(unit) for key, unit in alike.items()}
            switch = law.arguments["switch"].built if "switch" in law.arguments else Fixed(0.0, -math.inf)
            with pointing_at(call.span):
                in_turn = tuple(lives[unit.batch or unit] for unit in units)
                law.built = Standby(in_turn, float(law.arguments.get("dormant", 0)), switch)
        return law

    def _life(self, block: Block) -> Distribution:
        return self.known_law(block).built if isinstance(block, Component) else self.unrepaired(block)

    def known_law(self, component: Component) -> Law:
        law = self.law(component)
        if law.unknown:
            raise self.values.missing(law.unknown)
        return law

    def laws(self, block: Block | None = None) -> list[Law]:
        """The law of each component of the system or the block, in the order of its structure."""
        known = self._laws.get
        return [known(component) or self.law(component) for component in self.structure(block).components]

    def is_timed(self, block: Block | None = None) -> bool:
        return any(law.is_timed for law in self.laws(block))

    @cached_property
    def is_repairable(self) -> bool:
        return any(law.kind is Kind.REPAIRABLE for law in self.laws())

    def unrepaired(self, block: Block | None = None) -> SystemLifetime:
        """The lifetime of the system or the block, if nothing in it were ever repaired."""
        block = block or self.system
        if block not in self._lifetimes:
            structure = self.structure(block)
            laws = [self.known_law(component) for component in structure.components]
            lives = [law.built.life if law.kind is Kind.REPAIRABLE else law.built for law in laws]
            self._lifetimes[block] = SystemLifetime(structure, lives)
        return self._lifetimes[block]

    @cached_property
    def repair_prolongs_life(self) -> bool:
        """Whether some repairable part can fail, and be put right, while the system carries on."""
        return self.is_repairable and repairs.prolongs_life(self.structure(), self.laws())

    @cached_property
    def lifetime(self) -> Distribution:
        """The time to the system's first failure."""
        unrepaired = self.unrepaired()
        if not self.repair_prolongs_life:
            return unrepaired
        first_failure = repairs.first_failure(self.structure(), self.laws())
        return SystemLifetime(Structure(Component()), [first_failure])

    def warnings(self, questions: Iterable[tree.Expression] = ()) -> list[SpecWarning]:
        """What looks amiss, given the spec's own questions and any others that are to be asked."""
        found = [*self.file_warnings, *doubts.about_the_text(self.names)]
        try:
            assembly = self.assembly
            laws = dict.fromkeys(self.law(component) for component in assembly.definitions)
        except SpecError:
            return found  # There is no system, which the first question that needs one will say.
        is_asked_at_a_time = any(map(has_a_time, [*questions, *(asked for asked, _ in self.names.questions)]))
        about_laws = [doubt(law) for law in laws for doubt in (doubts.mass_below_zero, doubts.odd_parameter)]
        about_laws.append(doubts.rates_as_chances(laws, is_asked_at_a_time))
        found += doubts.given_under_gates(assembly.top, assembly.definitions, self.values)
        return [*found, *assembly.warnings, *filter(None, about_laws)]
