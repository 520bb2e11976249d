import importlib.util
import os

import pytest

from tests.browser.lab import chromium, running_lab


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """One JupyterLab for all the tests of a module. `with lab.open(name, cells) as page:` runs a notebook in it."""
    if not (chromium() and importlib.util.find_spec("playwright")):
        reason = "The browser tests need `chromium` on PATH and the Python package playwright."
        (pytest.fail if os.environ.get("RELDSL_REQUIRE_BROWSER") else pytest.skip)(reason)
    with running_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running
