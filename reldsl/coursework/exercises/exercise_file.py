"""The TOML format of an exercise. Each refusal names the file, the field and the cure."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from reldsl import files
from reldsl.coursework.readers.choice_reader import LETTERS
from reldsl.errors import SpecError, did_you_mean, listed
from reldsl.limits import MAX_SAMPLE_SIZE, MAX_TEXT_BYTES

FORMAT = 1

Shape = TypeVar("Shape", bound=BaseModel)


def _number(value: object) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError("must be a number, with no quotes")
    if not Decimal(value).is_finite() or (value and abs(Decimal(value).adjusted()) > 100):
        raise ValueError("must be a number of an ordinary size")
    return Decimal(value)


def _share(value: object) -> Decimal:
    if isinstance(value, str) and (percent := re.fullmatch(r"([0-9]+\.?[0-9]*) ?%", value.strip())):
        return Decimal(percent[1]) / 100
    return _number(value)


def _label(value: object) -> object:
    """A choice or an id may be written as a bare number."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | Decimal) else value.strip() if isinstance(value, str) else value


def _one_or_more(value: object) -> object:
    return value if isinstance(value, list) else [value]


Number = Annotated[Decimal, BeforeValidator(_number)]
Label = Annotated[str, BeforeValidator(_label), Field(min_length=1)]


class Table(BaseModel):
    """A table of the file. Each field's `examples` are shown to whoever gets it wrong."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class Range(Table):
    first: Number = Field(alias="from")
    to: Number
    step: Annotated[Number, Field(gt=0)]


class Values(Table):
    values: list[Number] = Field(min_length=1)


class Sample(Table):
    sample: str
    size: int | None = Field(None, ge=1, le=MAX_SAMPLE_SIZE, strict=True)
    step: Annotated[Number, Field(gt=0)] | None = None


class MistakeFile(Table):
    ask: str | None = Field(None, examples=['"1 - reliability"'])
    spec: str | None = Field(None, examples=['"parallel(A, B)"'])
    say: Label = Field(examples=['"That is the chance that it fails."'])


class PartFile(Table):
    id: Label = Field(pattern=r"^[\w-]+$", max_length=40, examples=['"a"'])
    text: str = Field("", examples=['"How reliable is it?"'])
    ask: str | None = Field(None, examples=['"reliability"'])
    spec: str | None = Field(None, examples=['"series(A, B)"'])
    points: Annotated[Number, Field(ge=0)] = Field(Decimal(1), examples=["2"])
    tolerance: Annotated[Decimal, BeforeValidator(_share), Field(ge=0, lt=1)] | None = Field(None, examples=["0.01"])
    unit: Label | None = Field(None, max_length=40, examples=['"hours"'])
    form: Literal["network", "blocks", "gates", "arithmetic"] | None = Field(None, examples=['"network"'])
    hints: Annotated[list[str], BeforeValidator(_one_or_more)] = Field([], examples=['["Reduce the pumps first."]'])
    solution: str = Field("", examples=['"The pumps are in parallel, so ..."'])
    choices: Annotated[list[Label], Field(min_length=2, max_length=len(LETTERS))] | None = Field(
        None, examples=['["It rises", "It falls"]']
    )
    correct: Annotated[list[Label], BeforeValidator(_one_or_more), Field(min_length=1)] | None = Field(
        None, examples=['"It rises"']
    )
    correct_when: Annotated[list[str], Field(min_length=1)] | None = Field(
        None, examples=['["mttf < 500", "mttf >= 500"]']
    )
    fixed: bool = Field(False, strict=True, examples=["true"])  # `correct` holds whatever the numbers
    mistake: list[MistakeFile] = []


class ExerciseFile(Table):
    format: int = Field(FORMAT, ge=1, strict=True, examples=[str(FORMAT)])
    title: Label = Field(examples=['"Two pumps and a valve"'])
    text: str = Field("", examples=['"Either pump can feed the valve."'])
    spec: str | None = Field(None, examples=['"series(A, B)"'])
    vary: dict[str, Any] = Field({}, examples=["{ p = [0.8, 0.9] }"])
    part: list[PartFile] = Field(min_length=1)


_PROBLEMS = {
    "missing": "is missing",
    "string_type": "must be text in quotes",
    "list_type": "must be a list in square brackets",
    "dict_type": "must be a table",
    "model_type": "must be a table",
    "bool_type": "must be `true` or `false`",
    "int_type": "must be a whole number",
    "too_short": "needs at least {min_length} in it",
    "too_long": "may have at most {max_length} in it",
    "string_too_long": "may have at most {max_length} characters",
    "string_pattern_mismatch": "may hold only letters, digits, `_` and `-`",
    "greater_than": "must be above {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be below {lt}",
    "less_than_equal": "must be at most {le}",
    "literal_error": "must be {expected}",
    "value_error": "{error}",
}
_PART_CURE = "Start each part with a line `[[part]]`, in double brackets."
_MISTAKE_CURE = "Start each mistake with a line `[[part.mistake]]`, in double brackets, below its part."
_TABLE_CURES = {"part": _PART_CURE, "mistake": _MISTAKE_CURE}
_SAMPLE_CURE = 'Write, for example, `lives = { sample = "exponential(mean=500)", size = 4, step = 10 }`.'
_VARY_CURE = "Write, for example, `p = { from = 0.8, to = 0.95, step = 0.01 }` or `p = [0.8, 0.9]`."


@contextmanager
def in_field(path: Path, field: str) -> Iterator[None]:
    """Say which file and field an error is about."""
    try:
        yield
    except SpecError as error:
        kind = type(error) if type(error).__init__ is SpecError.__init__ else SpecError  # as others take more
        raise kind(f"{path.name}, {field}: {error}") from None


def read_exercise_file(path: Path) -> ExerciseFile:
    return read_toml(path, ExerciseFile)


def read_toml(path: Path, shape: type[Shape], newest_format: int = FORMAT) -> Shape:
    """A TOML file in any usual encoding, checked against its shape. Its decimals are read exactly."""
    text = files.read_text(path, MAX_TEXT_BYTES)
    try:
        # Text that was copied from a web page has no-break spaces where TOML wants plain ones.
        data = tomllib.loads(text.replace("\u00a0", " "), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise SpecError(f"{path.name} is not valid TOML: {_syntax_problem(error, text)}") from None
    if isinstance(written := data.get("format"), int) and written > newest_format:
        raise SpecError(
            f"{path.name}, `format`: the file is in format {written}, which is newer than the format {newest_format} "
            "that this version of reldsl reads. Update reldsl."
        )
    try:
        return shape.model_validate(data)
    except ValidationError as error:
        # A misspelt field is also a missing one, and the spelling is what needs mending.
        problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise SpecError("\n".join(f"{path.name}, {_described(p, shape, data)}" for p in problems[:5])) from None


def read_varied(written: object) -> Range | Values | Sample:
    """One line of `[vary]`."""
    if not isinstance(written, dict | list):
        raise SpecError(f"it must be a range or a list. {_VARY_CURE}")
    is_sample = isinstance(written, dict) and not written.keys().isdisjoint(["sample", "size"])
    try:
        if is_sample:
            return Sample.model_validate(written)
        varied = Range.model_validate(written) if isinstance(written, dict) else Values(values=written)
    except ValidationError as error:
        problem = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        place = f"`{problem['loc'][0]}`" if isinstance(written, dict) else "each value" if written else "the list"
        raise SpecError(f"{place} {_problem(problem)}. {_SAMPLE_CURE if is_sample else _VARY_CURE}") from None
    if isinstance(varied, Range) and varied.to < varied.first:
        raise SpecError("`from` is above `to`. Swap them.")
    return varied


def _syntax_problem(error: Exception, text: str) -> str:
    if not isinstance(error, tomllib.TOMLDecodeError):
        return "a value is too large, or nests too deep. Simplify it."
    place = re.search(r"line ([0-9]+)", str(error))
    line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
    cure = "Put text in straight quotes, and close each quote and bracket."
    if "\\" in line or "\\" in str(error):
        cure = "Put text that has a backslash, as LaTeX does, in single quotes: '...' or '''...'''."
    elif re.search(r"[0-9],[0-9]", line):
        cure = "Write decimals with a point."
    elif line == "[part]":
        cure = _PART_CURE
    elif line == "[part.mistake]":
        cure = _MISTAKE_CURE
    return f"{error}. {cure}" + (f"\n    {line[:100]}" if line else "")


def _problem(problem: Any) -> str:
    if problem["type"] == "extra_forbidden":
        return "is not a field here"
    if isinstance(problem["input"], str) and problem["type"].endswith("too_short"):
        return "is empty"
    template = _PROBLEMS.get(problem["type"])
    return template.format(**problem.get("ctx", {})) if template else f"is wrong: {problem['msg'].lower()}"


def _described(problem: Any, shape: type[BaseModel], data: dict[str, Any]) -> str:
    location, where = list(problem["loc"]), ""
    if shape is ExerciseFile and location[0] == "part" and len(location) > 2:
        label = data["part"][location[1]].get("id")
        where = f"part `{label}`, " if isinstance(label, str) and label else f"part number {location[1] + 1}, "
        shape, location = PartFile, location[2:]
        if location[0] == "mistake" and len(location) > 2:
            shape, location, where = MistakeFile, location[2:], f"{where}mistake {location[1] + 1}, "
    name, fields = location[0], shape.model_fields
    if name not in fields:
        cure = did_you_mean(name, fields).strip() or f"The fields are {listed(fields)}."
        if name in ("mistake", "mistakes"):
            cure = _MISTAKE_CURE
        elif shape is MistakeFile and name in PartFile.model_fields:
            cure = "Move it above `[[part.mistake]]`, since every line after that belongs to the mistake."
        elif where and name in ExerciseFile.model_fields:
            cure = "Move it above the first table, since every line after `[[part]]` belongs to that part."
        elif name in ("answer", "key"):
            cure = "No key is stored: give the question as `ask`, and the answer is computed from the spec."
    else:
        examples = fields[name].examples
        cure = f"Write, for example, `{name} = {examples[0]}`." if examples else _TABLE_CURES.get(str(name), "")
    item = "has an item that " if len(location) > 1 and isinstance(location[-1], int) else ""
    return f"{where}`{name}` {item}{_problem(problem)}. {cure}".strip()
