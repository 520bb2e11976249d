"""Misreadings of what is asked: the event, the bound, the unit, the goal of a search, or a step of the arithmetic."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Case, Misreading, changed, named, told, written
from reldsl.coursework.checkers.mistakes.probe import Attempt
from reldsl.coursework.checkers.mistakes.usual import COMPLEMENT, as_opposite
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.words.counts import Poisson
from reldsl.evaluator.words.distributions import Normal, Weibull
from reldsl.language import tree
from reldsl.language.rewriting import everywhere

_IN_WORDS = {"<": "fewer than", "<=": "at most", ">": "more than", ">=": "at least", "==": "exactly"}
_BEST = {"minimize": "minimum", "maximize": "maximum"}
_BEST |= {value: place for place, value in _BEST.items()}


def whole_answers(case: Case) -> Iterator[Attempt]:
    """The least whole number that meets a goal. Nearly any mistake could lead to its neighbours, but these do most."""
    advice = (
        "This is too few: it does not meet the target. Round up, never down, "
        "and check whether the count includes the units that work from the start, or only the spares."
    )
    yield told("count off by one", advice), "one too few", lambda: case.key - 1
    advice = "This meets the target, but it is not the least that does. Check what the count includes."
    yield told("count off by one", advice), "one too many", lambda: case.key + 1
    for call in case.calls("kofn"):
        k = case.values.known_number(call.arguments[0])
        advice = "This counts only the spares. The total includes the[ {0}] units that must work."
        yield (
            told("spares for units", advice, case.figure(call.arguments[0])),
            "spares",
            partial(np.subtract, case.key, int(k)),
        )


def events(case: Case) -> Iterator[Misreading]:
    for call in case.calls("probability"):
        event = call.arguments[0]
        if not (isinstance(event, tree.Comparison) and len(event.sides) == 2 and event.operators[0] in _IN_WORDS):
            continue
        (count, limit), (sign,) = event.sides, event.operators
        if case.values.kind(count) is not Kind.COUNT:
            continue
        for other in {"==": ["<=", ">="], "<=": ["<", "=="], "<": ["<=", "=="]}.get(sign, [">", ">=", "=="]):
            label = "one term or the sum" if "==" in (sign, other) else "count off by one"
            advice = f"This is the chance of {_IN_WORDS[other]} {{0}}. Check which counts the event takes in."
            mistake = told(label, advice, case.figure(limit) or "that number")
            yield Misreading(mistake, event, event._replace(operators=(other,)))
        for how, step in [("high", "n + 1"), ("low", "n - 1")]:
            advice = f"This sets the count too {how} by one. Check how many failures can be borne, and count from 0."
            new = event._replace(sides=(count, written(step, n=limit)))
            yield Misreading(told("count off by one", advice), event, new)
        if sign in ("<", "<="):
            advice = "This leaves out the term for a count of 0. The sum starts there."
            new = event._replace(sides=(written("0"), count, limit), operators=("<", sign))
            yield Misreading(told("zero term left out", advice), event, new)
    for call in case.calls(Poisson.name):
        if mean := named(call).get("mean"):
            advice = "This inverts the mean count. It is the rate times the time, or the time over the mean life."
            yield Misreading(told("mean count inverted", advice), call, changed(call, mean=written("1/m", m=mean)))


def goals(case: Case) -> Iterator[Misreading]:
    for call in case.calls("solve"):
        if (new := everywhere(as_opposite)(call)) != call:
            advice = "This sets the target on the wrong chance. Check whether it is that of working or of failing."
            yield Misreading(told(COMPLEMENT.label, advice), call, new)
        goal = call.arguments[-1]
        if isinstance(goal, tree.Comparison) and any(case.calls(Normal.name)):
            target = written("(1 + p)/2" if case.values.known_number(goal.sides[1]) > 0.5 else "p/2", p=goal.sides[1])
            advice = "This uses the value of z for two tails. Only one tail is in question here."
            yield Misreading(told("two tails for one", advice), goal, goal._replace(sides=(goal.sides[0], target)))
    for name, law in case.values.named.items():
        if isinstance(law, Weibull) and _is_the_ask(case, law.written.get("scale")):
            for word in ("mean", "median"):
                advice = f"This is the {word} life. The scale is the age by which 63% have failed."
                yield Misreading(told(f"{word} for scale", advice), case.ask, written(f"{word}(of={name})"))
    for call in case.calls("lower", "upper"):
        other = "upper" if call.word == "lower" else "lower"
        advice = f"This is the {other} bound, but the {call.word} is wanted."
        yield Misreading(told("wrong bound", advice), call, call._replace(word=other))
    for call in case.calls(*_BEST):
        advice = "This confuses the best value with the place at which it is reached. Check which is wanted."
        yield Misreading(told("optimum and its place confused", advice), call, call._replace(word=_BEST[call.word]))


def _is_the_ask(case: Case, node: tree.Expression | None) -> bool:
    return isinstance(node, tree.Name) and isinstance(case.ask, tree.Name) and node.name == case.ask.name


def units(case: Case) -> Iterator[Misreading]:
    for node in case.nodes:
        if isinstance(node, tree.Converted):
            own = case.model.evaluation.clock.unit(node.unit.power)
            advice = "This is the answer in another unit[ ({0})]. Convert it to the one that is asked for ({1})."
            yield Misreading(told("unit not converted", advice, own, str(node.unit)), node, node.asked)
        if isinstance(node, tree.Measured) and case.values.is_converted(node):
            advice = "This uses a figure[ ({0})] without converting it. Put every time and rate in one unit first."
            yield Misreading(told("unit not converted", advice, case.figure(node)), node, node.amount)
