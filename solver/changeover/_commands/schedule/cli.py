"""`changeover schedule`: the best order of every week, day or product."""

from typing import Annotated, Any

import typer

from changeover._commands.schedule import OPTIONS
from changeover._core.options import Options
from changeover._shell import console
from changeover._shell.options import Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines

Line = Annotated[
    str, typer.Argument(metavar="LINE", help="The matrix or the line file, as solve reads it.")
]
Demand = Annotated[
    str,
    typer.Argument(
        metavar="DEMAND",
        help="A column of quantities for each period, or rows of period, part and quantity.",
    ),
]


@offers(OPTIONS, "json orders report plot log stats")
def schedule(line: Line, demand: Demand, given: Given, outputs: Outputs, reading: Any) -> None:
    """Find and prove the best order for each week, day or product of a demand."""
    clock = outputs.clock(Options.among(given).time_limit)
    # The libraries load here, within the time limit, so that --help needs none of them.
    from changeover._read.programme import files_of

    outputs.check([*files_of(line), demand])

    from changeover._commands.schedule.outline import describe
    from changeover._commands.schedule.work import schedule_asked

    with status_lines() as show:
        result = schedule_asked(
            line, demand, given, reading, clock, lambda state: show(search_words(state))
        )
    outputs.deliver(result, describe)
    console.leave(interrupted=result.interrupted, success=result.changeover is not None)
