"""Writing results whole or not at all, in a folder that may also hold the instructor's own files."""

import hashlib
import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from reldsl.errors import SpecError

_UNFINISHED = ".reldsl-unfinished"
_MANIFEST = ".reldsl-written.json"


class Draft:
    """Files that wait in a hidden folder until all of them are ready."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names: list[str] = []
        self.set_aside: dict[str, str] = {}
        self._outdated: list[str] = []

    def write(self, name: str, contents: bytes | str | Iterable[str]) -> None:
        path = self._waiting(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            for piece in [contents] if isinstance(contents, bytes | str) else contents:
                file.write(piece if isinstance(piece, bytes) else piece.encode("utf-8", "replace"))
        self.names.append(name)

    def succeed_earlier_run(self, *, handed_over: str) -> None:
        """Replace or remove only what an earlier run wrote and nobody has changed; keep any other file that is in the
        way, under another name. `handed_over` is a file that belongs to the instructor once it is written.
        """
        earlier = self._earlier_digests()
        written = {name: _digest(self._waiting(name)) for name in self.names if name != handed_over}
        for name in {**earlier, **written}:
            if not (self.folder / name).exists():
                continue
            is_ours = (self.folder / name).is_file() and _digest(self.folder / name) in (
                earlier.get(name),
                written.get(name),
            )
            if is_ours and name not in written:
                self._outdated.append(name)
            elif not is_ours and name in written:
                self.set_aside[name] = self._free_name(name)
        self.write(_MANIFEST, json.dumps(written, indent=1))

    def publish(self) -> None:
        """Move every file into place. If one cannot be moved, as when a spreadsheet has it open, undo the rest."""
        with ExitStack() as undo:

            def move(source: Path, target: Path) -> None:
                target.parent.mkdir(parents=True, exist_ok=True)
                source.replace(target)
                undo.callback(target.replace, source)

            for name in [*self._outdated, *self.names]:
                place = self.folder / name
                if name in self.set_aside:
                    move(place, self.folder / self.set_aside[name])
                elif place.is_file():
                    move(place, self.folder / _UNFINISHED / "old" / name)
            for name in self.names:
                move(self._waiting(name), self.folder / name)
            undo.pop_all()

    def _waiting(self, name: str) -> Path:
        return self.folder / _UNFINISHED / "new" / name

    def _earlier_digests(self) -> dict[str, str]:
        try:
            listed = dict(json.loads((self.folder / _MANIFEST).read_bytes()))
            return {
                name: digest
                for name, digest in listed.items()
                if not Path(name).anchor and ".." not in Path(name).parts
            }
        except (OSError, TypeError, ValueError):
            return {}

    def _free_name(self, name: str) -> str:
        stem, _, suffix = name.rpartition(".")
        names = (f"{stem} (yours {number}).{suffix}" for number in count(1))
        return next(other for other in names if not (self.folder / other).exists())


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def publishing(folder: Path) -> Iterator[Draft]:
    """What is written to the draft appears in the folder only if the block ends without an error."""
    is_new = not folder.exists()
    shutil.rmtree(folder / _UNFINISHED, ignore_errors=True)
    try:
        (folder / _UNFINISHED).mkdir(parents=True)
        draft = Draft(folder)
        yield draft
        draft.publish()
    except OSError as error:
        raise SpecError(
            f"Nothing was written to {folder} ({error.strerror}). "
            "It must be a folder that you may write to, and no other program may have its files open."
        ) from error
    finally:
        shutil.rmtree(folder / _UNFINISHED, ignore_errors=True)
        if is_new:
            with suppress(OSError):
                folder.rmdir()
