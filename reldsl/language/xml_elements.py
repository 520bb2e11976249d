"""Read XML safely, into elements that know their place in the file so that an error can quote it."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from xml.parsers import expat

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from reldsl import files
from reldsl.errors import LimitError, Span, SpecError
from reldsl.limits import MAX_NESTING

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")


@dataclass(eq=False, slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    children: list[Element]
    source: str
    line: int
    column: int

    @property
    def span(self) -> Span:
        return _span(self.source, self.line, self.column, len(self.tag) + 1)

    def error(self, message: str) -> SpecError:
        return SpecError(message, self.span)

    def attribute(self, name: str) -> str:
        value = self.attributes.get(name, "").strip()
        if not value:
            raise self.error(f'`<{self.tag}>` needs the attribute `{name}`. Add it, as in `{name}="..."`.')
        return value

    def arguments(self, least: int, most: float | None = None) -> list[Element]:
        """The children, which must number `least`, or from that to `most`."""
        if not least <= len(self.children) <= (most or least):
            wanted = f"at least {least}" if most and len(self.children) < least else f"{most or least:g}"
            raise self.error(f"`<{self.tag}>` holds {len(self.children)} elements, but it takes {wanted}. Correct it.")
        return self.children


def _span(source: str, line: int, column: int, length: int) -> Span:
    start = min(len(source), len(source) - len(source.split("\n", line - 1)[-1]) + column)
    return Span(source, start, start + length)


def _text(data: bytes, name: str) -> str:
    """A declared encoding is believed only if the bytes are not Unicode, since editors leave it as it was."""
    declared = _DECLARED_ENCODING.match(data)
    if declared and files.encoding_of(data) == "cp1252" and not declared[1].lower().startswith(b"utf"):
        with suppress(LookupError, ValueError):
            data = data.decode(declared[1].decode("ascii")).encode("utf-8")
    # XML allows nothing before its declaration, which has served its purpose, so that is blanked out.
    return re.sub(r"\A\s*<\?xml\s[^>]*>", lambda found: re.sub(".", " ", found[0]), files.decode(data, name))


def read_xml(data: bytes, name: str, ignored: Collection[str]) -> list[Element]:
    """Every element in the order of the file, the root first, but for those within an `ignored` tag."""
    source = _text(data, name)
    parser = DefusedXMLParser().parser
    elements: list[Element] = []
    within: list[Element | None] = [Element("", {}, [], source, 1, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        parent, tag = within[-1], tag.rpartition("}")[2]
        if parent is None or tag in ignored:
            within.append(None)
            return
        element = Element(tag, attributes, [], source, parser.CurrentLineNumber, parser.CurrentColumnNumber)
        if len(within) > MAX_NESTING:
            message = f"{name} nests deeper than the limit of {MAX_NESTING} (MAX_NESTING). Define the inner part apart."
            raise LimitError(message, element.span)
        parent.children.append(element)
        elements.append(element)
        within.append(element)

    parser.ordered_attributes = False
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: within.pop()
    parser.CharacterDataHandler = parser.DefaultHandlerExpand = None
    try:
        parser.Parse(source, True)
    except expat.ExpatError as error:
        message = f"{name} is not well-formed XML: {expat.ErrorString(error.code)}. Correct it here."
        raise SpecError(message, _span(source, error.lineno, error.offset, 1)) from None
    except DefusedXmlException:
        raise SpecError(
            f"{name} declares an `<!ENTITY>`, which is unsafe to expand. Write its text in place."
        ) from None
    return elements
