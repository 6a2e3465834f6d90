"""`changeover solve`: the best path, tour and cycle."""

from typing import Any, cast

import typer

from changeover._commands.solve import OPTIONS
from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines
from changeover._shell.reading import File, reads_matrix


@reads_matrix
@options.offers(OPTIONS)
def solve(
    file: File,
    given: options.Given,
    as_json: options.Json = False,
    report: options.Report = None,
    plot: options.Plot = None,
    **reading: Any,
) -> None:
    """Find and prove the best path, tour and cycle."""
    clock = Clock.lasting(Options.among(given).time_limit)
    from changeover._read import Reading
    from changeover._read.inputs import files_of

    outputs = Outputs(report, plot, files_of(file, given))

    from changeover._commands.solve.outline import describe
    from changeover._commands.solve.work import solve_asked
    from changeover._driver.certify import certifier_for
    from changeover._present.terminal import lines

    with status_lines() as show:
        certifier = certifier_for(given["certificate"], files_of(file, given), show)
        result = solve_asked(
            file,
            given,
            cast(Reading, reading),
            clock,
            lambda state: show(search_words(state)),
            certifier,
        )
    if as_json:
        console.say_json(result.to_dict())
    else:
        console.say(*lines(describe(result).brief))
    outputs.write(result)
    if result.interrupted:
        raise KeyboardInterrupt
    if not any(plan.series for plan in result.plans.values()):
        raise typer.Exit(Exit.NO_PLAN)
