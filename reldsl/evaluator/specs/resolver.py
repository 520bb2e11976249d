"""Names: which are declared, which are symbols, and an order in which each comes after those that it uses."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from reldsl.errors import LimitError, SpecError, circular
from reldsl.evaluator import words  # noqa: F401 (which fills the table)
from reldsl.evaluator.arithmetic.decimals import CONSTANTS
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.language import tree
from reldsl.limits import MAX_NESTING, deep_recursion


@dataclass(frozen=True)
class Resolved:
    text: str
    declarations: dict[str, tree.Declaration]  # in the order of the text
    order: tuple[str, ...]  # each after the names that it uses, and those of one declaration together
    bare: tuple[tree.Expression, ...]
    questions: tuple[tree.Question, ...]
    used: frozenset[str]  # by a declaration or a bare expression
    symbols: dict[str, tree.Name]  # names with no value, each with its first use

    @cached_property
    def statements(self) -> list[tree.Declaration]:
        """Each declaration once, however many names it has."""
        return list({id(declaration): declaration for declaration in self.declarations.values()}.values())

    @cached_property
    def asked_about(self) -> frozenset[str]:
        return frozenset(use.name for asked, _ in self.questions for use in names_in(asked))

    def needs(self, name: str, other: str) -> bool:
        """Whether the value of a declared name rests on another name, however indirectly."""
        needed, pending = {name}, [name]
        while pending and other not in needed:
            uses = {use.name for use in names_in(self.declarations[pending.pop()].value)} - needed
            needed |= uses
            pending += uses & self.declarations.keys()
        return other in needed


def resolve(spec: tree.Spec) -> Resolved:
    declarations = _declarations(spec)
    others = [s for s in spec.statements if not isinstance(s, tree.Declaration)]
    bare = tuple(s for s in others if not isinstance(s, tree.Question))
    questions = tuple(s for s in others if isinstance(s, tree.Question))

    # A declaration may have thousands of names, so each is gone through once, under its first.
    uses: dict[str, list[tree.Name]] = {}
    with deep_recursion():
        for name, (names, value, slider, _) in declarations.items():
            if name == names[0].name:
                _gather_names((value, slider) if slider else (value,), (), 0, uses.setdefault(name, []))
    every_use = [use for names in [*uses.values(), *map(names_in, bare)] for use in names]
    symbols: dict[str, tree.Name] = {}
    for use in every_use:
        if use.name not in declarations and use.name.lower() not in CONSTANTS:
            symbols.setdefault(use.name, use)
    used = frozenset(use.name for use in every_use)
    return Resolved(spec.text, declarations, _in_order(uses, declarations), bare, questions, used, symbols)


def names_in(expression: tree.Expression) -> list[tree.Name]:
    """The spec's names that an expression uses: not those that a word in it gives a meaning of its own."""
    found: list[tree.Name] = []
    with deep_recursion():
        _gather_names((expression,), (), 0, found)
    return found


def _gather_names(nodes: Sequence[tree.Expression], bound: tuple[str, ...], depth: int, found: list[tree.Name]) -> None:
    for node in nodes:
        if type(node) is tree.Named:
            node = node.value
        if type(node) is tree.Name:
            if node.name not in bound:
                found.append(node)
        elif type(node) is tree.Call:
            word = WORDS.get(node.word)
            inside = (*bound, word.binds) if word and word.binds else bound
            _gather_names(word.expressions_in(node) if word else node.arguments, inside, depth, found)
        elif type(node) is not tree.Number:
            # Brackets were counted before parsing, but signs, powers and `of` nest without any.
            nests = isinstance(node, tree.Power | tree.Copies) or (type(node) is tree.Sum and len(node.terms) == 1)
            if depth + nests > MAX_NESTING:
                message = f"This nests deeper than the limit of {MAX_NESTING} (MAX_NESTING). Name the inner part."
                raise LimitError(message, node.span)
            _gather_names(tree.children(node), bound, depth + nests, found)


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
