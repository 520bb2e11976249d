"""Matching the names in an answer to those of the exercise. Copies are alike, so their numbering is free."""

import random
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from reldsl.coursework.readers.structure_reader import base_name
from reldsl.coursework.readers.text import code
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.questions.answers import in_natural_order
from reldsl.evaluator.systems.compound import Compound
from reldsl.structure.blocks import Block, Component, Group, KOfN, Network, bottom_up
from reldsl.structure.structure import Structure

_MOST_RENUMBERED = 120


def refuse_unknown(names: Iterable[str], known: Collection[str], what: str = "a component of this exercise") -> None:
    for name in names:
        if name not in known:
            choices = f" The names to use are {listed(in_natural_order(known))}." if known else " Use numbers only."
            runs_on = any(name.startswith(first) and name.removeprefix(first) in known for first in known)
            advice = " Put `*` or a comma between names." if runs_on else did_you_mean(name, known)
            raise SpecError(f"{code(name)} is not {what}.{advice}{choices}")


def rebuilt(top: Block, names: Mapping[str, str], opened: Mapping[Block, Compound]) -> Block:
    """A copy of a system, with some components renamed, and each in `opened` as a vote among its members."""
    copies: dict[Block | None, Block] = {}
    for block in bottom_up(top):
        match block:
            case Component() if block in opened:
                copies[block] = KOfN(tuple([rebuilt(m, names, opened) for m in block.members]), opened[block].needed)
            case Group():
                copies[block] = KOfN(tuple(copies[part] for part in block.parts), block.needed)
            case Network():
                arcs = tuple(arc._replace(block=copies.get(arc.block)) for arc in block.arcs)
                nodes = {node: copies[inner] for node, inner in block.nodes.items()}
                copies[block] = Network(arcs, nodes, block.source, block.sink)
            case _:
                copies[block] = Component(name=names.get(block.name, block.name))
    return copies[top]


def renumbering(answer: Block, key: Block) -> dict[str, str]:
    """The key's name for each copy in the answer, chosen to make the two alike if any numbering does.

    Matching components must have the same Birnbaum importance. Each pair, once matched, is given a reliability of
    its own, which tells its neighbours from the other copies. The caller still has to compare the two systems.
    """
    systems = Structure(answer), Structure(key)
    own, wanted = ([component.name for component in system.components] for system in systems)
    bases = [base_name(name) for name in wanted]
    if Counter(map(base_name, own)) != Counter(bases):
        return {}
    if len(set(bases)) == len(bases) or len(bases) > _MOST_RENUMBERED:
        return dict(zip(in_natural_order(own), in_natural_order(wanted), strict=True))

    draw = random.Random(0)
    of_base = {base: [draw.uniform(0.3, 0.7), draw.uniform(0.7, 0.95)] for base in bases}
    chances = [np.array([of_base[base_name(name)] for name in names]) for names in (own, wanted)]
    matched: dict[str, str] = {}
    for row, name in enumerate(wanted):
        free = [i for i, other in enumerate(own) if base_name(other) == bases[row] and other not in matched]
        if len(free) > 1:
            ours, theirs = (_log_importance(*pair) for pair in zip(systems, chances, strict=True))
            free.sort(key=lambda i: (round(float(np.abs(ours[i] - theirs[row]).sum()), 8), own[i] != name))
        matched[own[free[0]]] = name
        chances[0][free[0]] = chances[1][row] = [draw.uniform(0.3, 0.7), draw.uniform(0.7, 0.95)]
    return matched


def _log_importance(system: Structure, chances: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(system.importance("birnbaum", np.log(chances), np.log1p(-chances)), 1e-300))
