"""From the arguments of `network(...)` to its block."""

from collections import defaultdict
from collections.abc import Callable

from reldsl.errors import SpecError, SpecWarning, did_you_mean, listed
from reldsl.evaluator.specs.resolver import Resolved
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.language import tree
from reldsl.language.mistakes import refuse_decimal_commas
from reldsl.structure.blocks import Arc, Block, Network

_DEFAULT_ENDS = {"source": "s", "sink": "t"}


def network_of(call: tree.Call, block_of: Callable[[tree.Expression], Block]) -> Network:
    refuse_decimal_commas(call.arguments)
    usage = WORDS[call.word].usage
    arcs = []
    for link in call.arguments:
        if isinstance(link, tree.Link):
            block = None if link.block is None else block_of(link.block)
            arcs.append(Arc(_node(link.tail), _node(link.head), link.two_way, block))
        elif isinstance(link, tree.Pair) and isinstance(link.key, tree.Sum):
            raise SpecError("An arc needs an arrow: `a -> b` if it is one-way, `a <-> b` if two-way.", link.key.span)
        elif not isinstance(link, tree.Pair | tree.Named):
            raise SpecError(f"A network is made of arcs, each with `->` or `<->`. {usage}", link.span)
    if not arcs:
        raise SpecError(f"This network is empty: it needs at least one arc. {usage}", call.span)

    known = dict.fromkeys(node for arc in arcs for node in (arc.tail, arc.head))
    nodes: dict[str, Block] = {}
    for pair in call.arguments:
        if isinstance(pair, tree.Pair):
            node = _node(pair.key)
            if node not in known:
                raise SpecError(
                    f"No arc touches the node `{node}`.{did_you_mean(node, known) or ' Add one.'}", pair.span
                )
            if node in nodes:
                raise SpecError(f"The node `{node}` is given twice. Write `{node}: series(...)` once.", pair.span)
            nodes[node] = block_of(pair.value)
    return Network(tuple(arcs), nodes, *_ends(call, known))


def _node(expression: tree.Expression) -> str:
    if isinstance(expression, tree.Name):
        return expression.name
    if isinstance(expression, tree.Number) and expression.is_written_whole:
        return expression.span.text
    raise SpecError("A node is a name or a whole number, as in `s -> a: X1`.", expression.span)


def _ends(call: tree.Call, known: dict[str, None]) -> tuple[str, str]:
    written: dict[str, tree.Named] = {}
    for named in call.arguments:
        if isinstance(named, tree.Named):
            if named.parameter not in _DEFAULT_ENDS or named.parameter in written:
                advice = did_you_mean(named.parameter, _DEFAULT_ENDS) or " A node that can fail is written `a: N`."
                raise SpecError(f"A network takes one `source` and one `sink`, and no other name.{advice}", named.span)
            written[named.parameter] = named
    ends = _DEFAULT_ENDS | {end: _node(named.value) for end, named in written.items()}
    for end, node in ends.items():
        if node not in known:
            raise SpecError(
                f"The network's {end} is `{node}`, but no arc touches it. Its nodes are {listed(known)}. "
                f"Add an arc, or say which is the {end}, as in `{end}={list(known)[0 if end == 'source' else -1]}`.",
                written[end].span if end in written else call.word_span,
            )
    if ends["source"] == ends["sink"]:
        raise SpecError("The source and the sink are the same node. Choose two different ones.", call.word_span)
    return ends["source"], ends["sink"]


def idle_node_warning(network: Network, call: tree.Call, names: Resolved) -> SpecWarning | None:
    """Other programs draw each component as a node. Here a node is only a meeting point, unless it is given a block."""
    nodes = [node for arc in network.arcs for node in (arc.tail, arc.head) if node not in network.nodes]
    inner = [node for node in nodes if node not in (network.source, network.sink)]
    meant = [node for node in inner if node in names.declarations and node not in names.used]
    if not (idle := meant or ([] if network.inputs else inner)):
        return None
    message = f"The node `{idle[0]}` never fails. If it is a component, add `{idle[0]}: {idle[0]}` to the network"
    return SpecWarning(f"{message}, and likewise for any other.", call.word_span)


def no_route_warning(network: Network, call: tree.Call) -> SpecWarning | None:
    onward = defaultdict(list)
    for arc in network.arcs:
        onward[arc.tail].append(arc.head)
        if arc.two_way:
            onward[arc.head].append(arc.tail)
    pending = [network.source]
    while pending:
        if (node := pending.pop()) == network.sink:
            return None
        pending += onward.pop(node, [])
    message = f"No route leads from `{network.source}` to `{network.sink}`, so this network never works."
    return SpecWarning(f"{message} Check the directions of the arrows.", call.word_span)
