"""How soon a slider changes a Weibull's four curves in a real browser: `explore` against `ipywidgets.interact`.

    python -m tests.benchmarks.slider [FOLDER]

With a folder, it only writes the two notebooks there. Otherwise it needs `chromium` on PATH, and playwright.
"""

import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.browser.lab import running_lab, seconds_until_changed, write_notebook

PRESSES = 20

EXPLORE = '''
import reldsl

reldsl.model("""
shape = 2 in [0.5, 5]
weibull(shape=shape, scale=1000)
""").explore()
'''

INTERACT = """
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import FloatSlider, interact


@interact(shape=FloatSlider(2, min=0.5, max=5, step=0.1))
def curves(shape):
    t = np.linspace(1, 2500, 240)
    reliability = np.exp(-((t / 1000) ** shape))
    hazard = shape / 1000 * (t / 1000) ** (shape - 1)
    measures = {"R": reliability, "F": 1 - reliability, "f": hazard * reliability, "h": hazard}
    figure, panels = plt.subplots(2, 2, figsize=(8, 4.6))
    for axes, (name, values) in zip(panels.flat, measures.items()):
        axes.plot(t, values)
        axes.set(xlabel="Time t", ylabel=name)
    plt.show()
"""

CONTENDERS = {"explore": EXPLORE, "interact": INTERACT}


def median_delay(lab, name):
    with lab.open(f"{name}.ipynb", [CONTENDERS[name].strip()]) as page:
        cell = page.locator(".jp-Cell").first
        cell.locator(".jp-OutputArea img").wait_for()
        handle, delays = cell.locator(".noUi-handle").first, []
        handle.focus()
        for key in ["ArrowRight", "ArrowLeft"] * (PRESSES // 2):
            page.wait_for_timeout(400)
            delays.append(seconds_until_changed(cell, partial(page.keyboard.press, key), "img"))
        return statistics.median(delays)


def main():
    if len(sys.argv) > 1:
        Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
        for name, code in CONTENDERS.items():
            write_notebook(Path(sys.argv[1]) / f"{name}.ipynb", [code.strip()])
        return
    with tempfile.TemporaryDirectory() as scratch, running_lab(scratch) as lab:
        delays = {name: median_delay(lab, name) for name in CONTENDERS}
    for name, delay in delays.items():
        print(f"{name:9} {1000 * delay:5.0f} ms from key to picture, the median of {PRESSES} presses")
    print(f"explore is {delays['interact'] / delays['explore']:.1f} times sooner")


if __name__ == "__main__":
    main()
