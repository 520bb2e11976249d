"""The cells of a submitted notebook, read within fixed memory and whatever program saved it."""

import json
import re
from typing import IO, Any, NamedTuple

from reldsl.errors import SpecError
from reldsl.files import encoding_of
from reldsl.limits import MAX_NOTEBOOK_TEXT_BYTES, MAX_NOTEBOOK_VALUES

_CHUNK = 1 << 22
# A picture is a long run of base64, perhaps cut into lines. No answer needs one as long as the part that is kept.
_PICTURE = re.compile(rb"(?<![\w+/])[\w+/]{60,}+(?:\\n[\w+/]{60,}+)*+")
_KEPT = 1000
_OTHER_FILES = {b"%PDF": "a PDF", b"PK": "a document or an archive", b"<": "a web page", b"\x89PNG": "a picture"}
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f\ud800-\udfff]")


class Cell(NamedTuple):
    is_code: bool
    source: str
    was_run: bool
    outputs: list[str]  # the plain text of each


class DamagedNotebook(SpecError):
    """`text` is what there is of it, which may still show whose it is."""

    def __init__(self, text: str) -> None:
        super().__init__("cut off or damaged")
        self.text = text


def read_cells(stream: IO[bytes]) -> list[Cell]:
    """Raises `SpecError`, with the words for a flag, if the file is no notebook."""
    text = _text_of(stream)
    if sum(map(text.count, ",[{")) > MAX_NOTEBOOK_VALUES:
        raise SpecError("too large to read: clear its outputs")
    try:
        notebook = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        raise DamagedNotebook(text) from None
    match notebook:
        case {"cells": list(cells)} | {"worksheets": [{"cells": list(cells)}, *_]}:
            return [_cell(cell) for cell in cells if isinstance(cell, dict)]
    raise SpecError("not a notebook")


def printable(text: str) -> str:
    """JSON can hold control characters and halves of characters, which other files cannot."""
    return _UNPRINTABLE.sub("", text)


def _text_of(stream: IO[bytes]) -> str:
    data = bytearray(stream.read(_CHUNK))
    start = bytes(data[:2000])
    opening = start.decode(encoding_of(start), "ignore").lstrip()
    if not opening:
        raise SpecError("the file is empty")
    if not opening.startswith("{"):
        kind = next((f"{kind}, " for mark, kind in _OTHER_FILES.items() if start.lstrip().startswith(mark)), "")
        raise SpecError(f"{kind}not a notebook")
    while chunk := stream.read(_CHUNK):
        data += _PICTURE.sub(_shortened, chunk)
        if len(data) > MAX_NOTEBOOK_TEXT_BYTES:
            raise SpecError("too large to read: clear its outputs")
    whole = bytes(data)
    return whole.decode(encoding_of(whole), "replace")


def _shortened(picture: re.Match[bytes]) -> bytes:
    return picture[0][:_KEPT].removesuffix(b"\\")


def _cell(cell: dict[str, Any]) -> Cell:
    outputs = cell.get("outputs")
    texts = []
    for output in outputs if isinstance(outputs, list) else []:
        match output:
            case {"data": {"text/plain": text}}:
                texts.append(_joined(text))
    source = _joined(cell.get("source", cell.get("input")))
    return Cell(cell.get("cell_type") == "code", source, bool(cell.get("execution_count") or outputs), texts)


def _joined(lines: Any) -> str:
    text = "".join(line for line in (lines if isinstance(lines, list) else [lines]) if isinstance(line, str))
    return text.replace("\r\n", "\n").replace("\r", "\n")
