"""Checking that a system has the structure function of the exercise's."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from reldsl.api import Model
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.names import rebuilt, refuse_unknown, renumbering
from reldsl.coursework.checkers.problem import Problem, Source
from reldsl.coursework.checkers.result import RIGHT, Drawing, Mistake, Result, wrong
from reldsl.coursework.readers.algebra import NotAStructure, state_in_words
from reldsl.coursework.readers.structure_reader import System, base_name, read_system
from reldsl.coursework.readers.text import code
from reldsl.errors import LimitError, SpecError, listed
from reldsl.evaluator.answers import in_natural_order
from reldsl.evaluator.laws import Kind, kind_of
from reldsl.language import tree
from reldsl.limits import MAX_ANSWER_SURPLUS, small_diagrams
from reldsl.structure.blocks import Block, Component, Network, bottom_up, components_of
from reldsl.structure.compare import differing_state
from reldsl.structure.states import working_blocks

WRONG_STRUCTURE = "wrong structure"
STANDBY = Mistake(
    "standby and parallel confused",
    "The right parts back each other up, but not in the right way. Check which run all the time, in `parallel(...)`, "
    "and which wait their turn, in `standby(...)`, and in what order.",
)

_MOST_EXTRA_SPARES = 4

Units = dict[Component, tuple[Block, ...]]


class StructureChecker(Checker):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.top = problem.model.evaluation.system
        self.assembly = problem.model.evaluation.assembly
        self.bases = {base_name(component.name) for component in self.assembly.definitions}

    def check(self, text: str) -> Result:
        try:
            system = self._read(text)
        except NotAStructure as error:
            return Result(0.0, error.message, "not a structure function", f"Read as the function {code(text)}.")
        try:
            with small_diagrams():
                return replace(self._compare(system), read_as=f"Read as {system}.")
        except LimitError:
            raise LimitError(
                "This is too tangled to check (MAX_ANSWER_DIAGRAM_SIZE). Use fewer shared parts."
            ) from None

    def carried_into(self, later: Problem, text: str) -> Problem | None:
        """A later problem as it would be if the system were the one in this answer, or None if it is about another."""
        evaluation = later.model.evaluation
        if not evaluation.has_system or differing_state(self.top, evaluation.system) is not None:
            return None
        own = self._read(text).model.evaluation
        if _spares(own.assembly.units) > _spares(self.assembly.units) + _MOST_EXTRA_SPARES:
            return None  # Each one would take a numerical convolution.
        components = {base_name(component.name) for component in own.assembly.definitions}
        declarations = dict(evaluation.names.declarations)
        for name, declaration in own.names.declarations.items():
            is_block = kind_of(own.values.named[name]) in (Kind.SUBSYSTEM, Kind.COPIES) and name not in components
            if is_block or (name not in declarations and base_name(name) not in self.bases):
                declarations[name] = declaration
        statements = [d._replace(names=(tree.Name(name, d.span),)) for name, d in declarations.items()]
        for name in [*own.names.symbols, *own.names.declarations]:
            if name not in declarations and base_name(name) in declarations:
                original = tree.Name(base_name(name), own.span)
                statements.append(tree.Declaration((tree.Name(name, own.span),), original, None, own.span))
        system = own.names.bare or (tree.Name(own.span.text, own.span),)
        return later.about(Source(tree.Spec(evaluation.names.text, (*statements, *system))))

    def _read(self, text: str) -> System:
        system = read_system(text, self.bases)
        assembly = system.model.evaluation.assembly
        sizes = {
            "components": (len(assembly.definitions), len(self.assembly.definitions)),
            "arcs": (_arcs(assembly.top, assembly.units), _arcs(self.top, self.assembly.units)),
        }
        for what, (size, needed) in sizes.items():
            if size > 2 * needed + MAX_ANSWER_SURPLUS:
                raise LimitError(f"This has far more {what} than the system needs (MAX_ANSWER_SURPLUS). Use fewer.")
        return system

    def _compare(self, system: System) -> Result:
        model = system.model
        own_units = model.evaluation.assembly.units
        renamed = self._names_for_blocks_in_place(model)
        answer = rebuilt(model.evaluation.system, renamed, own_units)
        names = in_natural_order(component.name for component in components_of(answer))
        self._refuse_unknown(names)
        # The name of a standby block may stand for the whole of it, as it does in the structure function.
        key_units = {standby: units for standby, units in self.assembly.units.items() if standby.name not in names}
        key = rebuilt(self.top, {}, key_units)

        failed, numbering = differing_state(answer, key), {}
        if failed is not None and (numbering := renumbering(answer, key)):
            failed = differing_state(rebuilt(key, {new: old for old, new in numbering.items()}, {}), answer)
        if failed is None:
            is_right = _turns(own_units) == _turns(key_units)
            return replace(RIGHT if is_right else wrong(STANDBY), drawing=Drawing(model))

        works = answer in working_blocks(answer, [c for c in components_of(answer) if c.name in failed])
        everything = names if numbering else in_natural_order({*names, *(c.name for c in components_of(key))})
        message = f"This is a different system. When {state_in_words(in_natural_order(failed), everything)}, " + (
            "yours works, but the real one fails." if works else "yours fails, but the real one works."
        )
        if not numbering:
            message += _about_the_parts(model, names, key)
        drawn = tuple(name for name in model.components if renamed.get(name, name) in failed)
        drawn += tuple(s.name for s in components_of(model.evaluation.system) if _has_failed(s, own_units, failed))
        return Result(0.0, message, WRONG_STRUCTURE, drawing=Drawing(model, drawn))

    def _refuse_unknown(self, names: list[str]) -> None:
        named = self.bases - {"_"}
        bases = {base_name(name) for name in names}
        if "_" in bases - self.bases:
            raise SpecError(f"Write each component by its name, not by its value: {listed(in_natural_order(named))}.")
        refuse_unknown(in_natural_order(bases - {"_"}), named)

    def _names_for_blocks_in_place(self, model: Model) -> dict[str, str]:
        """A `stress_strength` or `cascade` that has no name is the exercise's next one that the answer leaves out."""
        own, key = model.evaluation, self.problem.model.evaluation
        taken = {base_name(component.name) for component in own.assembly.definitions} - {"_"}
        names: dict[str, str] = {}
        for word in ("stress_strength", "cascade"):
            unnamed = [c for c in own.assembly.definitions if base_name(c.name) == "_" and own.law(c).word == word]
            free = [c for c in self.assembly.definitions if unnamed and key.law(c).word == word]
            free = [component for component in free if base_name(component.name) not in taken]
            names |= {mine.name: theirs.name for mine, theirs in zip(unnamed, free, strict=False)}
        return names


def _arcs(top: Block, units: Units) -> int:
    tops = [top, *(unit for inner in units.values() for unit in inner)]
    return sum(len(block.arcs) for each in tops for block in bottom_up(each) if isinstance(block, Network))


def _spares(units: Units) -> int:
    return sum(map(len, units.values()))


def _turns(units: Units) -> Counter[tuple[tuple[str, ...], ...]]:
    """For each standby block, what each of its units is made of, in the order of their use."""

    def made_of(unit: Block) -> tuple[str, ...]:
        return tuple(sorted(base_name(component.name) for component in components_of(rebuilt(unit, {}, units))))

    return Counter(tuple(map(made_of, in_turn)) for in_turn in units.values())


def _has_failed(component: Component, units: Units, failed: set[str]) -> bool:
    if component not in units:
        return False
    standby = rebuilt(component, {}, units)
    return standby not in working_blocks(standby, [part for part in components_of(standby) if part.name in failed])


def _about_the_parts(model: Model, names: list[str], key: Block) -> str:
    own, wanted = Counter(map(base_name, names)), Counter(base_name(c.name) for c in components_of(key))
    if missing := [base for base in wanted if base not in own and base != "_"]:
        return f" Yours leaves out {listed(missing)}."
    twice = "".join(f" {warning.message}" for warning in model.warnings if "twice" in warning.message)
    return twice or f" Check how many there are of {listed(base for base in own if own[base] != wanted[base])}."
