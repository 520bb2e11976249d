"""One problem as the catalogue sees it, and the two ways to write a mistake: a `Misreading` and a `WrongRule`."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from reldsl.api import Model
from reldsl.coursework.checkers.mistakes.probe import Probe
from reldsl.coursework.checkers.mistakes.usual import involved
from reldsl.coursework.checkers.result import Mistake
from reldsl.errors import SpecError
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary.question import QUESTIONS, parse_question, read_request
from reldsl.evaluator.vocabulary.signatures import OF
from reldsl.language import tree
from reldsl.language.rewriting import everywhere, nodes_in
from reldsl.lifetimes.distribution import Array

_MOST_QUESTIONS = 3
_parsed = cache(parse_question)


class Asked(NamedTuple):
    """One question, with the model that it is about. The ask may be this alone, or arithmetic or a search on it."""

    model: Model
    name: str
    arguments: dict[str, Any]

    @classmethod
    def of(cls, model: Model, name: str, arguments: dict[str, Any]) -> "Asked":
        model = Model(model.evaluation.about(arguments[OF])) if OF in arguments else model
        return cls(model, name, {key: value for key, value in arguments.items() if key != OF})

    @property
    def system(self) -> System:
        return self.model.evaluation.system

    @property
    def t(self) -> Array:
        return np.asarray(self.arguments.get("t", 0), float)

    def right(self) -> Any:
        return self.instead(self.name)

    def instead(self, name: str, **arguments: Any) -> Any:
        """The answer to another question with the same arguments, or with some of them changed."""
        return QUESTIONS[name].answer(self.model, **self.arguments | arguments)

    def from_chance(self, works: Any) -> Any:
        """The answer, if this were the chance that the system works."""
        if self.name == "cumulative_hazard":
            return -np.log(works)
        return works if self.name in ("reliability", "availability") else 1 - works


class Misreading(NamedTuple):
    """The problem is solved rightly, but with `new` where the spec or the ask has `old`."""

    mistake: Mistake
    old: tree.Expression
    new: tree.Expression


class WrongRule(NamedTuple):
    """The problem is read rightly, but one question in it is answered like this."""

    mistake: Mistake
    answer: Callable[[Asked], Any]


class Case:
    def __init__(self, probe: Probe) -> None:
        self.probe, self.problem, self.request = probe, probe.problem, probe.request
        self.model = self.problem.model
        self.values = self.model.evaluation.values
        self.ask = self.model.evaluation.read(self.problem.ask)
        self.is_formula = self.problem.request.name in ("formula", "polynomial")
        self.is_in_components = "in_components" in self.request.arguments
        self.nodes = nodes_in([self.ask, *involved(self.problem.source.model, self.problem.ask)])

    @cached_property
    def key(self) -> Array:
        return np.ravel(self.probe.values(self.model, self.request))

    @cached_property
    def questions(self) -> list[Asked]:
        """Those on which the answer rests, but none whose arguments run over a range."""
        if self.request.name not in ("", "solve", "lower", "upper"):
            return [Asked(self.model, self.request.name, self.request.arguments)]
        found = {}
        for call in self.model.evaluation.questions_behind([self.ask]):
            with suppress(SpecError):
                if call.word not in found and OF in QUESTIONS[call.word].parameters:
                    found[call.word] = Asked.of(self.model, call.word, read_request(call, self.values).arguments)
        return list(found.values())[:_MOST_QUESTIONS]

    def calls(self, *words: str) -> Iterator[tree.Call]:
        return (node for node in self.nodes if isinstance(node, tree.Call) and node.word in words)

    def followed(self, node: tree.Expression) -> tree.Expression:
        """What a name is declared as."""
        while isinstance(node, tree.Name) and (meaning := self.values.meaning(node)):
            node = meaning
        return node

    def figure(self, node: tree.Expression | None) -> str:
        """A number that the problem gives. One that has to be worked out is never told, nor is one near the key."""
        if node is None or (isinstance(node, tree.Name) and node.name == self.request.arguments.get("name")):
            return ""
        node = self.followed(node)
        if isinstance(node, tree.Measured) and tree.is_written_number(node.amount):
            return node.span.text
        value = self.values.given.get(node.name) if isinstance(node, tree.Name) else getattr(node, "value", None)
        if not isinstance(value, Decimal) or (
            not self.is_formula and np.isclose(self.key, float(value), 0.01, 0).any()
        ):
            return ""
        return f"{float(value):.10g}"

    def argument(self, name: str) -> str:
        """The figure for an argument of the question, if there is only one."""
        calls = [] if self.is_formula else self.model.evaluation.questions_behind([self.ask])
        written = [QUESTIONS[call.word].bind_all(call).get(name) for call in calls]
        figures = {self.figure(node) for node in written if node is not None}
        return figures.pop() if len(figures) == 1 else ""

    def name_of(self, node: tree.Expression) -> str:
        """The name of a part, or that under which this expression is declared."""
        node = node.original if isinstance(node, tree.Copies) else node
        if isinstance(node, tree.Name):
            return f"`{node.name}`"
        for declaration in self.model.evaluation.names.statements:
            if declaration.value.span == node.span and declaration.names[0].name != "system":
                return " and ".join(f"`{name.name}`" for name in declaration.names[:3])
        return ""


def told(label: str, advice: str, *terms: str) -> Mistake:
    """`advice` has a `{0}`, `{1}` ... for each term. Its parts in square brackets go if their term is not known."""

    def optional(part: re.Match[str]) -> str:
        return part[1] if all(terms[int(place)] for place in re.findall(r"\{(\d)\}", part[1])) else ""

    return Mistake(label, re.sub(r"\[(.*?)\]", optional, advice).format(*terms))


def written(text: str, **parts: tree.Expression) -> tree.Expression:
    """An expression of the language, with these parts in place of their names."""
    return everywhere(lambda node: parts.get(node.name, node) if isinstance(node, tree.Name) else node)(_parsed(text))


def named(call: tree.Expression) -> dict[str, tree.Expression]:
    return {a.parameter: a.value for a in tree.children(call) if isinstance(a, tree.Named)}


def unnamed(call: tree.Call) -> list[tree.Expression]:
    return [argument for argument in call.arguments if not isinstance(argument, tree.Named)]


def changed(call: tree.Call, **parameters: tree.Expression | None) -> tree.Call:
    """The call with other values for some parameters, and without those that are `None`."""
    kept = [tree.Named(name, value, value.span) for name, value in (named(call) | parameters).items() if value]
    return call._replace(arguments=(*unnamed(call), *kept))
