"""A fault tree that was read from a file, and how it is written as a spec."""

from dataclasses import dataclass
from typing import NamedTuple

from reldsl.errors import SpecWarning
from reldsl.language import phrases, tree
from reldsl.language.parser import parse_whole
from reldsl.language.phrases import Phrase, section


class Gate(NamedTuple):
    """Fails when at least `needed` of its inputs do. Each is a name, or a gate that is written in place."""

    needed: int
    inputs: "tuple[Gate | str, ...]"

    def phrase(self) -> Phrase:
        inputs = [phrases.name(inner) if isinstance(inner, str) else inner.phrase() for inner in self.inputs]
        if 1 < self.needed < len(inputs):
            return phrases.call("vote_gate", [phrases.number(str(self.needed)), *inputs])
        return phrases.call("or_gate" if self.needed == 1 else "and_gate", inputs)


@dataclass(frozen=True)
class FaultTree:
    """It may hold more than `top` depends on. A name that is in none of the tables is a symbol."""

    top: str
    gates: dict[str, Gate]
    events: dict[str, Phrase]
    parameters: dict[str, Phrase]
    warnings: tuple[SpecWarning, ...]  # about the file

    def spec(self, names: list[str] | None = None) -> tree.Spec:
        """The spec of the top; or of some other names, with the first of them as its system."""
        gates, events, parameters = (dict[str, Phrase]() for _ in range(3))
        pending = list(names or [self.top])
        for name in pending:
            if name in self.gates and name not in gates:
                pending += gates.setdefault(name, self.gates[name].phrase()).names
            elif name in self.events and name not in events:
                pending += events.setdefault(name, self.events[name]).names
            elif name in self.parameters and name not in parameters:
                pending += parameters.setdefault(name, self.parameters[name]).names
        title = "Basic events" if self.gates else "The house events settle the top event"
        text = section("Gates", gates) + section(title, events, shared=True) + section("Parameters", parameters)
        return parse_whole(f"{text}{pending[0]}\n", "spec")
