"""Each kind of widget, driven as a student would in JupyterLab. They share one notebook and one kernel."""

import re

import pytest

from tests.browser.lab import ERRORS, HANDLE, PATIENCE, seconds_until_changed

PAIR = "p = {}\nparallel(2 of p)\n? unreliability"
# A spec; what its slider reads and its answer, as it opens; and what the slider reads one step to the right.
SCALES = [
    (PAIR.format("0.99999 in [0.5, 1]"), "0.99999", "10−10", "0.999995"),
    (PAIR.format("0.937 in [0.35, 0.999]"), "0.937", "0.003969", "0.94"),
    (PAIR.format("0.9999999"), "0.9999999", "10−14", "0.99999992"),
    ("r = 1e-7 in [0, 1e-6]\nexponential(rate=r)\n? mttf", "1e-7", "10000000", "1.2e-7"),
    ("r = 1.234e-7\nexponential(rate=r)\n? mttf", "1.234e-7", "8103728", "1.3e-7"),
]
CELLS = {
    "setup": "import reldsl\nfrom reldsl import model, widgets\npump = model('weibull(shape=2, scale=1000)')",
    "explore": "model('p = 0.9 in [0.5, 1]\\nk = 3 in [1, 4]\\nkofn(k, 3 of p)').explore()",
    "switches": "widgets.switches(model('A, B, C = 0.9\\nseries(A, parallel(B, C))'))",
    "stepper": "widgets.stepper(model('series(0.9, parallel(0.8, 0.7))'))",
    "cursor": "widgets.cursor(pump, t=1000)",
    "editor": "widgets.editor('series(0.9, 0.8)')",
    "live": "import time\n\ndrawn = []\n\ndef draw(n):\n    time.sleep(0.3)\n    drawn.append(n)\n"
    "    return f'at {n} after {len(drawn)} drawings'\n\nwidgets.live(draw, n=(0, 0, 30))",
    **{spec: f"model({spec!r}).explore('diagram')" for spec, *_ in SCALES},
    "set": "moved = model('p = 0.9 in [0.5, 1]\\nparallel(2 of p)\\n? unreliability').explore('diagram')\nmoved",
    "setting": "moved.set(p=0.877)",
    "comment": "# my truck\n%%rel\nseries(0.9, 0.8)",
    "plot": "pump.plot()",
    "edited plot": "axes = pump.plot('hazard')\naxes.axvline(500);",
    "figures": "import matplotlib.pyplot as plt\nprint(len(plt.get_fignums()), 'figures')",
}


@pytest.fixture(scope="module")
def cells(lab):
    with lab.open("widgets.ipynb", CELLS.values()) as page:
        found = {name: page.locator(".jp-Cell").nth(place) for place, name in enumerate(CELLS)}
        shows(found["figures"], "0 figures", ".jp-OutputArea")
        yield found
        assert page.locator(ERRORS).count() == 0


def shows(cell, text, part=".reldsl-shown"):
    from playwright.sync_api import expect

    expect(cell.locator(part)).to_contain_text(text, timeout=1000 * PATIENCE)


def press(cell, key, slider=0, parts="img"):
    handle = cell.locator(HANDLE).nth(slider)
    handle.focus()
    seconds_until_changed(cell, lambda: handle.press(key), parts)


def height(cell):
    return cell.bounding_box()["height"]


def test_a_slider_moves_pictures_and_answer_either_way(cells):
    cell = cells["explore"]
    shows(cell, "0.729")
    before = height(cell)
    press(cell, "ArrowRight")
    shows(cell, "0.753571")
    press(cell, "ArrowLeft")
    shows(cell, "0.729")
    assert height(cell) == before
    cell.page.wait_for_function(
        "cell => [...cell.querySelectorAll('img')].every(i => i.naturalWidth)", arg=cell.element_handle()
    )


@pytest.mark.parametrize(("spec", "first", "answer", "next_one"), SCALES)
def test_a_slider_opens_at_the_value_of_the_spec_and_moves_at_its_scale(cells, spec, first, answer, next_one):
    cell = cells[spec]
    for key, reading in [(None, first), ("ArrowRight", next_one), ("ArrowLeft", first)]:
        if key:
            press(cell, key, parts=".reldsl-shown")
        shows(cell, re.compile(f"^{reading}$"), ".widget-readout")
        assert cell.locator(".widget-readout").evaluate("e => e.scrollWidth <= e.clientWidth")
    shows(cell, answer)


def test_a_value_set_from_python_stays(cells):
    shows(cells["set"], "0.877", ".widget-readout")
    shows(cells["set"], "0.015129")


def test_a_comment_may_stand_above_a_magic(cells):
    shows(cells["comment"], "0.72", ".jp-OutputArea")


def test_an_invalid_value_shows_its_message_and_the_page_keeps_still(cells):
    cell = cells["explore"]
    shows(cell, "0.729")
    before = height(cell)
    press(cell, "ArrowRight", slider=1, parts=".widget-html-content")
    shows(cell, "k cannot exceed n", ".reldsl-message")
    assert height(cell) == before
    press(cell, "ArrowLeft", slider=1, parts=".widget-html-content")
    assert cell.locator(".reldsl-message").count() == 0


def test_switches(cells):
    cell = cells["switches"]
    shows(cell, "{A, B}")
    before = height(cell)
    seconds_until_changed(cell, cell.locator("button", has_text="B").click, "img")
    shows(cell, "{A, C}")
    cell.locator("button", has_text="C").click()
    shows(cell, "The system has failed")
    assert height(cell) == before
    cell.locator("button", has_text="Reset").click()
    shows(cell, "{A, B}")


def test_the_stepper(cells):
    cell = cells["stepper"]
    shows(cell, "1.")
    before = height(cell)
    seconds_until_changed(cell, cell.locator("button", has_text="Next").click, "img")
    shows(cell, "0.94")
    press(cell, "ArrowRight", parts=".reldsl-shown")
    shows(cell, "0.846")
    assert height(cell) == before
    cell.locator("button", has_text="Back").click()
    shows(cell, re.compile(r"^2\."))


def test_the_cursor(cells):
    shows(cells["cursor"], "0.3679")
    press(cells["cursor"], "ArrowLeft")
    shows(cells["cursor"], "0.4056")


def test_the_editor_redraws_and_keeps_the_last_good_picture(cells):
    cell = cells["editor"]
    shows(cell, "0.72")
    box, picture = cell.locator(".reldsl-live textarea"), cell.locator(".reldsl-live img")
    before = picture.get_attribute("src")
    box.fill("paralel(0.9, 0.8)")
    shows(cell, "Did you mean parallel", ".reldsl-message")
    assert picture.get_attribute("src") == before
    box.clear()
    box.press_sequentially("parallel(0.9, 0.8)")
    shows(cell, "0.98")
    assert picture.get_attribute("src") != before


def test_a_slow_drawing_skips_stale_events(cells):
    cell = cells["live"]
    cell.locator(HANDLE).focus()
    for _ in range(30):
        cell.page.keyboard.press("ArrowRight")
    shows(cell, "at 30 after")
    assert int(cell.locator(".reldsl-shown").inner_text().split()[3]) < 30


@pytest.mark.parametrize("name", ["plot", "edited plot"])
def test_a_plot_shows_once_and_without_text(cells, name):
    outputs = cells[name].locator(".jp-OutputArea-output")
    assert outputs.count() == outputs.locator("img").count() == 1
    assert outputs.inner_text().strip() == ""
