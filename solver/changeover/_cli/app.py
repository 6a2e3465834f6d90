"""The `changeover` command and its list of subcommands."""

import io
import sys
from typing import Annotated

import typer

from changeover._cli import console

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for _command in ():
    app.command()(console.reporting()(_command))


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
    app(prog_name="changeover")
