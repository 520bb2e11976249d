"""Checking a formula by its values at random points. The key's values come from the model, with no algebra."""

from __future__ import annotations

import math
import random
import re
import unicodedata
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.names import refuse_unknown
from reldsl.coursework.diagnosis import Slip, slips
from reldsl.coursework.problem import Problem, answer_to, component_chances
from reldsl.coursework.readers.formulas import CONSTANTS, Formula, read_formula, without_time_argument
from reldsl.coursework.readers.text import refuse_question
from reldsl.coursework.result import RIGHT, UNEXPLAINED, Mistake, Result, wrong
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.questions import Request
from reldsl.language import tree
from reldsl.language.resolver import TIME
from reldsl.lifetimes.distribution import Array

_TOLERANCE = 1e-7
_CANCELLATION = 1e-12  # of the largest value, which is what adding terms of both signs may lose
_LEAST_DIGITS = 3
_MOST_ROUNDED = 12
_MEASURES = ("reliability", "unreliability", "density", "hazard", "cumulative_hazard", "mttf", "mean_residual_life")
_CENTRES = (0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 0.99)
_DRAWS = 6

COARSE = Mistake("too few digits", "The form is right, but a number in it is too coarse. Give more digits.")
ONLY_AT_CORNERS = Mistake(
    "structure function for reliability",
    "This agrees with the system when each variable is 0 or 1, but not for probabilities. "
    "Write `min` and `max` as products, multiply out, and replace each power of a variable by the variable.",
)


class FormulaChecker(Checker):
    """`points` has the values of each variable, and `targets` those of the key."""

    points: dict[str, Array]
    request: Request

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.targets = self.values(problem.model, self.request)

    def values(self, model: Model, request: Request) -> Array:
        raise NotImplementedError

    def chances(self) -> Array:
        raise NotImplementedError

    def accepts(self, text: str) -> bool:
        return self._equals(self._read(text), self.targets, _LEAST_DIGITS)

    def check(self, text: str) -> Result:
        formula = self._read(text)
        if self._equals(formula, self.targets, _LEAST_DIGITS):
            return RIGHT
        if self._equals(formula, self.targets, 2):
            return wrong(COARSE)
        values = formula.at(self.points)
        for slip in self._slips:
            if self._agree(values, slip.values):
                return wrong(slip.mistake)
        return wrong(self._unexplained(formula))

    def slips_that_pass(self) -> list[Slip]:
        return [slip for slip in self._slips if self._agree(slip.values, self.targets)]

    @cached_property
    def _slips(self) -> list[Slip]:
        return [slip for slip in slips(self) if slip.values.shape == self.targets.shape]

    def _read(self, text: str) -> Formula:
        formula = read_formula(text)
        if meant := {name: self._meaning(name) for name in formula.variables if name not in self.points}:
            text = without_time_argument(text)
            formula = read_formula(re.sub(r"\w+(?:\[[0-9]+\])*", lambda word: meant.get(word[0], word[0]), text))
        unknown = [name for name in formula.variables if name not in CONSTANTS and name not in self.points]
        for name in unknown:
            refuse_question(name)
        refuse_unknown(unknown, self.points, "a variable of this formula")
        return formula

    def _meaning(self, name: str) -> str:
        """What to put for a name that is not a variable: `mu1` for `μ1` or `mu_1`, and otherwise the name itself."""
        return next((known for known in self.points if _spelt_out(known) == _spelt_out(name)), name)

    def _unexplained(self, formula: Formula) -> Mistake:
        return Mistake(UNEXPLAINED, "This formula is not right. Try it on a case whose answer you know.")

    def _agree(self, values: Array, targets: Array, leeway: Array | float = 0.0) -> bool:
        size = np.abs(np.where(np.isfinite(targets), targets, 0))
        allowed = max(_TOLERANCE, float(self.problem.tolerance or 0)) * size + _CANCELLATION * size.max() + leeway
        with np.errstate(all="ignore"):
            return bool(np.all((values == targets) | (np.abs(values - targets) <= allowed)))

    def _equals(self, formula: Formula, targets: Array, least_digits: int) -> bool:
        """Whether they agree, allowing for the rounding of decimals such as 0.00333 that have enough digits."""
        values = formula.at(self.points)
        if self._agree(values, targets):
            return True
        # Agreement to seven digits at a third of the points is no accident, so the others may be lost in floats.
        with np.errstate(all="ignore"):
            is_mostly_equal = np.mean(np.abs(values - targets) <= _TOLERANCE * np.abs(targets)) >= 1 / 3
            if is_mostly_equal and self._agree(values, targets, formula.lost_in_floats(self.points)):
                return True
        rounded = [node for node in formula.nodes if isinstance(node, tree.Number) and _digits(node) >= least_digits]
        if not 0 < len(rounded) <= _MOST_ROUNDED:
            return False
        with np.errstate(all="ignore"):
            leeway = sum(np.abs(formula.at(self.points, {id(n): _rounded_up(n)}) - values) for n in rounded)
            # Large terms that cancel must not buy a wide margin.
            return self._agree(
                values, targets, np.minimum(1.05 * leeway, 10.0 ** (1 - least_digits) * 5 * abs(targets))
            )


class StructureFormulaChecker(FormulaChecker):
    """R in the reliabilities of the components, or in one `p` for them all."""

    def __init__(self, problem: Problem) -> None:
        draw = random.Random(0)
        self.is_polynomial = problem.request.name == "polynomial"
        self.points = {
            name: np.array([1 / (1 + (1 / centre - 1) * math.exp(draw.uniform(-0.8, 0.8))) for centre in _CENTRES])
            for name in (["p"] if self.is_polynomial else problem.model.components)
        }
        # The argument tells the diagnosis that no lifetime is involved.
        self.request = Request("reliability", {"in_components": True}, problem.request.span)
        super().__init__(problem)

    def values(self, model: Model, request: Request) -> Array:
        chances = self._chances_in(model)
        works, fails = model.evaluation.structure().log_chances(np.log(chances), np.log1p(-chances))
        return np.exp(works if request.name == "reliability" else fails)

    def chances(self) -> Array:
        return self._chances_in(self.problem.model)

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
            while name not in self.points and "[" in name:
                name = name.rpartition("[")[0]
            refuse_unknown(["p" if self.is_polynomial else name], self.points)
            rows.append(self.points["p" if self.is_polynomial else name])
        return np.reshape(rows, (-1, len(_CENTRES)))

    def _unexplained(self, formula: Formula) -> Mistake:
        if not self.is_polynomial:
            states = np.random.default_rng(0).random((len(self.points), 256)) < np.resize(_CENTRES, 256)
            logs = np.where(states, 0.0, -np.inf), np.where(states, -np.inf, 0.0)
            works = np.exp(self.problem.model.evaluation.structure().log_chances(*logs)[0])
            if self._agree(formula.at(dict(zip(self.points, states.astype(float), strict=True))), works):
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
        self.draws = self._drawn(problem.model)
        symbols = self.draws[0][0]
        self.points = {name: np.concatenate([np.full(len(t), at[name]) for at, t in self.draws]) for name in symbols}
        if measure != "mttf":
            self.points[TIME] = np.concatenate([times for _, times in self.draws])
        super().__init__(problem)

    def values(self, model: Model, request: Request) -> Array:
        return np.concatenate([self._values(model.given(**at), request, times) for at, times in self.draws])

    def chances(self) -> Array:
        return np.hstack([component_chances(self.problem.model.given(**at), times) for at, times in self.draws])

    def _values(self, model: Model, request: Request, times: Array) -> Array:
        arguments = {} if request.name == "mttf" else {"t": times}
        return np.ravel(answer_to(request._replace(arguments=arguments), model))

    def _drawn(self, model: Model) -> list[tuple[dict[str, float], Array]]:
        """Values for the symbols that the spec accepts and that give a finite answer, each with its times."""
        draw, symbols = random.Random(0), list(model.evaluation.names.symbols)
        if not symbols:
            return [({}, self._times(model, [centre + draw.uniform(0, 0.009) for centre in _CENTRES[::2]]))]
        draws = []
        for attempt in range(20 * _DRAWS):
            # A symbol may be a probability, which must be below 1, or a shape, which may need to be above it.
            share_below = 0.5 if attempt < 5 * _DRAWS else draw.choice([0, 1, draw.random()])
            at = {s: draw.uniform(0.4, 0.95) if draw.random() < share_below else draw.uniform(1.1, 3) for s in symbols}
            with suppress(SpecError):
                given = model.given(**at)
                times = self._times(given, [draw.uniform(0.1, 0.5), draw.uniform(0.5, 0.9)])
                if np.isfinite(self._values(given, self.request, times)).all():
                    draws.append((at, times))
            if len(draws) == _DRAWS:
                break
        if not draws:
            raise SpecError(
                f"No random values of {listed(symbols)} give this formula a finite value, so it cannot be checked. "
                "If some are tied together, write one in terms of the others, as in `1 - w`.",
                self.request.span,
            )
        return draws

    def _times(self, model: Model, shares: list[float]) -> Array:
        if self.request.name == "mttf" or not model.evaluation.is_timed():
            return np.ones(1)
        # Some systems may be dead from the start, or may never fail.
        first, last = model.reliability([0.0, 1e300])
        return np.array([model.reliable_life(last + share * (first - last)) for share in shares])


def formula_checker(problem: Problem) -> FormulaChecker:
    return (MeasureFormulaChecker if problem.request.arguments else StructureFormulaChecker)(problem)


def _spelt_out(name: str) -> str:
    """With each small Greek letter as its English name, and no underscores."""
    spelt = re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), name)
    return spelt.replace("lamda", "lambda").replace("_", "")


def _digits(number: tree.Number) -> int:
    """The significant digits of a decimal. A whole number is exact, and has none that could have been rounded."""
    _, digits, exponent = number.value.as_tuple()
    return len(digits) if int(exponent) < 0 and number.value else 0


def _rounded_up(number: tree.Number) -> float:
    return float(number.value) + float(Decimal((0, (5,), int(number.value.as_tuple().exponent) - 1)))
