"""Stage I on demand: work on a pair only as much as a search needs."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Pair
from changeover._search.ledger import Ledger
from changeover._search.route import Route
from changeover._search.twins import Twins
from changeover._solvers.graph import Mask
from changeover._stage_one.best import Best, kicks_for, sketch
from changeover._stage_one.fast import FastEngine
from changeover._stage_one.model import with_dummy

_ROUNDS = (0, 2, 8)  # of Gomory cuts, in each look at a pair's LP before its exact solve


class Pairs:
    """One engine for every pair; all that it learns goes into the ledger."""

    def __init__(self, times: Matrix, route: Route) -> None:
        self.ledger = ledger = Ledger(times)
        free = np.zeros(len(times))
        self.engine = route.engine(with_dummy(times, free, free), dummy=True)
        self._twins = Twins(ledger)
        self._looks: Counter[Pair] = Counter()
        if isinstance(self.engine, FastEngine):
            self.engine.on_solve = lambda lp: ledger.raise_all(lp.constant, lp.reduced)

    def allowed(self, pair: Pair) -> Mask:
        """The arcs of the engine's matrix that a series of this pair can use."""
        start, end = pair
        allowed = np.isfinite(self.engine.costs)
        allowed[-1] = allowed[:, -1] = allowed[:, start] = allowed[end] = False
        allowed[-1, start] = allowed[end, -1] = True
        return allowed

    def sketch_all(self, pairs: Sequence[Pair], clock: Clock) -> None:
        """Give each pair a series, if that is quick, with the time divided among them."""
        kicks = max(1, kicks_for(len(self.ledger.times), clock)) if len(pairs) < 10 else 0
        for done, pair in enumerate(pairs):
            self.sketch(pair, clock.share(1 / (len(pairs) - done)) if kicks else clock, kicks)

    def sketch(self, pair: Pair, clock: Clock, kicks: int = 0) -> None:
        """Look for a good series, without proof."""
        with self._working_on(pair) as best:
            clock.check()
            sketch(np.where(self.allowed(pair), self.engine.costs, np.inf), best, clock, kicks)

    def solve(self, pair: Pair, clock: Clock) -> None:
        """Find Z for the pair, as one of many."""
        with self._working_on(pair) as best:
            if isinstance(self.engine, FastEngine):
                self.engine.extend(self.allowed(pair), best, clock)
            self.engine.minimise(self.allowed(pair), best, math.inf, clock)

    def tighten(self, chain: Sequence[Pair], target: float, clock: Clock) -> None:
        """Take one step towards solving a chain of pairs, or showing that it costs the target.

        Every pair gets its LP before any is solved exactly, and then only as the target needs.
        """
        lower, upper, uses = self.ledger.lower, self.ledger.upper, Counter(chain)
        unsolved = (each for each in uses if lower[each] < upper[each])
        pair = min(unsolved, key=lambda each: self._looks[self._twins.first(each)])
        short = target - sum(lower[each] * n for each, n in uses.items())
        cutoff = float(lower[pair] + max(1, np.ceil(short / uses[pair])))
        look = self._looks[self._twins.first(pair)]
        self._looks[self._twins.first(pair)] += 1
        with self._working_on(pair) as best:
            if look < len(_ROUNDS) and isinstance(self.engine, FastEngine):
                lp = self.engine.bound(self.allowed(pair), best, cutoff, clock, _ROUNDS[look])
                self.ledger.raise_all(lp.constant, lp.reduced, thorough=True)
            else:
                self.engine.minimise(self.allowed(pair), best, cutoff, clock)

    @contextmanager
    def _working_on(self, pair: Pair) -> Iterator[Best]:
        ledger = self.ledger
        self._twins.borrow_series(pair)
        best = Best(cost=float(ledger.upper[pair]), bound=float(ledger.lower[pair]))
        try:
            yield best
        finally:
            ledger.raise_one(pair, best.bound)
            self._twins.share_bound(pair)
            if best.circuit:
                ledger.record(best.circuit[1:])
