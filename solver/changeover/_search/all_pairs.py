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
from changeover._search.ledger import Ledger
from changeover._search.pairs import Pairs
from changeover._search.route import Route
from changeover._solvers.highs import one_thread

Row = tuple[Matrix, list[Order]]


def solve_all(
    ledger: Ledger, route: Route, clock: Clock, pool: Executor | None = None, workers: int = 1
) -> None:
    """Solve every pair into the ledger, here or on so many workers of a pool."""
    starts = np.flatnonzero(np.isfinite(ledger.lower).any(axis=1)).tolist()
    rows: Iterator[tuple[int, Row]]
    if pool is None:
        rows = ((start, _row(ledger.times, ledger.rules, start, route, clock)) for start in starts)
    else:
        rows = _spread(ledger, starts, route, clock, pool, workers)
    for start, (lower, orders) in rows:
        np.maximum(ledger.lower[start], lower, out=ledger.lower[start])
        for order in orders:
            ledger.record(order)
        if (ledger.lower[start] < ledger.upper[start]).any():
            clock.check()
    if (ledger.lower < ledger.upper).any():
        raise Stopped


def _row(times: Matrix, rules: Sequencing | None, start: int, route: Route, clock: Clock) -> Row:
    pairs = Pairs(times, route, rules)
    with suppress(Stopped):
        for end in range(len(times)):
            pairs.solve((start, end), clock)
    return pairs.ledger.copy_of_row(start)


def _row_elsewhere(
    times: Matrix, rules: Sequencing | None, start: int, route: Route, seconds: float
) -> Row:
    with one_thread():
        return _row(times, rules, start, route, Clock.lasting(seconds))


def _spread(
    ledger: Ledger, starts: list[int], route: Route, clock: Clock, pool: Executor, workers: int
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
                    job = ledger.times, ledger.rules, sent, route, seconds
                    futures[sent] = pool.submit(_row_elsewhere, *job)
                    running.add(futures[sent])
                running = wait(running, 0.1, FIRST_COMPLETED).not_done
            yield start, futures.pop(start).result()
    except BrokenExecutor as error:
        raise SolverFailure("A worker process died; it may have run out of memory.") from error
    finally:
        for future in running:
            future.cancel()
