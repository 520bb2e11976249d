"""The names of copies (`tire[3]`) and of components written in place (`_1`).

Both are numbered in the order of the text, which is not the order in which a system is put together, so the
names are given once it is whole.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import dataclass, field
from typing import Any

from reldsl.structure.blocks import Block


@dataclass(eq=False)
class Copying:
    """One `of`, at work in one scope."""

    at: int
    count: int
    outer: "Scope"
    offsets: dict[str, int] = field(default_factory=dict)  # for each name inside, the copies that came before


@dataclass(eq=False, slots=True)
class Scope:
    """The whole spec, or one copy made by an `of`. Within a scope, one name is one block."""

    copying: Copying | None = None
    number: int = 0
    depth: int = 0
    blocks: dict[str, Any] = field(default_factory=dict)
    loads: set[str] = field(default_factory=set)
    in_place: Counter[int] | None = None


class Namer:
    def __init__(self) -> None:
        self._copies: list[tuple[Block, Scope]] = []
        self._in_place: dict[tuple[int, int], list[Block]] = defaultdict(list)

    def name(self, block: Block, name: str, scope: Scope) -> None:
        block.name = name
        if scope.copying:
            self._copies.append((block, scope))

    def name_by_place(self, block: Block, at: int, scope: Scope) -> None:
        # `A, B = parallel(0.9, 0.8)` makes two components from each place in the text.
        scope.in_place = scope.in_place or Counter()
        scope.in_place[at] += 1
        self._in_place[at, scope.in_place[at]].append(block)
        self.name(block, "", scope)

    def finish(self, taken: Container[str]) -> list[Block]:
        """Give every name its final form, and return the copies."""
        free = (name for i in itertools.count(1) if (name := f"_{i}") not in taken)
        for place, name in zip(sorted(self._in_place), free, strict=False):
            for block in self._in_place[place]:
                block.name = name

        copyings: dict[Copying, None] = {}
        for block, scope in self._copies:
            while scope.copying and block.name not in scope.copying.offsets:
                scope.copying.offsets[block.name] = 0
                copyings[scope.copying] = None
                scope = scope.copying.outer
        made: Counter[tuple[Scope, str]] = Counter()
        for copying in sorted(copyings, key=lambda copying: copying.at):
            for name in copying.offsets:
                copying.offsets[name] = made[copying.outer, name]
                made[copying.outer, name] += copying.count

        for block, scope in self._copies:
            indices = ""
            while scope.copying:
                indices = f"[{scope.copying.offsets[block.name] + scope.number}]{indices}"
                scope = scope.copying.outer
            block.name += indices
        return [block for block, _ in self._copies]
