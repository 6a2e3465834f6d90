"""The Stage I model as one warm LP in HiGHS, whose arcs and cuts come and go."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers import highs
from changeover._solvers.graph import Indices, Mask, largest
from changeover._stage_one.cuts.rows import Cuts
from changeover._stage_one.model import arc_variables, circuit_model, degree_rows


class Split(NamedTuple):
    """A branching decision: the circuit leaves `nodes` exactly once, or at least twice."""

    nodes: Mask
    once: bool


class WarmLP:
    """Rows 0..n−1 are the model's `leave`, rows n..2n−1 its `enter`, and the rest are `cuts`."""

    def __init__(self, costs: Matrix, opening: Mask, *, dummy: bool) -> None:
        self.size = n = len(costs)
        self.costs = costs
        self._largest = largest(costs)
        self._scale = highs.cost_scale(self._largest)
        opened = costs * self._scale
        opened[: n - dummy, : n - dummy][~opening[: n - dummy, : n - dummy]] = np.inf
        model = circuit_model(opened, dummy, "dfj")
        self._highs, variables = highs.load(model, relaxed=True, rows=degree_rows(model))
        arcs = {id(variable): arc for arc, variable in arc_variables(model).items()}
        self.tails, self.heads = np.array([arcs[id(v)] for v in variables], dtype=np.intp).T
        self.loaded = np.zeros((n, n), dtype=bool)
        self.loaded[self.tails, self.heads] = True
        # The rows keep each arc at 1 or less. Without that bound, no reduced cost is negative.
        self._open = np.ones(len(variables), dtype=bool)
        self._set_open(np.arange(len(variables)))
        self.cuts = Cuts.of_sets(np.zeros((0, n), dtype=bool))
        self.cut_duals = np.zeros(0)  # as the last solve's bound used them
        self._limits = np.zeros((0, 2))
        self._idle = np.zeros(0, dtype=int)

    def allow(self, allowed: Mask, splits: Sequence[Split] = ()) -> None:
        """Close every arc but those allowed, and impose these splits in place of the last."""
        before, self._open = self._open, allowed[self.tails, self.heads]
        self._set_open(np.flatnonzero(before != self._open))
        rows = [self._row_of(split.nodes) for split in splits]
        limits = _unsplit(self.cuts)
        for row, split in zip(rows, splits, strict=True):
            limits[row] = (1, 1) if split.once else (2, np.inf)
        for row in np.flatnonzero((limits != self._limits).any(axis=1)).tolist():
            self._highs.changeRowBounds(2 * self.size + row, *limits[row])
        self._limits = limits

    def solve(self, clock: Clock) -> tuple[Matrix | None, float, Matrix]:
        """Return the columns' values, a constant, and the reduced cost of every arc, loaded or not.

        Any circuit within the splits costs at least the constant plus its arcs' reduced costs. If
        the LP is infeasible there are no values, and the same holds with all costs taken as 0.
        """
        if highs.solve_lp(self._highs, clock):
            solution = self._highs.getSolution()
            duals = np.array(solution.row_dual) / self._scale
            self._idle = np.where(duals[2 * self.size :] == 0, self._idle + 1, 0)
            return np.array(solution.col_value), *self._reduce(self.costs, self._largest, duals)
        _, exists, ray = self._highs.getDualRay()
        duals = np.array(ray) if exists else np.zeros(2 * self.size + len(self.cuts))
        return None, *self._reduce(0.0, 0.0, duals)

    def restart(self) -> None:
        """Forget the basis."""
        self._highs.clearSolver()

    def estimates(self, cases: Sequence[tuple[Mask, Sequence[Split]]], steps: int) -> Matrix:
        """The LP's value after a few simplex steps in each case. It guides, and proves nothing."""
        for _, splits in cases:
            for split in splits[-1:]:
                self._row_of(split.nodes)
        basis, values = self._highs.getBasis(), []
        for allowed, splits in cases:
            self.allow(allowed, splits)
            values.append(highs.try_lp(self._highs, steps) / self._scale)
            self._highs.setBasis(basis)
        return np.array(values)

    def fractional_rows(self, values: Matrix, most: int) -> Matrix:
        """Rows of the basis inverse that belong to fractional arcs."""
        basic = self._highs.getBasicVariables()[1]
        rows = np.flatnonzero((basic >= 0) & (np.abs(values[basic.clip(0)] - 0.5) < 0.45))
        if len(rows) > most:
            rows = np.random.default_rng(len(rows)).choice(rows, most, replace=False)
        inverse = [self._highs.getBasisInverseRow(row)[1] for row in rows.tolist()]
        return np.array(inverse).reshape(len(rows), len(basic))

    def add_arcs(self, tails: Indices, heads: Indices) -> None:
        """Load these arcs, with the columns that the model would have given them."""
        count, nodes = len(tails), np.arange(self.size)[:, None]
        columns = np.concatenate([tails == nodes, heads == nodes, self.cuts.on(tails, heads)]).T
        highs.add_columns(self._highs, self.costs[tails, heads] * self._scale, columns)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self._open = np.append(self._open, np.ones(count, dtype=bool))
        self.loaded[tails, heads] = True

    def add_cuts(self, cuts: Cuts) -> None:
        highs.add_rows(self._highs, cuts.least, cuts.on(self.tails, self.heads))
        self.cuts += cuts
        self._limits = np.concatenate([self._limits, _unsplit(cuts)])
        self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=int))

    def drop_arcs(self, wanted: Mask) -> None:
        """Unload the arcs that are neither wanted nor in the basis."""
        kept = wanted[self.tails, self.heads] | highs.basic(self._highs)[0]
        if not kept.all():
            gone = np.flatnonzero(~kept).astype(np.int32)
            self._highs.deleteCols(len(gone), gone)
            self.loaded[self.tails[gone], self.heads[gone]] = False
            self.tails, self.heads = self.tails[kept], self.heads[kept]
            self._open = self._open[kept]

    def drop_cuts(self, idle: int) -> None:
        """Unload the slack cuts that the last so many solves did not use."""
        stale = (self._idle >= idle) & (self._limits == _unsplit(self.cuts)).all(axis=1)
        if stale.any():
            self._drop(stale & highs.basic(self._highs)[1][2 * self.size :])

    def keep_subtour_cuts(self) -> None:
        """Unload every other cut."""
        self._drop(self.cuts.sets.sum(axis=1) == 0)

    def _drop(self, cuts: Mask) -> None:
        if cuts.any():
            gone = (2 * self.size + np.flatnonzero(cuts)).astype(np.int32)
            self._highs.deleteRows(len(gone), gone)
            self.cuts, self._limits = self.cuts.only(~cuts), self._limits[~cuts]
            self._idle = self._idle[~cuts]

    def _reduce(self, costs: Matrix | float, top: float, duals: Matrix) -> tuple[float, Matrix]:
        n = self.size
        # Any duals give a true bound. On this grid every sum of them is exact in floating point,
        # so the bound rests on none of HiGHS's tolerances.
        on_arc = 2 * np.abs(duals[: 2 * n]).max() + np.abs(duals[2 * n :]) @ (self.cuts.least + 1)
        grid = 2.0 ** (int((2 * on_arc + top) * n + 1).bit_length() - 52)
        duals = np.rint(duals / grid) * grid
        limit = np.where(duals[2 * n :] > 0, self._limits[:, 0], self._limits[:, 1])
        limited = np.isfinite(limit)
        weights = np.where(limited, duals[2 * n :], 0.0)
        self.cut_duals = weights
        reduced = costs - self.cuts.weighted(weights)
        reduced -= duals[:n, None]
        reduced -= duals[n : 2 * n]
        return float(duals[: 2 * n].sum() + weights[limited] @ limit[limited]), reduced

    def _set_open(self, columns: Indices) -> None:
        if count := len(columns):
            upper = np.where(self._open[columns], np.inf, 0.0)
            self._highs.changeColsBounds(count, columns.astype(np.int32), np.zeros(count), upper)

    def _row_of(self, nodes: Mask) -> int:
        same = np.flatnonzero((self.cuts.sets == nodes).all(axis=1))
        if len(same):
            return int(same[0])
        self.add_cuts(Cuts.of_sets(nodes[None]))
        return len(self.cuts) - 1


def _unsplit(cuts: Cuts) -> Matrix:
    limits = np.full((len(cuts), 2), np.inf)
    limits[:, 0] = cuts.least
    return limits
