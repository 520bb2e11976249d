"""The system of a fault tree from a file, made straight from its gates.

Writing out a tree and working through the result takes longer than solving most trees. Its system needs neither.
"""

from __future__ import annotations

from contextlib import suppress

from reldsl.errors import Span, SpecError
from reldsl.evaluator.specs.assembly import Assembly
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.words.events import Fails
from reldsl.language import tree
from reldsl.language.fault_tree import FaultTree, Gate
from reldsl.limits import MAX_COMPONENTS, deep_recursion
from reldsl.structure.blocks import Block, Component, KOfN, Parallel, Series


def evaluation_of(faults: FaultTree) -> Evaluation:
    evaluation = Evaluation(faults)
    with deep_recursion(), suppress(SpecError):
        evaluation.assemblies[faults.top], evaluation.system = _assembled(faults)
        return evaluation
    return evaluation.checked()  # The spec has the place to point at, and knows what to do with a symbol.


def _assembled(faults: FaultTree) -> tuple[Assembly, System]:
    assembly, blocks, nowhere = Assembly(), dict[str, Block](), Span("", 0, 0)

    def named(name: str) -> Block:
        if name in faults.gates:
            blocks[name] = group(faults.gates[name], name)
        elif name in faults.events and len(assembly.definitions) < MAX_COMPONENTS:
            blocks[name] = component = Component(name=name)
            assembly.definitions[component] = tree.Name(name, nowhere)
        else:
            raise SpecError(f"`{name}` has no value, or is one event too many.")
        return blocks[name]

    def group(gate: Gate, name: str) -> Block:
        needed, inputs = gate
        parts = tuple([(blocks.get(i) or named(i)) if isinstance(i, str) else group(i, "") for i in inputs])
        if not 1 < needed < len(parts):
            return (Series if needed == 1 else Parallel)(parts, name=name, is_gate=True)
        if len(set(parts)) < len(parts):
            raise SpecError("A vote has one input twice.")
        return KOfN(parts, len(parts) - needed + 1, name=name, is_gate=True)

    assembly.top = named(faults.top)
    # Each distinct value is worked out once, in a spec of just those.
    written = {component: faults.events[component.name].text for component in assembly.definitions}
    examples = {text: component.name for component, text in written.items()}
    values = Evaluation(faults.spec(list(examples.values()))).values
    distinct = {text: values.law_of(tree.Name(name, nowhere)) for text, name in examples.items()}
    laws = {component: distinct[text] for component, text in written.items()}
    for component, law in laws.items():
        component.is_gate = type(law) is Fails
    return assembly, System(assembly.top, laws, assembly.structures)
