"""Wrong rules for a mean, a spread, a percentile and a mean residual life."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Asked, Case, WrongRule, told
from reldsl.coursework.checkers.mistakes.usual import RATE_FOR_MEAN
from reldsl.evaluator.systems.compound import Compound
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.words.distributions import Normal
from reldsl.lifetimes import measures, moments
from reldsl.structure.blocks import Series

_AT_SCALE = float(np.exp(-1))  # R at the scale of a Weibull life


def means(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in ("mttf", "mean") or not asked.model.evaluation.has_components:
        return
    advice = "This is the reciprocal of the mean, and so a rate. A mean life is a time."
    yield WrongRule(told(RATE_FOR_MEAN.label, advice), lambda a: 1 / a.right())
    if len(asked.system.component_laws) > 1:
        yield from _of_parts(asked)
    elif not isinstance(asked.system.sole_law, Compound):
        advice = "This is the scale, the age by which 63% have failed. The mean is the area under R, and differs."
        yield WrongRule(told("scale for mean", advice), lambda a: a.model.reliable_life(_AT_SCALE))
        advice = "This is 1 over the hazard at the start, which is the mean only if the hazard stays constant."
        yield WrongRule(told("exponential assumed", advice), lambda a: 1 / a.model.hazard(0))
    if asked.system.repair_prolongs_life:
        advice = "This is the approximation for very quick repair. Solve for the mean time from each state."
        yield WrongRule(told("approximation for exact value", advice), _with_quick_repair)
    advice = "This is the median, the age by which half have failed. The mean is the area under R, and differs."
    yield WrongRule(told("median for mean", advice), lambda a: a.model.median())


def _of_parts(asked: Asked) -> Iterator[WrongRule]:
    is_series = isinstance(asked.system.top, Series)
    rule = "Find the system's R(t), and take the area under it."
    why = "In series the first failure ends the system's life." if is_series else "These parts all age at once."
    advice = f"This adds the parts' mean lives, which is right only for cold spares that run in turn. {why} {rule}"
    yield WrongRule(told("means added", advice), lambda a: _means(a).sum())
    for what, pick in [("shortest", np.min), ("longest", np.max), ("average", np.mean)]:
        advice = f"This is the {what} of the parts' mean lives. Lives scatter, so the order of failure varies. {rule}"
        yield WrongRule(told("a part's mean for the system's", advice), partial(_picked, pick))
    if is_series:
        advice = f"This adds 1/MTTF over the blocks in series, which needs each to have a constant hazard. {rule}"
        yield WrongRule(told("exponential assumed", advice), lambda a: 1 / (1 / _means(a, of_blocks=True)).sum())


def _picked(pick: Any, asked: Asked) -> Any:
    return pick(_means(asked))


def _with_quick_repair(asked: Asked) -> Any:
    """Each cut fails at the rate: the product of λ/μ over its parts, times the sum of their μ."""
    system, rate = asked.system, 0.0
    for cut in system.structure.minimal_cuts():
        processes = [process for part in cut if (process := system.laws[part].process)]
        if len(processes) < len(cut):
            return np.nan
        up, down = np.array([[measures.mttf(p.life), measures.mttf(p.repair)] for p in processes]).T
        rate += (down / up).prod() * (1 / down).sum()
    return 1 / rate


def _means(asked: Asked, of_blocks: bool = False) -> Any:
    lives = [law.lifetime for law in asked.system.component_laws]
    if of_blocks:
        lives = [_life(block) for block in _blocks(asked.system)]
    each = {key: measures.mttf(life) for key, life in {id(life): life for life in lives}.items()}
    return np.array([each[id(life)] for life in lives])


def _blocks(system: System) -> list[System]:
    return [system.part(block) for block in system.top.inputs] or [system]


def _life(system: System) -> Any:
    return system.sole_law.lifetime if system.sole_law else system.lifetime


def spreads(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in ("sd", "variance"):
        return
    other, power = ("variance", 1) if asked.name == "sd" else ("sd", 2)
    advice = "This confuses the variance with the standard deviation, which is its square root."
    yield WrongRule(told("variance and sd confused", advice), lambda a: a.instead(other))
    if asked.model.evaluation.has_components and isinstance(law := asked.system.sole_law, Compound):
        advice = "This adds the standard deviations of the units. For independent lives, it is the variances that add."
        yield WrongRule(told("standard deviations added", advice), lambda _: sum(map(moments.sd, law.lives)) ** power)
    advice = "This uses the mean of the square, but does not take away the square of the mean."
    yield WrongRule(
        told("mean not subtracted", advice), lambda a: (a.model.variance() + a.model.mean() ** 2) ** (power / 2)
    )
    advice = "This takes the standard deviation to equal the mean, which is a property of the exponential life."
    yield WrongRule(told("exponential assumed", advice), lambda a: a.model.mean() ** power)


def percentiles(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in ("reliable_life", "quantile", "median"):
        return
    level = float(asked.arguments.get("level", 1 - asked.arguments.get("share", 0.5)))
    hazard, system = -np.log(level), asked.system  # H at the answer
    is_scale = np.isclose(level, _AT_SCALE)
    if is_scale or level == 0.5:
        what = "scale" if is_scale else "median"
        advice = f"This is the mean life. The {what} is the age by which {1 - level:.0%} have failed."
        yield WrongRule(told(f"mean for {what}", advice), lambda a: a.model.mttf())
    else:
        advice = "This takes failures to be spread evenly over the mean life, as in F = λt. Solve R(t) exactly."
        yield WrongRule(told("λt for F", advice), lambda a: (1 - level) * a.model.mttf())
    if not is_scale:
        advice = "This treats the life as exponential, with R = exp(-t/MTTF). That needs a constant hazard."
        yield WrongRule(told("exponential assumed", advice), lambda a: hazard * a.model.mttf())
    if isinstance(system.sole_law, Normal):
        advice = "This uses the value of z for two tails. Only one tail is in question here."
        two_tails = (1 + level) / 2 if level > 0.5 else level / 2
        yield WrongRule(told("two tails for one", advice), lambda a: a.model.reliable_life(two_tails))
    elif system.sole_law and not is_scale:
        advice = "This takes a logarithm to base 10. To undo exp, use the natural logarithm."
        yield WrongRule(told("wrong logarithm", advice), lambda a: a.model.reliable_life(np.exp(-hazard / np.log(10))))
        advice = "This does not take the root. Where H = (t/scale)^shape, t is scale × H^(1/shape)."
        yield WrongRule(told("root not taken", advice), lambda a: hazard * a.model.reliable_life(_AT_SCALE))
    elif system.sole_law:
        advice = "This is the reciprocal of the coefficient c in H = c t^shape. The scale is a root: c^(-1/shape)."
        yield WrongRule(told("root not taken", advice), lambda a: 1 / a.model.cumulative_hazard(1))
    if isinstance(system.top, Series):
        advice = (
            "This combines the parts' own times as if they were exponential means, as in dividing by their number. "
            "In series it is the cumulative hazards that add, so the shape matters."
        )
        yield WrongRule(told("exponential assumed", advice), lambda a: 1 / (1 / _times_of_blocks(a, level)).sum())


def _times_of_blocks(asked: Asked, level: float) -> Any:
    lives = [_life(block) for block in _blocks(asked.system)]
    distinct = {id(life): life for life in lives}
    each = {key: measures.reliable_life(life, np.log(level), np.log1p(-level)) for key, life in distinct.items()}
    return np.array([each[id(life)] for life in lives])


def residual_lives(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name != "mean_residual_life":
        return
    rule = "The mean residual life is the area under R beyond the age[ of {0}], divided by R at that age."
    for advice, answer in [
        ("This takes the age from the MTTF, but the survivors are not typical.", lambda a: a.model.mttf() - a.t),
        ("This is the mean total life of a survivor, with the age included.", lambda a: a.right() + a.t),
        ("This does not divide by the chance of reaching the age.", lambda a: a.right() * a.model.reliability(a.t)),
        ("This divides the whole MTTF by R.", lambda a: a.model.mttf() / a.model.reliability(a.t)),
    ]:
        yield WrongRule(told("conditional survival mishandled", f"{advice} {rule}", case.argument("t")), answer)
