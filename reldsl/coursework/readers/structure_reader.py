"""A system, written with blocks, as a network or as arithmetic. It is a spec of its own, apart from the exercise's."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from reldsl.api import Model
from reldsl.coursework.readers.algebra import as_blocks, is_arithmetic
from reldsl.coursework.readers.text import cannot_ask, code, refuse_question, without_left_side
from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.resolver import names_in, resolve, uses_of
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.word import LAWS, joining, word_at
from reldsl.evaluator.words.curves import ByCurve
from reldsl.evaluator.words.distributions import Exponential
from reldsl.evaluator.words.fit import Fit
from reldsl.language import tree
from reldsl.language.parser import parse
from reldsl.language.rewriting import everywhere, with_children, with_statements
from reldsl.limits import MAX_ANSWER_BLOCKS
from reldsl.structure.blocks import Block, Group, KOfN, Network, Series, bottom_up


class ReadSystem(NamedTuple):
    model: Model

    def __str__(self) -> str:
        return f"the system {code(self._written(self.model.evaluation.system.top))}"

    def _written(self, top: Block) -> str:
        texts: dict[Block | None, str] = {}
        for block in bottom_up(top):
            texts[block] = block.name
            if isinstance(block, Group):
                texts[block] = f"{_opening(block)}{', '.join(texts[part] for part in block.parts)})"
            elif isinstance(block, Network):
                arcs = [
                    f"{arc.tail} {'<->' if arc.two_way else '->'} {arc.head}"
                    + (f": {texts[arc.block]}" if arc.block else "")
                    for arc in block.arcs
                ]
                nodes = [f"{node}: {texts[inner]}" for node, inner in block.nodes.items()]
                ends = [f"source={block.source}"] * (block.source != "s") + [f"sink={block.sink}"] * (block.sink != "t")
                texts[block] = f"network({', '.join(arcs + nodes + ends)})"
            elif block.members:
                members = ", ".join([self._written(member) for member in block.members])
                texts[block] = f"{self.model.evaluation.system.laws[block].name}({members})"
        return texts[top]


def _opening(group: Group) -> str:
    if isinstance(group, KOfN):
        return f"vote_gate({len(group.parts) - group.k + 1}, " if group.is_gate else f"kofn({group.k}, "
    block, gate = ("series(", "or_gate(") if isinstance(group, Series) else ("parallel(", "and_gate(")
    return gate if group.is_gate else block


def base_name(name: str) -> str:
    """`tire` for the copy `tire[3]`, and `_` for any component that is written in place."""
    base = name.partition("[")[0]
    return "_" if base.startswith("_") and base[1:].isdigit() else base


def read_system(text: str, components: Collection[str] | None = None) -> ReadSystem:
    """`components` are the base names of the exercise's, which stay components whatever the answer declares."""
    if re.match(r"\w+ *(<?->|[→↔])", text):
        raise SpecError("Arcs go inside `network(...)`, as in `network(s -> a: A, a -> t: B)`.")
    spec = parse(without_left_side(text))
    names = resolve(spec)
    if (names.questions and len(names.questions) == len(spec.statements)) or uses_of(names.expressions).questions:
        raise cannot_ask()
    for bare in names.bare:
        if isinstance(bare, tree.Name | tree.Call) and bare[0] not in (components or ()):
            refuse_question(bare[0])
    parts = {name for name in [*names.symbols, *names.order] if base_name(name) in (components or names.symbols)}
    subsystems: set[str] = set()
    for name in names.order:
        uses = {use.name for use in names_in(names.declarations[name].value)}
        if name not in parts and (uses & (parts | subsystems) or (name == "system" and uses)):
            subsystems.add(name)

    statements: list[tree.Statement] = []
    for statement in spec.statements:
        if isinstance(statement, tree.Declaration):
            is_subsystem = statement.names[0].name in subsystems
            statements.append(statement._replace(value=_in_blocks(statement.value)) if is_subsystem else statement)
        elif not isinstance(statement, tree.Question):
            statements.append(statement if isinstance(statement, tree.TimeUnit) else _in_blocks(statement))
    spec = with_statements(spec._replace(statements=tuple(statements)), everywhere(_unfitted))
    _check_size(spec)
    model = Model(spec)
    model.evaluation.system  # noqa: B018 (a spec with no system is refused here)
    return ReadSystem(model)


def _is_vote(node: tree.Expression) -> bool:
    return (word := joining(node)) is not None and word.block is KOfN


def _in_blocks(node: tree.Expression) -> tree.Expression:
    """An expression that stands where a block does, with any arithmetic in components written as blocks."""
    if is_arithmetic(node) and names_in(node):
        node = as_blocks(node)
    match node:
        case tree.Call(_, (k, *parts)) if _is_vote(node):
            return node._replace(arguments=(k, *[_in_blocks(part) for part in parts]))
        case tree.Copies():
            return node._replace(original=_in_blocks(node.original))
        case tree.Set() | tree.Link() | tree.Pair():
            return with_children(node, _in_blocks)
        case tree.Call() if (word := word_at(node)) and word.holds_blocks:
            return with_children(node, _in_blocks)
    return node


def _unfitted(node: tree.Expression) -> tree.Expression:
    """Fitting and checking a curve take time, and lifetimes are not marked, so any other distribution will do."""
    if isinstance(node, tree.Call) and node.word in LAWS and issubclass(LAWS[node.word], Fit | ByCurve):
        return tree.Call(
            Exponential.name, (tree.Named("rate", tree.Number(Decimal(1), node.span), node.span),), node.span
        )
    return node


def _check_size(spec: tree.Spec) -> None:
    """Count the copies before they are made."""
    evaluation = Evaluation(spec)
    names, values = evaluation.names, evaluation.values
    sizes: dict[str, int] = {}

    def size_of(node: tree.Expression) -> int:
        if isinstance(node, tree.Name):
            return sizes.get(node.name, 1)
        word = word_at(node)
        has_parts = word and word.kind is Kind.SUBSYSTEM and (word.holds_blocks or word.many)
        if isinstance(node, tree.Call) and not has_parts:
            return 1
        inner = tree.children(node)
        if isinstance(node, tree.Copies) or (_is_vote(node) and len(inner) == 3):
            count = values.of(inner[-2])
            if isinstance(count, Decimal) and count > 1:
                return min(int(count) * size_of(inner[-1]), MAX_ANSWER_BLOCKS + 1)
        return min(1 + sum([size_of(part) for part in inner]), MAX_ANSWER_BLOCKS + 1)

    for name in names.order:
        value = names.declarations[name].value
        if not is_arithmetic(value):
            sizes[name] = size_of(value)
    if max([*sizes.values(), *[size_of(bare) for bare in names.bare]], default=0) > MAX_ANSWER_BLOCKS:
        raise LimitError(
            f"This has more blocks than the limit of {MAX_ANSWER_BLOCKS:,} for an answer (MAX_ANSWER_BLOCKS). "
            "Check the numbers of copies."
        )
