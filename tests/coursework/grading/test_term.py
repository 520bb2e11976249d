"""A term as it is lived. A model keeps each student's work and works out their mark by the closed form."""

import itertools
import tempfile
from typing import NamedTuple

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from tests.coursework.classroom import PUMPS, Classroom, code_cell, load, read_csv, reldsl

IDS = ["71", "72", "73", "74"]
ROSTER = "Student,ID,Section\n" + "".join(
    f"Sample {name},{id},A\n" for name, id in zip(["Ann", "Bob", "Cy", "Di"], IDS, strict=True)
)
NAMES = dict(zip(IDS, ["annsample", "bobsample", "cysample", "disample"], strict=True))
RIGHT_CUTS = "{V}, {A, B}"


class Paper(NamedTuple):
    """What a student wrote. `valve` is the reliability that they took for V; `cuts` may be empty or unreadable."""

    valve: float
    cuts: str
    is_late: bool


papers = st.builds(
    Paper, st.sampled_from([0.95, 0.5]), st.sampled_from([RIGHT_CUTS, "{V}", "", "V or ?"]), st.booleans()
)
students = st.sampled_from(IDS)


class Homework:
    def __init__(self, folder, number):
        self.room = Classroom(f"{folder}/{number}", name=f"hw{number}", title=f"Homework {number}")
        self.valve = 0.95
        self.waiting = {}  # by student, the files not yet graded, each with its paper if it has one
        self.work, self.overrides, self.totals = {}, {}, {}
        self.touched = set()  # the students whose mark the instructor has changed since the last run

    def earned(self, paper):
        return 2 + (paper.valve == self.valve) + (paper.cuts == RIGHT_CUTS)

    def total(self, id):
        earned, override = self.earned(self.work[id]) if id in self.work else 0, self.overrides.get(id)
        return earned * 0.75 if override == "-25%" else float(override or earned)


class Term(RuleBasedStateMachine):
    @initialize()
    def begin(self):
        self.scratch = tempfile.TemporaryDirectory()
        self.homeworks, self.serial = [], itertools.count(9000)
        self.start_the_next_assignment()
        self.roster = self.current.room.write("gradebook.csv", ROSTER)
        self.last_graded = None

    def teardown(self):
        if hasattr(self, "scratch"):
            self.scratch.cleanup()

    @rule()
    def start_the_next_assignment(self):
        if len(self.homeworks) < 2:
            self.homeworks.append(Homework(self.scratch.name, len(self.homeworks) + 1))
        self.homeworks.reverse()
        self.current = self.homeworks[0]
        self.results = self.current.room.results = self.current.room.folder.with_name("results")

    def hand_in(self, id, contents, paper):
        name = f"{NAMES[id]}{'_LATE' * bool(paper and paper.is_late)}_{id}_{next(self.serial)}_hw.ipynb"
        self.current.waiting.setdefault(id, {})[name] = contents, paper

    @rule(work=st.lists(st.tuples(students, papers), min_size=1, max_size=3))
    def hand_in_work(self, work):
        room = self.current.room
        for id, paper in work:
            number = (1 - (1 - room.p_for(id)) ** 2) * paper.valve
            notebook = room.notebook(id, {"pumps.b": number, "pumps.c": paper.cuts})
            notebook["cells"].insert(1, code_cell(f"# draft {next(self.serial)}"))
            self.hand_in(id, notebook, paper)

    @rule(id=students, is_blank=st.booleans())
    def hand_in_the_wrong_file(self, id, is_blank):
        self.hand_in(id, load(self.current.room.released) if is_blank else b"%PDF", None)

    @rule(id=students, mark=st.sampled_from(["1.5", "-25%"]))
    def override(self, id, mark):
        if self.last_graded is self.current:
            self.current.overrides[id] = mark
            self.current.touched.add(id)
            lines = [f"{id},total,{mark}" for id, mark in self.current.overrides.items()]
            (self.results / "marks.csv").write_text("\n".join(["id,part,mark", *lines]), encoding="utf-8")

    @rule()
    def correct_the_exercise(self):
        self.current.valve = 0.5 if self.current.valve == 0.95 else 0.95
        self.current.room.write("pumps.toml", PUMPS.replace("V = 0.95", f"V = {self.current.valve}"))
        reldsl("assign", self.current.room.assignment, "--out", self.current.room.released.parent)

    @rule(with_roster=st.booleans())
    def grade(self, with_roster):
        homework = self.current
        batch, homework.waiting = homework.waiting, {}
        files = {name: contents for each in batch.values() for name, (contents, _) in each.items()}
        rows = homework.room.grade_batch(files, *["--roster", self.roster] * (with_roster or not homework.totals))
        self.last_graded = homework
        for id in IDS:
            row, new = rows[id], [paper for _, paper in batch.get(id, {}).values() if paper]
            if new:
                best = max(map(homework.earned, new))
                [homework.work[id], *_] = [
                    p for p in new if homework.earned(p) == best and self.shows(row, p, homework)
                ]
            total, before = float(row["total"]), homework.totals.get(id)
            assert total == homework.total(id)
            if before is not None and total != before and id not in homework.touched and not (new and total > before):
                assert "the mark" in row["flags"]
            paper = homework.work.get(id)
            assert self.shows(row, paper, homework) if paper else row["flags"]
            homework.totals[id] = total
        homework.touched.clear()
        for other in self.homeworks[1:]:
            if other.totals:
                put_away = read_csv(self.results / other.room.assignment.stem / "grades.csv")
                assert {row["id"]: float(row["total"]) for row in put_away} == other.totals

    def shows(self, row, paper, homework):
        """Whether the row is that of this paper: every 0 in it is a wrong answer that was read, or has a flag."""
        flags = row["flags"].split(" | ")
        about_cuts = {"": "left empty: pumps.c", "V or ?": "pumps.c: the answer could not be read"}
        return (
            (row["pumps.b"], row["pumps.c"]) == (f"{paper.valve == homework.valve:d}", f"{paper.cuts == RIGHT_CUTS:d}")
            and [flag for flag in about_cuts.values() if flag in flags]
            == [about_cuts[c] for c in about_cuts if c == paper.cuts]
            and ("late" in flags) == paper.is_late
        )


TestTerm = Term.TestCase
TestTerm.settings = settings(max_examples=10, stateful_step_count=25, phases=[Phase.generate])
