"""The pictures in an exercise's texts, as data that can travel inside a notebook or a page."""

import base64
import os
import re
from pathlib import Path, PureWindowsPath

from reldsl import files
from reldsl.api import Model
from reldsl.errors import SpecError
from reldsl.limits import MAX_IMAGE_BYTES

DIAGRAM = "diagram"
_KINDS = {
    "png": rb"\x89PNG",
    "jpeg": rb"\xff\xd8\xff",
    "gif": rb"GIF8",
    "webp": rb"RIFF....WEBP",
    "svg+xml": rb"(?:\xef\xbb\xbf)?\s*(?:<[?!].*?>\s*)?<svg\b",
}


def diagram_markdown(part: str | None) -> str:
    """What `{{diagram}}` stands for in the text of an exercise, or of one of its parts."""
    return f"![Diagram of the system]({DIAGRAM}:{part or ''})"


def part_drawn_in(address: str) -> str | None:
    """Empty for the exercise's own diagram, and None for an image."""
    return address.removeprefix(f"{DIAGRAM}:") if address.startswith(f"{DIAGRAM}:") else None


def diagram_data(model: Model) -> str:
    return _as_data("png", model.diagram(values=False).png)


def image_data(folder: Path, address: str) -> str:
    """Links are followed before the folder is checked, so none leads out of it."""
    is_absolute = PureWindowsPath(address).anchor or address.lower().startswith("file:")
    path = None if is_absolute else Path(os.path.realpath(folder / address.replace("\\", "/")))
    if path is None or not path.is_relative_to(folder.resolve()):
        raise SpecError(
            f"the image `{address}` is outside the exercise's folder. Copy it there, and give its path from there."
        )
    if not os.path.isfile(path):  # noqa: PTH113 (which, unlike `is_file`, never raises)
        raise SpecError(f"there is no image `{address}` in the exercise's folder. Put it there, or correct its name.")
    data = files.read_bytes(path, MAX_IMAGE_BYTES)
    for kind, start in _KINDS.items():
        if re.match(start, data[:2000], re.DOTALL):
            return _as_data(kind, data)
    raise SpecError(f"`{address}` is not a PNG, JPEG, GIF, WebP or SVG image. Save it as one of those.")


def _as_data(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
