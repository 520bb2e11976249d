"""Finding the files that a class handed in, in folders and zips. Nothing is unpacked by the name that it gives."""

import os
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO

from reldsl.errors import SpecError
from reldsl.limits import MAX_SUBMISSION_BYTES

# What operating systems, Jupyter and nbgrader leave in folders.
_LITTER = {
    "__macosx", ".ds_store", "thumbs.db", "desktop.ini", ".ipynb_checkpoints", ".virtual_documents", "__pycache__",
    ".git", "timestamp.txt", "submission_secret.txt",
}  # fmt: skip


@dataclass(frozen=True)
class Submitted:
    """One file. `open` raises `SpecError`, with the words for a flag, if the file is not to be read."""

    path: str
    open: Callable[[], IO[bytes]]


@contextmanager
def submitted_files(source: Path, ignored: Collection[Path] = ()) -> Iterator[list[Submitted]]:
    """Every file in a folder or a zip, in the order of their paths. `ignored` are the instructor's own."""
    with ExitStack() as stack:
        if source.is_dir():
            files = list(_in_folder(source, source, {path.resolve() for path in ignored}))
        elif not source.exists():
            raise SpecError(f"There is no folder or zip {source}. Check its name.")
        elif source.suffix.lower() == ".ipynb":
            files = [Submitted(source.name, partial(_open_file, source))]
        else:
            try:
                files = list(_in_zip(stack.enter_context(zipfile.ZipFile(source)), ""))
            except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
                raise SpecError(f"{source} is neither a folder nor a whole zip. Download it again.") from None
        yield sorted(files, key=lambda file: file.path)


def unwrapped(file: Submitted) -> Iterator[Submitted]:
    """The file itself, or the files in it if a student zipped their work. Read each before asking for the next."""
    if not file.path.lower().endswith(".zip"):
        yield file
        return
    with tempfile.TemporaryFile() as copy:
        try:
            with file.open() as stream:
                shutil.copyfileobj(stream, copy)
            inside = sorted(_in_zip(zipfile.ZipFile(copy), file.path + "/"), key=lambda each: each.path)
        except SpecError:
            inside = [file]
        except Exception:  # A damaged zip can fail in zipfile, zlib or struct.
            inside = [_refused(file.path, "the zip is damaged")]
        yield from inside or [_refused(file.path, "the zip is empty")]


def _in_folder(folder: Path, top: Path, ignored: set[Path], above: tuple[Path, ...] = ()) -> Iterator[Submitted]:
    """A folder that cannot be listed, or a student's that holds nothing, is reported as a file would be."""
    name = _as_text(folder.relative_to(top).as_posix())
    try:
        paths = [path for path in folder.iterdir() if not _is_litter(path.name)]
    except OSError as error:
        yield _refused(name, f"the folder cannot be read ({error.strerror})")
        return
    if not paths and len(above) == 1:
        yield _refused(name, "the folder is empty")
    above = (*above, folder.resolve())
    for path in paths:
        if (real := Path(os.path.realpath(path))) in ignored or real in above:
            continue
        if path.is_dir():
            yield from _in_folder(path, top, ignored, above)
        else:
            yield Submitted(_as_text(path.relative_to(top).as_posix()), partial(_open_file, path))


def _open_file(path: Path) -> IO[bytes]:
    if not path.is_file():
        raise SpecError("not an ordinary file")
    _check_size(path.stat().st_size)
    return path.open("rb")


def _in_zip(archive: zipfile.ZipFile, prefix: str) -> Iterator[Submitted]:
    for entry in archive.infolist():
        name = _name_of(entry).replace("\\", "/")
        if not name.endswith("/") and not any(map(_is_litter, name.split("/"))):
            yield Submitted(prefix + name, partial(_open_entry, archive, entry))


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without saying so, and zipfile then takes them for the DOS code page."""
    try:
        return entry.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return entry.filename


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    path = PureWindowsPath(entry.filename)
    if path.anchor or ".." in path.parts:
        raise SpecError("not read, as its path points outside the folder")
    if entry.flag_bits & 1:
        raise SpecError("locked with a password")
    # With these two methods, zipfile never unpacks more than the size that the entry declares.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise SpecError("packed by an unusual method: unpack the zip, and grade the folder")
    _check_size(entry.file_size)
    return archive.open(entry)


def _check_size(size: int) -> None:
    if size > MAX_SUBMISSION_BYTES:
        raise SpecError(f"too large to read ({size / 1e6:,.0f} MB; the limit is {MAX_SUBMISSION_BYTES / 1e6:g} MB)")


def _refused(path: str, reason: str) -> Submitted:
    def refuse() -> IO[bytes]:
        raise SpecError(reason)

    return Submitted(path, refuse)


def _is_litter(name: str) -> bool:
    return name.lower() in _LITTER or name.startswith("._")


def _as_text(name: str) -> str:
    return name.encode("utf-8", "replace").decode("utf-8")
