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


class Definitions:
    def __init__(self, root: Element) -> None:
        self.all: list[Definition] = []
        self._by_name: dict[tuple[bool, str], Definition] = {}  # events and parameters have separate names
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
        wishes = {}
        for definition in self.all:
            words = [*definition.scope[1:], definition.written] if definition.is_private else [definition.written]
            wish = _NOT_IN_A_NAME.sub("_", plain_name("_".join(words)))
            wishes[definition] = wish if _STARTS_A_NAME.match(wish) and wish.lower() != "pi" else f"_{wish}"
        taken: dict[str, int] = {}
        in_turn = sorted(self.all, key=lambda d: (wishes[d] != d.written, d.is_private, d.kind == "parameter"))
        wished_for = set(wishes.values())
        for definition in in_turn:
            wish = name = wishes[definition]
            while name in taken or (name != wish and name in wished_for):
                taken[wish] += 1
                name = f"{wish}_{taken[wish]}"
            taken[name] = 1
            definition.name = name

    def find(self, reference: Element, kinds: Collection[str], scope: tuple[str, ...]) -> Definition:
        """Look in the reference's own container, then among the public names, then in the containers outside."""
        written, is_parameter = reference.attribute("name"), "parameter" in kinds
        outer = [".".join(["", *scope[:depth], written]) for depth in range(len(scope) - 1, -1, -1)]
        other = None
        for name in (".".join(["", *scope, written]), written, *outer):
            found = self._by_name.get((is_parameter, name))
            if found and found.kind in kinds:
                return found
            other = other or found
        if other:
            raise reference.error(f"`{written}` is defined as a {other.kind}. Refer to it with `<{other.kind}>`.")
        known = [definition.label for definition in self.all if definition.kind in kinds]
        advice = did_you_mean(written, known) + " If its definition is in another file, copy it into this one."
        raise reference.error(f"`{written}` is not defined.{advice}")
