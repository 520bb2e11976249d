"""The chances of a small system at a single time, in Python's floats, which beat NumPy when arrays would be short.

The chances of working and of failing are both sums of products. Nothing is subtracted, so each keeps its digits.
"""

import math

from reldsl.structure.diagram import Diagram, vote_diagram
from reldsl.structure.modules import ModuleTree, Vote
from reldsl.structure.pivoting import SMALLEST_PLAIN, plain_chances

MOST_ROWS = 3000  # rounding errors grow with the number of factors
LARGEST_VOTE = 30


def suits(tree: ModuleTree) -> bool:
    if not tree.modules or len(tree) > MOST_ROWS:
        return False
    votes = [rule for rule, _ in tree.modules.values() if isinstance(rule, Vote) and rule.size > LARGEST_VOTE]
    return all(vote.needed in (1, vote.size) for vote in votes)


def log_chances(tree: ModuleTree, works: list[float], fails: list[float]) -> tuple[float, float] | None:
    """log R and log F from the components' plain chances; None if either is so small that digits may be lost."""
    for rule, inputs in tree.modules.values():
        if isinstance(rule, Diagram):
            up, down = _pivot(rule, inputs, works, fails)
        elif rule.needed == rule.size:
            up, down = _all_and_not_all(inputs, works, fails)
        elif rule.needed == 1:
            down, up = _all_and_not_all(inputs, fails, works)
        else:
            up, down = _pivot(vote_diagram(*rule), inputs, works, fails)
        works.append(up)
        fails.append(down)
    up, down = works[tree.top], fails[tree.top]
    if not (up > SMALLEST_PLAIN and down > SMALLEST_PLAIN):
        return None
    return (math.log1p(-down), math.log(down)) if up > down else (math.log(up), math.log1p(-up))


def _all_and_not_all(events: list[int], occurs: list[float], does_not: list[float]) -> tuple[float, float]:
    every, not_every = 1.0, 0.0
    for event in events:
        not_every += every * does_not[event]
        every *= occurs[event]
    return every, not_every


def _pivot(diagram: Diagram, inputs: list[int], works: list[float], fails: list[float]) -> tuple[float, float]:
    return plain_chances(diagram, [works[number] for number in inputs], [fails[number] for number in inputs])
