"""Checking ageing classes, and multiple choice."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.checkers.result import RIGHT, Mistake, Result, wrong
from reldsl.coursework.readers.choice_reader import LETTERS, choice_named, read_choices
from reldsl.coursework.readers.text import within_limit
from reldsl.coursework.readers.word_reader import read_words

WRONG_CLASSES = Mistake(
    "wrong ageing classes",
    "These are not the classes that hold. Follow the hazard, and then its average from time 0, over the whole life.",
)
IMPLIED_CLASS = Mistake(
    "implied class left out",
    "This cannot be the whole list for any lifetime: a hazard that moves one way takes its average with it.",
)


class WordsChecker(Checker):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.key = set(problem.model.ask(problem.ask))

    def check(self, text: str) -> Result:
        words = set(read_words(text))
        if words == self.key:
            return RIGHT
        leaves_out_average = any(f"{word}A" not in words for word in words if not word.endswith("A"))
        return wrong(IMPLIED_CLASS if leaves_out_average else WRONG_CLASSES)


def check_choice(text: str, choices: Sequence[str], correct: Collection[int]) -> Result:
    # A choice's own text may hold a `#`, so it is looked for before comments are removed.
    named = choice_named(re.sub(r"(?m)^ *#.*", "", text), choices)
    chosen = read_choices(within_limit(text), choices) if named is None else {named}
    letters = ", ".join(f"({LETTERS[i]})" for i in sorted(chosen))
    advice = "This is not right. Several are right: give them all." if len(correct) > 1 else "This is not right."
    result = RIGHT if chosen == set(correct) else wrong(Mistake(f"chose {letters}", advice))
    return replace(result, read_as=f"Read as the choice {letters}.")
