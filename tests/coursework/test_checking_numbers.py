import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import reldsl
from tests.coursework.writing import asking, write

PUMPS = "A, B = 0.9\nV = 0.95\nseries(parallel(A, B), V)"
BRIDGE = "X1, X2, X3, X4, X5 = 0.7\nnetwork(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)"
WEIBULL = "unit ~ weibull(shape=2, scale=3)"
exp = math.exp


@pytest.fixture
def check(tmp_path):
    return lambda spec, ask, answer, more="": reldsl.exercise(write(tmp_path, asking(spec, ask, more=more))).check(
        "a", answer
    )


@pytest.mark.parametrize(
    "answer",
    [
        *["0.9405", "0.94", "94.05%", "94,05 %", "0,9405", "0,941", "0.95*(1 - 0.1^2)", "0.95 × (1 − 0.1²)"],
        *["R = 0.9405", "R = 0,9405", "R(t) = 0.9405", "= .9405", "# working\n0.9405  # done", "(0.9405)", "[0.9405]"],
        *["q = 0.1\n0.95*(1 - q^2)", "(1 - 0.1^2)*(0.95)", "min(0.9405, 1)", "9.405e-1"],
        *[0.9405, np.float32(0.9405), np.array(0.9405), np.array([0.9405]), Decimal("0.9405"), Fraction(1881, 2000)],
    ],
    ids=repr,
)
def test_a_right_number_in_any_form(check, answer):
    result = check(PUMPS, "reliability", answer)
    assert (result.correct, result.score, result.mistake) == (True, 1, "")


@pytest.mark.parametrize(
    ("spec", "ask", "passes", "fails"),
    [
        ("exponential(mean=1000)", "mttf", [995, 1005, "1e3"], [994.9, 1005.1, "inf", -1000]),
        ("A = 0.9999", "reliability", [0.999903, 0.999897], [1.0, 0.99991, 0.9998]),
        ("A = 0.9999", "unreliability", [1e-4, 1.004e-4], [0, 1.006e-4]),
        ("parallel(20 of 0.9)", "reliability", ["1 - 1e-20", "1 - 0.1^20"], [1, "1 - 2e-20"]),
        ("kofn(6, 12 of A)", "count_paths", [924, "924.0", "12*77"], [925, 923.9]),
        ("n = 1\nparallel(n of 0.01)", "solve(n, reliability >= 0.9)", [230], [229, 231]),
        ("p = 0.9\nseries(2 of p)", "solve(p, reliability == 0.9998)", [0.9999], [1.0]),
        ("m = 0.5\nexponential(mean=m)", "solve(m, mttf == 0.999)", [0.999, 1.0], [1.01]),
        ("pareto(shape=1, minimum=2)", "mttf", ["inf", math.inf, "∞", "Infinity"], [1e300]),
        ("weibull(shape=2, scale=100)", "mttf", ["100*gamma(1.5)", "50*sqrt(pi)", "88,62"], [100]),
        ("exponential(rate=1)", "reliability(2)", ["e^-2", "exp(-2)", "1/e^2"], ["1/e"]),
        ("pareto(shape=1, minimum=2)", "hazard(1)", [0, "0.0"], [1e-9]),
    ],
)
def test_tolerances(check, spec, ask, passes, fails):
    assert [answer for answer in passes if not check(spec, ask, answer).correct] == []
    assert [answer for answer in fails if check(spec, ask, answer).score] == []


def test_a_part_may_have_its_own_tolerance(check):
    assert check("exponential(mean=1000)", "mttf", 1040, "tolerance = 0.05").correct
    assert check("exponential(mean=1000)", "mttf", 1040, 'tolerance = "5%"').correct
    assert not check("exponential(mean=1000)", "mttf", 1001, "tolerance = 0.0001").correct
    assert not check("A = 0.9999", "reliability", 1, "tolerance = 0.5").correct


@pytest.mark.parametrize(
    ("spec", "answer"),
    [(PUMPS, "0.9"), ("A = 0.9999", "1.0"), ("A = 0.99937", 0.999), ("A = 0.1353", 0.14)],
)
def test_too_coarse(check, spec, answer):
    result = check(spec, "reliability", answer)
    assert not result.correct
    assert "more digits" in result.message


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ("reliability", "cannot ask a question"),
        ("? reliability", "cannot ask a question"),
        ("1 - unreliability(3)", "cannot ask a question"),
        ("V*(1 - (1 - A)^2)", "`V` has no value"),
        ("series(0.99, 0.95)", "describes a system"),
        ("1,234", "thousands mark"),
        ("0.9 or 0.94", "more than one result"),
        ("not 0.94", "With `not`"),
        ("0.9, 0.8", "one number is needed"),
        ("1/0", "division by zero"),
        ("9^9^9^9", "too large"),
        ("1e-999999999", "MIN_EXPONENT"),
        ("(" * 2000 + "1" + ")" * 2000, "MAX_NESTING"),
        ("-" * 4000 + "1", "MAX_NESTING"),
        ("1+" * 5000 + "1", "MAX_ANSWER_CHARACTERS"),
        ("gamma(0)", "no finite value"),
        (math.nan, "`nan` has no value"),
        (10**5000, "too large"),
        (object(), "cannot be an answer"),
        (1j, "cannot be an answer"),
    ],
    ids=range(20),
)
def test_an_answer_that_cannot_be_read_is_told_about_its_form(check, answer, said):
    result = check(PUMPS, "reliability", answer)
    assert (result.score, result.mistake) == (0, "could not be read")
    assert said in result.message


@pytest.mark.parametrize("answer", ["", None, "  \n# Write here\n"])
def test_no_answer(check, answer):
    assert check(PUMPS, "reliability", answer).mistake == "no answer"


@pytest.mark.parametrize(
    ("spec", "ask", "answer", "mistake"),
    [
        (PUMPS, "reliability", 0.0595, "F for R"),
        (PUMPS, "unreliability", 0.9405, "F for R"),
        ("exponential(rate=1)", "reliable_life(0.9)", -math.log(0.1), "F for R"),
        ("N ~ poisson(mean=2)", "probability(N <= 0)", 1 - exp(-2), "F for R"),
        (PUMPS, "reliability", 1 - 0.19 * 0.05, "series and parallel swapped"),
        (PUMPS, "reliability", 0.81 * 0.95, "series and parallel swapped"),
        ("series(2 of exponential(rate=1))", "mttf", 1.5, "series and parallel swapped"),
        ("or_gate(fails(0.1), fails(0.2))", "unreliability", 0.02, "series and parallel swapped"),
        ("exponential(mean=4)", "reliability(1)", exp(-4), "rate for mean"),
        ("exponential(rate=0.004)", "mttf", 0.004, "rate for mean"),
        ("kofn(2, 3 of 0.9)", "reliability", 3 * 0.81 * 0.1, "exactly k for at least k"),
        ("series(0.8, kofn(2, 4, 0.7))", "reliability", 0.8 * 6 * 0.49 * 0.09, "exactly k for at least k"),
        ("vote_gate(2, 4 of fails(0.3))", "unreliability", 6 * 0.49 * 0.09, "exactly k for at least k"),
        ("u ~ exponential(rate=1)\nkofn(2, 3, u)", "reliability(1)", 3 * exp(-2) * (1 - exp(-1)), "exactly k"),
        ("A, B = 0.7\nseries(A, parallel(A, B))", "reliability", 0.7 * 0.91, "shared component"),
        ("A, B ~ exponential(rate=1)\nseries(A, parallel(A, B))", "mttf", 2 / 3, "shared component"),
        (BRIDGE, "reliability", 1 - 0.51**2 * 0.657**2, "shared component"),
        (BRIDGE, "reliability", 2 * 0.49 + 2 * 0.343, "path probabilities added"),
        ("parallel(0.3, 0.4)", "reliability", 0.7, "path probabilities added"),
        ("standby(2 of exponential(mean=10))", "mttf", 15, "standby taken as parallel"),
        ("standby(2 of exponential(mean=1), switch=0.9)", "reliability(1)", 1 - (1 - exp(-1)) ** 2, "standby taken"),
        (WEIBULL, "reliability(1, age=2)", exp(-1 / 9), "age ignored"),
        (WEIBULL, "reliability(1, age=2)", exp(-1), "age ignored"),
        (WEIBULL, "mean_residual_life(2)", 3 * math.gamma(1.5), "age ignored"),
        (WEIBULL, "reliability(1)", exp(-9), "another Weibull convention"),
        (WEIBULL, "reliability(1)", exp(-3), "another Weibull convention"),
        (WEIBULL, "reliability(1)", exp(-1 / 3), "another Weibull convention"),
        ("weibull(shape=2, rate=0.001)", "reliability(30)", exp(-0.9), "another Weibull convention"),
        (WEIBULL, "hazard(3)", 2 / 3 * exp(-1), "hazard and density"),
        (PUMPS, "reliability", 94.05, "percent sign missing"),
        (PUMPS, "reliability", 0.5, "other"),
    ],
)
def test_each_mistake_is_diagnosed_without_giving_the_key(check, spec, ask, answer, mistake):
    result = check(spec, ask, f"{answer:.4g}")
    assert result.score == 0
    assert result.mistake.startswith(mistake)
    quoted, given = (set(re.findall(r"[0-9]+\.[0-9]+", text)) for text in (result.message, f"{spec} {ask}"))
    assert quoted <= given


def test_lists(check):
    lower, upper = 0.91**2 * 0.973**2, 1 - 0.51**2 * 0.657**2
    for answer in [(lower, upper), np.array([lower, upper]), f"({lower}, {upper})", f"{lower} {upper}"]:
        assert check(BRIDGE, "bounds", answer).correct
    assert check(BRIDGE, "bounds", f"lower = {lower}\nupper = {upper}").correct
    assert check(BRIDGE, "bounds", [upper, lower]).mistake == "order reversed"
    assert "number 2 of the list" in check(BRIDGE, "bounds", [lower, 0.5]).message
    assert "more numbers" in check(BRIDGE, "bounds", lower).message
    assert check(BRIDGE, "signature", "0, 1/5, 3/5, 1/5, 0").correct
    assert check("exponential(rate=1)", "reliability([1, 2])", [1 - exp(-1), 1 - exp(-2)]).mistake == "F for R"
    assert check("", "ifr_bounds(mean=2, t=1)", "exp(-1/2), 1").correct


def test_importance(check):
    right = {"A": 0.095, "B": 0.095, "V": 0.99}
    for answer in [
        right,
        "V: 0.99, A: 0.095, B: 0.1*0.95",
        "A = 0.095\nB = 0.095\nV = 99%",
        "{A: .095, B: .095, V: .99}",
    ]:
        assert check(PUMPS, "importance(birnbaum)", answer).correct
    assert "Look again at `B`" in check(PUMPS, "importance(birnbaum)", right | {"B": 0.5}).message
    assert "Add `V`" in check(PUMPS, "importance(birnbaum)", "A: 1, B: 1").message
    assert "`W` is not a component" in check(PUMPS, "importance(birnbaum)", right | {"W": 1}).message
    structural = check(PUMPS, "importance(birnbaum)", "A: 1/4, B: 1/4, V: 3/4")
    assert structural.mistake == "another measure of importance"
