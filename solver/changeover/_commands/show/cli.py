"""`changeover show`: what was understood of a file."""

from typing import Annotated, Any

import typer

from changeover._core.errors import notice
from changeover._core.files import check_output
from changeover._core.options import OUTPUT
from changeover._shell import console
from changeover._shell.options import Json
from changeover._shell.reading import File, reads_matrix


@reads_matrix
def show(
    file: File,
    explain: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Tell how this changeover's time comes about.",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    out: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Write the matrix as understood, as .csv or .xlsx.",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    as_json: Json = False,
    **reading: Any,
) -> None:
    """Show what was understood of a matrix file or a line file."""
    from changeover._commands.show import outline
    from changeover._commands.show.describe import describe
    from changeover._commands.show.explain import explain as explained
    from changeover._commands.show.matrix_file import SUFFIXES, write_matrix
    from changeover._present.terminal import lines
    from changeover._read.line import named_files
    from changeover._read.options import Options
    from changeover._read.pipeline import understand

    path = None if out is None else check_output(out, SUFFIXES, [file, *named_files(file)])
    understood = understand(file, Options(**reading))
    for message in understood.notices:
        notice(message)
    problem, document = understood.problem, describe(understood)
    if explain is not None:
        document["explain"] = explained(problem, explain)
    if path:
        write_matrix(problem, path)
        if problem._rules:
            notice(
                f"{path} holds the times, but not the rules. Solve {file} itself, or keep both "
                "with show --json, whose output is read like a matrix."
            )
    if as_json:
        console.say_json(document)
    elif explain is not None:
        console.say(*lines(outline.explanation(document["explain"], problem.unit)))
    else:
        console.say(*lines(outline.summary(understood, document)))
