"""`reldsl lab`: a student's own copy of the course, open in JupyterLab."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from reldsl import shipped
from reldsl.errors import SpecError

DEFAULT_FOLDER = "reldsl-course"
FIRST_NOTEBOOK = "00-tour.ipynb"


def lab(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DIR] [JUPYTER OPTIONS]", help=f"Where your copy goes. By default, {DEFAULT_FOLDER}."),
    ] = None,
) -> None:
    """Copy the course to DIR and open it in JupyterLab.

    A file that is already there is never overwritten; delete a notebook to get a fresh copy of it.
    Further options, such as `--port 8899` or `--no-browser`, go to Jupyter.
    """
    folder, options = split_arguments(arguments or [])
    copied = copy_course(folder)
    print(f"The course is in {folder.resolve()} ({copied} new files). Press Ctrl-C to stop JupyterLab.", flush=True)
    command = jupyter_command(options)
    # Kernels and terminals should find the same Python, also when its environment was never activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    os.chdir(folder)
    if os.name == "posix":
        os.execve(sys.executable, command, os.environ | {"PATH": path})
    raise typer.Exit(subprocess.call(command, env=os.environ | {"PATH": path}))


def split_arguments(arguments: list[str]) -> tuple[Path, list[str]]:
    """The folder is the first word that is neither an option nor an option's value."""
    flags = {"--no-browser", "--allow-root", "--debug", "--collaborative", "--expose-app-in-browser", "-y"}
    for i, (before, word) in enumerate(zip(["", *arguments], arguments, strict=False)):
        is_value = before.startswith("-") and "=" not in before and before not in flags
        if not word.startswith("-") and not is_value:
            return Path(word).expanduser(), arguments[:i] + arguments[i + 1 :]
    return Path(DEFAULT_FOLDER), arguments


def copy_course(folder: Path) -> int:
    """Copy the files that the folder lacks, and return how many there were."""
    if folder.exists() and not folder.is_dir():
        raise SpecError(f"{folder} is a file. Name a folder for the course, as in `reldsl lab my-course`.")
    copied = 0
    for origin, destination in ((shipped.NOTEBOOKS, folder), (shipped.EXERCISES, folder / "exercises")):
        for source in sorted(origin.rglob("*")):
            inside = source.relative_to(origin)
            target = destination / inside
            is_for_students = source.parent != shipped.FIRST_EDITION and not any(p[0] == "." for p in inside.parts)
            if source.is_file() and is_for_students and not os.path.lexists(target):
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
                copied += 1
    return copied


def jupyter_command(options: list[str]) -> list[str]:
    """Jupyter makes its own token. It refuses an option that is given twice, so the user's displace ours."""
    ours = {
        ("--ip", "--ServerApp.ip"): "--ip=127.0.0.1",
        ("--LabApp.default_url",): f"--LabApp.default_url=/lab/tree/{FIRST_NOTEBOOK}",
    }
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        ours["--allow-root", "--ServerApp.allow_root"] = "--allow-root"
    given = {option.partition("=")[0] for option in options}
    defaults = [option for names, option in ours.items() if given.isdisjoint(names)]
    return [sys.executable, "-m", "jupyterlab", *defaults, *options]
