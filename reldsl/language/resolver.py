"""Names: which are declared, which are symbols, and an order in which each comes after those that it uses."""

from __future__ import annotations

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from reldsl.errors import LimitError, SpecError
from reldsl.language import tree
from reldsl.limits import MAX_NESTING

TIME = "t"


@dataclass(frozen=True)
class Resolved:
    text: str
    declarations: dict[str, tree.Declaration]  # in the order of the text
    order: tuple[str, ...]  # each after the names that it uses
    bare: tuple[tree.Expression, ...]
    questions: tuple[tree.Question, ...]
    used: frozenset[str]  # by a declaration or a bare expression
    symbols: dict[str, tree.Name]  # names with no value, each with its first use


def resolve(spec: tree.Spec) -> Resolved:
    declarations = _declarations(spec)
    bare = tuple(s for s in spec.statements if not isinstance(s, tree.Declaration | tree.Question))
    questions = tuple(s for s in spec.statements if isinstance(s, tree.Question))

    uses = {name: names_in(d.value) + (names_in(d.slider) if d.slider else []) for name, d in declarations.items()}
    every_use = [use for names in [*uses.values(), *map(names_in, bare)] for use in names]
    symbols: dict[str, tree.Name] = {}
    for use in every_use:
        if use.name not in declarations and use.name.lower() != "pi":
            symbols.setdefault(use.name, use)
    used = frozenset(use.name for use in every_use)
    return Resolved(spec.text, declarations, _in_order(uses), bare, questions, used, symbols)


def names_in(expression: tree.Expression) -> list[tree.Name]:
    """The spec's names that an expression uses: not a network's nodes, a hazard's `t` or the family of a fit."""
    found = []
    pending = [(expression, False, 0)]
    while pending:
        node, is_in_hazard, depth = pending.pop()
        if type(node) is tree.Name:
            if not (is_in_hazard and node.name == TIME):
                found.append(node)
        elif type(node) is not tree.Number:
            # Brackets were counted before parsing, but signs, powers and `of` nest without any.
            depth += isinstance(node, tree.Power | tree.Copies) or (type(node) is tree.Sum and len(node.terms) == 1)
            if depth > MAX_NESTING:
                message = f"This nests deeper than the limit of {MAX_NESTING} (MAX_NESTING). Name the inner part."
                raise LimitError(message, node.span)
            is_in_hazard = is_in_hazard or (type(node) is tree.Call and node.word == "hazard")
            pending += [(inner, is_in_hazard, depth) for inner in reversed(_operands(node))]
    return found


def _operands(node: tree.Expression) -> tuple[tree.Expression, ...]:
    if type(node) is tree.Call and node.word == "network":
        return tuple(a.value if type(a) is tree.Pair else a for a in node.arguments if type(a) is not tree.Named)
    if type(node) is tree.Call and node.word == "fit":
        return node.arguments[1:]
    return tree.children(node)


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


def _in_order(uses: dict[str, list[tree.Name]]) -> tuple[str, ...]:
    needs = {name: [use.name for use in used if use.name in uses] for name, used in uses.items() if used}
    try:
        return tuple(
            dict.fromkeys([*(name for name in uses if name not in needs), *TopologicalSorter(needs).static_order()])
        )
    except CycleError as error:
        circle = error.args[1][::-1]
        place = next(use for use in uses[circle[0]] if use.name == circle[1])
        shown = circle if len(circle) < 9 else [*circle[:4], "...", *circle[-2:]]
        raise SpecError(
            f"`{circle[0]}` is defined in terms of itself, which is circular: {' needs '.join(shown)}. "
            "Give one of these a value of its own, or use another name for the new thing.",
            place.span,
        ) from None
