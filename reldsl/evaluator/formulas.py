"""Closed forms of a system: in its components' reliabilities, or in time and the spec's symbols."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Expr

from reldsl.errors import SpecError, listed
from reldsl.evaluator import load_formulas
from reldsl.evaluator.closed_forms import NoClosedForm
from reldsl.evaluator.evaluation import Evaluation
from reldsl.evaluator.exponentials import ExponentialSum, T
from reldsl.evaluator.laws import Kind, Law
from reldsl.evaluator.suggestions import for_question
from reldsl.evaluator.symbols import Translator, exact, to_sympy, without_assumptions
from reldsl.evaluator.values import plain
from reldsl.evaluator.words import WORDS
from reldsl.structure.blocks import Block, Component, Series
from reldsl.structure.structure import Structure

__all__ = ["in_components", "of_measure", "polynomial", "to_sympy"]

_MOST_COMPONENTS = 1000
_MOST_UNITS = 25
_MOST_TO_DIFFERENTIATE = 600  # operations


def in_components(structure: Structure) -> Expr:
    """The structure function in a form with no variable squared, which is therefore also the reliability."""
    return sympy.S.One * structure.fold([sympy.Symbol(component.name) for component in structure.components])


def polynomial(structure: Structure) -> Expr:
    p = sympy.Symbol("p")
    return sympy.Add(*[coefficient * p**power for power, coefficient in enumerate(structure.polynomial())])


def of_measure(evaluation: Evaluation, measure: str, block: Block | None = None) -> Expr:
    if measure not in _MEASURES:
        advice = for_question(measure, _MEASURES) or f" Choose {listed(_MEASURES, 'or')}."
        raise SpecError(f"There is no formula for `{measure}`.{advice}")
    if measure not in ("reliability", "unreliability") and not evaluation.is_timed(block):
        raise SpecError(f"`{measure}` needs a lifetime. Give a component one, as in `A ~ exponential(rate=lam)`.")
    if evaluation.repair_prolongs_life:
        raise NoClosedForm("a redundant system with repair")
    if len(evaluation.assembly.definitions) > _MOST_COMPONENTS:
        raise NoClosedForm("a system of this size")
    return without_assumptions(_MEASURES[measure](ClosedForms(evaluation), block or evaluation.system))


class ClosedForms:
    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation = evaluation
        self.translator = Translator(evaluation.values)
        self._reliabilities: dict[Law, Expr] = {}

    def reliability(self, block: Block) -> Expr:
        if not isinstance(block, Component):
            structure = self.evaluation.structure(block)
            return sympy.S.One * structure.fold([self.reliability(component) for component in structure.components])
        law = self.evaluation.law(block)
        if law not in self._reliabilities:
            self._reliabilities[law] = self._standby(block) if law.word == "standby" else self.of_law(law)
        return self._reliabilities[law]

    def of_law(self, law: Law) -> Expr:
        if law.word == "fails":
            return 1 - self.of_law(law.arguments["q"])
        if law.kind is Kind.EVENT:
            return self.translator.of(law.written["p"])
        if law.kind is Kind.REPAIRABLE:
            return self.of_law(law.arguments["life"])
        if law.kind is Kind.SUBSYSTEM:
            return load_formulas.reliability(law, self)
        word, parameters = self.parameters_of(law)
        for name, argument in law.arguments.items():
            if isinstance(argument, Law):
                parameters[name] = self.of_law(argument)
        if word == "mixture":
            parameters["parts"] = [(weight, self.of_law(part)) for weight, part in self.weighted_parts(law)]
        if (closed_form := WORDS[word].closed_form) is None:
            raise NoClosedForm(f"`{word}`")
        return closed_form(T, **parameters)

    def parameters_of(self, law: Law) -> tuple[str, dict[str, Any]]:
        """The word and its numerical parameters. A fit stands for the distribution that was fitted."""
        if law.word != "fit":
            return law.word, self.translator.numbers_of(law)
        from reldsl.lifetimes.data.fitting import fit

        if law.unknown:
            raise self.evaluation.values.missing(law.unknown)
        fitted = fit(**{name: plain(argument) for name, argument in law.arguments.items()})
        return fitted.family, {name: exact(value) for name, value in fitted.parameters.items()}

    def weighted_parts(self, mixture: Law) -> list[tuple[Expr, Law]]:
        pairs = zip(mixture.written["parts"], mixture.arguments["parts"], strict=True)
        return [(self.translator.of(pair.key), part) for pair, (_, part) in pairs]

    def unreliability(self, block: Block) -> Expr:
        return _in_each_piece(self.reliability(block), lambda reliability: 1 - reliability)

    def density(self, block: Block) -> Expr:
        return _in_each_piece(self.reliability(block), _falling)

    def cumulative_hazard(self, block: Block) -> Expr:
        return self._summed_in_series(block, lambda reliability: -sympy.expand_log(sympy.log(reliability), force=True))

    def hazard(self, block: Block) -> Expr:
        def of(reliability: Expr) -> Expr:
            return _with_powers_gathered(_falling(reliability) / reliability)

        return self._summed_in_series(block, of)

    def _summed_in_series(self, block: Block, measure: Callable[[Expr], Expr]) -> Expr:
        parts = block.parts if isinstance(block, Series) and self._are_independent(block) else (block,)
        return sympy.Add(
            *[_in_each_piece(self.reliability(p), lambda r: measure(r) if r != 0 else sympy.oo) for p in parts]
        )

    def _are_independent(self, block: Series) -> bool:
        sizes = [len(self.evaluation.structure(part).components) for part in block.parts]
        return sum(sizes) == len(self.evaluation.structure(block).components)

    def mttf(self, block: Block) -> Expr:
        if not isinstance(block, Component):
            structure = self.evaluation.structure(block)
            terms = [ExponentialSum.of(self.reliability(component)) for component in structure.components]
            return ExponentialSum.of(structure.fold(terms)).area()
        law = self.evaluation.law(block)
        if law.word != "standby":
            return self._mean(law)
        units, (dormant, switch) = self.evaluation.units(block), self._switching(law)
        if dormant == 0 and all(self.reliability(unit).subs(T, 0) == 1 for unit in units[1:]):
            return sympy.factor_terms(sympy.Add(*[switch**i * self.mttf(unit) for i, unit in enumerate(units)]))
        area = ExponentialSum.of(self.reliability(block)).area()
        return sympy.factor(area) if sympy.count_ops(area) < 80 else area

    def _mean(self, law: Law) -> Expr:
        if law.kind is Kind.REPAIRABLE:
            return self._mean(law.arguments["life"])
        if law.word == "mixture":
            return sympy.Add(*[weight * self._mean(part) for weight, part in self.weighted_parts(law)])
        if law.kind is not Kind.DISTRIBUTION:
            return ExponentialSum.of(self.of_law(law)).area()
        word, parameters = self.parameters_of(law)
        location = sympy.S.Zero if word.startswith("extreme") else parameters.pop("location", sympy.S.Zero)
        entry = WORDS[word]
        if location.is_negative:
            raise NoClosedForm("the mean of a lifetime that starts before 0")
        if entry.mean:
            return location + entry.mean(**parameters)
        reliability = entry.closed_form(T, **parameters) if location != 0 and entry.closed_form else self.of_law(law)
        return location + ExponentialSum.of(reliability).area()

    def _switching(self, standby: Law) -> tuple[Expr, Expr]:
        dormant = self.translator.numbers_of(standby).get("dormant", sympy.S.Zero)
        return dormant, self.of_law(standby.arguments["switch"]) if "switch" in standby.arguments else sympy.S.One

    def _standby(self, standby: Component) -> Expr:
        """Follows the time at which each spare is called on: its density, and the chance that it is 0."""
        dormant, switch = self._switching(self.evaluation.law(standby))
        units = [self.reliability(unit) for unit in self.evaluation.units(standby)]
        if len(units) == 1 or (dormant == 1 and switch == 1):
            return 1 - sympy.Mul(*[1 - unit for unit in units])
        if len(units) > _MOST_UNITS:
            raise NoClosedForm("this many units in standby")
        reliability, *spares = map(ExponentialSum.of, units)
        called, called_at_once = reliability.slope() * -1, 1 - reliability.at(sympy.S.Zero).formula()
        for spare in spares:
            failing = spare.slope() * -1
            reliability += (called.followed_by(spare, 1 - dormant) + spare * called_at_once) * switch
            if spare is not spares[-1]:
                used_up = called.followed_by(failing, 1 - dormant) + failing * called_at_once
                called = called * (1 - spare.at(dormant)) + used_up * switch
                called_at_once *= 1 - spare.at(sympy.S.Zero).formula()
        return reliability.formula()


_MEASURES: dict[str, Callable[[ClosedForms, Block], Expr]] = {
    name: getattr(ClosedForms, name)
    for name in ("reliability", "unreliability", "density", "hazard", "cumulative_hazard", "mttf")
}


def _falling(formula: Expr) -> Expr:
    """Minus the derivative in time."""
    if sympy.count_ops(formula) > _MOST_TO_DIFFERENTIATE:
        raise NoClosedForm("this system, since it would run to pages")
    return _with_powers_gathered(sympy.factor_terms(-formula.diff(T)))


def _with_powers_gathered(formula: Expr) -> Expr:
    """b (t/a)^b / t as b t^(b-1) / a^b. What is inside an exponential stays as it was written."""
    hidden = {exponential: sympy.Dummy() for exponential in formula.atoms(sympy.exp)}
    gathered = sympy.powsimp(sympy.expand_power_base(formula.xreplace(hidden)), combine="exp")
    return gathered.xreplace({dummy: exponential for exponential, dummy in hidden.items()})


def _in_each_piece(formula: Expr, change: Callable[[Expr], Expr]) -> Expr:
    if isinstance(formula, sympy.Piecewise):
        return sympy.Piecewise(*[(_in_each_piece(piece, change), when) for piece, when in formula.args])
    return change(formula)
