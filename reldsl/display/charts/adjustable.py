"""Which numbers of a spec can be moved, and over what range: the spec's own, or one that suits the number's use."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from reldsl.display.charts.ranges import rounded_up, time_range
from reldsl.errors import SpecError
from reldsl.evaluator.arithmetic.decimals import CONSTANTS
from reldsl.evaluator.model import Model
from reldsl.evaluator.specs.resolver import INFINITY, names_in, uses_of
from reldsl.evaluator.specs.sliders import sliders_of
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import OPTIMA
from reldsl.evaluator.vocabulary.signatures import OF, Signature
from reldsl.evaluator.vocabulary.word import Joining, Word, question_at, word_at
from reldsl.language import tree
from reldsl.language.parser import parse, plain_name
from reldsl.language.rewriting import nodes_in
from reldsl.language.tree import TIME
from reldsl.structure.blocks import KOfN

MOST_GUESSED = 12
_WIDE = 50  # the ratio of a range's ends from which it is logarithmic
_CHANCES = ("p", "q", "switch", "dormant", "level")
_COUNTS = ("n", "k", "cycles", "attacks", "order")
_TIMES = ("t", "age")
_FIXED = ("type", "weight", "order", "word")  # numbers that cannot move by themselves, and words that are not numbers
_FIRST_GUESSES = {"p": 0.9, "q": 0.1, "switch": 0.9, "dormant": 0.5, "level": 0.9, "shape": 2, "location": 0}


class Adjustable(NamedTuple):
    name: str
    value: float
    low: float
    high: float
    is_whole: bool = False
    step: float | None = None
    written: Decimal | None = None  # the value with all its digits

    @property
    def is_wide(self) -> bool:
        """Whole numbers below 10 are too far apart for the steps of a logarithmic slider."""
        return self.step is None and self.low > 9 * self.is_whole and self.high >= _WIDE * self.low


def adjustable_numbers(model: Model) -> list[Adjustable]:
    """The numbers that have a range, or else the plain numbers; and every symbol, since each needs a value."""
    evaluation, roles = model.evaluation, _roles(model)
    names = evaluation.names
    chosen = [slider.name for slider in evaluation.sliders] or [
        name
        for name, declaration in names.declarations.items()
        if isinstance(evaluation.values.named.get(name), Decimal)
        and not names_in(declaration.value)
        and roles.get(name, "word") not in _FIXED
    ][:MOST_GUESSED]
    free = {use.name for node in [*names.expressions, *evaluation.questions] for use in names_in(node)}
    symbols = [
        name for name in roles if name in free - {INFINITY} - names.declarations.keys() and roles[name] != "word"
    ]
    symbols += [INFINITY] * (INFINITY in names.symbols)
    return [
        _adjustable(model, name, roles) for name in chosen + symbols if name.lower() not in CONSTANTS or name in chosen
    ]


def adjustable_number(model: Model, name: str) -> Adjustable:
    model.evaluation.check_can_be_given(plain_name(name))
    return _adjustable(model, plain_name(name), _roles(model))


def _adjustable(model: Model, name: str, roles: dict[str, str]) -> Adjustable:
    evaluation, role = model.evaluation, roles.get(name, "")
    known = evaluation.values.named.get(name)
    if known is None and name in evaluation.names.answers:
        known = evaluation.values.named[name]
    for slider in sliders_of(evaluation.declared):
        if slider.name == name and isinstance(known, Decimal) and float(slider.low) < float(slider.high):
            value, is_whole = float(known), slider.is_whole and known == int(known)
            return Adjustable(name, value, min(slider.low, value), max(slider.high, value), is_whole, None, known)
    if ends := _range_asked(model, name):
        value = float(known) if isinstance(known, Decimal) else ends[0] if ends[2] else (ends[0] + ends[1]) / 2
        return Adjustable(name, value, min(ends[0], value), max(ends[1], value), ends[2] and value.is_integer())
    if role == "event" and Kind.COUNT in evaluation.values.kinds.values():
        role = "n"
    if role in _TIMES:
        last = _last_time(model)
        value = float(known) if isinstance(known, Decimal) else last / 4
        return Adjustable(name, value, min(0.0, value), max(last, rounded_up(1.5 * abs(value) or last)))
    value = float(known) if isinstance(known, Decimal) else _FIRST_GUESSES.get(role, 3 if role in _COUNTS else 1)
    if role == "location" and not value:
        return Adjustable(name, 0.0, 0.0, _last_time(model) / 2)
    is_whole = role in _COUNTS and value == int(value)
    return Adjustable(
        name, value, *_range_for(role, value), is_whole, None, known if isinstance(known, Decimal) else None
    )


def _range_asked(model: Model, name: str) -> tuple[float, float, bool] | None:
    """The ends between which a question looks for the best value of a name, and whether that is whole."""
    evaluation = model.evaluation
    for call in evaluation.questions_behind([*evaluation.questions, *evaluation.named_answers]):
        for over in call.arguments if call.word in OPTIMA else ():
            if isinstance(over, tree.Range) and over.variable.name == name:
                with suppress(SpecError):
                    low, high = (float(evaluation.declared.known_number(end)) for end in (over.low, over.high))
                    return (low, high, over.is_whole) if low < high else None
    return None


def _range_for(role: str, value: float) -> tuple[float, float]:
    if role in _COUNTS:
        return min(1, value), max(2 * value, value + 5)
    if role in _CHANCES:
        if role == "q" and 1e-300 < value < 0.02:
            return _decade(value) / 100, min(1.0, 100 * _decade(value))
        return (1 - 10 * rounded_up(1 - value) if 0.99 < value < 1 else 0.5 * (value >= 0.7)), 1.0
    if role == "shape":
        return min(0.5, _decade(value)), max(5.0, rounded_up(2 * value))
    if role in ("mu", "location", "lower", "upper") or not 1e-300 < value < 1e300:
        reach = min(rounded_up(abs(value) if 1e-300 < abs(value) < 1e300 else 1.0), 3.0 if role == "mu" else math.inf)
        reach = max(reach, abs(value) / 1000)  # or it would be lost in the rounding of a huge value
        return value - reach, value + reach
    if role in ("rate", "coefficient", "slope"):
        return value / 10, value * 10
    return value / 5, value * 3


def _decade(number: float) -> float:
    return 10.0 ** math.floor(math.log10(number))


def _last_time(model: Model) -> float:
    try:
        return rounded_up(time_range(model.evaluation.system.unrepaired)[1])
    except SpecError:
        return 4.0  # There is no system, or it has symbols, which start at about 1.


def _roles(model: Model) -> dict[str, str]:
    """For each name that is used, the parameter that it fills: `p` for a part's reliability, `n` for a count ..."""
    roles: dict[str, str] = {}
    for expression, role, _ in _uses(model):
        if isinstance(expression, tree.Name):
            roles[expression.name] = roles.get(expression.name) or role
        else:
            for use in names_in(expression):
                roles.setdefault(use.name, "")
    named, declarations = model.evaluation.values.named, model.evaluation.names.declarations
    # After `A = p`, p is used as A is.
    for name in reversed(model.evaluation.names.order):
        value = declarations[name].value
        if isinstance(value, tree.Name) and not roles.get(value.name):
            roles[value.name] = roles.get(name, "")
    for name, role in roles.items():
        number = named.get(name)
        if isinstance(number, Decimal) and role in ("", "p") and not 0 < number < 1:
            roles[name] = "n" if role and number > 1 else role
        elif isinstance(number, Decimal) and not role and name[0] in "pqR":
            roles[name] = "q" if name[0] == "q" else "p"
    return roles


def _uses(model: Model) -> Iterator[tuple[tree.Expression, str, str]]:
    """Each name, number or piece of arithmetic in the spec, with its role and the declaration that it is in."""
    evaluation = model.evaluation
    names = evaluation.names
    pending: list[tuple[tree.Expression, str, str]] = [(d.value, "", d.names[0].name) for d in names.statements]
    pending += [(expression, "p", "") for expression in names.bare]
    pending += [(asked, "", "?") for asked in evaluation.questions]
    if evaluation.has_system and not names.bare:
        pending.append((tree.Name(evaluation.span.text, evaluation.span), "p", ""))
    pending.reverse()
    while pending:
        expression, role, owner = pending.pop()
        inner = _inner_roles(expression, role)
        if inner is None:
            yield expression, role, owner
        else:
            owner = "?" if question_at(expression) else owner
            pending += [(part, part_role, owner) for part, part_role in reversed(inner)]


def _inner_roles(expression: tree.Expression, role: str) -> list[tuple[tree.Expression, str]] | None:
    match expression:
        case tree.Named(parameter, value):
            own = role if role == "word" else "p" if parameter == OF else parameter
            return [] if parameter in ("source", "sink") else [(value, own)]
        case tree.Copies(number, original):
            return [(number, "n"), (original, role)]
        case tree.Pair(key, value):
            return [(value, role)] if role == "p" else [(key, "weight"), (value, role)]
        case tree.Set() | tree.Link() | tree.Comparison():
            return [(part, role) for part in tree.children(expression)]
        case _ if not question_at(expression) and not word_at(expression) and uses_of([expression]).questions:
            return [(part, "") for part in tree.children(expression)]
        case tree.List(items):
            return [(item, "weight") for item in items]
        case tree.Call(_, arguments) if entry := question_at(expression) or word_at(expression):
            if isinstance(entry, Word) and entry.binds:
                # Any multiple of a hazard is a hazard, but a density that is moved by one number is no density.
                parts = [part for argument in arguments for part in _coefficients(argument)]
                return [(part, "c") for part in parts if len(entry.parameters) == 1 or isinstance(part, tree.Name)]
            return [(argument, _role_in(expression, place, entry)) for place, argument in enumerate(arguments)]
    return None


def _coefficients(function: tree.Expression) -> list[tree.Expression]:
    """The names in a hazard function but for `t`, and the numbers that are its terms or multiply them."""
    terms = tree.children(function) if isinstance(function, tree.Sum) else (function,)
    firsts = [tree.children(term)[0] if isinstance(term, tree.Product) else term for term in terms]
    names = [name for name in names_in(function) if name.name != TIME]
    return [*names, *[first for first in firsts if isinstance(first, tree.Number)]]


def _role_in(call: tree.Call, place: int, entry: Signature) -> str:
    """The role of an argument. One that is named goes by its name, unless it is a word."""
    if getattr(call.arguments[place], "parameter", "") in entry.choices:
        return "word"
    if isinstance(entry, Joining) and entry.block is KOfN:
        middle = call.arguments[1] if place == 1 and len(call.arguments) == 3 else None
        return "k" if place == 0 else "n" if isinstance(middle, tree.Number) and middle.is_written_whole else "p"
    if isinstance(entry, Word) and entry.holds_blocks:
        return "p"
    parameter = entry.leading[place] if place < len(entry.leading) else ""
    if parameter in entry.choices:
        return "word"
    return parameter if parameter in (*_CHANCES, *_COUNTS, *_TIMES, "event") else ""


def with_numbers_named(model: Model, ending: str = "") -> Model:
    """The same system with a name for each number that is written in place, so that sliders can move them."""
    names = model.evaluation.names
    found = [
        (expression.span, role or "c", owner)
        for expression, role, owner in _uses(model)
        if owner != "?" and owner not in names.answers and role not in _FIXED and not names_in(expression)
    ]
    found = sorted(found, key=lambda use: use[0].start)[:MOST_GUESSED]
    uses, taken = Counter(role for _, role, _ in found), {*names.declarations, *names.symbols}
    # A new name must not take the place of a question such as `mean`, or of the name of a range.
    for node in nodes_in([*names.expressions, *[asked for asked, _ in names.questions]]):
        if isinstance(node, tree.Name | tree.Range) or (question_at(node) and not tree.children(node)):
            taken.add(node.variable.name if isinstance(node, tree.Range) else node[0])
    pieces, declarations, done = [], [], 0
    for span, role, owner in found:
        stem = f"{role}_{''.join(c for c in owner if c.isalnum() or c == '_')}" if owner and uses[role] > 1 else role
        numbered = (f"{stem}{number}" for number in range(1, len(taken) + 2))
        name = stem if stem not in taken and (owner or uses[role] == 1) else next(n for n in numbered if n not in taken)
        taken.add(name)
        name += ending
        pieces += [names.text[done : span.start], name]
        # A count of exactly 1 needs its range to be read as a count.
        declarations.append(f"{name} = {span.text}" + " in [1, 6]" * (role == "n" and span.text == "1"))
        done = span.end
    text = "\n".join(["".join([*pieces, names.text[done:]]), *declarations])
    return type(model)(parse(text))
