"""All of Z, row by row, in this process or in several.

A row is all the pairs with one start. Each row begins with an engine of its own, so its series do
not depend on which process solved it, or on what that solved before.
"""

from concurrent.futures import Executor
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Order
from changeover._parallel.dividing import divided, divided_on
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.z_bounds import ZBounds
from changeover._solvers.highs import one_thread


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
    if pool is None:
        rows = divided(_solve_row, jobs, clock)
    else:
        rows = divided_on(pool, _solve_row_alone, jobs, clock, workers)
    for start, lower, orders in rows:
        np.maximum(z_bounds.lower[start], lower, out=z_bounds.lower[start])
        for order in orders:
            z_bounds.record(order)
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


def _solve_row_alone(job: _Job, clock: Clock) -> _Row:
    with one_thread():
        return _solve_row(job, clock)
