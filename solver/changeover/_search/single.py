"""The two modes of one series: the best path and the best tour."""

import math

import numpy as np

from changeover._core.clock import Clock
from changeover._core.task import Found, Task
from changeover._search.ledger import Ledger
from changeover._search.pairs import Pairs
from changeover._search.route import Route
from changeover._stage_one.best import Best, kicks_for, sketch
from changeover._stage_one.model import with_dummy


class SeriesSearch:
    """It may be stopped and run again. What it finds also serves the pairs, if there are any."""

    def __init__(
        self, mode: str, task: Task, route: Route, found: Found, pairs: Pairs | None
    ) -> None:
        self._found, self._pairs, self._best = found, pairs, Best()
        self._path = path = mode == "path"
        self._costs = with_dummy(task.times, task.first, task.last) if path else task.times
        self._free = path and not task.first.any() and not task.last.any()
        shared = pairs.engine if pairs and self._free else None
        self._engine = shared or route.engine(self._costs, dummy=path)

    def sketch(self, clock: Clock) -> None:
        """Get a first plan and a first bound, without any LP."""
        if self._path:  # the free arcs of the dummy would leave the bound at 0
            ledger = self._pairs.ledger if self._pairs else Ledger(self._costs[:-1, :-1])
            ends = self._costs[-1, :-1, None] + self._costs[:-1, -1]
            self._best.raise_bound(float((ledger.lower + ends).min()))
        try:
            sketch(self._costs, self._best, clock, kicks_for(len(self._costs), clock))
        finally:
            self._publish()

    def run(self, clock: Clock) -> None:
        def publish() -> None:
            self._publish()
            if clock.on_check:
                clock.on_check()

        try:
            allowed = np.isfinite(self._costs)
            self._engine.minimise(allowed, self._best, math.inf, clock.calling(publish))
        finally:
            self._publish()
            if self._pairs and self._free:
                lower = self._pairs.ledger.lower
                np.maximum(lower, self._best.bound, out=lower)

    def _publish(self) -> None:
        best, found = self._best, self._found
        found.raise_bound(best.bound)
        if best.cost < found.cost:
            at = best.circuit.index(0)
            order = best.circuit[1:] if self._path else best.circuit[at:] + best.circuit[:at]
            found.offer([order], best.cost)
            if self._pairs:
                self._pairs.ledger.record(order)
