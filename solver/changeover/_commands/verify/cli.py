"""`changeover verify`: what a plan costs, and whether its claims hold."""

from typing import Annotated, Any

import typer

from changeover._commands.verify import OPTIONS
from changeover._core.clock import Clock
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


@offers(OPTIONS, "json report")
def verify(file: File, plan: Plan, given: Given, outputs: Outputs, reading: Any) -> None:
    """Cost and check a plan, and show its distance from the optimum."""
    clock = Clock.lasting(Options(time_limit=given["time_limit"]).time_limit)
    from changeover._commands.verify.certificate import is_certificate, judge_certificate
    from changeover._commands.verify.outline import describe
    from changeover._commands.verify.work import case_of, judge
    from changeover._read.inputs import files_of

    outputs.check(files_of(file, given | {"plan": plan}))
    case = None if is_certificate(plan) else case_of(file, plan, given, **reading)
    with status_lines() as show:
        if case:
            verdict = judge(case, clock, lambda state: show(search_words(state)))
        else:
            verdict = judge_certificate(file, plan, given, reading, show)
    try:
        outputs.say(verdict.to_dict(), describe(verdict, case).brief)
    finally:
        outputs.write(verdict)
    stopped = verdict.optimum.interrupted
    console.leave(interrupted=stopped, success=verdict.valid, otherwise=Exit.CHECK_FAILED)
