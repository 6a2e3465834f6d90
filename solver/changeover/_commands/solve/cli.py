"""`changeover solve`: the best path, tour and cycle."""

from typing import Any

from changeover._commands.solve import OPTIONS
from changeover._core.options import Options
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines


@offers(OPTIONS, "json orders report plot log stats")
def solve(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Find and prove the best path, tour and cycle."""
    clock = outputs.clock(Options.among(given).time_limit)
    # The libraries load here, within the time limit, so that --help needs none of them.
    from changeover._read.programme import files_of

    outputs.check(files_of(file, given))

    from changeover._commands.solve.outline import describe
    from changeover._commands.solve.work import solve_asked

    with status_lines() as show:
        result = solve_asked(
            file, given, reading, clock, lambda state: show(search_words(state)), show
        )
    certificate = given["certificate"]
    if certificate and any(plan.check == "certificate" for plan in result.plans.values()):
        outputs.add_file(certificate)
    outputs.deliver(result, describe)
    found = any(plan.series for plan in result.plans.values())
    console.leave(interrupted=result.interrupted, success=found)
