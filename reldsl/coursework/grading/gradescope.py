"""Marking one submission inside Gradescope's container. The zip's `run_autograder` runs this module."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from reldsl.coursework.assignments.assignment import Assignment, read_assignment
from reldsl.coursework.grading.flags import Concern
from reldsl.coursework.grading.marker import Marker
from reldsl.coursework.grading.piles import PileMarker, read_files
from reldsl.coursework.grading.scripts import Script
from reldsl.coursework.grading.sorting import Pile
from reldsl.coursework.grading.spool import Spool
from reldsl.coursework.grading.submissions import submitted_files
from reldsl.coursework.rosters.roster import Roster, Student, student_with


def run(root: Path) -> None:
    [path] = (root / "source" / "assignment").glob("*.toml")
    script = _marked(read_assignment(path), root)
    (root / "results").mkdir(exist_ok=True)
    (root / "results" / "results.json").write_text(json.dumps(_results(script), indent=1), encoding="utf-8")


def _marked(assignment: Assignment, root: Path) -> Script:
    submitter = _submitter(root / "submission_metadata.json")
    with tempfile.TemporaryFile() as scratch, Marker(assignment) as marker:
        spool = Spool(scratch)
        with submitted_files(root / "submission") as files:
            pile = Pile(submitter or Student("an unknown student"), read_files(files, assignment, spool))
        return PileMarker(assignment, Roster([submitter]) if submitter else None, marker, spool).mark(pile, {})[0]


def _submitter(path: Path) -> Student | None:
    """The members of a group count as one student, who may type any of their ids."""
    users = json.loads(path.read_bytes()).get("users") or [] if path.exists() else []
    ids = [str(user[key]) for user in users for key in ("sid", "email") if user.get(key)]
    return student_with(ids, "") if ids else None


def _results(script: Script) -> dict[str, Any]:
    """Students see `output` at once and may submit again, so it holds nothing that tells right from wrong."""
    parts = script.assignment.parts
    lines = [f"Answers were found for {sum(bool(script.answer(label)) for label in parts)} of {len(parts)} parts."]
    if empty := [label for label in parts if not script.answer(label)]:
        lines.append(f"Empty: {', '.join(empty)}.")
    lines += [f"Note: {label}: {verdict.message}" for label, verdict in script.verdicts.items() if verdict.flag]
    # Which of several notebooks was the best would tell something.
    lines += [
        f"Note: {'several submissions' if note.concern is Concern.SEVERAL and not note.part else note}"
        for note in script.notes
    ]
    tests = [
        {
            "name": label,
            "score": script.mark(label),
            "max_score": part.points,
            "output": f"Your answer: {script.answer(label) or '(none)'}\n\n{script.verdicts[label].message}",
            "output_format": "text",
            "visibility": "after_published",
        }
        for label, part in parts.items()
    ]
    return {"output": "\n".join(lines), "output_format": "text", "stdout_visibility": "hidden", "tests": tests}


if __name__ == "__main__":
    run(Path(sys.argv[1]))
