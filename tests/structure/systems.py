"""Systems for the tests, and the slow, plain way of answering questions about them."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from reldsl.structure.blocks import Arc, Component, Group, KOfN, Network, Parallel, Series, components_of


def parts(count, prefix="X"):
    return [Component(name=f"{prefix}{number}") for number in range(count)]


def series(*blocks):
    return Series(blocks)


def parallel(*blocks):
    return Parallel(blocks)


def network(links, two_way=True):
    """A network from s to t with a component of its own on each link."""
    arcs = [Arc(tail, head, two_way, Component(name=f"{tail}-{head}")) for tail, head in links]
    return Network(tuple(arcs), {}, "s", "t")


def bridge():
    return network([("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")])


def grid_links(rows, columns):
    def name(row, column):
        return {(0, 0): "s", (rows - 1, columns - 1): "t"}.get((row, column), f"n{row}_{column}")

    across = [(name(r, c), name(r, c + 1)) for r in range(rows) for c in range(columns - 1)]
    return across + [(name(r, c), name(r + 1, c)) for r in range(rows - 1) for c in range(columns)]


def random_system(random):
    """Up to 9 components under gates and networks that share them, and each other, freely."""
    blocks = parts(random.randint(1, 9))
    unused = list(blocks)
    sharing = random.choice([0, 0.2, 0.7])

    def pick():
        if unused and random.random() >= sharing:
            return unused.pop(random.randrange(len(unused)))
        return random.choice(blocks)

    for _ in range(random.randint(1, 7)):
        if random.random() < 0.3:
            nodes = ["s", "t", *"abcd"[: random.randint(0, 4)]]
            arcs = [
                Arc(
                    random.choice(nodes),
                    random.choice(nodes),
                    random.random() < 0.6,
                    pick() if random.random() < 0.85 else None,
                )
                for _ in range(random.randint(1, 3 * len(nodes)))
            ]
            block = Network(tuple(arcs), {node: pick() for node in nodes if random.random() < 0.2}, "s", "t")
        else:
            inputs = tuple(pick() for _ in range(random.randint(1, 4)))
            block = random.choice([Series(inputs), Parallel(inputs), KOfN(inputs, random.randint(1, len(inputs)))])
        blocks.append(block)
        unused.append(block)
    return random.choice([Series, Parallel])(tuple(unused))


systems = st.randoms(use_true_random=True).map(random_system)


def works(block, up):
    if isinstance(block, Component):
        return block in up
    if isinstance(block, Group):
        return sum(works(part, up) for part in block.parts) >= block.needed
    down = {node for node, part in block.nodes.items() if not works(part, up)}
    arcs = [arc for arc in block.arcs if arc.block is None or works(arc.block, up)]
    steps = [(arc.tail, arc.head) for arc in arcs] + [(arc.head, arc.tail) for arc in arcs if arc.two_way]
    reached = {block.source} - down
    while more := {head for tail, head in steps if tail in reached} - reached - down:
        reached |= more
    return block.sink in reached


class Enumeration:
    """A system's answers, from a table of all its states, in exact arithmetic."""

    def __init__(self, top):
        self.components = components_of(top)
        self.everything = frozenset(self.components)
        sizes = range(len(self.components) + 1)
        self.states = [frozenset(up) for size in sizes for up in combinations(self.components, size)]
        self.working = {up for up in self.states if works(top, up)}

    def minimal(self, holds):
        found = [held for held in self.states if holds(held) and not any(holds(held - {part}) for part in held)]
        return [tuple(part for part in self.components if part in held) for held in found]

    def paths(self):
        return self.minimal(lambda up: up in self.working)

    def cuts(self):
        return self.minimal(lambda down: self.everything - down not in self.working)

    def weights(self, chances):
        pairs = list(zip(self.components, chances, strict=True))
        return {up: math.prod(p if part in up else 1 - p for part, p in pairs) for up in self.states}

    def reliability(self, chances):
        weights = self.weights(chances)
        return sum(weights[up] for up in self.working)


def log_of(fraction):
    if fraction > 0.5:
        return math.log1p(-float(1 - fraction))
    fraction = Fraction(fraction)
    return math.log(fraction.numerator) - math.log(fraction.denominator) if fraction else -math.inf


def logs(chances):
    """One column of log R and of log F, from exact reliabilities."""
    return tuple(np.array([log_of(p) for p in column]).reshape(-1, 1) for column in (chances, [1 - p for p in chances]))
