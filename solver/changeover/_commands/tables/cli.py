"""`changeover tables`: all of Z, and S_lm for every l."""

from typing import Any

from changeover._commands.tables import OPTIONS
from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines


@offers(OPTIONS, "json report plot")
def tables(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Show the method in full: all of Z, and the best cycle of every length."""
    chosen = Options.among(given)
    clock = Clock.lasting(chosen.time_limit)
    out, ties, scheduler = given["out"], given["ties"], given["scheduler"]
    from changeover._commands.tables.csv_files import check_folder, write_tables
    from changeover._read import programme_asked
    from changeover._read.inputs import files_of

    problem, programme = programme_asked(file, given, reading)
    folder = None if out is None else check_folder(out, files_of(file, given))
    outputs.check(files_of(file, given))  # which may be in that folder

    from changeover._commands.tables.work import tabulate

    with status_lines() as show:
        found = tabulate(
            problem, programme, chosen, clock, ties=ties, scheduler=scheduler, progress=show
        )
    try:
        outputs.deliver(found)
    finally:
        if folder:
            write_tables(found, folder)
    entries = (*found._z.values(), *found._cycles.values())
    console.leave(interrupted=found.interrupted, success=any(each.orders for each in entries))
