"""A strength against a stress: once, over many cycles, and in a cascade."""

from typing import Annotated, Any

from reldsl.evaluator.arithmetic.decimals import ONE
from reldsl.evaluator.arithmetic.exact import Number
from reldsl.evaluator.arithmetic.notation import Formula, Formulas, NoClosedForm, Notation
from reldsl.evaluator.vocabulary import parameters as takes
from reldsl.evaluator.vocabulary.law import Kind, Law, plain
from reldsl.evaluator.vocabulary.parameters import NotNegative, Scope, Whole
from reldsl.evaluator.vocabulary.word import word
from reldsl.evaluator.words.counts import Count
from reldsl.evaluator.words.distributions import Lognormal, Normal, Pareto
from reldsl.evaluator.words.fit import Fit
from reldsl.evaluator.words.transformed import Mixture
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas
from reldsl.lifetimes import counts
from reldsl.lifetimes.distribution import Distribution
from reldsl.lifetimes.mechanisms import cascade, stress
from reldsl.limits import MAX_COMPONENTS

Load = Number | Law

_EXAMPLE = "normal(mean=300, sd=40)"
_MOST_UNITS = 8  # in the formula of a cascade
_quantity = takes.one_of((Kind.NUMBER, Kind.DISTRIBUTION), _EXAMPLE)
_load = takes.one_of((Kind.NUMBER, Kind.DISTRIBUTION, Kind.COUNT, Kind.EACH_CYCLE), _EXAMPLE)
_number_or_count = takes.one_of((Kind.NUMBER, Kind.COUNT), "poisson(mean=20)", may_be_a_process=True)


def _cycles(scope: Scope, expression: tree.Expression, name: str) -> Load:
    value = _number_or_count(scope, expression, name)
    return value if isinstance(value, Law) else takes.whole(scope, expression, name)


def _strengths(scope: Scope, units: tuple[tree.Expression, ...], name: str) -> tuple[Load, ...]:
    refuse_decimal_commas(units)
    every: list[Load] = []
    for number, unit in [scope.copied(written) for written in units]:
        if len(every) + number > MAX_COMPONENTS:
            raise takes.too_many_components(unit)
        every += [_quantity(scope, unit, "strength")] * number
    return tuple(every)


@word(f"each_cycle({_EXAMPLE})", leading=("distribution",))
class EachCycle(Law):
    """A stress or a strength that is drawn afresh on every cycle."""

    kind = Kind.EACH_CYCLE
    distribution: Annotated[Law, takes.random_quantity]

    def build(self) -> stress.Load:
        return stress.Load(self.distribution.built, True)


def drawn(load: Load) -> Load:
    """What a stress or a strength is drawn from, however often."""
    return load.distribution if isinstance(load, EachCycle) else load


@word(f"stress_strength(stress={_EXAMPLE}, strength=420, cycles=1)")
class StressStrength(Law):
    """Works while the stress is below the strength on every cycle."""

    stress: Annotated[Load, _load]
    strength: Annotated[Load, _load]
    cycles: Annotated[Number | Count, _cycles] = ONE

    @property
    def is_timed(self) -> bool:
        return isinstance(self.cycles, Count) and self.cycles.is_timed

    def build(self) -> Distribution:
        x, y = (stress.Load(plain(drawn(load)), isinstance(load, EachCycle)) for load in (self.stress, self.strength))
        cycles = plain(self.cycles)
        if self.is_timed:
            return stress.RandomShocks(x, y, cycles.rate)
        return stress.StressStrength(x, y, cycles if isinstance(self.cycles, Count) else counts.Exactly(int(cycles)))

    def draws(self) -> list[tree.Expression]:
        loads = [(self.stress, self.written["stress"]), (self.strength, self.written["strength"])]
        return [x.written["distribution"] if isinstance(x, EachCycle) and x.expression is at else at for x, at in loads]

    def formula(self, m: Any) -> Formula:
        def all_survived(z: Formula) -> Formula:
            return cycles.generating(m, z, m.t) if isinstance(cycles, Count) else m.power(z, m.of(cycles))

        loads, cycles = (self.stress, self.strength), self.cycles
        once = _chance_below(m, *map(drawn, loads))
        if not any(isinstance(load, EachCycle) for load in loads):
            no_cycle = all_survived(m.of(0)) if isinstance(cycles, Count) else int(cycles == 0)
            return no_cycle + (1 - no_cycle) * once
        if cycles != 1 and any(isinstance(load, Law) and not isinstance(load, EachCycle) for load in loads):
            raise NoClosedForm("many cycles in which one side is drawn once and the other on each cycle")
        return all_survived(once)


@word("cascade(3 of exponential(mean=4), stress=exponential(mean=1), attenuation=0.5, attacks=1)", many="strengths")
class Cascade(Law):
    """Works when some unit withstands a stress that each broken unit weakens."""

    is_timed = False
    strengths: Annotated[tuple[Load, ...], _strengths]
    stress: Annotated[Load, _quantity]
    attenuation: NotNegative = ONE
    attacks: Whole = ONE

    def build(self) -> Distribution:
        strengths, stress, attenuation, attacks = plain((self.strengths, self.stress, self.attenuation, self.attacks))
        return cascade.Cascade(strengths, stress, attenuation, int(attacks))

    def draws(self) -> list[tree.Expression]:
        return [*self.written["strengths"], self.written["stress"]]

    def formula(self, m: Any) -> Formula:
        """Under one attack the block fails when each unit in turn is weaker than what is left of the stress."""
        from sympy import Mul

        random = [strength for strength in self.strengths if isinstance(strength, Law)]
        if self.attacks != 1 or not len(random) == len(self.strengths) <= _MOST_UNITS:
            raise NoClosedForm("a cascade, unless it has a few random strengths and one attack")
        broken = Mul(*[1 - y.formula(m).subs(m.t, m.of(self.attenuation) ** i * m.t) for i, y in enumerate(random)])
        if isinstance(self.stress, Law):
            return 1 - _averaged(m, broken, self.stress)
        return 1 - broken.subs(m.t, m.of(self.stress))


def standard_margin(m: Notation, x: Load, y: Load, *curves: Formulas) -> Formula:
    """By how many standard deviations Y exceeds X on average, if their margin is normal. `curves` are theirs."""
    if type(x) is not type(y) or not isinstance(x, Normal | Lognormal):
        return None
    if len({getattr(law, "location", 0) for law in (x, y)}) > 1:
        return None
    (mx, sx, *_), (my, sy, *_) = (each.parameters.values() for each in curves)
    return m.read("(my - mx)/sqrt(sx^2 + sy^2)", mx=mx, sx=sx, my=my, sy=sy)


def _chance_below(m: Any, x: Load, y: Load) -> Formula:
    from sympy import Piecewise, factor_terms

    x, y = (load.fitted if isinstance(load, Fit) else load for load in (x, y))
    if isinstance(x, Count) or isinstance(y, Count):
        raise NoClosedForm("a count as a stress or a strength")
    if not isinstance(x, Law):
        return _above(m, y, x) if isinstance(y, Law) else Piecewise((1, m.of(x) < m.of(y)), (0, True))
    if not isinstance(y, Law):
        return 1 - _above(m, x, y)
    if isinstance(x, Mixture):
        return sum(m.of(weight) * _chance_below(m, part, y) for weight, part in x.parts)
    if isinstance(y, Mixture):
        return sum(m.of(weight) * _chance_below(m, x, part) for weight, part in y.parts)
    if (z := standard_margin(m, x, y, x.curves(m), y.curves(m))) is not None:
        return m.read("phi(z)", z=z)
    if isinstance(x, Pareto) and isinstance(y, Pareto):
        a, b, ratio = x.parameter(m, "shape"), y.parameter(m, "shape"), m.of(x.minimum) / m.of(y.minimum)
        return Piecewise((1 - b / (a + b) * ratio**a, ratio <= 1), (a / (a + b) / ratio**b, True))
    return factor_terms(_averaged(m, y.formula(m), x))


def _above(m: Any, law: Law, level: Number) -> Formula:
    if m.of(level).is_negative:
        raise NoClosedForm("a negative load")
    return law.formula(m).subs(m.t, m.of(level))


def _averaged(m: Any, curve: Formula, law: Law) -> Formula:
    """The mean of a curve in t, over the values of a distribution."""
    from reldsl.evaluator.arithmetic.exponentials import ExponentialSum

    return (ExponentialSum.of(-law.formula(m).diff(m.t)) * curve).area()
