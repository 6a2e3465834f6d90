"""The branch-and-bound tree of one search, with cuts at every node.

A node is a subproblem: the circuits on some arcs that leave some sets once, or at least twice. Its
relaxation says that each of them costs at least

    value + Σ excess[i, j]   over its arcs,   with no excess negative.

The limit is the lower of the cutoff and the incumbent's cost. Costs are whole, so a node whose
value exceeds limit − 1 holds nothing of interest, and is pruned. In the same way an arc whose
excess exceeds limit − 1 − value is closed for the whole subtree (reduced-cost fixing).

The open nodes hold all circuits that are still of interest, so their least bound holds for all.
"""

import heapq
import itertools
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask
from changeover._stage_one.branching import PackedSubproblem, Subproblem, divide
from changeover._stage_one.engine import Block, Duals, IncumbentCircuit, Node
from changeover._stage_one.heuristics import Rounding
from changeover._stage_one.lp import WarmLP
from changeover._stage_one.parameters import LOCAL_SEARCH, TREE
from changeover._stage_one.relaxation import Relaxation, relax

Item = TypeVar("Item")


class OpenNodes(Generic[Item]):
    """The nodes that wait to be solved, each with a bound, and the rule for which comes next.

    A plunge takes the node of least bound, and searches its subtree depth first. Each LP is then
    much like the last, and is solved in few steps. After some nodes a new plunge begins, so that
    the least bound keeps rising.
    """

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Item]] = []  # bound, age, node; newer ones are younger
        self._plunge: list[tuple[float, int, Item]] = []  # a stack of the same
        self._ages, self._plunged = itertools.count(0, -1), 0

    @property
    def bound(self) -> float:
        """The least bound of any node; `inf` if there is none."""
        return min((bound for bound, _, _ in (*self._plunge, *self._heap[:1])), default=np.inf)

    def add(self, node: Item, bound: float, *, is_child: bool = True) -> None:
        """Let a node wait. The last child that is added comes next, if the plunge goes on."""
        if is_child:
            self._plunge.append((bound, next(self._ages), node))
        else:
            heapq.heappush(self._heap, (bound, next(self._ages), node))

    def next(self) -> tuple[float, Item]:
        """The bound of the node that is to be solved, and that node. It stays until `remove`."""
        if self._plunged >= TREE.plunge or not self._plunge:
            for waiting in self._plunge:
                heapq.heappush(self._heap, waiting)
            self._plunge, self._plunged = [heapq.heappop(self._heap)], 0
        bound, _, node = self._plunge[-1]
        return bound, node

    def remove(self) -> None:
        """Take out the node that `next` gave, before its children are added."""
        self._plunge.pop()
        self._plunged += 1


class _OpenNode(NamedTuple):
    """A subproblem that waits, and where its record goes."""

    subproblem: PackedSubproblem
    log: Node | None


class Tree:
    """The search below one root, which holds the subtour bound of the allowed arcs."""

    def __init__(self, lp: WarmLP, root: Relaxation, best: IncumbentCircuit, cutoff: float) -> None:
        self._lp, self._root, self._best, self._cutoff = lp, root, best, cutoff
        self._costs: Matrix = np.where(np.isfinite(root.excess), lp.costs, np.inf)
        self._rounding = Rounding(self._costs, root.excess, lp.rules, lp.effort)
        self._open: OpenNodes[_OpenNode] = OpenNodes()
        self._solved = 0

    @property
    def _limit(self) -> float:
        """Only circuits cheaper than this are of interest. It never rises."""
        return min(self._cutoff, self._best.cost)

    def advance(self, allowed: Mask, cutoff: float, clock: Clock) -> None:
        """Solve one node and raise the bound. If the clock stops this, the node stays open."""
        self._cutoff = min(self._limit, cutoff)
        if self._solved:
            self._solve_next(allowed, clock)
        else:
            self._solve_root(allowed, clock)
        self._solved += 1
        clock.tally.nodes += 1
        lowest = float(np.ceil(self._open.bound))
        self._best.raise_bound(min(lowest, self._limit))
        if lowest >= self._limit:
            self._best.tree = None

    def round_root(self, clock: Clock, lp_effort: float = 0.0) -> None:
        """Look for a good circuit near the root's solution, which took this effort."""
        self._rounding.earn(lp_effort)
        if self._is_open(self._root) and not self._best.log:
            self._rounding.descend(self._root.flow, self._best, clock)
            if self._is_open(self._root):
                self._rounding.kick(self._root.flow, self._best, clock)

    def _solve_root(self, allowed: Mask, clock: Clock) -> None:
        """Add general cuts to the root, and branch if that does not settle it."""
        lp, best, before = self._lp, self._best, self._lp.effort.lp
        if self._limit == np.inf and not best.log:  # without a limit, no arc could be closed
            self._rounding.descend(self._root.flow, best, clock)
        if not self._is_open(self._root):
            return
        limit = self._limit
        core = allowed & self._root.core(limit)
        lp.keep_arcs_near(self._root.excess, core)
        self._root = relax(
            lp,
            core,
            limit,
            clock,
            rounds=TREE.root_cut_rounds,
            on_solve=lambda relaxed: best.raise_bound(min(relaxed.bound, limit)),
        )
        _record_duals(best.log, self._root)
        self.round_root(clock, lp.effort.lp - before)
        if self._is_open(self._root):
            self._branch(Subproblem(self._root.core(self._limit), ()), self._root, best.log)

    def _solve_next(self, allowed: Mask, clock: Clock) -> None:
        """Solve the next open node, and branch if that does not settle it."""
        lp, before = self._lp, self._lp.effort.lp
        bound, node = self._open.next()
        if np.ceil(bound) >= self._limit and not node.log:  # the limit has fallen since
            self._open.remove()
            return
        arcs, splits = node.subproblem.unpacked()
        core = allowed & self._root.core(self._limit)
        rounds = TREE.node_cut_rounds
        relaxed = relax(lp, arcs & core, self._limit, clock, splits=splits, rounds=rounds)
        rounds_now = self._solved % LOCAL_SEARCH.rounding_every == 1 and not node.log
        if self._is_open(relaxed) and rounds_now:
            self._rounding.improve(relaxed.flow, self._best, clock)
        self._open.remove()
        is_open = self._is_open(relaxed)
        _record_duals(node.log, relaxed)
        if self._solved % TREE.tidy_every == 0:
            lp.tidy((relaxed if is_open else self._root).excess, core)
        if is_open:
            self._branch(Subproblem(relaxed.core(self._limit), splits), relaxed, node.log)
        self._rounding.earn(lp.effort.lp - before)

    def _is_open(self, relaxed: Relaxation) -> bool:
        """Take the LP's solution if it is a circuit, and tell whether a better one may be left."""
        if relaxed.bound < self._limit:
            self._best.offer(self._costs, relaxed.circuit())
        return relaxed.bound < self._limit

    def _branch(self, subproblem: Subproblem, relaxed: Relaxation, log: Node | None) -> None:
        """Open the two children of a node. The one that uses one arc of the block comes first."""
        block = divide(self._lp, subproblem, relaxed, self._limit)
        logs = _record_branch(log, block, self._lp.size)
        if block:
            for half, its_log in zip(subproblem.halves(block)[::-1], logs[::-1], strict=True):
                self._open.add(_OpenNode(half.packed(), its_log), relaxed.value)


def _record_duals(log: Node | None, relaxed: Relaxation) -> None:
    if log:
        log.duals.append(relaxed.duals())


def _record_branch(log: Node | None, block: Block | None, size: int) -> tuple[Node | None, ...]:
    """Note how a node was divided, and return the records of its children."""
    if not log:
        return None, None
    if block:
        log.branch, log.children = block, (Node(), Node())
    else:  # one circuit is left, and its plain cost ends the node
        log.duals.append(Duals(np.zeros(size), np.zeros(size), [], ray=False))
    return log.children
