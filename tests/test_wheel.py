import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

USE = """
import pathlib, reldsl
from reldsl.cli.course import copy_course
copy_course(pathlib.Path("course"))
print(pathlib.Path(reldsl.__file__).parent.parent.name, reldsl.exercise("00-pumps").check("b", "0.9405").correct)
"""


def test_the_wheel_carries_the_grammar_the_notebooks_and_the_exercises(tmp_path):
    root = Path(__file__).parents[1]
    (wheel,) = WheelBuilder(str(root)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "installed")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
    printed = subprocess.check_output([sys.executable, "-c", USE], cwd=tmp_path, env=environment, text=True)
    assert printed.split() == ["installed", "True"]
    for folder, copy, pattern in [("notebooks", "course", "*.ipynb"), ("exercises", "course/exercises", "**/*.toml")]:
        names = {path.name for path in (root / folder).glob(pattern)}
        assert {path.name for path in (tmp_path / copy).glob(pattern)} == names != set()
