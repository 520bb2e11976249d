"""The round trip through the real nbgrader."""

import os
import re
import sysconfig

import pytest
from nbgrader.api import Gradebook
from nbgrader.apps import NbGraderAPI
from nbgrader.coursedir import CourseDirectory

from tests.coursework.classroom import Classroom, code_cell, filled_in, load, reldsl


@pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning")  # about nbgrader's own use of its database
def test_nbgrader_gives_the_marks_that_we_give(tmp_path, monkeypatch):
    # nbgrader needs `alembic` on the path, and is kept out of the user's own Jupyter folder.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    room = Classroom(tmp_path, ("pumps", "essay"))
    course = tmp_path / "course"
    reldsl("assign", room.assignment, "--out", course / "source" / "hw", "--format", "nbgrader")
    # What its commands call. Starting each of them would spend most of the test's time on imports.
    nbgrader = NbGraderAPI(CourseDirectory(root=str(course), course_id="reliability"))

    outcome = nbgrader.generate_assignment("hw")
    assert outcome["success"], outcome
    released = course / "release" / "hw" / "hw.ipynb"
    assert not re.search(r"series|parallel|minimal_cuts|correct =|Square|Reduce", released.read_text(encoding="utf-8"))

    right = room.right_answers("s01")
    first = filled_in(load(released), "s01", {**right, "pumps.b": 0.1, "essay.a": "Wear.", "essay.b": "c"})
    first["cells"].insert(-7, code_cell(f"reldsl.answer('pumps.b', {right['pumps.b']})", id="mine"))
    follows = room.p_for("s02") ** 2 * 0.95
    second = filled_in(load(released), "", {"pumps.a": "series(A, B, V)", "pumps.b": follows, "essay.b": "a"})
    # Each of these alone would turn a score into something else, for which nbgrader gives full marks.
    settings = (
        "%precision %.1f%%\nimport decimal\ndecimal.getcontext().prec = 1\n%config PlainTextFormatter.enabled = False"
    )
    second["cells"].insert(2, code_cell(settings, id="precision"))
    first["cells"].insert(2, code_cell("get_ipython().ast_node_interactivity = 'none'", id="quiet"))
    for name, notebook in {"s01": first, "s02": second}.items():
        room.write(f"course/submitted/{name}/hw/hw.ipynb", notebook)
        outcome = nbgrader.autograde("hw", name)
        assert outcome["success"], outcome

    # The notebooks that nbgrader ran hold the recorded answer, as those of students who ran theirs would.
    ours = room.grade(source=course / "autograded")
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        for name, total in {"s01": 5, "s02": 0.5}.items():
            notebook = gradebook.find_submission_notebook("hw", "hw", name)
            theirs = {grade.name.replace("-", "."): grade.score for grade in notebook.grades}
            assert theirs == {label: float(ours[name][label]) for label in theirs}
            assert (len(theirs), notebook.score, notebook.max_score) == (5, total, 8)
