"""A block seen as a function of independent parts, and the notation for those parts."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reldsl.evaluator.questions.answers import in_natural_order
from reldsl.explain.notation import typeset
from reldsl.explain.notation.terms import Named, Quoted, Real, Term, TooLong, exact, from_logs
from reldsl.explain.systems import families
from reldsl.explain.systems.families import Family, Grouping
from reldsl.structure.blocks import Block, Component, Group, Network, Parallel, Series
from reldsl.structure.structure import Structure

MOST_SETS = 64
MOST_PARTS = 24


class Side(NamedTuple):
    """The words and letters for working, or for failing. Each method of calculation can be told in either."""

    works: bool
    verb: str
    sets: str
    letter: str  # of a subsystem's chance
    small_letter: str  # of a fixed chance

    @property
    def other(self) -> "Side":
        return {WORKS: FAILS, FAILS: WORKS, UP: DOWN, DOWN: UP}[self]


WORKS = Side(True, "work", "path", "R", "p")
FAILS = Side(False, "fail", "cut", "F", "q")
UP = Side(True, "work", "path", "A", "A")
DOWN = Side(False, "fail", "cut", "U", "U")


def subscript(label: str) -> str:
    """Components called X1, X2, ... go by their numbers, as in the textbooks."""
    return f"_{{{label[1:] if re.fullmatch('X[0-9]{1,6}', label) else typeset.upright(label)}}}"


def opposite(chance: Term) -> Term:
    """The chance of the other outcome, under its own letter: q for p, and F for R."""
    name = getattr(chance, "latex", "")
    letters = {"p": "q", "q": "p", "R": "F", "F": "R", "A": "U", "U": "A"}
    return Named(letters[name[0]] + name[1:], 1 - chance) if name[:1] in letters else 1 - chance


def common_value(chances: Sequence[Term]) -> Term | None:
    """What all these chances equal, if they are alike."""
    keys = {"".join(typeset.result(chance)) if chance.symbols else chance.value for chance in chances}
    return chances[0] if len(keys) == 1 else None


def modules_of(top: Block) -> set[Block]:
    """The blocks that share nothing with the rest: a walk meets all that is inside them only while it is there."""
    entered, last_met, left = {top: 0}, {top: 0}, {}
    pending, clock = [(top, iter(top.inputs))], 0
    while pending:
        clock += 1
        block = next(pending[-1][1], None)
        if block is None:
            left[pending.pop()[0]] = clock
            continue
        last_met[block] = clock
        if entered.setdefault(block, clock) == clock:
            pending.append((block, iter(block.inputs)))
    earliest: dict[Block, int] = {}
    latest: dict[Block, int] = {}
    for block in left:
        earliest[block] = min([min(entered[part], earliest[part]) for part in block.inputs], default=clock)
        latest[block] = max([max(last_met[part], latest[part]) for part in block.inputs], default=0)
    return {block for block in left if earliest[block] > entered[block] and latest[block] < left[block]}


@dataclass(eq=False)
class Tangle:
    """`chances` holds each part's chance of working or of failing, as `side` says."""

    block: Block
    parts: list[Block]
    labels: list[str]
    chances: list[Term]
    side: Side

    @classmethod
    def of(cls, block: Block, parts: Mapping[Block, tuple[str, Term]], side: Side) -> "Tangle":
        rank = {label: i for i, label in enumerate(in_natural_order(label for label, _ in parts.values()))}
        in_order = sorted(parts, key=lambda part: rank[parts[part][0]])
        return cls(block, in_order, [parts[p][0] for p in in_order], [parts[p][1] for p in in_order], side)

    @cached_property
    def _stand_ins(self) -> dict[Block, int]:
        return {Component(): i for i in range(len(self.parts))}

    @cached_property
    def structure(self) -> Structure:
        """The structure with one component in place of each part."""
        return Structure(_copied(self.block, dict(zip(self.parts, self._stand_ins, strict=True))))

    @cached_property
    def rows(self) -> list[int]:
        """Which part each of the structure's components stands for."""
        return [self._stand_ins[component] for component in self.structure.components]

    def facing(self, side: Side) -> Side:
        """The same outcome, in this tangle's letters."""
        return self.side if side.works == self.side.works else self.side.other

    def chances_on(self, side: Side) -> list[Term]:
        return self.chances if side.works == self.side.works else [opposite(chance) for chance in self.chances]

    def count(self, side: Side) -> int:
        return self.structure.count_paths() if side.works else self.structure.count_cuts()

    def family(self, side: Side) -> Family:
        if len(self.parts) > MOST_PARTS or self.count(side) > MOST_SETS:
            raise TooLong
        sets = self.structure.minimal_paths() if side.works else self.structure.minimal_cuts()
        return families.minimal(frozenset(self._stand_ins[member] for member in members) for members in sets)

    def set_text(self, members: families.Set) -> str:
        return f"`{{{', '.join(self.labels[member] for member in sorted(members))}}}`"

    def blocks(self, group: Grouping | int, side: Side) -> Block:
        if isinstance(group, int):
            return self.parts[group]
        kind = Series if group.needs_all == side.works else Parallel
        return kind(tuple(self.blocks(part, side) for part in group.parts), is_gate=self.block.is_gate)

    def spec(self, group: Grouping | int, side: Side) -> str:
        """The groups in the language's own words."""
        if isinstance(group, int):
            return self.labels[group]
        words = ("or_gate", "and_gate") if self.block.is_gate else ("series", "parallel")
        return f"{words[group.needs_all != side.works]}({', '.join(self.spec(part, side) for part in group.parts)})"

    def quoted(self) -> Term:
        """The block's chance as the evaluator finds it."""

        def compute(*chances: Real) -> Real:
            of_value = {x: [float(exact.ln(max(y, 0))) for y in (x, 1 - x)] for x in set(chances)}
            logs = [[of_value[x][i] for x in chances] for i in (0, 1)]
            both = self.structure.log_chances(*np.array(logs if self.side.works else logs[::-1]).reshape(2, -1, 1))
            return from_logs(*(both if self.side.works else both[::-1]))

        event = rf"P(\text{{it {self.side.verb}s}})"
        return Quoted(event, compute, tuple(self.chances[row] for row in self.rows))


def _copied(block: Block, copies: dict[Block, Block]) -> Block:
    if block not in copies and isinstance(block, Group):
        copies[block] = replace(block, parts=tuple([_copied(part, copies) for part in block.parts]), batch=None)
    elif block not in copies and isinstance(block, Network):
        arcs = [arc._replace(block=arc.block and _copied(arc.block, copies)) for arc in block.arcs]
        nodes = {node: _copied(part, copies) for node, part in block.nodes.items()}
        copies[block] = replace(block, arcs=tuple(arcs), nodes=nodes)
    return copies[block]
