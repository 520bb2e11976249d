"""A system as numbered gates, free of constants and repeats: the form in which it is simplified."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from reldsl.structure.blocks import Block, Component, Group, Network
from reldsl.structure.ordering import in_sweep_order
from reldsl.structure.wiring import ALWAYS, NEVER, SINK, SOURCE, Link, Reduction, reached_from

MOST_ROUNDS_OF_SIMPLIFYING = 8


class Gate(NamedTuple):
    """At least `needed` inputs work; or, if it has links, a network whose links need the inputs in turn."""

    needed: int
    inputs: tuple[int, ...]
    links: tuple[Link, ...] = ()

    @property
    def kind(self) -> str | None:
        """`series` or `parallel` for the gates whose inputs may be regrouped at will."""
        return "parallel" if self.needed == 1 else "series" if self.needed == len(self.inputs) else None

    def like(self, inputs: Iterable[int]) -> "Gate":
        """A gate of the same kind over other inputs."""
        inputs, needed = tuple(inputs), self.needed
        return Gate(len(inputs) if 1 < needed == len(self.inputs) else needed, inputs, self.links)


class Circuit:
    """Components are numbered from 0, and each gate has a higher number than its inputs. No gate is constant."""

    def __init__(self, components: int) -> None:
        self.components = components
        self.gates: dict[int, Gate] = {}
        self._numbers: dict[tuple[Any, ...], int] = {}
        self._under: tuple[int | None, dict[int, Gate]] = None, {}  # the latest answer of `under`

    def add_blocks(self, blocks: Sequence[Block], rows: Mapping[Component, int]) -> int:
        """Add blocks that are listed from the bottom up, and return the number of the last."""
        number: dict[Any, int] = dict(rows)
        for block in blocks:
            if isinstance(block, Group):
                number[block] = self.vote(block.needed, [number[part] for part in block.parts])
            elif isinstance(block, Network):
                number[block] = self._network(block, number)
        return number[blocks[-1]]

    def vote(self, needed: int, inputs: list[int]) -> int:
        if inputs and min(inputs) < 0:
            needed -= inputs.count(ALWAYS)
            inputs = [number for number in inputs if number >= 0]
        if not 0 < needed <= len(inputs):
            return ALWAYS if needed <= 0 else NEVER
        return self.add(Gate(needed, tuple(inputs)))

    def add(self, gate: Gate) -> int:
        if len(set(gate.inputs)) < len(gate.inputs) and gate.kind:
            gate = gate.like(dict.fromkeys(gate.inputs))
        needed, inputs, links = gate
        if needed == 1 == len(inputs):
            return inputs[0]
        number = self._numbers.setdefault(
            gate if links else (needed, *sorted(inputs)), self.components + len(self.gates)
        )
        self.gates.setdefault(number, gate)
        return number

    def _network(self, network: Network, number: dict[Block, int]) -> int:
        place: dict[str, int] = defaultdict(lambda: len(place), {network.source: SOURCE, network.sink: SINK})
        ends = [number[network.nodes[end]] for end in (network.source, network.sink) if end in network.nodes]
        if network.source == network.sink:
            return self.vote(len(ends), ends)
        links = [
            Link(place[arc.tail], place[arc.head], arc.two_way, ALWAYS if arc.block is None else number[arc.block])
            for arc in network.arcs
        ]
        nodes = {place[node]: number[block] for node, block in network.nodes.items() if place[node] > SINK}
        nodes = {node: needs for node, needs in nodes.items() if needs != ALWAYS}
        between = self._connection(Reduction(links, nodes, self.vote).links(), nodes)
        return self.vote(len(ends) + 1, [*ends[:1], between, *ends[1:]])

    def _connection(self, links: list[Link], nodes: dict[int, int]) -> int:
        if len(links) <= 1:
            return links[0].needs if links else NEVER
        perfect = [link for link in links if link.needs == ALWAYS and link.tail not in nodes and link.head not in nodes]
        if SINK in reached_from(SOURCE, [step for link in perfect for step in link.directions()]):
            return ALWAYS
        links = in_sweep_order(links, nodes)
        inputs: list[int] = []
        for turn, link in enumerate(links):
            if link.needs != ALWAYS:
                links[turn] = link._replace(needs=len(inputs))
                inputs.append(link.needs)
        return self.add(Gate(0, tuple(inputs), tuple(links)))

    def under(self, top: int) -> dict[int, Gate]:
        """The gates that `top` depends on, itself included, from the bottom up."""
        if self._under[0] != top:
            wanted, found = {top}, []
            for number in range(top, self.components - 1, -1):
                if number in wanted:
                    found.append(number)
                    wanted.update(self.gates[number].inputs)
            self._under = top, {number: self.gates[number] for number in reversed(found)}
        return self._under[1]

    def simplify(self, top: int) -> int:
        """Rewrite a system so that more of it falls into independent modules."""
        top = self._coalesce(top)
        for _ in range(MOST_ROUNDS_OF_SIMPLIFYING):
            bundled = self._bundle(top)
            if bundled == top:
                break
            top = self._coalesce(bundled)
        return top

    def _coalesce(self, top: int) -> int:
        """series(A, series(B, C)) becomes series(A, B, C), unless the inner gate is used elsewhere too."""
        gates = self.under(top)
        kinds = {number: gate.kind for number, gate in gates.items()}
        user: dict[int, int | None] = {}  # of each gate that is used only once
        for number, gate in gates.items():
            for inner in gate.inputs:
                if inner in gates:
                    user[inner] = None if inner in user else number
        absorbed = {
            inner
            for inner, outer in user.items()
            if outer is not None and kinds[inner] == kinds[outer] and kinds[inner]
        }
        changed = set(absorbed)
        renamed: dict[int, int] = {}
        for number, gate in gates.items():
            if number in absorbed or changed.isdisjoint(gate.inputs):
                continue
            inputs, pending = [], list(reversed(gate.inputs))
            while pending:
                inner = pending.pop()
                if inner in absorbed:
                    pending += reversed(gates[inner].inputs)
                else:
                    inputs.append(renamed.get(inner, inner))
            renamed[number] = self.add(gate.like(inputs))
            changed.add(number)
        return renamed.get(top, top)

    def _bundle(self, top: int) -> int:
        """Inputs that only ever occur together, and under gates of one kind, get a gate of their own."""
        gates = self.under(top)
        users = defaultdict(list)
        for number, gate in gates.items():
            for inner in gate.inputs:
                users[inner].append(number)
        together = defaultdict(list)
        for inner, numbers in users.items():
            if len(numbers) > 1:
                together[tuple(numbers)].append(inner)
        bundles = {
            bundle[0]: bundle
            for numbers, bundle in together.items()
            if len(bundle) > 1 and {gates[number].kind for number in numbers} in ({"series"}, {"parallel"})
        }
        if not bundles:
            return top
        renamed: dict[int, int] = {}
        for number, gate in gates.items():
            for first in sorted(bundles.keys() & gate.inputs):
                bundle = bundles.pop(first)
                joined = self.add(gate.like([renamed.get(member, member) for member in bundle]))
                renamed.update(dict.fromkeys(bundle, joined))
            if not renamed.keys().isdisjoint(gate.inputs):
                renamed[number] = self.add(gate.like([renamed.get(inner, inner) for inner in gate.inputs]))
        return renamed[top]
