"""Wrong rules for R, F, f, h, H and availability at a time, from new or from an age."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Asked, Case, WrongRule, told
from reldsl.coursework.checkers.mistakes.usual import AGE_IGNORED, RATE_FOR_MEAN
from reldsl.evaluator.words.distributions import Exponential
from reldsl.evaluator.words.transformed import Mixture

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
    "unreliability": ["density"],
    "density": ["reliability", "unreliability"],
    "hazard": ["cumulative_hazard", "unreliability"],
    "cumulative_hazard": ["hazard", "unreliability", "reliability"],
}


def other_curves(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in _CURVES or not asked.system.is_timed:
        return
    letter, meaning = _CURVES[asked.name]
    for other in _CURVES if case.is_formula else _TAKEN_FOR.get(asked.name, []):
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
    if asked.name in _CHANCES:
        advice = "This takes F to be λt, or in general H. That is only near F = 1 - exp(-H) while H is very small."
        yield WrongRule(told("λt for F", advice), lambda a: a.from_chance(1 - a.instead("cumulative_hazard")))
    if isinstance(asked.system.sole_law, Exponential):
        return
    advice = "This treats the life as exponential, with R = exp(-t/MTTF). That holds only if the hazard is constant."
    yield WrongRule(told("exponential assumed", advice), lambda a: a.from_chance(np.exp(-a.t / a.model.mttf())))
    if len(asked.system.component_laws) == 1 or asked.name == "cumulative_hazard":
        advice = "This multiplies the hazard by the time. The hazard changes with age, so integrate it to get H."
        yield WrongRule(told("hazard taken as constant", advice), lambda a: a.from_chance(np.exp(-_h(a) * a.t)))
    if len(asked.system.component_laws) == 1 and asked.name in _CHANCES:
        advice = "This puts the hazard h in the exponent. R = exp(-H), where H is the integral of h from 0 to t."
        yield WrongRule(told("h for H", advice), lambda a: a.from_chance(np.exp(-_h(a))))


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
            yield WrongRule(mistake, lambda a, combine=combine: combine(_hazards(a), axis=0).reshape(a.t.shape))


def _hazards(asked: Asked) -> list[Any]:
    return [np.exp(law.lifetime.log_hazard(asked.t.ravel())) for law in asked.system.component_laws]


def _by_first_shares(asked: Asked) -> Any:
    parts = getattr(asked.system.sole_law, "parts", ())
    hazards = [float(share) * np.exp(law.lifetime.log_hazard(asked.t.ravel())) for share, law in parts]
    return np.sum(hazards, axis=0).reshape(asked.t.shape) if hazards else np.nan


def conditions(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in _CHANCES or case.is_formula:
        return
    if np.any(age := asked.arguments.get("age", 0)):
        yield from _from_age(np.asarray(age), case.argument("age"))
    elif isinstance(asked.system.sole_law, Exponential):
        # With no memory the key needs no age, so an age that the problem gives is a number that the key does not use.
        needed = case.model.evaluation.rests_on(case.ask)
        unused = [x for name, x in case.values.named.items() if name not in needed and isinstance(x, Decimal)]
        for unused_age in map(float, unused[:2]):
            advice = "This counts the time already survived. With a constant hazard, a survivor is as good as new."
            yield WrongRule(told(AGE_IGNORED.label, advice), lambda a, age=unused_age: a.instead(a.name, t=a.t + age))
            yield next(_from_age(np.asarray(unused_age), ""))


def _from_age(age: Any, figure: str) -> Iterator[WrongRule]:
    def rule(advice: str, works: Any) -> WrongRule:
        advice += " Given survival to the age[ of {0}], the chance of lasting a further t is R(age + t) / R(age)."
        mistake = told("conditional survival mishandled", advice, figure)
        return WrongRule(mistake, lambda a: a.from_chance(works(*map(a.model.reliability, (age, a.t, age + a.t)))))

    yield rule("This does not divide by the chance of reaching that age.", lambda start, _, end: 1 - (start - end))
    yield rule("This takes the further time for the total age.", lambda start, further, _: further / start)
    yield rule("This counts failures before that age too.", lambda start, _, end: 1 - (1 - end) / start)
    yield rule("This divides the chances of failing.", lambda start, _, end: 1 - (1 - start) / (1 - end))
    yield rule("This multiplies by R(age).", lambda start, _, end: start * end)


def availabilities(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in (*_CHANCES, "availability", "unavailability") or not asked.system.is_repairable:
        return
    time = case.argument("t")
    if asked.name in _CHANCES:
        advice = "This is an availability, which allows failures that are repaired. Here none may occur[ up to {0}]."
        mistake = told("availability for reliability", advice, time)
        yield WrongRule(mistake, lambda a: a.from_chance(a.model.availability(a.t)))
        yield WrongRule(mistake, lambda a: a.from_chance(np.full(a.t.shape, a.model.availability())))
    elif "t" in asked.arguments:
        advice = "This is the chance of no failure at all[ up to {0}]. It may also have failed, and been repaired."
        mistake = told("reliability for availability", advice, time)
        yield WrongRule(mistake, lambda a: a.from_chance(a.model.reliability(a.t)))
        advice = "This is the long-run value. The system starts in working order, which still matters[ at time {0}]."
        mistake = told("long run for point availability", advice, time)
        yield WrongRule(mistake, lambda a: np.full(a.t.shape, a.instead(a.name, t=None)))
