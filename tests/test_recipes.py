"""The recipes of the architecture page work as they are written, each by changing one file."""

import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"^```python\n# (reldsl/\S+)\n(.*?)^```", PAGE, flags=re.S | re.M))
MODEL = "reldsl/evaluator/model.py"
# By hand: 2/rate; the mean of the longer of two lives with means 200 and 120; and 100 ln 2.
KNOWN = {
    "two_stage(rate=0.02)\n? mttf": 100,
    "A ~ exponential(mean=100)\nB ~ exponential(mean=60)\nsheltered(A, B, factor=0.5)\n? mttf": 200 + 120 - 75,
    "exponential(mean=100)\n? half_life": 69.3147180560,
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    shutil.copytree(ROOT / "reldsl", folder / "reldsl")
    for path in ["pyproject.toml", "tests/test_conformance.py", "tests/coursework/writing.py"]:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / path, folder / path)
    for path, code in RECIPES.items():
        if path == MODEL:
            before, first, after = (folder / path).read_text(encoding="utf-8").partition("    @question(")
            code = f"{before}{textwrap.indent(code, '    ')}\n{first}{after}"
        (folder / path).write_text(code, encoding="utf-8")
    return lambda *words: subprocess.run([sys.executable, "-m", *words], cwd=folder, capture_output=True, text=True)


def test_the_new_words_and_the_new_question_give_true_answers(run):
    assert len(RECIPES) == len(KNOWN)
    for spec, value in KNOWN.items():
        done = run("reldsl", "eval", "-e", spec)
        assert done.stderr == ""
        assert float(done.stdout.rpartition("=")[2]) == pytest.approx(value, rel=1e-8)


def test_every_view_treats_them_truthfully(run):
    done = run("pytest", "-v", "tests/test_conformance.py", "-k", "two_stage or sheltered or half_life or another_word")
    assert done.returncode == 0, done.stdout
    passed = [line for line in done.stdout.splitlines() if "PASSED" in line]
    assert [sum(name in line for line in passed) for name in ("two_stage", "sheltered", "half_life")] == [6, 7, 1]
