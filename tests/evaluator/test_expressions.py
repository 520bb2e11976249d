"""Questions as values: arithmetic on them, names for them, `of=`, and the spec's names beside the language's words."""

import math
import random
import re

import pytest

import reldsl
from reldsl import SpecError
from reldsl.evaluator.arithmetic.functions import WRITTEN
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.language.units import MULTIPLES, UNITS

PAIR = "pump ~ exponential(mean=100); one = series(pump, 0.9); two = parallel(2 of pump); F = unreliability(50, of=two)"
F = math.expm1(-0.5) ** 2


def model(spec):
    return reldsl.model(spec.replace("; ", "\n"))


@pytest.mark.parametrize(
    ("spec", "question", "expected"),
    [
        (PAIR, "200 * F", 200 * F),
        (PAIR, "[mttf(of=two)/mttf(of=one), mttf(of=parallel(3 of pump)), mean(of=pump)]", [150 / 90, 550 / 3, 100]),
        (PAIR, "reliability([mttf(of=pump), 0], of=one)", [0.9 / math.e, 0.9]),
        ("parallel(2 of 1 - 1e-10)", "1 - reliability", 1e-20),
        (
            "repairable(exponential(rate=1e-20), repair=exponential(rate=1))",
            "[unavailability, 1 - availability]",
            1e-20,
        ),
        ("A = 0.9; B = 0.8; series(A, B)", "importance(birnbaum, part=A)", 0.8),
        ("A, B, C = 0.5; kofn(2, A, B, C); b = bounds()", "[lower(b), upper(bounds)]", [0.75**3, 1 - 0.75**3]),
        ("A ~ exponential(mean=5); B ~ exponential(mean=2*mttf(of=A)); series(A, B)", "mttf", 10 / 3),
        ("A ~ exponential(mean=5); series(0.5, reliability(5, of=A))", "reliability", 0.5 / math.e),
        ("A ~ hazard(2*t); h = 3*hazard(1); k = hazard(2, of=A)", "[h, k, hazard(1)/hazard(2)]", [6, 4, 0.5]),
        ("series(hazard(2), stressed(hazard(1), factor=3))", "1/hazard(7)", 0.2),
        ("m = 100; exponential(mean=m); x = solve(m, reliability(100) == 0.5)", "2*x", 200 / math.log(2)),
        ("m = 1; a = exponential(mean=m); b = parallel(2 of hazard(1))", "solve(m, mttf(of=a) == mttf(of=b))", 1.5),
        ("n = 1; parallel(n of 0.9)", "solve(n, 200*unreliability <= 0.01)", 5),
        ("mean = 3; parallel(2 of exponential(mean=mean))", "[mean, mean(), MEAN]", [3, 4.5, 4.5]),
        ("N ~ poisson(mean=3); p = probability(N == 0)", "[p, mean]", [math.exp(-3), 3]),
        (
            "x = gamma(2.5) * factorial(20) / choose(50, 25)",
            "x",
            math.gamma(2.5) * math.factorial(20) / math.comb(50, 25),
        ),
        ("", "[log(10), abs(-2), floor(-2.5), ceil(ln(0.001)/ln(0.1))]", [math.log(10), 2, -3, 3]),
        ("", "1 - phi(9)", math.erfc(9 / math.sqrt(2)) / 2),
        ("", "arrhenius(test=125, use=55, energy=0.7)", math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))),
    ],
)
def test_the_value_of_an_expression(spec, question, expected):
    found = model(spec).ask(question)
    assert found == pytest.approx([expected] * 2 if question.startswith("[unav") else expected, rel=1e-10, abs=0)


def test_a_count_stays_whole():
    answers = model("A = 0.9; n = 3; parallel(n of A)").ask("[count_paths + 1, ceil(2.5), n, count_paths/3]")
    assert [(answer, type(answer)) for answer in answers] == [(4, int), (3, int), (3, float), (1, float)]


def test_python_names_the_part_as_a_spec_does():
    assert model(PAIR).unreliability(50, of="two") == pytest.approx(F)


def test_a_named_answer_can_be_given_and_follows_what_is_given():
    fleet = model("m = 100; exponential(mean=m); F = unreliability(50); lost = 200*F")
    assert fleet.given(F=0.1).ask("lost") == 20
    assert fleet.given(m=50).ask("lost") == pytest.approx(200 * (1 - 1 / math.e))


def test_an_answer_that_rests_on_a_symbol_waits_for_it():
    waiting = model("A ~ exponential(rate=lam); B ~ exponential(mean=mttf(of=A)); series(A, B)")
    assert waiting.given(lam=0.5).mttf() == pytest.approx(1)
    with pytest.raises(SpecError, match="`lam` has no value"):
        waiting.mttf()


@pytest.mark.parametrize(
    ("spec", "question", "message"),
    [
        ("m = mttf(); exponential(mean=m)", "mttf", "circular: m needs mttf"),
        ("a = mttf(of=b); b = exponential(mean=a)", "a", "circular: a needs b needs a"),
        ("series(hazard(1), reliability(1))", "mttf", "circular"),
        ("m = 1; x = solve(m, mttf == 2); exponential(mean=m*x)", "x", "circular"),
        (PAIR, "mttf", "Which is the system: `one` or `two`"),
        (PAIR, "mttf(of=tow)", "Did you mean `two`"),
        (PAIR, "two", r"`reliability\(100, of=two\)`"),
        (PAIR, "2*minimal_cuts(of=two)", "not a number"),
        (PAIR, "2*importance(birnbaum, 1, of=two)", "part=A"),
        (PAIR, "lower(F)", "pair of bounds"),
        ("pareto(shape=1, minimum=1)", "mttf - mttf", "infinite"),
        ("A ~ hazard(1); hazard(2*hazard(t, of=A))", "mttf", "cannot follow `t`"),
        ("", "arrhenius(energy=1, use=-300, test=20)", "above -273.15"),
    ],
)
def test_a_mistake_has_a_place_and_a_cure(spec, question, message):
    with pytest.raises(SpecError, match=message) as raised:
        model(spec).ask(question)
    assert raised.value.line


@pytest.mark.parametrize(
    "question", ["200*F", "mttf(of=two)/mttf(of=one)", "integral(reliability(t, of=two), t in [0, 80])"]
)
def test_the_interval_of_a_simulated_expression_covers_its_value(question):
    pair = model(PAIR)
    estimates = [pair.simulate(question, n=2000, seed=seed) for seed in range(30)]
    assert sum(each.lower < pair.ask(question) < each.upper for each in estimates) >= 26
    assert max(each.upper - each.lower for each in estimates) < pair.ask(question) / 2


def test_a_simulation_that_saw_no_failure_claims_no_interval():
    with pytest.raises(SpecError, match="larger `n`"):
        model("parallel(9 of 0.99)").simulate("200*unreliability", n=1000)


WORDS_AS_NAMES = sorted({*QUESTIONS, *WORDS, *WRITTEN, *UNITS, *MULTIPLES, "time", "per", "to", "in", "of", "inf", "e"})
SPECS = [
    ("X = 400; Y = 2; Z ~ weibull(shape=Y, scale=X); parallel(2 of Z)", ["mttf", "reliability(X)", "hazard(Y*X)"]),
    ("X, Y = 0.9; Z = series(X, Y); W = 0.5; system = parallel(Z, W)", ["reliability", "bounds", "signature"]),
    ("X = 3 in [1, 5]; Y = 0.2; kofn(2, X, 1 - Y)", ["unreliability", "solve(Y, reliability == 0.5)"]),
    ("X = 50; Y ~ exponential(mean=X); Z = 2", ["solve(X, mttf == 80)", "probability(Y > Z)", "reliable_life(1/Z)"]),
    ("Y = 2*X; standby(2 of exponential(rate=Y))", ["formula(mttf)", "formula(hazard)"]),
    ("X ~ poisson(mean=Y); Y = Z/2; Z = 3", ["probability(1 <= X < Z)"]),
    ("X, Y = 0.9; network(s -> Z: X, Z -> t: Y)", ["reliability", "count_cuts"]),
    ("X = 0.3; Y = 0.8; Z ~ hazard(X*t); mixture(X: Z, 1 - X: hazard(Y))", ["mttf", "density(Y)"]),
]


@pytest.mark.parametrize("seed", range(len(WORDS_AS_NAMES)))
def test_a_name_of_the_spec_wins_over_any_word(seed):
    """Each word is in turn the name of a number, a component, a subsystem or a symbol, and nothing changes."""
    draw = random.Random(seed)
    for spec, questions in SPECS:
        others = draw.sample([word for word in WORDS_AS_NAMES if word != WORDS_AS_NAMES[seed]], 3)
        names = dict(zip([*draw.sample("XYZ", 3), "W"], [WORDS_AS_NAMES[seed], *others], strict=True))
        if "network" in spec and names["Z"] == "s":
            continue

        def renamed(text, names=names):
            return re.sub(r"\b[WXYZ]\b", lambda letter: names[letter[0]], text)

        plain, other = model(spec), model(renamed(f"{spec}; " + "; ".join(f"? {x}" for x in questions)))
        for question in questions:
            expected, found = plain.ask(question), other.ask(renamed(question))
            if hasattr(found, "free_symbols"):
                expected, found = (float(x.subs(dict.fromkeys(x.free_symbols, 0.7))) for x in (expected, found))
            assert found == pytest.approx(expected, rel=1e-12), (renamed(spec), renamed(question))


def test_a_name_that_only_a_question_has_wins_once_it_is_given():
    waiting = model("exponential(mean=1); ? reliability(sd)")
    assert waiting.given(sd=2).ask("reliability(sd)") == pytest.approx(math.exp(-2))


def test_a_converted_name_that_looks_like_a_question_draws_a_warning():
    shadowed = model("mttf = 730 h; parallel(2 of exponential(mean=mttf)); ? mttf in months")
    assert shadowed.ask("[mttf, mttf()] in months") == pytest.approx([1, 1.5])
    assert "write `mttf()`" in shadowed.warnings[0].message
