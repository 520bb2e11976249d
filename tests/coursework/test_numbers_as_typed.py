"""Numbers, lists and importances, in the forms in which students type them."""

import pytest

import reldsl
from reldsl.coursework.readers.how_it_reads import how_it_reads
from reldsl.coursework.readers.units import same_unit
from tests.coursework.writing import asking, write

PUMPS = "A, B = 0.9\nV = 0.95\nseries(parallel(A, B), V)"
REPAIRED = "d = 9\nrepairable(exponential(mean=200), repair=exponential(mean=d))"
PARTS = {
    "chance": (PUMPS, "reliability", ""),  # 0.9405
    "time": ("time in hours\nexponential(mean=1200)", "mttf", ""),
    "long": ("time in hours\nexponential(rate=14e-6)", "mttf", ""),  # 71428.57
    "rate": ("time in hours\nexponential(rate=3/12700)", "hazard(0)", ""),  # 0.00023622
    "count": ("n = 1\nparallel(n of 0.85)", "solve(n, unreliability <= 2e-5)", "detectors"),  # 6
    "repair": (REPAIRED, "solve(d, availability == 0.98)", "h"),
    "stress": ("x = 327", "x", "MPa"),
    "cost": ("x = 1250", "x", "dollars"),
    "share": (PUMPS, "100*reliability", "%"),
    "fleet": (PUMPS, "200*unreliability", "stations"),  # 11.9
    "thousands": ("x = 20", "x", "thousand hours"),
    "unknown": ("exponential(mean=1200)", "mttf", ""),
    "bounds": ("x = 1", "ifr_bounds(mean=20, t=10)", ""),  # 0.6065, 1
    "late": ("x = 1", "ifr_bounds(mean=10, t=18)", ""),  # 0, 0.2676
    "best": ("x = 1", "maximize(a*b, a in 1 to 3, b in 1 to 2)", ""),
    "times": ("time in hours\nweibull(shape=2, scale=10)", "hazard([5, 10])", ""),  # 0.1, 0.2
    "lives": ("time in hours\nexponential(mean=1200)", "[mttf, median]", ""),  # 1200, 831.8
    "importance": (PUMPS, "importance(birnbaum)", ""),  # 0.095, 0.095, 0.99
}

# Answers have ` ¦ ` or a line break between them, and `↵` is a line break within one.
RIGHT = {
    "chance": r"""
        ~0.94 ¦ ≈0.94 ¦ about 0.94 ¦ approx. 0.94 ¦ R \approx 0.94 ¦ $0.9405$ ¦ $$R = 0.9405$$ ¦ \boxed{0.9405}
        94 percent ¦ 94.05 per cent ¦ $94.05\%$ ¦ 0{,}94 ¦ 0,95*0,99 ¦ 0.95 x 0.99 ¦ 0.95(1-0.1^2) ¦ 0.95 (1 - 0.01)
        (0.95) (0.99) ¦ 0.95*[1-(1-0.9)^2] ¦ \frac{1881}{2000} ¦ 9.405×10^-1 ¦ 9,405 x 10^-1 ¦ 0.940 5 ¦ 0.9405...
        R(100) = 0.94 ¦ P(not flooded) = 0.94 ¦ R_{sys} = 0.94 ¦ Answer: 0.94 ¦ **0.9405** ¦ `0.9405` ¦ (b) 0.9405
        0.94 (94%) ¦ 0.94(94%) ¦ 94% (0.9405) ¦ 0.9405 (about 94%) ¦ 0.9405 or 94.05% ¦ 0.9405, i.e. 94%
        0.9405 (≈0.94)
        0.9405 = 94.05% ¦ 0.941 (3 s.f.) ¦ 0.94 to 2 decimal places ¦ 0.94 (rounded) ¦ 0.9405 (0.95*0.99)
        The reliability at 100 h is 0.94. ¦ It works with probability 0.94 ¦ 0.94 is the reliability ¦ 0.94 at t = 100
        The probability that at least 1 of the 2 pumps works is 0.94 ¦ The chance that it does not flood is about 94%.
        There is a 94% chance that it stays dry ¦ At t = 100 h, R = 0.94 ¦ R = 0.94 for 2 pumps ¦ 0.94 (at 100 h)
        The reliability of the 1-out-of-2 system is 0.94 ¦ 94% reliable ¦ I think it's 0.94 ¦ I get 0.9405!
        q = 0.1, R = 0.95*(1 - q^2) ¦ pumps: 1 - 0.1^2 = 0.99↵system: 0.99*0.95 = 0.9405 ¦ F = 0.0595, so R = 0.9405
        1 - 0.01 = 0.99↵0.99*0.95 = 0.9405 ¦ R = p*(1 - q^2) = 0.9405 ¦ 0.95*(1 - q^2)↵q = 0.1 ¦ Out[3]: 0.9405
        reliability = 0.9405 ¦ | Question | Answer |↵| :-- | :-- |↵| reliability | 0.9405 | ¦ Fraction(1881, 2000)
        0.94, because the pumps are in parallel ¦ The answer is:↵0.9405 ¦ 0.95 times 0.99 ¦ 0.94, so it is reliable
        R = 0.95*(1 - q^2), where q = 0.1 ¦ R = (1 - 0.1^2) * (0.95) ¦ 0.95 * (0.99) ¦ R = 0.95 × 0.99 = 0.9405 ≈ 94 %
    """,
    "time": r"""
        1200 h ¦ 1200h ¦ 1200.0 hrs. ¦ 1 200 hours ¦ 1'200 ¦ 1{,}200 ¦ 1,200.0 ¦ 1.200,0 ¦ 1\,200\text{ hours} ¦ 1.2e3 h
        50 days ¦ 72000 min ¦ 0.137 years ¦ 1.2 thousand hours ¦ 1.2k hours ¦ 1.2×10³ h ¦ 1200 (hours) ¦ 1200 [h]
        1200 h (50 days) ¦ 1200 h = 50 days ¦ 1200 h ≈ 7 weeks ¦ 1200 hours, or 50 days ¦ MTTF (days) = 50
        The mean life in days is 50 ¦ 1200 operating hours on average ¦ 3/λ = 1200 ¦ 3*400 h = 1200 h ¦ 3 × 400 h
        The mean time to failure of the 3 pumps is 1200 hours ¦ It lasts for 1200 h ¦ λ = 1/400, so MTTF = 3/λ = 1200 h
        1200 * gamma (2) ¦ so = 400↵so*3
        The 3 pumps last 1200 hours ¦ rate: 1/400 per hour↵mean life: 1200 h
        E[T] = 1200 h ¦ The mean time between failures is 1200 h ¦ 400 h + 400 h + 400 h ¦ $1200$ hours ¦ 1200 Hours
    """,
    "long": "71 429 ¦ 71,428.57 ¦ 71428,57 ¦ 71.428,57 h ¦ 71428.57 ≈ 71400 ¦ 71429 h (about 8.2 years) ¦ 10^6/14 h",
    "rate": r"""
        0.000236 /h ¦ 0.000236/hr ¦ 2.36e-4 h^-1 ¦ 2.36×10⁻⁴ h⁻¹ ¦ 0.000236 failures per hour ¦ 0.000236 1/h
        2.36 \times 10^{-4}\,\mathrm{h}^{-1} ¦ 0.236 per 1000 h ¦ 236 per million hours ¦ 236220 FIT ¦ 2.07 per year
        23.6% per 1000 hours ¦ 3/12700 per hour ¦ 3/12700 h ¦ 236 failures/10^6 h ¦ 0.000236 (1/h) ¦ 2.07 a year
        λ = 0.000236 failures per compressor-hour ¦ 1 failure in 4233 hours ¦ 0.236 per 1,000 hours
    """,
    "count": """
        6 detectors ¦ 6 units ¦ n >= 6 ¦ n ≥ 6 ¦ at least 6 ¦ 6 or more ¦ six ¦ We need at least six detectors.
        n = 5.7 ≈ 6 ¦ n >= 5.7, so 6 detectors ¦ 5.7 → 6 ¦ 6 (1 in use and 5 spares) ¦ 6, since 5 gives only 0.99992
        0.15^n <= 2e-5, so n = 6 ¦ 6 detectors are needed to reach 99.998% ¦ 6 (R = 0.99999) ¦ a minimum of 6 detectors
        5.7, rounded up to 6 ¦ 5 is not enough, so 6 ¦ 6 or more detectors ¦ 6 in total
    """,
    "repair": "4.08 h ¦ at most 4.08 hours ¦ d <= 4.08 ¦ 245 minutes ¦ 4 h 5 min",
    "stress": "327 MPa ¦ 327MPa ¦ 327 N/mm² ¦ 327 megapascals ¦ μ = 327 mpa",
    "cost": r"$1250 ¦ \$1,250.00 ¦ 1250 dollars ¦ 1250 $ ¦ USD 1250 ¦ $1.25 thousand ¦ The cost is $1250.",
    "share": "94.05 ¦ 94.05% ¦ 94 percent",
    "fleet": "11.9 ¦ 11.9 stations ¦ about 11.9 pumping stations ¦ 11.9 stations fail",
    "thousands": "20 ¦ 20 thousand hours ¦ 20000 h ¦ 20 thousand ¦ 2.283 years",
    "unknown": "1200 h ¦ 1200 widgets ¦ 1.2 thousand hours",
    "bounds": r"""
        0.6065 to 1 ¦ between 0.6065 and 1 ¦ from 0.6065 to 1 ¦ 0.607,1 ¦ 0,6065; 1 ¦ 0,6065, 1 ¦ 0.6065 – 1
        60.65-100%
        upper = 1, lower = 0.6065 ¦ lower 0.6065, upper 1 ¦ 1 (upper), 0.6065 (lower) ¦ 1 >= R >= 0.6065 ¦ [0.6065; 1]
        R <= 1 and R >= 0.6065 ¦ $0.6065 \le R(10) \le 1$ ¦ R(10) ∈ [0.6065, 1] ¦ (upper, lower) = (1, 0.6065)
        R = 1/a = [0.6065, 1]
        The upper bound is 1 and the lower bound is 0.6065. ¦ R_max = 1↵R_min = e^-0.5 = 0.6065 ¦ {0.6065, 1}
        The reliability at 10 h lies between 0.6065 and 1. ¦ [e^-0.5, 1] = [0.6065, 1] ¦ Bounds(lower=0.6065, upper=1.0)
        | Question | Answer |↵| :-- | :-- |↵| ifr_bounds(mean=20, t=10) | from 0.60653 to 1 | ¦ Bounds:↵0.6065↵1
        ifr_bounds(mean=20, t=10) = lower 0.60653066, upper 1 ¦ | Upper | Lower |↵| 1 | 0.6065 |
        array([0.6065, 1.    ])
        e^(-0.5) = 0.6065 <= R <= 1 ¦ at least 0.6065 and at most 1 ¦ lower: 0.6065 upper: 1 ¦ 0.6065 (60.65%), 1
    """,
    "late": "0,0.268 ¦ 0, 0,2676 ¦ 0 0.2676 ¦ 0 < R < 26.76% ¦ between 0 and 26.76%",
    "best": "3, 2 ¦ 3,2 ¦ b = 2, a = 3 ¦ (b, a) = (2, 3) ¦ a = 3 and b = 2 ¦ a=3 b=2",
    "times": """
        0.1, 0.2 per hour ¦ 0.1 per hour, 0.2 per hour ¦ h(10) = 0.2, h(5) = 0.1 ¦ [2.4, 4.8] per day
        | t | Answer (per hour) |↵| 5 | 0.1 |↵| 10 | 0.2 | ¦ 0.2 at t = 10, 0.1 at t = 5 ¦ t = 5: 0.1; t = 10: 0.2
    """,
    "lives": "1200 h, 831.8 h ¦ median = 831.8 h, mttf = 50 days ¦ 1,200.0, 831.8 ¦ 1 200; 831,8",
    "importance": r"""
        I_A = 0.095, I_B = 0.095, I_V = 0.99 ¦ I(A) = 0.095; I(B) = 0.095; I(V) = 0.99 ¦ A = B = 0.095, V = 0.99
        I_B(A) = 0.095↵I_B(B) = 0.095↵I_B(V) = 0.99 ¦ $I^B_{A} = 0.095$, $I^B_{B} = 0.095$, $I^B_{V} = 0.99$
        A 0.095↵B 0.095↵V 0.99 ¦ A, B: 0.095; V: 99% ¦ A: 0,095; B: 0,095; V: 0,99 ¦ A=0.095 B=0.095 V=0.99
        | Component | Importance |↵|---|---|↵| V | 0.99 |↵| A | 0.095 |↵| B | 0.095 | ¦ A B V↵0.095 0.095 0.99
        | A | B | V |↵| 0.095 | 0.095 | 0.99 | ¦ A -> 0.095, B -> 0.095, V -> 0.99 ¦ A:0.095,B:0.095,V:0.99
        importance(birnbaum):↵V: 0.99↵A: 0.095↵B: 0.095↵The chance that it works with the part, less that without.
        0.095 for A, 0.095 for B and 0.99 for V ¦ A: 0.1*0.95 = 0.095, B: 0.095, V ≈ 0.99.
        - A: .095↵- B: .095↵- V: .99
        pump A: 0.095, pump B: 0.095, valve V: 0.99 ¦ [('A', 0.095), ('B', 0.095), ('V', 0.99)]
        Birnbaum: A = 0.095, B = 0.095, V = 0.99 ¦ V (0.99), A (0.095), B (0.095)
    """,
}

# These earn nothing, and are flagged for a person.
DOUBTFUL = {
    "chance": r"""
        0.9 or 0.94 ¦ 0.94 or 0.9 ¦ 0.94 ± 0.5 ¦ 0.94 +/- 0.001 ¦ 0.94 \pm 0.5 ¦ 0.5 = 0.94 ¦ 0.77 ≈ 0.94 ¦ not 0.94
        It is not 0.9405 ¦ It isn't 0.94 ¦ R ≠ 0.94 ¦ R != 0.94 ¦ 0.94 (or maybe 0.77) ¦ 0.94 (0.77) ¦ 0.94 (77%)
        0.77, 0.94 ¦ 0.77 0.94 ¦ 0.77↵0.94 ¦ 0.77 and 0.94 ¦ R = 0.77↵R = 0.94 ¦ R = 0.77, so R = 0.94 ¦ 0.77, so 0.94
        0.77 or R = 0.94 ¦ either 0.94 or one ¦ between 0.94 and 0.95 ¦ 0.94 to 0.95 ¦ R > 0.94 ¦ at least 0.94
        less than 0.94 ¦ half of 0.94 ¦ one minus 0.94 ¦ 0.94 squared ¦ 0.94 is wrong ¦ unreliability = 0.9405
        0.94 in parallel, 0.77 in series ¦ 0.94 if they are in parallel, else 0.77 ¦ I do not think it is 0.94
        The probability of success is 0.77 or it is 0.94 ¦ 0.94 but maybe 0.77 ¦ 0.94 (not sure, could be 0.77)
        0.94 (1) ¦ 0.99 (1 - 0.01) ¦ 0.94 p ¦ 0.9405↵or 0.77 ¦ a = 0.5↵0.5 = 0.94 ¦ 0.94 for me, for others 0.77
        The answer is 0.77. The answer is 0.94. ¦ It could be 0.77, it could be 0.94 ¦ R = 0.77 or 0.94 = 0.94
        series: 0.77↵parallel: 0.94 ¦ 0.94+-0.001 ¦ 0.94 with 0.77 also possible ¦ 0.9 = 0.94 ¦ 0.94 (0.9)
        0.77 or 0.94 ≈ 0.94 ¦ 0.94 (0.77 in series) ¦ It is 0.77 it is 0.94 ¦ 0.94, not 0.9405 ¦ over 0.94
    """,
    "time": "1,200 ¦ 1,200 h ¦ 1200 kg ¦ 1200 per hour ¦ 1200 cycles ¦ 1200 h = 1200 days ¦ 1200 h (40 days) ¦ 1200 h²",
    "rate": "0.000236 h ¦ 0.000236 per cycle",
    "count": "n > 6 ¦ at most 6 ¦ fewer than 6 ¦ 5 or 6 ¦ 6 or 7 detectors ¦ 6 (7) ¦ 6 hours ¦ 5 = 6 ¦ 6 (maybe 7)"
    " ¦ five or six ¦ 6 or seven ¦ 6 detectors (7 detectors) ¦ twenty six ¦ 6 to 7",
    "repair": "at least 4.08 h",
    "stress": "327 kg ¦ 327 kPa ¦ 327 h",
    "cost": "€1250 ¦ $1250 per hour ¦ 1250 cents",
    "fleet": "11.9 hours ¦ 11.9 valves",
    "bounds": "0.6065 or 0.5, 1 ¦ lower = 0.6065, lower = 1 ¦ not [0.6065, 1] ¦ [0.5, 1] = [0.6065, 1]"
    " ¦ [0.5, 1] or [0.6065, 1] ¦ not between 0.6065 and 1",
    "importance": "A: 0.095 or 0.1, B: 0.095, V: 0.99 ¦ A: 0.5, A: 0.095, B: 0.095, V: 0.99 ¦ 0.095, 0.095, 0.99"
    " ¦ A: 0.5 = 0.095, B: 0.095, V: 0.99 ¦ A is not 0.095, B: 0.095, V: 0.99",
}

WRONG = {
    "chance": "0.9405% ¦ 0.95*0.99 = 0.9405, so the answer is 1 - 0.9405 = 0.0595 ¦ 0.94 ppm ¦ 0.94 per thousand"
    " ¦ -0.94",
    "time": "1200 years ¦ 1200 min ¦ 1.200 ¦ 1200 thousand hours ¦ MTTF (years) = 1200 ¦ 1200 (in days)"
    " ¦ 1200, in years ¦ years: 1200",
    "rate": "0.000236 per year ¦ 0.000236 FIT ¦ 0.000236 per 1000 h ¦ 2.36×10⁴",
    "count": "5-6 detectors ¦ 6 hundred",
    "share": "0.9405 ¦ 0.9405%",
    "thousands": "20 hours",
    "unknown": "1200 million",
    "bounds": "upper = 0.6065, lower = 1 ¦ 0.6065 (upper), 1 (lower) ¦ 0.6065 >= R >= 1 ¦ max 0.6065, min 1"
    " ¦ (upper, lower) = (0.6065, 1) ¦ R <= 0.6065, R >= 1 ¦ 0.6065, 1, 0.5 ¦ upper bound: 0.6065↵lower bound: 1",
    "best": "b = 3, a = 2",
    "times": "h(10) = 0.1, h(5) = 0.2 ¦ 0.1, 0.2 per year",
    "lives": "median = 1200, mttf = 831.8",
    "importance": "I_V = 0.095, I_B = 0.095, I_A = 0.99 ¦ I_B(V) = 0.095, I_B(B) = 0.095, I_B(A) = 0.99",
}


def answers(table):
    lines = [(part, line.strip()) for part, text in table.items() for line in text.strip().splitlines()]
    return [(part, answer.replace("↵", "\n")) for part, line in lines for answer in line.split(" ¦ ")]


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    exercises = {
        name: reldsl.exercise(write(folder, asking(spec, ask, more=f'unit = "{unit}"' if unit else ""), name))
        for name, (spec, ask, unit) in PARTS.items()
    }
    return lambda part, answer: exercises[part].check("a", answer)


@pytest.mark.parametrize(("part", "answer"), answers(RIGHT))
def test_a_right_answer_earns_its_mark(check, part, answer):
    result = check(part, answer)
    assert (result.message, result.doubt) == ("Right.", ""), result.read_as


@pytest.mark.parametrize(("part", "answer"), answers(DOUBTFUL))
def test_a_hedge_or_a_doubtful_answer_earns_nothing_and_is_flagged(check, part, answer):
    result = check(part, answer)
    assert result.score == 0, result.read_as
    assert result.doubt or result.mistake == "could not be read", result.read_as


@pytest.mark.parametrize(("part", "answer"), answers(WRONG))
def test_a_wrong_answer_is_read_and_earns_nothing(check, part, answer):
    result = check(part, answer)
    assert (result.score, result.read_as[:7]) == (0, "Read as"), result.message


@pytest.mark.parametrize(
    ("part", "answer", "reading"),
    [
        ("time", "50 days", "Read as the number 50 days, which is 1200 hours."),
        ("time", "1 200 h", "Read as the number 1200 h."),
        ("unknown", "1200 h", "Read as the number 1200 h. This part names no unit, so `h` was ignored."),
        ("chance", "The reliability at 100 h is 94%", "Read as the number 0.94."),
        ("bounds", "upper = 1, lower = 0.6065", "Read as the list `lower: 0.6065, upper: 1`."),
        ("importance", "I(V) = 0.9, I(A) = I(B) = 0.1", "Read as the values `A: 0.1, B: 0.1, V: 0.9`."),
    ],
)
def test_the_student_is_shown_the_reading(check, part, answer, reading):
    assert check(part, answer).read_as == reading


def test_a_reading_needs_no_key():
    assert how_it_reads("number", "MTTF ≈ 3,268.0 h") == "Read as the number 3268.0 h."
    assert how_it_reads("importance", "I_B(G) = 97%") == "Read as the values `G: 0.97`."
    assert how_it_reads("list", "upper = 1, lower = 0.6") == "Read as the list `upper: 1, lower: 0.6`."
    assert "Write `1234` or `1.234`" in how_it_reads("number", "1,234")
    assert how_it_reads(None, "Because the 2 pumps share a valve").startswith("Read as the text")


def test_what_a_person_should_look_at(check):
    sloppy = check("chance", "0.9*0.9*0.95 = 0.9405")
    assert (sloppy.score, sloppy.doubt) == (1, "has working that does not give its result")
    assert check("chance", "R = 0.9405, so F = 0.0595").doubt == "has other numbers beside the one that was marked"
    assert check("time", "1,200").doubt == "has a comma that could mark decimals or thousands"
    assert check("stress", "327 kg").mistake == "wrong unit"


def test_units_that_are_the_same():
    same = [("h", "hours"), ("failures per hour", "h^-1"), ("FIT", "per 10^9 h"), ("station", "stations"), ("", "")]
    others = [("hours", "years"), ("hours", "per hour"), ("", "hours"), ("pumps", "stations"), ("MPa", "kPa")]
    assert [same_unit(*pair) for pair in same + others] == [True] * 5 + [False] * 5


@pytest.mark.parametrize("part", ["time", "lives", "importance"])
@pytest.mark.parametrize(
    "answer",
    [
        *[
            "9^9^9^9",
            "A: 9^9^9^9 h",
            "1e999999 years",
            "1 per 10^99 h^-9 h^-9",
            "1 per 0 h",
            "[" * 2000 + "1" + "]" * 2000,
        ],
        *[
            piece * (4900 // len(piece))
            for piece in ("1", "1,", "1 ", "a ", "1=", "at 1 ", "time of ", "1 so ", "(1) ", "$1")
        ],
    ],
    ids=lambda answer: answer[:12],
)
def test_an_enormous_answer_gets_a_short_message(check, part, answer):
    result = check(part, answer)
    assert result.score == 0 and len(result.message) < 600


@pytest.mark.parametrize(("answer", "is_doubted"), [("F = 0.72", True), ("Q_s = 0.72", True), ("R = 0.72", False)])
def test_a_letter_that_usually_means_the_opposite_is_flagged(tmp_path, answer, is_doubted):
    result = reldsl.exercise(write(tmp_path, asking("series(0.9, 0.8)", "reliability"))).check("a", answer)
    assert (result.correct, bool(result.doubt)) == (True, is_doubted)
