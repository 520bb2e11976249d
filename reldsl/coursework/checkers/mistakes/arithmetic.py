"""Slips in an answer that is worked out by arithmetic, from given numbers or from other answers."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

import numpy as np

from reldsl.coursework.checkers.mistakes.case import Case, Misreading, changed, told, written
from reldsl.coursework.checkers.mistakes.probe import Attempt
from reldsl.coursework.checkers.mistakes.usual import COMPLEMENT
from reldsl.evaluator.vocabulary.question import QUESTIONS, subject_of
from reldsl.evaluator.vocabulary.word import question_at
from reldsl.language import tree
from reldsl.language.rewriting import everywhere, nodes_in
from reldsl.language.units import SECONDS, SPELLINGS

_MOST_OPERANDS = 4
_FEW = 10  # a whole number below this is taken to be a count
_ALIKE = 3  # two numbers are mixed up only if neither is more than this many times the other
_OPERATIONS = {"*": "a factor", "/": "a division", "+": "a term", "-": "a subtraction"}


def scales(case: Case) -> Iterator[Attempt]:
    """The right digits on the wrong scale, or the complement of what may be a chance."""
    name, key, unit = case.request.name, case.key, case.problem.unit
    if len(key) > 1 or (name and QUESTIONS[name].sort.is_chance):
        return
    if not unit and name in ("", "solve") and 0 < key[0] < 1:
        yield COMPLEMENT, "of the answer", lambda: 1 - key
        return
    if own := SPELLINGS.get(unit.removeprefix("per ")):
        for other in [other for other in ("hour", "day", "month", "year") if other != own]:
            is_rate, ratio = unit.startswith("per "), SECONDS[own] / SECONDS[other]
            advice = f"This is the answer {f'per {other}' if is_rate else f'in {other}s'}. Check the unit asked for."
            yield told("unit not converted", advice), other, partial(np.multiply, key, ratio ** (1 - 2 * is_rate))
    for power in (-9, -6, -3, 3, 6, 9):
        advice = "This is out by a power of ten. Check the units, such as thousands or millions, at each step."
        yield told("power of ten", advice), str(power), partial(np.multiply, key, 10.0**power)


def _working(case: Case) -> list[tree.Expression]:
    """The arithmetic of the ask and of the names in it, from the last step back. What a question takes is not in it."""
    nodes = [case.followed(case.ask)]
    if case.request.name == "solve":
        nodes = list(case.request.arguments["goal"].sides[:1])
    for node in nodes:
        if isinstance(node, tree.Name):
            nodes += [meaning] if (meaning := case.values.meaning(node)) and meaning not in nodes else []
        elif not question_at(node):
            nodes += tree.children(node)
    return nodes


def methods(case: Case) -> Iterator[Misreading]:
    """Mistakes that the shape of the arithmetic points to."""
    nodes = _working(case)
    for node in nodes:
        if isinstance(node, tree.Call) and node.word in ("ceil", "floor"):
            way, other = ("down", "floor") if node.word == "ceil" else ("up", "ceil")
            advice = f"This rounds {way}. Check whether that many meets what is asked."
            yield Misreading(told("count off by one", advice), node, node._replace(word=other))
        if isinstance(node, tree.Power) and question_at(case.followed(node.base)):
            yield from _repeats(node)
        if isinstance(node, tree.Sum):
            yield from _total_probability(case, node)
    calls = [node for node in nodes if isinstance(node, tree.Call) and question_at(node)]
    is_of_parts = len(calls) > 1 and all(subject_of(call) and call.word == calls[0].word for call in calls)
    if is_of_parts and case.model.evaluation.has_components:
        advice = "This is the exact value for the whole system. This part asks for another way of working it out."
        yield Misreading(told("exact value for approximation", advice), nodes[0], changed(calls[0], of=None))


def _repeats(power: tree.Power) -> Iterator[Misreading]:
    for label, advice, text in [
        ("count off by one", "This multiplies one chance too many. Count the factors again.", "p^(n + 1)"),
        ("count off by one", "This multiplies one chance too few. Count the factors again.", "p^(n - 1)"),
        ("copies not counted", "This is the result for one of the events alone. Every one must be counted.", "p"),
        ("copies not counted", "This has twice as many factors as there are events. Count them again.", "p^(2*n)"),
        (
            "copies not counted",
            "This has half as many factors as there are events. Count them again.",
            "p^floor(n/2 + 1/2)",
        ),
        ("cut probabilities added", "This adds the chances of failure, which is only approximate.", "1 - n*(1 - p)"),
    ]:
        yield Misreading(told(label, advice), power, written(text, p=power.base, n=power.exponent))


def _total_probability(case: Case, total: tree.Sum) -> Iterator[Misreading]:
    """A sum such as `(1 - w)*a + w*b`, over two conditions."""
    terms = [tree.children(term) for sign, term in total.terms if sign == "+" and isinstance(term, tree.Product)]
    if len(total.terms) != 2 or [len(term) for term in terms] != [2, 2]:
        return
    (v, a), (w, b) = terms
    if case.values.known_number(v) + case.values.known_number(w) != 1:
        return
    first, second = ([node for node in nodes_in([side]) if isinstance(node, tree.Copies)] for side in (a, b))
    if len(first) == len(second) == 1:
        mean = written("v*p + w*q", v=v, w=w, p=first[0].original, q=second[0].original)
        advice = (
            "This averages each part's chance first, and then treats the parts as independent. They share their "
            "conditions, so work out the result in each condition, and average last."
        )
        averaged = everywhere(lambda node: first[0]._replace(original=mean) if node == first[0] else node)(a)
        yield Misreading(told("dependence ignored", advice), total, averaged)
    advice = "This gives the conditions the wrong weights. Weight the result in each by the chance of that condition."
    for text in ("w*a + v*b", "(a + b)/2"):
        yield Misreading(told("wrong weights", advice), total, written(text, v=v, w=w, a=a, b=b))


def steps(case: Case) -> Iterator[Misreading]:
    """A step is left out, or a given number is put in another's place."""
    if case.request.name:
        return
    last, *_ = nodes = _working(case)
    if isinstance(last, tree.Product) and [sign for sign, _ in last.factors] == ["*", "/"]:
        advice = "This ratio is upside down. Check which quantity is divided by which."
        yield Misreading(told("ratio inverted", advice), last, written("1/ratio", ratio=last))
    for count in tree.children(last) if isinstance(last, tree.Product) else ():
        if isinstance(count, tree.Number) and count.is_written_whole and 1 < count.value < _FEW:
            for how, step in [("high", 1), ("low", -1)]:
                advice = f"This is what comes out with a count that is too {how} by one. Check what is to be counted."
                yield Misreading(told("count off by one", advice), count, count._replace(value=count.value + step))
    for node in nodes:
        if isinstance(node, tree.Sum) or (node is last and isinstance(node, tree.Product)):
            yield from _left_out(case, node)
    given = {name: x for name, x in case.values.named.items() if isinstance(x, Decimal) and x > 1}
    for node in nodes:
        if isinstance(node, tree.Name) and node.name in given and (figure := case.figure(node)):
            for other in [
                node._replace(name=name) for name in given if 1 / _ALIKE < given[name] / given[node.name] < _ALIKE
            ]:
                if case.figure(other) not in ("", figure):
                    advice = "This is what comes out with {0} in the place of {1}. Check what each number stands for."
                    yield Misreading(told("wrong number used", advice, case.figure(other), figure), node, other)


def _left_out(case: Case, node: tree.Sum | tree.Product) -> Iterator[Misreading]:
    operands = node.terms if isinstance(node, tree.Sum) else node.factors
    for left_out in reversed(operands) if 1 < len(operands) <= _MOST_OPERANDS else ():
        sign, operand = left_out
        others = tuple(each for each in operands if each is not left_out)
        names = [] if question_at(operand) else [x for x in nodes_in([operand]) if isinstance(x, tree.Name)]
        figures = " and ".join(filter(None, map(case.figure, names[:2])))
        if others[0][0] in "*+" and not (sign == "-" and isinstance(others[0][1], tree.Number) and len(others) == 1):
            advice = f"This leaves out {_OPERATIONS[sign]}[, the one with {{0}}]. Check each step of the formula."
            yield Misreading(told("step left out", advice, figures), node, type(node)(others, node.span))
