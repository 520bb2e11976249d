"""Read XML safely, at the speed of C. An element's place in the file is found only if an error has to quote it."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from reldsl import files
from reldsl.errors import LimitError, Span, SpecError
from reldsl.limits import MAX_NESTING

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")


class ElementError(Exception):
    """A mistake in an element, which `Document.located` turns into a `SpecError`.

    If another element is `earlier`, its line takes the place of `{line}` in the message.
    """

    def __init__(self, element: Element, message: str, earlier: Element | None = None) -> None:
        super().__init__(message)
        self.element, self.message, self.earlier = element, message, earlier


def attribute(element: Element, name: str) -> str:
    value = element.get(name, "").strip()
    if not value:
        raise ElementError(element, f'`<{element.tag}>` needs the attribute `{name}`. Add it, as in `{name}="..."`.')
    return value


def arguments(element: Element, least: int, most: float | None = None) -> list[Element]:
    """The children, which must number `least`, or from that to `most`."""
    held = len(element)
    if not least <= held <= (most or least):
        wanted = f"at least {least}" if most and held < least else f"{most or least:g}"
        raise ElementError(element, f"`<{element.tag}>` holds {held} elements, but it takes {wanted}. Correct it.")
    return element[:]


class Document:
    """`root` has all that is in the file but for the `ignored` tags and their contents. Namespaces are dropped."""

    def __init__(self, data: bytes, name: str, ignored: Collection[str]) -> None:
        self._source, self._name = _text(data, name), name
        builder = TreeBuilder()
        self._parse(_safe_parser(), builder.start, builder.end)
        self.root = builder.close()
        self._elements = list(self.root.iter())
        self.tags = {element.tag for element in self._elements}
        if any("}" in tag or tag in ignored for tag in self.tags):
            self._tidy(ignored)
        self._check_nesting()

    def having(self, attribute: str) -> list[Element]:
        """The elements that have this attribute."""
        return [e for e in self.root.iter() if attribute in e.attrib] if attribute in self._source else []

    def located(self, error: ElementError) -> SpecError:
        message = error.message
        if error.earlier is not None:
            message = message.replace("{line}", str(self.span_of(error.earlier).line))
        return SpecError(message, self.span_of(error.element))

    def _parse(self, parser: Any, start: Callable[..., object], end: Callable[[str], object] | None) -> None:
        parser.StartElementHandler, parser.EndElementHandler = start, end
        try:
            parser.Parse(self._source, True)
        except expat.ExpatError as error:
            message = f"{self._name} is not well-formed XML: {expat.ErrorString(error.code)}. Correct it here."
            raise SpecError(message, self._place(error.lineno, error.offset, 1)) from None
        except DefusedXmlException:
            message = f"{self._name} declares an `<!ENTITY>`, which is unsafe to expand. Write its text in place."
            raise SpecError(message) from None

    def _tidy(self, ignored: Collection[str]) -> None:
        for element in reversed(self._elements):
            element.tag = element.tag.rpartition("}")[2]
            if len(element):
                element[:] = [child for child in element if child.tag not in ignored]
        self.tags = {element.tag for element in self.root.iter()}

    def _check_nesting(self) -> None:
        level = [self.root]
        for _ in range(MAX_NESTING):
            parents, level = level, []
            for parent in filter(len, parents):
                level += parent[:]
            if not level:
                return
        limit = f"the limit of {MAX_NESTING} (MAX_NESTING)"
        raise LimitError(
            f"{self._name} nests deeper than {limit}. Define the inner part apart.", self.span_of(level[0])
        )

    def span_of(self, element: Element) -> Span:
        """Read the file again, this time noting where each element starts."""
        parser, starts = _safe_parser(), []
        self._parse(parser, lambda *_: starts.append((parser.CurrentLineNumber, parser.CurrentColumnNumber)), None)
        return self._place(*starts[self._elements.index(element)], len(element.tag) + 1)

    def _place(self, line: int, column: int, length: int) -> Span:
        source = self._source
        start = min(len(source), len(source) - len(source.split("\n", line - 1)[-1]) + column)
        return Span(source, start, start + length)


def _safe_parser() -> Any:
    """An expat parser that refuses entities, and passes over everything but elements."""
    parser = DefusedXMLParser().parser
    parser.ordered_attributes = False
    parser.CharacterDataHandler = parser.DefaultHandlerExpand = None
    parser.CommentHandler = parser.ProcessingInstructionHandler = None
    return parser


def _text(data: bytes, name: str) -> str:
    """A declared encoding is believed only if the bytes are not Unicode, since editors leave it as it was."""
    declared = _DECLARED_ENCODING.match(data)
    if declared and files.encoding_of(data) == "cp1252" and not declared[1].lower().startswith(b"utf"):
        with suppress(LookupError, ValueError):
            data = data.decode(declared[1].decode("ascii")).encode("utf-8")
    # XML allows nothing before its declaration, which has served its purpose, so that is blanked out.
    text = files.decode(data, name)
    declaration = re.match(r"\s*<\?xml\s[^>]*>", text)
    return re.sub(".", " ", declaration[0]) + text[declaration.end() :] if declaration else text
