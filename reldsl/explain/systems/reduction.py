"""A system worked from its parts inwards: each independent group in turn becomes one block."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count

from reldsl.errors import SpecError, listed
from reldsl.explain import numbers
from reldsl.explain.notation.terms import Named, Term, TooLong
from reldsl.explain.steps import Line, View, Working, counted
from reldsl.explain.systems import families
from reldsl.explain.systems.groups import Run, group_step
from reldsl.explain.systems.methods import METHODS, REDUCTION, shortest_method
from reldsl.explain.systems.tangles import Side, Tangle, modules_of, subscript
from reldsl.structure.blocks import Batch, Block, Component, Group, Network, bottom_up, components_of

_MOST_BLOCKS = 300
_MOST_DEPTH = 40
_MOST_PARTS_UNREDUCED = 10

# Writes the steps for one component, under the label given, and gives its chance.
Leaf = Callable[[Component, str], Term]


class Reduction:
    """Raises `TooLong` for a system with too many different blocks to work through."""

    def __init__(self, working: Working, top: Block, leaf: Leaf, side: Side, method: str | None, view: View) -> None:
        self.working, self.top, self.leaf, self.side, self.method = working, top, leaf, side, method
        self.view = view  # of the system as reduced so far
        self.modules = modules_of(top)
        taken = {block.name for block in bottom_up(top)}
        self.fresh = (label for i in count(1) if (label := f"{'G' if top.is_gate else 'S'}{i}") not in taken)
        self.worked: dict[object, tuple[str, Term]] = {}  # copies of one `of` share an entry
        self.are_copies_alike = True
        self.open: list[Block] = []  # the blocks being worked on, outermost first
        self.undrawn: set[Block] = set()  # groups made by regrouping an inner block, which the picture does not show

    def run(self, tag: str = "") -> Term:
        """The system's chance. `tag` follows the letter in its name."""
        components = components_of(self.top)
        is_whole = self.method in METHODS and len(components) <= _MOST_PARTS_UNREDUCED
        if isinstance(self.top, Component):
            return self.leaf(self.top, self.top.name)
        if is_whole:
            self.modules = set(components)
        return self._block(self.top, lambda: tag)

    def _kind(self, block: Block) -> object:
        return (self.are_copies_alike and block.batch) or block

    def _part(self, block: Block) -> tuple[str, Term]:
        """The label and the chance of a module, which is worked out if this is the first of its kind."""
        key = self._kind(block)
        if key not in self.worked:
            if len(self.worked) > _MOST_BLOCKS or len(self.open) > _MOST_DEPTH:
                raise TooLong
            labels = [key.label if isinstance(key, Batch) and key.label.isidentifier() else block.name]
            if isinstance(block, Component):
                self.worked[key] = labels[0], self.leaf(block, labels[0])
            else:

                def tag() -> str:
                    labels[0] = labels[0] or next(self.fresh)
                    return subscript(labels[0])

                chance = self._block(block, tag)
                self.worked[key] = labels[0], chance
                self._collapse(block, labels[0], chance)
        return self.worked[key]

    def _collapse(self, block: Block, label: str, chance: Term) -> None:
        """Say what the last step's result is called, and draw the system with that one box in place of the block."""
        step, view = self.working.steps[-1], None
        text = f"{step.text} From here on it is one block, `{label}`."
        parent = self.open[-1]
        copies = tuple(part for part in parent.inputs if self._kind(part) is self._kind(block))
        shown = "" if chance.symbols else ("" if self.side.works else "fails ") + numbers.plain(float(chance))
        self.view = replace(self.view, collapsed={**self.view.collapsed, **dict.fromkeys(copies, (label, shown))})
        if block not in self.undrawn and not any(outer.batch for outer in self.open):
            view = replace(self.view, marked=copies)
        self.working.steps[-1] = replace(step, title=f"{step.title}: `{label}`", text=text, view=view)

    def _block(self, block: Block, tag: Callable[[], str]) -> Term:
        self.open.append(block)
        inputs = block.inputs
        is_plain = len(set(inputs)) == len(inputs) and self.modules.issuperset(inputs)
        if isinstance(block, Group) and is_plain and not (block is self.top and self.method in METHODS):
            chance = self._group(block, tag)
        else:
            chance = self._tangled(block, tag)
        self.open.pop()
        return chance

    def _group(self, group: Group, tag: Callable[[], str]) -> Term:
        copies = Counter(map(self._kind, group.parts))
        firsts = {self._kind(part): part for part in group.parts[::-1]}
        runs = [Run(*self._part(firsts[key]), n) for key, n in copies.items()]
        name = self.side.letter + tag()
        try:
            self.working.steps.append(group_step(group, runs, self.side, name))
        except TooLong:
            if len(group.parts) > _MOST_BLOCKS:
                raise
            why = f"This vote is among {counted(len(group.parts), 'part')}"
            what = f"the chances of each number of parts {self.side.verb}ing are added up by computer."
            return self.working.summarise(what, why, Line(name, self.tangle(group).quoted()))
        return self.working.steps[-1].lines[-1].result

    def tangle(self, block: Block) -> Tangle:
        """The block in terms of the largest modules inside it."""
        parts: dict[Block, tuple[str, Term]] = {}
        pending, seen, copies = list(block.inputs[::-1]), set(), Counter[object]()
        while pending:
            part = pending.pop()
            if part in seen:
                continue
            seen.add(part)
            if part not in self.modules:
                pending += part.inputs[::-1]
                continue
            label, chance = self._part(part)
            if self._kind(part) is not part:
                copies[part.batch] += 1
                label = part.name or f"{label}[{copies[part.batch]}]"
                chance = Named(getattr(chance, "latex", "R")[0] + subscript(label), chance)
            parts[part] = label, chance
        return Tangle.of(block, parts, self.side)

    def _tangled(self, block: Block, tag: Callable[[], str]) -> Term:
        tangle = self.tangle(block)
        if self.method not in METHODS and (chance := self._regrouped(tangle, tag)) is not None:
            return chance
        subject = "This network" if isinstance(block, Network) else "This system" if block is self.top else "This block"
        if self.method == REDUCTION:
            raise SpecError(
                f"{subject} does not come apart into series, parallel and k-out-of-n groups, so `reduction` cannot "
                f"finish it. Choose {listed(METHODS, 'or')}, or leave `method` out."
            )
        draft, suffix = Working(), tag()
        with suppress(TooLong):
            chance = METHODS[self.method or shortest_method(tangle)](draft, tangle, suffix)
            if not self.method:
                why = "is not made of series and parallel groups" if isinstance(block, Network) else "uses a part twice"
                text = f"{subject} {why}, so the rules for independent groups do not apply. {draft.steps[0].text}"
                draft.steps[0] = replace(draft.steps[0], text=text)
            self.working.steps += [
                replace(s, view=replace(self.view, block=s.view.block)) if isinstance(s.view, View) else s
                for s in draft.steps
            ]
            return chance
        why = f"{subject} ties {counted(len(tangle.parts), 'part')} together"
        what = "the computer pivots on one part after another, and works each different case that is left only once."
        return self.working.summarise(what, why, Line(self.side.letter + suffix, tangle.quoted()))

    def _regrouped(self, tangle: Tangle, tag: Callable[[], str]) -> Term | None:
        """The chance of a tangle that is series and parallel groups in disguise."""
        for side in (self.side, self.side.other):
            try:
                family = tangle.family(side)
            except TooLong:
                continue
            if families.is_constant(family):
                text = f"Whatever its parts do, this is certain to {(side if family else side.other).verb}."
                line = Line(self.side.letter + tag(), families.chance(tangle.family(self.side), []))
                return self.working.add("Nothing to work out", text, line)
            if (group := families.grouping(family)) is None:
                return None
            text = (
                f"This works in just the same states as `{tangle.spec(group, side)}`, in which no part appears twice."
            )
            if isinstance(group, int):
                return self.working.add("Regroup", text, Line(self.side.letter + tag(), tangle.chances[group]))
            block = tangle.blocks(group, side)
            if tangle.block is self.top:
                self.view = replace(self.view, block=block)
            else:
                self.undrawn.update(set(bottom_up(block)) - self.modules)
            self.working.add("Regroup", text, view=self.view if tangle.block is self.top else None)
            self.modules.update(bottom_up(block))
            return self._block(block, tag)
        return None
