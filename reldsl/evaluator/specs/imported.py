"""The system of a fault tree from a file, made straight from its gates.

Writing out a tree and working through the result takes longer than solving most trees. Its system needs neither.
"""

import re
from contextlib import suppress
from decimal import Decimal

from reldsl.errors import Span, SpecError
from reldsl.evaluator.specs.assembly import Assembly
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Law
from reldsl.evaluator.words.events import Fails
from reldsl.language import tree
from reldsl.language.fault_tree import FaultTree, Gate
from reldsl.limits import MAX_COMPONENTS, deep_recursion
from reldsl.structure.blocks import Block, Component, KOfN, Parallel, Series

_PLAIN_CHANCE = re.compile(r"fails\((0\.[0-9]+|[0-9](?:\.[0-9]+)?[eE]-0*[1-9][0-9]{0,2})\)")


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
    # Each distinct value is worked out once. Most are a plain number, which needs no parsing.
    written = {component: faults.events[component.name].text for component in assembly.definitions}
    examples = {text: tree.Name(component.name, nowhere) for component, text in written.items()}
    distinct: dict[str, Law] = {
        text: Fails(expression=name, written={"q": name}, q=Decimal(found[1]))
        for text, name in examples.items()
        if (found := _PLAIN_CHANCE.fullmatch(text))
    }
    if others := {text: name for text, name in examples.items() if text not in distinct}:
        values = Evaluation(faults.spec([name for name, _ in others.values()])).values
        distinct |= {text: values.law_of(name) for text, name in others.items()}
    laws: dict[Block, Law] = {component: distinct[text] for component, text in written.items()}
    for component, law in laws.items():
        component.is_gate = type(law) is Fails
    return assembly, System(assembly.top, laws, assembly.structures)
