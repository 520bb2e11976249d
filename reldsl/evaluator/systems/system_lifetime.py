"""Where structure meets time: the lifetime of a system, from the lifetimes of its components."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from reldsl.lifetimes.distribution import AGEING_CLASSES, Array, Distribution, Fixed
from reldsl.structure.blocks import Block, Group, bottom_up
from reldsl.structure.states import system_lifetime
from reldsl.structure.structure import Structure

_NUMBERS_AT_ONCE = 2_000_000
_LOG_NEGLIGIBLE = -25  # The theorem on IFRA needs parts that are not dead from the start.


class SystemLifetime(Distribution):
    """`lives` has the lifetime of each component of the structure, in its order. Before time 0 all is working."""

    def __init__(self, structure: Structure, lives: Sequence[Distribution]) -> None:
        self.structure = structure
        self.lives = lives
        # Copies share one object, whose curves are worked out once.
        self._distinct = list({id(life): life for life in lives}.values())
        row = {id(life): i for i, life in enumerate(self._distinct)}
        self._rows = np.array([row[id(life)] for life in lives], dtype=int)

    def log_chances(self, t: Array) -> tuple[Array, Array]:
        works, fails = self.over_time(t, lambda times: self.structure.log_chances(*self.component_chances(times)))
        return np.where(t < 0, 0.0, works), np.where(t < 0, -np.inf, fails)

    def log_hazard(self, t: Array) -> Array:
        hazard = self._log_hazard(t)
        if np.isnan(hazard).any():
            hazard[np.isnan(hazard)] = self._limit_from_above(np.asarray(t)[np.isnan(hazard)])
        return np.where(t < 0, -np.inf, hazard)

    def _log_hazard(self, t: Array) -> Array:
        def at(times: Array) -> list[Array]:
            hazards = np.empty((len(self._distinct), len(times)))
            for row, life in enumerate(self._distinct):
                hazards[row] = life.log_hazard(np.maximum(times, 0))
            return [self.structure.log_rate(*self.component_chances(times), hazards[self._rows])]

        return self.over_time(t, at)[0]

    def _limit_from_above(self, t: Array) -> Array:
        """Where a part's hazard is infinite but the part does not yet matter, the power of the trend decides."""
        with np.errstate(invalid="ignore"):
            step = np.maximum(4 * np.spacing(t), 1e-280)
            near, far = self._log_hazard(t + step), self._log_hazard(t + 16 * step)
            return np.select([np.isnan(near), near > far + 1e-3, near < far - 1e-3], [np.inf, np.inf, -np.inf], near)

    def component_chances(self, times: Array) -> tuple[Array, Array]:
        """log R and log F, with a row for each component and a column for each time."""
        since_start = np.maximum(times, 0)
        works, fails = np.empty((2, len(self._distinct), len(times)))
        for row, life in enumerate(self._distinct):
            if type(life) is Fixed:
                works[row], fails[row] = life.log_works, life.log_fails
            else:
                works[row], fails[row] = life.log_chances(since_start)
        if (times < 0).any():
            works[:, times < 0], fails[:, times < 0] = 0.0, -np.inf
        return (works, fails) if len(works) == len(self._rows) else (works[self._rows], fails[self._rows])

    def over_time(self, t: Array, compute: Callable[[Array], Sequence[Array]]) -> list[Array]:
        """The results of `compute` in the shape of `t`, a few times at once so that memory stays bounded."""
        times, step = np.ravel(t), max(1, _NUMBERS_AT_ONCE // max(1, len(self.lives)))
        pieces = [compute(times[start : start + step]) for start in range(0, max(1, len(times)), step)]
        return [np.concatenate(results).reshape(np.shape(t)) for results in zip(*pieces, strict=True)]

    @cached_property
    def _landmarks(self) -> Array:
        return np.unique(np.concatenate([np.empty(0), *[life.landmarks() for life in self._distinct]]))

    def landmarks(self) -> Array:
        return self._landmarks

    def breaks(self) -> tuple[float, ...]:
        return tuple(sorted({0.0, *[point for life in self._distinct for point in life.breaks() if point > 0]}))

    def lumps(self) -> tuple[float, ...]:
        return tuple(sorted({point for life in self._distinct for point in life.lumps() if point > 0}))

    def known_ageing(self) -> dict[str, bool]:
        """The closure theorems: series keeps every class, k of n alike keeps IFR, and any structure keeps IFRA."""
        life_of: dict[Block, Distribution] = dict(zip(self.structure.components, self.lives, strict=True))
        if self.structure.top in life_of:
            return life_of[self.structure.top].known_ageing()
        blocks = bottom_up(self.structure.top)
        has_shared_parts = sum(len(block.inputs) for block in blocks) >= len(blocks)
        starts_sound = self.component_chances(np.zeros(1))[1].max(initial=-np.inf) < _LOG_NEGLIGIBLE
        classes: dict[Block, set[str]] = {}
        for block in blocks:
            if block in life_of:
                classes[block] = {name for name, holds in life_of[block].known_ageing().items() if holds}
                continue
            common = set(AGEING_CLASSES).intersection(*[classes[part] for part in block.inputs])
            kept = {"IFRA"} if starts_sound else set()
            if isinstance(block, Group) and not has_shared_parts:
                if block.needed == len(block.parts):
                    kept = set(AGEING_CLASSES)
                elif _are_alike(block.parts, life_of):
                    kept |= {"IFR"}
            classes[block] = common & kept
        return dict.fromkeys(sorted(classes[self.structure.top]), True)

    def tail_power(self) -> float:
        """The least sum of powers along a path. At so late a time, that path's term is all that is left of R."""
        powers, log_time = np.array([life.tail_power() for life in self._distinct]), 2.0**70
        if not ((powers > 0) & (powers < np.inf)).any():
            return np.inf
        works = -log_time * np.where(powers < 1e100, powers, np.inf)[self._rows, None]
        return -float(self.structure.log_chances(works, np.where(works < 0, 0.0, -np.inf))[0][0]) / log_time

    def sample(self, generator: np.random.Generator, n: int) -> Array:
        lives = zip(self.structure.components, self.lives, strict=True)
        drawn = {component: np.maximum(life.sample(generator, n), 0) for component, life in lives}
        return system_lifetime(self.structure.top, drawn) if drawn else np.full(n, self._constant_life())

    def _constant_life(self) -> float:
        """A network with no failing part works always or never."""
        return np.inf if self.structure.count_paths() else 0.0


def _are_alike(parts: Sequence[Block], life_of: dict[Block, Distribution]) -> bool:
    first = parts[0]
    if first in life_of:
        return all(life_of.get(part) == life_of[first] for part in parts)
    return first.batch is not None and all(part.batch is first.batch for part in parts)
