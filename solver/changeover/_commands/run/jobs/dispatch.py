"""Keep an executor fed with a few jobs at a time, and outlive its workers."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

from changeover._commands.run.jobs.job import Job
from changeover._commands.run.jobs.record import Failure, Record
from changeover._commands.run.jobs.worker import failure, solve_job
from changeover._core.clock import Clock
from changeover._parallel.cluster import ClusterLost, connect
from changeover._parallel.workers import local_processes

Finished = Callable[[Job, Record | Failure], None]


@dataclass(frozen=True)
class Engine:
    """`start` gives a sound executor, also after one broke. `window` jobs are under way at most."""

    start: Callable[[], AbstractContextManager[Executor]]
    window: int


@contextmanager
def engine(workers: int, scheduler: str | None) -> Iterator[Engine]:
    """A job waits behind each running one, so that no worker idles while a result is saved."""
    if scheduler is None:
        yield Engine(partial(local_processes, workers), 2 * workers + 1)
        return
    with connect(scheduler) as (cluster, size):
        yield Engine(lambda: nullcontext(cluster), 4 * size)


def dispatch(jobs: Iterator[Job | None], engine: Engine, clock: Clock, finished: Finished) -> None:
    """Solve every job, or raise `Stopped` or `ClusterLost`. None waits for the jobs under way.

    A dead worker takes the jobs around it down too. Each gets a second try alone, which tells
    the one that kills workers from those that were in the way.
    """
    for first in jobs:
        suspects = iter(_until_broken(chain([first], jobs), engine, engine.window, clock, finished))
        for suspect in suspects:
            for culprit in _until_broken(chain([suspect], suspects), engine, 1, clock, finished):
                why = "The worker died on this run, twice. It may have run out of memory."
                finished(culprit, Failure(message=why))


def _until_broken(
    jobs: Iterator[Job | None], engine: Engine, window: int, clock: Clock, finished: Finished
) -> list[Job]:
    """The jobs that were lost with a worker; none, if the jobs ran out."""
    running: dict[Future[Record | Failure], Job] = {}
    lost: list[Job] = []
    with engine.start() as pool:
        while True:
            clock.check()
            for job in islice(jobs, 0 if lost else window - len(running)):
                if job is None:
                    break
                try:
                    running[pool.submit(solve_job, job)] = job
                except BrokenExecutor:
                    lost.append(job)
                    break
            if not running:
                return lost
            done = wait(running, 0.1, FIRST_COMPLETED).done
            for future in sorted(done, key=lambda each: each.exception() is not None):
                job, error = running.pop(future), future.exception()
                if isinstance(error, ClusterLost):
                    raise error
                if isinstance(error, BrokenExecutor):
                    lost.append(job)
                else:
                    finished(job, failure(error) if error else future.result())
