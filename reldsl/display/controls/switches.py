"""Switches that fail components, or make a fault tree's events happen, and what that does to the system."""

from collections.abc import Collection, Iterable
from typing import Any, Literal

import ipywidgets

from reldsl.display.charts.request import one_model, shortened
from reldsl.display.controls.live import Live
from reldsl.display.diagram import diagram
from reldsl.display.markup import escape_markdown, html_of
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.model import Model
from reldsl.evaluator.questions.answers import in_natural_order
from reldsl.structure.blocks import Block, Component
from reldsl.structure.states import surviving_path, working_blocks

_MOST_BUTTONS = 40  # beyond this, a list to choose from
_MOST_NAMED = 24
_LIST = "failed"


class _Switches(Live):
    def arranged_controls(self) -> ipywidgets.Box:
        reset = ipywidgets.Button(description="Reset", icon="undo", layout={"width": "auto"})
        reset.on_click(lambda _: self.set(**{name: type(value)() for name, value in self.values.items()}))
        return ipywidgets.Box([*self.controls.values(), reset], layout={"flex_flow": "row wrap"})


def switches(model: Model, failed: Collection[str] = (), *, style: Literal["blocks", "tree"] | None = None) -> Live:
    """A switch for each component. `failed` are off at first; `style` is "blocks" or "tree", as for a diagram."""
    evaluation = one_model(model).evaluation
    components = {component.name: component for component in evaluation.system.structure.components}
    names, failed = in_natural_order(components), [failed] if isinstance(failed, str) else list(failed)
    for name in set(failed) - components.keys():
        advice = did_you_mean(str(name), names) or f" Its components are {listed(names)}."
        raise SpecError(f"The system has no component `{name}`.{advice}")
    is_tree = style == "tree" or (style is None and evaluation.system.top.is_gate)
    has_buttons = len(names) <= _MOST_BUTTONS

    def draw(**states: Any) -> list[Any]:
        down = [name for name in names if states[name]] if has_buttons else list(states[_LIST])
        broken = [components[name] for name in down]
        path = surviving_path(evaluation.system.top, broken)
        marked = [component.name for component in path or ()] if not down and not is_tree else ()
        vector = ", ".join("0" if name in down else "1" for name in names)
        state = f"State $x = ({vector})$." if len(names) <= 12 and not is_tree else ""
        picture = diagram(model, failed=down, highlight=marked, style=style, values=False)
        return [picture, state, _verdict(evaluation.system.top, broken, path, is_tree)]

    menu = {"options": names, "value": failed, "description": "happened" if is_tree else "failed", "rows": 7}
    controls = (
        {name: _switch(name, name in failed, is_tree) for name in names}
        if has_buttons
        else {_LIST: ipywidgets.SelectMultiple(**menu)}
    )
    title = "Switches that make events happen." if is_tree else "Switches that fail components."
    widget = _Switches(draw, controls, title=title)
    widget.keep_room_for([widget.scene.note.html + html_of("&nbsp;")])
    return widget


def _switch(name: str, is_down: bool, is_tree: bool) -> ipywidgets.ToggleButton:
    action = f"Make {name} happen, or undo it" if is_tree else f"Fail or mend {name}"
    switch = ipywidgets.ToggleButton(is_down, description=shortened(name, 20), tooltip=action, layout={"width": "auto"})

    def dress(change: Any = None) -> None:
        icons = ("bolt", "minus") if is_tree else ("times", "check")
        switch.icon, switch.button_style = (icons[0], "danger") if switch.value else (icons[1], "")

    dress()
    switch.observe(dress, "value")
    return switch


def _verdict(top: Block, down: list[Component], path: set[Component] | None, is_tree: bool) -> str:
    if path is not None and is_tree:
        return f"**No top event**, so the system works: $\\phi = 1$.\n\nIt is safe while none of {_set(path)} happens."
    if path is not None:
        return f"**The system works**: $\\phi = 1$.\n\nA path that is left: {_set(path)}."
    cut = list(down)
    for component in reversed(down):
        without = [other for other in cut if other is not component]
        cut = cut if top in working_blocks(top, without) else without
    if is_tree:
        return f"**The top event happens**: $\\phi = 0$.\n\nThe minimal cut {_set(cut)} is enough for it."
    return f"**The system has failed**: $\\phi = 0$.\n\nNo path is left, as the cut {_set(cut)} has failed."


def _set(components: Iterable[Component]) -> str:
    names = in_natural_order(component.name for component in components)
    rest = [f"and {len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
    return escape_markdown(f"{{{', '.join(names[:_MOST_NAMED] + rest)}}}")
