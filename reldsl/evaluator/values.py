"""The value of every name, and of any expression: a number, an unknown, a list or a law."""

from __future__ import annotations

import copy
import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from reldsl.errors import LimitError, SpecError, did_you_mean, listed, pointing_at
from reldsl.evaluator import arithmetic
from reldsl.evaluator.arithmetic import FUNCTIONS, shown
from reldsl.evaluator.laws import Kind, Law, Slider, Unknown, Value, kind_of
from reldsl.evaluator.parameters import exp_is_no_lifetime, probability_error
from reldsl.evaluator.questions import QUESTIONS
from reldsl.evaluator.signatures import bind
from reldsl.evaluator.suggestions import for_word
from reldsl.evaluator.words import WORDS, Word
from reldsl.language import tree
from reldsl.language.habits import NO_UNITS, POWER_OF_E, TIME_UNITS, is_about_failure, is_meant_as_euler
from reldsl.language.mistakes import ARC_OUT_OF_PLACE, refuse_decimal_commas, refuse_decimal_commas_in_list
from reldsl.language.resolver import TIME, Resolved
from reldsl.limits import MAX_EXPONENT, MAX_NESTED_DISTRIBUTIONS

_MOST_COMPARED = 50
_OUT_OF_PLACE = {
    tree.Set: "Braces make a set, which belongs in `paths(...)` or `cuts(...)`. Elsewhere, use round brackets.",
    tree.Named: "A named parameter cannot stand here. Declare the value on a line of its own, and use its name.",
    tree.Pair: "A pair with `:` belongs in `mixture(...)` or `network(...)`. Name a parameter with `=`.",
    tree.Link: ARC_OUT_OF_PLACE,
    tree.Comparison: "A comparison belongs in `probability(...)` or `solve(...)`. Name a parameter with a single `=`.",
}


class Values:
    """Works out every declaration of a spec, with the numbers in `given` in place of its own."""

    def __init__(self, names: Resolved, given: Mapping[str, Decimal]) -> None:
        self.names = names
        self.given = given
        self.named: dict[str, Value] = dict(given)
        self._is_in_hazard = False
        self._laws: dict[int, Law] = {}
        self._chances: dict[Decimal, Law] = {}
        latest = None
        for name in names.order:
            if name not in given:
                if names.declarations[name] is not latest:
                    latest = names.declarations[name]
                    value = self.of(latest.value)
                self.named[name] = value

    def of(self, expression: tree.Expression) -> Value:
        # Nearly every expression is one of these two, and `match` is slow to find that out.
        if type(expression) is tree.Name:
            return self._look_up(expression)
        if type(expression) is tree.Number:
            return arithmetic.in_range(expression.value, expression.span)
        match expression:
            case tree.Call():
                return self._call(expression)
            case tree.Sum(operands) | tree.Product(operands):
                return self._chain(operands, Decimal(isinstance(expression, tree.Product)))
            case tree.Power(base, exponent):
                return self._apply("^", [self.number(base), self.number(exponent)], expression)
            case tree.List(items):
                refuse_decimal_commas_in_list(items)
                return [self.number(item) for item in items]
            case tree.Copies():
                return Kind.COPIES
        raise SpecError(_OUT_OF_PLACE[type(expression)], expression.span)

    def number(self, expression: tree.Expression) -> Decimal | Unknown:
        value = self.of(expression)
        if isinstance(value, (Decimal, Unknown)):
            return value
        advice = _in_place_of_arithmetic(expression, kind_of(value))
        raise SpecError(f"A number is needed here, but this is {kind_of(value).value}. {advice}", expression.span)

    def known_number(self, expression: tree.Expression, example: str = "100") -> Decimal:
        value = self.number(expression)
        if isinstance(value, Unknown):
            raise self.missing(value, example)
        return value

    def whole_number(self, expression: tree.Expression, what: str) -> int:
        value = self.known_number(expression, example="2")
        if value < 0 or not arithmetic.is_whole(value):
            message = f"{what} must be a whole number, but it is {shown(value)}. Write one such as `2`."
            raise SpecError(message, expression.span)
        return int(value)

    def copied(self, expression: tree.Expression) -> tuple[int, tree.Expression]:
        """`3 of Y` as 3 and `Y`, through any names for it. Anything else is one of itself."""
        number = 1
        while self.of(expression) is Kind.COPIES:
            if isinstance(expression, tree.Copies):
                number *= self.whole_number(expression.number, "The number of copies")
                expression = expression.original
            elif isinstance(expression, tree.Name):
                expression = self.names.declarations[expression.name].value
        return number, expression

    def chance(self, number: Decimal | Unknown, expression: tree.Expression) -> Law:
        """The law of a component that works with this probability."""
        if isinstance(number, Unknown):
            return Law("works", Kind.EVENT, expression, {"p": number}, {"p": expression}, None, number)
        if number not in self._chances:
            if not 0 <= number <= 1:
                raise probability_error(number, self._origin(expression))
            built = arithmetic.fixed(number)
            self._chances[number] = Law("works", Kind.EVENT, expression, {"p": number}, {"p": expression}, built)
        return self._chances[number]

    def sliders(self) -> list[Slider]:
        ranges: dict[int, list[Decimal]] = {}  # of each declaration, which many names may share
        return [self._slider(name, d, ranges) for name, d in self.names.declarations.items() if d.slider is not None]

    def with_time(self) -> Values:
        """The same values, but for `t`, which has none inside `hazard(...)` whatever the spec declares."""
        inside = copy.copy(self)
        inside._is_in_hazard = True
        return inside

    def missing(self, unknown: Unknown, example: str = "0.9") -> SpecError:
        """The error for asking a numerical question that depends on a symbol."""
        name, (source, start, _) = unknown.symbol
        before = source[max(0, start - 50) : start].rstrip()
        example = "fails(0.01)" if self._is_under_a_gate(name) else example
        # A name that is in use is more likely a neighbour, as `X1` is of `X2`, than what was meant.
        unused = [declared for declared in self.names.declarations if declared not in self.names.used]
        advice = did_you_mean(name, [each for each in unused[:_MOST_COMPARED] if not self.names.needs(each, name)])
        advice = advice or f" Declare it, as in `{name} = {example}`, or correct its spelling."
        if is_meant_as_euler(unknown.symbol):
            advice = f" {POWER_OF_E}"
        elif re.fullmatch(TIME_UNITS, name) and re.search(r"[0-9] */$", before):
            advice = f" If it is a unit, remove `/{name}`. {NO_UNITS}"
        elif name.lower() in WORDS:
            advice = f" As a built-in word it needs brackets. {WORDS[name.lower()].usage}"
        elif name == TIME:
            advice = (
                " It is time only directly inside `hazard(...)`. Elsewhere write a number, or declare it. "
                "A lifetime is written by name: R = exp(-0.02*t) is `exponential(rate=0.02)`."
            )
        return SpecError(f"`{name}` has no value, and a number is needed.{advice}", unknown.symbol.span)

    def _is_under_a_gate(self, name: str) -> bool:
        nodes = [*self.names.bare, *{id(d): d.value for d in self.names.declarations.values()}.values()]
        for node in nodes:
            inner = [part.original if isinstance(part, tree.Copies) else part for part in tree.children(node)]
            if isinstance(node, tree.Call) and node.word.endswith("_gate") and any(part[0] == name for part in inner):
                return True
            nodes += inner
        return False

    def _look_up(self, name: tree.Name) -> Value:
        if name.name in self.named and not (self._is_in_hazard and name.name == TIME):
            return self.named[name.name]
        return arithmetic.PI if name.name.lower() == "pi" else Unknown(name)

    def _origin(self, expression: tree.Expression) -> tree.Expression:
        """Where the value of a name is written, for an error to point at."""
        if isinstance(expression, tree.Name) and expression.name in self.names.declarations.keys() - self.given.keys():
            return self.names.declarations[expression.name].value
        return expression

    def _chain(self, operands: tuple[tuple[str, tree.Expression], ...], result: Decimal | Unknown) -> Value:
        for operator, operand in operands:
            result = self._apply(operator, [result, self.number(operand)], operand)
        return arithmetic.rounded(result) if isinstance(result, Decimal) else result

    def _apply(self, operation: str, operands: list[Any], place: tree.Expression) -> Decimal | Unknown:
        unknown = next((operand for operand in operands if isinstance(operand, Unknown)), None)
        if unknown and operation == "/" and operands[1] == 0:
            operands = [Decimal(1), operands[1]]
        elif unknown:
            return unknown
        return arithmetic.apply(operation, operands, place.span)

    def _call(self, call: tree.Call) -> Value:
        if call.word in FUNCTIONS:
            takes_many = FUNCTIONS[call.word].takes_many
            if not call.arguments or (len(call.arguments) > 1 and not takes_many):
                refuse_decimal_commas(call.arguments)
                example = f"{call.word}({'2, 3' if takes_many else '2'})"
                raise SpecError(f"`{call.word}` has the wrong number of values. Write it like `{example}`.", call.span)
            match call:
                case tree.Call("exp", [tree.Named() as argument]):
                    raise SpecError(exp_is_no_lifetime(argument), call.span)
                case tree.Call("exp", [tree.Number() as argument]) if argument.value > MAX_EXPONENT * math.log(10):
                    message = f"This number is past the limit of 1e{MAX_EXPONENT} (MAX_EXPONENT)."
                    raise LimitError(f"{message} {exp_is_no_lifetime(argument)}", call.span)
            return self._apply(call.word, [self.number(argument) for argument in call.arguments], call)
        word = word_of(call)
        return Kind.SUBSYSTEM if word.build is None else self.law(word, call)

    def law(self, word: Word, call: tree.Call) -> Law:
        """The law that a call stands for. Every copy of a component shares one."""
        if id(call) not in self._laws:
            self._laws[id(call)] = self._new_law(word, call)
        return self._laws[id(call)]

    def _new_law(self, word: Word, call: tree.Call) -> Law:
        written = bind(call, word.parameters, word.leading, word.usage, "units" if word.build is None else word.many)
        written.pop("units", None)
        _check_complete(word, written, call)
        arguments = {name: word.parameters[name](self, argument, name) for name, argument in written.items()}
        law = Law(word.name, word.kind, call, arguments, written, None)
        for inner in _inside(tuple(arguments.values())):
            law.unknown = law.unknown or (inner if isinstance(inner, Unknown) else inner.unknown)
            if isinstance(inner, Law) and word.kind is Kind.DISTRIBUTION:
                law.size += inner.size * (2 if word.name == "truncated" else 1)  # which evaluates it twice
        if law.size > MAX_NESTED_DISTRIBUTIONS:
            limit = f"the limit of {MAX_NESTED_DISTRIBUTIONS} (MAX_NESTED_DISTRIBUTIONS)"
            raise LimitError(f"This is made of more distributions than {limit}. Simplify it.", call.span)
        cycles = arguments.get("cycles")
        law.is_timed = word.kind in (Kind.DISTRIBUTION, Kind.REPAIRABLE) or "rate" in getattr(cycles, "arguments", ())
        if word.build and not law.unknown:
            with pointing_at(call.span):
                law.built = word.build(**{name: plain(argument) for name, argument in arguments.items()})
        return law

    def _slider(self, name: str, declaration: tree.Declaration, ranges: dict[int, list[Decimal]]) -> Slider:
        assert declaration.slider is not None
        ends, span = declaration.slider
        if kind_of(self.named[name]) is not Kind.NUMBER:
            advice = "Name the parameter, as in `m = 100 in [50, 200]`, and use that name"
            raise SpecError(f"Only a number can have a slider. {advice}.", span)
        if len(ends) != 2:
            refuse_decimal_commas(ends)
            raise SpecError("A slider's range has two ends, as in `in [0.5, 1]`.", span)
        value = self.known_number(tree.Name(name, declaration.span))
        if id(declaration) not in ranges:
            ranges[id(declaration)] = [self.known_number(end) for end in ends]
        low, high = ranges[id(declaration)]
        if low >= high:
            raise SpecError("A slider's range runs from its lower end to its higher, as in `in [0.5, 1]`.", span)
        if not self.given and not low <= value <= high:
            raise SpecError(f"`{name}` is {shown(value)}, outside its slider's range. Widen the range.", span)
        is_whole = all(arithmetic.is_whole(number) for number in (value, low, high)) and not any(
            isinstance(number, tree.Number) and not number.is_written_whole for number in (declaration.value, *ends)
        )
        return Slider(name, float(value), float(low), float(high), is_whole)


def word_of(call: tree.Call) -> Word:
    if call.word in WORDS:
        return WORDS[call.word]
    if call.word in QUESTIONS:
        raise SpecError(f"`{call.word}` is a question. Ask it on a line of its own: `? {call.word}`.", call.word_span)
    advice = for_word(call, [*WORDS, *FUNCTIONS])
    advice = advice or " `reldsl words` lists every word. If it is a number, write `*` before the bracket."
    raise SpecError(f"`{call.word_span.text}` is not a word of the language.{advice}", call.word_span)


def _in_place_of_arithmetic(operand: tree.Expression, kind: Kind) -> str:
    text, source = operand.span.text, operand.span.source
    if kind is Kind.LIST:
        return "Write one number. For several parts alike, write `3 of A` inside their block."
    if source[operand.span.start - operand.span.column + 1 :].lstrip(" ").startswith("?"):
        return "A question is about the whole system, and takes only numbers. Write `system = ...` to choose it."
    if is_about_failure(text, source):
        return "Arithmetic is on numbers only. Write `or_gate(A, B)` for A + B, and `and_gate(A, B)` for A*B."
    advice = "Arithmetic is on numbers only: to join parts, write `series(...)` or `parallel(...)`"
    if kind is Kind.DISTRIBUTION:
        advice += ", which last as long as the shortest and the longest life. A sum of lives is `standby(A, B)`"
        advice += ", and a mixed population is `mixture(0.3: A, 0.7: B)`"
    return f"{advice}. For several alike, write `3 of A` inside a block."


def plain(argument: Any) -> Any:
    """An argument as `reldsl.lifetimes` takes it."""
    if isinstance(argument, Decimal):
        return float(argument)
    if isinstance(argument, Law):
        return argument.built
    return tuple(map(plain, argument)) if isinstance(argument, tuple) else argument


def _inside(arguments: tuple[Any, ...]) -> Iterator[Law | Unknown]:
    for argument in arguments:
        if isinstance(argument, (Law, Unknown)):
            yield argument
        elif isinstance(argument, tuple):
            yield from _inside(argument)


def _check_complete(word: Word, written: dict[str, Any], call: tree.Call) -> None:
    chosen = [name for name in written if name in word.one_of]
    if len(chosen) > 1:
        message = f"{listed(chosen)} clash: they say the same thing in two ways. Keep only one. {word.usage}"
        raise SpecError(message, written[chosen[1]].span)
    if missing := [name for name in word.required if not written.get(name)]:
        raise SpecError(f"`{word.name}` needs {listed(missing)}. {word.usage}", call.span)
    if word.one_of and not chosen:
        raise SpecError(f"`{word.name}` needs one of {listed(word.one_of, 'or')}. {word.usage}", call.span)
