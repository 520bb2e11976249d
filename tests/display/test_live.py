import asyncio
import base64
import gc
import io
import weakref
from collections import deque

import numpy as np
import pytest
from PIL import Image

import reldsl
from reldsl import SpecError, model, widgets
from reldsl.display.charts.canvas import Canvas, quick_png
from reldsl.display.plots import panels
from reldsl.widgets import Axis, Curve, Panel

BRIDGE = "X1, X2, X3, X4, X5 = 0.9\nnetwork(s -> a: X1, s -> b: X2, a <-> b: X3, a -> t: X4, b -> t: X5)"
VIEW = "application/vnd.jupyter.widget-view+json"


def line(slope, limits=None):
    return Panel(Axis("x", (0, 1)), Axis("y", limits), [Curve([0, 1], [0, slope], "line")], note=f"slope {slope}")


def decoded(png):
    return np.asarray(Image.open(io.BytesIO(png)))


def test_the_quick_png_holds_every_pixel():
    pixels = np.random.default_rng(1).integers(0, 256, (7, 5, 4), dtype=np.uint8)
    assert (decoded(quick_png(pixels)) == pixels).all()


def test_a_reused_figure_keeps_no_trace_of_earlier_pictures():
    canvas = Canvas()
    for slope, limits in [(1, (0, 1)), (2e-7, (0, 3e-7)), (1 + 1e-9, (0.99999999, 1.00000001)), (3, (0, 5))]:
        canvas.picture([line(slope, limits)] * 4)
    assert canvas.picture([line(4, (0, 5))] * 4).png == Canvas().picture([line(4, (0, 5))] * 4).png
    assert not any(axes.lines or axes.texts for axes in canvas.figure.axes)


def test_a_frame_is_painted_again_only_when_the_curve_leaves_it_or_is_lost_in_it():
    canvas = Canvas()
    for slope, frames in [(1, 1), (1.2, 1), (0.5, 1), (2, 2), (2.5, 2), (0.01, 3)]:
        canvas.picture([line(slope)])
        assert canvas.frames_painted == frames


def test_controls_of_every_kind_reach_the_drawing():
    widget = widgets.live(lambda **values: repr(values), n=(2, 1, 5), x=(0.1, 0, 1.0), kind=["a", "b"], on=True)
    widget.set(x=0.1 + 0.2, kind="b")
    assert widget.scene.note.markdown == "{'n': 2, 'x': 0.3, 'kind': 'b', 'on': True}"
    with pytest.raises(SpecError, match="Did you mean `kind`"):
        widget.set(kinds="a")


def test_a_drawing_that_fails_says_so():
    with pytest.raises(SpecError, match="but not a `float`"):
        widgets.live(lambda n: 1 / n, n=(1, 0, 5))
    widget = widgets.live(lambda n: str(1 / n), n=(1, 0, 5))
    widget.set(n=0)
    assert widget.scene.problem == "ZeroDivisionError: division by zero"


def test_of_events_that_have_queued_up_only_the_last_is_drawn(monkeypatch):
    monkeypatch.setattr("reldsl.display.controls.live._BACKLOG", 0.2)
    monkeypatch.setattr("reldsl.display.controls.live._LONGEST_WAIT", 60)
    drawn = []
    widget = widgets.live(lambda n: drawn.append(n), n=(0, 0, 50))

    async def drag():
        for n in range(1, 31):
            widget.controls["n"].set_state({"value": n})
        await asyncio.sleep(0.4)

    asyncio.run(drag())
    assert drawn == [0, 1, 30]


@pytest.mark.parametrize(
    "make",
    [
        lambda: model("exponential(mean=5)").explore("R"),
        lambda: widgets.switches(model(BRIDGE)),
        lambda: widgets.stepper(model("series(0.9, parallel(0.8, 0.7))")),
        lambda: widgets.cursor(model("exponential(mean=5)"), "f"),
        lambda: widgets.editor("series(0.9, 0.8)\n? formula"),
        lambda: widgets.editor("series(0.9, $x^$"),
    ],
)
def test_every_widget_carries_a_picture_and_a_steady_text(make):
    (data, metadata), (again, _) = make()._repr_mimebundle_(), make()._repr_mimebundle_()
    assert set(data) == {VIEW, "image/png", "text/plain"}
    assert len(np.unique(decoded(base64.b64decode(data["image/png"])))) > 2
    assert (data["image/png"], data["text/plain"]) == (again["image/png"], again["text/plain"])
    assert len(data["text/plain"]) <= 160
    assert metadata["image/png"]["alt"]


def test_switches_show_the_path_that_is_left_or_the_cut_that_has_failed():
    widget = widgets.switches(model(BRIDGE), failed=["X1", "X5"])
    assert "\\phi = 1" in widget.scene.note.markdown
    assert "{X2, X3, X4}" in widget.scene.note.markdown
    widget.controls["X4"].value = True
    assert "\\phi = 0" in widget.scene.note.markdown
    assert "cut {X4, X5}" in widget.scene.note.markdown
    with pytest.raises(SpecError, match="no component `X9`"):
        widgets.switches(model(BRIDGE), failed=["X9"])


def test_switches_of_a_large_fault_tree_are_a_list():
    widget = widgets.switches(model("e = fails(0.1)\nvote_gate(2, 60 of e)"))
    widget.set(failed=["e[7]", "e[30]"])
    assert "The top event happens" in widget.scene.note.markdown


def test_the_stepper_goes_through_the_worked_solution():
    system = model("series(0.9, parallel(0.8, 0.7))")
    widget, solution = widgets.stepper(system), system.explain()
    for i in range(len(solution.steps)):
        widget.set(step=i + 1)
        assert widget.scene.note.html == solution.step_html(i)
    assert "0.846" in widget.scene.note.html


def test_the_cursor_links_the_curves():
    widget = widgets.cursor(model("weibull(shape=2, scale=1000)"))
    widget.set(t=1000)
    assert "0.3679 + 0.6321 = 1" in widget.scene.note.markdown
    assert "0.0007358 / 0.3679 = 0.002" in widget.scene.note.markdown
    with pytest.raises(SpecError, match="needs a lifetime"):
        widgets.cursor(model(BRIDGE))


@pytest.mark.parametrize("spec", ["weibull(shape=0.5, scale=1)", "truncated(normal(mean=1, sd=1), lower=0, upper=1)"])
def test_the_cursor_reaches_both_ends(spec):
    widget = widgets.cursor(model(spec), "f", "h")
    for t in (0, widget.controls["t"].max):
        widget.set(t=t)
        assert not widget.scene.problem
        assert "nan" not in widget.scene.note.markdown


def test_the_editor_keeps_the_last_good_picture_and_shows_text_as_text():
    widget = widgets.editor("series(0.9, 0.8)")
    picture = widget.scene.pictures[0].png
    widget.set(text="series(0.9, <img src=x>)")
    assert "line 1" in widget.scene.problem
    assert "&lt;img src=x&gt;" in widget._note.value
    assert widget.scene.pictures[0].png == picture
    assert widget.model.text == "series(0.9, 0.8)"
    widget.set(text="A = 0.5\nparallel(A, A)")
    assert not widget.scene.problem
    assert "`2 of A`" in widget.scene.note.markdown


def test_a_canvas_long_unused_frees_its_figure_and_draws_as_it_would_have(monkeypatch):
    first, second = (panels(reldsl.model(f"weibull(shape={shape}, scale=1)"), "density") for shape in (2, 2.1))
    busy, idle = Canvas(), Canvas()
    busy.picture(first)
    expected = busy.picture(second).png
    monkeypatch.setattr("reldsl.display.charts.canvas._MOST_KEEPING_PIXELS", 1)
    monkeypatch.setattr("reldsl.display.charts.canvas._recently_drawn", deque())
    idle.picture(first)
    figure = weakref.ref(idle.figure)
    busy.picture(first)
    gc.collect()
    assert figure() is None
    assert idle.picture(second).png == expected
