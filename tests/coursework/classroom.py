"""An assignment, and made-up students who fill in its notebook. Right answers come from closed forms."""

import ast
import csv
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from typer.testing import CliRunner

from reldsl.cli import app
from reldsl.coursework.assignments.handout import Handout

PUMPS = '''\
title = "Two pumps and a valve"
text = "Either of the pumps A and B can feed the valve V. A pump works with probability {{p}}, V with 0.95. Find $R_s$."
spec = """
p = 0.9
A, B = p
V = 0.95
series(parallel(A, B), V)
"""

[vary]
p = { from = 0.60, to = 0.85, step = 0.01 }

[[part]]
id = "a"
text = "Write the system as a spec."
ask = "structure_function"
points = 2

[[part]]
id = "b"
text = "How reliable is it?"
ask = "reliability"
hints = ["Reduce the pumps first."]
solution = "Square the chance that a pump fails."

[[part]]
id = "c"
text = "List the minimal cuts."
ask = "minimal_cuts"
'''

ESSAY = """\
title = "Spares"
text = "Think about spares."

[[part]]
id = "a"
text = "Why can a spare fail to help?"
points = 3

[[part]]
id = "b"
text = "Which is the most reliable?"
choices = ["One unit", "A hot spare", "A cold spare"]
correct = "A cold spare"
"""


def reldsl(*arguments):
    """Run the command, and return what it printed. A `SpecError` is raised, not caught."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def run_module(folder, *command):
    """Run `python -m`. nbgrader needs `alembic` on the path, and is kept out of the user's own Jupyter folder."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "JUPYTER_DATA_DIR": str(folder / "jupyter")}
    arguments = [sys.executable, "-m", *map(str, command)]
    done = subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, timeout=900)
    assert done.returncode == 0, done.stderr.decode(errors="replace")


class Classroom:
    """`hw.toml`, released, in a folder that also holds `submissions` and, once graded, `results`."""

    def __init__(self, folder, exercises=("pumps",), name="hw", title="Homework 1"):
        self.folder = Path(folder)
        self.submissions, self.results = self.folder / "submissions", self.folder / "results"
        self.submissions.mkdir(parents=True)
        for exercise in exercises:
            self.write(f"{exercise}.toml", ESSAY if exercise == "essay" else PUMPS)
        files = json.dumps([f"{exercise}.toml" for exercise in exercises])
        self.assignment = self.write(f"{name}.toml", f'title = "{title}"\nexercises = {files}\n')
        reldsl("assign", self.assignment, "--out", self.folder / "release")
        self.released = self.folder / "release" / f"{name}.ipynb"

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(contents, dict):
            contents = json.dumps(contents, indent=1)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode("utf-8"))
        return path

    def hand_in(self, name, contents):
        return self.write(f"submissions/{name}", contents)

    def handout(self, exercise="pumps"):
        source = source_of(cell_with(load(self.released), f'"exercise": "{exercise}"'))
        return Handout.from_data(ast.literal_eval(source.partition("reldsl.problem")[2]))

    def p_for(self, student_id, exercise="pumps"):
        """The number that this student is shown."""
        return float(re.search(r"probability (0\.\d+)", self.handout(exercise).markdown(student_id))[1])

    def right_answers(self, student_id):
        return {
            "pumps.a": "series(V, parallel(B, A))",
            "pumps.b": reliability(self.p_for(student_id)),
            "pumps.c": "{V}, {A, B}",
        }

    def notebook(self, typed_id, answers=None, numbers_of=None):
        """The notebook with the id typed and every pump question right, except as `answers` say."""
        return filled_in(load(self.released), typed_id, self.right_answers(numbers_of or typed_id) | (answers or {}))

    def stranger_to(self, student_id, prefix="x"):
        """An id whose answer is well outside the tolerance of this one's."""
        others = (f"{prefix}{number}" for number in range(100, 999))
        return next(other for other in others if abs(self.p_for(other) - self.p_for(student_id)) > 0.05)

    def grade(self, *options, source=None):
        """The rows of grades.csv by id."""
        self.printed = reldsl("grade", self.assignment, source or self.submissions, "--out", self.results, *options)
        rows = read_csv(self.results / "grades.csv")
        assert len({row["id"] for row in rows}) == len(rows)
        return {row["id"]: row for row in rows}

    def grade_batch(self, files, *options):
        """Grade these files alone, by their names, into the same folder."""
        shutil.rmtree(self.submissions)
        self.submissions.mkdir()
        for name, contents in files.items():
            self.hand_in(name, contents)
        return self.grade(*options)

    def page(self, name):
        return (self.results / name).read_text(encoding="utf-8")


def reliability(p):
    return (1 - (1 - p) ** 2) * 0.95


def load(path):
    return json.loads(Path(path).read_bytes())


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def source_of(cell):
    return "".join(cell["source"])


def cell_with(notebook, text):
    return next(cell for cell in notebook["cells"] if cell["cell_type"] == "code" and text in source_of(cell))


def code_cell(source, **fields):
    return {"cell_type": "code", "metadata": {}, "execution_count": None, "outputs": [], "source": source, **fields}


def filled_in(notebook, typed_id, answers):
    first = cell_with(notebook, 'reldsl.student("")')
    first["source"] = source_of(first).replace('""', json.dumps(typed_id, ensure_ascii=False))
    for label, answer in answers.items():
        cell = cell_with(notebook, f"%%answer {label}\n")
        cell["source"] = f"{source_of(cell)}{answer}"
    return notebook


def snapshot(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def run(notebook, folder):
    """The notebook after a run in a fresh kernel. A cell that raises stops it."""
    node = nbformat.reads(json.dumps(notebook), as_version=4)
    NotebookClient(node, timeout=120, kernel_name="python3", record_timing=False).execute(cwd=str(folder))
    return json.loads(nbformat.writes(node))


def shown(cell):
    """The Markdown that a cell displays, or else its plain text."""
    assert all("data" in output for output in cell["outputs"]), cell["outputs"]
    return "\n".join("".join(each["data"].get("text/markdown", each["data"]["text/plain"])) for each in cell["outputs"])
