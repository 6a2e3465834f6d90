"""All of Z, row by row. A row starts afresh, so its answer is the same wherever it runs."""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from itertools import islice

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Order
from changeover._search.back_end import BackEnd
from changeover._search.pairs import Pairs
from changeover._search.z_bounds import ZBounds
from changeover._solvers.highs import one_thread

Row = tuple[Matrix, list[Order]]


def solve_all(
    z_bounds: ZBounds, route: BackEnd, clock: Clock, pool: Executor | None = None, workers: int = 1
) -> None:
    """Solve every pair into the z_bounds, here or on so many workers of a pool."""
    starts = np.flatnonzero(np.isfinite(z_bounds.lower).any(axis=1)).tolist()
    rows: Iterator[tuple[int, Row]]
    if pool is None:
        rows = (
            (start, _row(z_bounds.times, z_bounds.rules, start, route, clock)) for start in starts
        )
    else:
        rows = _spread(z_bounds, starts, route, clock, pool, workers)
    for start, (lower, orders) in rows:
        np.maximum(z_bounds.lower[start], lower, out=z_bounds.lower[start])
        for order in orders:
            z_bounds.record(order)
        if (z_bounds.lower[start] < z_bounds.upper[start]).any():
            clock.check()
    if (z_bounds.lower < z_bounds.upper).any():
        raise Stopped


def _row(times: Matrix, rules: Sequencing | None, start: int, route: BackEnd, clock: Clock) -> Row:
    pairs = Pairs(times, route, rules)
    with suppress(Stopped):
        for end in range(len(times)):
            pairs.solve((start, end), clock)
    return pairs.z_bounds.copy_of_row(start)


def _row_elsewhere(
    times: Matrix, rules: Sequencing | None, start: int, route: BackEnd, seconds: float
) -> Row:
    with one_thread():
        return _row(times, rules, start, route, Clock.lasting(seconds))


def _spread(
    z_bounds: ZBounds, starts: list[int], route: BackEnd, clock: Clock, pool: Executor, workers: int
) -> Iterator[tuple[int, Row]]:
    """The rows in order, which decides among tied series; when stopped, those that are done."""
    futures: dict[int, Future[Row]] = {}
    unsent, running = iter(starts), set[Future[Row]]()
    try:
        for start in starts:
            while start not in futures or not futures[start].done():
                if not clock.remaining():
                    yield from ((at, row.result()) for at, row in futures.items() if row.done())
                clock.check()
                for sent in islice(unsent, workers - len(running)):
                    seconds = clock.remaining() * 0.95
                    job = z_bounds.times, z_bounds.rules, sent, route, seconds
                    futures[sent] = pool.submit(_row_elsewhere, *job)
                    running.add(futures[sent])
                running = wait(running, 0.1, FIRST_COMPLETED).not_done
            yield start, futures.pop(start).result()
    except BrokenExecutor as error:
        raise SolverFailure("A worker process died; it may have run out of memory.") from error
    finally:
        for future in running:
            future.cancel()
