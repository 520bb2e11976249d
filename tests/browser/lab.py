"""A real JupyterLab on the loopback address, and a browser page on one of its notebooks."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat

PATIENCE = 120  # seconds, for a busy machine
ERRORS = "[data-mime-type='application/vnd.jupyter.stderr'], .jupyter-widgets-error-widget"
HANDLE = ".noUi-handle, .ui-slider-handle"  # of a slider, in ipywidgets 8 and in 7
_SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
_OFFLINE = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
_SHOWN = """([cell, parts]) => [...cell.querySelectorAll(`.jp-OutputArea :is(${parts})`)]
    .map(element => element.src ?? element.innerHTML).join()"""


def chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


def write_notebook(path, cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": kernel}), path)


class Lab:
    def __init__(self, folder, address, token, browser):
        self.folder, self._address, self._token, self._browser = folder, address, token, browser

    @contextmanager
    def open(self, name, cells=None, *, run=True):
        """A page on a notebook in the folder, which is first written from the code `cells` if they are given."""
        if cells is not None:
            write_notebook(self.folder / name, cells)
        page = self._browser.new_page(viewport={"width": 1200, "height": 1400})
        page.set_default_timeout(1000 * PATIENCE)
        try:
            page.goto(f"{self._address}lab/tree/{name}?token={self._token}&reset")
            kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
            page.wait_for_function(f"{kernel}?.status == 'idle'")
            if run:
                page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
            yield page
            page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.shutdown() }")
        finally:
            page.close()


@contextmanager
def running_lab(scratch):
    """A server and a browser that keep all their files under `scratch`. Notebooks go in the lab's `folder`."""
    from playwright.sync_api import sync_playwright

    folder, home, token = Path(scratch) / "notebooks", Path(scratch) / "home", secrets.token_hex(16)
    folder.mkdir()
    for name, settings in _SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(settings), encoding="utf-8")
    places = (
        "JUPYTER_RUNTIME_DIR",
        "JUPYTER_CONFIG_DIR",
        "JUPYTER_DATA_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
        "IPYTHONDIR",
    )
    environment = os.environ | {name: str(home / name) for name in places}
    environment["JUPYTERLAB_SETTINGS_DIR"] = str(home / "settings")
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--port={_free_port()}"]
    command += [f"--IdentityProvider.token={token}", "--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with (home / "server.log").open("wb") as log:
        server = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        address = _address_of(server, home)
        with sync_playwright() as playwright:
            yield Lab(folder, address, token, playwright.chromium.launch(executable_path=chromium(), args=_OFFLINE))
    finally:
        server.terminate()
        server.wait()


def _free_port():
    """An older server that is given port 0 does not tell which port it took."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _address_of(server, home):
    """The server writes its address down once it is listening."""
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        time.sleep(0.2)
        for file in (home / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json"):
            if text := file.read_text(encoding="utf-8"):
                return json.loads(text)["url"]
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'server.log').read_text(encoding='utf-8')}")


def seconds_until_changed(cell, action, parts="img, .widget-html-content"):
    """Do something, and wait until those parts of the cell's output show something else."""
    watched = [cell.element_handle(), parts]
    before, start = cell.page.evaluate(_SHOWN, watched), time.perf_counter()
    action()
    differs = f"([watched, before]) => !['', before].includes(({_SHOWN})(watched))"
    cell.page.wait_for_function(differs, arg=[watched, before])
    return time.perf_counter() - start
