"""Marking answers in a second process, which is stopped and replaced if an answer hangs or crashes it."""

import multiprocessing
import signal
import sys
from collections.abc import Mapping
from functools import lru_cache
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Self

from reldsl.coursework.assignments.assignment import AssignedProblem, Assignment
from reldsl.coursework.exercises.exercise import find_exercise
from reldsl.coursework.exercises.variation import Variant
from reldsl.coursework.grading.verdicts import NO_ANSWER, Verdict, fits_another_variant, not_marked, verdict_on
from reldsl.errors import SpecError
from reldsl.limits import MAX_MARKING_SECONDS

_TOO_SLOW = not_marked("took too long to check")
_FAILED = not_marked("could not be checked")
# The limit is on processor time, so that a busy machine changes no mark. Windows cannot count that, and there only
# the clock stops an answer, after this many times as long.
_PATIENCE = 8
_OUT_OF_TIME = -getattr(signal, "SIGPROF", 0)


class Marker:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        self._worker: tuple[multiprocessing.Process, Connection] | None = None
        self._verdict = lru_cache(maxsize=2048)(self._ask)  # Many students give the same answers.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def verdicts(self, answers: Mapping[str, str], student_id: str) -> dict[str, Verdict]:
        """For every part by label, against the variants of this id."""
        verdicts = {}
        for problem in self._assignment.problems:
            so_far: dict[str, str] = {}
            for part in problem.exercise.parts:
                label = problem.label(part)
                so_far[part.id] = answers.get(label, "")
                request = (problem.id, problem.number_for(student_id), part.id, tuple(so_far.items()))
                verdicts[label] = self._verdict(request) if so_far[part.id] else NO_ANSWER
                if verdicts[label].flag:
                    del so_far[part.id]  # or it would hold up the later parts too
        return verdicts

    def _ask(self, request: tuple[str, int, str, tuple[tuple[str, str], ...]]) -> Verdict:
        connection = self._connection()
        try:
            connection.send(request)
            # The clock starts once the key is known, so that a slow exercise costs no student a mark.
            if fault := connection.recv():
                raise SpecError(fault)
            if connection.poll(_PATIENCE * MAX_MARKING_SECONDS):
                verdict = Verdict(*connection.recv())
                # This needs the key of every variant, and so is off the clock too.
                return verdict._replace(fits_another_variant=connection.recv()) if _is_wrong(verdict) else verdict
        except (EOFError, OSError):
            return _TOO_SLOW if self._stop() == _OUT_OF_TIME else _FAILED
        self._stop()
        return _TOO_SLOW

    def _connection(self) -> Connection:
        if self._worker is None:
            ours, theirs = multiprocessing.Pipe()
            problems = [(problem.exercise.path, problem.variants) for problem in self._assignment.problems]
            process = multiprocessing.Process(target=_serve, args=(theirs, ours, problems), daemon=True)
            process.start()
            theirs.close()
            self._worker = process, ours
        return self._worker[1]

    def _stop(self) -> int | None:
        """Returns the worker's exit code."""
        if self._worker is None:
            return None
        process, connection = self._worker
        self._worker = None
        process.kill()
        process.join()
        connection.close()
        return process.exitcode


def _serve(connection: Connection, other_end: Connection, sources: list[tuple[Path, list[Variant]]]) -> None:
    """With its copy of the other end closed, this process ends when the grader does, however that happens."""
    other_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    problems = {path.stem: AssignedProblem(find_exercise(path), variants) for path, variants in sources}
    while True:
        try:
            exercise_id, number, part_id, so_far = connection.recv()
        except EOFError:
            return
        problem, answers = problems[exercise_id], dict(so_far)
        try:
            problem.work_out_key(number, part_id)
        except SpecError as error:
            connection.send(str(error))
            return
        connection.send("")
        _end_after(MAX_MARKING_SECONDS)
        try:
            verdict = verdict_on(problem.version(number), part_id, answers)
        except Exception:  # Whatever one answer does to the checker, the others must still be marked.
            verdict = _FAILED
        _end_after(0)
        connection.send(verdict)
        if _is_wrong(verdict):
            connection.send(fits_another_variant(problem, number, part_id, answers[part_id]))


def _is_wrong(verdict: Verdict) -> bool:
    return verdict.score == 0 and not verdict.flag


def _end_after(seconds: float) -> None:
    """The system itself ends the process, even in the middle of compiled code. Zero calls that off."""
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)
