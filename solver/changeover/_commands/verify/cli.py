"""`changeover verify`: what a plan costs, and whether its claims hold."""

from typing import Annotated, Any

import typer

from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.progress import search_words, status_lines
from changeover._shell.reading import File, reads_matrix

Plan = Annotated[
    str,
    typer.Argument(
        metavar="PLAN", help="A result saved from solve --json, or text with one series a line."
    ),
]
Mode = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="path, tour, cycle or campaign. By default several series are a cycle, and one is "
        "costed both as a path and as a tour.",
        rich_help_panel="What to find",
    ),
]


@reads_matrix
def verify(
    file: File,
    plan: Plan,
    mode: Mode = None,
    parts: options.Parts = None,
    drop: options.Drop = None,
    start: options.Start = None,
    end: options.End = None,
    set_for: options.SetFor = None,
    series: options.Series = None,
    max_series: options.MaxSeries = None,
    time_limit: options.TimeLimit = None,
    as_json: options.Json = False,
    **reading: Any,
) -> None:
    """Cost and check a plan, and show its distance from the optimum."""
    clock = Clock.lasting(Options(time_limit=time_limit).time_limit)
    from changeover._commands.verify.terminal import verdict_lines
    from changeover._commands.verify.work import case_of, judge

    rules = {"start": start, "end": end, "set_for": set_for}
    lengths = {"series": series, "max_series": max_series}
    chosen = options.joined(parts), options.joined(drop)
    case = case_of(file, plan, mode, *chosen, rules | lengths, **reading)
    with status_lines() as show:
        verdict = judge(case, clock, lambda state: show(search_words(state)))
    if as_json:
        console.say_json(verdict.to_dict())
    else:
        console.say(*verdict_lines(verdict, case))
    if verdict.optimum.interrupted:
        raise KeyboardInterrupt
    if not verdict.valid:
        raise typer.Exit(Exit.CHECK_FAILED)
