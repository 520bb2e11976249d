"""Warnings about a spec that is valid, but probably says something other than what was meant."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal

import numpy as np

from reldsl.errors import Span, SpecWarning, is_one_slip_from
from reldsl.evaluator.arithmetic import shown
from reldsl.evaluator.laws import Kind, Law
from reldsl.evaluator.values import Values
from reldsl.language import tree
from reldsl.language.habits import POWER_OF_E, is_meant_as_euler
from reldsl.language.resolver import Resolved, names_in
from reldsl.structure.blocks import Block, Component, bottom_up

NOTICEABLE_MASS = 1e-4
_SMALL = Decimal("0.1")  # below this, a chance of working is likelier to be a rate
_MOST_COMPARED = 200
_LARGEST_MU = 50  # a median life of 5e21
# What is read without an error, but not as it was meant.
_MISREAD = {
    r"(?<=[*×·⋅])\s*10[-−–]([0-9]+)(?![0-9.])": "This subtracts {0}. For a power of ten, write `10^-{0}`.",
    r"(?:(?<=, )|(?<=\[))([0-9]{1,2}),([0-9]{3})(?=, |\])": (
        "These are two numbers, {0} and {1}. If they are one, write `{0}{1}`; if not, put a space after the comma."
    ),
}


def about_the_text(names: Resolved) -> Iterator[SpecWarning]:
    yield from _misspelt_names(names)
    yield from (SpecWarning(POWER_OF_E, use.span) for use in names.symbols.values() if is_meant_as_euler(use))
    code = re.sub("#.*", lambda comment: " " * len(comment[0]), names.text)
    for pattern, advice in _MISREAD.items():
        if found := re.search(pattern, code):
            yield SpecWarning(advice.format(*found.groups()), Span(names.text, *found.span()))
    for declaration in {id(each): each for each in names.declarations.values()}.values():
        value, sign = declaration.value, names.text[declaration.names[-1].span.end : declaration.value.span.start]
        if isinstance(value, tree.Call) and value.word == "exp" and re.search("[~∼]", sign):
            yield SpecWarning(
                "`exp` is the function e^x, so this is a fixed number and not a lifetime. "
                "For a constant failure rate, write `exponential(rate=...)`, with a positive rate.",
                value.span,
            )


def _misspelt_names(names: Resolved) -> Iterator[SpecWarning]:
    used = names.used | {use.name for asked, _ in names.questions for use in names_in(asked)}
    unused = [name for name in names.declarations if name not in used and name != "system"][:_MOST_COMPARED]
    for symbol, place in list(names.symbols.items())[:_MOST_COMPARED]:
        for name in unused:
            # A subsystem may well be called `pumps` after the `pump` that it is made of.
            if is_one_slip_from(symbol, name) and not names.needs(name, symbol):
                message = f"`{symbol}` has no value, and `{name}` is declared but never used. Did you mean `{name}`?"
                yield SpecWarning(message, place.span)
                break


def mass_below_zero(law: Law) -> SpecWarning | None:
    if law.kind is Kind.REPAIRABLE:
        return mass_below_zero(law.arguments["life"]) or mass_below_zero(law.arguments["repair"])
    if law.kind is not Kind.DISTRIBUTION or law.unknown:
        return None
    mass = math.exp(law.built.log_chances(np.array([-1e-300]))[1][0])
    if mass < NOTICEABLE_MASS:
        return None
    return SpecWarning(
        f"This lifetime is negative with probability {mass:.3g}, and that mass below zero counts as failure at time 0. "
        "To leave it out, write `truncated(..., lower=0)`.",
        law.expression.span,
    )


def odd_parameter(law: Law) -> SpecWarning | None:
    mu, switch = law.arguments.get("mu"), law.arguments.get("switch")
    if isinstance(mu, Decimal) and mu > _LARGEST_MU:
        message = f"`mu` is the logarithm of the median life. For a median of {shown(mu)}, write `mu=ln({shown(mu)})`."
        return SpecWarning(message, law.written["mu"].span)
    if switch and not switch.unknown and 0 < (chance := switch.arguments["p"]) <= _SMALL:
        message = f"`switch` is the chance that a switch-over works. For one that fails, write `1 - {shown(chance)}`."
        return SpecWarning(message, law.written["switch"].span)
    return None


def rates_as_chances(laws: Collection[Law], is_asked_at_a_time: bool) -> SpecWarning | None:
    """A small chance of failing is usual beside lifetimes. A small chance of working is not."""
    is_timed = any(law.is_timed for law in laws)
    for law in laws:
        if law.kind is Kind.EVENT and not law.unknown:
            chance = law.arguments.get("q", law)
            number, is_of_failing = chance.arguments["p"], chance is not law
            is_odd = (is_asked_at_a_time and not is_timed) if is_of_failing else (is_asked_at_a_time or is_timed)
            if is_odd and 0 < number < _SMALL:
                return SpecWarning(
                    f"{shown(number)} is taken as a fixed chance of {'failing' if is_of_failing else 'working'}, "
                    f"whatever the time. If it is a failure rate, write `exponential(rate={shown(number)})`, "
                    "and likewise for any other.",
                    law.expression.span,
                )
    return None


def given_under_gates(
    top: Block, definitions: Mapping[Component, tree.Expression], values: Values
) -> Iterator[SpecWarning]:
    """The text cannot put a plain number under a gate, but `given` can, by way of a symbol."""
    inputs = [inner for block in bottom_up(top) if block.is_gate for inner in block.inputs] if values.given else []
    for written in [definitions[inner] for inner in inputs if isinstance(inner, Component)]:
        if isinstance(written, tree.Name) and written.name in values.given and written.name in values.names.symbols:
            yield SpecWarning(
                f"The number given for `{written.name}` is its chance of working, although it is under a gate. "
                "For an event that happens with probability q, give 1 - q.",
                written.span,
            )
            return
