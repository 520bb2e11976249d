"""Systems with repairable components: their availability, and the time to their first failure."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reldsl.errors import SpecError
from reldsl.evaluator.laws import Kind, Law
from reldsl.lifetimes.distribution import Array, Distribution
from reldsl.lifetimes.families import Exponential
from reldsl.lifetimes.mechanisms.first_failure import FirstFailure
from reldsl.structure.states import system_lifetime
from reldsl.structure.structure import Structure


def log_availabilities(laws: Sequence[Law], times: Array | None) -> tuple[Array, Array]:
    """The log chance that each component is up, and down, at each time or in the long run."""
    distinct = {law: _log_availability(law, times) for law in dict.fromkeys(laws)}
    up, down = np.empty((2, len(laws), 1 if times is None else len(times)))
    for row, law in enumerate(laws):
        up[row], down[row] = distinct[law]
    return up, down


def _log_availability(law: Law, times: Array | None) -> tuple[Array, Array]:
    if times is None:
        return law.built.log_long_run() if law.kind is Kind.REPAIRABLE else law.built.log_chances(np.array([np.inf]))
    at = law.built.log_availability if law.kind is Kind.REPAIRABLE else law.built.log_chances
    up, down = at(np.maximum(times, 0))
    return np.where(times < 0, 0.0, up), np.where(times < 0, -np.inf, down)


def prolongs_life(structure: Structure, laws: Sequence[Law]) -> bool:
    """The repair of a part that is a cut by itself comes too late to put off the system's first failure."""
    alone = {cut[0] for cut in structure.minimal_cuts(1) if cut}
    parts = zip(structure.components, laws, strict=True)
    return any(law.kind is Kind.REPAIRABLE and component not in alone for component, law in parts)


def first_failure(structure: Structure, laws: Sequence[Law]) -> Distribution:
    rates = []
    for law in laws:
        times = (law.built.life, law.built.repair) if law.kind is Kind.REPAIRABLE else (law.built,)
        if not all(isinstance(time, Exponential) and time.location == 0 for time in times):
            raise SpecError(
                "Repair puts off this redundant system's first failure, and that cannot be computed unless every life "
                "and every repair time is exponential. Ask for `availability`, or estimate it with `simulate`.",
                law.expression.span,
            )
        rates.append([*(time.rate for time in times), 0.0][:2])

    def works(states: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return system_lifetime(structure.top, dict(zip(structure.components, states.astype(float), strict=True))) > 0

    failure_rates, repair_rates = np.array(rates).T
    return FirstFailure(failure_rates, repair_rates, works)
