"""`changeover plan`: batches, machine cycles, capacity and the bottleneck."""

from typing import Annotated

import typer

from changeover._commands.plan import OPTIONS
from changeover._core.files import check_output
from changeover._core.options import OUTPUT
from changeover._core.options.declaration import Kind, Option, check_values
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


@offers(OPTIONS | {"timetable": _TIMETABLE}, "json orders report plot log stats")
def plan(file: _Plant, given: Given, outputs: Outputs) -> None:
    """Find a plant's batches, machine cycles, capacity and bottleneck.

    Machines are planned one by one; the flow between them is not scheduled.
    """
    check_values(OPTIONS, given)
    clock = outputs.clock(given["time_limit"])
    # The libraries load here, within the time limit, so that --help needs none of them.
    from changeover._commands.plan.outline import describe
    from changeover._commands.plan.work import plan_plant, plant_asked

    plant, options = plant_asked(file, given)
    outputs.check(plant.paths)
    if (timetable := given["timetable"]) is not None:
        check_output(timetable, (".csv",), plant.paths)
    with status_lines() as show:
        found = plan_plant(
            plant, options, clock, lambda place, state: show(f"{place}\n{search_words(state)}")
        )
    if timetable is not None:
        outputs.add_file(timetable, lambda: found.write_timetable(timetable))
    outputs.deliver(found, describe)
    made = {pace.product for pace in found._bottlenecks if pace.rhythm}
    console.leave(interrupted=found.interrupted, success=made == plant.series_sizes.keys())
