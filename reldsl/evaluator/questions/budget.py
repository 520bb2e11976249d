"""The work that one question may do over its ranges, however they nest."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from reldsl.errors import LimitError
from reldsl.limits import MAX_RANGE_POINTS, MAX_RANGE_TRIALS

Item = TypeVar("Item")
Result = TypeVar("Result")

_SPENT: ContextVar[list[float]] = ContextVar("spent")  # points and trials
_REPEATS = ContextVar("repeats", default=1.0)  # how many times the work in hand will have to be done


@contextmanager
def budget() -> Iterator[None]:
    """Start to count, unless a question that holds this one is counting already."""
    token = _SPENT.set(_SPENT.get([0, 0]))
    try:
        yield
    finally:
        _SPENT.reset(token)


@contextmanager
def as_first_of(repeats: float) -> Iterator[None]:
    """What this work costs shows what the rest will, so that too much is refused before it is begun."""
    token = _REPEATS.set(_REPEATS.get() * repeats)
    try:
        yield
    finally:
        _REPEATS.reset(token)


def spend(points: float = 0, trials: float = 0) -> None:
    spent = _SPENT.get([0, 0])
    _check(spent[0] + points * _REPEATS.get(), spent[1] + trials * _REPEATS.get())
    spent[0] += points
    spent[1] += trials


def each_trial(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    spend(trials=len(items))
    spent = _SPENT.get([0, 0])
    before = list(spent)
    with as_first_of(len(items)):
        first = [work(item) for item in items[:1]]
    _check(*[start + (now - start) * len(items) for start, now in zip(before, spent, strict=True)])
    return first + [work(item) for item in items[1:]]


def _check(points: float, trials: float) -> None:
    if points > MAX_RANGE_POINTS:
        limit = f"{MAX_RANGE_POINTS:,} points (MAX_RANGE_POINTS)"
    elif trials > MAX_RANGE_TRIALS:
        limit = f"{MAX_RANGE_TRIALS:,} separate calculations (MAX_RANGE_TRIALS)"
    else:
        return
    raise LimitError(f"These ranges would pass the limit of {limit}. Make them shorter, or nest fewer of them.")
