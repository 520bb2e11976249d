"""The autograder zip for Gradescope. It carries reldsl itself, which is on no registry."""

import io
import json
import shlex
import sys
import tomllib
import zipfile
from collections.abc import Iterator
from importlib.metadata import requires
from pathlib import Path

from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.assignments.variant_table import SavedTable
from reldsl.coursework.release.seals import UNSEALED

_PACKAGE = Path(__file__).resolve().parents[2]

_SETUP = """\
#!/usr/bin/env bash
set -euo pipefail
# Ubuntu 22.04 comes with Python 3.10, and its own python3.11 is a release candidate.
export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install -y software-properties-common gnupg
add-apt-repository -y ppa:deadsnakes/ppa
apt-get install -y python3.11 python3.11-venv
python3.11 -m venv /autograder/venv
/autograder/venv/bin/python -m pip install --no-cache-dir -r /autograder/source/requirements.txt
"""

_RUNNER = """\
#!/usr/bin/env bash
set -euo pipefail
# Gradescope copies this file to /autograder. To try it in another folder, put it there or set AUTOGRADER_ROOT.
root="$(cd "${AUTOGRADER_ROOT:-$(dirname "$0")}" && pwd)"
[ -d "$root/source" ] || root="$(dirname "$root")"
python="$root/venv/bin/python"
[ -x "$python" ] || python=PYTHON_THAT_WROTE_THIS
[ -x "$python" ] || python=python3
cd "$root/source"
exec "$python" -m reldsl.coursework.grading.gradescope "$root"
"""


def autograder_zip(assignment: Assignment) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.comment = UNSEALED.encode()
        for name, contents in _files(assignment):
            # A ZipInfo has a fixed date, so the same assignment gives the same zip.
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, so that the mode below is heeded
            entry.external_attr = (0o100755 if name in ("setup.sh", "run_autograder") else 0o100644) << 16
            archive.writestr(entry, contents, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _files(assignment: Assignment) -> Iterator[tuple[str, str | bytes]]:
    yield "setup.sh", _SETUP
    # On the instructor's own machine, where setup.sh has not run, this is the Python that has the libraries.
    yield "run_autograder", _RUNNER.replace("PYTHON_THAT_WROTE_THIS", shlex.quote(sys.executable))
    yield "requirements.txt", "".join(f"{line}\n" for line in _requirements() if not line.startswith("jupyterlab"))
    exercises = {f"exercises/{problem.id}.toml": problem.exercise.path for problem in assignment.problems}
    settings = {"title": assignment.title, "exercises": list(exercises)}
    toml = "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in settings.items())
    yield f"assignment/{assignment.name}.toml", toml
    yield f"assignment/{assignment.name}.variants.json", SavedTable(assignment.table, assignment.editions).as_json()
    for name, path in exercises.items():
        yield f"assignment/{name}", path.read_bytes()
    for path in sorted(_PACKAGE.rglob("*")):
        inside = path.relative_to(_PACKAGE)
        if path.is_file() and inside.parts[0] != "course" and "__pycache__" not in inside.parts:
            yield f"reldsl/{inside.as_posix()}", path.read_bytes()


def _requirements() -> list[str]:
    """A checkout need not be installed, and an installed wheel has no pyproject.toml."""
    if (_PACKAGE / "course").is_dir():
        return [line for line in requires("reldsl") or [] if "extra ==" not in line]
    return tomllib.loads((_PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
