"""A results folder. It belongs to one assignment, and may also hold the instructor's own files."""

import json
import re
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.grading import marks_file, memory
from reldsl.coursework.publishing import Draft, digest_of, is_inside, name_for_yours

_MANIFEST = ".reldsl-written.json"
_RESULTS = (memory.NAME, memory.GRADES, marks_file.NAME, _MANIFEST, "summary.html", "review.html", "free-text.html")
_MORE_RESULTS = ("canvas-upload.csv", "moodle-upload.csv", "feedback/*.html", "* (yours *).*")


class ResultsFolder:
    """`earlier` is where this assignment's last results are: the folder itself, one inside it, or nowhere."""

    def __init__(self, draft: Draft, assignment: Assignment) -> None:
        self._draft, self._path = draft, draft.folder
        self._written: dict[str, str | None] = {}
        self.notices: list[str] = []
        self.earlier: Path | None = self._path
        # Each file that this run finds in its way, by the name that it would have in the folder.
        self._found = _results_in(self._path)
        owner = memory.owner_of(self._path)
        if owner and not owner.is_same_as(assignment):
            self._put_away(owner)
            self._bring_back(assignment)

    @property
    def marks(self) -> Path | None:
        return self._found.get(marks_file.NAME)

    def write(self, name: str, contents: bytes | str | Iterable[str]) -> None:
        """Unlike the instructor's marks.csv, such a file is replaced by the next run."""
        self._draft.write(name, contents)
        self._written[name] = self._draft.digests[name]

    def hand_over(self, name: str, contents: Iterable[str]) -> None:
        self._draft.write(name, contents)

    def keep(self, name: str, new_name: str) -> bool:
        """Carry over a file of the earlier results. False if there is none."""
        if name in self._found:
            self.write(new_name, self._found[name].read_bytes())
        return name in self._found

    def finish(self) -> None:
        """Replace or remove only what an earlier run wrote and nobody has changed. Keep any other file."""
        digests = _manifest_of(self.earlier) if self.earlier else {}
        for name, path in self._found.items():
            present = digest_of(path)
            if name == _MANIFEST or (present == self._written.get(name)):
                continue
            if present == digests.get(name):
                self._draft.remove(name)
            elif name in self._written:
                self._draft.write(other := name_for_yours(self._path, name, self._found), path.read_bytes())
                self.notices.append(f"Your own {name} was in the way, and is kept as {other}.")
            elif self.earlier != self._path:
                self._draft.write(name, path.read_bytes())
        self._draft.write(_MANIFEST, json.dumps(self._written, indent=1))

    def _put_away(self, owner: memory.Owner) -> None:
        stem = re.sub(r"[^\w .+-]+", "_", owner.name or owner.title).strip(" .")[:60] or "earlier"
        names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
        inner = next(name for name in names if name.lower() != "feedback" and not (self._path / name).exists())
        for name, path in self._found.items():
            self._draft.write(f"{inner}/{name}", path.read_bytes())
            self._draft.remove(name)
        self._found, self.earlier = {}, None
        self.notices.append(f"The results of another assignment, with their marks.csv, were moved to {inner}/.")

    def _bring_back(self, assignment: Assignment) -> None:
        """The instructor may return to an assignment whose results were put away."""
        for inner in sorted(filter(Path.is_dir, self._path.iterdir())):
            if (inner / _MANIFEST).exists() and (owner := memory.owner_of(inner)) and owner.is_same_as(assignment):
                self._found, self.earlier = _results_in(inner), inner
                for name in self._found:
                    self._draft.remove(f"{inner.name}/{name}")
                self.notices.append(f"The earlier results of this assignment were brought back from {inner.name}/.")
                return


def _results_in(folder: Path) -> dict[str, Path]:
    paths = [folder / name for name in (*_RESULTS, *_manifest_of(folder))]
    paths += sorted(path for pattern in _MORE_RESULTS for path in folder.glob(pattern))
    return {path.relative_to(folder).as_posix(): path for path in paths if path.is_file()}


def _manifest_of(folder: Path) -> dict[str, str]:
    """The digest of each file that the last run wrote."""
    try:
        return {
            name: each for name, each in dict(json.loads((folder / _MANIFEST).read_bytes())).items() if is_inside(name)
        }
    except (OSError, TypeError, ValueError):
        return {}
