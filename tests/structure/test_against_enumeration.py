"""Every answer, on random systems with shared components and nested networks, against a table of all states."""

import math
from fractions import Fraction
from itertools import pairwise
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reldsl.errors import SpecError
from reldsl.structure import tangles
from reldsl.structure.blocks import Arc, KOfN, Network, bottom_up, components_of
from reldsl.structure.compare import differing_state
from reldsl.structure.states import surviving_path, system_lifetime, working_blocks
from reldsl.structure.structure import Structure
from tests.structure.systems import Enumeration, log_of, logs, parts, systems, works

randoms = st.randoms(use_true_random=True)
SMALL = [Fraction(1, 10**7), Fraction(1, 10**30)]
CHANCES = [Fraction(n, 10) for n in range(11)] + SMALL + [1 - small for small in SMALL]
BEYOND_FLOATS = [Fraction(1, 10**400), 1 - Fraction(1, 10**400)]


def some_chances(random, structure, choices=CHANCES):
    return [random.choice(choices) for _ in structure.components]


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-300)


@given(systems, randoms)
def test_chances_and_rate(top, random):
    structure, table = Structure(top), Enumeration(top)
    chances = some_chances(random, structure, CHANCES + BEYOND_FLOATS)
    weights = table.weights(chances)
    reliability = sum(weights[up] for up in table.working)
    assert np.ravel(structure.log_chances(*logs(chances))) == close([log_of(reliability), log_of(1 - reliability)])
    if reliability:
        rates = {part: random.choice([0, 1, 3, 10**12]) for part in table.components}
        density = sum(
            weights[up] * rates[part] for up in table.working for part in up if up - {part} not in table.working
        )
        log_rates = np.array([math.log(rate) if rate else -math.inf for rate in rates.values()]).reshape(-1, 1)
        expected = log_of(density / reliability / 10**15) + math.log(10**15)
        assert structure.log_rate(*logs(chances), log_rates)[0] == pytest.approx(expected, abs=1e-8)


@given(systems, st.integers(0, 4))
def test_minimal_sets(top, order):
    structure, table = Structure(top), Enumeration(top)
    paths, cuts = table.paths(), table.cuts()
    assert (structure.minimal_paths(), structure.minimal_cuts()) == (paths, cuts)
    assert (structure.count_paths(), structure.count_cuts()) == (len(paths), len(cuts))
    assert structure.minimal_paths(order) == [path for path in paths if len(path) <= order]
    assert structure.minimal_cuts(order) == [cut for cut in cuts if len(cut) <= order]


@given(systems, randoms)
def test_bounds(top, random):
    structure, table = Structure(top), Enumeration(top)
    chances = some_chances(random, structure)
    chance = dict(zip(table.components, chances, strict=True))
    lower = math.prod(1 - math.prod(1 - chance[part] for part in cut) for cut in table.cuts())
    upper = 1 - math.prod(1 - math.prod(chance[part] for part in path) for path in table.paths())
    assert np.ravel(structure.bounds(*logs(chances))) == close([float(lower), float(upper)])


def importance_of(part, table, chances):
    row = table.components.index(part)
    if_failed, if_works = (1 - table.reliability([*chances[:row], state, *chances[row + 1 :]]) for state in (0, 1))
    fails = chances[row] * if_works + (1 - chances[row]) * if_failed
    critical_in = sum(up - {part} not in table.working for up in table.working)
    measures = {"birnbaum": if_failed - if_works, "structural": Fraction(2 * critical_in, len(table.states))}
    if not fails:
        return measures
    cuts = [cut for cut in table.cuts() if part in cut]
    in_failed_cut = sum(p for up, p in table.weights(chances).items() if any(up.isdisjoint(cut) for cut in cuts))
    return measures | {
        "criticality": (if_failed - if_works) * (1 - chances[row]) / fails,
        "fussell_vesely": in_failed_cut / fails,
        "raw": if_failed / fails,
        "rrw": fails / if_works if if_works else math.inf,
    }


@given(systems.filter(components_of), randoms)
def test_importance(top, random):
    structure, table = Structure(top), Enumeration(top)
    chances = some_chances(random, structure)
    row = random.randrange(len(chances))
    expected = importance_of(table.components[row], table, chances)
    for measure, value in expected.items():
        assert structure.importance(measure, *logs(chances))[row, 0] == close(float(value)), measure
    for measure in {"criticality", "fussell_vesely", "raw", "rrw"} - set(expected):
        with pytest.raises(SpecError, match="cannot fail"):
            structure.importance(measure, *logs(chances))


@given(systems, randoms)
def test_formula_polynomial_and_signature(top, random):
    structure, table = Structure(top), Enumeration(top)
    chances, size = some_chances(random, structure, CHANCES[1:4]), len(table.components)
    assert structure.fold(chances) == table.reliability(chances)
    p = Fraction(1, 1009)
    assert sum(c * p**power for power, c in enumerate(structure.polynomial())) == table.reliability([p] * size)
    if len(table.working) in (0, len(table.states)):
        with pytest.raises(SpecError, match="no signature"):
            structure.signature()
        return
    signature = structure.signature()
    for failures in range(size + 1):
        surviving = sum(len(up) == size - failures for up in table.working)
        assert sum(signature[failures:]) == Fraction(surviving, math.comb(size, failures))


@given(systems, randoms)
def test_states(top, random):
    table = Enumeration(top)
    up = random.choice(table.states)
    assert working_blocks(top, table.everything - up) == {block for block in bottom_up(top) if works(block, up)}
    path = surviving_path(top, table.everything - up)
    assert path in ([set(path) for path in table.paths() if up.issuperset(path)] or [None])
    lives = {part: np.array([random.randint(1, 9) for _ in range(4)], float) for part in table.components}
    for sample, life in enumerate(np.broadcast_to(system_lifetime(top, lives), 4)):
        for time in range(10):
            assert (life > time) == works(top, {part for part in lives if lives[part][sample] > time})


@settings(max_examples=60)
@given(systems, systems)
def test_differing_state(first, second):
    names = sorted({part.name for top in (first, second) for part in components_of(top)})
    states = [{name for bit, name in enumerate(names) if code >> bit & 1} for code in range(2 ** len(names))]
    differing = [
        failed
        for failed in states
        if len(
            {works(top, {part for part in components_of(top) if part.name not in failed}) for top in (first, second)}
        )
        == 2
    ]
    fewest = min(map(len, differing), default=0)
    assert differing_state(first, second) in ([failed for failed in differing if len(failed) == fewest] or [None])


def wide_network(random, pool):
    nodes = ["s", *"abcdefghij"[: random.randint(6, 10)], "t"]
    pairs = [*pairwise(nodes), *(random.sample(nodes, 2) for _ in range(random.randint(5, 14)))]
    arcs = [Arc(*pair, random.random() < 0.5, random.choice(pool) if random.random() < 0.8 else None) for pair in pairs]
    random.shuffle(arcs)
    return Network(tuple(arcs), {node: random.choice(pool) for node in nodes if random.random() < 0.2}, "s", "t")


def many_gates(random, pool):
    blocks = list(pool)
    for _ in range(40):
        inputs = tuple(random.sample(blocks, random.randint(2, 5)))
        blocks.append(KOfN(inputs, random.randint(1, len(inputs))))
    return KOfN(tuple(blocks[-7:]), random.randint(1, 7))


@pytest.mark.parametrize("make", [wide_network, many_gates])
@given(randoms)
def test_systems_large_enough_to_be_reordered(make, random):
    top = make(random, parts(13))
    structure = Structure(top)
    size = len(structure.components)
    states = np.arange(2**size) >> np.arange(size)[:, None] & 1
    chances = np.array([[random.uniform(0.1, 0.9)] for _ in range(size)])
    working = system_lifetime(top, dict(zip(structure.components, states, strict=True))) > 0
    expected = np.where(states, chances, 1 - chances).prod(axis=0) @ working
    with patch.object(tangles, "FIRST_TRIAL", 0):
        assert np.exp(structure.log_chances(np.log(chances), np.log1p(-chances))[0][0]) == close(expected)
