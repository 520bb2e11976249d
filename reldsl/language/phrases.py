"""Write a spec from a program: its text and its tree together, just as parsing that text would give."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from reldsl.errors import Span
from reldsl.language import tree

LINE_WIDTH = 90
SUM, PRODUCT, POWER, ATOM = range(4)


class Phrase(NamedTuple):
    """An expression that does not yet know where in the spec it will stand."""

    text: str
    make: Callable[[list[Any], Span], tree.Expression]  # its node, from those of its parts
    parts: tuple[tuple[int, Phrase], ...] = ()  # each with its offset in the text
    binding: int = ATOM
    names: tuple[str, ...] = ()  # that it uses

    def placed(self, source: str, start: int) -> tree.Expression:
        parts = [part.placed(source, start + offset) for offset, part in self.parts]
        return self.make(parts, Span(source, start, start + len(self.text)))


def _joined(
    make: Callable[[list[Any], Span], tree.Expression],
    pieces: Sequence[tuple[str, Phrase]],
    end: str = "",
    binding: int = ATOM,
) -> Phrase:
    """`pieces` are the parts, each with the text that comes before it."""
    text, parts = "", []
    for before, part in pieces:
        parts.append((len(text) + len(before), part))
        text += before + part.text
    return Phrase(text + end, make, tuple(parts), binding, tuple([used for _, part in pieces for used in part.names]))


def _operand(phrase: Phrase, binding: int) -> Phrase:
    if phrase.binding > binding:
        return phrase
    parts = tuple([(offset + 1, part) for offset, part in phrase.parts])
    return phrase._replace(text=f"({phrase.text})", parts=parts, binding=ATOM)


def name(text: str) -> Phrase:
    return Phrase(text, lambda _, span: tree.Name(text, span), names=(text,))


def number(text: str) -> Phrase:
    if text.startswith("-"):
        return negative(number(text[1:]))
    return Phrase(text, lambda _, span: tree.Number(Decimal(text), span))


def negative(phrase: Phrase) -> Phrase:
    return _joined(lambda parts, span: tree.Sum((("-", parts[0]),), span), [("-", _operand(phrase, PRODUCT))], "", SUM)


def operation(operator: str, operands: Sequence[Phrase]) -> Phrase:
    """Operands joined by one of `+ - * /`, or two joined by `^`."""
    if len(operands) == 1:
        return operands[0]
    binding = SUM if operator in "+-" else PRODUCT if operator in "*/" else POWER

    def make(parts: list[Any], span: Span) -> tree.Expression:
        if binding == POWER:
            return tree.Power(parts[0], parts[1], span)
        rest = [(operator, part) for part in parts[1:]]
        if binding == SUM:
            return tree.Sum((("+", parts[0]), *rest), span)
        return tree.Product((("*", parts[0]), *rest), span)

    pieces = [(f" {operator} " if position else "", _operand(part, binding)) for position, part in enumerate(operands)]
    return _joined(make, pieces, "", binding)


def call(word: str, arguments: Sequence[Phrase] = (), **named: Phrase) -> Phrase:
    pieces, width = [], len(word)
    for argument in [*arguments, *[_named(parameter, value) for parameter, value in named.items()]]:
        width += len(argument.text) + 2
        if not pieces:
            before = f"{word}("
        elif width > LINE_WIDTH:
            before, width = ",\n    ", len(argument.text)
        else:
            before = ", "
        pieces.append((before, argument))
    return _joined(lambda parts, span: tree.Call(word, tuple(parts), span), pieces, ")")


def _named(parameter: str, value: Phrase) -> Phrase:
    return _joined(lambda parts, span: tree.Named(parameter, parts[0], span), [(f"{parameter}=", value)])


def spec(sections: dict[str, dict[str, Phrase]], system: str) -> tree.Spec:
    """Sections of declarations, each under a comment, and then the name of the system."""
    lines, starts, length = [], [], 0
    for heading, declarations in sections.items():
        if declarations:
            lines.append(f"# {heading}")
            length += len(lines[-1]) + 1
            for declared, value in declarations.items():
                starts.append((length, declared, value))
                lines.append(f"{declared} = {value.text}")
                length += len(lines[-1]) + 1
            lines.append("")
            length += 1
    text = "\n".join([*lines, system, ""])
    statements = []
    for start, declared, value in starts:
        names = (tree.Name(declared, Span(text, start, start + len(declared))),)
        node = value.placed(text, start + len(declared) + len(" = "))
        statements.append(tree.Declaration(names, node, None, Span(text, start, node.span.end)))
    return tree.Spec(text, (*statements, name(system).placed(text, length)))
