"""The method in full: all of Z, and S_lm for every l."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import replace
from typing import Unpack

from changeover._commands.tables.csv_files import check_folder, write_tables
from changeover._commands.tables.methods.checked import Tabulation
from changeover._commands.tables.result import Tables
from changeover._core.clock import Clock
from changeover._core.errors import InputError
from changeover._core.files import PathLike
from changeover._core.options import Options, RuleList
from changeover._core.problem import Problem
from changeover._driver.prepare import prepare
from changeover._parallel.workers import local_processes
from changeover._read import Reading, Source, programme_asked
from changeover._read.inputs import files_of

__all__ = ["Tables", "tables", "tabulate"]

MAX_PARTS = 200  # the tables hold m³ labels


def tables(
    source: Source,
    *,
    parts: str | Iterable[object] | None = None,
    parts_from: PathLike | None = None,
    parts_sheet: str | None = None,
    drop: str | Iterable[object] | None = None,
    ties: bool = False,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    method: str = "milp",
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Tables:
    """Solve all of Z, and the best cycle for each number of series.

    Every table keeps the rules: those given here as to `solve`, and those of the source. At the
    time limit, or on Ctrl-C, each entry's status tells whether it is proved.

    Raises `InputError` for bad input, and `CrossCheckError` if the MILP and the DP disagree.
    """
    options = Options.among(given := locals())
    clock = Clock.lasting(time_limit)
    problem, programme = programme_asked(source, given, reading)
    folder = None if out is None else check_folder(out, files_of(source, given))
    found = tabulate(problem, programme, options, clock, ties=ties, scheduler=scheduler)
    if folder:
        write_tables(found, folder)
    return found


def tabulate(
    problem: Problem,
    programme: Problem,
    options: Options,
    clock: Clock,
    *,
    ties: bool = False,
    cycles: bool = True,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Tables:
    """The tables of a sub-programme of the problem. The clock counts, not `options.time_limit`."""
    parts = programme.parts
    if len(parts) > MAX_PARTS:
        raise InputError(
            f"The tables take up to {MAX_PARTS} parts, not {len(parts):,}. Choose fewer with "
            "--parts, or use solve, which proves the best cycle without most of Z."
        )
    if scheduler is not None and options.workers > 1:
        raise InputError("--workers starts processes here, so it cannot go with --scheduler.")
    task = prepare(problem, programme, options)
    if len(parts) == 1:
        return Tables._of(problem, task, {}, ties=ties)
    with ExitStack() as stack:
        pool = None
        if scheduler is not None:
            from changeover._parallel.cluster import connect

            pool, workers = stack.enter_context(connect(scheduler))
            options = replace(options, workers=workers)
        elif options.workers > 1:
            options = replace(options, workers=min(options.workers, len(parts)))
            pool = stack.enter_context(local_processes(options.workers))
        with clock.catching_ctrl_c():
            work = Tabulation(task, options, clock, ties, cycles, pool, progress)
            entries, check = work.run()
    found = Tables._of(problem, task, entries, ties=ties)
    return replace(found, check=check, interrupted=clock.interrupted)
