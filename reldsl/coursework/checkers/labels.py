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
_OPPOSITE_LABELS = {
    "reliability": r"[FQ](?![a-z])",
    "unreliability": r"[RS](?![a-z])",
    "availability": r"[UQ](?![a-z])",
    "unavailability": r"A(?![a-z])",
}
_NATURAL_BOUNDS = {"lower": ">", "upper": "<", "reliable_life": "<"}
_BETTER_WHEN_LESS = ("unreliability", "unavailability", "hazard", "cumulative_hazard")
_BETTER_WHEN_MORE = ("reliability", "availability", "mttf", "reliable_life", "mean_residual_life")


def in_unit(quantity: Quantity, unit: str, sort: Sort) -> Quantity:
    """In the unit of the key. If that is not known, only a word such as `million` counts."""
    if not unit:
        return quantity.times(measure_of(quantity.unit).multiple)
    # A chance is never kept as a percentage, whatever stands beside its box.
    if quantity.is_percentage and not quantity.unit:
        is_in_percent = measure_of(unit).multiple == Fraction(1, 100) and not sort.is_chance
        return quantity.times(Fraction(100 if is_in_percent else 1))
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


def is_bounds(key: object) -> bool:
    return getattr(key, "_fields", ()) == ("lower", "upper")


def places_in(problem: Problem, key: object) -> list[set[str]]:
    """The words by which a student may name each number of a list."""
    name, arguments, _ = problem.request
    size = len(numbers_in(key))
    if is_bounds(key) and size == 2:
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
        refuse_bound(quantity)


def with_doubt_of_label(quantity: Quantity, problem: Problem) -> Quantity:
    """Books differ in their letters, so one that usually means the opposite costs no mark."""
    opposite = _OPPOSITE_LABELS.get(problem.request.name)
    is_odd = opposite and re.match(opposite, quantity.label) and not quantity.label.startswith(problem.ask)
    return quantity._replace(doubt=quantity.doubt or "may be labelled as the opposite") if is_odd else quantity


def refuse_bound(quantity: Quantity) -> None:
    if quantity.bound:
        raise Doubt(
            f"This is a bound, with `{quantity.bound}`, and the question asks for a value. Give the number alone.",
            "gives a bound in place of a value",
            "a bound for a value",
        )


def _bounds_allowed(problem: Problem, key: float) -> tuple[str, ...]:
    """`n >= 6` answers a question about the least n that will do."""
    name = problem.request.name
    if isinstance(key, int):
        is_least = name in ("solve", "quantile", "minimize") or problem.ask.lstrip().startswith("ceil")
        return (">=",) if is_least else ()
    sign = _side_that_will_do(problem, key) if name == "solve" else _NATURAL_BOUNDS.get(name, "")
    return (sign, f"{sign}=") if sign else ()


def _side_that_will_do(problem: Problem, key: float) -> str:
    """`>` if more than the key does better than the goal of `solve`, and `<` if less does."""
    arguments = problem.request.arguments
    measure = _name_of(arguments["goal"].sides[0])
    if measure in (*_BETTER_WHEN_MORE, *_BETTER_WHEN_LESS):
        with suppress(SpecError):
            below = problem.model.given(**{arguments["name"]: key - abs(key) * 1e-4})
            left, right = map(below.evaluation.values.known_number, arguments["goal"].sides)
            return ">" if (left < right) == (measure in _BETTER_WHEN_MORE) else "<"
    return ""


def _name_of(node: tree.Expression) -> str:
    name = node.name if isinstance(node, tree.Name) else node.word if isinstance(node, tree.Call) else ""
    return name if name in QUESTIONS else name.lower().replace("_", "")


def _words(label: str) -> set[str]:
    """`R_low(10)` has `r`, `low`, `rlow` and `10`."""
    names = re.findall(r"[^\W\d]\w*", label.lower())
    numbers = {f"{float(number):g}" for number in re.findall(r"(?<![\w.])[0-9]+\.?[0-9]*", label)}
    return {word for name in names for word in (name, name.replace("_", ""), *name.split("_"))} | numbers
