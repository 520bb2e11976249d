"""Make the decision diagram of a tangle: gates that share inputs, so that no closed rule applies."""

from typing import NamedTuple

from reldsl.errors import LimitError
from reldsl.structure.budget import Budget
from reldsl.structure.builder import Builder
from reldsl.structure.circuit import Gate
from reldsl.structure.diagram import Diagram
from reldsl.structure.input_order import promising_orders
from reldsl.structure.sweep import sweep

FIRST_TRIAL, TRIAL_PER_WIRE = 2000, 5
LATER_TRIALS = 300_000


class Tangle(NamedTuple):
    """Independent inputs numbered from 0, then gates numbered on from those, each after what it holds."""

    size: int
    gates: tuple[Gate, ...]


def tangle_of(top: Gate, gates: dict[int, Gate]) -> tuple[Tangle, list[int]]:
    """All that lies under `top` as far as `gates` go, and the former numbers of its inputs."""
    inputs: list[int] = []
    inner: list[int] = []
    seen = set()
    pending = list(reversed(top.inputs))
    while pending:
        number = pending.pop()
        if number not in seen:
            seen.add(number)
            (inner if number in gates else inputs).append(number)
            pending += reversed(gates[number].inputs) if number in gates else ()
    inner.sort()
    renamed = {number: position for position, number in enumerate(inputs + inner)}
    listed = [*[gates[number] for number in inner], top]
    return Tangle(len(inputs), tuple([gate.like([renamed[n] for n in gate.inputs]) for gate in listed])), inputs


def diagram_of(tangle: Tangle, budget: Budget) -> tuple[Diagram, list[int]]:
    """The diagram, and which input of the tangle each of its own inputs is."""
    top = tangle.gates[-1]
    if top.links and len(tangle.gates) == 1 and len(top.inputs) == tangle.size:
        return sweep(top.links, budget).without_idle_inputs()
    order, builder, roots = build(tangle, budget)
    diagram, used = builder.finish(roots[-1]).without_idle_inputs()
    return diagram, [order[position] for position in used]


def build(tangle: Tangle, budget: Budget) -> tuple[list[int], Builder, list[int]]:
    """An order of the inputs, a builder that used it, and there the root of each input and each gate.

    The size of a diagram depends hugely on the order. Most tangles are small in the order they were written in. For
    the rest, a few orders are each given a short trial, and if none finishes, the most promising gets all that is left.
    """
    wires = sum([len(gate.inputs) for gate in tangle.gates])
    if built := _attempt(tangle, list(range(tangle.size)), FIRST_TRIAL + TRIAL_PER_WIRE * wires, budget):
        return built
    orders = promising_orders(tangle.size, tangle.gates)
    for order in orders if len(orders) > 1 else ():
        if built := _attempt(tangle, order, LATER_TRIALS, budget):
            return built
    return _build_in_order(tangle, orders[0], budget)


def _attempt(
    tangle: Tangle, order: list[int], allowed: int, budget: Budget
) -> tuple[list[int], Builder, list[int]] | None:
    trial = Budget(allowed, budget.refusal)
    try:
        built = _build_in_order(tangle, order, trial)
    except LimitError:
        built = None
    budget.spend(allowed - max(trial.left, 0))
    return built


def _build_in_order(tangle: Tangle, order: list[int], budget: Budget) -> tuple[list[int], Builder, list[int]]:
    builder, roots = Builder(budget), [0] * tangle.size
    for position, number in enumerate(order):
        roots[number] = builder.input(position)
    with builder.building():
        for gate in tangle.gates:
            inputs = [roots[number] for number in gate.inputs]
            if gate.links:
                roots.append(builder.substitute(sweep(gate.links, budget), inputs))
            else:
                roots.append(builder.at_least(gate.needed, inputs))
    return order, builder, roots
