"""Integrals, sums and optima, against closed forms and against trying every point by itself."""

import itertools
import math
import random
from math import e, exp, inf, pi

import pytest

from reldsl import LimitError, SpecError
from tests.evaluator.test_expressions import model

ITEM = "exponential(mean=100)"


@pytest.mark.parametrize(
    ("spec", "question", "expected"),
    [
        (ITEM, "integral(t*density(t), t in [0, inf])", 100),
        (ITEM, "integral(density(u)*reliability(70 - u), u in [0, 70])", 0.7 * exp(-0.7)),
        (ITEM, "integral(integral(reliability(u), u in [0, t]), t in [0, 50])", 100 * (100 * exp(-0.5) - 50)),
        ("", "integral(exp(-x^2), x in [-inf, inf])", math.sqrt(pi)),
        ("", "integral(exp(-(x - 1e6)^2), x in [0, inf])", math.sqrt(pi)),
        ("", "integral(x^3 - x, x in [-1, 2])", 2.25),
        ("", "integral(x, x in [-1, 1])", 0),
        ("", "integral(ln(x), x in [0, 1])", -1),
        ("", "integral(floor(x), x in [0, 5])", 10),
        ("", "integral(1/x, x in [1, inf])", inf),
        ("", "integral(x*y, x in [0, 1], y in [0, x])", 1 / 8),
        ("inf = 3", "integral(1, t in [0, inf])", 3),
        ("pareto(shape=2, minimum=1)", "integral(2*t*reliability(t), t in [0, inf])", inf),
        ("pareto(shape=2.1, minimum=1)", "integral(2*t*reliability(t), t in [0, inf])", 21),
        ("normal(mean=1e6, sd=1)", "integral(density(t + 5), t in [0, inf])", 1),
        ("weibull(shape=0.5, scale=10, location=5)", "integral(density(t), t in [0, inf])", 1),
        (
            "lam = 1; prior ~ gamma(shape=2, rate=100); exponential(rate=lam)",
            "integral(reliability(50)*density(lam, of=prior), lam in [0, inf])",
            4 / 9,
        ),
        ("p = 0.5; parallel(2 of p)", "average(reliability, p in [0, 1])", 2 / 3),
        ("exponential(rate=1e-12)", "average(1 - reliability(t), t in [0, 1])", 5e-13),
        (ITEM, "sum(reliability(10*k), k in 0 to inf)", 1 / (1 - exp(-0.1))),
        ("N ~ poisson(mean=3)", "sum(k^2*probability(N == k), k in 0 to 60)", 12),
        ("", "sum(exp(-800)*800^k/factorial(k), k in 0 to 2000)", 1),
        ("", "sum((-1)^k/factorial(k), k in 0 to 200)", 1 / e),
        ("", "sum(sum(i*j, j in 1 to i), i in 0 to 3)", 25),
        ("", "average(k, k in 1 to 4)", 2.5),
    ],
)
def test_a_total(spec, question, expected):
    assert model(spec).ask(question) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("minimize((x - 2)^2, x in [0, 1e9])", 2),
        ("minimize(abs(x - pi), x in [0, 10])", pi),
        ("minimize(1000 + (x - pi)^2/100, x in [0, 10])", pi),
        ("minimize((x - 1)^2*(x - 6)^2, x in [0, 8])", 1),
        ("minimize(max(0, 5 - x), x in [0, 10])", 5),
        ("minimize(x*ln(x), x in [0, 3])", 1 / e),
        ("minimize(-exp(-4*(x - 777.7)^2) - x/1e5, x in [0, 1000])", 777.70000125),
        ("minimise(x, x in [0, 10], x^2 >= 2)", math.sqrt(2)),
        ("maximize(x, x in [0, 10], 5.001 <= x <= 5.002)", 5.002),
        ("maximize(x, x in [0, 1000], reliability(x) >= 0.9)", -100 * math.log(0.9)),
        ("maximise(x*reliability(x), x in [0, 5000])", 100),
        ("maximum(x*reliability(x), x in [0, 5000])", 100 / e),
        ("minimize((x - n)^2 + (n - 2.6)^2 + x, n in 1 to 5, x in [0, 10])", [2, 1.5]),
        ("maximize(a*b, a in 1 to 5, b in 1 to a, a + b <= 7)", [4, 3]),
        (
            "maximize(reliability(of=series(parallel(a of 0.9), parallel(b of 0.9))), "
            "a in 1 to 40, b in 1 to 40, a + b <= 61)",
            [30, 31],
        ),
        ("minimize(n, n in 1 to 30, reliability(of=parallel(n of 0.9)) >= 1 - 1e-20)", 20),
    ],
)
def test_an_optimum(question, expected):
    item = model(ITEM)
    assert item.ask(question) == pytest.approx(expected, rel=1e-7)
    assert item.warnings == []


@pytest.mark.parametrize("seed", range(6))
def test_age_replacement_meets_its_first_order_condition(seed):
    draw = random.Random(seed)
    shape, scale, ratio = draw.uniform(1.5, 5), 10 ** draw.uniform(-2, 6), draw.uniform(3, 50)
    cost = f"cost = (1 + {ratio - 1}*unreliability(T))/integral(reliability(t), t in [0, T])"
    item = model(f"weibull(shape={shape}, scale={scale}); {cost}")
    best, least = item.ask(f"[minimize(cost, T in [0, {5 * scale}]), minimum(cost, T in [0, {5 * scale}])]")
    assert least == pytest.approx((ratio - 1) * item.hazard(best), rel=1e-7)


@pytest.mark.parametrize(
    "system",
    [
        "series(parallel(a of A), standby(b of B), kofn(1, c of C))",
        "network(s -> x: parallel(a of A), s -> y: B, x <-> y: parallel(c of C), x -> t: parallel(b of B), y -> t: C)",
        "series(parallel(A, a of B), parallel(A, b of C), parallel(c of C))",
        "series(2 of parallel(a of A), parallel(b of series(B, parallel(c of C))))",
        "parallel(series(a of repairable(A, repair=B)), parallel(b of B), series(C, c of B))",
    ],
)
@pytest.mark.parametrize("measure", ["unreliability(2)", "availability(2)"])
def test_many_systems_at_once_are_as_each_by_itself(system, measure):
    system = (
        system if "repair" not in system or "avail" in measure else system.replace("a of repairable", "1 of repairable")
    )
    plant = model(f"a, b, c = 1; A ~ exponential(mean=3); B ~ exponential(mean=4); C ~ exponential(mean=6); {system}")
    points = list(itertools.product(range(1, 5), range(1, 5), range(1, 3)))
    each = [(a + 2 * b + 3 * c) * plant.given(a=a, b=b, c=c).ask(measure) for a, b, c in points]
    arguments = f"(a + 2*b + 3*c)*{measure}, a in 1 to 4, b in 1 to 4, c in 1 to 2"
    assert plant.ask(f"sum({arguments})") == pytest.approx(sum(each), rel=1e-11)
    assert plant.ask(f"minimize({arguments})") == list(points[each.index(min(each))])


@pytest.mark.parametrize(
    ("question", "expected", "message"),
    [
        ("minimize(1/x, x in [1, 5])", 5, "at the end of this interval, 5"),
        ("minimize((1 + 4*unreliability(T))/integral(reliability(t), t in [0, T]), T in [0, 1e4])", 1e4, "at the end"),
        ("maximize(reliability(of=parallel(n of 0.5)) - n/5, n in 0 to 5)", 2, "left out. With `n` = 0"),
    ],
)
def test_a_doubtful_optimum_draws_a_warning(question, expected, message):
    asking = model(f"{ITEM}; ? {question}")
    (warning,) = asking.warnings
    assert message in warning.message
    assert asking.ask(question) == expected


@pytest.mark.parametrize(
    ("question", "message", "place"),
    [
        ("sum(k, k in 5 to 1)", "range is empty", "k in 5 to 1"),
        ("integral(x, x in [5, 1])", "range is empty", "x in [5, 1]"),
        ("minimize(x, x in 1 to 5, x > 7)", "No point", "x > 7"),
        ("minimize(x, x in [1, 5], x > 7)", "No point", "x > 7"),
        ("minimize(x + y, x in [1, 5], y in [1, 2])", "At most one", "y in [1, 2]"),
        ("minimize(x, x in [0, inf])", "finite ends", "x in [0, inf]"),
        ("sum(k, k in [1, 2])", "`k in 1 to 2`", "k in [1, 2]"),
        ("sum(k, k in 1.5 to 3)", "whole ends", "1.5"),
        ("sum(1/k, k in 0 to 3)", "With `k` = 0: This is division by zero", "k"),
        ("minimize(y, x in 1 to 3)", "`y` has no value", "y"),
        ("integral(x, x in [0, 1], x < 1)", "no constraint", "x < 1"),
    ],
)
def test_a_mistake_in_a_range(question, message, place):
    with pytest.raises(SpecError, match=message) as raised:
        model(ITEM).ask(question)
    assert raised.value.span.text == place


@pytest.mark.parametrize(
    ("question", "limit"),
    [
        ("sum(sum(sum(i*j*k, i in 1 to 1000), j in 1 to 1000), k in 1 to 1000)", "POINTS"),
        ("sum(k, k in 1 to 1e14)", "POINTS"),
        ("sum(1/k, k in 1 to inf)", "POINTS"),
        ("integral(w*x*y*z, w in [0, 1], x in [0, 1], y in [0, 1], z in [0, 1])", "POINTS"),
        ("minimum(minimum(minimum(x*y*z, x in [1, 2]), y in [1, 2]), z in [1, 2])", "POINTS"),
        ("sum(sum(mttf(of=exponential(mean=i*j)), i in 1 to 1000), j in 1 to 1000)", "TRIALS"),
        ("integral(mttf(of=exponential(mean=x*y)), x in [1, 2], y in [1, 2])", "TRIALS"),
    ],
)
def test_nested_ranges_have_a_limit(question, limit):
    with pytest.raises(LimitError, match=f"MAX_RANGE_{limit}"):
        model(ITEM).ask(question)
