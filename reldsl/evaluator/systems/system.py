"""A system as a value: its blocks, and the law of each component."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.exact import Unknown
from reldsl.evaluator.arithmetic.notation import Formula
from reldsl.evaluator.systems.system_lifetime import SystemLifetime
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.families import Exponential
from reldsl.lifetimes.mechanisms.first_failure import FirstFailure
from reldsl.structure.blocks import Block, Component
from reldsl.structure.states import system_lifetime
from reldsl.structure.structure import Structure


class System:
    """`laws` has those of members too. Systems with the same blocks share `structures`, and so their diagrams."""

    def __init__(self, top: Block, laws: Mapping[Block, Law], structures: dict[Block, Structure]) -> None:
        self.top, self.laws, self._structures = top, laws, structures
        self._parts: dict[Block, System] = {}

    def part(self, block: Block) -> "System":
        """One of its blocks, as a system by itself."""
        if block not in self._parts:
            self._parts[block] = System(block, self.laws, self._structures)
        return self._parts[block]

    @cached_property
    def structure(self) -> Structure:
        if self.top not in self._structures:
            self._structures[self.top] = Structure(self.top)
        return self._structures[self.top]

    @cached_property
    def component_laws(self) -> list[Law]:
        """In the order of the structure, to which a block with members is one component."""
        return [self.laws[component] for component in self.structure.components]

    @cached_property
    def _distinct_laws(self) -> list[Law]:
        return list({id(law): law for law in self.component_laws}.values())

    @property
    def sole_law(self) -> Law | None:
        """The law of a system that is a single component."""
        return self.laws[self.top] if isinstance(self.top, Component) else None

    @property
    def unknown(self) -> Unknown | None:
        return next((law.unknown for law in self._distinct_laws if law.unknown), None)

    @cached_property
    def is_timed(self) -> bool:
        return any(law.is_timed for law in self._distinct_laws)

    @cached_property
    def is_repairable(self) -> bool:
        return any(law.kind is Kind.REPAIRABLE for law in self._distinct_laws)

    @cached_property
    def unrepaired(self) -> SystemLifetime:
        """Its lifetime, if nothing in it were ever repaired."""
        return SystemLifetime(self.structure, [law.lifetime for law in self.component_laws])

    @cached_property
    def repair_prolongs_life(self) -> bool:
        """The repair of a part that is a cut by itself comes too late to put off the system's first failure."""
        if not self.is_repairable:
            return False
        alone = {cut[0] for cut in self.structure.minimal_cuts(1) if cut}
        return any(self.laws[part].kind is Kind.REPAIRABLE and part not in alone for part in self.structure.components)

    @cached_property
    def lifetime(self) -> Distribution:
        """The time to its first failure."""
        unrepaired = self.unrepaired
        if not self.repair_prolongs_life:
            return unrepaired
        failure_rates, repair_rates = np.array([_rates(law) for law in self.component_laws]).T
        return SystemLifetime(Structure(Component()), [FirstFailure(failure_rates, repair_rates, self._works)])

    def _works(self, states: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return system_lifetime(self.top, dict(zip(self.structure.components, states.astype(float), strict=True))) > 0

    def log_availabilities(self, times: Array | None) -> tuple[Array, Array]:
        """The log chance that each component is up, and down, at each time or in the long run."""
        distinct = {law: log_availability(law, times) for law in dict.fromkeys(self._distinct_laws)}
        up, down = np.empty((2, len(self.component_laws), 1 if times is None else len(times)))
        for row, law in enumerate(self.component_laws):
            up[row], down[row] = distinct[law]
        return up, down

    def formula(self, m: Any, as_term: Any = lambda formula: formula) -> Formula:
        """R(t) in SymPy, if nothing were ever repaired. `as_term` is applied to that of each component."""
        each = {law: as_term(law.formula(m)) for law in dict.fromkeys(self._distinct_laws)}
        whole = self.structure.fold([each[law] for law in self.component_laws])
        return m.of(whole) if isinstance(whole, int) else whole

    def mean_formula(self, m: Any) -> Formula:
        from reldsl.evaluator.arithmetic.exponentials import ExponentialSum

        if self.sole_law:
            return self.sole_law.mean_formula(m)
        return ExponentialSum.of(self.formula(m, ExponentialSum.of)).area()


def log_availability(law: Law, times: Array | None) -> tuple[Any, Any]:
    if times is None:
        return law.process.log_long_run() if law.process else law.lifetime.log_chances(np.array([np.inf]))
    up, down = (law.process.log_availability if law.process else law.lifetime.log_chances)(np.maximum(times, 0))
    return np.where(times < 0, 0.0, up), np.where(times < 0, -np.inf, down)


def _rates(law: Law) -> list[float]:
    """Of failure and of repair."""
    times = (law.process.life, law.process.repair) if law.process else (law.lifetime,)
    rates = [time.rate for time in times if isinstance(time, Exponential) and time.location == 0]
    if len(rates) < len(times):
        raise SpecError(
            "Repair puts off this redundant system's first failure, and that cannot be computed unless every life "
            "and every repair time is exponential. Ask for `availability`, or estimate it with `simulate`.",
            law.expression.span,
        )
    return [*rates, 0.0][:2]
