"""What every checker does. Making one works out the key, which then serves every answer on that variant."""

from abc import ABC, abstractmethod

from reldsl.coursework.checkers.diagnosis import Slip
from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.checkers.result import Result


class Checker(ABC):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def check(self, text: str) -> Result:
        """The mark for an answer that has no comments. One that cannot be read raises `SpecError`."""

    def accepts(self, text: str) -> bool:
        """Whether the answer is right, without the work of finding out why not."""
        return self.check(text).correct

    def resembles(self, text: str) -> bool:
        """Whether the answer is right, or would be with more digits."""
        return self.accepts(text)

    def slips_that_pass(self) -> list[Slip]:
        """The usual mistakes that land on the key."""
        return []
