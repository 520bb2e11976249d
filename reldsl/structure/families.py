"""The minimal paths or cuts of a decision diagram, as a zero-suppressed diagram that shares their common parts."""

from collections.abc import Generator

from reldsl.structure.budget import Budget, diagram_budget
from reldsl.structure.builder import BASE, Builder, Nodes
from reldsl.structure.diagram import NO, YES, Diagram

COST_OF_A_LEVEL = 10  # evaluating a level takes about as long as making this many nodes


class _Families(Nodes):
    """NO is the family with no sets, and YES the family whose only set is empty."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._differences = self.table()

    def family(self, member: int, holding: int, lacking: int) -> int:
        return lacking if holding == NO else self.node(member, holding, lacking)

    def difference(self, kept: int, dropped: int) -> int:
        tested, low = self.tested, self.low
        member = tested[kept]
        while tested[dropped] < member:
            dropped = low[dropped]
        if kept in (NO, dropped):
            return NO
        if dropped == NO:
            return kept
        key = kept * BASE + dropped
        result = self._differences.get(key)
        if result is None:
            holding = self.high[kept]
            if tested[dropped] == member:
                holding = self.difference(holding, self.high[dropped])
            result = self._differences[key] = self.family(member, holding, self.difference(low[kept], dropped))
            self.budget.spend(1)
        return result


def minimal_sets(diagram: Diagram, cuts: bool) -> Diagram:
    """A minimal path either does without the pivot, or is minimal given the pivot and no path without it (Rauzy)."""
    families = _Families(diagram_budget(f"Finding the minimal {'cuts' if cuts else 'paths'} of this system"))
    found = [YES, NO] if cuts else [NO, YES]
    with families.building():
        for pivot, high, low in diagram.nodes():
            given, lacking = (found[low], found[high]) if cuts else (found[high], found[low])
            found.append(families.family(pivot, families.difference(given, lacking), lacking))
    return families.finish(found[-1])


def cuts_completed(diagram: Diagram) -> Generator[Diagram | None, None, None]:
    """For each input, a diagram that says YES when all the rest of some minimal cut that holds it has failed.

    These diagrams go high on a failure. None stands for an input that is a cut on its own.
    """
    cuts = minimal_sets(diagram, cuts=True)
    budget = diagram_budget("The Fussell-Vesely importance of this system", "Use `importance(criticality)` instead.")
    builder = Builder(budget)
    nodes = list(cuts.nodes())

    def extend(built: list[int]) -> list[int]:
        """Go on up the cuts, turning each family into the event that one of its sets has wholly failed."""
        for member, holding, lacking in nodes[len(built) - 2 :]:
            high, low = builder.either(built[holding], built[lacking]), built[lacking]
            built.append(low if high == low else builder.node(member, high, low))
        return built

    with builder.building():
        any_set = extend([NO, YES])
        for level in reversed(cuts.levels):
            root = extend([NO] * level.nodes.start + [any_set[rest] for rest in level.high.tolist()])[-1]
            rest = builder.finish(root)
            budget.spend((len(cuts) - level.nodes.start + len(rest)) // 2 + COST_OF_A_LEVEL * len(rest.levels))
            yield None if root == YES else rest
