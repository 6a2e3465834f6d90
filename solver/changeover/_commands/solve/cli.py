"""`changeover solve`: the best path, tour and cycle."""

from typing import Any

from changeover._commands.solve import OPTIONS
from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines


@offers(OPTIONS, "json report plot")
def solve(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Find and prove the best path, tour and cycle."""
    clock = Clock.lasting(Options.among(given).time_limit)
    from changeover._read.inputs import files_of

    outputs.check(files_of(file, given))

    from changeover._commands.solve.work import solve_asked

    with status_lines() as show:
        result = solve_asked(
            file, given, reading, clock, lambda state: show(search_words(state)), show
        )
    outputs.deliver(result)
    found = any(plan.series for plan in result.plans.values())
    console.leave(interrupted=result.interrupted, success=found)
