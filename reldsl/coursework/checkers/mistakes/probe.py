"""What a checker lends to the diagnosis, and what it gets back."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from reldsl.api import Model
from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.checkers.result import Mistake
from reldsl.evaluator.vocabulary.question import Request
from reldsl.lifetimes.distribution import Array


class Probe(Protocol):
    """How a checker turns a model into numbers: those asked for, or a formula's values at its points."""

    problem: Problem

    @property
    def request(self) -> Request: ...

    def values(self, model: Model, request: Request) -> Array: ...

    def chances(self) -> Array:
        """Each component's reliability, with a column for each of the values."""


class Slip(NamedTuple):
    """One way of making a mistake. `way` tells it from the others, and is the same on every variant."""

    mistake: Mistake
    way: str
    values: Array


Attempt = tuple[Mistake, str, Callable[[], Array]]
