"""What a diagram says."""

import io
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

import reldsl
from reldsl.display.diagram import diagram_of
from reldsl.display.drawing.shapes import Shape, State
from tests.display.geometry import faults, holds

TRUCK = "A, D, E = 0.92\ntire = 0.95\nseries(A, parallel(D, E), kofn(4, 8, tire))"
BRIDGE = "network(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)"
TREE = "A = fails(0.1)\nB = fails(0.2)\nC = fails(0.3)\nor_gate(and_gate(A, B), C)"
STANDBY = "pump ~ exponential(rate=0.01)\nstandby(3 of pump, dormant=0.2, switch=0.9)"


def drawn(spec, **options):
    return reldsl.model(spec).diagram(**options)


def texts(picture):
    return [label.line.text for label in picture._sketch.labels]


def boxes(picture):
    """Each block's box, by its first line."""
    sketch = picture._sketch
    blocks = [box for box in sketch.boxes if box.shape is Shape.BLOCK]
    return [(next(label.line.text for label in sketch.labels if holds(box, label)), box) for box in blocks]


def in_state(picture, state):
    return {name for name, box in boxes(picture) if box.state is state}


def count(picture, shape):
    return sum(box.shape is shape for box in picture._sketch.boxes)


@pytest.mark.parametrize(
    ("spec", "options", "expected"),
    [
        ("series(A, B)", {}, ["A", "B"]),
        ("A = p\nseries(A, 0.92)", {}, ["A", "p", "0.92"]),
        ("series(0.9, 0.8)\n? minimal_cuts", {}, ["_1", "0.9", "_2", "0.8"]),
        ("series(0.9, 0.8)", {"values": False}, ["_1", "_2"]),
        ("u = 1 - 1e-20", {}, ["u", "1 − 1e-20"]),
        ("u ~ weibull(shape=2, scale=100)", {}, ["u", "Weibull(β 2, η 100)"]),
        ("u ~ exponential(rate=lam)", {"t": 1}, ["u", "Exp(λ = lam)"]),
        ("u ~ exponential(mean=100)", {"t": 100}, ["u", "Exp(mean 100)", "R(100) = 0.3679"]),
        ("u ~ exponential(mean=100)", {"t": 100, "style": "tree"}, ["u", "Exp(mean 100)", "F(100) = 0.6321"]),
        ("u = 0.92", {"style": "tree"}, ["u", "q = 0.08", "q is the chance of failure."]),
        ("ic = 0.999\nseries(100 of ic)", {}, ["100 × ic", "0.999", "in series", "ic[1] … ic[100]"]),
        ("brakes = parallel(A, B)\nseries(brakes, C)", {}, ["brakes", "A", "B", "C"]),
        ("brakes = parallel(A, B)\nseries(brakes, C)", {"part": "brakes"}, ["brakes", "A", "B"]),
        ("kofn(2, A, B, C)", {}, ["A", "B", "C", "2/3"]),
    ],
)
def test_what_is_written(spec, options, expected):
    assert texts(drawn(spec, **options)) == expected


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        (STANDBY, {"warm standby", "dormant 0.2", "switch 0.9", "pump[3]"}),
        ("repairable(exponential(rate=1), repair=exponential(mean=5))", {"↻ repair Exp(mean 5)"}),
        ("stress_strength(stress=normal(mean=3, sd=1), strength=8, cycles=5)", {"Normal(μ 3, σ 1)", "8", "cycles: 5"}),
        ("cascade(9 of exponential(rate=1), stress=2, attenuation=0.5)", {"×0.5", "6 more", "strength 9"}),
        ("network(s -> a, a -> t, a: N)", {"node a", "N"}),
        ("extreme_min(type=2, location=1, scale=2, shape=3)", {"shape 3)"}),
        ("hazard(0.02*t)", {"h = 0.02*t"}),
        ("truncated(normal(mean=1, sd=1), lower=0)", {"truncated"}),
    ],
)
def test_special_blocks(spec, expected):
    picture = drawn(spec, t=2)
    assert expected <= set(texts(picture))
    assert faults(picture._sketch) == []


def test_a_shared_component_is_marked_as_the_same_one():
    twins = [(name, box.twin) for name, box in boxes(drawn("paths({A, B}, {A, C}, {B, D})"))]
    assert twins == [("A", 1), ("B", 2), ("A", 1), ("C", 0), ("B", 2), ("D", 0)]


def test_failed_parts_and_the_path_that_is_left():
    picture = drawn(BRIDGE, failed=["X1", "X5"])
    assert in_state(picture, State.FAILED) == {"X1", "X5"}
    assert in_state(picture, State.ON_PATH) == {"X2", "X3", "X4"}
    assert picture.alt.endswith("Failed: X1 and X5. The system works through X2, X3 and X4.")


def test_a_system_that_is_down_has_no_path():
    picture = drawn(BRIDGE, failed="X1, X2")
    assert "✗ The system is down." in texts(picture)
    assert {wire.state for wire in picture._sketch.wires} == {State.PLAIN}


@pytest.mark.parametrize(
    ("spec", "names", "words"),
    [
        (BRIDGE, {"X1", "X4"}, "★ Path: X1, X4"),
        (BRIDGE, {"X1", "X2"}, "★ Cut: X1, X2"),
        (BRIDGE, {"X3"}, "★ Highlighted: X3"),
        ("series(A, B)", {"A", "B"}, "★ Path: A, B"),
        ("parallel(A, B)", {"A", "B"}, "★ Cut: A, B"),
    ],
)
def test_highlighting(spec, names, words):
    picture = drawn(spec, highlight=names)
    assert in_state(picture, State.HIGHLIGHTED) == names
    assert words in texts(picture)


def test_a_stack_names_its_failed_and_highlighted_copies():
    assert "✗ ic[37]  ★ ic[2]" in texts(drawn("parallel(100 of ic)", failed=["ic[37]"], highlight=["ic[2]"]))


def test_the_switch_moves_on_until_no_unit_is_left():
    assert in_state(drawn(STANDBY, failed=["pump[1]"]), State.ON_PATH) == {"pump[2]"}
    assert drawn(STANDBY, failed=["pump[1]", "pump[2]", "pump[3]"]).alt.endswith("is down.")


def test_failing_a_subsystem_fails_all_that_is_in_it():
    assert in_state(drawn("b = series(A, B)\nparallel(b, C)", failed=["b"]), State.FAILED) == {"A", "B"}


def test_gates_are_drawn_as_a_tree_unless_blocks_are_asked_for():
    tree, blocks = drawn(TREE), drawn(TREE, style="blocks")
    assert [count(tree, shape) for shape in (Shape.OR, Shape.AND, Shape.CIRCLE)] == [1, 1, 3]
    assert count(blocks, Shape.OR) == 0
    assert blocks.alt == "Block diagram: series of [parallel of A (fails 0.1) and B (fails 0.2)] and C (fails 0.3)."


def test_a_voting_gate_counts_failures():
    assert "5/8" in texts(drawn(TRUCK, style="tree"))
    assert "2/4" in texts(drawn("vote_gate(2, 4 of fails(0.2))"))


def test_a_failure_passes_up_a_tree():
    assert "system fails" in in_state(drawn(TREE, failed=["A", "B"]), State.FAILED)
    assert in_state(drawn(TREE, failed=["A"]), State.FAILED) == {"A"}


def test_a_network_becomes_the_tree_of_its_minimal_cuts():
    picture = drawn(BRIDGE, style="tree")
    assert count(picture, Shape.AND) == 4
    assert "AND gate over X1, X3 and X5" in picture.alt


def test_a_repeated_gate_is_a_transfer():
    picture = drawn("g = and_gate(A, B)\nor_gate(and_gate(g, C), and_gate(g, D))")
    assert (count(picture, Shape.TRANSFER), texts(picture).count("A")) == (1, 1)


def test_a_worked_step_collapses_and_marks():
    evaluation = reldsl.model(TRUCK).evaluation
    _, brakes, tires = evaluation.system.top.parts
    picture = diagram_of(evaluation, collapsed={tires: ("R₁", "0.99998")}, marked=[brakes])
    assert texts(picture) == ["A", "0.92", "D", "0.92", "E", "0.92", "R₁", "0.99998"]
    assert [box.shape for box in picture._sketch.boxes if box.state is State.MARKED] == [Shape.FRAME]


def test_a_worked_step_of_a_fault_tree_is_a_tree_with_one_event_for_a_collapsed_gate():
    evaluation = reldsl.model(TREE).evaluation
    both = evaluation.system.top.parts[0]
    picture = diagram_of(evaluation, collapsed={both: ("G1", "fails 0.02")}, marked=[both])
    assert picture.alt == "Fault tree: OR gate over G1 (fails 0.02) and C (q = 0.3)."
    assert [box.shape for box in picture._sketch.boxes if box.state is State.MARKED] == [Shape.BLOCK, Shape.CIRCLE]
    opened = diagram_of(evaluation, marked=[both])
    assert [box.shape for box in opened._sketch.boxes if box.state is State.MARKED] == [Shape.AND]


@pytest.mark.parametrize("method", [None, "pivot", "cuts"])
def test_every_picture_in_the_solution_of_a_fault_tree_is_a_sound_tree(method):
    events = "A, B, C, D = fails(0.1)\n"
    solution = reldsl.model(events + "vote_gate(2, or_gate(A, B), and_gate(B, C), D)").explain(method=method)
    pictures = [picture for i in range(len(solution.steps)) if (picture := solution.step_diagram(i))]
    assert pictures
    for picture in pictures:
        assert picture.alt.startswith("Fault tree")
        assert not faults(picture._sketch)


def test_a_group_that_the_picture_does_not_hold_leaves_it_undrawn():
    spec = "A, B, C, D = fails(0.1)\nor_gate(D, and_gate(or_gate(A, C), or_gate(B, C)))"
    solution = reldsl.model(spec).explain()
    pictures = [picture.alt for i in range(len(solution.steps)) if (picture := solution.step_diagram(i))]
    assert len(pictures) == len(set(pictures)) == 2


def test_values_never_change_the_size():
    model = reldsl.model(
        "p = 0.5\nm = 2\nk = 1\nu ~ weibull(shape=m, scale=m)\n"
        "series(p, fails(p), kofn(k, 12 of u), standby(2 of exponential(rate=m), dormant=p, switch=p))"
    )
    settings = [(0, 1, 1), (1, 123.456, 12), (0.123456, 1e-7, 9), (0.999999999, 1e12, 10)]
    pictures = [model.given(p=p, m=m, k=k).diagram() for p, m, k in settings]
    assert len({Image.open(io.BytesIO(picture.png)).size for picture in pictures}) == 1
    assert not [text for picture in pictures for text in texts(picture) if "…" in text and not text.startswith("u[")]


@pytest.mark.parametrize("option", ["failed", "highlight"])
def test_a_state_shows_without_colour(option):
    plain, changed = (
        np.asarray(Image.open(io.BytesIO(drawn("parallel(A, B)", **options).png)).convert("L"))[:70] < 180
        for options in ({}, {option: ["A"]})
    )
    assert (plain != changed).sum() > 200


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_the_same_file_every_time_whatever_matplotlib_is_set_to(tmp_path, ending):
    drawn(TRUCK, failed=["D"]).save(tmp_path / f"a.{ending}")
    with matplotlib.rc_context({"font.family": "serif", "font.weight": "bold", "savefig.bbox": "tight"}):
        drawn(TRUCK, failed=["D"]).save(tmp_path / f"b.{ending}")
    assert (tmp_path / f"a.{ending}").read_bytes() == (tmp_path / f"b.{ending}").read_bytes()


def test_a_png_is_small_and_an_svg_carries_the_text_alternative(tmp_path):
    picture = drawn(TRUCK)
    picture.save(tmp_path / "truck.svg")
    assert ElementTree.parse(tmp_path / "truck.svg").findtext("{*}title") == picture.alt
    assert len(picture.png) < 25_000


@pytest.mark.filterwarnings("error")
def test_names_in_any_script_draw_in_silence(tmp_path, capfd, caplog):
    evaluation = reldsl.model("series(泵, λ_1, مضخة, पंप, X)").evaluation
    picture = diagram_of(evaluation, collapsed={evaluation.system.top.parts[-1]: ("$a_^$", "")})
    for ending in ("png", "svg", "pdf"):
        picture.save(tmp_path / f"names.{ending}")
    assert {"λ_1", "$a_^$"} <= set(texts(picture))
    assert "泵" in picture.alt
    assert (capfd.readouterr().err, caplog.text) == ("", "")


@pytest.mark.parametrize(
    ("spec", "options", "message"),
    [
        (TRUCK, {"failed": ["tyre[1]"]}, r"`failed` names `tyre\[1\]`.*Did you mean `tire\[1\]`"),
        (TRUCK, {"highlight": ["tire"]}, r"Say which copy, as in `tire\[1\]`"),
        (TRUCK, {"part": "Z"}, "`part` names `Z`.*Its parts are `A`, `D`"),
        (TRUCK, {"failed": 3}, "takes the names of components"),
        (TRUCK, {"highlight": [{"A"}]}, "takes names in quotes"),
        (TRUCK, {"style": "gates"}, '"blocks" or "tree"'),
        (TRUCK, {"t": [1, 2]}, "`t` must be one time"),
        (TRUCK, {"t": float("nan")}, "`t` must be one time"),
        ("network(t -> s: A)", {"style": "tree"}, "through its minimal cuts"),
        ("", {}, "no system"),
    ],
)
def test_mistakes(spec, options, message):
    with pytest.raises(reldsl.SpecError, match=message):
        drawn(spec, **options)
