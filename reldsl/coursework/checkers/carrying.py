"""A student's wrong value for a named answer, from which a later answer may follow."""

from contextlib import suppress
from decimal import Decimal

from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.number_checker import NumberChecker
from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.readers.python_values import answer_as_text
from reldsl.coursework.readers.text import within_limit
from reldsl.errors import SpecError
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.language import tree


def wrong_value(earlier: Checker, answer: object, later: Problem, asked: list[tree.Expression]) -> dict[str, Decimal]:
    """The name that `earlier` asks for with the student's value, if that is wrong and `asked` rests on the name."""
    evaluation = earlier.problem.whole.evaluation
    node = evaluation.read(earlier.problem.ask)
    name = node.asked if isinstance(node, tree.Converted) else node
    if not (isinstance(name, tree.Name) and isinstance(earlier, NumberChecker) and earlier.problem.kind == "number"):
        return {}
    with suppress(SpecError):
        own, other = evaluation.values.known_number(name), later.whole.evaluation
        # A part with a spec of its own may use the same name for something else.
        is_shared = other.values.kinds.get(name.name) is Kind.NUMBER and other.values.known_number(name) == own
        if is_shared and any(name.name in other.rests_on(other.read(each)) for each in asked):
            text = within_limit(answer_as_text(answer))
            numbers = [] if earlier.accepts(text) else [quantity.value for quantity in earlier.read(text)]
            if len(numbers) == 1 and numbers[0].is_finite():
                is_converted = name is not node and own and own.is_finite()
                return {name.name: numbers[0] * own / earlier.targets[0] if is_converted else numbers[0]}
    return {}
