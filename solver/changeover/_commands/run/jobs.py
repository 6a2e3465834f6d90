"""One run as a job: its name, how a worker solves it, and how the jobs reach the workers.

A `Job` holds everything that its solve needs, so a worker reads no file and may be on another
machine. It comes back as a `Record` or a `Failure`. `dispatch` keeps a pool of workers fed with a
few jobs at a time, and outlives workers that die.
"""

import hashlib
import json
import platform
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, fields
from functools import cache, cached_property, partial
from importlib.metadata import version
from itertools import chain
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from changeover._core.clock import Clock, Tally
from changeover._core.errors import ChangeoverError, CrossCheckError, holding_notices
from changeover._core.options import DIAGONAL, Options
from changeover._core.problem import Problem, sub_programme
from changeover._core.result import Plan
from changeover._core.task import Task
from changeover._driver.known import Known
from changeover._driver.plans import Series, valid_plan
from changeover._parallel.cluster import ClusterLost, connect
from changeover._parallel.workers import local_processes

# Part of every run's name. A release that mends a wrong answer raises it, and reuses no older run.
_REVISION = 1
# Seconds between two looks at the clock while jobs run, so that Ctrl-C is felt at once.
_POLL = 0.1
_LIBRARIES = ("changeover", "highspy", "numpy", "pandas", "pyomo")


@dataclass(frozen=True, eq=False)
class Job:
    """One solve, after all the changes of its scenario."""

    problem: Problem  # has the parts to make, and the one that the machine is set for
    parts: tuple[str, ...]  # to make
    options: Options
    # The base's plans, to start from. They change no optimum, so they are no part of the `key`.
    known: Known = field(default_factory=dict)

    @property
    def programme(self) -> Problem:
        """The problem on the parts to make."""
        if self.parts == self.problem.parts:
            return self.problem
        return sub_programme(self.problem, self.parts)

    @property
    def chosen(self) -> dict[str, object]:
        """The options that are not at their default, so that adding an option renames no run."""
        values = ((each, getattr(self.options, each.name)) for each in fields(Options))
        return {each.name: value for each, value in values if value != each.default}

    @cached_property
    def key(self) -> str:
        """The run's name in the folder: a hash of all that its answer depends on.

        Stored folders are reused by this name, so the same job must get it in every release.
        """
        described = [_REVISION, self.problem.parts, self.parts, self.chosen]
        if self.problem._rules:
            described.append(self.problem._rules.to_dict())
        content = json.dumps(described, sort_keys=True).encode("ascii")
        content += self.problem.times.astype("<f8").tobytes()
        if self.options.joint_time == DIAGONAL:
            content += self._task.joint.astype("<f8").tobytes()
        return hashlib.sha256(content).hexdigest()[:32]

    def costed(self, mode: str, series: Series) -> Plan | None:
        """These series with what they take in this job; None unless they are a valid plan."""
        return valid_plan(self._task, mode, series)

    @cached_property
    def _task(self) -> Task:
        return Task.of(self.problem, self.programme, self.options)


class Record(BaseModel):
    """A finished run. It is a stored format: a later release may add keys, which this one skips."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    run: str  # the job's key
    command: int = 0  # which of the commands on the folder solved it, from 1
    options: dict[str, Any]
    plans: list[Plan]
    notices: list[str]
    versions: dict[str, str]
    work: Tally = Field(default_factory=Tally, exclude=True)  # for --stats, and not stored

    def answers(self, job: Job) -> bool:
        """Whether each plan is valid for the job and costs what it says; files do get edited."""
        modes = tuple(plan.mode for plan in self.plans)
        return modes == job.options.modes and all(_holds(plan, job) for plan in self.plans)


def _holds(plan: Plan, job: Job) -> bool:
    if plan.status in ("infeasible", "unknown"):
        return not plan.series and plan.per_series is None
    recosted = job.costed(plan.mode, plan.series)
    return recosted is not None and recosted.per_series == plan.per_series


class Failure(BaseModel):
    """A run that gave no answer. It is never stored, so the next command tries the run again."""

    message: str
    cross_check: bool = False  # two methods disagreed, which has an exit code of its own

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        """Our own errors explain themselves. Any other needs its type to make sense."""
        if isinstance(error, CrossCheckError):
            return cls(message=f"Cross-check failed: {error}", cross_check=True)
        if isinstance(error, ChangeoverError):
            return cls(message=str(error))
        return cls(message=f"{type(error).__name__}: {error}")


@cache
def versions() -> dict[str, str]:
    """The versions, in this process, of all that can bear on an answer."""
    return {"python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}}


def solve_job(job: Job) -> Record | Failure:
    """What a worker does, locally or on a cluster. Whatever goes wrong becomes a `Failure`."""
    from changeover._driver.programme import solve_programme
    from changeover._solvers.highs import one_thread

    try:
        # Threads of one worker take turns. The turn comes first, because waiting for it must not
        # count against the time limit, and because notices are caught for the whole process.
        with one_thread(), holding_notices() as notices:
            clock = Clock.lasting(job.options.time_limit)
            result = solve_programme(
                job.problem, job.programme, job.options, clock, known=job.known
            )
    except Exception as error:
        return Failure.of(error)
    if result.interrupted:
        return Failure(message="The worker was interrupted.")
    return Record(
        run=job.key,
        options=job.chosen | job.problem._rules.to_dict(),
        plans=list(result.plans.values()),
        notices=notices,
        versions=versions(),
        work=clock.tally,
    )


# Hears of each job that has ended, in the command's own process.
Finished = Callable[[Job, Record | Failure], None]
# The jobs to solve. None stands for "no more until some of those under way have ended".
Queue = Iterator[Job | None]


@dataclass(frozen=True)
class Workers:
    """Where jobs are solved."""

    start: Callable[[], AbstractContextManager[Executor]]  # a sound pool, also after one broke
    window: int  # the most jobs that are under way at one time


@contextmanager
def workers_at(processes: int, scheduler: str | None) -> Iterator[Workers]:
    """So many local processes, or else the Dask cluster of this scheduler.

    A job waits behind each running one, so that no worker idles while a record is saved. On a
    cluster three wait, to cover the time on the network as well.
    """
    if scheduler is None:
        yield Workers(partial(local_processes, processes), 2 * processes + 1)
        return
    with connect(scheduler) as (cluster, size):
        yield Workers(lambda: nullcontext(cluster), 4 * size)


def dispatch(jobs: Queue, workers: Workers, clock: Clock, finished: Finished) -> None:
    """Solve every job, or raise `Stopped` or `ClusterLost`.

    A dead worker takes the jobs around it down too. Each of them gets a second try alone, which
    tells the one that kills workers from those that were only in the way.
    """
    alone = Workers(workers.start, window=1)
    died = Failure(message="The worker died on this run, twice. It may have run out of memory.")
    # Each loop takes one job only to learn that some are left; the call then consumes the rest.
    for job in jobs:
        suspects = iter(_solve_until_broken(chain([job], jobs), workers, clock, finished))
        for suspect in suspects:
            for culprit in _solve_until_broken(chain([suspect], suspects), alone, clock, finished):
                finished(culprit, died)


def _solve_until_broken(
    jobs: Queue, workers: Workers, clock: Clock, finished: Finished
) -> list[Job]:
    """Use one pool until a worker dies, and give the jobs lost with it; none if all were solved."""
    running: dict[Future[Record | Failure], Job] = {}
    lost: list[Job] = []
    with workers.start() as pool:
        while True:
            clock.check()
            while not lost and len(running) < workers.window and (job := next(jobs, None)):
                try:
                    running[pool.submit(solve_job, job)] = job
                except BrokenExecutor:
                    lost.append(job)
            if not running:
                return lost
            lost += _collect(running, finished)


def _collect(running: dict[Future[Record | Failure], Job], finished: Finished) -> list[Job]:
    """Wait a moment, take the jobs that have ended out of `running`, and give the lost ones."""
    lost = []
    ended = wait(running, _POLL, FIRST_COMPLETED).done
    # Answers come first, so that they are saved before a lost cluster ends the command.
    for future in sorted(ended, key=lambda each: each.exception() is not None):
        job, error = running.pop(future), future.exception()
        if isinstance(error, ClusterLost):
            raise error
        if isinstance(error, BrokenExecutor):
            lost.append(job)
        else:
            finished(job, Failure.of(error) if error else future.result())
    return lost
