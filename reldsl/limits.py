"""How large a problem may be. Passing a limit raises `LimitError` before the memory is spent."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

MAX_TEXT_BYTES = 2_000_000
MAX_XML_BYTES = 20_000_000
MAX_TABLE_BYTES = 20_000_000
MAX_IMAGE_BYTES = 5_000_000  # of one image in an exercise
MAX_SAMPLE_SIZE = 1000  # of the data that are drawn for one variant
MAX_OBSERVED_TIMES = 1_000_000
MAX_NESTING = 200
MAX_COMPONENTS = 100_000
MAX_BLOCKS = 1_000_000
MAX_LISTED_SETS = 100_000
MAX_LISTED_NAMES = 10_000_000  # in all the sets of one listing
MAX_DIAGRAM_SIZE = 6_000_000  # nodes, and the partial results kept while making them
MAX_EXACT_STEPS = 30_000_000  # operations on whole numbers, for a polynomial, a signature or a count
MAX_FORMULA_SYMBOLS = 20_000  # in a formula once it is written out
MAX_STANDBY_NESTING = 20
MAX_STANDBY_STAGES = 100
MAX_CASCADE_UNITS = 100
MAX_COUNT_TERMS = 2_000_000
MAX_REPAIRED_COMPONENTS = 10
MAX_SIMULATED_DRAWS = 300_000_000
MAX_RANGE_POINTS = 20_000_000  # at which one question works out an expression, in all its ranges together
MAX_RANGE_TRIALS = 50_000  # of those, the points that each need a question answered afresh
MAX_EXPONENT = 308
MIN_EXPONENT = -9999
MAX_NESTED_DISTRIBUTIONS = 1000
MAX_ANSWER_CHARACTERS = 5000  # of an answer to an exercise, without its comments
MAX_ANSWER_NUMBERS = 600
MAX_ANSWER_BLOCKS = 3000  # once its copies are counted
MAX_ANSWER_DIAGRAM_SIZE = 300_000  # in place of MAX_DIAGRAM_SIZE
MAX_ANSWER_SURPLUS = 30  # components, or arcs, beyond twice those of the exercise's own system
MAX_ANSWER_VARIABLES = 12  # in a structure function that has to be read from its truth table
MAX_FORMULA_NODES = 3000
MAX_SIMULATED_LIVES = 20_000_000
MAX_SUBMISSION_BYTES = 250_000_000  # of one file handed in, once unpacked
MAX_NOTEBOOK_TEXT_BYTES = 40_000_000  # of a notebook handed in, apart from its pictures
MAX_NOTEBOOK_VALUES = 2_000_000  # in its JSON
MAX_SUBMITTED_ANSWER_CHARACTERS = 20_000
MAX_MARKING_SECONDS = 8  # of processor time, for one answer

_is_for_an_answer = ContextVar("is_for_an_answer", default=False)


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


@contextmanager
def collector_paused() -> Iterator[None]:
    """Keep Python's cycle collector from going over a large tree again and again while it is being made."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


@contextmanager
def small_diagrams() -> Iterator[None]:
    """Hold the decision diagrams of a student's answer to a size that is reached in well under a second."""
    before = _is_for_an_answer.set(True)
    try:
        yield
    finally:
        _is_for_an_answer.reset(before)


def largest_diagram() -> int:
    return MAX_ANSWER_DIAGRAM_SIZE if _is_for_an_answer.get() else MAX_DIAGRAM_SIZE
