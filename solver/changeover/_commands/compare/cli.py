"""`changeover compare`: the formulations and the DP on the same work."""

from typing import Any, cast

import typer

from changeover._commands.compare import OPTIONS
from changeover._core.clock import Clock
from changeover._core.text import count, number, plain
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.progress import status_lines
from changeover._shell.reading import File, reads_matrix

_HEADER = ("Method", "Variables", "Constraints", "LP bound", "Changeover", "Seconds", "Status")


@reads_matrix
@options.offers(OPTIONS)
def compare(
    file: File,
    given: options.Given,
    as_json: options.Json = False,
    **reading: Any,
) -> None:
    """Solve one series by each formulation and by the DP, and compare them."""
    from changeover._commands.compare.work import contest, contest_options, require_agreement
    from changeover._core.result import document_head
    from changeover._present.summary import status_words
    from changeover._read import Reading, read_programme

    chosen, clock = contest_options(given), Clock()
    mode, start, end = chosen.mode, chosen.start, chosen.end
    names = given["parts"], given["drop"]
    _, programme = read_programme(file, *names, cast(Reading, reading))
    with status_lines() as show:
        entrants = contest(programme, chosen, clock, show)
    if as_json:
        rows = [
            {k: plain(v) if isinstance(v, float) else v for k, v in each.row().items()}
            for each in entrants
        ]
        document = document_head(programme.parts, programme.unit)
        console.say_json(document | {"mode": mode, "methods": rows})
    else:
        left_out = "left out" if clock.interrupted else "left out: too many parts"
        cells = [
            (
                each.method,
                f"{each.states:,} states" if each.states else _whole(each.variables),
                _whole(each.constraints),
                number(each.lp_bound),
                number(each.plan.changeover if each.plan else None),
                "-" if each.seconds is None else f"{each.seconds:.3f}",
                status_words(each.plan) if each.plan else left_out,
            )
            for each in entrants
        ]
        ends = f" from {start}" * bool(start) + f" to {end}" * bool(end)
        work = f"The best {mode}{ends} for {count(len(programme.parts), 'part')}"
        unit_words = f", times in {programme.unit}" * bool(programme.unit)
        heading = f"{work}{unit_words}, by {chosen.solver or 'highs'}"
        console.say(heading, "", *console.table(_HEADER, cells, "<>>>>><"))
    require_agreement(entrants)
    if clock.interrupted:
        raise KeyboardInterrupt
    if not any(each.plan and each.plan.series for each in entrants):
        raise typer.Exit(Exit.NO_PLAN)


def _whole(value: int | None) -> str:
    return "-" if value is None else f"{value:,}"
