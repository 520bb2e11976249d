"""The evaluation of a fault tree from a file, which puts off writing its spec until something needs the text.

Writing out a tree and working through the result takes longer than solving most trees. Its structure and its
lifetime need neither: the gates become blocks directly, and each distinct value is worked out once.
"""

from __future__ import annotations

from functools import cached_property

from reldsl.errors import SpecError
from reldsl.evaluator.assembly import Assembly
from reldsl.evaluator.evaluation import Evaluation
from reldsl.evaluator.laws import Law, Slider
from reldsl.evaluator.system_lifetime import SystemLifetime
from reldsl.evaluator.values import Values
from reldsl.language import tree
from reldsl.language.fault_tree import FaultTree, Gate
from reldsl.language.resolver import Resolved, resolve
from reldsl.limits import MAX_COMPONENTS, deep_recursion
from reldsl.structure.blocks import Block, Component, KOfN, Parallel, Series, components_of
from reldsl.structure.structure import Structure


def evaluation_of(faults: FaultTree) -> Evaluation:
    try:
        with deep_recursion():
            evaluation: Evaluation = _ImportedEvaluation(faults)
    except SpecError:
        evaluation = _as_written(faults)  # The spec has the place to point at, and knows what to do with a symbol.
    evaluation.file_warnings = faults.warnings
    return evaluation


def _as_written(faults: FaultTree) -> Evaluation:
    with deep_recursion():
        return Evaluation(resolve(faults.spec()), {})


class _ImportedEvaluation(Evaluation):
    is_repairable = False

    def __init__(self, faults: FaultTree) -> None:
        self._faults, self._laws, self._lifetimes = faults, {}, {}
        self._blocks: dict[str, Block] = {}
        self._structure = Structure(self._named(faults.top))
        components = self._structure.components
        if len(components) > MAX_COMPONENTS:
            raise SpecError("There are too many components.")
        written = [faults.events[component.name].text for component in components]
        examples = dict(zip(written, [component.name for component in components], strict=True))
        values = Values(resolve(faults.spec(list(examples.values()))), {})
        laws = {text: law for text, name in examples.items() if isinstance(law := values.named[name], Law)}
        self._is_timed = any(law.is_timed for law in laws.values())
        self._lifetimes[self.system] = SystemLifetime(self._structure, [laws[text].built for text in written])

    def _named(self, name: str) -> Block:
        if name in self._faults.events:
            block: Block = Component(name=name, is_gate=self._faults.events[name].text.startswith("fails("))
        elif name in self._faults.gates:
            block = self._group(self._faults.gates[name], name)
        else:
            raise SpecError(f"`{name}` has no value.")
        self._blocks[name] = block
        return block

    def _group(self, gate: Gate, name: str) -> Block:
        needed, inputs = gate
        made = self._blocks.get
        parts = tuple([(made(i) or self._named(i)) if isinstance(i, str) else self._group(i, "") for i in inputs])
        if 1 < needed < len(parts):
            return KOfN(parts, len(parts) - needed + 1, name=name, is_gate=True)
        return (Series if needed == 1 else Parallel)(parts, name=name, is_gate=True)

    @property
    def system(self) -> Block:
        return self._structure.top

    def structure(self, block: Block | None = None) -> Structure:
        return self._structure if block in (None, self.system) else super().structure(block)

    def is_timed(self, block: Block | None = None) -> bool:
        return super().is_timed(block) if block else self._is_timed

    # All the rest comes from the spec.

    @cached_property
    def _written(self) -> Evaluation:
        return _as_written(self._faults)

    @cached_property
    def names(self) -> Resolved:  # type: ignore[override]
        return self._written.names

    @cached_property
    def values(self) -> Values:  # type: ignore[override]
        return self._written.values

    @cached_property
    def declared(self) -> Values:  # type: ignore[override]
        return self.values

    @cached_property
    def sliders(self) -> list[Slider]:  # type: ignore[override]
        return self._written.sliders

    @cached_property
    def _candidates(self) -> list[tree.Expression]:  # type: ignore[override]
        return self._written._candidates

    @property
    def _is_assembled(self) -> bool:
        return True

    @cached_property
    def assembly(self) -> Assembly:
        """That of the spec, with the blocks that are already made in the place of its own, which are just like them."""
        written = self._written.assembly
        pairs = zip(self._structure.components, components_of(written.top), strict=True)
        definitions = {ours: written.definitions[theirs] for ours, theirs in pairs}
        assembly = Assembly(definitions, warnings=written.warnings, structures={self.system: self._structure})
        assembly.top = self.system
        return assembly
