"""Read a fault tree in the Open-PSA Model Exchange Format, as a spec in fault-tree words."""

from __future__ import annotations

import math
from typing import Any

from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.language import openpsa_numbers as numbers
from reldsl.language import phrases, tree
from reldsl.language.openpsa_names import CONTAINERS, DEFINITIONS, EVENTS, Definition, Definitions
from reldsl.language.openpsa_numbers import Amount, Lifetime
from reldsl.language.phrases import Phrase, Section
from reldsl.language.xml_elements import Element, read_xml
from reldsl.limits import deep_recursion

_GATES = ("and", "or", "atleast")
_SUPPORTED = {"opsa-mef", *CONTAINERS, *DEFINITIONS, *EVENTS, "event", "constant", *_GATES, *numbers.TAGS}
_REASONS = {
    **dict.fromkeys(
        ["not", "xor", "nand", "nor", "iff", "imply", "cardinality"],
        "With negation a failure can mend the system. Use only `<and>`, `<or>` and `<atleast>`.",
    ),
    "weibull": "The tag has a capital letter: write `<Weibull>`.",
    "define-CCF-group": "Write each common cause as a basic event of its own, under every gate that it affects.",
    **dict.fromkeys(["periodic-test", "GLM"], "Give the event its mean unavailability as a `<float>`."),
}

# An event is a phrase, or else true or false once house events have settled it.
Formula = Phrase | bool


def read_openpsa(data: bytes, name: str, top: str | None = None) -> tree.Spec:
    """The spec of the gate `top`, or of the only gate that no other uses. `name` names the file in messages."""
    elements = read_xml(data, name, ignored=("label", "attributes"))
    if not elements or elements[0].tag != "opsa-mef":
        found = f", not `<{elements[0].tag}>`" if elements else ""
        raise SpecError(f"{name} is not an Open-PSA file: its outermost tag must be `<opsa-mef>`{found}.")
    for element in elements:
        if element.tag not in _SUPPORTED:
            advice = _REASONS.get(element.tag, "Remove it, or write it in terms of gates and basic events.")
            raise element.error(f"{name} uses `<{element.tag}>`, which is not supported. {advice}")
    with deep_recursion():
        translation = _Translation(Definitions(elements[0]))
        return translation.spec(_choose_top(translation, name, top))


def _choose_top(translation: _Translation, file: str, top: str | None) -> Definition:
    gates = [definition for definition in translation.definitions.all if definition.kind == "gate"]
    tops = [gate for gate in gates if gate not in translation.used]
    if not tops:
        raise SpecError(f"{file} has no `<define-gate>`, so it holds no fault tree. Load the file that has the gates.")
    labels = listed([gate.label for gate in tops])
    if top is None:
        if len(tops) > 1:
            raise SpecError(
                f'{file} has several top gates: {labels}. Choose one: pass `top="{tops[0].label}"`, or'
                f" `--top {tops[0].label}` on the command line."
            )
        return tops[0]
    for spelling in ("label", "path", "name", "written"):
        chosen = [gate for gate in gates if getattr(gate, spelling) == top]
        if len(chosen) == 1:
            return chosen[0]
    advice = did_you_mean(str(top), [gate.label for gate in gates]) or f" Choose a gate such as {labels}."
    raise SpecError(f"{file} has no gate `{top}`.{advice}")


class _Translation:
    """Translates every definition, used or not, so that nothing unsupported is passed over."""

    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.used: set[Definition] = set()
        self._declared: dict[str, Phrase] = {}
        self._meanings: dict[Definition, Any] = {}  # what stands in the place of a reference to each
        self._chances: dict[str, Phrase] = {}  # most events of a large tree share a few values
        self._open: dict[Definition, None] = {}
        for definition in definitions.all:
            self._meaning(definition)

    def spec(self, top: Definition) -> tree.Spec:
        settled = self._meanings[top]
        if isinstance(settled, bool):
            certain = {top.name: phrases.call("fails", [phrases.number(str(int(settled)))])}
            return phrases.spec([Section("The house events settle the top event", certain)], top.name)
        kinds = {definition.name: definition.kind for definition in self.definitions.all}
        sections = {
            "gate": Section("Gates", {}),
            "basic-event": Section("Basic events", {}, shares_lines=True),
            "parameter": Section("Parameters", {}),
        }
        pending = [top.name]
        for name in pending:
            section = sections[kinds[name]].declarations
            if name in self._declared and name not in section:
                section[name] = self._declared[name]
                pending += section[name].names
        return phrases.spec(sections.values(), top.name)

    def _refer(self, reference: Element, kinds: tuple[str, ...], scope: tuple[str, ...]) -> Any:
        reference.arguments(0)
        definition = self.definitions.find(reference, kinds, scope)
        if definition in self._open:
            labels = [inner.label for inner in self._open]
            circle = [*labels[list(self._open).index(definition) :], definition.label]
            shown = circle if len(circle) < 9 else [*circle[:4], "...", *circle[-2:]]
            raise reference.error(
                f"`{definition.label}` is defined in terms of itself, which is circular: {' needs '.join(shown)}."
                " Remove one of these references."
            )
        self.used.add(definition)
        return self._meaning(definition)

    def _meaning(self, definition: Definition) -> Any:
        if definition not in self._meanings:
            self._open[definition] = None
            self._meanings[definition] = _TRANSLATORS[definition.kind](self, definition)
            del self._open[definition]
        return self._meanings[definition]

    def _declare(self, definition: Definition, value: Phrase) -> Phrase:
        self._declared[definition.name] = value
        return phrases.name(definition.name)

    def gate(self, gate: Definition) -> Formula:
        formula = self._formula(gate.element.arguments(1)[0], gate.scope)
        if isinstance(formula, bool):
            return formula
        # A second name for a basic event would be a second component, so a lone input still gets its gate.
        return self._declare(gate, formula if formula.parts else phrases.call("or_gate", [formula]))

    def _formula(self, element: Element, scope: tuple[str, ...]) -> Formula:
        match element.tag:
            case "event":
                kind = element.attributes.get("type")
                if kind not in (None, *EVENTS):
                    raise element.error(f"An event's `type` cannot be `{kind}`. Write {listed(EVENTS, 'or')}.")
                return self._refer(element, (kind,) if kind else EVENTS, scope)
            case "gate" | "basic-event" | "house-event":
                return self._refer(element, (element.tag,), scope)
            case "constant":
                return numbers.truth(element)
            case "and" | "or" | "atleast":
                return _gate(element, [self._formula(child, scope) for child in element.arguments(1, math.inf)])
        raise element.error(
            f"`<{element.tag}>` cannot be the input of a gate. Use an event, or {listed(_GATES, 'or')}."
        )

    def house_event(self, event: Definition) -> bool:
        for value in event.element.arguments(0, 1):
            if value.tag not in ("constant", "bool"):
                raise value.error(f'A house event cannot be `<{value.tag}>`. Write `<constant value="true"/>`.')
            return numbers.truth(value)
        return False

    def basic_event(self, event: Definition) -> Phrase:
        """One that is given no probability becomes a symbol."""
        if not event.element.arguments(0, 1):
            return phrases.name(event.name)
        value = self._expression(event)
        if isinstance(value, Lifetime):
            return self._declare(event, value.phrase)
        if value.degree:
            raise numbers.misplaced_time(event.element.children[0])
        if not 0 <= value.value <= 1:
            raise event.element.error(f"The probability of `{event.label}` is {value.value:g}. Make it from 0 to 1.")
        if value.phrase.text not in self._chances:
            self._chances[value.phrase.text] = phrases.call("fails", [value.phrase])
        return self._declare(event, self._chances[value.phrase.text])

    def parameter(self, parameter: Definition) -> Amount | Lifetime:
        """Only a plain number keeps its name, since a spec has no name for the mission time."""
        value = self._expression(parameter)
        if isinstance(value, Lifetime):
            return value
        if value.degree:
            return value if value.phrase.binding == phrases.ATOM else numbers.constant(value.value, value.degree)
        return value._replace(phrase=self._declare(parameter, value.phrase))

    def _expression(self, definition: Definition) -> Amount | Lifetime:
        (element,) = definition.element.arguments(1)
        return numbers.expression(element, lambda reference: self._refer(reference, ("parameter",), definition.scope))


_TRANSLATORS = {
    "gate": _Translation.gate,
    "house-event": _Translation.house_event,
    "basic-event": _Translation.basic_event,
    "parameter": _Translation.parameter,
}


def _gate(element: Element, inputs: list[Formula]) -> Formula:
    """The gate over the inputs that are not settled, or true or false if the settled ones decide it."""
    needed = _least(element) if element.tag == "atleast" else len(inputs) if element.tag == "and" else 1
    needed -= inputs.count(True)
    varying = [formula for formula in inputs if not isinstance(formula, bool)]
    if not 0 < needed <= len(varying):
        return needed <= 0
    if 1 < needed < len(varying):
        return phrases.call("vote_gate", [phrases.number(str(needed)), *varying])
    distinct = list({formula.text: formula for formula in varying}.values())
    return phrases.call("or_gate" if needed == 1 else "and_gate", distinct) if distinct[1:] else distinct[0]


def _least(vote: Element) -> int:
    written, inputs = vote.attribute("min"), len(vote.children)
    if not (written.isascii() and written.isdigit() and float(written) <= inputs):
        raise vote.error(f"`<atleast>` has {inputs} inputs, so make its `min` a whole number up to {inputs}.")
    return int(float(written))
