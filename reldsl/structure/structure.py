"""Everything that follows from how a system's components are put together."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from reldsl.limits import collector_paused
from reldsl.structure import algebra
from reldsl.structure.arrays import Array, in_slices
from reldsl.structure.blocks import Block, Component, bottom_up
from reldsl.structure.bounds import FIRST_IN_TAIL, log_product_of_complements
from reldsl.structure.chances import Evaluation
from reldsl.structure.circuit import Circuit
from reldsl.structure.importance import importance
from reldsl.structure.modules import modules_of
from reldsl.structure.sets import MinimalSets

Value = TypeVar("Value")


class Structure:
    """A system, compiled when it is first asked about. Nothing half made is kept, so work may be interrupted.

    The arrays given to it hold logarithms, with a row for each of `components` and a column for each time.
    """

    def __init__(self, top: Block) -> None:
        self.top = top
        self._blocks = bottom_up(top)
        self.components = [block for block in self._blocks if isinstance(block, Component)]

    @cached_property
    @collector_paused()
    def _evaluation(self) -> Evaluation:
        circuit = Circuit(len(self.components))
        top = circuit.add_blocks(self._blocks, {component: row for row, component in enumerate(self.components)})
        return Evaluation(modules_of(circuit, top))

    @cached_property
    def _paths(self) -> MinimalSets:
        return MinimalSets(self._evaluation, cuts=False)

    @cached_property
    def _cuts(self) -> MinimalSets:
        return MinimalSets(self._evaluation, cuts=True)

    @np.errstate(all="ignore")
    def log_chances(self, log_works: Array, log_fails: Array) -> tuple[Array, Array]:
        """log R and log F of the system."""
        both = in_slices(self._evaluation.system_chances, self._evaluation.rows, log_works, log_fails)
        return both[0], both[1]

    @np.errstate(all="ignore")
    def log_rate(self, log_works: Array, log_fails: Array, log_rates: Array) -> Array:
        """log of the system's hazard rate, from the components'. It is NaN only for 0/0 or 0 times infinity."""
        return in_slices(self._evaluation.system_rate, self._evaluation.rows, log_works, log_fails, log_rates)

    def minimal_paths(self, order: int | None = None) -> list[tuple[Component, ...]]:
        """Those of at most `order` components, smallest first."""
        return [tuple([self.components[row] for row in rows]) for rows in self._paths.listing(order)]

    def minimal_cuts(self, order: int | None = None) -> list[tuple[Component, ...]]:
        """Those of at most `order` components, smallest first."""
        return [tuple([self.components[row] for row in rows]) for rows in self._cuts.listing(order)]

    def count_paths(self) -> int:
        return self._paths.count

    def count_cuts(self) -> int:
        return self._cuts.count

    @np.errstate(all="ignore")
    def bounds(self, log_works: Array, log_fails: Array) -> tuple[Array, Array]:
        """Esary and Proschan's bounds on R: the lower from the minimal cuts, the upper from the minimal paths."""
        rows = 2 * FIRST_IN_TAIL * self._evaluation.rows
        no_cut_fails = in_slices(partial(log_product_of_complements, self._cuts.log_total), rows, log_fails)
        no_path_works = in_slices(partial(log_product_of_complements, self._paths.log_total), rows, log_works)
        # Where a bound equals R, rounding must not put it on the wrong side.
        exact = np.exp(self.log_chances(log_works, log_fails)[0])
        return np.minimum(np.exp(no_cut_fails), exact), np.maximum(0.0 - np.expm1(no_path_works), exact)

    @np.errstate(all="ignore")
    def importance(self, measure: str, log_works: Array, log_fails: Array) -> Array:
        """One of `importance.MEASURES`, as plain values, for each component and time."""
        return in_slices(partial(importance, measure, self._evaluation), self._evaluation.rows, log_works, log_fails)

    def polynomial(self) -> list[int]:
        """The coefficients of 1, p, p^2, ... in R when every component has reliability p."""
        return algebra.polynomial(self._evaluation.tree)

    def signature(self) -> list[Fraction]:
        return algebra.signature(self._evaluation.tree)

    def fold(self, values: Sequence[Value]) -> Value:
        """R from reliabilities that can be hashed, added and multiplied. A constant system gives the int 0 or 1."""
        return algebra.fold(self._evaluation.tree, values)
