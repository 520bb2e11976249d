"""The right option of a choice follows the numbers wherever they bear on it. Each is worked out here by hand."""

from itertools import product
from math import ceil, exp, hypot, log
from types import SimpleNamespace

import pytest

import reldsl
from reldsl.coursework.exercises.variation import size_of, value_at
from reldsl.coursework.readers.choice_reader import LETTERS
from tests.exercises.test_shipped import IDS


def least(values):
    return LETTERS[values.index(min(values))]


def leak_detectors(n):
    missed = 1 - (1 - 1 / 500) * (1 - n.q ** ceil(log(1 / n.odds) / log(n.q)))
    return "a" if missed <= 1 / n.odds else least([1, abs(missed - 1 / 500), abs(missed - 1 / 1000)])


def chairlift(n):
    def risk(g, e, d):
        return 1 - (1 - g) * (1 - e * d)

    g, e, d = 1 - n.g, 1 - n.m, 1 - n.d
    return "a" if risk(g / 2, e, d) < risk(g, e / 2, d) else "d"


def wind_turbine(n):
    maker, owner = (exp(-t / n.mean) < exp(-((t / n.scale) ** 3)) for t in (n.early, n.late))
    return {(True, True): "a", (False, False): "b", (True, False): "c", (False, True): "d"}[maker, owner]


# For each part: its right letter, and numbers outside `[vary]` that make it another.
COMPUTED = {
    ("05-leak-detectors", "c"): (leak_detectors, {"odds": 20}),
    ("09-cooling-loop", "d"): (lambda n: "b" if n.b >= 1 else "d", {"b": 0.5}),
    ("09-two-feeds", "c"): (lambda n: least([9, 1 / n.grid_mean, 1 / n.solar_mean]), {"solar_mean": 30}),
    ("10-dosing-line", "d"): (lambda n: least([n.s, n.c, n.p]), {"c": 0.5}),
    ("11-tie-rod", "c"): (
        lambda n: least([hypot(n.load_sd / 2, n.sigma), hypot(n.load_sd, n.sigma / 2)]),
        {"load_sd": 60},
    ),
    ("12-chairlift", "d"): (chairlift, {"g": 0.9}),
    ("12-fire-pumps", "d"): (lambda n: least([n.qA, n.qB, n.qC]), {"qA": 0.2}),
    ("12-wind-turbine", "c"): (wind_turbine, {"early": 10}),
}


def choices_of(name):
    exercise = reldsl.exercise(name)
    return [exercise.definition.written[part.id] for part in exercise.parts if part.kind == "choice"]


def every_variant(exercise):
    values = {name: [value_at(v, i) for i in range(size_of(v))] for name, v in exercise.definition.varied.items()}
    return [dict(zip(values, each, strict=True)) for each in product(*values.values())]


def by_hand(right, variant):
    return right(SimpleNamespace(**{name: float(value) for name, value in variant.items()}))


def accepted(exercise, part):
    letters = LETTERS[: len(exercise.part(part).choices)]
    return "".join(letter for letter in letters if exercise.check(part, letter, earlier={}).correct)


def test_every_computed_choice_is_worked_out_here():
    assert {(name, part.id) for name in IDS for part in choices_of(name) if part.correct_when} == set(COMPUTED)


@pytest.mark.parametrize(("name", "part"), COMPUTED)
def test_the_written_solution_argues_for_the_option_that_is_right_on_every_variant(name, part):
    own, (right, _) = reldsl.exercise(name), COMPUTED[name, part]
    assert {by_hand(right, variant) for variant in every_variant(own)} == {accepted(own, part)}
    assert {accepted(own.with_values(variant), part) for variant in own.variants(8)} == {accepted(own, part)}


@pytest.mark.parametrize(("name", "part"), COMPUTED)
def test_other_numbers_make_another_option_right(name, part):
    own, (right, numbers) = reldsl.exercise(name), COMPUTED[name, part]
    variant = own.variants(1)[0] | numbers
    assert accepted(own.with_values(variant), part) == by_hand(right, variant) != accepted(own, part)
