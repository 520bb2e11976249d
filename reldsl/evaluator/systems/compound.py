"""A kind of block that is one component to the structure, and has members of its own."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.arithmetic.exact import Unknown
from reldsl.evaluator.systems.system import System
from reldsl.evaluator.vocabulary import parameters as takes
from reldsl.evaluator.vocabulary.law import Law
from reldsl.lifetimes.distribution import Distribution
from reldsl.limits import MAX_STANDBY_NESTING


@dataclass(frozen=True, eq=False, kw_only=True)
class Compound(Law):
    """It has failed once fewer than `needed` of its members work. Drawing and marking go by that, and by its type."""

    units: Annotated[tuple[System, ...], takes.members]  # one for each member; copies share one

    def __post_init__(self) -> None:
        if any(unit.is_repairable for unit in self.units):
            raise SpecError(f"A {self.name} unit cannot be repairable. Use `parallel` for parts that are.")
        if self.size > MAX_STANDBY_NESTING:
            limit = f"the limit of {MAX_STANDBY_NESTING} (MAX_STANDBY_NESTING)"
            raise LimitError(f"{self.name.capitalize()} nests deeper than {limit}. Flatten it.")

    @property
    def lives(self) -> tuple[Distribution, ...]:
        return tuple(unit.sole_law.lifetime if unit.sole_law else unit.unrepaired for unit in self.units)

    @property
    def is_timed(self) -> bool:
        return any(unit.is_timed for unit in self.units)

    @property
    def inner(self) -> list[Law | Unknown]:
        return [*super().inner, *[law for unit in dict.fromkeys(self.units) for law in unit.component_laws]]

    @cached_property
    def size(self) -> int:
        return 1 + max([inner.size for inner in self.inner if isinstance(inner, Compound)], default=0)
