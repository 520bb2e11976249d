"""Answers that are more than a number. Each is an ordinary set, tuple or dict that also says what it is."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from reldsl.errors import SpecError, did_you_mean, listed

if TYPE_CHECKING:
    from reldsl.lifetimes.ageing import Verdict

IMPORTANCE_MEASURES = {
    "birnbaum": "The chance that the system works with the part working, less that with the part failed.",
    "structural": "The share of the other parts' states in which this part decides whether the system works.",
    "criticality": "The chance that the part has failed and is decisive, given that the system has failed.",
    "fussell_vesely": "The exact chance that a minimal cut holding the part has failed, given that the system has.",
    "raw": "Risk achievement worth: the system's unreliability with the part failed, over its unreliability.",
    "rrw": "Risk reduction worth: the system's unreliability, over that with the part perfect.",
}


def in_natural_order(names: Iterable[str]) -> list[str]:
    """X2 before X10."""
    return sorted(names, key=lambda name: [(len(p), p) if p.isdigit() else (0, p) for p in re.split("([0-9]+)", name)])


class NameSet(frozenset[str]):
    """A set of names that always lists them in the same order."""

    def __iter__(self) -> Iterator[str]:
        return iter(in_natural_order(super().__iter__()))

    def __repr__(self) -> str:
        return f"{{{', '.join(self)}}}"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


class Bounds(NamedTuple):
    lower: Any
    upper: Any


class Importance(dict[str, Any]):
    """The importance of each component by name. Tools differ on these measures, so `definition` states ours."""

    def __init__(self, values: Iterable[tuple[str, Any]], measure: str, definition: str) -> None:
        super().__init__(values)
        self.measure = measure
        self.definition = definition

    def of(self, part: str) -> Any:
        if part not in self:
            advice = did_you_mean(part, self) or f" Its components are {listed(self)}."
            raise SpecError(f"The system has no component `{part}`.{advice}")
        return self[part]


class Ageing(NameSet):
    """The ageing classes that hold. `reasons` says, for each of the four, how it was decided."""

    verdict: Verdict

    @classmethod
    def of(cls, verdict: Verdict) -> Self:
        ageing = cls(verdict.holds)
        ageing.verdict = verdict
        return ageing

    def __iter__(self) -> Iterator[str]:
        return iter(self.verdict.holds)

    @property
    def refuted_at(self) -> dict[str, tuple[float, float]]:
        """For each class that fails, two times between which the hazard, or its average, moves the wrong way."""
        return self.verdict.refuted_at

    @property
    def reasons(self) -> dict[str, str]:
        reasons = {}
        for name, by_theorem in self.verdict.by_theorem.items():
            reasons[name] = "by a theorem" if by_theorem else "by a numerical search"
            if name in self.refuted_at:
                curve = "the average hazard" if name.endswith("A") else "the hazard"
                earlier, later = self.refuted_at[name]
                moves = "falls" if name.startswith("I") else "rises"
                reasons[name] += f"; {curve} {moves} from t = {earlier:.4g} to t = {later:.4g}"
        return reasons

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {'yes' if name in self else 'no'}, {why}" for name, why in self.reasons.items())
