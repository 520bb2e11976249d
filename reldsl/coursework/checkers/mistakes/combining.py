"""Wrong rules for the chance that a system works, from the chances that its parts do."""

from collections.abc import Callable, Iterator
from functools import partial
from math import comb
from typing import Any

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Asked, Case, WrongRule, told
from reldsl.coursework.checkers.mistakes.usual import COMPLEMENT, CUTS_ADDED, EXACTLY_K, chances_of_counts
from reldsl.coursework.checkers.result import Mistake
from reldsl.lifetimes.distribution import Array
from reldsl.structure.blocks import Block, Component, Group, KOfN, Network, Parallel, Series, bottom_up
from reldsl.structure.structure import Structure

_RELIABILITIES = ("reliability", "unreliability", "cumulative_hazard")
_AVAILABILITIES = ("availability", "unavailability")
_MOST_PIVOTS = 4

Combine = Callable[[Structure, Array], Array]  # R, from a row for each component
GroupRule = Callable[[Group, Array], Array]  # R, from a row for each part


def combinations(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in (*_RELIABILITIES, *_AVAILABILITIES) or "age" in asked.arguments:
        return
    if asked.name in _AVAILABILITIES or not asked.system.is_repairable:
        for mistake, combine in wrong_combinations(asked):
            yield WrongRule(mistake, partial(_answer, combine))


def _answer(combine: Combine, asked: Asked) -> Any:
    system, times = asked.system, asked.t.ravel()
    if asked.name in _AVAILABILITIES:
        logs = system.log_availabilities(times if "t" in asked.arguments else None)
    else:
        logs = system.unrepaired.component_chances(times)
    return asked.from_chance(combine(system.structure, np.exp(logs[0])).reshape(asked.t.shape))


def wrong_combinations(asked: Asked) -> Iterator[tuple[Mistake, Combine]]:
    structure = asked.system.structure
    blocks = bottom_up(structure.top)
    if asked.name in _AVAILABILITIES and "t" not in asked.arguments:
        advice = "This divides the repair time by the up time alone. The share of time down is MTTR / (MTTF + MTTR)."
        yield told("repair time left out of the cycle", advice), lambda s, works: _exact(s, 2 - 1 / works)
    if len(structure.components) == 1:
        return
    advice = "This uses each part's chance of failing where its chance of working belongs, and the reverse."
    yield told(COMPLEMENT.label, advice), lambda s, works: _exact(s, 1 - works)
    if not _has_network(structure):
        yield from _by_groups(blocks)
    advice = "This treats the minimal cuts as independent, but some share a part. That gives only a bound."
    yield told("bound for exact value", advice), lambda s, works: s.bounds(np.log(works), np.log1p(-works))[0]
    if asked.name in _RELIABILITIES and asked.system.is_timed:
        advice = "This takes each part's chance of failing to be λt. That is only near 1 - exp(-λt) while it is small."
        yield told("λt for F", advice), lambda s, works: _exact(s, 1 + np.log(works))
    for network in [block for block in blocks if isinstance(block, Network)]:
        for pivot in _pivots(network)[:_MOST_PIVOTS]:
            for state, how in [(0, "has failed, or is left out"), (1, "never fails")]:
                advice = (
                    "This is what comes out if `{0}` {1}. In pivoting, weight both cases by their chances, and add."
                )
                yield told("one case of a pivot", advice, pivot.name, how), partial(_pivoted, pivot.name, state)


def _pivots(network: Network) -> list[Component]:
    """The parts on the inner arcs, or failing those, the ones that lead to a fork."""
    arcs, ends = network.arcs, {network.source, network.sink}
    inner = [arc.block for arc in arcs if not {arc.tail, arc.head} & ends and arc.block]
    forks = [arc.block for arc in arcs if sum(other.tail == arc.head for other in arcs) > 1]
    return [block for block in inner or forks if isinstance(block, Component)]


def _by_groups(blocks: list[Block]) -> Iterator[tuple[Mistake, Combine]]:
    def rule(kind: type[Group], label: str, advice: str, wrong: GroupRule) -> Iterator[tuple[Mistake, Combine]]:
        if any(isinstance(block, kind) for block in blocks):
            yield told(label, advice), partial(_folded, kind, wrong)

    advice = "This adds chances of failure where any one failure is enough. Several can occur at once, so that is only "
    yield from rule(
        Series, CUTS_ADDED.label, f"{advice}the rare-event approximation.", lambda _, p: 1 - (1 - p).sum(axis=0)
    )
    if any(isinstance(block, Series) and len({part.batch or part for part in block.parts}) > 2 for block in blocks):
        advice = "This takes the weakest of the parts in series. The others can fail too, so their chances multiply."
        yield from rule(Series, "weakest part for the system", advice, lambda _, p: p.min(axis=0))
    advice = "This adds the chances that parts in parallel work. Several can work at once: multiply their chances of "
    yield from rule(Parallel, "reliabilities added", f"{advice}failing.", lambda _, p: p.sum(axis=0))
    advice = "This uses the chance that all the parts in parallel fail as the chance that their block works."
    yield from rule(Parallel, COMPLEMENT.label, advice, lambda _, p: (1 - p).prod(axis=0))
    for k, n in [(block.k, len(block.parts)) for block in blocks if isinstance(block, KOfN)][:1]:
        advice = f"This counts only the states in which exactly {k} of the {n} parts work. Add the states with more."
        yield from rule(KOfN, EXACTLY_K.label, advice, lambda block, p: chances_of_counts(p)[block.needed])
        advice = f"This leaves out the binomial coefficients. There are {comb(n, k)} ways to choose {k} of {n} parts."
        yield from rule(KOfN, "binomial coefficient left out", advice, partial(_without_coefficients, n))
        yield from rule(KOfN, "binomial coefficient left out", advice, partial(_without_coefficients, k))
        advice = f"This is the chance that {k} given parts work. Any {k} of the {n} will do."
        yield from rule(KOfN, "k out of n misread", advice, lambda block, p: p[: block.needed].prod(axis=0))


def _exact(structure: Structure, works: Array) -> Array:
    works = np.where(works < 0, np.nan, works)
    return np.exp(structure.log_chances(np.log(works), np.log1p(-works))[0])


def _has_network(structure: Structure) -> bool:
    return any(isinstance(block, Network) for block in bottom_up(structure.top))


def _pivoted(name: str, state: int, structure: Structure, works: Array) -> Array:
    return _exact(structure, np.where([[part.name == name] for part in structure.components], state, works))


def _without_coefficients(most: int, block: Group, chances: Array) -> Array:
    terms = [chances[:j].prod(axis=0) * (1 - chances[j:]).prod(axis=0) for j in range(block.needed, most + 1)]
    return sum(terms, np.zeros(chances.shape[1]))


def _folded(kind: type[Group], wrong: GroupRule, structure: Structure, chances: Array) -> Array:
    """R by the rules for independent parts, but with a wrong one for one kind of group."""
    if _has_network(structure):
        return _exact(structure, chances)
    works: dict[Block, Array] = dict(zip(structure.components, chances, strict=True))
    for block in bottom_up(structure.top):
        if isinstance(block, Group):
            parts = np.array([works[part] for part in block.parts])
            works[block] = (
                wrong(block, parts) if isinstance(block, kind) else chances_of_counts(parts)[block.needed :].sum(axis=0)
            )
    return works[structure.top]
