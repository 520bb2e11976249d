"""Units that meet a stress one after another, the stress being attenuated by each unit that it breaks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reldsl.errors import LimitError
from reldsl.lifetimes.distribution import Array, Distribution, Indices
from reldsl.lifetimes.logs import complementary, log_one_minus_exp, log_sum, quietly
from reldsl.lifetimes.mechanisms.draws import Draws
from reldsl.lifetimes.mechanisms.quantities import adding_to_one, draw, log_expectations, log_withstands
from reldsl.lifetimes.mechanisms.stress import Timeless
from reldsl.limits import MAX_CASCADE_UNITS


@dataclass(frozen=True)
class Cascade(Timeless):
    """Works if some unit is left after the attacks. Each draws afresh, and starts at the first unbroken unit."""

    strengths: tuple[float | Distribution, ...]
    stress: float | Distribution
    attenuation: float
    attacks: int

    def transitions(self) -> Array:
        """The chance that one attack takes the number of units lost from the row's to the column's."""
        return np.exp(self._log_transitions)

    @cached_property
    def _log_transitions(self) -> Array:
        units = len(self.strengths)
        first_row = self._log_losses(self.strengths)
        matrix = np.full((units + 1, units + 1), -np.inf)
        matrix[units, units] = 0.0
        for lost in range(units):
            left = units - lost
            if self.strengths[lost:] == self.strengths[:left]:
                matrix[lost, lost:] = [*first_row[:left], log_sum(first_row[left:])]
            else:
                matrix[lost, lost:] = self._log_losses(self.strengths[lost:])
        return _balanced(matrix)

    @quietly
    def _log_losses(self, strengths: tuple[float | Distribution, ...]) -> Array:
        """The chances that one attack breaks exactly 0, 1, 2 ... of these units."""
        if len(strengths) > MAX_CASCADE_UNITS:
            raise LimitError(
                f"This `cascade` has {len(strengths):,} units, and may have at most {MAX_CASCADE_UNITS} "
                "(MAX_CASCADE_UNITS). Use fewer, or use `simulate`."
            )
        factors = (float(self.attenuation) ** np.arange(len(strengths))).tolist()

        def given_stress(stress: Array, broken: Indices) -> Array:
            log_chance = np.zeros(stress.shape)
            for unit, (strength, factor) in enumerate(zip(strengths, factors, strict=True)):
                reached = broken[:, 0] >= unit
                log_holds, log_breaks = log_withstands(strength, _attenuated(stress[reached], factor))
                log_chance[reached] += np.where(broken[reached] == unit, log_holds, log_breaks)
            return log_chance

        against = list(zip(strengths, factors, strict=True))
        return adding_to_one(log_expectations(self.stress, given_stress, np.empty((len(strengths) + 1, 0)), against))

    def _log_outcomes(self) -> Array:
        if self.attacks == 1:
            log_lost = self._log_losses(self.strengths)
        else:
            log_lost = np.append(0.0, np.full(len(self.strengths), -np.inf))
            power = self._log_transitions
            for bit in reversed(f"{int(self.attacks):b}"):
                if bit == "1":
                    log_lost = log_sum(log_lost[:, None] + power)
                power = _balanced(log_sum(power[:, :, None] + power, axis=1))
        return np.array(complementary(log_sum(log_lost[:-1]), log_lost[-1]))

    @quietly
    def sample(self, generator: np.random.Generator, n: int) -> Array:
        draws = Draws("this `cascade`")
        lost = np.zeros(n, dtype=int)
        standing = np.arange(n)
        for _ in range(self.attacks):
            stress = draw(self.stress, generator, len(standing))
            next_unit = lost[standing]
            for unit, strength in enumerate(self.strengths):
                draws.spend(len(standing))
                hit = np.flatnonzero(next_unit == unit)
                broken = hit[stress[hit] >= draw(strength, generator, len(hit))]
                next_unit[broken] += 1
                stress[broken] = _attenuated(stress[broken], self.attenuation)
            lost[standing] = next_unit
            standing = standing[next_unit < len(self.strengths)]
            if not standing.size:
                break
        return np.where(lost < len(self.strengths), np.inf, 0.0)


def _attenuated(stress: Array, factor: float) -> Array:
    """The product, where nothing times infinity is nothing."""
    return np.where((stress == 0) | (factor == 0), 0.0, stress * factor)


def _balanced(log_matrix: Array) -> Array:
    """The matrix with each row's largest chance taken from the rest, so that no error grows with its powers."""
    is_largest = np.arange(len(log_matrix)) == log_matrix.argmax(axis=1)[:, None]
    log_rest = log_sum(np.where(is_largest, -np.inf, log_matrix), axis=1)
    return np.where(is_largest, log_one_minus_exp(log_rest)[:, None], log_matrix)
