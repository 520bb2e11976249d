"""What a student put in their notebook: an id and answers. The cells are read as text and never run."""

from __future__ import annotations

import ast
import json
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reldsl.cells import magic_in
from reldsl.cleaning import cleaned
from reldsl.coursework.grading.notebook_files import Cell, DamagedNotebook, printable, read_cells
from reldsl.coursework.grading.submissions import Submitted
from reldsl.coursework.handout import folded
from reldsl.coursework.records import fingerprint, records_in, written_answer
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
_HANDOUT = re.compile(r"^reldsl\.problem\((?=\{)", re.MULTILINE)
_HANDOUT_FIELD = re.compile(r'^ "(assignment|exercise|edition)": (.{1,1000}),$', re.MULTILINE)
_MOST_FLAGS = 20


class Expected(NamedTuple):
    """What the notebooks of one assignment should hold."""

    name: str
    title: str
    labels: Sequence[str]
    editions: Mapping[str, str]  # by exercise


@dataclass
class Work:
    path: str
    typed_id: str = ""
    answers: dict[str, str] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    fault: str = ""  # why the file cannot be marked at all


def read_work(file: Submitted, expected: Expected) -> Work:
    """Never raises, so that one bad file cannot stop a batch."""
    try:
        with file.open() as stream:
            cells = read_cells(stream)
        return _Reader(Work(file.path), expected).read(cells)
    except DamagedNotebook as error:
        found = _STUDENT_IN_JSON.search(error.text)
        typed_id = printable(json.loads(f'"{found[1]}"', strict=False)).strip() if found else ""
        return Work(file.path, typed_id, fault=error.message)
    except SpecError as error:
        return Work(file.path, fault=error.message)
    except Exception as error:  # A damaged entry of a zip can fail in zipfile, zlib or the file system.
        return Work(file.path, fault=f"cannot be read ({type(error).__name__})")


class _Reader:
    def __init__(self, work: Work, expected: Expected) -> None:
        self.work = work
        self.expected = expected
        self.labels = {cleaned(label).casefold(): label for label in expected.labels}
        self.given: dict[str, list[str]] = defaultdict(list)  # for each part, its answers in order, empty ones too
        self.assignments: list[bool] = []  # for each problem cell, whether it is from this assignment
        self.ids: list[str] = []

    def read(self, cells: list[Cell]) -> Work:
        for cell in cells:
            if cell.is_code and _HANDOUT.search(cell.source):
                self._read_handout(cell)
            self._read_written(cell)
            if cell.is_code:
                self.ids += filter(folded, _ids_in(cell.source))
                self._read_recorded(cell)
        typed_id = self.ids[-1] if self.ids else ""
        if not any(self.assignments) and (self.assignments or not self.given):
            return Work(self.work.path, typed_id, fault="wrong assignment")
        self.work.typed_id = typed_id
        if len(set(map(folded, self.ids))) > 1:
            self._flag("several ids typed; the last counts")
        self._choose_answers()
        return self.work

    def _flag(self, flag: str) -> None:
        if flag not in self.work.flags and len(self.work.flags) < _MOST_FLAGS:
            self.work.flags.append(flag)

    def _note(self, typed: str, answer: str) -> str | None:
        """Keep an answer, and return the label of its part."""
        label = self.labels.get(cleaned(typed).casefold())
        if label:
            self.given[label].append(printable(answer))
        elif answer:
            self._flag(f'an answer to "{printable(typed)[:40]}", which is no part of this assignment')
        return label

    def _read_handout(self, cell: Cell) -> None:
        try:
            fields = {name: ast.literal_eval(text) for name, text in _HANDOUT_FIELD.findall(cell.source)[:3]}
            (name, title), exercise, edition = fields["assignment"], str(fields["exercise"]), fields["edition"]
        except (KeyError, SyntaxError, TypeError, ValueError, MemoryError):
            return  # A student may damage or delete this cell, and still be marked.
        # The instructor may since have renamed the file or corrected the title, but hardly both.
        is_ours = name == self.expected.name or title == self.expected.title
        self.assignments.append(is_ours and exercise in self.expected.editions)
        if self.expected.editions.get(exercise, edition) != edition:
            self._flag(f"{exercise}: the notebook shows numbers from another table of variants")

    def _read_written(self, cell: Cell) -> None:
        """Cells that were merged hold several answers. One that became text still counts if it starts as before."""
        before, pieces = _split_at_answers(cell.source)
        if not cell.is_code and before.strip():
            return
        for line, body in pieces:
            typed, answer = written_answer(line, body)
            if (label := self._note(typed, answer)) and answer and not cell.is_code:
                self._flag(f"{label}: answered in a cell that was retyped as text")

    def _read_recorded(self, cell: Cell) -> None:
        try:
            records = [record for output in cell.outputs for record in records_in(output)]
        except SpecError as error:
            self._flag(error.message)
            return
        now = fingerprint(cell.source) if records else ""
        for record in records:
            if (label := self._note(record.part, record.answer)) and record.cell not in ("", now):
                self._flag(f"{label}: the reldsl.answer cell was edited after it ran")
        recorded = {record.part.casefold() for record in records}
        for typed in [] if magic_in(cell.source) else _RECORDING.findall(cell.source):
            label = self.labels.get(typed.casefold())
            if typed.casefold() not in recorded and (label or not cell.was_run):
                happened = "recorded nothing when it last ran" if cell.was_run else "was never run"
                self._flag(f"{label + ': the' if label else 'a'} reldsl.answer cell {happened}")
                self._note(typed, "")

    def _choose_answers(self) -> None:
        for label in self.expected.labels:
            answers = list(filter(None, self.given[label]))
            if not self.given[label]:
                self._flag(f"{label}: the answer cell was deleted")
            if len(answers) > 1:
                self._flag(f"{label}: answered {len(answers)} times; the last counts")
            if answers:
                self.work.answers[label] = answers[-1][: MAX_SUBMITTED_ANSWER_CHARACTERS + 1]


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
