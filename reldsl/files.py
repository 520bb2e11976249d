"""Reading the text files that users bring, however their editor or spreadsheet saved them."""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

from reldsl.errors import LimitError, SpecError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# For each, the part of it that everyday text keeps to, and what a run of its characters looks like.
_CODE_PAGES = {
    "cp1251": ("cp1251", re.compile("(?:[Ѐ-Я]+|[Ѐ-ЯҐ]?[а-џґ]+)(?:[’\xa0][Ѐ-џ]*)*|[№«»–—\xa0]+")),
    "gbk": ("gb2312", re.compile("[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e・·]+")),
    "cp932": ("cp932", re.compile("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+")),
}


def encoding_of(data: bytes) -> str:
    """The encoding that a byte-order mark names; failing that UTF-16, UTF-8 or Windows-1252, by the bytes."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def code_page_of(data: bytes) -> str:
    """For text that is not Unicode: the one code page in which it reads as words, or else Windows-1252."""
    unusual = re.findall(rb"[\x80-\xff]+", data)
    if all(len(run) < 3 for run in unusual) and not re.search(rb"(?<![A-Za-z])[\x80-\xff].[\x80-\xff]", data):
        return "cp1252"  # accents, among plain letters
    fitting = []
    for encoding, (strictest, words) in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            runs = re.findall(r"[A-Za-z]?[^\0-\x7f]+[A-Za-z]?", data.decode(strictest))
            fitting += [encoding] * all(map(words.fullmatch, runs))
    # Cyrillic often reads as Chinese too, but Chinese hardly ever as a run of small Cyrillic letters.
    is_cyrillic = "cp1251" in fitting and re.search(rb"[\xe0-\xff]{4}", data)
    return fitting[0] if is_cyrillic or len(fitting) == 1 else "cp1252"


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file called `name`, with every line ending in a line feed alone."""
    encoding = encoding or encoding_of(data)
    if encoding == "cp1252":
        _refuse_damaged_utf8(data, name)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        raise SpecError(f"{name} is not text in an encoding that can be told. Save it as UTF-8.") from None
    if "\0" in text:
        raise SpecError(f"{name} is not a text file. Save it as plain text, in UTF-8.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _refuse_damaged_utf8(data: bytes, name: str) -> None:
    """One stray byte must not turn every accented letter of a UTF-8 file into two wrong ones."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise SpecError(
            f"{name} mixes UTF-8 with another encoding, on line {line}. Retype that line and save as UTF-8."
        )


def read_bytes(path: str | os.PathLike[str], most: int) -> bytes:
    """The contents of a file, which may be no longer than `most` bytes."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(most + 1)
    except FileNotFoundError:
        raise SpecError(f"There is no file {path}. Check its name and its folder.") from None
    except OSError as error:
        raise SpecError(f"{path} cannot be read ({error.strerror}). Give the path of a file you may open.") from None
    if len(data) > most:
        raise LimitError(f"{path} is larger than the limit of {most / 1e6:g} MB for such a file. Make it shorter.")
    return data


def read_text(path: str | os.PathLike[str], most: int) -> str:
    return decode(read_bytes(path, most), str(path))
