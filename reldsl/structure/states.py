"""What a system does for given lives or failures of its components, straight from the meaning of each block.

This shares nothing with the exact methods, so that a simulation built on it is a real check on them.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from reldsl.structure.blocks import Block, Component, Group, Network, bottom_up, components_of

Array = NDArray[np.float64]

NODES_SETTLED_TOGETHER = 4


def system_lifetime(top: Block, lives: Mapping[Component, Array]) -> Array:
    """The time at which the system fails, for each sample of its components' lives.

    Given states of 0 and 1 (or booleans) it gives the system's state. What nothing can stop lives for `inf`.
    """
    blocks = bottom_up(top)
    shape = np.shape(next(iter(lives.values()), 0.0))
    uses = Counter([inner for block in blocks for inner in block.inputs])
    life: dict[Block, Array] = {}
    for block in blocks:
        match block:
            case Component():
                life[block] = lives[block]
            case Group():
                life[block] = _kth_longest(block.needed, [life[part] for part in block.parts], shape)
            case Network():
                life[block] = _longest_lasting_route(block, life, shape)
        for inner in block.inputs:
            uses[inner] -= 1
            if not uses[inner]:
                del life[inner]
    return life[top]


def _kth_longest(needed: int, lives: list[Array], shape: tuple[int, ...]) -> Array:
    if not 0 < needed <= len(lives):
        return np.full(shape, np.inf if needed <= 0 else 0.0)
    if needed in (1, len(lives)):
        return np.max(lives, axis=0) if needed == 1 else np.min(lives, axis=0)
    return np.partition(lives, len(lives) - needed, axis=0)[len(lives) - needed]


def _exits(network: Network) -> dict[str, list[tuple[str, Block | None]]]:
    exits = defaultdict(list)
    for arc in network.arcs:
        exits[arc.tail].append((arc.head, arc.block))
        if arc.two_way:
            exits[arc.head].append((arc.tail, arc.block))
    return exits


def _longest_lasting_route(network: Network, life: dict[Block, Array], shape: tuple[int, ...]) -> Array:
    """A route lasts as long as its weakest part. Improve the best route to each node until none improves."""
    exits = _exits(network)
    order, seen = [network.source], {network.source}
    for node in order:
        fresh = dict.fromkeys([head for head, _ in exits[node] if head not in seen])
        order += fresh
        seen.update(fresh)
    lasts = {node: np.zeros(shape) for node in (*order, network.sink)}
    source = network.nodes.get(network.source)
    lasts[network.source] += np.inf if source is None else life[source]
    improved = {network.source}

    def pass_on(node: str) -> None:
        improved.discard(node)
        for head, block in exits[node]:
            offer = lasts[node]
            for part in (block, network.nodes.get(head)):
                offer = offer if part is None else np.minimum(offer, life[part])
            if (offer > lasts[head]).any():
                lasts[head] = np.maximum(lasts[head], offer)
                improved.add(head)

    # Pass outwards and inwards by turns. Settling the last few nodes before going on saves a pass for each zigzag.
    while improved:
        for end in range(1, len(order) + 1):
            while recent := [node for node in order[max(0, end - NODES_SETTLED_TOGETHER) : end] if node in improved]:
                pass_on(recent[0])
        order.reverse()
    return lasts[network.sink]


def _working_route(network: Network, working: set[Block]) -> list[Block] | None:
    """The blocks along a shortest route that works."""
    exits = _exits(network)

    def usable(block: Block | None) -> bool:
        return block is None or block in working

    came_by: dict[str, tuple[str, Block | None]] = {network.source: (network.source, None)}
    pending = deque([network.source] if usable(network.nodes.get(network.source)) else [])
    while pending and pending[0] != network.sink:
        node = pending.popleft()
        for head, block in exits[node]:
            if head not in came_by and usable(block) and usable(network.nodes.get(head)):
                came_by[head] = node, block
                pending.append(head)
    if not pending:
        return None
    node, route = network.sink, [network.nodes.get(network.source)]
    while node != network.source:
        route += [network.nodes.get(node), came_by[node][1]]
        node = came_by[node][0]
    return [block for block in route if block is not None]


def working_blocks(top: Block, failed: Collection[Component]) -> set[Block]:
    """The blocks, components included, that still work."""
    broken = set(failed)
    working: set[Block] = set()
    for block in bottom_up(top):
        match block:
            case Group():
                works = sum(part in working for part in block.parts) >= block.needed
            case Network():
                works = _working_route(block, working) is not None
            case _:
                works = block not in broken
        if works:
            working.add(block)
    return working


def surviving_path(top: Block, failed: Collection[Component]) -> set[Component] | None:
    """One minimal path that still works, or None if the system has failed."""
    working = working_blocks(top, failed)
    if top not in working:
        return None
    blocks, relied_on = bottom_up(top), {top}
    for block in reversed(blocks):
        if block in relied_on and isinstance(block, Group):
            relied_on.update([part for part in block.parts if part in working][: block.needed])
        elif block in relied_on and isinstance(block, Network):
            relied_on.update(_working_route(block, working) or ())
    components = components_of(top)
    path = {component for component in components if component in relied_on}
    uses = Counter([inner for block in blocks for inner in block.inputs])
    if max(uses.values(), default=1) == 1 and not any(isinstance(block, Network) for block in blocks):
        return path
    # Shared parts and perfect arcs can make some of the choices needless. One sample tries doing without each part.
    while spare := _spare_parts(top, components, path):
        path.remove(spare[-1])
    return path


def _spare_parts(top: Block, components: list[Component], path: set[Component]) -> list[Component]:
    members = [component for component in components if component in path]
    trials = np.arange(len(members))
    states = dict.fromkeys(components, np.zeros(len(members), bool))
    states.update({member: trials != trial for trial, member in enumerate(members)})
    still_works = np.broadcast_to(system_lifetime(top, states) > 0, len(members))
    return [member for member, works in zip(members, still_works, strict=True) if works]
