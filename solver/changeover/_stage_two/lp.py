"""The cycle of least mean, from the model's LP form kept warm in HiGHS."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._solvers import highs
from changeover._solvers.graph import Mask, arc_times, cheapest, closed_cost, largest, on_cycles
from changeover_models import mean_cycle_model

_OPENING = 2  # arcs out of and into each part in the first LP; pricing adds the rest that matter


@dataclass
class Least:
    """A cycle of least mean. Any cycle of l arcs costs  l · floor + Σ excess / denominator."""

    joints: Order
    mean: Fraction
    floor: Fraction
    excess: Matrix
    denominator: int


class MeanCycleLP:
    """Rows 0..m−1 are the model's `balance`, and row m is its `whole`."""

    def __init__(self) -> None:
        self._highs: Any = None

    def solve(self, z: Matrix, clock: Clock) -> Least | None:
        """None if there is no cycle. Between calls the costs may change freely."""
        allowed = np.isfinite(z)
        if self._highs is None:
            if not on_cycles(allowed).any():
                return None
            self._load(z)
        self._set_costs(z)
        whole = np.where(allowed, z, 0).astype(np.int64)
        while True:
            if not highs.solve_lp(self._highs, clock):
                if not (useful := on_cycles(allowed)).any():
                    return None
                # With a way out of every part that is on a cycle, the loaded arcs hold one.
                if not self._add(z, cheapest(np.where(useful, z, np.inf), 1)):
                    raise SolverFailure("HiGHS calls Stage II infeasible, though a cycle exists.")
                continue
            solution = self._highs.getSolution()
            joints = self._joints(np.array(solution.col_value))
            mean = Fraction(int(closed_cost(z, joints)), len(joints))
            # In whole numbers, duals that leave no arc negative prove the mean least.
            duals = np.array(solution.row_dual[:-1]) * (mean.denominator / self._scale)
            potential = np.rint(duals).astype(np.int64)
            reduced = whole * mean.denominator - mean.numerator - potential[:, None] + potential
            excess = np.where(allowed, reduced, np.inf)
            if (lowest := int(excess.min())) >= 0:
                return Least(joints, mean, mean, excess, mean.denominator)
            if not self._add(
                z, cheapest(np.where((excess < 0) & ~self._loaded, excess, np.inf), 1)
            ):
                joints = _refined(excess, largest(z) - self._base, clock)
                floor = mean + Fraction(lowest, mean.denominator)
                least = Fraction(int(closed_cost(z, joints)), len(joints))
                return Least(joints, least, floor, excess - lowest, mean.denominator)

    def _load(self, z: Matrix) -> None:
        m = len(z)
        self._base = float(z.min())
        self._scale = highs.cost_scale(largest(z) - self._base)
        self._loaded = cheapest(z, _OPENING) | np.roll(np.eye(m, dtype=bool), 1, axis=1)
        costs = np.where(np.isfinite(z), (z - self._base) * self._scale, 0)
        # The ring of extra arcs gives every part its row; `_set_costs` closes the forbidden ones.
        model = mean_cycle_model(range(m), arc_times(np.where(self._loaded, costs, np.inf)))
        rows = [*model.balance.values(), model.whole]
        self._highs, variables = highs.load(model, relaxed=True, rows=rows)
        highs.set_options(self._highs, simplex_strategy=4)  # primal, since it is costs that change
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

    def _add(self, z: Matrix, arcs: Mask) -> bool:
        tails, heads = np.nonzero(arcs & ~self._loaded)
        if len(tails):
            rows = np.arange(len(z) + 1)
            columns = (rows == tails[:, None]) * 1 - (rows == heads[:, None]) + (rows == len(z))
            highs.add_columns(self._highs, (z[tails, heads] - self._base) * self._scale, columns)
            self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)
            self._costs = np.append(self._costs, z[tails, heads])
            self._loaded[tails, heads] = True
        return bool(len(tails))

    def _joints(self, shares: Matrix) -> Order:
        used = shares > 1e-6
        after = dict(zip(self._tails[used].tolist(), self._heads[used].tolist(), strict=True))
        joints = [min(after)]
        while after[joints[-1]] not in joints:
            joints.append(after[joints[-1]])
        return tuple(joints[joints.index(after[joints[-1]]) :])


def _refined(reduced: Matrix, spread: float, clock: Clock) -> Order:
    """Where costs span more digits than HiGHS resolves, solve again on the small remainders."""
    ceiling = 1 - len(reduced) * reduced.min()  # no better cycle has an arc that dear
    near = np.where(reduced < ceiling, reduced, np.inf)
    least = MeanCycleLP().solve(near, clock) if 2 * ceiling < spread else None
    if least is None:
        raise SolverFailure("HiGHS could not solve Stage II accurately enough for a proof.")
    return least.joints
