"""Write a spec from a program."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

LINE_WIDTH = 90
SUM, PRODUCT, POWER, ATOM = range(4)


class Phrase(NamedTuple):
    text: str
    binding: int = ATOM
    names: tuple[str, ...] = ()  # that it uses


def _made_of(parts: Iterable[Phrase], text: str, binding: int = ATOM) -> Phrase:
    return Phrase(text, binding, tuple([used for part in parts for used in part.names]))


def _operand(phrase: Phrase, binding: int) -> str:
    return phrase.text if phrase.binding > binding else f"({phrase.text})"


def name(text: str) -> Phrase:
    return Phrase(text, names=(text,))


def number(text: str) -> Phrase:
    return Phrase(text, SUM if text.startswith("-") else ATOM)


def negative(phrase: Phrase) -> Phrase:
    return _made_of([phrase], f"-{_operand(phrase, PRODUCT)}", SUM)


def operation(operator: str, operands: Sequence[Phrase]) -> Phrase:
    """Operands joined by one of `+ - * /`, or two joined by `^`."""
    if len(operands) == 1:
        return operands[0]
    binding = SUM if operator in "+-" else PRODUCT if operator in "*/" else POWER
    return _made_of(operands, f" {operator} ".join([_operand(part, binding) for part in operands]), binding)


def call(word: str, arguments: Sequence[Phrase] = (), **named: Phrase) -> Phrase:
    pieces, width = list[str](), len(word)
    for text in [*[part.text for part in arguments], *[f"{name}={part.text}" for name, part in named.items()]]:
        width += len(text) + 2
        if pieces and width > LINE_WIDTH:
            pieces.append(f",\n    {text}")
            width = len(text)
        else:
            pieces.append(f", {text}" if pieces else text)
    return _made_of([*arguments, *named.values()], f"{word}({''.join(pieces)})")


def section(comment: str, declarations: dict[str, Phrase], shared: bool = False) -> str:
    """With `shared`, names of equal value fill a line together."""
    lines: list[tuple[list[str], str]] = []
    latest: dict[str, tuple[list[str], int]] = {}
    for declared, (value, *_) in declarations.items():
        names, width = latest.get(value, ([], LINE_WIDTH))
        if not shared or width + len(declared) > LINE_WIDTH:
            names, width = [], len(value) + len(" = ")
            lines.append((names, value))
        names.append(declared)
        latest[value] = names, width + len(declared) + len(", ")
    text = "".join([f"{', '.join(names)} = {value}\n" for names, value in lines])
    return f"# {comment}\n{text}\n" if lines else ""
