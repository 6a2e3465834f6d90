"""Divide like jobs among processes under one clock, and take their results in order.

The order is that of the jobs, however the processes finish, so the answer does not depend on the
number of workers.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from dataclasses import asdict
from itertools import islice
from typing import TypeVar

from changeover._core.clock import Clock, Stopped, Tally
from changeover._core.errors import SolverFailure
from changeover._parallel.workers import local_processes

Job = TypeVar("Job")
Done = TypeVar("Done")

_WORKERS_SHARE = 0.95  # of the time left, so that a stopped job is back before the limit
_POLL_SECONDS = 0.1  # between two checks of the clock while the workers run


def divided(
    work: Callable[[Job, Clock], Done], jobs: Iterable[Job], clock: Clock, workers: int = 1
) -> Iterator[Done]:
    """The result of `work(job, clock)` for each job: here, or in so many new processes.

    If the clock runs out before the last job, this gives what is done and raises `Stopped`.
    """
    if workers > 1:
        with local_processes(workers) as pool:
            yield from divided_on(pool, work, jobs, clock, workers)
        return
    for job in jobs:
        clock.check()
        yield work(job, clock)


def divided_on(
    pool: Executor,
    work: Callable[[Job, Clock], Done],
    jobs: Iterable[Job],
    clock: Clock,
    workers: int,
) -> Iterator[Done]:
    """The same on a pool that exists. A job is sent only when a worker is free to start it.

    So no job waits to be cancelled. One that still runs ends with its time, or with the pool.
    """
    unsent = iter(jobs)
    sent: list[Future[tuple[Done, Tally]]] = []  # in order, until each one's result is taken
    try:
        while clock.remaining():
            running = [future for future in sent if not future.done()]
            for job in islice(unsent, workers - len(running)):
                seconds = clock.remaining() * _WORKERS_SHARE
                sent.append(pool.submit(_work_elsewhere, work, job, seconds))
                running.append(sent[-1])
            if not sent:
                return
            if sent[0].done():
                yield _received(sent.pop(0), clock)
            else:
                wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            with suppress(Stopped):
                clock.check()  # so that progress is shown
        yield from [_received(future, clock) for future in sent if future.done()]
        raise Stopped
    except BrokenExecutor as error:
        raise SolverFailure("A worker process died; it may have run out of memory.") from error


def _work_elsewhere(
    work: Callable[[Job, Clock], Done], job: Job, seconds: float
) -> tuple[Done, Tally]:
    """What a worker runs. It has a clock of its own, so it sends that clock's tally back."""
    clock = Clock.lasting(seconds)
    return work(job, clock), clock.tally


def _received(future: Future[tuple[Done, Tally]], clock: Clock) -> Done:
    """A finished job's result. What it took is added to this clock's tally."""
    done, tally = future.result()
    add_work(clock.tally, tally)
    return done


def add_work(tally: Tally, elsewhere: Tally) -> None:
    """Count in this process's tally what another process has done."""
    for name, count in asdict(elsewhere).items():
        setattr(tally, name, getattr(tally, name) + count)
