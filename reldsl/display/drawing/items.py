"""The outline of a picture: a small tree of what it shows, in which nothing has a place yet."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from reldsl.display.drawing.lettering import Line
from reldsl.display.drawing.shapes import State


@dataclass(kw_only=True)
class Item:
    """By itself, one box. In an item that holds others, `lines` are the title of its frame."""

    name: str = ""
    lines: list[Line] = field(default_factory=list)
    parts: "list[Item]" = field(default_factory=list)
    state: State = State.PLAIN
    flow: State = State.PLAIN  # of the wires that lead to it
    twin: int = 0

    def walk(self) -> "Iterator[Item]":
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(kw_only=True)
class Folded(Item):
    """One box that stands for a subsystem, or for several parts, that there is no room for."""

    is_repeat: bool = False  # it is drawn in full elsewhere in the tree


@dataclass(kw_only=True)
class Stack(Item):
    """Many copies. `parts` has the first of them if they are subsystems."""


@dataclass(kw_only=True)
class Joined(Item):
    """Parts in series, in parallel, or before a voter. Stacks and folds make `total` more than their number."""

    word: str  # series, parallel or vote
    needed: int
    total: int


@dataclass(kw_only=True)
class Switched(Item):
    """Standby units, with the switch resting on the part numbered `in_use`."""

    in_use: int


@dataclass(kw_only=True)
class Loaded(Item):
    """A stress, which is the first of `parts`, and the strengths that it meets in turn."""

    attenuation: Line


@dataclass
class Link:
    tail: str
    head: str
    two_way: bool
    item: Item | None
    flow: State


@dataclass(kw_only=True)
class Web(Item):
    """A network."""

    links: list[Link]
    nodes: dict[str, Item]  # those that can fail
    node_flows: dict[str, State]  # of every node
    source: str
    sink: str
