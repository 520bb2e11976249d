"""Split a system into modules: parts that share no component with the rest, and so fail independently of it."""

from __future__ import annotations

from collections import defaultdict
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
    pieces = _pieces(gates, top)
    for number, gate in gates.items():
        splitter.add(number, gate, *pieces[number])
    return ModuleTree(circuit.components, splitter.modules, splitter.renamed[top])


def _pieces(gates: dict[int, Gate], top: int) -> dict[int, tuple[list[list[int]], list[int]]]:
    """For each gate, the groups of inputs that are joined to all else only through it, and its other inputs.

    Taken without directions, such a group starts a biconnected component that hangs from the gate. Hopcroft and
    Tarjan's search finds them all in one pass.
    """
    neighbours: dict[int, list[int]] = defaultdict(list)
    for number, gate in gates.items():
        neighbours[number] += gate.inputs
        for inner in gate.inputs:
            neighbours[inner].append(number)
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
            earliest[number] = min(earliest[number], found[other])
        else:
            pending.pop()
            if pending:
                earliest[parent[number]] = min(earliest[parent[number]], earliest[number])
    # Each biconnected component goes by the first of its members that was found from the gate it hangs on.
    first: dict[int, int] = {}
    for number, above in parent.items():
        first[number] = number if earliest[number] >= found[above] else first[above]
    pieces = {}
    for number, gate in gates.items():
        groups, shared = defaultdict(list), []
        for inner in gate.inputs:
            if found[inner] > found[number] and parent[first[inner]] == number:
                groups[first[inner]].append(inner)
            else:
                shared.append(inner)
        pieces[number] = list(groups.values()), shared
    return pieces


class _Splitter:
    """Takes gates from the bottom up. One that is no module waits until it falls into the tangle of a higher one."""

    def __init__(self, components: int) -> None:
        self.modules: dict[int, Module] = {}
        self.renamed = {number: number for number in range(components)}
        self._components = components
        self._waiting: dict[int, Gate] = {}
        self._diagrams: dict[Tangle, tuple[Diagram, list[int]]] = {}
        self._budget = diagram_budget()

    def add(self, number: int, gate: Gate, groups: list[list[int]], shared: list[int]) -> None:
        if gate.kind:
            inputs = [self._module(gate.like([self.renamed[inner] for inner in group]), True) for group in groups]
            own = [self._module(gate.like(inputs), False)] if inputs else []
            if not shared:
                self.renamed[number] = own[0]
                return
            gate = gate.like(own + [self.renamed[inner] for inner in shared])
        else:
            gate = gate.like([self.renamed[inner] for inner in gate.inputs])
            if not shared:
                self.renamed[number] = self._module(gate, bool(gate.links) or len(groups) < len(gate.inputs))
                return
        # Waiting gates are numbered apart from the modules, but also from the bottom up.
        self.renamed[number] = WAITING + number
        self._waiting[WAITING + number] = gate

    def _module(self, gate: Gate, tangled: bool) -> int:
        if len(gate.inputs) == 1:
            return gate.inputs[0]
        number = self._components + len(self.modules)
        if tangled:
            tangle, inputs = tangle_of(gate, self._waiting)
            if tangle not in self._diagrams:
                self._diagrams[tangle] = diagram_of(tangle, self._budget)
            diagram, used = self._diagrams[tangle]
            self.modules[number] = Module(diagram, [inputs[position] for position in used])
        else:
            self.modules[number] = Module(Vote(gate.needed, len(gate.inputs)), list(gate.inputs))
        return number
