"""The table of questions, and the reading of one from its text. Each entry is made by a method of `Model`."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from reldsl.errors import Span, SpecError, listed
from reldsl.evaluator.arithmetic.exact import known
from reldsl.evaluator.vocabulary.parameters import Parameter, Scope
from reldsl.evaluator.vocabulary.signatures import Signature
from reldsl.evaluator.vocabulary.suggestions import for_question
from reldsl.language import tree
from reldsl.language.parser import parse_items
from reldsl.limits import deep_recursion

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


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


@dataclass(frozen=True, kw_only=True)
class Question(Signature):
    gives: str


QUESTIONS: dict[str, Question] = {}


def question(
    *examples: str, **parameters: Parameter
) -> Callable[[Callable[Arguments, Answer]], Callable[Arguments, Answer]]:
    """Enter a method in the table. `parameters` say how each of its arguments is read from text."""

    def enter(method: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
        declared = [p for p in inspect.signature(method).parameters.values() if p.name in parameters]
        QUESTIONS[method.__name__] = Question(
            name=method.__name__,
            meaning=(method.__doc__ or "").partition("\n")[0],
            examples=examples,
            parameters=parameters,
            leading=tuple(p.name for p in declared if p.kind is p.POSITIONAL_OR_KEYWORD),
            required=tuple(p.name for p in declared if p.default is p.empty),
            choices=tuple(name for name, reader in parameters.items() if reader is word),
            gives=_GIVES[method.__annotations__["return"]],
        )

        @wraps(method)
        def answer(*arguments: Arguments.args, **named: Arguments.kwargs) -> Answer:
            with deep_recursion():
                return method(*arguments, **named)

        return answer

    return enter


class Request(NamedTuple):
    """A question with its arguments worked out: `getattr(model, name)(**arguments)` answers it."""

    name: str
    arguments: dict[str, Any]
    span: Span


def parse_question(text: str) -> tree.Expression:
    if isinstance(text, str) and not text.strip(" ?\n"):
        raise SpecError("The question is empty. Write, for example, `reliability`.")
    first, *others = parse_items(text)
    if others:
        raise SpecError("Ask one question at a time.", others[0].span)
    return first


def as_call(asked: tree.Expression) -> tree.Call:
    """A question as a call of a word in the table. `mttf` is short for `mttf()`."""
    if isinstance(asked, tree.Name):
        asked = tree.Call(asked.name.lower(), (), asked.span)
    if not isinstance(asked, tree.Call):
        advice = " For 1 minus the reliability, ask for `unreliability`." * isinstance(asked, tree.Sum)
        raise SpecError(
            f"A question is one word, with any values in brackets, as in `reliability(100)`.{advice}", asked.span
        )
    if asked.word not in QUESTIONS:
        advice = for_question(asked.word, QUESTIONS) or f" The questions are {listed(QUESTIONS, most=40)}."
        raise SpecError(f"`{asked.word_span.text}` is not a question.{advice}", asked.word_span)
    return asked


def has_a_time(asked: tree.Expression) -> bool:
    """Whether a question gives a time, itself or in the goal of `solve`."""
    if not (isinstance(asked, tree.Call) and asked.word in QUESTIONS):
        return isinstance(asked, tree.Comparison) and any(map(has_a_time, asked.sides))
    unnamed = [argument for argument in asked.arguments if not isinstance(argument, tree.Named)]
    named = [argument.parameter for argument in asked.arguments if isinstance(argument, tree.Named)]
    return "t" in [*QUESTIONS[asked.word].leading[: len(unnamed)], *named] or any(map(has_a_time, unnamed))


def read_request(asked: str | tree.Expression, values: Scope) -> Request:
    call = as_call(asked if isinstance(asked, tuple) else parse_question(asked))
    entry = QUESTIONS[call.word]
    written = entry.bind_all(call)
    with deep_recursion():
        arguments = {name: entry.parameters[name](values, argument, name) for name, argument in written.items()}
    return Request(entry.name, arguments, call.span)


def number(values: Scope, expression: tree.Expression, name: str) -> float:
    return float(values.known_number(expression))


def exact_number(values: Scope, expression: tree.Expression, name: str) -> Any:
    return values.known_number(expression)


def whole_number(values: Scope, expression: tree.Expression, name: str) -> int:
    return values.whole_number(expression, f"`{name}`")


def times(values: Scope, expression: tree.Expression, name: str) -> float | list[float]:
    value = values.of(expression)
    return [float(known(item)) for item in value] if isinstance(value, list) else number(values, expression, name)


def word(values: Scope, expression: tree.Expression, name: str) -> str:
    return expression.name if isinstance(expression, tree.Name) else expression.span.text


def read_comparison(written: str | tree.Expression, entry: str) -> tree.Comparison:
    """The comparison in `solve` or `probability`, which a Python caller gives as text."""
    if not isinstance(written, tuple):
        call = parse_question(f"{entry}({written})")
        written = call.arguments[0] if isinstance(call, tree.Call) and len(call.arguments) == 1 else call
    if not isinstance(written, tree.Comparison):
        raise SpecError(f"`{entry}` needs a comparison with `==`, `<=` or `>=`. {QUESTIONS[entry].usage}", written.span)
    return written
