"""The blocks that systems are made of.

Blocks compare by identity: one `Component` object is one physical part, however many blocks hold it, and one
subsystem may be held by several. Named subsystems can chain thousands deep, so walk a system with `bottom_up`.
"""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(eq=False, slots=True)
class Batch:
    """The copies that one `of` made, which a picture may fold into a stack. `label` is what was copied."""

    count: int
    label: str


@dataclass(eq=False, slots=True, kw_only=True, repr=False)
class Block:
    name: str = ""  # empty for a subsystem that is written in place
    batch: Batch | None = None
    is_gate: bool = False  # written in fault-tree words
    members: "tuple[Block, ...]" = ()  # of a component, such as the units of a standby; they appear nowhere else

    @property
    def inputs(self) -> "tuple[Block, ...]":
        """The blocks directly inside this one."""
        return ()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name})"


@dataclass(eq=False, slots=True, repr=False)
class Component(Block):
    """A part that works or fails independently of every other."""


@dataclass(eq=False, slots=True, repr=False)
class Group(Block):
    """Works when at least `needed` of its parts work."""

    parts: tuple[Block, ...]

    @property
    def inputs(self) -> tuple[Block, ...]:
        return self.parts

    @property
    def needed(self) -> int:
        raise NotImplementedError


@dataclass(eq=False, slots=True, repr=False)
class Series(Group):
    @property
    def needed(self) -> int:
        return len(self.parts)


@dataclass(eq=False, slots=True, repr=False)
class Parallel(Group):
    @property
    def needed(self) -> int:
        return 1


@dataclass(eq=False, slots=True, repr=False)
class KOfN(Group):
    k: int

    @property
    def needed(self) -> int:
        return self.k


class Arc(NamedTuple):
    tail: str
    head: str
    two_way: bool
    block: Block | None  # None never fails


@dataclass(eq=False, slots=True, repr=False)
class Network(Block):
    """Works when the source reaches the sink. A node in `nodes`, either end included, needs its block to work."""

    arcs: tuple[Arc, ...]
    nodes: dict[str, Block]
    source: str
    sink: str

    @property
    def inputs(self) -> tuple[Block, ...]:
        return (*[arc.block for arc in self.arcs if arc.block is not None], *self.nodes.values())


def bottom_up(top: Block) -> list[Block]:
    """Every block of a system once, each after all that it holds, and otherwise from left to right."""
    order: list[Block] = []
    seen = {top}
    pending = [(top, iter(top.inputs))]
    while pending:
        for block in pending[-1][1]:
            if block in seen:
                continue
            seen.add(block)
            if inputs := block.inputs:
                pending.append((block, iter(inputs)))
                break
            order.append(block)
        else:
            order.append(pending.pop()[0])
    return order


def components_of(top: Block) -> list[Component]:
    """The components of a system, in the order in which they first appear."""
    return [block for block in bottom_up(top) if isinstance(block, Component)]


def with_members(top: Block) -> list[Block]:
    """Every block of a system and of its components' members, each after all that it holds."""
    order = bottom_up(top)
    return [inner for block in order for member in block.members for inner in with_members(member)] + order
