"""Write a spec from a program: its text and its tree together, just as parsing that text would give."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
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
        parts = [part.placed(source, start + offset) for offset, part in self.parts] if self.parts else []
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
    pieces: list[tuple[str, Phrase]] = []
    width = len(word)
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


def _lines(declarations: dict[str, Phrase], shared: bool) -> list[tuple[list[str], Phrase]]:
    """The names on each line, and their value. With `shared`, names of equal value fill a line together."""
    lines: list[tuple[list[str], Phrase]] = []
    latest: dict[str, tuple[list[str], int]] = {}
    for declared, value in declarations.items():
        names, width = latest.get(value.text, ([], LINE_WIDTH))
        if not shared or width + len(declared) > LINE_WIDTH:
            names, width = [], len(value.text) + len(" = ")
            lines.append((names, value))
        names.append(declared)
        latest[value.text] = names, width + len(declared) + len(", ")
    return lines


class Section(NamedTuple):
    comment: str
    declarations: dict[str, Phrase]
    shares_lines: bool = False


def spec(sections: Iterable[Section], system: str) -> tree.Spec:
    """The sections that are not empty, and then the name of the system."""
    text, lines = "", []
    for comment, declarations, shares_lines in sections:
        if declarations:
            text += f"# {comment}\n"
            for names, value in _lines(declarations, shares_lines):
                lines.append((len(text), names, value))
                text += f"{', '.join(names)} = {value.text}\n"
            text += "\n"
    end, text = len(text), f"{text}{system}\n"
    return tree.Spec(text, (*[_declaration(text, *line) for line in lines], name(system).placed(text, end)))


def _declaration(source: str, start: int, names: list[str], value: Phrase) -> tree.Declaration:
    declared, end = [], start - len(", ")
    for text in names:
        end += len(", ") + len(text)
        declared.append(tree.Name(text, Span(source, end - len(text), end)))
    node = value.placed(source, end + len(" = "))
    return tree.Declaration(tuple(declared), node, None, Span(source, start, node.span.end))
