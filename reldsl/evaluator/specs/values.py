"""The value of every name, and of any expression: a number, an unknown, a list or a law."""

import copy
import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, cast

from reldsl.errors import LimitError, SpecError, circular, did_you_mean, pointing_at
from reldsl.evaluator.arithmetic.decimals import CONSTANTS, is_whole, shown
from reldsl.evaluator.arithmetic.exact import Exact, NoValueGiven, Number, Unknown, known
from reldsl.evaluator.arithmetic.functions import FUNCTIONS, WRITTEN
from reldsl.evaluator.specs.resolver import INFINITY, Resolved, names_in
from reldsl.evaluator.specs.timekeeping import check_unit
from reldsl.evaluator.vocabulary.law import Kind, Law, Lifetime, Value, kind_of
from reldsl.evaluator.vocabulary.parameters import NO_UNIT, NotWhole, exp_is_no_lifetime, probability_error
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.shorthands import SHORTHANDS, written_out
from reldsl.evaluator.vocabulary.suggestions import for_question, for_word
from reldsl.evaluator.vocabulary.word import LAWS, WORDS, Word, is_function, joining, question_at, word_at
from reldsl.evaluator.words.events import Works
from reldsl.language import tree
from reldsl.language.habits import POWER_OF_E, TIME_UNITS, is_about_failure, is_meant_as_euler
from reldsl.language.mistakes import ARC_OUT_OF_PLACE, refuse_decimal_commas, refuse_decimal_commas_in_list
from reldsl.language.tree import TIME
from reldsl.limits import MAX_EXPONENT, MAX_NESTED_DISTRIBUTIONS, MAX_NESTING, deep_recursion

_MOST_COMPARED = 50
_OUT_OF_PLACE = {
    tree.Set: "Braces make a set, which belongs in `paths(...)` or `cuts(...)`. Elsewhere, use round brackets.",
    tree.Named: "A named parameter cannot stand here. Declare the value on a line of its own, and use its name.",
    tree.Pair: "A pair with `:` belongs in `mixture(...)` or `network(...)`. Name a parameter with `=`.",
    tree.Link: ARC_OUT_OF_PLACE,
    tree.Comparison: "A comparison belongs in `probability(...)` or `solve(...)`. Name a parameter with a single `=`.",
    tree.Range: "A range belongs in a word such as `sum`, `integral` or `minimize`.",
    tree.Converted: "`in` converts a whole answer, and can only end a question.",
}


Asker = Callable[[tree.Call], Value]

# The names and the questions that are being worked out, in any trial of the spec.
_UNDER_WAY: ContextVar[tuple[tree.Name | tree.Call, ...]] = ContextVar("under_way", default=())


class Circular(SpecError):
    """An answer rests on itself."""


class _Named(dict[str, Value]):
    """It holds the values that rest on no question. Any other is worked out when it is first looked up."""

    def __init__(self, given: Mapping[str, Decimal], answer: Callable[[str], Value]) -> None:
        super().__init__(given)
        self._answer, self._answers = answer, dict[str, Value]()

    def __missing__(self, name: str) -> Value:
        if name not in self._answers:
            self._answers[name] = self._answer(name)
        return self._answers[name]


class Values(Exact):
    """Works out the declarations of a spec, with the numbers in `given` in place of its own.

    `ask` answers a question. `kept` has values that are known to be as they were.
    """

    def __init__(
        self, names: Resolved, given: Mapping[str, Decimal], ask: Asker, kept: Mapping[str, Value] | None = None
    ) -> None:
        self.names, self.given, self._ask = names, given, ask
        self.named = _Named(given, self._answer)
        self.named.update(kept or {})
        self._has_time = False
        self._laws: dict[int, Law] = {}
        self._chances: dict[object, Law] = {}
        self._asked: dict[tree.Call, Value] = {}
        latest = None
        with deep_recursion():
            for name in names.order:
                if name not in self.named and name not in names.answers:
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
            case tree.Measured():
                return self.combine(self.as_arithmetic(expression))
            case tree.List(items):
                refuse_decimal_commas_in_list(items)
                return [self.number(item) for item in items]
            case tree.Copies():
                return Kind.COPIES
        raise SpecError(_OUT_OF_PLACE[type(expression)], expression.span)

    def as_arithmetic(self, node: tree.Expression) -> tree.Expression:
        """A number with a unit as a product, and a shorthand as what it stands for. Anything else stays as it is."""
        if not isinstance(node, tree.Measured):
            return written_out(node)
        ratio = Fraction(*map(Fraction, self.names.clock.ratio(node.unit, node.span)))
        factors = zip("*/", ratio.as_integer_ratio(), strict=True)
        others = [(sign, tree.Number(Decimal(x), node.span)) for sign, x in factors if x != 1]
        return tree.Product((("*", node.amount), *others), node.span)

    def is_converted(self, node: tree.Measured) -> bool:
        """Whether its unit is other than the spec's own."""
        return len(set(self.names.clock.ratio(node.unit, node.span))) > 1

    def has(self, name: str) -> bool:
        """Whether it is a name of the spec."""
        return name in self.given or self.names.has(name)

    def meaning(self, name: tree.Name) -> tree.Expression | None:
        """What a name is declared as, unless it has been given a value since."""
        declaration = None if name.name in self.given else self.names.declarations.get(name.name)
        return declaration.value if declaration and not (self._has_time and name.name == TIME) else None

    def followed(self, node: tree.Expression) -> tree.Expression:
        """What a named answer stands for, through any other names for it."""
        while isinstance(node, tree.Name) and node.name in self.names.answers and (value := self.meaning(node)):
            node = value
        return node

    def kind(self, node: tree.Expression) -> Kind:
        """That of its value, found without asking any question."""
        if isinstance(node := self.followed(node), tree.Name):
            return kind_of(self.name(node))
        if word := word_at(node):
            return word.kind
        return {tree.Copies: Kind.COPIES, tree.List: Kind.LIST}.get(type(node), Kind.NUMBER)

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        """That of each name that is declared or given."""
        declared = {name: self.kind(tree.Name(name, d.span)) for name, d in self.names.declarations.items()}
        return declared | dict.fromkeys(self.given, Kind.NUMBER)

    def check_unit(self, expression: tree.Expression, power: int, what: str) -> None:
        if self.names.clock.base:
            check_unit(expression, power, what, self.meaning)

    def name(self, node: tree.Name) -> Any:
        is_time = self._has_time and node.name == TIME
        if (node.name in self.named or node.name in self.names.answers) and not is_time:
            return self.named[node.name]
        return CONSTANTS.get(node.name.lower()) or Unknown(node.name, node, node, partial(self._missing, node), is_time)

    def number(self, node: tree.Expression) -> Number:
        value = self.of(node)
        if isinstance(value, (Decimal, Unknown)):
            return value
        advice = _in_place_of_arithmetic(node, kind_of(value))
        raise SpecError(f"A number is needed here, but this is {kind_of(value).value}. {advice}", node.span)

    fold = number

    def _answer(self, name: str) -> Value:
        declaration = self.names.declarations[name]
        with deep_recursion(), _working_out(tree.Name(name, declaration.span)):
            return self.of(declaration.value)

    def _question(self, call: tree.Call) -> Value:
        if self._has_time and any(use.name == TIME for use in names_in(call)):
            raise SpecError(
                "A question cannot follow `t` inside the curve of a lifetime. Write the curve as a formula, or make "
                "the life from the other with `stressed`, `accelerated`, `truncated` or `mixture`.",
                call.span,
            )
        if call not in self._asked:
            try:
                with _working_out(call):
                    self._asked[call] = self._ask(call)
            except NoValueGiven as error:
                text, symbol = " ".join(call.span.text.split()), error.symbol
                return Unknown(text, tree.Name(text, call.span), symbol, partial(self._missing, symbol))
        return self._asked[call]

    def known_number(self, expression: tree.Expression, example: str = "100") -> Decimal:
        return known(self.number(expression), example)

    def whole_number(self, expression: tree.Expression, what: str) -> int:
        self.check_unit(expression, NO_UNIT, what)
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
        self.number(expression)
        self.check_unit(expression, NO_UNIT, "A chance of working")
        if value not in self._chances:
            chance = self.probability(cast(Number, value), expression)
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
        elif re.fullmatch(TIME_UNITS, name) and (rate := re.search(r"([0-9.]+(?:[eE]-?[0-9]+)?) */$", before)):
            advice = f" If it is a unit, write `{rate[1]} per {name}`."
        elif name.lower() in QUESTIONS and name.lower() not in WORDS:
            advice += f" If it is the question, it needs its brackets here, as in `{name}()`."
        elif name == INFINITY:
            advice = " It is infinity only at the end of a range."
        elif name.lower() in WORDS and name != "beta":  # which is far likelier to be a shape
            advice = f" As a built-in word it needs brackets. {WORDS[name.lower()].usage}"
        elif name == TIME:
            advice = (
                " It is time only directly inside `hazard(...)` and its like. Elsewhere write a number, or declare "
                "it. A lifetime is written by name: R = exp(-0.02*t) is `exponential(rate=0.02)`."
            )
        return NoValueGiven(f"`{name}` has no value, and a number is needed.{advice}", symbol)

    def _is_under_a_gate(self, name: str) -> bool:
        nodes = list(self.names.expressions)
        for node in nodes:
            inner = [part.original if isinstance(part, tree.Copies) else part for part in tree.children(node)]
            if (word := joining(node)) and word.is_gate and any(part[0] == name for part in inner):
                return True
            nodes += inner
        return False

    def _call(self, call: tree.Call) -> Value:
        if question_at(call):
            return self._question(call)
        if shorthand := SHORTHANDS.get(call.word):
            for name, argument in shorthand.bind_all(call).items():
                shorthand.parameters[name](self, argument, name)
            return self.of(written_out(call))
        if is_function(call):
            self.check_function(call)
            return self.combine(call)
        return Kind.SUBSYSTEM if word_of(call).holds_blocks else self.law(call)

    def check_function(self, call: tree.Call) -> None:
        takes = FUNCTIONS[call.word].takes
        if not call.arguments or takes not in (0, len(call.arguments)):
            refuse_decimal_commas(call.arguments)
            example = f"{call.word}({'2' if takes == 1 else '3, 2'})"
            raise SpecError(f"`{call.word}` has the wrong number of values. Write it like `{example}`.", call.span)
        match call:
            case tree.Call("exp", [tree.Named() as argument]):
                raise SpecError(exp_is_no_lifetime(argument), call.span)
            case tree.Call("exp", [tree.Number() as argument]) if argument.value > MAX_EXPONENT * math.log(10):
                message = f"This number is past the limit of 1e{MAX_EXPONENT} (MAX_EXPONENT)."
                raise LimitError(f"{message} {exp_is_no_lifetime(argument)}", call.span)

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


@contextmanager
def _working_out(node: tree.Name | tree.Call) -> Iterator[None]:
    """A question needs its system, so a circle may pass through what no declaration names."""
    before = _UNDER_WAY.get()
    if node in before:
        circle = [" ".join(x.span.text.split()) if isinstance(x, tree.Call) else x.name for x in before]
        start = before.index(node)
        raise Circular(
            f"{circular([*circle[start:], circle[start]])} A question with no `of=` is about the whole system. "
            "Name a part that does not rest on the answer, as in `mttf(of=pump)`.",
            node.span,
        )
    if len(before) > MAX_NESTING:
        message = f"Answers rest on each other more deeply than the limit of {MAX_NESTING} (MAX_NESTING). Use fewer."
        raise LimitError(message, node.span)
    token = _UNDER_WAY.set((*before, node))
    try:
        yield
    finally:
        _UNDER_WAY.reset(token)


def word_of(call: tree.Call) -> Word:
    if call.word in WORDS:
        return WORDS[call.word]
    advice = for_word(call, [*WORDS, *WRITTEN, *SHORTHANDS]) or for_question(call.word, QUESTIONS) * (
        len(call.word) > 2
    )
    advice = advice or " `reldsl words` lists every word. If it is a number, write `*` before the bracket."
    raise SpecError(f"`{call.word_span.text}` is not a word of the language.{advice}", call.word_span)


def _in_place_of_arithmetic(operand: tree.Expression, kind: Kind) -> str:
    text, source = operand.span.text, operand.span.source
    if kind is Kind.LIST and isinstance(operand, tree.Call):
        return "Ask for one number. `lower(...)` and `upper(...)` take the ends of a pair of bounds."
    if kind is Kind.LIST:
        return "Write one number. For several parts alike, write `3 of A` inside their block."
    if source[operand.span.start - operand.span.column + 1 :].lstrip(" ").startswith("?"):
        return f"To ask about it, name it with `of=`, as in `reliability(100, of={text})`."
    if is_about_failure(text, source):
        return "Arithmetic is on numbers only. Write `or_gate(A, B)` for A + B, and `and_gate(A, B)` for A*B."
    advice = "Arithmetic is on numbers only: to join parts, write `series(...)` or `parallel(...)`"
    if kind is Kind.DISTRIBUTION:
        advice += ", which last as long as the shortest and the longest life. A sum of lives is `standby(A, B)`"
        advice += ", and a mixed population is `mixture(0.3: A, 0.7: B)`"
    return f"{advice}. For several alike, write `3 of A` inside a block."
