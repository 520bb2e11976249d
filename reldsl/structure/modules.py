"""Split a system into modules: parts that share no component with the rest, and so fail independently of it."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from reldsl.structure.budget import diagram_budget
from reldsl.structure.circuit import Circuit, Gate
from reldsl.structure.diagram import Diagram
from reldsl.structure.tangles import Tangle, diagram_of, tangle_of

WAITING = 1 << 29


class Vote(NamedTuple):
    """At least `needed` of `size` independent inputs work. Series and parallel are the two extremes."""

    needed: int
    size: int


class Module(NamedTuple):
    rule: Vote | Diagram
    inputs: list[int]


@dataclass(frozen=True)
class ModuleTree:
    """The components are numbered from 0 and the modules on from those, each after its inputs.

    `top` is the number of the system itself, or else ALWAYS or NEVER.
    """

    components: int
    modules: dict[int, Module]
    top: int

    def __len__(self) -> int:
        return self.components + len(self.modules)


def modules_of(circuit: Circuit, top: int) -> ModuleTree:
    top = circuit.simplify(top)
    gates = circuit.under(top)
    if not gates:
        return ModuleTree(circuit.components, {}, top)
    splitter = _Splitter(circuit.components)
    alone = _alone(gates)
    pieces = _pieces({number: gate for number, gate in gates.items() if number not in alone}, top, alone)
    for number, gate in gates.items():
        if number in pieces:
            splitter.add(number, gate, *pieces[number])
        else:
            splitter.add_independent(number, gate)
    return ModuleTree(circuit.components, splitter.modules, splitter.renamed[top])


def _alone(gates: dict[int, Gate]) -> set[int]:
    """What is used only once and holds nothing shared. Most of a system is, and needs no search."""
    uses = Counter([inner for gate in gates.values() for inner in gate.inputs])
    alone = {number for number, count in uses.items() if count == 1}
    for number, gate in gates.items():
        if not alone.issuperset(gate.inputs):
            alone.discard(number)
    return alone


def _pieces(gates: dict[int, Gate], top: int, alone: set[int]) -> dict[int, tuple[list[list[int]], list[int]]]:
    """For each gate, the groups of inputs that are joined to all else only through it, and its other inputs.

    Taken without directions, such a group starts a biconnected component that hangs from the gate.
    """
    neighbours: dict[int, list[int]] = defaultdict(list)
    for number, gate in gates.items():
        for inner in gate.inputs:
            if inner not in alone:
                neighbours[number].append(inner)
                neighbours[inner].append(number)
    found, parent, first = _biconnected_components(neighbours, top)
    pieces = {}
    for number, gate in gates.items():
        groups: dict[int, list[int]] = {}
        shared = []
        for inner in gate.inputs:
            if inner in alone:
                groups[inner] = [inner]
            elif found[inner] > found[number] and parent[first[inner]] == number:
                groups.setdefault(first[inner], []).append(inner)
            else:
                shared.append(inner)
        pieces[number] = list(groups.values()), shared
    return pieces


def _biconnected_components(neighbours: dict[int, list[int]], top: int) -> tuple[dict[int, int], ...]:
    """Hopcroft and Tarjan's search: when each node was found, from which, and the first found of its component."""
    found, earliest, parent = {top: 0}, {top: 0}, {}
    pending = [(top, iter(neighbours[top]))]
    while pending:
        number, others = pending[-1]
        for other in others:
            if other not in found:
                found[other] = earliest[other] = len(found)
                parent[other] = number
                pending.append((other, iter(neighbours[other])))
                break
            if found[other] < earliest[number]:
                earliest[number] = found[other]
        else:
            pending.pop()
            if pending and earliest[number] < earliest[parent[number]]:
                earliest[parent[number]] = earliest[number]
    first: dict[int, int] = {}
    for number, above in parent.items():
        first[number] = number if earliest[number] >= found[above] else first[above]
    return found, parent, first


class _Splitter:
    """Takes gates from the bottom up. One that is no module waits until it falls into the tangle of a higher one."""

    def __init__(self, components: int) -> None:
        self.modules: dict[int, Module] = {}
        self.renamed = {number: number for number in range(components)}
        self._components = components
        self._waiting: dict[int, Gate] = {}
        self._diagrams: dict[Tangle, tuple[Diagram, list[int]]] = {}
        self._budget = diagram_budget()

    def add_independent(self, number: int, gate: Gate) -> None:
        inputs = [self.renamed[inner] for inner in gate.inputs]
        if gate.links:
            self.renamed[number] = self._tangled(gate.like(inputs))
        else:
            self.renamed[number] = self._vote(gate.needed, inputs)

    def add(self, number: int, gate: Gate, groups: list[list[int]], shared: list[int]) -> None:
        renamed = self.renamed
        if not shared and len(groups) == len(gate.inputs):
            self.add_independent(number, gate)
            return
        if gate.kind:
            inputs = [
                self._tangled(gate.like([renamed[inner] for inner in group])) if len(group) > 1 else renamed[group[0]]
                for group in groups
            ]
            own = [self._vote(1 if gate.needed == 1 else len(inputs), inputs)] if inputs else []
            if not shared:
                renamed[number] = own[0]
                return
            gate = gate.like(own + [renamed[inner] for inner in shared])
        else:
            gate = gate.like([renamed[inner] for inner in gate.inputs])
            if not shared:
                renamed[number] = self._tangled(gate)
                return
        # Waiting gates are numbered apart from the modules, but also from the bottom up.
        self.renamed[number] = WAITING + number
        self._waiting[WAITING + number] = gate

    def _vote(self, needed: int, inputs: list[int]) -> int:
        return self._module(Vote(needed, len(inputs)), inputs) if len(inputs) > 1 else inputs[0]

    def _tangled(self, gate: Gate) -> int:
        if len(gate.inputs) == 1:
            return gate.inputs[0]
        tangle, inputs = tangle_of(gate, self._waiting)
        if tangle not in self._diagrams:
            self._diagrams[tangle] = diagram_of(tangle, self._budget)
        diagram, used = self._diagrams[tangle]
        return self._module(diagram, [inputs[position] for position in used])

    def _module(self, rule: Vote | Diagram, inputs: list[int]) -> int:
        number = self._components + len(self.modules)
        self.modules[number] = Module(rule, inputs)
        return number
