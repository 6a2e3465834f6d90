"""`changeover verify`: what a plan costs, and whether its claims hold."""

from typing import Annotated, Any, cast

import typer

from changeover._commands.verify import OPTIONS
from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines
from changeover._shell.reading import File, reads_matrix

Plan = Annotated[
    str,
    typer.Argument(
        metavar="PLAN",
        help="Text with one series a line, a table with a column of parts, a saved result, "
        "or a certificate.",
    ),
]


@reads_matrix
@options.offers(OPTIONS)
def verify(
    file: File,
    plan: Plan,
    given: options.Given,
    as_json: options.Json = False,
    report: options.Report = None,
    **reading: Any,
) -> None:
    """Cost and check a plan, and show its distance from the optimum."""
    clock = Clock.lasting(Options(time_limit=given["time_limit"]).time_limit)
    from changeover._commands.verify.certificate import is_certificate, judge_certificate
    from changeover._commands.verify.outline import describe
    from changeover._commands.verify.work import case_of, judge
    from changeover._present.terminal import lines
    from changeover._read import Reading
    from changeover._read.inputs import files_of

    outputs = Outputs(report, None, files_of(file, given | {"plan": plan}))
    case = None if is_certificate(plan) else case_of(file, plan, given, **reading)
    with status_lines() as show:
        if case:
            verdict = judge(case, clock, lambda state: show(search_words(state)))
        else:
            verdict = judge_certificate(file, plan, given, cast(Reading, reading), show)
    if as_json:
        console.say_json(verdict.to_dict())
    else:
        console.say(*lines(describe(verdict, case).brief))
    outputs.write(verdict)
    if verdict.optimum.interrupted:
        raise KeyboardInterrupt
    if not verdict.valid:
        raise typer.Exit(Exit.CHECK_FAILED)
