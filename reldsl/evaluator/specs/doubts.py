"""Warnings about a spec that is valid, but probably says something other than what was meant."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from reldsl.errors import Span, SpecWarning, is_one_slip_from
from reldsl.evaluator.arithmetic.decimals import shown
from reldsl.evaluator.specs.resolver import Resolved, uses_of
from reldsl.evaluator.specs.values import Values
from reldsl.evaluator.vocabulary.law import Law
from reldsl.evaluator.vocabulary.parameters import SMALL_CHANCE
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.word import is_function
from reldsl.evaluator.words.events import Event
from reldsl.language import tree
from reldsl.language.habits import POWER_OF_E, is_meant_as_euler
from reldsl.language.rewriting import nodes_in
from reldsl.structure.blocks import Block, Component, bottom_up

_MOST_COMPARED = 200
_NOT_LIFETIMES = {
    "exp": (
        "`exp` is the function e^x",
        "For a constant failure rate, write `exponential(rate=...)`, with a positive rate.",
    ),
    "gamma": ("With one unnamed number `gamma` is the function Γ", "For a life, write `gamma(shape=..., rate=...)`."),
}
# What is read without an error, but not as it was meant.
_MISREAD = {
    r"(?<=[*×·⋅])\s*10[-−–]([0-9]+)(?![0-9.])": "This subtracts {0}. For a power of ten, write `10^-{0}`.",
    r"(?:(?<=, )|(?<=\[))([0-9]{1,2}),([0-9]{3})(?=, |\])": (
        "These are two numbers, {0} and {1}. If they are one, write `{0}{1}`; if not, put a space after the comma."
    ),
}


def about_the_text(names: Resolved) -> Iterator[SpecWarning]:
    yield from _misspelt_names(names)
    yield from _units_as_names(names)
    yield from (SpecWarning(POWER_OF_E, use.span) for use in names.symbols.values() if is_meant_as_euler(use))
    code = re.sub("#.*", lambda comment: " " * len(comment[0]), names.text)
    for pattern, advice in _MISREAD.items():
        if found := re.search(pattern, code):
            yield SpecWarning(advice.format(*found.groups()), Span(names.text, *found.span()))
    for declaration in names.statements:
        value, sign = declaration.value, names.text[declaration.names[-1].span.end : declaration.value.span.start]
        if is_function(value) and value[0] in _NOT_LIFETIMES and re.search("[~∼]", sign):
            function, cure = _NOT_LIFETIMES[value[0]]
            yield SpecWarning(f"{function}, so this is a fixed number and not a lifetime. {cure}", value.span)
    for call in nodes_in(names.expressions) if "arrhenius" in names.text.lower() else ():
        if isinstance(call, tree.Call) and call.word == "arrhenius":
            written = [getattr(argument, "value", None) for argument in call.arguments]
            if sum(isinstance(x, tree.Number) and x.value > 270 for x in written) == 2:
                yield SpecWarning(
                    "These are taken as degrees Celsius. If they are kelvins, subtract 273.15.", call.span
                )


def shadowed(questions: Iterable[tree.Expression]) -> Iterator[SpecWarning]:
    """`? mttf` is the question whatever the spec declares, so `? mttf in years` may be taken for it too."""
    for question in questions:
        match question:
            case tree.Converted(tree.Name(name, span)) if name.lower() in QUESTIONS:
                yield SpecWarning(f"This is the spec's own `{name}`. For the question, write `{name}()`.", span)


def _units_as_names(names: Resolved) -> Iterator[SpecWarning]:
    for node in uses_of(names.expressions).units if names.clock.base else ():
        amount, unit = node.amount.span.text, node.span.source[node.amount.span.end : node.span.end]
        if names.has(unit):
            yield SpecWarning(
                f"Here `{unit}` is a unit. For the spec's own `{unit}`, write `{amount}*{unit}`; "
                f"to keep the unit, write `{amount} {node.unit}`.",
                node.span,
            )


def _misspelt_names(names: Resolved) -> Iterator[SpecWarning]:
    used = names.used | names.asked_about
    unused = [name for name in names.declarations if name not in used and name != "system"][:_MOST_COMPARED]
    for symbol, place in list(names.symbols.items())[:_MOST_COMPARED]:
        for name in unused:
            # A subsystem may well be called `pumps` after the `pump` that it is made of.
            if is_one_slip_from(symbol, name) and not names.needs(name, symbol):
                message = f"`{symbol}` has no value, and `{name}` is declared but never used. Did you mean `{name}`?"
                yield SpecWarning(message, place.span)
                break


def rates_as_chances(laws: Collection[Law], is_asked_at_a_time: bool) -> Iterator[SpecWarning]:
    """A small chance of failing is usual beside lifetimes. A small chance of working is not."""
    is_timed = any(law.is_timed for law in laws)
    for law in laws:
        if isinstance(law, Event) and not law.unknown and 0 < law.chance < SMALL_CHANCE:
            number, verb = shown(law.chance), "failing" if law.is_of_failing else "working"
            if (is_asked_at_a_time and not is_timed) if law.is_of_failing else (is_asked_at_a_time or is_timed):
                yield SpecWarning(
                    f"{number} is taken as a fixed chance of {verb}, whatever the time. If it is a failure rate, "
                    f"write `exponential(rate={number})`, and likewise for any other.",
                    law.expression.span,
                )
                return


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
