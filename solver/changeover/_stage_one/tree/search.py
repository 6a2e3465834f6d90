"""Branch and cut on the arcs whose reduced cost fits under the cutoff."""

import heapq
import itertools
from typing import Any

import numpy as np

from changeover._core.clock import Clock
from changeover._solvers.graph import cheapest
from changeover._stage_one.best import Best
from changeover._stage_one.moves import LocalSearch, patched, penalised
from changeover._stage_one.tree.branch import Case, divide
from changeover._stage_one.tree.lp import WarmLP
from changeover._stage_one.tree.relax import Relaxed, relax

_ROOT_ROUNDS = 50
_NODE_ROUNDS = 2
_ROUNDING_EVERY = 4  # nodes
_TIDY_EVERY = 10
_IDLE = 10
_LOADED = 5  # arcs out of each node that stay in the LP
_DIVE = 0.5  # a child is taken up at once while within this share of the gap


class Tree:
    """The search below one root, which holds the subtour bound of the allowed arcs."""

    def __init__(self, lp: WarmLP, root: Relaxed, best: Best, cutoff: float, clock: Clock) -> None:
        self._lp, self._root, self._best, self._cutoff, self._clock = lp, root, best, cutoff, clock
        self._costs = np.where(np.isfinite(root.excess), lp.costs, np.inf)
        self._guide = penalised(root.excess)
        self._moves: LocalSearch | None = None

    @property
    def _limit(self) -> float:
        """Only circuits cheaper than this are of interest."""
        return min(self._cutoff, self._best.cost)

    def search(self) -> None:
        if not self._settles(self._root, rounding=self._limit == np.inf) and not self._cut_root():
            self._branch()
        self._best.raise_bound(self._limit)

    def _cut_root(self) -> bool:
        lp, limit = self._lp, self._limit
        core = self._root.core(limit)
        lp.drop_arcs(core & cheapest(self._root.excess, _LOADED))
        self._root = relax(
            lp,
            core,
            limit,
            self._clock,
            rounds=_ROOT_ROUNDS,
            on_solve=lambda relaxed: self._best.raise_bound(min(relaxed.bound, limit)),
        )
        return self.round_root()

    def round_root(self) -> bool:
        """Look for a good circuit near the root's solution, and tell whether that settles it."""
        if self._settles(self._root, rounding=True):
            return True
        if self._moves:
            self._moves.shake(self._lp.size, self._clock)
            self._best.offer(self._costs, self._moves.order)
        return self._root.bound >= self._limit

    def _branch(self) -> None:
        lp, n, serial = self._lp, self._lp.size, itertools.count()
        waiting: list[tuple[float, int, Any, Any]] = []
        case, relaxed = Case(self._root.core(self._limit), ()), self._root
        for visited in itertools.count():
            dive = None
            if not self._settles(relaxed, rounding=visited % _ROUNDING_EVERY == 1):
                if visited % _TIDY_EVERY == 0:
                    lp.drop_cuts(_IDLE)
                    lp.drop_arcs(self._root.core(self._limit) & cheapest(relaxed.excess, _LOADED))
                case = Case(relaxed.core(self._limit), case.splits)
                # Newer nodes go first among equals, which keeps the search deep and the LP warm.
                halves = [
                    (relaxed.value, -next(serial), np.packbits(half.allowed), half.splits)
                    for half in reversed(divide(lp, case, relaxed, self._limit))
                ]
                lowest = waiting[0][0] if waiting else relaxed.value
                if halves and relaxed.value - lowest <= _DIVE * (self._limit - lowest):
                    dive = halves.pop()
                for half in halves:
                    heapq.heappush(waiting, half)
            lowest = float(
                np.ceil(min((node[0] for node in (dive, *waiting[:1]) if node), default=np.inf))
            )
            self._best.raise_bound(min(lowest, self._limit))
            if lowest >= self._limit:
                return
            _, _, packed, splits = dive or heapq.heappop(waiting)
            allowed = np.unpackbits(packed, count=n * n).reshape(n, n).view(bool)
            case = Case(allowed & self._root.core(self._limit), splits)
            relaxed = relax(
                lp, case.allowed, self._limit, self._clock, splits=splits, rounds=_NODE_ROUNDS
            )

    def _settles(self, relaxed: Relaxed, *, rounding: bool) -> bool:
        """Take what circuit the LP's solution gives, and tell whether nothing better is left."""
        if relaxed.bound < self._limit:
            circuit = relaxed.circuit()
            self._best.offer(self._costs, circuit or (self._round(relaxed) if rounding else None))
        return relaxed.bound >= self._limit

    def _round(self, relaxed: Relaxed) -> list[int]:
        """A good circuit near the LP's solution."""
        tails, heads, values = zip(*relaxed.flow, strict=True)
        near = self._guide * (1e-3 / self._guide.max())
        near[tails, heads] -= values
        self._moves = self._moves or LocalSearch(self._guide)
        self._moves.start(patched(self._guide, near))
        return self._moves.order
