"""Names: which are declared, which are symbols, and an order in which each comes after those that it uses."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from reldsl.errors import LimitError, SpecError, circular
from reldsl.evaluator import words  # noqa: F401 (which fills the table)
from reldsl.evaluator.arithmetic.decimals import CONSTANTS
from reldsl.evaluator.specs.timekeeping import Clock, clock_of
from reldsl.evaluator.specs.wording import as_declared, bound_in
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.word import question_at, word_at
from reldsl.language import tree
from reldsl.limits import MAX_NESTING, deep_recursion

INFINITY = "inf"  # at the end of a range, unless the spec has such a name


@dataclass(slots=True)
class Uses:
    """What some expressions hold. The names are the spec's: not those that a word gives a meaning of its own."""

    names: list[tree.Name] = field(default_factory=list)  # outside any question
    asked_about: list[tree.Name] = field(default_factory=list)  # inside one
    units: list[tree.Measured] = field(default_factory=list)  # outside any question
    questions: list[tree.Call] = field(default_factory=list)
    may_ask: bool = False  # whether a call has the word of a question, as a lifetime `hazard(...)` does too


@dataclass(frozen=True)
class Resolved:
    text: str
    declarations: dict[str, tree.Declaration]  # in the order of the text
    order: tuple[str, ...]  # each after the names that it uses, and those of one declaration together
    bare: tuple[tree.Expression, ...]
    questions: tuple[tree.Question, ...]
    used: frozenset[str]  # by a declaration or a bare expression, outside any question
    symbols: dict[str, tree.Name]  # names with no value, each with its first use
    answers: frozenset[str]  # the names whose values rest on a question
    time_unit: tuple[tree.TimeUnit, ...]  # the line that sets it, if there is one
    clock: Clock

    @cached_property
    def statements(self) -> list[tree.Declaration]:
        """Each declaration once, however many names it has."""
        return list({id(declaration): declaration for declaration in self.declarations.values()}.values())

    @cached_property
    def expressions(self) -> list[tree.Expression]:
        """The declared values and the bare expressions."""
        return [*[declaration.value for declaration in self.statements], *self.bare]

    @cached_property
    def asked_about(self) -> frozenset[str]:
        in_questions = [use for asked, _ in self.questions for use in names_in(asked, with_choices=True)]
        return frozenset(use.name for use in [*in_questions, *uses_of(self.expressions).asked_about])

    @cached_property
    def _needs(self) -> dict[str, frozenset[str]]:
        each = {id(d): frozenset(use.name for use in names_in(d.value)) for d in self.statements}
        return {name: each[id(declaration)] for name, declaration in self.declarations.items()}

    def needed_by(self, names: Iterable[str]) -> set[str]:
        """These names, and all on which their values rest, however indirectly."""
        needed = set(names)
        pending = list(needed)
        while pending:
            uses = self._needs.get(pending.pop(), frozenset()) - needed
            needed |= uses
            pending += uses
        return needed

    def needs(self, name: str, other: str) -> bool:
        return other in self.needed_by([name])

    def resting_on(self, changed: frozenset[str]) -> set[str]:
        """These names, and those that are declared in terms of them."""
        resting = set(changed)
        for name in self.order:
            if not resting.isdisjoint(self._needs[name]):
                resting.add(name)
        return resting

    def has(self, name: str) -> bool:
        return name in self.declarations or name in self.symbols


def resolve(spec: tree.Spec) -> Resolved:
    declarations = _declarations(spec)
    bare = [s for s in spec.statements if not isinstance(s, tree.Declaration | tree.Question | tree.TimeUnit)]
    questions = tuple(s for s in spec.statements if isinstance(s, tree.Question))

    # A declaration may have thousands of names, so each is gone through once, under its first.
    firsts = {name: d for name, d in declarations.items() if name == d.names[0].name}
    with deep_recursion():
        uses = {name: _uses_as_declared(d.value, d.slider) for name, d in firsts.items()}
        bare_uses = [_uses_as_declared(expression) for expression in bare]
        every = [*uses.values(), *bare_uses]
        symbols: dict[str, tree.Name] = {}
        for use in [use for each in every for use in each.names]:
            if use.name not in declarations and use.name.lower() not in CONSTANTS:
                symbols.setdefault(use.name, use)

        def worded(node: Any) -> Any:
            return node and as_declared(node, lambda name: name in declarations or name in symbols)

        for name, declaration in firsts.items():
            if uses[name].may_ask:
                declaration = declaration._replace(value=worded(declaration.value), slider=worded(declaration.slider))
                declarations.update({name: declaration for name, _ in declaration.names})
        bare = [worded(node) if each.may_ask else node for node, each in zip(bare, bare_uses, strict=True)]
    order = _in_order({name: each.names + each.asked_about for name, each in uses.items()}, declarations)
    answers: set[str] = set()
    for name in order if any(each.questions for each in every) else ():
        own = uses_of([declarations[name].value])
        if own.questions or any(use.name in answers for use in own.names):
            answers.add(name)
    used = frozenset(use.name for each in every for use in each.names)
    lines = tuple(s for s in spec.statements if isinstance(s, tree.TimeUnit))
    clock = clock_of(lines, [unit for each in every for unit in each.units])
    return Resolved(
        spec.text, declarations, order, tuple(bare), questions, used, symbols, frozenset(answers), lines, clock
    )


def uses_of(expressions: Sequence[tree.Expression], with_choices: bool = False) -> Uses:
    uses = Uses()
    with deep_recursion():
        _gather(expressions, (), 0, uses, False, with_choices)
    return uses


def names_in(expression: tree.Expression, with_choices: bool = False) -> list[tree.Name]:
    """`with_choices` adds the words that questions choose among, and the name that `solve` solves for."""
    uses = uses_of([expression], with_choices)
    return uses.names + uses.asked_about


def _uses_as_declared(value: tree.Expression, slider: tree.List | None = None) -> Uses:
    uses, nodes = Uses(), (value, slider) if slider else (value,)
    _gather(nodes, (), 0, uses, False, False)
    if uses.may_ask:
        uses = uses_of([as_declared(node, lambda _: True) for node in nodes])
    return uses


def _gather(
    nodes: Sequence[tree.Expression], bound: tuple[str, ...], depth: int, uses: Uses, is_asked: bool, choices: bool
) -> None:
    for node in nodes:
        if type(node) is tree.Named:
            node = node.value
        if type(node) is tree.Name:
            if node.name not in bound:
                (uses.asked_about if is_asked else uses.names).append(node)
        elif type(node) is tree.Call:
            uses.may_ask |= node.word in QUESTIONS
            if entry := question_at(node):
                uses.questions.append(node)
                own = [] if choices and not entry.many else bound_in(node)
                for argument, place in zip(node.arguments, entry.places(node), strict=True):
                    if isinstance(argument, tree.Range):
                        # Its ends may use the ranges before it, but their names are the spec's until then.
                        before = own[: own.index(argument.variable.name)] if argument.variable.name in own else []
                        _gather((argument,), (*bound, *before), depth, uses, True, choices)
                    elif choices or place not in entry.choices:
                        _gather((argument,), (*bound, *own), depth, uses, True, choices)
            elif word := word_at(node):
                inside = (*bound, word.binds) if word.binds else bound
                _gather(word.expressions_in(node), inside, depth, uses, is_asked, choices)
            else:
                _gather(node.arguments, bound, depth, uses, is_asked, choices)
        elif type(node) is not tree.Number:
            if type(node) is tree.Measured and not is_asked:
                uses.units.append(node)
            # Brackets were counted before parsing, but signs, powers and `of` nest without any.
            nests = isinstance(node, tree.Power | tree.Copies) or (type(node) is tree.Sum and len(node.terms) == 1)
            if depth + nests > MAX_NESTING:
                message = f"This nests deeper than the limit of {MAX_NESTING} (MAX_NESTING). Name the inner part."
                raise LimitError(message, node.span)
            _gather(tree.children(node), bound, depth + nests, uses, is_asked, choices)


def _declarations(spec: tree.Spec) -> dict[str, tree.Declaration]:
    declarations: dict[str, tree.Declaration] = {}
    for statement in spec.statements:
        if not isinstance(statement, tree.Declaration):
            continue
        for name, span in statement.names:
            if name in declarations:
                first = declarations[name].span.line
                raise SpecError(
                    f"`{name}` is declared twice; it already has a value on line {first}. "
                    "Remove one declaration, or give the second another name.",
                    span,
                )
            declarations[name] = statement
    return declarations


def _in_order(uses: dict[str, list[tree.Name]], declarations: dict[str, tree.Declaration]) -> tuple[str, ...]:
    # For each declaration, those that it needs, and the first use of each.
    needs: dict[str, dict[str, tree.Name]] = {}
    for name, used in uses.items():
        for use in used:
            if use.name in declarations:
                needs.setdefault(name, {}).setdefault(declarations[use.name].names[0].name, use)
    if not needs:
        return tuple(declarations)
    try:
        firsts = dict.fromkeys(
            [*(name for name in uses if name not in needs), *TopologicalSorter(needs).static_order()]
        )
        return tuple([name for first in firsts for name, _ in declarations[first].names])
    except CycleError as error:
        steps = [needs[user][needed] for user, needed in pairwise(error.args[1][::-1])]
        cure = "Give one of these a value of its own, or use another name for the new thing."
        raise SpecError(f"{circular([use.name for use in (steps[-1], *steps)])} {cure}", steps[0].span) from None
