"""The minimum mean cycle: Stage II when the number of series is free.

The LP is `changeover_models.mean_cycle_model`, whose vertices are the simple cycles:

    min Σ z[i, j] · share[i, j]   with   Σ_j share[i, j] = Σ_j share[j, i],   Σ share = 1.

Its dual asks for the greatest λ for which there are potentials π with

    z[i, j] + π[i] − π[j] ≥ λ   for every pair.

Around a cycle the potentials cancel, so that inequality shows that no cycle has a mean below λ.
It is checked here in whole numbers, for all pairs, so the answer rests on no tolerance of HiGHS.
The LP holds only a few arcs for each part; the others are priced in as their reduced cost asks.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._solvers import highs
from changeover._solvers.graph import (
    Indices,
    Mask,
    arc_times,
    cheapest,
    closed_cost,
    largest,
    on_cycles,
)
from changeover_models import mean_cycle_model

_FIRST_ARCS = 2  # out of and into each part in the first LP; pricing adds the rest that matter
_PRIMAL_SIMPLEX = 4  # HiGHS's code for it; a change of costs leaves the last basis primal feasible


@dataclass
class LeastMean:
    """A cycle of least mean, and what the potentials say of all other cycles.

    Any cycle of l arcs costs  l · floor + Σ excess / denominator,  summed over its arcs, and no
    `excess` is negative. `floor` equals `mean` unless the costs have more digits than HiGHS
    resolves; it is then a little lower.
    """

    joints: Order
    mean: Fraction
    floor: Fraction
    excess: Matrix
    denominator: int


class MeanCycleLP:
    """The LP, kept warm in HiGHS for a matrix whose entries change between solves.

    Rows 0 to m − 1 are the model's `balance`, and row m is its `whole`.
    """

    def __init__(self) -> None:
        self._highs: highs.Highs = None

    def solve(self, z: Matrix, clock: Clock) -> LeastMean | None:
        """Find a cycle of least mean in `z`; None if it has no cycle."""
        if self._highs is None:
            if not on_cycles(np.isfinite(z)).any():
                return None
            self._load(z)
        self._set_costs(z)
        while self._solve_loaded(z, clock):
            solution = self._highs.getSolution()
            joints = self._cycle_in(np.array(solution.col_value))
            mean = _mean_of(z, joints)
            excess = _excess(z, mean, np.array(solution.row_dual[:-1]) / self._scale)
            if (lowest := int(excess.min())) >= 0:
                return LeastMean(joints, mean, mean, excess, mean.denominator)
            gaining = np.where((excess < 0) & ~self._loaded, excess, np.inf)
            if not self._add_arcs(z, cheapest(gaining, 1)):
                # Only loaded arcs are negative, by less than HiGHS's tolerance.
                joints = _refined(excess, largest(z) - self._base, clock)
                floor = mean + Fraction(lowest, mean.denominator)
                mean_found = _mean_of(z, joints)
                return LeastMean(joints, mean_found, floor, excess - lowest, mean.denominator)
        return None

    def _solve_loaded(self, z: Matrix, clock: Clock) -> bool:
        """Solve the LP, loading arcs until it is feasible. Tell whether `z` has a cycle at all."""
        while not highs.solve_lp(self._highs, clock):
            useful = on_cycles(np.isfinite(z))
            if not useful.any():
                return False
            # With a way out of every part that is on a cycle, the loaded arcs hold one.
            if not self._add_arcs(z, cheapest(np.where(useful, z, np.inf), 1)):
                raise SolverFailure("HiGHS calls Stage II infeasible, though a cycle exists.")
        return True

    def _load(self, z: Matrix) -> None:
        """Build the Pyomo model on a few cheap arcs, and compile it into HiGHS."""
        m = len(z)
        self._base = float(z.min())  # taken off every cost, which leaves more digits for the rest
        self._scale = highs.cost_scale(largest(z) - self._base)
        # A ring of extra arcs gives every part its row; `_set_costs` closes the forbidden ones.
        ring = np.roll(np.eye(m, dtype=bool), 1, axis=1)
        self._loaded = cheapest(z, _FIRST_ARCS) | ring
        costs = np.where(np.isfinite(z), (z - self._base) * self._scale, 0)
        model = mean_cycle_model(range(m), arc_times(np.where(self._loaded, costs, np.inf)))
        rows = [*model.balance.values(), model.whole]
        self._highs, variables = highs.load(model, relaxed=True, rows=rows)
        highs.set_options(self._highs, simplex_strategy=_PRIMAL_SIMPLEX)
        arcs = {id(variable): arc for arc, variable in model.share.items()}
        self._tails, self._heads = np.array([arcs[id(v)] for v in variables], dtype=np.intp).T
        self._costs = np.full(len(variables), np.nan)

    def _set_costs(self, z: Matrix) -> None:
        costs = z[self._tails, self._heads]
        changed = np.flatnonzero(costs != self._costs).astype(np.int32)
        if count := len(changed):
            allowed = np.isfinite(costs[changed])
            scaled = np.where(allowed, (costs[changed] - self._base) * self._scale, 0)
            self._highs.changeColsCost(count, changed, scaled)
            upper = np.where(allowed, np.inf, 0)
            self._highs.changeColsBounds(count, changed, np.zeros(count), upper)
        self._costs = costs

    def _add_arcs(self, z: Matrix, arcs: Mask) -> bool:
        """Load these arcs with the columns that the model gives them. Tell whether any was new."""
        tails, heads = np.nonzero(arcs & ~self._loaded)
        if not len(tails):
            return False
        columns = np.zeros((len(tails), len(z) + 1), dtype=np.int8)
        each = np.arange(len(tails))
        columns[each, tails], columns[each, heads], columns[:, -1] = 1, -1, 1
        highs.add_columns(self._highs, (z[tails, heads] - self._base) * self._scale, columns)
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)
        self._costs = np.append(self._costs, z[tails, heads])
        self._loaded[tails, heads] = True
        return True

    def _cycle_in(self, shares: Matrix) -> Order:
        """The joints of the cycle that the LP's solution uses."""
        used = shares > 1e-6
        after = dict(zip(self._tails[used].tolist(), self._heads[used].tolist(), strict=True))
        joints = [min(after)]
        while after[joints[-1]] not in joints:
            joints.append(after[joints[-1]])
        return tuple(joints[joints.index(after[joints[-1]]) :])


def _mean_of(z: Matrix, joints: Order) -> Fraction:
    return Fraction(int(closed_cost(z, joints)), len(joints))


def _excess(z: Matrix, mean: Fraction, duals: Matrix) -> Matrix:
    """q · (z[i, j] + π[i] − π[j] − mean), where q is the mean's denominator and π is −duals."""
    allowed = np.isfinite(z)
    whole = np.where(allowed, z, 0).astype(np.int64)
    potentials = -np.rint(duals * mean.denominator).astype(np.int64)
    reduced = whole * mean.denominator - mean.numerator + potentials[:, None] - potentials
    return np.where(allowed, reduced, np.inf)


def _refined(reduced: Matrix, spread: float, clock: Clock) -> Order:
    """Solve again on the small reduced costs, whose digits HiGHS can resolve."""
    ceiling = 1 - len(reduced) * reduced.min()  # no better cycle has an arc that dear
    near = np.where(reduced < ceiling, reduced, np.inf)
    least = MeanCycleLP().solve(near, clock) if 2 * ceiling < spread else None
    if least is None:
        raise SolverFailure("HiGHS could not solve Stage II accurately enough for a proof.")
    return least.joints


class Multipliers(NamedTuple):
    """Lagrange multipliers: a series from i to j counts as  scale · time + first[i] + last[j].

    All are whole, finite and not negative. The scale lets them stand for fractions of a tick.
    """

    scale: int
    first: Matrix
    last: Matrix

    def on(self, costs: Matrix) -> Matrix:
        """Stage I's costs under these multipliers. The last node of `costs` is the dummy."""
        charged = costs * self.scale
        charged[-1, :-1] += self.first
        charged[:-1, -1] += self.last
        return charged

    def with_joints(self, joint: Matrix) -> "Multipliers":
        """These multipliers, with each series also paying for the joint at its end."""
        return self._replace(last=self.last + self.scale * joint)


def multipliers_near(
    low: Matrix, high: Matrix, z: Matrix, mean: Fraction, clock: Clock | None = None
) -> tuple[Multipliers, float]:
    """Potentials under which no entry of `z` is below `mean`, as multipliers; and that threshold.

    No cycle of `z` may have a lower mean. Each potential is wanted midway between its `low` and
    its `high`. It is moved down as far as `z` demands, and apart from that up, and the average of
    the two is taken: that keeps the inequalities, and leaves them slack where it can.

    `first` holds the potentials, and `last` a constant less the same.
    """
    starts, ends = np.nonzero(np.isfinite(z))
    scale = mean.denominator
    room = z[starts, ends] * scale - mean.numerator
    middle = (low + high) / 2 * scale
    # Starting up to one mean changeover apart lets both passes find that slack.
    margin = np.minimum((high - low) / 2, float(mean) / len(z)) * scale
    down = _lowered(np.rint(middle + margin), starts, ends, room, clock)
    up = -_lowered(-np.rint(middle - margin), ends, starts, room, clock)
    first = np.floor((down + up) / 2)
    first -= first.min()
    return Multipliers(scale, first, first.max() - first), mean.numerator + first.max()


def _lowered(
    potentials: Matrix, tails: Indices, heads: Indices, room: Matrix, clock: Clock | None
) -> Matrix:
    """The highest potentials up to these with  π[head] ≤ π[tail] + room  (Bellman and Ford)."""
    for _ in range(len(potentials)):
        if clock:
            clock.check()
        most = potentials[tails] + room
        over = most < potentials[heads]
        if not over.any():
            break
        np.minimum.at(potentials, heads[over], most[over])
    return potentials
