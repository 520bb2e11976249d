"""Text to tree. Lark calls a method of `TreeBuilder` as it finishes each rule of grammar.lark."""

import re
import unicodedata
from contextvars import ContextVar
from decimal import Decimal, InvalidOperation
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, cast

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from reldsl.cleaning import cleaned
from reldsl.errors import LimitError, Span, SpecError
from reldsl.language import tree
from reldsl.language.brackets import join_bracketed_lines
from reldsl.language.mistakes import refuse_decimal_commas, syntax_error, two_readings
from reldsl.language.units import FIT, MULTIPLES, UNITS, Unit
from reldsl.limits import MAX_TEXT_BYTES

_PLAIN_NUMBER = str.maketrans("−–⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "---0123456789")
_PLAIN_COMPARISON = {"≤": "<=", "≥": ">=", "≠": "!="}
_OTHER_SPELLINGS = {"minimise": "minimize", "maximise": "maximize"}
_CODE_AND_COMMENT = re.compile(r"([^#＃﹟]*[#＃﹟]?)([^\n\x85\u2028\u2029]*)")
_SOURCE: ContextVar[str] = ContextVar("source")  # the text being parsed, which every span refers to


def parse(text: str) -> tree.Spec:
    """The tree of a spec."""
    return _parse(text, "spec")


def parse_items(text: str) -> tuple[tree.Expression, ...]:
    """The expressions of a single line such as `reliability(100)` or `{A, B}, {V}`."""
    return _parse(text.strip() if isinstance(text, str) else text, "items")


def plain_name(name: str) -> str:
    """One spelling for names that look alike, by the rule that Python uses for its own."""
    return name if name.isascii() else unicodedata.normalize("NFKC", cleaned(name))


def _parse(text: str, start: str) -> Any:
    if not isinstance(text, str):
        raise SpecError(f'A spec or a question is text in quotes, such as "series(A, B)", not a {type(text).__name__}.')
    if len(text) > MAX_TEXT_BYTES or len(text.encode("utf-8", "replace")) > MAX_TEXT_BYTES:
        raise LimitError(f"The text is past the limit of {MAX_TEXT_BYTES / 1e6:g} MB (MAX_TEXT_BYTES). Shorten it.")
    return parse_whole(text, start)


def parse_whole(text: str, start: str) -> Any:
    """From a rule of the grammar, however long the text is."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\f", " ")
    if not text.isascii():
        text = _CODE_AND_COMMENT.sub(lambda found: cleaned(found[1]) + found[2], text)
    _SOURCE.set(text)
    try:
        parts: Any = _parser().parse(join_bracketed_lines(text), start)
    except UnexpectedCharacters as error:
        at = cast(int, error.pos_in_stream)
        raise syntax_error(text, at, at + 1) from None
    except UnexpectedToken as error:
        _, at, end = Span(text, len(text), len(text)) if error.token.type == "$END" else _place(error.token)
        raise syntax_error(text, at, end) from None
    return tree.Spec(text, parts) if start == "spec" else parts


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    for terminal, words in (("UNIT", UNITS), ("MULTIPLE", MULTIPLES)):
        grammar += rf"{terminal}: /(?ai:{'|'.join(words)})(?![\w(\[])/" + "\n"
    return Lark(grammar, parser="lalr", start=["spec", "items"], transformer=TreeBuilder(), maybe_placeholders=False)


def _place(part: Any) -> Span:
    return Span(_SOURCE.get(), part.start_pos, part.end_pos) if hasattr(part, "start_pos") else part.span


def _span(parts: list[Any]) -> Span:
    """From the start of the first token or node to the end of the last."""
    return _place(parts[0]).through(_place(parts[-1]))


def _is_in_brackets(node: tree.Measured) -> bool:
    return node.span.text.endswith(")")


def _refuse_fractions_of_units(factors: tuple[tuple[str, tree.Expression], ...]) -> None:
    for (_, above), (sign, below) in pairwise(factors):
        is_bare = sign == "/" and isinstance(below, tree.Measured) and not _is_in_brackets(below)
        if is_bare and tree.is_written_number(above):
            raise two_readings(above, cast(tree.Measured, below))


class _Period(NamedTuple):
    unit: Unit
    span: Span


class TreeBuilder:
    """Each method receives the tokens and the finished nodes of its rule."""

    def spec(self, statements: list[Any]) -> tuple[Any, ...]:
        return tuple(statements)

    def items(self, parts: list[Any]) -> tuple[tree.Expression, ...]:
        return tuple(part for part in parts if type(part) is not Token)

    def declaration(self, parts: list[Any]) -> tree.Declaration:
        names = tuple([self.name([part]) for part in parts if type(part) is Token])
        slider = parts[-1] if len(parts) > len(names) + 1 else None
        return tree.Declaration(names, parts[len(names)], slider, _span(parts))

    def question(self, parts: list[Any]) -> tree.Question:
        return tree.Question(parts[1], _span(parts))

    def time_unit(self, parts: list[Token]) -> tree.TimeUnit:
        if parts[0].lower() != "time":
            advice = f"To convert an answer, write `? {parts[0]} in {parts[1]}`"
            raise SpecError(f"The spec's unit is set by `time in {parts[1]}`. {advice}.", _span(parts))
        if UNITS.get(parts[1].lower()) == FIT:
            raise SpecError("A FIT is a rate, and not a time. Write `time in hours`.", _place(parts[1]))
        return tree.TimeUnit(plain_name(parts[1].value), _span(parts))

    def converted(self, parts: list[Any]) -> tree.Converted:
        unit = parts[1].unit if isinstance(parts[1], _Period) else UNITS[parts[1].lower()]
        return tree.Converted(parts[0], unit, _span(parts))

    def measured(self, parts: list[Token]) -> tree.Measured:
        unit = UNITS[parts[-1].lower()]
        if len(parts) > 2:
            unit = unit._replace(multiple=unit.multiple * Decimal(MULTIPLES[parts[1].lower()]) ** unit.power)
        return tree.Measured(self.number(parts), unit, _span(parts))

    def period(self, parts: list[Token]) -> _Period:
        unit, span = UNITS[parts[-1].lower()], _span(parts)
        count, *power = [self.number([p]).value for p in parts if p.type in ("NUMBER", "SUPERSCRIPT")] or [Decimal(1)]
        if unit.power < 0 or not 1e-99 < count < 1e99 or (power and (count != 10 or abs(power[0]) > 99)):
            raise SpecError("After `per` comes a time above 0, as in `per hour`, `per 1000 h` or `per 10^6 h`.", span)
        multiple = (count ** power[0] if power else count) * MULTIPLES.get(parts[-2].lower(), 1)
        return _Period(Unit(unit.base, multiple, -1), span)

    def rate(self, parts: list[Any]) -> tree.Measured:
        return tree.Measured(parts[0], parts[1].unit, _span(parts))

    def interval(self, parts: list[Any]) -> tree.Range:
        ends, span = parts[1]
        if len(ends) != 2:
            refuse_decimal_commas(ends)
            raise SpecError("An interval has two ends, as in `T in [1, 3000]`. Whole numbers are `n in 1 to 5`.", span)
        return tree.Range(self.name(parts), ends[0], ends[1], False, _span(parts))

    def whole_numbers(self, parts: list[Any]) -> tree.Range:
        return tree.Range(self.name(parts), parts[1], parts[2], True, _span(parts))

    def copies(self, parts: list[Any]) -> tree.Copies:
        return tree.Copies(parts[0], parts[1], _span(parts))

    def sum(self, parts: list[Any]) -> tree.Sum:
        signs = ["+", *("+" if sign.type == "PLUS" else "-" for sign in parts[1::2])]
        return tree.Sum(tuple(zip(signs, parts[::2], strict=True)), _span(parts))

    def product(self, parts: list[Any]) -> tree.Product:
        operators = ["*", *("*" if sign.type == "TIMES" else "/" for sign in parts[1::2])]
        factors = tuple(zip(operators, parts[::2], strict=True))
        _refuse_fractions_of_units(factors)
        return tree.Product(factors, _span(parts))

    def signed(self, parts: list[Any]) -> tree.Expression:
        sign, operand = parts
        if isinstance(operand, tree.Measured) and not _is_in_brackets(operand):
            return tree.Measured(self.signed([sign, operand.amount]), operand.unit, _span(parts))
        return tree.Sum((("+" if sign.type == "PLUS" else "-", operand),), _span(parts))

    def power(self, parts: list[Any]) -> tree.Expression:
        base, exponent = parts
        if not isinstance(exponent, tree.Measured) or _is_in_brackets(exponent):
            return tree.Power(base, exponent, _span(parts))
        # The unit of `10^4 h` belongs to the whole power.
        amount = self.power([base, exponent.amount])
        if not tree.is_written_number(amount):
            advice = f"Write `{amount.span.text} * {exponent.span.text.replace(exponent.amount.span.text, '1', 1)}`"
            raise SpecError(f"A unit follows a number or a power of ten. {advice}.", _span(parts))
        return tree.Measured(amount, exponent.unit, _span(parts))

    def superscript(self, parts: list[Any]) -> tree.Expression:
        return self.power([parts[0], self.measured(parts[1:]) if parts[2:] else self.number(parts[1:])])

    def number(self, parts: list[Token]) -> tree.Number:
        text, span = parts[0].value, _place(parts[0])
        written = text if text.isascii() else text.translate(_PLAIN_NUMBER)
        try:
            value = Decimal(written.rstrip("%"))
            if written.endswith("%"):
                sign, digits, exponent = value.as_tuple()
                value = Decimal((sign, digits, int(exponent) - 2))
        except InvalidOperation:
            raise LimitError("This exponent is far past the range of numbers. Use a smaller one.", span) from None
        return tree.Number(value, span)

    def name(self, parts: list[Token]) -> tree.Name:
        return tree.Name(plain_name(parts[0].value), _place(parts[0]))

    def call(self, parts: list[Any]) -> tree.Call:
        word = plain_name(parts[0].value).lower()
        return tree.Call(_OTHER_SPELLINGS.get(word, word), tuple(parts[2:-1]), _span(parts))

    def bracketed(self, parts: list[Any]) -> tree.Expression:
        return parts[1]._replace(span=_span(parts))

    def named(self, parts: list[Any]) -> tree.Named:
        return tree.Named(plain_name(parts[0].value).lower(), parts[1], _span(parts))

    def pair(self, parts: list[Any]) -> tree.Pair:
        return tree.Pair(parts[0], parts[1], _span(parts))

    def link(self, parts: list[Any]) -> tree.Link:
        tail, arrow, head, *block = parts
        return tree.Link(tail, head, arrow.type == "TWO_WAY", block[0] if block else None, _span(parts))

    def comparison(self, parts: list[Any]) -> tree.Comparison:
        operators = tuple(_PLAIN_COMPARISON.get(sign.value, sign.value) for sign in parts[1::2])
        return tree.Comparison(tuple(parts[::2]), operators, _span(parts))

    def set(self, parts: list[Any]) -> tree.Set:
        return tree.Set(tuple(parts[1:-1]), _span(parts))

    def list(self, parts: list[Any]) -> tree.List:
        return tree.List(tuple(parts[1:-1]), _span(parts))
