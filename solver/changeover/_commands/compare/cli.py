"""`changeover compare`: the formulations and the DP on the same work."""

from typing import Any

from changeover._commands.compare import OPTIONS
from changeover._core.options import Options
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines


@offers(OPTIONS, "json log stats")
def compare(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Solve one series by each formulation and by the DP, and compare them."""
    # The libraries load here, so that --help needs none of them.
    from changeover._commands.compare import outline, work
    from changeover._core.task import Task
    from changeover._read import programme_asked

    work.require_one_series(given["mode"])
    options, clock = Options.among(given), outputs.clock()
    problem, programme = programme_asked(file, given, reading)
    task = Task.of(problem, programme, options)
    with status_lines() as show:
        trials = work.try_each_method(task, options, clock, show)
    outputs.say(
        outline.document(trials, task, programme.unit),
        outline.brief(trials, task, programme.unit, options, clock.interrupted),
    )
    work.require_agreement(trials, task)  # after the table, which shows who disagrees
    any_plan = any(trial.plan and trial.plan.series for trial in trials)
    console.leave(interrupted=clock.interrupted, success=any_plan)
