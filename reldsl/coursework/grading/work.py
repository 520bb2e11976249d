"""What a student put in their notebook: an id and answers. The cells are read as text and never run."""

import ast
import hashlib
import json
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from reldsl.cells import magic_in
from reldsl.cleaning import cleaned
from reldsl.coursework.assignments.assignment import Assignment
from reldsl.coursework.assignments.handout import folded
from reldsl.coursework.assignments.records import RECORD_MARK, fingerprint, in_comments, records_in, written_answer
from reldsl.coursework.grading.flags import Concern, Flag, quoted
from reldsl.coursework.grading.notebook_files import Cell, DamagedNotebook, printable, read_cells
from reldsl.coursework.grading.statements import about_the_numbers, handout_in, is_problem_cell
from reldsl.coursework.grading.submissions import Submitted
from reldsl.errors import SpecError
from reldsl.limits import MAX_SUBMITTED_ANSWER_CHARACTERS

# What may stand before a call of ours: code that is outside any string or comment, or a name that reldsl was given.
_CALLER = r"""^(?:(?:[^#\n"']|"[^"\n]*"|'[^'\n]*'){0,500}?\breldsl\.|[ \t]*(?:\w+\.)?)"""
_STUDENT = re.compile(
    _CALLER + r"""student\(\s*+(?:\w+\s*=\s*)?"""
    r"""(?:(?P<literal>"(?:[^"\\\n]|\\.){0,200}"|'(?:[^'\\\n]|\\.){0,200}')"""
    r"""|["'“‘]+(?P<oddly_quoted>[^"“”\n]{0,200}?)["'”’]+|(?P<bare>[\w.@-]{1,200}))\s*+,?\s*+\)""",
    re.MULTILINE,
)
_STUDENT_IN_JSON = re.compile(r"""reldsl\.student\((?:\\"|')((?:[^"'\\]|\\u[0-9a-fA-F]{4}){1,200})(?:\\"|')""")
_RECORDING = re.compile(_CALLER + r"""answer\(\s*+(?:["']([^"'\n]{1,200})["'])?""", re.MULTILINE)
# The lines of a handout that can follow an answer cell.
_OUR_LINES = re.compile(
    r"## (?:Problem \d+|Before you hand in|Marks)|Part \(.*\) is marked by the instructor\.|reldsl\.checklist\(.*\)"
    r"|The cells below are used for marking\..*|import reldsl|reldsl\.student\(.*\)"
)
_TEST_CELL = "# The marks for "
_MOST_FLAGS = 20


class Place(StrEnum):
    COMMENT = "after a # in the answer cell"
    ABOVE = "above the line %%answer"
    BELOW = "in a cell below the answer cell"


class Stray(NamedTuple):
    """Text beside an answer cell, which may have been meant as the answer."""

    place: Place
    text: str


@dataclass
class Work:
    path: str
    typed_id: str = ""
    fault: str = ""  # why the file cannot be marked at all
    cells: list[Cell] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    strays: dict[str, Stray] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.digest = hashlib.sha256(json.dumps(self.cells or self.fault).encode()).hexdigest()[:16]


def read_work(file: Submitted, assignment: Assignment) -> Work:
    """Never raises, so that one bad file cannot stop a batch."""
    try:
        with file.open() as stream:
            cells = read_cells(stream)
        return work_in(list(map(_with_our_output_only, cells)), file.path, assignment)
    except DamagedNotebook as error:
        found = _STUDENT_IN_JSON.search(error.text)
        typed_id = printable(json.loads(f'"{found[1]}"', strict=False)).strip() if found else ""
        return Work(file.path, typed_id, error.message)
    except SpecError as error:
        return Work(file.path, fault=error.message)
    except Exception as error:  # A damaged entry of a zip can fail in zipfile, zlib or the file system.
        return Work(file.path, fault=f"cannot be read ({type(error).__name__})")


def _with_our_output_only(cell: Cell) -> Cell:
    """Only the output of our own calls says anything about the answers. A student's function may make such a call."""
    if re.search(r"(?:student|problem|answer)\(", cell.source):
        return cell
    return cell._replace(outputs=[output for output in cell.outputs if RECORD_MARK in output])


def work_in(cells: list[Cell], path: str, assignment: Assignment) -> Work:
    return _Reader(Work(path, cells=cells), assignment).read()


class _Reader:
    def __init__(self, work: Work, assignment: Assignment) -> None:
        self.work = work
        self.assignment = assignment
        self.labels = {cleaned(label).casefold(): label for label in assignment.parts}
        self.given: dict[str, list[str]] = defaultdict(list)  # for each part, its answers in order, empty ones too
        self.unanswered: str | None = None  # the part whose cell came last, if that was empty

    def read(self) -> Work:
        work = self.work
        ids: list[str] = []
        for cell in work.cells:
            self._read_written(cell)
            if cell.is_code:
                ids += filter(folded, _ids_in(cell.source))
                self._read_recorded(cell)
        work.typed_id = ids[-1] if ids else ""
        if not self._is_of_this_assignment():
            return Work(work.path, work.typed_id, "wrong assignment", work.cells)
        if len(set(map(folded, ids))) > 1:
            self._flag(Concern.NUMBERS, "several ids typed; the last counts", quote=", ".join(ids))
        work.flags += list(about_the_numbers(work.cells, work.typed_id, self.assignment.handouts))[:_MOST_FLAGS]
        self._choose_answers()
        return work

    def _is_of_this_assignment(self) -> bool:
        """The instructor may since have renamed the file or corrected the title, but hardly both."""
        handouts, ours = list(filter(None, map(handout_in, self.work.cells))), self.assignment
        named_alike = [h for h in handouts if h.assignment[0] == ours.name or h.assignment[1] == ours.title]
        return any(each.exercise in ours.handouts for each in named_alike) if handouts else bool(self.given)

    def _flag(self, concern: Concern, text: str, part: str = "", quote: str = "") -> None:
        flag = Flag(concern, text, part, quoted(printable(quote)))
        if flag not in self.work.flags and len(self.work.flags) < _MOST_FLAGS + len(self.labels):
            self.work.flags.append(flag)

    def _note(self, typed: str, answer: str) -> str | None:
        """Keep an answer, and return the label of its part."""
        label = self.labels.get(cleaned(typed).casefold())
        if label:
            self.given[label].append(printable(answer))
        elif answer:
            text = f'an answer to "{printable(typed)[:40]}", which is no part of this assignment'
            self._flag(Concern.MISPLACED, text, quote=answer)
        return label

    def _stray(self, label: str | None, place: Place, text: str) -> None:
        if label and (text := printable(text).strip()):
            before = self.work.strays.get(label, Stray(place, ""))
            whole = f"{before.text}\n{text}".strip()[: MAX_SUBMITTED_ANSWER_CHARACTERS + 1]
            self.work.strays[label] = Stray(before.place, whole)

    def _read_written(self, cell: Cell) -> None:
        """Cells that were merged hold several answers. One that became text still counts if it starts as before."""
        before, pieces = _split_at_answers(cell.source)
        if not pieces or (not cell.is_code and before.strip()):
            if is_problem_cell(cell) or cell.source.startswith(_TEST_CELL):
                self.unanswered = None
            own = [line for line in cell.source.split("\n") if not _OUR_LINES.fullmatch(line.strip())]
            self._stray(self.unanswered, Place.BELOW, "\n".join(own))
            return
        for line, body in pieces:
            typed, answer = written_answer(line, body)
            label = self._note(typed, answer)
            if label and answer and not cell.is_code:
                self._flag(Concern.REMARK, "answered in a cell that was retyped as text", label)
            self._stray(label, Place.COMMENT, in_comments(line, body, is_answered=bool(answer)))
            self.unanswered = None if answer else label
            self._stray(self.unanswered, Place.ABOVE, before)
            before = ""

    def _read_recorded(self, cell: Cell) -> None:
        try:
            records = [record for output in cell.outputs for record in records_in(output)]
        except SpecError as error:
            self._flag(Concern.UNREADABLE, error.message, quote=cell.source)
            return
        now = fingerprint(cell.source) if records else ""
        for record in records:
            if (label := self._note(record.part, record.answer)) and record.cell not in ("", now):
                self._flag(Concern.MISPLACED, "the reldsl.answer cell was edited after it ran", label, cell.source)
        recorded = {record.part.casefold() for record in records}
        for typed in [] if magic_in(cell.source) else _RECORDING.findall(cell.source):
            label = self.labels.get(typed.casefold())
            if typed.casefold() not in recorded and (label or not cell.was_run):
                happened = "recorded nothing when it last ran" if cell.was_run else "was never run"
                text = f"{'the' if label else 'a'} reldsl.answer cell {happened}"
                self._flag(Concern.MISPLACED, text, label or "", cell.source)
                self._note(typed, "")

    def _choose_answers(self) -> None:
        for label in self.assignment.parts:
            answers = list(filter(None, self.given[label]))
            if not self.given[label]:
                self._flag(Concern.MISPLACED, "the answer cell was deleted", label)
            if len(answers) > 1:
                self._flag(
                    Concern.SEVERAL, f"answered {len(answers)} times; the last counts", label, "\n".join(answers)
                )
            if answers:
                self.work.answers[label] = answers[-1][: MAX_SUBMITTED_ANSWER_CHARACTERS + 1]
            if answers and label in self.work.strays and self.work.strays[label].place is not Place.COMMENT:
                del self.work.strays[label]
        if not self.work.answers:
            self._flag(Concern.BLANK, "the notebook holds no answer; it may not have been saved")


def _split_at_answers(source: str) -> tuple[str, list[tuple[str, str]]]:
    """What stands above the first `%%answer`; and for each, the rest of its line and the text below it."""
    pieces: list[tuple[str, list[str]]] = [("", [])]
    for line in source.split("\n"):
        if (magic := magic_in(line)) and magic[0] == "answer":
            pieces.append((magic[1], []))
        else:
            pieces[-1][1].append(line)
    (_, before), *answers = [(rest, "\n".join(lines)) for rest, lines in pieces]
    return before, answers


def _ids_in(source: str) -> Iterator[str]:
    """A bare word is a name that the cell gives a value, or else an id whose quotes were forgotten."""
    for literal, oddly_quoted, bare in _STUDENT.findall(source)[-10:]:
        named = bare and re.search(rf"""^{re.escape(bare)} *= *["']([^"'\n]{{0,200}})["']""", source, re.MULTILINE)
        yield printable(named[1] if named else oddly_quoted or bare or _unescaped(literal)).strip()


def _unescaped(literal: str) -> str:
    """The text that the student's kernel saw."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return str(ast.literal_eval(literal))
    except (SyntaxError, ValueError):
        return literal[1:-1]
