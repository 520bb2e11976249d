"""Making a changed copy of a tree."""

from collections.abc import Callable, Iterable

from reldsl.language import tree

Change = Callable[[tree.Expression], tree.Expression]


def with_children(node: tree.Expression, change: Change) -> tree.Expression:
    """The node with each expression directly inside it changed."""
    match node:
        case tree.Call():
            return node._replace(arguments=tuple([change(argument) for argument in node.arguments]))
        case tree.Sum(operands) | tree.Product(operands):
            return type(node)(tuple([(sign, change(operand)) for sign, operand in operands]), node.span)
        case tree.Power(first, second) | tree.Copies(first, second):
            return type(node)(change(first), change(second), node.span)
        case tree.List(items) | tree.Set(items):
            return node._replace(items=tuple([change(item) for item in items]))
        case tree.Named() | tree.Pair():
            return node._replace(value=change(node.value))
        case tree.Link(block=block) if block is not None:
            return node._replace(block=change(block))
    return node


def everywhere(change: Change) -> Change:
    """The same change, made to every node from the leaves up."""

    def visit(node: tree.Expression) -> tree.Expression:
        return change(with_children(node, visit))

    return visit


def with_statements(spec: tree.Spec, change: Change) -> tree.Spec:
    """The spec with each declared value and bare expression changed, and without its questions."""
    statements = [
        s._replace(value=change(s.value)) if isinstance(s, tree.Declaration) else change(s)
        for s in spec.statements
        if not isinstance(s, tree.Question)
    ]
    return spec._replace(statements=tuple(statements))


def nodes_in(expressions: Iterable[tree.Expression]) -> list[tree.Expression]:
    nodes = list(expressions)
    for node in nodes:
        nodes += tree.children(node)
    return nodes
