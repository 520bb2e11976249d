"""Which parts of a drawn system have failed or are highlighted, and the path that runs through it."""

from collections.abc import Collection, Iterable
from functools import cached_property

from reldsl.display.drawing.shapes import State
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.evaluator.systems.system import System
from reldsl.language.parser import plain_name
from reldsl.structure.blocks import Block, Component, Network, bottom_up, components_of, with_members
from reldsl.structure.states import surviving_path, working_blocks

Names = str | Iterable[str | Block] | None

# Beyond this many components the path that is shown works, but may not be minimal.
MOST_FOR_A_MINIMAL_PATH = 200


class Condition:
    def __init__(self, system: System, failed: Names = (), highlight: Names = ()) -> None:
        self.top, self._laws = system.top, system.laws
        self.blocks = with_members(self.top)
        self.failed = self._chosen(failed, "failed")
        self.highlighted = self._chosen(highlight, "highlight")
        self.working = self._working(self.failed) if self.failed else set(self.blocks)

    def _chosen(self, names: Names, option: str) -> dict[Component, None]:
        """The components with these names, or inside the subsystems with these names."""
        if isinstance(names, str):
            names = names.replace(",", " ").strip("{} ").split()
        if not isinstance(names, Iterable | None):
            raise SpecError(f'`{option}` takes the names of components, as in `{option}=["A", "B"]`.')
        given = () if names is None else names
        wanted = [name if isinstance(name, Block) else self.named(name, option) for name in given]
        chosen = {component for block in wanted for component in components_of(block)}
        return dict.fromkeys(block for block in self.blocks if isinstance(block, Component) and block in chosen)

    @cached_property
    def _by_name(self) -> dict[str, Block]:
        return {block.name: block for block in self.blocks if block.name}

    def named(self, name: object, option: str) -> Block:
        if not isinstance(name, str):
            raise SpecError(f'`{option}` takes names in quotes, such as "A", not `{repr(name)[:40]}`.')
        if block := self._by_name.get(plain_name(name)):
            return block
        advice = did_you_mean(name, list(self._by_name)[:2000]) or f" Its parts are {listed(self._by_name)}."
        if f"{name}[1]" in self._by_name:
            advice = f" Say which copy, as in `{name}[1]`."
        raise SpecError(f"`{option}` names `{name[:100]}`, which is not part of this system.{advice}")

    def _working(self, failed: Collection[Component]) -> set[Block]:
        """A block with members, which is one component to the structure, has failed once too few of them work."""
        broken, working = set(failed), set[Block]()
        for holder in self.blocks:
            if isinstance(holder, Component) and holder.members:
                for member in holder.members:
                    working |= working_blocks(member, broken.intersection(components_of(member)))
                if len(working.intersection(holder.members)) < self._laws[holder].needed:
                    broken.add(holder)
        return working | working_blocks(self.top, broken)

    @cached_property
    def _components(self) -> list[Component]:
        return components_of(self.top)

    def _path_within(self, working: Collection[Block]) -> set[Component] | None:
        others = [component for component in self._components if component not in working]
        if len(self._components) <= MOST_FOR_A_MINIMAL_PATH:
            return surviving_path(self.top, others)
        return set(self._components).difference(others) if self.top in working_blocks(self.top, others) else None

    @cached_property
    def highlight_is(self) -> str:
        """`path`, `cut` or nothing. A set that is both is called a path only if it is a minimal one."""
        if not self.highlighted:
            return ""
        path = self._path_within(self.highlighted)
        if self.top not in self._working(self.highlighted) and path != set(self.highlighted):
            return "cut"
        return "" if path is None else "path"

    @cached_property
    def path(self) -> list[Component]:
        """The components that carry the system: a surviving path, or else a highlighted one."""
        if self.failed:
            found = self._path_within(self.working) or set()
        else:
            found = set(self.highlighted if self.highlight_is == "path" else ())
        return [component for component in self._components if component in found] if found else []

    @property
    def path_names(self) -> list[str]:
        """Those of a minimal path, if the system is small enough for one to be found."""
        return [part.name for part in self.path] if len(self._components) <= MOST_FOR_A_MINIMAL_PATH else []

    @cached_property
    def carrying(self) -> set[Block]:
        """The blocks that work by the path alone, and whatever still works among a block's members."""
        if self.top not in self.working or not (self.failed or self.path):
            return set()
        in_units = self.working.difference(bottom_up(self.top))
        return in_units | working_blocks(self.top, set(self._components).difference(self.path))

    @property
    def path_state(self) -> State:
        return State.ON_PATH if self.failed else State.HIGHLIGHTED

    def state_of(self, block: Block, is_live: bool) -> State:
        if self.failed and block not in self.working:
            return State.FAILED
        if block in self.highlighted:
            return State.HIGHLIGHTED
        return State.ON_PATH if is_live and self.failed else State.PLAIN

    def route(self, network: Network) -> set[int | str]:
        """The arcs, by number, and the nodes, by name, of a shortest way through a network that is on the path."""
        ways: dict[str, set[int | str]] = {network.source: {network.source}}
        reached = [network.source]
        for node in reached:
            for number, (tail, head, two_way, block) in enumerate(network.arcs):
                onward = head if tail == node else tail if two_way and head == node else node
                if onward not in ways and {block, network.nodes.get(onward)} - {None} <= self.carrying:
                    ways[onward] = ways[node] | {number, onward}
                    reached.append(onward)
        return ways.get(network.sink, set())
