"""A released file carries its own digest, so that a later run can tell whether the instructor has edited it."""

import hashlib
import re

UNSEALED = "reldsl-seal:" + "0" * 32
_SEAL = re.compile(rb"reldsl-seal:[0-9a-f]{32}")


def sealed(data: bytes) -> bytes:
    """With the digest of the file in place of the seal that it has, or of `UNSEALED`."""
    blank = _SEAL.sub(UNSEALED.encode(), data)
    return _SEAL.sub(b"reldsl-seal:" + hashlib.sha256(blank).hexdigest()[:32].encode(), blank)


def seal_of(data: bytes) -> bytes | None:
    found = _SEAL.search(data)
    return found[0] if found else None


def is_untouched(data: bytes) -> bool:
    return seal_of(data) is not None and sealed(data) == data


def as_in_format_1(data: bytes) -> bytes:
    """A notebook as the first release wrote it, which was with no seal."""
    return re.sub(rb',\n *"reldsl": "reldsl-seal:[0-9a-f]{32}"', b"", data)
