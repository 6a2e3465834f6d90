"""`changeover compare`: the formulations and the DP on the same work."""

from dataclasses import replace
from typing import Any, cast

import typer

from changeover._commands.compare import OPTIONS
from changeover._core.clock import Clock
from changeover._core.text import plain
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.progress import status_lines
from changeover._shell.reading import File, reads_matrix


@reads_matrix
@options.offers(OPTIONS)
def compare(
    file: File,
    given: options.Given,
    as_json: options.Json = False,
    **reading: Any,
) -> None:
    """Solve one series by each formulation and by the DP, and compare them."""
    from changeover._commands.compare.outline import brief
    from changeover._commands.compare.work import contest, contest_options, require_agreement
    from changeover._core.result import document_head
    from changeover._core.task import Task
    from changeover._present.terminal import lines
    from changeover._read import Reading, programme_asked

    chosen, clock = contest_options(given), Clock()
    problem, programme = programme_asked(file, given, cast(Reading, reading))
    rules = Task.of(problem, programme, chosen).stated
    with status_lines() as show:
        entrants = contest(problem, programme, chosen, clock, show)
    if as_json:
        rows = [
            {k: plain(v) if isinstance(v, float) else v for k, v in each.row().items()}
            for each in entrants
        ]
        document = document_head(programme.parts, programme.unit)
        document |= {"constraints": rules.to_dict()} if rules else {}
        console.say_json(document | {"mode": chosen.mode, "methods": rows})
    else:
        console.say(
            *lines(brief(entrants, replace(programme, _rules=rules), chosen, clock.interrupted))
        )
    require_agreement(entrants)
    if clock.interrupted:
        raise KeyboardInterrupt
    if not any(each.plan and each.plan.series for each in entrants):
        raise typer.Exit(Exit.NO_PLAN)
