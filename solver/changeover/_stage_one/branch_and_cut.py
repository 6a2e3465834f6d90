"""The fast route: one warm LP that serves every search on a matrix."""

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._solvers.graph import Mask, cheapest, reduce
from changeover._stage_one.engine import DualBound, Engine, IncumbentCircuit
from changeover._stage_one.heuristics import patched, penalised
from changeover._stage_one.lp import WarmLP
from changeover._stage_one.path_search import MAX_NODES, extend_paths
from changeover._stage_one.relaxation import Relaxation, relax
from changeover._stage_one.subset_dp import search_beginnings
from changeover._stage_one.tree_search import Tree

_OPENING = 4  # arcs out of and into each node in the first LP; pricing adds the rest that matter
_IDLE = 40
_LOADED = 8
_FEWEST_STEPS, _MOST_STEPS = 2000, 24_000


class BranchAndCutEngine(Engine):
    has_duals = True

    def __init__(self, costs: Matrix, *, dummy: bool, rules: Sequencing | None = None) -> None:
        super().__init__(costs, dummy=dummy, rules=rules)
        self._steps = 4 * _FEWEST_STEPS * (len(costs) <= MAX_NODES and not self.rules)
        self._dense = self.rules.ordered  # until the beginnings of a series prove too many
        self._first_costs = self.costs
        self._warm: WarmLP | None = None

    @property
    def lp(self) -> WarmLP:
        if self._warm is None:
            _, excess = reduce(self._first_costs)
            opening = cheapest(excess, _OPENING)
            circuit = self.rules.repaired(patched(penalised(excess)), excess)
            opening[circuit, np.roll(circuit, -1)] = True
            self._warm = WarmLP(
                self._first_costs, opening, self.rules, self.effort, dummy=self.dummy
            )
        if self._warm.costs is not self.costs:
            self._warm.set_costs(self.costs)
        return self._warm

    def minimise(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        if best.is_open(cutoff) and best.resume:
            self.lp.allow(allowed)
            best.resume(cutoff, clock)
        elif best.is_open(cutoff):
            root = self.root_relaxation(allowed, best, cutoff, clock)
            if best.log:
                best.log.duals.append(root.duals())
            if best.is_open(cutoff) and self._dense and not best.log:
                limit = min(cutoff, best.cost)
                self._dense = search_beginnings(self.costs, self.rules, root, best, limit, clock)
            if best.is_open(cutoff):
                Tree(self.lp, root, best, cutoff, clock).search()

    def solve_root(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        if best.is_open():
            before = self.lp.work
            root = self.root_relaxation(allowed, best, np.inf, clock)
            if best.is_open() and self.lp.long:
                Tree(self.lp, root, best, np.inf, clock, since=before).round_root()

    def tighten_bound(
        self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock, rounds: int = 0
    ) -> DualBound | None:
        root = self.root_relaxation(allowed, best, cutoff, clock, rounds)
        if rounds and clock.deadline < np.inf and best.is_open(cutoff):
            Tree(self.lp, root, best, cutoff, clock).round_root()  # the proof may come too late
        return None if root.solution.values is None else root.dual_bound

    def minimise_one_of_many(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        """Try to finish without a tree. The allowance grows with success, and halves on failure."""
        if self._steps >= _FEWEST_STEPS and best.is_open():
            self.lp.keep_subtour_cuts()
            root = self.root_relaxation(allowed, best, np.inf, clock)
            if best.is_open():
                extend_paths(self.costs, root, best, self._steps)
                more = min(self._steps + 2 * _FEWEST_STEPS, _MOST_STEPS)
                self._steps = self._steps // 2 if best.is_open() else more
        self.minimise(allowed, best, np.inf, clock)

    def root_relaxation(
        self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock, rounds: int = 0
    ) -> Relaxation:
        """Raise the bound of `best` to the LP's, and take the LP's solution if it is a circuit."""

        def on_solve(relaxed: Relaxation) -> None:
            best.raise_bound(relaxed.bound)
            self._tell(relaxed)

        clock.check()
        lp, limit = self.lp, min(cutoff, best.cost)
        allowed = allowed & np.isfinite(self.costs)
        relaxed = relax(lp, allowed, limit, clock, rounds=rounds, on_solve=on_solve)
        best.offer(self.costs, relaxed.circuit())
        best.raise_bound(relaxed.bound)
        lp.drop_cuts(_IDLE)
        if len(lp.tails) > 2 * _LOADED * lp.size:
            lp.drop_arcs(cheapest(relaxed.solution.reduced, _LOADED // 2))
        return relaxed

    def cycle_relaxation(self, allowed: Mask, clock: Clock) -> Relaxation:
        """The LP of the mean series in a cycle. A cycle on these arcs must be known to exist."""
        allowed = allowed & np.isfinite(self.costs)
        with self.lp.balanced(allowed):
            return relax(self.lp, allowed, np.inf, clock, on_solve=self._tell)

    def _tell(self, relaxed: Relaxation) -> None:
        if self.on_duals:
            self.on_duals(*relaxed.solution[1:3])
