"""Nothing overlaps, nothing is clipped, and the wires join what the spec joins."""

from itertools import combinations, pairwise
from random import Random

import networkx
import pytest

import reldsl
from reldsl.display.drawing.shapes import Shape
from reldsl.display.style import NOTEBOOK_WIDTH
from reldsl.structure.states import working_blocks
from tests.display.geometry import faults, holds, random_network, random_spec

BRIDGE = "network(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)"
LADDER = "network(s -> a: X1, s -> b: X2, a <-> b: X3, a -> c: X4, b -> d: X5, c <-> d: X6, c -> t: X7, d -> t: X8)"


def grid(rows, columns):
    arcs = [
        f"n{i}_{j} <-> n{i + down}_{j + across}: 0.9"
        for i in range(rows)
        for j in range(columns)
        for down, across in ((0, 1), (1, 0))
        if i + down < rows and j + across < columns
    ]
    return f"network({', '.join(arcs)}, source=n0_0, sink=n{rows - 1}_{columns - 1})"


def sketch_of(spec, **options):
    return reldsl.model(spec).diagram(**options)._sketch


def centres(sketch):
    return {
        label.line.text: (round(label.x + label.width / 2), round(label.y + label.height / 2))
        for label in sketch.labels
    }


@pytest.mark.parametrize("seed", range(40))
def test_random_systems_are_tidy_and_keep_their_size_when_parts_fail(seed):
    random = Random(seed)
    model = reldsl.model(random_spec(random, random.randint(2, 30)))
    failed = random.sample(model.components, random.randint(1, min(3, len(model.components))))
    for style in ("blocks", "tree"):
        whole, broken = model.diagram(style=style), model.diagram(style=style, failed=failed)
        assert faults(broken._sketch) == []
        assert whole.size == broken.size


@pytest.mark.parametrize("seed", range(40))
def test_random_networks_are_tidy(seed):
    random = Random(seed)
    assert faults(sketch_of(random_network(random, [f"X{i}" for i in range(random.randint(1, 24))]))) == []


def lies_on(point, start, end):
    p, a, b = complex(*point), complex(*start), complex(*end)
    return abs(p - a) + abs(p - b) - abs(a - b) < 1e-6


def circuit(sketch):
    """The drawing as a graph, read as an electrician would: wires join where one ends on another."""
    graph = networkx.Graph()
    for one, other in combinations(sketch.wires, 2):
        for a, b in ((one, other), (other, one)):
            if any(lies_on(end, *part) for end in (a.points[0], a.points[-1]) for part in pairwise(b.points)):
                graph.add_edge(a, b)
    names = {}
    for box in [box for box in sketch.boxes if box.shape in (Shape.BLOCK, Shape.CIRCLE, Shape.NODE)]:
        names[box] = next((label.line.text for label in sketch.labels if holds(box, label)), "")
        for wire in sketch.wires:
            if any(holds(box, box._replace(x=x, y=y, width=0, height=0)) for x, y in wire.points):
                graph.add_edge(box, wire)
    return graph, names


@pytest.mark.parametrize("seed", range(24))
def test_current_flows_through_the_picture_exactly_when_the_system_works(seed):
    random = Random(seed)
    if seed % 2:
        spec = random_spec(random, random.randint(2, 20), ("series", "series", "parallel", "named"))
    else:
        spec = f"series({random_network(random, [f'X{i}' for i in range(8)])})".replace(" -> ", " <-> ")
        spec = spec if "node" not in reldsl.model(spec).diagram().alt else f"series({LADDER})".replace(" -> ", " <-> ")
    model = reldsl.model(spec)
    graph, names = circuit(model.diagram()._sketch)
    first, last = [box for box in names if box.shape is Shape.CIRCLE]
    parts = model.evaluation.system.structure.components
    for _ in range(30):
        failed = random.sample(parts, random.randint(0, len(parts) * 2 // 3))
        gone = [box for box, name in names.items() if name in {part.name for part in failed}]
        conducts = networkx.has_path(networkx.restricted_view(graph, gone, []), first, last)
        assert conducts == (model.evaluation.system.top in working_blocks(model.evaluation.system.top, failed))


def test_the_bridge_is_the_textbook_bridge():
    sketch = sketch_of(BRIDGE)
    at = centres(sketch)
    assert at["a"][0] == at["X3"][0] == at["b"][0]
    assert at["s"][1] == at["X3"][1] == at["t"][1]
    assert at["X1"][1] == at["a"][1] == at["X4"][1] < at["X2"][1] == at["b"][1] == at["X5"][1]
    assert sum(wire.has_arrow for wire in sketch.wires) == 6


def test_a_ladder_has_two_rails_and_upright_rungs():
    at = centres(sketch_of(LADDER))
    assert len({at[name][1] for name in ("X1", "a", "X4", "c", "X7")}) == 1
    assert at["c"][0] == at["X6"][0] == at["d"][0]


@pytest.mark.parametrize(("rows", "columns"), [(2, 5), (3, 3), (4, 4)])
def test_a_grid_is_drawn_as_a_grid(rows, columns):
    sketch = sketch_of(grid(rows, columns))
    xs, ys = zip(*[place for name, place in centres(sketch).items() if name.startswith("n")], strict=True)
    assert (len(set(xs)), len(set(ys))) == (columns, rows)
    assert faults(sketch) == []


def test_a_bridge_keeps_its_shape_with_a_subsystem_in_the_middle():
    sketch = sketch_of(BRIDGE.replace("X3", "parallel(C, D)"))
    at = centres(sketch)
    assert at["a"][0] == at["C"][0] == at["D"][0] == at["b"][0]
    assert faults(sketch) == []


def test_an_arrow_points_from_tail_to_head():
    arrows = [wire.points for wire in sketch_of("network(s -> t: A, t -> s: B)").wires if wire.has_arrow]
    assert [end[0] > start[0] for start, end in sorted(arrows, key=lambda points: points[0][1])] == [True, False]


@pytest.mark.parametrize(
    ("spec", "style"),
    [
        (f"series({', '.join(f'gearbox_{i}' for i in range(30))})", "blocks"),
        (f"series({', '.join(f'gearbox_{i}' for i in range(30))})", "tree"),
        (f"network({', '.join(f'{i} -> {i + 1}: gearbox_{i}' for i in range(30))}, source=0, sink=30)", "blocks"),
    ],
    ids=["series", "tree", "network"],
)
def test_thirty_in_a_row_wrap_to_a_notebook(spec, style):
    sketch = sketch_of(spec, style=style)
    assert sketch.width <= NOTEBOOK_WIDTH
    assert {f"gearbox_{i}" for i in range(30)} <= centres(sketch).keys()
    assert faults(sketch) == []


def chain(length, step):
    words = ("parallel", "series")
    return "g0 = parallel(A, B)\n" + "".join(f"g{i} = {words[i % 2]}(g{i - 1}, {step(i)})\n" for i in range(1, length))


HUGE = {
    "copies": "u = 0.9\nkofn(500, 20000 of u)",
    "wide": f"parallel({', '.join(f'c{i}' for i in range(3000))})",
    "deep": chain(3000, lambda i: f"c{i}"),
    "doubled": chain(80, lambda i: f"g{i - 1}"),
    "network": f"series(A, {grid(10, 10)})",
    "standby": "u ~ exponential(rate=1)\nstandby(60 of series(30 of u))",
    "long name": f"series({'x' * 5000}, B)",
}


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_system_folds_on_to_a_page(name):
    model = reldsl.model(HUGE[name])
    for style in ("blocks", "tree"):
        picture = model.diagram(style=style, failed=model.components[:1])
        assert max(picture.size) <= NOTEBOOK_WIDTH
        assert faults(picture._sketch) == []
        assert len(picture.alt) < 2500
