"""The autograder, unpacked and run in a folder laid out as Gradescope documents it."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from tests.coursework.classroom import Classroom, load, reldsl

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Gradescope runs bash")


@pytest.fixture
def room(tmp_path):
    room = Classroom(tmp_path)
    reldsl("assign", room.assignment, "--out", tmp_path / "release", "--format", "gradescope")
    return room


def autograde(room, files, user, is_set_up=True):
    root = room.folder / "autograder"
    with zipfile.ZipFile(room.folder / "release" / "autograder.zip") as archive:
        archive.extractall(root / "source")
    shutil.copy(root / "source" / "run_autograder", root)
    if is_set_up:
        # In place of setup.sh: a Python that has the libraries, but that can find reldsl only in the zip.
        launcher = f'#!/bin/sh\nPYTHONPATH="{sysconfig.get_path("purelib")}" exec "{sys.executable}" -S "$@"\n'
        room.write("autograder/venv/bin/python", launcher).chmod(0o755)
    room.write("autograder/submission_metadata.json", {"users": [user]})
    for name, contents in files.items():
        room.write(f"autograder/submission/{name}", contents)
    (room.folder / "pumps.toml").unlink()
    subprocess.run(["bash", root / "run_autograder"], check=True, timeout=120, env={"PATH": os.defpath})
    return load(root / "results" / "results.json")


def test_the_marks_are_hidden_until_they_are_published(room):
    notebook = room.notebook("s01", {"pumps.c": "{V}"})
    results = autograde(room, {"my work.ipynb": notebook}, {"name": "Sample One", "email": "s01@example.org"})
    assert [(test["name"], test["score"], test["max_score"]) for test in results["tests"]] == [
        ("pumps.a", 2, 2),
        ("pumps.b", 1, 1),
        ("pumps.c", 0, 1),
    ]
    assert {(test["visibility"], test["output_format"]) for test in results["tests"]} == {("after_published", "text")}
    assert (results["output"], results["output_format"]) == ("Answers were found for 3 of 3 parts.", "text")


def test_a_student_is_told_at_once_that_their_file_is_no_notebook(room):
    """As an instructor tries it, with no setup."""
    results = autograde(room, {"hw.pdf": b"%PDF"}, {"email": "one@example.org", "sid": 7}, is_set_up=False)
    assert [test["score"] for test in results["tests"]] == [0, 0, 0]
    assert "hw.pdf: a PDF, not a notebook" in results["output"]


def test_the_zip_is_the_same_each_time_and_sets_up_its_python(room):
    path = room.folder / "release" / "autograder.zip"
    first = path.read_bytes()
    reldsl("assign", room.assignment, "--out", path.parent, "--format", "gradescope")
    assert path.read_bytes() == first
    with zipfile.ZipFile(path) as archive:
        assert all(archive.getinfo(name).external_attr >> 16 & 0o111 for name in ("setup.sh", "run_autograder"))
        assert b"python3.11 -m venv" in archive.read("setup.sh")
        subprocess.run(["bash", "-n"], input=archive.read("setup.sh"), check=True)
        assert b"numpy" in archive.read("requirements.txt") and b"pytest" not in archive.read("requirements.txt")
        assert json.loads(archive.read("assignment/hw.variants.json")) == load(room.folder / "hw.variants.json")
