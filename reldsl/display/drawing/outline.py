"""From the blocks of a system to the outline of its picture: what is shown, what it says and what state it is in."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from reldsl.display.drawing import captions
from reldsl.display.drawing.condition import Condition
from reldsl.display.drawing.folding import Folding, Run
from reldsl.display.drawing.items import Folded, Item, Joined, Link, Loaded, Stack, Switched, Web
from reldsl.display.drawing.lettering import (
    FAILURE_COLOUR,
    NAME_SIZE,
    NOTE_SIZE,
    Line,
    as_many_as_fit,
    remark,
    width_of,
)
from reldsl.display.drawing.shapes import State
from reldsl.display.style import INK
from reldsl.errors import SpecError
from reldsl.evaluator.specs.evaluation import Evaluation
from reldsl.evaluator.systems.compound import Compound
from reldsl.evaluator.vocabulary.law import Kind, Law
from reldsl.evaluator.words.loads import Cascade, StressStrength
from reldsl.evaluator.words.standby import Standby
from reldsl.prose import counted
from reldsl.structure.blocks import Block, Component, Group, KOfN, Network, Parallel, Series, components_of

MOST_CUTS_IN_A_TREE = 24
MOST_ARCS_IN_A_TREE = 40
MOST_CASCADE_UNITS = 4
NEWS_ROOM = 68.0

_WORDS: dict[type, str] = {Series: "series", Parallel: "parallel", KOfN: "vote"}
_IN_PLACE = re.compile(r"_\d+(\[\d+\])*")


@dataclass(frozen=True)
class OutlineOptions:
    is_tree: bool = False
    t: float | None = None
    values: bool = True
    every_name: bool = True  # even `_1`, for a number written in place
    collapsed: Mapping[Block, tuple[str, str]] = field(default_factory=dict)
    marked: Collection[Block] = ()


def outline(evaluation: Evaluation, condition: Condition, options: OutlineOptions) -> Item:
    return _Outliner(evaluation, condition, options).whole()


class _Outliner:
    def __init__(self, evaluation: Evaluation, condition: Condition, options: OutlineOptions) -> None:
        self.evaluation, self.laws = evaluation, evaluation.system.laws
        self.condition = condition
        self.options = options
        self.folding = Folding(condition, options.is_tree, options.collapsed)
        self.folds_repeats = options.is_tree or not self.folding.is_whole
        self.uses = Counter([condition.top])
        for block in reversed(condition.blocks):
            for part in self.folding.inside(block):
                self.uses[part] = min(2, self.uses[part] + (1 if self.folds_repeats else self.uses[block]))
        self.twins: dict[Block, int] = {}
        self.opened: set[Block] = set()
        self.chances: dict[Law, list[Line]] = {}

    def whole(self) -> Item:
        top = self.condition.top
        return self.item(top, self.folding.budget, 0, top in self.condition.carrying and not self.options.is_tree)

    def item(self, block: Block, budget: int, level: int, is_live: bool) -> Item:
        item = self._content(block, budget, level, is_live)
        item.name = item.name or block.name
        item.state = State.MARKED if block in self.options.marked else self.condition.state_of(block, is_live)
        item.flow = self._flow(is_live)
        if self.uses[block] > 1 and (self.folds_repeats or isinstance(block, Component) or not item.parts):
            item.twin = self.twins.setdefault(block, len(self.twins) + 1)
        return item

    def _flow(self, is_live: bool) -> State:
        return self.condition.path_state if is_live else State.PLAIN

    def _content(self, block: Block, budget: int, level: int, is_live: bool) -> Item:
        if block in self.options.collapsed:
            name, value = self.options.collapsed[block]
            return Item(name=name, lines=[line for line in (Line(name, NAME_SIZE), Line(value)) if line.text])
        if isinstance(block, Component) and not self.folding.inside(block):
            return self._component(block)
        if self.folds_repeats and block.name and block in self.opened:
            return Folded(lines=[*_title(block), remark("repeated")], is_repeat=True)
        if self.options.is_tree and isinstance(block, Network):
            return self._cuts(block, level)
        if not self.folding.can_open(block, budget, level):
            return self._folded(block)
        self.opened.add(block)
        if isinstance(block, Network):
            return self._web(block, budget, level, is_live)
        parts = self._parts(block, budget, level, is_live)
        if isinstance(block, Component):
            return self._compound(block, parts)
        assert isinstance(block, Group)
        word = _WORDS[type(block)]
        return Joined(lines=_title(block), parts=parts, word=word, needed=block.needed, total=len(block.parts))

    def _parts(self, block: Block, budget: int, level: int, is_live: bool) -> list[Item]:
        needed = block.needed if isinstance(block, Group) else self.laws[block].needed
        carrying = [part for part in self.folding.inside(block) if part in self.condition.carrying] if is_live else []
        live = set(carrying[:needed])
        return [
            self.item(run[0], share, level + 1, run[0] in live)
            if share and len(run) == 1
            else self._several(run, block, share, level + 1, live)
            for run, share in self.folding.shared_out(block, budget)
        ]

    def _several(self, run: Run, holder: Block, share: int, level: int, live: set[Block]) -> Item:
        """A stack of copies or, without a share of the boxes, the parts that are left out."""
        is_live = not live.isdisjoint(run)
        item = self._stack(run, holder, share, level, run[0] in live) if share else self._left_out(run)
        states = [self.condition.state_of(part, is_live) for part in run]
        is_down = (any if isinstance(holder, Series) else all)(state is State.FAILED for state in states)
        if not set(self.options.marked).isdisjoint(run):
            states = [State.MARKED]
        shown = [state for state in (State.MARKED, State.HIGHLIGHTED, State.ON_PATH) if state in states]
        item.state = State.FAILED if is_down else [*shown, State.PLAIN][0]
        item.flow = self._flow(is_live)
        return item

    def _left_out(self, run: Run) -> Item:
        return Folded(
            lines=[Line(f"{len(run):,} more", NAME_SIZE), self._news(run, f"from {run[0].name}" if run[0].name else "")]
        )

    def _stack(self, run: Run, holder: Block, share: int, level: int, is_first_live: bool) -> Item:
        first = self.item(run[0], share, level, is_first_live)
        label = run[0].batch.label if run[0].batch else ""
        title = f"{len(run):,} × {label}" if label.isidentifier() else f"{len(run):,} copies"
        joint = _WORDS.get(type(holder))
        ending = [remark(f"in {joint}")] if joint in ("series", "parallel") and not self.options.is_tree else []
        ending.append(self._news(run, _span_of(run)))
        if type(first) is Item:
            return Stack(lines=[Line(title, NAME_SIZE), *first.lines[1:], *ending], twin=first.twin)
        return Stack(lines=[Line(title, NAME_SIZE), *ending], parts=[first])

    def _news(self, hidden: Run, usual: str) -> Line:
        """The failed or highlighted components among those that are not drawn, in a line that is always there."""
        room = max(NEWS_ROOM, remark(usual).width)
        groups = {"✗ ": self.condition.failed, "★ ": self.condition.highlighted}
        inside = self._components_in(hidden) if any(groups.values()) else []
        found = {sign: names for sign, group in groups.items() if (names := [c.name for c in inside if c in group])}
        if not found:
            return remark(usual, room)
        news = [as_many_as_fit(sign, names, 1.2 * room / len(found)) for sign, names in found.items()]
        return Line("  ".join(news), NOTE_SIZE, FAILURE_COLOUR if "✗ " in found else INK, room)

    def _components_in(self, blocks: Run) -> list[Component]:
        found = components_of(Series(tuple(blocks)))
        for component in found:
            found += components_of(Series(component.members))
        return found

    def _folded(self, block: Block) -> Item:
        match block:
            case Network():
                what = f"network of {len(block.arcs):,} arcs"
            case Group() if self.options.is_tree:
                what = ""
            case KOfN():
                what = f"{block.k:,} out of {len(block.parts):,}"
            case Component():
                what = f"{self.laws[block].name} of {len(block.members):,}"
            case _:
                what = f"{_WORDS[type(block)]} of {len(block.inputs):,}"
        count = sum(not component.members for component in self._components_in([block]))
        news = self._news([block], counted(count, "event" if self.options.is_tree else "component"))
        return Folded(lines=[*_title(block), *([Line(what)] if what else []), news])

    def _component(self, component: Component) -> Item:
        name = Line(component.name, NAME_SIZE)
        if component not in self.laws:
            return Item(lines=[name])
        law = self.laws[component]
        if not self.options.values:
            return Item(lines=[name, *[Line("↻ repairable")] * (law.kind is Kind.REPAIRABLE)])
        if self._is_nameless(component):
            name = Line("", NAME_SIZE, room=name.width)
        if isinstance(law, StressStrength | Cascade) and not self.options.is_tree:
            return self._loaded(law, name)
        lines = [name, *captions.law_lines(law, component.name, self.options.is_tree), *self._chance(law)]
        if self.options.is_tree and component.members:
            lines.append(self._news(component.members, f"{len(component.members)} units"))
        return Item(lines=lines)

    def _is_nameless(self, block: Block) -> bool:
        is_named = self.options.every_name or self.uses[block] > 1 or block.name in self.evaluation.names.declarations
        return not is_named and bool(_IN_PLACE.fullmatch(block.name))

    def _chance(self, law: Law) -> list[Line]:
        if law not in self.chances:
            self.chances[law] = captions.chance_lines(law, self.options.t, self.options.is_tree)
        return self.chances[law]

    def _loaded(self, law: StressStrength | Cascade, name: Line) -> Item:
        def box(title: str, value: str) -> Item:
            return Item(lines=[remark(title), *captions.value_lines(value)])

        if isinstance(law, Cascade):
            units = [box(f"strength {i}", captions.quantity(unit)) for i, unit in enumerate(law.strengths[:100], 1)]
            if len(units) > MOST_CASCADE_UNITS:
                units[2:-1] = [Folded(lines=[Line(f"{len(units) - 3} more")])]
            factor, count = captions.argument(law, "attenuation"), "attacks"
        else:
            units, factor, count = [box("strength", captions.argument(law, "strength"))], "1", "cycles"
        how_often = [captions.value_line(f"{count}: {captions.argument(law, count)}")] * (count in law.written)
        return Loaded(
            lines=[name, *captions.law_lines(law, "", False), *how_often, *self._chance(law)],
            parts=[box("stress", captions.argument(law, "stress")), *units],
            attenuation=captions.value_line(f"×{factor}"),
        )

    def _compound(self, component: Component, parts: list[Item]) -> Item:
        """Its members in a frame that names its word. Only a standby has a switch."""
        law, name, total = self.laws[component], Line(component.name, NAME_SIZE), len(component.members)
        assert isinstance(law, Compound)
        if self._is_nameless(component):
            name = Line("", NAME_SIZE, room=width_of(component.name, NAME_SIZE))
        details = [*captions.compound_lines(law), *self._chance(law)] if self.options.values else [Line(law.name)]
        lines = [name, *details]
        if not isinstance(law, Standby):
            word = "parallel" if law.needed == 1 else "series" if law.needed == total else "vote"
            return Joined(lines=lines, parts=parts, word=word, needed=law.needed, total=total)
        in_use = next((i for i, part in enumerate(parts) if part.state is not State.FAILED), len(parts) - 1)
        return Switched(lines=lines, parts=parts, in_use=in_use)

    def _web(self, network: Network, budget: int, level: int, is_live: bool) -> Item:
        route = self.condition.route(network) if is_live else set()
        shares = iter(self.folding.shared_out(network, budget))

        def part(block: Block, place: int | str) -> Item:
            return self.item(block, next(shares)[1], level + 1, place in route)

        links = [
            Link(tail, head, two_way, part(block, number) if block else None, self._flow(number in route))
            for number, (tail, head, two_way, block) in enumerate(network.arcs)
        ]
        nodes = {node: part(block, node) for node, block in network.nodes.items()}
        names = [network.source, *(node for arc in network.arcs for node in arc[:2]), network.sink]
        return Web(
            lines=_title(network),
            parts=[*(link.item for link in links if link.item), *nodes.values()],
            links=links,
            nodes=nodes,
            node_flows={node: self._flow(node in route) for node in names},
            source=network.source,
            sink=network.sink,
        )

    def _cuts(self, network: Network, level: int) -> Item:
        """A network as a tree: it fails when all of any one minimal cut has failed."""
        structure = self.evaluation.system.part(network).structure
        is_small = max(len(network.arcs), len(structure.components)) <= MOST_ARCS_IN_A_TREE
        cuts = structure.minimal_cuts() if is_small and structure.count_cuts() <= MOST_CUTS_IN_A_TREE else []
        if not (cuts and cuts[0]):
            if level:
                return self._folded(network)
            raise SpecError(
                f"A network is drawn as a fault tree through its minimal cuts, so it needs from 1 to "
                f"{MOST_CUTS_IN_A_TREE} of them, a route to its sink and at most {MOST_ARCS_IN_A_TREE} arcs and "
                'components. Draw this one with `style="blocks"`, or ask for `minimal_cuts(order=2)`.'
            )
        for component, uses in Counter(component for cut in cuts for component in cut).items():
            self.uses[component] = max(self.uses[component], uses)
        gates = []
        for cut in cuts:
            events = [self.item(component, 1, level + 2, False) for component in cut]
            gate = Joined(parts=events, word="parallel", needed=1, total=len(cut))
            has_failed = all(event.state is State.FAILED for event in events)
            gates.append(replace(gate, state=State.FAILED) if has_failed else gate)
        parts = [gate if gate.total > 1 else gate.parts[0] for gate in gates]
        return Joined(lines=_title(network), parts=parts, word="series", needed=len(cuts), total=len(cuts))


def _title(block: Block) -> list[Line]:
    return [Line(block.name, NAME_SIZE)] if block.name else []


def _span_of(run: Run) -> str:
    """`ic[1] … ic[100]`, where the parts have names of their own."""
    first, last = run[0].name, run[-1].name
    return f"{first} … {last}" if first and last and not _IN_PLACE.fullmatch(first) else ""
