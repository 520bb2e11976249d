"""Run notebooks and store their outputs, in the form that reads well untrusted and on GitHub.

python -m tests.notebooks.refresh [NOTEBOOK...]
"""

import os
import sys
import tempfile
from pathlib import Path
from shutil import copytree

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def run(path):
    """The notebook after a run in a clean kernel, in a copy of its folder. A cell that raises stops it."""
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as scratch:
        folder = copytree(
            path.parent, Path(scratch) / "course", ignore=lambda _, names: [n for n in names if n.endswith(".ipynb")]
        )
        client = NotebookClient(
            notebook, timeout=300, kernel_name="python3", record_timing=False, coalesce_streams=True
        )
        client.execute(cwd=os.fspath(folder))
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata.pop("trusted", None)
        for output in cell.get("outputs", []):
            # Without a kernel a saved widget shows an error box; the picture beside it in the bundle stays.
            output.get("data", {}).pop(WIDGET_VIEW, None)
    return notebook


if __name__ == "__main__":
    for path in [Path(name) for name in sys.argv[1:]] or sorted(NOTEBOOKS.glob("*.ipynb")):
        path.write_text(nbformat.writes(run(path)) + "\n", encoding="utf-8", newline="\n")
        print(f"{path.name}: {path.stat().st_size // 1000} kB")
