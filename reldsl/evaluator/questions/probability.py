"""`probability(N <= 2)`: the chance that a declared random quantity meets a comparison."""

import math
from decimal import Decimal

import numpy as np

from reldsl.errors import SpecError
from reldsl.evaluator.specs.values import Values
from reldsl.evaluator.vocabulary import parameters
from reldsl.evaluator.vocabulary.law import Law, plain
from reldsl.language import tree
from reldsl.lifetimes.counts import Count
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.measures import chance_between
from reldsl.lifetimes.mechanisms.stress import log_chance_below

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_USAGE = "Write, for example, `probability(N <= 2)`, `probability(1 < T < 3)` or `probability(X < Y)`."


def probability_of(event: tree.Comparison, values: Values) -> float:
    sides = [_side(side, values) for side in event.sides]
    random = [i for i, side in enumerate(sides) if isinstance(side, Law)]
    if len(random) == len(sides) == 2:
        return _between_two(event, plain(sides[0]), plain(sides[1]))
    if (random != [1] and (random != [0] or len(sides) > 2)) or len(sides) > 3:
        raise SpecError(f"`probability` compares one declared distribution with numbers. {_USAGE}", event.span)
    at = random[0]
    conditions = [
        (sign, sides[i + 1]) if i == at else (_MIRRORED[sign], sides[i]) for i, sign in enumerate(event.operators)
    ]
    quantity = plain(sides[at])
    if [sign for sign, _ in conditions] == ["!="]:
        return sum(_chance(quantity, [(sign, plain(conditions[0][1]))]) for sign in "<>")
    if "!=" in event.operators:
        raise SpecError(f"`!=` cannot be part of a chain. {_USAGE}", event.span)
    return _chance(quantity, [(sign, plain(limit)) for sign, limit in conditions])


def _side(expression: tree.Expression, values: Values) -> Decimal | Law:
    value = values.of(expression)
    if isinstance(value, Decimal):
        return value
    return parameters.random_quantity(values, expression, "probability")


def _chance(quantity: Count | Distribution, conditions: list[tuple[str, float]]) -> float:
    low, high = -math.inf, math.inf
    for sign, limit in conditions:
        # The least value above the limit, the least that is not below it, and the same from the other side.
        if isinstance(quantity, Count):
            above, least, below, most = np.floor(limit) + 1, np.ceil(limit), np.ceil(limit) - 1, np.floor(limit)
        else:  # for low < T <= high
            just_below = math.nextafter(limit, -math.inf) if limit in (0, *quantity.lumps()) else limit
            above, least, below, most = limit, just_below, just_below, limit
        if sign in (">", ">=", "=="):
            low = max(low, above if sign == ">" else least)
        if sign in ("<", "<=", "=="):
            high = min(high, below if sign == "<" else most)
    if isinstance(quantity, Count):
        return quantity.chance_between(low, high) if low <= high else 0.0
    return chance_between(quantity, low, high) if low < high else 0.0


def _between_two(event: tree.Comparison, left: Count, right: Count) -> float:
    (sign,) = event.operators
    if sign in ("==", "!=") or (isinstance(event.sides[0], tree.Name) and event.sides[0][0] == event.sides[1][0]):
        raise SpecError(f"Compare two different distributions, with `<` or `>`. {_USAGE}", event.span)
    below, not_below = log_chance_below(left, right) if sign in ("<", ">=") else log_chance_below(right, left)
    return math.exp(below if sign in "<>" else not_below)
