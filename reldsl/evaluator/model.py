"""A model, and every question that it answers."""

from __future__ import annotations

import copy
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reldsl.errors import SpecError, SpecWarning, did_you_mean, listed
from reldsl.evaluator.arithmetic import decimals
from reldsl.evaluator.questions import asking, optima, solving, totals  # noqa: F401 (some only fill the table)
from reldsl.evaluator.questions.answers import (
    IMPORTANCE_MEASURES,
    Ageing,
    Bounds,
    Importance,
    NameSet,
    in_natural_order,
)
from reldsl.evaluator.questions.inputs import as_answer, as_decimal, as_times
from reldsl.evaluator.questions.probability import probability_of
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.wording import as_goal
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary import question as reads
from reldsl.evaluator.vocabulary.law import NOTICEABLE_MASS, Kind
from reldsl.evaluator.vocabulary.parameters import comparison, random_quantity
from reldsl.evaluator.vocabulary.question import (
    A_RATE,
    A_TIME,
    CHANCE,
    COUNT,
    PURE,
    QUESTIONS,
    Request,
    Sort,
    question,
    read_comparison,
)
from reldsl.language import tree
from reldsl.language.parser import plain_name
from reldsl.lifetimes import ageing, measures, moments
from reldsl.lifetimes.counts import Count
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.structure.blocks import Component

if TYPE_CHECKING:
    from sympy import Expr

    from reldsl.evaluator.questions.simulation import Estimate

    StructureFunction: TypeAlias = Expr

Numbers = Any  # a float for one time, and an array for a list or an array of times
_TIMES: dict[str, Any] = {"t": reads.times, "age": reads.times}


class Model:
    """A spec that is ready for questions. It never changes: `given` makes another."""

    def __init__(self, spec: tree.Spec | Evaluation) -> None:
        self.evaluation = spec if isinstance(spec, Evaluation) else Evaluation(spec)
        vars(self.evaluation).setdefault("answerer", _exactly)
        if not isinstance(spec, Evaluation):
            self.evaluation.checked().questions  # noqa: B018 (so that a word that is no question is reported here)

    @property
    def _system(self) -> System:
        return self.evaluation.system

    @property
    def text(self) -> str:
        return self.evaluation.names.text

    @property
    def questions(self) -> list[str]:
        """The questions that the spec asks after `?`."""
        return [asked.span.text for asked, _ in self.evaluation.names.questions]

    @property
    def components(self) -> list[str]:
        return [component.name for component in self._system.structure.components]

    @property
    def warnings(self) -> list[SpecWarning]:
        return self.evaluation.warnings()

    def ask(self, question: str | tree.Expression) -> Any:
        """The answer to a question written as in a spec, such as "reliability(100)" or "mttf / 2 in years"."""
        return asking.ask(self.evaluation, self.evaluation.read(question))

    def given(self, /, **numbers: float) -> Self:
        """The same model with other values for some of its numbers or symbols."""
        changed = {}
        for name, number in numbers.items():
            self.evaluation.check_can_be_given(plain_name(name))
            changed[plain_name(name)] = as_decimal(number, name)
        other = copy.copy(self)
        other.evaluation = (self.evaluation.given(changed) if changed else self.evaluation).checked()
        return other

    def simulate(
        self, question: str | None = None, *, t: ArrayLike | None = None, n: int = 100_000, seed: int | None = 1
    ) -> Estimate:
        """An estimate from n random lives of the system, with a 95% interval."""
        from reldsl.evaluator.questions.simulation import simulate

        return simulate(self.evaluation, question, t, n, seed)

    @question(
        "reliability", "reliability(100)", "reliability(20, age=50)", **_TIMES, sort=CHANCE, opposite="unreliability"
    )
    def reliability(self, t: ArrayLike | None = None, *, age: ArrayLike | None = None) -> Numbers:
        """The chance of working through time t; with `age`, through a further t, having reached that age."""
        return as_answer(np.exp(self._log_chances("reliability", t, age)[0]))

    @question("unreliability", "unreliability(100)", **_TIMES, sort=CHANCE, opposite="reliability")
    def unreliability(self, t: ArrayLike | None = None, *, age: ArrayLike | None = None) -> Numbers:
        """The chance of failing by time t."""
        return as_answer(np.exp(self._log_chances("unreliability", t, age)[1]))

    @question("density(100)", **_TIMES, sort=A_RATE)
    def density(self, t: ArrayLike, *, age: ArrayLike | None = None) -> Numbers:
        """The density f of the time to failure."""
        log_works = self._log_chances("density", t, age)[0]
        with np.errstate(invalid="ignore", over="ignore"):
            density = np.exp(self._log_hazard("density", t, age) + log_works)
        return as_answer(np.where(log_works == -np.inf, 0.0, density))

    @question("hazard(100)", **_TIMES, sort=A_RATE)
    def hazard(self, t: ArrayLike, *, age: ArrayLike | None = None) -> Numbers:
        """The failure rate h = f / R of those that have survived to t."""
        with np.errstate(over="ignore"):
            return as_answer(np.exp(self._log_hazard("hazard", t, age)))

    @question("cumulative_hazard(100)", **_TIMES, sort=PURE)
    def cumulative_hazard(self, t: ArrayLike, *, age: ArrayLike | None = None) -> Numbers:
        """H = -ln R, the area under the hazard."""
        return as_answer(0.0 - self._log_chances("cumulative_hazard", t, age)[0])

    @question("mttf", sort=A_TIME)
    def mttf(self) -> float:
        """The mean time to failure: the area under R from 0, or `inf` if that has no end."""
        return float(measures.mttf(self._lifetime("mttf")))

    @question("reliable_life(0.9)", level=reads.share, sort=A_TIME)
    def reliable_life(self, level: float | Decimal) -> float:
        """The time at which R falls to this level."""
        exact = as_decimal(level, "level")
        if not 0 <= exact <= 1:
            raise SpecError(
                f"The level is the share that survives, between 0 and 1, but this is {decimals.shown(exact)}. "
                "For the B10 life, by which 10% have failed, write `0.9` or `90%`."
            )
        chances = decimals.fixed(exact)
        return float(measures.reliable_life(self._lifetime("reliable_life"), chances.log_works, chances.log_fails))

    @question("mean_residual_life(30)", t=reads.times, sort=A_TIME)
    def mean_residual_life(self, t: ArrayLike) -> Numbers:
        """The mean further life of those that have survived to t."""
        lifetime, times = self._lifetime("mean_residual_life"), as_times(t)
        further = [measures.mean_residual_life(lifetime, float(time)) for time in times.flat]
        return as_answer(np.reshape(further, times.shape))

    @question("mean", sort=A_TIME)
    def mean(self) -> float:
        """The mean of a block's life, which starts at 0; or of a lone distribution or count, over the whole line."""
        return moments.mean(self._quantity("mean"))

    @question("variance", sort=Sort(2))
    def variance(self) -> float:
        """The mean squared distance from the `mean`, or `inf` if that has no end."""
        return moments.variance(self._quantity("variance"))

    @question("sd", sort=A_TIME)
    def sd(self) -> float:
        """The standard deviation: the square root of the `variance`."""
        return moments.sd(self._quantity("sd"))

    @question("median", sort=A_TIME)
    def median(self) -> float:
        """The value by which half have failed."""
        return moments.quantile(self._quantity("median"), decimals.fixed(Decimal("0.5")))

    @question("quantile(0.1)", share=reads.share, sort=A_TIME)
    def quantile(self, share: float | Decimal) -> float:
        """The least value by which this share have failed, so `quantile(0.1)` is the B10 life."""
        exact = as_decimal(share, "share")
        if not 0 < exact < 1:
            raise SpecError(
                f"A quantile takes the share that have failed, above 0 and below 1, but this is "
                f"{decimals.shown(exact)}. For the tenth percentile, write `0.1` or `10%`."
            )
        return moments.quantile(self._quantity("quantile"), decimals.fixed(decimals.complement(exact)))

    @question("minimal_paths", "minimal_paths(order=2)", order=reads.whole_number)
    def minimal_paths(self, order: int | None = None) -> list[NameSet]:
        """The smallest sets whose working keeps the system working; with `order`, those of at most that size."""
        return _named(self._system.structure.minimal_paths(order))

    @question("minimal_cuts", "minimal_cuts(order=2)", order=reads.whole_number)
    def minimal_cuts(self, order: int | None = None) -> list[NameSet]:
        """The smallest sets whose failure fails the system; with `order`, those of at most that size."""
        return _named(self._system.structure.minimal_cuts(order))

    @question("count_paths", sort=COUNT)
    def count_paths(self) -> int:
        """The number of minimal paths, found without listing them."""
        return self._system.structure.count_paths()

    @question("count_cuts", sort=COUNT)
    def count_cuts(self) -> int:
        """The number of minimal cuts, found without listing them."""
        return self._system.structure.count_cuts()

    @question("bounds", "bounds(100)", t=reads.times, sort=CHANCE)
    def bounds(self, t: ArrayLike | None = None) -> Bounds:
        """The lower bound on reliability from the minimal cuts, and the upper from the minimal paths."""
        system = self._system.unrepaired
        if self._system.repair_prolongs_life:
            raise SpecError("These bounds would ignore the repairs. Ask for `reliability` or `availability`.")
        ends = system.over_time(
            self._times("bounds", t), lambda at: system.structure.bounds(*system.component_chances(at))
        )
        return Bounds(*map(as_answer, ends))

    @question("structure_function")
    def structure_function(self) -> StructureFunction:
        """The function that is 1 when the system works, of a variable for each component that is 1 when it does."""
        from reldsl.evaluator.systems import closed_forms

        return closed_forms.in_components(self._system.structure)

    @question("formula", "formula(hazard)", "formula(mttf)", measure=reads.word)
    def formula(self, measure: str | None = None) -> Expr:
        """R in the components' reliabilities; or, for a measure, its closed form in `t` and the spec's symbols."""
        from reldsl.evaluator.systems import closed_forms

        if measure is None:
            return closed_forms.in_components(self._system.structure)
        return closed_forms.of_measure(self._system, str(measure).lower())

    @question("polynomial")
    def polynomial(self) -> Expr:
        """R when every component works with probability `p`."""
        from reldsl.evaluator.systems import closed_forms

        return closed_forms.polynomial(self._system.structure)

    @question("ageing")
    def ageing(self) -> Ageing:
        """Which of IFR, IFRA, DFR and DFRA hold, and how that was decided."""
        return Ageing.of(ageing.classify(self._lifetime("ageing")))

    @question("ifr_bounds(mean=0.5, t=1)", mean=reads.time, t=reads.times, sort=CHANCE)
    def ifr_bounds(self, *, t: ArrayLike, mean: float | None = None) -> Bounds:
        """The bounds on R(t) for any IFR lifetime with this mean, which by default is the system's."""
        return self._class_bounds("IFR", ageing.ifr_bounds, t, mean)

    @question("ifra_bounds(mean=0.5, t=0.25)", mean=reads.time, t=reads.times, sort=CHANCE)
    def ifra_bounds(self, *, t: ArrayLike, mean: float | None = None) -> Bounds:
        """The bounds on R(t) for any IFRA lifetime with this mean, which by default is the system's."""
        return self._class_bounds("IFRA", ageing.ifra_bounds, t, mean)

    @question("solve(m, reliability(100) == 0.5)", name=reads.word, goal=comparison, takes_of=False)
    def solve(self, name: str, goal: str | tree.Expression) -> float:
        """The value of a named number that meets the goal; with `>=` or `<=`, the least whole number that does."""
        return solving.solve(self, name, as_goal(read_comparison(goal, "solve"), name, self.evaluation.values.has))

    @question("probability(N <= 2)", event=comparison, sort=CHANCE, takes_of=False)
    def probability(self, event: str | tree.Expression) -> float:
        """The chance that a declared distribution or count meets a comparison."""
        written = read_comparison(event, "probability")
        call = self.evaluation.read(tree.Call("probability", (written,), written.span))
        return float(probability_of(read_comparison(tree.children(call)[0], "probability"), self.evaluation.values))

    @question(
        "importance(birnbaum)",
        "importance(criticality, 100)",
        "importance(birnbaum, 100, part=A)",
        measure=reads.word,
        t=reads.times,
        part=reads.word,
        sort=PURE,
    )
    def importance(
        self, measure: str = "birnbaum", t: ArrayLike | None = None, *, part: str | None = None
    ) -> Importance:
        """For each component: `birnbaum`, `structural`, `criticality`, `fussell_vesely`, `raw` or `rrw`."""
        measure, structure = str(measure).lower(), self._system.structure
        if measure not in IMPORTANCE_MEASURES:
            advice = did_you_mean(measure, IMPORTANCE_MEASURES) or f" Choose {listed(IMPORTANCE_MEASURES, 'or')}."
            raise SpecError(f"`{measure}` is not a measure of importance.{advice}")
        definition, shape = IMPORTANCE_MEASURES[measure], np.shape(as_times(0 if t is None else t))
        if measure == "structural":
            chances = (np.full((len(structure.components), int(np.prod(shape))), np.log(0.5)),) * 2
        elif self._system.is_repairable:
            definition += " Here a part has failed when it is down for repair."
            chances = self._log_availabilities(t)
        else:
            system = self._system.unrepaired
            chances = system.component_chances(self._times("importance", t, f"{measure}, ").ravel())
        rows = structure.importance(measure, *chances).reshape(-1, *shape)
        values = zip(self.components, list(rows) if shape else rows.tolist(), strict=True)
        every = Importance(values, measure, definition)
        return every if part is None else every.of(plain_name(part))

    @question("estimate(shape)", parameter=reads.word)
    def estimate(self, parameter: str) -> float:
        """A parameter that the system's `fit` has found, by any name that its family has for it."""
        from reldsl.evaluator.questions.estimates import estimate_of, the_fit

        return estimate_of(the_fit(self._system), str(parameter).lower())

    @question("signature", sort=CHANCE)
    def signature(self) -> list[float]:
        """For each i, the chance that the i-th component failure is the one that stops a system of like parts."""
        return [float(share) for share in self._system.structure.signature()]

    @question("availability", "availability(20)", t=reads.times, sort=CHANCE, opposite="unavailability")
    def availability(self, t: ArrayLike | None = None) -> Numbers:
        """The chance of being up at time t, or in the long run, with each repairable part repaired by itself."""
        return self._availabilities(t)[0]

    @question("unavailability", "unavailability(20)", t=reads.times, sort=CHANCE, opposite="availability")
    def unavailability(self, t: ArrayLike | None = None) -> Numbers:
        """The chance of being down at time t, or in the long run. It has its own digits, however small it is."""
        return self._availabilities(t)[1]

    def _availabilities(self, t: ArrayLike | None) -> list[Numbers]:
        logs = self._system.structure.log_chances(*self._log_availabilities(t))
        return [as_answer(np.exp(log).reshape(() if t is None else as_times(t).shape)) for log in logs]

    def _quantity(self, asked: str) -> Distribution | Count:
        """A lone distribution or count as it is, and the life of anything else."""
        values, subject = self.evaluation.values, self.evaluation.subject
        if values.kind(subject) in (Kind.DISTRIBUTION, Kind.COUNT):
            return random_quantity(values, subject, asked).built
        if values.kind(subject) is Kind.NUMBER:
            advice = f"Name the one that you mean, as in `{asked}({'0.1, ' * (asked == 'quantile')}of=N)`"
            raise SpecError(f"`{asked}` needs a lifetime or a count, and `{subject.span.text}` is a number. {advice}.")
        return self._lifetime(asked)

    def _lifetime(self, asked: str) -> Distribution:
        lifetime = self._system.lifetime
        if not self._system.is_timed:
            raise SpecError(
                f"`{asked}` needs a lifetime, but every component here has a fixed probability. "
                "Ask for `reliability`, or give a component a lifetime, as in `A ~ exponential(mean=1000)`."
            )
        return lifetime

    def _times(self, asked: str, t: ArrayLike | None, before: str = "") -> Array:
        if t is None and self._system.is_timed:
            raise SpecError(f"This system has a lifetime, so `{asked}` needs a time. Write `{asked}({before}100)`.")
        return as_times(0.0 if t is None else t)

    def _log_chances(self, asked: str, t: ArrayLike | None, age: ArrayLike | None) -> tuple[Array, Array]:
        lifetime = self._system.lifetime
        if age is None:
            return lifetime.log_chances(self._times(asked, t))
        return measures.log_chances_from_age(lifetime, *_with_age(self._times(asked, t), age))

    def _log_availabilities(self, t: ArrayLike | None) -> tuple[Array, Array]:
        return self._system.log_availabilities(None if t is None else as_times(t).ravel())

    def _log_hazard(self, asked: str, t: ArrayLike, age: ArrayLike | None) -> Array:
        times, ages = _with_age(as_times(t), 0 if age is None else age)
        return np.where(times < 0, -np.inf, self._lifetime(asked).log_hazard(times + ages))

    def _class_bounds(self, name: str, bounds_at: Any, t: ArrayLike, mean: float | None) -> Bounds:
        if mean is None:
            if not self.evaluation.has_system:
                raise SpecError("There is no one system, so the bounds cannot use its mean. Give one: `mean=0.5`.")
            if name not in (classes := self.ageing()):
                cure = "It is IFRA: ask for `ifra_bounds`" if "IFRA" in classes else "Ask for its `reliability`"
                raise SpecError(
                    f"The system is not {name}, so these bounds need not hold for it. {cure}. "
                    f"For some other life that is {name}, give its mean, as in `mean=0.5`."
                )
            if self.unreliability(0) >= NOTICEABLE_MASS:
                raise SpecError("These bounds hold for a system that works at time 0, and this one may not.")
            mean = self.mttf()
        if not as_decimal(mean, "mean") > 0:
            raise SpecError(f"`mean` must be a positive number, but it is {mean:g}.")
        times = as_times(t)
        ends = np.reshape([bounds_at(float(mean), float(time)) for time in times.flat], (*times.shape, 2))
        return Bounds(as_answer(ends[..., 0]), as_answer(ends[..., 1]))


def _exactly(evaluation: Evaluation, request: Request) -> Any:
    return QUESTIONS[request.name].answer(Model(evaluation), **request.arguments)


def _with_age(times: Array, age: ArrayLike) -> tuple[Array, Array]:
    ages = as_times(age, "age")
    if (ages < 0).any():
        raise SpecError("`age` cannot be negative. Write the time that the system has already survived.")
    try:
        times, ages = np.broadcast_arrays(times, ages)
    except ValueError:
        raise SpecError(
            "There are different numbers of times and ages. Give one of either, or as many of each."
        ) from None
    return times, ages


def _named(sets: list[tuple[Component, ...]]) -> list[NameSet]:
    rank = {name: i for i, name in enumerate(in_natural_order({c.name for members in sets for c in members}))}
    in_order = sorted(sets, key=lambda members: (len(members), sorted([rank[c.name] for c in members])))
    return [NameSet([component.name for component in members]) for members in in_order]
