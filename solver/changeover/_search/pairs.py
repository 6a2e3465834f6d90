"""Stage I on demand: work on a pair only as much as a search needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Pair
from changeover._search.back_end import BackEnd
from changeover._search.twins import Twins
from changeover._search.z_bounds import ZBounds
from changeover._solvers.graph import Mask
from changeover._stage_one.best import IncumbentCircuit
from changeover._stage_one.model import with_dummy
from changeover._stage_one.moves import kicks_for, sketch

_ROUNDS = (0, 2, 8)  # of Gomory cuts, in each look at a pair's LP before its exact solve


class Prices(NamedTuple):
    """Times count `scale` times, and the first and the last part each have a finite price."""

    scale: int
    first: Matrix
    last: Matrix

    def on(self, costs: Matrix) -> Matrix:
        """Costs with a dummy, as priced."""
        priced = costs * self.scale
        priced[-1, :-1] += self.first
        priced[:-1, -1] += self.last
        return priced

    def same(self, other: "Prices") -> bool:
        return self.scale == other.scale and np.array_equal(self[1:], other[1:])


class Pairs:
    """One engine for every pair; all that it learns goes into the z_bounds."""

    def __init__(self, times: Matrix, route: BackEnd, rules: Sequencing | None = None) -> None:
        self.z_bounds = ZBounds(times, rules)
        free = np.zeros(len(times))
        self.engine = route.engine(with_dummy(times, free, free), rules, dummy=True)
        self.engine.on_duals = self.z_bounds.raise_all
        self._looks: Counter[Pair] = Counter()

    @cached_property
    def _twins(self) -> Twins:
        return Twins(self.z_bounds)

    def allowed(self, ends: Pair | tuple[Mask, Mask]) -> Mask:
        """The engine's arcs for a series of this pair, or of these starts and ends."""
        allowed = np.isfinite(self.engine.costs)
        for arcs, parts in zip((allowed, allowed.T), ends, strict=True):
            chosen = np.zeros(len(arcs), dtype=bool)
            chosen[:-1][np.asarray(parts)] = True
            if chosen.sum() == 1:
                arcs[:-1, chosen] = False
            arcs[-1] &= chosen
        return allowed

    @contextmanager
    def priced(
        self, prices: Prices, best: IncumbentCircuit, allowed: Mask | None = None
    ) -> Iterator[None]:
        """Let the engine work at these prices. The bound of `best` is for the ends `allowed`."""
        engine, z_bounds, plain = self.engine, self.z_bounds, self.engine.costs
        unpriced = Prices(1, -prices.first, -prices.last)
        engine.reprice(prices.on(plain))
        engine.on_duals = lambda at, on: z_bounds.raise_all(at, unpriced.on(on), prices.scale)
        try:
            yield
        finally:
            engine.reprice(plain)
            engine.on_duals = z_bounds.raise_all
            if best.circuit:
                z_bounds.record(best.circuit[1:])
            if allowed is not None:
                among = allowed[-1, :-1, None] & allowed[:-1, -1]
                extra = np.where(among, prices.first[:, None] + prices.last, np.inf)
                z_bounds.raise_to(best.bound, extra, prices.scale)

    def sketch_all(self, pairs: Sequence[Pair], clock: Clock) -> None:
        """Give each pair a series, if that is quick, with the time divided among them."""
        kicks = max(1, kicks_for(len(self.z_bounds.times), clock)) if len(pairs) < 10 else 0
        for done, pair in enumerate(pairs):
            self.sketch(pair, clock.share(1 / (len(pairs) - done)) if kicks else clock, kicks)

    def sketch_any(self, clock: Clock) -> None:
        """Look for a good series with any ends."""
        best, costs = IncumbentCircuit(), self.engine.costs
        sketch(costs, self.engine.rules, best, clock, kicks_for(len(costs), clock))
        if best.circuit:
            self.z_bounds.record(best.circuit[1:])

    def sketch(self, pair: Pair, clock: Clock, kicks: int = 0) -> None:
        """Look for a good series, without proof."""
        with self._working_on(pair) as best:
            clock.check()
            costs = np.where(self.allowed(pair), self.engine.costs, np.inf)
            sketch(costs, self.engine.rules, best, clock, kicks)

    def start(self, pair: Pair, clock: Clock) -> None:
        """Get a good series and a good bound, without a tree."""
        with self._working_on(pair) as best:
            self.engine.start(self.allowed(pair), best, clock)

    def solve(self, pair: Pair, clock: Clock) -> None:
        """Find Z for the pair, as one of many."""
        with self._working_on(pair) as best:
            self.engine.minimise_one_of_many(self.allowed(pair), best, clock)

    def tighten(self, chain: Sequence[Pair], target: float, clock: Clock) -> None:
        """Take one step towards solving a chain of pairs, or showing that it costs the target.

        Every pair gets its LP before any is solved exactly, and then only as the target needs.
        """
        lower, upper, uses = self.z_bounds.lower, self.z_bounds.upper, Counter(chain)
        unsolved = (each for each in uses if lower[each] < upper[each])
        pair = min(unsolved, key=lambda each: self._looks[self._twins.first(each)])
        short = target - sum(lower[each] * n for each, n in uses.items())
        cutoff = float(lower[pair] + max(1, np.ceil(short / uses[pair])))
        look = self._looks[self._twins.first(pair)]
        self._looks[self._twins.first(pair)] += 1
        with self._working_on(pair) as best:
            if look >= len(_ROUNDS):
                self.engine.minimise(self.allowed(pair), best, cutoff, clock)
            elif duals := self.engine.look(self.allowed(pair), best, cutoff, clock, _ROUNDS[look]):
                self.z_bounds.raise_all(*duals, thorough=True)

    @contextmanager
    def _working_on(self, pair: Pair) -> Iterator[IncumbentCircuit]:
        z_bounds = self.z_bounds
        self._twins.borrow_series(pair)
        best = IncumbentCircuit(cost=float(z_bounds.upper[pair]), bound=float(z_bounds.lower[pair]))
        try:
            yield best
        finally:
            z_bounds.raise_one(pair, best.bound)
            self._twins.share_bound(pair)
            if best.circuit:
                z_bounds.record(best.circuit[1:])
