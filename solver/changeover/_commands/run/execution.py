"""One command on a run folder: solve what is missing, then write the tables."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from changeover._commands.run.folder import RESULTS, SUMMARY, Folder
from changeover._commands.run.jobs.dispatch import dispatch, engine
from changeover._commands.run.jobs.job import Job
from changeover._commands.run.jobs.record import Failure, Record
from changeover._commands.run.rows import COLUMNS, Outcome, Row, plans_of, rows_of
from changeover._commands.run.scenario_file.case import Case
from changeover._commands.run.scenario_file.study import Study
from changeover._commands.run.summary import Summary
from changeover._core.clock import Clock, Stopped
from changeover._core.errors import InputError
from changeover._core.files import write_csv
from changeover._driver.known import Known
from changeover._parallel.cluster import ClusterLost

KEPT = "Finished runs are kept, and the same command goes on from there."


class Execution:
    """After `carry_out`, `tally` counts the runs that were solved, reused, failed or pending."""

    def __init__(self, study: Study, folder: Folder) -> None:
        self._study, self._folder, self._clock = study, folder, Clock()
        self._failed: dict[str, Failure] = {}
        self._under_way: set[str] = set()
        self._done = 0 if study.cases is study.bases else -len(study.bases)  # no rows of their own
        self._bases: dict[Case, Outcome] = {}
        self.columns = [*COLUMNS, *(f"sweep_{key}" for key in study.sweep_keys)]
        self.summary = Summary()
        self.tally: Counter[str] = Counter()
        self.faults: dict[str, str] = {}  # the first failure of each scenario that has one
        self.check_failed = False
        self.lost: ClusterLost | None = None

    @property
    def interrupted(self) -> bool:
        return self._clock.interrupted

    def carry_out(
        self,
        workers: int,
        scheduler: str | None,
        on_row: Callable[[Row], None] | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        """`progress` hears how many runs are done. Ctrl-C still ends in tables, with gaps."""
        study, folder = self._study, self._folder
        clock = self._clock.calling(progress and (lambda: progress(max(0, self._done))))
        with engine(workers, scheduler) as chosen, folder.claimed(study.provenance()):
            try:
                with clock.catching_ctrl_c():
                    try:
                        with suppress(Stopped):
                            dispatch(self._missing(clock), chosen, clock, self._finished)
                    except ClusterLost as error:
                        self.lost = ClusterLost(f"{error} {KEPT}")
                    write_csv(folder.path / RESULTS, self.columns, self._cells(on_row))
                    lines = [line.to_dict() for line in self.summary.lines]
                    write_csv(folder.path / SUMMARY, list(lines[0]), map(dict.values, lines))
            except InputError as error:
                raise InputError(f"{error} {KEPT}") from error

    def _missing(self, clock: Clock) -> Iterator[Job | None]:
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
        for _, job in case.jobs():
            clock.check()
            if job.key in self._under_way or job.key in self._failed or self._stored(job):
                self._done += 1
            else:
                self._under_way.add(job.key)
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
        else:
            self._failed[job.key] = outcome
        self._under_way.remove(job.key)
        self._done += 1

    def _cells(self, on_row: Callable[[Row], None] | None) -> Iterator[list[object]]:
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
        outcome = self._failed.get(job.key) or self._folder.load(job.key)
        ours = isinstance(outcome, Record) and outcome.command == self._folder.command
        cut_short = self.interrupted or self.lost  # so older records may not have been checked
        if isinstance(outcome, Record) and not ours and cut_short and not outcome.answers(job):
            outcome = None
        rows = list(rows_of(case, draw, job, outcome, self._bases[case.base or case]))
        if failed := [row for row in rows if row["status"] == "error"]:
            self._note(case, failed[0]["note"], failed[0]["check"] == "failed")
        state = "solved" if ours else "reused" if outcome else "pending"
        self.tally["failed" if failed else state] += 1
        return rows

    def _note(self, case: Case, message: str, cross_check: bool) -> None:
        self.faults.setdefault(case.name, message)
        self.check_failed |= cross_check
