"""The chance that a strength withstands a stress: once, over many cycles, and in a cascade."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from reldsl.evaluator.arithmetic.exact import Unknown
from reldsl.evaluator.arithmetic.notation import Curve
from reldsl.evaluator.vocabulary.law import Law, Lifetime, plain
from reldsl.evaluator.words.counts import Count
from reldsl.evaluator.words.distributions import Lognormal
from reldsl.evaluator.words.loads import Cascade, Load, StressStrength, drawn, standard_margin
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import Terms, as_term, quoted_reliability
from reldsl.explain.notation.terms import (
    Integral,
    Named,
    Quoted,
    Symbol,
    Term,
    TooLong,
    apply,
    from_logs,
    named,
    product,
    term,
    total,
)
from reldsl.explain.parts.components import Part, reliability_steps
from reldsl.explain.parts.lives import Life, described, life_of
from reldsl.explain.steps import NUMERICALLY, Line, Table, Working, counted, givens, maths
from reldsl.lifetimes.mechanisms.stress import log_chance_below

_X, _Y, _Z = Symbol(" x", "x"), Symbol(" y", "y"), Symbol(" z", "z")
_MOST_CASCADE_UNITS = 6
_MOST_ATTACKS_TABLED = 8
_MOST_ATTACKS = 500


@dataclass(frozen=True)
class Quantity:
    """A stress or a strength: a distribution, a fixed number, or a count, which has neither `life` nor `number`."""

    letter: str
    load: Load
    life: Life | None = None
    number: Term | None = None
    is_redrawn: bool = False

    @classmethod
    def of(cls, written: Load, letter: str) -> "Quantity":
        load = drawn(written)
        if not isinstance(load, Law):
            return cls(letter, load, number=named(letter, as_term(load)))
        life = life_of(load, f"_{{{letter}}}") if isinstance(load, Lifetime) else None
        return cls(letter, load, life, None, load is not written)

    @property
    def description(self) -> str:
        what = self.life.description if self.life else maths(self.number) if self.number else None
        what = what or f"a {getattr(self.load, 'name', '')} count"
        return f"${self.letter}$ is {what}" + ", drawn afresh on each cycle" * self.is_redrawn

    def above(self, x: Term) -> Term:
        assert self.life
        return Named(f"R_{{{self.letter}}}({typeset.latex(x)})", self.life.R(x))

    def below(self, x: Term) -> Term:
        assert self.life
        return Named(f"F_{{{self.letter}}}({typeset.latex(x)})", 1 - self.life.R(x))

    def average(self, x: Symbol, curve: Term, *others: "Quantity") -> Term:
        """The mean of a curve in x, over the values of this quantity."""
        assert self.life
        landmarks = tuple(point for q in (self, *others) if q.life for point in q.life.landmarks)
        weight = Named(f"f_{{{self.letter}}}({x.latex})", self.life.f(x))
        return Integral(weight * curve, x, self.life.start, self.life.end, landmarks)


def chance_below(name: str, x: Quantity, y: Quantity) -> tuple[str, list[Line]]:
    """Why and how much P(X < Y) is."""
    event = f"P({x.letter} < {y.letter})"
    if x.number and y.life:
        return f"We need the chance that ${y.letter}$ is above that value.", [Line(name, y.life.R(x.number), event)]
    if x.life and y.number:
        return f"We need the chance that ${x.letter}$ is below that value.", [Line(name, 1 - x.life.R(y.number), event)]
    if x.life and y.life and x.life.rate and y.life.rate:
        text = "Of two exponentials, each is the smaller with a chance in proportion to its rate."
        return text, [Line(name, x.life.rate / (x.life.rate + y.life.rate), event)]
    if x.life and y.life and (score := standard_margin(Terms(), x.load, y.load, x.life, y.life)):
        margin = rf"\ln {y.letter} - \ln {x.letter}" if isinstance(x.load, Lognormal) else f"{y.letter} - {x.letter}"
        z = Line("z", score)
        text = f"The margin ${margin}$ is normal too: the means subtract and the variances add. Its mean lies $z$ "
        return text + "standard deviations above 0.", [z, Line(name, apply("phi", z.result), event)]
    is_known = not any(q.load.unknown if isinstance(q.load, Law) else isinstance(q.load, Unknown) for q in (x, y))
    found = from_logs(*log_chance_below(plain(x.load), plain(y.load))) if is_known else None
    if x.life and y.life:
        text = f"Fix ${y.letter}$ at $y$, take the chance that ${x.letter}$ is below it, and average over $y$. "
        return text + NUMERICALLY * is_known, [Line(name, y.average(_Y, x.below(_Y), x), event, found)]
    if found is None:
        raise TooLong
    text = "Compare the two." if x.number and y.number else "The computer adds this up over the values of the count."
    return text, [Line(name, term(found), event)]


@reliability_steps.register
def _stress_strength(law: StressStrength, working: Working, part: Part, t: Term) -> Term:
    x, y = Quantity.of(law.stress, "X"), Quantity.of(law.strength, "Y")
    title, name = part.titled("Stress and strength"), part.name
    working.steps += [step for q in (x, y) if q.life for step in q.life.preamble]
    setting = f"The stress {x.description}. The strength {y.description}.\n\n"
    cycles = law.cycles
    if cycles == 1:
        text, lines = chance_below(name, x, y)
        return working.add(title, f"{setting}The part works if $X < Y$. {text}", *lines)
    if isinstance(cycles, Count):
        words = described(cycles.title, cycles.parameters(Terms()))
        counting, generating = f"The number of cycles $N$ is {words}. ", partial(cycles.generating, Terms(), t=t)
    else:
        n = named("N", as_term(cycles))
        counting, generating = f"There are {givens([n])} cycles. ", partial(pow, exp=n)
    kept = [q for q in (x, y) if not q.is_redrawn and not q.number]
    if kept and (x.is_redrawn or y.is_redrawn):
        return _one_drawn_once(working, title, name, setting + counting, law, t, generating, x, y)
    text, lines = chance_below("R_{1}", x, y)
    once = working.add("One cycle", setting + text, *lines)
    if x.is_redrawn or y.is_redrawn:
        text = "The cycles are independent, so $N$ of them are survived with chance $R_1^N$."
        text += " Average that over $N$." * isinstance(cycles, Law)
        return working.add(title, counting + text, Line(name, generating(once), "E[R_{1}^N]" * isinstance(cycles, Law)))
    none = Line("P(N = 0)", cycles.mass(Terms(), 0, t) if isinstance(cycles, Count) else term(int(cycles == 0)))
    text = "Nothing changes between cycles, so a part that survives the first survives them all."
    if not isinstance(cycles, Law) and cycles != 0:
        return working.add(title, counting + text, Line(name, once))
    text += " It also survives if no cycle comes."
    return working.add(title, counting + text, none, Line(name, none.result + (1 - none.result) * once))


def _one_drawn_once(
    working: Working,
    title: str,
    name: str,
    setting: str,
    law: Law,
    t: Term,
    generating: Curve,
    x: Quantity,
    y: Quantity,
) -> Term:
    found = None if law.unknown or t.symbols else quoted_reliability("", law.built)(t).value
    kept, variable = (y, _Y) if x.is_redrawn else (x, _X)
    text = (
        f"Every cycle meets the same ${kept.letter}$, so the cycles are not independent. They are once we fix it at "
        f"${variable.latex}$. If each is then survived with chance $z$, all of them are with chance $G(z)$. "
        f"Average that over ${variable.latex}$. "
    )
    all_survived = Line("G(z)", generating(_Z), "E[z^N]")
    if not (x.life and y.life):
        if found is None:
            raise TooLong
        return working.add(title, setting + text, all_survived, Line(name, term(found)))
    each = x.below(_Y) if x.is_redrawn else y.above(_X)
    integral = kept.average(variable, Named(f"G({typeset.latex(each)})", generating(each)), x, y)
    return working.add(
        title, setting + text + NUMERICALLY * (found is not None), all_survived, Line(name, integral, found=found)
    )


@reliability_steps.register
def _cascade(law: Cascade, working: Working, part: Part, t: Term) -> Term:
    if law.unknown:
        raise TooLong
    built, strengths, title, name = law.built, law.strengths, part.titled("Cascade"), part.name
    n, attacks, k = len(strengths), built.attacks, named("K", built.attenuation)
    if n > _MOST_CASCADE_UNITS or attacks > _MOST_ATTACKS:
        what = "the computer averages over the stress the chance of each number of units breaking, attack by attack."
        why = f"This cascade has {counted(n, 'unit')} and {counted(attacks, 'attack')}"
        return working.summarise(what, why, Line(name, quoted_reliability(r"P(\text{a unit is left})", built)(t)))
    x = Quantity.of(law.stress, "X")
    are_alike = len(set(strengths)) == 1
    units = [Quantity.of(y, "Y" if are_alike else f"Y_{{{i}}}") for i, y in enumerate(strengths, 1)]
    strength = "; ".join(unit.description for unit in units[: 1 if are_alike else n])
    text = (
        f"The stress {x.description}. There are {counted(n, 'unit')}, and the strength {strength}. Each unit that "
        f"breaks multiplies the stress by {givens([k])}.\n\n"
        "Let $B_j$ be the chance that an attack breaks the first $j$. "
    )
    matrix = built.transitions()
    lines = [_all_break(f"B_{{{j}}}", x, units[:j], k, matrix[0, j:].sum()) for j in range(1, n + 1)]
    if not x.number:
        text += "Fix the stress at $x$, multiply the units' chances of breaking, and average over $x$. "
    if any(line.general for line in lines):
        text += r"Multiplied out, each term is the mean of some $e^{-aX}$, which is $\lambda_X/(\lambda_X + a)$. "
    text += NUMERICALLY * any(line.found is not None for line in lines)
    broken = working.add("One attack", text, *lines[-1 if attacks == 1 else 0 :])
    if attacks == 1:
        return working.add(title, "The cascade works unless every unit breaks.", Line(name, 1 - broken))
    rows = (
        _transitions([line.result for line in lines])
        if are_alike
        else [list(map(term, row)) for row in matrix.tolist()]
    )
    return _attacks(working, title, name, rows, attacks)


def _all_break(name: str, x: Quantity, units: list[Quantity], k: Term, found: float) -> Line:
    if not all(unit.life for unit in units):
        return Line(name, Quoted(rf"P(\text{{the first {len(units)} break}})", lambda: found))
    stress = x.number or _X
    breaking = product(unit.below(k**i * stress) for i, unit in enumerate(units))
    if not x.life:
        return Line(name, breaking)
    rates = [k**i * unit.life.rate for i, unit in enumerate(units) if unit.life and unit.life.rate]
    if not x.life.rate or len(rates) < len(units) or len(units) > 3:
        return Line(name, x.average(_X, breaking, *units), found=found)
    terms = [term(1)]
    for size in range(1, len(rates) + 1):
        shares = [x.life.rate / (x.life.rate + total(chosen)) for chosen in combinations(rates, size)]
        terms += [-share if size % 2 else share for share in shares]
    numbers = total(_with_values(part) for part in terms)
    return Line(name, numbers, typeset.latex(x.average(_X, breaking)))


def _with_values(share: Term) -> Term:
    """A signed quotient, with its top and bottom worked out."""
    if not share.inner:
        return share
    if len(share.inner) == 1:
        return -_with_values(share.inner[0])
    return term(share.inner[0].value) / term(share.inner[1].value)


def _transitions(broken: list[Term]) -> list[list[Term]]:
    """The matrix for units that are alike, from the chances that an attack breaks at least 1, 2, ... of them."""
    n, at_least = len(broken), [term(1), *broken]
    return [
        [term(0) if j < i else at_least[j - i] - (at_least[j - i + 1] if j < n else 0) for j in range(n + 1)]
        for i in range(n + 1)
    ]


def _attacks(working: Working, title: str, name: str, matrix: list[list[Term]], attacks: int) -> Term:
    states = range(len(matrix))
    text = (
        "Each attack draws afresh and starts at the first unbroken unit, so the number lost is a Markov chain. "
        "An attack breaks exactly $j$ more with chance $B_j - B_{j+1}$, where $B$ is for the units that are left. "
        "The table is the matrix $P$: from the row's number lost to the column's."
    )
    headings = [f"{j} lost" for j in states]
    working.add("The Markov chain", text, table=Table(["From", *headings], [[headings[i], *matrix[i]] for i in states]))
    spread = np.array([term(int(i == 0)).value for i in states])
    rows: list[list[str | Term]] = []
    for attack in range(1, attacks + 1):
        spread = spread @ np.array([[chance.value for chance in row] for row in matrix])
        if attack < _MOST_ATTACKS_TABLED or attack == attacks:
            rows.append([str(attack), *map(term, spread)])
    text = "Start with none lost, and multiply by $P$ once for each attack. The cascade works unless all are lost."
    if is_long := attacks > _MOST_ATTACKS_TABLED:
        text += " The table leaves out the later attacks, but for the last."
    line = Line(name, 1 - named(f"(P^{{{attacks}}})_{{0,{len(matrix) - 1}}}", spread[-1]))
    return working.add(title, text, line, table=Table(["After attack", *headings], rows), is_summary=is_long)
