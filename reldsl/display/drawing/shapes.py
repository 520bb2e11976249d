"""A drawing as plain data: boxes, wires and labels. x runs to the right and y runs down."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from reldsl.display.drawing.lettering import Line, fitted, width_of

Point = tuple[float, float]


class State(Enum):
    PLAIN = auto()
    FAILED = auto()
    ON_PATH = auto()
    HIGHLIGHTED = auto()
    MARKED = auto()  # what a worked step is about


class Shape(Enum):
    BLOCK = auto()
    SHEET = auto()  # one of the copies behind the top of a stack
    FRAME = auto()  # round a subsystem; wires pass through it
    PANEL = auto()  # one block, with a picture of its workings inside
    NODE = auto()  # of a network; wires meet beneath it
    CIRCLE = auto()
    DOT = auto()
    AND = auto()
    OR = auto()
    TRANSFER = auto()


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    shape: Shape = Shape.BLOCK
    state: State = State.PLAIN
    twin: int = 0  # the same number, from 1, on every drawing of a shared block


class Wire(NamedTuple):
    points: tuple[Point, ...]
    state: State = State.PLAIN
    has_arrow: bool = False  # at its last point


class Label(NamedTuple):
    """Text, and the rectangle that it fills."""

    x: float
    y: float
    width: float
    height: float
    line: Line


@dataclass
class Sketch:
    """Shapes inside a rectangle whose corner is at (0, 0).

    In a block diagram the wire comes in on the left at the height `entry`, and goes out on the right at `exit`.
    A fault tree hangs from its top edge, at `entry` from the left.
    """

    width: float = 0
    height: float = 0
    entry: float = 0
    exit: float = 0
    boxes: list[Box] = field(default_factory=list)
    wires: list[Wire] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def place(self, other: "Sketch", x: float, y: float) -> None:
        """Copy another sketch into this one, which grows to hold it."""
        self.boxes += [Box(box.x + x, box.y + y, *box[2:]) for box in other.boxes]
        self.labels += [Label(label.x + x, label.y + y, *label[2:]) for label in other.labels]
        self.wires += [Wire(tuple([(u + x, v + y) for u, v in wire.points]), *wire[1:]) for wire in other.wires]
        self.width = max(self.width, x + other.width)
        self.height = max(self.height, y + other.height)

    def wire(self, state: State, *points: Point, has_arrow: bool = False) -> None:
        if len(distinct := tuple(dict.fromkeys(points))) > 1:
            self.wires.append(Wire(distinct, state, has_arrow))

    def spot(self, shape: Shape, centre: Point, radius: float, state: State = State.PLAIN) -> None:
        self.boxes.append(Box(centre[0] - radius, centre[1] - radius, 2 * radius, 2 * radius, shape, state))

    def write(self, lines: Sequence[Line], x: float, y: float, width: float, *, centred: bool = True) -> None:
        """Write lines downwards from y, each fitted into the width that starts at x."""
        for line in lines:
            if line.text:
                shown = fitted(line, width)
                taken = width_of(shown.text, shown.size)
                self.labels.append(Label(x + centred * (width - taken) / 2, y, taken, line.height, shown))
            y += line.height


def extent(lines: Sequence[Line]) -> tuple[float, float]:
    """The width and the height that lines need, one below another."""
    return max((line.width for line in lines), default=0), sum(line.height for line in lines)
