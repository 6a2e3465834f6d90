"""`changeover plan`: batches, machine cycles, capacity and the bottleneck."""

from typing import Annotated

import typer

from changeover._commands.plan import OPTIONS
from changeover._core.clock import Clock
from changeover._core.files import check_output
from changeover._core.options import OUTPUT
from changeover._core.options.declaration import Kind, Option
from changeover._shell import console
from changeover._shell.options import Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import search_words, status_lines

_Plant = Annotated[
    str,
    typer.Argument(
        metavar="PLANT.toml", help="Products and machines; changeover example DIR writes a sample."
    ),
]
_TIMETABLE = Option(
    Kind.FILE, "FILE", "Write every batch and changeover with its start and end: .csv.", OUTPUT
)


@offers(OPTIONS | {"timetable": _TIMETABLE}, "json report plot")
def plan(file: _Plant, given: Given, outputs: Outputs) -> None:
    """Find a plant's batches, machine cycles, capacity and bottleneck.

    Machines are planned one by one; the flow between them is not scheduled.
    """
    clock = Clock.lasting(given["time_limit"])
    from changeover._commands.plan.plant_file.plant import read_plant
    from changeover._commands.plan.work import plan_plant, plant_options

    chosen = plant_options(given)
    plant = read_plant(file)
    outputs.check(plant.paths)
    if (timetable := given["timetable"]) is not None:
        check_output(timetable, (".csv",), plant.paths)
    with status_lines() as show:
        found = plan_plant(
            plant, chosen, clock, lambda place, state: show(f"{place}\n{search_words(state)}")
        )
    try:
        outputs.deliver(found)
    finally:
        if timetable is not None:
            found.write_timetable(timetable)
    made = {pace.product for pace in found._bottlenecks if pace.rhythm}
    console.leave(interrupted=found.interrupted, success=made == plant.series_sizes.keys())
