"""The function `run`, and the work that it shares with the command.

An `Execution` is one command on a run folder. It solves the runs that the folder lacks, and then
writes the tables from the folder.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from changeover._commands.run.case import Case
from changeover._commands.run.folder import RESULTS, SUMMARY, Folder
from changeover._commands.run.jobs import Failure, Job, Queue, Record, Workers, dispatch, workers_at
from changeover._commands.run.study import Study
from changeover._commands.run.table import COLUMNS, Outcome, Row, Summary, plans_of, rows_of
from changeover._core.clock import Clock, Stopped
from changeover._core.errors import InputError, faults_of, notice
from changeover._core.files import PathLike, write_csv
from changeover._core.log import showing_log
from changeover._core.options import Options
from changeover._core.result import stats_of
from changeover._core.text import count, number
from changeover._driver.known import Known
from changeover._driver.progress import log as log_line
from changeover._driver.progress import logging_about, reporting
from changeover._parallel.cluster import ClusterLost
from changeover._parallel.dividing import add_work

if TYPE_CHECKING:
    import pandas as pd

_KEPT = "Finished runs are kept, and the same command goes on from there."


def run(
    file: PathLike | Mapping[str, Any],
    *,
    out: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    dry_run: bool = False,
    log: bool = False,
    stats: bool = False,
) -> pd.DataFrame:
    """Solve the scenarios of a TOML file, and give a row for each scenario, draw and mode.

    `file` may also be a dictionary with the file's keys. Without `out`, nothing is kept. With
    `dry_run` there is a row for each run. With `stats`, the table's `attrs["stats"]` tells what it
    took to solve the runs that were not there yet.

    A run that failed has the status "error", and after Ctrl-C the rest are "pending"; a
    `ChangeoverWarning` tells of both. Raises `InputError` before anything is solved.
    """
    import pandas as pd

    clock = Clock()
    study = Study(file)
    processes = local_workers(study, workers, scheduler)
    if dry_run:
        return pd.DataFrame(list(listing(study, None if out is None else Folder(out))))
    rows: list[Row] = []
    with ExitStack() as stack, showing_log(log):
        folder = Folder(stack.enter_context(TemporaryDirectory()) if out is None else out)
        execution = Execution(study, folder, clock)
        execution.carry_out(processes, scheduler, rows.append)
    if execution.lost and out is not None:
        raise execution.lost
    for scenario, message in execution.faults.items():
        notice(f"A run of {scenario} failed: {message}")
    if execution.interrupted or execution.lost:
        why = "The cluster was lost" if execution.lost else "Interrupted"
        notice(f"{why}, with {count(execution.states['pending'], 'run')} still pending.")
    table = as_frame(rows, execution.columns, study)
    if stats:
        table.attrs["stats"] = dict(stats_of(clock))
    return table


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


def as_frame(rows: Sequence[Row], columns: Sequence[str], study: Study) -> pd.DataFrame:
    """A column has the same type, whatever the runs left empty."""
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=list(columns))
    frame = frame.astype({name: kind for name, kind in COLUMNS.items() if kind != "str"})
    frame.attrs["file"] = study.name  # for a report to name
    return frame


class Execution:
    """One command on a run folder. The attributes tell how it went, once it is carried out."""

    def __init__(self, study: Study, folder: Folder, clock: Clock) -> None:
        self._study, self._folder, self._clock = study, folder, clock
        self._failed: dict[str, Failure] = {}  # by the run's key
        self._under_way: dict[str, str] = {}  # the same, each with its name for the log
        self._bases: dict[Case, Outcome] = {}
        # Bases are solved first, but count as runs only in a study without scenarios.
        self._done = 0 if study.cases is study.bases else -len(study.bases)
        self.columns = [*COLUMNS, *(f"sweep_{key}" for key in study.sweep_keys)]
        self.summary = Summary()
        self.states: Counter[str] = Counter()  # the runs solved, reused, failed and pending
        self.faults: dict[str, str] = {}  # the first failure of each scenario that has one
        self.check_failed = False
        self.lost: ClusterLost | None = None

    @property
    def interrupted(self) -> bool:
        return self._clock.interrupted

    def carry_out(
        self,
        processes: int,
        scheduler: str | None,
        on_row: Callable[[Row], None] | None = None,
        show: Callable[[str], None] | None = None,
    ) -> None:
        """Solve and write. Ctrl-C or a lost cluster still ends in tables, with gaps.

        `on_row` is given each row of the results, and `show` the words for a status line.
        """
        study, folder = self._study, self._folder
        clock = reporting(
            self._clock, show, lambda: f"{max(0, self._done):,} of {count(study.runs, 'run')} done"
        )
        with workers_at(processes, scheduler) as workers, folder.claimed(study.provenance()):
            try:
                with clock.catching_ctrl_c():
                    self._solve_missing(workers, clock)
                    write_csv(folder.path / RESULTS, self.columns, self._cells(on_row))
                    lines = [line.to_dict() for line in self.summary.lines]
                    write_csv(folder.path / SUMMARY, list(lines[0]), map(dict.values, lines))
            except InputError as error:  # the folder cannot be written, as on a full disk
                faults = (replace(fault, suggestion=_KEPT) for fault in faults_of(error))
                raise InputError(*faults) from error

    def _solve_missing(self, workers: Workers, clock: Clock) -> None:
        try:
            with suppress(Stopped):
                dispatch(self._missing(clock), workers, clock, self._finished)
        except ClusterLost as error:
            self.lost = ClusterLost(f"{error} {_KEPT}")

    def _missing(self, clock: Clock) -> Queue:
        """The bases come first, since their runs start from them. Equal runs are solved once."""
        study = self._study
        for base in study.bases:
            yield from self._unsolved(base, {}, clock)
        while self._under_way:
            yield None
        self._bases = {base: self._outcome(base) for base in study.bases}
        for case in study.cases:
            if case.base:
                plans = plans_of(self._bases[case.base])
                yield from self._unsolved(case, {m: p.series for m, p in plans.items()}, clock)

    def _unsolved(self, case: Case, known: Known, clock: Clock) -> Iterator[Job]:
        for draw, job in case.jobs():
            clock.check()
            if job.key in self._under_way or job.key in self._failed or self._stored(job):
                self._done += 1
            else:
                self._under_way[job.key] = f"{case.name}, draw {draw}" if draw else case.name
                yield replace(job, known=known)

    def _outcome(self, base: Case) -> Outcome:
        ((_, job),) = base.jobs()
        return self._failed.get(job.key) or self._stored(job)

    def _stored(self, job: Job) -> Record | None:
        record = self._folder.load(job.key)
        return record if record and record.answers(job) else None

    def _finished(self, job: Job, outcome: Record | Failure) -> None:
        if isinstance(outcome, Record):
            self._folder.save(outcome)
            add_work(self._clock.tally, outcome.work)
        else:
            self._failed[job.key] = outcome
        with logging_about(self._under_way.pop(job.key)):
            _log_outcome(self._clock, outcome)
        self._done += 1

    def _cells(self, on_row: Callable[[Row], None] | None) -> Iterator[list[object]]:
        """The rows of results.csv. Each is added to the summary as it passes."""
        for base in self._study.bases:
            self._bases[base] = outcome = self._outcome(base)
            if isinstance(outcome, Failure):
                self._note(base, outcome.message, outcome.cross_check)
        for case in self._study.cases:
            for draw, job in case.jobs():
                for row in self._rows(case, draw, job):
                    self.summary.add(row)
                    if on_row:
                        on_row(row)
                    yield [row.get(column) for column in self.columns]

    def _rows(self, case: Case, draw: int, job: Job) -> list[Row]:
        """One run's rows, from the folder. The run is counted among the `states`."""
        outcome = self._failed.get(job.key) or self._folder.load(job.key)
        ours = isinstance(outcome, Record) and outcome.command == self._folder.command
        cut_short = self.interrupted or self.lost  # so older records may not have been checked
        if isinstance(outcome, Record) and not ours and cut_short and not outcome.answers(job):
            outcome = None
        rows = list(rows_of(case, draw, job, outcome, self._bases[case.base or case]))
        if failed := [row for row in rows if row["status"] == "error"]:
            self._note(case, failed[0]["note"], failed[0]["check"] == "failed")
            self.states["failed"] += 1
        elif outcome is None:
            self.states["pending"] += 1
        else:
            self.states["solved" if ours else "reused"] += 1
        return rows

    def _note(self, case: Case, message: str, cross_check: bool) -> None:
        self.faults.setdefault(case.name, message)
        self.check_failed |= cross_check


def _log_outcome(clock: Clock, outcome: Record | Failure) -> None:
    """A run's own search is in another process, so the log has only how each mode ended."""
    if isinstance(outcome, Failure):
        log_line(clock, f"failed: {outcome.message}")
        return
    for plan in outcome.plans:
        words = f"{plan.mode:<9} {plan.status}"
        if plan.series:
            words += f", plan {number(plan.per_series)}, bound {number(plan.bound)}"
            words += f", gap {plan.gap or 0:.2%}"
        fields = {"plan": plan.per_series, "bound": plan.bound, "gap": plan.gap}
        nodes = outcome.work.nodes
        log_line(clock, f"{words}, nodes {nodes:,}", mode=plan.mode, nodes=nodes, **fields)
