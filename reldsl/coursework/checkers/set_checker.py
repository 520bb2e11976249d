"""Checking a family of minimal paths or minimal cuts."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from reldsl.coursework.checkers.checker import Checker
from reldsl.coursework.checkers.diagnosis import PATHS_FOR_CUTS
from reldsl.coursework.checkers.names import refuse_unknown, renumbering
from reldsl.coursework.checkers.problem import Problem
from reldsl.coursework.checkers.result import RIGHT, Mistake, Result, wrong
from reldsl.coursework.readers.set_reader import read_sets
from reldsl.coursework.readers.structure_reader import base_name
from reldsl.coursework.readers.text import code
from reldsl.errors import SpecError
from reldsl.evaluator.questions.answers import NameSet
from reldsl.structure.blocks import Block, Component, Parallel, Series, components_of
from reldsl.structure.states import working_blocks


class SetsChecker(Checker):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.key: list[NameSet] = problem.model.ask(problem.ask)
        self.word = "cut" if problem.request.name == "minimal_cuts" else "path"
        self.top = problem.model.evaluation.system.top
        self.components = components_of(self.top)

    def check(self, text: str) -> Result:
        names = [component.name for component in self.components]
        # Bare names over several lines may be a set on each line, or a set for each name.
        apart = [NameSet([name.strip()]) for name in re.split("[,\n]", text) if name.strip()]
        family = apart if set(apart) == set(self.key) else read_sets(text, names)
        read_as = f"Read as the sets {code(', '.join(map(str, family)) or 'none')}."
        return replace(self._compare(family), read_as=read_as)

    def _compare(self, family: list[NameSet]) -> Result:
        if self._is_the_key(family):
            return RIGHT
        refuse_unknown([name for members in family for name in members], [c.name for c in self.components])
        if self._is_the_other_family(family):
            return wrong(PATHS_FOR_CUTS)
        known = set(self.key)
        faults: dict[str, str] = {}
        for members in [members for members in family if members not in known][:20]:
            fault = self._fault(members)
            faults.setdefault(fault.label, fault.advice)
        # A set that the student has given with a name too many is not also called missing.
        if len(family) < len(self.key) or not all(any(wanted <= members for members in family) for wanted in self.key):
            faults["missing set"] = f"At least one minimal {self.word} is missing."
        return wrong(Mistake(next(iter(faults)), " ".join(faults.values())))

    def _is_the_key(self, family: list[NameSet]) -> bool:
        if set(family) == set(self.key):
            return True
        if _shapes(family) != _shapes(self.key):
            return False
        names = renumbering(_as_block(family), _as_block(self.key))
        return {frozenset(names.get(name, name) for name in members) for members in family} == set(self.key)

    def _is_the_other_family(self, family: list[NameSet]) -> bool:
        model, other = self.problem.model, "paths" if self.word == "cut" else "cuts"
        with suppress(SpecError):
            return model.ask(f"count_{other}") == len(family) and set(model.ask(f"minimal_{other}")) == set(family)
        return False

    def _decides(self, members: Collection[str]) -> bool:
        """Whether the set is a cut, or a path, minimal or not."""
        is_cut = self.word == "cut"
        failed = [component for component in self.components if (component.name in members) == is_cut]
        return (self.top in working_blocks(self.top, failed)) != is_cut

    def _fault(self, members: NameSet) -> Mistake:
        shown = code(repr(members))
        if not self._decides(members):
            reason = "when only these fail, the system still works"
            reason = reason if self.word == "cut" else "when only these work, the system fails"
            return Mistake(f"not a {self.word}", f"{shown} is not a {self.word}: {reason}.")
        if any(self._decides(members - {name}) for name in members):
            return Mistake("set not minimal", f"{shown} is a {self.word}, but it is not minimal: part of it is enough.")
        return Mistake("set too large", f"{shown} is a minimal {self.word}, but larger than the question asks for.")


def _shapes(family: list[NameSet]) -> list[list[str]]:
    return sorted(sorted(map(base_name, members)) for members in family)


def _as_block(family: list[NameSet]) -> Block:
    components = {name: Component(name=name) for members in family for name in members}
    return Parallel(tuple(Series(tuple(components[name] for name in members)) for members in family))
