"""Specs as someone would guess them before reading the manual. Doing what each message says gives what was meant.

A case is a guess, the answer that was meant, and the cures in turn. Each cure is what the message says, the text to
change, and what it becomes. `;` stands for a line break.
"""

from math import e, exp, gamma, log, sqrt
from statistics import NormalDist

import pytest

import reldsl

EVENTS = "A, B, C = fails(0.1); "
PARTS = "A, B, C = 0.9; "
PUMP = "pump ~ exponential(mean=100); "
TWO_OF_THREE = 3 * 0.9**2 - 2 * 0.9**3


def as_told(old, new):
    """The message holds the very text to write."""
    return f"`{new}`", old, new


GUESSES = [
    # Fault trees and Boolean algebra
    (EVENTS + "OR(A, B); ? unreliability", 0.19, as_told("OR(A, B)", "or_gate(A, B)")),
    (EVENTS + "And(A, B); ? unreliability", 0.01, as_told("And(A, B)", "and_gate(A, B)")),
    (EVENTS + "atleast(3, A, B, C); ? unreliability", 0.001, ("`vote_gate(2, A, B, C)`", "atleast", "vote_gate")),
    (EVENTS + "any(A, B); ? unreliability", 0.19, as_told("any(A, B)", "or_gate(A, B)")),
    (EVENTS + "top = A OR B; top; ? unreliability", 0.19, as_told("A OR B", "or_gate(A, B)")),
    (EVENTS + "A ∩ B; ? unreliability", 0.01, as_told("A ∩ B", "and_gate(A, B)")),
    (
        EVENTS + "A*B + C; ? unreliability",
        1 - 0.99 * 0.9,
        ("`or_gate(A, B)` for A + B, and `and_gate(A, B)` for A*B", "A*B + C", "or_gate(and_gate(A, B), C)"),
    ),
    (
        "A, B = 0.1; OR(A, B); ? unreliability",
        0.19,
        as_told("OR(A, B)", "or_gate(A, B)"),
        ("`fails(A)`", "(A,", "(fails(A),"),
        ("`fails(B)`", " B)", " fails(B))"),
    ),
    (
        "A, B = fails(0.1); inhibit(A, B); ? unreliability",
        0.01,
        ("is an `and_gate` of the event and its condition", "inhibit", "and_gate"),
    ),
    ("or_gate(leak); ? unreliability", 0.01, ("`leak = fails(0.01)`", "?", "leak = fails(0.01); ?")),
    ("fails(5); ? unreliability", 0.05, as_told("5", "5%")),
    ("fails(p=0.2); ? unreliability", 0.2, ("with no name", "p=", "")),
    ("fails(rate=0.001); ? mttf", 1000, as_told("fails(rate=0.001)", "exponential(rate=0.001)")),
    # Block diagrams
    (PARTS + "A or B", 0.99, as_told("A or B", "parallel(A, B)")),
    (PARTS + "series(A and B, C)", 0.729, as_told("A and B", "series(A, B)")),
    (PARTS + "A || B", 0.99, as_told("A || B", "parallel(A, B)")),
    (PARTS + "A // B", 0.99, as_told("A // B", "parallel(A, B)")),
    (PARTS + "A + B", 0.99, as_told("A + B", "parallel(A, B)")),
    (PARTS + "A -> B", 0.81, as_told("A -> B", "series(A, B)")),
    (PARTS + "A - B", 0.81, ("`series(...)`", "A - B", "series(A, B)")),
    (PARTS + "series([A, B])", 0.81, as_told("series([A, B])", "series(A, B)")),
    (PARTS + "cuts((A, B), (C))", 0.891, as_told("cuts((A, B), (C))", "cuts({A, B}, {C})")),
    ("parallel(3, 0.9)", 0.999, ("`3 of` before the part", "3,", "3 of")),
    ("parallel(3*0.9)", 0.999, as_told("3*0.9", "3 of 0.9")),
    ("parallel(2*0.4)", 0.64, as_told("2*0.4", "2 of 0.4")),
    ("parallel(0.9, n=3)", 0.999, ("`3 of A`", "0.9, n=3", "3 of 0.9")),
    ("parallel([0.9]*3)", 0.999, ("`3 of A`", "[0.9]*3", "3 of 0.9")),
    (PUMP + "parallel(2 x pump); ? mttf", 150, as_told("2 x pump", "2 of pump")),
    (PUMP + "parallel(2 pump); ? mttf", 150, as_told("2 pump", "2 of pump")),
    (PUMP + "parallel(2*pump); ? mttf", 150, ("`3 of A`", "2*pump", "2 of pump")),
    ("series(90, 0.5)", 0.45, as_told("90", "90%")),
    ("A <- 0.9; series(A)", 0.9, ("`A = ...`", "<-", "=")),
    ("A = 0.9 % pump; series(A)", 0.9, ("starts with `#`", "%", "#")),
    ("pump, valve = 0.9; series(pmup, valve); ? reliability", 0.81, as_told("pmup", "pump")),
    ("X1, X2 = 0.9; series(X1, X2, X3); ? reliability", 0.729, ("`X3 = 0.9`", "?", "X3 = 0.9; ?")),
    (PARTS + "network(s - a: A, a <-> t: B)", 0.81, ("`a <-> b` if two-way", "s - a", "s <-> a")),
    (
        PARTS + "network(s -> A, A -> B, B -> t)",
        0.81,
        ("`A: A`", "t)", "t, A: A)"),
        ("`B: B`", "A)", "A, B: B)"),
    ),
    # k out of n
    ("A, B, C, D = 0.9; kofn(3, 4, A, B, C, D)", 0.9477, as_told("kofn(3, 4, A, B, C, D)", "kofn(3, A, B, C, D)")),
    ("A = 0.9; kofn(2, 3)", TWO_OF_THREE, as_told("kofn(2, 3)", "kofn(2, 3 of A)")),
    ("kofn(3, 2, 0.9)", TWO_OF_THREE, ("The number needed comes first", "3, 2", "2, 3")),
    ("kofn(k=2, n=3, p=0.9)", TWO_OF_THREE, ("`kofn(4, 8, A)`", "k=2, n=3, p=0.9", "2, 3, 0.9")),
    (PARTS + "2oo3(A, B, C)", TWO_OF_THREE, as_told("2oo3(A, B, C)", "kofn(2, A, B, C)")),
    ("1oo2(0.9)", 0.99, as_told("1oo2(0.9)", "kofn(1, 2 of 0.9)")),
    ("A = 0.9; 2 out of 3", TWO_OF_THREE, as_told("2 out of 3", "kofn(2, 3 of A)")),
    ("A = 0.9; 2 of 3", TWO_OF_THREE, as_told("2 of 3", "kofn(2, 3 of A)")),
    (PARTS + "2 of (A, B, C)", TWO_OF_THREE, as_told("2 of (A, B, C)", "kofn(2, A, B, C)")),
    (PARTS + "2 of {A, B, C}", TWO_OF_THREE, as_told("2 of {A, B, C}", "kofn(2, A, B, C)")),
    ("p = 0.9; 3 of 4 of p", 0.9477, as_told("3 of 4 of p", "kofn(3, 4 of p)")),
    ("p = 0.9; series(3 of 4 of p)", 0.9477, as_told("3 of 4 of p", "kofn(3, 4 of p)")),
    (PARTS + "k_out_of_n(2, A, B, C)", TWO_OF_THREE, as_told("k_out_of_n", "kofn")),
    # Standby and repair
    (PUMP + "standby(pump, spares=2); ? mttf", 300, as_told("standby(pump, spares=2)", "standby(3 of pump)")),
    (PUMP + "cold_standby(2 of pump); ? mttf", 200, as_told("cold_standby", "standby")),
    (
        PUMP + "hot_standby(2 of pump); ? mttf",
        150,
        ("dormant=1", "hot_standby(2 of pump", "standby(2 of pump, dormant=1"),
    ),
    (PUMP + "standby(2 of pump, switch=0.01); ? mttf", 199, as_told("0.01", "1 - 0.01")),
    ("A, B ~ exponential(mean=5); A + B; ? mttf", 10, as_told("A + B", "standby(A, B)")),
    ("A, B ~ exponential(mean=5); 0.3*A + 0.7*B; ? mttf", 5, as_told("0.3*A + 0.7*B", "mixture(0.3: A, 0.7: B)")),
    (
        "repairable(mttf=1000, mttr=5)",
        1000 / 1005,
        as_told("repairable(mttf=1000, mttr=5)", "repairable(exponential(mean=1000), repair=exponential(mean=5))"),
    ),
    ("repairable(exponential(mean=95), repair=5)", 0.95, ("`exponential(mean=5)`", "=5", "=exponential(mean=5)")),
    # Numbers and units
    ("weibull(shape=1, scale=25,000); ? mttf", 25000, as_told("25,000", "25000")),
    ("weibull(scale=1,250, shape=1); ? mttf", 1250, as_told("1,250", "1250")),
    ("exponential(mean=1,000,000)", 1e6, as_told("1,000,000", "1000000")),
    ("exponential(mean=12,500.5)", 12500.5, as_told("12,500.5", "12500.5")),
    ("m = 25,000; exponential(mean=m)", 25000, as_told("25,000", "25000")),
    ("m = 25 000; exponential(mean=m)", 25000, as_told("25 000", "25000")),
    ("exponential(mean=10_000)", 10000, as_told("10_000", "10000")),
    ("exponential(rate=0,002)", 500, as_told("0,002", "0.002")),
    ("fit(exponential, failures=[800, 1,200])", 1000, as_told("1,200", "1200")),
    ("exponential(rate=2x10^-5)", 50000, as_told("2x10^-5", "2*10^-5")),
    ("exponential(rate=2 × 10-3)", 500, as_told("10-3", "10^-3")),
    ("exponential(rate=0.001/h); ? mttf", 1000, as_told("0.001/h", "0.001 per h")),
    ("exponential(rate=3 years)", 3, as_told("rate=3 years", "mean=3 years")),
    ("exponential(rate=4 years)", 0.25, as_told("4 years", "4 per year")),
    ("exponential(mean=200 FIT)", 5e6, as_told("mean=200 FIT", "rate=200 FIT")),
    ("exponential(mean=1/2 year)", 0.5, as_told("1/2 year", "0.5 year")),
    ("exponential(rate=1/2 year)", 2, as_told("1/2 year", "1/(2 year)")),
    ("exponential(rate=3 failures per year)", 1 / 3, ("Leave out `failures`", " failures", "")),
    ("exponential(mean=500 cycles)", 500, ("write the numbers alone", " cycles", "")),
    ("T = 2; exponential(mean=T years)", 2, ("`* 1 years`", "T years", "T * 1 years")),
    ("exponential(mean=1 year, location=730 h)", 9490, ("`time in hours`", "expo", "time in hours; expo")),
    ("exponential(mean=730); ? mttf in months", 1, ("`time in hours`", "expo", "time in hours; expo")),
    ("R = e^(-0.1); ? reliability", exp(-0.1), ("`exp(x)`", "e^", "exp")),
    # Distributions
    ("pump ~ exp(0.02); ? mttf", 50, as_told("exp(0.02)", "exponential(rate=0.02)")),
    ("pump ~ Exp(1000); ? mttf", 1000, as_told("Exp(1000)", "exponential(mean=1000)")),
    ("pump ~ exp(rate=0.02); ? mttf", 50, as_told("exp(rate=0.02)", "exponential(rate=0.02)")),
    ("fan ~ exp(-0.02); ? reliability(50)", 1 / e, ("`exponential(rate=...)`", "exp(-", "exponential(rate=")),
    ("R = exp(-0.02*t); ? reliability(50)", 1 / e, as_told("exp(-0.02*t)", "exponential(rate=0.02)")),
    ("series(0.02); ? reliability(50)", 1 / e, as_told("0.02", "exponential(rate=0.02)")),
    ("or_gate(fails(0.02)); ? reliability(50)", 1 / e, as_told("fails(0.02)", "exponential(rate=0.02)")),
    (PUMP + "series(pump, 0.01); ? mttf", 50, as_told("0.01", "exponential(rate=0.01)")),
    ("MTBF = 500; ? reliability(500)", 1 / e, ("`exponential(mean=500)`", "= 500", "= exponential(mean=500)")),
    ("expon(scale=100)", 100, as_told("expon", "exponential"), ("`mean=a` for R = exp(-t/a)", "scale", "mean")),
    (
        "weibull(alpha=1000, beta=2)",
        1000 * gamma(1.5),
        ("exp(-(t/a)^b) has `scale=a`", "alpha", "scale"),
        ("`shape=` if it is the power of t", "beta", "shape"),
    ),
    (
        "Weibull_Distribution(k=1, eta=9)",
        9,
        as_told("Weibull_Distribution", "weibull"),
        as_told("k", "shape"),
        as_told("eta", "scale"),
    ),
    ("m = 100; s = 1; lognormal(mean=m, sigma=s)", 100, as_told("mean=m", "mu=ln(m) - s^2/2")),
    ("X ~ gamma(2); ? reliability(0)", 1, ("`gamma(shape=..., rate=...)`", "(2)", "(shape=2, rate=1)")),
    ("x = arrhenius(energy=1, use=300, test=300); ? x", 1, ("subtract 273.15", "300, test=300", "27, test=27")),
    ("survival(1 - t/10)", 5, ("`upper=`", "10)", "10, upper=10)")),
    ("pdf(t, upper=10)", 20 / 3, ("Divide it by 50", "(t,", "(t/50,")),
    ("cdf(exp(-t))", 1, ("`survival(...)`", "cdf", "survival")),
    ("repairable(exponential(mean=92), repair=8)", 0.92, ("`exactly(8)`", "=8", "=exactly(8)")),
    ("lognormal(mu=700, sigma=1); ? reliability(700)", 0.5, as_told("mu=700", "median=700")),
    ("N(100, 25); ? reliability(95)", NormalDist().cdf(1), as_told("N(100, 25)", "normal(mean=100, sd=5)")),
    ("v = 25; normal(mean=100, var=v); ? reliability(95)", NormalDist().cdf(1), as_told("var=v", "sd=sqrt(v)")),
    (
        "gamma(alpha=2, beta=100)",
        200,
        as_told("alpha", "shape"),
        ("`scale=` if it is the shape times it", "beta", "scale"),
    ),
    ("erlang(3, 0.01)", 300, as_told("erlang(3, 0.01)", "gamma(shape=3, rate=0.01)")),
    ("s = 10; rayleigh(sigma=s); ? reliability(10)", 1 / sqrt(e), as_told("sigma=s", "slope=1/s^2")),
    ("N ~ poisson(lambda=3); ? probability(N == 0)", exp(-3), ("`mean=` for the expected count", "lambda", "mean")),
    ("hazard(2t); ? reliability(1)", 1 / e, as_told("2t", "2*t")),
    # Questions
    (PUMP + "? R(100)", 1 / e, as_told("R", "reliability")),
    (PUMP + "? F(100)", 1 - 1 / e, ("`unreliability` for F", "F", "unreliability")),
    (PUMP + "? H(100)", 1, ("`cumulative_hazard` for H", "H", "cumulative_hazard")),
    (PUMP + "? reliability at 100", 1 / e, as_told("reliability at 100", "reliability(100)")),
    (PUMP + "pump.reliability(100)", 1 / e, as_told("pump.reliability(100)", "? reliability(100)")),
    (PUMP + "m = 2*mttf; ? m", 200, as_told("mttf", "mttf()")),
    (PUMP + "? mttf(pump)", 100, ("`of=pump`", "(pump", "(of=pump")),
    (PUMP + "? 200*cdf(100)", 200 - 200 / e, as_told("cdf(100)", "unreliability(100)")),
    (PUMP + "? reliability(70 | 50)", exp(-0.2), as_told("reliability(70 | 50)", "reliability(20, age=50)")),
    (PUMP + "? P(pump > 100)", 1 / e, ("`probability`", "P(", "probability(")),
    (PUMP + "? B10", -100 * log(0.9), as_told("B10", "reliable_life(0.9)")),
    (PUMP + "? reliable_life(10)", -100 * log(0.9), ("by which 10% have failed, write `0.9`", "(10)", "(0.9)")),
    (PUMP + "? b50", 100 * log(2), as_told("b50", "median")),
]


def tried(spec):
    """The answer, and all that the spec's writer is told."""
    said = []
    try:
        model = reldsl.model(spec.replace("; ", "\n"))
        said += [warning.message for warning in model.warnings]
        return model.ask(model.evaluation.questions_to_answer()[0]), " ".join(said)
    except reldsl.SpecError as error:
        return None, " ".join([*said, error.message])


@pytest.mark.parametrize("case", GUESSES, ids=[guess for guess, *_ in GUESSES])
def test_doing_as_one_is_told_gives_the_model_that_was_meant(case):
    spec, meant, *cures = case
    for advice, old, new in cures:
        assert advice in tried(spec)[1]
        assert spec.count(old) == 1
        spec = spec.replace(old, new)
    assert tried(spec) == (pytest.approx(meant), "")


@pytest.mark.parametrize(
    ("spec", "misleading"),
    [
        (EVENTS + "OR(A, B)", "parallel"),
        (EVENTS + "And(A, B)", "series"),
        (EVENTS + "atleast(2, A, B, C)", "kofn"),
        (EVENTS + "A | B", "parallel"),
        (EVENTS + "xor_gate(A, B)", "`or_gate`"),
        (EVENTS + "nand_gate(A, B)", "`and_gate`"),
        ("weibull(shape=2, scale=25,000)", "25.000"),
        ("kofn(3, 4, A, B, C, D)", "%"),
        ("A or B", "*"),
        ("pump ~ exp(0.02)", "%"),
        ("2oo3(A, B, C)", "multiply"),
        ("hypergeometric(n=3)", "`geometric`"),
        ("warm_standby(A, B)", "Did you mean"),
        ("lognormal(mean=1000, sigma=2)", "Did you mean"),
        ("weibull(alpha=1000, beta=2)", "Did you mean"),
        ("X1, X2 = 0.9; series(X1, X2, X3); ? reliability", "Did you mean"),
    ],
)
def test_no_message_points_to_another_model(spec, misleading):
    said = tried(spec)[1]
    assert said
    assert misleading not in said


@pytest.mark.parametrize(
    "spec",
    [
        "A = exp(-0.02); series(A, 0.9)",
        "series(0.001, 0.002)",
        "series(0.9, 0.8); ? reliability(100)",
        PUMP + "or_gate(pump, fails(0.001)); ? unreliability(100)",
        "pumps = parallel(2 of pump); ? formula",
        "T = 100; exponential(rate=r); ? formula(hazard)",
        "lam1 = 0.1; series(exponential(rate=lam1), exponential(rate=lam2)); ? formula(mttf)",
        "parallel(3 of 2 of 0.9)",
        "w, p, q = 0.5; series(w*p + (1 - w)*q, 1 - q)",
        "fit(exponential, failures=[5,100,200])  # 2*10-3",
        "a, b = 0.9; network(s -> a: a, a -> t: b)",
    ],
)
def test_what_is_written_on_purpose_draws_no_warning(spec):
    assert tried(spec)[1] == ""
