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
    chosen = Options.among(given)
    clock = Clock.lasting(chosen.time_limit)
    from changeover._read import Reading, read_programme
    from changeover._read.inputs import files_of

    outputs = Outputs(report, plot, files_of(file))
    names = given["parts"], given["drop"]
    problem, programme = read_programme(file, *names, cast(Reading, reading), chosen.set_for)

    from changeover._commands.solve.outline import describe
    from changeover._driver.programme import solve_programme
    from changeover._present.terminal import lines

    with status_lines() as show:
        result = solve_programme(
            problem, programme, chosen, clock, lambda state: show(search_words(state))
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
