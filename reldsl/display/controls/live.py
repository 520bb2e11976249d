"""The engine of every widget: controls, a function that says what to show for their values, and a steady page."""

import asyncio
import html
import textwrap
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import ipywidgets

from reldsl.display.charts.canvas import Canvas
from reldsl.display.charts.panels import Panel, Range
from reldsl.display.controls.sliders import control_for, value_of
from reldsl.display.controls.still import still_png
from reldsl.display.markup import escape_markdown, html_of, with_code
from reldsl.display.style import Picture
from reldsl.display.widget_view import view_of
from reldsl.errors import SpecError, did_you_mean, listed

# In seconds. An event that comes this soon after a drawing was waiting for it, and there may be more behind it.
_BACKLOG = 0.015
_LONGEST_WAIT = 0.1

_STYLE = """<style>
.reldsl-live textarea { font-family: var(--jp-code-font-family, monospace); white-space: pre; }
.reldsl-live .widget-html { margin: 0; overflow: visible; }
.reldsl-live .widget-html-content { line-height: 1.45; min-width: 0; }
.reldsl-note { display: grid; max-height: 420px; overflow: auto; padding: 2px 4px 2px 12px; }
.reldsl-note > div { grid-area: 1 / 1; min-width: 0; }
.reldsl-note p { margin: 0.25em 0; }
.reldsl-note table { border-collapse: collapse; margin: 0.15em 0; }
.reldsl-note :is(td, th) { padding: 2px 16px 2px 0; border-bottom: 1px solid var(--jp-border-color3, #ddd); }
.reldsl-note math { font-size: 1.1em; }
.reldsl-message { position: absolute; z-index: 2; top: 2px; left: 12px; right: 4px; padding: 6px 10px;
  border-left: 4px solid #D55E00; background: var(--jp-layout-color2, #eee); color: var(--jp-ui-font-color0, #000); }
.reldsl-message pre { margin: 4px 0 0; overflow-x: auto; white-space: pre; line-height: 1.2; }
.reldsl-live .widget-inline-hbox .widget-readout { flex: 0 0 92px; max-width: none; }
.reldsl-live button i.fa { width: 1em; }
.reldsl-alt { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.reldsl-stale { opacity: 0.45; }
</style>"""


class Note(NamedTuple):
    """Text that is already typeset, with the Markdown that stands for it in the still picture."""

    html: str
    markdown: str


class Scene(NamedTuple):
    pictures: list[Picture]
    note: Note
    problem: str = ""


class Live(ipywidgets.VBox):
    """Shows what `draw(**values)` returns: panels, pictures, Markdown, or a list of them.

    A `SpecError` that it raises is shown over the last good picture; one that it returns, beside the rest.
    """

    note_below = False
    _ipython_display_ = None  # or ipywidgets 7 would show the widget without its still picture

    def __init__(
        self,
        draw: Callable[..., Any],
        controls: Mapping[str, Any],
        *,
        title: str = "",
        size: Range | None = None,
        in_a_row: bool = False,
    ) -> None:
        """`size` is that of the panels' figure, in inches. `in_a_row` sets the pictures side by side."""
        self.controls = {name: control_for(name, description) for name, description in controls.items()}
        self._draw, self._canvas = draw, Canvas(size)
        self._drawn_at = self._waiting_since = 0.0
        self._timer: asyncio.TimerHandle | None = None
        self._is_held = False
        self._drawn_values = self.values
        self.scene = pictures, note, problem = self._scene(draw(**self.values))
        self._tallest_notes = [note.html]
        self.alt = " ".join([title or self._usual_title(), *[picture.alt for picture in pictures]]).strip()
        text = escape_markdown(problem.partition("\n")[0].replace("`", "")) or note.markdown
        above, below = ("", text) if self.note_below else (text, "")
        shown = [control for control in self.controls.values() if control.layout.display != "none"]
        self._still = Picture(still_png(shown, above, pictures, below, in_a_row), self.alt)
        super().__init__(self._rows(in_a_row), layout={"overflow": "visible"})
        self.add_class("reldsl-live")
        self._show(self.scene)
        for control in self.controls.values():
            control.observe(self._changed, "value")

    def _rows(self, in_a_row: bool) -> list[ipywidgets.Widget]:
        """The controls come first, so that nothing can move them from under the hand."""
        self._note = ipywidgets.HTML(layout={"flex": "0 0 auto" if self.note_below else "1 1 280px", "min_width": "0"})
        loose = {"align_items": "flex-start", "overflow": "visible"}
        self._gallery = ipywidgets.Box(layout=loose | {"flex_flow": "row" if in_a_row else "column"})
        controls = self.arranged_controls()
        controls.layout.flex, controls.layout.max_width = "0 1 400px", "100%"
        beside, below = ([], [self._note]) if self.note_below else ([self._note], [])
        top = ipywidgets.Box([controls, *beside], layout=loose | {"flex_flow": "row wrap"})
        unseen = ipywidgets.HTML(f'{_STYLE}<span class="reldsl-alt">{html.escape(self.alt)}</span>')
        return [unseen, top, self._gallery, *below]

    def arranged_controls(self) -> ipywidgets.Box:
        return ipywidgets.VBox(list(self.controls.values()))

    def _usual_title(self) -> str:
        return f"Interactive, with controls for {', '.join(self.controls)}." if self.controls else ""

    @property
    def values(self) -> dict[str, Any]:
        return {name: value_of(control) for name, control in self.controls.items()}

    def set(self, /, **values: Any) -> None:
        """Move several controls, and draw once."""
        for name in values.keys() - self.controls.keys():
            advice = did_you_mean(name, self.controls) or f" Its controls are {listed(self.controls)}."
            raise SpecError(f"This widget has no control called `{name}`.{advice}")
        self._is_held = True
        try:
            for name, value in values.items():
                self.controls[name].value = value
        finally:
            self._is_held = False
        self._refresh()

    def _changed(self, change: Any) -> None:
        """Draw at once, unless the browser's events have queued up: then let them all in, and draw the last."""
        if self._is_held:
            return
        now, is_from_browser = time.perf_counter(), "value" in change.owner._property_lock
        is_queued = now - self._waiting_since < _LONGEST_WAIT if self._timer else now - self._drawn_at < _BACKLOG
        if not (is_from_browser and is_queued and (loop := _running_loop())):
            self._refresh()
            return
        if self._timer:
            self._timer.cancel()
        else:
            self._waiting_since = now
        self._timer = loop.call_later(_BACKLOG, self._refresh)

    def _refresh(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        if (values := self.values) == self._drawn_values:
            return
        self._drawn_values, is_stale = values, False
        try:
            self.scene = self._scene(self._draw(**values))
        except Exception as error:  # Raised in a callback, it would go to a log that nobody reads.
            self.scene, is_stale = self.scene._replace(problem=_problem(error)), True
        self._show(self.scene)
        (self._gallery.add_class if is_stale else self._gallery.remove_class)("reldsl-stale")
        self._drawn_at = time.perf_counter()

    def _scene(self, drawn: Any) -> Scene:
        parts = list(_flattened(drawn))
        panels = [part for part in parts if isinstance(part, Panel)]
        pictures, notes, problems = [], [], []
        for part in parts:
            match part:
                case Panel():
                    pictures += [self._canvas.picture(panels)] if part is panels[0] else []
                case Picture():
                    pictures.append(part)
                case Note() | str():
                    notes.append(Note(html_of(part), part) if isinstance(part, str) else part)
                case SpecError():
                    problems.append(_problem(part))
                case _:
                    raise SpecError(f"A widget shows panels, diagrams and text, but not a `{type(part).__name__}`.")
        note = Note("".join(note.html for note in notes), "\n\n".join(note.markdown for note in notes))
        return Scene(pictures, note, problems[0] if problems else "")

    def _show(self, scene: Scene) -> None:
        self._gallery.children += tuple(map(_Slot, scene.pictures[len(self._gallery.children) :]))
        for place, slot in enumerate(self._gallery.children):
            slot.show(scene.pictures[place] if place < len(scene.pictures) else None)
        # Unseen notes in the same cell of a grid keep the page from moving when the text gets shorter.
        unseen = "".join(f'<div style="visibility:hidden" aria-hidden="true">{n}</div>' for n in self._tallest_notes)
        message = f'<div class="reldsl-message" role="alert">{_message_html(scene.problem)}</div>' * bool(scene.problem)
        self._note.value = (
            f'<div class="reldsl-note"><div class="reldsl-shown">{scene.note.html}</div>{unseen}</div>{message}'
        )

    def keep_room_for(self, notes: Sequence[str]) -> None:
        """Make the note as tall as the tallest of these pieces of HTML."""
        self._tallest_notes = list(notes)
        self._show(self.scene)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = self._still._repr_mimebundle_()
        return view_of(self) | data | {"text/plain": repr(self)}, metadata

    def __repr__(self) -> str:
        return textwrap.shorten(self.alt, 160, placeholder=" ...")


class _Slot(ipywidgets.Image):
    """The place of one picture. It keeps its height, unless a picture would have to shrink too far to fit."""

    def __init__(self, first: Picture) -> None:
        layout = {"max_width": "100%", "min_width": "0", "object_fit": "contain", "object_position": "left top"}
        super().__init__(value=first.png, layout=layout)
        self._room = 0

    def show(self, picture: Picture | None) -> None:
        self.layout.visibility = "visible" if picture else "hidden"
        if picture:
            width, height = picture.size
            self._room = height if 0.7 * height > self._room else self._room
            with self.layout.hold_sync():
                self.layout.width, self.layout.height = f"{width}px", f"{self._room}px"
            self.value = picture.png


def live(draw: Callable[..., Any], /, **controls: Any) -> Live:
    """A widget that shows `draw(**values)`, with a control for each keyword.

    `shape=(2, 0.5, 5)` is a slider with that value and range, to which a step may be added. A list or a dict is a
    menu, a bool is a box to tick, and an ipywidgets control stands as it is.
    """
    return Live(draw, controls)


def _flattened(drawn: Any) -> Iterator[Any]:
    if isinstance(drawn, list | tuple) and not isinstance(drawn, Note):
        for part in drawn:
            yield from _flattened(part)
    elif drawn is not None:
        yield drawn


def _problem(error: Exception) -> str:
    return str(error) if isinstance(error, SpecError) else f"{type(error).__name__}: {error}"


def _message_html(problem: str) -> str:
    sentence, _, quoted = problem.partition("\n")
    return with_code(sentence) + (f"<pre>{html.escape(textwrap.dedent(quoted))}</pre>" if quoted else "")


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
