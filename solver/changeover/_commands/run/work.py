"""`changeover.run`: a scenario file in, its table out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from changeover._commands.run.execution import Execution
from changeover._commands.run.folder import Folder
from changeover._commands.run.rows import COLUMNS, Row
from changeover._commands.run.scenario_file.study import Study
from changeover._core.errors import InputError, notice
from changeover._core.files import PathLike
from changeover._core.options import Options
from changeover._core.text import count

if TYPE_CHECKING:
    import pandas as pd


def run(
    file: PathLike,
    *,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    dry_run: bool = False,
) -> pd.DataFrame:
    """Solve the scenarios of a TOML file, and give a row for each scenario, draw and mode.

    Without `out`, nothing is kept. With `dry_run` there is a row for each run.

    A run that failed has the status "error", and after Ctrl-C the rest are "pending"; a
    `ChangeoverWarning` tells of both. Raises `InputError` before anything is solved.
    """
    import pandas as pd

    study = Study(file)
    processes = local_workers(study, workers, scheduler)
    if dry_run:
        return pd.DataFrame(list(listing(study, None if out is None else Folder(out))))
    rows: list[Row] = []
    with ExitStack() as stack:
        folder = Folder(stack.enter_context(TemporaryDirectory()) if out is None else out)
        execution = Execution(study, folder)
        execution.carry_out(processes, scheduler, rows.append)
    if execution.lost and out is not None:
        raise execution.lost
    for scenario, message in execution.faults.items():
        notice(f"A run of {scenario} failed: {message}")
    if execution.interrupted or execution.lost:
        why = "The cluster was lost" if execution.lost else "Interrupted"
        notice(f"{why}, with {count(execution.tally['pending'], 'run')} still pending.")
    return as_frame(rows, execution.columns, file)


def local_workers(study: Study, workers: int | None, scheduler: str | None) -> int:
    """No more processes than there are runs."""
    from loky import cpu_count

    if workers is not None and scheduler is not None:
        raise InputError("--workers counts local processes, and --scheduler uses none. Give one.")
    asked = Options(workers=cpu_count() if workers is None else workers).workers
    return min(asked, study.runs + len(study.bases))


def listing(study: Study, folder: Folder | None) -> Iterator[Row]:
    """The runs, and whether the folder has each already."""
    for case in study.cases:
        for draw, job in case.jobs():
            record = folder and folder.load(job.key)
            yield {
                "scenario": case.name,
                "draw": draw,
                "parts": len(job.parts),
                "modes": " ".join(job.options.modes),
                "done": bool(record and record.answers(job)),
                "run": job.key,
            }


def as_frame(rows: Sequence[Row], columns: Sequence[str], file: PathLike) -> pd.DataFrame:
    """A column has the same type, whatever the runs left empty."""
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=list(columns))
    frame = frame.astype({name: kind for name, kind in COLUMNS.items() if kind != "str"})
    frame.attrs["file"] = Path(file).name  # for a report to name
    return frame
