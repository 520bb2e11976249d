"""Carry probabilities up a tree of modules, and importance down it. All arrays hold logarithms."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reldsl.structure import plain
from reldsl.structure.arrays import Array, Indices
from reldsl.structure.diagram import Diagram, vote_diagram
from reldsl.structure.modules import ModuleTree, Vote
from reldsl.structure.pivoting import DiagramRule
from reldsl.structure.rules import ParallelRule, Rule, SeriesRule
from reldsl.structure.votes import LargeVoteRule
from reldsl.structure.wiring import ALWAYS, NEVER

LARGEST_SMALL_VOTE = 200


class Layer(NamedTuple):
    """Modules that have one rule and do not depend on each other, to be evaluated as one array."""

    shape: Vote | Diagram
    rule: Rule
    modules: Indices
    inputs: Indices  # a row for each input of the rule, a column for each module

    def gather(self, *tables: Array) -> list[Array]:
        """The values of the inputs, with the times of all the modules side by side."""
        return [table[self.inputs].reshape(len(self.inputs), -1) for table in tables]

    def store(self, table: Array, values: Array) -> None:
        table[self.modules] = values.reshape(len(self.modules), -1)


def _rule_for(shape: Vote | Diagram) -> Rule:
    if isinstance(shape, Diagram):
        return DiagramRule(shape)
    if shape.needed == shape.size:
        return SeriesRule()
    if shape.needed == 1:
        return ParallelRule()
    return DiagramRule(vote_diagram(*shape)) if shape.size <= LARGEST_SMALL_VOTE else LargeVoteRule(shape.needed)


class Evaluation:
    """Its tables have a row for each component and module, and then two, which NEVER and ALWAYS index from the end."""

    def __init__(self, tree: ModuleTree) -> None:
        self.tree = tree
        self.rows = len(tree) + 2

    @cached_property
    def layers(self) -> list[Layer]:
        modules, height = self.tree.modules, [0] * self.tree.components
        alike = defaultdict(list)
        for number, (shape, inputs) in modules.items():
            height.append(1 + max([height[inner] for inner in inputs]))
            alike[height[-1], shape].append(number)
        rules = {shape: _rule_for(shape) for shape in {shape for _, shape in alike}}
        return [
            Layer(shape, rules[shape], np.array(numbers), np.array([modules[n].inputs for n in numbers]).T)
            for (_, shape), numbers in sorted(alike.items(), key=lambda item: item[0][0])
        ]

    def table(self, of_components: Array, never: float, always: float) -> Array:
        table = np.empty((self.rows, of_components.shape[1]))
        table[: self.tree.components], table[NEVER], table[ALWAYS] = of_components, never, always
        return table

    def chances(self, works: Array, fails: Array) -> tuple[Array, Array]:
        """The tables of the chances of working and of failing."""
        works, fails = self.table(works, -np.inf, 0), self.table(fails, 0, -np.inf)
        for layer in self.layers:
            module_works, module_fails = layer.rule.chances(*layer.gather(works, fails))
            layer.store(works, module_works)
            layer.store(fails, module_fails)
        return works, fails

    def system_chances(self, works: Array, fails: Array) -> Array:
        if works.shape[1] == 1 and plain.suits(self.tree):
            both = plain.log_chances(self.tree, np.exp(works[:, 0]).tolist(), np.exp(fails[:, 0]).tolist())
            if both:
                return np.array(both)[:, None]
        return np.array([table[self.tree.top] for table in self.chances(works, fails)])

    def system_rate(self, works: Array, fails: Array, rates: Array) -> Array:
        works, fails = self.chances(works, fails)
        rates = self.table(rates, np.nan, -np.inf)
        for layer in self.layers:
            layer.store(rates, layer.rule.rate(*layer.gather(works, fails, rates)))
        return rates[self.tree.top].copy()

    def product_down(
        self, local: Callable[[Rule], Callable[[Array, Array], Array]], works: Array, fails: Array
    ) -> Array:
        """The table of the product of a rule's local factors on the way down from the top, given full tables."""
        product = np.full_like(works, -np.inf)
        product[self.tree.top] = 0
        for layer in reversed(self.layers):
            factors = local(layer.rule)(*layer.gather(works, fails))
            product[layer.inputs] = product[layer.modules] + factors.reshape(*layer.inputs.shape, -1)
        return product

    def fails_despite(self, critical: Array, works: Array, fails: Array) -> Array:
        """The table of the chance that the system fails if that row works, given full tables."""
        despite = np.tile(fails[self.tree.top], (self.rows, 1))
        despite[self.tree.top] = -np.inf
        for layer in reversed(self.layers):
            within = layer.rule.fails_despite(*layer.gather(works, fails)).reshape(*layer.inputs.shape, -1)
            despite[layer.inputs] = np.logaddexp(despite[layer.modules], critical[layer.modules] + within)
        return despite
