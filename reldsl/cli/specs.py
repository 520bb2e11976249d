"""The commands that work on a spec or a data file."""

import json
import sys
import textwrap
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from reldsl import api, files
from reldsl.cli.printing import as_record, as_text
from reldsl.errors import SpecError
from reldsl.evaluator.questions.sorts import units_of
from reldsl.evaluator.vocabulary.law import Kind
from reldsl.evaluator.vocabulary.question import QUESTIONS
from reldsl.evaluator.vocabulary.shorthands import SHORTHANDS
from reldsl.evaluator.vocabulary.word import WORDS
from reldsl.limits import MAX_TEXT_BYTES

SpecFile = Annotated[
    str | None, typer.Argument(metavar="FILE", help="A .rel spec, an Open-PSA .xml file, or - for standard input.")
]
SpecText = Annotated[
    str | None, typer.Option("-e", "--expression", metavar="TEXT", help="The spec, in place of a file.")
]
Top = Annotated[str | None, typer.Option(metavar="GATE", help="The top gate, where an Open-PSA file has several.")]


def evaluate(
    file: SpecFile = None,
    text: SpecText = None,
    ask: Annotated[
        list[str] | None,
        typer.Option(metavar="QUESTION", help="Ask this in place of the spec's questions. Repeatable."),
    ] = None,
    in_json: Annotated[bool, typer.Option("--json", help='Print a list of {"ask": ..., "answer": ...}.')] = False,
    top: Top = None,
) -> None:
    """Answer the questions of a spec.

    For example: `reldsl eval -e "series(0.9, parallel(0.8, 0.8))" --ask reliability`
    """
    model = _model(file, text, top)
    others = [model.evaluation.read(question) for question in ask or ()]
    _warn(model.evaluation.warnings(others))
    questions = others or model.evaluation.questions_to_answer()
    labels = ask or [question.span.text for question in questions]
    units = (units_of(model.evaluation, question) for question in questions)
    answers = zip(labels, map(model.ask, questions), units, strict=True)
    if in_json:
        sys.set_int_max_str_digits(0)  # A count of cuts can have thousands of digits.
        print(json.dumps([as_record(*answer) for answer in answers], indent=2))
        return
    for label, answer, own in answers:
        shown = as_text(answer, own)
        print(f"{label}:\n{textwrap.indent(shown, '  ')}" if "\n" in shown else f"{label} = {shown}")


def draw(
    out: Annotated[Path, typer.Option(help="The picture to write: .svg, .png or .pdf.")],
    file: SpecFile = None,
    text: SpecText = None,
    style: Annotated[str | None, typer.Option(help="`blocks` or `tree`. By default, as the spec is written.")] = None,
    failed: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Show this part as failed. Repeatable.")
    ] = None,
    top: Top = None,
) -> None:
    """Draw a spec as a block diagram or a fault tree."""
    model = _model(file, text, top)
    _warn(model.warnings)
    model.diagram(style=style, failed=failed or ()).save(out)
    print(f"Wrote {out}")


def check(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Specs, exercises or assignments.")],
) -> None:
    """Look for mistakes in specs, exercises and assignments.

    Every question of a spec is answered, and every part of an exercise is computed on its variants.
    The exit status is 1 if any file has an error. Warnings leave it at 0.
    """
    has_failed = False
    for path in paths:
        try:
            warnings = _check_coursework(path) if path.suffix.lower() == ".toml" else _check_spec(path)
        except SpecError as error:
            print(f"{path}: error: {error}", file=sys.stderr)
            has_failed = True
        else:
            print("\n".join([*(f"{path}: warning: {warning}" for warning in warnings), f"{path}: ok"]))
    raise typer.Exit(int(has_failed))


def convert(file: Annotated[Path, typer.Argument(help="An Open-PSA .xml file.")], top: Top = None) -> None:
    """Print an Open-PSA fault tree as a spec."""
    model = api.load(file, top=top)
    _warn(model.warnings)
    print(model.text.rstrip())


def fit(
    file: Annotated[Path, typer.Argument(help="A CSV file with a column of times, and perhaps one of statuses.")],
    family: Annotated[str, typer.Option(help="exponential, weibull, lognormal, normal or gamma.")] = "weibull",
    time: Annotated[str | None, typer.Option(metavar="COLUMN", help="The column of times.")] = None,
    status: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column that says failed or censored.")
    ] = None,
) -> None:
    """Fit a distribution to life data, and print it with its intervals."""
    from reldsl.lifetimes.data.life_data import read_life_data

    print(read_life_data(file, time=time, status=status).fit(family.lower()))


def words() -> None:
    """List every word and question of the language, with examples."""
    by_kind = [word for kind in Kind for word in WORDS.values() if word.kind is kind]
    for heading, table in (("Words", [*by_kind, *SHORTHANDS.values()]), ("Questions", list(QUESTIONS.values()))):
        print(f"{heading}\n")
        for entry in table:
            print("\n".join(f"  {example}" for example in entry.examples), f"      {entry.meaning}\n", sep="\n")


def _model(file: str | None, text: str | None, top: str | None) -> api.Model:
    if text is not None and file is None:
        return api.model(text)
    if file is None or text is not None:
        raise SpecError('Give one spec: a file, or `-` for standard input, or `-e "series(0.9, 0.8)"`.')
    if file == "-":
        # Reading stops once the text is sure to be past the limit, which the parser then reports.
        return api.model(files.decode(sys.stdin.buffer.read(4 * MAX_TEXT_BYTES + 8), "Standard input"))
    return api.load(file, top=top)


def _warn(warnings: Sequence[object]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def _check_spec(path: Path) -> Sequence[object]:
    model = api.load(path)
    evaluation = model.evaluation
    for name in evaluation.names.order:
        evaluation.values.named[name]  # A named answer is worked out when it is looked up.
    if model.questions or evaluation.named_answers:
        for question in evaluation.questions_to_answer():
            model.ask(question)
    else:
        evaluation.system  # noqa: B018
    return model.warnings


def _check_coursework(path: Path) -> Sequence[object]:
    from reldsl.coursework.assignments.assignment import check_assignment
    from reldsl.coursework.exercises.checking import check_exercise

    try:
        is_assignment = "exercises" in tomllib.loads(files.read_text(path, MAX_TEXT_BYTES))
    except (ValueError, RecursionError):
        is_assignment = False  # The reader of exercises will say what is wrong with the file.
    return check_assignment(path) if is_assignment else check_exercise(path)
