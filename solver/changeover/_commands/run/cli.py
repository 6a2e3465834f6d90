"""`changeover run`: many what-ifs, resumable."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from changeover._commands.run import OPTIONS
from changeover._core.errors import InputError
from changeover._core.files import make_folder
from changeover._core.text import count
from changeover._shell import console
from changeover._shell.console import Exit
from changeover._shell.options import Given, offers
from changeover._shell.outputs import Outputs
from changeover._shell.progress import status_lines

if TYPE_CHECKING:
    from changeover._commands.run.folder import Folder
    from changeover._commands.run.study import Study
    from changeover._commands.run.table import Row
    from changeover._commands.run.work import Execution

_FAULTS_SHOWN = 10  # failed scenarios that the terminal names; results.csv has them all
_Scenarios = Annotated[str, typer.Argument(metavar="SCENARIOS.toml", help="The scenario file.")]


@offers(OPTIONS, "json report plot log stats")
def run(file: _Scenarios, given: Given, outputs: Outputs) -> None:
    """Solve many what-ifs: changes, sweeps and noise. The same command resumes."""
    out, dry_run, scheduler = given["out"], given["dry_run"], given["scheduler"]
    if out is None and not dry_run:
        raise InputError("Name a folder for the results with --out DIR, or use --dry-run.")
    # The libraries load here, so that --help needs none of them.
    from changeover._commands.run.folder import Folder
    from changeover._commands.run.study import Study
    from changeover._commands.run.work import local_workers

    study = Study(file)
    processes = local_workers(study, given["workers"], scheduler)
    folder = None if out is None else Folder(out)
    if dry_run or folder is None:
        _list_runs(study, folder, outputs)
        return
    execution = _solve(study, folder, processes, scheduler, outputs)
    if execution.lost and not execution.interrupted:
        raise execution.lost
    any_plan = any(line.mean is not None for line in execution.summary.lines)
    console.leave(
        interrupted=execution.interrupted,
        success=any_plan and not execution.faults,
        otherwise=Exit.CHECK_FAILED if execution.check_failed else Exit.NO_PLAN,
    )


def _list_runs(study: "Study", folder: "Folder | None", outputs: Outputs) -> None:
    """A dry run. Only the JSON needs all the runs in memory at once."""
    from changeover._commands.run import outline
    from changeover._commands.run.work import listing
    from changeover._core.result import SCHEMA

    runs = list(listing(study, folder)) if outputs.json else listing(study, folder)
    outputs.say({"schema": SCHEMA, "runs": runs}, outline.listing(runs))


def _solve(
    study: "Study", folder: "Folder", processes: int, scheduler: str | None, outputs: Outputs
) -> "Execution":
    """Solve what the folder lacks, print the summary, and write the reports."""
    from changeover._commands.run import outline
    from changeover._commands.run.work import Execution, as_frame
    from changeover._core.result import SCHEMA

    if any(Path(name).parent.resolve() == folder.path.resolve() for name in outputs.files):
        make_folder(folder.path)  # so that a report may go into a new run folder
    outputs.check(study.inputs)
    execution = Execution(study, folder, outputs.clock())
    rows: list[Row] = []  # only a report needs them all at once
    with status_lines("Ctrl-C stops and keeps the finished runs") as show:
        execution.carry_out(processes, scheduler, rows.append if outputs.files else None, show)
    _tell(execution, folder.path)
    try:
        lines = [line.to_dict() for line in execution.summary.lines]
        outputs.say({"schema": SCHEMA, "summary": lines}, outline.brief(execution.summary))
    finally:  # a pager that is closed early must not cost the files
        if rows:
            outputs.write(outline.describe(as_frame(rows, execution.columns, study)))
    return execution


def _tell(execution: "Execution", folder: Path) -> None:
    """On standard error, since it differs between a first command and one that resumes."""
    from changeover._commands.run.folder import RESULTS

    for scenario, message in list(execution.faults.items())[:_FAULTS_SHOWN]:
        console.tell(f"A run of {scenario} failed: {message}")
    states = execution.states
    counts = [f"{states[s]:,} {s}" for s in ("solved", "reused", "failed", "pending") if states[s]]
    table = (folder / RESULTS).as_posix()
    console.tell(f"{count(states.total(), 'run')}: {', '.join(counts)}. The table is {table}.")
    if execution.interrupted:
        console.tell("The same command goes on from here.")
