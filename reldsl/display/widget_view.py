"""The part of a cell's output that shows a widget. ipywidgets 7 has no method that returns it."""

from typing import Any

import ipywidgets


def view_of(widget: ipywidgets.Widget) -> dict[str, Any]:
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}
