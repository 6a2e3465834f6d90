"""`changeover verify`: what a plan costs, and whether its claims hold."""

from typing import Annotated, Any

import typer

from changeover._commands.verify import OPTIONS
from changeover._core.options import Options
from changeover._shell import console
from changeover._shell.console import Exit
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines

Plan = Annotated[
    str,
    typer.Argument(
        metavar="PLAN",
        help="Text with one series a line, a table with a column of parts, a saved result, "
        "or a certificate.",
    ),
]


@offers(OPTIONS, "json orders report log stats")
def verify(file: File, plan: Plan, given: Given, outputs: Outputs, reading: Any) -> None:
    """Cost and check a plan, and show its distance from the optimum."""
    clock = outputs.clock(Options(time_limit=given["time_limit"]).time_limit)
    from changeover._commands.verify.outline import describe
    from changeover._commands.verify.work import verify_asked
    from changeover._read.programme import files_of

    outputs.check(files_of(file, given | {"plan": plan}))
    with status_lines() as show:
        verdict = verify_asked(
            file, plan, given, reading, clock, lambda state: show(search_words(state)), show
        )
    outputs.deliver(verdict, describe)
    stopped = verdict.optimum.interrupted
    console.leave(interrupted=stopped, success=verdict.valid, otherwise=Exit.CHECK_FAILED)
