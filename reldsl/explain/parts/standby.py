"""The reliability and the mean life of units that take over in turn."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.law import Lifetime
from reldsl.evaluator.words.standby import Standby
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import U, as_term, quoted_reliability
from reldsl.explain.notation.terms import (
    Integral,
    Named,
    Term,
    TooLong,
    apply,
    exp,
    is_plainly,
    named,
    product,
    term,
    total,
)
from reldsl.explain.parts.components import Part, mean_steps, reliability_steps
from reldsl.explain.parts.lives import Life, life_of, quoted_life
from reldsl.explain.steps import MTTF, NUMERICALLY, Line, Step, Working, givens
from reldsl.explain.systems.tangles import common_value

_MOST_UNITS = 200
_MOST_DESCRIBED = 4


@reliability_steps.register
def _reliability(law: Standby, working: Working, part: Part, t: Term) -> Term:
    block = _StandbyWorking(law)
    text, lines = block.closed_form(part.name, t) or block.by_integral(part.name, t)
    working.steps += [step for life in block.lives[: 1 if block.are_alike else None] for step in life.preamble]
    return working.add(part.titled(block.title), block.setting + text, *lines)


@mean_steps.register
def _mean(law: Standby) -> list[Step] | None:
    return _StandbyWorking(law).mean()


def _poisson_terms(x: Term, n: int) -> list[Term]:
    """1, x, x²/2!, ..., the first n terms of the exponential series."""
    return [x**i / apply("factorial", i) for i in range(n)]


class _StandbyWorking:
    def __init__(self, law: Standby) -> None:
        self.law, self.units = law, law.units
        if len(self.units) > _MOST_UNITS:
            raise TooLong
        dormant, switch = as_term(law.dormant), as_term(law.switch)
        self.dormant = dormant if is_plainly(dormant, 0) or is_plainly(dormant, 1) else named("d", dormant)
        self.switch = switch if is_plainly(switch, 1) else named("s", switch)
        self.is_cold, self.is_perfect = is_plainly(dormant, 0), is_plainly(switch, 1)
        self.are_alike = len({unit.sole_law or unit for unit in self.units}) == 1

    @cached_property
    def lives(self) -> list[Life]:
        if self.are_alike:
            return [self._life(self.units[0], "", "_{1}")] * len(self.units)
        return [self._life(unit, f"_{{{i}}}", f"_{{{i}}}") for i, unit in enumerate(self.units, 1)]

    def _life(self, unit: System, tag: str, curve_tag: str) -> Life:
        if isinstance(unit.sole_law, Lifetime):
            return life_of(unit.sole_law, tag)
        if self.law.unknown:
            raise TooLong
        described = f"that of `{unit.top.name}`" if unit.top.name else "that of its subsystem"
        return quoted_life(f"{described}, which is worked out by computer", unit.unrepaired, curve_tag)

    @cached_property
    def rate(self) -> Term | None:
        """The rate, if all the units are exponential and alike."""
        rates = [life.rate for life in self.lives if life.rate]
        return rates[0] if len(rates) == len(self.lives) and common_value(rates) else None

    @property
    def title(self) -> str:
        return f"{'Cold' if self.is_cold else 'Hot' if is_plainly(self.dormant, 1) else 'Warm'} standby"

    @property
    def setting(self) -> str:
        n = len(self.units)
        lives = [f"unit {i}'s is {life.description}" for i, life in enumerate(self.lives[:_MOST_DESCRIBED], 1)]
        text = f"Each of the {n} units has a life that is {self.lives[0].description}. "
        if not self.are_alike:
            text = f"The {n} units have different lives: {'; '.join(lives + ['and so on'] * (n > _MOST_DESCRIBED))}. "
        if isinstance(self.dormant, Named):
            text += f"A waiting unit ages at {givens([self.dormant])} times the working pace. "
        else:
            text += "A waiting unit does not age. " if self.is_cold else "A waiting unit ages as if it were working. "
        text += "" if self.is_perfect else f"Each switch-over succeeds with chance {givens([self.switch])}."
        return text.strip() + "\n\n"

    def closed_form(self, name: str, t: Term) -> tuple[str, list[Line]] | None:
        n, rate, s, d = len(self.units), self.rate, self.switch, self.dormant
        if n == 1 or (is_plainly(d, 1) and self.is_perfect):
            lines = self._units_at(t)
            failing = (1 - lines[0].result) ** n if self.are_alike else product(1 - line.result for line in lines)
            return "This is the same as a parallel group.", [*lines[:_MOST_DESCRIBED], Line(name, 1 - failing)]
        if rate and self.is_cold:
            text = f"Failures come as a Poisson process, and the block survives if at most {n - 1} have come by $t$"
            text += "." if self.is_perfect else ", each followed by a good switch-over."
            exposure = self.lives[0].H(t)
            return text, [Line(name, exp(-exposure) * total(_poisson_terms(s * exposure, n)))]
        if rate and (self.is_perfect or n == 2):
            z = Line("z", (1 - exp(-(d * self.lives[0].H(t)))) / d)
            weights = [product(1 + (j * d) for j in range(1, i)) for i in range(n)]
            series = total(
                weight * power for weight, power in zip(weights, _poisson_terms(s * z.result, n), strict=True)
            )
            text = "Each term of the sum is for one of the units: the chance that it is the one running at $t$."
            return text, [z, Line(name, self.lives[0].R(t) * series)]
        first, second = self.lives[0].rate, self.lives[-1].rate
        if n == 2 and first and second:
            gap = first + d * second - second
            if gap.symbols or abs(gap.value) > 1e-9 * first.value:
                later = s * (first / gap) * (self.lives[1].R(t) - exp(-((first + d * second) * t)))
                text = "Either unit 1 lasts until $t$, or it fails at some time $u$ and unit 2 lasts the rest."
                integral = typeset.latex(self._two_units(t, self.lives[0], "_{1}", self.lives[1], "_{2}"))
                return text, [Line(name, self.lives[0].R(t) + later, integral)]
        return None

    def _units_at(self, t: Term) -> list[Line]:
        lives = self.lives[: 1 if self.are_alike else None]
        return [Line(f"R_{{{i}}}", life.R(t)) for i, life in enumerate(lives, 1)]

    def _two_units(self, t: Term, first: Life, first_tag: str, second: Life, second_tag: str) -> Term:
        """The first lasts, or fails at u and the second lasts the rest, having aged by d times u."""
        age = t if is_plainly(self.dormant, 1) else t - U + self.dormant * U
        takes_over = named(f"f{first_tag}(u)", first.f(U)) * named(
            f"R{second_tag}({typeset.latex(age)})", second.R(age)
        )
        chance: Term = Integral(takes_over, U, term(0), t, first.landmarks)
        if first.built and (at_once := float(np.exp(first.built.log_chances(np.zeros(1))[1][0]))) > 1e-12:
            chance += named(f"F{first_tag}(0)", at_once) * named(f"R{second_tag}(t)", second.R(t))
        return named(f"R{first_tag}(t)", first.R(t)) + self.switch * chance

    def by_integral(self, name: str, t: Term) -> tuple[str, list[Line]]:
        built: Any = None if self.law.unknown else self.law.built
        n = len(self.units)
        if built is None and n > 2:
            raise TooLong
        quoted = quoted_reliability(r"P(\text{some unit is running at } #)", built)(t)
        if n == 2:
            text = "Either unit 1 lasts until $t$, or it fails at some time $u$ and unit 2 lasts the rest. "
            formula = self._two_units(t, self.lives[0], "_{1}", self.lives[1], "_{2}")
        elif self.is_cold:
            text = "Either unit 1 lasts until $t$, or it fails at some time $u$ and the spares last the rest. "
            text += "They are a standby block with one unit fewer, which is worked in the same way. "
            spares = quoted_life("", replace(built, units=built.units[1:]), r"_{\mathrm{spares}}")
            formula = self._two_units(t, self.lives[0], "_{1}", spares, r"_{\mathrm{spares}}")
        elif self.is_perfect:
            text = f"Either the first {n - 1} units last until $t$, or they run out at some time $u$ and the last unit "
            text += "lasts the rest. The first are a standby block too, which is worked in the same way. "
            earlier = quoted_life("", replace(built, units=built.units[:-1]), r"_{\mathrm{first}}")
            formula = self._two_units(t, earlier, r"_{\mathrm{first}}", self.lives[-1], f"_{{{n}}}")
        else:
            text = "A spare that died waiting is skipped, and costs no switch-over. In summary, the computer follows "
            return text + "the time at which each spare is called on, integrating numerically.", [Line(name, quoted)]
        if formula.symbols:
            return text, [Line(name, formula)]
        return text + NUMERICALLY, [Line(name, formula, found=quoted.value)]

    def mean(self) -> list[Step] | None:
        """The steps for the MTTF, where a formula gives it."""
        n, means = len(self.units), [life.mean for life in self.lives if life.mean]
        if self.is_cold and len(means) == n:
            lines = [Line(f"m_{{{i}}}", mean) for i, mean in enumerate(means[: 1 if self.are_alike else None], 1)]
            each = [line.result for line in lines] * (n // len(lines))
            formula = total(self.switch**i * mean for i, mean in enumerate(each))
            text = "The lives follow one another, and their means $m$ add"
            text += (
                "."
                if self.is_perfect
                else ", each weighed by the chance of the switch-overs that it takes to reach it."
            )
            formula = n * each[0] if self.are_alike and self.is_perfect else formula
            preamble = [step for life in self.lives[: len(lines)] for step in life.preamble]
            return [*preamble, Step(self.title, self.setting + text, [*lines[:_MOST_DESCRIBED], Line(MTTF, formula)])]
        if self.rate and (self.is_perfect or n == 2):
            rate, d = self.rate, self.dormant
            waits = [1 / (rate * (1 + j * d)) for j in range(n - 1, -1, -1)]
            if not self.is_perfect:
                waits = [1 / rate, self.switch / (rate * (1 + d))]
                text = "The first unit lasts its mean life. The spare adds another if it is alive and is switched in."
            else:
                text = (
                    "With $j$ spares waiting, the next failure comes at $1 + jd$ times one unit's rate. Add the waits."
                )
            return [Step(self.title, self.setting + text, [Line(MTTF, total(waits))])]
        return None
