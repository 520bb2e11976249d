"""Whether a lifetime wears out or wears in, and the bounds on R that follow from knowing only that and the mean.

The classes are defined by the hazard after time 0. Units that are dead from the start do not count against them.
"""

import math
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass

import numpy as np

from reldsl.errors import SpecError
from reldsl.lifetimes.distribution import AGEING_CLASSES, Array, Distribution
from reldsl.lifetimes.logs import log_cumulative_hazard, log_of, quietly
from reldsl.lifetimes.measures import log_chances_between, thinned
from reldsl.lifetimes.numerical.roots import first_crossings

# For each class: the curve that must never turn back (0 is the hazard, 1 its average), and which way it must go.
_RULES = {"IFR": (0, 1), "IFRA": (1, 1), "DFR": (0, -1), "DFRA": (1, -1)}
_IMPLIES = {"IFR": "IFRA", "DFR": "DFRA"}
# A relative turn below the first of these may be an error of integration, unless a theorem says that there is a turn.
_LEAST_TURN, _LEAST_FORETOLD_TURN = 1e-9, 1e-14
_ZOOMS = 5
# Ranges of log H in which to look for a turn. The first holds the times at which most units fail.
_WINDOWS = ((-3, 1), (-7, 2), (-28, 4), (-120, 4), (-np.inf, 4), (-np.inf, 14), (-np.inf, np.inf))


@dataclass(frozen=True)
class Verdict:
    """The classes that hold, whether a theorem decided each class, and two times that refute each one that fails.

    From the first time to the second, the hazard (for IFR and DFR) or its average H(t) / t goes the wrong way.
    """

    holds: tuple[str, ...]
    by_theorem: dict[str, bool]
    refuted_at: dict[str, tuple[float, float]]


@quietly
def classify(lifetime: Distribution) -> Verdict:
    """Decide each class by the theorems where they apply, and otherwise by a search for times that refute it."""
    if lifetime.log_chances(np.zeros(1))[0][0] == -np.inf:
        raise SpecError("This system has failed by time 0, so it does not age. Give it a lifetime that lasts beyond 0.")
    proved = _with_implications(lifetime.known_ageing() | _refuted_by_lumps(lifetime))
    sought = [name for name in AGEING_CLASSES if not proved.get(name)]
    refuted_at: dict[str, tuple[float, float]] = {}
    search = _Search(lifetime)
    for stage, times in enumerate(_ever_wider_times(lifetime)):
        unrefuted = [name for name in sought if name not in refuted_at]
        if not unrefuted:
            break
        # A convolution may not converge where hardly any unit is left. In the range of its landmarks it must.
        with suppress(SpecError) if stage else nullcontext():
            search.look_at(times)
            for name in unrefuted:
                if pair := search.refutation(name, _LEAST_FORETOLD_TURN if name in proved else _LEAST_TURN):
                    refuted_at[name] = pair
    decided = _with_implications(proved | dict.fromkeys(refuted_at, False))
    return Verdict(
        holds=tuple(name for name in AGEING_CLASSES if decided.get(name, True)),
        by_theorem={name: name in proved for name in AGEING_CLASSES},
        refuted_at={name: refuted_at[name] for name in AGEING_CLASSES if name in refuted_at},
    )


def _refuted_by_lumps(lifetime: Distribution) -> dict[str, bool]:
    """At a lump the hazard is infinite. It has risen to that, and if any unit survives, it falls again."""
    lumps = np.array([point for point in lifetime.lumps() if point > 0])
    before, after = (lifetime.log_chances(t)[0] for t in (np.nextafter(lumps, 0), lumps))
    is_real = after < before - 1e-12 * np.abs(before)
    refuted = ["DFR", "DFRA"] * bool(is_real.any()) + ["IFR"] * bool((after[is_real] > -np.inf).any())
    return dict.fromkeys(refuted, False)


def _with_implications(known: dict[str, bool]) -> dict[str, bool]:
    implied = {wider: True for narrower, wider in _IMPLIES.items() if known.get(narrower)}
    implied |= {narrower: False for narrower, wider in _IMPLIES.items() if known.get(wider) is False}
    return implied | known


def _ever_wider_times(lifetime: Distribution) -> Iterator[Array]:
    """First the range of the landmarks, then ever earlier and later times, up to the ends of floating point."""
    landmarks, breaks = lifetime.landmarks(), thinned(lifetime.breaks())
    breaks = breaks[breaks > 0]
    marks = thinned(np.concatenate([landmarks[landmarks > 1e-290], breaks, breaks / 2]), 100)
    marks = marks if len(marks) else np.ones(1)
    first, last = marks[0] / 10, min(marks[-1], 1e290) * 2
    between = np.geomspace(marks[:-1], marks[1:], 4, endpoint=False).ravel()
    yield np.concatenate([between, np.geomspace(first, last, 80), np.outer(breaks, [1 - 1e-6, 1 + 1e-6]).ravel()])
    for decades in (np.arange(0.1, 3, 0.1), np.arange(3, 14, 0.25), np.geomspace(14, 300, 40)):
        yield first / 10**decades
        yield last * 10**decades


class _Search:
    """The hazard and its average, in logarithms, at all the times looked at so far."""

    def __init__(self, lifetime: Distribution) -> None:
        self.lifetime = lifetime
        self.times = np.empty(0)
        self.curves = np.empty((2, 0))

    def _curves_at(self, times: Array) -> Array:
        log_cumulative = log_cumulative_hazard(*log_chances_between(self.lifetime, 0.0, times))
        curves = np.array([self.lifetime.log_hazard(times), log_cumulative - np.log(times)])
        return np.where(curves[1] == np.inf, np.nan, curves)

    def look_at(self, times: Array) -> None:
        times = np.setdiff1d(times[(times > 1e-300) & (times < 1e300)], self.times)
        if not len(times):
            return
        curves = self._curves_at(times)
        usable = (curves < np.inf).all(axis=0)
        times, curves = np.append(self.times, times[usable]), np.hstack([self.curves, curves[:, usable]])
        order = np.argsort(times)
        self.times, self.curves = times[order], curves[:, order]

    def refutation(self, name: str, least_turn: float) -> tuple[float, float] | None:
        for _ in range(_ZOOMS):
            if pair := self._wrong_turn(name, least_turn):
                return pair
            self.look_at(self._times_to_zoom_on(name))
        return self._wrong_turn(name, least_turn)

    def _wrong_turn(self, name: str, least_turn: float) -> tuple[float, float] | None:
        """The largest turn the wrong way, sought first among the times at which most units fail."""
        row, direction = _RULES[name]
        log_cumulative = self.curves[1] + np.log(self.times)
        for earliest, latest in _WINDOWS:
            chosen = (log_cumulative >= earliest) & (log_cumulative <= latest)
            times, values = self.times[chosen], direction * self.curves[row, chosen]
            turns = np.fmax(np.maximum.accumulate(values) - values, 0.0)
            if turns.max(initial=0.0) > least_turn:
                later = _middle_of_greatest(turns)
                earlier = _middle_of_greatest(values[:later])
                if pair := self._confirmed(name, times[earlier], times[later], least_turn):
                    return pair
        return None

    def _confirmed(self, name: str, earlier: float, later: float, least_turn: float) -> tuple[float, float] | None:
        """The two times with as few digits as will do, if the turn stands well clear of the noise around them."""
        row, direction = _RULES[name]
        pairs = np.array([[float(f"{t:.{digits}g}") for t in (earlier, later)] for digits in (2, 4, 17)])
        values = direction * self._curves_at(pairs[:, :, None] * (1 + 3e-11 * np.arange(5)))[row]
        noise = np.fmax(np.abs(np.diff(values, 2)), 0.0).max(axis=2, initial=0.0)
        noise += 1e-15 * np.abs(np.nan_to_num(values[:, :, 0], posinf=0, neginf=0))
        # The average hazard is a difference of logarithms that may be far larger than itself.
        noise += 1e-15 * row * np.abs(np.log(pairs))
        clear = values[:, 0, 0] - values[:, 1, 0] > least_turn + 10 * noise.sum(axis=1)
        first, second = pairs[np.argmax(clear)].tolist()
        return (first, second) if clear.any() else None

    def _times_to_zoom_on(self, name: str) -> Array:
        """More times where a turn may hide: at dips in the curve's slope, and where H gains what h does not explain."""
        row, direction = _RULES[name]
        log_times = np.log(self.times)
        steps = np.diff(log_times)
        log_cumulative = self.curves[1] + log_times
        worthwhile = (steps > 1e-7) & (log_cumulative[1:] > -35)
        slopes = direction * np.diff(self.curves[row]) / steps
        dips = np.zeros(len(steps))
        beside = np.minimum(slopes[:-2], slopes[2:])
        dips[1:-1] = np.where((beside - slopes[1:-1]) * steps[1:-1] > 1e-7, 1 - slopes[1:-1] / np.abs(beside), 0.0)

        gains = -np.expm1(-np.diff(log_cumulative))
        mean_hazards = log_cumulative[1:] + log_of(gains) - np.log(np.diff(self.times))
        low, high = np.sort([self.curves[0, :-1], self.curves[0, 1:]], axis=0)
        unexplained = np.where(gains > 1e-4, np.maximum(mean_hazards - high, low - mean_hazards), 0.0)

        cells = []
        for suspicion in (dips, unexplained):
            suspicion = np.where(worthwhile & (suspicion > 1e-5), suspicion, 0.0)
            cells += [cell for cell in np.argsort(-suspicion)[:3] if suspicion[cell] > 0]
        around = np.unique(np.clip(np.add.outer(np.array(cells, dtype=int), [-1, 0, 1]), 0, len(steps) - 1))
        return np.geomspace(self.times[around], self.times[around + 1], 5)[1:-1].ravel()


def _middle_of_greatest(values: Array) -> int:
    """Of several equal greatest values, as a stretch of zero hazard gives, the middle one is the best example."""
    places = np.flatnonzero(values == values.max())
    return int(places[len(places) // 2])


def ifr_bounds(mean: float, t: float) -> tuple[float, float]:
    """The least and the greatest R(t) of an IFR lifetime with this mean."""
    return math.exp(-max(t, 0) / mean) if t < mean else 0.0, _upper_bound(mean, t)


def ifra_bounds(mean: float, t: float) -> tuple[float, float]:
    """The same for IFRA. Before the mean, the lower bound is exp(-b t), where b (mean - t) = exp(-b t)."""
    if not 0 < t < mean:
        return ifr_bounds(mean, t)
    level = math.log(t) - math.log(mean - t)
    return math.exp(-first_crossings(lambda x: x + log_of(x), np.array([level]), np.array([0.0, 1.0]))[0]), 1.0


def _upper_bound(mean: float, t: float) -> float:
    """Beyond the mean, both classes have the bound exp(-w t), where 1 - w mean = exp(-w t) and w > 0."""
    if t <= mean:
        return 1.0
    ratio = np.array([t / mean])
    return math.exp(-first_crossings(lambda x: np.fmax(x / -np.expm1(-x), 1.0), ratio, np.append(0.0, ratio))[0])
