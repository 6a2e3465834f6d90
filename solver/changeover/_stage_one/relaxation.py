"""The LP bound: solve, price arcs in and add cuts, until neither helps."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask, circuits, reduce
from changeover._stage_one.cut_rows import Cuts, as_masks
from changeover._stage_one.engine import DualBound
from changeover._stage_one.gomory_cuts import gomory_cuts
from changeover._stage_one.lp import Solution, Split, WarmLP
from changeover._stage_one.parity import parity_cuts
from changeover._stage_one.proof_log import Duals
from changeover._stage_one.runs import run_cuts
from changeover._stage_one.subtour_cuts import Flow, violated_sets

_PATIENCE = 8  # rounds of Gomory cuts over which the bound must rise ...
_PROGRESS = 0.03  # ... by this share of the gap
_ORDERING = 2  # the same for precedence cuts, and more where there are many rounds
_ORDERING_WORK = 50  # of such a round for each node, if compiled
_IDLE = 10  # solves that a cut may go unused


@dataclass
class Relaxation:
    """Every allowed circuit costs at least `value` plus the `excess` of its arcs.

    The `solution` says the same of every circuit within the splits, allowed or not.
    """

    value: float
    excess: Matrix
    solution: Solution
    flow: Flow = field(default_factory=list)

    @property
    def bound(self) -> float:
        return float(np.ceil(self.value))

    @property
    def dual_bound(self) -> DualBound:
        return DualBound(self.solution.constant, self.solution.reduced)

    def core(self, cutoff: float) -> Mask:
        """The allowed arcs that a circuit cheaper than the cutoff can use."""
        return self.excess < np.inf if cutoff == np.inf else self.excess <= cutoff - 1 - self.value

    def duals(self) -> Duals:
        """The prices that `value` and `excess` come from."""
        solution, n = self.solution, len(self.excess)
        priced = np.where(np.isfinite(self.excess), solution.reduced, np.inf)
        leave = np.nan_to_num(priced.min(axis=1), posinf=0)
        enter = np.nan_to_num((priced - leave[:, None]).min(axis=0), posinf=0)
        cuts = [
            (solution.origins[cut], float(solution.on_cuts[cut]), float(solution.limits[cut]))
            for cut in np.flatnonzero(solution.on_cuts)
        ]
        rows = solution.on_rows
        return Duals(rows[:n] + leave, rows[n:] + enter, cuts, solution.values is None)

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

    All subtour cuts are enforced, and up to so many `rounds` of Gomory cuts.
    """
    lp.allow(allowed, splits)
    closed = np.where(allowed, 0.0, np.inf)
    history: list[float] = []
    ordering: list[float] = []
    doubted = False
    while True:
        solution = lp.solve(clock)
        values, constant, reduced = solution[:3]
        priced = reduced + closed
        least, excess = reduce(priced)
        if values is None:
            missing = allowed & ~lp.loaded
            if constant + least > 0:
                return Relaxation(math.inf, excess, solution)
            if not missing.any():
                if doubted:
                    raise SolverFailure("HiGHS calls an LP infeasible, but gives no proof of it.")
                doubted = True
                lp.restart()
            elif not _price(lp, priced, 1e-9):
                lp.add_arcs(*np.nonzero(missing))
            continue
        relaxed = Relaxation(constant + least, excess, solution)
        if on_solve:
            on_solve(relaxed)
        if relaxed.bound >= cutoff:
            return relaxed
        used = np.flatnonzero(values > 1e-7)
        arcs = lp.tails[used].tolist(), lp.heads[used].tolist(), values[used].tolist()
        relaxed.flow = list(zip(*arcs, strict=True))
        if violated := violated_sets(lp.size, relaxed.flow):
            lp.add_cuts(Cuts.of_sets(as_masks(violated, lp.size)))
        if _price(lp, priced, 1e-4) or violated:
            continue
        ordering.append(relaxed.value)
        stalled = _stalled(ordering, cutoff, _ORDERING + rounds // 5)
        if lp.precedence and (len(used) == lp.size or not stalled):
            lp.work += lp.size * (_ORDERING_WORK if lp.long else 10 * _ORDERING_WORK)
            cuts = lp.precedence.violated(relaxed.flow, clock, compiled=lp.long)
            known = np.concatenate([lp.clusters[0], lp.cuts.sets[lp.cuts.subtours]])
            if len(cuts := cuts + run_cuts(lp.rules.before, relaxed.flow, known)):
                lp.add_cuts(cuts)
                continue
        history.append(relaxed.value)
        if len(history) > rounds or len(used) == lp.size or _stalled(history, cutoff, _PATIENCE):
            return relaxed
        sets = lp.cuts.sets[lp.cuts.subtours]
        cuts = gomory_cuts(lp, values) + parity_cuts(lp.size, relaxed.flow, sets)
        if not len(cuts):
            return relaxed
        lp.drop_cuts(_IDLE)
        lp.add_cuts(cuts)


def _stalled(history: list[float], cutoff: float, patience: int) -> bool:
    if len(history) <= patience:
        return False
    before = history[-1 - patience]
    return history[-1] - before <= _PROGRESS * min(cutoff - before, 0.02 * before)


def _price(lp: WarmLP, priced: Matrix, tolerance: float) -> bool:
    """Load the best arc out of and into each node, among those that would lower the LP."""
    gaining = (priced < -tolerance) & ~lp.loaded
    found = np.count_nonzero(gaining)
    if found > lp.size:
        gains, nodes = np.where(gaining, priced, 0.0), np.arange(lp.size)
        best = np.zeros_like(gaining)
        best[nodes, gains.argmin(axis=1)] = best[gains.argmin(axis=0), nodes] = True
        gaining &= best
    if found:
        lp.add_arcs(*np.nonzero(gaining))
    return bool(found)
