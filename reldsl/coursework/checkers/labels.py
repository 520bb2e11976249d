"""What the words around a number say of it, set against the question: its place in a list, its unit, its bound."""

import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from reldsl.coursework.checkers.problem import Problem, numbers_in
from reldsl.coursework.readers.quantity import Doubt, Quantity
from reldsl.coursework.readers.text import code
from reldsl.coursework.readers.units import measure_of
from reldsl.errors import SpecError
from reldsl.evaluator.vocabulary.question import QUESTIONS, Sort
from reldsl.language import tree

_LOWER = {"lower", "low", "lowest", "lo", "lb", "l", "min", "minimum", "worst", "pessimistic", "lowerbound"}
_UPPER = {"upper", "high", "highest", "hi", "ub", "u", "max", "maximum", "optimistic", "upperbound"}
_BETTER_WHEN_LESS = ("unreliability", "unavailability", "hazard", "cumulative_hazard")
_BETTER_WHEN_MORE = ("reliability", "availability", "mttf", "reliable_life", "mean_residual_life")


def in_unit(quantity: Quantity, unit: str, sort: Sort) -> Quantity:
    """In the unit of the key. If that is not known, only a word such as `million` counts."""
    if not unit:
        return quantity.times(measure_of(quantity.unit).multiple)
    # A chance is never kept as a percentage, whatever stands beside its box.
    if quantity.is_percentage and not quantity.unit:
        return quantity.times(Fraction(100)) if measure_of(unit).multiple == Fraction(1, 100) and not sort.is_chance else quantity
    if quantity.unit and sort.is_chance and not measure_of(unit).powers:
        return quantity.times(measure_of(quantity.unit).multiple)
    factor = quantity.factor_to(unit, sort.is_count)
    if factor is None:
        raise Doubt(
            f"The answer is in {code(unit)}, and {code(quantity.unit)} cannot be converted into that. "
            f"Give it in {code(unit)}.",
            "has another unit than the question",
            "wrong unit",
        )
    return quantity.times(factor)


def in_order(items: Sequence[Quantity], places: Sequence[set[str]]) -> list[Quantity]:
    """An item whose label names one place goes there. The others fill the rest, in the order given."""
    if len(items) != len(places):
        return list(items)
    placed: dict[int, Quantity] = {}
    others = []
    for item in items:
        words = _words(item.label)
        named = [i for i, names in enumerate(places) if words & names]
        if len(named) != 1:
            others.append(item)
        elif placed.setdefault(named[0], item) is not item:
            raise Doubt(f"Two numbers have the label {code(item.label)}. Give each its own.", "repeats a label")
    return [placed[i] if i in placed else others.pop(0) for i in range(len(items))]


def places_in(problem: Problem, key: object) -> list[set[str]]:
    """The words by which a student may name each number of a list."""
    name, arguments, _ = problem.request
    size = len(numbers_in(key))
    if getattr(key, "_fields", ()) == ("lower", "upper") and size == 2:
        cuts, paths = ({"cut", "cuts"}, {"path", "paths"}) if name == "bounds" else (set(), set())
        return [_LOWER | cuts, _UPPER | paths]
    if name == "signature":
        return [{f"s{i + 1}"} for i in range(size)]
    evaluation = problem.source.model.evaluation
    asked = evaluation.read(problem.ask)
    if isinstance(asked, tree.Name):
        asked = evaluation.values.followed(asked)
    if isinstance(asked, tree.List):
        return [{_name_of(item)} for item in asked.items]
    if isinstance(asked, tree.Call) and asked.word in ("minimize", "maximize"):
        return [{_name_of(each.variable)} for each in asked.arguments if isinstance(each, tree.Range)]
    times = arguments.get("t")
    return [{f"{float(time):g}"} for time in times] if isinstance(times, list) else []


def refuse_contradiction(quantity: Quantity, problem: Problem, key: float) -> None:
    """A number that is called the opposite of what was asked, or that is a bound where none was asked for."""
    name = problem.request.name
    opposite = name and QUESTIONS[name].opposite
    label = re.sub(r"^(?:the )?(?:system )?|\(.*", "", quantity.label.lower()).strip()
    if opposite and label == opposite:
        raise Doubt(
            f"This is labelled as the {opposite}, and the question asks for the {name}. Give that.",
            "is labelled as another measure",
            "labelled as the opposite",
        )
    if quantity.bound and quantity.bound not in _bounds_allowed(problem, key):
        raise Doubt(
            f"This gives a bound, with `{quantity.bound}`, and not the value that was asked for. Give the number alone.",
            "gives a bound in place of a value",
            "a bound for a value",
        )


def _bounds_allowed(problem: Problem, key: float) -> tuple[str, ...]:
    """`n >= 6` answers a question about the least n that will do."""
    name, arguments, _ = problem.request
    is_least = {"lower": True, "upper": False, "reliable_life": False}.get(name)
    if name == "solve":
        goal = arguments["goal"]
        word = _name_of(goal.sides[0])
        sign = ">" if word in _BETTER_WHEN_MORE else "<" if word in _BETTER_WHEN_LESS else ""
        sign = sign if goal.operators[0] == "==" else goal.operators[0][0]
        with suppress(SpecError):
            # A little less than the key is still in range where a little more, for a chance, might not be.
            below = problem.model.given(**{arguments["name"]: key - abs(key) * 1e-4}) if isinstance(key, float) else None
            if below is None:
                is_least = True
            elif sign:
                left, right = map(below.evaluation.values.known_number, goal.sides)
                is_least = (left < right) == (sign == ">")
    if is_least is None:
        return ()
    sign = ">" if is_least else "<"
    return (f"{sign}=",) if isinstance(key, int) else (f"{sign}=", sign)


def _name_of(node: tree.Expression) -> str:
    name = node.name if isinstance(node, tree.Name) else node.word if isinstance(node, tree.Call) else ""
    return name if name in QUESTIONS else name.lower().replace("_", "")


def _words(label: str) -> set[str]:
    """`R_low(10)` has `r`, `low`, `rlow` and `10`."""
    names = re.findall(r"[^\W\d]\w*", label.lower())
    numbers = {f"{float(number):g}" for number in re.findall(r"(?<![\w.])[0-9]+\.?[0-9]*", label)}
    return {word for name in names for word in (name, name.replace("_", ""), *name.split("_"))} | numbers
