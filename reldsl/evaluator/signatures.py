"""Matching the arguments of a call to the parameters of a word or a question."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from reldsl.errors import SpecError, listed
from reldsl.evaluator import suggestions
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas


def bind(
    call: tree.Call, parameters: Collection[str], leading: Sequence[str], usage: str, many: str | None = None
) -> dict[str, Any]:
    """The expression for each parameter. Those in `leading` may go unnamed; `many` gathers all that are unnamed."""
    bound: dict[str, Any] = {}
    unnamed = []
    for i, argument in enumerate(call.arguments):
        if type(argument) is not tree.Named:
            if bound:
                refuse_decimal_commas(call.arguments[i - 1 : i + 1])
            unnamed.append(argument)
            continue
        name = argument.parameter
        if name not in parameters or name == many:
            if "event" in parameters or "goal" in parameters:
                raise SpecError(f"To compare, write `==` in place of `=`. {usage}", argument.span)
            choices = [parameter for parameter in parameters if parameter != many]
            takes = f" It takes {listed(choices)}." if choices else ""
            advice = suggestions.for_parameter(call.word, name, choices)
            raise SpecError(f"`{call.word}` has no parameter `{name}`.{advice}{takes} {usage}", argument.span)
        if name in bound:
            raise SpecError(f"`{name}` is given twice. Remove one.", argument.span)
        bound[name] = argument.value

    if many:
        return {many: tuple(unnamed), **bound}
    if len(unnamed) > len(leading):
        if not leading and parameters:
            raise SpecError(f"The parameters of `{call.word}` must be named. {usage}", unnamed[0].span)
        refuse_decimal_commas(unnamed)
        raise SpecError(f"`{call.word}` is given too many unnamed values. {usage}", unnamed[len(leading)].span)
    for name, argument in zip(leading, unnamed, strict=False):
        if name in bound:
            raise SpecError(f"`{name}` is given twice. Remove one. {usage}", argument.span)
        bound[name] = argument
    return bound
