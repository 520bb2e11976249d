"""The definitions in an Open-PSA file: what a reference means, and what each is called in a spec."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from reldsl.errors import did_you_mean
from reldsl.language.parser import plain_name
from reldsl.language.xml_elements import Element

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
        self._by_name: dict[tuple[bool, str], Definition] = {}  # events and parameters have separate names
        self._places_from: dict[tuple[str, ...], list[str]] = {}
        self._gather(root, (), False)
        self._give_names()

    def _gather(self, container: Element, scope: tuple[str, ...], within_private: bool) -> None:
        for element in container.children:
            role = element.attributes.get("role")
            if role not in (None, "public", "private"):
                raise element.error(f"A `role` is `public` or `private`, not `{role}`. Write one of those.")
            is_private = within_private if role is None else role == "private"
            if element.tag in DEFINITIONS:
                self._add(Definition(DEFINITIONS[element.tag], element, scope, element.attribute("name"), is_private))
            elif element.tag == "model-data":
                self._gather(element, scope, is_private)
            elif element.tag in CONTAINERS:
                self._gather(element, (*scope, element.attribute("name")), is_private)
            else:
                raise element.error(f"`<{element.tag}>` cannot stand directly in `<{container.tag}>`. Move it.")

    def _add(self, definition: Definition) -> None:
        self.all.append(definition)
        # A leading dot marks a full path, which cannot then be confused with a public name.
        for name in ["." + definition.path] + ([] if definition.is_private else [definition.written]):
            first = self._by_name.setdefault((definition.kind == "parameter", name), definition)
            if first is not definition:
                raise definition.element.error(
                    f"`{definition.label}` is defined twice; it is first defined on line {first.element.line}."
                    " Remove one, or give it another name."
                )

    def _give_names(self) -> None:
        """Names that are already valid stay as they are, and events choose before parameters."""
        taken: dict[str, int] = {}  # with the last number that was put after each
        for definition in sorted(self.all, key=lambda d: (d.kind == "parameter", d.is_private)):
            if definition.written not in taken and _wished_name(definition) == definition.written:
                definition.name, taken[definition.written] = definition.written, 1
        for definition in self.all:
            if not definition.name:
                wish = name = _wished_name(definition)
                while name in taken:
                    taken[wish] += 1
                    name = f"{wish}_{taken[wish]}"
                definition.name, taken[name] = name, 1

    def _places(self, scope: tuple[str, ...]) -> list[str]:
        """What to put before a name to look in its own container, then among the public names, then further out."""
        if scope not in self._places_from:
            own, *outer = [".".join(["", *scope[:depth], ""]) for depth in range(len(scope), -1, -1)]
            self._places_from[scope] = [own, "", *outer]
        return self._places_from[scope]

    def find(self, reference: Element, kinds: Collection[str], scope: tuple[str, ...]) -> Definition:
        written, is_parameter = reference.attribute("name"), "parameter" in kinds
        other = None
        for place in self._places(scope):
            found = self._by_name.get((is_parameter, place + written))
            if found and found.kind in kinds:
                return found
            other = other or found
        if other:
            raise reference.error(f"`{written}` is defined as a {other.kind}. Refer to it with `<{other.kind}>`.")
        known = [definition.label for definition in self.all if definition.kind in kinds]
        advice = did_you_mean(written, known) + " If its definition is in another file, copy it into this one."
        raise reference.error(f"`{written}` is not defined.{advice}")
