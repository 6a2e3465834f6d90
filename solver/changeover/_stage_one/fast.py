"""The fast route: one warm LP that serves every search on a matrix."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask, cheapest, reduce
from changeover._stage_one.best import Best
from changeover._stage_one.moves import patched, penalised
from changeover._stage_one.tree.extend import MAX_NODES, extend_paths
from changeover._stage_one.tree.lp import WarmLP
from changeover._stage_one.tree.relax import Relaxed, relax
from changeover._stage_one.tree.search import Tree

_OPENING = 4  # arcs out of and into each node in the first LP; pricing adds the rest that matter
_IDLE = 40
_LOADED = 8
_FEWEST_STEPS, _MOST_STEPS = 2000, 24_000


class FastEngine:
    """`on_solve` hears of each LP solved for a first bound; its duals hold for all circuits."""

    def __init__(self, costs: Matrix, *, dummy: bool) -> None:
        self.costs, self._dummy = costs, dummy
        self._steps = 4 * _FEWEST_STEPS * (len(costs) <= MAX_NODES)
        self.on_solve: Callable[[Relaxed], None] | None = None

    @cached_property
    def _lp(self) -> WarmLP:
        _, excess = reduce(self.costs)
        opening = cheapest(excess, _OPENING)
        circuit = patched(penalised(excess))
        opening[circuit, np.roll(circuit, -1)] = True
        return WarmLP(self.costs, opening, dummy=self._dummy)

    def bound(
        self, allowed: Mask, best: Best, cutoff: float, clock: Clock, rounds: int = 0
    ) -> Relaxed:
        """Raise the bound of `best` to the LP's, and take the LP's solution if it is a circuit."""

        def on_solve(relaxed: Relaxed) -> None:
            best.raise_bound(relaxed.bound)
            if self.on_solve:
                self.on_solve(relaxed)

        clock.check()
        lp, limit = self._lp, min(cutoff, best.cost)
        relaxed = relax(lp, allowed, limit, clock, rounds=rounds, on_solve=on_solve)
        best.offer(self.costs, relaxed.circuit())
        best.raise_bound(relaxed.bound)
        if rounds and clock.deadline < np.inf and best.is_open(cutoff):
            Tree(lp, relaxed, best, cutoff, clock).round_root()  # the proof may come too late
        lp.drop_cuts(_IDLE)
        if len(lp.tails) > 2 * _LOADED * lp.size:
            lp.drop_arcs(cheapest(relaxed.reduced, _LOADED // 2))
        return relaxed

    def minimise(self, allowed: Mask, best: Best, cutoff: float, clock: Clock) -> None:
        """Improve `best` on the allowed arcs, until its bound reaches its cost or the cutoff."""
        if best.is_open(cutoff):
            root = self.bound(allowed, best, cutoff, clock)
            if best.is_open(cutoff):
                Tree(self._lp, root, best, cutoff, clock).search()

    def extend(self, allowed: Mask, best: Best, clock: Clock) -> None:
        """Try to finish without a tree. The allowance grows with success, and halves on failure."""
        if self._steps >= _FEWEST_STEPS and best.is_open():
            self._lp.keep_subtour_cuts()
            root = self.bound(allowed, best, np.inf, clock)
            if best.is_open():
                extend_paths(self.costs, root, best, self._steps)
                more = min(self._steps + 2 * _FEWEST_STEPS, _MOST_STEPS)
                self._steps = self._steps // 2 if best.is_open() else more
