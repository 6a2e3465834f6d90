"""`changeover savings`: what is worth working on."""

from typing import Any, cast

import typer

from changeover._commands.savings import OPTIONS
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines
from changeover._shell.reading import File, reads_matrix


@reads_matrix
@options.offers(OPTIONS)
def savings(
    file: File,
    given: options.Given,
    as_json: options.Json = False,
    report: options.Report = None,
    plot: options.Plot = None,
    **reading: Any,
) -> None:
    """Rank changeovers, attributes or parts by what the best plan would gain."""
    from changeover._commands.savings.outline import describe
    from changeover._commands.savings.work import rank
    from changeover._present.terminal import lines
    from changeover._read import Reading
    from changeover._read.inputs import files_of

    outputs = Outputs(report, plot, files_of(file, given))
    with status_lines() as show:
        result = rank(file, given, cast(Reading, reading), show)
    if as_json:
        console.say_json(result.to_dict())
    else:
        console.say(*lines(describe(result).brief))
    outputs.write(result)
    if result.interrupted:
        raise KeyboardInterrupt
    if not result.base.series:
        raise typer.Exit(Exit.NO_PLAN)
