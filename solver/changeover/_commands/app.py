"""The `changeover` command and its list of subcommands."""

import gc
import io
import sys
from typing import Annotated

import typer

from changeover._commands.compare.cli import compare
from changeover._commands.example import example
from changeover._commands.export.cli import export
from changeover._commands.plan.cli import plan
from changeover._commands.reproduce.cli import reproduce
from changeover._commands.run.cli import run
from changeover._commands.savings.cli import savings
from changeover._commands.schedule.cli import schedule
from changeover._commands.show.cli import show
from changeover._commands.solve.cli import solve
from changeover._commands.tables.cli import tables
from changeover._commands.verify.cli import verify
from changeover._parallel.workers import YOUNG_OBJECTS
from changeover._shell import console
from changeover._shell.options import Command, Group

app = typer.Typer(
    cls=Group,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for _command in (
    solve,
    schedule,
    savings,
    tables,
    verify,
    export,
    compare,
    show,
    reproduce,
    plan,
    run,
    example,
):
    app.command(cls=Command)(console.reporting()(_command))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        console.say(f"changeover {version('changeover')}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find and prove the order of parts that needs the least changeover time.

    Start with: changeover example demo, then changeover solve demo/homag.csv
    """


def main() -> None:
    """Run the command."""
    for stream in (sys.stdout, sys.stderr):
        # A console that lacks a label's letters must not stop the output.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        app(prog_name="changeover")
    except Exception as error:
        sys.exit(console.last_words(error))
    finally:
        gc.freeze()  # spares the last search for garbage, on leaving
