"""How much each component matters to a system."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from reldsl.errors import SpecError
from reldsl.structure.arrays import Array
from reldsl.structure.chances import Evaluation


class _Chances:
    """The logarithms that the measures are made of, each worked out only if it is wanted."""

    def __init__(self, evaluation: Evaluation, works: Array, fails: Array) -> None:
        self._evaluation = evaluation
        self.works, self.fails = evaluation.chances(works, fails)

    @cached_property
    def system_fails(self) -> Array:
        fails = self.fails[self._evaluation.tree.top]
        if (fails == -np.inf).any():
            raise SpecError(
                "This importance is measured against the chance that the system fails, and here the system cannot"
                " fail. Ask at a later time, or ask for `importance(birnbaum)`."
            )
        return fails

    @cached_property
    def critical(self) -> Array:
        return self._evaluation.product_down(lambda rule: rule.critical, self.works, self.fails)

    @cached_property
    def completes_cut(self) -> Array:
        return self._evaluation.product_down(lambda rule: rule.completes_cut, self.works, self.fails)

    @cached_property
    def fails_despite(self) -> Array:
        return self._evaluation.fails_despite(self.critical, self.works, self.fails)


MEASURES: dict[str, Callable[[_Chances], Array]] = {
    "birnbaum": lambda chances: chances.critical,
    "structural": lambda chances: chances.critical,
    "criticality": lambda chances: np.minimum(chances.critical + chances.fails - chances.system_fails, 0),
    "fussell_vesely": lambda chances: np.minimum(chances.completes_cut + chances.fails - chances.system_fails, 0),
    "raw": lambda chances: np.logaddexp(chances.fails_despite, chances.critical) - chances.system_fails,
    "rrw": lambda chances: chances.system_fails - chances.fails_despite,
}


def importance(measure: str, evaluation: Evaluation, works: Array, fails: Array) -> Array:
    if measure == "structural":
        works = fails = np.full_like(works, np.log(0.5))
    return np.exp(MEASURES[measure](_Chances(evaluation, works, fails))[: len(works)])
