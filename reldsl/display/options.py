"""The keywords that every plot and every widget of a model takes."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypedDict, TypeVar

from reldsl.errors import SpecError, did_you_mean, listed

Arguments = ParamSpec("Arguments")
Shown = TypeVar("Shown")


class PlotOptions(TypedDict, total=False):
    over: tuple[float, float] | None
    unit: str
    log: str
    against: str
    parts: bool
    ylim: tuple[float, float] | None
    title: str
    size: tuple[float, float] | None


def spelt_out(function: Callable[Arguments, Shown]) -> Callable[Arguments, Shown]:
    """Show each of the `PlotOptions` in the signature, where Shift-Tab finds it, and refuse any other keyword."""
    signature = inspect.signature(function)
    own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    own += [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default={str: "", bool: False}.get(kind), annotation=kind
        )
        for name, kind in PlotOptions.__annotations__.items()
    ]
    known = [p.name for p in own if p.name != "self" and p.kind is not p.VAR_POSITIONAL]

    @wraps(function)
    def checked(*arguments: Any, **named: Any) -> Shown:
        for name in named.keys() - known:
            advice = did_you_mean(name, known) or f" The options are {listed(PlotOptions.__annotations__)}."
            raise SpecError(f"`{name}` is not an option of a plot.{advice}")
        return function(*arguments, **named)

    vars(checked)["__signature__"] = signature.replace(parameters=own)
    return checked
