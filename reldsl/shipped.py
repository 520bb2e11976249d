"""Where the course's notebooks and exercises are: inside an installed wheel, or beside the package in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_COURSE = _PACKAGE / "course" if (_PACKAGE / "course").is_dir() else _PACKAGE.parent

NOTEBOOKS = _COURSE / "notebooks"
EXERCISES = _COURSE / "exercises"

EDITION = 2  # of the exercises
FIRST_EDITION = (
    EXERCISES / "first-release"
)  # those that have changed since, for the assignments that were set from them
