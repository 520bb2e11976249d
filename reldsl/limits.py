"""How large a problem may be. Passing a limit raises `LimitError` before the memory is spent."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

MAX_TEXT_BYTES = 2_000_000
MAX_NESTING = 200
MAX_COMPONENTS = 100_000
MAX_BLOCKS = 1_000_000
MAX_LISTED_SETS = 100_000


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Let plain Python functions recurse as deep as the limits above allow.

    Since Python 3.11 a call from one Python function to another uses no C stack, so this is safe provided that
    the recursion does not pass through C: use loops and list comprehensions, not generators, `map` or `cache`.
    """
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 10 * MAX_BLOCKS))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
