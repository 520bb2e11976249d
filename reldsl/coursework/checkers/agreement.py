"""Whether a formula equals the key at some points. Rounding may excuse a coefficient, but never a term or a sign."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from reldsl.coursework.readers.formula_reader import Formula, Moved
from reldsl.language import tree
from reldsl.lifetimes.distribution import Array, Indices
from reldsl.lifetimes.logs import quietly

TOLERANCE = 1e-7
_CANCELLATION = 1e-12  # of the largest value, for a key that is 0 or lost beside the others
_MOST_ROUNDED = 12
_REACH = 3  # how many times its own rounding a decimal may be out by, since it may come from one that was rounded
_FITTED_DIGITS = 1e-9


class Key(NamedTuple):
    """The values of each variable, those of the key there, and how far from each an answer may be."""

    points: dict[str, Array]
    values: Array
    allowed: Array

    @classmethod
    def of(cls, points: dict[str, Array], values: Array, tolerance: float, is_bounded: bool = False) -> "Key":
        """A key that `is_bounded` has no values that matter far below its largest, as a polynomial of chances."""
        size = np.abs(np.where(np.isfinite(values), values, 0))
        floor = _CANCELLATION * size.max(initial=0) * (is_bounded | (values == 0))
        return cls(points, values, max(TOLERANCE, tolerance) * size + floor)

    @quietly
    def misses(self, values: Array, leeway: Array | float = 0.0) -> Indices:
        """The places at which these values are not the key's."""
        return np.flatnonzero(~((values == self.values) | (np.abs(values - self.values) <= self.allowed + leeway)))

    def is_met_by(self, formula: Formula, moved: Moved | None = None, leeway: Array | float = 0.0) -> bool:
        """A right formula can cancel or overflow in floats, so each miss is looked at again with more digits."""
        values = np.array(np.broadcast_to(formula.at(self.points, moved), self.values.shape))
        for place in self.misses(values, leeway):
            values[place] = formula.at({name: at[place] for name, at in self.points.items()}, moved, precisely=True)
            if place in self.misses(values, leeway):
                return False
        return True


@quietly
def is_rounded_from(formula: Formula, keys: Sequence[Key], least_digits: int) -> bool:
    """Whether the formula would equal the key if its decimals, such as 0.00333, were written in full.

    They need `least_digits` digits, and must be right as far as they go by the first key. The last has the most points.
    """
    decimals = [node for node in formula.nodes if isinstance(node, tree.Number) and _digits(node) >= least_digits]
    if not 0 < len(decimals) <= _MOST_ROUNDED:
        return False
    written, rounding = np.array([(float(node.value), _rounding(node)) for node in decimals]).T

    def moved(shifts: Array) -> Moved:
        return dict(zip(map(id, decimals), (written + shifts * rounding).tolist(), strict=True))

    def effects(key: Key, shifts: Array, steps: Array) -> Array:
        """The sum of the changes that a step in each decimal alone would make."""
        here = formula.at(key.points, moved(shifts))
        changes = sum(np.abs(formula.at(key.points, moved(shifts + step)) - here) for step in np.diag(steps))
        return np.nan_to_num(np.broadcast_to(changes, key.values.shape), posinf=0)

    usual, whole, none = keys[0], keys[-1], np.zeros(len(decimals))
    # Large terms that cancel must not buy a wide margin.
    widest = 5 * 10.0 ** (1 - least_digits) * np.abs(usual.values)
    if len(usual.misses(formula.at(usual.points), np.minimum(1.05 * effects(usual, none, none + 1), widest))):
        return False

    from scipy.optimize import least_squares

    shifts, last_digits = none, _FITTED_DIGITS * written / rounding
    for key in keys:  # Far out, a formula is too sensitive to be fitted from a rough start.
        scale = key.allowed + effects(key, shifts, last_digits)

        def gaps(shifts: Array, key: Key = key, scale: Array = scale) -> Array:
            return np.nan_to_num((formula.at(key.points, moved(shifts)) - key.values) / scale, posinf=0, neginf=0)

        if np.abs(gaps(shifts)).max() > 0.1:
            shifts = least_squares(gaps, shifts, "3-point", (-_REACH, _REACH), xtol=1e-12, max_nfev=40).x
    return whole.is_met_by(formula, moved(shifts), effects(whole, shifts, last_digits))


def _digits(number: tree.Number) -> int:
    """The significant digits of a decimal. A whole number is exact, and has none that could have been rounded."""
    _, digits, exponent = number.value.as_tuple()
    return len(digits) if int(exponent) < 0 and float(number.value) else 0


def _rounding(number: tree.Number) -> float:
    """Half a unit in the last place, or in the last that a float can hold."""
    half = float(Decimal((0, (5,), int(number.value.as_tuple().exponent) - 1)))
    return max(half, 1e-12 * float(number.value))
