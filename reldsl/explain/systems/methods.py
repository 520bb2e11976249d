"""The exact methods for a network or a system with shared parts, and the choice between them."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import combinations
from itertools import product as every_choice

from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.explain.notation import typeset
from reldsl.explain.notation.terms import Named, Symbol, Term, TooLong, named, product, total
from reldsl.explain.steps import Line, Table, View, Working, counted
from reldsl.explain.systems import families
from reldsl.explain.systems.families import Family, Polynomial, all_of, written
from reldsl.explain.systems.tangles import FAILS, MOST_PARTS, WORKS, Side, Tangle, common_value, opposite, subscript
from reldsl.prose import in_words

MOST_CASES = 8
_MOST_STATE_PARTS = 12
_MOST_IN_FULL_TABLE = 5
_MOST_SETS_COMBINED = 10
_MOST_PRODUCTS_SHOWN = 20
_TERMS_A_CASE = 4  # a pivoted case takes about as long to write as this many terms of a sum

# A method writes its steps, and gives the chance on the tangle's side. `tag` is the subscript of the block.
Method = Callable[[Working, Tangle, str], Term]


def list_sets(working: Working, tangle: Tangle, side: Side) -> Family:
    family = tangle.family(side)
    meaning = "keeps the system working" if side.works else "brings the system down"
    text = f"A minimal {side.sets} is a set of parts that {meaning} if they all {side.verb}, and has none to spare. "
    sets = in_words([tangle.set_text(members) for members in family])
    there = f"There {'is' if len(family) == 1 else 'are'} {len(family)}: {sets}." if family else "There is none."
    working.add(f"Minimal {side.sets}s", text + there)
    return family


def by_states(working: Working, tangle: Tangle, tag: str) -> Term:
    n, side = len(tangle.parts), tangle.side
    if n > _MOST_STATE_PARTS:
        raise TooLong
    paths, works, fails = tangle.family(WORKS), tangle.chances_on(WORKS), tangle.chances_on(FAILS)
    rows, wanted = [], []
    for state in every_choice((1, 0), repeat=n):
        is_up = any(all(state[member] for member in path) for path in paths)
        chance = product(works[i] if up else fails[i] for i, up in enumerate(state))
        if is_up == side.works:
            wanted.append((sum(state), chance))
        if n <= _MOST_IN_FULL_TABLE:
            shown = (
                [f"${typeset.latex(chance)}$", "" if chance.symbols else chance] if is_up == side.works else ["", ""]
            )
            rows.append([*map(str, state), "**1**" if is_up else "0", *shown])
    text = (
        f"Each part works (1) or has failed (0), which makes $2^{{{n}}} = {2**n}$ states. The system {side.verb}s in "
        f"{len(wanted)} of them. The parts are independent, so the chance of a state is a product, with a part's "
        f"chance of working for each 1 and its chance of failing for each 0.{_other_side_note(tangle, side.other)}"
    )
    headings = [*[f"`{label}`" for label in tangle.labels], r"$\phi$", "Chance", "Value"]
    if not rows:
        text += " The full table would run to pages, so the next step sums it up by how many parts work."
    working.add("The table of states", text, table=Table(headings, rows) if rows else None, is_summary=not rows)
    by_count = {up: [chance for count, chance in wanted if count == up] for up in range(n, -1, -1)}
    p = common_value(works) if works else None
    sums: list[Term] = []
    for up, chances in by_count.items():
        if chances and p is not None:
            sums.append(len(chances) * named("p", p) ** up * (1 - named("p", p)) ** (n - up))
        elif chances:
            sums.append(Named(f"P_{{{up}}}", total(chances)))
    text = f"No two states can happen together, so add the chances of those in which the system {side.verb}s. "
    if p is None:
        text += "Here $P_j$ is the total of those with $j$ parts working."
    else:
        text += "Every part has the same reliability $p$, so states with as many parts working are equally likely."
    return working.add("Add up the states", text, Line(side.letter + tag, total(sums)))


def by_inclusion_exclusion(side: Side, working: Working, tangle: Tangle, tag: str) -> Term:
    side = tangle.facing(side)
    if tangle.count(side) > _MOST_SETS_COMBINED:
        raise TooLong
    family, chances = list_sets(working, tangle, side), tangle.chances_on(side)
    lines = []
    for size in range(1, len(family) + 1):
        unions = [frozenset().union(*chosen) for chosen in combinations(family, size)]
        products = total(all_of(union, chances) for union in unions)
        if len(unions) > 6:
            products = written({union: unions.count(union) for union in unions}, partial(all_of, variables=chances))
        lines.append(Line(rf"\Sigma_{{{size}}}", products, is_algebra=True))
    text = (
        f"The system {side.verb}s if all the parts of some minimal {side.sets} {side.verb}. Those events overlap, so "
        rf"their chances cannot just be added. Let $\Sigma_j$ add up, over every choice of $j$ {side.sets}s, the "
        f"chance that all $j$ {side.verb}. A part that is in several of them counts once."
    ) + _other_side_note(tangle, side)
    if is_long := len(family) > 5:
        text += f" In all there are {counted(2 ** len(family) - 1, 'term')}; only the first sum is written out."
    working.add("Inclusion and exclusion", text, *lines[: 1 if is_long else None], is_summary=is_long)
    polynomial = families.multiplied_out(family)
    signed = total(-line.result if i % 2 else line.result for i, line in enumerate(lines))
    collected = Line(side.letter + tag, written(polynomial, partial(all_of, variables=chances)), typeset.latex(signed))
    text = "Add and subtract these sums by turns, and collect like terms."
    return _put_in(working, tangle, side, tag, polynomial, ("Collect the terms", text, collected))


def _other_side_note(tangle: Tangle, side: Side) -> str:
    if side is tangle.side or not tangle.chances:
        return ""
    first = tangle.chances[0]
    example = f"{typeset.latex(opposite(first))} = {typeset.latex(1 - first)}"
    return f" A chance of {side.verb}ing is written like ${{{example}}}$."


def _put_in(
    working: Working, tangle: Tangle, side: Side, tag: str, polynomial: Polynomial, formula: tuple[str, str, Line]
) -> Term:
    """Show the formula, put in the numbers, and come round to the tangle's own side."""
    title, text, line = formula
    chances, name = tangle.chances_on(side), side.letter + tag
    if is_long := len(polynomial) > typeset.MOST_OPERANDS:
        text += f" There are {len(polynomial)} terms, and most are left out here."
    result = working.add(title, text, Line(name, line.term, line.general, is_algebra=True), is_summary=is_long)
    if len(chances) > 1 and (p := common_value(chances)) is not None:
        text = f"Every part {side.verb}s with the same chance ${side.small_letter}$, so the products become powers."
        result = working.add(
            "Put in the values", text, Line(name, families.by_degree(polynomial, named(side.small_letter, p)))
        )
    elif not result.symbols:
        products = written(polynomial, lambda members: all_of(members, chances))
        if len(polynomial) > 4:
            products = written(polynomial, lambda members: _as_value(all_of(members, chances)))
        result = working.add("Put in the values", "Work out each product, and add.", Line(name, products))
    elif typeset.latex(line.term) != typeset.latex(line.term, put_in=True) and side is tangle.side:
        result = working.add("Put in the values", "Put in each part's own chance.", Line(name, line.term))
    if side is tangle.side:
        return result
    text = f"That is the chance that it {side.verb}s, so take it from 1."
    return working.add("The complement", text, Line(tangle.side.letter + tag, 1 - result))


def _as_value(chance: Term) -> Term:
    """A product as its value alone, which keeps a long sum readable."""
    return named(typeset.number(chance), chance) if chance.inner else chance


def expand_structure(working: Working, tangle: Tangle, side: Side) -> Polynomial:
    """Write φ from the paths or the cuts, and multiply out. Gives the polynomial of the event on that side."""
    family = list_sets(working, tangle, side)
    states = state_symbols(tangle)
    variables = (
        states if side.works else [Named("Y" + subscript(n), 1 - x) for n, x in zip(tangle.labels, states, strict=True)]
    )
    factors = [1 - all_of(members, variables) for members in family]
    text = "Let $X_i$ be 1 if part $i$ works, and 0 if not. "
    if side.works:
        text += r"The product along a path is 1 just when that path works, and $\phi$ is 1 unless every path is broken."
    else:
        text += r"Let $Y_i = 1 - X_i$. The product over a cut is 1 if it has all failed, and $\phi$ is 1 if none has."
    phi = 1 - product(factors) if side.works else product(factors)
    working.add("The structure function", text, Line(r"\phi", phi, is_algebra=True))
    lines, so_far = list[Line](), {frozenset[int](): 1}
    for i, members in enumerate(family, 1):
        so_far = families.times_complement(so_far, members)
        before = factors[0] if i <= 2 else Symbol("", rf"\Pi_{{{i - 1}}}")
        expanded = written(so_far, partial(all_of, variables=variables))
        if i > 1 and len(so_far) <= _MOST_PRODUCTS_SHOWN and len(lines) == i - 2 < 5:
            lines.append(Line(rf"\Pi_{{{i}}}", expanded, typeset.latex(before * factors[i - 1]), is_algebra=True))
    letter = "X" if side.works else "Y"
    text = (
        rf"Multiply in one bracket at a time: $\Pi_j$ is the product of the first $j$. A variable is 0 or 1, so "
        f"${{{letter}_i^2 = {letter}_i}}$, and a repeated variable is written once."
    )
    if is_long := len(lines) < len(family) - 1:
        text += " The later products are long, and are left out."
    polynomial = families.one_minus(so_far)
    phi = written(polynomial if side.works else so_far, partial(all_of, variables=variables))
    general = ("1 - " if side.works else "") + rf"\Pi_{{{len(family)}}}"
    if len(family) > 1:
        working.add("Multiply out", text, *lines, Line(r"\phi", phi, general, is_algebra=True), is_summary=is_long)
    return polynomial


def state_symbols(tangle: Tangle) -> list[Term]:
    return [Symbol(label, "X" + subscript(label)) for label in tangle.labels]


def by_structure_function(side: Side, working: Working, tangle: Tangle, tag: str) -> Term:
    side = tangle.facing(side)
    polynomial = expand_structure(working, tangle, side)
    formula = written(polynomial, partial(all_of, variables=tangle.chances_on(side)))
    text = (
        "No product repeats a variable, and the parts are independent. So the mean of a product is the product of "
        f"the means: replace each variable by its part's chance of {side.verb}ing.{_other_side_note(tangle, side)}"
    )
    line = Line(side.letter + tag, formula, r"E[\phi]" if side.works else r"E[1 - \phi]")
    return _put_in(working, tangle, side, tag, polynomial, ("Take the mean", text, line))


def by_pivoting(working: Working, tangle: Tangle, tag: str) -> Term:
    side = tangle.side
    family = tangle.family(side)
    if families.count_cases(family, MOST_CASES) > MOST_CASES:
        raise TooLong

    def solve(left: Family, known: tuple[tuple[int, bool], ...]) -> Term:
        states = [(tangle.labels[part], happens == side.works) for part, happens in known]
        condition = ", ".join(f"X{subscript(label)} = {int(is_up)}" for label, is_up in states)
        name = f"{side.letter}{tag}" + (f"({condition})" if known else "")
        case = in_words([f"`{label}` {'works' if is_up else 'has failed'}" for label, is_up in states])
        title = f"If {case}" if known else "Only one case"
        if families.is_constant(left):
            text = f"The system is then certain to {(side if left else side.other).verb}."
            return working.add(title, text, Line(name, families.chance(left, tangle.chances)))
        if known and (group := families.grouping(left)) is not None:
            text = f"What is left is `{tangle.spec(group, side)}`, in which no part appears twice."
            line = Line(name, families.grouped_chance(group, tangle.chances))
            return working.add(title, text, line, view=View(tangle.blocks(group, side)))
        pivot = families.best_pivot(left)
        label, chance = tangle.labels[pivot], tangle.chances[pivot]
        text = "What is left still does not reduce, so pivot again. " if known else ""
        text += f"Either `{label}` works ($X{subscript(label)} = 1$) or it has failed. Each case is a simpler system."
        working.add(f"{title}, pivot on `{label}`" if known else f"Pivot on `{label}`", text)
        cases = [solve(families.given(left, pivot, happens), (*known, (pivot, happens))) for happens in (True, False)]
        text = f"Weigh the two cases of `{label}` by their chances."
        return working.add("Join the cases", text, Line(name, chance * cases[0] + (1 - chance) * cases[1]))

    return solve(family, ())


METHODS: dict[str, Method] = {
    "states": by_states,
    "paths": partial(by_inclusion_exclusion, WORKS),
    "cuts": partial(by_inclusion_exclusion, FAILS),
    "structure_paths": partial(by_structure_function, WORKS),
    "structure_cuts": partial(by_structure_function, FAILS),
    "pivot": by_pivoting,
}
REDUCTION = "reduction"

# The first row whose every pattern is found in the spelling decides.
_SPELLINGS = [
    ("structure_cuts", "struct|phi|φ", "cut"),
    ("structure_paths", "struct|phi|φ"),
    ("cuts", "cut"),
    ("paths", "path|inclusion"),
    ("states", "state|enumerat|table|truth"),
    ("pivot", "pivot|factor|decompos|condition"),
    (REDUCTION, "reduc|series|parallel"),
]


def method_named(spelling: str) -> str:
    for name, *patterns in _SPELLINGS:
        if all(re.search(pattern, str(spelling).lower()) for pattern in patterns):
            return name
    choices = [REDUCTION, *METHODS]
    raise SpecError(
        f"`{str(spelling)[:50]}` is not a method.{did_you_mean(str(spelling), choices)} "
        f"The methods are {listed(choices)}. Leave `method` out for the shortest that applies."
    )


def shortest_method(tangle: Tangle) -> str:
    if len(tangle.parts) > MOST_PARTS:
        raise TooLong
    lengths = {f"{side.sets}s": 2 ** min(tangle.count(side), 20) - 1 for side in (tangle.side, tangle.side.other)}
    with suppress(TooLong):
        if (cases := families.count_cases(tangle.family(tangle.side), MOST_CASES)) <= MOST_CASES:
            lengths["pivot"] = _TERMS_A_CASE * cases
    shortest = min(lengths, key=lambda name: lengths[name])
    if lengths[shortest] > 2**6:
        raise TooLong
    return shortest
