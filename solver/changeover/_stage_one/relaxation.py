"""The LP bound on the circuits of one subproblem, by cutting planes and column generation.

The LP holds only some arcs and some cuts. After each solve, arcs of negative reduced cost are
priced in, and violated cuts are added, the cheap kinds first: subtour cuts, then precedence cuts,
and then a limited number of rounds of general cuts.

The bound does not wait for that loop to end. For any duals, a circuit costs at least their constant
plus the reduced costs of its arcs. It leaves and enters each node once, so the least reduced cost
of each row, and then of each column, can be added to the constant, even where it is negative.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask, circuits, reduce
from changeover._stage_one.cut_rows import Cuts, as_masks
from changeover._stage_one.engine import DualBound, Duals, WeightedCut
from changeover._stage_one.gomory_cuts import gomory_cuts, parity_cuts
from changeover._stage_one.lp import Solution, Split, WarmLP
from changeover._stage_one.parameters import CUTS, LP
from changeover._stage_one.precedence_cuts import run_cuts
from changeover._stage_one.subtour_cuts import TINY, Flow, as_arrays, violated_sets

_WORTH_PRICING = 1e-4  # an arc whose reduced cost is not below minus this would gain nothing
_BREAKS_RAY = 1e-9  # the same for a proof of infeasibility, whose scale is arbitrary


@dataclass
class Relaxation:
    """Every allowed circuit costs at least `value` plus the `excess` of its arcs.

    The `solution` says the same of every circuit within the splits, allowed or not.
    """

    value: float
    excess: Matrix  # none is negative; `inf` for an arc that is not allowed
    solution: Solution
    flow: Flow = field(default_factory=list)  # empty if the bound has reached the cutoff

    @property
    def bound(self) -> float:
        """The value rounded up, since costs are whole."""
        return float(np.ceil(self.value))

    @property
    def dual_bound(self) -> DualBound:
        """What the duals say of all arcs, allowed or not."""
        return DualBound(self.solution.constant, self.solution.reduced)

    def core(self, cutoff: float) -> Mask:
        """The allowed arcs that a circuit cheaper than the cutoff can use."""
        return self.excess < np.inf if cutoff == np.inf else self.excess <= cutoff - 1 - self.value

    def reductions(self) -> tuple[Matrix, Matrix]:
        """What was taken out of each row and each column of the reduced costs, leaving `excess`."""
        reduced = np.where(np.isfinite(self.excess), self.solution.reduced, np.inf)
        rows = np.nan_to_num(reduced.min(axis=1), posinf=0)
        return rows, np.nan_to_num((reduced - rows[:, None]).min(axis=0), posinf=0)

    def duals(self) -> Duals:
        """The duals that `value` and `excess` come from."""
        solution, n = self.solution, len(self.excess)
        rows, columns = self.reductions()
        cuts = [
            WeightedCut(
                solution.origins[at], float(solution.on_cuts[at]), float(solution.limits[at])
            )
            for at in np.flatnonzero(solution.on_cuts)
        ]
        leave, enter = solution.on_rows[:n] + rows, solution.on_rows[n:] + columns
        return Duals(leave, enter, cuts, ray=solution.values is None)

    def circuit(self) -> list[int] | None:
        """The LP's solution, if that is a circuit."""
        if len(self.flow) != len(self.excess):
            return None
        return circuits({tail: head for tail, head, _ in self.flow})[0]


def relax(
    lp: WarmLP,
    allowed: Mask,
    cutoff: float,
    clock: Clock,
    *,
    splits: Sequence[Split] = (),
    rounds: int = 0,
    on_solve: Callable[[Relaxation], None] | None = None,
) -> Relaxation:
    """Bound the circuits on the allowed arcs, stopping once the bound reaches `cutoff`.

    All subtour cuts are enforced, and up to so many `rounds` of general cuts.
    """
    lp.allow(allowed, splits)
    closed = np.where(allowed, 0.0, np.inf)
    separation = _Separation(lp, cutoff, rounds, clock)
    while True:
        relaxed, reduced = _solve(lp, allowed, closed, clock)
        values = relaxed.solution.values
        if values is None:
            return relaxed
        if on_solve:
            on_solve(relaxed)
        if relaxed.bound >= cutoff:
            return relaxed
        used = np.flatnonzero(values > TINY)
        arcs = lp.tails[used].tolist(), lp.heads[used].tolist(), values[used].tolist()
        relaxed.flow = list(zip(*arcs, strict=True))
        has_subtours = separation.add_subtour_cuts(relaxed.flow)
        if _price(lp, reduced, _WORTH_PRICING) or has_subtours:
            continue
        if not separation.add_precedence_cuts(relaxed) and not separation.add_general_cuts(
            relaxed, values
        ):
            return relaxed


def _solve(lp: WarmLP, allowed: Mask, closed: Matrix, clock: Clock) -> tuple[Relaxation, Matrix]:
    """Solve the LP, loading arcs until it is feasible or no allowed arc could make it so.

    Also returns the reduced costs, with `inf` for each closed arc.
    """
    restarted = False
    while True:
        solution = lp.solve(clock)
        reduced = solution.reduced + closed
        least, excess = reduce(reduced)
        if solution.values is not None:
            return Relaxation(solution.constant + least, excess, solution), reduced
        if solution.constant + least > 0:  # Farkas: with all costs 0, every circuit costs more
            return Relaxation(math.inf, excess, solution), reduced
        missing = allowed & ~lp.loaded
        if not missing.any():
            if restarted:
                raise SolverFailure("HiGHS calls an LP infeasible, but gives no proof of it.")
            restarted = True
            lp.restart()
        elif not _price(lp, reduced, _BREAKS_RAY):
            lp.add_arcs(*np.nonzero(missing))


def _price(lp: WarmLP, reduced: Matrix, tolerance: float) -> bool:
    """Load the best arc out of and into each node, among those that would lower the LP."""
    gaining = (reduced < -tolerance) & ~lp.loaded
    found = np.count_nonzero(gaining)
    if found > lp.size:
        gains, nodes = np.where(gaining, reduced, 0.0), np.arange(lp.size)
        best = np.zeros_like(gaining)
        best[nodes, gains.argmin(axis=1)] = best[gains.argmin(axis=0), nodes] = True
        gaining &= best
    if found:
        lp.add_arcs(*np.nonzero(gaining))
    return bool(found)


class _Separation:
    """Finds the cuts for one call of `relax`. Each method tells whether it has added any."""

    def __init__(self, lp: WarmLP, cutoff: float, rounds: int, clock: Clock) -> None:
        self._lp, self._cutoff, self._rounds, self._clock = lp, cutoff, rounds, clock
        # The LP's value before each round of that kind.
        self._before_precedence: list[float] = []
        self._before_general: list[float] = []

    def add_subtour_cuts(self, flow: Flow) -> bool:
        """These are always added, so that a whole solution is a circuit.

        Every cluster that is left too seldom gets its cut too. Otherwise the LP would dodge each
        cut with a like part, and need many rounds to learn the same.
        """
        lp = self._lp
        if not (violated := violated_sets(lp.size, flow)):
            return False
        (tails, heads, values), clusters = as_arrays(flow), lp.clusters.sets
        exits = (clusters[:, tails] > clusters[:, heads]) @ values
        clusters = clusters[exits < 1 - CUTS.least_cluster_violation]
        sets = np.concatenate([as_masks(violated, lp.size), clusters ^ clusters[:, :1]])
        distinct = {nodes.tobytes(): nodes for nodes in sets}
        return self._add(Cuts.of_sets(np.array(list(distinct.values()))))

    def add_precedence_cuts(self, relaxed: Relaxation) -> bool:
        """These are added while they raise the bound, and always against a whole circuit."""
        lp, history = self._lp, self._before_precedence
        if not lp.precedence:
            return False
        history.append(relaxed.value)
        patience = CUTS.precedence_patience + self._rounds // 5
        if len(relaxed.flow) > lp.size and _stalled(history, self._cutoff, patience):
            return False
        lp.effort.add_maximum_flows(lp.size, compiled=lp.repays_compiling)
        cuts = lp.precedence.violated(relaxed.flow, self._clock, compiled=lp.repays_compiling)
        known = np.concatenate([lp.clusters.sets, lp.cuts.sets[lp.cuts.subtours]])
        return self._add(cuts + run_cuts(lp.rules.before, relaxed.flow, known))

    def add_general_cuts(self, relaxed: Relaxation, values: Matrix) -> bool:
        """These are added to a fractional solution while rounds are left, and raise the bound."""
        lp, history = self._lp, self._before_general
        history.append(relaxed.value)
        if len(history) > self._rounds or len(relaxed.flow) == lp.size:
            return False
        if _stalled(history, self._cutoff, CUTS.patience):
            return False
        sets = lp.cuts.sets[lp.cuts.subtours]
        cuts = gomory_cuts(lp, values) + parity_cuts(lp.size, relaxed.flow, sets)
        if len(cuts):
            lp.drop_cuts(LP.idle_in_tree)
        return self._add(cuts)

    def _add(self, cuts: Cuts) -> bool:
        if len(cuts):
            self._lp.add_cuts(cuts)
            self._clock.tally.cuts += len(cuts)
        return len(cuts) > 0


def _stalled(history: list[float], cutoff: float, patience: int) -> bool:
    """Whether the last so many rounds have closed too little of the gap to the cutoff."""
    if len(history) <= patience:
        return False
    before = history[-1 - patience]
    gap = min(cutoff - before, CUTS.widest_gap * before)
    return history[-1] - before <= CUTS.least_progress * gap
