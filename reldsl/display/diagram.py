"""Block diagrams and fault trees of any model."""

import math
from collections.abc import Collection, Mapping
from functools import cached_property
from numbers import Real

from matplotlib.figure import Figure

from reldsl.display.drawing import painting, wording
from reldsl.display.drawing.block_layout import block_diagram
from reldsl.display.drawing.condition import Condition, Names
from reldsl.display.drawing.outline import OutlineOptions, outline
from reldsl.display.drawing.pieces import even
from reldsl.display.drawing.shapes import Sketch, extent
from reldsl.display.drawing.tree_layout import fault_tree
from reldsl.display.style import DPI, NOTEBOOK_WIDTH, Picture
from reldsl.errors import SpecError
from reldsl.evaluator.model import Model
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.structure.blocks import Block, Group

MARGIN = 12.0
LEAST_WIDTH = 200.0
MOST_PIXELS = 4_000_000  # at the page's scale; a larger picture is painted more coarsely

# Their answers call a number written in place `_1`, so the picture must too.
_QUESTIONS_THAT_NAME_PARTS = {"minimal_paths", "minimal_cuts", "importance", "structure_function", "formula"}


class Diagram(Picture):
    """A picture of a system. It shows itself in a notebook, and has `.png`, `.alt` and `.save(path)`."""

    def __init__(self, sketch: Sketch, alt: str) -> None:
        super().__init__(b"", alt, dpi=DPI * min(1, math.sqrt(MOST_PIXELS / (sketch.width * sketch.height))))
        self._sketch = sketch

    @cached_property
    def png(self) -> bytes:
        return painting.as_png(self._sketch, self._dpi)

    @property
    def size(self) -> tuple[int, int]:
        return round(self._sketch.width), round(self._sketch.height)

    def _figure(self) -> Figure:
        return painting.as_figure(self._sketch)


def diagram(
    model: Model,
    failed: Names = (),
    highlight: Names = (),
    t: float | None = None,
    style: str | None = None,
    values: bool = True,
    part: str | None = None,
) -> Diagram:
    if style not in (None, "blocks", "tree"):
        raise SpecError(f'`style` is "blocks" or "tree", not `{repr(style)[:40]}`.')
    evaluation = model.evaluation
    system = evaluation.system
    if part is not None:
        system = system.part(Condition(system).named(part, "part"))
    condition = Condition(system, failed, highlight)
    asked = {call.word for call in evaluation.questions_behind(evaluation.questions)}
    every_name = bool(condition.failed or condition.highlighted or asked & _QUESTIONS_THAT_NAME_PARTS)
    is_tree = style == "tree" or (style is None and _is_fault_tree(system.top))
    return _drawn(evaluation, condition, OutlineOptions(is_tree, _time(t), values, every_name))


def diagram_of(
    evaluation: Evaluation,
    block: Block | None = None,
    *,
    collapsed: Mapping[Block, tuple[str, str]] | None = None,
    marked: Collection[Block] = (),
    failed: Names = (),
    t: float | None = None,
) -> Diagram:
    """A worked step, drawn in the system's own style. Each of `collapsed` is one box, with a name and a value."""
    condition = Condition(evaluation.system.part(block or evaluation.system.top), failed)
    options = OutlineOptions(
        _is_fault_tree(evaluation.system.top), _time(t), collapsed=collapsed or {}, marked=set(marked)
    )
    return _drawn(evaluation, condition, options)


def _is_fault_tree(top: Block) -> bool:
    return top.is_gate and isinstance(top, Group)


def _time(t: object) -> float | None:
    if t is None:
        return None
    if not isinstance(t, Real) or not 0 <= float(t) < math.inf:
        raise SpecError(f"`t` must be one time, 0 or more, such as `100`, not `{repr(t)[:40]}`.")
    return float(t)


def _drawn(evaluation: Evaluation, condition: Condition, options: OutlineOptions) -> Diagram:
    item = outline(evaluation, condition, options)
    system = (fault_tree if options.is_tree else block_diagram)(item, NOTEBOOK_WIDTH - 2 * MARGIN)
    key = wording.key(item, options.is_tree)
    width = even(max(system.width, extent(key)[0], LEAST_WIDTH))
    # The line for the state is there even when it is empty, so that a failure does not make the page jump.
    footer = [*key, wording.status(condition, options.is_tree, width)]
    page = Sketch(width + 2 * MARGIN, even(MARGIN + system.height + 8 + extent(footer)[1] + 4))
    page.place(system, MARGIN + (width - system.width) // 2, MARGIN)
    page.write(footer, MARGIN, MARGIN + system.height + 8, width)
    return Diagram(page, wording.alt_text(item, condition, options.is_tree))
