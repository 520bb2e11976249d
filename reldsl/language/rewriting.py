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
        case tree.Comparison(sides):
            return node._replace(sides=tuple([change(side) for side in sides]))
        case tree.Range():
            return node._replace(low=change(node.low), high=change(node.high))
        case tree.Measured(inner, unit, span) | tree.Converted(inner, unit, span):
            return type(node)(change(inner), unit, span)
    return node


def everywhere(change: Change) -> Change:
    """The same change, made to every node from the leaves up."""

    def visit(node: tree.Expression) -> tree.Expression:
        return change(with_children(node, visit))

    return visit


def with_statements(spec: tree.Spec, change: Change) -> tree.Spec:
    """The spec with each declared value and bare expression changed, and without its questions."""
    statements: list[tree.Statement] = []
    for statement in spec.statements:
        if isinstance(statement, tree.Declaration):
            statements.append(statement._replace(value=change(statement.value)))
        elif not isinstance(statement, tree.Question):
            statements.append(statement if isinstance(statement, tree.TimeUnit) else change(statement))
    return spec._replace(statements=tuple(statements))


def nodes_in(expressions: Iterable[tree.Expression]) -> list[tree.Expression]:
    nodes = list(expressions)
    for node in nodes:
        nodes += tree.children(node)
    return nodes
