"""Tell whether two systems have the same structure function."""

from reldsl.limits import deep_recursion
from reldsl.structure.blocks import Block, Component, bottom_up
from reldsl.structure.budget import Budget, diagram_budget
from reldsl.structure.builder import Builder
from reldsl.structure.circuit import Circuit, Gate
from reldsl.structure.diagram import YES
from reldsl.structure.tangles import build, tangle_of
from reldsl.structure.wiring import ALWAYS, NEVER


def differing_state(first: Block, second: Block) -> set[str] | None:
    """A smallest set of failures, by name, that one system survives and the other does not; None if there is none."""
    systems = bottom_up(first), bottom_up(second)
    components = [block for blocks in systems for block in blocks if isinstance(block, Component)]
    names = list(dict.fromkeys([component.name for component in components]))
    row_of = {name: row for row, name in enumerate(names)}
    rows = {component: row_of[component.name] for component in components}
    circuit = Circuit(len(names))
    tops = [circuit.simplify(circuit.add_blocks(blocks, rows)) for blocks in systems]
    if tops[0] == tops[1]:
        return None
    if NEVER in tops:
        return set()
    # A gate over both systems gives them one order of inputs.
    varying = tuple([top for top in tops if top != ALWAYS])
    tangle, inputs = tangle_of(Gate(1, varying), circuit.gates)
    budget = diagram_budget("Comparing these systems", "Write the system with fewer shared parts.")
    order, builder, built = build(tangle, budget)
    roots = [built[number] for number in tangle.gates[-1].inputs] + [YES]
    failures = _fewest_failures(builder, roots[0], roots[1], budget)
    return None if failures is None else {names[inputs[order[position]]] for position in failures}


def _fewest_failures(builder: Builder, first: int, second: int, budget: Budget) -> tuple[int, ...] | None:
    """The fewest inputs to fail on a walk down both diagrams that ends in different answers."""
    known: dict[tuple[int, int], tuple[int, ...] | None] = {}

    def search(pair: tuple[int, int]) -> tuple[int, ...] | None:
        if pair[0] == pair[1] or max(pair) <= YES:
            return None if pair[0] == pair[1] else ()
        if pair not in known:
            pivot = min(builder.tested[pair[0]], builder.tested[pair[1]])
            high = [builder.high[node] if builder.tested[node] == pivot else node for node in pair]
            low = [builder.low[node] if builder.tested[node] == pivot else node for node in pair]
            best = search((high[0], high[1]))
            if best != ():
                rest = search((low[0], low[1]))
                if rest is not None and (best is None or len(rest) + 1 < len(best)):
                    best = (pivot, *rest)
            budget.spend(3 + len(best or ()) // 16)
            known[pair] = best
        return known[pair]

    with deep_recursion():
        return search((first, second))
