"""The `reldsl` command."""

import io
import sys

import typer

from reldsl.cli import course, specs, teaching
from reldsl.errors import SpecError

app = typer.Typer(
    help="A course in reliability engineering, and the small language that it is built on. Start with `reldsl lab`.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode="markdown",
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(course.lab)
app.command("eval")(specs.evaluate)
for command in (specs.draw, specs.check, specs.convert, specs.fit, specs.words, teaching.assign, teaching.grade):
    app.command()(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # An old console cannot print every name.
    try:
        app(prog_name="reldsl")
    except (SpecError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
