"""Wrong rules for bounds, for the importance of each part, and for a signature."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Asked, Case, WrongRule, told
from reldsl.coursework.checkers.mistakes.usual import COMPLEMENT
from reldsl.lifetimes.distribution import Array

_MEASURES = {
    "birnbaum": "Birnbaum importance",
    "structural": "structural importance",
    "criticality": "criticality importance",
    "fussell_vesely": "Fussell-Vesely importance",
    "raw": "risk achievement worth",
    "rrw": "risk reduction worth",
}
_CLASSES = {"ifr_bounds": "IFR", "ifra_bounds": "IFRA"}
_MOST_SETS = 200


def bounds(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name not in ("bounds", *_CLASSES) or asked.t.ndim or case.request.name == "solve":
        return
    advice = "These bound the chance of failure. Take each from 1 to bound the reliability."
    yield WrongRule(told(COMPLEMENT.label, advice), lambda a: 1 - np.array(a.right())[::-1])
    yield WrongRule(told(COMPLEMENT.label, advice), lambda a: 1 - np.array(a.right()))
    yield from _by_sets(asked) if asked.name == "bounds" else _by_class(case, asked)


def _by_sets(asked: Asked) -> Iterator[WrongRule]:
    rule = "Put the minimal cuts in series for the lower bound, and the minimal paths in parallel for the upper."

    def wrong(advice: str, answer: Callable[[Asked], Any]) -> WrongRule:
        return WrongRule(told("wrong bound", f"{advice} {rule}"), answer)

    yield wrong("The first is the exact reliability.", lambda a: (a.instead("reliability"), a.right()[1]))
    yield wrong("The second is the exact reliability.", lambda a: (a.right()[0], a.instead("reliability")))
    yield wrong("The second is the chance that every path fails.", lambda a: (a.right()[0], 1 - a.right()[1]))
    yield wrong("The first is the chance that some cut fails.", lambda a: (1 - a.right()[0], a.right()[1]))
    advice = "These put all the parts in series, and all in parallel."
    yield wrong(advice, lambda a: (_works(a).prod(), 1 - (1 - _works(a)).prod()))
    structure = asked.system.structure
    if structure.count_paths() + structure.count_cuts() <= _MOST_SETS:
        works = dict(zip(structure.components, _works(asked), strict=True))
        paths, cuts = (
            [np.array([works[part] for part in parts]) for parts in sets]
            for sets in (structure.minimal_paths(), structure.minimal_cuts())
        )
        best = max(p.prod() for p in paths), min(1 - (1 - p).prod() for p in cuts)
        yield wrong("These come from one path and one cut alone.", lambda _: best)
        swapped = np.prod([1 - (1 - p).prod() for p in paths]), 1 - np.prod([1 - p.prod() for p in cuts])
        yield wrong("These use the paths as cuts, and the cuts as paths.", lambda _: swapped)
        added = 1 - sum((1 - p).prod() for p in cuts)
        yield wrong("The first adds the chances that the cuts fail.", lambda a: (added, a.right()[1]))


def _by_class(case: Case, asked: Asked) -> Iterator[WrongRule]:
    other = next(name for name in _CLASSES if name != asked.name)
    advice = f"These are the bounds for an {_CLASSES[other]} life, but this one is known to be {_CLASSES[asked.name]}."
    yield WrongRule(told("wrong bound", f"{advice} The two differ before the mean."), lambda a: a.instead(other))
    ratio = asked.t / (asked.arguments.get("mean") or asked.model.mttf())
    advice = (
        f"This misplaces exp(-t/mean). It is a lower bound, and only for an IFR life before the mean. "
        f"Here the time[ {{0}}] is {'before' if ratio < 1 else 'not before'} the mean[ of {{1}}]."
    )
    mistake = told("wrong bound", advice, case.argument("t"), case.argument("mean"))
    for ends in [(0, np.exp(-ratio)), (np.exp(-ratio), 1), (np.exp(-ratio), asked.right()[1])]:
        yield WrongRule(mistake, _giving(ends))
    advice = f"These hold for any life with that mean. Knowing that it is {_CLASSES[asked.name]} gives closer ones."
    for ends in [(0, min(1, 1 / ratio)), (0, 1)]:
        yield WrongRule(told("wrong bound", advice), _giving(ends))


def _giving(answer: Any) -> Callable[[Asked], Any]:
    return lambda _: answer


def _works(asked: Asked) -> Array:
    """The chance that each component works."""
    system, times = asked.system, asked.t.ravel()
    if system.is_repairable:
        return np.exp(system.log_availabilities(times if "t" in asked.arguments else None)[0][:, 0])
    return np.exp(system.unrepaired.component_chances(times)[0][:, 0])


def importances(case: Case, asked: Asked) -> Iterator[WrongRule]:
    measure = str(asked.arguments.get("measure", "birnbaum")).lower()
    if asked.name != "importance" or asked.t.ndim:
        return
    for other, title in _MEASURES.items():
        advice = f"This is another measure of importance, the {title}. The {_MEASURES[measure]} is wanted."
        mistake = told("another measure of importance", advice)
        yield WrongRule(mistake, partial(Asked.instead, name=asked.name, measure=other))
    if measure == "structural" or case.request.name == "solve":
        return
    p, right = _works(asked), np.array([*asked.instead(asked.name, part=None).values()])
    slope = np.array([*asked.instead(asked.name, measure="birnbaum", part=None).values()])
    works = np.exp(asked.system.structure.log_chances(np.log(p)[:, None], np.log1p(-p)[:, None])[0][0])
    fails, if_up, if_down = 1 - works, works + (1 - p) * slope, works - p * slope
    undivided = ("This is not divided by the chance that the system fails.", right * fails)
    inverted = ("This ratio is upside down.", 1 / right)
    rule, ways = {
        "birnbaum": (
            "It is R with the part working, less R with the part failed.",
            [("This is R with the part working.", if_up), ("This is the gain from a perfect part.", if_up - works)],
        ),
        "criticality": (
            "It is the Birnbaum importance times the part's chance of failing, over the system's.",
            [
                undivided,
                ("This uses the chances of working.", slope * p / works),
                ("This uses the part's chance of working.", slope * p / fails),
                ("This divides by the system's chance of working.", slope * (1 - p) / works),
            ],
        ),
        "fussell_vesely": (
            "It is the chance that a minimal cut with the part has failed, given that the system has.",
            [undivided, ("This is the part's chance of failing, over the system's.", (1 - p) / fails)],
        ),
        "raw": (
            "It is the system's chance of failing with the part failed, over its usual chance of failing.",
            [undivided, inverted, ("This is a difference.", works - if_down), ("This uses R.", if_down / works)],
        ),
        "rrw": (
            "It is the system's usual chance of failing, over that with the part perfect.",
            [inverted, ("This is a difference.", if_up - works), ("This uses R.", if_up / works)],
        ),
    }[measure]
    if measure == "fussell_vesely" and asked.system.structure.count_cuts() <= _MOST_SETS:
        cuts = asked.system.structure.minimal_cuts()
        holds = np.array([[part in cut for part in asked.system.structure.components] for cut in cuts])
        each = np.where(holds, 1 - p, 1).prod(axis=1)
        advice = "This adds the chances of the cuts, which is only an approximation."
        ways += [(advice, each @ holds / fails), (advice, each @ holds / each.sum())]
    for advice, values in ways:
        mistake = told("importance misdefined", f"{advice} Check the {_MEASURES[measure]}. {rule}")
        yield WrongRule(
            mistake, partial(_for_each_part, dict(zip(asked.model.components, values.tolist(), strict=True)))
        )


def _for_each_part(every: dict[str, float], asked: Asked) -> Any:
    return every.get(asked.arguments["part"], np.nan) if "part" in asked.arguments else every


def signatures(case: Case, asked: Asked) -> Iterator[WrongRule]:
    if asked.name != "signature":
        return
    rule = "The signature has the chance that each failure is the very one that stops it, so its entries sum to 1."
    stopped = np.cumsum(asked.right()).round(12)
    for advice, values in [
        ("These are the chances that the system outlasts each failure.", 1 - stopped),
        ("These are the chances that the system still works before each failure.", 1 - np.append(0, stopped[:-1])),
        ("These are the chances that the system has stopped by each failure.", stopped),
    ]:
        for ordered in (values, values[::-1]):
            yield WrongRule(told("cumulative signature", f"{advice} {rule}"), _giving(ordered))
