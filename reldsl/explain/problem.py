"""A question being worked: the chance of each component at a time, and from those the system's."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from reldsl.evaluator.model import Model
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.words.events import Event
from reldsl.explain.notation import typeset
from reldsl.explain.notation.conversions import as_term, quoted_reliability
from reldsl.explain.notation.terms import Named, Symbol, Term, TooLong, named
from reldsl.explain.parts.components import Part, reliability_steps
from reldsl.explain.steps import Line, Step, View, Working, at, counted, names, shown
from reldsl.explain.systems.reduction import Leaf, Reduction
from reldsl.explain.systems.tangles import FAILS, WORKS, Side, Tangle, subscript
from reldsl.prose import in_words
from reldsl.structure.blocks import Component

Result = TypeVar("Result")

FEW_STEPS = 6
_MOST_GIVENS = 12
_MOST_COMPONENTS_TANGLED = 2000


class Problem(Working):
    def __init__(self, model: Model, method: str | None) -> None:
        super().__init__()
        self.model, self.method = model, method
        self.evaluation, self.values = model.evaluation, model.evaluation.values

    @property
    def system(self) -> System:
        return self.evaluation.system

    def aside(self) -> "Problem":
        """The same problem on scrap paper, for working that is not to be shown."""
        return Problem(self.model, self.method)

    def include(self, evaluation: Evaluation, work: "Callable[[Problem], Result]") -> Result:
        """Add the working for another system, or for this one with other numbers."""
        other = Problem(Model(evaluation), self.method)
        result = work(other)
        for step in other.steps:
            is_its_own = isinstance(step.view, View) and not step.view.subject
            self.steps.append(replace(step, view=replace(step.view, subject=evaluation)) if is_its_own else step)  # type: ignore[type-var]
        return result

    @cached_property
    def side(self) -> Side:
        """A fault tree is worked in chances of failing."""
        return FAILS if self.system.top.is_gate else WORKS

    def chance(self, side: Side, t: Term) -> Term:
        """Work out the system's R or F at a time, which does not matter if nothing has a lifetime."""
        suffix = at(t) if self.system.is_timed else ""
        if self.system.repair_prolongs_life:
            return self.turned(self._first_failure(t, suffix), WORKS, side, suffix)
        found = self.reduce(self.leaf_at(t, self.side), self.side, suffix, None if t.symbols else float(t))
        return self.turned(found, self.side, side, suffix)

    def turned(self, chance: Term, found: Side, wanted: Side, suffix: str) -> Term:
        if found.works == wanted.works:
            return chance
        text = f"The system either works or fails, so take its chance of {found.verb}ing from 1."
        return self.add("The complement", text, Line(wanted.letter + suffix, 1 - chance))

    def _first_failure(self, t: Term, suffix: str) -> Term:
        text = (
            "A failed part may be repaired while the others carry on, so the rules for parts that stay failed would "
            "give too low an answer. Take as states the sets of parts that are down while the system works. They form "
            "a Markov chain, whose matrix $Q$ holds the failure and repair rates. Start it with all parts up, in "
            r"$\pi_0$, and add the chances of those states. The matrix exponential is found numerically."
        )
        quoted = quoted_reliability(r"\pi_0\, e^{Q #}\, \mathbf{1}", self.system.lifetime)(t)
        return self.add("Repair puts off the first failure", text, Line("R" + suffix, quoted), is_summary=True)

    def reduce(self, leaf: Leaf, side: Side, suffix: str, t: float | None = None, *, alike: bool = True) -> Term:
        """The system's chance from its components', after a step that states those that are simply given."""
        start, system, given = len(self.steps), self.system.top, []

        def noted(component: Component, label: str) -> Term:
            before = len(self.steps)
            chance = leaf(component, label)
            if len(self.steps) == before:
                given.append(chance)
            return chance

        reduction = Reduction(self, system, noted, side, self.method, View(t=t))
        reduction.are_copies_alike = alike
        try:
            chance = reduction.run(suffix)
        except TooLong:
            del self.steps[start:]
            return self._summary(leaf, side, suffix)
        if not isinstance(system, Component):
            self.steps.insert(start, Step("The system", _opening(given, side), view=View(t=t)))
        elif given:
            return self.add("One part", "The system is a single part.", Line(side.letter + suffix, chance))
        return chance

    def _summary(self, leaf: Leaf, side: Side, suffix: str) -> Term:
        tangle = self.tangle(leaf, side)
        what = "the computer reduces each independent group, and pivots on one part after another in what is left."
        why = f"This system has {counted(len(tangle.parts), 'component')}"
        return self.summarise(what, why, Line(side.letter + suffix, tangle.quoted()))

    def tangle(self, leaf: Leaf, side: Side, *, most_steps: int = 0) -> Tangle:
        """The system in terms of its components. The working for those is kept if it has at most so many steps."""
        start, components = len(self.steps), self.system.structure.components
        if len(components) > _MOST_COMPONENTS_TANGLED:
            raise TooLong
        parts = {component: (component.name, leaf(component, component.name)) for component in components}
        if len(self.steps) > start + most_steps:
            del self.steps[start:]
        return Tangle.of(self.system.top, parts, side)  # type: ignore[arg-type]

    def leaf_at(self, t: Term, side: Side) -> Leaf:
        return self.leaf(side, lambda component, label, name: self.reliability_of(component, label, name, t), t)

    def leaf(self, side: Side, work: Callable[[Component, str, str], Term], t: Term | None) -> Leaf:
        """`work` writes the steps for a component's chance of working, under a name. It is called once for each law."""
        done: dict[object, Term] = {}
        up = side if side.works else side.other

        def chance(component: Component, label: str) -> Term:
            law, is_alone = self.system.laws[component], component is self.system.top
            if isinstance(law, Event):
                return _fixed(law, label, side)
            tag = (at(t) if t and law.is_timed else "") if is_alone else subscript(label)
            key = component if component.members else law
            if is_first := key not in done:
                done[key] = work(component, label, up.letter + tag)
            if is_first and not side.works:
                line = Line(side.letter + tag, 1 - done[key])
                self.steps[-1] = replace(self.steps[-1], lines=[*self.steps[-1].lines, line])
            return Named(side.letter + tag, done[key] if side.works else 1 - done[key])

        return chance

    def reliability_of(self, component: Component, label: str, name: str, t: Term) -> Term:
        law = self.system.laws[component]
        others = [c for c in self.system.structure.components if self.system.laws[c] == law and not c.members]
        labels = [c.name for c in others if c is not component and not (c.batch and c.batch is component.batch)]
        note = f" The same goes for {names(labels)}." if labels else ""
        return reliability_steps(law, self, Part(label, name, component is self.system.top, note), t)


def _fixed(law: Event, label: str, side: Side) -> Term:
    chance = as_term(law.chance)
    if isinstance(chance, Symbol) and chance.name == label and not law.is_of_failing:
        chance = Symbol(label, label if label in ("p", "r") else "p" + subscript(label))
        if side.works:
            return chance
    return named(side.small_letter + subscript(label), 1 - chance if side.works == law.is_of_failing else chance)


def _opening(given: list[Term], side: Side) -> str:
    text = f"Write ${side.small_letter}$ for the chance that a part {side.verb}s, and ${side.letter}$ for a group. "
    if side.letter == side.small_letter or not any(typeset.latex(chance)[0] == side.small_letter for chance in given):
        text = f"Write ${side.letter}$ for the chance that a part or a group {side.verb}s. "
        given = []
    if any(re.fullmatch(r"._\{\d+\}", typeset.latex(chance)) for chance in given):
        text += "The parts `X1`, `X2`, … go by their numbers. "
    by_value: dict[str, dict[str, None]] = {}
    for chance in given:
        if isinstance(chance, Named) and chance.latex[0] == side.small_letter:
            by_value.setdefault(shown(chance), {})[chance.latex] = None
    stated = [
        f"${{{' = '.join([*list(same)[:5], *['…'] * (len(same) > 5), value])}}}$" for value, same in by_value.items()
    ]
    if stated:
        text += f"We are given {in_words(stated[:_MOST_GIVENS] + ['more'] * (len(stated) > _MOST_GIVENS))}. "
    return text + "The parts work or fail independently."
