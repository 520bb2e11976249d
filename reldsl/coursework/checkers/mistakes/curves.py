"""Wrong rules for R, F, f, h, H and availability at a time, from new or from an age."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from math import factorial
from typing import Any

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Asked, Case, WrongRule, told
from reldsl.coursework.checkers.mistakes.usual import AGE_IGNORED, RATE_FOR_MEAN
from reldsl.evaluator.systems.compound import Compound
from reldsl.evaluator.vocabulary.law import plain
from reldsl.evaluator.words.distributions import Exponential
from reldsl.evaluator.words.repairable import Repairable
from reldsl.evaluator.words.standby import Standby
from reldsl.evaluator.words.transformed import Mixture
from reldsl.lifetimes import measures

_CHANCES = ("reliability", "unreliability")
_CURVES = {
    "reliability": ("R", "the reliability R, the chance of lasting beyond t"),
    "unreliability": ("F", "the unreliability F, the chance of failing by t"),
    "density": ("f", "the density f = h R, the rate of failure among all the units that started"),
    "hazard": ("h", "the hazard h = f / R, the rate of failure among the survivors"),
    "cumulative_hazard": ("H", "the cumulative hazard H = -ln R, the area under the hazard"),
}
# A number can match by chance, so only the likely pairs are tried. A formula cannot.
_TAKEN_FOR = {
    "density": ["reliability", "unreliability"],
    "hazard": ["cumulative_hazard", "unreliability"],
    "cumulative_hazard": ["hazard", "unreliability", "reliability"],
}


def other_curves(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in _CURVES or not asked.system.is_timed:
        return
    letter, meaning = _CURVES[asked.name]
    for other in (
        [name for name in _CURVES if name != asked.name] if case.is_formula else _TAKEN_FOR.get(asked.name, [])
    ):
        mistake = told(f"{_CURVES[other][0]} for {letter}", f"This is {_CURVES[other][1]}. You need {meaning}.")
        yield WrongRule(mistake, partial(Asked.instead, name=other))
    if asked.name == "hazard":
        advice = "This is the reciprocal of the failure rate, and so a time. A rate is failures per unit of time."
        yield WrongRule(told(RATE_FOR_MEAN.label, advice), lambda a: np.divide(1, a.right()))
        advice = "This is an average rate, but the hazard changes with age. Find h = f / R at the time[ {0}] itself."
        mistake = told("hazard taken as constant", advice, case.argument("t"))
        yield WrongRule(mistake, lambda a: a.instead("cumulative_hazard") / a.t)
        yield WrongRule(mistake, lambda a: np.full(a.t.shape, 1 / a.model.mttf()))
        advice = "This divides the density by F. The hazard is f / R: it is about the units that still work."
        yield WrongRule(told(f"{letter} as f / F", advice), lambda a: a.instead("density") / a.instead("unreliability"))
    if asked.name == "cumulative_hazard":
        advice = "This takes a logarithm to base 10. H = -ln R needs the natural logarithm."
        yield WrongRule(told("wrong logarithm", advice), lambda a: a.right() / np.log(10))
    if asked.name in ("hazard", "density", "cumulative_hazard"):
        advice = "The sign is wrong. R falls, so f = -dR/dt and H = -ln R each need a minus sign."
        yield WrongRule(told("sign lost", advice), lambda a: -a.right())


def short_cuts(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in (*_CHANCES, "cumulative_hazard") or not asked.system.is_timed:
        return
    law = asked.system.sole_law
    if asked.name in _CHANCES and law and not isinstance(law, Compound):
        advice = "This takes F to be λt, or in general H. That is only near F = 1 - exp(-H) while H is very small."
        yield WrongRule(told("λt for F", advice), lambda a: a.from_chance(1 - a.instead("cumulative_hazard")))
        advice = "This puts the hazard h in the exponent. R = exp(-H), where H is the integral of h from 0 to t."
        yield WrongRule(told("h for H", advice), lambda a: a.from_chance(np.exp(-_h(a))))
    if law and not isinstance(law, Exponential):
        advice = "This treats the life as exponential, with R = exp(-t/MTTF). That needs a constant hazard."
        yield WrongRule(told("exponential assumed", advice), lambda a: a.from_chance(np.exp(-a.t / a.model.mttf())))
    if asked.name == "cumulative_hazard" or (law and not isinstance(law, Compound)):
        advice = "This multiplies the hazard by the time. The hazard changes with age, so integrate it to get H."
        yield WrongRule(told("hazard taken as constant", advice), lambda a: a.from_chance(np.exp(-_h(a) * a.t)))


def poisson_sums(case: Case, asked: Asked) -> Iterator[WrongRule]:
    """For like exponential units in cold standby."""
    law = asked.system.sole_law
    if asked.name in _CHANCES and isinstance(law, Standby) and (law.dormant, law.switch) == (0, 1):
        if len({unit.sole_law for unit in law.units}) > 1 or not isinstance(law.units[0].sole_law, Exponential):
            return
        rule = "The block survives any number of failures from 0 up to the number of spares: add those Poisson terms."
        for label, advice, total in [
            ("one term or the sum", "This is only the last term.", lambda x, n: x ** (n - 1) / factorial(n - 1)),
            ("zero term left out", "This leaves out the chance of no failure.", _without_zero),
            ("factorial left out", "This leaves out the factorials.", lambda x, n: sum(x**k for k in range(n))),
        ]:
            yield WrongRule(told(label, f"{advice} {rule}"), partial(_by_poisson, total))


def _without_zero(mean: Any, units: int) -> Any:
    return sum(mean**k / factorial(k) for k in range(1, units))


def _by_poisson(total: Any, asked: Asked) -> Any:
    if not isinstance(law := asked.system.sole_law, Standby):
        return asked.right()
    mean = asked.t / measures.mttf(law.lives[0])
    return asked.from_chance(np.exp(-mean) * total(mean, len(law.units)))


def added_means(case: Case, asked: Asked) -> Iterator[WrongRule]:
    laws = asked.system.component_laws
    if asked.name in _CURVES and len(laws) > 1 and all(isinstance(law, Exponential) for law in laws):
        advice = (
            "This adds the parts' mean lives, and treats the system as one exponential life. Means do not add here."
        )
        yield WrongRule(told("means added", f"{advice} Combine the parts' reliabilities."), _as_one_life)


def _as_one_life(asked: Asked) -> Any:
    rate = 1 / sum(measures.mttf(law.lifetime) for law in asked.system.component_laws)
    works = np.exp(-rate * asked.t)
    return {"hazard": np.full(works.shape, rate), "density": rate * works}.get(asked.name, asked.from_chance(works))


def _h(asked: Asked) -> Any:
    return asked.instead("hazard")


def added_hazards(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name != "hazard" or "age" in asked.arguments:
        return
    if isinstance(asked.system.sole_law, Mixture):
        advice = "This weights the hazards by the shares at the start. The weak die first, so the shares change."
        yield WrongRule(told("hazards averaged", advice), _by_first_shares)
    elif len(asked.system.component_laws) > 1:
        rule = "Hazards add for parts in series, and follow no simple rule otherwise: find R, and then h = f / R."
        for verb, combine in [("adds", np.sum), ("multiplies", np.prod), ("averages", np.mean)]:
            mistake = told("hazards wrongly combined", f"This {verb} the hazards of the parts. {rule}")
            yield WrongRule(mistake, partial(_of_hazards, combine))


def _of_hazards(combine: Any, asked: Asked) -> Any:
    hazards = [np.exp(law.lifetime.log_hazard(asked.t.ravel())) for law in asked.system.component_laws]
    return combine(hazards, axis=0).reshape(asked.t.shape)


def _by_first_shares(asked: Asked) -> Any:
    if not isinstance(mixture := asked.system.sole_law, Mixture):
        return asked.right()
    hazards = [plain(share) * np.exp(law.lifetime.log_hazard(asked.t.ravel())) for share, law in mixture.parts]
    return np.sum(hazards, axis=0).reshape(asked.t.shape)


def conditions(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in _CHANCES or case.is_formula:
        return
    if np.any(age := asked.arguments.get("age", 0)) and not np.ndim(age):
        yield from _from_age(np.asarray(age), case.argument("age"))
    elif isinstance(asked.system.sole_law, Exponential) and "age" not in asked.arguments:
        # With no memory the key needs no age, so an age that the problem gives is a number that the key does not use.
        needed = case.model.evaluation.rests_on(case.ask)
        unused = [x for name, x in case.values.named.items() if name not in needed and isinstance(x, Decimal)]
        for unused_age in map(float, unused[:2]):
            advice = "This counts the time already survived. With a constant hazard, a survivor is as good as new."
            yield WrongRule(told(AGE_IGNORED.label, advice), partial(_from_new, unused_age))
            yield next(_from_age(np.asarray(unused_age), ""))


def _from_new(age: float, asked: Asked) -> Any:
    return asked.instead(asked.name, t=asked.t + age)


def _from_age(age: Any, figure: str) -> Iterator[WrongRule]:
    def rule(advice: str, works: Any) -> WrongRule:
        advice += " Given survival to the age[ of {0}], the chance of lasting a further t is R(age + t) / R(age)."
        mistake = told("conditional survival mishandled", advice, figure)
        return WrongRule(mistake, lambda a: a.from_chance(works(*map(a.model.reliability, (age, a.t, age + a.t)))))

    yield rule("This does not divide by the chance of reaching that age.", lambda start, _, end: 1 - (start - end))
    yield rule("This takes the further time for the total age.", lambda start, further, _: further / start)
    yield rule("This counts failures before that age too.", lambda start, _, end: 1 - (1 - end) / start)


def availabilities(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in (*_CHANCES, "availability", "unavailability") or not asked.system.is_repairable:
        return
    time = case.argument("t")
    if asked.name in _CHANCES:
        advice = (
            "This is an availability, which allows failures that are repaired. Here none may occur[ up to time {0}]."
        )
        mistake = told("availability for reliability", advice, time)
        yield WrongRule(mistake, lambda a: a.from_chance(a.model.availability(a.t)))
        yield WrongRule(mistake, lambda a: a.from_chance(np.full(a.t.shape, a.model.availability())))
    elif "t" in asked.arguments:
        advice = "This is the chance of no failure at all[ up to time {0}]. A system that was repaired is up too."
        mistake = told("reliability for availability", advice, time)
        yield WrongRule(mistake, lambda a: a.from_chance(a.model.reliability(a.t)))
        advice = "This is the long-run value. The system starts in working order, which still matters[ at time {0}]."
        mistake = told("long run for point availability", advice, time)
        yield WrongRule(mistake, lambda a: np.full(a.t.shape, a.instead(a.name, t=None)))
        if isinstance(law := asked.system.sole_law, Repairable):
            for which, span in [("failure", law.life), ("repair", law.repair)]:
                advice = (
                    f"This has only the {which} rate in the exponent. The transient term needs the sum of both rates."
                )
                yield WrongRule(told("one rate for their sum", advice), partial(_fading, measures.mttf(span.built)))


def _fading(mean: float, asked: Asked) -> Any:
    steady = asked.model.availability()
    return asked.from_chance(steady + (1 - steady) * np.exp(-asked.t / mean))
