"""A structure function written as arithmetic on zeros and ones, turned into blocks."""

from collections.abc import Sequence

import numpy as np

from reldsl.coursework.readers.formula_reader import check_is_arithmetic, value_of
from reldsl.coursework.readers.text import code
from reldsl.errors import LimitError, SpecError, listed
from reldsl.evaluator.questions.answers import in_natural_order
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.language import tree
from reldsl.language.rewriting import nodes_in
from reldsl.limits import MAX_ANSWER_BLOCKS, MAX_ANSWER_VARIABLES


class NotAStructure(SpecError):
    """Arithmetic that can be read, but that no system has as its structure function."""


def is_arithmetic(node: tree.Expression) -> bool:
    is_extreme = isinstance(node, tree.Call) and node.word in ("min", "max")
    return is_extreme or isinstance(node, tree.Sum | tree.Product | tree.Power)


def as_blocks(expression: tree.Expression) -> tree.Expression:
    try:
        return _piece_by_piece(expression)
    except NotAStructure:
        # In `min(1, X + Y)` the pieces are no structures, although the whole is one.
        return _from_truth_table(expression)


def state_in_words(failed: Sequence[str], names: Sequence[str]) -> str:
    """Which components have failed and which work."""
    working = [name for name in names if name not in failed]
    if not failed or not working:
        return "every component has failed" if failed else "every component works"
    rest = "the others work" if len(working) > 8 else f"{listed(working)} work{'s' * (len(working) == 1)}"
    return f"{listed(failed, most=30)} {'has' if len(failed) == 1 else 'have'} failed and {rest}"


def _piece_by_piece(node: tree.Expression) -> tree.Expression:
    """Products, `min`, `max` and `1 - (1 - X)*(1 - Y)` keep their shape, so that they are drawn as they were meant."""
    if isinstance(node, tree.Name) or (isinstance(node, tree.Call) and node.word in WORDS):
        return node
    word, parts = "series", _factors(node)
    if isinstance(node, tree.Call) and node.word in ("min", "max"):
        word, parts = "series" if node.word == "min" else "parallel", list(node.arguments)
    elif inner := _one_minus(node):
        complements = [_one_minus(factor) for factor in _factors(inner)]
        word, parts = "parallel", [part for part in complements if part and all(complements)]
    if not parts:
        return _from_truth_table(node)
    return tree.Call(word, tuple([_piece_by_piece(part) for part in parts]), node.span)


def _factors(node: tree.Expression) -> list[tree.Expression]:
    if isinstance(node, tree.Product) and all(operator == "*" for operator, _ in node.factors):
        return [factor for _, factor in node.factors]
    return []


def _one_minus(node: tree.Expression) -> tree.Expression | None:
    match node:
        case tree.Sum([("+", tree.Number(1)), ("-", other)] | [("-", other), ("+", tree.Number(1))]):
            return other
    return None


def _from_truth_table(expression: tree.Expression) -> tree.Expression:
    """The minimal paths of any arithmetic. Bit i of a state's number is 1 when the i-th component works."""
    nodes = nodes_in([expression])
    for node in nodes:
        check_is_arithmetic(node)
    uses = {node.name: node for node in nodes if isinstance(node, tree.Name)}
    names = in_natural_order(uses)
    if len(names) > MAX_ANSWER_VARIABLES:
        raise LimitError(
            f"A sum in more than {MAX_ANSWER_VARIABLES} components is past the limit (MAX_ANSWER_VARIABLES). "
            "Write the system with blocks, or with `min` and `max`."
        )
    states = np.arange(2 ** len(names))
    values = value_of(expression, {name: (states >> i & 1).astype(float) for i, name in enumerate(names)})
    values = np.broadcast_to(values, states.shape)

    def refuse(problem: str, where: np.ndarray) -> None:
        if where.any():
            state = max(states[where].tolist(), key=int.bit_count)
            failed = [name for i, name in enumerate(names) if not state >> i & 1]
            raise NotAStructure(problem.format(state_in_words(failed, names)))

    works = np.abs(values - 1) < 1e-9
    refuse("A structure function is 0 or 1, but yours is neither when {}.", ~works & ~(np.abs(values) < 1e-9))
    refuse("Yours is 1 when {}. A variable is 1 when its component works, and 0 when it fails.", works & (states == 0))
    is_minimal = works.copy()
    for i, name in enumerate(names):
        without = works[states & ~(1 << i)] & (states >> i & 1 == 1)
        refuse(f"Yours is 0 when {{}}, yet 1 if {code(name)} fails too. No failure mends a system.", without & ~works)
        is_minimal &= ~without
    refuse("Yours is 0 even when {}.", ~works & (states == states[-1]))
    if np.bitwise_count(states[is_minimal]).sum() > MAX_ANSWER_BLOCKS:
        raise LimitError("This has too many minimal paths to be read as arithmetic (MAX_ANSWER_BLOCKS). Use blocks.")
    paths = [tuple(uses[name] for i, name in enumerate(names) if state >> i & 1) for state in states[is_minimal]]
    return tree.Call("paths", tuple(tree.Set(path, expression.span) for path in paths), expression.span)
