"""The value of every name, and of any expression: a number, an unknown, a list or a law."""

import copy
import math
import re
from collections.abc import Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from reldsl.errors import LimitError, SpecError, did_you_mean, pointing_at
from reldsl.evaluator.arithmetic.decimals import CONSTANTS, is_whole, shown
from reldsl.evaluator.arithmetic.exact import Exact, Number, Unknown, known
from reldsl.evaluator.arithmetic.functions import FUNCTIONS, IN_SPECS
from reldsl.evaluator.specs.resolver import Resolved
from reldsl.evaluator.vocabulary.law import Kind, Law, Lifetime, Value, kind_of
from reldsl.evaluator.vocabulary.parameters import NotWhole, exp_is_no_lifetime, probability_error
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.suggestions import for_word
from reldsl.evaluator.vocabulary.word import LAWS, WORDS, Word, joining
from reldsl.evaluator.words.events import Works
from reldsl.language import tree
from reldsl.language.habits import NO_UNITS, POWER_OF_E, TIME_UNITS, is_about_failure, is_meant_as_euler
from reldsl.language.mistakes import ARC_OUT_OF_PLACE, refuse_decimal_commas, refuse_decimal_commas_in_list
from reldsl.language.tree import TIME
from reldsl.limits import MAX_EXPONENT, MAX_NESTED_DISTRIBUTIONS, deep_recursion

_MOST_COMPARED = 50
_OUT_OF_PLACE = {
    tree.Set: "Braces make a set, which belongs in `paths(...)` or `cuts(...)`. Elsewhere, use round brackets.",
    tree.Named: "A named parameter cannot stand here. Declare the value on a line of its own, and use its name.",
    tree.Pair: "A pair with `:` belongs in `mixture(...)` or `network(...)`. Name a parameter with `=`.",
    tree.Link: ARC_OUT_OF_PLACE,
    tree.Comparison: "A comparison belongs in `probability(...)` or `solve(...)`. Name a parameter with a single `=`.",
}


class Values(Exact):
    """Works out every declaration of a spec, with the numbers in `given` in place of its own."""

    def __init__(self, names: Resolved, given: Mapping[str, Decimal]) -> None:
        self.names = names
        self.given = given
        self.named: dict[str, Value] = dict(given)
        self._has_time = False
        self._laws: dict[int, Law] = {}
        self._chances: dict[object, Law] = {}
        latest = None
        with deep_recursion():
            for name in names.order:
                if name not in given:
                    if names.declarations[name] is not latest:
                        latest = names.declarations[name]
                        value = self.of(latest.value)
                    self.named[name] = value

    def of(self, expression: tree.Expression) -> Value:
        # Nearly every expression is one of these two, and `match` is slow to find that out.
        if type(expression) is tree.Name:
            return self.name(expression)
        if type(expression) is tree.Number:
            return self.literal(expression)
        match expression:
            case tree.Call():
                return self._call(expression)
            case tree.Sum() | tree.Product() | tree.Power():
                return self.combine(expression)
            case tree.List(items):
                refuse_decimal_commas_in_list(items)
                return [self.number(item) for item in items]
            case tree.Copies():
                return Kind.COPIES
        raise SpecError(_OUT_OF_PLACE[type(expression)], expression.span)

    def name(self, node: tree.Name) -> Any:
        is_time = self._has_time and node.name == TIME
        if node.name in self.named and not is_time:
            return self.named[node.name]
        return CONSTANTS.get(node.name.lower()) or Unknown(node.name, node, node, partial(self._missing, node), is_time)

    def number(self, node: tree.Expression) -> Number:
        value = self.of(node)
        if isinstance(value, (Decimal, Unknown)):
            return value
        advice = _in_place_of_arithmetic(node, kind_of(value))
        raise SpecError(f"A number is needed here, but this is {kind_of(value).value}. {advice}", node.span)

    fold = number

    def known_number(self, expression: tree.Expression, example: str = "100") -> Decimal:
        return known(self.number(expression), example)

    def whole_number(self, expression: tree.Expression, what: str) -> int:
        value = self.known_number(expression, example="2")
        if value < 0 or not is_whole(value):
            message = f"{what} must be a whole number, but it is {shown(value)}. Write one such as `2`."
            raise NotWhole(message, expression.span)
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

    def probability(self, number: Number, expression: tree.Expression) -> Number:
        if isinstance(number, Decimal) and not 0 <= number <= 1:
            if isinstance(expression, tree.Name) and expression.name in self.names.declarations.keys() - self.given:
                expression = self.names.declarations[expression.name].value
            raise probability_error(number, expression)
        return number

    def law_of(self, expression: tree.Expression) -> Law:
        """The law of a component that has no members. A number is its chance of working."""
        value = self.of(expression)
        if isinstance(value, Law):
            return value
        if value not in self._chances:
            chance = self.probability(self.number(expression), expression)
            self._chances[value] = Works(expression=expression, written={"p": expression}, p=chance)
        return self._chances[value]

    def with_time(self) -> "Values":
        """The same values, but with `t` as time, whatever the spec declares."""
        inside = copy.copy(self)
        inside._has_time = True
        return inside

    def _missing(self, symbol: tree.Name, example: str = "0.9") -> SpecError:
        """The error for asking a numerical question that depends on a symbol."""
        name, (source, start, _) = symbol
        before = source[max(0, start - 50) : start].rstrip()
        example = "fails(0.01)" if self._is_under_a_gate(name) else example
        # A name that is in use is more likely a neighbour, as `X1` is of `X2`, than what was meant.
        unused = [declared for declared in self.names.declarations if declared not in self.names.used]
        advice = did_you_mean(name, [each for each in unused[:_MOST_COMPARED] if not self.names.needs(each, name)])
        advice = advice or f" Declare it, as in `{name} = {example}`, or correct its spelling."
        if is_meant_as_euler(symbol):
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
        return SpecError(f"`{name}` has no value, and a number is needed.{advice}", symbol.span)

    def _is_under_a_gate(self, name: str) -> bool:
        nodes = [*self.names.bare, *[d.value for d in self.names.statements]]
        for node in nodes:
            inner = [part.original if isinstance(part, tree.Copies) else part for part in tree.children(node)]
            if (word := joining(node)) and word.is_gate and any(part[0] == name for part in inner):
                return True
            nodes += inner
        return False

    def _call(self, call: tree.Call) -> Value:
        if call.word in IN_SPECS:
            takes_many = not FUNCTIONS[call.word].takes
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
            return self.combine(call)
        return Kind.SUBSYSTEM if word_of(call).holds_blocks else self.law(call)

    def law(self, call: tree.Call, **members: Any) -> Law:
        """The law that a call stands for. Every copy of a component shares one."""
        if id(call) in self._laws:
            return self._laws[id(call)]
        word = WORDS[call.word]
        written = word.bind_all(call)
        arguments = {name: word.parameters[name](self, argument, name) for name, argument in written.items()}
        with pointing_at(call.span):
            law = LAWS[call.word](expression=call, written=written, **arguments | members)
            if isinstance(law, Lifetime) and law.size > MAX_NESTED_DISTRIBUTIONS:
                limit = f"the limit of {MAX_NESTED_DISTRIBUTIONS} (MAX_NESTED_DISTRIBUTIONS)"
                raise LimitError(f"This is made of more distributions than {limit}. Simplify it.")
            if not law.unknown:
                law.built  # noqa: B018 (so that a mistake in it is reported here)
        self._laws[id(call)] = law
        return law


def word_of(call: tree.Call) -> Word:
    if call.word in WORDS:
        return WORDS[call.word]
    if call.word in QUESTIONS:
        raise SpecError(f"`{call.word}` is a question. Ask it on a line of its own: `? {call.word}`.", call.word_span)
    advice = for_word(call, [*WORDS, *IN_SPECS])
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
