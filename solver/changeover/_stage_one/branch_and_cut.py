"""The default engine: branch and cut on the Dantzig–Fulkerson–Johnson model.

A search takes these steps, and ends as soon as its bound reaches the incumbent or the cutoff:

1. Solve the root relaxation, which is the LP with all subtour cuts.
2. If `before` leaves few orders, try the dynamic programme over the subsets that it allows.
3. Add general cuts at the root, and look for a good circuit near the LP's solution.
4. Branch, one node at a time.

One LP serves every search on the matrix. Each cut holds for all circuits, whatever their costs and
whichever arcs are allowed, so the cuts and the basis of one search are a head start for the next.
"""

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._solvers.graph import Mask, cheapest, reduce
from changeover._stage_one.engine import DualBound, Engine, IncumbentCircuit
from changeover._stage_one.heuristics import patched, penalised
from changeover._stage_one.lp import WarmLP
from changeover._stage_one.parameters import LP, RECURSIONS
from changeover._stage_one.recursions import MAX_NODES, extend_paths, search_subsets
from changeover._stage_one.relaxation import Relaxation, relax
from changeover._stage_one.tree_search import Tree


class BranchAndCutEngine(Engine):
    """Our own branch and cut, whose LPs HiGHS solves."""

    has_duals = True

    def __init__(self, costs: Matrix, *, dummy: bool, rules: Sequencing | None = None) -> None:
        super().__init__(costs, dummy=dummy, rules=rules)
        paths_fit = len(costs) <= MAX_NODES and not self.rules
        self._path_steps = RECURSIONS.first_steps if paths_fit else 0
        self._subsets_are_few = self.rules.ordered  # until a search finds them too many
        self._first_costs = self.costs
        self._lp: WarmLP | None = None
        self._is_first_root = True

    @property
    def lp(self) -> WarmLP:
        """The LP at the present costs. It starts from a few cheap arcs that hold a circuit."""
        if self._lp is None:
            _, excess = reduce(self._first_costs)
            arcs = cheapest(excess, LP.first_arcs)
            circuit = self.rules.repaired(patched(penalised(excess)), excess)
            arcs[circuit, np.roll(circuit, -1)] = True
            self._lp = WarmLP(self._first_costs, arcs, self.rules, self.effort, dummy=self.dummy)
            if self.head_starts:
                self._lp.take(self.head_starts[-1])
        if self._lp.costs is not self.costs:
            self._lp.set_costs(self.costs)
        return self._lp

    def advance(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        lp = self.lp
        if best.tree:
            best.tree.advance(allowed, cutoff, clock)
            return
        root = self.root_relaxation(allowed, best, cutoff, clock)
        if best.log:
            best.log.duals.append(root.duals())
        elif best.is_open(cutoff) and self._subsets_are_few:
            limit = min(cutoff, best.cost)
            self._subsets_are_few = search_subsets(self.costs, self.rules, root, best, limit, clock)
        if best.is_open(cutoff):
            best.tree = Tree(lp, root, best, cutoff)

    def solve_root(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        if best.is_open():
            before = self.effort.lp
            root = self.root_relaxation(allowed, best, np.inf, clock)
            if best.is_open() and self.lp.repays_compiling:
                Tree(self.lp, root, best, np.inf).round_root(clock, self.effort.lp - before)

    def tighten_bound(
        self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock, rounds: int = 0
    ) -> DualBound | None:
        root = self.root_relaxation(allowed, best, cutoff, clock, rounds)
        if rounds and clock.deadline < np.inf and best.is_open(cutoff):
            Tree(self.lp, root, best, cutoff).round_root(clock)  # the proof may come too late
        return None if root.solution.values is None else root.dual_bound

    def minimise_one_of_many(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        """Try to finish without a tree. The allowance grows with success, and halves on failure."""
        steps = self._path_steps
        if steps >= RECURSIONS.fewest_steps and best.is_open():
            self.lp.keep_subtour_cuts()
            root = self.root_relaxation(allowed, best, np.inf, clock)
            if best.is_open():
                extend_paths(self.costs, root, best, steps)
                more = min(steps + RECURSIONS.steps_for_success, RECURSIONS.most_steps)
                self._path_steps = steps // 2 if best.is_open() else more
        self.minimise(allowed, best, np.inf, clock)

    def root_relaxation(
        self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock, rounds: int = 0
    ) -> Relaxation:
        """Raise the bound of `best` to the LP's, and take the LP's solution if it is a circuit."""

        def on_solve(relaxed: Relaxation) -> None:
            best.raise_bound(relaxed.bound)
            self._publish_duals(relaxed)

        clock.check()
        lp, limit = self.lp, min(cutoff, best.cost)
        allowed = allowed & np.isfinite(self.costs)
        relaxed = relax(lp, allowed, limit, clock, rounds=rounds, on_solve=on_solve)
        best.offer(self.costs, relaxed.circuit())
        best.raise_bound(relaxed.bound)
        self._give_head_start(relaxed)
        lp.drop_cuts(LP.idle_at_root)
        if len(lp.tails) > LP.most_arcs * lp.size:
            lp.drop_arcs(cheapest(relaxed.solution.reduced, LP.first_arcs))
        return relaxed

    def cycle_relaxation(self, allowed: Mask, clock: Clock) -> Relaxation:
        """The LP of the mean series in a cycle. A cycle on these arcs must be known to exist."""
        allowed = allowed & np.isfinite(self.costs)
        with self.lp.balanced(allowed):
            relaxed = relax(self.lp, allowed, np.inf, clock, on_solve=self._publish_duals)
        self._give_head_start(relaxed)
        return relaxed

    def _give_head_start(self, relaxed: Relaxation) -> None:
        if self._is_first_root and relaxed.flow:
            self.head_starts.append(self.lp.head_start(relaxed.solution))
            self._is_first_root = False

    def _publish_duals(self, relaxed: Relaxation) -> None:
        if self.on_duals:
            self.on_duals(*relaxed.dual_bound)
