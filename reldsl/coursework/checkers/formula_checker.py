"""Checking a formula by its values at random points. The key's values come from the model, with no algebra."""

import math
import random
import re
import unicodedata
from dataclasses import replace
from functools import cached_property

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.agreement import Key, is_rounded_from
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.diagnosis import Slip, slips
from reldsl.coursework.checkers.names import refuse_unknown
from reldsl.coursework.checkers.problem import Problem, component_chances
from reldsl.coursework.checkers.result import RIGHT, UNEXPLAINED, Mistake, Result, wrong
from reldsl.coursework.checkers.trials import Trials, Tried, points_of
from reldsl.coursework.readers.formula_reader import CONSTANTS, Formula, read_formula, without_time_argument
from reldsl.coursework.readers.text import refuse_question
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.vocabulary.question import Request
from reldsl.language import tree
from reldsl.lifetimes.distribution import Array

_LEAST_DIGITS = 3
_UNDERFLOW, _DEEPEST = -600, -1e5  # values of log R; beyond the second, the key runs short of digits
_MEASURES = ("reliability", "unreliability", "density", "hazard", "cumulative_hazard", "mttf", "mean_residual_life")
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
        return self._equals(self._read(text))

    def check(self, text: str) -> Result:
        formula = self._read(text)
        result = RIGHT if self._equals(formula) else wrong(self._diagnosed(formula))
        return replace(result, read_as=f"Read as {read_formula(text).described(self.points)}.")

    def slips_that_pass(self) -> list[Slip]:
        return [slip for slip in self._slips if not len(self.key.misses(slip.values))]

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

    def _read(self, text: str) -> Formula:
        formula = read_formula(text)
        if meant := {name: self._meaning(name) for name in formula.variables if name not in self.points}:
            text = without_time_argument(text)
            formula = read_formula(re.sub(r"\w+(?:\[[0-9]+\])*", lambda word: meant.get(word[0], word[0]), text))
        unknown = [name for name in formula.variables if name not in self.points and not self._is_constant(name)]
        for name in unknown:
            refuse_question(name)
        refuse_unknown(unknown, self.points, "a variable of this formula")
        return formula

    def _is_constant(self, name: str) -> bool:
        return name in CONSTANTS

    def _meaning(self, name: str) -> str:
        """What to put for a name that is not a variable: `mu1` for `μ1` or `mu_1`, and otherwise the name itself."""
        return next((known for known in self.points if _spelt_out(known) == _spelt_out(name)), name)

    def _unexplained(self, formula: Formula) -> Mistake:
        return Mistake(UNEXPLAINED, "This formula is not right. Try it on a case whose answer you know.")


class StructureFormulaChecker(FormulaChecker):
    """R in the reliabilities of the components, or in one `p` for them all."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        draw = random.Random(0)
        self.is_polynomial = problem.request.name == "polynomial"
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

    def _meaning(self, name: str) -> str:
        """Books write the reliability of `X1` as `p1` or `R_1`, that of `A` as `p_A`, and 1 minus it with a `q`."""
        forms = [re.sub("^[pqR]_?", "", name), re.sub("^[pqRX]_?(?=[0-9]+$)", "X", name)]
        if self.is_polynomial:
            forms = ["p"] if name == "q" else []
        found = next((form for form in forms if form in self.points), None)
        if found is None:
            return super()._meaning(name)
        return f"(1 - {found})" if name.startswith("q") else found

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


def _spelt_out(name: str) -> str:
    """With each small Greek letter as its English name, and no underscores."""
    spelt = re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), name)
    return spelt.replace("lamda", "lambda").replace("_", "")
