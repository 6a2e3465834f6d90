"""All of Z, row by row, in this process or in several.

A row is all the pairs with one start. Each row begins with an engine of its own, so its series do
not depend on which process solved it, or on what that solved before.
"""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from dataclasses import fields
from itertools import islice
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock, Stopped, Tally
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Order
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.z_bounds import ZBounds
from changeover._solvers.highs import one_thread

_WORKERS_SHARE = 0.95  # of the time left, so that a stopped row is back before the limit
_POLL_SECONDS = 0.1  # between two checks of the clock while the workers run


class _Job(NamedTuple):
    """All that is needed to solve one row."""

    times: Matrix
    rules: Sequencing | None
    start: int
    back_end: BackEnd


class _Row(NamedTuple):
    """L for the pairs with this start, and a series for each that has one."""

    start: int
    lower: Matrix
    orders: list[Order]


def solve_all(
    z_bounds: ZBounds,
    back_end: BackEnd,
    clock: Clock,
    pool: Executor | None = None,
    workers: int = 1,
) -> None:
    """Solve every pair into `z_bounds`, here or on so many workers of a pool.

    If the clock runs out it raises `Stopped`, and what was solved until then is kept.
    """
    starts = np.flatnonzero(np.isfinite(z_bounds.lower).any(axis=1)).tolist()
    jobs = [_Job(z_bounds.times, z_bounds.rules, start, back_end) for start in starts]
    rows: Iterator[_Row]
    if pool is None:
        rows = (_solve_row(job, clock) for job in jobs)
    else:
        rows = _solve_on_workers(jobs, clock, pool, workers)
    for start, lower, orders in rows:
        np.maximum(z_bounds.lower[start], lower, out=z_bounds.lower[start])
        for order in orders:
            z_bounds.record(order)
        if (z_bounds.lower[start] < z_bounds.upper[start]).any():
            clock.check()
    if (z_bounds.lower < z_bounds.upper).any():
        raise Stopped


def _solve_row(job: _Job, clock: Clock) -> _Row:
    pairs = Pairs(job.times, job.back_end, job.rules)
    with suppress(Stopped):
        for end in range(len(job.times)):
            pairs.solve((job.start, end), clock)
    z_bounds = pairs.z_bounds
    ends = np.flatnonzero(np.isfinite(z_bounds.upper[job.start])).tolist()
    orders = [z_bounds.order(job.start, end) for end in ends]
    return _Row(job.start, z_bounds.lower[job.start].copy(), orders)


def _solve_row_elsewhere(job: _Job, seconds: float) -> tuple[_Row, Tally]:
    """What a worker runs. It has a clock of its own, so it sends that clock's tally back."""
    clock = Clock.lasting(seconds)
    with one_thread():
        return _solve_row(job, clock), clock.tally


def _solve_on_workers(
    jobs: list[_Job], clock: Clock, pool: Executor, workers: int
) -> Iterator[_Row]:
    """The rows in order, which decides among tied series; when stopped, those that are done."""
    sent: dict[int, Future[tuple[_Row, Tally]]] = {}
    unsent, running = iter(jobs), set[Future[tuple[_Row, Tally]]]()

    def received(start: int) -> _Row:
        row, tally = sent.pop(start).result()
        for name in (field.name for field in fields(Tally)):
            setattr(clock.tally, name, getattr(clock.tally, name) + getattr(tally, name))
        return row

    try:
        for start in (job.start for job in jobs):
            while start not in sent or not sent[start].done():
                if not clock.remaining():
                    yield from map(received, [at for at, row in sent.items() if row.done()])
                clock.check()
                for job in islice(unsent, workers - len(running)):
                    seconds = clock.remaining() * _WORKERS_SHARE
                    sent[job.start] = pool.submit(_solve_row_elsewhere, job, seconds)
                    running.add(sent[job.start])
                running = wait(running, _POLL_SECONDS, FIRST_COMPLETED).not_done
            yield received(start)
    except BrokenExecutor as error:
        raise SolverFailure("A worker process died; it may have run out of memory.") from error
    finally:
        for future in running:
            future.cancel()
