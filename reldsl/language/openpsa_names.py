"""The definitions in an Open-PSA file: what a reference means, and what each is called in a spec."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

from reldsl.errors import did_you_mean
from reldsl.language.parser import plain_name
from reldsl.language.xml_elements import ElementError, attribute

EVENTS = ("gate", "basic-event", "house-event")
DEFINITIONS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter")}
CONTAINERS = ("define-fault-tree", "define-component", "model-data")

_NOT_IN_A_NAME = re.compile(r"[^\w\u0300-\u167f]")
_STARTS_A_NAME = re.compile(r"[^\W\d]")


@dataclass(eq=False, slots=True)
class Definition:
    kind: str
    element: Element
    scope: tuple[str, ...]  # the fault tree and the components that it lies in
    written: str
    is_private: bool
    name: str = ""  # in the spec
    meaning: Any = None  # what stands in the place of a reference to it, once that is known
    is_used: bool = False

    @property
    def path(self) -> str:
        return ".".join([*self.scope, self.written])

    @property
    def label(self) -> str:
        """The name by which the whole file knows it."""
        return self.path if self.is_private else self.written


def _wished_name(definition: Definition) -> str:
    """A valid name. That of a private definition starts with the components that it lies in."""
    name = "_".join([*definition.scope[1:], definition.written]) if definition.is_private else definition.written
    if not (name.isascii() and name.isidentifier()):
        name = _NOT_IN_A_NAME.sub("_", plain_name(name))
        name = name if _STARTS_A_NAME.match(name) else f"_{name}"
    return f"{name}_" if name.lower() == "pi" else name


class Definitions:
    def __init__(self, root: Element) -> None:
        self.all: list[Definition] = []
        self.undeclared: dict[str, Definition] = {}  # basic events that are only referred to, as the standard allows
        self._taken: dict[str, int] = {}  # the names in the spec, with the last number that was put after each
        self._places_from: dict[tuple[str, ...], list[str]] = {}
        self._gather(root, (), False)
        self._by_written = {definition.written: definition for definition in self.all if not definition.is_private}
        if len(self._by_written) < len(self.all):
            self._by_written = {}  # Scopes matter, since some name is private or has two uses.
            self._by_place  # noqa: B018 (making it finds what is defined twice)
        self._give_names()

    def _gather(self, container: Element, scope: tuple[str, ...], within_private: bool) -> None:
        for element in container:
            role = element.get("role")
            if role not in (None, "public", "private"):
                raise ElementError(element, f"A `role` is `public` or `private`, not `{role}`. Write one of those.")
            is_private = within_private if role is None else role == "private"
            if kind := DEFINITIONS.get(element.tag):
                self.all.append(Definition(kind, element, scope, attribute(element, "name"), is_private))
            elif element.tag == "model-data":
                self._gather(element, scope, is_private)
            elif element.tag in CONTAINERS:
                self._gather(element, (*scope, attribute(element, "name")), is_private)
            else:
                raise ElementError(element, f"`<{element.tag}>` cannot stand directly in `<{container.tag}>`. Move it.")

    @cached_property
    def _by_place(self) -> dict[tuple[bool, str], Definition]:
        """Events and parameters have separate names. A leading dot tells a full path from a public name."""
        by_place: dict[tuple[bool, str], Definition] = {}
        for definition in self.all:
            for name in ["." + definition.path] + ([] if definition.is_private else [definition.written]):
                first = by_place.setdefault((definition.kind == "parameter", name), definition)
                if first is not definition:
                    problem = f"`{definition.label}` is defined twice; it is first defined on line {{line}}."
                    cure = "Remove one, or give it another name."
                    raise ElementError(definition.element, f"{problem} {cure}", first.element)
        return by_place

    def _give_names(self) -> None:
        """Names that are already valid stay as they are, and events choose before parameters."""
        taken = self._taken
        in_turn = (
            self.all if self._by_written else sorted(self.all, key=lambda d: (d.kind == "parameter", d.is_private))
        )
        for definition in in_turn:
            if definition.written not in taken and _wished_name(definition) == definition.written:
                definition.name, taken[definition.written] = definition.written, 1
        for definition in self.all:
            if not definition.name:
                self._give_free_name(definition)

    def _give_free_name(self, definition: Definition) -> None:
        wish = name = _wished_name(definition)
        while name in self._taken:
            self._taken[wish] += 1
            name = f"{wish}_{self._taken[wish]}"
        definition.name, self._taken[name] = name, 1

    def _places(self, scope: tuple[str, ...]) -> list[str]:
        """What to put before a name to look in its own container, then among the public names, then further out."""
        if scope not in self._places_from:
            own, *outer = [".".join(["", *scope[:depth], ""]) for depth in range(len(scope), -1, -1)]
            self._places_from[scope] = [own, "", *outer]
        return self._places_from[scope]

    def find(self, reference: Element, kinds: Collection[str], scope: tuple[str, ...]) -> Definition:
        found = self._by_written.get(reference.get("name", ""))
        if found and found.kind in kinds:
            return found
        written, is_parameter = attribute(reference, "name"), "parameter" in kinds
        other = None
        for place in self._places(scope):
            found = self._by_place.get((is_parameter, place + written))
            if found and found.kind in kinds:
                return found
            other = other or found
        if other:
            raise ElementError(
                reference, f"`{written}` is defined as a {other.kind}. Refer to it with `<{other.kind}>`."
            )
        if "basic-event" in kinds and "." not in written and written not in self._private_events:
            return self._undeclared(reference, written)
        if not is_parameter and (private := self._private_events.get(written)):
            raise ElementError(reference, f"`{written}` is private to its container. Refer to it as `{private.path}`.")
        known = [definition.label for definition in self.all if definition.kind in kinds]
        advice = did_you_mean(written, known) + " If its definition is in another file, copy it into this one."
        raise ElementError(reference, f"`{written}` is not defined.{advice}")

    @cached_property
    def _private_events(self) -> dict[str, Definition]:
        return {event.written: event for event in self.all if event.is_private and event.kind in EVENTS}

    def _undeclared(self, reference: Element, written: str) -> Definition:
        if written not in self.undeclared:
            event = self.undeclared[written] = Definition("basic-event", reference, (), written, False)
            self._give_free_name(event)
            event.meaning = event.name
        return self.undeclared[written]
