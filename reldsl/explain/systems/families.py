"""Families of minimal sets: their algebra, and the series and parallel groups that they hide.

A family is either the minimal paths, with chances of working, or the minimal cuts, with chances of failing. Either
way it stands for the event that the whole of some set happens.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import product as every_choice
from typing import NamedTuple

from reldsl.explain.notation.terms import Term, TooLong, multiple, product, term, total

Set = frozenset[int]
Family = list[Set]
Polynomial = dict[Set, int]  # the coefficient of each product of variables

MOST_PRODUCTS = 300


class Grouping(NamedTuple):
    """All of `parts` must happen, or any one of them."""

    needs_all: bool
    parts: "Sequence[Grouping | int]"


def minimal(sets: Iterable[Set]) -> Family:
    kept: Family = []
    for members in sorted(set(sets), key=lambda members: (len(members), sorted(members))):
        if not any(smaller <= members for smaller in kept):
            kept.append(members)
    return kept


def given(family: Family, member: int, happens: bool) -> Family:
    """What is left once it is known whether one member happens."""
    return minimal(members - {member} for members in family if happens or member not in members)


def is_constant(family: Family) -> bool:
    return not family or not family[0]


def grouping(family: Family) -> Grouping | int | None:
    """The family as nested groups that name each member once, or None if it cannot be written so."""
    members = sorted(frozenset().union(*family))
    if len(members) <= 1:
        return members[0] if members else None
    together = {pair for one in family for pair in every_choice(one, one)}
    for needs_all in (False, True):
        islands = _islands(members, lambda a, b: ((a, b) in together) != needs_all)  # noqa: B023
        if len(islands) == 1:
            continue
        shares = [minimal(one & island for one in family if one & island) for island in islands]
        if needs_all and not _is_product(family, shares):
            return None
        parts = [part for share in shares if (part := grouping(share)) is not None]
        return Grouping(needs_all, parts) if len(parts) == len(shares) else None
    return None


def _islands(members: list[int], are_linked: Callable[[int, int], bool]) -> list[Set]:
    islands: list[Set] = []
    for member in members:
        joined = [island for island in islands if any(are_linked(member, other) for other in island)]
        islands = [island for island in islands if island not in joined] + [frozenset([member]).union(*joined)]
    return sorted(islands, key=min)


def _is_product(family: Family, shares: list[Family]) -> bool:
    count = math.prod(map(len, shares))
    return count == len(family) and {frozenset().union(*choice) for choice in every_choice(*shares)} == set(family)


def best_pivot(family: Family) -> int:
    """A member that leaves plain groups both ways if any does. Of equals, the one in the most and longest sets."""
    weight: Counter[int] = Counter()
    for members in family:
        weight.update(dict.fromkeys(sorted(members), len(members)))

    def merit(member: int) -> tuple[int, float]:
        cases = [given(family, member, happens) for happens in (True, False)]
        plain = sum(is_constant(case) or grouping(case) is not None for case in cases)
        return plain, weight[member] / (sum(member in members for members in family) if plain == 2 else 1)

    return max([member for member, _ in weight.most_common(12)], key=merit)


def count_cases(family: Family, most: int) -> int:
    """How many series-parallel cases pivoting comes to. Counting stops once it has passed `most`."""
    if most <= 0 or is_constant(family) or grouping(family) is not None:
        return 1
    pivot = best_pivot(family)
    first = count_cases(given(family, pivot, True), most - 1)
    return first + count_cases(given(family, pivot, False), most - first)


def grouped_chance(group: Grouping | int, chances: Sequence[Term]) -> Term:
    if isinstance(group, int):
        return chances[group]
    parts = [grouped_chance(part, chances) for part in group.parts]
    return product(parts) if group.needs_all else 1 - product(1 - part for part in parts)


def chance(family: Family, chances: Sequence[Term]) -> Term:
    """The chance that the whole of some set happens, in one formula."""
    if is_constant(family):
        return term(len(family))
    if (group := grouping(family)) is not None:
        return grouped_chance(group, chances)
    pivot = best_pivot(family)
    with_it, without = (chance(given(family, pivot, happens), chances) for happens in (True, False))
    return chances[pivot] * with_it + (1 - chances[pivot]) * without


def times_complement(polynomial: Polynomial, members: Set) -> Polynomial:
    """The polynomial times (1 - the product of these variables), with X² = X."""
    result = Counter(polynomial)
    for variables, coefficient in polynomial.items():
        result[variables | members] -= coefficient
    if len(result) > MOST_PRODUCTS:
        raise TooLong
    return {variables: coefficient for variables, coefficient in result.items() if coefficient}


def one_minus(polynomial: Polynomial) -> Polynomial:
    result = Counter({frozenset[int](): 1})
    result.subtract(polynomial)
    return {variables: coefficient for variables, coefficient in result.items() if coefficient}


def multiplied_out(family: Family) -> Polynomial:
    none_happens: Polynomial = {frozenset(): 1}
    for members in family:
        none_happens = times_complement(none_happens, members)
    return one_minus(none_happens)


def all_of(members: Set, variables: Sequence[Term]) -> Term:
    return product(variables[member] for member in sorted(members))


def written(polynomial: Polynomial, monomial: Callable[[Set], Term]) -> Term:
    in_order = sorted(polynomial, key=lambda members: (len(members), sorted(members)))
    return total(multiple(polynomial[members], monomial(members)) for members in in_order)


def by_degree(polynomial: Polynomial, p: Term) -> Term:
    """The polynomial when every variable is p."""
    coefficients: Counter[int] = Counter()
    for members, coefficient in polynomial.items():
        coefficients[len(members)] += coefficient
    return total(multiple(coefficients[degree], p**degree) for degree in sorted(coefficients))
