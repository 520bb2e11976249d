"""Make the decision diagram of a tangle: gates that share inputs, so that no closed rule applies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from reldsl.limits import deep_recursion
from reldsl.structure.budget import Budget
from reldsl.structure.builder import Builder
from reldsl.structure.circuit import Gate
from reldsl.structure.diagram import Diagram
from reldsl.structure.sweep import sweep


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
    order = input_order(tangle)
    builder = Builder(budget)
    diagram, used = builder.finish(build(tangle, order, builder)[-1]).without_idle_inputs()
    return diagram, [order[position] for position in used]


def build(tangle: Tangle, order: Sequence[int], builder: Builder) -> list[int]:
    """The root of the diagram of each input and each gate."""
    roots = [0] * tangle.size
    for position, number in enumerate(order):
        roots[number] = builder.input(position)
    with deep_recursion():
        for gate in tangle.gates:
            inputs = [roots[number] for number in gate.inputs]
            if gate.links:
                roots.append(builder.substitute(sweep(gate.links, builder.budget), inputs))
            else:
                roots.append(builder.at_least(gate.needed, inputs))
    return roots


def input_order(tangle: Tangle) -> list[int]:
    return list(range(tangle.size))
