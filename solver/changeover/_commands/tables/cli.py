"""`changeover tables`: all of Z, and S_lm for every l."""

from typing import Any

from changeover._commands.tables import OPTIONS
from changeover._core.options import Options
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines


@offers(OPTIONS, "json report plot log stats")
def tables(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Show the method in full: all of Z, and the best cycle of every length."""
    options = Options.among(given)
    clock = outputs.clock(options.time_limit)
    # The libraries load here, within the time limit, so that --help needs none of them.
    from changeover._commands.tables.outline import describe
    from changeover._commands.tables.work import check_folder, tabulate, write_tables
    from changeover._read import programme_asked
    from changeover._read.programme import files_of

    problem, programme = programme_asked(file, given, reading)
    inputs = files_of(file, given)
    folder = None if given["out"] is None else check_folder(given["out"], inputs)
    outputs.check(inputs)  # only now, since a report may go into that new folder

    ties, scheduler = given["ties"], given["scheduler"]
    with status_lines() as show:
        result = tabulate(
            problem, programme, options, clock, ties=ties, scheduler=scheduler, progress=show
        )
    if folder:
        outputs.add_file(folder, lambda: write_tables(result, folder))
    outputs.deliver(result, describe)
    entries = (*result._z.values(), *result._cycles.values())
    console.leave(interrupted=result.interrupted, success=any(each.orders for each in entries))
