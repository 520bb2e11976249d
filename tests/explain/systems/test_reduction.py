import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reldsl
from reldsl.explain.systems.methods import METHODS, method_named
from tests.explain.checking import check, steps_for

FIVE = "network(s -> a: X1, s -> b: X2, a -> b: X3, a -> t: X4, b -> t: X5)"
BRIDGE = FIVE.replace("a -> b", "a <-> b")
ALIKE = "X1, X2, X3, X4, X5 = 0.9\n"
UNLIKE = "X1 = 0.9\nX2 = 0.8\nX3 = 0.7\nX4 = 0.6\nX5 = 0.95\n"
NAMES = ["A", "B", "C", "D", "E"]


def titles(steps):
    return [step.title for step in steps]


def test_a_reduction_goes_from_the_inside_out_and_the_picture_shrinks():
    steps = check("A, D, E = 0.92\ntire = 0.95\nseries(A, parallel(D, E), kofn(4, 8, tire))")
    assert titles(steps) == ["The system", "Parallel: `S1`", "At least 4 of 8: `S2`", "Series"]
    assert steps[1].result == pytest.approx(1 - 0.08**2)
    assert [len(step.view.collapsed) for step in steps[:-1]] == [0, 1, 2]
    assert r"\sum_{i=4}^{8} \binom{8}{i}" in steps[2].lines[0].latex()


def test_copies_are_worked_once_and_become_a_power():
    steps = check("A = 0.9\nB = 0.8\nparallel(30 of series(A, B))")
    assert len(steps) == 3
    assert "(1 - 0.72)^{30}" in steps[-1].lines[0].latex()


def test_a_fault_tree_is_worked_in_chances_of_failing():
    steps = check("A = fails(1e-9)\nB = fails(2e-9)\nor_gate(and_gate(A, B), vote_gate(3, 4 of A))", "unreliability")
    assert titles(steps)[1:] == ["AND gate: `G1`", "Vote gate, 3 of 4: `G2`", "OR gate"]
    assert steps[1].result == pytest.approx(2e-18, rel=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("values", [ALIKE, UNLIKE, "", "X1, X2, X3, X4, X5 = p\n"])
@pytest.mark.parametrize("system", [FIVE, BRIDGE, "series(X1, parallel(X2, X3))"])
def test_every_method_reaches_the_answer(system, values, method):
    check(values + system, None, method)


def test_the_table_of_states_has_them_all():
    table = next(step.table for step in check(ALIKE + FIVE, method="states") if step.table)
    assert len(table.rows) == 32
    assert sum(float(row[-1]) for row in table.rows if row[-1] != "") == pytest.approx(0.97119)


def test_the_default_is_the_shortest_method():
    assert "Inclusion and exclusion" in titles(check(ALIKE + FIVE))
    assert "Pivot on `X3`" in titles(check(ALIKE + BRIDGE))
    in_disguise = "network(s -> a: X1, a -> t: X2, s -> b: X3, b -> t: X4)"
    assert titles(check(ALIKE + in_disguise, method="reduction"))[1:] == [
        "Regroup",
        "Series: `S1`",
        "Series: `S2`",
        "Parallel",
    ]


def test_independent_modules_are_reduced_before_the_network():
    steps = check("X2, X3, X4, X5, u = 0.9\nX1 = parallel(2 of u)\nseries(0.99, " + BRIDGE + ")")
    assert titles(steps)[1] == "Parallel: `X1`"
    assert titles(steps)[-1] == "Series"


@pytest.mark.parametrize(
    ("spelling", "method"),
    [
        ("State table", "states"),
        ("inclusion-exclusion over cuts", "cuts"),
        ("PATH", "paths"),
        ("structure function (cuts)", "structure_cuts"),
        ("structure-paths", "structure_paths"),
        ("pivoting", "pivot"),
        ("series-parallel", "reduction"),
    ],
)
def test_spellings_of_a_method(spelling, method):
    assert method_named(spelling) == method


def test_a_wrong_method_lists_the_right_ones():
    with pytest.raises(
        reldsl.SpecError, match=r"Did you mean `pivot`\? The methods are `reduction`, `states`, `paths`"
    ):
        steps_for(reldsl.model(ALIKE + FIVE), None, "pivto")
    with pytest.raises(reldsl.SpecError, match=r"`reduction` cannot finish it\. Choose `states`"):
        steps_for(reldsl.model(ALIKE + FIVE), None, "reduction")


def groups(words):
    def joined(parts):
        inputs = st.lists(parts, min_size=1, max_size=4)
        return st.one_of(
            st.builds(lambda word, xs: f"{word}({', '.join(xs)})", st.sampled_from(words[:2]), inputs),
            st.builds(lambda k, xs: f"{words[2]}({min(k, len(xs))}, {', '.join(xs)})", st.integers(1, 3), inputs),
            st.builds(lambda word, x: f"{word}(2 of {x})", st.sampled_from(words[:2]), parts),
        )

    return st.recursive(st.sampled_from(NAMES), joined, max_leaves=7)


arcs = st.builds(
    "{} {} {}{}".format,
    st.sampled_from("sab"),
    st.sampled_from(["->", "<->"]),
    st.sampled_from("tcd"),
    st.sampled_from([*[f": {name}" for name in NAMES], ": parallel(A, 0.5)", ""]),
)
networks = st.lists(arcs, max_size=4).map(
    lambda more: f"network({', '.join(['s -> a: A', 'a <-> b: B', 'b -> c: C', 'c <-> d: D', 'd -> t: E', *more])})"
)
chances = st.lists(st.sampled_from([0.9, 0.9, 0.35, 0.999999, 1e-7, 0.5, 0.0]), min_size=5, max_size=5)
methods = st.sampled_from([None, None, *METHODS])


def declared(form, values):
    return "".join(f"{name} = {form.format(value)}\n" for name, value in zip(NAMES, values, strict=True))


def check_is_worked(spec, question, method=None):
    steps = check(spec, question, method, may_summarise=True)
    assert "break down" not in steps[0].text


@settings(max_examples=120)
@given(
    groups(["series", "parallel", "kofn"]) | networks,
    chances,
    methods,
    st.sampled_from(["reliability", "unreliability"]),
)
def test_random_systems(system, values, method, question):
    check_is_worked(declared("{}", values) + system, question, method)


@given(groups(["or_gate", "and_gate", "vote_gate"]), chances, methods)
def test_random_fault_trees(system, values, method):
    check_is_worked(declared("fails({})", values) + system, "unreliability", method)


STRUCTURAL = ["formula", "polynomial", "structure_function", "count_paths", "count_cuts", "minimal_cuts", "bounds"]
MEASURES = [f"importance({m})" for m in ("birnbaum", "structural", "criticality", "fussell_vesely", "raw", "rrw")]


@settings(max_examples=120)
@given(groups(["series", "parallel", "kofn"]) | networks, st.sampled_from(STRUCTURAL + MEASURES))
def test_random_questions_of_structure(system, question):
    spec = declared("{}", [0.9, 0.8, 0.7, 0.6, 0.5]) + system
    if question in MEASURES and reldsl.model(spec).unreliability() == 0:
        question = "importance(birnbaum)"
    check_is_worked(spec, question)


@settings(max_examples=30)
@given(groups(["series", "parallel", "kofn"]), st.sampled_from(["reliability(2)", "hazard(2)", "density(1)", "mttf"]))
def test_random_systems_with_lifetimes(system, question):
    check_is_worked(declared("exponential(rate={})", [0.1, 0.2, 0.2, 0.5, 1]) + system, question)


def grid(n):
    links = [
        (f"n{i}_{j}", f"n{i + a}_{j + b}")
        for i in range(n)
        for j in range(n)
        for a, b in ((0, 1), (1, 0))
        if max(i + a, j + b) < n
    ]
    return f"network({', '.join(f'{a} <-> {b}: 0.9' for a, b in links)}, source=n0_0, sink=n{n - 1}_{n - 1})"


@pytest.mark.parametrize(
    "spec",
    [
        grid(4),
        "u = 0.9\nkofn(900, 2000 of u)",
        "u = 0.9\nkofn(40, 50 of u)",
        f"series({', '.join(str(1 - i / 1e5) for i in range(1, 60))})",
        f"series({', '.join(f'parallel(0.9, 0.{i + 10})' for i in range(40))})",
        "s0 = series(0.9)\n" + "".join(f"s{i + 1} = series(s{i}, 0.99999)\n" for i in range(3000)),
    ],
    ids=["grid", "wide vote", "long binomial", "long product", "many groups", "deep"],
)
def test_long_work_is_summarised_and_says_so(spec):
    steps = check(spec, may_summarise=True)
    assert len(steps) < 25
    assert any(step.is_summary and ("pages" in step.text or " out" in step.text) for step in steps)
    assert sum(len(line.latex()) for step in steps for line in step.lines) < 6000


@pytest.mark.parametrize(
    "parts", ["3, 0.9, 0.8, 0.7, 0.6", "2, 0.9, 0.8, 0.7, 0.6", "3, 0.9, 0.8, 0.7, 0.6, 0.5, 0.95, 0.85"]
)
def test_a_vote_of_unlike_parts(parts):
    assert "binomial sum does not apply" in check(f"kofn({parts})")[-1].text
