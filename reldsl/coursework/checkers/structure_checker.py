"""Checking that a system has the structure function of the exercise's."""

from collections import Counter
from dataclasses import replace

from reldsl.api import Model
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.names import rebuilt, refuse_unknown, renumbering
from reldsl.coursework.checkers.problem import Problem, Source
from reldsl.coursework.checkers.result import RIGHT, Drawing, Mistake, Result, wrong
from reldsl.coursework.readers.algebra import NotAStructure, state_in_words
from reldsl.coursework.readers.logic import FAILURE, WORKING
from reldsl.coursework.readers.structure_reader import ReadSystem, base_name, read_system
from reldsl.coursework.readers.text import code
from reldsl.errors import LimitError, SpecError, listed
from reldsl.evaluator.questions.answers import in_natural_order
from reldsl.evaluator.specs.assembly import RepeatedPart
from reldsl.evaluator.systems.compound import Compound
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Kind, kind_of
from reldsl.evaluator.words.standby import Standby
from reldsl.language import tree
from reldsl.limits import MAX_ANSWER_SURPLUS, small_diagrams
from reldsl.structure.blocks import Block, Component, Group, Network, bottom_up, components_of, with_members
from reldsl.structure.compare import differing_state
from reldsl.structure.states import working_blocks

WRONG_STRUCTURE = "wrong structure"
OTHER_FORM = "not in the form asked for"
STANDBY = Mistake(
    "standby and parallel confused",
    "The right parts back each other up, but not in the right way. Check which run all the time, in `parallel(...)`, "
    "and which wait their turn, in `standby(...)`, and in what order.",
)
OTHER_BLOCK = Mistake(
    "another kind of block",
    "The right parts back each other up, but not in the right way. Check the word that joins them, and their order.",
)

_MOST_EXTRA_MEMBERS = 4
_FORMS = {
    "network": "a network. Put each component on an arc, as in `network(s -> a: A, a -> t: B)`",
    "blocks": "blocks. Join the parts with `series`, `parallel` and `kofn`",
    "gates": "a fault tree. Join the events with `or_gate`, `and_gate` and `vote_gate`",
    "arithmetic": "sums, differences and products alone, as in `1 - (1 - A)*(1 - B)`",
}

Compounds = dict[Block, Compound]


class StructureChecker(Checker):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.key = problem.model.evaluation.system
        self.names = [component.name for component in self.key.laws]
        self.bases = set(map(base_name, self.names))
        is_fault_tree = problem.form == "gates" or (self.key.top.is_gate and not problem.form)
        self.sense = FAILURE if is_fault_tree else WORKING

    def check(self, text: str) -> Result:
        try:
            system = self.read(text)
        except NotAStructure as error:
            return Result(0.0, error.message, "not a structure function", f"Read as the function {code(text)}.")
        try:
            with small_diagrams():
                return replace(self._in_form(system, self._compare(system)), read_as=f"Read as {system}.")
        except LimitError:
            raise LimitError(
                "This is too tangled to check (MAX_ANSWER_DIAGRAM_SIZE). Use fewer shared parts."
            ) from None

    def carried_into(self, later: Problem, text: str) -> Problem | None:
        """A later problem as it would be if the system were the one in this answer, or None if it is about another."""
        evaluation = later.model.evaluation
        if not evaluation.has_system or differing_state(self.key.top, evaluation.system.top) is not None:
            return None
        own = self.read(text).model.evaluation
        if _members(own.system) > _members(self.key) + _MOST_EXTRA_MEMBERS:
            return None  # Each one would take a numerical convolution.
        components = {base_name(component.name) for component in own.system.laws}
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
        return later.about(
            Source(tree.Spec(evaluation.names.text, (*evaluation.names.time_unit, *statements, *system)))
        )

    def read(self, text: str) -> ReadSystem:
        system = read_system(text, {*self.bases, *self.names}, self.sense)
        own = system.model.evaluation.system
        sizes = {"components": (len(own.laws), len(self.key.laws)), "arcs": (_arcs(own), _arcs(self.key))}
        for what, (size, needed) in sizes.items():
            if size > 2 * needed + MAX_ANSWER_SURPLUS:
                raise LimitError(f"This has far more {what} than the system needs (MAX_ANSWER_SURPLUS). Use fewer.")
        return system

    def _in_form(self, system: ReadSystem, result: Result) -> Result:
        """The result, once the way in which the system is written has been taken into account."""
        form = self.problem.form
        if result.correct and form and not self._has_form(system):
            return Result(0.0, f"The structure is right, but the question asks for {_FORMS[form]}.", OTHER_FORM)
        if result.mistake == WRONG_STRUCTURE and self.sense is FAILURE and "arithmetic" in system.forms:
            advice = " In arithmetic, 1 means that a part works. To speak of failures, use gates, or `and` and `or`."
            return replace(result, message=result.message + advice, doubt="may use 1 to mean a failure")
        return result

    def _has_form(self, system: ReadSystem) -> bool:
        if self.problem.form != "network":
            return system.forms <= {self.problem.form}
        # An arc may hold parts in a row. It may hold other blocks only if those of the exercise's network do.
        top = system.model.evaluation.system.top
        is_plain = not _has_branches(top) or (isinstance(self.key.top, Network) and _has_branches(self.key.top))
        return isinstance(top, Network) and is_plain

    def _compare(self, system: ReadSystem) -> Result:
        model = system.model
        own_blocks = _compounds(model.evaluation.system)
        renamed = self._names_for_blocks_in_place(model)
        answer = rebuilt(model.evaluation.system.top, renamed, own_blocks)
        names = in_natural_order(component.name for component in components_of(answer))
        self._refuse_unknown(names)
        # The name of a block with members may stand for the whole of it, as it does in the structure function.
        key_blocks = {holder: law for holder, law in _compounds(self.key).items() if holder.name not in names}
        key = rebuilt(self.key.top, {}, key_blocks)

        failed, numbering = differing_state(answer, key), {}
        if failed is not None and (numbering := renumbering(answer, key)):
            failed = differing_state(rebuilt(key, {new: old for old, new in numbering.items()}, {}), answer)
        if failed is None:
            is_standby = all(isinstance(law, Standby) for law in [*own_blocks.values(), *key_blocks.values()])
            mistake = wrong(STANDBY if is_standby else OTHER_BLOCK)
            result = RIGHT if _described(own_blocks) == _described(key_blocks) else mistake
            return replace(result, drawing=Drawing(model))

        works = answer in working_blocks(answer, [c for c in components_of(answer) if c.name in failed])
        everything = names if numbering else in_natural_order({*names, *(c.name for c in components_of(key))})
        message = f"This is a different system. When {state_in_words(in_natural_order(failed), everything)}, " + (
            "yours works, but the real one fails." if works else "yours fails, but the real one works."
        )
        if not numbering:
            message += _about_the_parts(model, names, key)
        drawn = tuple(name for name in model.components if renamed.get(name, name) in failed)
        drawn += tuple(s.name for s in components_of(model.evaluation.system.top) if _has_failed(s, own_blocks, failed))
        return Result(0.0, message, WRONG_STRUCTURE, drawing=Drawing(model, drawn))

    def _refuse_unknown(self, names: list[str]) -> None:
        named = self.bases - {"_"}
        bases = {base_name(name) for name in names}
        if "_" in bases - self.bases:
            raise SpecError(f"Write each component by its name, not by its value: {listed(in_natural_order(named))}.")
        refuse_unknown(in_natural_order(bases - {"_"}), named)

    def _names_for_blocks_in_place(self, model: Model) -> dict[str, str]:
        """A block such as `cascade` that has no name is the exercise's next of its type that the answer leaves out."""
        own = model.evaluation.system.laws
        taken = {base_name(component.name) for component in own} - {"_"}
        free = {part: type(law) for part, law in self.key.laws.items() if base_name(part.name) not in taken}
        names: dict[str, str] = {}
        for mine, law in own.items():
            is_in_place = base_name(mine.name) == "_" and law.kind is Kind.SUBSYSTEM and not mine.members
            if is_in_place and (theirs := next((part for part, kind in free.items() if kind is type(law)), None)):
                names[mine.name] = theirs.name
                del free[theirs]
        return names


def _compounds(system: System) -> Compounds:
    return {component: law for component, law in system.laws.items() if isinstance(law, Compound)}


def _has_branches(top: Block) -> bool:
    return any(isinstance(block, Group) and block.needed < len(block.parts) for block in bottom_up(top))


def _arcs(system: System) -> int:
    return sum(len(block.arcs) for block in with_members(system.top) if isinstance(block, Network))


def _members(system: System) -> int:
    return sum(len(component.members) for component in system.laws)


def _described(blocks: Compounds) -> Counter[object]:
    """Each block's type, how many members it needs, and what they are made of, in their order if that matters."""

    def described(holder: Block, law: Compound) -> object:
        parts = [components_of(rebuilt(member, {}, blocks)) for member in holder.members]
        members = [tuple(sorted(base_name(component.name) for component in each)) for each in parts]
        return type(law), law.needed, tuple(members if law.is_ordered else sorted(members))

    return Counter(described(holder, law) for holder, law in blocks.items())


def _has_failed(component: Component, blocks: Compounds, failed: set[str]) -> bool:
    if component not in blocks:
        return False
    whole = rebuilt(component, {}, blocks)
    return whole not in working_blocks(whole, [part for part in components_of(whole) if part.name in failed])


def _about_the_parts(model: Model, names: list[str], key: Block) -> str:
    own, wanted = Counter(map(base_name, names)), Counter(base_name(c.name) for c in components_of(key))
    if missing := [base for base in wanted if base not in own and base != "_"]:
        return f" Yours leaves out {listed(missing)}."
    twice = "".join(f" {warning.message}" for warning in model.warnings if isinstance(warning, RepeatedPart))
    return twice or f" Check how many there are of {listed(base for base in own if own[base] != wanted[base])}."
