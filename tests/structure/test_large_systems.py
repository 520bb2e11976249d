"""Systems too large to enumerate, against closed forms and recurrences; and the limits."""

import math
import random
from fractions import Fraction
from itertools import combinations

import mpmath
import numpy as np
import pytest
import sympy

from reldsl import limits
from reldsl.errors import LimitError
from reldsl.structure import builder, chances
from reldsl.structure.blocks import Arc, Component, KOfN, Network, Parallel, Series
from reldsl.structure.compare import differing_state
from reldsl.structure.states import surviving_path, system_lifetime
from reldsl.structure.structure import Structure
from tests.structure.systems import bridge, grid_links, logs, network, parallel, parts, series


def alike(structure, p):
    return logs([Fraction(p)] * len(structure.components))


def reliability(top, p):
    structure = Structure(top)
    return math.exp(structure.log_chances(*alike(structure, p))[0][0])


def shuffled(items):
    return random.Random(1).sample(items, len(items))


def complete_graph(size):
    return network(combinations(["s", "t", *(f"n{number}" for number in range(size - 2))], 2))


def test_a_subsystem_doubled_80_times_is_itself():
    top = parallel(*parts(2))
    for _ in range(80):
        top = series(top, top)
    assert reliability(top, 0.5) == pytest.approx(0.75)
    assert len(surviving_path(top, [])) == 1


def test_a_chain_3000_deep():
    top, expected = Component(), 0.5
    for depth in range(3000):
        top = (Series if depth % 2 else Parallel)((Component(), top))
        expected = expected / 2 if depth % 2 else (1 + expected) / 2
    assert reliability(top, 0.5) == pytest.approx(expected)
    assert Structure(top).count_cuts() == 1501


def test_overlapping_cuts_listed_in_any_order():
    """A row of parts fails when three in succession do."""
    row = parts(1500)
    top = series(*shuffled([parallel(*row[start : start + 3]) for start in range(len(row) - 2)]))
    runs = [1, 0, 0]
    for _ in row:
        runs = [0.9 * sum(runs), 0.1 * runs[0], 0.1 * runs[1]]
    assert reliability(top, 0.9) == pytest.approx(sum(runs), rel=1e-10)


def test_a_long_ladder_listed_in_any_order():
    p, rungs = 0.9, 500
    both, one = p, 1 - p  # the chance that both ends of the latest rung are reached, or just one
    for _ in range(rungs - 2):
        entered_once = both * 2 * p * (1 - p) + one * p
        both, one = both * p * p + entered_once * p, entered_once * (1 - p)
    links = [(f"{side}{rung}", f"{side}{rung + 1}") for side in "ab" for rung in range(rungs - 2)]
    ladder = network(shuffled(links + [(f"a{rung}", f"b{rung}") for rung in range(rungs - 1)]))
    ends = [Arc("s", "a0", False, None), *(Arc(f"{side}{rungs - 2}", "t", False, None) for side in "ab")]
    assert reliability(Network((*ladder.arcs, *ends), {}, "s", "t"), p) == pytest.approx(both + one, rel=1e-10)


def test_a_grid_against_simulation_and_its_known_count_of_paths():
    grid = network(shuffled(grid_links(6, 6)))
    structure, generator = Structure(grid), np.random.default_rng(1)
    states = {part: generator.random(20_000) < 0.6 for part in structure.components}
    assert reliability(grid, 0.6) == pytest.approx(system_lifetime(grid, states).mean(), abs=0.015)
    assert structure.count_paths() == 1_262_816  # self-avoiding walks between opposite corners


@pytest.mark.parametrize("width", [30, 70])
@pytest.mark.parametrize("nodes_fail", [False, True])
def test_wide_stages_joined_by_perfect_arcs(width, nodes_fail):
    stages = [["s"], *([f"n{stage}_{place}" for place in range(width)] for stage in range(2)), ["t"]]
    arcs = [Arc(tail, head, False, None) for stage in range(3) for tail in stages[stage] for head in stages[stage + 1]]
    if nodes_fail:
        top = Network(tuple(arcs), {node: Component() for node in stages[1] + stages[2]}, "s", "t")
        assert reliability(top, 0.01) == pytest.approx((1 - 0.99**width) ** 2)
    else:
        feeds = [arc._replace(head="hub", block=Component()) for arc in arcs[:2]]
        arcs = [arc._replace(tail="hub") if arc.tail == "s" else arc for arc in arcs]
        assert reliability(Network((*feeds, *arcs), {}, "s", "t"), 0.5) == pytest.approx(0.75)


@pytest.mark.parametrize("p", [0.5, 0.49, 0.999, 1e-30])
def test_half_of_many_like_parts(p):
    size, needed = 4000, 2000
    structure = Structure(KOfN(tuple(parts(size)), needed))
    works, fails = (np.full((size, 1), value) for value in (math.log(p), math.log1p(-p)))
    with mpmath.workdps(30):
        masses = [(1 - mpmath.mpf(p)) ** size]
        for count in range(size):
            masses.append(masses[-1] * (size - count) / (count + 1) * p / (1 - mpmath.mpf(p)))
        tails = [float(mpmath.log(mpmath.fsum(tail))) for tail in (masses[needed:], masses[:needed])]
        log_rate = float(mpmath.log(needed * masses[needed] / mpmath.fsum(masses[needed:])))
    assert np.ravel(structure.log_chances(works, fails)) == pytest.approx(tails, rel=1e-10, abs=1e-20)
    assert structure.log_rate(works, fails, np.zeros_like(works))[0] == pytest.approx(log_rate, rel=1e-10)


@pytest.mark.parametrize("seed", range(30))
def test_the_rule_for_large_votes_agrees_with_the_diagram(seed, monkeypatch):
    generator = np.random.default_rng(seed)
    size = int(generator.integers(3, 40))
    top = KOfN(tuple(parts(size)), int(generator.integers(2, size)))
    odds = generator.normal(0, 1, (size, 6)) * [0.1, 3, 30, 300, 1, 1] + [0, 0, 0, 0, 50, -50]
    odds[generator.random(odds.shape) < seed % 3 / 4] *= np.inf
    works, fails, rates = -np.logaddexp(0, -odds), -np.logaddexp(0, odds), generator.normal(0, 3, odds.shape)
    exact = Structure(top)
    log_works, log_fails = exact.log_chances(works, fails)
    monkeypatch.setattr(chances, "LARGEST_SMALL_VOTE", 0)
    large, can_work, can_fail = Structure(top), log_works > -np.inf, log_fails > -np.inf
    np.testing.assert_allclose(large.log_chances(works, fails), (log_works, log_fails), rtol=1e-9, atol=1e-300)
    arrays = works[:, can_work], fails[:, can_work], rates[:, can_work]
    np.testing.assert_allclose(large.log_rate(*arrays), exact.log_rate(*arrays), atol=1e-9)
    for measure in ("birnbaum", "criticality", "fussell_vesely", "raw", "rrw"):
        arguments = (
            (measure, works, fails) if measure == "birnbaum" else (measure, works[:, can_fail], fails[:, can_fail])
        )
        np.testing.assert_allclose(large.importance(*arguments), exact.importance(*arguments), rtol=1e-9, atol=1e-300)


@pytest.mark.parametrize("log_works", [-1e3, -1e12, -1e200])
@pytest.mark.parametrize(
    ("top", "shortest_path"),
    [(parallel(*parts(3)), 1), (bridge(), 2), (KOfN(tuple(parts(5)), 3), 3), (KOfN(tuple(parts(300)), 100), 100)],
)
def test_late_in_life_the_hazard_is_that_of_a_shortest_path(top, shortest_path, log_works):
    structure = Structure(top)
    zeros = np.zeros((len(structure.components), 1))
    assert structure.log_chances(zeros + log_works, zeros)[0][0] == pytest.approx(shortest_path * log_works, rel=0.01)
    assert math.exp(structure.log_rate(zeros + log_works, zeros, zeros)[0]) == pytest.approx(shortest_path, rel=1e-12)


def test_many_times_are_taken_in_slices():
    structure = Structure(network(grid_links(5, 5)))
    works = np.tile(-np.linspace(0.01, 2, 3000), (len(structure.components), 1))
    fails = np.log(-np.expm1(works))
    assert structure.log_chances(works, fails)[0][-1] == structure.log_chances(works[:, -1:], fails[:, -1:])[0][0]


def test_astronomically_many_cuts_are_counted_and_bounded_but_not_listed(monkeypatch):
    single = Component()
    structure = Structure(series(single, parallel(*[series(*parts(3)) for _ in range(40)])))
    assert structure.count_cuts() == 3**40 + 1
    assert structure.minimal_cuts(order=39) == [(single,)]
    lower = 0.7 * math.exp(3**40 * math.log1p(-(0.3**40)))
    assert structure.bounds(*alike(structure, 0.7))[0][0] == pytest.approx(lower, rel=1e-10)
    monkeypatch.setattr(limits, "MAX_LISTED_SETS", 1000)
    for order in (None, 40):
        with pytest.raises(LimitError, match=r"MAX_LISTED_SETS.*count_cuts"):
            structure.minimal_cuts(order)


def test_the_bounds_of_a_large_vote():
    structure = Structure(KOfN(tuple(parts(300)), 298))
    lower = math.exp(math.comb(300, 3) * math.log1p(-(0.01**3)))
    assert structure.bounds(*alike(structure, 0.99))[0][0] == pytest.approx(lower, rel=1e-10)


def test_formulas_have_the_shape_of_the_system():
    a, b, c = sympy.symbols("a b c")
    first, *rest = parts(3)
    assert Structure(series(first, parallel(*rest))).fold([a, b, c]) == a * (1 - (1 - b) * (1 - c))
    assert Structure(KOfN((first, *rest), 2)).fold([a, a, a]) == a**3 + 3 * a**2 * (1 - a)
    assert Structure(bridge()).polynomial() == [0, 0, 2, 2, -5, 2]


def test_exact_answers_that_are_too_long_are_refused(monkeypatch):
    structure = Structure(network(grid_links(5, 5)))
    with pytest.raises(LimitError, match="MAX_FORMULA_SYMBOLS"):
        structure.fold(sympy.symbols(f"x:{len(structure.components)}"))
    monkeypatch.setattr(limits, "MAX_EXACT_STEPS", 1000)
    for question in (structure.polynomial, structure.signature):
        with pytest.raises(LimitError, match="MAX_EXACT_STEPS"):
            question()


def random_paths():
    choose, pool = random.Random(1), parts(100)
    return parallel(*[series(*choose.sample(pool, 4)) for _ in range(150)])


@pytest.mark.parametrize("top", [complete_graph(40), random_paths()])
def test_a_diagram_that_is_too_large_points_to_simulation(top, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DIAGRAM_SIZE", 50_000)
    with pytest.raises(LimitError, match=r"MAX_DIAGRAM_SIZE.*`simulate`"):
        reliability(top, 0.5)


def test_an_interrupted_structure_still_answers(monkeypatch):
    a, b, c = parts(3)
    structure = Structure(parallel(series(a, b), series(b, c), series(a, c)))

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(builder.Builder, "at_least", interrupt)
        structure.count_cuts()
    assert structure.count_cuts() == 3


def test_a_network_is_the_same_as_its_paths_and_its_cuts():
    top = network(grid_links(3, 3))
    paths = [series(*path) for path in Structure(top).minimal_paths()]
    assert differing_state(top, parallel(*paths)) is None
    assert differing_state(series(*[parallel(*cut) for cut in Structure(top).minimal_cuts()]), top) is None
    assert differing_state(top, parallel(*paths[1:]))
