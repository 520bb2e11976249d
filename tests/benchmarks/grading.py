"""Time `reldsl grade` on classes of 300 and 3,000, beside `nbgrader autograde` on the sample that nbgrader ships.

python -m tests.benchmarks.grading

Both are timed as whole commands, start-up included.
"""

import random
import shutil
import sys
import tempfile
import time
from pathlib import Path

from reldsl.coursework.assignments.records import about_the_id
from tests.coursework.classroom import Classroom, cell_with, read_csv, reliability, run, run_module

STUDENTS, MANY = 300, 3000
NBGRADER_STUDENTS = 10
TARGET = 50


def timed(folder, *command):
    start = time.perf_counter()
    run_module(folder, *command)
    return time.perf_counter() - start


def time_ours(folder, students):
    """Two exercises with six parts between them. A third of the answers are wrong, and so need a diagnosis."""
    room = Classroom(folder, ("pumps", "valves"))
    chance = random.Random(1)
    outputs = [cell.get("outputs") for cell in run(room.notebook("sample"), folder)["cells"]]
    names = [f"s{number:03}" for number in range(students)]
    for name in names:
        answers = {}
        for exercise in ("pumps", "valves"):
            right = reliability(room.p_for(name, exercise))
            choices = {
                "a": [
                    "series(V, parallel(A, B))",
                    "V*max(A, B)",
                    chance.choice(["series(A, B, V)", "parallel(A, B, V)"]),
                ],
                "b": [right, round(right, 4), chance.choice([1 - right, chance.random()])],
                "c": ["{V}, {A, B}", "{B, A}, {V}", chance.choice(["{V}", "{A, V}, {B, V}"])],
            }
            answers |= {f"{exercise}.{part}": chance.choice(options) for part, options in choices.items()}
        notebook = room.notebook(name, answers)
        for cell, shown in zip(notebook["cells"], outputs, strict=True):
            cell.update({"outputs": shown} if shown else {})
        own = {"reldsl.student(": about_the_id(name, [])}
        own |= {f'"exercise": "{each}"': room.handout(each).markdown(name) for each in ("pumps", "valves")}
        for source, text in own.items():
            data = {"text/markdown": text, "text/plain": text}
            cell_with(notebook, source)["outputs"] = [{"output_type": "display_data", "metadata": {}, "data": data}]
        room.hand_in(f"{name}.ipynb", notebook)
    roster = room.write("roster.csv", "\n".join(["id", *names]))
    seconds = timed(
        folder, "reldsl", "grade", room.assignment, room.submissions, "--out", room.results, "--roster", roster
    )
    rows = read_csv(room.results / "grades.csv")
    assert len(rows) == students and not any(row["flags"] for row in rows)
    return seconds / students


def time_nbgrader(folder):
    """Each student hands in the sample's model answers. Returns the time for a submission, and for a notebook."""
    timed(folder, "nbgrader", "quickstart", "course")
    course = folder / "course"
    timed(course, "nbgrader", "generate_assignment", "ps1")
    for number in range(NBGRADER_STUDENTS):
        shutil.copytree(course / "source" / "ps1", course / "submitted" / f"s{number}" / "ps1")
    seconds = timed(course, "nbgrader", "autograde", "ps1")
    return seconds / NBGRADER_STUDENTS, seconds / len(list(course.glob("autograded/*/ps1/*.ipynb")))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        each, each_of_many = time_ours(Path(ours, "few"), STUDENTS), time_ours(Path(ours, "many"), MANY)
        submission, notebook = time_nbgrader(Path(theirs))
    print(f"reldsl:   {each * STUDENTS:.2f} s for {STUDENTS} notebooks, {1000 * each:.1f} ms each")
    print(
        f"reldsl:   {each_of_many * MANY:.2f} s for {MANY}, {each_of_many * MANY / each / STUDENTS:.1f} times as long"
    )
    print(f"nbgrader: {submission:.2f} s a submission, {notebook:.2f} s a notebook")
    print(f"ratio:    {submission / each:.0f} by submission, {notebook / each:.0f} by notebook (target {TARGET})")
    sys.exit(notebook / each < TARGET)
