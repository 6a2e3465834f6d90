"""Branch and cut on the arcs whose reduced cost fits under the cutoff."""

import heapq
import itertools
from typing import Any, NamedTuple

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._solvers.graph import cheapest
from changeover._stage_one.branching import Case, divide
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.heuristics import LocalSearch
from changeover._stage_one.lp import Split, WarmLP
from changeover._stage_one.parameters import TREE
from changeover._stage_one.proof_log import Block, Duals, Node
from changeover._stage_one.relaxation import Relaxation, relax

_ROUNDING_EVERY = 4  # nodes
_TIDY_EVERY = 10
_IDLE = 10
_LOADED = 5  # arcs out of each node that stay in the LP
_KICK = 40  # LP work that earns the local search one compiled kick
_DIVE = 0.5  # a child is taken up at once while within this share of the gap


class _Waiting(NamedTuple):
    bound: float
    age: int  # newer nodes go first among equals, which keeps the search deep and the LP warm
    allowed: Any  # as bits
    splits: tuple[Split, ...]
    log: Node | None


class Tree:
    """The search below one root, which holds the subtour bound of the allowed arcs."""

    def __init__(
        self,
        lp: WarmLP,
        root: Relaxation,
        best: IncumbentCircuit,
        cutoff: float,
        clock: Clock,
        since: float = np.inf,
    ) -> None:
        self._lp, self._root, self._best, self._cutoff, self._clock = lp, root, best, cutoff, clock
        self._costs = np.where(np.isfinite(root.excess), lp.costs, np.inf)
        self._moves: LocalSearch | None = None
        self._waiting: list[_Waiting] = []
        self._serial = itertools.count()
        self._shaken = min(since, lp.work)  # when the local search last had its turn
        self._share, self._first_excess = 1.0, root.excess

    @property
    def _limit(self) -> float:
        """Only circuits cheaper than this are of interest."""
        return min(self._cutoff, self._best.cost)

    def search(self) -> None:
        if not self._settles(self._root, rounding=self._limit == np.inf) and not self._cut_root():
            root = Case(self._root.core(self._limit), ())
            self._branch(self._cutoff, self._clock, self._divide(root, self._root, self._best.log))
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
            rounds=TREE.root_cut_rounds,
            on_solve=lambda relaxed: self._best.raise_bound(min(relaxed.bound, limit)),
        )
        _note(self._best.log, self._root)
        return self.round_root()

    def round_root(self) -> bool:
        """Look for a good circuit near the root's solution, and tell whether that settles it."""
        if self._settles(self._root, rounding=True):
            return True
        if not self._best.log:
            self._shake(self._root)
        return self._root.bound >= self._limit

    def _branch(self, cutoff: float, clock: Clock, node: _Waiting | None = None) -> None:
        lp, n, waiting, best = self._lp, self._lp.size, self._waiting, self._best
        self._cutoff, self._clock, best.resume = cutoff, clock, None
        for visited in itertools.count(1):
            lowest = min((each.bound for each in (node, *waiting[:1]) if each), default=np.inf)
            best.raise_bound(min(float(np.ceil(lowest)), self._limit))
            if np.ceil(lowest) >= self._limit:
                return
            node = node or heapq.heappop(waiting)
            allowed = np.unpackbits(node.allowed, count=n * n).reshape(n, n).view(bool)
            allowed &= self._root.core(self._limit)
            try:
                relaxed = relax(
                    lp, allowed, self._limit, clock, splits=node.splits, rounds=TREE.node_cut_rounds
                )
                settled = self._settles(relaxed, rounding=visited % _ROUNDING_EVERY == 1)
            except Stopped:
                heapq.heappush(waiting, node)
                best.resume = self._branch
                raise
            _note(node.log, relaxed)
            if visited % _TIDY_EVERY == 0:
                lp.drop_cuts(_IDLE)
                near = self._root if settled else relaxed
                lp.drop_arcs(self._root.core(self._limit) & cheapest(near.excess, _LOADED))
            case = Case(relaxed.core(self._limit), node.splits)
            node = None if settled else self._divide(case, relaxed, node.log)

    def _divide(self, case: Case, relaxed: Relaxation, log: Node | None) -> _Waiting | None:
        """Let the halves wait, but for one that is to be taken up at once."""
        block, waiting = divide(self._lp, case, relaxed, self._limit), self._waiting
        cases = case.halves(block) if block else ()
        halves = [
            _Waiting(
                relaxed.value, -next(self._serial), np.packbits(half.allowed), half.splits, its
            )
            for half, its in reversed(
                [*zip(cases, _note_branch(log, block, relaxed), strict=False)]
            )
        ]
        lowest = waiting[0].bound if waiting else relaxed.value
        dives = halves and relaxed.value - lowest <= _DIVE * (self._limit - lowest)
        dive = halves.pop() if dives else None
        for half in halves:
            heapq.heappush(waiting, half)
        return dive

    def _settles(self, relaxed: Relaxation, *, rounding: bool) -> bool:
        """Take what circuit the LP's solution gives, and tell whether nothing better is left."""
        if relaxed.bound < self._limit:
            if circuit := relaxed.circuit():
                self._best.offer(self._costs, circuit)
            elif rounding and not self._best.log:
                self._steered(relaxed).improve(self._best, 0)
                if self._lp.long and self._earned() > 20 * self._lp.size:
                    self._shake(relaxed)
        return relaxed.bound >= self._limit

    def _shake(self, relaxed: Relaxation) -> None:
        """Give the local search its share of the work, which shrinks while it finds nothing."""
        moves, best, before = self._steered(relaxed), self._best, self._best.cost
        kicks = self._earned() if moves.compiled else self._lp.size // 2
        self._shaken = self._lp.work
        moves.improve(best, kicks // 2)
        moves.improve(best, kicks // 2, best.circuit)
        self._share = min(2 * self._share, 2) if best.cost < before else max(self._share * 0.7, 0.2)

    def _earned(self) -> int:
        return int((self._lp.work - self._shaken) * self._share / _KICK)

    def _steered(self, relaxed: Relaxation) -> LocalSearch:
        lp = self._lp
        if not self._moves or lp.long > self._moves.compiled:
            self._moves = LocalSearch(
                self._costs, lp.rules, self._clock, compiled=lp.long, effort=lp.effort
            )
        self._moves.steer(self._first_excess, relaxed.flow)
        return self._moves


def _note(log: Node | None, relaxed: Relaxation) -> None:
    if log:
        log.duals.append(relaxed.duals())


def _note_branch(log: Node | None, block: Block | None, relaxed: Relaxation) -> list[Node | None]:
    if not log:
        return [None, None]
    if block:
        log.branch, log.children = block, (Node(), Node())
    else:  # one circuit is left, and its plain cost ends the node
        none = np.zeros(len(relaxed.excess))
        log.duals.append(Duals(none, none, [], ray=False))
    return list(log.children)
