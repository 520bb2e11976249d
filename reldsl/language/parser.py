"""Text to tree. Lark calls a method of `TreeBuilder` as it finishes each rule of grammar.lark."""

from __future__ import annotations

import unicodedata
from contextvars import ContextVar
from decimal import Decimal, InvalidOperation
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from reldsl.errors import LimitError, Span, SpecError
from reldsl.language import tree
from reldsl.language.brackets import join_bracketed_lines
from reldsl.language.mistakes import syntax_error
from reldsl.limits import MAX_TEXT_BYTES

_source: ContextVar[str] = ContextVar("source")

_PLAIN_NUMBER = str.maketrans("−–⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "---0123456789")
_PLAIN_COMPARISON = {"≤": "<=", "≥": ">=", "≠": "!="}


def parse(text: str) -> tree.Spec:
    """The tree of a spec."""
    return _parse(text, "spec")


def parse_items(text: str) -> tuple[tree.Expression, ...]:
    """The expressions of a single line such as `reliability(100)` or `{A, B}, {V}`."""
    return _parse(text.strip() if isinstance(text, str) else text, "items")


def plain_name(name: str) -> str:
    """One spelling for names that look alike, by the rule that Python uses for its own."""
    return str(name) if name.isascii() else unicodedata.normalize("NFKC", name)


def _parse(text: str, start: str) -> Any:
    if not isinstance(text, str):
        raise SpecError(f'A spec or a question is text in quotes, such as "series(A, B)", not a {type(text).__name__}.')
    if len(text) > MAX_TEXT_BYTES or len(text.encode("utf-8", "replace")) > MAX_TEXT_BYTES:
        raise LimitError(f"The text is past the limit of {MAX_TEXT_BYTES / 1e6:g} MB (MAX_TEXT_BYTES). Shorten it.")
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").replace("\f", " ")
    reset = _source.set(text)
    try:
        return _parser().parse(join_bracketed_lines(text), start=start)
    except UnexpectedCharacters as error:
        raise syntax_error(text, error.pos_in_stream or 0, 0) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise syntax_error(text, len(text), 0) from None
        raise syntax_error(text, *_span(error.token)[1:]) from None
    finally:
        _source.reset(reset)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    builder: Any = TreeBuilder()
    return Lark(grammar, parser="lalr", start=["spec", "items"], transformer=builder, maybe_placeholders=False)


def _span(first: Any, last: Any = None) -> Span:
    """From the start of one token or node to the end of another."""
    last = first if last is None else last
    start: Any = first.start_pos if type(first) is Token else first.span.start
    end: Any = last.end_pos if type(last) is Token else last.span.end
    return Span(_source.get(), start, end)


class TreeBuilder:
    """Each method receives the tokens and the finished nodes of its rule."""

    def spec(self, statements: list[Any]) -> tree.Spec:
        return tree.Spec(_source.get(), tuple(statements))

    def items(self, parts: list[Any]) -> tuple[tree.Expression, ...]:
        return tuple(part for part in parts if type(part) is not Token)

    def declaration(self, parts: list[Any]) -> tree.Declaration:
        names = tuple([self.name([part]) for part in parts if type(part) is Token])
        value, *slider = parts[len(names) :]
        return tree.Declaration(names, value, slider[0] if slider else None, _span(parts[0], parts[-1]))

    def question(self, parts: list[Any]) -> tree.Question:
        return tree.Question(parts[1], _span(*parts))

    def copies(self, parts: list[Any]) -> tree.Copies:
        return tree.Copies(parts[0], parts[1], _span(*parts))

    def sum(self, parts: list[Any]) -> tree.Sum:
        signs = ["+", *("+" if sign.type == "PLUS" else "-" for sign in parts[1::2])]
        return tree.Sum(tuple(zip(signs, parts[::2], strict=True)), _span(parts[0], parts[-1]))

    def product(self, parts: list[Any]) -> tree.Product:
        operators = ["*", *("*" if sign.type == "TIMES" else "/" for sign in parts[1::2])]
        return tree.Product(tuple(zip(operators, parts[::2], strict=True)), _span(parts[0], parts[-1]))

    def signed(self, parts: list[Any]) -> tree.Sum:
        sign, operand = parts
        return tree.Sum((("+" if sign.type == "PLUS" else "-", operand),), _span(*parts))

    def power(self, parts: list[Any]) -> tree.Power:
        return tree.Power(parts[0], parts[1], _span(*parts))

    def superscript(self, parts: list[Any]) -> tree.Power:
        return tree.Power(parts[0], self.number(parts[1:]), _span(*parts))

    def number(self, parts: list[Token]) -> tree.Number:
        (token,) = parts
        written = token if token.isascii() else token.translate(_PLAIN_NUMBER)
        try:
            value = Decimal(written.rstrip("%"))
            if written.endswith("%"):
                sign, digits, exponent = value.as_tuple()
                value = Decimal((sign, digits, int(exponent) - 2))
        except InvalidOperation:
            raise LimitError(
                "This exponent is far past the range of numbers. Use a smaller one.", _span(token)
            ) from None
        return tree.Number(value, _span(token))

    def name(self, parts: list[Token]) -> tree.Name:
        return tree.Name(plain_name(parts[0]), _span(parts[0]))

    def call(self, parts: list[Any]) -> tree.Call:
        return tree.Call(plain_name(parts[0]).lower(), tuple(parts[1:-1]), _span(parts[0], parts[-1]))

    def bracketed(self, parts: list[Any]) -> tree.Expression:
        inner = parts[1]
        return inner if isinstance(inner, tree.Call) else inner._replace(span=_span(parts[0], parts[-1]))

    def named(self, parts: list[Any]) -> tree.Named:
        return tree.Named(plain_name(parts[0]).lower(), parts[1], _span(*parts))

    def pair(self, parts: list[Any]) -> tree.Pair:
        return tree.Pair(parts[0], parts[1], _span(*parts))

    def link(self, parts: list[Any]) -> tree.Link:
        tail, arrow, head, *block = parts
        return tree.Link(tail, head, arrow.type == "TWO_WAY", block[0] if block else None, _span(tail, parts[-1]))

    def comparison(self, parts: list[Any]) -> tree.Comparison:
        operators = tuple(_PLAIN_COMPARISON.get(sign, str(sign)) for sign in parts[1::2])
        return tree.Comparison(tuple(parts[::2]), operators, _span(parts[0], parts[-1]))

    def set(self, parts: list[Any]) -> tree.Set:
        return tree.Set(tuple(parts[1:-1]), _span(parts[0], parts[-1]))

    def list(self, parts: list[Any]) -> tree.List:
        return tree.List(tuple(parts[1:-1]), _span(parts[0], parts[-1]))
