"""Orders in which a decision diagram might test the inputs of a tangle. No one rule suits every fault tree.

Inputs are numbered from 0 and gates on from those, each after what it holds. The last gate is the top.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from reldsl.structure.circuit import Gate
from reldsl.structure.ordering import breadth_first

ROUNDS_OF_PULLING = 20
HEAVIEST = 1e300


def promising_orders(size: int, gates: Sequence[Gate]) -> list[list[int]]:
    """A few different orders, the most promising first."""
    uses = Counter([number for gate in gates for number in gate.inputs])
    weight = [1.0] * size  # how many inputs lie under each, counting repeats
    for gate in gates:
        weight.append(min(HEAVIEST, sum([weight[number] for number in gate.inputs])))
    preferences: list[Callable[[int], Any]] = [
        lambda number: -uses[number],
        lambda number: (-uses[number], -weight[number]),
        lambda number: -weight[number],
        lambda number: weight[number],
    ]
    orders = [_depth_first(size, gates, preference) for preference in preferences]
    # Pulling knows nothing of the order in which a network is swept, and would spoil it.
    orders.append(list(range(size)) if any(gate.links for gate in gates) else _pulled_together(size, gates))
    orders.append(_end_to_end(size, gates))
    distinct = [order for position, order in enumerate(orders) if order not in orders[:position]]
    return sorted(distinct, key=lambda order: _crowding(order, gates))


def _depth_first(size: int, gates: Sequence[Gate], preference: Callable[[int], Any]) -> list[int]:
    order, seen, pending = [], set(), [size + len(gates) - 1]
    while pending:
        number = pending.pop()
        if number in seen:
            continue
        seen.add(number)
        if number < size:
            order.append(number)
        else:
            gate = gates[number - size]
            pending += reversed(gate.inputs if gate.links else sorted(gate.inputs, key=preference))
    return order


def _end_to_end(size: int, gates: Sequence[Gate]) -> list[int]:
    """Spread out from one extreme, ignoring the top. This finds a chain whose overlapping links are listed anyhow."""
    neighbours: dict[int, list[int]] = {number: [] for number in range(size + len(gates) - 1)}
    for own, gate in enumerate(gates[:-1], size):
        for number in dict.fromkeys(gate.inputs):
            neighbours[own].append(number)
            neighbours[number].append(own)
    order: dict[int, None] = {}
    for start in range(size):
        if start not in order:
            order.update(dict.fromkeys(breadth_first(breadth_first([start], neighbours)[-1:], neighbours)))
    return [number for number in order if number < size]


def _pulled_together(size: int, gates: Sequence[Gate]) -> list[int]:
    """Move everything, again and again, to the middle of the gates that it belongs to: the FORCE heuristic."""
    places: list[float] = list(range(size))
    for gate in gates:
        places.append(sum([places[number] for number in gate.inputs]) / len(gate.inputs))
    place = np.array(places)
    member = np.array([number for own, gate in enumerate(gates, size) for number in (own, *gate.inputs)])
    group = np.repeat(np.arange(len(gates)), [len(gate.inputs) + 1 for gate in gates])
    members, groups = np.bincount(group), np.bincount(member)
    for _ in range(ROUNDS_OF_PULLING):
        middle = np.bincount(group, place[member]) / members
        place[np.argsort(np.bincount(member, middle[group]) / groups, kind="stable")] = np.arange(len(place))
    return np.argsort(place[:size]).tolist()


def _crowding(order: list[int], gates: Sequence[Gate]) -> int:
    """A guess at how large the diagram is, from how much must be remembered on the way down it.

    At each level it is enough to remember the gates that are partly known, or else the values still to be used.
    """
    known_at = sorted(range(len(order)), key=order.__getitem__)
    needed_until = [0] * (len(order) + len(gates))
    partly_known, still_needed = [0] * len(order), [0] * len(order)
    for gate in gates:
        levels = [known_at[number] for number in gate.inputs]
        last = max(levels)
        known_at.append(last)
        partly_known[min(levels)] += 1
        partly_known[last] -= 1
        for number in gate.inputs:
            if needed_until[number] < last:
                needed_until[number] = last
    for first, last in zip(known_at, needed_until, strict=True):
        still_needed[first] += 1
        still_needed[max(first, last)] -= 1
    return sum([width * width for width in map(min, accumulate(partly_known), accumulate(still_needed))])
