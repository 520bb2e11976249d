"""Formulas, structures, sets, words and choices."""

import itertools
import random
import re

import pytest
import sympy

import reldsl
from reldsl import limits
from tests.coursework.writing import PUMPS, asking, write

SYSTEM = "series(X1, parallel(X2, X3))"
BRIDGE = "network(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)"
WEIBULL = "unit ~ weibull(shape=b, scale=a)"
TWO_BANKS = "u = 0.9\nseries(parallel(2 of u), kofn(2, 3 of u))"
STANDBY = "A, B ~ exponential(mean=5)\nV = 0.9\npumps = standby(A, B, switch=0.9)\nseries(pumps, V)"
BOLT = "bolt = stress_strength(stress=normal(mean=3, sd=1), strength=5)\nV = 0.9\nseries(bolt, V)"


@pytest.fixture
def opened(tmp_path):
    return lambda spec, *asks, more="": reldsl.exercise(write(tmp_path, asking(spec, *asks, more=more)))


@pytest.mark.parametrize(
    ("spec", "ask", "right", "wrong"),
    [
        (SYSTEM, "formula", ["X1*(1 - (1 - X2)*(1 - X3))", "R = X1*X2 + X1*X3 - X1*X2*X3"], ["X1*X2*X3", "X1", "1"]),
        (
            SYSTEM,
            "formula",
            ["p1*(p_2 + R3 - X_2*R_X3)", "R1 = 1 - (1 - p2)*(1 - p3)\np1*R1"],
            ["p2*(p1 + p3 - p1*p3)"],
        ),
        ("kofn(2, 3 of u)", "polynomial", ["3*p^2 - 2*p^3", "q = 1 - p\np**3 + 3*p²*q"], ["3*p^2 - 2.001*p^3", "p"]),
        ("parallel(2 of tire)", "formula", ["tire[1] + tire[2] - tire[1]*tire[2]"], ["2*tire[1] - tire[1]^2"]),
        ("series(40 of u)", "polynomial", ["p^40"], ["p^41", "0"]),
        ("parallel(40 of u)", "polynomial", ["1 - (1 - p)^40"], ["1 - (1 - p)^41", "1"]),
        (WEIBULL, "formula(hazard)", ["b/a*(t/a)^(b - 1)", "h(t) = b*t^(b-1)/a^b"], ["b*t^(b-1)/a"]),
        (WEIBULL, "formula(mttf)", ["a*gamma(1 + 1/b)", "a/b*Γ(1/b)"], ["a*gamma(1/b)", "a"]),
        ("exponential(mean=300)", "formula(reliability)", ["exp(-t/300)", "e^(-0.00333*t)"], ["exp(-0.003*t)", "1"]),
        ("weibull(shape=6, scale=1e6)", "formula(reliability)", ["exp(-(t/1e6)^6)"], ["1", "exp(-(t/1e6)^5)"]),
        ("exponential(rate=lam, location=50)", "formula(reliability)", ["exp(-lam*(t - 50))"], ["exp(-lam*t)"]),
        ("pareto(shape=k, minimum=m)", "formula(mttf)", ["k*m/(k - 1)"], ["m/(k - 1)"]),
        ("standby(2 of exponential(rate=λ), switch=s)", "formula(reliability)", ["exp(-λ*t)*(1 + s*λ*t)"], ["s"]),
        ("normal(mean=100, sd=s)", "formula(reliability)", ["1 - Phi((t - 100)/s)"], ["Phi((t - 100)/s)"]),
    ],
)
def test_formulas(opened, spec, ask, right, wrong):
    exercise = opened(spec, ask)
    right = [*right, reldsl.model(spec).ask(ask)]
    assert [(answer, result) for answer in right if not (result := exercise.check("a", answer)).correct] == []
    assert [answer for answer in wrong if exercise.check("a", answer).score] == []


@pytest.mark.parametrize(
    ("spec", "ask", "answer", "said"),
    [
        ("lam = 0.5\nexponential(rate=lam)", "formula(reliability)", "exp(-lam*t)", "`lam` is not a variable"),
        (SYSTEM, "formula", "X1X4", "`X1X4` is not a variable"),
        (SYSTEM, "formula", "formula", "cannot ask"),
        (SYSTEM, "formula", SYSTEM, "describes a system"),
        (SYSTEM, "polynomial", "f(2 - p)", "write `*`"),
        (SYSTEM, "formula", "X1*max(X2, X3)", "not for probabilities"),
        (SYSTEM, "formula", "1 - X1*(X2 + X3 - X2*X3)", "unreliability"),
        (SYSTEM, "polynomial", "p + p^2 - p^3", "swapped"),
        ("kofn(2, 3 of u)", "polynomial", "3*p^2*(1 - p)", "exactly k"),
        ("series(A, parallel(A, B))", "formula", "A*(A + B - A*B)", "shared"),
        ("exponential(mean=m)", "formula(reliability)", "exp(-m*t)", "rate and a mean"),
        (WEIBULL, "formula(reliability)", "exp(-t^b/a)", "Weibull"),
        ("exponential(mean=300)", "formula(reliability)", "exp(-0.0033*t)", "more digits"),
        (SYSTEM, "polynomial", "9^9^9^p/0 + ln(-p)", "not right"),
    ],
)
def test_what_a_wrong_formula_is_told(opened, spec, ask, answer, said):
    result = opened(spec, ask).check("a", answer)
    assert result.score == 0
    assert said in result.message


@pytest.mark.parametrize(
    ("spec", "answer"),
    [
        *[
            (SYSTEM, answer)
            for answer in [
                "series(parallel(X3, X2), X1)",
                "X1*max(X2, X3)",
                "φ(X) = min(X1, max(X2, X3))",
                "phi = X1*(1 - (1 - X2)*(1 - X3))",
                "X1*X2 + X1*X3 - X1^2*X2*X3",
                "X1*min(1, X2 + X3)",
                "series(X1, max(X2, X3))",
                "X1*parallel(X2, X3)",
                "u = max(X2, X3)\nu*X1",
                "network(s -> a: X1, a -> t: X2, a -> t: X3)",
                "paths({X1, X2}, {X1, X3})",
                "or_gate(X1, and_gate(X2, X3))",
                "p = 0.5\nX1, X2 = p*p\nX3 ~ exponential(rate=p)\nback = parallel(X2, X3)\nseries(X1, back)\n? mttf",
                "X1, X2, X3 = 0.9\nX1*max(X2, X3)",
                reldsl.model(SYSTEM),
                reldsl.model("n = 1\nX1, X2, X3 = 0.9\nkofn(n, parallel(X2, X3), X1)").given(n=2),
                sympy.expand(reldsl.model(SYSTEM).formula()),
            ]
        ],
        (BRIDGE, "cuts({X1, X2}, {X4, X5}, {X1, X3, X5}, {X2, X3, X4})"),
        ("kofn(4, 8, tire)", "n = 8\nkofn(4, n of tire)"),
        ("parallel(2 of tire)", "max(tire[1], tire[2])"),
        (TWO_BANKS, "series(kofn(2, 3 of u), parallel(2 of u))"),
        ("series(kofn(10, 20 of u), parallel(2 of u))", "series(parallel(2 of u), kofn(10, 20, u))"),
        ("parallel(2 of series(2 of u))", "parallel(series(u[1], u[3]), series(u[2], u[4]))"),
        ("parallel(2 of series(A, B))", "parallel(series(A[1], B[2]), series(A[2], B[1]))"),
        (STANDBY, "series(V, standby(A, B))"),
        (STANDBY, "pumps*V"),
        (STANDBY, STANDBY),
        ("standby(3 of series(M, P))", "unit = series(P, M)\nstandby(3 of unit)"),
        (BOLT, "series(V, bolt)"),
        (BOLT, "series(V, stress_strength(stress=X, strength=Y))"),
        (BOLT, BOLT),
        ("series(A, B)", "A, B ~ fit(weibull, failures=[1, 2, 4])\nseries(B, A)"),
        ("series(14 of u)", "*".join(f"u[{i}]" for i in range(1, 15))),
    ],
    ids=str,
)
def test_a_right_structure_however_it_is_written(opened, spec, answer):
    result = opened(spec, "structure_function").check("a", answer)
    assert result.correct, result.message


def test_copies_may_be_numbered_in_any_order(opened):
    shape = "network(s -> a: {}, s -> b: {}, a <-> b: {}, a -> c: {}, b -> d: {}, c <-> d: {}, c -> t: {}, d -> t: {})"
    exercise = opened(shape.format(*["series(1 of u)"] * 8), "structure_function")
    names = [f"u[{i}]" for i in range(1, 9)]
    for seed in range(10):
        random.Random(seed).shuffle(names)
        assert exercise.check("a", shape.format(*names)).correct
        assert not exercise.check("a", shape.replace("a <-> b", "a -> b").format(*names)).correct


@pytest.mark.parametrize(
    ("answer", "works"),
    [
        ("series(X1, X2, X3)", lambda x1, x2, x3: x1 and x2 and x3),
        ("max(X1, X2*X3)", lambda x1, x2, x3: x1 or (x2 and x3)),
        ("kofn(2, X1, X2, X3)", lambda *x: sum(x) >= 2),
        ("X1*X2", lambda x1, x2, x3: x1 and x2),
    ],
)
def test_the_state_given_for_a_wrong_structure_is_one_on_which_they_differ(opened, answer, works):
    result = opened(SYSTEM, "structure_function").check("a", answer)
    failed = re.findall(r"X\d", result.message.partition("failed")[0])
    x1, x2, x3 = state = [name not in failed for name in ("X1", "X2", "X3")]
    assert bool(works(*state)) != (x1 and (x2 or x3))
    assert ("yours works" in result.message) == bool(works(*state))
    assert result.diagram().png.startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("spec", "answer", "said"),
    [
        (SYSTEM, "X1*(X2 + X3)", "neither when every component works"),
        (SYSTEM, "1 - X1*X2*X3", "is 1 when every component has failed"),
        (SYSTEM, "X1*(X2 + X3 - 2*X2*X3)", "No failure mends"),
        (SYSTEM, "series(X11, parallel(X2, X3))", "Did you mean `X1`?"),
        (SYSTEM, "series(0.9, parallel(0.9, 0.9))", "by its name"),
        (SYSTEM, "structure_function", "cannot ask"),
        (SYSTEM, "? structure_function", "cannot ask"),
        ("system = series(A, B)", "system", "not a component"),
        ("inner = parallel(A, B)\nseries(inner, V)", "series(inner, V)", "`inner` is not a component"),
        ("parallel(2 of pump)", "parallel(pump, pump)", "`2 of pump`"),
        ("kofn(4, 8, tire)", "kofn(4, 6, tire)", "how many there are of `tire`"),
        (TWO_BANKS, "series(kofn(3, 3 of u), parallel(2 of u))", "yours fails"),
        (STANDBY, "series(V, parallel(A, B))", "wait their turn"),
        (STANDBY, "series(V, standby(B, A))", "in what order"),
        (STANDBY, "parallel(V, standby(A, B))", "yours works"),
        (SYSTEM, "series(100 of series(100 of series(9 of X1)))", "MAX_ANSWER_BLOCKS"),
        (SYSTEM, "kofn(500, 1000, X1)", "MAX_ANSWER_SURPLUS"),
        (
            SYSTEM,
            f"network({', '.join(f'{a}<->{b}:X1' for a, b in itertools.combinations('stabcdefghijkl', 2))})",
            "arcs",
        ),
        (SYSTEM, "+".join(f"X{i}" for i in range(30)), "MAX_ANSWER_VARIABLES"),
    ],
    ids=range(19),
)
def test_what_a_wrong_structure_is_told(opened, spec, answer, said):
    result = opened(spec, "structure_function").check("a", answer)
    assert result.score == 0
    assert said in result.message
    assert result.drawing is None or result.diagram().png


def test_a_tangled_answer_is_stopped_early_and_leaves_the_limit_as_it_was(opened):
    names, draw, before = [f"X{i}" for i in range(40)], random.Random(1), limits.largest_diagram()
    answer = f"paths({', '.join('{' + ', '.join(draw.sample(names, 4)) + '}' for _ in range(80))})"
    result = opened(f"kofn(3, {', '.join(names)})", "structure_function").check("a", answer)
    assert "MAX_ANSWER_DIAGRAM_SIZE" in result.message
    assert before == limits.largest_diagram()


def test_an_error_carried_forward_earns_half(tmp_path):
    pumps = reldsl.exercise(write(tmp_path, PUMPS)).with_values({"p": "0.8"})
    follows = 1 - 0.2 * (1 - 0.8 * 0.95)
    for wrong in ["parallel(A, series(B, V))", "A, B, V = 0.1\nu = B*V\nsystem = max(A, u)"]:
        result = pumps.check("b", follows, earlier={"a": wrong})
        assert (result.score, result.correct, result.mistake) == (0.5, False, "error carried forward")
        assert pumps.check("c", "{A, B}, {A, V}", earlier={"a": wrong}).score == 0.5
        assert pumps.check("b", 0.96 * 0.95, earlier={"a": wrong}).correct
        assert pumps.check("b", 0.3, earlier={"a": wrong}).score == 0
    for earlier in [{}, {"a": "series(parallel(A, B), V)"}, {"a": "series("}, {"a": object()}, {"a": "series(A, W)"}]:
        assert pumps.check("b", follows, earlier=earlier).score == 0
    swapped = pumps.check("b", 0.8 * 0.8 * 0.95, earlier={"a": "series(A, B, V)"})
    assert "earns half" in swapped.message and "series and parallel swapped" in swapped.message


def test_practice_remembers_the_last_structure(tmp_path):
    pumps = reldsl.exercise(write(tmp_path, PUMPS))
    pumps.check("a", "series(A, V)")
    assert pumps.check("b", 0.855).score == 0.5
    assert pumps.check("b", 0.855, earlier={}).score == 0
    pumps.check("a", "V*max(A, B)")
    assert pumps.check("b", 0.855).score == 0


def test_carrying_forward_with_copies_lifetimes_and_standby(opened):
    tires = opened("tire ~ exponential(rate=1)\nkofn(2, 3, tire)", "structure_function", "mttf", "polynomial")
    for wrong in ["parallel(2 of tire)", "max(tire[1], tire[2])"]:
        assert tires.check("b", 1.5, earlier={"a": wrong}).score == 0.5
        assert tires.check("c", "2*p - p^2", earlier={"a": wrong}).score == 0.5
    spares = opened(STANDBY, "structure_function", "mttf")
    assert spares.check("b", 0.9 * 7.5, earlier={"a": "pumps = parallel(A, B)\nseries(pumps, V)"}).score == 0.5


def test_nothing_is_carried_into_a_part_about_another_system(opened):
    exercise = opened("series(A, B)", "structure_function", "reliability", more='spec = "A, B = 0.5\\nparallel(A, B)"')
    assert exercise.check("b", 0.5, earlier={"a": "A"}).score == 0


@pytest.mark.parametrize(
    "answer",
    [
        *[
            "{X1}, {X3, X2}",
            "{X2,X3}\n{X1}",
            "{X1} {X2, X3}",
            "{{X1}, {X2, X3}}",
            "cuts({X1}, {X2, X3})",
            "X1; {X2, X3}",
        ],
        *[[{"X1"}, {"X2", "X3"}], [["X1"], ("X2", "X3")], {frozenset({"X1"}), frozenset({"X2", "X3"})}],
    ],
    ids=range(9),
)
def test_right_sets(opened, answer):
    assert opened(SYSTEM, "minimal_cuts").check("a", answer).correct


@pytest.mark.parametrize(
    ("ask", "answer", "said", "unsaid"),
    [
        ("minimal_cuts", "{X1}", "missing", "X2"),
        ("minimal_cuts", "{X1, X2}, {X2, X3}", "`{X1, X2}` is a cut, but it is not minimal", "missing"),
        ("minimal_cuts", "{X1}, {X2, X3}, {X3}", "`{X3}` is not a cut", "missing"),
        ("minimal_paths", "{X1, X2}, {X1, X3}, {X1}", "`{X1}` is not a path", "missing"),
        ("minimal_cuts", "{X1, X2}, {X1, X3}", "confuses paths with cuts", "X2"),
        ("minimal_cuts(order=1)", "{X1}, {X2, X3}", "larger than the question asks", "missing"),
        ("minimal_cuts", "{X1}, {X2, X4}", "`X4` is not a component", "missing"),
        ("minimal_cuts", "{X1}, {2, 4}", "not the name of a component", "missing"),
        ("minimal_cuts", "minimal_cuts", "cannot ask", "X1"),
        ("minimal_cuts", "{X1}, {X2", "`{` is never closed", "`)`"),
        ("minimal_cuts", "X1), (X2", "could not be read", "minimal cut"),
        ("minimal_cuts", "none", "missing", "X1"),
    ],
)
def test_wrong_sets(opened, ask, answer, said, unsaid):
    result = opened(SYSTEM, ask).check("a", answer)
    assert result.score == 0
    assert said in result.message
    assert unsaid not in result.message


def test_sets_may_number_their_copies_in_any_order(opened):
    exercise = opened(TWO_BANKS, "minimal_cuts")
    assert exercise.check("a", "{u[4], u[5]}, {u[1], u[2]}, {u[1], u[3]}, {u[2], u[3]}").correct
    assert not exercise.check("a", "{u[4], u[5]}, {u[1], u[2]}, {u[1], u[3]}, {u[2], u[4]}").correct


def test_words(opened):
    wearing = opened("weibull(shape=2, scale=1)", "ageing")
    for answer in ["IFR, IFRA", "ifra and ifr", "{IFR, IFRA}", ["IFR", "IFRA"], {"IFRA", "IFR"}]:
        assert wearing.check("a", answer).correct
    for answer in ["IFR", "IFRA", "none", "IFR, IFRA, DFR, DFRA", "increasing", "ageing"]:
        result = wearing.check("a", answer)
        assert result.score == 0
        assert ("IFR" in result.message) == ("DFR" in result.message)
    humped = opened("lognormal(mu=0, sigma=1)", "ageing")
    assert all(humped.check("a", answer).correct for answer in ["none", "None.", set(), []])
    assert not humped.check("a", "").correct


@pytest.mark.parametrize(
    ("choices", "correct", "right", "wrong"),
    [
        (
            '["It rises", "It falls, slowly"]',
            '"It falls, slowly"',
            ["b", "(B)", "b)", "it falls, slowly."],
            ["a", "a, b", "2"],
        ),
        ('["It rises", "It falls"]', '"b"', ["It falls", "(b) It falls"], ["It rises", "c"]),
        ('["It rises", "It falls"]', "2", ["b"], ["a"]),
        ("[3, 1, 2.50]", "1", ["b", 1, 1.0], [2, 2.5, "a"]),
        ('["B", "A"]', '"A"', ["A", "(b)"], ["B", "(a)"]),
        ('["x", "y", "z"]', '["a", "z"]', ["a, c", "c and a", "a c", ["x", "z"], {"a", "c"}], ["a", "a, b, c"]),
        ("[true, false]", "true", [True, "a", "TRUE"], [False]),
        ('["Pump #1", "Pump #2"]', '"Pump #2"', ["Pump #2", "# my answer\nb  # surely"], ["Pump #1", "Pump"]),
    ],
)
def test_choices(tmp_path, choices, correct, right, wrong):
    exercise = reldsl.exercise(
        write(tmp_path, f'title = "T"\n[[part]]\nid = "a"\nchoices = {choices}\ncorrect = {correct}')
    )
    assert [answer for answer in right if not exercise.check("a", answer).correct] == []
    assert [answer for answer in wrong if exercise.check("a", answer).score] == []


def test_free_text_waits_for_the_instructor(tmp_path):
    result = reldsl.exercise(write(tmp_path, PUMPS)).check("e", "It has no spare. " * 1000)
    assert (result.score, result.correct, result.needs_marking) == (0, False, True)
