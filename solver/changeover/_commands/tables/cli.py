"""`changeover tables`: all of Z, and S_lm for every l."""

from typing import Annotated, Any, cast

import typer

from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines
from changeover._shell.reading import File, reads_matrix

Ties = Annotated[
    bool,
    typer.Option(
        "--ties",
        help="List every tied order and cycle, up to 100 for an entry.",
        rich_help_panel="What to find",
    ),
]
Out = Annotated[
    str | None,
    typer.Option(metavar="DIR", help="Write the tables there as CSV.", rich_help_panel="Output"),
]


@reads_matrix
def tables(
    file: File,
    parts: options.Parts = None,
    drop: options.Drop = None,
    ties: Ties = False,
    method: options.Method = "milp",
    formulation: options.Formulation = None,
    solver: options.Solver = None,
    check: options.Check = "auto",
    time_limit: options.TimeLimit = None,
    workers: options.Workers = 1,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    out: Out = None,
    report: options.Report = None,
    plot: options.Plot = None,
    **reading: Any,
) -> None:
    """Show the method in full: all of Z, and the best cycle of every length."""
    chosen = Options(
        method=method,
        formulation=formulation,
        solver=solver,
        check=check,
        time_limit=time_limit,
        workers=workers,
    )
    clock = Clock.lasting(time_limit)
    from changeover._commands.tables.csv_files import check_folder, write_tables
    from changeover._read import Reading, read_programme

    names = options.joined(parts), options.joined(drop)
    problem, programme = read_programme(file, *names, cast(Reading, reading))
    folder = None if out is None else check_folder(out, [file])
    outputs = Outputs(report, plot, [file])  # which may be in that folder

    from changeover._commands.tables.terminal import tables_lines
    from changeover._commands.tables.work import tabulate

    with status_lines() as show:
        found = tabulate(
            problem, programme, chosen, clock, ties=ties, scheduler=scheduler, progress=show
        )
    try:
        if as_json:
            console.say_json(found.to_dict())
        else:
            console.say(*tables_lines(found))
    finally:  # a pager that was closed early must not cost the files
        if folder:
            write_tables(found, folder)
        outputs.write(found)
    if found.interrupted:
        raise KeyboardInterrupt
    if not any(entry.orders for entry in (*found._z.values(), *found._cycles.values())):
        raise typer.Exit(Exit.NO_PLAN)
