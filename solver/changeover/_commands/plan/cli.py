"""`changeover plan`: batches, machine cycles, capacity and the bottleneck."""

from typing import Annotated

import typer

from changeover._commands.plan import OPTIONS
from changeover._core.clock import Clock
from changeover._core.files import check_output
from changeover._shell import console, options
from changeover._shell.console import Exit
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines

_Plant = Annotated[
    str,
    typer.Argument(
        metavar="PLANT.toml", help="Products and machines; changeover example DIR writes a sample."
    ),
]
_Timetable = Annotated[
    str | None,
    typer.Option(
        help="Write every batch and changeover with its start and end: .csv.",
        metavar="FILE",
        rich_help_panel="Output",
    ),
]


@options.offers(OPTIONS)
def plan(
    file: _Plant,
    given: options.Given,
    as_json: options.Json = False,
    timetable: _Timetable = None,
    report: options.Report = None,
    plot: options.Plot = None,
) -> None:
    """Find a plant's batches, machine cycles, capacity and bottleneck.

    Machines are planned one by one; the flow between them is not scheduled.
    """
    clock = Clock.lasting(given["time_limit"])
    from changeover._commands.plan.outline import describe
    from changeover._commands.plan.plant_file.plant import read_plant
    from changeover._commands.plan.work import plan_plant, plant_options
    from changeover._present.terminal import lines

    chosen = plant_options(given)
    plant = read_plant(file)
    outputs = Outputs(report, plot, plant.paths)
    if timetable is not None:
        check_output(timetable, (".csv",), plant.paths)
    with status_lines() as show:
        found = plan_plant(
            plant, chosen, clock, lambda place, state: show(f"{place}\n{search_words(state)}")
        )
    if as_json:
        console.say_json(found.to_dict())
    else:
        console.say(*lines(describe(found).brief))
    if timetable is not None:
        found.write_timetable(timetable)
    outputs.write(found)
    if found.interrupted:
        raise KeyboardInterrupt
    made = {pace.product for pace in found._bottlenecks if pace.rhythm}
    if made != plant.series_sizes.keys():
        raise typer.Exit(Exit.NO_PLAN)
