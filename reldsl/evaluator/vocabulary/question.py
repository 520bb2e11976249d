"""The table of questions, and the reading of one from its text. Most entries are made by a method of `Model`."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from itertools import takewhile
from typing import Any, NamedTuple, ParamSpec, TypeVar

from reldsl.errors import Span, SpecError
from reldsl.evaluator.arithmetic.exact import known
from reldsl.evaluator.vocabulary.parameters import NO_UNIT, TIME, Numerical, Parameter, Scope
from reldsl.evaluator.vocabulary.signatures import OF, Signature
from reldsl.language import tree
from reldsl.language.parser import parse_items
from reldsl.limits import deep_recursion

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

MOMENTS = ("mean", "variance", "sd", "median", "quantile")  # which a lone distribution or a count has too
OPTIMA = ("minimize", "maximize", "minimum", "maximum")

# The kind of answer that a student gives, by the type that the method returns.
_GIVES = {
    **dict.fromkeys(["float", "int", "Numbers"], "number"),
    **dict.fromkeys(["Bounds", "list[float]"], "list"),
    "list[NameSet]": "sets",
    "Expr": "formula",
    "StructureFunction": "structure",
    "Ageing": "words",
    "Importance": "importance",
}


class Sort(NamedTuple):
    """What a number is of. `power` is that of time in its unit, if that is known."""

    power: int | None = None
    is_chance: bool = False
    is_count: bool = False


UNKNOWN, PURE, CHANCE, COUNT = Sort(), Sort(NO_UNIT), Sort(NO_UNIT, is_chance=True), Sort(NO_UNIT, is_count=True)
A_TIME, A_RATE = Sort(TIME), Sort(-TIME)


@dataclass(frozen=True, kw_only=True)
class Question(Signature):
    gives: str
    answer: Callable[..., Any]  # given a model and the arguments
    sort: Sort
    opposite: str  # the question whose answer is 1 minus this one's, if there is one


QUESTIONS: dict[str, Question] = {}


def question(
    *examples: str, sort: Sort = UNKNOWN, opposite: str = "", takes_of: bool = True, **parameters: Parameter
) -> Callable[[Callable[Arguments, Answer]], Callable[Arguments, Answer]]:
    """Enter a function of a model in the table. `parameters` say how each of its arguments is read from text.

    With `takes_of`, it is about the system, and gains the argument `of` to name another.
    """

    def enter(method: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
        signature = inspect.signature(method)
        declared = [p for p in signature.parameters.values() if p.name in parameters]
        many = next((name for name, reader in parameters.items() if reader is over_ranges), None)

        @wraps(method)
        def answer(model: Any, /, *arguments: Any, **named: Any) -> Answer:
            with deep_recursion():
                if takes_of and (of := named.pop(OF, None)) is not None:
                    model = type(model)(model.evaluation.about(of if isinstance(of, tuple) else parse_question(of)))
                return method(model, *arguments, **named)

        if takes_of:
            keyword = inspect.Parameter(OF, inspect.Parameter.KEYWORD_ONLY, default=None, annotation="str | None")
            vars(answer)["__signature__"] = signature.replace(parameters=[*signature.parameters.values(), keyword])
        name = method.__name__.removesuffix("_")
        QUESTIONS[name] = Question(
            name=name,
            meaning=(method.__doc__ or "").partition("\n")[0],
            examples=examples,
            parameters=parameters | ({OF: subject} if takes_of else {}),
            leading=tuple(p.name for p in declared if p.kind is p.POSITIONAL_OR_KEYWORD and not many),
            required=tuple(p.name for p in declared if p.default is p.empty),
            many=many,
            choices=tuple(name for name, reader in parameters.items() if reader is word),
            gives=_GIVES[method.__annotations__["return"]],
            answer=answer,
            sort=sort,
            opposite=opposite,
        )
        return answer  # type: ignore[return-value]

    return enter


class Request(NamedTuple):
    """A question with its arguments worked out. `Evaluation.answer` answers it."""

    name: str
    arguments: dict[str, Any]
    span: Span


def is_about_a_system(name: str) -> bool:
    return OF in QUESTIONS[name].parameters


def subject_of(call: tree.Call) -> tree.Expression | None:
    """What its `of=` names."""
    return next((a.value for a in call.arguments if isinstance(a, tree.Named) and a.parameter == OF), None)


def parse_question(text: str) -> tree.Expression:
    if isinstance(text, str) and not text.strip(" ?\n"):
        raise SpecError("The question is empty. Write, for example, `reliability`.")
    first, *others = parse_items(text)
    if others:
        raise SpecError("Ask one question at a time, or put them in square brackets.", others[0].span)
    return first


def read_request(call: tree.Call, values: Scope) -> Request:
    entry = QUESTIONS[call.word]
    written = entry.bind_all(call)
    with deep_recursion():
        arguments = {name: entry.parameters[name](values, argument, name) for name, argument in written.items()}
    return Request(entry.name, arguments, call.span)


def _times(values: Scope, expression: tree.Expression, name: str) -> float | list[float]:
    value = values.of(expression)
    if isinstance(value, list) and not any(isinstance(item, list) for item in value):
        return [float(known(item)) for item in value]
    return float(values.known_number(expression))


time = Numerical(lambda values, expression, _: float(values.known_number(expression)), TIME)
times = Numerical(_times, TIME)
share = Numerical(lambda values, expression, _: values.known_number(expression), NO_UNIT)
whole_number = Numerical(lambda values, expression, name: values.whole_number(expression, f"`{name}`"), NO_UNIT)


def word(values: Scope, expression: tree.Expression, name: str) -> str:
    return expression.name if isinstance(expression, tree.Name) else expression.span.text


def subject(values: Scope, expression: tree.Expression, name: str) -> tree.Expression:
    return expression


def pair(values: Scope, expression: tree.Expression, name: str) -> list[Any]:
    value: Any = values.of(expression)
    value = [known(end) for end in value] if isinstance(value, list) else []
    if not (len(value) == 2 and type(value[0]) is type(value[1]) and value[0] <= value[1]):
        raise SpecError(
            "A pair of bounds is needed here, with the lower first, such as `bounds(100)`.", expression.span
        )
    return value


class Ranged(NamedTuple):
    """The arguments of `sum`, `minimize` and their like."""

    expression: tree.Expression
    ranges: tuple[tree.Range, ...]
    constraints: tuple[tree.Comparison, ...]


def over_ranges(values: Scope | None, arguments: tuple[tree.Expression, ...], name: str) -> Ranged:
    expression, *others = arguments
    ranges = tuple(takewhile(lambda argument: isinstance(argument, tree.Range), others))
    constraints = others[len(ranges) :]
    if isinstance(expression, tree.Argument) or not ranges:
        raise SpecError(
            "An expression comes first, and then a range for a name in it: `T in [1, 3000]` for an interval, or "
            "`n in 1 to 5` for whole numbers.",
            (others[0] if others and not isinstance(expression, tree.Argument) else expression).span,
        )
    for constraint in constraints:
        if not isinstance(constraint, tree.Comparison):
            raise SpecError("After all the ranges come only comparisons, such as `a + b <= 5`.", constraint.span)
    seen = set()
    for variable, *_ in ranges:
        if variable.name in seen:
            raise SpecError(f"`{variable.name}` has two ranges. Remove one.", variable.span)
        seen.add(variable.name)
    return Ranged(expression, ranges, tuple(constraints))  # type: ignore[arg-type]


def read_comparison(written: str | tree.Expression, entry: str) -> tree.Comparison:
    """The comparison in `solve` or `probability`, which a Python caller gives as text."""
    if not isinstance(written, tuple):
        call = parse_question(f"{entry}({written})")
        written = call.arguments[0] if isinstance(call, tree.Call) and len(call.arguments) == 1 else call
    if not isinstance(written, tree.Comparison):
        raise SpecError(f"`{entry}` needs a comparison with `==`, `<=` or `>=`. {QUESTIONS[entry].usage}", written.span)
    return written
