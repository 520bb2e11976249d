"""Turn a network into a decision diagram by sweeping over its links.

After some links have been decided, all that matters for the rest is which frontier nodes reach which. Such a state
has one bit mask for each frontier node, of the nodes that it reaches. All the states of a step are one array, with a
row for each place on the frontier and a column for each state.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reldsl.structure.budget import Budget
from reldsl.structure.diagram import NO, YES, Diagram
from reldsl.structure.wiring import ALWAYS, SINK, SOURCE, Link

States = NDArray[Any]
Outcomes = NDArray[np.int32]

# States are charged to the budget by their bytes, and a narrow one for the arrays that go with it.
BYTES_PER_NODE, LEAST_BYTES_PER_STATE = 80, 36
MIXER = np.uint64(0x9E3779B97F4A7C15)
LARGE_PRIME = 2**64 - 59


class Step(NamedTuple):
    """One link, with its nodes named by their places on the frontier."""

    link: Link
    arriving: list[int]  # nodes that cannot fail and are first met here
    entered_last: list[int]  # no later link leads into these
    left_last: list[int]  # no later link leads out of these


def sweep(links: Sequence[Link], budget: Budget) -> Diagram:
    """The diagram of links that are in sweep order, where each `needs` the next input in turn or nothing."""
    steps, width = _plan(links)
    states = np.zeros((width, 1), np.min_scalar_type((1 << width) - 1))
    states[SOURCE], states[SINK] = 1 << SOURCE, 1 << SINK
    mixers = np.full(width, MIXER).cumprod(dtype=np.uint64)
    state_bytes = max(LEAST_BYTES_PER_STATE, width * max(states.itemsize, width // 4))
    outcomes = []
    for step in steps:
        budget.spend(states.shape[1] * state_bytes // BYTES_PER_NODE)
        states, outcome = _merge(_advance(states, step), mixers)
        outcomes.append(outcome)
    return _reduce(links, outcomes)


def _plan(links: Sequence[Link]) -> tuple[list[Step], int]:
    """Give each node a place on the frontier for as long as it needs one. Also return the number of places."""
    last_exit = {tail: turn for turn, link in enumerate(links) for tail, _ in link.directions()}
    last_entry = {head: turn for turn, link in enumerate(links) for _, head in link.directions()}
    place, width = {SOURCE: SOURCE, SINK: SINK}, 2
    free: list[int] = []
    steps = []
    for turn, link in enumerate(links):
        ends = dict.fromkeys([link.tail, link.head])
        fresh = [node for node in ends if node not in place]
        for node in fresh:
            place[node], width = (free.pop(), width) if free else (width, width + 1)
        steps.append(
            Step(
                link._replace(tail=place[link.tail], head=place[link.head]),
                [place[node] for node in fresh if link.tail != link.head],
                [place[node] for node in ends if node != SOURCE and last_entry.get(node, turn) <= turn],
                [place[node] for node in ends if node != SINK and last_exit.get(node, turn) <= turn],
            )
        )
        free += [place for place in steps[-1].entered_last if place in steps[-1].left_last]
    return steps, width


def _advance(states: States, step: Step) -> States:
    """The states if the link works, followed, unless it is perfect, by the states if it fails."""
    link, count = step.link, states.shape[1]
    for node in step.arriving:
        states[node] = 1 << node
    if link.needs != ALWAYS:
        states = np.concatenate([states, states], axis=1)
    working = states[:, :count]
    if link.tail == link.head:
        # A failed node does not even reach itself, so its links will do nothing.
        working[link.tail] = 1 << link.tail
    else:
        for tail, head in link.directions():
            working |= (working >> tail & 1) * working[head]
    # Forget whatever cannot matter, so that more states are equal: ways to nodes that the source reaches anyway,
    # where else a node leads once it leads to the sink, and the nodes that are finished with.
    working[SINK + 1 :] &= ~working[SOURCE]
    working[working & 1 << SINK != 0] = 1 << SINK
    for node in step.entered_last:
        states[node] = 0
    if step.left_last:
        states &= (1 << len(states)) - 1 - sum(1 << node for node in step.left_last)
    return states


def _merge(states: States, mixers: NDArray[np.uint64]) -> tuple[States, Outcomes]:
    """The distinct undecided states, and for each state given, NO, YES or 2 + its number among those."""
    arrived = states[SOURCE] == 1 << SINK
    hopeful = (states[SOURCE] != 0) & (np.bitwise_or.reduce(states) & 1 << SINK != 0)
    undecided = np.flatnonzero(hopeful & ~arrived)
    words = (states % LARGE_PRIME).astype(np.uint64) if states.dtype == object else states
    # Sorting by a hash brings equal states together. A clash could only keep two equal states apart, which is safe.
    # Each position rides in the low bits of its hash, since `sort` is several times as quick as `argsort`.
    low_bits = (1 << len(arrived).bit_length()) - 1
    hashes = np.einsum("i,ij->j", mixers, words).view(np.int64)
    undecided = np.sort(hashes[undecided] & ~low_bits | undecided) & low_bits
    states = states.take(undecided, axis=1)
    is_new = np.ones(len(undecided), bool)
    is_new[1:] = (states[:, 1:] != states[:, :-1]).any(axis=0)
    outcome = arrived.astype(np.int32)
    outcome[undecided] = YES + is_new.cumsum(dtype=np.int32)
    return states.compress(is_new, axis=1), outcome


def _reduce(links: Sequence[Link], outcomes: list[Outcomes]) -> Diagram:
    """From the last step back, give one node to all the states that have the same future."""
    answers = np.array([NO, YES])
    tested, highs, lows = [np.full(2, len(links))], [answers], [answers]
    node_of, count = answers, 2
    for link, outcome in zip(reversed(links), reversed(outcomes), strict=True):
        nodes = node_of.take(outcome)
        if link.needs != ALWAYS:
            high, nodes = nodes.reshape(2, -1)
            matters = high != nodes
            pairs, numbers = np.unique((high * count + nodes)[matters], return_inverse=True)
            nodes[matters] = count + numbers
            tested.append(np.full(len(pairs), link.needs))
            highs.append(pairs // count)
            lows.append(pairs % count)
            count += len(pairs)
        node_of = np.concatenate([answers, nodes])
    return Diagram(np.concatenate(tested), np.concatenate(highs), np.concatenate(lows))
