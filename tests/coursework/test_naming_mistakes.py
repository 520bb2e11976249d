"""Each wrong answer here is worked out by hand, in the way that a student who made the mistake would."""

import random
from math import comb, exp, gamma, log, sqrt
from statistics import NormalDist

import pytest

import reldsl
from reldsl.coursework.checkers.diagnosis import USUAL, slips
from tests.coursework.writing import asking, write

phi = NormalDist().cdf

SWITCHED = "M ~ exponential(mean=900)\nG ~ exponential(mean=500)\nstandby(M, G, switch=0.9)"
SPARES = "n = 3\npump ~ exponential(mean=400)\nstandby(n of pump)"
BEARING = "bearing ~ weibull(shape=2, scale=100)"
BOARD = "chip ~ exponential(mean=200)\ncap ~ exponential(mean=3000)\nseries(chip, 12 of cap)"
RELAYS = "relay ~ fit(exponential, failures=[10, 40, 70], censored=[100, 100])"
ROD = "m = 290\nstress_strength(stress=normal(mean=200, sd=20), strength=normal(mean=m, sd=36))"
LIFT = "down = 25\nrepairable(exponential(mean=200), repair=exponential(mean=down))"
FANS = "n = 6\nfan = 0.85\nkofn(4, n of fan)"
DRIVES = "G = 0.99\nE = 0.9\nD = 0.7\nseries(G, parallel(E, D))"
BRIDGE = "A, B, C, D, E = 0.7\nnetwork(s -> a: A, s -> b: B, a <-> b: C, a -> t: D, b -> t: E)"
COUNT = "N ~ poisson(mean=1.5)"
BENCH = "n = 8\nstop = 2000\ntotal = 300 + 900 + (n - 2)*stop"
HEAT = "h = 0.2\nboth = (1 - h)*unreliability(of=parallel(2 of 0.98)) + h*unreliability(of=parallel(2 of 0.7))"
NETS = "cascade(2 of exponential(mean=400), stress=exponential(mean=200), attenuation=0.6)"
PAIR = "A ~ exponential(mean=a)\nB ~ exponential(mean=b)\nseries(A, B)"


@pytest.fixture
def exercise(tmp_path):
    return lambda spec, ask: reldsl.exercise(write(tmp_path, asking(spec, ask)))


@pytest.mark.parametrize(
    ("spec", "ask", "answer", "label", "words"),
    [
        (SWITCHED, "mttf", 900 + 500, "switch ignored", "works only with probability 0.9"),
        (SWITCHED, "mttf", 0.9 * 1400, "switch misplaced", "first unit"),
        (SWITCHED, "mttf / 24", 1400 / 24, "switch ignored", "0.9"),
        ("standby(2 of exponential(mean=8), dormant=0.3)", "mttf", 16, "dormancy ignored", "0.3"),
        ("cell ~ exponential(rate=0.1, location=6)", "reliability(9)", exp(-0.9), "location ignored", "`cell`"),
        (SPARES, "reliability(400)", exp(-1) * (2.5 + 1 / 6), "count off by one", "too many"),
        (SPARES, "reliability(400)", exp(-1) / 2, "one term or the sum", "last term"),
        (SPARES, "reliability(400)", exp(-1 / 3), "exponential assumed", "constant"),
        (SPARES, "solve(n, reliability(400) >= 0.99)", 4, "count off by one", "too few"),
        ("gamma(shape=3, rate=0.01)", "mttf", 100, "scale for mean", "3 exponential stages"),
        (SPARES, "sd", 1200, "standard deviations added", "variances"),
        (SPARES, "sd", 3 * 400**2, "variance and sd confused", "root"),
        (FANS, "solve(n, reliability >= 0.995)", 8 - 4, "spares for units", "the 4 units"),
        (FANS, "reliability", 0.85**6 + 6 * 0.85**5 * 0.15, "k off by one", "k is 4"),
        (FANS, "reliability", sum(0.85**j * 0.15 ** (6 - j) for j in (4, 5, 6)), "binomial coefficient left out", "15"),
        (FANS, "reliability", comb(6, 4) * 0.85**4 * 0.15**2, "exactly k for at least k", "k is 4"),
        (COUNT, "probability(N <= 2)", exp(-1.5) * 2.5, "count off by one", "fewer than 2"),
        (COUNT, "probability(N == 2)", exp(-1.5) * 3.625, "one term or the sum", "at most 2"),
        (BEARING, "mttf", 100, "scale for mean", "`bearing`"),
        (BEARING, "mttf", 100 * sqrt(log(2)), "median for mean", "half"),
        (BEARING, "median", 100 * gamma(1.5), "mean for median", "50%"),
        (BEARING, "hazard(50)", 0.25, "H for h", "cumulative"),
        (BEARING, "formula(hazard)", "(t/100)^2", "H for h", "cumulative"),
        (BEARING, "reliability(50)", exp(-0.5), "shape ignored", "shape of 2"),
        (BEARING, "unreliability(30, age=50)", exp(-0.25) - exp(-0.64), "conditional survival mishandled", "of 50"),
        (BEARING, "reliability(30, age=50)", exp(-0.09), "age ignored", "age of 50"),
        (BEARING, "mean_residual_life(40)", 100 * gamma(1.5) - 40, "conditional survival mishandled", "of 40"),
        (BEARING, "200*unreliability(30)", 200 * 0.09, "λt for F", "small"),
        (BEARING, "200*unreliability(30)", 1 - exp(-0.09), "step left out", "a factor"),
        ("hazard(0.006*t^2)", "formula(reliability)", "exp(-0.006*t^3)", "hazard taken as constant", "integrate"),
        (BOARD, "mttf", 200 + 12 * 3000, "means added", "first failure"),
        (BOARD, "mttf", 1 / (1 / 200 + 1 / 3000), "copies not counted", "12 copies of `cap`"),
        (PAIR, "formula(reliability)", "exp(-t/(a + b))", "means added", "do not add"),
        (RELAYS, "mttf", 120 / 3, "censored units dropped", "2 units"),
        (RELAYS, "reliability(50)", exp(-50 * 5 / 320), "censored units taken as failures", "2 units"),
        (BENCH, "2/total", 2 / 1200, "censored units dropped", "2000"),
        (BENCH, "2/total", 2 / 16000, "time on test miscounted", "8 units"),
        (
            "u ~ fit(weibull, failures=[1, 3, 4], censored=[2, 9])",
            "4/5*2/3",
            2 / 5,
            "censored units taken as failures",
            "",
        ),
        (ROD, "unreliability", phi(-90 / 56), "standard deviations added", "20 and 36"),
        (ROD, "solve(m, reliability == 0.999)", 200 + 3.0902 * 56, "standard deviations added", "20 and 36"),
        (NETS, "unreliability", 1 / 3 * 120 / 520, "loads taken as independent", "same stress"),
        (LIFT, "availability(12)", 200 / 225, "long run for point availability", "time 12"),
        (LIFT, "availability(12)", exp(-0.06), "reliability for availability", "repaired"),
        (LIFT, "reliability(12)", (8 + exp(-0.54)) / 9, "availability for reliability", "12"),
        (LIFT, "solve(down, availability == 0.9)", 20, "repair time left out of the cycle", "MTTR"),
        (
            f"{LIFT.replace('repairable', 'disk ~ repairable')}\nparallel(2 of disk)",
            "mttf",
            300,
            "repair ignored",
            "`disk`",
        ),
        (DRIVES, "reliability", 0.97, "part left out", "`G`"),
        (DRIVES, "formula", "G*E", "part left out", "`D`"),
        (DRIVES, "importance(criticality)", "G: 0.0097, E: 0.0297, D: 0.0297", "importance misdefined", "divided"),
        (DRIVES, "importance(raw)", "G: 0.97, E: 0.297, D: 0.099", "another measure of importance", "Birnbaum"),
        (DRIVES, "signature", "0.3333, 1, 1", "cumulative signature", "sum to 1"),
        (BRIDGE, "reliability", 1 - 0.51**2, "one case of a pivot", "`C`"),
        (BRIDGE, "lower(bounds)", 1 - 0.51**2 * 0.657**2, "wrong bound", "lower is wanted"),
        ("m = 20", "ifr_bounds(mean=m, t=36)", f"0, {exp(-1.8)}", "wrong bound", "mean of 20"),
        (
            "series(parallel(2 of 0.9), parallel(2 of 0.6))",
            "reliability",
            1 - 0.46**2,
            "unit and component redundancy confused",
            "",
        ),
        (HEAT, "both", 0.076**2, "dependence ignored", "average last"),
        ("time in hours\nexponential(mean=20000)", "mttf in years", 20000, "unit not converted", "years"),
        (
            "time in hours\nexponential(mean=900)",
            "unreliability(2 weeks)",
            1 - exp(-2 / 900),
            "unit not converted",
            "2 weeks",
        ),
        ("c = 9", "minimize(x + c/x, x in [1, 20])", 6, "optimum and its place confused", "place"),
    ],
)
def test_a_mistake_is_named_in_the_terms_of_the_problem(exercise, spec, ask, answer, label, words):
    result = exercise(spec, ask).check("a", str(answer))
    assert (result.score, result.mistake) == (0, label)
    assert words in result.message


def test_a_given_number_that_is_the_key_is_not_quoted(exercise):
    result = exercise("exponential(mean=250)", "mttf").check("a", "0.004")
    assert result.mistake == "rate for mean"
    assert "250" not in result.message


def test_a_number_that_has_to_be_worked_out_is_not_quoted(exercise):
    result = exercise(SWITCHED.replace("0.9", "0.8^2"), "mttf").check("a", "1400")
    assert result.message.startswith("This ignores the switch. ")


def test_the_advice_has_the_numbers_of_the_variant(tmp_path):
    text = asking(f"s = 0.9\n{SWITCHED.replace('0.9', 's')}", "mttf", more="[vary]\ns = [0.8, 0.9]")
    assert (
        "probability 0.8" in reldsl.exercise(write(tmp_path, text)).with_values({"s": 0.8}).check("a", "1400").message
    )


def test_vetting_is_given_only_the_usual_mistakes(exercise):
    checker = exercise(SWITCHED, "reliability(600)").checker("a")
    usual = {slip.mistake for slip in slips(checker, usual_only=True)}
    assert usual <= USUAL
    assert {mistake.label for mistake in usual} == {"F for R", "rate for mean", "standby taken as parallel"}


def test_a_mistake_that_would_pass_does_not_explain_a_near_miss(exercise):
    """Here λt is 0.009524, and F is 0.009479."""
    assert (
        exercise("exponential(rate=0.001)", "unreliability(20/2.1)").check("a", "0.00956").mistake
        == "rounded too early"
    )


@pytest.mark.parametrize(
    ("spec", "ask"), [(BOARD, "reliability(90)"), (BRIDGE, "reliability"), (SWITCHED, "reliability(900)")]
)
def test_few_numbers_match_a_mistake_by_chance(exercise, spec, ask):
    problem, draw = exercise(spec, ask), random.Random(0)
    labels = [problem.check("a", f"{draw.random():.4f}").mistake for _ in range(200)]
    assert labels.count("other") > 170
