"""The step that turns one series, parallel or k-out-of-n group of independent parts into a single block."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from reldsl.explain.notation import typeset
from reldsl.explain.notation.terms import Named, Quoted, Real, Term, TooLong, apply, exact, named, product, term, total
from reldsl.explain.steps import Line, Step, Table
from reldsl.explain.systems.tangles import Side, common_value
from reldsl.prose import in_words
from reldsl.structure.blocks import Group

_MOST_TERMS_SHOWN = 6
_MOST_LISTED_UNLIKE = 4
_MOST_TABLED_UNLIKE = 12
_MOST_COLUMNS = 7


class Run(NamedTuple):
    """Parts of a group that are copies of one another, or one part that is not."""

    label: str
    chance: Term
    copies: int


def group_step(group: Group, runs: Sequence[Run], side: Side, name: str) -> Step:
    n = len(group.parts)
    needed = group.needed if side.works else n - group.needed + 1
    phrases = [f"`{run.label}`" if run.copies == 1 else f"{run.copies:,} copies of `{run.label}`" for run in runs]
    parts = in_words(phrases if len(runs) <= 6 else [*phrases[:3], f"{len(runs) - 3} more"])
    title = _title(group)
    every = f"{parts} {'both' if n == 2 else 'all'}"
    if len(runs) == 1:
        every = f"both copies of `{runs[0].label}`" if n == 2 else f"all {parts}"
    if n == 1:
        return Step(title, f"The only part is {parts}.", [Line(name, runs[0].chance)])
    if needed == n:
        text = f"This {side.verb}s only if {every} {side.verb}. They are independent, so their chances multiply."
        formula = product(run.chance**run.copies for run in runs)
    elif needed == 1:
        happens = "fails only if" if side.works else "fails unless"
        text = (
            f"This {happens} {every} {side.other.verb}. "
            f"Multiply their chances of {side.other.verb}ing, and take the product from 1."
        )
        formula = 1 - product((1 - run.chance) ** run.copies for run in runs)
    else:
        text = f"This {side.verb}s if at least {needed:,} of {'the ' * (len(runs) == 1)}{parts} {side.verb}. "
        if (p := common_value([run.chance for run in runs])) is not None:
            return _binomial(title, text, name, needed, n, named(side.small_letter, p), side)
        return _unlike(title, text, name, needed, [run for run in runs for _ in range(run.copies)], side)
    if is_long := len(runs) > typeset.MOST_OPERANDS:
        text += f" Of the {len(runs)} factors, most are left out here."
    return Step(title, text, [Line(name, formula)], is_summary=is_long)


def _title(group: Group) -> str:
    n = len(group.parts)
    if group.needed == n:
        return "OR gate" if group.is_gate else "Series"
    if group.needed == 1:
        return "AND gate" if group.is_gate else "Parallel"
    return f"Vote gate, {n - group.needed + 1} of {n}" if group.is_gate else f"At least {group.needed} of {n}"


def binomial_term(n: int, i: int, p: Term, q: Term) -> Term:
    return (apply("choose", n, i) if 0 < i < n else 1) * p**i * q ** (n - i)


def _binomial(title: str, text: str, name: str, k: int, n: int, p: Named, side: Side) -> Step:
    is_reversed = n - k + 1 > max(k, _MOST_TERMS_SHOWN)
    counts = range(k) if is_reversed else range(k, n + 1)
    text += f"Each does so with the same chance ${p.latex}$, so the number that {side.verb} is binomial."
    general = rf"\sum_{{i={counts[0]}}}^{{{counts[-1]}}} \binom{{{n}}}{{i}} {p.latex}^i (1 - {p.latex})^{{{n}-i}}"
    if is_reversed:
        text += f" It is shorter to add the chances of fewer than {k:,}, and take the sum from 1."
    if is_long := len(counts) > _MOST_TERMS_SHOWN:
        text += f" The sum has {len(counts):,} terms, which are not written out."
        chance: Term = Quoted(general, partial(_binomial_tail, n, k, is_reversed), (p,))
    else:
        chances = (p, 1 - p) if p.symbols else (term(p.value), term(1 - p.value))
        chance = total(binomial_term(n, i, *chances) for i in counts)
    line = Line(name, 1 - chance if is_reversed else chance, "" if is_long else "1 - " * is_reversed + general)
    return Step(title, text, [line], is_summary=is_long)


def _binomial_tail(n: int, k: int, is_lower: bool, p: Real) -> Real:
    """The chance of fewer than k in n, or of at least k."""
    from scipy.special import betainc

    tails = exact.mpf(betainc(n - k + 1, k, float(1 - p))), exact.mpf(betainc(k, n - k + 1, float(p)))
    wanted, other = tails if is_lower else tails[::-1]
    return wanted if wanted < other else 1 - other


def _unlike(title: str, text: str, name: str, k: int, parts: Sequence[Run], side: Side) -> Step:
    n, chances = len(parts), [part.chance for part in parts]
    text += "Their chances are not all the same, so the binomial sum does not apply. "
    if n <= _MOST_LISTED_UNLIKE:
        is_reversed = k <= n - k
        choices = [
            chosen
            for size in (range(k) if is_reversed else range(n, k - 1, -1))
            for chosen in combinations(range(n), size)
        ]
        ways = total(product(p if i in chosen else 1 - p for i, p in enumerate(chances)) for chosen in choices)
        text += f"Add the chances of the {len(choices)} separate ways in which "
        text += (
            f"too few of them {side.verb}, and take the sum from 1." if is_reversed else f"enough of them {side.verb}."
        )
        return Step(title, text, [Line(name, 1 - ways if is_reversed else ways)])
    if n > _MOST_TABLED_UNLIKE or k > _MOST_COLUMNS or any(chance.symbols for chance in chances):
        raise TooLong
    row: list[Term] = [term(1), *[term(0)] * (k - 1)]
    rows: list[list[str | Term]] = []
    for part in parts:
        p = part.chance
        row = [named(f"P_{{{j}}}", (1 - p) * row[j] + (p * row[j - 1] if j else 0)) for j in range(k)]
        rows.append([f"`{part.label}`", p, *row])
    letter = side.small_letter
    text += (
        f"Take the parts in one at a time, and keep the chance $P_j$ that exactly $j$ of those so far {side.verb}. "
        f"A part with chance ${letter}$ turns $P_j$ into $(1 - {letter}) P_j + {letter} P_{{j-1}}$. "
        f"The last row gives the chance of fewer than {k}."
    )
    table = Table(["Part", f"${letter}$", *[f"$P_{{{j}}}$" for j in range(k)]], rows)
    return Step(title, text, [Line(name, 1 - total(row))], table)
