"""The two modes of one series: the best path and the best tour."""

import math

import numpy as np

from changeover._core.clock import Clock
from changeover._core.task import Incumbent, Order, Task
from changeover._search.back_end import BackEnd
from changeover._search.by_starts import TourByStarts
from changeover._search.pairs import Pairs
from changeover._search.z_bounds import ZBounds
from changeover._stage_one.best import IncumbentCircuit
from changeover._stage_one.model import with_dummy
from changeover._stage_one.moves import kicks_for, sketch


class SeriesSearch:
    """One circuit: through the parts for a tour, and through a dummy as well for a path."""

    def __init__(
        self, task: Task, route: BackEnd, found: Incumbent, pairs: Pairs, *, path: bool
    ) -> None:
        self._found, self._ledger, self._best, self._path = (
            found,
            pairs.z_bounds,
            IncumbentCircuit(),
            path,
        )
        # What a series of each pair costs on top of its changeovers.
        self._extra = task.first[:, None] + task.last if path else task.times.T
        self._engine, self._rotates = pairs.engine, not path and not pairs.engine.rules
        if not path or self._extra.any():
            costs = with_dummy(task.times, task.first, task.last) if path else task.times
            self._engine = route.engine(costs, task.rules, dummy=path)

    def sketch(self, clock: Clock) -> None:
        costs = self._engine.costs
        sketch(costs, self._engine.rules, self._best, clock, kicks_for(len(costs), clock))

    def start(self, clock: Clock) -> None:
        self._engine.start(np.isfinite(self._engine.costs), self._best, self._publishing(clock))

    def run(self, clock: Clock) -> None:
        allowed = np.isfinite(self._engine.costs)
        self._engine.minimise(allowed, self._best, math.inf, self._publishing(clock))

    def give(self) -> None:
        self._publish()
        if self._best.circuit:
            self._ledger.record(self._best.circuit[self._path :])
        self._ledger.raise_to(self._found.bound, self._extra)

    def take(self, clock: Clock) -> None:
        least = (self._ledger.lower + self._extra).min(axis=1)
        if order := _cheapest(self._ledger, self._ledger.upper + self._extra):
            self._best.offer(self._engine.costs, [*order, *[len(order)] * self._path])
        self._best.raise_bound(float(least.max() if self._rotates else least.min()))
        self._best.raise_bound(float(np.ceil(float(self._found.bound))))
        self._publish()

    def _publishing(self, clock: Clock) -> Clock:
        def publish() -> None:
            self._publish()
            if clock.on_check:
                clock.on_check()

        return clock.calling(publish)

    def _publish(self) -> None:
        best, found = self._best, self._found
        found.raise_bound(best.bound)
        if best.cost < found.cost:
            if self._path:
                found.offer([best.circuit[1:]], best.cost)
            elif order := self._ledger.opened(best.circuit):
                found.offer([order], best.cost)


class RuledTour:
    """Groups alone mostly let a ring begin somewhere. Otherwise each start is tried."""

    def __init__(self, task: Task, route: BackEnd, found: Incumbent, pairs: Pairs) -> None:
        self._found, self._pairs, self._ledger = found, pairs, pairs.z_bounds
        self._starts = TourByStarts(pairs)
        self._ring = None
        if not pairs.engine.rules.ordered and not route.plain:
            self._ring = SeriesSearch(task, route, found, pairs, path=False)

    def sketch(self, clock: Clock) -> None:
        self._pairs.sketch_any(clock)

    def start(self, clock: Clock) -> None:
        if self._ring:
            self._ring.start(clock)

    def run(self, clock: Clock) -> None:
        if self._ring:
            self._ring.run(clock)
            self._ring.give()
        self.take(clock)
        while not self._found.proved:
            self._starts.step(self._found.cost, clock)
            self.take(clock)

    def give(self) -> None:
        if self._ring:
            self._ring.give()

    def take(self, clock: Clock) -> None:
        if self._ring:
            self._ring.take(clock)
        totals = self._ledger.upper + self._ledger.times.T
        if order := _cheapest(self._ledger, totals):
            self._found.offer([order], float(totals.min()))
        self._found.raise_bound(min(self._starts.bound(), self._found.cost))


def _cheapest(z_bounds: ZBounds, totals: np.ndarray) -> Order:
    start, end = divmod(int(totals.argmin()), len(totals))
    return z_bounds.order(start, end) if totals[start, end] < math.inf else ()
