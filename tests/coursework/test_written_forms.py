"""Formulas, structures, sets, words and choices, in the many ways that students write them."""

import json
import time

import pytest

import reldsl
from reldsl.coursework.checkers.marking import checker_for
from reldsl.coursework.checkers.problem import Problem, Source
from reldsl.coursework.checkers.result import UNREADABLE
from reldsl.coursework.readers.handwriting import as_arithmetic
from reldsl.coursework.readers.how_it_reads import how_it_reads
from reldsl.coursework.readers.word_reader import read_words
from reldsl.errors import SpecError
from reldsl.language.parser import parse
from tests.coursework.writing import asking, write

PAIR = "series(X1, parallel(X2, X3))"
PUMPS = "series(parallel(A, B), V)"
TANK = "or_gate(seal, and_gate(or_gate(motor, fan), alarm))"
VOTE = "or_gate(V, vote_gate(2, D1, D2, D3))"
RADIO = "paths({T1, R1}, {T2, R1}, {T2, R2})"
AGEING = "time in years\nhazard(3/(12 + t))"
TWO_LIVES = "series(exponential(mean=theta1), exponential(mean=theta2))"
CHOICES = ["A new pump", "The old pump, if it is oiled", "Neither: they are equal", r"$R(\alpha t) \ge R(t)^\alpha$"]


@pytest.fixture
def checking(tmp_path):
    def opened(spec, ask):
        exercise = reldsl.exercise(write(tmp_path, asking(spec, ask)))
        return lambda answer: exercise.check("a", answer)

    return opened


def misjudged(check, right=(), wrong=(), unclear=()):
    """Each answer that is not treated as its list says, with what it was told."""
    verdicts = {"right": right, "wrong": wrong, "unclear": unclear}
    results = [(wanted, answer, check(answer)) for wanted, answers in verdicts.items() for answer in answers]
    return [
        (wanted, answer, result.message, result.read_as)
        for wanted, answer, result in results
        if wanted != ("right" if result.score else "unclear" if result.mistake == UNREADABLE else "wrong")
    ]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("0.95(1-0.1^2)", "0.95*(1-0.1^2)"),
        ("-40ln(0.9)", "-40*ln(0.9)"),
        ("2.36x10^-4", "2.36*10^-4"),
        ("0.95[1 - 0.1²]", "0.95*(1 - 0.1²)"),
        ("C(5,2)p^2q^3", "choose(5,2)*p^2*q^3"),
        ("5!/(2!3!)", "factorial(5)/(factorial(2)*factorial(3))"),
        ("2√3 + 2½", "2*sqrt(3) + (2 + 1/2)"),
        ("ln 2/λ", "ln(2)/lambda"),
        ("log10(100)", "(ln(100)/ln(10))"),
        (r"$\dfrac{3}{12+t}$", "(3/(12+t))"),
        (r"\(\boxed{94\%}\)", "94%"),
        (r"\lambda e^{-\lambda t}", "lambda*e^(-lambda*t)"),
        (r"\binom{5}{2}\sqrt[3]{p_{1}}", "choose(5, 2)*((p1)^(1/(3)))"),
        ("p₁(p2+p-p2p)", "p1*(p2+p-p2*p)"),
        ("λte⁻²ᵗ", "lambda*t*e^(-2*t)"),
        ("e^-2t", "e^(-2*t)"),
        ("1/2 t", "1/2*t"),
        ("2 h", "2*h"),
    ],
)
def test_handwriting_becomes_the_language(written, meant):
    assert as_arithmetic(written, ["p", "q", "p1", "p2", "t", "h", "lambda"]) == meant


@pytest.mark.parametrize(
    "text", ["e^-t/2", "10⁻⁴ h", "[0.1, 0.2]", "R(100) = 0.37", "0.94 (94%)", "8 spares", "1/3 2/3", "(1-t)2", "0.94!"]
)
def test_what_is_no_handwritten_arithmetic_is_left_alone(text):
    assert as_arithmetic(text, ["t"]) == text


@pytest.mark.parametrize(
    ("written", "first", "second"),
    [
        ("1/2t", "1/(2*t)", "(1/2)*t"),
        ("e^-2t/3", "e^(-2*t/3)", "e^(-2*t)/3"),
        ("e^-t(1+t)", "e^(-t*(1+t))", "e^(-t)*(1+t)"),
        ("0.9^2t", "0.9^(2*t)", "0.9^(2)*t"),
        ("√2t", "sqrt(2*t)", "sqrt(2)*t"),
        ("abt", "ab t", "a b t"),
    ],
)
def test_two_readings_are_both_shown(written, first, second):
    with pytest.raises(SpecError) as caught:
        as_arithmetic(written, ["t", "a", "b", "ab"])
    assert f"`{first}`" in caught.value.message and f"`{second}`" in caught.value.message


FORMULAS = [
    (
        AGEING,
        "formula(hazard)",
        [
            r"$h(t) = \frac{3}{12+t}$",
            "3(12+t)^-1",
            "3(t+12)⁻¹",
            "3/(t+12) per year",
            "3/(t+12) /yr",
            "3/(t+12) (failures per year)",
            r"\frac{3}{t+12}\,\text{year}^{-1}, \quad t \ge 0",
            "h(t) = f(t)/R(t) = 3/(12+t) for t >= 0.",
            "3/(12+t) per year (t > 0)",
            "The hazard rate is 3/(12+t)",
            "Answer: λ(t) ≈ 3/[12+t]",
            "hazard rate = 3/(12+T)",
            "k/(c+t), where k = 3 and c = 12",
            "R(t) = (12/(12+t))^3\nf(t) = 3·12^3/(12+t)^4\nh(t) = f(t)/R(t)",
            "\\begin{aligned} h(t) &= f/R \\\\ &= \\frac{3}{12+t} \\end{aligned}",
            "`3/(12+t)`",
        ],
        [r"\frac{3}{12}+t", "3(12+t)", "3/12+t per year"],
        ["3/(t+12) per hour", "3/(t+12) years", "h = 3/t or h = 3/(12+t)", "h(t) != 3/(12+t)", "It is not 3/(12+t)"],
    ),
    (
        TWO_LIVES,
        "formula(reliability)",
        [
            "e^(-t(1/theta1+1/theta2))",
            "e^{-t/θ₁}e^{-t/θ₂}",
            r"\exp\left[-\left(\frac{1}{\theta_1}+\frac1{\theta_2}\right)t\right]",
            "exp(-t(θ1+θ2)/(θ1θ2))",
            "exp{-t/Theta1} x exp{-t/Theta2}",
            "e^(-λt), where λ = 1/θ1 + 1/θ2",
            "R(t) = R1(t)R2(t) = exp(-t/theta_1)exp(-t/theta_2)",
        ],
        ["e^(-t(θ1+θ2))", "e^{-t/θ₁}+e^{-t/θ₂}"],
        ["exp(-t(θ1+θ2)/θ1θ2)", "e^-t/θ1 * e^-t/θ2", "exp(-2lam t)", "exp(-t/θ1 - t/θ2) hours"],
    ),
    (
        "hazard(0.006*t^2)",
        "formula(reliability)",
        [
            r"R(t) = \exp(-\int_0^t 0.006u^2\,du) = e^{-0.002t^3}",
            "I get exp(-0,002t^3), with t in hours",
            "H(t) = 0.002t^3, so R(t) = exp(-H(t))",
            "H = 0.002t^3; R = e^-H",
            "R(t) = 1 +\nexp(-0.002t^3)\n- 1",
            "F = 1 - exp(-0.002t^3)\n-F + 1",
        ],
        ["e^{-(0.002t)^3}"],
        [
            "R(t) = exp(-t) / R(t) = exp(-0.002t^3)",
            "R(t) = exp(-t); R(t) = exp(-0.002t^3)",
            "R(t) = exp(-t)\nexp(-0.002t^3)",
            "exp(-0.002t^3); R = exp(-t)",
        ],
    ),
    ("exponential(rate=lam)", "formula(density)", ["λe^(-λt)", "lam e^-λt", "lambda exp(-lambda t)"], ["λe^(λt)"], []),
    ("exponential(rate=2*h + 3*y)", "formula(hazard)", ["2 h + 3y", "3 y + 2h", "3y + 2 h"], ["2h"], []),
    ("T = 2\nexponential(rate=1)", "formula(reliability)", ["e^-t"], ["e^t"], ["exp(-T)"]),
    (
        PAIR,
        "formula",
        [
            "p1(p2+p3-p2p3)",
            "P1*(P2+P3-P2*P3)",
            "p₁[1 − (1 − p₂)(1 − p₃)]",
            "p1(1 - q2q3)",
            "R = p1(1 - q2q3), where q_i = 1 - p_i",
            "R_s = p_{1}p_{2} + p_{1}p_{3} - p_{1}p_{2}p_{3}",
            "R1(t)R2(t) + R1(t)R3(t) - R1(t)R2(t)R3(t)",
            "x1 x (x2 + x3 - x2.x3)",
            "[p1p2 + p1q2p3]",
            "R = R1R2 + R1R3\n- R1R2R3",
        ],
        ["1-(1-p1p2)(1-p1p3)", "p1(p2+p3)"],
        ["p1(p2+p4)", "p1p2p3 or p1(p2+p3-p2p3)"],
    ),
    ("series(R, A)", "formula", ["RA", "R_R R_A", "(1 - q_R)a"], ["R_A"], []),
    (PAIR, "polynomial", ["2p²-p³", "p(1-q²)", "p^2(2-p), 0 ≤ p ≤ 1", "R(p) = 2P^2 - P^3"], ["2p²+p³"], ["2p2-p3"]),
    ("A = p1\nB = p2\nparallel(A, B)", "formula(reliability)", ["1 - q1q2", "P1 + q1P2"], ["q1q2"], []),
]
STRUCTURES = [
    (
        PUMPS,
        "structure_function",
        [
            "(A or B) and V",
            "V AND [A OR B]",
            "(A ∨ B) ∧ V",
            r"$(A \cup B) \cap V$",
            "(A | B) & V",
            "(a || b) && v",
            "A and V or B and V",
            "AV or BV",
            "AND(OR(A, B), V)",
            "V(A or B)",
            "(A + B) and V",
            "V in series with (A in parallel with B)",
            "φ(x) = V max{A, B}",
            "V(1-(1-A)(1-B))",
            "AV + BV - ABV",
            "series(parallel(a, b), v)",
            "pumps = A or B\nsystem = pumps and V",
            "The system works if V works and (A works or B works).",
            "The system fails if V or (A and B)",
            "The system is series(V, parallel(A, B)).",
            "%%rel\nA, B = 0.9\nV = 0.95\nseries(parallel(A, B), V)\n? reliability",
            "s -> a: A, s -> a: b, a -> t: V",
        ],
        ["(A and B) or V", "A or B and V", "V(A + B)", "ABV", "The system fails if (A or B) and V"],
        [
            "series(A, B, V) or series(V, parallel(A, B))",
            "series(A, V) or series(V, parallel(A, B))",
            "(A and B and V) or ((A or B) and V)",
            "φ = ABV or φ = V max(A, B)",
            "ABV or V(A + B - AB)",
            "AV or V*max(A, B)",
            "ABV or (A or B) and V",
            "not ((A or B) and V)",
            "(A or B) and V'",
            "(A or B) and",
            "V works and (A fails or B fails)",
        ],
    ),
    (
        PAIR,
        "structure_function",
        [
            "x1 max(x2, x3)",
            r"\phi(\mathbf{x}) = x_1(x_2 + x_3 - x_2x_3)",
            "max(X1X2, X1X3)",
            "X1X1max(X2, X3)",
            "x₁(x₂ ∐ x₃)",
        ],
        ["x1x2x3", "x1(x2 + x3)"],
        ["x1 max(x2, x4)"],
    ),
    (
        TANK,
        "structure_function",
        [
            "seal OR ((motor OR fan) AND alarm)",
            "TOP = OR(seal, AND(OR(motor, fan), alarm))",
            "seal ∪ (motor ∩ alarm) ∪ (fan ∩ alarm)",
            "seal + (motor + fan)·alarm",
            "warm = motor + fan\nunseen = warm*alarm\ntop = seal + unseen",
            "G1 = motor OR fan; G2 = G1 AND alarm; TOP = seal OR G2",
            "or_gate[seal; and_gate[alarm; motor or fan]]",
            "Seal or (Motor or Fan)*Alarm",
            "seal*max(alarm, motor*fan)",
        ],
        ["seal AND ((motor AND fan) OR alarm)", "(seal OR motor OR fan) AND alarm", "seal*(motor*fan + alarm)"],
        ["seal or (1 - (1 - motor)(1 - fan)) and alarm"],
    ),
    (
        VOTE,
        "structure_function",
        ["V OR 2oo3(D1, D2, D3)", "OR(V, VOTE(2, D1, D2, D3))", "V or at least 2 of {D1, D2, D3}", "V+D1D2+D1D3+D2D3"],
        ["V AND 2oo3(D1, D2, D3)", "V or 3 out of 3 (D1, D2, D3)"],
        ["V OR 2oo4(D1, D2, D3)"],
    ),
    ("parallel(2 of tire)", "structure_function", ["tire1 or tire2", "parallel(2 of Tire)"], ["tire1 and tire2"], []),
    ("series(T, A)", "structure_function", ["network(s -> a: a, a -> t: t)"], [], []),
]
SETS = [
    (
        RADIO,
        "minimal_paths",
        [
            "(T1,R1),(T2,R1),(T2,R2)",
            "[T1 R1] [T2 R1] [T2 R2]",
            "T1R1, T2R1 and T2R2",
            "T1R1 T2R1 T2R2",
            "T1 R1; T2 R1; T2R2",
            "s-T1-R1-t, s-T2-R1-t, s-T2-R2-t",
            "Minimal paths <T1,R1>, <T2,R1>, <T2,R2>",
            "{T1R1, T2R1, T2R2}",
            "T1-R1, T2-R1, T2-R2.",
            "T1 → R1; T2 → R1; T2 → R2",
            "T1 R1, T2 R1, T2 R2",
            "T1, R1\nT2, R1\nT2, R2",
            "T1 and R1, T2 and R1, T2 and R2",
            "T1R1 + T2R1 + T2R2",
            "(T1 & R1) or (T2 & R1) or (T2 & R2)",
            "P1 = {T1,R1}, P2 = {T2,R1}, and P3 = {T2,R2}",
            "R1 = {T1,R1} R2 = {T2,R1} R3 = {T2,R2}",
            "Path 1: T1, R1\nPath 2: T2, R1\nPath 3: T2, R2",
            r"$\{T_1,R_1\},\ \{T_2,R_1\},\ \{T_{2},R_{2}\}$",
            "1. {t1,r1}\n2. {t2,r1}\n3. {t2,r2}",
            "1) T1R1\n2) T2R1\n3) T2R2",
            "- T1, R1\n- T2, R1\n- T2, R2",
            "The minimal paths are {T1,R1}, {T2,R1} and {T2,R2}.",
            "There are 3 minimal paths:\n{T1,R1}\n{T2,R1}\n{T2,R2}",
            "[frozenset({'T1', 'R1'}), {'T2', 'R1'}, ('T2', 'R2')]",
        ],
        ["T1R1, T2R1R2", "(T1,R1),(T2,R1),(T1,R2)", "T1, R1, T2, R1, T2, R2"],
        [
            "{T1,R1}, {T2,R1} or {T2,R2}",
            "{T1,R1} {T2,R1} or {T2,R2}",
            "{{T1,R1}} or {{T1,R1},{T2,R1},{T2,R2}}",
            "{T1,R1}, {T2,R1}, not: {T2,R2}",
            "{T1,R1}, {T2, R1 or R2}",
            "T1R1 + T2(R1 + R2)",
            "{1,1}, {2,1}, {2,2}",
        ],
    ),
    (
        PAIR,
        "minimal_cuts",
        ["{1}, {2,3}", "1, 23", "1; 2, 3", "K1 = {1}\nK2 = {2, 3}", "x1, x2x3", "X1 and {X2, X3}", "X1 or X2 and X3"],
        ["{1,2}, {1,3}", "1, 2, 3", "{1, 2, 3}"],
        ["X1, X2 and X3", "X1 X2 X3", "{1}, {2,4}", "Cuts: {1}\nPaths: {2,3}"],
    ),
    (PUMPS, "minimal_cuts", ["AB, V", "V, A-B", "{AB, V}", "(V)(A,B)", "ab; v"], ["ABV", "A-B-V"], ["V(A,B)"]),
    ("series(A, B)", "minimal_cuts", ["A, B", "[A, B]", "cuts(A, B)", "A\nB"], ["{A, B}", "(A, B)"], ["A and B"]),
]


@pytest.mark.parametrize(
    ("spec", "ask", "right", "wrong", "unclear"), [*FORMULAS, *STRUCTURES, *SETS], ids=lambda _: ""
)
def test_an_answer_is_marked_by_what_it_means(checking, spec, ask, right, wrong, unclear):
    assert misjudged(checking(spec, ask), right, wrong, unclear) == []


@pytest.mark.parametrize(
    ("spec", "ask", "answer", "shown"),
    [
        (PAIR, "polynomial", "p(1-q²)", "`p*(1-q²)`, in `p` and `q`, where `q` is `1 - p`"),
        ("hazard(2*t)", "formula(hazard)", "2t per hour", "`2*t`, in `t`. The unit, per hour, is ignored."),
        (PUMPS, "structure_function", "A or V", "`parallel(A, V)`, taking each name to say that its part works"),
        (TANK, "structure_function", "fan or seal", "`or_gate(fan, seal)`, taking each name to say that its part has"),
        (PAIR, "minimal_cuts", "1, 23", "the sets `{X1}, {X2, X3}`"),
    ],
)
def test_the_reading_is_shown(checking, spec, ask, answer, shown):
    assert shown in checking(spec, ask)(answer).read_as


@pytest.mark.parametrize(
    ("kind", "answer", "shown"),
    [
        ("formula", "p1(p2+p3-p2p3)", "`p1*(p2+p3-p2*p3)`"),
        ("formula", "λte^{-λt}", "`λ*t*e^(-λ*t)`"),
        ("structure", "(A or B) and V", "the logic `AND(OR(A, B), V)`"),
        ("structure", "x1 max(x2, x3)", "`series(x1, parallel(x2, x3))`"),
        ("sets", "T1R1, T2R1", "`{R1, T1}, {R1, T2}`"),
    ],
)
def test_a_reading_needs_no_key(kind, answer, shown):
    assert shown in how_it_reads(kind, answer)


def test_a_line_that_may_be_another_answer_is_flagged(checking):
    check = checking(PAIR, "polynomial")
    assert check("R = p^3\n2p^2 - p^3").doubt == "has a line that its result does not use"
    assert check("F = (1 - p)^2\np(1 - F)").doubt == ""


def test_arithmetic_that_may_count_failures_is_flagged(checking):
    result = checking("or_gate(A, B)", "structure_function")("1 - (1 - A)(1 - B)")
    assert (result.score, result.doubt) == (0, "may use 1 to mean a failure")


WAYS = {
    "network": ["network(s -> a: A, s -> a: B, a -> t: V)", "network(s -> t: series(A, V), s -> t: series(B, V))"],
    "blocks": [PUMPS, "pumps = kofn(1, A, B)\nseries(pumps, V)"],
    "gates": ["or_gate(V, and_gate(A, B))", "The system fails if V or (A and B)"],
    "none": ["V*max(A, B)", "paths({A, V}, {B, V})", f"network(s -> t: {PUMPS})", "series(V, and_gate(A, B))"],
}


@pytest.mark.parametrize("form", ["network", "blocks", "gates", ""])
def test_a_required_form(form):
    checker = checker_for(Problem(Source(parse(PUMPS)), "structure_function", {}, None, form=form))
    for way, answers in WAYS.items():
        for result in map(checker.check, answers):
            assert result.score == (form in (way, ""))
            assert result.correct or "The structure is right, but the question asks for" in result.message
    assert "different system" in checker.check("series(A, B, V)").message


@pytest.mark.parametrize(
    ("held", "phrases"),
    [
        ("IFR IFRA DFR DFRA", ["all", "All four.", "all of them", "All 4 hold, since the hazard is constant"]),
        ("IFR IFRA DFR DFRA", ["all of the above", "all four: IFR, IFRA, DFR and DFRA", "All (constant hazard)"]),
        ("IFR IFRA", ["Both IFR and IFRA", "IFR (and hence IFRA)", "IFR => IFRA", "IFR, IFRA; not DFR or DFRA"]),
        ("IFR IFRA", ["increasing failure rate and increasing failure rate average", r"$\text{IFR}$ & IFRA"]),
        ("IFR IFRA", ["The loop is IFR and IFRA, but neither DFR nor DFRA", "IFR: yes, IFRA: yes, DFR: no, DFRA: no"]),
        ("IFRA", ["IFRA but not IFR", "IFRA only", "not IFR, but IFRA", "IFRA (not IFR)", "It isn't IFR; it is IFRA"]),
        ("IFRA", ["IFRA, not IFR, DFR or DFRA", "Only IFRA, as the hazard rises and then falls"]),
        ("IFRA", ["IFRA holds, IFR does not", "IFRA (not IFR, DFR, DFRA)", "IFRA - the hazard is not monotone"]),
        ("IFR IFRA DFRA", ["all except DFR", "all but DFR"]),
        ("", ["none of them", "None of the four hold.", "not IFR, IFRA, DFR or DFRA"]),
    ],
)
def test_words(held, phrases):
    assert {phrase: " ".join(read_words(phrase)) for phrase in phrases} == dict.fromkeys(phrases, held)


@pytest.mark.parametrize(
    "phrase",
    [
        *["IFR or IFRA", "IFR/IFRA", "IFRA, maybe IFR", "IFRA (or IFR)", "not IFR, IFRA", "not IFR", "not all", "both"],
        *["IFR and not IFR", "none, IFR", "all of IFR and IFRA", "DFR is not, IFRA is", "IFRA since it is also DFR"],
        *["neither IFR nor DFR", "none except IFRA", "all or none", "IFRA (I am not sure, maybe none)"],
    ],
)
def test_words_that_leave_doubt_are_refused(phrase):
    with pytest.raises(SpecError):
        read_words(phrase)


@pytest.mark.parametrize(
    ("correct", "right", "wrong", "unclear"),
    [
        (
            "b",
            [
                *["option B", "The answer is b.", "Answer: (b)", "I think it is b", "b is correct", "**b**", '"b"'],
                *[
                    "b) The old pump",
                    "B - the old pump, if it is oiled",
                    "The old pump (b)",
                    "(b) if it is oiled",
                    "old pump",
                ],
                *["b, because it has been run in", "(b) since a new one may be faulty"],
            ],
            ["option A", "The answer is a new pump", "a and b", "neither"],
            [
                *["a or b", "b or c", "not b", "b/c", "b) A new pump", "The wrong one is b", "b is wrong"],
                *["b, because it is run in, or c", "b since it is oiled, but maybe the new one", "b (or a)", "pump"],
            ],
        ),
        ("d", ["R(αt) ≥ R(t)^α", r"d) R(\alpha t) \geq R(t)^{\alpha}"], ["c: neither"], ["R(αt) ≤ R(t)^α"]),
        (["a", "c"], ["Both a and c", "(a) & (c)", "options A and C", "The answers are a, c"], ["a"], ["a or c"]),
    ],
)
def test_choices(tmp_path, correct, right, wrong, unclear):
    text = f'title = "T"\n[[part]]\nid = "a"\nchoices = {json.dumps(CHOICES)}\ncorrect = {json.dumps(correct)}'
    exercise = reldsl.exercise(write(tmp_path, text))
    assert misjudged(lambda answer: exercise.check("a", answer), right, wrong, unclear) == []


@pytest.mark.parametrize("ask", ["formula", "structure_function", "minimal_cuts"])
def test_a_huge_answer_is_turned_away(checking, ask):
    check = checking(PUMPS, ask)
    deep = ["(" * 2000 + "A or B" + ")" * 2000, r"\frac" * 900, "√" * 4000 + "A", "A" + "!" * 4000, "A^" * 2000 + "A"]
    started = time.process_time()
    for answer in [*deep, "9^9^9^9", "(9^9^9)!A", "AB" * 2400, "A " * 2400, "2x" * 2400, "A or " * 900 + "B"]:
        result = check(answer)
        assert result.score == 0 and result.message
    assert time.process_time() - started < 30  # Any backtracking would take hours.
