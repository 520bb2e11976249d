"""A formula must hold at every scale, and with all its terms; and it is read back as it was typed."""

import pytest

import reldsl
from reldsl.coursework.readers.how_it_reads import how_it_reads
from tests.coursework.writing import asking, write

PAIR = "parallel(exponential(rate=lam), exponential(rate={}))"
WEAR = "series(exponential(rate=0.05), weibull(shape=2, scale={}))"
THIRD = "series(exponential(mean=30), weibull(shape=2, scale=3000))"
SPARE = "standby(exponential(rate=a), exponential(rate=b))"


@pytest.mark.parametrize(
    ("spec", "measure", "right", "wrong"),
    [
        (PAIR.format("1e-4"), "mttf", ["1/lam + 10000 - 1/(lam + 1e-4)"], ["10000", "10000.0", "1/lam + 10000"]),
        (PAIR.format("1e-9"), "mttf", ["1/lam + 1e9 - 1/(lam + 1e-9)"], ["1e9", "1e9 + 1e30*(lam - lam)"]),
        (PAIR.format("1e6"), "mttf", ["1/lam + 1e-6 - 1/(lam + 1e6)"], ["1/lam"]),
        (
            PAIR.format("1e-4"),
            "reliability",
            ["1 - (1 - exp(-lam*t))*(1 - exp(-1e-4*t))"],
            ["exp(-1e-4*t)", "exp(-0.000100*t)"],
        ),
        ("series(exponential(rate=lam), exponential(rate=1e-9))", "hazard", ["lam + 1e-9"], ["lam", "lam - 1e-9"]),
        ("series(exponential(mean=m), exponential(mean=1e9))", "mttf", ["1/(1/m + 1e-9)"], ["m"]),
        ("series(weibull(shape=b, scale=1e9), exponential(rate=r))", "hazard", ["r + b*t^(b-1)/1e9^b"], ["r"]),
        (
            WEAR.format(5000),
            "hazard",
            ["0.05 + 8e-8*t", "0.0500 + 8.00e-8*t"],
            ["0.0500", "0.05", "0.0500 - 8.00e-8*t", "0.0500 + 4.00e-8*t", "0.0500 + 8.00e-8*t^2", "0.0500 + 8.00e-8"],
        ),
        (WEAR.format("5e6"), "hazard", ["0.0500 + 8.00e-14*t"], ["0.0500", "0.05"]),
        (WEAR.format(5000), "reliability", ["exp(-0.0500*t - 4.00e-8*t^2)"], ["exp(-0.0500*t)", "e^(-0.05*t)"]),
        (THIRD, "hazard", ["0.0333 + 2.22e-7*t"], ["0.0333", "0.0333 - 2.22e-7*t", "0.0333 + 2.32e-7*t"]),
        (THIRD, "unreliability", ["1 - exp(-0.0333*t - 1.11e-7*t^2)"], ["1 - exp(-0.0333*t)"]),
        ("weibull(shape=4/3, scale=a)", "reliability", ["exp(-(t/a)^1.333)", "exp(-(t/a)^1.33)"], ["exp(-t/a)"]),
        ("weibull(shape=2, scale=a)", "mttf", ["0.886*a"], ["0.888*a", "0.886*a + 0.000100"]),
        (
            "standby(exponential(mean=300), exponential(mean=70))",
            "unreliability",
            ["1 - 1.304*exp(-0.00333*t) + 0.304*exp(-0.0143*t)"],
            ["1 - 1.304*exp(-0.00333*t)"],
        ),
        # These are right, although floats overflow or cancel in them far out.
        (SPARE, "reliability", ["exp(-a*t) + a*exp(-b*t)*(exp((b - a)*t) - 1)/(b - a)"], ["exp(-a*t)"]),
        ("parallel(3 of exponential(rate=a))", "cumulative_hazard", ["-ln(1 - (1 - exp(-a*t))^3)"], ["a*t"]),
        ("parallel(2 of exponential(rate=a))", "unreliability", ["1 - 2*exp(-a*t) + exp(-2*a*t)"], ["(a*t)^2"]),
        (
            "series(exponential(rate=a), weibull(shape=2, scale=100, location=50))",
            "hazard",
            ["a + (t - 50)/5000", "a + max(0, t - 50)/5000"],
            ["a"],
        ),
    ],
)
def test_every_term_counts(tmp_path, spec, measure, right, wrong):
    exercise = reldsl.exercise(write(tmp_path, asking(spec, f"formula({measure})")))
    assert [answer for answer in right if not exercise.check("a", answer).correct] == []
    assert [answer for answer in wrong if exercise.check("a", answer).score] == []


def test_a_missing_term_is_not_called_coarse(tmp_path):
    exercise = reldsl.exercise(write(tmp_path, asking(THIRD, "formula(hazard)")))
    assert [exercise.check("a", answer).mistake for answer in ("0.033", "0.033 + 2.2e-7*t")] == [
        "other",
        "too few digits",
    ]


def test_a_tolerance_holds_where_failures_happen(tmp_path):
    exercise = reldsl.exercise(
        write(tmp_path, asking("exponential(mean=301)", "formula(reliability)", more="tolerance=0.02"))
    )
    assert exercise.check("a", "exp(-t/300)").correct


@pytest.mark.parametrize(
    ("kind", "answer", "echo"),
    [
        ("formula", "(exp(-lam*t))^2", "the formula `(exp(-lam*t))^2`, in `lam` and `t`"),
        ("formula", "2*((ln(t)))", "the formula `2*((ln(t)))`, in `t`"),
        ("formula", "D*E", "the formula `D*E`, in `D` and `E`"),
        ("formula", "E^2", "the formula `E^2`, in `E`"),
        ("formula", "e^(-t)", "the formula `e^(-t)`, in `t`"),
        (None, "E", "the text `E`"),
        ("structure", "or_gate(A, vote_gate(3, B, C, D, E))", "the system `or_gate(A, vote_gate(3, B, C, D, E))`"),
        ("structure", "network(a -> t: E, source=a)", "the system `network(a -> t: E, source=a)`"),
    ],
)
def test_the_echo_is_what_was_typed(kind, answer, echo):
    assert how_it_reads(kind, answer) == f"Read as {echo}."


def test_a_component_called_e_is_no_constant(tmp_path):
    exercise = reldsl.exercise(write(tmp_path, asking("D, E = 0.9\nparallel(D, E)", "formula", "reliability")))
    result = exercise.check("a", "1 - (1 - D)*(1 - E)")
    assert (result.correct, result.read_as) == (True, "Read as the formula `1 - (1 - D)*(1 - E)`, in `D` and `E`.")
    assert "`E` is a name in this exercise" in exercise.check("b", "1 - 0.1*(1 - E)").message
    assert exercise.check("b", "9.9E-1").correct
    other = reldsl.exercise(write(tmp_path, asking("parallel(A, B)", "formula")))
    assert "`E` is not a variable" in other.check("a", "1 - (1 - A)*(1 - E)").message
