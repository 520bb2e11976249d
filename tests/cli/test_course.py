import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest

from reldsl.cli.course import copy_course, jupyter_command, split_arguments


def test_a_second_copy_restores_what_is_missing_and_overwrites_nothing(tmp_path):
    assert copy_course(tmp_path) > 50
    (tmp_path / "00-tour.ipynb").write_text("my work", encoding="utf-8")
    (tmp_path / "exercises" / "25.3-1.toml").unlink()
    assert copy_course(tmp_path) == 1
    assert (tmp_path / "00-tour.ipynb").read_text(encoding="utf-8") == "my work"


@pytest.mark.parametrize(
    ("line", "folder", "options"),
    [
        ("", "reldsl-course", ""),
        ("--port 8899", "reldsl-course", "--port 8899"),
        ("mine --port 8899", "mine", "--port 8899"),
        ("--no-browser mine", "mine", "--no-browser"),
        ("--port=8899 mine", "mine", "--port=8899"),
    ],
)
def test_the_folder_is_told_from_jupyters_options(line, folder, options):
    assert split_arguments(line.split()) == (Path(folder), options.split())


def test_an_option_of_the_users_displaces_ours():
    assert [word for word in jupyter_command(["--ip=::1"]) if word.startswith("--ip")] == ["--ip=::1"]


def test_lab_serves_the_tour_on_loopback_behind_a_token(tmp_path):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    runtime = tmp_path / "runtime"
    command = [sys.executable, "-m", "reldsl", "lab", "--no-browser", "--port", str(port)]
    server = subprocess.Popen(command, cwd=tmp_path, env=os.environ | {"JUPYTER_RUNTIME_DIR": str(runtime)})
    visit = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    tour = f"http://127.0.0.1:{port}/api/contents/00-tour.ipynb?content=0"
    try:
        for _ in range(600):
            if list(runtime.glob("jpserver-*-open.html")):
                break
            time.sleep(0.1)
        details = json.loads(next(runtime.glob("jpserver-*.json")).read_text(encoding="utf-8"))
        assert details["hostname"] == "127.0.0.1"
        assert "00-tour.ipynb" in next(runtime.glob("jpserver-*-open.html")).read_text(encoding="utf-8")
        assert json.load(visit(f"{tour}&token={details['token']}"))["type"] == "notebook"
        with pytest.raises(urllib.error.HTTPError, match="403"):
            visit(tour)
    finally:
        server.send_signal(signal.SIGTERM)
        server.wait(30)
