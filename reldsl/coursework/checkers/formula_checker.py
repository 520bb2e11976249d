"""Checking a formula by its values at random points. The key's values come from the model, with no algebra."""

import math
import random
import re
from dataclasses import replace
from functools import cached_property

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.agreement import Key, is_rounded_from
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.diagnosis import Slip, slips
from reldsl.coursework.checkers.names import refuse_unknown
from reldsl.coursework.checkers.other_names import other_names
from reldsl.coursework.checkers.problem import Problem, component_chances
from reldsl.coursework.checkers.result import RIGHT, UNEXPLAINED, Mistake, Result, wrong
from reldsl.coursework.checkers.trials import Trials, Tried, points_of
from reldsl.coursework.readers.formula_reader import CONSTANTS, Formula, formula_in
from reldsl.coursework.readers.formula_text import tidied
from reldsl.coursework.readers.handwriting import two_readings
from reldsl.coursework.readers.spelling import with_words
from reldsl.coursework.readers.text import refuse_question
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.vocabulary.question import Request
from reldsl.language import tree
from reldsl.language.units import SPELLINGS, Unit
from reldsl.lifetimes.distribution import Array

_LEAST_DIGITS = 3
_UNDERFLOW, _DEEPEST = -600, -1e5  # values of log R; beyond the second, the key runs short of digits
_MEASURES = ("reliability", "unreliability", "density", "hazard", "cumulative_hazard", "mttf", "mean_residual_life")
_WITH_A_UNIT = {"density": -1, "hazard": -1, "mttf": 1, "mean_residual_life": 1}  # each with its power of time
# The language ends the exponent of `e^-t/300` at `t`, and the student may not.
_OPEN_EXPONENT = re.compile(r"\b[eE] ?(?:\^|\*\*) ?([-−–] ?[\w.]++)( ?[/*] ?(?!e\b|exp\b)[\w.]+)")
_CENTRES = (0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 0.99)

COARSE = Mistake("too few digits", "The form is right, but a number in it is too coarse. Give more digits.")
ONLY_AT_CORNERS = Mistake(
    "structure function for reliability",
    "This agrees with the system when each variable is 0 or 1, but not for probabilities. "
    "Write `min` and `max` as products, multiply out, and replace each power of a variable by the variable.",
)


class FormulaChecker(Checker):
    """`key` has the usual points, at which mistakes are recognised. A right answer must hold further out too."""

    key: Key
    request: Request
    _has_components = False  # as its variables

    @property
    def points(self) -> dict[str, Array]:
        return self.key.points

    def keys_for(self, formula: Formula) -> list[Key]:
        """The key at more and more points."""
        return [self.key]

    def values(self, model: Model, request: Request) -> Array:
        raise NotImplementedError

    def chances(self) -> Array:
        raise NotImplementedError

    def accepts(self, text: str) -> bool:
        return self._equals(self._read(text)[0])

    def check(self, text: str) -> Result:
        formula, read_as = self._read(text)
        if self._equals(formula):
            is_idle = formula.working.bare and set(formula.working.declarations) - formula.working.used
            return replace(RIGHT, read_as=read_as, doubt="has a line that its result does not use" if is_idle else "")
        if found := _OPEN_EXPONENT.search(formula.expression.span.text):
            raise two_readings(f"e^({found[1]}{found[2]})", f"e^({found[1]}){found[2]}")
        return replace(wrong(self._diagnosed(formula)), read_as=read_as)

    def slips_that_pass(self) -> list[Slip]:
        usual = [slip for slip in slips(self, usual_only=True) if slip.values.shape == self.key.values.shape]
        return [slip for slip in usual if not len(self.key.misses(slip.values))]

    @cached_property
    def _slips(self) -> list[Slip]:
        return [slip for slip in slips(self) if slip.values.shape == self.key.values.shape]

    def _key_of(self, points: dict[str, Array], values: Array, is_bounded: bool = False) -> Key:
        return Key.of(points, values, float(self.problem.tolerance or 0), is_bounded)

    def _equals(self, formula: Formula) -> bool:
        keys = self.keys_for(formula)
        return keys[-1].is_met_by(formula) or is_rounded_from(formula, keys, _LEAST_DIGITS)

    def _diagnosed(self, formula: Formula) -> Mistake:
        if is_rounded_from(formula, self.keys_for(formula), _LEAST_DIGITS - 1):
            return COARSE
        values = formula.at(self.points)
        # A mistake that the usual points cannot tell from the key explains nothing.
        for slip in self._slips if len(self.key.misses(values)) else ():
            if not len(self._key_of(self.points, slip.values, is_bounded=True).misses(values)):
                return slip.mistake
        return self._unexplained(formula)

    def _read(self, text: str) -> tuple[Formula, str]:
        """The formula in the problem's own variables, and a sentence that says how it was read."""
        text, unit = tidied(text, [*self.points, *self._meanings], self.request.name in _WITH_A_UNIT)
        formula = written = formula_in(text)
        if meant := {name: self._meanings[name] for name in written.variables if name in self._meanings}:
            formula = formula_in(with_words(text, meant))
        unknown = [name for name in formula.variables if name not in self.points and not self._is_constant(name)]
        for name in unknown:
            refuse_question(name)
        refuse_unknown(unknown, self.points, "a variable of this formula")
        complements = [f"`{name}` is `{meaning[1:-1]}`" for name, meaning in meant.items() if " - " in meaning]
        where = f", where {' and '.join(complements[:4])}" if complements else ""
        return formula, f"Read as {written.described(self.points)}{where}.{self._about(unit) if unit else ''}"

    def _about(self, unit: Unit) -> str:
        """A unit is not converted, since it would not say which unit `t` is in."""
        clock = self.problem.model.evaluation.names.clock.base
        wanted = self.problem.unit or (str(Unit(clock, power=_WITH_A_UNIT[self.request.name])) if clock else "")
        if not wanted:
            return f" The unit, {unit}, is ignored."
        bases = {SPELLINGS.get(word) for word in re.findall(r"\w+", wanted.lower())}
        if unit.base not in bases or unit.power != _WITH_A_UNIT[self.request.name]:
            raise SpecError(f"The unit of this formula is `{wanted}`, not `{unit}`. Give it in that unit.")
        return ""

    @cached_property
    def _meanings(self) -> dict[str, str]:
        return other_names(self.points, self.problem.model.evaluation.names.declarations, self._has_components)

    def _is_constant(self, name: str) -> bool:
        return name in CONSTANTS

    def _unexplained(self, formula: Formula) -> Mistake:
        return Mistake(UNEXPLAINED, "This formula is not right. Try it on a case whose answer you know.")


class StructureFormulaChecker(FormulaChecker):
    """R in the reliabilities of the components, or in one `p` for them all."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        draw = random.Random(0)
        self.is_polynomial = problem.request.name == "polynomial"
        self._has_components = not self.is_polynomial
        self.chance_of = {
            name: np.array([1 / (1 + (1 / centre - 1) * math.exp(draw.uniform(-0.8, 0.8))) for centre in _CENTRES])
            for name in (["p"] if self.is_polynomial else problem.model.components)
        }
        # The argument tells the diagnosis that no lifetime is involved.
        self.request = Request("reliability", {"in_components": True}, problem.request.span)
        self.key = self._key_of(self.chance_of, self.values(problem.model, self.request), True)

    def values(self, model: Model, request: Request) -> Array:
        chances = self._chances_in(model)
        works, fails = model.evaluation.system.structure.log_chances(np.log(chances), np.log1p(-chances))
        return np.exp(works if request.name == "reliability" else fails)

    def chances(self) -> Array:
        return self._chances_in(self.problem.model)

    def _is_constant(self, name: str) -> bool:
        """Among components, `E` is a slip for one of them."""
        return name in CONSTANTS and name != "E"

    def _chances_in(self, model: Model) -> Array:
        rows = []
        for name in model.components:
            # A misreading of the spec may have made copies of a component.
            while name not in self.chance_of and "[" in name:
                name = name.rpartition("[")[0]
            refuse_unknown(["p" if self.is_polynomial else name], self.chance_of)
            rows.append(self.chance_of["p" if self.is_polynomial else name])
        return np.reshape(rows, (-1, len(_CENTRES)))

    def _unexplained(self, formula: Formula) -> Mistake:
        if not self.is_polynomial:
            states = np.random.default_rng(0).random((len(self.points), 256)) < np.resize(_CENTRES, 256)
            logs = np.where(states, 0.0, -np.inf), np.where(states, -np.inf, 0.0)
            works = np.exp(self.problem.model.evaluation.system.structure.log_chances(*logs)[0])
            corners = self._key_of(dict(zip(self.points, states.astype(float), strict=True)), works, is_bounded=True)
            if not len(corners.misses(formula.at(corners.points))):
                return ONLY_AT_CORNERS
        return super()._unexplained(formula)


class MeasureFormulaChecker(FormulaChecker):
    """A measure of a lifetime, in `t` and the spec's symbols. The times are those at which failures happen."""

    def __init__(self, problem: Problem) -> None:
        measure = problem.request.arguments["measure"].lower()
        if measure not in _MEASURES:
            advice = did_you_mean(measure, _MEASURES) or f" Choose {listed(_MEASURES, 'or')}."
            raise SpecError(f"`{measure}` is not a measure.{advice}", problem.request.span)
        self.request = Request(measure, {}, problem.request.span)
        super().__init__(problem)
        trials = Trials(problem.model, self.request)
        self.trials = [trial for trial, _ in trials.usual]
        self.key = self._key_for(trials.usual)
        wide = deep = trials.usual + trials.over_decades()
        if not problem.tolerance:  # which holds where failures happen: far out, any change of a rate would exceed it
            wide = wide + trials.at_extreme_times((_UNDERFLOW, 0))
            deep = wide + trials.at_extreme_times((_DEEPEST, _UNDERFLOW))
        self._first_key, self._wide_key, self._deep_key = map(self._key_for, (trials.usual[:2], wide, deep))

    def keys_for(self, formula: Formula) -> list[Key]:
        """A hazard has a value long after R underflows. Only a sum of powers is sure to be computable there."""
        has_functions = any(isinstance(node, tree.Call) for node in formula.nodes) or {"e", "E"} & {*formula.variables}
        return [self._first_key, self.key, self._wide_key if has_functions else self._deep_key]

    def values(self, model: Model, request: Request) -> Array:
        return np.concatenate([trial.values(model, request) for trial in self.trials])

    def chances(self) -> Array:
        return np.hstack([component_chances(self.problem.model.given(**at), times) for at, times in self.trials])

    def _key_for(self, tried: list[Tried]) -> Key:
        points = points_of([trial for trial, _ in tried], has_time=self.request.name != "mttf")
        return self._key_of(points, np.concatenate([values for _, values in tried]))


def formula_checker(problem: Problem) -> FormulaChecker:
    return (MeasureFormulaChecker if problem.request.arguments else StructureFormulaChecker)(problem)
