"""A system, written with blocks, as a network or as arithmetic. It is a spec of its own, apart from the exercise's."""

import re
from collections.abc import Collection
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from reldsl.api import Model
from reldsl.cells import magic_in
from reldsl.coursework.readers.algebra import as_blocks, is_arithmetic
from reldsl.coursework.readers.logic import FAILURE, WORKING, Sense, as_joins, is_sum_of_products
from reldsl.coursework.readers.structure_text import in_the_language
from reldsl.coursework.readers.text import cannot_ask, code, refuse_question, without_left_side
from reldsl.errors import LimitError, SpecError
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.specs.resolver import names_in, resolve, uses_of
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.word import LAWS, WORDS, Joining, joining, word_at
from reldsl.evaluator.words.curves import ByCurve
from reldsl.evaluator.words.distributions import Exponential
from reldsl.evaluator.words.fit import Fit
from reldsl.language import tree
from reldsl.language.parser import parse
from reldsl.language.rewriting import everywhere, nodes_in, with_children, with_statements
from reldsl.limits import MAX_ANSWER_BLOCKS
from reldsl.structure.blocks import Block, Group, KOfN, Network, Series, bottom_up


class ReadSystem(NamedTuple):
    model: Model
    forms: frozenset[str] = frozenset()  # of "network", "blocks", "gates", "sets", "arithmetic", "extremes", "logic"
    sense: Sense | None = None  # in which its logic was read, if it has any and the sense is known

    def __str__(self) -> str:
        written = self._written(self.model.evaluation.system.top)
        if self.sense:
            return f"the system {code(written)}, taking each name to say that its part {self.sense.says}"
        if "logic" in self.forms:
            words = {"series(": "AND(", "parallel(": "OR(", "kofn(": "VOTE("}
            return f"the logic {code(re.sub(r'[a-z_]+[(]', lambda word: words.get(word[0], word[0]), written))}"
        return f"the system {code(written)}"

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


def read_system(text: str, components: Collection[str] | None = None, sense: Sense | None = None) -> ReadSystem:
    """`components` are the names of the exercise's, which stay components whatever the answer declares.

    `sense` says whether the exercise speaks of working or of failure, which `and` and `or` do not.
    """
    first, _, rest = text.partition("\n")
    text = rest if magic_in(first) else text
    bases = None if components is None else set(map(base_name, components))
    try:
        system = _read(text, bases, sense)
        if bases is None or {base_name(part.name) for part in system.model.evaluation.system.laws} <= {*bases, "_"}:
            return system
    except LimitError:
        raise
    except SpecError:
        # Among blocks, a space between two names is more likely a lost comma than a product.
        is_in_blocks = any(word in WORDS for word in re.findall(r"(\w+)\(", text))
        if is_in_blocks and any({*pair} <= {*(bases or ())} for pair in re.findall(r"(\w+) +(?=(\w+))", text)):
            raise
        # Otherwise the reading below says what is wrong, if it is in no other form.
    written = in_the_language(text, components, sense)
    return _read(written.text, bases, written.sense, written.is_logic)


def _read(text: str, components: Collection[str] | None, sense: Sense | None, is_logic: bool = False) -> ReadSystem:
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

    nodes = nodes_in([*names.bare, *[names.declarations[name].value for name in subsystems]])
    arithmetic = [node for node in nodes if is_arithmetic(node) and names_in(node)]
    # No structure function is a plain sum, so in a fault tree `+` can only mean `or`.
    if sense is FAILURE and all(map(is_sum_of_products, arithmetic)):
        is_logic = is_logic or any(isinstance(node, tree.Sum) for node in arithmetic)
    elif sense is FAILURE and is_logic:
        raise SpecError("This mixes logic with other arithmetic. Join all the events with `and` and `or`.")
    logic = (sense or WORKING) if is_logic else None

    statements: list[tree.Statement] = []
    for statement in spec.statements:
        if isinstance(statement, tree.Declaration):
            is_subsystem = statement.names[0].name in subsystems
            statements.append(
                statement._replace(value=_in_blocks(statement.value, logic)) if is_subsystem else statement
            )
        elif not isinstance(statement, tree.Question):
            statements.append(statement if isinstance(statement, tree.TimeUnit) else _in_blocks(statement, logic))
    spec = with_statements(spec._replace(statements=tuple(statements)), everywhere(_unfitted))
    _check_size(spec)
    model = Model(spec)
    model.evaluation.system  # noqa: B018 (a spec with no system is refused here)
    forms = {_form_of(word) for node in nodes if (word := joining(node))}
    if is_logic or arithmetic:
        forms.add("gates" if logic is FAILURE else "logic" if is_logic else "arithmetic")
    if any(isinstance(node, tree.Call) for node in arithmetic):
        forms.add("extremes")
    return ReadSystem(model, frozenset(forms), sense if is_logic else None)


def _form_of(word: Joining) -> str:
    return "network" if word.block is Network else "gates" if word.is_gate else "sets" if word.sets else "blocks"


def _is_vote(node: tree.Expression) -> bool:
    return (word := joining(node)) is not None and word.block is KOfN


def _in_blocks(node: tree.Expression, logic: Sense | None) -> tree.Expression:
    """An expression that stands where a block does, with any arithmetic in components written as blocks."""
    if is_arithmetic(node) and names_in(node):
        node = as_joins(node, logic) if logic and is_sum_of_products(node) else as_blocks(node)
    inner = partial(_in_blocks, logic=logic)
    match node:
        case tree.Call(_, (k, *parts)) if _is_vote(node):
            return node._replace(arguments=(k, *map(inner, parts)))
        case tree.Copies():
            return node._replace(original=inner(node.original))
        case tree.Set() | tree.Link() | tree.Pair():
            return with_children(node, inner)
        case tree.Call() if (word := word_at(node)) and word.holds_blocks:
            return with_children(node, inner)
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
