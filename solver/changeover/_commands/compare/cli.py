"""`changeover compare`: the formulations and the DP on the same work."""

from typing import Any

from changeover._commands.compare import OPTIONS
from changeover._core.clock import Clock
from changeover._core.text import plain
from changeover._shell import console
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines


@offers(OPTIONS, "json")
def compare(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Solve one series by each formulation and by the DP, and compare them."""
    from changeover._commands.compare.outline import brief
    from changeover._commands.compare.work import contest, contest_options, require_agreement
    from changeover._core.result import document_head
    from changeover._core.task import Task
    from changeover._read import programme_asked

    chosen, clock = contest_options(given), Clock()
    problem, programme = programme_asked(file, given, reading)
    rules = Task.of(problem, programme, chosen).stated
    with status_lines() as show:
        entrants = contest(problem, programme, chosen, clock, show)
    rows = [
        {k: plain(v) if isinstance(v, float) else v for k, v in each.row().items()}
        for each in entrants
    ]
    document = document_head(programme.parts, programme.unit)
    document |= {"constraints": rules.to_dict()} if rules else {}
    document |= {"mode": chosen.mode, "methods": rows}
    outputs.say(document, brief(entrants, programme, rules, chosen, clock.interrupted))
    require_agreement(entrants)
    found = any(each.plan and each.plan.series for each in entrants)
    console.leave(interrupted=clock.interrupted, success=found)
