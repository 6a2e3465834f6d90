"""`changeover savings`: what is worth working on."""

from typing import Any

from changeover._commands.savings import OPTIONS
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines


@offers(OPTIONS, "json report plot")
def savings(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Rank changeovers, attributes or parts by what the best plan would gain."""
    from changeover._commands.savings.work import rank
    from changeover._read.inputs import files_of

    outputs.check(files_of(file, given))
    with status_lines() as show:
        result = rank(file, given, reading, show)
    outputs.deliver(result)
    console.leave(interrupted=result.interrupted, success=result.base.series)
