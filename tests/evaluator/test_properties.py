"""What must hold for every system, checked from the text on."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import tanhsinh

import reldsl
from tests.evaluator.systems import NAMES, systems, timed_specs

TIMES = np.array([0, 0.01, 0.25, 0.6, 1.1, 2, 4])
STATES = [frozenset(up) for size in range(len(NAMES) + 1) for up in itertools.combinations(NAMES, size)]


def minimal(sets):
    return {first for first in sets if not any(other < first for other in sets)}


@settings(max_examples=200)
@given(systems, st.lists(st.integers(0, 100), min_size=len(NAMES), max_size=len(NAMES)))
def test_structure_agrees_with_enumeration(system, percentages):
    text, works = system
    chances = {name: percent / 100 for name, percent in zip(NAMES, percentages, strict=True)}
    model = reldsl.model("".join(f"{name} = {chance}\n" for name, chance in chances.items()) + text)
    weight = {up: math.prod(p if name in up else 1 - p for name, p in chances.items()) for up in STATES}
    reliability = sum(weight[up] for up in STATES if works(up))
    paths = minimal([up for up in STATES if works(up)])
    cuts = minimal([frozenset(NAMES) - up for up in STATES if not works(up)])

    assert model.reliability() == pytest.approx(reliability, rel=1e-12, abs=0)
    assert model.unreliability() == pytest.approx(sum(weight[up] for up in STATES if not works(up)), rel=1e-12, abs=0)
    assert (set(model.minimal_paths()), model.count_paths()) == (paths, len(paths))
    assert (set(model.minimal_cuts()), model.count_cuts()) == (cuts, len(cuts))
    lower = math.prod(1 - math.prod(1 - chances[name] for name in cut) for cut in cuts)
    upper = 1 - math.prod(1 - math.prod(chances[name] for name in path) for path in paths)
    assert model.bounds() == pytest.approx((lower, upper))
    assert float(model.formula().subs(chances)) == pytest.approx(reliability)


@settings(max_examples=40)
@given(timed_specs())
def test_the_measures_agree_with_each_other(spec):
    model = reldsl.model(spec)
    reliability, alive = model.reliability(TIMES), TIMES[1:][model.reliability(TIMES[1:]) > 1e-200]
    assert reliability + model.unreliability(TIMES) == pytest.approx(1, rel=1e-12)
    assert (np.diff(reliability) <= 1e-12).all()
    assert model.hazard(alive) == pytest.approx(model.density(alive) / model.reliability(alive), rel=1e-9)
    assert (model.reliability(-1), model.density(-1)) == (1, 0)
    corners = np.array([0, 0.2, 0.3, 1, 2.5])
    # Just past a location t has few digits to spare, which limits this independent integral.
    area = tanhsinh(model.density, corners[:-1], corners[1:], maxlevel=7).integral.sum()
    assert area == pytest.approx(model.unreliability(2.5) - model.unreliability(0), rel=1e-7, abs=1e-7)


@settings(max_examples=25)
@given(timed_specs(), st.sampled_from([1e-7, 3600, 1e9]))
def test_a_change_of_time_unit_changes_nothing(spec, unit):
    model = reldsl.model(spec)
    scaled = model.given(u=unit)
    assert scaled.unreliability(TIMES * unit) == pytest.approx(model.unreliability(TIMES), rel=1e-8, abs=0)
    assert scaled.mttf() == pytest.approx(model.mttf() * unit, rel=1e-9)
    assert scaled.reliable_life(0.3) == pytest.approx(model.reliable_life(0.3) * unit, rel=1e-9)


def assert_inside_a_doubled_interval(exact, simulated):
    """Twice a 95% interval is missed once in ten thousand times."""
    low, high = (simulated.estimate + 2 * (end - simulated.estimate) for end in simulated.interval)
    assert low - 1e-12 <= exact <= high + 1e-12


@settings(max_examples=25)
@given(timed_specs())
def test_simulation_agrees(spec):
    model = reldsl.model(spec)
    for question in ["reliability(0.6)", "unreliability(1.1)", "mttf"]:
        assert_inside_a_doubled_interval(model.ask(question), model.simulate(question, n=8000))


PAIR = "parallel(2 of repairable(exponential(mean=5), repair=exponential(mean=1)))"


@pytest.mark.parametrize(
    ("spec", "question"),
    [
        ("kofn(2, 3, weibull(shape=2, scale=10))", "reliability(3, age=5)"),
        ("kofn(2, 3, weibull(shape=2, scale=10))", "mean_residual_life(8)"),
        ("kofn(2, 3, weibull(shape=2, scale=10))", "reliable_life(0.9)"),
        ("cascade(3 of exponential(mean=1), stress=exponential(mean=2), attenuation=0.5, attacks=3)", "reliability"),
        ("vote_gate(2, 4 of fails(0.3))", "unreliability"),
        ("standby(0.5, 0.6, 0.7, switch=0.8)", "reliability"),
        (PAIR, "mttf"),
        (PAIR, "reliability(12)"),
        (PAIR, "availability"),
        (f"series(0.9, {PAIR})", "availability"),
        ("series(0.9, repairable(weibull(shape=2, scale=5), repair=gamma(shape=2, rate=1)))", "availability(7)"),
    ],
)
def test_every_block_and_question_can_be_simulated(spec, question):
    model = reldsl.model(spec)
    assert_inside_a_doubled_interval(model.ask(question), model.simulate(question, n=20_000))


def test_a_simulation_is_seeded_and_names_its_interval():
    model = reldsl.model("parallel(0.7, 0.8)")
    assert model.simulate(seed=3) == model.simulate(seed=3) != model.simulate(seed=4)
    assert "Wilson" in repr(model.simulate())
    covered = [run.lower <= 0.94 <= run.upper for run in (model.simulate(n=400, seed=seed) for seed in range(400))]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.03)


def test_given_reuses_the_structure_unless_a_count_changes():
    model = reldsl.model("p = 0.9\nn = 3\nkofn(2, n, p)")
    assert model.given(p=0.5).evaluation.system.structure is model.evaluation.system.structure
    assert model.given(p=0.5).given(n=4).reliability() == pytest.approx(11 / 16)
    assert model.reliability() == pytest.approx(0.972)


def test_times_keep_their_shape():
    model = reldsl.model("series(2 of exponential(rate=0.5))")
    times = np.arange(6.0).reshape(2, 3)
    assert model.reliability(times) == pytest.approx(np.exp(-times))
    assert model.hazard(times, age=2).shape == model.bounds(times).lower.shape == (2, 3)
    assert model.reliability([]).shape == (0,)
    assert type(model.reliability(1)) is float
