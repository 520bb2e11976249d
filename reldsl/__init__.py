"""A small language for reliability engineering.

>>> import reldsl
>>> round(reldsl.model("series(0.9, parallel(0.8, 0.8))").reliability(), 3)
0.864
"""

import importlib as _importlib
import sys as _sys
from typing import Any as _Any

from reldsl.api import Model, load, model
from reldsl.cells import with_magic_first as _with_magic_first
from reldsl.errors import LimitError, SpecError
from reldsl.language.parser import parse

# These need slow libraries, so each is imported from its module when first used.
_LATE = {
    "plot": "display.plots",
    "explore": "display.explorer",
    "exercise": "coursework.practice.session",
    "student": "coursework.assignments.student",
    "answer": "coursework.assignments.student",
    "problem": "coursework.assignments.student",
    "checklist": "coursework.assignments.student",
    "LifeData": "lifetimes.data.life_data",
    "read_life_data": "lifetimes.data.life_data",
    "UpDownRecord": "lifetimes.data.operating_record",
}

__all__ = ["LimitError", "Model", "SpecError", "load", "model", "parse", "widgets", *_LATE]


def __getattr__(name: str) -> _Any:
    if name == "widgets":
        return _importlib.import_module("reldsl.widgets")
    if name not in _LATE:
        raise AttributeError(f"module 'reldsl' has no attribute {name!r}")
    return getattr(_importlib.import_module(f"reldsl.{_LATE[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)


def load_ipython_extension(shell: _Any) -> None:
    """Register `%%rel` and `%%answer`. Importing reldsl in a notebook does it too."""

    def rel(line: str, cell: str) -> None:
        """Draw the spec in this cell and answer its questions. `%%rel name` keeps the model as `name`."""
        from reldsl.display.magics import run_rel

        run_rel(line, cell, model, shell.user_ns)

    def answer(line: str, cell: str) -> None:
        """The answer to one part of an exercise, as in `%%answer pumps.b`."""
        from reldsl.coursework.assignments.answer_magic import run

        run(line, cell)

    from IPython.core.magic import no_var_expand

    for magic in (rel, answer):
        shell.register_magic_function(no_var_expand(magic), "cell")
    if _with_magic_first not in shell.input_transformers_cleanup:
        shell.input_transformers_cleanup.append(_with_magic_first)


if "IPython" in _sys.modules and (_shell := _sys.modules["IPython"].get_ipython()):
    load_ipython_extension(_shell)
