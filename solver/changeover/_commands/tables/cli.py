"""`changeover tables`: all of Z, and S_lm for every l."""

from typing import Any, cast

import typer

from changeover._commands.tables import OPTIONS
from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines
from changeover._shell.reading import File, reads_matrix


@reads_matrix
@options.offers(OPTIONS)
def tables(
    file: File,
    given: options.Given,
    as_json: options.Json = False,
    report: options.Report = None,
    plot: options.Plot = None,
    **reading: Any,
) -> None:
    """Show the method in full: all of Z, and the best cycle of every length."""
    chosen = Options.among(given)
    clock = Clock.lasting(chosen.time_limit)
    out, ties, scheduler = given["out"], given["ties"], given["scheduler"]
    from changeover._commands.tables.csv_files import check_folder, write_tables
    from changeover._read import Reading, programme_asked
    from changeover._read.inputs import files_of

    problem, programme = programme_asked(file, given, cast(Reading, reading))
    folder = None if out is None else check_folder(out, files_of(file, given))
    outputs = Outputs(report, plot, files_of(file, given))  # which may be in that folder

    from changeover._commands.tables.outline import describe
    from changeover._commands.tables.work import tabulate
    from changeover._present.terminal import lines

    with status_lines() as show:
        found = tabulate(
            problem, programme, chosen, clock, ties=ties, scheduler=scheduler, progress=show
        )
    try:
        if as_json:
            console.say_json(found.to_dict())
        else:
            console.say(*lines(describe(found).brief))
    finally:  # a pager that was closed early must not cost the files
        if folder:
            write_tables(found, folder)
        outputs.write(found)
    if found.interrupted:
        raise KeyboardInterrupt
    if not any(entry.orders for entry in (*found._z.values(), *found._cycles.values())):
        raise typer.Exit(Exit.NO_PLAN)
