"""Units that take over in turn."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from reldsl.errors import SpecWarning
from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.arithmetic.notation import Formula, NoClosedForm
from reldsl.evaluator.systems.compound import Compound
from reldsl.evaluator.vocabulary.law import plain
from reldsl.evaluator.vocabulary.parameters import SMALL_CHANCE, Chance, Fraction
from reldsl.evaluator.vocabulary.word import word
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.mechanisms import standby

_MOST_UNITS = 25  # in a formula


@word("standby(A, B)", "standby(3 of A, dormant=0.2, switch=0.99)", many="units")
class Standby(Compound):
    """Units take over in turn."""

    is_ordered = True
    dormant: Fraction = Decimal(0)
    switch: Chance = Decimal(1)

    def build(self) -> Distribution:
        assert isinstance(self.switch, Decimal)
        return standby.Standby(self.lives, plain(self.dormant), decimals.fixed(self.switch))

    def doubts(self) -> Iterator[SpecWarning]:
        if isinstance(self.switch, Decimal) and 0 < self.switch <= SMALL_CHANCE:
            cure = f"For one that fails, write `1 - {decimals.shown(self.switch)}`."
            yield SpecWarning(f"`switch` is the chance that a switch-over works. {cure}", self.written["switch"].span)

    def formula(self, m: Any) -> Formula:
        """Follows the time at which each spare is called on: its density, and the chance that it is 0."""
        from sympy import Mul

        from reldsl.evaluator.arithmetic.exponentials import ExponentialSum

        dormant, switch, zero = m.of(self.dormant), m.of(self.switch), m.of(0)
        units = [unit.formula(m) for unit in self.units]
        if len(units) == 1 or (dormant == 1 and switch == 1):
            return 1 - Mul(*[1 - unit for unit in units])
        if len(units) > _MOST_UNITS:
            raise NoClosedForm("this many units in standby")
        reliability, *spares = map(ExponentialSum.of, units)
        called, called_at_once = reliability.slope() * -1, 1 - reliability.at(zero).formula()
        for spare in spares:
            failing = spare.slope() * -1
            reliability += (called.followed_by(spare, 1 - dormant) + spare * called_at_once) * switch
            if spare is not spares[-1]:
                used_up = called.followed_by(failing, 1 - dormant) + failing * called_at_once
                called = called * (1 - spare.at(dormant)) + used_up * switch
                called_at_once *= 1 - spare.at(zero).formula()
        return reliability.formula()

    def mean_formula(self, m: Any) -> Formula:
        import sympy

        if self.dormant == 0 and all(unit.formula(m).subs(m.t, 0) == 1 for unit in set(self.units[1:])):
            means, switch = {unit: unit.mean_formula(m) for unit in dict.fromkeys(self.units)}, m.of(self.switch)
            return sympy.factor_terms(sympy.Add(*[switch**i * means[unit] for i, unit in enumerate(self.units)]))
        area = super().mean_formula(m)
        return sympy.factor(area) if sympy.count_ops(area) < 80 else area
