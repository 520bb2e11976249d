"""Students' mistakes. In each spec, « and » surround what the error must point at."""

import pytest

import reldsl

LIFE = "u ~ exponential(rate=1)\n"

MISTAKES = [
    # Spelling
    ("«paralel»(0.9, 0.8)", "Did you mean `parallel`?"),
    ("u ~ «Exponental»(rate=1)", "Did you mean `exponential`?"),
    ("p = «log10»(2)", "ln(x)/ln(10)"),
    ("p = 0.5\nq = «p»(1 - p)", "write `*` before the bracket"),
    ("pump = 0.9\nseries(«pmup», 0.8)", "Did you mean `pump`?"),
    ("pump = 0.9\nseries(«Pump», 0.8)", "Did you mean `pump`?"),
    ("series(«A», 0.8)", "Declare it, as in `A = 0.9`"),
    ("u ~ weibull(«shap=2», scale=3)", "Did you mean `shape`?"),
    ("u ~ exponential(«lambda=2»)", "Did you mean `rate`?"),
    ("series(0.9)\n? «reliabilty»", "Did you mean `reliability`?"),
    (LIFE + "? «mtbf»", "Did you mean `mttf`?"),
    ("series(0.9, 0.8)\n? «importance(birnbam)»", "Did you mean `birnbaum`?"),
    (LIFE + "? «formula(hazzard)»", "Did you mean `hazard`?"),
    ("u ~ fit(«weibul», failures=[1, 2])", "Did you mean `weibull`?"),
    # Brackets, commas and signs
    ("series«(»A, parallel(B, C)\n? reliability", "never closed. Add the missing `)`"),
    ("series(A, B)«)»", "closes nothing"),
    ("paths({A, B«)»", "Close it with `}`"),
    ("series(A «B»)", "comma is probably missing before `B`"),
    ("series(A,\n  parallel(B, C)\n  «D»)", "comma is probably missing before `D`"),
    ("series(A,«,» B)", "nothing before this comma"),
    ("series(A«;» B)", "Use a comma"),
    ("series«[»A, B]", "takes round brackets"),
    ('series(«"»A", "B")', "without quotes"),
    ("A «&» B", "Join parts with `series(A, B)`"),
    ("A «0.9»", "An `=` is missing"),
    ("A «==» 0.9", "a single `=`"),
    ("main «pump» = 0.9", "`main_pump`"),
    ("A = 0.9 «B» = 0.8", "Start a new line"),
    ("u ~ hazard(2«t»)", "Write `*` to multiply, as in `2*t`"),
    ("p = 0.9 in «(»0.5, 1)", "square brackets"),
    ("network(s -> a «->» t)", "each arc by itself"),
    ("series(«s -> t»)", "inside a network"),
    ("paths(«[A, B]»)", "in braces"),
    ("series(«{A, B}»)", "belongs in `paths(...)`"),
    ("series(«[0.9, 0.8]»)", "Remove the square brackets"),
    ("series(0.9)\n«reliability»", "Write `? reliability`"),
    (LIFE + "«reliability»(100)", "is a question"),
    ("m = 1\n" + LIFE + "? solve(m, reliability(1) «=» 0.5)", "To compare, write `==`"),
    # Numbers
    ("A = «1.2»\nseries(A, 0.5)", "between 0 and 1, but this is 1.2"),
    ("A = «92»\nseries(A, 0.5)", "write `92%` or `0.92`"),
    ("A = «1000»", "`exponential(mean=1000)`"),
    ("parallel(«0,9», 0,8)", "as in `0.9`"),
    ("parallel(«0,1», 0,1)", "as in `0.1`"),
    ("kofn(2, «0,9», 0,8)", "as in `0.9`"),
    ("A = 0«,»9", "as in `0.9`"),
    ("u ~ exponential(rate=«0,01»)", "as in `0.01`"),
    ("network(s -> t: «0,9»)", "as in `0.9`"),
    (LIFE + "? reliability(«0,5»)", "as in `0.5`"),
    (LIFE + "? reliability([«1,5», 2,5])", "as in `1.5`"),
    ("p = 1/«(2 - 2)»", "division by zero"),
    ("p = «sqrt(-1)»", "at least 0"),
    ("p = «(-8)^0.5»", "negative number cannot be raised"),
    ("p = 2 in «[0, 1]»", "outside its slider's range"),
    ("u ~ exponential(rate=1) in «[0, 1]»", "Only a number can have a slider"),
    (LIFE + "0.9 * «u»", "write `series(...)` or `parallel(...)`"),
    # Blocks
    ("kofn(«4», 3, 0.9)", "k is 4, but there are only 3 parts"),
    ("kofn(«0», 3, 0.9)", "at least 1"),
    ("kofn(«0.9», 0.8, 0.7)", "which comes first, must be a whole number"),
    ("n = 1\nkofn(1, «n», u)", "`n of u`"),
    ("series(«n» of A)", "Declare it, as in `n = 2`"),
    ("series(«2.5» of A)", "whole number"),
    ("«3 of 0.9»", "need a block"),
    ("«series()»", "empty"),
    ("«network()»", "at least one arc"),
    ("«network»(a -> t: A)", "source is `s`, but no arc touches it"),
    ("network(s -> b: A, «sink=c»)", "`sink=b`"),
    ("network(s -> t: A, «x: B»)", "No arc touches the node `x`"),
    ("or_gate(«0.1», fails(0.2))", "`fails(0.1)`"),
    ("A = 0.1\nand_gate(2 of «A»)", "`fails(A)`"),
    ("series(«u[1]», 2 of u)", "name of a copy"),
    ("A, B = 0.9\nseries(A, «standby(A, B)»)", "may appear nowhere else"),
    (LIFE + "«standby(u, u)»", "`2 of u`"),
    (LIFE + "standby(2 of u, dormant=«2»)", "between 0 and 1"),
    ("N ~ poisson(mean=2)\nseries(«N», 0.9)", "A count is not a lifetime"),
    (
        "X ~ normal(mean=1, sd=1)\nseries(stress_strength(stress=X, strength=2), cascade(3, stress=«X»))",
        "common load is not modelled",
    ),
    # Distributions
    ("u ~ weibull(«2», 100)", "`weibull(shape=2, scale=100)` or `weibull(shape=2, rate=0.01)` or"),
    ("u ~ weibull(«2»,100)", "must be named"),
    ("u ~ weibull(shape=2, scale=1, rate=«1»)", "`scale` and `rate` clash"),
    ("u ~ «weibull(shape=2)»", "needs one of `scale`, `rate`, `coefficient` or `mean`"),
    ("u ~ exponential(rate=«-0.1»)", "must be a positive number, but it is -0.1"),
    ("u ~ «extreme_min(type=2, scale=1)»", "needs a `shape`"),
    ("extreme_min(type=2, scale=a)\n? «formula(hazard)»", "needs a `shape`"),
    ("extreme_max(type=k, scale=1, shape=2)\n? «formula(hazard)»", "cannot be a symbol"),
    (LIFE + "mixture(«0.3: u, 0.6: u»)", "must sum to 1, but these sum to 0.9"),
    ("u ~ hazard(«1 - t»)", "never be negative"),
    ("u ~ hazard(«1/t»)", "infinite area"),
    ("h = 2*«t»\nu ~ hazard(h)\n? mttf", "only directly inside `hazard(...)`"),
    # Names
    ("A = 0.9\n«A» = 0.8", "declared twice; it already has a value on line 1"),
    ("A = series(«B», 0.9)\nB = parallel(A, 0.8)", "circular: A needs B needs A"),
    ("A = 0.9\n«B» = 0.8", "Which is the system: `A` or `B`?"),
    # Questions
    (LIFE + "? «reliability»", "needs a time. Write `reliability(100)`"),
    (LIFE + "? «hazard»", "needs `t`"),
    ("series(0.9, 0.8)\n? «mttf»", "needs a lifetime"),
    (LIFE + "? «reliable_life(90)»", "`90%`"),
    ("p = 0.9\nseries(p, 0.5)\n? solve(p, «reliability == 0.7»)", "No value of `p` meets this target"),
    ("n = 2\nparallel(n of 0.9)\n? solve(n, «reliability == 0.995»)", "Write `>=`"),
    ("u ~ weibull(shape=0.5, scale=1)\n? «ifr_bounds(t=1)»", "not IFR"),
    (LIFE + "series(0.9, u)\n? «ifr_bounds(t=1)»", "works at time 0"),
    ("N ~ poisson(mean=2)\n? probability(«N = 2»)", "`==`"),
    ("parallel(2 of «repairable(rayleigh(slope=1), repair=rayleigh(slope=9))»)\n? mttf", "cannot be computed"),
]


@pytest.mark.parametrize(("marked", "advice"), MISTAKES, ids=[marked for marked, _ in MISTAKES])
def test_the_error_quotes_the_line_points_at_the_place_and_says_what_to_write(marked, advice):
    spec = marked.replace("«", "").replace("»", "")
    *earlier, before = marked.partition("«")[0].split("\n")
    width = marked.index("»") - marked.index("«") - 1
    with pytest.raises(reldsl.SpecError) as caught:
        model = reldsl.model(spec)
        model.ask(model.evaluation.names.questions[0].asked if model.questions else "reliability")
    error = caught.value
    assert advice in error.message
    assert (error.line, error.column) == (len(earlier) + 1, len(before) + 1)
    assert str(error).splitlines()[-2:] == [
        f"    {spec.splitlines()[len(earlier)]}",
        f"    {' ' * len(before)}{'^' * width}",
    ]


@pytest.mark.parametrize(
    ("numbers", "advice"),
    [
        ({"rat": 2}, "no name `rat`. Did you mean `rate`?"),
        ({"zzz": 2}, "Its numbers are `rate`"),
        ({"u": 2}, "is a distribution, not a number"),
        ({"rate": "2"}, "must be a finite number"),
        ({"rate": float("nan")}, "must be a finite number"),
        ({"rate": -1}, "must be a positive number"),
    ],
)
def test_a_mistake_in_given(numbers, advice):
    with pytest.raises(reldsl.SpecError) as caught:
        reldsl.model("rate = 1\nu ~ exponential(rate=rate)").given(**numbers)
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    ("spec", "advice"),
    [
        ("parallel(pump, pump)", "`2 of pump`"),
        ("A, B = 0.9\nA*B", "`series(...)`"),
        ("A, B = 0.9\nseries(0.5, max(A, B))", "`parallel(...)`"),
        ("network(s -> a: A, t -> a: B)", "never works"),
        ("u ~ normal(mean=100, sd=100)", "negative with probability 0.159"),
    ],
)
def test_what_is_allowed_but_unlikely_draws_a_warning(spec, advice):
    (warning,) = reldsl.model(spec).warnings
    assert advice in str(warning)


@pytest.mark.parametrize(
    "spec", ["series(A, parallel(A, B))", "kofn(4,8,90%)", "p = 0.9\nseries(p*0.5, 1 - p)", "normal(mean=10, sd=1)"]
)
def test_a_sound_spec_draws_none(spec):
    assert reldsl.model(spec).warnings == []
