"""The systems that the benchmarks time, as plain data and as specs. `run` shifts every number, so no two runs agree."""

import random
from itertools import count
from xml.etree.ElementTree import Element, SubElement, tostring

BRIDGE = [("s", "a"), ("s", "b"), ("a", "b"), ("a", "t"), ("b", "t")]


def lives(size, run):
    """The shape and the scale of a Weibull for each component."""
    draw = random.Random(run).uniform
    return [(round(draw(1.1, 2.5), 2), round(draw(90, 400), 1)) for _ in range(size)]


def chances(size, run, lowest=0.8):
    draw = random.Random(run).uniform
    return [round(draw(lowest, lowest + 0.1), 3) for _ in range(size)]


def lattice(rows, columns):
    """The links of a grid, from `s` in one corner to `t` in the opposite one."""

    def node(row, column):
        return {0: "s", rows + columns - 2: "t"}.get(row + column, f"n{row}_{column}")

    across = [(node(r, c), node(r, c + 1)) for r in range(rows) for c in range(columns - 1)]
    return across + [(node(r, c), node(r + 1, c)) for r in range(rows - 1) for c in range(columns)]


def spec(values, system):
    laws = ["weibull(shape={}, scale={})".format(*v) if isinstance(v, tuple) else v for v in values]
    return "".join([f"C{number} = {law}\n" for number, law in enumerate(laws)]) + system


def names(first, stop):
    return ", ".join([f"C{number}" for number in range(first, stop)])


def network_spec(links, values):
    return spec(values, "network(" + ", ".join([f"{a} <-> {b}: C{n}" for n, (a, b) in enumerate(links)]) + ")")


def stages_spec(values, width):
    stages = [f"parallel({names(first, first + width)})" for first in range(0, len(values), width)]
    return spec(values, f"series({', '.join(stages)})")


def plant(functions, trains, supplies):
    """An Open-PSA fault tree: safety functions made of redundant trains, which share power, cooling and control."""
    choose, serial = random.Random(functions), count()
    root = Element("opsa-mef")
    tree, data = SubElement(root, "define-fault-tree", name="plant"), SubElement(root, "model-data")

    def event():
        definition = SubElement(data, "define-basic-event", name=f"e{next(serial)}")
        SubElement(definition, "float", value=choose.choice(["0.001", "0.003", "0.01", "0.03"]))
        return "basic-event", definition.get("name")

    def gate(kind, inputs, **attributes):
        definition = SubElement(tree, "define-gate", name=f"g{next(serial)}")
        formula = SubElement(definition, kind, attributes)
        for tag, name in inputs:
            SubElement(formula, tag, name=name)
        return "gate", definition.get("name")

    def pair():
        return gate("and", [event(), event()])

    shared = [gate("or", [event(), event(), pair()]) for _ in range(supplies)]

    def function(number):
        needs = [shared[(number + train) % supplies] for train in range(trains)]
        return gate("atleast", [gate("or", [event(), event(), pair(), need]) for need in needs], min=str(trains - 1))

    lost = [function(number) for number in range(functions)]
    gate("or", [gate("and", lost[first : first + 2]) for first in range(0, functions, 2)])
    return tostring(root)
