"""Changing the files of a folder all together or not at all.

Each file is swapped for its successor in one step, so none is ever missing or half written. Before the first swap, a
journal and the old files go into a hidden folder. If the run is killed, the next one puts them back.
"""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from reldsl.errors import SpecError

_UNFINISHED = ".reldsl-unfinished"


class Draft:
    """Changes that wait in a hidden folder until all of them are ready. They are made in the order given."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.digests: dict[str, str | None] = {}  # of each new file; None for one that is to go

    def write(self, name: str, contents: bytes | str | Iterable[str]) -> None:
        path = self.folder / _UNFINISHED / "new" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        digest = hashlib.sha256()
        with path.open("wb") as file:
            for piece in [contents] if isinstance(contents, bytes | str) else contents:
                data = piece if isinstance(piece, bytes) else piece.encode("utf-8", "replace")
                file.write(data)
                digest.update(data)
        self.digests.pop(name, None)
        self.digests[name] = digest.hexdigest()

    def remove(self, name: str) -> None:
        self.digests.setdefault(name, None)

    def publish(self) -> None:
        hidden = self.folder / _UNFINISHED
        changes = {name: digest for name, digest in self.digests.items() if digest != digest_of(self.folder / name)}
        for name in changes:
            if (self.folder / name).is_file():
                _keep_copy(self.folder / name, hidden / "old" / name)
        (hidden / "journal.new").write_text(json.dumps(changes), encoding="utf-8")
        (hidden / "journal.new").replace(hidden / "journal.json")
        for name in sorted(changes, key=lambda name: changes[name] is None):
            _put(hidden / "new" / name if changes[name] else None, self.folder / name)
        (hidden / "journal.json").unlink()
        _prune(self.folder, [name for name in changes if changes[name] is None])


def digest_of(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_inside(name: str) -> bool:
    """Whether a name that was read from a file stays within its folder."""
    return not Path(name).anchor and ".." not in Path(name).parts


def name_for_yours(folder: Path, name: str, taken: Container[str] = ()) -> str:
    """A free name for a file of the instructor's that is in the way."""
    stem, _, suffix = name.rpartition(".")
    names = (f"{stem} (yours {number}).{suffix}" for number in count(1))
    return next(other for other in names if other not in taken and not (folder / other).exists())


def _keep_copy(path: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(path, copy)
    except OSError:  # Some file systems have no links.
        shutil.copyfile(path, copy)


def _put(source: Path | None, target: Path) -> None:
    if source is None:
        target.unlink(missing_ok=True)
    else:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)


def _prune(folder: Path, removed: Iterable[str]) -> None:
    """Remove the folders that these files have left empty."""
    for inner in sorted({parent for name in removed for parent in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / inner).rmdir()


def _undo_unfinished(folder: Path) -> None:
    """A file that someone has edited since is left as it is."""
    hidden = folder / _UNFINISHED
    if (hidden / "journal.json").exists():
        changes = json.loads((hidden / "journal.json").read_bytes())
        for name, digest in changes.items():
            if is_inside(name) and digest_of(folder / name) == digest:
                _put(old if (old := hidden / "old" / name).exists() else None, folder / name)
        _prune(folder, filter(is_inside, changes))
        (hidden / "journal.json").unlink()
    shutil.rmtree(hidden, ignore_errors=True)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Two runs at once would undo each other's work. Windows and some network drives cannot lock a folder."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise SpecError(f"Another run of reldsl is writing to {folder}. Wait until it has finished.") from None
        except OSError:
            pass
        yield
    finally:
        os.close(handle)


@contextmanager
def publishing(folder: Path) -> Iterator[Draft]:
    """What is written to the draft appears in the folder only if the block ends without an error."""
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _alone_in(folder):
            _undo_unfinished(folder)
            try:
                (folder / _UNFINISHED).mkdir()
                draft = Draft(folder)
                yield draft
                draft.publish()
            finally:
                _undo_unfinished(folder)
    except OSError as error:
        raise SpecError(
            f"Nothing was written to {folder} ({error.strerror}). It must be a folder that you may write to, on a "
            "disk with room to spare, and no other program may have its files open."
        ) from error
    finally:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
