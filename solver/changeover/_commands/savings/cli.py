"""`changeover savings`: what is worth working on."""

from typing import Any

from changeover._commands.savings import OPTIONS
from changeover._core.options.declaration import check_values
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines


@offers(OPTIONS, "json report plot log stats")
def savings(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Rank changeovers, attributes or parts by what the best plan would gain."""
    check_values(OPTIONS, given, only=("time_limit",))
    clock = outputs.clock(given["time_limit"])
    # The libraries load here, within the time limit, so that --help needs none of them.
    from changeover._commands.savings.outline import describe
    from changeover._commands.savings.work import rank
    from changeover._read.programme import files_of

    outputs.check(files_of(file, given))
    with status_lines() as show:
        result = rank(file, given, reading, clock, show)
    outputs.deliver(result, describe)
    console.leave(interrupted=result.interrupted, success=result.base.series)
