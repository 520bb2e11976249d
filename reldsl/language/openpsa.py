"""Read a fault tree in the Open-PSA Model Exchange Format."""

import math
from typing import Any
from xml.etree.ElementTree import Element

from reldsl.errors import SpecError, SpecWarning, circular, did_you_mean, listed
from reldsl.language import phrases
from reldsl.language.fault_tree import FaultTree, Gate
from reldsl.language.openpsa_expressions import TAGS, Expressions, misplaced_time, truth
from reldsl.language.openpsa_names import CONTAINERS, DEFINITIONS, EVENTS, Definition, Definitions
from reldsl.language.openpsa_numbers import Amount, Lifetime, constant
from reldsl.language.openpsa_units import PLAIN, unit_of
from reldsl.language.phrases import Phrase
from reldsl.language.xml_elements import Document, ElementError, arguments, attribute
from reldsl.limits import deep_recursion

_GATES = ("and", "or", "atleast")
_SUPPORTED = {"opsa-mef", *CONTAINERS, *DEFINITIONS, *EVENTS, "event", "constant", "not", *_GATES, *TAGS}
_NEGATION = "With negation a failure can mend the system. Use only `<and>`, `<or>` and `<atleast>`."
_REASONS = {
    **dict.fromkeys(["xor", "nand", "nor", "iff", "imply", "cardinality"], _NEGATION),
    **dict.fromkeys(
        ["ite", "switch", "eq", "df", "lt", "gt", "leq", "geq", "extern-function"], "Write its value as a `<float>`."
    ),
    "include": "Copy that file's definitions into this one.",
    "weibull": "The tag has a capital letter: write `<Weibull>`.",
    "define-CCF-group": "Write each common cause as a basic event of its own, under every gate that it affects.",
    **dict.fromkeys(["periodic-test", "GLM"], "Give the event its mean unavailability as a `<float>`."),
}
_MOST_WARNINGS = 5
_REFERENCES = {kind: (kind,) for kind in EVENTS}

# An event is a gate or a name, or else true or false once house events have settled it.
Formula = Gate | str | bool


def read_openpsa(data: bytes, name: str, top: str | None = None) -> FaultTree:
    """The tree of the gate `top`, or of the only gate that no other uses. `name` names the file in messages."""
    document = Document(data, name, ignored=("label", "attributes"))
    if document.root.tag != "opsa-mef":
        found = document.root.tag
        raise SpecError(f"{name} is not an Open-PSA file: its outermost tag must be `<opsa-mef>`, not `<{found}>`.")
    try:
        if not document.tags <= _SUPPORTED:
            element = next(element for element in document.root.iter() if element.tag not in _SUPPORTED)
            advice = _REASONS.get(element.tag, "Remove it, or write it in terms of gates and basic events.")
            raise ElementError(element, f"{name} uses `<{element.tag}>`, which is not supported. {advice}")
        for element in document.having("unit"):
            unit_of(element)
        with deep_recursion():
            translation = _Translation(Definitions(document.root))
    except ElementError as error:
        raise document.located(error) from None
    doubts = list(translation.doubts.items())[:_MOST_WARNINGS]
    warnings = tuple([SpecWarning(message, document.span_of(element)) for message, element in doubts])
    return translation.fault_tree(_choose_top(translation, name, top), warnings)


def _choose_top(translation: "_Translation", file: str, top: str | None) -> Definition:
    gates = [definition for definition in translation.definitions.all if definition.kind == "gate"]
    tops = [gate for gate in gates if not gate.is_used]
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
        self._gates: dict[str, Gate] = {}
        self._events: dict[str, Phrase] = {}
        self._parameters: dict[str, Phrase] = {}
        self._chances: dict[str | None, Phrase] = {}  # by the text of a `<float>`, which many events may share
        self._open: dict[Definition, None] = {}
        self.doubts: dict[str, Element] = {}  # each warning, with the first element that drew it
        for definition in definitions.all:
            if definition.meaning is None:
                self._translate(definition)
        unused = [event.written for event in definitions.all if event.kind == "basic-event" and not event.is_used]
        for event in list(definitions.undeclared.values())[:100] if unused else ():
            if advice := did_you_mean(event.written, unused):
                self._warn(event.element, f"`{event.written}` is not defined, so it has no probability.{advice}")

    def _warn(self, element: Element, message: str) -> None:
        self.doubts.setdefault(message, element)

    def fault_tree(self, top: Definition, warnings: tuple[SpecWarning, ...]) -> FaultTree:
        if isinstance(top.meaning, bool):
            certain = phrases.call("fails", [phrases.number(str(int(top.meaning)))])
            return FaultTree(top.name, {}, {top.name: certain}, {}, warnings)
        return FaultTree(top.name, self._gates, self._events, self._parameters, warnings)

    def _refer(self, reference: Element, kinds: tuple[str, ...], scope: tuple[str, ...]) -> Any:
        if len(reference):
            arguments(reference, 0)
        definition = self.definitions.find(reference, kinds, scope)
        definition.is_used = True
        if definition.meaning is None:
            if definition in self._open:
                raise self._circular(reference, definition)
            self._translate(definition)
        return definition.meaning

    def _circular(self, reference: Element, definition: Definition) -> ElementError:
        labels = [inner.label for inner in self._open]
        circle = [*labels[list(self._open).index(definition) :], definition.label]
        return ElementError(reference, f"{circular(circle)} Remove one of these references.")

    def _translate(self, definition: Definition) -> None:
        self._open[definition] = None
        definition.meaning = _TRANSLATORS[definition.kind](self, definition)
        del self._open[definition]

    def gate(self, gate: Definition) -> Formula:
        formula = self._formula(arguments(gate.element, 1)[0], gate.scope)
        if isinstance(formula, bool):
            return formula
        # A second name for a basic event would be a second component, so a lone input still gets its gate.
        self._gates[gate.name] = Gate(1, (formula,)) if isinstance(formula, str) else formula
        return gate.name

    def _formula(self, element: Element, scope: tuple[str, ...]) -> Formula:
        tag = element.tag
        if tag in _REFERENCES:
            return self._refer(element, _REFERENCES[tag], scope)
        if tag in _GATES:
            return _gate(element, [self._formula(child, scope) for child in arguments(element, 1, math.inf)])
        if tag == "event":
            kind = element.get("type")
            if kind not in (None, *EVENTS):
                raise ElementError(element, f"An event's `type` cannot be `{kind}`. Write {listed(EVENTS, 'or')}.")
            return self._refer(element, (kind,) if kind else EVENTS, scope)
        if tag == "constant":
            return truth(element)
        if tag == "not":
            inner = self._formula(arguments(element, 1)[0], scope)
            if not isinstance(inner, bool):
                raise ElementError(element, f"`<not>` is not supported, except of a house event. {_NEGATION}")
            return not inner
        raise ElementError(
            element, f"`<{tag}>` cannot be the input of a gate. Use an event, or {listed(_GATES, 'or')}."
        )

    def house_event(self, event: Definition) -> bool:
        for value in arguments(event.element, 0, 1):
            if value.tag not in ("constant", "bool"):
                raise ElementError(value, f'A house event cannot be `<{value.tag}>`. Write `<constant value="true"/>`.')
            return truth(value)
        return False

    def basic_event(self, event: Definition) -> str:
        """One that is given no probability becomes a symbol."""
        for value in arguments(event.element, 0, 1):
            if value.tag != "float" or len(value):
                self._events[event.name] = self._law(event)
            elif (written := value.get("value")) in self._chances:
                self._events[event.name] = self._chances[written]
            else:
                self._events[event.name] = self._chances[written] = self._law(event)
        return event.name

    def _law(self, event: Definition) -> Phrase:
        expressions = self._expressions(event)
        value = expressions.read(event.element[0])
        if isinstance(value, Lifetime):
            return value.phrase
        if value.degree:
            raise misplaced_time(event.element[0])
        value = expressions.converted(value, PLAIN, event.element)
        if not 0 <= value.value <= 1:
            message = f"The probability of `{event.label}` is {value.value:g}. Make it from 0 to 1."
            raise ElementError(event.element, message)
        return phrases.call("fails", [value.phrase])

    def parameter(self, parameter: Definition) -> Amount | Lifetime:
        """Only a plain number keeps its name, since a spec has no name for the mission time."""
        expressions = self._expressions(parameter)
        value = expressions.read(arguments(parameter.element, 1)[0])
        if isinstance(value, Lifetime):
            return value
        # `float` and the like say nothing about time, so a value that has a unit keeps it.
        if (unit := unit_of(parameter.element)) and unit.power:
            value = expressions.converted(value, unit, parameter.element)
        if value.degree:
            return (
                value if value.phrase.binding == phrases.ATOM else value._replace(phrase=constant(value.value).phrase)
            )
        self._parameters[parameter.name] = value.phrase
        return value._replace(phrase=phrases.name(parameter.name))

    def _expressions(self, definition: Definition) -> Expressions:
        return Expressions(lambda reference: self._refer(reference, ("parameter",), definition.scope), self._warn)


_TRANSLATORS = {
    "gate": _Translation.gate,
    "house-event": _Translation.house_event,
    "basic-event": _Translation.basic_event,
    "parameter": _Translation.parameter,
}


def _gate(element: Element, inputs: list[Formula]) -> Formula:
    """The gate over the inputs that are not settled, or true or false if the settled ones decide it."""
    needed = _least(element) if element.tag == "atleast" else len(inputs) if element.tag == "and" else 1
    varying = tuple([formula for formula in inputs if formula is not True and formula is not False])
    if len(varying) < len(inputs):
        needed -= inputs.count(True)
    if not 0 < needed <= len(varying):
        return needed <= 0
    if 1 < needed < len(varying):
        return Gate(needed, varying)
    distinct = varying if len(set(varying)) == len(varying) else tuple(dict.fromkeys(varying))
    return Gate(1 if needed == 1 else len(distinct), distinct) if len(distinct) > 1 else distinct[0]


def _least(vote: Element) -> int:
    written, inputs = attribute(vote, "min"), len(vote)
    if "max" in vote.attrib:
        raise ElementError(vote, f"`<atleast>` cannot have a `max`. {_NEGATION}")
    if not (written.isascii() and written.isdigit() and float(written) <= inputs):
        raise ElementError(vote, f"`<atleast>` has {inputs} inputs, so make its `min` a whole number up to {inputs}.")
    return int(float(written))
