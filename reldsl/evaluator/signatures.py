"""Matching the arguments of a call to the parameters of a word or a question."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas

# What textbooks and other packages call the things that we name otherwise.
_OTHER_NAMES = {
    "rate": "lambda lam λ failure_rate",
    "shape": "beta β alpha α k",
    "scale": "eta η theta θ",
    "mean": "mu μ mttf mtbf theta θ",
    "sd": "sigma σ std stdev",
    "mu": "mean μ",
    "sigma": "sd σ",
    "location": "loc gamma γ shift",
    "t": "time",
    "ln": "log",
    "series": "and serial all",
    "parallel": "or any",
    "kofn": "k_out_of_n koon koutofn vote atleast",
    "normal": "gaussian",
    "mttf": "mtbf mean mean_life",
    "hazard": "failure_rate h",
    "reliability": "r survival sf",
    "unreliability": "f cdf",
    "density": "pdf",
}


def suggestion(word: str, choices: Collection[str]) -> str:
    """A sentence that offers the choice which was probably meant, or nothing."""
    for choice in choices:
        if word.lower() in _OTHER_NAMES.get(choice, "").split():
            return f" Did you mean `{choice}`?"
    return did_you_mean(word, choices)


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
            raise SpecError(
                f"`{call.word}` has no parameter `{name}`.{suggestion(name, choices)}{takes} {usage}", argument.span
            )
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
